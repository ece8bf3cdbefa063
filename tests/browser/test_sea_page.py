"""Declaring the sea in the page."""

import numpy as np

from hopscope.formats.projects.project_reader import open_project
from support import link_view

MISSING, BELOW = "#sea-form [name=missing_is_sea]", "#sea-form [name=below_zero]"


def test_declarations_reach_the_results_undo_and_the_project_file(site, tmp_path):
    heights_m = np.full((49, 401), 5.0)
    heights_m[:, 10:100], heights_m[:, 100:-10] = -9999, -200
    header = f"ncols 401\nnrows 49\nxllcenter 10\nyllcenter 0\ncellsize {1 / 1200!r}\nnodata_value -9999"
    np.savetxt(tmp_path / "strait.asc", heights_m, "%g", header=header, comments="")
    (tmp_path / "links.csv").write_text(
        "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_a_m,height_b_m\nS,0.02,10.004,0.02,10.329,6000,10,10\n"
    )
    site.open("?new&workers=1")
    site.upload(tmp_path / "strait.asc", tmp_path / "links.csv")

    def shown():
        site.settle()
        site.tab("link")
        if site.page.locator("#list [data-verdict=unchecked]").count():
            return site.text("#link-instead")
        link_view.open_drawer(site, "notes")
        return site.text("#drawer-notes")

    def choose(control, value):
        site.tab("project-settings")
        site.page.select_option(control, value)

    assert "The profile needs terrain for N00E010" in shown()
    site.click("#link-pane [data-missing-is-sea]")
    assert "Missing terrain is declared to be sea" in shown()
    site.click("#undo")
    choose(MISSING, "yes")
    assert "Missing terrain is declared to be sea" in shown()
    choose(BELOW, "sea")
    assert "Ground below sea level is declared to be sea" in shown()

    site.click("#undo")
    assert "Ground below sea level is declared" not in shown()
    assert (site.page.input_value(MISSING), site.page.input_value(BELOW)) == ("yes", "")
    site.click("#redo")
    assert "Ground below sea level is declared to be sea" in shown()

    site.page.wait_for_selector("#saved[data-state=saved]")
    site.open("?workers=1")
    assert "Ground below sea level is declared to be sea" in shown()
    terrain = open_project(site.download("#menu [data-pack=all]", tmp_path)).terrain
    assert (terrain.missing_is_sea, terrain.below_zero) == (True, "sea")
