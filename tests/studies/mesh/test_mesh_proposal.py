"""A proposed network passes the checks that a report makes, and says what it leaves out."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from hopscope import InputError, Link, NetworkOptions, analyse_links, network_interference
from hopscope.project.library import NO_FILES
from hopscope.project.site import Site
from hopscope.studies.link.chain import chain_among
from hopscope.studies.mesh.found import find_links
from hopscope.studies.mesh.proposal import propose_network
from support.made_terrain import hills, terrain_of

CLEAR_AIR = NetworkOptions(mechanisms="clear air")
ROUGH = terrain_of(hills(7, 161, 3.0))


def circle(count, height_m=40.0, radius=0.04):
    turns = 2 * np.pi * np.arange(count) / count
    return [
        Site(f"S{n}", 0.066 + radius * np.cos(t), 0.066 + radius * np.sin(t), height_m) for n, t in enumerate(turns)
    ]


def proposed(sites, terrain=ROUGH, max_km=None, mhz=11000, **options):
    return propose_network(find_links(sites, terrain, mhz, max_km=max_km), **options)


def assert_buildable(network, terrain=ROUGH, existing=()):
    links = [*existing, *network.links]
    study = network_interference(links, terrain, CLEAR_AIR)
    assert [result.verdict for result in study.judge(analyse_links(links, terrain))] == ["pass"] * len(links)
    assert not study.violations
    dishes = defaultdict(list)
    for end in (link.end(end) for link in links for end in "ab"):
        assert end.height_m <= (end.tower_m or np.inf)
        dishes[end.lat, end.lon].append((end.height_m, end.diameter_m))
    for low, high in (pair for own in dishes.values() for pair in pairwise(sorted(own))):
        assert high[0] - low[0] >= (low[1] + high[1]) / 2


def test_a_tree_joins_all_and_adds_up_as_a_chain():
    network = proposed(circle(6), gateway="s2", availability_target_pct=99.995)
    assert_buildable(network)
    assert (len(network.hops), network.gateway.name, network.unjoined) == (5, "S2", [])
    assert {link.availability_target_pct for link in network.links} == {99.995}
    farthest = max(network.sites, key=lambda one: len(one.route))
    hops = [next(link for link in network.links if link.link == name) for name in farthest.route]
    chain = chain_among(hops, network.links, ROUGH, NO_FILES, CLEAR_AIR)
    assert 100 - farthest.availability_pct == pytest.approx(100 - chain.two_way_with_interference_pct, rel=1e-3)
    assert farthest.hangs_on == farthest.route
    assert network.climate_assumed


def test_an_odd_ring_gets_a_second_band_and_survives():
    network = proposed(circle(5), max_km=6, layout="rings")
    assert_buildable(network)
    assert len(network.hops) == 5
    assert len({hop.band for hop in network.hops}) > 1
    assert all(not one.hangs_on and one.availability_pct >= one.best_route_pct for one in network.sites)
    assert "proposal-rings-independent" in {note.code for note in network.notes}


def test_an_odd_ring_in_one_band_shows_its_caution():
    network = proposed(circle(3), layout="rings", bands="11")
    assert len(network.hops) == 3
    study = network_interference(network.links, ROUGH, CLEAR_AIR)
    verdicts = [result.verdict for result in study.judge(analyse_links(network.links, ROUGH))]
    assert [hop.result.verdict for hop in network.hops] == verdicts
    assert "caution" in verdicts
    assert "fail" not in verdicts


def test_a_crowded_band_is_cleared_by_lower_powers():
    network = proposed(circle(8, radius=0.012), bands="6", bandwidth_mhz=60)
    assert_buildable(network)
    assert len(network.hops) == 7
    assert "proposal-power-lowered" in {note.code for note in network.notes}


def test_a_full_tower_takes_no_more_dishes():
    heights = hills(7, 161, 1.0)
    heights[80, 80] += 60
    terrain = terrain_of(heights)
    hub = Site("Hub", 80 / 1200, 80 / 1200, 3.0)
    network = proposed([hub, *circle(5, 20.0)], terrain, max_km=4.8, gateway="Hub", bands="11")
    assert_buildable(network, terrain)
    assert len(network.hops) == 2  # at 2 m and at 3 m
    assert [one.cause for one in network.unjoined] == ["no-hop-passes"] * 3
    assert "no free place" in network.unjoined[0].reason


def test_a_hop_that_cannot_pass_is_replaced_or_explained():
    sites = [Site("A", 0.01, 0.01, 60), Site("B", 0.12, 0.12, 60)]
    strict = {"bands": "38"}
    (left,) = proposed(sites, **strict).unjoined
    assert (left.cause, "availability" in left.reason) == ("no-hop-passes", True)
    between = [Site(f"M{n}", 0.01 + 0.022 * n, 0.01 + 0.022 * n, 60) for n in range(1, 5)]
    network = proposed([*sites, *between], **strict)
    assert (len(network.hops), network.unjoined) == (5, [])
    assert all(hop.result.passed and hop.result.distance_km < 4 for hop in network.hops)


def test_each_site_that_is_left_out_has_its_cause():
    heights = hills(7, 161, 3.0)
    heights[:, 100] = 900
    heights[20:50, :100] = np.nan
    places = {"A": (2, 2), "B": (5, 4), "C": (3, 6), "Twin": (2, 2), "Far": (50, 50), "Beyond": (12.9, 3)}
    places |= {"East 1": (2, 10), "East 2": (4, 12)}
    sites = [Site(name, lat / 100, lon / 100, 40) for name, (lat, lon) in places.items()]
    network = proposed(sites, terrain_of(heights))
    assert {one.site.name: one.cause for one in network.unjoined} == {
        "Twin": "same-place",
        "Far": "unusable",
        "Beyond": "unknown-terrain",
        "East 1": "cut-off",
        "East 2": "cut-off",
    }
    nothing = proposed([sites[0], sites[-1]], terrain_of(heights), layout="rings")
    assert (nothing.hops, [one.cause for one in nothing.unjoined]) == ([], ["no-clear-path"])


def test_links_that_exist_are_used_and_not_harmed():
    sites = circle(4)
    first = proposed(sites[:2]).links[0]
    turned = replace(first, frequency_mhz=first.frequency_b_mhz, frequency_b_mhz=first.frequency_mhz, channel=None)
    for existing in (first, turned):
        network = proposed(sites, existing=[existing], bands="11")
        assert_buildable(network, existing=[existing])
        assert (len(network.hops), network.existing) == (2, [existing])
    assert proposed(sites, existing=[turned, *network.links]).hops == []


def test_a_band_that_another_operator_fills_is_left():
    sites = [Site("A", 0.03, 0.066, 40), Site("B", 0.07, 0.066, 40)]
    ends = {"lat_a": 0.025, "lon_a": 0.066, "lat_b": 0.075, "lon_b": 0.066, "height_a_m": 20, "height_b_m": 20}
    radio = {"frequency_mhz": 10950, "frequency_b_mhz": 11450, "bandwidth_mhz": 520, "polarization": "dual"}
    theirs = [Link(link=f"T{n}", **ends, **radio, other_operator="X") for n in (1, 2)]
    theirs[1] = replace(theirs[1], frequency_mhz=11450, frequency_b_mhz=10950)
    assert proposed(sites).hops[0].band == "11 GHz"
    (hop,) = proposed(sites, existing=theirs).hops
    assert (hop.band != "11 GHz", hop.result.verdict) == (True, "pass")


@pytest.mark.parametrize(("mhz", "bands"), [(5800, "5"), (15000, "15 GHz")])
def test_a_band_with_no_plan_gets_spaced_channels_and_a_warning(mhz, bands):
    network = proposed(circle(3, radius=0.02), mhz=mhz, bands=bands)
    assert_buildable(network)
    assert [link.channel for link in network.links] == [None, None]
    assert "proposal-channels-spaced" in {note.code for note in network.notes}


def test_the_tree_has_the_least_of_all_trees_on_level_ground():
    """With tall towers over low hills and one size of dish, only the lengths differ."""
    random = np.random.default_rng(2)
    sites = [Site(f"S{n}", *random.uniform(0.05, 0.07, 2).tolist(), 40) for n in range(5)]
    terrain = terrain_of(hills(7, 161, 1.0))
    found = find_links(sites, terrain, 11000)
    network = propose_network(found, bands="11")

    def spans(paths):
        reached = {"S0"}
        for path in paths * 4:
            reached |= {path.site_a, path.site_b} if reached & {path.site_a, path.site_b} else set()
        return len(reached) == 5

    least_km = min(sum(path.distance_km for path in tree) for tree in combinations(found.links, 4) if spans(tree))
    assert sum(hop.result.distance_km for hop in network.hops) == pytest.approx(least_km)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"gateway": "Nowhere"}, "the sites are S0, S1"),
        ({"bands": "11, 99"}, "bands has '99'"),
        ({"layout": "star"}, "tree or rings"),
        ({"bandwidth_mhz": 900}, "that wide"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        proposed(circle(2), **options)
