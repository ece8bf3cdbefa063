"""The one verdict in the list, the map, the link's view and the reports."""

import json
from dataclasses import replace

import numpy as np
import pytest

import hopscope
from support import axe
from support.made_terrain import write_hgt
from support.networks import write_links

pytestmark = pytest.mark.shared_tab
SOUND = hopscope.Link(
    **{"link": "Sound", "lat_a": 10.2, "lon_a": 10.1, "lat_b": 10.2, "lon_b": 10.14, "frequency_mhz": 6000},
    **{"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 35, "gain_b_dbi": 35, "tx_power_dbm": 10},
    **{"rx_threshold_dbm": -70, "bandwidth_mhz": 28, "polarization": "V", "rain_rate_mm_h": 30, "dn1": -200},
)


def load(site, folder, links):
    rough_m = 200 + np.random.default_rng(1).integers(0, 12, (1201, 1201))  # so that the ground is no mirror
    site.upload(write_links(folder / "links.csv", links), write_hgt(folder / "N10E010.hgt", rough_m))


def verdicts(site):
    script = "all => all.map(row => [row.dataset.link, row.dataset.verdict])"
    return dict(site.page.eval_on_selector_all("#list [data-link]", script))


def states(site, within="#link-heading"):
    return {name: state for name, state, _ in site.rows(f"{within} .checks")}


def test_every_view_shows_the_same_verdict(site, tmp_path):
    vague = replace(SOUND, link='Vague "<b>', lat_a=10.4, lat_b=10.4, frequency_mhz=8000, height_a_m=None)
    vague = replace(vague, tx_power_dbm=None, tower_a_m=24)
    tall = replace(SOUND, link="Tall", lat_a=10.6, lat_b=10.6, frequency_mhz=11000, tower_a_m=50)
    # These two are in line on one channel, so each overshoots into the other.
    first = replace(SOUND, link="First", lat_a=10.8, lat_b=10.8, frequency_mhz=7000)
    second = replace(first, link="Second", lon_a=10.18, lon_b=10.22)
    load(site, tmp_path, [SOUND, vague, tall, first, second])
    expected = {"Sound": "pass", vague.link: "caution", "Tall": "fail", "First": "fail", "Second": "fail"}
    assert verdicts(site) == expected
    assert [row[1] for row in site.rows("#list")] == [state.capitalize() for state in expected.values()]
    assert site.text("#tally").startswith("1 pass · 1 caution · 3 fail")
    assert ["↓" in row[-1] for row in site.rows("#list")] == [False, False, False, True, True]
    lines = site.page.evaluate("[...hopscope.map.links.values()].map(({ link }) => [link.verdict, link.colour])")
    assert [verdict for verdict, _ in lines] == list(expected.values())
    assert len({colour for _, colour in lines}) == 3

    site.click("#list [data-verdict=caution]")
    assert list(states(site).values()) == ["Pass", "Caution", "Pass", "Pass", "Pass"]
    assert site.page.get_attribute("#link-form [name=height_a_m]", "placeholder") == "24, assumed"
    for name in ("max_eirp_dbm", "max_rx_dbm", "diffraction_method"):
        assert site.page.locator(f"#link-form [name={name}]").count() == 1
    for theme in ("dark", "light"):
        site.page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert not axe.serious_findings(site.page)

    site.click("#list [data-link=Second]")
    assert states(site) == {
        **dict.fromkeys(("Path", "Signal", "Availability", "Build"), "Pass"),
        "Interference": "Fail",
    }
    assert (
        site.figure("#link-heading", "With interference") < 99.99 < site.figure("#link-heading", "Annual availability")
    )
    cause = site.rows("#link-heading .checks")[3][2]
    site.tab("reliability")
    assert states(site, "#reliability-heading")["Interference"] == "Fail"
    assert cause in site.download("#detail-exports [data-document='.html']", tmp_path).read_text("utf-8")
    report = site.download("#report", tmp_path).read_text("utf-8")
    assert "5 links: 1 pass, 1 caution, 3 fail." in report
    assert cause in report


def test_a_long_list_gets_full_results_when_they_are_wanted(site, tmp_path):
    site.new_project()
    site.tab("network")
    site.choose("#network-check [name=check]", "off")
    site.tab("link")
    places = ({"link": f"L{n}", "lat_a": 10.1 + n / 400, "lat_b": 10.1 + n / 400} for n in range(240))
    links = [replace(SOUND, **place, tower_a_m=50 if n % 3 else 90) for n, place in enumerate(places)]
    load(site, tmp_path, links)
    assert list(verdicts(site).values()) == ["pass", "fail", "fail"] * 80

    site.page.hover("#list [data-link=L2] .badge")
    site.page.wait_for_selector("#list [data-link=L2] td:nth-child(2)[title*=tower]")
    site.click("#list [data-link=L100]")
    assert site.text("#link-heading h2").startswith("L100")
    assert (states(site)["Build"], states(site)["Interference"]) == ("Fail", "Unchecked")
    assert "Received level" in site.text("#link-tables")

    # So many links are drawn on a canvas, where a click still chooses one.
    at = site.page.evaluate(
        """() => {
            const { map } = hopscope.map;
            map.setView([10.1, 10.12], 14, { animate: false });
            return map.latLngToContainerPoint([10.1, 10.12]);
        }"""
    )
    site.page.click("#map", position=at)
    site.settle()
    assert site.text("#link-heading h2").startswith("L0")

    site.click("#report-more")
    site.page.select_option("#reports [name=suffix]", ".json")
    results = json.loads(site.download("#report-write", tmp_path).read_text("utf-8"))["links"]
    assert {result["link"]: result["verdict"] for result in results} == verdicts(site)
    assert all(len(result["checks"]) == 5 for result in results)
