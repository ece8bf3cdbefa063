import sys
import zipfile

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin

import hopscope
from hopscope.formats.rasters import geotiff
from hopscope.geo import crs
from support.made_terrain import hills, write_hgt
from support.shared_data import shared, shared_rows


def write_tiff(path, values, crs="EPSG:4326", transform=None, **options):
    transform = transform or from_origin(8, 52, 0.001, 0.002)
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **shape, **options) as file:
        file.write(values, 1)
    return path


def centres(shape):
    row, col = np.indices(shape)
    return 52 - (row + 0.5) * 0.002, 8 + (col + 0.5) * 0.001


def test_shared_land_cover_matches_gdal():
    rows = [row for row in shared_rows("inputs/dem/expected.csv") if "landcover" in row["file"]]
    legends = []
    for name in sorted({row["file"] for row in rows}):
        points = [row for row in rows if row["file"] == name]
        cover = hopscope.open_land_cover(shared("inputs/dem") / name)
        found = cover.classes(*(np.array([float(row[axis]) for row in points]) for axis in ("lat", "lon")))
        assert found.tolist() == [int(row["elevation"].replace("nodata", "0")) for row in points]
        assert "land-cover" in str(hopscope.open_terrain(shared("inputs/dem") / name).problems[0])
        legends.append(cover.legend)
    assert legends == ["corine", "worldcover", "nlcd"]


@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 32, "blockysize": 16}], ids=["strips", "tiles"])
@pytest.mark.parametrize("endianness", ["little", "big"])
@pytest.mark.parametrize("compress", ["none", "lzw", "deflate", "zstd", "packbits", "lzma"])
def test_encodings_written_by_gdal(tmp_path, compress, endianness, layout):
    predicted = compress in ("lzw", "deflate", "zstd")
    for dtype, predictor in [
        ("int16", 1),
        ("int16", 2),
        ("uint16", 2),
        ("int32", 2),
        ("float32", 2),
        ("float32", 3),
        ("float64", 3),
    ]:
        values = hills(3)[:70].astype(dtype)
        options = {"compress": compress, "endianness": endianness, **layout} | (
            {"predictor": predictor} if predicted else {}
        )
        path = write_tiff(tmp_path / "dem.tif", values, **options)
        with rasterio.open(path) as file:
            expected = file.read(1)
        found = hopscope.open_terrain(path).elevation_m(*centres(values.shape))
        # GDAL writes big-endian files with predictor 3 that it cannot read back, so its reading is the reference.
        sane = np.abs(expected) < 9000
        assert found[sane] == pytest.approx(expected[sane], abs=1e-5), (dtype, predictor)


@pytest.mark.parametrize("layout", [{"blockysize": 3}, {"tiled": True}])
def test_a_large_file_is_read_in_chunks(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(geotiff, "_WHOLE_PIXELS", 100)
    values = hills(4, 1300).astype("float32")
    terrain = hopscope.open_terrain(write_tiff(tmp_path / "dem.tif", values, compress="deflate", **layout))
    raster = terrain.rasters[0]
    assert raster.chunk_shape[0] < 1300
    assert np.array_equal(raster.read(raster.grid.window), values)
    assert terrain.elevation_m(*(axis[::7, ::7] for axis in centres(values.shape))) == pytest.approx(values[::7, ::7])


def test_scale_offset_and_feet(tmp_path):
    path = write_tiff(tmp_path / "dem.tif", np.full((4, 4), 1000, "int16"))
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets, file.units = [0.1], [5.0], ["ft"]
    assert hopscope.open_terrain(path).elevation_m(51.997, 8.002) == pytest.approx(105 * 0.3048)


def test_undeclared_nodata_and_sparse_tiles_are_not_sea_level(tmp_path):
    values = np.zeros((32, 32), "int16")
    values[:16], values[0, 0] = 300, -32768
    path = write_tiff(tmp_path / "dem.tif", values, tiled=True, blockxsize=16, blockysize=16, sparse_ok=True)
    found = hopscope.open_terrain(path).elevation_m(*centres(values.shape))
    assert np.array_equal(np.isnan(found), values != 300)


def test_without_pyproj_another_system_names_the_cause(tmp_path, monkeypatch):
    place = from_origin(4321000, 3210000, 100, 100)
    path = write_tiff(tmp_path / "laea.tif", np.full((4, 4), 70, "float32"), "EPSG:3035", place)
    assert hopscope.open_terrain(path).elevation_m(51.999, 10.002) == pytest.approx(70)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    crs._transformer.cache_clear()
    assert "EPSG:3035) needs pyproj" in str(hopscope.open_terrain(path).problems[0])


def test_bad_files_are_named_and_the_good_one_serves(tmp_path):
    good = write_hgt(tmp_path / "n52e008 (1).HGT", np.full((1201, 1201), 55))
    (tmp_path / "N52E009.hgt").write_bytes(good.read_bytes()[:1_000_000])
    (tmp_path / "tile.hgt").write_bytes(good.read_bytes())
    with zipfile.ZipFile(tmp_path / "N53E008.hgt.zip", "w") as archive:
        archive.write(good, "N53E008.hgt")
    (tmp_path / "N53E008.hgt.zip").write_bytes((tmp_path / "N53E008.hgt.zip").read_bytes()[:5000])
    cut = write_tiff(tmp_path / "cut.tif", hills(1).astype("float32"))
    cut.write_bytes(cut.read_bytes()[:9000])
    (tmp_path / "page.tif").write_text("<html>Please log in</html>")

    terrain = hopscope.open_terrain([tmp_path, tmp_path / "absent.hgt"])
    causes = {problem.file: problem.message for problem in terrain.problems}
    expected = {
        "N52E009.hgt": "truncated",
        "N53E008.hgt.zip": "truncated",
        "cut.tif": "truncated",
        "tile.hgt": "name",
        "page.tif": "not what its name says",
        "absent.hgt": "No such file",
    }
    assert causes.keys() == expected.keys()
    assert all(cause in causes[name] for name, cause in expected.items())
    assert terrain.elevation_m(52.5, 8.5) == 55


@pytest.fixture(scope="module")
def small_tiff(tmp_path_factory):
    return write_tiff(tmp_path_factory.mktemp("fuzz") / "dem.tif", hills(1, 20).astype("int16"), compress="lzw")


@given(changes=st.lists(st.tuples(st.integers(4, 700), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_tiff_gives_values_or_our_own_error(small_tiff, changes):
    data = bytearray(small_tiff.read_bytes())
    for place, value in changes:
        data[place] = value
    (damaged := small_tiff.with_name("damaged.tif")).write_bytes(data)
    terrain = hopscope.open_terrain(damaged)
    assert bool(terrain.rasters) != bool(terrain.problems)
    try:
        assert not np.any(np.abs(terrain.elevation_m(*centres((20, 20)))) > 11000)
    except hopscope.InputError as error:
        assert "damaged.tif" in str(error)  # noqa: PT017
