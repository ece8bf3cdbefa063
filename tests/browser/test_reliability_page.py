import pytest

import hopscope
from hopscope.project.link.methods import MULTIPATH_METHODS, RAIN_COEFFICIENTS, RAIN_METHODS
from support.link_view import figure, open_drawer, set_column
from support.site_driver import number

pytestmark = pytest.mark.shared_tab


def test_a_link_is_equipped_analysed_solved_and_reported(site, sample, sample_terrain, tmp_path):
    link = hopscope.read_links(sample / "links.csv")["L1"]
    site.click("#sample")
    site.tab("equipment")
    site.click("#equipment-bar [data-view=radios]")
    site.click("#generic-radios")
    site.type("#radios-table [name=throughput_mbps][data-row='4']", "300")

    site.tab("link")
    site.click("#list [data-link=L1]")
    set_column(site, "radio", "My 6-11 GHz")
    assert "transmit power, receiver threshold" in site.text("[data-beaten=radio]")
    set_column(site, "tx_power_dbm", "0")
    set_column(site, "multipath_method", "Vigants")
    assert len(site.rows("#methods-result")) == len(MULTIPATH_METHODS) + len(RAIN_METHODS) * len(RAIN_COEFFICIENTS)
    open_drawer(site, "modulation")
    assert site.rows("#link-modes")[0][:2] == ["1024QAM", "300"]
    open_drawer(site, "sites")
    site.tab("reliability")
    assert site.rows("#detail-result table:has(th:text('Time in state'))")[0][:2] == ["1024QAM", "300.0"]
    assert site.page.locator("#detail-charts img").count() == 2
    site.click("#detail-result summary:text('Occurrence factor')")
    assert "6e-7" in site.text("#detail-result details[open]")
    assert site.download("#detail-exports [data-document='.pdf']", tmp_path).read_bytes().startswith(b"%PDF")
    assert site.download("#detail-exports [data-document='.xlsx']", tmp_path).read_bytes().startswith(b"PK")

    open_drawer(site, "solve")
    site.type("#solve-form [name=target_pct]", "99.9999")
    site.click("#solve-result [data-remedy='1']")
    changed = hopscope.Link(**vars(link) | {"multipath_method": "Vigants-Barnett"})
    expected = hopscope.solve_link(changed, sample_terrain, target_pct=99.9999).remedies[1]
    assert figure(site, "Fade margin") == pytest.approx(expected.fade_margin_db, abs=0.05)

    open_drawer(site, "chain")
    site.type("#chain-form [name=hops]", "L1, L2")
    *hops, total, interfered = (number(row[-1].lstrip("> ")) for row in site.rows("#chain-result"))
    assert total == pytest.approx(sum(hops) - 100, abs=2.01e-4)  # each is rounded down to four decimals
    assert interfered <= total
