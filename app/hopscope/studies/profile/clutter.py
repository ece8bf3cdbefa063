"""Clutter heights and ground types along a profile, from land cover or from a surface model."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError
from hopscope.geo.lengths import FOOT_M
from hopscope.models.p452.clutter import COVER_HEIGHTS_M
from hopscope.terrain.land_cover import CORINE_GRID_CODES, LEGENDS, NO_CLASS
from hopscope.terrain.profile_table import GROUND_WORDS, MAX_HEIGHT_M, ProfileTable, check_range, check_word
from hopscope.terrain.water import SEA_GROUND


class ClutterClass(NamedTuple):
    """What one class of land cover puts on a profile."""

    name: str
    height_m: float
    kind: str
    ground_type: str
    chosen: bool = False
    """Whether the user gave the ground type."""


# Classes that are not listed are vegetation on average ground. As in the Pathloss 5 manual, bare ground is poor.
_CORINE = {
    "building": (111, 112, 121, 122, 123, 124),
    "poor": (131, 331, 332, 333, 335),
    "good": (213, 411, 412, 421),
    "fresh water": (511, 512),
    "salt water": (422, 423, 521, 522, 523),
}
_GROUPS: dict[str, Mapping[str, tuple[int, ...]]] = {
    "nlcd": {"building": (21, 22, 23, 24), "poor": (12, 31), "good": (90, 95), "fresh water": (11,)},
    "worldcover": {"building": (50,), "poor": (60, 70), "good": (90, 95), "fresh water": (80,)},
    "corine": _CORINE,
    "corine-grid": {word: tuple(CORINE_GRID_CODES[code] for code in codes) for word, codes in _CORINE.items()},
}


def clutter_classes(legend: str, changes: str = "") -> dict[int, ClutterClass]:
    """List a legend's classes with the representative heights of ITU-R P.452-18.

    `changes` replaces some of them, as in `42=30; 90=12 good; 80=salt water`.
    """
    groups = _GROUPS[legend]
    classes = {
        code: ClutterClass(
            name,
            COVER_HEIGHTS_M[legend].get(code, 0.0),
            "building" if code in groups["building"] else "tree",
            next((word for word in GROUND_WORDS if code in groups.get(word, ())), "average"),
        )
        for code, name in LEGENDS[legend].items()
    }
    for change in filter(str.strip, changes.lower().split(";")):
        match = re.fullmatch(r"\s*([0-9]{1,3})\s*=\s*(?:([0-9]+(?:[.,][0-9]+)?)\s*(m|ft)?)?\s*([a-z ]*)", change)
        if not match or int(match[1]) not in classes:
            raise InputError(f"'{change.strip()}' is not a class of {legend} with a height or ground type, as in 42=30")
        old = classes[int(match[1])]
        height_m = float(match[2].replace(",", ".")) * (FOOT_M if match[3] == "ft" else 1) if match[2] else old.height_m
        ground_type = match[4].strip() or old.ground_type
        check_range("the clutter", height_m, 0, MAX_HEIGHT_M, "m")
        check_word("the ground type", ground_type, GROUND_WORDS)
        classes[int(match[1])] = old._replace(height_m=height_m, ground_type=ground_type, chosen=bool(match[4].strip()))
    return classes


def with_land_cover(table: ProfileTable, codes: Ints, classes: Mapping[int, ClutterClass], sea: Bools) -> ProfileTable:
    """Set each point's clutter and ground type from its class in `codes`. Points without a class stay.

    The points of `sea` are salt water, unless the user chose another type for their class.
    """
    clutter_m = table.clutter_m.copy()
    clutter = table.clutter.copy()
    ground_type = table.ground_type.copy()
    for code in set(codes.tolist()) - {NO_CLASS}:
        here = codes == code
        known = classes[code]
        clutter_m[here] = known.height_m
        ground_type[here] = known.ground_type
        if not known.chosen:
            ground_type[here & sea] = SEA_GROUND
        clutter[here] = known.kind if known.height_m else ""
    return replace(table, clutter_m=clutter_m, clutter=clutter, ground_type=ground_type)


def with_surface(table: ProfileTable, surface_m: Floats, least_m: float) -> ProfileTable:
    """Set the clutter's height to the surface less the ground.

    Points without a surface height stay as they are. Clutter keeps its kind if that is known.
    """
    above_m = surface_m - table.ground_m
    clutter_m = np.where(np.isnan(above_m), table.clutter_m, np.where(above_m >= least_m, above_m, 0.0))
    clutter = np.where(clutter_m == 0, "", np.where(table.clutter == "", "other", table.clutter))
    return replace(table, clutter_m=clutter_m, clutter=clutter)
