"""What counts as sea. Profiles, reflections, multipath and P.452's zones all ask here.

A profile's ground type or the land cover decides where there is one. Elsewhere the sea is a dead-level sheet at 0 m,
which is how elevation models store it, and what `Terrain` makes of the sea that the user declares.
"""

import numpy as np

from hopscope.arrays import Bools, Floats, Number
from hopscope.terrain.land_cover import NO_CLASS, WATER_CLASSES, LandCover

SEA_GROUND = "salt water"
"""The sea's ground type."""
_LEVEL_M = 0.01
_HIGHEST_SEA_M = 5.0  # above this, the land cover's water is a lake or a river
_LEAST_SHEET_KM, _LEAST_SHEET_SHARE = 1.0, 0.03


def at_sea_level(heights_m: Number) -> Bools:
    """Tell which heights are 0 m."""
    return np.asarray(np.abs(heights_m) < _LEVEL_M)


def sea_at(lat: Floats, lon: Floats, heights_m: Floats, land_cover: LandCover | None) -> Bools:
    """Tell which points of 1-D arrays may be sea. Near sea level, land cover decides if there is any."""
    water = at_sea_level(heights_m)
    low = np.flatnonzero(heights_m < _HIGHEST_SEA_M)
    if land_cover and low.size:
        classes = land_cover.classes(lat[low], lon[low])
        water[low] = np.where(classes == NO_CLASS, water[low], np.isin(classes, WATER_CLASSES[land_cover.legend]))
    return water


def sheet_along(distance_km: Floats, ground_m: Floats) -> Bools:
    """Tell which points of a profile lie in a stretch at 0 m that is too long to be land by chance."""
    level = at_sea_level(ground_m)
    firsts, ends = np.flatnonzero(np.diff(level, prepend=False, append=False)).reshape(-1, 2).T
    long = distance_km[ends - 1] - distance_km[firsts] >= min(_LEAST_SHEET_KM, _LEAST_SHEET_SHARE * distance_km[-1])
    sheet = np.zeros(level.size, bool)
    for first, end in zip(firsts[long], ends[long], strict=True):
        sheet[first:end] = True
    return sheet


def length_km(distance_km: Floats, chosen: Bools) -> float:
    """Add up the length of a profile that is nearest to the chosen points."""
    return float(np.diff(distance_km) @ (chosen[1:] / 2 + chosen[:-1] / 2))


def crosses_sea(distance_km: Floats, sea: Bools) -> bool:
    """Tell whether a path has at least 1 km of sea under it, or is mostly over sea."""
    return length_km(distance_km, sea) >= min(_LEAST_SHEET_KM, float(distance_km[-1]) / 2)
