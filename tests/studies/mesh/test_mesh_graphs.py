"""The choice of hops, the routes and the halves of a band, against a full search."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope.studies.mesh import topology
from hopscope.studies.mesh.halves import upper_halves
from hopscope.studies.mesh.routes import routes_to

NODES = 6
EDGES = st.lists(st.sampled_from(list(combinations(range(NODES), 2))), min_size=1, max_size=9, unique=True)


def groups(edges, count=NODES):
    labels = list(range(count))
    for a, b in edges:
        labels = [min(labels[a], labels[b]) if own in (labels[a], labels[b]) else own for own in labels]
    return labels


def subsets(edges):
    return (
        [edge for edge, kept in zip(edges, keep, strict=True) if kept] for keep in product((0, 1), repeat=len(edges))
    )


def survives_as_well(chosen, edges, count=NODES):
    """After the loss of any one hop, it joins what all the other paths would."""
    return groups(chosen, count) == groups(edges, count) and all(
        groups([one for one in chosen if one != lost], count) == groups([one for one in edges if one != lost], count)
        for lost in chosen
    )


@settings(max_examples=25)
@given(EDGES, st.integers(0, 999))
def test_trees_and_rings_are_the_cheapest(edges, seed):
    costs = np.random.default_rng(seed).integers(10, 40, len(edges)).astype(float)
    cost = dict(zip(edges, costs, strict=True))
    by_cost = sorted(subsets(edges), key=lambda some: sum(map(cost.get, some)))
    for choose, is_good in (
        (topology.cheapest_tree, lambda some: groups(some) == groups(edges)),
        (topology.cheapest_rings, lambda some: survives_as_well(some, edges)),
    ):
        chosen = choose(NODES, np.array(edges), costs)
        assert is_good([edge for edge, kept in zip(edges, chosen, strict=True) if kept])
        assert costs[chosen].sum() == sum(map(cost.get, next(filter(is_good, by_cost))))


def test_large_rings_survive_and_are_nearly_the_cheapest(monkeypatch):
    count = 40
    places = np.random.default_rng(1).uniform(0, 50, (count, 2))
    pairs = np.column_stack(np.triu_indices(count, 1))
    lengths = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
    edges, costs = pairs[lengths < 13], 15 + 0.3 * lengths[lengths < 13]
    rough = topology.cheapest_rings(count, edges, costs)
    assert survives_as_well(edges[rough].tolist(), edges.tolist(), count)
    monkeypatch.setattr(topology, "MOST_EXACT_NODES", count)
    assert costs[rough].sum() <= 1.1 * costs[topology.cheapest_rings(count, edges, costs)].sum()


def exact_outage(edges, outages, site):
    total = 0.0
    for up in subsets(edges):
        if groups(up)[site] != 0:
            total += np.prod([1 - own if edge in up else own for edge, own in zip(edges, outages, strict=True)])
    return total


@settings(max_examples=15)
@given(EDGES, st.integers(0, 999))
def test_an_outage_is_never_less_than_that_of_all_states(edges, seed):
    outages = np.random.default_rng(seed).uniform(1e-5, 1e-3, len(edges))
    routes = routes_to(0, NODES, np.array(edges), outages)
    assert list(routes) == [node for node, label in enumerate(groups(edges)) if label == 0]
    for site, own in routes.items():
        assert own.best_outage >= own.outage * (1 - 1e-9) >= exact_outage(edges, outages, site) * (1 - 1e-6)
        cutting = [n for n, lost in enumerate(edges) if groups([one for one in edges if one != lost])[site] != 0]
        assert sorted(own.single_edges) == cutting


def test_two_rings_with_a_spur_have_the_outage_of_all_states():
    edges = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
    outages = np.array([1, 2, 3, 0.001, 5, 6, 7]) * 1e-4
    routes = routes_to(0, NODES, np.array(edges), outages)
    for site in range(1, NODES):
        assert routes[site].outage == pytest.approx(exact_outage(edges, outages, site), rel=2e-3)


def test_a_second_route_is_found_where_the_best_one_crosses_both():
    edges, outages = np.array([(0, 1), (1, 2), (2, 3), (0, 2), (1, 3)]), np.array([1, 1, 1, 5, 5]) * 1e-3
    own = routes_to(0, 4, edges, outages)[3]
    assert (own.best_outage, own.outage) == pytest.approx((3e-3, 6e-3 * 6e-3), rel=1e-4)


@given(EDGES, st.booleans())
def test_the_halves_fit_whenever_any_could(edges, sends_high):
    firsts, fits = upper_halves(np.arange(NODES), np.array(edges), np.ones(len(edges)), [(2, sends_high)])
    assert fits.all() == any(all(high[a] != high[b] for a, b in edges) for high in product((0, 1), repeat=NODES))
    halves = {(2, sends_high)}
    for (a, b), first in zip(np.array(edges)[fits].tolist(), firsts[fits].tolist(), strict=True):
        halves |= {(a, first), (b, not first)}
    assert len(halves) == len(dict(halves))
