"""The search for clear paths gives just the pairs that the link engine clears."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from hopscope import InputError, Link, analyse_links
from hopscope.project.site import Site
from hopscope.studies.mesh.found import find_links
from hopscope.studies.mesh.pairs import batches_in_range
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from support.made_terrain import hills, raster_of, terrain_of

SIDE = 161
SPAN = (SIDE - 1) / 1200


def scattered(seed, count, south=0.0, west=0.0):
    random = np.random.default_rng(seed)
    places = SPAN * random.uniform(0.02, 0.98, (count, 2))
    return [
        Site(f"S{n}", south + lat, (west + lon + 180) % 360 - 180, random.uniform(10, 90))
        for n, (lat, lon) in enumerate(places.tolist())
    ]


def assert_as_the_engine(sites, terrain, mhz, **criteria):
    pairs = list(combinations(sites, 2))
    links = [Link(**a.as_end("a"), **b.as_end("b"), frequency_mhz=mhz, **criteria) for a, b in pairs]
    results = analyse_links(links, terrain)
    names = [(a.name, b.name) for a, b in pairs]
    computed = {names[n]: result for n, result in enumerate(results) if n not in results.errors}
    clear = {pair: one for pair, one in computed.items() if one.min_clearance_f1 >= one.clearance_target_f1}
    found = find_links(sites, terrain, mhz, **criteria)
    assert [(one.site_a, one.site_b) for one in found.links] == list(clear)
    for one, expected in zip(found.links, clear.values(), strict=True):
        assert one.min_clearance_f1 == pytest.approx(expected.min_clearance_f1, abs=1e-4)
        assert one.distance_km == pytest.approx(expected.distance_km)
    assert {(one.site_a, one.site_b) for one in found.unknown} == {names[n] for n in results.errors}
    return found


@settings(max_examples=6)
@given(st.integers(0, 999), st.sampled_from([900, 6000, 38000]), st.sampled_from([-0.5, 0.6, 1.0]), st.floats(0.6, 3))
def test_any_hills_and_criteria(seed, mhz, target_f1, k_factor):
    terrain = terrain_of(hills(seed, SIDE, 20.0))
    assert_as_the_engine(scattered(seed, 12), terrain, mhz, clearance_target_f1=target_f1, k_factor=k_factor)


def with_land_cover():
    classes = np.where(hills(5, SIDE) > 210, 10, 30).astype(np.uint8)
    return Terrain([raster_of(hills(1, SIDE, 15.0))], land_cover=LandCover("worldcover", (raster_of(classes),)))


def of_two_spacings():
    fine = raster_of(hills(2, SIDE, 15.0), 0.03, 0.03, 1 / 3600, "fine")
    return Terrain([raster_of(hills(1, SIDE, 15.0)), fine])


@pytest.mark.parametrize(
    ("make", "corner"),
    [
        (with_land_cover, (0, 0)),
        (of_two_spacings, (0, 0)),
        (lambda: terrain_of(hills(1, SIDE, 15.0), 10.0, 179.93), (10.0, 179.93)),
        (lambda: terrain_of(hills(1, SIDE, 15.0), 81.0, 20.0), (81.0, 20.0)),
    ],
    ids=["land cover", "two spacings", "antimeridian", "arctic"],
)
def test_other_kinds_of_terrain(make, corner):
    found = assert_as_the_engine(scattered(3, 10, *corner), make(), 11000)
    assert 3 < len(found.links) < 42


def test_pairs_over_missing_terrain_are_unknown_and_named():
    heights = hills(1, SIDE, 10.0)
    heights[40:120, 60:100] = np.nan
    sites = [*scattered(4, 9), Site("Far out", 0.5, 0.5, 30)]
    found = assert_as_the_engine(sites, terrain_of(heights), 11000)
    assert len(found.unknown) > 9
    assert found.links
    assert any("the site Far out has no terrain" in problem.message for problem in found.errors)
    assert f"{found.unknown[0].site_a} – {found.unknown[0].site_b}" in found.errors[-1].message


def test_an_unknown_path_says_whether_its_known_part_blocks_it():
    heights = np.full((SIDE, SIDE), 100.0)
    heights[:, 50:90] = np.nan
    heights[:80, 100:120] = 400
    sites = [Site("West", 0.02, 0.01, 40), Site("Open", 0.02, 0.12, 40), Site("Hidden", 0.125, 0.12, 40)]
    unknown = find_links(sites, terrain_of(heights), 11000).unknown
    assert [(one.site_b, one.blocked) for one in unknown] == [("Open", False), ("Hidden", True)]


def test_a_thin_ridge_between_the_screened_points_blocks():
    heights = np.full((SIDE, SIDE), 100.0)
    heights[:, 83] = 160
    sites = [Site("West", 0.05, 0.005, 40), Site("East", 0.05, 0.128, 40), Site("Near", 0.05, 0.05, 40)]
    assert [(one.site_a, one.site_b) for one in find_links(sites, terrain_of(heights), 11000).links] == [
        ("West", "Near")
    ]


def test_the_clearance_over_flat_ground_is_the_closed_form():
    sites = [Site("A", 0.01, 0.01, 20), Site("B", 0.12, 0.01, tower_m=20, height_m=5)]
    (path,) = find_links(sites, terrain_of(np.full((SIDE, SIDE), 50)), 10000).links
    length_m = Geod(ellps="WGS84").inv(0.01, 0.01, 0.01, 0.12)[2]
    bulge_m, fresnel_m = length_m**2 / (8 * 6371e3 * 4 / 3), np.sqrt(0.0299792458 * length_m / 4)
    assert path.min_clearance_f1 == pytest.approx((20 - bulge_m) / fresnel_m, abs=1e-4)


@pytest.mark.parametrize("count", [80, 700])
def test_the_pairs_in_range_are_those_of_pyproj(count):
    random = np.random.default_rng(count)
    lat, lon = random.uniform(59, 61, count), (random.uniform(178, 182, count) + 180) % 360 - 180
    a, b = np.triu_indices(count, 1)
    near = Geod(ellps="WGS84").inv(lon[a], lat[a], lon[b], lat[b])[2] <= 40_000
    found = np.vstack(batches_in_range(lat, lon, 40_000)).tolist()
    assert sorted(found) == np.column_stack([a, b])[near].tolist()


def test_odd_sites_are_told_of():
    terrain = terrain_of(np.full((SIDE, SIDE), 50))
    sites = [Site("A", 0.01, 0.01), Site("Twin", 0.01, 0.01, 20), Site("Low", 0.02, 0.02, altitude_m=40)]
    found = find_links([*sites, Site("B", 0.03, 0.01, altitude_m=80)], terrain, 11000)
    assert [(one.site_a, one.site_b) for one in found.links] == [("A", "B"), ("Twin", "B")]
    assert {"site-height-assumed", "sites-at-one-place"} <= {note.code for note in found.notes}
    assert ["Low has an altitude of 40 m" in problem.message for problem in found.errors] == [True]
    assert find_links(sites[::2], terrain, 11000, max_km=0.5).pairs_in_range == 0
    with pytest.raises(InputError, match="two sites"):
        find_links(sites[:1], terrain, 11000)
    with pytest.raises(InputError, match="GHz"):
        find_links(sites, terrain, 11)
