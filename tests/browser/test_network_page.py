import csv
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import hopscope
from hopscope.formats.tables.table import csv_text
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network.study import network_interference
from support.made_terrain import write_hgt
from support.networks import write_links
from support.site_driver import number

pytestmark = pytest.mark.shared_tab
# Records the links whose checks a worker is asked for, and what the page shows at that moment.
WATCH = """() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
        if (message.task === "network.batches") {
            Worker.prototype.postMessage = post;
            window.meanwhile = {
                names: JSON.parse(message.text)[0].names,
                state: document.body.dataset.state,
                verdict: document.querySelector("#list [data-link=Y]").dataset.verdict,
                text: document.querySelector("#link-pane").textContent,
            };
        }
        return post.call(this, message);
    };
}"""


def verdicts(site):
    script = "all => all.map(row => [row.dataset.link, row.dataset.verdict])"
    return dict(site.page.eval_on_selector_all("#list [data-link]", script))


def checks(site, folder):
    """Give the message of each link's interference check, from the page's JSON report."""
    site.click("#report-more")
    site.page.select_option("#reports [name=suffix]", ".json")
    links = json.loads(site.download("#report-write", folder).read_text("utf-8"))["links"]
    assert {link["link"]: link["verdict"] for link in links} == verdicts(site)
    return {link["link"]: link["checks"][3]["message"] for link in links}


def test_interference_is_live(site, tmp_path):
    # X and Y are in line on one channel, so each overshoots into the other. Far is in another band.
    usual = {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 35, "gain_b_dbi": 35, "tx_power_dbm": 10}
    usual |= {"rx_threshold_dbm": -70, "bandwidth_mhz": 28, "polarization": "V", "rain_rate_mm_h": 30, "dn1": -200}
    x = hopscope.Link(link="X", lat_a=10.2, lon_a=10.1, lat_b=10.2, lon_b=10.14, frequency_mhz=6000, **usual)
    y = replace(x, link="Y", lon_a=10.18, lon_b=10.22)
    far = replace(x, link="Far", lat_a=10.4, lat_b=10.4, frequency_mhz=8000)
    tile = write_hgt(tmp_path / "N10E010.hgt", np.full((1201, 1201), 200))
    site.upload(write_links(tmp_path / "live.csv", [x, y, far]), tile)
    terrain = hopscope.open_terrain(tile)
    alone = {result.link: result.verdict for result in hopscope.analyse_links([x, y, far], terrain)}
    dead = alone | {"X": "fail", "Y": "fail"}
    assert "fail" not in alone.values()
    assert verdicts(site) == dead
    study = hopscope.network_interference([x, y, far], terrain, NetworkOptions(mechanisms="clear air"))
    assert checks(site, tmp_path) == {name: own.check.message for name, own in study.links.items()}
    assert "Interference from X:a" in site.download("#report", tmp_path).read_text("utf-8")

    site.click("#list [data-link=X]")
    frequency = "#link-pane [name=frequency_mhz]"
    site.page.evaluate(WATCH)
    site.type(frequency, "6400")
    meanwhile = site.page.evaluate("window.meanwhile")
    assert (sorted(meanwhile["names"]), meanwhile["state"], meanwhile["verdict"]) == (["X", "Y"], "busy", alone["Y"])
    assert "is being computed" in meanwhile["text"]
    assert verdicts(site) == alone
    site.type(frequency, "6000")
    assert verdicts(site) == dead

    site.tab("network")
    assert all("and terrain and rain scatter" in message for message in checks(site, tmp_path).values())
    site.choose("#network-check [name=check]", "off")
    assert verdicts(site) == alone
    assert "? 3 with interference unchecked" in site.text("#tally")
    assert all("turned off" in message for message in checks(site, tmp_path).values())
    site.choose("#network-check [name=check]", "on")
    assert verdicts(site) == dead
    assert "unchecked" not in site.text("#tally")

    site.tab("link")
    site.type("#link-pane [name=height_a_m]", "81")
    covered = {name: "clear air only" in message for name, message in checks(site, tmp_path).items()}
    assert covered == {"X": True, "Y": True, "Far": False}
    site.click("#delete-link")
    assert verdicts(site) == {"Y": alone["Y"], "Far": alone["Far"]}


def test_an_edit_does_not_pass_a_link_that_scatter_has_failed(site):
    site.new_project()
    site.click("#sample")
    for name, power_dbm in (("L1", "-4"), ("L2", "33")):
        site.click(f"#list [data-link={name}]")
        site.unfold("#link-pane")
        site.type("#link-pane [name=tx_power_dbm]", power_dbm)
    assert verdicts(site)["L1"] == "pass"
    site.tab("network")
    assert verdicts(site)["L1"] == "fail"
    site.tab("link")
    site.type("#link-pane [name=site_a]", "Renamed")
    assert verdicts(site)["L1"] == "caution"
    site.click("#undo")
    assert verdicts(site)["L1"] == "fail"


def test_a_network_from_its_cases_to_clear_channels(site, sample, sample_terrain, tmp_path):
    rows = list(csv.DictReader((sample / "links.csv").open(encoding="utf-8")))[:5]
    one_channel = {"frequency_mhz": 6175, "frequency_b_mhz": 6427.04, "bandwidth_mhz": 28, "polarization": "V"}
    (tmp_path / "net.csv").write_text(csv_text([list(rows[0]), *(list((row | one_channel).values()) for row in rows)]))
    sample_links = hopscope.read_links(tmp_path / "net.csv")
    expected = network_interference(sample_links.links, sample_terrain, NetworkOptions())
    site.new_project()
    site.upload(tmp_path / "net.csv", *(path for path in sample.iterdir() if path.suffix != ".csv"))
    site.tab("network")
    rows = site.rows("#network-cases")
    assert [row[0] for row in rows[:1]] == [f"{case.tx} → {case.rx}" for case in expected.cases[:1]]
    shown = {row[0]: row for row in rows}
    for case in expected.cases[:20]:
        row = shown[f"{case.tx} → {case.rx}"]
        assert [number(row[2]), number(row[5])] == pytest.approx([case.excess_db, case.clear_air_dbm], abs=0.06)
        assert ("great circle passes" in row[1]) == case.scatter_only
    conflicts = expected.counts["conflicts"]
    assert site.figure("#network-headline", "Conflicts") == conflicts == site.page.locator("#map .shape").count() > 0

    saved = site.download("#network-exports [data-document='.csv']", tmp_path)
    table = list(csv.DictReader(saved.open(encoding="utf-8")))
    assert len(table) == len(expected.cases)
    book = openpyxl.load_workbook(site.download("#network-exports [data-document='.xlsx']", tmp_path))
    assert book["Receivers"].max_row == 1 + len(expected.receivers)
    assert "Network interference" in site.download("#network-exports [data-document='.html']", tmp_path).read_text(
        "utf-8"
    )

    site.click("#network-bar [data-view=matrix]")
    site.click("#network-matrix :is(.band2, .band3) button")
    tx, rx = site.text("#network-case h3").split(" → ")
    site.click("#network-case [data-study=clear-air]")
    case = next(case for case in expected.cases if case[:2] == (tx, rx))
    level_dbm = site.figure("#clear-air-result", "Interference") - case.rejection_db - case.cross_polar_db
    assert level_dbm == pytest.approx(case.clear_air_dbm, abs=0.06)
    assert site.page.locator("#map .shape").count() == 0

    site.tab("network")
    judged = expected.judge(hopscope.analyse_links(sample_links.links, sample_terrain))
    assert verdicts(site) == {result.link: result.verdict for result in judged}
    assert checks(site, tmp_path) == {result.link: result.checks[3].message for result in judged}
    assert site.page.is_visible("#network-exports")

    site.choose("#network-form [name=mechanisms]", "clear air")
    assert "changed" in site.text("#network-state")
    site.click("#network-bar [data-view=channels]")
    plan = {"name": "L6", "first_mhz": "5945.2", "spacing_mhz": "29.65", "duplex_mhz": "252.04", "count": "8"}
    for name, text in plan.items():
        site.type(f"#channels-form [name={name}]", text)
    site.click("#channels-create")
    site.click("#channels-search")
    site.click("#channels-result button")
    assert site.figure("#network-headline", "Conflicts") == 0


def test_another_project_inherits_no_result(site):
    site.new_project()
    site.new_project()
    site.click("#sample")
    site.tab("reliability")
    site.tab("network")
    assert site.rows("#network-cases")
    assert site.rows("#detail-result")
    site.new_project()
    assert not site.rows("#network-cases")
    assert not site.rows("#detail-result")
