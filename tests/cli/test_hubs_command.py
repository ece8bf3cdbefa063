import csv
import json

import pytest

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


def test_us_units_reach_the_sentences(hubs):
    assert "No hub is within 1.86 mi." in hubs("--max-km", "3", "--units", "us").out


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", "hub,lat,lon\nH,36.6,-84.2\n"])
def test_an_unusable_table_is_named(hubs, tmp_path, text):
    (tmp_path / "sectors.csv").write_text(text)
    ran = hubs()
    assert ran.status == 2
    assert "sectors.csv" in ran.err
