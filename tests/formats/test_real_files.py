"""Files as other programs save them, and as people pack them."""

import gzip
import json
import sys
import zipfile
from datetime import timedelta

import numpy as np
import openpyxl
import pyproj
import pytest
import rasterio
from rasterio.enums import ColorInterp

import hopscope
from hopscope.cli.main import main
from hopscope.formats.library import open_file
from hopscope.formats.rasters.crs_text import parse_crs
from hopscope.formats.tables import decoding, sheet
from hopscope.geo import crs

LINKS = "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz\nX,52.1,8.1,52.2,8.2,18000\n"
HEIGHTS = np.arange(100, 700).reshape(20, 30)


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def pack(folder, how, text):
    if how == "gzip":
        (folder / "packed").write_bytes(gzip.compress(text.encode()))
    else:
        with zipfile.ZipFile(folder / "packed", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in (("job/", ""), ("job/a.txt", text), ("__MACOSX/job/._a.txt", "\0")):
                archive.writestr(name, content)
    return folder / "packed"


@pytest.mark.parametrize("how", ["zip", "gzip"])
def test_a_packed_table_pattern_or_profile_is_read(tmp_path, how):
    assert hopscope.read_links(pack(tmp_path, how, LINKS))["X"].lon_b == 8.2
    assert open_file(pack(tmp_path, how, "0,0\n5,-20\n180,-60\n"), {}).content.relative_db == (0, -20, -60)
    profile = open_file(pack(tmp_path, how, "distance_km,ground_m\n0,10\n1,30\n2,20\n"), {})
    assert profile.content.ground_m.tolist() == [10, 30, 20]


@pytest.mark.parametrize("how", ["zip", "gzip"])
def test_a_packed_table_keeps_to_the_limit(tmp_path, monkeypatch, how):
    text = LINKS * 100  # so that the packed file itself is within the limit
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", len(text) - 1)
    with pytest.raises(hopscope.InputError, match="unpacked, it is larger"):
        hopscope.read_links(pack(tmp_path, how, text))


def test_a_cut_gzip_file_is_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(LINKS.encode())[:-12])
    with pytest.raises(hopscope.InputError, match="truncated or damaged"):
        hopscope.read_links(tmp_path / "a.gz")


@pytest.mark.parametrize("text", ["X,Y,Name\n8.1,52.1,A\n8.2,52.2,B\n", 'WKT,name\n"POINT (8.1 52.1)",A\n'])
def test_points_as_gis_saves_them_are_sites(tmp_path, text):
    opened = open_file(written(tmp_path / "a.csv", text), {})
    assert opened.kind == "sites"
    assert opened.content[0].cells == {"site": "A", "lat": "52.1", "lon": "8.1"}


def test_ends_named_in_cyrillic(tmp_path):
    text = "link;Широта А;Долгота А;Широта Б;Долгота Б;frequency_mhz\nX;52,1;8,1;52,2;8,2;18000\n"
    link = hopscope.read_links(written(tmp_path / "a.csv", text))["X"]
    assert (link.lat_a, link.lon_b) == (52.1, 8.2)


@pytest.mark.parametrize(("cell", "metres"), [("312 m AMSL", 312), ("312 masl", 312), ("1000 MSL", 304.8)])
def test_a_cell_may_say_that_it_is_above_the_sea(tmp_path, cell, metres):
    header, row = LINKS.split()
    link = hopscope.read_links(written(tmp_path / "a.csv", f"{header},Height A (ft)\n{row},{cell}\n"))["X"]
    assert (link.height_a_m, link.altitude_a_m) == (None, metres)


@pytest.mark.parametrize(
    "text", ["Angle (deg),Attenuation (dB)\n0,0\n5,20\n180,60\n", "Winkel;Gewinn\n0;38\n5;18\n180;-22\n"]
)
def test_pattern_tables_under_other_headers(tmp_path, text):
    assert open_file(written(tmp_path / "a.csv", text), {}).content.relative_db == (0, -20, -60)


def test_splat_parameters_give_the_frequency_and_polarization(tmp_path, capsys):
    sites = [str(written(tmp_path / f"{n}.qth", f"{n}\n40.{i}\n74.2\n30 m\n")) for i, n in enumerate("ab")]
    lrp = written(tmp_path / "a.lrp", "15 ; ground\n0.005\n301\n7500.0 ; MHz\n5\n0\n0.5\n0.9\n100\n\nA remark.\n")
    for more, frequency_mhz in (([], 7500), ([str(lrp)], 7500), (["--set", "frequency_mhz=6000"], 6000)):
        assert main(["links", *sites, *more, "--json"]) == 0
        (link,) = json.loads(capsys.readouterr().out)["links"]
        assert (link["frequency_mhz"], link["polarization"], link["lon_a"]) == (frequency_mhz, "H", -74.2)
    assert open_file(lrp, {}).content == {"frequency_mhz": "7500", "polarization": "H"}


def test_the_older_nsma_layout(tmp_path):
    text = "Maker\nD2-18\nNONE\nNONE\nNONE\n12/31/96\n1234\n17700 - 19700\n38.7\n2.1\n"
    for name, ahead, back in (("HH", 0, -67), ("HV", -30, -68), ("VV", 0, -65), ("VH", -32, -69), ("ELVV", 0, -50)):
        text += f"{name:7} {3:7} \n-180 {back}\n0 {ahead}\n180 {back}\n"
    h, v = open_file(written(tmp_path / "a.dat", text), {}).content.choices
    assert (h.polarization, h.peak_dbi, h.frequency_mhz, h.relative_db) == ("H", 38.7, 18700, (0, -67))
    assert (v.relative_db, v.cross_db, v.vertical.at(90.0)) == ((0, -65), (-32, -69), -25)
    assert "stops after 2 of 3" in open_file(written(tmp_path / "a.dat", text[:-8]), {}).errors[0]


def test_remarks_may_follow_a_splat_site(tmp_path):
    (site,) = open_file(written(tmp_path / "a.qth", "Hill\n-33.5\n-151.2\n30M\n\nSurveyed in May\n"), {}).content
    assert (site.cells["lat"], site.cells["lon"]) == ("-33.5", "151.2")


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_an_angle_that_excel_took_for_hours(tmp_path):
    row = ["X", timedelta(hours=52, minutes=6, seconds=36), 8.1, 52.2, 8.2, 18000]
    links = hopscope.read_links(workbook(tmp_path / "a.xlsx", LINKS.split()[0].split(","), row))
    assert links["X"].lat_a == pytest.approx(52.11)


def test_a_renamed_workbook_holds_a_profile_with_ground_cover(tmp_path):
    path = workbook(tmp_path / "a.bin", ["km", "Elevation (m)", "Ground cover (m)"], [0, 5, 0], [1, 9, 15], [2, 7, 0])
    assert open_file(path, {}).content.clutter_m.tolist() == [0, 15, 0]


def test_too_many_rows_are_refused_before_the_kind_is_sought(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_ROWS", 2)
    assert "rows allowed" in open_file(written(tmp_path / "a.csv", "0,0\n5,-20\n180,-60\n"), {}).errors[0]


def grid(path, system, origin, bands=1, dtype="int16", **options):
    """Gives the latitude and longitude of each sample."""
    transform = rasterio.Affine(30, 0, origin[0], 0, -30, origin[1])
    shape = {"height": 20, "width": 30, "count": bands, "dtype": dtype}
    with rasterio.open(path, "w", "GTiff", crs=system, transform=transform, **shape, **options) as file:
        if bands == 2:
            file.colorinterp = [ColorInterp.gray, ColorInterp.alpha]
            file.write(np.where(HEIGHTS < 400, 255, 0).astype(dtype), 2)
        file.write(HEIGHTS.astype(dtype), 1)
    rows, cols = np.indices(HEIGHTS.shape) + 0.5
    return pyproj.Transformer.from_crs(system, 4326, always_xy=True).transform(
        *(origin[0] + 30 * cols, origin[1] - 30 * rows)
    )[::-1]


@pytest.mark.parametrize(
    ("system", "origin", "options"),
    [("ESRI:54009", (427000, 5258000), {}), ("EPSG:32631", (680000, 4900000), {"profile": "BASELINE"})],
)
def test_a_tiff_placed_by_its_citation_or_its_aux_file(tmp_path, system, origin, options):
    lat, lon = grid(tmp_path / "a.tif", system, origin, **options)
    assert hopscope.open_terrain(tmp_path).elevation_m(lat, lon) == pytest.approx(HEIGHTS, abs=0.01)


@pytest.mark.parametrize(("dtype", "predictor"), [("int16", 1), ("int16", 2), ("float32", 3)])
def test_an_alpha_band_marks_the_voids(tmp_path, dtype, predictor):
    options = {"compress": "lzw", "predictor": predictor, "blockysize": 4}
    lat, lon = grid(tmp_path / "a.tif", "EPSG:32631", (680000, 4900000), 2, dtype, **options)
    found = hopscope.open_terrain(tmp_path).elevation_m(lat, lon)
    assert found[:9] == pytest.approx(HEIGHTS[:9], abs=0.01)
    assert np.isnan(found[11:]).all()


def test_a_usgs_dem_whose_profiles_all_give_one_longitude(tmp_path):
    def reals(*values):
        return "".join(f"{value:24.15E}" for value in values)

    corners = reals(68400, 165600, 68400, 165606, 68406, 165606, 68406, 165600)
    text = f"{'':144}{1:6}{1:6}{0:6}{0:6}{reals(*[0] * 15)}{3:6}{2:6}{4:6}{corners}{reals(0, 0, 0)}{0:6}"
    text = f"{text}{3:12.6E}{3:12.6E}{1:12.6E}{1:6}{3:6}{'':26} 3".ljust(1024)
    for col in range(3):
        text += f"{1:6}{col + 1:6}{3:6}{1:6}{reals(72003, 165600, 0, 0, 0)}{col:6}{10 + col:6}-32000".ljust(1024)
    terrain = hopscope.open_terrain(written(tmp_path / "a.dem", text))
    found = terrain.elevation_m(46 + np.array([0, 1, 2]) / 1200, 19 + np.array([2, 1, 0]) / 1200)
    assert found == pytest.approx([2, 11, np.nan], abs=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("lat", "lon"), [(46.2, -122.2), (36.6, -84.2), (44.3, -71.3), (29.9, -90.1), (63.1, -151.0), (19.4, -99.1)]
)
def test_nad27_needs_no_pyproj(monkeypatch, lat, lon):
    codes = (4267, 26731 + int(lon // 6))
    expected = [pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat) for code in codes]
    texts = [pyproj.CRS(code).to_wkt("WKT1_ESRI") for code in codes]
    monkeypatch.setitem(sys.modules, "pyproj", None)
    crs._transformer.cache_clear()
    for text, place, within in zip(texts, expected, (2e-7, 0.02), strict=True):
        system = parse_crs(text)
        assert system.project(np.array(lat), np.array(lon)) == pytest.approx(place, abs=within)
        assert system.unproject(*np.array(place)) == pytest.approx((lat, lon), abs=2e-7)
        assert not crs.is_in_feet(system)


@pytest.mark.parametrize("length", [200_000, 1_000_000])
def test_an_endless_row_is_named_as_such(tmp_path, length):
    assert "row 1 is too long" in open_file(written(tmp_path / "a.csv", "a" * length), {}).errors[0]


def test_no_code_page_is_sought_for_binary_data(tmp_path, monkeypatch):
    monkeypatch.setattr("hopscope.formats.tables.decoding._guessed", None)
    (tmp_path / "a").write_bytes(bytes(range(256)) * 9)
    assert open_file(tmp_path / "a", {}).errors == ["a: it is not a text file"]
