"""Terrain and links in; profile, availability and scatter map out, equal to the native numbers."""

import numpy as np
import pytest

import hopscope
from support import link_view
from support.shared_data import shared
from support.site_driver import number


def check_against_native(site, dem, links_path, tx_name, rx_name):
    terrain, links = hopscope.open_terrain(dem), hopscope.read_links(links_path)
    results = [hopscope.analyse_link(link, terrain) for link in links.links]
    study = hopscope.network_interference(links.links, terrain, hopscope.NetworkOptions(mechanisms="clear air"))
    verdicts = {result.link: result.with_check(study.links[result.link].check).verdict for result in results}
    listed = link_view.listed(site)
    assert {name: cells[0].lower() for name, cells in listed.items()} == verdicts
    for result in results:
        assert number(listed[result.link][1]) == pytest.approx(result.distance_km, abs=0.0051)

    site.click(f"#list [data-link={results[2].link}]")
    assert link_view.clearance_f1(site) == pytest.approx(results[2].min_clearance_f1, abs=0.01)
    link_view.open_drawer(site, "budget")
    budget = site.rows("#link-tables")
    for label, key in (
        ("Received level", "rx_level_dbm"),
        ("Fade margin", "fade_margin_db"),
        ("Rain fade at 0.01 %", "rain_001_db"),
    ):
        expected = [getattr(way, key) for way in (results[2].a_to_b, results[2].b_to_a)]
        # Its working follows the label. The table of the other links has a rounded margin of its own.
        shown = next(row[2:] for row in budget if row[0].startswith(label) and ", alone" not in row[0])
        assert list(map(number, shown)) == [round(value, 1) for value in expected], budget
    assert site.page.eval_on_selector("#link-chart img", "image => image.decode().then(() => image.naturalWidth)") > 300
    assert site.page.locator(".leaflet-terrain-pane canvas").count() == 1

    site.tab("scatter")
    site.choose("#stations [name=tx]", tx_name)
    site.choose("#stations [name=rx]", rx_name)
    ends = (hopscope.Station.from_link(links[name[:-2]], name[-1]) for name in (tx_name, rx_name))
    native = hopscope.terrain_scatter(*ends, terrain)
    assert site.figure("#scatter-result", "Scatter coupling") == pytest.approx(native.coupling_db, abs=0.051)
    assert site.figure("#scatter-result", "Direct path") == pytest.approx(native.direct_dbm, abs=0.051)
    assert "Contribution density (dBm/km²)" in site.text("#legend")
    assert site.coloured_pixels() > 100
    layer = native.layer()
    peak = np.unravel_index(np.nanargmax(layer.values), layer.values.shape)
    place = [float(axis[peak]) for axis in layer.positions()]
    assert site.page.evaluate("place => hopscope.map.valueAt(...place)", place) == pytest.approx(
        layer.values[peak], abs=0.01
    )


def test_uploaded_srtm_and_links(site):
    dem, links = shared("inputs/dem/N52E008.hgt"), shared("cases/links-plain.csv")
    site.open(wait=False)
    assert site.page.get_attribute("body", "data-state") == "loading"
    site.upload(dem, links)
    check_against_native(site, dem, links, "L03:a", "L06:b")


def test_the_sample(site, sample):
    if site.page.url == "about:blank":
        site.open()
    site.click("#sample")
    check_against_native(site, sample, sample / "links.csv", "L1:a", "L2:b")
