import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import hopscope
from hopscope.geo.text import tile_name
from hopscope.terrain.ground import assemble_ground, study_window
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import path_profile
from support.made_terrain import hills, raster_of, terrain_of, write_hgt
from support.shared_data import shared

STEP = 1 / 1200


@given(st.floats(0, 80), st.floats(0, 80))
def test_elevations_are_bilinear(row, col):
    heights = hills(1)
    expected = RegularGridInterpolator([np.arange(81)] * 2, heights)((row, col))
    assert terrain_of(heights).elevation_m((80 - row) * STEP, col * STEP) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (53, 9), (-29, -71), (-17, 180)])
def test_hgt_tiles_join_in_every_hemisphere(tmp_path, lat, lon):
    row, col = np.mgrid[1200:-1:-1, 0:1201]
    for south in (-1, 0):
        for west in (-1, 0):
            heights = row + 1200 * south + 2 * (col + 1200 * west) + 3700
            write_hgt(tmp_path / f"{tile_name(lat + south, lon + west)}.hgt", heights)
    terrain = hopscope.open_terrain(tmp_path)
    north, east = np.random.default_rng(0).uniform(-3, 3, (2, 500))
    found = terrain.elevation_m(lat + north * STEP, (lon + east * STEP + 180) % 360 - 180)
    assert found == pytest.approx(north + 2 * east + 3700, abs=1e-5)

    lattice = terrain.rasters[0].grid
    ground = assemble_ground(terrain, lattice, study_window(terrain, lattice, terrain.bounds))
    row, col = np.mgrid[1200:-1201:-1, -1200:1201]
    assert np.array_equal(ground.heights_m, row + 2 * col + 3700)


def test_tiles_that_share_no_samples_join_too():
    heights = hills(2, 80)
    quarters = [
        raster_of(
            heights[40 - 40 * i : 80 - 40 * i, 40 * j : 40 * j + 40], 40 * i * STEP, 40 * j * STEP, name=f"{i}{j}"
        )
        for i in (0, 1)
        for j in (0, 1)
    ]
    lat, lon = np.random.default_rng(0).uniform(38, 41, (2, 500)) * STEP
    assert Terrain(quarters).elevation_m(lat, lon) == pytest.approx(terrain_of(heights).elevation_m(lat, lon))


def test_the_finest_raster_with_data_wins_whatever_the_order():
    fine = np.full((31, 31), 20.0)
    fine[10:20, 10:20] = np.nan
    rasters = [raster_of(np.full((41, 41), 10.0)), raster_of(fine, step=STEP / 3)]
    for order in (rasters, rasters[::-1]):
        places = np.array([1, 5, 30]) * STEP
        assert Terrain(order).elevation_m(places, places) == pytest.approx([20, 10, 10])


def test_a_small_void_is_filled_and_flagged_on_a_profile_but_null_as_an_elevation():
    heights = 100.0 + np.add.outer(np.arange(41), 2 * np.arange(41))
    whole = path_profile(terrain_of(heights.copy()), 20 * STEP, STEP, 20 * STEP, 39 * STEP)
    heights[18:23, 15:21] = np.nan
    terrain = terrain_of(heights)
    profile = path_profile(terrain, 20 * STEP, STEP, 20 * STEP, 39 * STEP)
    assert profile.ground_m == pytest.approx(whole.ground_m, abs=1e-3)
    assert profile.filled.any()
    assert "voids" in profile.warnings[0]
    assert not whole.warnings
    assert np.isnan(terrain.elevation_m(20 * STEP, 17 * STEP))


def test_a_large_void_is_an_error():
    heights = np.full((61, 61), 100.0)
    heights[15:45, 15:45] = np.nan
    with pytest.raises(hopscope.MissingTerrainError, match="void wider than 1000 m in made-up"):
        path_profile(terrain_of(heights), 30 * STEP, STEP, 30 * STEP, 59 * STEP)


def test_missing_terrain_names_every_tile_on_the_path():
    with pytest.raises(hopscope.MissingTerrainError) as caught:
        path_profile(terrain_of(hills(1), 52.5, 8.93), 52.52, 8.95, 52.6, 10.2)
    assert caught.value.tiles == ("N52E008", "N52E009", "N52E010")
    assert "N52E009, N52E010" in str(caught.value)


def test_swapped_coordinates_are_suspected():
    with pytest.raises(hopscope.MissingTerrainError, match="swapped"):
        path_profile(terrain_of(hills(1), 52.5, 8.5), 8.51, 52.51, 8.52, 52.52)


def test_a_path_round_half_the_world_asks_for_its_coordinates_and_not_for_tiles():
    with pytest.raises(hopscope.MissingTerrainError, match=r"km long\. Check the coordinates of its ends$"):
        path_profile(terrain_of(hills(1), 52.5, 8.5), 52.51, 8.51, -52.52, 8.52)


def test_real_tiles_meet_at_their_seams():
    terrain = hopscope.open_terrain(sorted(shared("inputs/dem").glob("glo30_los_angeles_tile_*.tif")))
    profile = path_profile(terrain, 33.98, -118.02, 34.02, -117.98)
    assert len(terrain.rasters) == 4
    assert not profile.filled.any()
    assert np.abs(np.diff(profile.ground_m)).max() < 15
