import csv
import json

import pytest

from support.tile_server import tile_server

SECTORS = "hub,azimuth,beamwidth,gain,frequency\nNorth,120,90,17,5745\nNorth,210,90,17,5785\nLost,0,90,17,5800\n"
HOMES = "name,lat,lon,height_m\nNorth,36.69667,-84.17583,40\n=Farm,36.66583,-84.14333,6\nAway,36.8,-84.0,6\nBad,x,1,\n"


@pytest.fixture
def hubs(run, sample, tmp_path):
    (tmp_path / "sectors.csv").write_text(SECTORS)
    (tmp_path / "homes.csv").write_text(HOMES)
    return lambda *flags: run("hubs", tmp_path / "sectors.csv", tmp_path / "homes.csv", "--dem", sample, *flags)


def test_good_rows_are_served_and_their_links_pass_the_report(hubs, run, sample, tmp_path):
    ran = hubs("--json", "--out", tmp_path / "out.csv", "--write-links", tmp_path / "hops.csv")
    found = json.loads(ran.out)
    assert ran.status == 1
    assert [(one["name"], one["served"]) for one in found["subscribers"]] == [("=Farm", True), ("Away", False)]
    assert [error.split(":")[0] for error in found["errors"]] == ["sectors.csv, row 4", "homes.csv, row 5"]
    farm = found["subscribers"][0]
    assert farm["link"]["height_a_m"] == 40

    (link,) = json.loads(run("report", tmp_path / "hops.csv", "--dem", sample, "--no-interference", "--json").out)[
        "links"
    ]
    assert link["passed"]
    assert link["b_to_a"]["rx_level_dbm"] == pytest.approx(farm["level_up_dbm"])
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "'=Farm"


def test_links_that_share_a_sector_come_with_the_way_to_check_them(hubs, tmp_path):
    flags = ["--write-links", tmp_path / "hops.csv"]
    assert "--no-interference" not in hubs(*flags).err
    (tmp_path / "homes.csv").write_text(HOMES + "Barn,36.66584,-84.1434,10\n")
    assert "Check hops.csv with `hopscope report --no-interference`" in hubs(*flags).err


def test_us_units_reach_the_sentences(hubs):
    assert "No hub is within 1.86 mi." in hubs("--max-km", "3", "--units", "us").out


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", "hub,lat,lon\nH,36.6,-84.2\n"])
def test_an_unusable_table_is_named(hubs, tmp_path, text):
    (tmp_path / "sectors.csv").write_text(text)
    ran = hubs()
    assert ran.status == 2
    assert "sectors.csv" in ran.err


def test_fetched_terrain_gives_the_mast_that_a_ridge_needs(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path / "cache"))
    sectors, homes = tmp_path / "sectors.csv", tmp_path / "homes.csv"
    sectors.write_text("hub,lat,lon,height_m,frequency\nH,1.0,7.05,30,5800\nG,1.01,7.04,30,5810\n")
    homes.write_text("name,lat,lon\nBehind,1.0,7.09\nBefore,1.0,7.055\n")
    with tile_server(lambda _lat, lon: 100 + 40.0 * (abs(lon - 7.07) < 0.001)) as server:
        ran = run("hubs", sectors, homes, "--online", "--terrain-url", server.template, "--json", "--max-km", "4.5")
    behind, before = json.loads(ran.out)["subscribers"]
    # The ridge's near edge is at 0.475 of 4.45 km. There the bulge is 0.29 m, and 0.6 F1 is 4.54 m.
    assert behind["mast_m"] == pytest.approx(30 + (10 + 0.29 + 4.54) / 0.475, abs=0.5)
    assert before["interference_down_dbm"] is not None
