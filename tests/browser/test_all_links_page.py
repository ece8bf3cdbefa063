"""The table of all links."""

import pytest

from support import axe
from support.link_grid import LinkGrid

pytestmark = pytest.mark.shared_tab


@pytest.fixture
def grid(site):
    site.new_project()
    site.click("#sample")
    return LinkGrid(site)


def test_cells_are_edited_by_keyboard_and_a_bad_one_is_kept(site, grid):
    keys = site.page.keyboard
    grid.choose("L1", "Antenna height A")
    keys.type("4x")
    keys.press("Tab")
    keys.type("41")
    keys.press("ArrowDown")
    keys.type("99")
    keys.press("Control+z")
    site.settle()
    assert grid.texts(["L1", "L2"], "Antenna height A", "Antenna height B") == [["4x", "41"], ["35", "35"]]
    assert (grid.result("L1"), site.page.locator("#all-links [aria-invalid]").count()) == ("Error", 1)
    keys.press("ArrowUp")
    keys.press("ArrowLeft")
    assert "Antenna height A is '4x'" in site.text("#all-links-cell")
    assert not axe.serious_findings(site.page)
    keys.press("Delete")
    site.settle()
    assert grid.result("L1") == site.page.get_attribute("#list [data-link=L1]", "data-verdict").capitalize()
    keys.press("Control+z")
    site.settle()
    assert grid.texts(["L1"], "Antenna height A") == [["4x"]]


def test_a_paste_is_one_step_and_a_copy_comes_back_unchanged(site, grid):
    count = grid.count()
    grid.choose("L1", "Link")
    grid.paste(
        "Name\tFreq (GHz)\tLat A\tLon A\tLat B\tLon B\tOwner\n"
        "L1\t7.5\t36.6\t-84.2\t36.62\t-84.22\tUs\n"
        "=<b>\t8\t36.5\t-84.2\tnorth\t-84.3\t\n"
    )
    assert (
        site.text("#all-links-said")
        == "1 link changed, 1 link added. 1 bad cell marked in red. Columns not used: Owner."
    )
    assert grid.texts(["L1", "=<b>"], "Frequency", "Latitude B") == [["7500", "36.62"], ["8000", "north"]]
    site.click("#undo")
    assert (grid.count(), grid.texts(["L1"], "Frequency")) == (count, [["6175"]])
    assert site.page.is_disabled("#undo")

    grid.choose("L1", "Link")
    site.page.keyboard.press("Control+a")
    copied = grid.copy()
    assert copied.startswith("L1\tValley\t36.58333\t-84.17\tNorth Knob\t")
    grid.paste(copied)
    assert site.text("#all-links-said") == "Nothing changed."
    site.page.keyboard.press("Control+ArrowDown")
    grid.paste("\n".join(line.replace("L", "M", 1) for line in copied.splitlines()[:2]))
    assert (grid.count(), grid.texts(["M2"], "Site B")) == (count + 2, [["Mid Summit"]])
    site.page.keyboard.press("Shift+ArrowDown")
    site.click("#all-links-delete")
    assert grid.count() == site.page.locator("#list [data-link]").count() == count


def test_us_units_and_the_choice_of_columns(site, grid):
    def units(system):
        site.page.eval_on_selector(
            "#settings [name=units]",
            "(one, to) => { one.value = to; one.dispatchEvent(new Event('change', { bubbles: true })) }",
            system,
        )
        site.settle()

    units("us")
    try:
        assert grid.texts(["L1"], "Antenna height A") == [["114.8"]]
        grid.choose("L1", "Antenna height A")
        grid.paste("100\t20 m")
    finally:
        units("metric")
    assert grid.texts(["L1"], "Antenna height A", "Antenna height B") == [["30.48", "20"]]
    grid.write("L2", "ATPC range", "6")
    assert grid.texts(["L2"], "ATPC range") == [["6"]]
