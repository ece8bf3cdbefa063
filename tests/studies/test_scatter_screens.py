"""The screens of terrain scatter lose nothing: each is compared with the whole viewshed or the whole sum."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopscope
from hopscope import ScatterOptions, Station
from hopscope.dealing import Dealer
from hopscope.geo.crs import Geographic
from hopscope.models.antennas.pattern import Cut, Pattern
from hopscope.project.library import NO_FILES
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.common.aim import aim
from hopscope.studies.network.network import Network
from hopscope.studies.network.terrain import pairs
from hopscope.studies.network.terrain.batches import terrain_batches
from hopscope.studies.terrain_scatter import scene
from hopscope.studies.terrain_scatter.footprints import PairBound
from hopscope.studies.terrain_scatter.scene import build_scene, pair_ground
from hopscope.studies.terrain_scatter.summation import Summation
from hopscope.terrain.grid import Bounds, Grid
from hopscope.terrain.ground import BLOCK, HeightGrid
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.outlook import outlook
from hopscope.terrain.sightlines import sees
from hopscope.terrain.visibility import TRAIL_LINES, viewshed, viewshed_toward
from support.made_terrain import hills, raster_of, terrain_of
from support.networks import network_on
from support.shared_data import shared

OPTIONS = ScatterOptions()
shares = st.floats(0, 1)


def lobed_dish():
    """Make a dish as a range measures one: with nulls, a lobe of spillover, and two cuts that differ."""
    angles = np.linspace(-180, 180, 1441)
    cuts = [
        np.maximum(20 * np.log10(np.abs(np.sinc(angles / width)) + 1e-4), -62 + 35 * (np.abs(angles - spill) < 4))
        for width, spill in ((2.0, 100), (3.0, -20))
    ]
    horizontal, vertical = (Cut(tuple(angles), tuple(cut)) for cut in cuts)
    return Pattern("lobed", tuple(angles[720:]), tuple(cuts[0][720:]), horizontal=horizontal, vertical=vertical)


def random_place(random):
    """Make ground, with or without a void, and an antenna over it: anywhere, on a sample, or by the edge."""
    rows, cols = random.choice([(81, 81), (281, 161), (121, 321)]).tolist()
    relief_m, smoothing = random.choice([(0, 1), (4, 1), (60, 3), (400, 12)])
    heights_m = hills(random.integers(99), 321, relief_m, smoothing)[:rows, :cols].astype("f4")
    place = np.clip(random.uniform(-0.1, 1.1, 2), 0.01, 0.99) * (rows - 1, cols - 1)
    row, col = place.round(random.choice([0, 9, 9]))
    antenna_m = float(heights_m[round(row), round(col)] + random.choice([2, 30, 400]))
    if random.random() < 0.5:
        heights_m[30:55, 20:50] = np.nan
    step = random.choice([1 / 3600, 1 / 1200, 1 / 200])
    grid = Grid(Geographic(), 179.9, random.choice([0.0, -45.0, 72.0]), step, -step, rows, cols)
    ground = HeightGrid(grid, heights_m, np.zeros((rows // BLOCK, cols // BLOCK), bool))
    lat, lon = map(float, grid.position(np.array(row), np.array(col)))
    return ground, (lat, lon, antenna_m, random.choice([0.5, 4 / 3, 100]) * 6371e3)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_an_outlook_holds_all_that_is_visible_and_a_sweep_toward_it_is_exact(seed):
    random = np.random.default_rng(seed)
    ground, place = random_place(random)
    whole, seen = viewshed(ground, *place), outlook(ground, *place)
    row, col = np.nonzero(whole.clearance_m.at(*np.indices(ground.heights_m.shape)) > 0)
    known = ~np.isnan(ground.heights_m[row, col])
    row, col = row[known], col[known]
    rows, cols = ground.block_range_m[0].shape
    horizon = np.full(rows * cols, np.inf)
    horizon[seen.blocks] = seen.horizon
    distance_m = np.hypot(*whole.frame.offset_m(1.0 * row, 1.0 * col)) + 1e-6
    tangent = (ground.heights_m[row, col] - whole.antenna_m) / distance_m - distance_m / (2 * whole.radius_m)
    for up, left in ((0, 0), (0, 1), (1, 0), (1, 1)):  # a sample on an edge is in the blocks on both sides
        block = np.clip((row - up) // BLOCK, 0, rows - 1) * cols + np.clip((col - left) // BLOCK, 0, cols - 1)
        assert np.all(np.maximum(tangent, -1e6) >= horizon[block])

    wanted = random.choice(seen.blocks, 4)
    part = viewshed_toward(ground, seen, wanted)
    where = np.divmod(wanted, cols)
    found, expected = (view.clearance_m.of_blocks(*where).astype(float) for view in (part, whole))
    assert found == pytest.approx(expected, rel=1e-3, abs=1e-3)  # one step of float16
    row, col = (BLOCK * (np.repeat(index, 50) + random.random(200)) for index in where)
    points = np.array([row, col, ground.heights_m[row.astype(int), col.astype(int)] + random.uniform(0, 30, 200)])
    distance_m = np.hypot(*whole.frame.offset_m(row, col))
    for edges in (1, 10, TRAIL_LINES):
        assert np.array_equal(*(sees(ground, view, points, distance_m, edges) for view in (part, whole)))


def test_an_outlook_ends_at_a_wall_and_at_the_sea_horizon():
    heights_m = np.zeros((401, 401), "f4")
    heights_m[:, 230:250] = 300
    grid = Grid(Geographic(), 0.0, 0.2, 1 / 1200, -1 / 1200, 401, 401)
    ground = HeightGrid(grid, heights_m, np.zeros((50, 50), bool))
    row, col = np.divmod(outlook(ground, 0.2 - 200 / 1200, 200 / 1200, 2.0, 6371e3).blocks, 50)
    assert 230 // BLOCK <= col.max() <= 249 // BLOCK + 1
    # The horizon of a mast of 2 m is 5.05 km or 55 cells away. The bound keeps some more.
    assert 55 < 200 - BLOCK * col[row == 25].min() < 2 * 55


@st.composite
def stations(draw):
    return Station(
        lat=60 + 0.05 * draw(shares),
        lon=0.05 * draw(shares),
        height_m=draw(st.sampled_from([3, 15, 80])),
        gain_dbi=draw(st.sampled_from([20, 36, 46])),
        azimuth_deg=360 * draw(shares),
        elevation_deg=draw(st.floats(-6, 4)),
    )


@pytest.mark.parametrize("antenna", ["F.699", "lobed", "B800A065-18-4E.pln", "yagi.ant"])
@settings(max_examples=4)
@given(seed=st.integers(0, 99), relief_m=st.sampled_from([3, 25, 60]), one=stations(), other=stations())
def test_no_sum_exceeds_its_bound_however_far_that_is_tightened(antenna, seed, relief_m, one, other):
    patterns = {"F.699": None, "lobed": lobed_dish()}
    pattern = patterns[antenna] if antenna in patterns else hopscope.read_pattern(shared("inputs/antennas") / antenna)
    terrain = terrain_of(hills(seed, 65, relief_m, 3), 60)
    aims = tuple(aim(replace(end, pattern=pattern), terrain) for end in (one, replace(other, lon=other.lon + 0.001)))
    exact = Summation(build_scene(terrain, *aims, OPTIONS, lambda *_: None), OPTIONS)
    exact.run(exact.blocks, lambda: False, lambda _done: None)
    bound = PairBound(pair_ground(terrain, aims, OPTIONS)[0], aims, OPTIONS)
    for factor in (1, 2, 10, 1000):
        assert bound.most() * (1 + 1e-9) >= bound.most(factor * exact.total + 1e-40) >= exact.total


TERRAIN = terrain_of(hills(3, 161, 80, 5), 40, 5, 1 / 400)


def test_the_carriers_of_two_antennas_share_one_sum_and_keep_their_own_gases(monkeypatch):
    links = network_on(TERRAIN, 2, 4)
    tuned = {"frequency_mhz": 22000.0, "frequency_b_mhz": 23000.0}
    twins = [replace(one, link=f"{one.link} again", frequency_mhz=18000.0, frequency_b_mhz=19000.0) for one in links]
    network = Network([*(replace(one, **tuned) for one in links), *twins], TERRAIN, NetworkOptions(), NO_FILES)
    items = [[0, 4, -400], [6, 2, -400]]
    sums = []
    monkeypatch.setattr(pairs, "Summation", lambda *given: sums.append(given) or Summation(*given))
    facts = pairs.terrain_facts(network, items, lambda: None)
    assert len(sums) == 1
    for (tx, rx, _), fact in zip(items, facts, strict=True):
        alone = hopscope.terrain_scatter(network.nodes[tx].station, network.nodes[rx].station, TERRAIN)
        assert fact["gas_db"][0] == pytest.approx(alone.gas_loss_db, abs=0.01)
    assert facts[0]["gas_db"][0] > 2 * facts[1]["gas_db"][0]


def test_batches_hold_every_pair_once_with_the_strongest_first_and_a_group_for_each_band():
    network = Network(network_on(TERRAIN, 30, 1), TERRAIN, NetworkOptions(), NO_FILES)
    ghz = network.tx_mhz // 1000
    items = [[a, b, -a] for a in range(60) for b in range(a + 1, 60) if abs(ghz[a] - ghz[b]) < 1]
    batches = terrain_batches(network, items)
    dealt = [item for batch, _ in batches for item in batch]
    assert dealt[:16] == items[:16]
    assert sorted(dealt) == sorted(items)
    assert len({group for _, group in batches}) > 4
    for batch, _ in batches:
        assert np.ptp([ghz[item[0]] for item in batch]) <= 1


def test_pairs_on_different_tiles_share_one_ground():
    heights = hills(1, 121)
    terrain = Terrain([raster_of(heights, 0, west, name=str(west)) for west in (0.0, 0.1, 0.2, 0.3)])
    ends = [aim(Station(lat=0.05, lon=lon, height_m=30, gain_dbi=0), terrain) for lon in (0.01, 0.02, 0.38, 0.39)]
    assert pair_ground(terrain, tuple(ends[:2]), OPTIONS)[0] is pair_ground(terrain, tuple(ends[2:]), OPTIONS)[0]


def test_a_very_large_ground_also_serves_its_parts(monkeypatch):
    monkeypatch.setattr(scene, "_VERY_LARGE", 1000)
    terrain, other = (terrain_of(hills(seed, 161), step=1 / 80) for seed in (1, 2))
    corner = Bounds(0.1, 0.1, 0.2, 0.2)
    whole, _ = scene.ground_around(terrain, corner, 300)
    assert scene.ground_around(terrain, corner, 5, or_more=True)[0] is whole
    assert scene.ground_around(terrain, corner, 5)[0].heights_m.shape == (41, 41)
    assert scene.ground_around(other, corner, 5, or_more=True)[0].heights_m.shape == (41, 41)
    assert scene.ground_around(other, corner, 300, or_more=True)[0].heights_m.shape == (161, 161)


@given(st.lists(st.sampled_from([None, 1, 2, 3])), st.randoms())
def test_a_dealer_gives_out_each_task_once_and_leaves_no_worker_idle(groups, random):
    dealer = Dealer(groups)
    assert sorted(dealer.next_for(random.choice("abc")) for _ in groups) == list(range(len(groups)))
    assert dealer.next_for("a") is None


def test_a_dealer_keeps_a_group_on_one_worker_until_another_has_nothing_else():
    dealer = Dealer(["x", "x", "y", None, "x", "x", "x"])
    assert [dealer.next_for(worker) for worker in "abbbabab"] == [0, 2, 3, 5, 1, 6, 4, None]
