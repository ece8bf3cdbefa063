"""Choosing the cheapest hops that join sites: as a tree, or so that the loss of one hop parts as few as it can.

A graph is a count of nodes, and its edges as rows of two indices. No two edges join the same nodes.
"""

from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, depth_first_order, minimum_spanning_tree

from hopscope.arrays import Bools, Floats, Ints

MOST_EXACT_NODES = 30
"""Up to this many nodes, rings are the cheapest that exist."""
_CHEAPEST_AT_A_NODE = 6
_FREE_ROUNDS = 3
_ROUGH = {"mip_rel_gap": 0.02, "node_limit": 200}


def matrix(count: int, edges: Ints, weights: Floats | None = None) -> Any:
    """Make the sparse matrix of a graph, with each edge from its first node to its second."""
    weights = np.ones(len(edges)) if weights is None else weights
    return csr_array((weights, tuple(edges.astype(np.int32).T)), shape=(count, count))


def parts(count: int, edges: Ints) -> Ints:
    """Label the nodes, so that those which are joined share a label."""
    return np.asarray(connected_components(matrix(count, edges), directed=False)[1])


def ring_parts(count: int, edges: Ints) -> Ints:
    """Label the nodes, so that those which stay joined after the loss of any one edge share a label.

    These are the strong components, if a depth-first tree points down and all other edges point up (Robbins, 1939).
    """
    firsts = np.unique(parts(count, edges), return_index=True)[1]
    from_root = np.column_stack([np.full(firsts.size, count), firsts])
    order, parents = depth_first_order(matrix(count + 1, np.vstack([edges, from_root])), count, directed=False)
    visited = np.argsort(order)
    down = np.where((visited[edges[:, 0]] < visited[edges[:, 1]])[:, None], edges, edges[:, ::-1])
    in_tree = parents[down[:, 1]] == down[:, 0]
    turned = np.where(in_tree[:, None], down, down[:, ::-1])
    return np.asarray(connected_components(matrix(count, turned), connection="strong")[1])


def bridges(count: int, edges: Ints) -> Bools:
    """Tell which edges part the graph if they are lost."""
    labels = ring_parts(count, edges)
    return np.asarray(labels[edges[:, 0]] != labels[edges[:, 1]])


def cheapest_tree(count: int, edges: Ints, costs: Floats) -> Bools:
    """Choose the cheapest edges that join all nodes which can be joined."""
    order = np.argsort(costs, kind="stable")
    ranks = np.argsort(order) + 1.0  # the tree depends only on the order, and a rank names its edge
    chosen = np.zeros(len(edges), bool)
    chosen[order[minimum_spanning_tree(matrix(count, edges, ranks)).data.astype(np.intp) - 1]] = True
    return chosen


def cheapest_rings(count: int, edges: Ints, costs: Floats) -> Bools:
    """Choose the cheapest edges that join the nodes as well as all edges do, also after the loss of any one.

    It is an integer programme: two chosen edges must leave each set of nodes, or as many as there are. A set is added
    when a solution breaks that rule. In a large graph only the cheap edges are offered, and after a few rounds
    edges are only added, so the result may cost a few per cent more than the least.
    """
    if not len(edges):
        return np.zeros(0, bool)
    exact = np.unique(edges).size <= MOST_EXACT_NODES
    offered = np.arange(len(edges)) if exact else np.flatnonzero(_likely(count, edges, costs))
    chosen = np.zeros(len(edges), bool)
    chosen[offered[_solved(count, edges[offered], costs[offered], exact)]] = True
    return chosen


def _likely(count: int, edges: Ints, costs: Floats) -> Bools:
    """Keep the cheapest edges at each node, and two trees, which together have all the rings that are needed."""
    kept = cheapest_tree(count, edges, costs)
    kept[~kept] = cheapest_tree(count, edges[~kept], costs[~kept])
    order = np.lexsort((np.repeat(costs, 2), edges.ravel()))
    nodes = edges.ravel()[order]
    kept[order[np.arange(nodes.size) - np.searchsorted(nodes, nodes) < _CHEAPEST_AT_A_NODE] // 2] = True
    return kept


def _solved(count: int, edges: Ints, costs: Floats, exact: bool) -> Bools:
    cuts: list[Ints] = [np.flatnonzero((edges == node).any(axis=1)) for node in np.unique(edges)]
    fixed = bridges(count, edges)
    rounds = 0
    while True:
        sizes = np.array([cut.size for cut in cuts])
        places = np.repeat(np.arange(len(cuts), dtype=np.int32), sizes), np.concatenate(cuts).astype(np.int32)
        rows = csr_array((np.ones(sizes.sum()), places), shape=(len(cuts), len(edges)))
        found = milp(
            costs,
            constraints=LinearConstraint(rows, np.minimum(sizes, 2)),
            integrality=np.ones(len(edges)),
            bounds=Bounds(fixed.astype(float), 1),
            options={"mip_rel_gap": 0} if exact else dict(_ROUGH),
        )
        chosen = np.ones(len(edges), bool) if found.x is None else found.x > 0.5
        broken = _broken_cuts(count, edges, chosen)
        if not broken:
            return chosen if exact else _without_spares(count, edges, costs, chosen)
        cuts += broken
        rounds += 1
        if not exact and rounds >= _FREE_ROUNDS:
            fixed = chosen


def _broken_cuts(count: int, edges: Ints, chosen: Bools) -> list[Ints]:
    """List sets of edges that part the graph, and of which too few are chosen."""
    joined = parts(count, edges[chosen])
    sides = [joined == label for label in np.unique(joined[edges])]
    used = np.flatnonzero(chosen)
    for bridge in used[bridges(count, edges[used])].tolist():
        labels = parts(count, edges[used[used != bridge]])
        sides += [labels == labels[node] for node in edges[bridge]]
    cuts = (np.flatnonzero(side[edges[:, 0]] != side[edges[:, 1]]) for side in sides)
    return [cut for cut in cuts if chosen[cut].sum() < min(cut.size, 2)]


def _without_spares(count: int, edges: Ints, costs: Floats, chosen: Bools) -> Bools:
    """Drop each edge that no ring needs, the dearest first."""
    needed = ring_parts(count, edges[chosen]).max()
    in_rings = np.flatnonzero(chosen & ~bridges(count, edges))
    for edge in in_rings[np.argsort(-costs[in_rings], kind="stable")].tolist():
        if np.bincount(edges[chosen].ravel())[edges[edge]].min() > 2:
            chosen[edge] = False
            chosen[edge] = ring_parts(count, edges[chosen]).max() > needed
    return chosen
