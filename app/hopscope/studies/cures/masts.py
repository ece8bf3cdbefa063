"""The changes to a link's antenna heights, and second antennas for space diversity."""

import math
import operator
from collections.abc import Iterable, Iterator

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.antenna_heights import Criterion, Hurdles, criterion_m
from hopscope.models.free_space import wavelength_m
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.studies.cures import mirrors
from hopscope.studies.cures.trial import Changes, Design, Lever, Trial
from hopscope.studies.link.checks.build import least_spacing_m
from hopscope.studies.link.checks.criteria import link_criteria
from hopscope.studies.link.group import GroupInputs
from hopscope.studies.link.path import HopGeometry
from hopscope.terrain.profile import Profile

Heights = tuple[float, float]
USUAL_LIMIT_M = 60.0
TALLEST_MAST_M = 300.0
LOWEST_M, _LOWEST_SECOND_M = 10.0, 6.0  # no antenna is put lower, because of what the terrain does not show
_LEAST_SPACING_M, _MOST_SPACING_M = 3, 23  # the range of P.530's formula
_SPACINGS_M = (7, 14)
_RISES_M = (4, 10, 20)
_SHIFTS_M = (-3, 3)
_MOST_HEIGHTS = 60  # at each end, in the search for heights between nulls
_SPARE_M = 0.01  # so that rounding cannot leave a clearance just under its target
_NO_SECOND_DISH = ("none", "frequency", "angle")
_LEVERS: dict[str, Lever] = {"a": "mast a", "b": "mast b"}


def hurdles_on(profile: Profile, wave_m: float, criteria: Iterable[Criterion]) -> Hurdles:
    """Find what a ray over a profile must clear to meet all the criteria."""
    near_km, length_km = profile.distance_km[1:-1], profile.length_km
    room_m = np.max([criterion_m(near_km, length_km, wave_m, criterion) for criterion in criteria], axis=0)
    feet_m = np.interp(near_km, [0, length_km], profile.ground_m[[0, -1]])
    return Hurdles(near_km / length_km, profile.top_m[1:-1] - feet_m + room_m + _SPARE_M)


class Masts:
    """The heights that one link's antennas may have. `now` is the link as it is, analysed as a group of one."""

    def __init__(self, now: Trial) -> None:
        self._now = now
        self._hops = now.group.path.hops
        self._known: dict[tuple[int, float], Hurdles] = {}
        self.limits_m = self._limit_m("a"), self._limit_m("b")
        """The tower's height. Without one, 60 m, or the height of an antenna that is already higher."""

    def _limit_m(self, end: str) -> float:
        given = self._now.link.end(end)
        return given.tower_m or max(USUAL_LIMIT_M, self._now.height_m(end), given.diversity_height_m or 0)

    def _hurdles(self, trial: Trial, hop_number: int) -> Hurdles:
        """Find what the ray of one hop must clear, by all of the link's criteria."""
        wave_m = wavelength_m(min(map(trial.inputs.transmit_mhz, ENDS)))
        if (hop_number, wave_m) not in self._known:
            self._known[hop_number, wave_m] = self._new_hurdles(self._hops[hop_number], wave_m)
        return self._known[hop_number, wave_m]

    def _new_hurdles(self, hop: HopGeometry, wave_m: float) -> Hurdles:
        criteria = link_criteria(self._now.inputs, hop.k_factor, hop.minimum_k)
        return hurdles_on(hop.profile, wave_m, filter(None, criteria))

    def _least_m(self, trial: Trial, end: str, far_m: float) -> float:
        """Find the least height at one end that clears its hop, with the far end's antenna at `far_m`."""
        route = self._now.group.path.route
        if route and route.passives:
            far_m = route.hops[0].heights_m[1] if end == "a" else route.hops[-1].heights_m[0]
        return self._hurdles(trial, 0).least_a_m(far_m) if end == "a" else self._hurdles(trial, -1).least_b_m(far_m)

    def is_tall(self, trial: Trial) -> bool:
        """Tell whether an antenna is above the usual limit at an end that has no tower height."""
        return any(trial.height_m(end) > USUAL_LIMIT_M and not trial.link.end(end).tower_m for end in ENDS)

    def is_clear(self, trial: Trial, heights_m: Heights | None = None) -> bool:
        """Tell whether these heights, or the trial's own, clear the path."""
        if heights_m is None and trial.state("path") != "fail":
            return True
        a_m, b_m = heights_m or _heights_m(trial)
        return a_m >= self._least_m(trial, "a", b_m) - 1e-6 and b_m >= self._least_m(trial, "b", a_m) - 1e-6

    def _clearing_m(self, trial: Trial, lowest_m: Heights, highest_m: Heights) -> list[Heights]:
        """List whole heights within limits that clear the path: the best pair, and then each end alone."""

        def raised_m(end: str, far_m: float) -> float:
            least_m, own_m = self._least_m(trial, end, far_m), lowest_m[ENDS.index(end)]
            return own_m if least_m <= own_m else float(math.ceil(least_m))

        only_a_m, only_b_m = raised_m("a", lowest_m[1]), raised_m("b", lowest_m[0])
        pairs = [(only_a_m, only_b_m)]
        if len(self._hops) == 1:
            pairs = [(only_a_m, lowest_m[1]), (lowest_m[0], only_b_m)]
            whole_m = max(np.floor(highest_m[0]), lowest_m[0]), max(np.floor(highest_m[1]), lowest_m[1])
            if best_m := self._hurdles(trial, 0).optimum_m(lowest_m, whole_m):
                a_m = lowest_m[0] if best_m[0] <= lowest_m[0] + 1e-6 else float(math.ceil(best_m[0] - 1e-6))
                pairs.insert(0, (a_m, raised_m("b", a_m)))
        return [pair for pair in dict.fromkeys(pairs) if pair[0] <= highest_m[0] and pair[1] <= highest_m[1]]

    def needed_m(self, trial: Trial) -> Heights:
        """Find the heights that would clear the path if masts had no limit."""
        return self._clearing_m(trial, _within(_heights_m(trial), self.limits_m), (math.inf, math.inf))[0]

    def beyond_usual_limit(self, trial: Trial) -> Design | None:
        """Give the masts that a blocked path needs, if they could be built and no tower is in their way."""
        if self.is_clear(trial) or self.clearing(trial):
            return None
        needed_m = self.needed_m(trial)
        highest_m = (trial.link.end(end).tower_m or TALLEST_MAST_M for end in ENDS)
        return self._at(trial, needed_m) if all(map(operator.le, needed_m, highest_m)) else None

    def clearing(self, trial: Trial) -> list[Design]:
        """Give the least heights that clear the path, with no antenna above its limit."""
        pairs = self._clearing_m(trial, _within(_heights_m(trial), self.limits_m), self.limits_m)
        return [self._at(trial, pair) for pair in pairs]

    def lowered(self, trial: Trial) -> list[Design]:
        """Bring the antennas down to their towers' heights, or to 60 m where there is no tower, and keep the path."""
        limits_m = trial.link.tower_a_m or USUAL_LIMIT_M, trial.link.tower_b_m or USUAL_LIMIT_M
        designs = []
        for highest_m in dict.fromkeys((self.limits_m, limits_m)):
            pairs = self._clearing_m(trial, _within(_heights_m(trial), highest_m), highest_m)
            designs += [self._at(trial, pair) for pair in pairs]
        return designs

    def higher(self, trial: Trial) -> list[Design]:
        """Raise both antennas of a clear path in a few steps, up to their limits."""
        a_m, b_m = _heights_m(trial)
        return self._where_clear(trial, [*((a_m + rise_m, b_m + rise_m) for rise_m in _RISES_M), self.limits_m])

    def between_nulls(self, trial: Trial) -> list[Design]:
        """Give the nearest heights at which a reflection does little harm: by moving A, or B, or both.

        If there are none for every K, they are for the design K.
        """
        a_m, b_m = _heights_m(trial)
        if len(self._hops) > 1:
            return self._where_clear(trial, [pair for m in _SHIFTS_M for pair in ((a_m + m, b_m), (a_m, b_m + m))])
        at_a_m, at_b_m = _choices_m(a_m, self.limits_m[0]), _choices_m(b_m, self.limits_m[1])
        clear = at_b_m >= np.array([self._least_m(trial, "b", metres) for metres in at_a_m])[:, None]
        grid_a_m, grid_b_m = np.meshgrid(at_a_m, at_b_m, indexing="ij")
        at_design_k, at_any_k = mirrors.cycles_from_nulls(trial, grid_a_m, grid_b_m)
        moved_m = np.abs(grid_a_m - a_m) + np.abs(grid_b_m - b_m)
        pairs = []
        for allowed in (grid_b_m == b_m, grid_a_m == a_m, (grid_a_m != a_m) & (grid_b_m != b_m)):
            for safe in (at_any_k >= mirrors.SAFE_CYCLES, at_design_k >= 3 * mirrors.SAFE_CYCLES):
                if (chosen := allowed & clear & safe & (moved_m > 0)).any():
                    nearest = np.where(chosen, moved_m, np.inf).argmin()
                    pairs.append((float(grid_a_m.flat[nearest]), float(grid_b_m.flat[nearest])))
                    break
        return [self._at(trial, pair) for pair in pairs]

    def _where_clear(self, trial: Trial, pairs: list[Heights]) -> list[Design]:
        a_m, b_m = _heights_m(trial)
        whole = [(_whole_m(a, a_m, self.limits_m[0]), _whole_m(b, b_m, self.limits_m[1])) for a, b in pairs]
        return [self._at(trial, pair) for pair in dict.fromkeys(whole) if self.is_clear(trial, pair)]

    def _at(self, trial: Trial, heights_m: Heights) -> Design:
        """Put the antennas at these heights. A second antenna that is near its main one moves with it."""
        design = trial.design
        for end, height_m in zip(ENDS, heights_m, strict=True):
            rise_m = height_m - trial.height_m(end)
            if not rise_m:
                continue
            given, columns = trial.link.end(end), columns_at(end)
            changes: Changes = {columns.height_m: float(height_m), columns.altitude_m: None}
            if given.diversity_height_m and abs(given.diversity_height_m - trial.height_m(end)) <= _MOST_SPACING_M:
                changes[columns.diversity_height_m] = max(
                    float(round(given.diversity_height_m + rise_m)), _LOWEST_SECOND_M
                )
            if given.clutter_above_m is not None:
                low_m, high_m = FIELDS[columns.clutter_above_m].limits or (0, 0)
                changes[columns.clutter_above_m] = min(max(given.clutter_above_m - rise_m, low_m), high_m)
            if given.feeder_length_m is not None and rise_m > 0:
                changes[columns.feeder_length_m] = float(math.ceil(given.feeder_length_m + rise_m))
            from_now_m = height_m - self._now.height_m(end)
            cost = 1.5 + (from_now_m * (1 + height_m / 30) / 8 if from_now_m > 0 else -from_now_m / 50)
            design = design.changed(_LEVERS[end], cost, changes)
        return design

    def diverse(self, trial: Trial, mend_only: bool = False) -> Iterator[Design]:
        """Give second antennas that do not touch the main ones: at a few spacings, or the best one for a reflection.

        With `mend_only`, or in hybrid diversity, only the ends that have a second antenna get one.
        """
        link = trial.link
        has_ends = [end for end in ENDS if link.end(end).diversity_height_m is not None]
        is_new = not has_ends or link.diversity in _NO_SECOND_DISH
        ends = has_ends if not is_new and (mend_only or link.diversity == "hybrid") else list(ENDS)
        choices_m = {end: self._second_heights_m(trial, end) for end in ends}
        if not all(choices_m.values()):
            return
        kind: Changes = {"diversity": "quad" if link.frequency_spacing_mhz else "space"} if is_new else {}
        if trial.has_mirror and len(self._hops) == 1:
            picks = [{end: mirrors.best_second_m(trial, end, own_m) for end, own_m in choices_m.items()}]
        else:
            picks = [{end: own_m[0] for end, own_m in choices_m.items()}]
        for spacing_m in _SPACINGS_M:
            picks.append({end: _spaced_m(own_m, trial.height_m(end), spacing_m) for end, own_m in choices_m.items()})
        for number, pick in enumerate(picks):
            heights = {columns_at(end).diversity_height_m: metres for end, metres in pick.items()}
            yield trial.design.changed(
                "diversity", (11 if is_new or ends != has_ends else 2) + number / 10, heights | kind
            )

    def _second_heights_m(self, trial: Trial, end: str) -> list[float]:
        """List the whole heights that a second antenna may have: below the main one first, and the nearest first."""
        side = ENDS.index(end)
        heights_m = _heights_m(trial)
        own_m = heights_m[side]
        least_m = max(least_spacing_m(GroupInputs([trial.link]), trial.library, end), _LEAST_SPACING_M)
        lowest_m = max(_LOWEST_SECOND_M, self._least_m(trial, end, heights_m[1 - side]), own_m - _MOST_SPACING_M)
        highest_m = min(self.limits_m[side], own_m + _MOST_SPACING_M)
        below = range(math.floor(own_m - least_m), math.ceil(lowest_m) - 1, -1)
        above = range(math.ceil(own_m + least_m), math.floor(highest_m) + 1)
        return [float(metres) for metres in (*below, *above)]


def _spaced_m(choices_m: list[float], main_m: float, spacing_m: float) -> float:
    """Pick the height whose distance from the main antenna is nearest to a spacing."""
    return min(choices_m, key=lambda metres: abs(abs(metres - main_m) - spacing_m))


def _choices_m(present_m: float, limit_m: float) -> Floats:
    """List an antenna's present height, and whole heights up to its limit."""
    step_m = math.ceil(limit_m / _MOST_HEIGHTS)
    return np.union1d(np.arange(LOWEST_M, limit_m + 1e-9, step_m), [present_m])


def _heights_m(trial: Trial) -> Heights:
    return trial.height_m("a"), trial.height_m("b")


def _within(heights_m: Heights, limits_m: Heights) -> Heights:
    """Bring each height that is above its limit down to the highest whole metre."""
    a_m, b_m = (
        own if own <= most else float(math.floor(most) or most) for own, most in zip(heights_m, limits_m, strict=True)
    )
    return a_m, b_m


def _whole_m(height_m: float, present_m: float, limit_m: float) -> float:
    """Round a new height to whole metres within the limits. The present height stays as it is."""
    if height_m == present_m:
        return present_m
    return float(min(max(round(height_m), LOWEST_M), math.floor(limit_m) or limit_m))
