import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hopscope import ScatterOptions, Station
from hopscope.models.f1096.bounds import quadrilateral_sr
from hopscope.models.f1096.facets import facing_moment_m3
from hopscope.studies.common.aim import aim
from hopscope.studies.terrain_scatter.cells import sum_blocks
from hopscope.studies.terrain_scatter.scene import build_scene
from hopscope.studies.terrain_scatter.summation import Summation
from support.gdal_peer import viewshed_agreement
from support.made_terrain import hills, terrain_of
from support.shared_data import require, shared


def rectangle(half_width, low, high):
    return [np.array([1.0, side * half_width, up]) for side, up in ((-1, low), (1, low), (1, high), (-1, high))]


def test_the_solid_angle_of_known_patches():
    assert quadrilateral_sr(*rectangle(1, -1, 1)) == pytest.approx(4 * np.pi / 6)  # a cube's face
    assert quadrilateral_sr(*rectangle(1e-4, 0, 1e-6)) == pytest.approx(2e-10, rel=1e-6)


@given(st.floats(0.05, 2), st.floats(-2, 2), st.floats(0.05, 2))
def test_the_solid_angle_equals_annex_2_as_written(half_width, low, height):
    r = rectangle(half_width, low, low + height)
    normals = [np.cross(r[i], r[i - 1]) / np.linalg.norm(np.cross(r[i], r[i - 1])) for i in range(4)]
    angles = [np.pi - np.arccos(normals[i] @ normals[i - 1]) for i in range(4)]  # eq 30 gives the supplement
    assert quadrilateral_sr(*r) == pytest.approx(sum(angles) - 2 * np.pi, abs=1e-10)


@given(st.floats(-3e4, 3e4), st.floats(3e3, 3e4), st.floats(-300, 300), st.floats(-9, 9), st.floats(-9, 9))
def test_the_effective_area_equals_equation_11(x, y, z, rise_east, rise_north):
    dx, dy, radius_m = 60, 90, 8.5e6
    east, north = x + np.array([-1, 2, -1]) * dx / 3, y + np.array([-1, -1, 2]) * dy / 3
    up = z + np.array([0, rise_east, rise_north]) - (rise_east + rise_north) / 3
    corners = np.array([east, north, up - (east**2 + north**2) / (2 * radius_m)]).T
    rho, d = np.sqrt(x * x + y * y + z * z), np.hypot(x, y)
    expected = 0.5 / rho * (x * dy * rise_east + y * dx * rise_north - dx * dy * z) - dx * dy * d / (4 * radius_m)
    assert facing_moment_m3(corners) / rho == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_holds_block_by_block(seed):
    terrain, options = terrain_of(hills(seed, 121, 12, 2), 60), ScatterOptions()
    ends = [
        aim(Station(lat=60 + north, lon=east, height_m=60, gain_dbi=38, azimuth_deg=azimuth, elevation_deg=-1), terrain)
        for north, east, azimuth in ((0.01, 0.01, 30), (0.02, 0.09, 330))
    ]
    scene = build_scene(terrain, *ends, options, lambda *_: None)
    summation = Summation(scene, options)
    cells = sum_blocks(scene, summation.gamma, summation._row, summation._col, 0.0, annex3=False)
    sums = np.zeros((15, 15))
    np.add.at(sums, (cells.row // 8, cells.col // 8), cells.term)
    assert summation.blocks > 100
    assert np.all(sums[summation._row, summation._col] <= -np.diff(summation._rest))


@pytest.mark.parametrize(
    ("tile", "lat", "lon"), [("N52E008.hgt", 52.7325, 8.435833), ("N41E001.hgt", 41.544167, 1.706667)]
)
def test_visibility_agrees_with_gdal(tmp_path, tile, lat, lon):
    require(shutil.which("gdal_viewshed"), "gdal_viewshed (Debian's gdal-bin)")
    agreement = viewshed_agreement(shared("inputs/dem") / tile, lat, lon, 50, tmp_path)
    assert agreement["same_pct"] > 98
    # GDAL carries the horizon on the grid, which blurs it, so the two may differ near a shadow's edge.
    assert agreement["same_where_clear_cut_pct"] > 99
    assert agreement["ours_visible_pct"] == pytest.approx(agreement["gdal_visible_pct"], rel=0.2)
