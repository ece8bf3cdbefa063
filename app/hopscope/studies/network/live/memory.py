"""What the clear-air check has computed, kept in a form that outlasts an edit of the table.

A pair's coupling rests only on its two antennas, and an availability only on its carrier and the levels. An antenna of
an unchanged link is the same `Node` in the next network, but may have another row. So antennas get serial numbers.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.studies.network.clear_air import RECORD, Records, study_receivers
from hopscope.studies.network.network import Network
from hopscope.studies.network.nodes import Node
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.tasks import Answer, Task, run_task


class _Pairs(NamedTuple):
    """The pairs that one link's check rests on."""

    records: Records
    """Their `tx` and `rx` are serial numbers."""
    serials: int
    """Every pair of antennas with lower serial numbers than this has been studied."""


_NO_PAIRS = _Pairs(np.zeros(0, RECORD), 0)


class Memory:
    """The pairs and the availabilities of a series of networks on the same terrain, with the same options."""

    def __init__(self, network: Network) -> None:
        self._count = 0
        self._serial_of: dict[Node, int] = {}
        self._pairs: dict[str, _Pairs] = {}
        self._availabilities: dict[Node, dict[tuple[Any, ...], dict[str, Any]]] = {}
        """By a carrier's end A, and then by the levels of interference."""
        self.move_to(network)

    def move_to(self, network: Network) -> None:
        """Go on with another network, and forget what is known of the antennas that it does not have."""
        earlier = self._serial_of
        new = [node for node in network.nodes if node not in earlier]
        self._serial_of = {node: earlier[node] for node in network.nodes if node in earlier}
        self._serial_of |= {node: serial for serial, node in enumerate(new, self._count)}
        self._count += len(new)
        self._network = network
        self._serials = np.array([self._serial_of[node] for node in network.nodes])
        self._rows = np.full(self._count, -1)
        self._rows[self._serials] = np.arange(self._serials.size)
        self._pairs = {link.link: self._pairs[link.link] for link in network.links if link.link in self._pairs}
        self._availabilities = {node: own for node, own in self._availabilities.items() if node in self._serial_of}

    def unknown_shares(self, indices: Sequence[int]) -> Floats:
        """Give the share of all antennas whose pairs with each of these links are still to be computed."""
        network = self._network
        serials = np.array([self._pairs.get(network.links[index].link, _NO_PAIRS).serials for index in indices])
        unseen = 1 - np.searchsorted(np.sort(self._serials), serials) / self._serials.size
        return np.where(self._serials[network.first[list(indices)]] >= serials, 1.0, unseen)

    def records_of(self, indices: Sequence[int]) -> Records:
        """Give the records into these links, and from them into other operators'. Only new pairs are computed."""
        network = self._network
        known = {index: self._pairs.get(network.links[index].link, _NO_PAIRS) for index in indices}
        kept = renumbered(np.concatenate([pairs.records for pairs in known.values()]), self._rows)
        by_serials = defaultdict(list)
        for index, pairs in known.items():
            by_serials[pairs.serials].append(index)
        found = [self._new_records(own, serials) for serials, own in by_serials.items()]
        records = np.concatenate([kept, *(part for parts in found for part in parts)])

        owners = network.link[np.where(network.foreign[records["rx"]], records["tx"], records["rx"])]
        order = np.argsort(owners, kind="stable")
        numbered = renumbered(records[order], self._serials)
        starts, ends = (np.searchsorted(owners[order], indices, side).tolist() for side in ("left", "right"))
        for index, start, end in zip(indices, starts, ends, strict=True):
            self._pairs[network.links[index].link] = _Pairs(numbered[start:end], self._count)
        return records

    def _new_records(self, indices: list[int], serials: int) -> list[Records]:
        """Compute those pairs of these links that have an antenna whose serial number is at least `serials`."""
        network = self._network
        own = np.isin(network.link, indices) & ~network.foreign
        new = self._serials >= serials
        everyone = np.ones(own.size, bool)
        wanted = (
            (own & new, everyone),
            (own & ~new, new),
            (network.foreign & new, own),
            (network.foreign & ~new, own & new),
        )
        return [
            study_receivers(network, np.flatnonzero(receivers), senders)[1]
            for receivers, senders in wanted
            if receivers.any() and senders.any()
        ]

    def add_availabilities(self, state: StudyState) -> None:
        """Give a state the availabilities that it needs. A carrier is analysed again only if its levels differ."""
        network = self._network
        items = [item for task in state.link_tasks() for item in task.items]
        ends_a = {carrier: network.nodes[network.carrier_row[carrier]] for carrier, *_ in items}
        earlier = {carrier: self._availabilities.pop(node, {}) for carrier, node in ends_a.items()}
        unknown = [item for item in items if tuple(item[1:]) not in earlier[item[0]]]
        for fact in run_task(network, Task("links", unknown)).facts if unknown else []:
            earlier[fact["item"][0]][tuple(fact["item"][1:])] = fact
        facts = []
        for carrier, *levels in items:
            fact = earlier[carrier][tuple(levels)]
            self._availabilities.setdefault(ends_a[carrier], {})[tuple(levels)] = fact
            facts.append(fact | {"item": [carrier, *levels]})
        state.add(Answer("links", facts))


def renumbered(records: Records, numbers: Ints) -> Records:
    """Give the antennas of some records new numbers. A record is dropped if one of them gets −1."""
    found = records.copy()
    found["tx"], found["rx"] = numbers[records["tx"]], numbers[records["rx"]]
    return found[(found["tx"] >= 0) & (found["rx"] >= 0)]
