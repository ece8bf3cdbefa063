"""The places on the towers that are still free, and the heights that give a hop its clearance."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.models.clearance.antenna_heights import Criterion, Hurdles, criterion_m
from hopscope.terrain.profile import Profile

USUAL_HEIGHT_M = 10.0
"""An antenna goes lower only if its tower is short or full, because the terrain does not show what stands near it."""
_LOWEST_M = 2.0
_STEP_M, _MOST_STEPS = 0.5, 200
_SPARE_M = 0.001  # so that rounding never takes a hop under its target


class Mount(NamedTuple):
    """A dish on the tower of a site."""

    site: int
    height_m: float
    diameter_m: float


class Heights(NamedTuple):
    """The heights that a hop may have: the steps of each tower, and the least at B for each step at A."""

    a_m: Floats
    b_m: Floats
    least_b_m: Floats


def clear_heights(
    profile: Profile, tops_m: tuple[float, float], wave_m: float, criteria: Iterable[Criterion], rise_m: Floats | None
) -> Heights:
    """Find the heights that meet some criteria. `rise_m` is how much higher the ground may be at each point."""
    near_km, length_km = profile.distance_km[1:-1], profile.length_km
    room_m = np.max([criterion_m(near_km, length_km, wave_m, criterion) for criterion in criteria], axis=0)
    top_m = profile.top_m if rise_m is None else profile.top_m + rise_m
    feet_m = np.interp(near_km, [0, length_km], profile.ground_m[[0, -1]])
    needed_m = top_m[1:-1] + room_m + _SPARE_M - feet_m
    matters = needed_m >= min(needed_m.max(), 0)
    hurdles = Hurdles(near_km[matters] / length_km, needed_m[matters])
    a_m, b_m = map(_steps_m, tops_m)
    return Heights(a_m, b_m, np.array([hurdles.least_b_m(height_m) for height_m in a_m.tolist()]))


def _steps_m(top_m: float) -> Floats:
    """List a tower's heights from the lowest up. The last is its top, in whole centimetres."""
    top_m = max(math.floor(100 * top_m + 1e-6) / 100, 0.1)
    step_m = _STEP_M * math.ceil(top_m / _STEP_M / _MOST_STEPS)
    return np.append(np.arange(_LOWEST_M, top_m - 0.005, step_m), top_m)


class Towers:
    """The dishes on each site's tower. Two dishes overlap if their heights differ by less than their mean diameter."""

    def __init__(self, mounts: Iterable[Mount] = ()) -> None:
        self._mounts: dict[int, list[Mount]] = defaultdict(list)
        for mount in mounts:
            self.add(mount)

    def add(self, mount: Mount) -> None:
        """Put a dish on its tower."""
        self._mounts[mount.site].append(mount)

    def places(self, sites: tuple[int, int], heights: Heights, diameter_m: float) -> Bools:
        """Tell which pairs of steps are free and give the clearance, with a row for each step at A."""
        free_a, free_b = self._free(sites[0], heights.a_m, diameter_m), self._free(sites[1], heights.b_m, diameter_m)
        return np.asarray(free_a[:, None] & free_b & (heights.b_m >= heights.least_b_m[:, None]))

    def best_place_m(
        self, sites: tuple[int, int], heights: Heights, diameter_m: float, highest: bool
    ) -> tuple[float, float] | None:
        """Choose the free heights that are nearest to the usual one, or to the `highest`. None if there is no room."""
        places = self.places(sites, heights, diameter_m)
        if not places.any():
            return None
        off_a_m, off_b_m = (steps_m - (steps_m[-1] if highest else USUAL_HEIGHT_M) for steps_m in heights[:2])
        off_m2 = np.where(places, _badness(off_a_m)[:, None] + _badness(off_b_m), np.inf)
        at_a, at_b = np.unravel_index(off_m2.argmin(), off_m2.shape)
        return float(heights.a_m[at_a]), float(heights.b_m[at_b])

    def _free(self, site: int, steps_m: Floats, diameter_m: float) -> Bools:
        free = steps_m >= diameter_m / 2
        for mount in self._mounts[site]:
            free &= np.abs(steps_m - mount.height_m) >= (diameter_m + mount.diameter_m) / 2
        return free


def _badness(off_m: Floats) -> Floats:
    """Weigh a height's distance from the wanted one. To go below it is much worse than to go above."""
    return np.where(off_m < 0, 100, 1) * off_m**2
