import csv

import openpyxl
import pytest

import hopscope
from hopscope.formats.tables.table import csv_text
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network.study import network_interference
from support.site_driver import number

pytestmark = pytest.mark.shared_tab


def test_a_network_from_its_cases_to_clear_channels(site, sample, sample_terrain, tmp_path):
    rows = list(csv.DictReader((sample / "links.csv").open(encoding="utf-8")))[:5]
    one_channel = {"frequency_mhz": 6175, "frequency_b_mhz": 6427.04, "bandwidth_mhz": 28, "polarization": "V"}
    (tmp_path / "net.csv").write_text(csv_text([list(rows[0]), *(list((row | one_channel).values()) for row in rows)]))
    sample_links = hopscope.read_links(tmp_path / "net.csv")
    expected = network_interference(sample_links.links, sample_terrain, NetworkOptions())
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
    site.click("#network-feed")
    worst = expected.receivers[0].rx.rpartition(":")[0]
    link = next(link for link in expected.with_interference(sample_links.links) if link.link == worst)
    left_pct = hopscope.analyse_link(link, sample_terrain).availability_annual_pct
    listed = next(row for row in site.rows("#list") if row[0].startswith(worst))
    assert any(cell.startswith(f"{left_pct:.9f}"[:7]) for cell in listed)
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
    site.click("#sample")
    site.tab("reliability")
    site.tab("network")
    assert site.rows("#network-cases")
    assert site.rows("#detail-result")
    site.new_project()
    assert not site.rows("#network-cases")
    assert not site.rows("#detail-result")
