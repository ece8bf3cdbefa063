"""Finding links among sites in the page, and accepting a proposed network."""

import pytest

import hopscope
from hopscope import find_links, propose_network, read_sites

pytestmark = pytest.mark.shared_tab
SITES = """name,lat,lon,height_m
Ridge,36.66583,-84.14333,30
<img src=x onerror=alert(1)>,36.56583,-84.2725,40
Town,36.58333,-84.17,40
North,36.69667,-84.17583,35
Away,37.2,-84.2,30
"""


def test_a_proposal_is_a_preview_until_it_is_accepted_and_one_undo_takes_it_back(site, sample, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    found = find_links(read_sites(tmp_path / "sites.csv").sites, hopscope.open_terrain(sample), 11000)
    site.upload(sample / "jacksboro.tif", tmp_path / "sites.csv")
    site.tab("find-links")
    assert site.figure("#find-links-result", "Clear paths") == len(found.links)
    assert site.figure("#find-links-result", "Unknown") == 4

    site.click("#propose")
    assert "Away: It cannot be used" in site.text("#proposal-result")
    assert site.page.locator("[data-link]").count() == 0
    site.type("#proposal-form [name=gateway]", "Town")
    assert site.page.locator("#proposal-accept").count() == 0
    site.click("#propose")
    site.click("#proposal-accept")
    assert "Availability to Town" in site.text("#proposal-result")

    site.tab("link")
    names = site.page.eval_on_selector_all("[data-link][data-verdict=pass]", "all => all.map(row => row.dataset.link)")
    assert sorted(names) == sorted(link.link for link in propose_network(found).links)
    assert len(names) == 3
    site.click("#undo")
    assert site.page.locator("[data-link]").count() == 0
