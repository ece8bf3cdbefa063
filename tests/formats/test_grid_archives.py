"""Archives, folders, side files, limits, and damaged input."""

import asyncio
import gzip
import io
import struct
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin

import hopscope
from hopscope.errors import problem_from_json
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.opening import open_raster_file
from hopscope.web.worker.session import Session
from support.grids import as_gdal_reads, heights, usgs_dem, write
from support.shared_data import shared

TILE = np.full((1201, 1201), 55, ">i2").tobytes()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Small files of each format, by name."""
    folder, small = tmp_path_factory.mktemp("made"), heights(shape=(8, 9))
    utm = {"crs": "EPSG:32632", "transform": from_origin(500000, 5000000, 30, 30)}
    for name, driver in {"a.asc": "AAIGrid", "b.bil": "EHdr", "e.dat": "ENVI", "t.tif": "GTiff"}.items():
        write(folder / name, small, driver, **utm)
    place = from_origin(8 - 1 / 240, 41 + 1 / 240, 1 / 120, 1 / 120)
    write(folder / "d.dt0", np.resize(small, (121, 121)), "DTED", transform=place)
    (folder / "u.dem").write_bytes(b"".join(usgs_dem([(0, column) for column in small])))
    return folder, {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["a.asc", "b.bil", "e.dat", "t.tif", "d.dt0", "u.dem"])
def test_each_format_in_each_archive(made, tmp_path, name):
    folder, files = made
    lat, lon, expected = as_gdal_reads(folder / name)
    parts = {key: data for key, data in files.items() if key[0] == name[0]}
    nested = {f"deep/{key.upper()}": data for key, data in parts.items()} | {"readme.txt": b"Hi", "._a.tif": b"x"}
    for key, data in parts.items():
        (tmp_path / f"{key}.gz").write_bytes(gzip.compress(data[:50]) + gzip.compress(data[50:]) + gzip.compress(b""))
    (tmp_path / "x.zip").write_bytes(zipped(nested))
    (tmp_path / "download").write_bytes(zipped({"inner.zip": zipped(nested)}))
    (tmp_path / "x.tgz").write_bytes(gzip.compress(tarred(nested)))
    for archive in (f"{name}.gz", "x.zip", "download", "x.tgz"):
        terrain = hopscope.open_terrain(tmp_path / archive)
        assert (terrain.problems, [raster.name for raster in terrain.rasters]) == ([], [archive])
        np.testing.assert_allclose(terrain.elevation_m(lat, lon), expected, atol=0.002)


def test_a_folder_is_searched_by_content_and_quality_layers_are_passed_over(made, tmp_path):
    _, files = made
    (tmp_path / "sub").mkdir()
    others = {"ASTGTM_num.tif": files["t.tif"], "links.csv": b"a,b", "n52e008.err": TILE, "w.xlsx": zipped({"x": "y"})}
    for name, data in (files | others | {"N52E008.hgt.gz": gzip.compress(TILE), "nameless": files["d.dt0"]}).items():
        (tmp_path / "sub" / name).write_bytes(data)
    terrain = hopscope.open_terrain(tmp_path)
    expected = {"a.asc", "b.bil", "e.dat", "t.tif", "d.dt0", "u.dem", "N52E008.hgt.gz", "nameless"}
    assert (terrain.problems, {raster.name for raster in terrain.rasters}) == ([], expected)
    assert hopscope.open_terrain(sorted((tmp_path / "sub").glob("b.*"))).problems == []


def test_a_bad_member_is_named_and_the_rest_serve(tmp_path):
    (path := tmp_path / "tiles.zip").write_bytes(zipped({"N52E008.hgt": TILE, "N52E009.hgt": TILE[:99]}))
    opened = open_raster_file(path)
    assert [raster.name for raster in opened.rasters] == ["tiles.zip/N52E008.hgt"]
    assert [problem.file for problem in opened.problems] == ["tiles.zip/N52E009.hgt"]


def test_paths_in_an_archive_lead_nowhere(made, tmp_path):
    _, files = made
    (inner := tmp_path / "in").mkdir()
    (tmp_path / "b.hdr").write_bytes(files["b.hdr"])
    members = {"../N52E008.hgt": TILE, "..\\..\\N52E009.hgt": TILE, "../b.bil": files["b.bil"]}
    (inner / "x.zip").write_bytes(zipped(members))
    with tarfile.open(inner / "x.tar", "w") as archive:
        link = tarfile.TarInfo("b.hdr")
        link.type, link.linkname = tarfile.SYMTYPE, "../b.hdr"
        archive.addfile(link)
        info = tarfile.TarInfo("b.bil")
        info.size = len(files["b.bil"])
        archive.addfile(info, io.BytesIO(files["b.bil"]))
    before = set(tmp_path.rglob("*"))
    terrain = hopscope.open_terrain(inner)
    assert terrain.elevation_m(52.5, [8.5, 9.5]).tolist() == [55, 55]
    assert [problem.message for problem in terrain.problems] == ["it needs its header; add b.hdr"] * 2
    assert set(tmp_path.rglob("*")) == before


def declaring(data, size):
    """A zip of one file, with another unpacked size in its directory."""
    place = data.rindex(b"PK\1\2") + 24
    return data[:place] + struct.pack("<I", size) + data[place + 4 :]


def test_what_is_past_a_limit_is_refused_before_it_is_allocated(made, tmp_path, monkeypatch):
    _, files = made
    huge_tiff = bytearray(files["t.tif"])
    for tag in (256, 257):
        place = huge_tiff.index(struct.pack("<HHI", tag, 3, 1))
        huge_tiff[place : place + 12] = struct.pack("<HHII", tag, 4, 1, 1_000_000)
    deep = zipped({"t.tif": files["t.tif"]})
    for _ in range(limits.MAX_NESTING):
        deep = zipped({"more.zip": deep})
    monkeypatch.setattr(limits, "MAX_MEMBERS", 50)
    monkeypatch.setattr(limits, "MAX_MEMBER_BYTES", 8 << 20)
    cases = {
        "past the limit of 8 MB; unpack it first": declaring(zipped({"t.tif": files["t.tif"]}), 4_000_000_000),
        "its start alone is 9 MB": gzip.compress(bytes(1 << 20)) * 2000 + gzip.compress(b""),
        "limit of 50": zipped({f"{index}.txt": "" for index in range(51)}),
        "split it": zipped({f"{index}.zip": zipped(dict.fromkeys("abcdefgh", "")) for index in range(9)}),
        "nested": deep,
        "1,000,000 × 1,000,000 samples, past the limit": huge_tiff,
        "damaged": declaring(zipped({"t.tif": files["t.tif"] + bytes(30 << 20)}), len(files["t.tif"])),
    }
    for cause, data in cases.items():
        (tmp_path / "file").write_bytes(data)
        tracemalloc.start()
        terrain = hopscope.open_terrain(tmp_path / "file")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert cause in terrain.problems[0].message
        assert peak < 8 << 20, cause


def test_the_worldcover_tile_is_read_by_window():
    path = shared("inputs/dem/landcover/ESA_WorldCover_10m_2021_v200_N00E006_Map.tif")
    tracemalloc.start()
    classes = hopscope.open_land_cover(path).classes(np.linspace(0.01, 0.4, 500), np.linspace(6.4, 6.8, 500))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert {10, 80} <= set(classes.tolist())
    assert peak < 50 << 20


def test_the_page_finds_side_files_in_other_folders_whenever_they_come(made, tmp_path):
    _, files = made
    session, paths = Session(), []

    async def load(_packages):
        pass

    def add(name, **answers):
        (folder := tmp_path / str(len(list(tmp_path.iterdir())))).mkdir()
        (folder / name).write_bytes(files[name])
        paths.append(folder / name)
        asyncio.run(session.sync(list(paths), {folder.name: {"answers": answers}}, load))
        return list(session.run("files.describe", {"keys": []}).value["files"].values())

    problems = map(problem_from_json, add("b.bil")[0]["problems"])
    assert list(map(str, problems)) == ["b.bil: it needs its header; add b.hdr"]
    assert add("b.hdr")[0]["question"] == {"key": "crs", "choices": ()}
    assert [file["kind"] for file in add("b.prj")] == ["terrain", "companion", "companion"]
    assert add("a.asc", crs="UTM 32N")[3]["kind"] == "terrain"
    assert len(session.terrain.rasters) == 2


@pytest.mark.parametrize(
    "name", ["a.asc", "a.prj", "b.hdr", "e.hdr", "t.tif", "d.dt0", "u.dem", "x.zip", "x.tar", "t.tif.gz"]
)
@given(data=st.data())
def test_damage_gives_heights_or_our_own_error(made, tmp_path_factory, name, data):
    _, files = made
    files = files | {"x.zip": zipped({"t.tif": files["t.tif"]}), "x.tar": tarred({"t.tif": files["t.tif"]})}
    files |= {"t.tif.gz": gzip.compress(files["t.tif"], mtime=0)}
    damaged = bytearray(files[name])
    pieces = st.binary(max_size=3) | st.sampled_from([b"-", b"0", b"9e99", b"nan", b" ", b"\n", b"\xff\xff\xff\x7f"])
    for place, piece in data.draw(st.lists(st.tuples(st.integers(0, min(len(damaged), 3600)), pieces), max_size=3)):
        damaged[place : place + max(len(piece), 1)] = piece
    (folder := tmp_path_factory.getbasetemp() / f"fuzz-{name}").mkdir(exist_ok=True)
    for key, content in (files | {name: damaged[: data.draw(st.none() | st.integers(0, len(damaged)))]}).items():
        if key == name or (key[0] == name[0] and key[0] in "abe"):
            (folder / key).write_bytes(content)
    terrain = hopscope.open_terrain(folder)
    assert terrain.rasters or terrain.problems
    for raster in terrain.rasters:
        try:
            assert not abs(terrain.elevation_m(*raster.grid.position(0.0, 0.0))) > 11000
        except hopscope.InputError as error:
            assert raster.name in str(error)  # noqa: PT017
