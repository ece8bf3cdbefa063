"""The radio-climatic zones along each radial, from the terrain and from the `zones` column.

The zones are those of Table 8.2 of the handbook in docs/earth-stations.md.
"""

import re

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.models.earth_station.ducting import ZONES
from hopscope.models.p452.climate import COASTAL, INLAND, SEA
from hopscope.notes import NoteKind
from hopscope.studies.earth_station.fan import AZIMUTHS_DEG, sample_fan, terrain_reach_km
from hopscope.studies.earth_station.site import Site
from hopscope.studies.p452.zones import coast_around, derived_zones
from hopscope.terrain.grid import Bounds

EDGES_KM = np.arange(2001.0)
_TERRAIN_KM = 600
_P452_CODES = np.array([COASTAL, INLAND, SEA, SEA])
_NUMBER = r"(\d+\.?\d*)"
_WORD = re.compile(rf"(?:{_NUMBER}-{_NUMBER}:)?(A1|A2|B|C)(?:@{_NUMBER}(?:-{_NUMBER})?)?")  # such as 200-290:B@40-300
# Round the seas that §8.3.3 names as warm: Mediterranean and Black Seas; Red Sea and Gulfs; Gulf of Mexico.
_WARM = (Bounds(30, -6, 42, 42), Bounds(42, 1.5, 47.5, 42), Bounds(12, 32, 31, 62), Bounds(18, -99, 31.5, -81.5))
ASSUMED_INLAND = NoteKind(
    "earth-assumed-inland", "inland (zone A2) wherever no zone is given; sea would lengthen mode 1", "assumption"
)
ZONES_FROM_TERRAIN = NoteKind(
    "earth-zones-from-terrain",
    "zones from the terrain ({zones}), each radial's last going on where the terrain ends",
    "assumption",
)
ASSUMED_SEA = NoteKind("earth-assumed-sea", "the sea is {climate} (zone {zone})", "assumption")


def zone_map(site: Site) -> Ints:
    """Find the zone at each azimuth and each kilometre, as an index of ZONES."""
    words = re.split(r"[\s,;]+", site.station.zones.strip().upper()) if site.station.zones else []
    site.notes += site.terrain.declarations
    whole = any(word in ZONES for word in words)
    zone = np.zeros((AZIMUTHS_DEG.size, EDGES_KM.size - 1), np.int8) if whole else _from_terrain(site)
    for word in words:
        first_deg, last_deg, name, from_km, to_km = _read_word(word)
        rays = (AZIMUTHS_DEG - first_deg) % 360 <= ((last_deg - first_deg) % 360 or last_deg - first_deg)
        middles_km = EDGES_KM[:-1] + 0.5
        along = (middles_km > from_km) & (middles_km <= to_km)
        zone[np.ix_(rays, along)] = ZONES.index(name)
    return zone


def _read_word(word: str) -> tuple[float, float, str, float, float]:
    """Read one word of the `zones` column as its first and last azimuth, its zone, and its first and last km."""
    if found := _WORD.fullmatch(word):
        first, last, name, start, end = found.groups()
        first_deg, last_deg = float(first or 0), float(last or 360)
        from_km, to_km = float(start or 0), float(end or "inf")
        if max(first_deg, last_deg) <= 360 and from_km < to_km:
            return first_deg, last_deg, name, from_km, to_km
    raise InputError(f"zones has '{word}'; write A1, A2, B or C, or with azimuths and kilometres as 200-290:B@40-300")


def p452_zones(zone: Ints, azimuth_deg: Floats, distance_km: Floats) -> Ints:
    """Give P.452's zone codes at the points of profiles, with a row for each azimuth."""
    ray = np.rint(azimuth_deg).astype(np.intp)[:, None] % len(zone)
    return np.asarray(_P452_CODES[zone[ray, np.minimum(distance_km.astype(np.intp), zone.shape[1] - 1)]])


def _from_terrain(site: Site) -> Ints:
    """Derive the zones from the terrain. Where it is missing, a radial's last known zone goes on."""
    station = site.station
    terrain = site.terrain
    count = int(np.clip(terrain_reach_km(terrain, station.lat, station.lon), 1, _TERRAIN_KM))
    fan = sample_fan(terrain, station.lat, station.lon, AZIMUTHS_DEG, EDGES_KM[:count] + 0.5)
    known = ~np.isnan(fan.heights_m)
    zone = np.full(known.shape, ZONES.index("A2"), np.int8)
    if known.any():
        lat, lon = fan.lat[known], fan.lon[known]
        found = derived_zones(coast_around(terrain, None, Bounds.around(lat, lon)), lat, lon, fan.heights_m[known])
        sea = station.sea_zone or _sea_zone_at(station.lat, station.lon)
        choices = [ZONES.index(sea), ZONES.index("A1")]
        zone[known] = np.select([found == SEA, found == COASTAL], choices, ZONES.index("A2"))
        seen = ", ".join(ZONES[index] for index in np.unique(zone[known]))
        site.notes.append(ZONES_FROM_TERRAIN(zones=seen))
        if station.sea_zone is None and (found == SEA).any():
            site.notes.append(ASSUMED_SEA(climate="warm" if sea == "C" else "cold", zone=sea))
    else:
        site.notes.append(ASSUMED_INLAND())
    last_known = np.maximum.accumulate(known * np.arange(count), axis=1)
    return np.pad(np.take_along_axis(zone, last_known, axis=1), ((0, 0), (0, EDGES_KM.size - 1 - count)), "edge")


def _sea_zone_at(lat: float, lon: float) -> str:
    """Guess whether the sea near a place is warm (zone C) or cold (zone B)."""
    warm = abs(lat) <= 23.5 or any(box.south <= lat <= box.north and box.west <= lon <= box.east for box in _WARM)
    return "C" if warm else "B"
