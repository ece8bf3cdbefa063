"""The clear-air interference check of a table's links, a few links at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hopscope.errors import InputError
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network import culling
from hopscope.studies.network.checks import judge_links, left_out
from hopscope.studies.network.live.memory import Memory
from hopscope.studies.network.network import Network, NoLinkError
from hopscope.studies.network.nodes import KnownNodes
from hopscope.studies.network.paths import same_coast
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.results import LinkInterference
from hopscope.studies.network.sites import Violation, violations
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.tasks import Answer
from hopscope.terrain.mosaic import Terrain

_NO_COUNTS = {"in_band": 0, "computed": 0, "receivers": [], "rest_mw": [], "tiles": []}


class ClearAirCheck:
    """The clear-air interference check of a table's links, which is computed for a few links at a time.

    A link's check rests only on its own receivers and on what it sends into other operators'. After an `update`, only
    the pairs of the links that have changed are computed again. Nothing here raises for a link that cannot be studied:
    its check says why.
    """

    def __init__(
        self,
        links: Sequence[Link],
        terrain: Terrain,
        options: NetworkOptions,
        library: Library,
        known: KnownNodes | None = None,
    ) -> None:
        self._terrain = terrain
        self._options = replace(options, mechanisms="clear air")
        self._library = library
        self._known = known or KnownNodes(terrain, library)
        self._network: Network | None = None
        self._memory: Memory | None = None
        self.update(links)

    def update(self, links: Sequence[Link]) -> None:
        """Take the table as it now is."""
        earlier = self._network
        self._network = None
        self._indices: dict[str, int] = {}
        self._violations: list[Violation] = []
        try:
            if not self._terrain.rasters:
                raise InputError("the paths between links need terrain, and none is loaded")
            network = PreparedNetwork(links, self._terrain, self._options, self._library, self._known)
        except InputError as error:
            own = {one.link: one.message for one in error.problems} if isinstance(error, NoLinkError) else {}
            self._left_out = {link.link: left_out(own.get(link.link, error.message)) for link in links}
            return
        self._network = network
        self._left_out = {problem.link or "": left_out(problem.message) for problem in network.problems}
        self._indices = {link.link: index for index, link in enumerate(network.links)}
        self._violations = violations(network)
        self._known.keep_only(network.nodes)
        if self._memory and earlier and earlier.cull_i_n_db == network.cull_i_n_db and same_coast(earlier, network):
            self._memory.move_to(network)
        else:
            self._memory = Memory(network)

    def batches(self, names: Iterable[str], most_pairs: int, most_links: int) -> list[list[str]]:
        """Divide links into batches of about `most_pairs` pairs, with neighbours in frequency together.

        The pairs that are known from before an `update` are not counted.
        """
        names = list(dict.fromkeys(names))
        absent = [name for name in names if name not in self._indices]
        batches = [absent] if absent else []
        indices = np.array([self._indices[name] for name in names if name in self._indices], np.intp)
        if self._network and self._memory and indices.size:
            network = self._network
            _, firsts, lasts = culling.windows(network)
            indices = indices[np.argsort(network.rx_mhz[network.first[indices]], kind="stable")]
            pairs = np.bincount(network.link, lasts - firsts)[indices] * self._memory.unknown_shares(indices.tolist())
            pairs = np.maximum(pairs, most_pairs / most_links)
            group = (np.cumsum(pairs) - pairs) // most_pairs
            for part in np.split(indices, np.flatnonzero(np.diff(group)) + 1):
                batches.append([network.links[index].link for index in part.tolist()])
        return batches

    def of(self, names: Sequence[str]) -> dict[str, LinkInterference]:
        """Compute the checks of these links."""
        found = self._left_out
        indices = sorted({self._indices[name] for name in names if name in self._indices})
        if self._network and self._memory and indices:
            records = self._memory.records_of(indices)
            state = StudyState(self._network, [Answer("clear", _NO_COUNTS, records.tobytes())], indices)
            self._memory.add_availabilities(state)
            found = judge_links(state, state.levels(), self._violations).links
        return {name: found[name] for name in names}
