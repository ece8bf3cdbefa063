"""The cheapest band, dishes and heights with which each hop passes alone.

Costs are in the measure of the cures, in which a small dish is about 1.5. They only order the choices.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.clearance.minimum_k import lowest_k
from hopscope.models.free_space import wavelength_m
from hopscope.project.bands import starting_dish_m
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.link import Link, columns_at
from hopscope.project.options.mesh import ProposalOptions
from hopscope.project.verdict import Check
from hopscope.studies.cures.levels import LEAST_POWER_DBM, Dish
from hopscope.studies.cures.trial import Design, Trial, tried
from hopscope.studies.link.checks.radio import USUAL_MAX_RX_DBM
from hopscope.studies.mesh.found import PairSearch
from hopscope.studies.mesh.outfits import Outfit
from hopscope.studies.mesh.towers import USUAL_HEIGHT_M, Heights, Towers, clear_heights
from hopscope.studies.profile.profile import link_profile
from hopscope.terrain.profile import Profile

HOP_COST, MAST_COST_PER_M, COST_PER_KM, OTHER_BAND_COST, CAUTION_COST = 10.0, 0.1, 0.1, 1.0, 25.0
NO_ROOM = "The towers have no free place for its dishes that gives the clearance."
# How high a hop's antennas go: for the target; also for minimum K and doubtful ground; or as high as they can.
_LEAST, _SAFE, _HIGHEST = range(3)
_AT_MINIMUM_K_F1 = 0.3
_UNDER_OVERLOAD_DB = 10.0
_FOR_INTERFERENCE_DB = 1.0
_POWER_CUTS_DB, _SPARE_AFTER_CUT_DB = (5.0, 10.0, 15.0, 20.0, 25.0, 30.0), 4.0
_TRIED_AT_ONCE, _HOPS_AT_ONCE = 4, 100


def estimated_costs(distance_km: Floats, masts_m: Floats) -> Floats:
    """Estimate the costs of hops that are not designed yet. `masts_m` has a row of the two least heights for each."""
    dishes = np.array([Dish(None, starting_dish_m(km), 0).cost for km in distance_km.tolist()])
    masts = MAST_COST_PER_M * np.maximum(masts_m, USUAL_HEIGHT_M).sum(axis=1)
    return np.asarray(HOP_COST + COST_PER_KM * distance_km + masts + 2 * dishes)


@dataclass(frozen=True, eq=False)
class Brief:
    """What all hops of one proposal share."""

    search: PairSearch
    library: Library
    options: ProposalOptions
    outfits: list[Outfit]
    towers: Towers
    """With the dishes of the links that exist."""


class Choice(NamedTuple):
    """One way to build a hop. `outfit` and `dish` are indices, and `lift` says how high the antennas go."""

    cost: float
    outfit: int
    dish: int
    lift: int
    heights_m: tuple[float, float]
    cautions: frozenset[str] = frozenset()
    """The checks that have a caution, which is paid for in `cost`."""

    @property
    def design(self) -> tuple[int, int, int]:
        """What tells it from the hop's other choices."""
        return self.outfit, self.dish, self.lift


class Hop:
    """A clear path between two sites, with the ways to build it that are tried and that wait."""

    def __init__(self, brief: Brief, name: str, sites: tuple[int, int], distance_km: float) -> None:
        self.brief = brief
        self.name = name
        self.sites = sites
        self.distance_km = distance_km
        self.cause: str = NO_ROOM
        """Why the last choice was given up."""
        self.power_cuts_db: dict[tuple[int, int, int], float] = {}
        """How far the power is lowered for a crowded band, by a choice's `design`."""
        self._tops_m = float(brief.search.clearances.top_m[sites[0]]), float(brief.search.clearances.top_m[sites[1]])
        self._ready: list[Choice] = []
        self._waiting: list[Choice] = []
        self._offered: set[tuple[int, int, int]] = set()
        self._heights: dict[tuple[int, bool], Heights] = {}
        for outfit in range(len(brief.outfits)):
            self._offer(outfit, 0, _LEAST)

    @property
    def best(self) -> Choice | None:
        """The cheapest choice that does not fail, among those that were tried."""
        return min(self._ready, key=lambda choice: choice[:4], default=None)

    def next_choices(self) -> list[Choice]:
        """Take the next few choices that may be cheaper than the best."""
        least = self.best.cost if self.best else math.inf
        taken: list[Choice] = []
        while self._waiting and self._waiting[0].cost < least and len(taken) < _TRIED_AT_ONCE:
            taken.append(heapq.heappop(self._waiting))
        return taken

    def learn(self, choice: Choice, trial: Trial) -> None:
        """Keep a choice unless it fails, and offer the changes that could mend it."""
        states = {check.check: check.state for check in trial.checks if check.state in ("fail", "caution")}
        if "fail" in states.values():
            self.cause = next(check.message for check in trial.checks if check.state == "fail")
        else:
            cost = choice.cost + CAUTION_COST * len(states)
            self._ready.append(choice._replace(cost=cost, cautions=frozenset(states)))
        if "path" in states:
            self._offer(choice.outfit, choice.dish, choice.lift + 1)
        lacks_margin = "path" in states and (trial.has_mirror or trial.bulge_lacks_db > 0)
        if lacks_margin or states.keys() & {"signal", "availability"}:
            self._offer(choice.outfit, choice.dish + 1, choice.lift)

    def set_back(self, choice: Choice, cause: str, cautions: frozenset[str] | None, whole_band: bool) -> None:
        """Give up a choice that did worse in the network than alone, or all choices in its band.

        If it only got `cautions`, it stays as a last resort.
        """
        self.cause = cause
        self._ready.remove(choice)
        if whole_band:
            self._ready = [other for other in self._ready if other.outfit != choice.outfit]
            self._waiting = sorted(other for other in self._waiting if other.outfit != choice.outfit)
        else:
            self._offer(choice.outfit, choice.dish + 1, choice.lift)
            self._offer(choice.outfit, choice.dish, choice.lift + 1)
        if cautions is not None:
            cost = choice.cost + CAUTION_COST * len(cautions - choice.cautions)
            self._ready.append(choice._replace(cost=cost, cautions=cautions | choice.cautions))

    def give_up(self, cause: str) -> None:
        """Give up every choice."""
        self.cause = cause
        self._ready = []
        self._waiting = []

    def dish(self, choice: Choice) -> Dish:
        """Give the dish that a choice has at both ends."""
        return self.brief.outfits[choice.outfit].dishes[choice.dish]

    def freedom(self, choice: Choice) -> int:
        """Count the pairs of heights that a choice could have."""
        heights = self._clear_heights(choice.outfit, choice.lift)
        return int(self.brief.towers.places(self.sites, heights, self.dish(choice).diameter_m).sum())

    def place_m(self, outfit: int, dish: int, lift: int, towers: Towers) -> tuple[float, float] | None:
        """Find the best free heights on these towers, or None if there are none."""
        diameter_m = self.brief.outfits[outfit].dishes[dish].diameter_m
        return towers.best_place_m(self.sites, self._clear_heights(outfit, lift), diameter_m, lift == _HIGHEST)

    def link(self, choice: Choice, heights_m: tuple[float, float], **more: Any) -> Link:
        """Write the hop as a link. `more` holds its frequencies, and any other columns."""
        outfit, dish = self.brief.outfits[choice.outfit], self.dish(choice)
        power_dbm = max(self._power_dbm(outfit, dish) - self.power_cuts_db.get(choice.design, 0), LEAST_POWER_DBM)
        columns: dict[str, Any] = dict(self._columns, radio=outfit.radio.name, tx_power_dbm=power_dbm)
        for end, height_m in zip(ENDS, heights_m, strict=True):
            names = columns_at(end)
            columns[names.height_m] = height_m
            columns |= {names.antenna: dish.model} if dish.model else {names.diameter_m: dish.diameter_m}
        return Link(**columns, **more)

    def trial_link(self, choice: Choice, spare_db: float = _FOR_INTERFERENCE_DB) -> Link:
        """Write a choice with the channel and the polarisation that fade most, and with room for interference."""
        channel = self.brief.outfits[choice.outfit].channels[-1].columns("b")
        return self.link(choice, choice.heights_m, **channel, polarization="H", field_margin_db=spare_db)

    @cached_property
    def _columns(self) -> dict[str, Any]:
        search, options = self.brief.search, self.brief.options
        columns: dict[str, Any] = {"link": self.name}
        for end, index, top_m in zip(ENDS, self.sites, self._tops_m, strict=True):
            tower_m = None if search.clearances.top_assumed[index] else max(round(top_m, 3), 0.1)
            columns |= replace(search.sites[index], height_m=None, altitude_m=None, tower_m=tower_m).as_end(end)
        columns |= {name: getattr(search.options, name) for name in ("clearance_target_f1", "k_factor")}
        limits = ("availability_target_pct", "max_eirp_dbm", "max_rx_dbm")
        return columns | {name: getattr(options, name) for name in limits}

    @cached_property
    def _profile(self) -> Profile:
        search = self.brief.search
        return link_profile(Link(**self._columns, frequency_mhz=search.options.frequency_mhz), search.terrain)

    def _power_dbm(self, outfit: Outfit, dish: Dish) -> float:
        """Give the radio's full power, or less on a short hop, whose receiver would be near its overload."""
        wave_m = wavelength_m((outfit.band.low_mhz + outfit.band.high_mhz) / 2)
        loss_db = 20 * math.log10(4000 * math.pi * self.distance_km / wave_m) - 2 * dish.gain_dbi
        limit_dbm = self.brief.options.max_rx_dbm
        level_dbm = (USUAL_MAX_RX_DBM if limit_dbm is None else limit_dbm) - _UNDER_OVERLOAD_DB
        return float(min(max(math.floor(level_dbm + loss_db), LEAST_POWER_DBM), outfit.power_dbm))

    def _clear_heights(self, outfit: int, lift: int) -> Heights:
        key = outfit, lift == _SAFE
        if key not in self._heights:
            options, profile = self.brief.search.options, self._profile
            criteria = [Criterion(options.number("k_factor"), options.number("clearance_target_f1"))]
            rise_m = None
            if lift == _SAFE:
                minimum_k = float(lowest_k(None, self.distance_km, criteria[0].k_factor))
                criteria.append(Criterion(minimum_k, _AT_MINIMUM_K_F1))
                rise_m = np.max([doubt.rise_m for doubt in profile.doubts], axis=0) if profile.doubts else None
            wave_m = float(wavelength_m(self.brief.outfits[outfit].channels[0].low_mhz))
            self._heights[key] = clear_heights(profile, self._tops_m, wave_m, criteria, rise_m)
        return self._heights[key]

    def _offer(self, outfit: int, dish: int, lift: int) -> None:
        offered = self.brief.outfits[outfit]
        if dish >= len(offered.dishes) or lift > _HIGHEST or (outfit, dish, lift) in self._offered:
            return
        self._offered.add((outfit, dish, lift))
        heights_m = self.place_m(outfit, dish, lift, self.brief.towers)
        if heights_m is None:
            if lift == _SAFE:
                self._offer(outfit, dish, _HIGHEST)
            return
        masts = MAST_COST_PER_M * sum(max(height_m, USUAL_HEIGHT_M) for height_m in heights_m)
        cost = HOP_COST + COST_PER_KM * self.distance_km + masts + 2 * offered.dishes[dish].cost
        cost += 0 if offered.preferred else OTHER_BAND_COST
        heapq.heappush(self._waiting, Choice(cost, outfit, dish, lift, heights_m))


def design_hops(hops: Sequence[Hop], progress: Callable[[], None]) -> None:
    """Try the choices of these hops, the cheapest first, until each has its best or has none."""
    for start in range(0, len(hops), _HOPS_AT_ONCE):
        some = hops[start : start + _HOPS_AT_ONCE]
        while wanted := [(hop, choice) for hop in some for choice in hop.next_choices()]:
            progress()
            designs = {Design(hop.trial_link(choice)): (hop, choice) for hop, choice in wanted}
            for trial in tried(designs, some[0].brief.search.terrain, some[0].brief.library):
                hop, choice = designs[trial.design]
                hop.learn(choice, trial)


def cut_powers(choices: Mapping[Hop, Choice]) -> None:
    """Lower the power of each hop as far as it keeps its verdict with some decibels to spare."""
    designs = {
        Design(hop.trial_link(choice, cut_db + _SPARE_AFTER_CUT_DB)): (hop, choice, cut_db)
        for hop, choice in choices.items()
        for cut_db in _POWER_CUTS_DB
    }
    brief = next(iter(choices)).brief
    for hop, choice in choices.items():
        hop.power_cuts_db[choice.design] = 0.0
    for trial in tried(designs, brief.search.terrain, brief.library):
        hop, choice, cut_db = designs[trial.design]
        if not any(is_worse(check, choice) for check in trial.checks):
            hop.power_cuts_db[choice.design] = cut_db


def is_worse(check: Check, choice: Choice) -> bool:
    """Tell whether a check fails, or has a caution that the choice has not paid for."""
    return check.state == "fail" or (check.state == "caution" and check.check not in choice.cautions)
