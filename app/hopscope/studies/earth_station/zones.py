"""The zones of Table 8.2 along each radial: from the terrain as far as it goes, and as the user gives them."""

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
_WORD = re.compile(rf"(?:{_NUMBER}-{_NUMBER}:)?(A1|A2|B|C)(?:@{_NUMBER}(?:-{_NUMBER})?)?")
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
    """Indices of ZONES, for each azimuth and each kilometre."""
    words = re.split(r"[\s,;]+", site.station.zones.strip().upper()) if site.station.zones else []
    whole = any(word in ZONES for word in words)
    zone = np.zeros((AZIMUTHS_DEG.size, EDGES_KM.size - 1), np.int8) if whole else _from_terrain(site)
    for word in words:
        found = _WORD.fullmatch(word)
        first, last = (float(found[1] or 0), float(found[2] or 360)) if found else (0, 0)
        if not found or max(first, last) > 360 or float(found[4] or 0) >= float(found[5] or "inf"):
            raise InputError(
                f"zones has '{word}'; write A1, A2, B or C, or with azimuths and kilometres as 200-290:B@40-300"
            )
        rays = (AZIMUTHS_DEG - first) % 360 <= ((last - first) % 360 or last - first)
        middles_km = EDGES_KM[:-1] + 0.5
        along = (middles_km > float(found[4] or 0)) & (middles_km <= float(found[5] or "inf"))
        zone[np.ix_(rays, along)] = ZONES.index(found[3])
    return zone


def p452_zones(zone: Ints, azimuth_deg: Floats, distance_km: Floats) -> Ints:
    """At the points of profiles, a row for each azimuth."""
    ray = np.rint(azimuth_deg).astype(np.intp)[:, None] % len(zone)
    return np.asarray(_P452_CODES[zone[ray, np.minimum(distance_km.astype(np.intp), zone.shape[1] - 1)]])


def _from_terrain(site: Site) -> Ints:
    """Where terrain is missing, the last zone that was seen goes on."""
    station, terrain = site.station, site.terrain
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
