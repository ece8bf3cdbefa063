"""The search for a network: choose hops by their costs, design them, fit them together, and choose again."""

from itertools import count

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.mesh import topology
from hopscope.studies.mesh.existing import Existing
from hopscope.studies.mesh.fitting import Fitting, Misfit
from hopscope.studies.mesh.found import FoundLinks, Progress
from hopscope.studies.mesh.hops import Brief, Hop, design_hops, estimated_costs

MOST_DESIGNED_AT_FIRST = 50
"""With no more clear paths than this, all are designed before any is chosen."""
_EXISTING_COST = 0.01
_FREE_ROUNDS = 3
_KEPT_SHARE = 0.3  # after the free rounds, a chosen hop counts with this share of its cost, so that the choice settles
_PATIENT_FITS = 12  # after so many, a new caution is accepted, and a hop that fails is given up
_SPARES = 2
_DEARER = 1.5


class NetworkSearch:
    """The graph of the clear paths and of the links that exist, with what is known of each edge's cost."""

    def __init__(
        self, found: FoundLinks, brief: Brief, existing: Existing, options: NetworkOptions, progress: Progress
    ) -> None:
        self._brief = brief
        self._progress = progress
        self._done = 0.0
        self.count = len(found.sites)
        records = found.clear_records
        pairs = np.column_stack([records["a"], records["b"]]).astype(np.intp)
        new = np.array([tuple(pair) not in existing.joining for pair in pairs.tolist()], bool)
        new &= ~np.isin(pairs, list(found.search.twins)).any(axis=1)
        self._distance_km = records["distance_km"][new]
        masts_m = records["mast_share"][new, None] * found.search.clearances.top_m[pairs[new]]
        self.paths = int(new.sum())
        """The first so many edges are clear paths. The others are links that exist."""
        self.edges: Ints = np.vstack([pairs[new], np.array(list(existing.joining), np.intp).reshape(-1, 2)])
        self._costs: Floats = np.full(len(self.edges), _EXISTING_COST)
        """Infinite for a hop that was given up."""
        self._costs[: self.paths] = estimated_costs(self._distance_km, masts_m)
        self.hops: dict[int, Hop] = {}
        self._names = {link.link.casefold() for link in existing.links}
        self.fitting = Fitting(brief, existing, options, self._say)

    def run(self, gateway: int) -> Ints:
        """Give the edges of a network round the gateway, all of whose hops fit."""
        kept = np.zeros(len(self.edges), bool)
        if self.paths <= MOST_DESIGNED_AT_FIRST:
            self._design(np.flatnonzero(self._usable(gateway)[: self.paths]).tolist())
        fits = 0
        for rounds in count(1):
            self._done = rounds / (rounds + 8)
            self._say("Choosing hops")
            usable = np.flatnonzero(self._usable(gateway))
            choose = topology.cheapest_rings if self._brief.options.layout == "rings" else topology.cheapest_tree
            costs = self._costs * np.where(kept, _KEPT_SHARE, 1)
            chosen = usable[choose(self.count, self.edges[usable], costs[usable])]
            proposed = chosen[chosen < self.paths].tolist()
            kept[:] = False
            kept[[edge for edge in proposed if edge in self.hops]] = rounds >= _FREE_ROUNDS
            if new := [edge for edge in proposed if edge not in self.hops]:
                self._design_with_spares(new)
                continue
            only_ways = usable[topology.bridges(self.count, self.edges[usable])].tolist()
            choices = {self.hops[edge]: best for edge in proposed if (best := self.hops[edge].best)}
            misfits = self.fitting.fit(choices, {self.hops[edge] for edge in only_ways if edge in self.hops})
            fits += 1
            if fits > _PATIENT_FITS:
                misfits = [misfit for misfit in misfits if misfit.cautions is None or not self.fitting.is_judged]
            if not misfits:
                break
            changed = self._set_back(misfits, proposed, fits > _PATIENT_FITS)
            kept[changed] = False
            self._design(changed)
        return chosen

    def _usable(self, gateway: int) -> Bools:
        """Tell which edges are not given up, and can be reached from the gateway."""
        alive = np.isfinite(self._costs)
        labels = topology.parts(self.count, self.edges[alive])
        return np.asarray(alive & (labels[self.edges[:, 0]] == labels[gateway]))

    def _set_back(self, misfits: list[Misfit], proposed: list[int], for_good: bool) -> list[int]:
        """Change the shortest misfit at each site, because that often mends the others. Give their edges."""
        edge_of = {self.hops[edge]: edge for edge in proposed}
        touched: set[int] = set()
        changed = []
        for misfit in sorted(misfits, key=lambda misfit: misfit.hop.distance_km):
            hop = misfit.hop
            if hop.best and touched.isdisjoint(hop.sites):
                touched.update(hop.sites)
                changed.append(edge_of[hop])
                if for_good and misfit.cautions is None:
                    hop.give_up(misfit.cause)
                else:
                    hop.set_back(hop.best, misfit.cause, misfit.cautions, misfit.whole_band)
        return changed

    def _design_with_spares(self, edges: list[int]) -> None:
        """Design hops. Where one is much dearer than was thought, also design the next cheapest from its sites."""
        thought = self._costs[edges]
        self._design(edges)
        untried = np.ones(self.paths, bool)
        untried[list(self.hops)] = False
        spares: set[int] = set()
        for site in np.unique(self.edges[edges][self._costs[edges] > _DEARER * thought]):
            own = np.flatnonzero(untried & (self.edges[: self.paths] == site).any(axis=1))
            spares.update(own[np.argsort(self._costs[own], kind="stable")[:_SPARES]].tolist())
        self._design(sorted(spares))

    def _design(self, edges: list[int]) -> None:
        for edge in edges:
            if edge not in self.hops:
                self._say("Designing hops")
                a, b = self.edges[edge].tolist()
                self.hops[edge] = Hop(self._brief, self._new_name(a, b), (a, b), float(self._distance_km[edge]))
        design_hops([self.hops[edge] for edge in edges], lambda: self._say("Designing hops"))
        for edge in edges:
            best = self.hops[edge].best
            self._costs[edge] = best.cost if best else np.inf

    def _new_name(self, a: int, b: int) -> str:
        sites = self._brief.search.sites
        stem = f"{sites[a].name} - {sites[b].name}"
        names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name.casefold() not in self._names)
        self._names.add(name.casefold())
        return name

    def _say(self, words: str) -> None:
        self._progress(self._done, words)
