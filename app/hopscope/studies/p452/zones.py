"""Radio-climatic zones (P.452 Table 2) from the terrain, or as the user gives them."""

import re

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.models.p452.climate import COASTAL, INLAND, SEA
from hopscope.notes import Note, NoteKind
from hopscope.terrain.coast import Coast
from hopscope.terrain.grid import Bounds
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain

ZONES_FROM_TERRAIN = NoteKind(
    "assumed-zones-from-terrain",
    "zones from the terrain, which covers {share:.0%} of the area within {reach:g km}",
    "assumption",
    "No radio-climatic zones are given, so sea and coast are found from the loaded terrain.",
)
ZONE_CODES = {"coastal": COASTAL, "inland": INLAND, "sea": SEA}
_COASTAL_KM = 50.0
_COASTAL_M = 100.0
_STRETCH = re.compile(r"(?:(?P<start>\d+\.?\d*)-(?P<end>\d+\.?\d*):)?(?P<zone>coastal|inland|sea)")


def coast_around(terrain: Terrain, land_cover: LandCover | None, box: Bounds) -> Coast:
    """Find the sea and its coast, near enough to an area to make its land coastal."""
    return Coast(terrain, land_cover, box.padded(1000 * _COASTAL_KM))


def derived_zones(coast: Coast, lat: Floats, lon: Floats, heights_m: Floats) -> Ints:
    """Give each point its zone: sea, coastal (at most 100 m high and 50 km from the sea), or inland."""
    coastal = (coast.distance_km(lat, lon) <= _COASTAL_KM) & (heights_m <= _COASTAL_M)
    return np.where(coast.is_sea(lat, lon, heights_m), SEA, np.where(coastal, COASTAL, INLAND))


def zones_note(coast: Coast) -> Note:
    """Make the note that says that the zones were found from the terrain."""
    return ZONES_FROM_TERRAIN(share=coast.known_share, reach=_COASTAL_KM)


def override_zones(zone: Ints, distance_km: Floats, text: str) -> Ints:
    """Replace a path's zones with those that the user typed, such as `sea` or `0-4:coastal 4-31:sea`."""
    for word in re.split(r"[\s,;]+", text.strip().lower()):
        stretch = _STRETCH.fullmatch(word)
        if not stretch or (stretch["start"] and float(stretch["start"]) >= float(stretch["end"])):
            raise InputError(f"zones has '{word}'; write inland, coastal or sea, or stretches in km such as 4-31:sea")
        within = (distance_km >= float(stretch["start"] or 0)) & (distance_km <= float(stretch["end"] or "inf"))
        if not within.any():
            # The stretches are typed in km whatever the chosen units, so the length stays in km too.
            raise InputError(f"zones has '{word}', which holds no point of this {distance_km[-1]:.1f} km path")
        zone = np.where(within, ZONE_CODES[stretch["zone"]], zone)
    return zone


def stretches(distance_km: Floats, zone: Ints) -> list[dict[str, float | str]]:
    """List the stretches of a path that are in one zone, with their ends in km."""
    names = {code: name for name, code in ZONE_CODES.items()}
    changes = np.flatnonzero(np.diff(zone))
    edges_km = [0.0, *((distance_km[changes] + distance_km[changes + 1]) / 2).tolist(), float(distance_km[-1])]
    codes = zone[np.append(changes, -1)].tolist()
    return [{"from_km": edges_km[i], "to_km": edges_km[i + 1], "zone": names[code]} for i, code in enumerate(codes)]
