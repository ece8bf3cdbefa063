"""Declaring the sea: in the terrain, in every study, in the commands and in project files."""

import json
import pickle
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import hopscope
from hopscope.cli.commands.terrain_scatter import _Study
from hopscope.cli.main import build_parser
from hopscope.errors import InputError, MissingTerrainError
from hopscope.project.link.link import Link
from hopscope.project.options.p452 import LossMapOptions
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.project.station import Station
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import path_profile
from hopscope.terrain.roughness import area_roughness_m
from support.made_terrain import raster_of

STEP = 1 / 1200
KM_A_SAMPLE = 111.319 * STEP  # along the equator
ENDS = {"lat_a": 0.02, "lon_a": 5 * STEP, "lat_b": 0.02, "lon_b": 395 * STEP}
RADIO = {"frequency_mhz": 6000.0, "height_a_m": 10.0, "height_b_m": 10.0}


def strait_m(sea_m):
    """Two shores 5 m high and 10 samples wide, with 35 km between them."""
    heights_m = np.full((49, 401), float(sea_m))
    heights_m[:, :10] = heights_m[:, -10:] = 5.0
    return heights_m


def strait(sea_m, **declared):
    return Terrain([raster_of(strait_m(sea_m))], **declared)


def two_shores(**declared):
    shore_m = np.full((49, 10), 5.0)
    return Terrain([raster_of(shore_m, name="west"), raster_of(shore_m, west=391 * STEP, name="east")], **declared)


DECLARED = {
    "sea bed": lambda: strait(-200, below_zero="sea"),
    "no data": lambda: strait(np.nan, missing_is_sea=True),
    "no tile": lambda: two_shores(missing_is_sea=True),
}
each_declared = pytest.mark.parametrize("kind", DECLARED)


def note_of(result, code):
    (note,) = (note for note in result.notes if note.code == code)
    return note


def records_it(result, terrain):
    start = "missing-is-sea" if terrain.missing_is_sea else "below-zero"
    return any(note.code.startswith(start) for note in result.notes)


def write_strait(folder, sea_m):
    header = f"ncols 401\nnrows 49\nxllcenter 10\nyllcenter 0\ncellsize {STEP!r}\nnodata_value -9999"
    np.savetxt(folder / "strait.asc", strait_m(sea_m), "%g", header=header, comments="")
    (folder / "links.csv").write_text(
        "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_a_m,height_b_m\n"
        f"S,0.02,{10 + ENDS['lon_a']},0.02,{10 + ENDS['lon_b']},6000,10,10\n"
    )
    return folder / "links.csv", folder / "strait.asc"


@each_declared
def test_a_link_below_the_sea_horizon_fails(kind):
    """Both antennas are 15 m above the sea, and its bulge at mid-path is d²/(8·K·a)."""
    terrain = DECLARED[kind]()
    result = hopscope.analyse_link(Link(**ENDS, **RADIO), terrain)
    bulge_m = 1000 * (390 * KM_A_SAMPLE) ** 2 / (8 * 4 / 3 * 6371)
    assert result.critical_clearance_m == pytest.approx(15 - bulge_m, abs=0.01)
    assert result.verdict == "fail"
    values = note_of(result, "missing-is-sea-stretch" if terrain.missing_is_sea else "below-zero-stretch").values
    covered_km = [values[name].value for name in ("start", "end", "length")]
    assert covered_km == pytest.approx(np.array([4.5, 385.5, 381]) * KM_A_SAMPLE, abs=1.1 * KM_A_SAMPLE)
    assert not {"terrain-void", "end-on-declared-sea"} & {note.code for note in result.notes}


def test_the_land_ends_at_the_edge_of_its_file():
    profile = path_profile(two_shores(missing_is_sea=True), *ENDS.values())
    assert np.interp([4.4 * KM_A_SAMPLE, 4.6 * KM_A_SAMPLE], profile.distance_km, profile.ground_m) == pytest.approx(
        [5, 0]
    )
    assert [stretch.file for stretch in profile.stretches] == ["west", "declared sea", "east"]


@pytest.mark.parametrize("terrain", [strait(np.nan), two_shores(), strait(np.nan, below_zero="sea")])
def test_missing_terrain_is_an_error_that_names_the_choice(terrain):
    with pytest.raises(MissingTerrainError, match="--missing-is-sea"):
        hopscope.analyse_link(Link(**ENDS, **RADIO), terrain)


def test_no_terrain_at_all_is_never_sea():
    with pytest.raises(MissingTerrainError):
        hopscope.analyse_link(Link(**ENDS, **RADIO), Terrain([], missing_is_sea=True))


@pytest.mark.parametrize("declared", [{}, {"below_zero": "land"}, {"missing_is_sea": True}])
def test_land_below_sea_level_stays_where_it_is(declared):
    result = hopscope.analyse_link(Link(**ENDS, **RADIO), strait(-400, **declared))
    assert result.critical_clearance_m > 5
    assert strait(-400, **declared).elevation_m(0.02, 0.1) == pytest.approx(-400)
    assert (result.checks[0].state == "pass") == ("below_zero" in declared)


def test_a_small_void_on_land_is_filled_and_a_fallback_comes_before_the_sea():
    heights_m = np.full((49, 49), 300.0)
    heights_m[20:23, 20:23] = np.nan
    spare = raster_of(np.full((49, 49), -7.0), west=1.0, name="spare")
    terrain = Terrain([raster_of(heights_m)], fallback=[spare], missing_is_sea=True)
    lat, lon = np.full(3, 27 * STEP), np.array([21 * STEP, 1.02, 0.5])
    found_m, filled = terrain.filled_elevation_m(lat, lon)
    assert (found_m, filled.tolist()) == (pytest.approx([300, -7, 0]), [True, False, False])
    assert terrain.elevation_m(lat, lon) == pytest.approx([np.nan, -7, 0], nan_ok=True)
    assert np.isnan(terrain.elevation_m(np.nan, 0.0))
    assert np.isnan(terrain.without_fallback.elevation_m(lat, lon)).all()
    assert terrain.bounds == terrain.undeclared.bounds


@each_declared
def test_an_end_on_declared_sea_gets_a_warning(kind):
    result = hopscope.analyse_link(Link(**ENDS | {"lon_b": 0.1}, **RADIO), DECLARED[kind]())
    note = note_of(result, "end-on-declared-sea")
    assert (note.level, note.values["end"], result.ground_b_m) == ("warning", "B", 0)


@pytest.mark.parametrize("below_zero", [None, "sea", "land"])
@pytest.mark.parametrize("missing_is_sea", [False, True])
def test_a_table_gets_the_notes_of_its_links_alone(missing_is_sea, below_zero):
    terrain = strait(-200, missing_is_sea=missing_is_sea, below_zero=below_zero)
    ends = [(0.02, 395 * STEP), (0.03, 0.1), (0.035, 6 * STEP), (0.03, 2 * STEP), *[(0.2, 0.1)] * missing_is_sea]
    links = [Link(**ENDS | {"lat_b": lat, "lon_b": lon}, **RADIO) for lat, lon in ends]
    for link, result in zip(links, hopscope.analyse_links(links, terrain), strict=True):
        alone = hopscope.analyse_link(link, terrain)
        assert (result.notes, result.verdict) == (alone.notes, alone.verdict)
        assert records_it(result, terrain) == bool(missing_is_sea or below_zero)


def test_area_roughness_is_that_of_the_surface():
    assert area_roughness_m(strait(-200, below_zero="sea"), 0.02, 0.1) == area_roughness_m(strait(0), 0.02, 0.1)
    roughness_m, share = area_roughness_m(two_shores(missing_is_sea=True), 0.02, 0.1)
    assert share == 1
    assert roughness_m < 1


def station(lon, azimuth_deg, lat=0.02):
    radio = {"gain_dbi": 30.0, "frequency_mhz": 6000.0, "tx_power_dbm": 30.0}
    return Station(lat=lat, lon=lon, height_m=30.0, azimuth_deg=azimuth_deg, elevation_deg=0.0, **radio)


def drawn_sea():
    """The same strait in a file that holds the sea at 0 m, and 0.2° more of it all round."""
    return Terrain([raster_of(np.pad(strait_m(0), 240), south=-0.2, west=-0.2)])


@each_declared
def test_clear_air_finds_the_sea_zone(kind):
    terrain = DECLARED[kind]()
    pair = station(ENDS["lon_a"], 90.0), station(ENDS["lon_b"], 270.0)
    result = hopscope.clear_air(*pair, terrain)
    assert [zone["zone"] for zone in result.zones] == ["coastal", "sea", "coastal"]
    assert result.basic_loss_db == pytest.approx(hopscope.clear_air(*pair, drawn_sea()).basic_loss_db, abs=0.1)
    assert records_it(result, terrain)


@each_declared
def test_a_loss_map_at_sea_is_that_over_a_drawn_sea(kind):
    terrain = DECLARED[kind]()
    site, options = station(0.1, 90.0), LossMapOptions(size_deg=0.03)
    found, drawn = (hopscope.loss_map(site, ground, options) for ground in (terrain, drawn_sea()))
    assert found.layer().values == pytest.approx(drawn.layer().values, abs=0.05)


@pytest.mark.parametrize("kind", ["no data", "no tile"])
@pytest.mark.parametrize("lon", [0.005, 0.16])
def test_scatter_from_declared_sea_is_that_from_a_drawn_sea(kind, lon):
    terrain = DECLARED[kind]()
    pair, options = (station(lon, 60.0), station(lon + 0.04, 0.0, lat=0.01)), ScatterOptions(range_km=10.0)
    found, drawn = (hopscope.terrain_scatter(*pair, ground, options) for ground in (terrain, drawn_sea()))
    assert found.coupling_db == pytest.approx(drawn.coupling_db, abs=0.1)
    assert records_it(found, terrain)


@pytest.mark.parametrize(
    ("method", "column", "at_sea", "inland"),
    [
        ("P.530-7/8", "water_body", "large", "none"),
        ("P.530-6", "water_body", "large", "none"),
        ("Vigants-Barnett", "climate_factor", 2.0, 1.0),
    ],
)
def test_multipath_over_sea_assumes_the_coast(method, column, at_sea, inland):
    link = Link(**ENDS, **RADIO | {"height_a_m": 80.0, "height_b_m": 80.0}, multipath_method=method)

    def outage_pct(terrain, **typed):
        return hopscope.analyse_link(replace(link, **typed), terrain).a_to_b.multipath_worst_month_pct

    sea, plain = strait(-200, below_zero="sea"), strait(3)
    assert outage_pct(sea) == outage_pct(sea, **{column: at_sea}) > outage_pct(sea, **{column: inland})
    assert outage_pct(plain) == outage_pct(plain, **{column: inland})
    assert hopscope.analyse_link(link, sea).assumed[column] == at_sea


@pytest.mark.parametrize(("sea_m", "flags"), [(-9999, ["--missing-is-sea"]), (-200, ["--below-zero", "sea"])])
def test_the_commands_and_their_projects(run, tmp_path, sea_m, flags):
    links, dem = write_strait(tmp_path, sea_m)
    (direct,) = run("report", links, "--dem", dem, "--json", *flags).json["links"]
    assert direct["min_clearance_f1"] < 0

    (tmp_path / "points.csv").write_text("lat,lon\n0.02,10.1\n")
    looked_up = run("elevation", tmp_path / "points.csv", "--dem", dem, "--json", *flags)
    assert looked_up.json[0]["elevation_m"] == 0
    assert "declared to be sea" in looked_up.err

    place = ["--lat", 0.02, "--lon", 10.1, "--height-m", 30, "--frequency-mhz", 6000, "--size-deg", 0.02]
    mapped = run("loss-map", "--dem", dem, *place, "--out", tmp_path / "map.tif", "--workers", 2, *flags)
    assert (mapped.status, "declared to be sea" in mapped.err) == (0, True)

    words = ["scatter", str(links), "--dem", str(dem), "--tx", "S:a", "--rx", "S:b", *flags]
    in_worker = pickle.loads(pickle.dumps(_Study(build_parser().parse_args(words))))
    assert in_worker.terrain.elevation_m(0.02, 10.1) == 0

    project = tmp_path / "sea.hopscope"
    assert run("pack", links, "--dem", dem, "--out", project, *flags).status == 0
    assert run("report", project, "--json").json["links"] == [direct]
    assert hopscope.open_project(project).terrain.elevation_m(0.02, 10.1) == 0
    assert not any(file["answers"] for file in json.loads(zipfile.ZipFile(project).read("project.json"))["files"])


def test_a_saved_profile_still_says_where_its_sea_was_declared(run, tmp_path):
    links, dem = write_strait(tmp_path, -9999)
    assert run("profile", links, "--dem", dem, "--missing-is-sea", "--out", tmp_path / "p.csv").status == 0
    header, row = links.read_text().splitlines()
    links.write_text(f"{header},profile\n{row},p.csv\n")
    assert "missing-is-sea-stretch" in {
        note["code"] for note in run("report", links, "--json").json["links"][0]["notes"]
    }


def test_an_argument_overrides_the_project(run, tmp_path):
    links, dem = write_strait(tmp_path, -200)
    project = tmp_path / "sea.hopscope"
    hopscope.save_project(project, links, files=[dem], below_zero="sea")
    assert hopscope.open_project(project).settings == {"sea": {"below_zero": "sea"}}
    assert hopscope.open_project(project, below_zero="land").terrain.elevation_m(0.02, 10.1) == pytest.approx(-200)
    assert run("report", project, "--json", "--below-zero", "land").json["links"][0]["min_clearance_f1"] > 1
    with pytest.raises(InputError, match="write sea or land"):
        hopscope.open_terrain(dem, below_zero="water")
