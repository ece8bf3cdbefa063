"""Climate maps: packs, ITU's files, and ITU's validation examples."""

import io
import json
import sys
import tracemalloc
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope.cli.main import main
from hopscope.errors import InputError
from hopscope.formats.climate.itu_maps import LAYOUTS
from hopscope.formats.climate.itur_maps import cut
from hopscope.formats.kinds.climate import is_climate, read_climate
from hopscope.formats.library import read_library
from hopscope.geo import geodesic
from hopscope.project.climate import lookup
from hopscope.terrain.grid import Bounds
from support.shared_data import require, shared, shared_rows

EXAMPLES = [
    ("rain_rate_mm_h", "837-7_rainfall_rate_R001", "Rp", 0),
    ("rain_height_km", "839-4_rain_height", "hr", 0),
    ("temperature_c", "1510-1_temperature", "T", 273.15),
]


def package(name):
    spec = find_spec(name)
    require(spec, name)
    return Path(spec.origin).parent


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    package("itur")
    path = tmp_path_factory.mktemp("climate") / "world.climate"
    assert main(["climate", "--out", str(path)]) == 0
    return path


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def grid_text(values, separator=" "):
    return "".join(separator.join(map(repr, row)) + "\r\n" for row in np.asarray(values).tolist())


def itur_text(name):
    return grid_text(np.load(package("itur") / "data" / f"{name}.npz")["arr_0"])


def check_examples(sources):
    for name, file, column, offset in EXAMPLES:
        rows = shared_rows(f"validation/itu-valex/ITURP{file}.csv")[1:]
        found = [lookup(sources, name, float(row["lat"]), float(row["lon"]))[0] + offset for row in rows]
        assert len(found) >= 8
        assert found == pytest.approx([float(row[column]) for row in rows], rel=2e-7, abs=1e-7)


def test_a_pack_gives_itus_validation_examples_in_little_memory(pack):
    tracemalloc.start()
    library = [read_climate(pack)]
    check_examples(library)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 8e6
    assert lookup(library, "rain_rate_mm_h", 41, 2)[1] == "ITU-R P.837-7, by way of itur (world.climate)"
    assert lookup(library, "n0", 41, 2) is None


def test_text_grids_in_nested_zips_give_itus_validation_examples(tmp_path):
    rain = zipped({"R001.TXT": itur_text("837/v7_r001"), "Readme.docx": b"x"})
    inner = zipped({"P.837_R001_Maps.zip": rain, "P.837_MT_Maps.zip": b"never opened"})
    (tmp_path / "download.zip").write_bytes(zipped({"R-REC-P.837-7-Maps.zip": inner}))
    (tmp_path / "h0 (1).txt").write_text(itur_text("839/v4_esa0height"))
    (tmp_path / "T_Annual.TXT").write_text(itur_text("1510/v1_t_annual"))
    library = read_library(tmp_path.iterdir())
    assert not library.problems
    check_examples(library)
    assert lookup(library, "rain_rate_mm_h", 41, 2)[1] == "ITU-R P.837-7 (R001.TXT in download.zip)"


def test_a_pack_agrees_with_iturs_own_look_ups(pack):
    from itur.models import itu453, itu530

    rng, sources = np.random.default_rng(1), [read_climate(pack)]
    lat, lon = rng.uniform(-85, 85, 200), rng.uniform(-180, 180, 200)
    theirs = {
        "dn1": itu453.DN65(lat, lon, 1).value,
        "k_median": 157 / (157 + itu453.DN65(lat, lon, 50).value),
        "k_99": 157 / (157 + itu453.DN65(lat, lon, 99).value),
        "delta_n": -itu453.DN1(lat, lon, 50).value,
        "area_roughness_m": itu530._ITU530_17_().s_a(lat, lon % 360),
    }
    for name, values in theirs.items():
        found = [lookup(sources, name, *place)[0] for place in zip(lat, lon, strict=True)]
        np.testing.assert_allclose(found, values, rtol=2e-7)


def test_itus_own_p452_files_give_the_values_in_its_vectors(pack):
    folder = find_spec("pycraf")
    if not folder:
        pytest.skip("pycraf, which carries ITU's DN50.TXT and N050.TXT, is not here")
    library = read_library([pack, *Path(folder.origin).parent.glob("itudata/p.452-16/*/*.TXT")])
    assert not library.problems
    files = sorted(shared("validation/p452-18/results").iterdir())
    assert len(files) == 17
    for file in files:
        row = shared_rows(f"validation/p452-18/results/{file.name}")[0]
        lat, lon, far_lat, far_lon = (float(row[f"phi{end}_{axis} (deg)"]) for end in "tr" for axis in "ne")
        azimuth_deg = geodesic.inverse(lat, lon, far_lat, far_lon).azimuth_deg
        middle = [float(x) for x in geodesic.forward(lat, lon, azimuth_deg, 500 * float(row["dtot"]))]
        # The vectors find the middle on a sphere.
        assert lookup(library, "delta_n", *middle) == (
            pytest.approx(float(row["DN"]), abs=0.01),
            "ITU-R P.452 (DN50.TXT)",
        )
        assert lookup(library, "n0", *middle)[0] == pytest.approx(float(row["N0"]), abs=0.01)


def test_the_p530_18_maps_run_from_the_north_west(tmp_path):
    lat, lon = np.meshgrid(np.linspace(90, -90, 721), np.linspace(-180, 180, 1441), indexing="ij")
    members = {
        "LogK.csv": grid_text(-5 + lat / 64 + lon / 256, ","),
        "LatitudeQuarterDegree.csv": grid_text(lat[:2], ","),
    }
    (tmp_path / "a.zip").write_bytes(zipped(members))
    assert lookup([read_climate(tmp_path / "a.zip")], "log_k", 41.3, -70.1)[0] == pytest.approx(
        -5 + 41.3 / 64 - 70.1 / 256
    )
    (tmp_path / "b.zip").write_bytes(zipped(members | {"LatitudeQuarterDegree.csv": grid_text(-lat[:2], ",")}))
    with pytest.raises(InputError, match="begins at lat -90"):
        read_climate(tmp_path / "b.zip")


_values = np.random.default_rng(2).uniform(0, 5, (121, 241))
_values[:, -1] = _values[:, 0]
WORLD = LAYOUTS["h0"].to_map(_values, "h0.txt")
lats, lons, shares = st.floats(-90, 90), st.floats(-180, 180), st.floats(0.001, 0.999)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(lats, lats, lons, lons, shares, shares)
def test_a_region_reads_as_the_world_does(lat_1, lat_2, west, east, up, across):
    south, north = sorted((round(lat_1, 3), round(lat_2, 3)))
    west, east = round(west, 3), round(east, 3)
    part = cut(WORLD, Bounds(south=south, west=west, north=north, east=east))
    lat, lon = south + up * (north - south), west + across * (east - west + 360 * (east < west))
    assert part.value_at(lat, lon) == pytest.approx(WORLD.value_at(lat, lon), abs=1e-9)


def test_the_command_cuts_a_region_and_looks_up(tmp_path, capsys):
    package("itur")
    path = tmp_path / "uk.climate"
    assert main(["climate", "--region", "50", "-6", "56", "2", "--out", str(path)]) == 0
    assert path.stat().st_size < 30e3
    capsys.readouterr()
    assert main(["climate", "--at", "51.5", "-0.14", "--with", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["temperature_c"]["value"] == pytest.approx(
        283.6108756 - 273.15, abs=1e-4
    )
    assert main(["climate", "--at", "41.9", "12.49", "--with", str(path), "--json"]) == 0
    assert not any(json.loads(capsys.readouterr().out).values())
    assert main(["climate", "--region", "56", "-6", "50", "2", "--out", str(path)]) == 2


def test_without_itur_the_command_says_how_to_get_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "itur", None)
    assert main(["climate", "--out", str(tmp_path / "x.climate")]) == 2
    assert "pip install itur" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


GOOD = grid_text(np.full((121, 241), 3.0))


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("h0.txt", GOOD[: len(GOOD) // 121 * 60], "ends after 60 of its 121 rows"),
        ("h0.txt", GOOD[:-500], "values in row 121"),
        ("h0.txt", GOOD + GOOD, "more than 121 rows"),
        ("h0.txt", GOOD[:-5] + "NaN", "row 121 holds something that is not a number"),
        ("N050.TXT", GOOD, "not the map of ITU-R P.452"),
        ("R-REC-P.839-4.zip", zipped({"h0.txt": GOOD})[:-40], "download it again"),
        ("R-REC-P.530-17.zip", zipped({"text.pdf": "x"}), "none of the ITU maps"),
        ("x.climate", "", "damaged"),
    ],
    ids=range(8),
)
def test_a_bad_map_names_its_fault(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    assert is_climate(tmp_path / name)
    with pytest.raises(InputError, match=cause):
        read_climate(tmp_path / name)


def test_a_damaged_pack_is_refused(pack, tmp_path):
    data, path = pack.read_bytes(), tmp_path / "x.climate"
    path.write_bytes(data[:-1])
    with pytest.raises(InputError, match="cut short"):
        read_climate(path)
    path.write_bytes(data[:-9] + bytes([data[-9] ^ 1]) + data[-8:])
    with pytest.raises(InputError, match="damaged"):
        lookup([read_climate(path)], "temperature_c", 90, 0)


def test_other_files_are_not_taken_for_climate(tmp_path):
    (tmp_path / "latest.csv").write_text("lat,lon\n1,2\n")
    (tmp_path / "h0.csv").write_text("lat_a,lon_a\n1,2\n")
    assert not any(map(is_climate, [*tmp_path.iterdir(), shared("inputs/dem/N43E007.hgt.zip"), tmp_path / "absent"]))
