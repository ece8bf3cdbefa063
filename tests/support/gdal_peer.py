"""Comparing our visibility with gdal_viewshed's, for the tests and the benchmarks."""

import subprocess

import numpy as np
import tifffile

import hopscope
from hopscope.project.site import Site
from hopscope.studies.sight.mast_map import mast_map
from hopscope.terrain.ground import assemble_ground
from hopscope.terrain.visibility import viewshed


def in_metres(tile, lat, lon, folder):
    """gdal_viewshed takes its grid to be in metres, so the tile's own samples are labelled that way.

    Returns our ground, and GDAL's command short of the antenna height and the file names.
    """
    terrain = hopscope.open_terrain(tile)
    grid = terrain.rasters[0].grid
    ground = assemble_ground(terrain, grid, grid.window)
    row, col = (round(float(index)) for index in grid.index(np.array(lat), np.array(lon)))
    row_m, col_m = grid.part(grid.window._replace(top=row, bottom=row + 1)).spacing_m
    tags = [
        (33550, "d", 3, (col_m, row_m, 0)),
        (33922, "d", 6, (0, 0, 0, -(col + 0.5) * col_m, (row + 0.5) * row_m, 0)),
    ]
    tags.append((34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32631)))
    tifffile.imwrite(folder / "in.tif", ground.heights_m, extratags=tags)
    # Its curvature coefficient is 1/K, on the ellipsoid's semi-major axis.
    command = ["gdal_viewshed", "-q", "-ox", "0", "-oy", "0", "-cc", str(0.75 * 6378137 / 6371000)]
    return ground, (row, col), command


def run_gdal(command, height_m, folder):
    subprocess.run([*command, "-oz", str(height_m), folder / "in.tif", folder / "out.tif"], check=True)


def viewshed_agreement(tile, lat, lon, height_m, folder):
    ground, place, command = in_metres(tile, lat, lon, folder)
    run_gdal(command, height_m, folder)
    theirs = tifffile.imread(folder / "out.tif") > 0
    position = map(float, ground.grid.position(*map(float, place)))
    view = viewshed(ground, *position, float(ground.heights_m[place]) + height_m, 6371000 * 4 / 3)
    clearance_m = view.clearance_m.at(*np.indices(ground.heights_m.shape))
    ours = clearance_m > 0
    return {
        "same_pct": 100 * np.mean(ours == theirs),
        "ours_visible_pct": 100 * ours.mean(),
        "gdal_visible_pct": 100 * theirs.mean(),
        "same_where_clear_cut_pct": 100 * np.mean((ours == theirs)[np.abs(clearance_m) > 3]),
    }


def mast_map_agreement(tile, lat, lon, height_m, radius_km, folder, mast_m=10.0):
    """Compare the places that a mast of `mast_m` sees from, by a mast's map with no Fresnel zone and by GDAL."""
    ground, place, command = in_metres(tile, lat, lon, folder)
    run_gdal([*command, "-tz", str(mast_m), "-md", str(1000 * radius_km)], height_m, folder)
    with tifffile.TiffFile(folder / "out.tif") as file:
        seen = file.asarray() > 0
        col_m, row_m, _ = file.pages.first.tags.valueof(33550)
        west_m, north_m = file.pages.first.tags.valueof(33922)[3:5]
    top, left = round(place[0] + 0.5 - north_m / row_m), round(place[1] + 0.5 + west_m / col_m)
    theirs = np.zeros(ground.heights_m.shape, bool)
    theirs[top : top + seen.shape[0], left : left + seen.shape[1]] = seen

    site = Site("Mast", *map(float, ground.grid.position(*map(float, place))), height_m)
    layer = mast_map(site, hopscope.open_terrain(tile), radius_km=0.98 * radius_km, clearance_target_f1=0).layer()
    known = ~np.isnan(layer.values)
    row, col = (np.rint(index[known]).astype(int) for index in ground.grid.index(*layer.positions()))
    ours, theirs = layer.values[known] <= mast_m, theirs[row, col]
    return {
        "same_pct": 100 * np.mean(ours == theirs),
        "ours_visible_pct": 100 * ours.mean(),
        "gdal_visible_pct": 100 * theirs.mean(),
        "same_where_clear_cut_pct": 100 * np.mean((ours == theirs)[np.abs(layer.values[known] - mast_m) > 5]),
    }
