"""Designing the hops of a route: the masts, channels that do not interfere at a relay, and any cures."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hopscope.geo.text import format_position
from hopscope.phrases import Phrase, joined, phrase
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.link import Link, columns_at
from hopscope.project.options.network import NetworkOptions
from hopscope.project.verdict import Check, State, availability_text, verdict_of
from hopscope.studies.common.results import Result
from hopscope.studies.cures import levels, spectrum, wording
from hopscope.studies.cures.masts import LOWEST_M
from hopscope.studies.cures.neighbours import RANKS, Neighbours, Standing
from hopscope.studies.cures.search import CLEAR_AIR, Search
from hopscope.studies.cures.trial import Changes, Trial, as_it_is
from hopscope.studies.sight.hops import RelaySite, hops_through
from hopscope.studies.sight.passive import PassiveOffer, passive_at
from hopscope.terrain.mosaic import Terrain

_SPARE_M = 1.0  # another channel has a slightly wider Fresnel zone
_SPARE_DB = 1.0  # and slightly more gain
_OVER_TREES_M = 15.0
_CHANNELS_TRIED = 3


@dataclass(frozen=True)
class RelayHop:
    """One hop of a proposed route, as the full analysis finds it among the other hops and links."""

    link: Link
    distance_km: float
    min_clearance_f1: float
    fade_margin_db: float
    availability_annual_pct: float
    verdict: State
    checks: list[Check]
    changed: Phrase
    """How its equipment differs from the link's, beside the channel. It is empty if it does not."""
    assumed: list[str]
    """The columns whose values were assumed."""

    @property
    def columns(self) -> dict[str, Any]:
        """Its row of the link table, in metric units."""
        return {name: value for name, value in vars(self.link).items() if value is not None}

    def to_json(self) -> dict[str, Any]:
        """Give the hop as plain values, with its `columns`."""
        plain = {"link": self.link.link, "columns": self.columns, "checks": [check.to_json() for check in self.checks]}
        return vars(self) | plain | wording.text_json("changed", self.changed)


@dataclass(frozen=True, eq=False)
class Relay(Result):
    """A route by way of one relay or two, with the `hops` that replace the link. `lat` and `lon` are of the first."""

    lat: float
    lon: float
    text: Phrase
    """What to build, as one sentence."""
    sites: list[RelaySite]
    hops: list[RelayHop]
    verdict: State
    """The worst of the hops. It is at least a caution if the route misses the link's target, or harms another link."""
    cause: Phrase
    """Why the verdict is not a pass."""
    availability_annual_pct: float
    """From end to end, with the outages of the hops added."""
    passive: PassiveOffer | None
    """A passive repeater that can stand there instead."""

    def to_json(self) -> dict[str, Any]:
        """Give the route as plain values."""
        parts = {"sites": [vars(site) for site in self.sites], "hops": [hop.to_json() for hop in self.hops]}
        words = wording.text_json("text", self.text) | wording.text_json("cause", self.cause)
        return vars(self) | parts | words | {"passive": self.passive and self.passive.to_json()}


class _Judged(NamedTuple):
    """A hop with its analysis alone, and its standing among the other hops and links."""

    trial: Trial
    standing: Standing
    harmed: list[str]
    """The links of the table that it makes worse."""

    @property
    def checks(self) -> list[Check]:
        return [self.standing.own.check if check.check == "interference" else check for check in self.trial.checks]

    @property
    def availability_pct(self) -> float:
        loaded_pct = self.standing.own.availability_with_interference_pct
        return self.trial.figure("availability_annual_pct") if loaded_pct is None else loaded_pct

    @property
    def noise(self) -> int:
        """How much trouble its channel gives, to itself and to others."""
        return 2 * RANKS[self.standing.own.check.state] + bool(self.harmed)


class RelayDesigner:
    """Designs routes for one link among the `others`. With `options` of None, the other links are left out."""

    def __init__(
        self,
        link: Link,
        terrain: Terrain,
        library: Library,
        others: Iterable[Link],
        options: NetworkOptions | None,
        highest_m: float,
    ) -> None:
        self._link = link
        self._terrain = terrain
        self._library = library
        table = list(others)
        is_listed = link in table  # then another link of its name is a stranger, and not an earlier form of it
        self._table = [other for other in table if (other != link if is_listed else other.link != link.link)]
        self._others = self._table if options else []
        self._options = options
        self._highest_m = highest_m

    def design(self, sites: Sequence[RelaySite], with_passive: bool = True) -> Relay | None:
        """Design the hops of a route. Gives None unless the link engine finds every one of them clear."""
        sites, trials = self._with_masts(sites)
        if any(trial.figure("min_clearance_f1") < trial.figure("clearance_target_f1") for trial in trials):
            return None
        plain = trials
        trials = [self._not_overloaded(trial) for trial in trials]
        judged = self._on_channels(trials, range(len(trials)))
        if any(one.noise for one in judged):  # B may have to keep its half of the band, and A to change
            turned = self._on_channels(trials, range(len(trials))[::-1])
            judged = min(judged, turned, key=lambda hops: sum(one.noise for one in hops))
        judged = self._cured(judged)

        hops = [_hop(one, before) for one, before in zip(judged, plain, strict=True)]
        passive = None
        if with_passive and len(sites) == 1:
            passive = passive_at(self._link, sites[0], self._terrain, self._library, self._others, self._options)
        sites = [
            replace(site, height_m=max(before.link.height_b_m or 0, after.link.height_a_m or 0))
            for site, before, after in zip(sites, hops, hops[1:], strict=False)
        ]
        whole_pct = _whole_pct(judged)
        verdict, cause = _outcome(judged, whole_pct)
        return Relay(sites[0].lat, sites[0].lon, _text(sites, hops), sites, hops, verdict, cause, whole_pct, passive)

    def _alone(self, hop: Link) -> Trial:
        return as_it_is(hop, self._terrain, self._library)

    def _with_masts(self, sites: Sequence[RelaySite]) -> tuple[list[RelaySite], list[Trial]]:
        """Give the relays the least whole masts, or higher ones if that lifts a doubt about a path."""
        least_m = [max(math.ceil(site.least_height_m + _SPARE_M), LOWEST_M) for site in sites]
        rises_m = (0, _OVER_TREES_M, math.inf)
        choices_m = (tuple(float(min(own_m + rise_m, self._highest_m)) for own_m in least_m) for rise_m in rises_m)
        found = []
        for heights_m in dict.fromkeys(choices_m):
            raised = [replace(site, height_m=metres) for site, metres in zip(sites, heights_m, strict=True)]
            trials = [self._alone(hop) for hop in hops_through(self._link, raised, self._table)]
            found.append((sum(RANKS[trial.state("path")] for trial in trials), raised, trials))
            if not found[-1][0]:
                break
        return min(found, key=lambda one: one[0])[1:]

    def _not_overloaded(self, trial: Trial) -> Trial:
        """Lower the power of a hop that is too short for the link's equipment."""
        quieter = levels.new_power(trial, trial.room_db - _SPARE_DB) if trial.room_db < 0 else []
        return self._alone(quieter[0].link) if quieter else trial

    def _neighbours(self, hops: Iterable[Link]) -> Neighbours:
        """Give the other links and these hops. A design's harm is measured against the link that it replaces."""
        options = self._options or CLEAR_AIR
        return Neighbours(self._link, [*self._others, *hops], self._terrain, self._library, options)

    def _judged(self, trial: Trial, neighbours: Neighbours) -> _Judged:
        (standing,) = neighbours.standings([trial.design.link])
        strangers = {other.link for other in self._others}
        return _Judged(trial, standing, [name for name in standing.harmed if name in strangers] if strangers else [])

    def _among(self, trial: Trial, trials: Sequence[Trial]) -> _Judged:
        """Judge one of a route's hops among the rest."""
        return self._judged(trial, self._neighbours(other.design.link for other in trials if other is not trial))

    def _on_channels(self, trials: Sequence[Trial], order: Sequence[int]) -> list[_Judged]:
        """Choose the hops' channels in this order. The first keeps the link's channel if that is quiet."""
        placed: dict[int, _Judged] = {}
        for index in order:
            neighbours = self._neighbours(one.trial.design.link for one in placed.values())
            tested = []
            for trial in self._choices(trials[index], neighbours, may_stay=not placed):
                tested.append(self._judged(trial, neighbours))
                if not tested[-1].noise:
                    break
            placed[index] = min(tested, key=lambda one: one.noise)
        chosen = [placed[index].trial for index in range(len(trials))]
        # The last hop has already met all the others.
        return [placed[index] if index == order[-1] else self._among(one, chosen) for index, one in enumerate(chosen)]

    def _choices(self, trial: Trial, neighbours: Neighbours, may_stay: bool) -> Iterator[Trial]:
        """Give a hop on the few channels that promise to be the quietest."""
        if may_stay:
            yield trial
        hop = trial.design.link
        channels = neighbours.quietest(hop, spectrum.channels(trial))[:_CHANNELS_TRIED]
        yield from map(self._alone, [replace(hop, **columns) for columns in channels] or [_turned(hop)])

    def _cured(self, judged: list[_Judged]) -> list[_Judged]:
        """Give its best cure to each hop that fails, is overloaded, or suffers interference.

        If the hops together miss the link's availability target, each may have an equal share of the outage.
        """
        trials = [one.trial for one in judged]
        target_pct = trials[0].figure("availability_target_pct")
        share_pct = 100 - (100 - target_pct) / len(trials) if _whole_pct(judged) < target_pct else target_pct
        for index, one in enumerate(judged):
            fails = verdict_of(one.checks) == "fail"
            is_troubled = fails or one.trial.room_db < 0 or RANKS[one.standing.own.check.state]
            if not is_troubled and one.availability_pct >= share_pct:
                continue
            for aim_pct in dict.fromkeys([share_pct, target_pct] if is_troubled else [share_pct]):
                if changes := self._cure(trials, index, aim_pct):
                    trials[index] = self._alone(replace(one.trial.design.link, **changes))
                    break
        return judged if trials == [one.trial for one in judged] else [self._among(one, trials) for one in trials]

    def _cure(self, trials: Sequence[Trial], index: int, target_pct: float) -> Changes:
        """Find the best changes for one hop. The relay's highest mast limits them as a tower would."""
        at_relays = [end for end, outer in zip(ENDS, (0, len(trials) - 1), strict=True) if index != outer]
        towers: Changes = {columns_at(end).tower_m: self._highest_m for end in at_relays}
        hop = replace(trials[index].design.link, availability_target_pct=target_pct, **towers)
        around = self._neighbours(other.design.link for other in trials if other is not trials[index])
        found = Search(self._alone(hop), around).run()
        return found[0].trial.design.changes if found else {}


def _whole_pct(judged: Sequence[_Judged]) -> float:
    """Give the availability from end to end. The hops' outages are taken never to overlap."""
    return max(100 - sum(100 - one.availability_pct for one in judged), 0.0)


def _turned(hop: Link) -> Link:
    """Swap a hop's two frequencies, so that the relay sends in one half of the band."""
    return replace(hop, frequency_mhz=hop.frequency_b_mhz or hop.frequency_mhz, frequency_b_mhz=hop.frequency_mhz)


def _hop(one: _Judged, plain: Trial) -> RelayHop:
    """Describe a finished hop. `plain` is that hop with the link's own equipment and channel."""
    trial = one.trial
    return RelayHop(
        link=trial.design.link,
        distance_km=trial.figure("distance_km"),
        min_clearance_f1=trial.figure("min_clearance_f1"),
        fade_margin_db=min(trial.sent(end, "fade_margin_db") for end in ENDS),
        availability_annual_pct=one.availability_pct,
        verdict=verdict_of(one.checks),
        checks=one.checks,
        changed=wording.differences(plain, trial),
        assumed=list(trial.group.inputs.assumed),
    )


def _outcome(judged: Sequence[_Judged], whole_pct: float) -> tuple[State, Phrase]:
    """Give a route's verdict, and its cause."""
    verdict = verdict_of(check for one in judged for check in one.checks)
    causes = [
        phrase("{hop}: {message}", hop=one.trial.link.link, message=check.message)
        for one in judged
        for check in one.checks
        if check.state == verdict != "pass"
    ][:1]
    target_pct = judged[0].trial.figure("availability_target_pct")
    if verdict != "fail" and whole_pct < target_pct:
        words = "From end to end the availability is {whole}, and the target is {target:.10g} %."
        causes.append(phrase(words, whole=availability_text(whole_pct), target=target_pct))
    if harmed := sorted({name for one in judged for name in one.harmed}):
        causes.append(phrase("It adds interference to {links}.", links=", ".join(harmed)))
    return ("caution" if causes and verdict != "fail" else verdict), joined(" ", causes)


def _text(sites: Sequence[RelaySite], hops: Sequence[RelayHop]) -> Phrase:
    masts = (
        phrase("a {height:.3g m} mast at {place}", height=site.height_m, place=format_position(site.lat, site.lon))
        for site in sites
    )
    lengths = [phrase("{length:.1f km}", length=hop.distance_km) for hop in hops]
    return phrase(
        "Add {relays}: {masts}. The hops are {first} and {last}.",
        relays="a relay" if len(sites) == 1 else "two relays",
        masts=joined(", and ", masts),
        first=joined(", ", lengths[:-1]),
        last=lengths[-1],
    )
