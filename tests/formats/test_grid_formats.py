"""Each grid format, against GDAL's reading of the same file."""

import gzip
import shutil
import sys

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.transform import from_origin

import hopscope
from hopscope.formats.rasters.geotiff_writer import geotiff_bytes
from hopscope.geo import crs
from hopscope.terrain.grid import Grid
from support.grids import as_gdal_reads, heights, usgs_dem, write
from support.made_terrain import write_hgt
from support.shared_data import shared, shared_rows

UTM = {"crs": "EPSG:32632", "transform": from_origin(500000, 5000000, 30, 20)}
SMALL = "ncols 3\nnrows 2\nxllcorner 8\nyllcorner 52\ncellsize 0.01\nNODATA_value -1\n1.5 2 -3\n4 -1 6\n"
SMALL_AT = ([52.015] * 3 + [52.005] * 3, [8.005, 8.015, 8.025] * 2)


def assert_as_gdal(path, ours=None, factor=1.0, every=1, abs_m=0.002, **options):
    lat, lon, expected = as_gdal_reads(path, every)
    terrain = hopscope.open_terrain(ours or path, **options)
    assert terrain.problems == []
    np.testing.assert_allclose(terrain.elevation_m(lat, lon), expected * factor, atol=abs_m)
    return terrain


def refusal(path, **options):
    terrain = hopscope.open_terrain(path, **options)
    assert not terrain.rasters
    return terrain.problems[0].message


def test_every_shared_grid_matches_gdal_through_the_command(run, tmp_path):
    rows = shared_rows("inputs/dem/expected.csv")
    names = sorted({row["file"] for row in rows})
    assert len(names) == 32
    for name in names:
        points, flags = [row for row in rows if row["file"] == name], []
        places = [(row["lat"], row["lon"]) for row in points]
        if not places[0][0]:  # it has no CRS, so any will do
            flags, to_degrees = ["--answer", "crs=EPSG:3005"], pyproj.Transformer.from_crs(3005, 4326)
            places = [to_degrees.transform(float(row["x_native"]), float(row["y_native"])) for row in points]
        (tmp_path / "points.csv").write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in places))
        ran = run("elevation", tmp_path / "points.csv", "--dem", shared("inputs/dem") / name, "--json", *flags)
        expected = [None if row["elevation"] == "nodata" else float(row["elevation"]) for row in points]
        assert (ran.status, "class codes" in ran.err) == (0, "landcover" in name), name
        assert [point["elevation_m"] for point in ran.json] == pytest.approx(expected, abs=0.002), name


@pytest.mark.parametrize("name", ["SainteHelens.dem", "n43.dt0", "n00_e006_3arc_v2.dt1", "elggll.bil"])
def test_real_files_match_gdal_throughout(name):
    assert_as_gdal(shared("inputs/dem") / name, every=3, abs_m=0.01)


@pytest.mark.parametrize("place", [{}, UTM, {**UTM, "crs": "EPSG:32733"}], ids=["degrees", "north", "south"])
@pytest.mark.parametrize(("driver", "name"), [("AAIGrid", "a.asc"), ("EHdr", "a.bil"), ("ENVI", "a.dat")])
@pytest.mark.parametrize(("dtype", "nodata"), [("int16", -500), ("int32", 0), ("float32", -3.4e38), ("uint16", 65535)])
def test_grids_written_by_gdal_need_no_pyproj(tmp_path, monkeypatch, driver, name, place, dtype, nodata):
    values = np.abs(heights()).astype(dtype) if dtype == "uint16" else heights(dtype)
    values[3, 4:9] = nodata
    path = write(tmp_path / name, values, driver, nodata=nodata, **place)
    monkeypatch.setattr(crs, "_pyproj", None)
    assert not assert_as_gdal(path).rasters[0].notes


@pytest.mark.parametrize(
    "system",
    [
        "EPSG:27700",
        "EPSG:26932",
        "EPSG:7855",
        "EPSG:31983",
        "EPSG:6339",
        "EPSG:4267",
        "EPSG:3857",
        "+proj=merc +lat_ts=30 +lon_0=5 +datum=WGS84",
        "+proj=lcc +lat_1=46 +lat_0=46 +lon_0=3 +k_0=0.9998 +x_0=600000 +y_0=200000 +ellps=GRS80",
        "+proj=aea +lat_1=29.5 +lat_2=45.5 +lat_0=23 +lon_0=-96 +datum=NAD27",
        "+proj=stere +lat_0=-90 +lat_ts=-71 +lon_0=30 +datum=WGS84",
        "+proj=sterea +lat_0=52.1 +lon_0=5.4 +k=0.9999 +x_0=155000 +ellps=bessel +towgs84=565,50,465,-0.4,0.3,-1.9,4",
        "+proj=omerc +lat_0=47 +lonc=7 +alpha=40 +gamma=35 +k=0.999 +x_0=2000 +y_0=1000 +datum=WGS84",
        "+proj=somerc +lat_0=46.95 +lon_0=7.44 +x_0=600000 +y_0=200000 +ellps=bessel +towgs84=674.4,15.1,405.3",
        "+proj=sinu +R=6371007.181",
        "+proj=cass +lat_0=10 +lon_0=-61 +x_0=86501 +datum=WGS84 +units=km",
        "+proj=eqc +lat_ts=40 +datum=WGS84",
        "+proj=moll +datum=WGS84",
        "+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121",
    ],
)
def test_a_geotiff_in_any_system_lies_where_gdal_puts_it(tmp_path, system):
    step = 0.03 if "km" in system else 30
    place = (
        from_origin(-100, 40, 0.001, 0.001) if "4267" in system else from_origin(15000 * step, 9000 * step, step, step)
    )
    assert_as_gdal(write(tmp_path / "dem.tif", heights(), crs=system, transform=place), abs_m=0.01)


def test_a_grid_in_feet_asks_for_its_height_unit(run, tmp_path):
    place = from_origin(1000000, 200000, 100, 100)
    path = write(tmp_path / "dem.tif", heights(), crs="EPSG:2263", transform=place, geotiff_version="1.1")
    assert "feet or metres? [--answer height_unit=ft|m]" in refusal(path)
    assert_as_gdal(path, factor=0.3048, height_unit="ft")
    assert_as_gdal(path, answers={"dem.tif:height_unit": "m", "height_unit": "ft"})
    lat, lon, stored = (values[4, 5] for values in as_gdal_reads(path))
    (points := tmp_path / "points.csv").write_text(f"lat,lon\n{lat},{lon}")
    ran = run("elevation", points, "--dem", path, "--json")
    assert (ran.json[0]["elevation_m"], "--answer height_unit" in ran.err) == (pytest.approx(stored, abs=1e-3), True)
    for system, factor in (("EPSG:2263+6360", 1200 / 3937), ("EPSG:2263+5703", 1), ("EPSG:26918+8228", 0.3048)):
        assert_as_gdal(write(path, heights(), crs=system, transform=place), factor=factor, height_unit="cm")


def test_a_grid_with_no_system_asks_unless_it_is_plainly_in_degrees(tmp_path):
    path = write(tmp_path / "dem.asc", heights(), "AAIGrid", **UTM)
    shutil.copy(path, bare := tmp_path / "bare.asc")
    assert "names no coordinate system" in refusal(bare)
    assert "not a coordinate system" in refusal(bare, crs="the usual")
    assert "latitudes pass 90" in refusal(bare, crs="WGS84")
    for answer in ("UTM 32N", "32632", "+proj=utm +zone=32 +datum=WGS84"):
        assert_as_gdal(path, bare, crs=answer)
    assert_as_gdal(path, crs="UTM 1S")  # what a file states is kept
    bare.write_text(SMALL.replace("0.01", "1"))
    assert "names no coordinate system" in refusal(bare)
    bare.write_text(SMALL)
    assert "WGS84 is assumed" in hopscope.open_terrain(bare).rasters[0].warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        SMALL.upper().replace("\n", "\r\n").encode("utf-8-sig"),
        SMALL.replace("\n", "\r").replace(" ", "\t").encode(),
        SMALL.replace(".", ",").encode("utf-16"),
        SMALL.replace("llcorner 8", "llcenter 8.005").replace("llcorner 52", "llcenter 52.005").encode(),
        SMALL.replace("cellsize 0.01", "dx 0.01\ndy 0.01").replace("-3\n4", "\n\n-3 4").rstrip().encode(),
        SMALL.replace("NODATA_value -1\n", "").replace("-1", "-9999").encode(),
        SMALL.replace("-1", "nan").encode(),
        gzip.compress(SMALL.encode()),
    ],
)
def test_an_ascii_grid_as_people_save_it(tmp_path, data):
    (path := tmp_path / "dem.txt").write_bytes(data)
    np.testing.assert_allclose(hopscope.open_terrain(path).elevation_m(*SMALL_AT), [1.5, 2, -3, 4, np.nan, 6], 1e-6)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 6\n", "", "truncated"),
        (" 6\n", " 6 7", "does not fit"),
        (" 6\n", " six", "row 2, column 3"),
        ("nrows 2", "nrows 2.5", "whole number"),
        ("nrows 2", "nrows 2000000000", "past the limit"),
        ("nrows 2", "nrows 1000000", "truncated"),
        ("cellsize 0.01", "cellsize 0", "cell size"),
    ],
)
def test_a_faulty_ascii_grid_names_its_fault(tmp_path, old, new, cause):
    (path := tmp_path / "dem.asc").write_text(SMALL.replace(old, new))
    assert cause in refusal(path)


@pytest.mark.parametrize(("driver", "name"), [("AAIGrid", "a.asc"), ("EHdr", "a.bil")])
def test_large_text_and_raw_grids_are_read_by_window(tmp_path, driver, name):
    values = np.random.default_rng(1).integers(-400, 4000, (1100, 1000), dtype="int16")
    raster = hopscope.open_terrain(write(tmp_path / name, values, driver)).rasters[0]
    assert raster.chunk_shape[0] < 1100
    assert np.array_equal(raster.read(raster.grid.window), values)


def test_raw_grids_with_other_headers(tmp_path):
    values, place = np.array([[1, 2, -3], [4, -9999, 6]]), "ULXMAP 8.005\nULYMAP 52.015\nXDIM 0.01\nYDIM 0.01\n"
    padded = b"abcd" + np.pad(values, ((0, 0), (0, 1))).astype(">i2").tobytes()
    cases = [
        ("a.flt", values.astype("<f4").tobytes(), "xllcorner 8\nyllcorner 52\ncellsize 0.01\nbyteorder LSBFIRST", 1),
        ("B.DEM", padded, place + "BYTEORDER M\nNBITS 16\nSKIPBYTES 4\nTOTALROWBYTES 8\nNODATA 55537", 1),
        ("c.bil", values.astype("<f4").tobytes(), place + "BYTEORDER I\nNBITS 32", 1),
        ("d.bil", values.astype("<i4").tobytes(), "BYTEORDER I\nNBITS 32", 0.3048),
    ]
    (tmp_path / "d.blw").write_text("0.01\n0\n0\n-0.01\n8.005\n52.015\n")
    (tmp_path / "d.prj").write_text("Projection GEOGRAPHIC\nDatum WGS84\nZunits FEET\nUnits DD\nXshift 0.0000\n")
    for name, data, header, unit_m in cases:
        (path := tmp_path / name).write_bytes(data)
        path.with_suffix(".HDR" if name.isupper() else ".hdr").write_text(f"NROWS 2\nNCOLS 3\n{header}")
        expected = np.array([1, 2, -3, 4, np.nan, 6]) * unit_m
        np.testing.assert_allclose(hopscope.open_terrain(path).elevation_m(*SMALL_AT), expected, 1e-6, err_msg=name)
    (tmp_path / "d.hdr").write_text("NROWS 2\nNCOLS 3\nNBITS 32")
    assert "byte_order=little-endian|big-endian" in refusal(path)
    assert hopscope.open_terrain(path, answers={"byte_order": "little-endian"}).rasters
    (tmp_path / "d.hdr").write_text("NROWS 2\nNCOLS 3\nNBITS 16\nBYTEORDER I")
    assert "does not fit" in refusal(path)
    (tmp_path / "d.hdr").unlink()
    assert "add d.hdr" in refusal(path)


def test_dted_in_the_far_south_west_with_negative_heights_and_voids(tmp_path):
    values = np.resize(heights(), (121, 61))
    values[5, 5] = -32767
    place = from_origin(-72 - 1 / 120, -54 + 1 / 240, 1 / 60, 1 / 120)
    path = write(tmp_path / "tile", values, "DTED", transform=place, nodata=-32767)
    assert assert_as_gdal(path).rasters[0].grid.cols == 61
    data = bytearray(path.read_bytes())
    (labelled := tmp_path / "labelled").write_bytes(b"VOL1".ljust(80) + b"HDR1".ljust(80) + data)
    assert_as_gdal(path, labelled)
    labelled.write_bytes(data[:-100])
    assert "truncated" in refusal(labelled)
    data[5000] ^= 1
    path.write_bytes(data)
    with pytest.raises(hopscope.InputError, match=r"tile: .* checksum"):
        hopscope.open_terrain(path).elevation_m(-54.5, -71.5)


@pytest.mark.parametrize(
    ("options", "factor"),
    [
        ({}, 1),
        ({"units": (2, 1), "datum": " 1", "zone": 12}, 0.3048),
        ({"steps": (10, 10, 0.1), "datum": " 4", "zone": 12}, 1),
        ({"system": 0, "units": (3, 2), "steps": (6, 3, 1), "origin": (-540000, 223200)}, 1),
    ],
)
def test_usgs_dems(tmp_path, options, factor):
    columns = [(col % 3, np.resize(heights()[:, col], 400 - col)) for col in range(6)]
    columns[2][1][7:9] = -32767
    blocks = usgs_dem(columns, **options)
    (path := tmp_path / "a.dem").write_bytes(b"".join(blocks))
    assert_as_gdal(path, factor=factor)
    (other := tmp_path / "lines").write_bytes(b"\r\n".join(block.rstrip() for block in blocks))
    assert_as_gdal(path, other, factor)
    other.write_bytes(b"".join(blocks[:-1]))
    assert "truncated" in refusal(other)


def test_usgs_values_that_fill_their_fields(tmp_path):
    columns = [(0, [99999, 100000, 123456, -32767])] * 2
    (path := tmp_path / "a.dem").write_bytes(b"".join(usgs_dem(columns, steps=(30, 30, 0.01))))
    raster = hopscope.open_terrain(path).rasters[0]
    np.testing.assert_allclose(raster.read(raster.grid.window)[:, 1], [np.nan, 1234.56, 1000, 999.99], 1e-6)


def test_a_mask_a_world_file_and_an_aux_file_are_heeded(tmp_path):
    path = write(tmp_path / "masked.tif", heights())
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(path, "r+") as file:
        file.write_mask(heights() > 0)
    assert np.isnan(as_gdal_reads(path)[2]).any()
    assert_as_gdal(path)
    plain = write(tmp_path / "plain.tif", heights(), profile="BASELINE", tfw="YES", **UTM)
    (tmp_path / "plain.tif.aux.xml").write_text(
        '<PAMDataset><SRS>EPSG:32632</SRS><PAMRasterBand band="1"><NoDataValue>5</NoDataValue>'
        "<UnitType>ft</UnitType></PAMRasterBand></PAMDataset>"
    )
    assert_as_gdal(plain, factor=0.3048)


@pytest.mark.parametrize("marker", [-9999, -32767, -32768, 32767])
def test_usual_markers_are_void_though_undeclared_and_in_feet(tmp_path, marker):
    path = write(tmp_path / "dem.tif", np.full((4, 4), marker, "int16"))
    assert np.isnan(hopscope.open_terrain(path, height_unit="ft").elevation_m(51.998, 8.002))


def test_the_antimeridian_the_whole_world_and_a_pole(tmp_path):
    for west in (179.98, -180.02):
        assert_as_gdal(write(tmp_path / "a.tif", heights(), transform=from_origin(west, -17, 0.001, 0.001)))
    assert_as_gdal(write(tmp_path / "a.tif", heights(), crs="EPSG:32760", transform=from_origin(815000, 8e6, 300, 300)))
    east, west = (write_hgt(tmp_path / name, np.full((1201, 1201), 7)) for name in ("S17E179.hgt", "S17W180.hgt"))
    assert hopscope.open_terrain([east, west]).elevation_m(-16.5, [179.9, 180, -180, -179.9]).tolist() == [7] * 4
    for start in (-180, 0):
        world = hopscope.open_terrain(write(tmp_path / "w.tif", heights(), transform=from_origin(start, 90, 9, 6)))
        for lon, col in ((175.5, 39), (-175.5, 0)):
            assert world.elevation_m(87, lon) == pytest.approx(heights()[0, (col + 20 * (start == 0)) % 40])
    polar = write(tmp_path / "p.tif", heights(), crs="EPSG:3031", transform=from_origin(-20500, 15500, 1000, 1000))
    assert hopscope.open_terrain(polar).elevation_m(-90, 77) == pytest.approx(heights()[15, 20])


def test_the_finer_of_two_formats_serves_and_the_coarser_fills_its_voids(tmp_path):
    write_hgt(tmp_path / "N51E008 (1).hgt", np.full((1201, 1201), 50))
    fine = np.array([[70] * 4, [70] * 4, [-1] * 4, [-1] * 4], "int16")
    write(tmp_path / "z.asc", fine, "AAIGrid", transform=from_origin(8.5, 51.5, 1e-4, 1e-4), nodata=-1)
    assert hopscope.open_terrain(tmp_path).elevation_m([51.49995, 51.49965, 51.2], 8.5002) == pytest.approx(
        [70, 50, 50]
    )
    reversed_order = hopscope.open_terrain(tmp_path / "N51E008 (1).hgt", fallback=tmp_path / "z.asc")
    assert reversed_order.elevation_m(51.49995, 8.5002) == pytest.approx(50)


def test_land_cover_in_another_format_is_not_taken_for_terrain(tmp_path):
    path = write(tmp_path / "cover.asc", np.resize(np.array([11, 41, 82], "int16"), (100, 100)), "AAIGrid")
    assert "land-cover classes (nlcd)" in refusal(path)
    assert hopscope.open_land_cover(path).classes(np.array([51.9995]), np.array([8.0015])).tolist() == [41]


def test_a_prj_that_needs_pyproj_says_so(tmp_path, monkeypatch):
    path = write(tmp_path / "a.asc", heights(), "AAIGrid", "EPSG:27700", from_origin(4e5, 3e5, 50, 50))
    assert_as_gdal(path)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    crs._transformer.cache_clear()
    assert "(British_National_Grid) needs pyproj" in refusal(path)


@pytest.mark.parametrize(
    ("grid", "epsg"),
    [
        (Grid(crs.Geographic(), 179.99, -17, 0.001, -0.002, 30, 40), 4326),
        (Grid(crs.Utm(33, True), 4e5, 8e6, 30, -20, 30, 40), 32733),
        (Grid(crs.Geographic(), 8, 52, 0.001, 0.002, 30, 40), 4326),
    ],
)
def test_gdal_opens_our_rasters_in_the_right_place(tmp_path, grid, epsg):
    values = np.where(heights() == 3, np.nan, heights("float32"))
    (path := tmp_path / "ours.tif").write_bytes(geotiff_bytes(grid, values, "Test", "dBm"))
    lat, lon, read = as_gdal_reads(path)
    found = grid.index(lat, lon)
    np.testing.assert_allclose(read, values[np.rint(found[0]).astype(int), np.rint(found[1]).astype(int)])
    np.testing.assert_allclose(found, np.rint(found), atol=1e-4)
    with rasterio.open(path) as file:
        assert (file.crs.to_epsg(), file.units) == (epsg, ("dBm",))
    assert "map of results" in refusal(path)
