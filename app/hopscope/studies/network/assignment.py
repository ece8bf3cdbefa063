"""Choosing channels and polarisations by local search, from couplings that hold on any channel of the band."""

from collections.abc import Callable, Mapping

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.studies.network.correlation import counted_at_limit, parts_of
from hopscope.studies.network.sites import neighbours, opposed
from hopscope.studies.network.state import StudyState

# In dB of excess: what a failing receiver, a high/low violation and a changed link cost in themselves.
_FAILURE_COST = 20.0
_VIOLATION_COST = 60.0
_CHANGE_COST = 0.5

_MOST_IDLE_SWEEPS = 12
_MOST_SWEEPS = 100
_NO_CHOICE = np.zeros((1, 1, 3))  # for the present settings, with a link index of −1


class Assignment:
    """The channel and polarisation of every link, and the search that improves them.

    A carrier's setting is three numbers: the MHz that A sends, the MHz that B sends, and −1 for H, 1 for V or 0 for
    any other. A link moves as a whole: each of its choices has a setting for each of its carriers, in their order.
    """

    def __init__(self, state: StudyState) -> None:
        self._network = network = state.network
        records = state.records
        levels = state.levels()
        tx, rx = self._tx, self._rx = records["tx"], records["rx"]
        limit_dbm = network.noise_dbm[rx] + network.limit_i_n_db - records["rejection_db"]
        # Each as a share of its receiver's limit, on the same channel.
        clear_db = levels.clear_air + levels.cross_polar_db - limit_dbm
        terrain_db = levels.terrain - limit_dbm
        self._same, self._opposite = (
            counted_at_limit(network, rx, parts_of(network, records, levels.shared, clear_db - db, terrain_db, db))
            for db in (np.zeros(rx.size), records["cross_polar_db"])
        )
        self._sites = neighbours(network)
        a, b = network.carrier_row, network.carrier_row + 1
        self.original: Floats = np.column_stack([network.tx_mhz[a], network.tx_mhz[b], network.polarization[a]])
        self.settings = self.original.copy()
        self._owner = network.link[a]
        self._place = np.array([carrier.number - 1 for carrier in network.carriers])
        """Each carrier's link, and its place among that link's carriers."""
        self._shares = self._shares_of(np.arange(tx.size), -1, _NO_CHOICE)[0]

    def carriers_of(self, link: int) -> Ints:
        """Give the indices of a link's carriers, in their order."""
        return np.flatnonzero(self._owner == link)

    def changed_links(self) -> Ints:
        """Give the indices of the links whose settings are not the original ones."""
        return np.unique(self._owner[(self.settings != self.original).any(axis=1)])

    def loads(self) -> Floats:
        """Give each receiver's interference as a share of its limit, by the network's rows. Above 1 it fails."""
        network = self._network
        return np.bincount(network.receiver[self._rx], self._shares, network.lat.size).astype(float)

    def violations(self) -> int:
        """Count the high/low violations with the present settings."""
        return int(self._violations(*self._sites, -1, _NO_CHOICE)[0])

    def search(self, choices: Mapping[int, Floats], progress: Callable[[float], None]) -> None:
        """Let each link in turn take the best of its `choices`, until nothing improves.

        A receiver that goes on failing gets more and more weight.
        """
        weights = np.ones(self._network.lat.size)
        best = self.settings.copy()
        least = self._cost()
        idle = 0
        for sweep in range(_MOST_SWEEPS):
            progress(max(sweep / _MOST_SWEEPS, idle / _MOST_IDLE_SWEEPS))
            moved = self._sweep(choices, weights)
            idle += 1
            if self._cost() < least - 1e-9:
                best = self.settings.copy()
                least = self._cost()
                idle = 0
            failing = self.loads() > 1
            if idle > _MOST_IDLE_SWEEPS or not (moved or failing.any()):
                break
            if not moved or idle > 0:
                weights += failing
        self.settings = best
        self._shares = self._shares_of(np.arange(self._tx.size), -1, _NO_CHOICE)[0]
        while self._sweep(choices, np.ones(weights.size)):
            pass

    def _cost(self) -> float:
        changes = self.changed_links().size
        return float(_penalty(self.loads()).sum() + _VIOLATION_COST * self.violations() + _CHANGE_COST * changes)

    def _sweep(self, choices: Mapping[int, Floats], weights: Floats) -> bool:
        network = self._network
        moved = False
        sending_links = network.link[self._tx]
        receiving_links = network.link[self._rx]
        victims = network.receiver[self._rx]
        loads = self.loads()
        (one, two) = self._sites
        for link, options in choices.items():
            rows = np.flatnonzero((sending_links == link) | (receiving_links == link))
            beside = (network.link[one] == link) | (network.link[two] == link)
            own = self.carriers_of(link)
            candidates = np.concatenate([[self.settings[own], self.original[own]], options])
            clashes = self._violations(one[beside], two[beside], link, candidates)
            changed = (candidates != self.original[own]).any(axis=(1, 2))
            if not (clashes[0] or changed[0] or np.any((loads[victims[rows]] > 1) & (self._shares[rows] > 0.01))):
                continue
            shares = self._shares_of(rows, link, candidates)
            touched, which = np.unique(victims[rows], return_inverse=True)
            after = loads[touched] + np.array([np.bincount(which, row, touched.size) for row in shares - shares[0]])
            costs = _penalty(after) @ weights[touched] + _VIOLATION_COST * clashes + _CHANGE_COST * changed
            # Of equally good settings, the one that leaves most room.
            pick = int(np.argmin(costs + 1e-3 * np.minimum(after, 1).sum(axis=1)))
            if costs[pick] < costs[0] - 1e-6:
                self.settings[own] = candidates[pick]
                self._shares[rows] = shares[pick]
                moved = True
                loads = self.loads()
        return moved

    def _tried(self, nodes: Ints, column: Ints | int, link: int, candidates: Floats) -> Floats:
        """Give one number of each node's setting, with a row for each candidate setting of `link`."""
        carriers = self._network.carrier[nodes]
        own = self._owner[carriers] == link
        columns = np.broadcast_to(column, nodes.shape)
        return np.where(own, candidates[:, own * self._place[carriers], columns], self.settings[carriers, columns])

    def _shares_of(self, rows: Ints, link: int, candidates: Floats) -> Floats:
        network = self._network
        tx = self._tx[rows]
        rx = self._rx[rows]
        sent_mhz = self._tried(tx, network.side[tx], link, candidates)
        offset_mhz = sent_mhz - self._tried(rx, 1 - network.side[rx], link, candidates)
        radios = network.radios
        reach_mhz = radios.emission_reach_mhz[network.radio[tx]] + radios.filter_reach_mhz[network.radio[rx]]
        near = np.nonzero(np.abs(offset_mhz) <= reach_mhz)
        passed = np.zeros(offset_mhz.shape)
        passed[near] = 10 ** (-network.rejection_db(tx[near[1]], rx[near[1]], offset_mhz[near]) / 10)
        crossed = self._tried(tx, 2, link, candidates) * self._tried(rx, 2, link, candidates) < 0
        return passed * np.where(crossed, self._opposite[rows], self._same[rows])

    def _violations(self, one: Ints, two: Ints, link: int, candidates: Floats) -> Ints:
        side = self._network.side
        first, second = (
            (self._tried(ends, side[ends], link, candidates), self._tried(ends, 1 - side[ends], link, candidates))
            for ends in (one, two)
        )
        return np.asarray((opposed(first, second) | opposed(second, first)).sum(axis=1))


def _penalty(loads: Floats) -> Floats:
    return np.asarray(_FAILURE_COST * (loads > 1) + 10 * np.log10(np.maximum(loads, 1)))
