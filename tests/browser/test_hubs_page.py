import csv
import json

import pytest

from hopscope.cli.main import main

pytestmark = pytest.mark.shared_tab

SITES = "name,lat,lon,height_m\nTop,36.69667,-84.17583,40\n"
HOMES = "Customer,Lat,Lon,Demand (Mbps)\n<i>Near</i>,36.66583,-84.14333,10\nLow,36.58333,-84.17,10\nFar,37.5,-84.2,10\n"


def test_a_hub_is_made_and_its_subscribers_are_previewed_accepted_and_taken_back(site, tmp_path, capsys):
    (tmp_path / "towers.csv").write_text(SITES)
    (tmp_path / "homes.csv").write_text(HOMES)
    site.click("#sample")
    site.upload(tmp_path / "towers.csv", tmp_path / "homes.csv")
    site.tab("hubs")
    site.choose("#hub-site", "Top")
    site.click("#hub-make")
    site.type("#hubs-form [name=max_mast_m]", "40")
    assert [row[:2] for row in site.rows("#hubs-table")] == [
        ["Far", "Out of range"],
        ["<i>Near</i>", "Top 180°"],
        ["Low", "Top 180°"],
    ]
    site.click("#hubs-table button.caution")
    assert site.text("#hubs-one dt:text-is('Down (dBm)') + dd").endswith("*")
    with site.download("[data-do=csv]", tmp_path).open(encoding="utf-8-sig") as file:
        exported = list(csv.DictReader(file))

    site.click("[data-do=accept]")
    assert not site.page.locator("[data-do=accept]").count()
    project = site.download("#menu [data-pack=all]", tmp_path)
    site.click("#undo")
    assert site.text("[data-do=accept]") == "Accept 2 subscribers"

    assert main(["hubs", str(project), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["subscribers"]
    assert [one["level_down_dbm"] for one in found[:2]] == [
        pytest.approx(float(row["level_down_dbm"]), abs=1e-3) for row in exported[:2]
    ]
