"""The search for designs that mend a link.

It goes in rounds. Each round takes the most promising designs, adds to each the changes that its own troubles call for,
and analyses the new designs together. The link is first mended alone, and then among the other links.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from hopscope.project.field import ENDS
from hopscope.project.options.network import NetworkOptions
from hopscope.project.verdict import State, verdict_of
from hopscope.studies.cures import levels, spectrum
from hopscope.studies.cures.masts import Masts
from hopscope.studies.cures.neighbours import RANKS, Neighbours, Standing
from hopscope.studies.cures.trial import MOST_SHORTFALL_DB, Design, Lever, Trial, tried
from hopscope.studies.link.analysis import ALONE
from hopscope.studies.link.budget import NEAR_FIELD_DB
from hopscope.studies.network.results import LinkInterference

Troubles = dict[str, int]
"""The rank of each check that equipment might improve: 1 for a caution, and 2 for a failure."""
CLEAR_AIR = NetworkOptions(mechanisms="clear air")
MOST_CURES = 3
_ROUNDS_ALONE, _ROUNDS_AMONG_OTHERS = 6, 3
_OUTAGES = ("multipath_annual_pct", "rain_annual_pct")
_WIDTH = 4  # designs that are taken further in a round
_MOST_DESIGNS, _MOST_AFTER_A_CURE = 48, 20  # analysed alone; this bounds the time
_MORE_MARGIN_DB = (3, 6, 12)


@dataclass(frozen=True, eq=False)
class Tested:
    """A design that has been through all five checks."""

    trial: Trial
    standing: Standing
    troubles: Troubles

    @property
    def verdict(self) -> State:
        """The verdict that the table gives to this design."""
        return verdict_of([*self.trial.checks, self.standing.own.check])

    @property
    def merit(self) -> tuple[int, tuple[int, int]]:
        """How good it is, whatever it costs. Less is better."""
        return RANKS[self.verdict], _weight(self.troubles)


def _weight(troubles: Troubles) -> tuple[int, int]:
    """Count the failures and the cautions."""
    ranks = list(troubles.values())
    return ranks.count(2), ranks.count(1)


class Search:
    """One link's search. `now` is the link as it is, and `tested` grows with each design that is tested in full."""

    def __init__(self, now: Trial, neighbours: Neighbours | None) -> None:
        self._neighbours = neighbours
        self._terrain, self._library = now.group.path.terrain, now.library
        self._seen = {now.design.key}
        self._bands_tried = False
        self._heights_tried: set[float] = set()
        self.masts = Masts(now)
        # A failing link is not built for the worst climate on Earth, just because its own climate is not known.
        self._heeds_climate = verdict_of(now.checks) != "fail"
        self.tested: list[Tested] = []
        self._test([now])
        self.now = self.tested[0]
        self._heeds_climate = self.now.verdict != "fail"
        self.nearest = now
        """The design that comes nearest to a cure when the link is taken alone."""

    def run(self) -> list[Tested]:
        """Search, and give the cures, best first."""
        if not self.now.troubles:
            return []
        alone = self._mended_alone([self.now.trial], _ROUNDS_ALONE)
        self.nearest = min(alone, key=self._promise)
        self._test(trial for trial in self._shortlist(alone, MOST_CURES + 1) if trial is not self.now.trial)
        for number in range(_ROUNDS_AMONG_OTHERS):
            if not (troubled := self._troubled_by_others(number)):
                break
            designs = (
                design for one in troubled for design in self._apart_from_others(one, number, one is troubled[0])
            )
            trials = self._tried(designs)
            allowed = max(self._weight(one.trial) for one in troubled)
            worse = [trial for trial in trials if self._weight(trial) > allowed]
            trials = [trial for trial in trials if trial not in worse] + self._shortlist(
                self._mended_alone(worse, 2), 2
            )
            self._test(trial for trial in trials if not self._weight(trial)[0])
        return self._cures()

    def test_again(self, cures: list[Tested]) -> list[Tested]:
        """Test the cures of a search with a higher target on this search's link, and give them best first."""
        self._test(self._tried(replace(one.trial.design, original=self.now.trial.design.link) for one in cures))
        return sorted(self.tested[1:], key=_best_first)

    def test(self, designs: Iterable[Design]) -> list[Tested]:
        """Test designs that were found in another way."""
        before = len(self.tested)
        self._test(tried(designs, self._terrain, self._library))
        return self.tested[before:]

    def _tried(self, designs: Iterable[Design]) -> list[Trial]:
        new = {design.key: design for design in designs if design.key not in self._seen}
        self._seen.update(new)
        return tried(new.values(), self._terrain, self._library)

    def _test(self, trials: Iterable[Trial]) -> None:
        trials = list(trials)
        standings = [Standing(LinkInterference(ALONE, None))] * len(trials)
        if self._neighbours and trials:
            standings = self._neighbours.standings([trial.design.link for trial in trials])
        for trial, standing in zip(trials, standings, strict=True):
            troubles = self.troubles(trial)
            if rank := RANKS[standing.own.check.state]:
                troubles["interference"] = rank
            self.tested.append(Tested(trial, standing, troubles))

    def troubles(self, trial: Trial) -> Troubles:
        """Rank the checks of a link alone. A caution about its data or its alignment is no trouble of the design."""
        found = {check.check: rank for check in trial.checks if (rank := RANKS[check.state])}
        if found.get("signal") == 1 and min(trial.room_db, _far_field_db(trial)) >= 0:
            del found["signal"]
        if found.get("build") == 1 and trial.link.unread_columns and not self.masts.is_tall(trial):
            del found["build"]
        if found.get("availability") == 1 and not self._heeds_climate:
            del found["availability"]
        return found

    def _weight(self, trial: Trial) -> tuple[int, int]:
        return _weight(self.troubles(trial))

    def _promise(self, trial: Trial) -> tuple[tuple[int, int], float]:
        """Order designs by their troubles, and then by their cost with a price on the outage that is left."""
        allowed_pct = max(100 - trial.figure("availability_target_pct"), 1e-9)
        excess = max((100 - trial.figure("availability_annual_pct")) / allowed_pct, 1)
        return self._weight(trial), trial.design.cost + 8 * math.log10(excess)

    def _mended_alone(self, start: list[Trial], rounds: int) -> list[Trial]:
        """Give every design that is tried on the way from these to designs with no trouble of their own."""
        found = newest = start
        for _round in range(rounds):
            sound = self._shortlist([trial for trial in found if not self.troubles(trial)], MOST_CURES)
            if len(found) - len(start) >= (_MOST_AFTER_A_CURE if sound else _MOST_DESIGNS):
                break
            open_ones = [trial for trial in newest if self.troubles(trial) and _may_win(trial.design, sound)]
            chosen = _best_of_each_kind(sorted(open_ones, key=self._promise))[: _WIDTH // 2 if sound else _WIDTH]
            newest = self._tried(design for trial in chosen for design in self._steps(trial) if _may_win(design, sound))
            found = found + newest
        return found

    def _shortlist(self, trials: list[Trial], most: int) -> list[Trial]:
        """Pick the best designs that do not fail, each with changes of other kinds."""
        chosen: list[Trial] = []
        for trial in sorted(trials, key=self._promise):
            if not self._weight(trial)[0] and not any(one.design.levers <= trial.design.levers for one in chosen):
                chosen.append(trial)
        return chosen[:most]

    def _steps(self, trial: Trial) -> Iterator[Design]:
        """Give the changes that a design's own troubles call for. The build and the clearance come first."""
        troubles = self.troubles(trial)
        if "build" in troubles:
            yield from spectrum.right_equipment(trial)
            yield from self.masts.lowered(trial)
            if any(trial.link.end(end).diversity_height_m for end in ENDS):
                yield from islice(self.masts.diverse(trial, mend_only=True), 1)
            if troubles["build"] == 2:
                return
        if not self.masts.is_clear(trial):
            yield from self.masts.clearing(trial)
            return
        if troubles.get("availability") == 2:
            yield from _stronger(trial, trial.shortfall_db)
            yield from self._against_fading(trial)
        elif "signal" in troubles and trial.room_db < 0:
            yield from levels.new_power(trial, trial.room_db)
            yield from levels.new_dishes(trial, trial.room_db)
        elif "signal" in troubles and _far_field_db(trial) < 0:
            yield from levels.new_dishes(trial, _far_field_db(trial))
        else:
            if "path" in troubles:
                yield from self._for_the_path(trial)
            if "availability" in troubles:
                yield from (design for more_db in _MORE_MARGIN_DB for design in _stronger(trial, more_db))
                yield from self._against_fading(trial)

    def _for_the_path(self, trial: Trial) -> Iterator[Design]:
        """Give the changes for a clear path that suffers from the Earth's bulge, a reflection or doubtful terrain."""
        lacks_db = max(trial.bulge_lacks_db, trial.mirror_lacks_db)
        if lacks_db > 0:
            yield from _stronger(trial, lacks_db)
        if trial.mirror_lacks_db > 0 and "diversity" not in trial.design.levers:
            yield from islice(self.masts.diverse(trial), 1)
        if trial.mhz in self._heights_tried:
            return
        self._heights_tried.add(trial.mhz)
        if trial.has_mirror:
            yield from self.masts.between_nulls(trial)
        if trial.bulge_lacks_db > 0 or trial.mirror_lacks_db <= 0:
            yield from self.masts.higher(trial)

    def _against_fading(self, trial: Trial) -> Iterator[Design]:
        """Give the changes that make a link fade less."""
        if trial.link.polarization != "V":
            yield from spectrum.other_polarization(trial)
        multipath_pct, rain_pct = (max(trial.sent(end, name) for end in ENDS) for name in _OUTAGES)
        allowed_pct = 100 - trial.figure("availability_target_pct")
        if multipath_pct > max(allowed_pct, rain_pct) / 4 and rain_pct < 100 and "diversity" not in trial.design.levers:
            yield from self.masts.diverse(trial)
        yield from self._lower_bands(trial)

    def _lower_bands(self, trial: Trial) -> Iterator[Design]:
        if not self._bands_tried and not trial.design.levers & {"power", "polarization"}:
            self._bands_tried = True
            yield from spectrum.lower_bands(trial)

    def _troubled_by_others(self, round_number: int) -> list[Tested]:
        """Pick the designs that are worth moving away from the other links, unless a cure is already free of them."""
        least = self._weight(self.nearest)
        best = sorted((one for one in self.tested if self._weight(one.trial) <= least), key=_best_first)
        if least[0] or any("interference" not in one.troubles and not one.standing.harmed for one in best):
            best = []
        # The link as it is comes too, if all else that it has is a doubt about the climate.
        others = self.now.troubles.items() - {("availability", 1)}
        is_wanted = not round_number and [name for name, _ in others] == ["interference"]
        return [self.now, *best[:1]] if is_wanted and self.now not in best[:2] else best[:2]

    def _apart_from_others(self, one: Tested, round_number: int, is_best: bool) -> Iterator[Design]:
        """Give the changes that may part a design from the other links.

        Later rounds try more channels. In the first, all but the best design only change their channel.
        """
        assert self._neighbours
        trial = one.trial
        ordered = self._neighbours.quietest(trial.design.link, spectrum.channels(trial))
        moved = (spectrum.on_channel(trial, columns) for columns in ordered)
        yield from islice((design for design in moved if design.key not in self._seen), 1 + 2 * round_number)
        if not (is_best or round_number):
            return
        yield from spectrum.other_polarization(trial)
        if "interference" not in one.troubles:  # it only does harm, so it may spend its spare margin
            yield from (design for less_db in _MORE_MARGIN_DB for design in levels.new_power(trial, -less_db))
        elif "dishes" not in trial.design.levers:
            yield from levels.new_dishes(trial, 6)  # narrower beams, and a stronger carrier
        if round_number:
            yield from islice(self._lower_bands(trial), 2)

    def _cures(self) -> list[Tested]:
        """Pick the best designs that improve the link and harm no other. None just adds to one that is as good."""
        chosen: list[Tested] = []
        for one in sorted(filter(self._improves, self.tested), key=_best_first):
            design = one.trial.design
            is_needless = any(
                better.trial.design.levers <= design.levers
                or (better.merit < one.merit and better.trial.design.cost <= design.cost)
                for better in chosen
            )
            if len(chosen) < MOST_CURES and not is_needless and not one.standing.harmed:
                chosen.append(one)
        return chosen

    def _improves(self, one: Tested) -> bool:
        if one.verdict == "fail":
            return False
        return self.now.verdict == "fail" or one.troubles.keys() < self.now.troubles.keys()


def _best_first(one: Tested) -> tuple[object, float]:
    return one.merit, one.trial.design.cost


def _may_win(design: Design, sound: list[Trial]) -> bool:
    """Tell whether a design could still take a place among the best designs that have no trouble."""
    cheaper = [trial.design for trial in sound if trial.design.cost <= design.cost]
    return len(cheaper) < MOST_CURES and not any(one.levers <= design.levers for one in cheaper)


def _best_of_each_kind(ordered: list[Trial]) -> list[Trial]:
    best: dict[frozenset[Lever], Trial] = {}
    for trial in ordered:
        best.setdefault(trial.design.levers, trial)
    return list(best.values())


def _stronger(trial: Trial, more_db: float) -> list[Design]:
    """Raise the level with more power, or with larger dishes. Power that is not enough alone is a first step."""
    if more_db >= MOST_SHORTFALL_DB:
        return []
    return levels.new_power(trial, more_db) + levels.new_dishes(trial, more_db)


def _far_field_db(trial: Trial) -> float:
    """Give how much more gain the antennas may have before they are in each other's near field."""
    loss_db = min(trial.sent(end, "free_space_loss_db") for end in ENDS)
    return loss_db - sum(map(trial.gain_dbi, ENDS)) - NEAR_FIELD_DB
