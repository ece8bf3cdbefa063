"""Fitting chosen hops together: their places on the towers, their halves of the band, and their channels.

Each step gives the hops that do not fit, so that the search can change or replace them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.cures.neighbours import RANKS
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.mesh.existing import Existing
from hopscope.studies.mesh.halves import upper_halves
from hopscope.studies.mesh.hops import NO_ROOM, Brief, Choice, Hop, cut_powers, is_worse
from hopscope.studies.mesh.topology import parts
from hopscope.studies.mesh.towers import Mount, Towers
from hopscope.studies.network.channels import search_channels
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.results import LinkInterference, end_of
from hopscope.studies.network.study import network_interference

_ODD_RING = "One of its sites would send both high and low in its band."
_MOST_MOVED = 2  # with more hops than this in trouble, a band is crowded
_PAIRS_AT_ONCE, _LINKS_AT_ONCE = 50_000, 500


class Misfit(NamedTuple):
    """A hop that does worse in the network than alone."""

    hop: Hop
    cause: str
    cautions: frozenset[str] | None
    """The checks that then have a caution. None if it fails, or harms a link that exists."""
    whole_band: bool


class _Tuning(NamedTuple):
    outfit: int
    a_is_high: bool
    columns: dict[str, Any]


class Fitting:
    """The chosen hops as links. A hop keeps its channel from one round to the next, if it can."""

    def __init__(self, brief: Brief, existing: Existing, options: NetworkOptions, say: Callable[[str], None]) -> None:
        self._brief = brief
        self._existing = existing
        self._options = options
        self._say = say
        self._terrain = brief.search.terrain
        self._places = parts(len(brief.search.sites), existing.near_sites)
        self._before: dict[str, LinkInterference] = {}
        self._tunings: dict[Hop, _Tuning] = {}
        self._moving: set[Hop] = set()
        self._choices: dict[Hop, Choice] = {}
        self._heights_m: dict[Hop, tuple[float, float]] = {}
        self.results: dict[Hop, LinkResult] = {}
        """Each hop's analysis alone."""
        self.interference: dict[str, LinkInterference] = {}
        """The check of every link in the network, by name."""
        self.is_judged = False
        """Whether the last fit came as far as the checks."""

    def fit(self, choices: dict[Hop, Choice], essential: Collection[Hop]) -> list[Misfit]:
        """Fit hops together, and list those that do not fit. `essential` ones get the first pick."""
        self._moving |= {hop for hop, choice in choices.items() if self._choices.get(hop) != choice}
        self._choices = choices
        misfits = self._mount(essential) or self._set_halves(essential)
        self.is_judged = not misfits
        if misfits:
            return misfits
        self._tune()
        misfits = self._judge()
        if troubled := [misfit.hop for misfit in misfits if misfit.whole_band]:
            places = {(site, choices[hop].outfit) for hop in troubled for site in hop.sites}
            self._moving = {hop for hop in choices if any((site, choices[hop].outfit) in places for site in hop.sites)}
            self._quieten(Counter(choices[hop].outfit for hop in troubled))
            self._tune()
            misfits = self._judge()
        return misfits

    def _quieten(self, troubled: Counter[int]) -> None:
        """Lower the powers in each band that is crowded, or that its hops cannot leave. That costs capacity."""
        most = _MOST_MOVED if len(self._brief.outfits) > 1 else 0
        loud = {
            hop: choice
            for hop, choice in self._choices.items()
            if troubled[choice.outfit] > most and choice.design not in hop.power_cuts_db
        }
        if loud:
            self._say("Lowering the powers")
            cut_powers(loud)
            self._moving.update(loud)

    def link(self, hop: Hop) -> Link:
        """Write a fitted hop as a link."""
        columns = self._tunings[hop].columns
        if self._brief.outfits[self._choices[hop].outfit].plan is None:
            columns = columns | {"channel": None}
        return hop.link(self._choices[hop], self._heights_m[hop], **columns)

    def _table(self) -> list[Link]:
        return [*self._existing.links, *map(self.link, self._choices)]

    def _mount(self, essential: Collection[Hop]) -> list[Misfit]:
        """Give each hop its heights, starting with those that have the least choice."""
        towers = Towers(self._existing.mounts)
        misfits = []
        for hop in sorted(self._choices, key=lambda hop: (hop not in essential, hop.freedom(self._choices[hop]))):
            choice = self._choices[hop]
            heights_m = hop.place_m(choice.outfit, choice.dish, choice.lift, towers)
            if heights_m is None:
                misfits.append(Misfit(hop, NO_ROOM, None, whole_band=True))
                continue
            self._heights_m[hop] = heights_m
            for site, height_m in zip(hop.sites, heights_m, strict=True):
                towers.add(Mount(site, height_m, hop.dish(choice).diameter_m))
        return misfits

    def _by_outfit(self) -> dict[int, list[Hop]]:
        hops = defaultdict(list)
        for hop, choice in self._choices.items():
            hops[choice.outfit].append(hop)
        return hops

    def _set_halves(self, essential: Collection[Hop]) -> list[Misfit]:
        """Give each hop its high end, and a first channel if it has none."""
        misfits = []
        for index, hops in self._by_outfit().items():
            outfit = self._brief.outfits[index]
            low_mhz, high_mhz = outfit.channels[0].low_mhz, outfit.channels[-1].high_mhz
            settled = [
                (site, tx_mhz > rx_mhz)
                for site, tx_mhz, rx_mhz in self._existing.senders
                if tx_mhz != rx_mhz and min(tx_mhz, rx_mhz) < high_mhz and max(tx_mhz, rx_mhz) > low_mhz
            ]
            # A short hop is the easiest to move to another band.
            weights = np.array([-hop.distance_km - 1e4 * (hop in essential) for hop in hops])
            highs, fits = upper_halves(self._places, np.array([hop.sites for hop in hops]), weights, settled)
            for number, (hop, a_is_high, fit) in enumerate(zip(hops, highs.tolist(), fits.tolist(), strict=True)):
                cautions = self._choices[hop].cautions
                if not fit and low_mhz < outfit.channels[0].high_mhz and "interference" not in cautions:
                    misfits.append(Misfit(hop, _ODD_RING, cautions | {"interference"}, whole_band=True))
                elif hop not in self._tunings or self._tunings[hop][:2] != (index, a_is_high):
                    columns = outfit.channels[number % len(outfit.channels)].columns("a" if a_is_high else "b")
                    self._tunings[hop] = _Tuning(index, a_is_high, columns | {"polarization": "V"})
                    self._moving.add(hop)
        return misfits

    def _tune(self) -> None:
        """Search for the channels of the hops that may move, band by band."""
        for index, hops in self._by_outfit().items():
            if moving := {hop.name: hop for hop in hops if hop in self._moving}:
                found = search_channels(
                    self._table(),
                    self._terrain,
                    self._brief.outfits[index].channels,
                    self._options,
                    self._brief.library,
                    only=moving,
                    progress=lambda _done, _stage: self._say("Choosing channels"),
                )
                for change in found.changes:
                    hop = moving[change["link"]]
                    self._tunings[hop] = self._tunings[hop]._replace(columns=change["after"])
        self._moving = set()

    def _judge(self) -> list[Misfit]:
        """Make all five checks as a report does, and list the hops that have a new caution, or fail, or do harm."""
        table = self._table()
        self.interference = self._checked(table, [link.link for link in table])
        harming = self._harming(table)
        misfits = []
        self.results = {}
        analysed = analyse_links(table[len(self._existing.links) :], self._terrain, self._brief.library)
        for (hop, choice), result in zip(self._choices.items(), analysed, strict=True):
            if not isinstance(result, LinkResult):
                raise result.error
            self.results[hop] = result
            checks = self.interference[hop.name].applied_to(result).checks
            worse = [check for check in checks if is_worse(check, choice)]
            if hop.name in harming:
                misfits.append(Misfit(hop, f"It would disturb {harming[hop.name]}.", None, whole_band=True))
            elif worse:
                worst = max(worse, key=lambda check: RANKS[check.state])
                cautions = None if worst.state == "fail" else frozenset(check.check for check in worse)
                misfits.append(Misfit(hop, worst.message, cautions, all(one.check == "interference" for one in worse)))
        return misfits

    def _checked(self, table: Sequence[Link], names: Sequence[str]) -> dict[str, LinkInterference]:
        check = ClearAirCheck(table, self._terrain, self._options, self._brief.library)
        found: dict[str, LinkInterference] = {}
        for batch in check.batches(names, _PAIRS_AT_ONCE, _LINKS_AT_ONCE):
            self._say("Checking interference")
            found |= check.of(batch)
        return found

    def _harming(self, table: list[Link]) -> dict[str, str]:
        """Name the hops that make a link that exists worse, each with that link."""
        names = [link.link for link in self._existing.links if RANKS[self.interference[link.link].check.state]]
        if new := [name for name in names if name not in self._before]:
            self._before |= self._checked(self._existing.links, new)
        harmed = {name for name in names if self._is_harmed(self._before[name], self.interference[name])}
        if not harmed:
            return {}
        self._say("Checking interference")
        study = network_interference(table, self._terrain, self._options, self._brief.library)
        sources = [(one.high, one.low) for one in study.violations] + [(one.low, one.high) for one in study.violations]
        sources += [(case.tx, case.rx) for case in study.cases]
        proposed = {hop.name for hop in self._choices}
        harming = {}
        for source, victim in (map(_link_of, pair) for pair in sources):
            if source in proposed and victim in harmed:
                harmed.remove(victim)
                harming[source] = victim
        return harming

    def _is_harmed(self, before: LinkInterference, after: LinkInterference) -> bool:
        """Tell whether a link's check is worse, or a threshold has risen by more than the limit."""
        rises_db = np.subtract(after.degradation_db or 0, before.degradation_db or 0)
        is_louder = bool(np.max(rises_db) > self._options.degradation_limit_db)
        return is_louder or RANKS[after.check.state] > RANKS[before.check.state]


def _link_of(antenna: str) -> str:
    return end_of(antenna).rpartition(":")[0]


def with_interference(link: Link, found: LinkInterference) -> Link:
    """Write the levels of a link's interference check into the link, for its availability in both directions."""
    if found.interference_dbm is None:
        return link
    a_dbm, b_dbm = found.interference_dbm
    rain_a_dbm, rain_b_dbm = found.rain_interference_dbm or found.interference_dbm
    return replace(
        link,
        interference_a_dbm=a_dbm,
        interference_b_dbm=b_dbm,
        rain_interference_a_dbm=rain_a_dbm,
        rain_interference_b_dbm=rain_b_dbm,
    )
