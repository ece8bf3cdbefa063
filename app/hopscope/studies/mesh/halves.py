"""Which end of each hop sends in the upper half of a band, so that no site sends in both halves."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hopscope.arrays import Bools, Floats, Ints
from hopscope.studies.mesh.topology import cheapest_tree, matrix, parts


def upper_halves(
    places: Ints, edges: Ints, weights: Floats, settled: Sequence[tuple[int, bool]]
) -> tuple[Bools, Bools]:
    """Tell for each edge whether its first site sends high, and whether its two sites are in opposite halves.

    Sites with one label in `places` share a half. `settled` lists the sites that already send high (True) or low. In a
    ring of an odd length, the edge with the greatest weight is the one that does not fit.
    """
    high, low = places.size, places.size + 1
    tied = [(high, low), *((places[site], low if sends_high else high) for site, sends_high in settled)]
    every = np.vstack([tied, places[edges]])
    order = np.argsort(np.append(np.full(len(tied), -np.inf), weights), kind="stable")
    every = np.sort(every[order], axis=1)
    every = every[np.sort(np.unique(every, axis=0, return_index=True)[1])]
    every = every[every[:, 0] != every[:, 1]]
    tree = every[cheapest_tree(low + 1, every, np.arange(len(every), dtype=float))]
    labels = parts(low + 1, tree)
    roots = np.unique(labels, return_index=True)[1]
    roots[labels[high]] = high
    steps = dijkstra(matrix(low + 1, tree), directed=False, indices=roots, unweighted=True, min_only=True)
    first, second = (steps[places[edges]] % 2 == 0).T
    return first, (first != second) | (places[edges[:, 0]] == places[edges[:, 1]])
