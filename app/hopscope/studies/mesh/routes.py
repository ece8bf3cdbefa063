"""Each site's routes to the gateway, and its availability from end to end."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from hopscope.arrays import Floats, Ints
from hopscope.studies.mesh.topology import matrix, ring_parts

_LEAST_OUTAGE = 1e-9  # of equally good routes, the one with the fewest hops wins


class Routes(NamedTuple):
    """How one site reaches the gateway. Outages are shares of the year."""

    best: list[int]
    """The edges of the route with the least outage, from the site onward."""
    best_outage: float
    outage: float
    """With a second route round each ring, which is taken to fail independently of the first."""
    single_edges: list[int]
    """The edges that no second route avoids."""


def routes_to(gateway: int, count: int, edges: Ints, outages: Floats) -> dict[int, Routes]:
    """Find the routes of each site that is joined to the gateway. Outages in series are added, as in a chain."""
    weights = outages + _LEAST_OUTAGE
    rings = ring_parts(count, edges)
    is_bridge = rings[edges[:, 0]] != rings[edges[:, 1]]
    edge_of = {frozenset(ends): edge for edge, ends in enumerate(edges.tolist())}
    sums, onward = dijkstra(matrix(count, edges, weights), False, gateway, return_predecessors=True)
    found = {}
    for site in np.flatnonzero(np.isfinite(sums)).tolist():
        nodes = _nodes_from(site, onward)
        best = [edge_of[frozenset(ends)] for ends in pairwise(nodes)]
        single = [edge for edge in best if is_bridge[edge]]
        outage = float(outages[single].sum())
        for ring in dict.fromkeys(rings[nodes].tolist()):
            passed = [node for node in nodes if rings[node] == ring]
            if len(passed) > 1:
                inside = (rings[edges] == ring).all(axis=1)
                alone = outages[[edge for edge in best if inside[edge]]].sum()
                outage += min(alone, _both_down(passed[0], passed[-1], count, edges[inside], outages[inside]))
        found[site] = Routes(best, min(float(outages[best].sum()), 1.0), min(float(outage), 1.0), single)
    return found


def _nodes_from(node: int, onward: Ints) -> list[int]:
    nodes = [node]
    while onward[nodes[-1]] >= 0:
        nodes.append(int(onward[nodes[-1]]))
    return nodes


def _both_down(start: int, end: int, count: int, edges: Ints, outages: Floats) -> float:
    """Find the two best routes that share no edge, as a flow of two units, and multiply their outages."""
    arcs = np.vstack([edges, edges[:, ::-1]]).astype(np.int32)
    weights = np.tile(outages, 2) + _LEAST_OUTAGE
    places = arcs.ravel(), np.repeat(np.arange(len(arcs), dtype=np.int32), 2)
    leaving = csr_array((np.tile([1.0, -1.0], len(arcs)), places), shape=(count, len(arcs)))
    supply = np.zeros(count)
    supply[[start, end]] = 2, -2
    costs = weights / weights.mean() + 1e-4  # well above the solver's tolerance
    used = linprog(costs, A_eq=leaving, b_eq=supply, bounds=(0, 1), method="highs-ds").x > 0.5
    first = float(dijkstra(matrix(count, arcs[used], weights[used]), True, start)[end])
    second = float(weights[used].sum()) - first
    return min(first, 1.0) * min(second, 1.0)
