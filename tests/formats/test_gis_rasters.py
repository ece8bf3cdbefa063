"""Terrain with what a GIS adds to it. GDAL writes each file."""

import numpy as np
import pytest
import rasterio

import hopscope

STORED = np.arange(100, 700).reshape(20, 30)
LAT, LON = 37.5 - (np.arange(20)[:, None] + 0.5) / 1000, -122 + (np.arange(30) + 0.5) / 1000


def created(path, system="EPSG:4326", values=STORED, dtype="int16", driver="GTiff", skew=0.0, scaling=None):
    transform = rasterio.Affine(0.001, skew, -122, -skew, -0.001, 37.5)
    file = rasterio.open(path, "w", driver, 30, 20, 1, system, transform, dtype)
    if scaling:
        file.scales, file.offsets = scaling
    file.write(values.astype(dtype), 1)
    return file


def heights_m(path):
    terrain = hopscope.open_terrain(path)
    assert not terrain.problems
    return terrain.elevation_m(LAT, LON)


def test_scale_and_offset_beside_a_vertical_system(tmp_path):
    created(tmp_path / "a.tif", "EPSG:4326+5773", scaling=([0.1], [20])).close()
    assert b"OFFSET" not in (tmp_path / "a.tif").read_bytes()  # so they are in the third axis
    assert heights_m(tmp_path) == pytest.approx(STORED / 10 + 20)


def test_a_mask_in_its_own_file(tmp_path):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), created(tmp_path / "a.tif") as file:
        file.write_mask(STORED < 400)
    expected = pytest.approx(np.where(STORED < 400, STORED, np.nan), nan_ok=True)
    assert heights_m(tmp_path) == expected
    assert heights_m([tmp_path / "a.tif", tmp_path / "a.tif.msk"]) == expected


def test_an_envi_header_gives_heights_in_feet(tmp_path):
    created(tmp_path / "a.dat", "EPSG:4269+6360", driver="ENVI").close()
    assert heights_m(tmp_path / "a.dat") == pytest.approx(STORED * 1200 / 3937)


def test_a_rounding_error_is_no_rotation(tmp_path):
    created(tmp_path / "a.tif", skew=1e-17).close()
    assert heights_m(tmp_path) == pytest.approx(STORED)
    created(tmp_path / "a.tif", skew=1e-7).close()
    assert "rotated" in str(hopscope.open_terrain(tmp_path).problems[0])


def test_layers_made_from_the_heights_do_not_stand_in_for_them(tmp_path):
    created(tmp_path / "north_slope.tif").close()
    for name in ("aspect.tif", "dem_slope.tif", "hillshade.tif"):
        created(tmp_path / name, values=STORED % 250, dtype="uint8").close()
    assert heights_m(tmp_path) == pytest.approx(STORED)
    assert "hillshade's" in hopscope.open_terrain(tmp_path / "hillshade.tif").rasters[0].warnings[0]
