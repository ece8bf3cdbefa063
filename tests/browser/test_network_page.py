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
from support import axe
from support.link_grid import LinkGrid
from support.made_terrain import write_hgt
from support.networks import network_on, write_links
from support.site_driver import number

pytestmark = pytest.mark.shared_tab
# Records the links whose checks a worker is asked for, and what the page shows at that moment.
WATCH = """() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
        if (message.task === "interference.live.batches") {
            Worker.prototype.postMessage = post;
            window.meanwhile = {
                names: JSON.parse(message.text)[0].names,
                state: document.body.dataset.state,
                verdict: document.querySelector("#list [data-link=Y]").dataset.verdict,
            };
        }
        return post.call(this, message);
    };
}"""

# Records each verdict that the list shows for L1.
RECORD = """() => {
    window.seen = new Set();
    const note = () => seen.add(document.querySelector("#list [data-link=L1]")?.dataset.verdict);
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true });
}"""


def verdicts(site):
    script = "all => all.map(row => [row.dataset.link, row.dataset.verdict])"
    return dict(site.page.eval_on_selector_all("#list [data-link]", script))


def checks(site, folder):
    """Give the message of each link's interference check, from the page's JSON report."""
    links = json.loads(site.report(folder, ".json").read_text("utf-8"))["links"]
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

    grid = LinkGrid(site)
    site.page.evaluate(WATCH)
    grid.write("X", "Frequency", "6400")
    meanwhile = site.page.evaluate("window.meanwhile")
    assert (sorted(meanwhile["names"]), meanwhile["state"], meanwhile["verdict"]) == (["X", "Y"], "busy", alone["Y"])
    assert verdicts(site) == alone
    grid.write("X", "Frequency", "6000")
    assert verdicts(site) == dead

    site.tab("network")
    assert all("and terrain and rain scatter" in message for message in checks(site, tmp_path).values())
    site.tab("network")
    site.choose("#network-check [name=check]", "off")
    assert verdicts(site) == alone
    assert all("turned off" in message for message in checks(site, tmp_path).values())
    site.tab("network")
    site.choose("#network-check [name=check]", "on")
    assert verdicts(site) == dead

    grid.write("X", "Antenna height A", "81")
    covered = {name: "clear air only" in message for name, message in checks(site, tmp_path).items()}
    assert covered == {"X": True, "Y": True, "Far": False}
    site.tab("all-links")
    grid.choose("X", "Link")
    site.click("#all-links-delete")
    assert verdicts(site) == {"Y": alone["Y"], "Far": alone["Far"]}


def load_crossing_links(site, folder, sample, sample_links):
    """L2 is so strong, and L1 so weak, that terrain scatter alone fails L1."""
    links = [replace(sample_links["L1"], tx_power_dbm=-4), replace(sample_links["L2"], tx_power_dbm=33)]
    site.new_project()
    site.upload(write_links(folder / "crossing.csv", links), *(one for one in sample.iterdir() if one.suffix != ".csv"))


def test_a_link_that_scatter_has_failed_never_passes_until_it_is_cured(site, sample, sample_links, tmp_path):
    load_crossing_links(site, tmp_path, sample, sample_links)
    assert verdicts(site)["L1"] == "pass"
    site.tab("network")
    assert verdicts(site)["L1"] == "fail"
    assert "by terrain scatter" in site.text("#case-answer")
    assert site.coloured_pixels() > 100
    assert not axe.serious_findings(site.page)

    site.page.evaluate(RECORD)
    LinkGrid(site).write("L1", "Site A", "Renamed")
    assert verdicts(site)["L1"] == "fail"
    site.click("#undo")
    assert "pass" not in site.page.evaluate("[...window.seen]")

    site.page.reload()
    site.page.wait_for_selector("#list [data-link=L1][data-verdict=fail]", state="attached")
    site.settle()

    site.tab("network")
    site.click("#case-cures [data-cure]")
    assert verdicts(site)["L1"] == "pass"
    assert site.text("#network-state").startswith("Direct paths")


def test_scatter_waits_to_be_asked_for_if_it_has_many_pairs(site, sample, sample_terrain, tmp_path):
    links = [replace(link, frequency_mhz=6175, frequency_b_mhz=None) for link in network_on(sample_terrain, 14)]
    site.new_project()
    site.upload(write_links(tmp_path / "many.csv", links), *(one for one in sample.iterdir() if one.suffix != ".csv"))
    site.tab("network")
    assert (site.text("#network-run"), site.text("#network-headline h2")[-6:]) == ("Compute scatter", "so far")
    site.page.click("#network-run")
    site.click("#network-run:text-is('Stop')")
    assert "Scatter waits" in site.text("#network-state")


def test_a_network_from_its_cases_to_clear_channels(site, sample, sample_terrain, tmp_path):
    rows = list(csv.DictReader((sample / "links.csv").open(encoding="utf-8")))[:5]
    one_channel = {"frequency_mhz": 6175, "frequency_b_mhz": 6427.04, "bandwidth_mhz": 28, "polarization": "V"}
    (tmp_path / "net.csv").write_text(csv_text([list(rows[0]), *(list((row | one_channel).values()) for row in rows)]))
    sample_links = hopscope.read_links(tmp_path / "net.csv")
    expected = network_interference(sample_links.links, sample_terrain, NetworkOptions())
    site.new_project()
    site.upload(tmp_path / "net.csv", *(path for path in sample.iterdir() if path.suffix != ".csv"))
    site.tab("network")
    if site.page.is_visible("#network-run"):
        site.click("#network-run")
    names = {f"{one.link}:{end}": f"{one.end(end).site} ({one.link})" for one in sample_links.links for end in "ab"}
    for row, case in zip(site.rows("#network-cases"), expected.cases[:20], strict=True):
        assert row[0] == f"{names[case.tx]} → {names[case.rx]}"
        assert [number(row[2]), number(row[5])] == pytest.approx([case.excess_db, case.clear_air_dbm], abs=0.06)
        assert ("scatter only" in row[1]) == case.scatter_only
    over = sum(not receiver.passed for receiver in expected.receivers)
    assert site.text("#network-headline h2") == f"{over} of 10 receivers are over the 1 dB limit"
    worst = expected.receivers[0]
    assert site.rows("#network-losers")[0][1:] == [names[worst.worst_tx], f"{worst.threshold_degradation_db:.1f} dB"]
    assert site.text("#case-answer h3").startswith(f"{names[worst.rx]} loses")
    site.click("#case-close")
    assert expected.counts["conflicts"] == site.page.locator("#map .shape").count() > 0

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
    in_case = site.rows("#case-answer")[0]
    site.click("[data-section=clear-air] summary")
    site.page.wait_for_selector("#case-clear-air img")
    site.click("#network-case [data-study=clear-air]")
    assert site.rows("#clear-air-verdict")[0] == in_case
    assert site.page.locator("#map .shape").count() == 0

    site.tab("network")
    judged = expected.judge(hopscope.analyse_links(sample_links.links, sample_terrain))
    assert verdicts(site) == {result.link: result.verdict for result in judged}
    assert checks(site, tmp_path) == {result.link: result.checks[3].message for result in judged}

    site.tab("network")
    site.choose("#network-form [name=mechanisms]", "clear air")
    site.click("#network-plan")
    assert "Lower 6 GHz" in site.text("#channels-result h2")
    site.click("#network-bar [data-view=channels]")
    site.unfold("#network-channels")
    plan = {"name": "L6", "first_mhz": "5945.2", "spacing_mhz": "29.65", "duplex_mhz": "252.04", "count": "8"}
    for name, text in plan.items():
        site.type(f"#channels-form [name={name}]", text)
    site.click("#channels-create")
    site.click("#channels-search")
    assert site.text("#channels-result h2").endswith("L6")
    site.click("#channels-result button")
    assert site.text("#network-headline h2") == "No receiver is over the 1 dB limit"

    site.new_project()
    site.tab("network")
    assert (site.rows("#network-cases"), site.rows("#network-losers")) == ([], [])


def test_links_as_they_are_built(site, tmp_path):
    usual = {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 40, "gain_b_dbi": 40, "polarization": "V"}
    usual |= {"frequency_mhz": 18000, "frequency_b_mhz": 19010, "rain_rate_mm_h": 30, "dn1": -200, "tx_power_dbm": 18}
    usual |= {"rx_threshold_dbm": -70, "bandwidth_mhz": 28, "site_a": "West", "site_b": "East"}
    hop = hopscope.Link(link="Two", lat_a=10.2, lon_a=10.1, lat_b=10.2, lon_b=10.17, **usual)
    theirs = replace(hop, link="Theirs", lon_a=10.2, lon_b=10.27, frequency_mhz=18300, frequency_b_mhz=None)
    theirs = replace(theirs, other_operator="Rival", one_way="yes", site_a=None, site_b=None)
    relayed = replace(hop, link="Relayed", lat_a=10.5, lat_b=10.5, frequency_mhz=8000, frequency_b_mhz=8300)
    links = [replace(hop, more_channels="18056/19066"), theirs, relayed]
    passives = tmp_path / "passives.csv"
    passives.write_text(
        "link,name,type,lat,lon,height_m,width_m,face_height_m\nRelayed,Knoll,single,10.56,10.11,90,12,12\n"
    )
    tile = write_hgt(tmp_path / "N10E010.hgt", np.round(200 + 6 * np.random.default_rng(1).random((1201, 1201))))
    site.upload(write_links(tmp_path / "built.csv", links), tile, passives)
    assert verdicts(site)["Two"] == "pass"
    site.tab("link")
    site.click("#list [data-link=Two]")
    site.click("[data-view=radio]")
    site.type("[name=more_channels]:visible", "18056/19066; 18300/19310")
    assert verdicts(site)["Two"] == "caution"
    site.click("[data-view=notes]")
    assert "Theirs:b, which belongs to Rival" in site.text("#link-notes")
    site.click("[data-view=budget]")
    assert "18300/19310 V" in site.text("#link-tables")
    site.tab("network")
    site.page.locator("button.case", has_text="East (Two, carrier 2)").first.click()
    site.settle()
    assert "it fades with the carrier" in site.text("#interference-place")

    site.tab("link")
    site.click("#list [data-link=Relayed]")
    site.click("[data-view=heights]")
    assert "hop 2 of 2" in site.text("#heights-result")
    site.type("#heights-form [name=hop]", "1")
    assert "from West to Knoll" in site.text("#heights-result")
    assert site.page.locator("path-profile [role=slider]").count() == 1
    assert not site.page.locator("#heights-result [data-apply*=height_b]").count()
    site.type("#heights-form [name=hop]", "")

    site.click("[data-view=terrain]")
    site.choose("#terrain-hop", "2: Knoll to East")
    assert site.figure("#terrain-result", "Length") == pytest.approx(9.34, abs=0.02)
    assert site.page.locator("path-profile [role=slider]").count() == 1
    before = verdicts(site)["Relayed"]
    site.page.select_option("#terrain-edit", "structure")
    for name, text in (("distance_km", "4"), ("height_m", "120")):
        site.page.fill(f"#terrain-fields [name={name}]", text)
    site.click("#terrain-apply")
    assert (before != "fail", verdicts(site)["Relayed"]) == (True, "fail")
    assert site.page.input_value("#terrain-source") == "Relayed-hop-2.profile.csv"
    site.choose("#terrain-hop", "1: West to Knoll")
    assert (site.page.input_value("#terrain-source"), site.rows("#terrain-structures")) == ("", [])
    site.click("#undo")
    assert verdicts(site)["Relayed"] == before
