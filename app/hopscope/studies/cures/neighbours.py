"""The interference between a link's designs and the other links of its table, in both directions.

All designs of one round stand in one network with the other links, so their paths are computed together. Each design is
then judged on its own share of the records, by the code that judges a table.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.geo import geodesic
from hopscope.project.library import Library
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.link import Link
from hopscope.project.link.retuning import sent_mhz
from hopscope.project.options.network import NetworkOptions, usual_cull_i_n_db
from hopscope.project.verdict import Check, State
from hopscope.studies.cures.trial import Changes
from hopscope.studies.link.passives import has_passives
from hopscope.studies.network import culling
from hopscope.studies.network.checks import judge_links, left_out
from hopscope.studies.network.clear_air import RECORD, Records, study_receivers
from hopscope.studies.network.network import Network
from hopscope.studies.network.nodes import KnownNodes
from hopscope.studies.network.prepared import channel_uses
from hopscope.studies.network.results import LinkInterference
from hopscope.studies.network.sites import Violation, opposed, violations
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.tasks import Answer, Task, run_task
from hopscope.terrain.mosaic import Terrain

RANKS: dict[State, int] = {"pass": 0, "unchecked": 0, "caution": 1, "fail": 2}
_UNHEARD = LinkInterference(Check("interference", "pass", "No other link's signal reaches its receivers."), None)
_SCATTER_CULL_I_N_DB = -20.0  # as for a large network, because scatter is slow
_SAME_SITE_DB = -70.0  # a rough coupling, which only orders the channels
_SAME_GASES_MHZ = 500.0
_QUIET_I_N = 0.01
_SAME_LEVEL_DB = 1e-3
_NO_FACTS: dict[str, Any] = {"in_band": 0, "computed": 0, "receivers": [], "rest_mw": [], "tiles": []}


class _Mixed(Network):
    """The other links, and after them several designs of one link. No two designs are ever on the air together."""

    def __init__(self, around: "Neighbours", designs: Sequence[Link]) -> None:
        self._around = around
        self._designs = designs
        self.first_design = 0
        self.among_others = False
        """Whether to study only the pairs of other links, or only the pairs that have a design in them."""
        super().__init__([], around.terrain, around.options, around.library, known=around.nodes)
        self.is_design = self.link >= self.first_design
        counts = Counter(self.names)  # designs of one link share its name
        numbered = zip(self.names, self.link.tolist(), strict=True)
        self.names = [f"{name}#{index}" if counts[name] > 1 else name for name, index in numbered]

    def _add_links(self, links: Sequence[Link]) -> list[int]:
        add = super()._add_links  # one at a time, because the designs share a name
        owners = [owner for link in self._around.near.values() for owner in add([link])]
        self.first_design = len(self.links)
        return owners + [owner for link in self._designs for owner in add([link])]

    def rejection_db(self, tx: Ints, rx: Ints, offset_mhz: Floats) -> Floats:
        """Reject wholly the pairs that are not being studied."""
        designs = self.is_design[tx].astype(int) + self.is_design[rx]
        wanted = (
            designs == 0 if self.among_others else (designs == 1) | ((designs == 2) & (self.link[tx] == self.link[rx]))
        )
        found_db = np.full(offset_mhz.shape, np.inf)
        found_db[wanted] = super().rejection_db(tx[wanted], rx[wanted], offset_mhz[wanted])
        return found_db

    def records_into(self, receivers: Ints, among_others: bool) -> Records:
        """Compute the clear-air records of these receivers."""
        self.among_others = among_others
        found = study_receivers(self, receivers)[1] if receivers.size else np.zeros(0, RECORD)
        self.among_others = False
        return found


class Neighbours:
    """The other links of a table, and what has been computed of them so far."""

    def __init__(
        self, link: Link, others: Sequence[Link], terrain: Terrain, library: Library, options: NetworkOptions
    ) -> None:
        self.link = link
        self.terrain = terrain
        self.library = library
        with_scatter = options.includes("terrain") or options.includes("rain")
        usual_db = _SCATTER_CULL_I_N_DB if with_scatter else usual_cull_i_n_db(len(others) + 1)
        self.options = options if options.cull_i_n_db is not None else replace(options, cull_i_n_db=usual_db)
        self._others = others
        self.near: dict[int, Link] = {}
        """The links that matter so far. It only grows, so that each keeps its rows in every network."""
        self.nodes = KnownNodes(terrain, library)
        self.background: dict[int, Records] = {}
        """For a link's index, what it receives from all links but the one that is being cured."""
        self.scatter: dict[Hashable, tuple[float, dict[str, Any]]] = {}

    @cached_property
    def _bands_mhz(self) -> Floats:
        """The lowest and the highest frequency that each of the other links reaches."""
        return np.array([use.band_mhz for use in channel_uses(self._others, self.terrain, self.library)]).reshape(-1, 2)

    def _take_in(self, bands_mhz: Sequence[Sequence[float]]) -> None:
        """Add the links that reach into these bands, and then those that reach into theirs."""
        for _step in range(2):
            wanted_mhz = np.unique(np.reshape(bands_mhz, (-1, 2)), axis=0)
            meets = (self._bands_mhz[:, :1] <= wanted_mhz[:, 1]) & (self._bands_mhz[:, 1:] >= wanted_mhz[:, 0])
            chosen = np.flatnonzero(meets.any(axis=1))
            self.near |= {index: self._others[index] for index in chosen.tolist()}
            bands_mhz = self._bands_mhz[chosen].tolist()

    def standings(self, designs: Sequence[Link]) -> list["Standing"]:
        """Find how each design stands with the other links."""
        links = list(dict.fromkeys([self.link, *designs]))
        if self._others:
            self._take_in([use.band_mhz for use in channel_uses(links, self.terrain, self.library)])
        if not self.terrain.rasters:
            return [Standing(left_out("the paths between links need terrain, and none is loaded"))] * len(designs)
        if not (self.near or self.link.more_channels or has_passives(self.link.link, self.library)):
            return [Standing(_UNHEARD)] * len(designs)
        found = _Round(self, links).standings(designs)
        return [found[design] for design in designs]

    def quietest(self, design: Link, channels: Sequence[Changes]) -> list[Changes]:
        """Order channels for a design by a bound on the interference both ways, which needs no terrain.

        Those with a high/low violation come last. Of equally quiet ones, the nearest to its own comes first.
        """
        if not channels:
            return []
        # By channel, then by the design's carrier, and then by the end that sends.
        tuned = (carriers_of(replace(design, **columns)) for columns in channels)
        all_mhz = np.array([[sent_mhz(carrier.link) for carrier in carriers] for carriers in tuned])
        self._take_in(list(zip(all_mhz.min(axis=(0, 2)).tolist(), all_mhz.max(axis=(0, 2)).tolist(), strict=True)))
        a_mhz, b_mhz = all_mhz[..., :1], all_mhz[..., 1:]
        opposes_itself = opposed((a_mhz, b_mhz), (a_mhz.swapaxes(1, 2), b_mhz.swapaxes(1, 2))).any(axis=(1, 2))
        network = _Mixed(self, [design])
        if not network.is_design.any() or network.is_design.all():
            return [channels[index] for index in np.argsort(opposes_itself, kind="stable").tolist()]
        others = np.flatnonzero(~network.is_design)
        ends = np.flatnonzero(network.is_design & ~network.passive & ~network.diversity)
        own, others = np.repeat(ends, others.size), np.tile(others, ends.size)
        between = geodesic.inverse(network.lat[own], network.lon[own], network.lat[others], network.lon[others])
        pairs = culling.Pairs(own, others, np.zeros(own.size), *between)
        on_site = between.distance_m < self.options.cosite_m
        coupling_db = np.where(on_site, _SAME_SITE_DB, culling.limits(network, pairs).long_term_db)
        carrier = np.repeat(np.arange(ends.size) // 2, own.size // ends.size)
        own_tx_mhz, own_rx_mhz = all_mhz[:, carrier, network.side[own]], all_mhz[:, carrier, 1 - network.side[own]]
        load = np.zeros(len(channels))
        for tx, rx, offsets_mhz in (
            (own, others, own_tx_mhz - network.rx_mhz[others]),
            (others, own, network.tx_mhz[others] - own_rx_mhz),
        ):
            every_tx, every_rx = np.tile(tx, len(channels)), np.tile(rx, len(channels))
            rejection_db = network.rejection_db(every_tx, every_rx, offsets_mhz.ravel()).reshape(offsets_mhz.shape)
            i_n_db = network.input_dbm(tx, rx, rejection_db) + coupling_db - network.noise_dbm[rx]
            load += (10 ** (i_n_db / 10)).sum(axis=1)
        ours, theirs = (own_tx_mhz, own_rx_mhz), (network.tx_mhz[others], network.rx_mhz[others])
        violates = ((opposed(ours, theirs) | opposed(theirs, ours)) & on_site).any(axis=1)
        violates |= opposes_itself
        loudness_db = np.round(10 * np.log10(np.maximum(load, _QUIET_I_N)))
        moved_mhz = np.abs(all_mhz - network.tx_mhz[ends].reshape(-1, 2)).sum(axis=(1, 2))
        order = np.lexsort((moved_mhz, loudness_db, violates))
        return [channels[index] for index in order.tolist()]


class Standing:
    """A design's interference check, and the links to which it does harm."""

    def __init__(self, own: LinkInterference, found: "tuple[_Round, int] | None" = None) -> None:
        self.own = own
        self._found = found

    @cached_property
    def harmed(self) -> list[str]:
        """The names of the links whose interference check is worse with this design than with the link as it is."""
        return self._found[0].harmed(self._found[1]) if self._found else []


class _Round:
    """One network of designs. The first is the link as it is."""

    def __init__(self, around: Neighbours, designs: list[Link]) -> None:
        self._around = around
        self._designs = designs
        network = self._network = _Mixed(around, designs)
        self._indices = {link: index for index, link in enumerate(network.typed) if index >= network.first_design}
        self._records = network.records_into(np.arange(network.lat.size), among_others=False)
        self._violations = violations(network)
        self._link_of = dict(zip(network.names, network.link.tolist(), strict=True))
        self._availabilities: dict[tuple[Any, ...], dict[str, Any]] = {}

    def standings(self, designs: Sequence[Link]) -> dict[Link, Standing]:
        """Judge the receivers of these designs."""
        network = self._network
        receiving = network.link[self._records["rx"]]
        harming = np.where(network.foreign[self._records["rx"]], network.link[self._records["tx"]], -1)
        indices = {link: self._indices[link] for link in designs if link in self._indices}
        states = {}
        for index in indices.values():
            records = self._records[(receiving == index) | (harming == index)]
            if records.size or self._violations_of(index, [index]):
                states[index] = self._state(records, [index])
        self._analyse(list(states.values()))
        found = dict.fromkeys(designs, Standing(left_out("its antennas cannot be placed on the terrain")))
        for link, index in indices.items():
            own = self._judged(states[index], index)[link.link] if index in states else _UNHEARD
            found[link] = Standing(own, (self, index))
        return found

    def harmed(self, index: int) -> list[str]:
        """Name the links that are worse off with this design than with the link as it is."""
        network = self._network
        now = self._indices.get(self._designs[0], -1)
        if index == now:
            return []
        sending = network.link[self._records["tx"]]
        to_others = ~network.is_design[self._records["rx"]]
        before, after = (self._records[to_others & (sending == one)] for one in (now, index))
        louder = self._heard_dbm(after) > self._heard_dbm(before) + _SAME_LEVEL_DB
        touched = set(network.link[louder.any(axis=0)].tolist())
        for violation in self._violations_of(index, [index]):
            touched |= {self._link_of[violation.high], self._link_of[violation.low]} - {index}
        if not touched:
            return []
        studied = sorted(touched)
        background = self._background(studied)
        states = [
            self._state(np.concatenate([background, records[np.isin(network.link[records["rx"]], studied)]]), studied)
            for records in (before, after)
        ]
        self._analyse(states)
        was, becomes = self._judged(states[0], now), self._judged(states[1], index)
        names = (network.links[other].link for other in studied)
        return [name for name in names if RANKS[becomes[name].check.state] > RANKS[was[name].check.state]]

    def _heard_dbm(self, records: Records) -> Floats:
        """Give the long-term and the short-term level of some records, by the network's rows."""
        state = self._state(records, [])
        levels = state.levels()
        mw = [10 ** (dbm / 10) * levels.listed for dbm in (levels.total, levels.total_short)]
        sums = [np.bincount(state.records["rx"], own, self._network.lat.size) for own in mw]
        return np.asarray(10 * np.log10(np.maximum(sums, 1e-30)))

    def _background(self, studied: list[int]) -> Records:
        network, known = self._network, self._around.background
        unknown = [index for index in studied if index not in known]
        records = network.records_into(np.flatnonzero(np.isin(network.link, unknown)), among_others=True)
        known |= {index: records[network.link[records["rx"]] == index] for index in unknown}
        return np.concatenate([known[index] for index in studied])

    def _violations_of(self, design: int, studied: Sequence[int]) -> list[Violation]:
        """List the violations of some links, when only this design is on the air."""
        found = []
        for violation in self._violations:
            pair = self._link_of[violation.high], self._link_of[violation.low]
            on_air = all(index == design or index < self._network.first_design for index in pair)
            if on_air and any(index in studied for index in pair):
                found.append(violation)
        return found

    def _state(self, records: Records, studied: list[int]) -> StudyState:
        state = StudyState(self._network, [Answer("clear", _NO_FACTS, records.tobytes())], studied)
        state.links = self._availabilities
        if self._around.options.mechanisms != "clear air":
            for task in state.scatter_tasks():
                state.add(Answer(task.kind, [self._scatter(task.kind, item) for item in task.items]))
        return state

    def _scatter(self, kind: str, item: list[Any]) -> dict[str, Any]:
        """Compute one pair's scatter. Terrain scatter depends only on the beams and the band, so designs share it."""
        stations = [self._network.nodes[row].station for row in item[:2]]
        key: Hashable = tuple(stations)
        if kind == "terrain":
            beams = [(one.lat, one.lon, one.height_m, one.gain_dbi, one.pattern, one.toward) for one in stations]
            key = (*beams, *(round(one.emission()[0] / _SAME_GASES_MHZ) for one in stations))
        least_db = item[2]
        known_db, fact = self._around.scatter.get(key, (math.inf, {"bound": True}))
        if fact.get("bound") and least_db < known_db:
            (fact,) = run_task(self._network, Task(kind, [item])).facts
            self._around.scatter[key] = least_db, fact
        return fact | {"item": item}

    def _analyse(self, states: list[StudyState]) -> None:
        """Compute the availabilities that these states need, all at once."""
        items = dict.fromkeys(tuple(item) for state in states for task in state.link_tasks() for item in task.items)
        if items:
            states[0].add(run_task(self._network, Task("links", [list(item) for item in items])))

    def _judged(self, state: StudyState, design: int) -> dict[str, LinkInterference]:
        return judge_links(state, state.levels(), self._violations_of(design, state.studied), only_link=False).links
