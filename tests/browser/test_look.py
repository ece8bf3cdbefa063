"""Units, themes, the keyboard, accessibility and layout, over the whole page."""

import re

import pytest

from support import axe
from support.site_driver import VIEWS, number

# But for sea level, UTM coordinates, a list of stretches, the names of generic dishes, and amounts in both units.
METRIC = re.compile(
    r"(?<!ing )(?<!No reflection )\((?:k?m|mm/h|°C)\)|(?<!Generic \d\.)\d (?:k?m|mm/h|°C)\b(?! \(|[²/])"
)


@pytest.fixture(scope="module")
def page(site):
    site.page.set_viewport_size({"width": 1280, "height": 720})
    site.open("?sample&units=us&theme=dark&workers=2", wait=False)
    site.page.click("#project-menu")
    site.page.click("#menu [data-tab=equipment]")  # before Python has started
    site.settle()
    return site.page


def choose(site, setting, value):
    site.page.click("#open-settings")
    site.page.select_option(f"#settings [name={setting}]", value)
    site.page.keyboard.press("Escape")
    site.settle()


def every_view(site):
    """Yields each view's name, with the part of the page that is new in it."""
    for tab in VIEWS:
        site.tab(tab)
        if tab == "earth":
            site.study_an_earth_station()
        yield tab, "html" if tab in ("link", "scatter") else "main"
        views = site.page.locator("#panes [data-view]:not([aria-selected=true]):visible")
        for view in views.evaluate_all("all => all.map(view => view.dataset.view)"):
            site.click(f"#panes [data-view='{view}']:visible")
            yield f"{tab} {view}", f"#drawer-{view}" if tab == "link" else "#detail"


def test_a_tab_chosen_while_python_starts_is_opened(page):
    assert page.is_visible("#equipment-pane [data-view] >> nth=0")
    assert page.is_hidden("#link-pane")


def test_every_view_is_in_us_units_fits_and_passes_axe_in_both_themes(site, page):
    faults = []
    for view, within in every_view(site):
        site.unfold("#panes form")
        # Drawers take their colours from the same theme, so one theme is enough for them.
        themes = {"dark": None} if within.startswith("#drawer") else {"light": ["color-contrast"], "dark": None}
        for theme, rules in themes.items():
            page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
            faults += [(view, theme, *item) for item in axe.serious_findings(page, within, rules)]
        faults += [
            (view, line)
            for line in page.inner_text("main").splitlines()
            if METRIC.search(line.replace("Sea at 0 m", ""))
        ]
        if page.eval_on_selector("#panes", "panes => panes.scrollWidth > panes.clientWidth"):
            faults.append((view, "too wide"))
    assert not faults, "\n".join(map(str, faults))


@pytest.mark.parametrize("button", ["#open-settings", "#project-menu", "#open-help"])
def test_dialogs_pass_axe_and_close_with_escape(page, button):
    page.press(button, "Enter")
    page.wait_for_selector("dialog[open], :popover-open")
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert not axe.serious_findings(page, "dialog[open], :popover-open")
    page.keyboard.press("Escape")
    assert page.eval_on_selector(button, "button => button === document.activeElement")


def test_a_number_typed_in_feet_means_the_same_in_metres(site, page):
    site.tab("clear-air")
    site.unfold("#stations")
    height = "#stations [name='tx.height_m']"

    def above_sea():
        return next(row[2] for row in site.rows("#clear-air-tables") if row[1] == "hts")

    site.type(height, "200")
    level_dbm, feet = site.figure("#clear-air-result", "Interference"), above_sea()
    choose(site, "units", "metric")
    assert site.text(f"label:has({height.split()[1]}) span") == "Height (m)"
    assert page.input_value(height) == "200 ft"
    assert number(above_sea()) == pytest.approx(0.3048 * number(feet), abs=0.001)
    site.type(height, "60.96")
    assert site.figure("#clear-air-result", "Interference") == level_dbm
    assert page.is_visible(".scale-metric")

    choose(site, "units", "us")
    assert (page.input_value(height), above_sea()) == ("200", feet)
    assert page.get_attribute("#scatter-form [name=range_km]", "placeholder") == "62.1"
    assert page.is_hidden(".scale-metric")


def test_what_if_takes_feet(site, page):
    site.tab("scatter")
    site.type("#stations [name='tx.height_m']", "200")
    site.type("#what-if [name=values]", "200")
    site.click("#what-if button")
    [[value, level, _]] = site.rows("#what-if-result")
    assert (value, number(level)) == ("200", site.figure("#scatter-result", "Terrain scatter"))


def test_the_keyboard_skips_to_the_link_moves_in_the_list_and_widens_the_map(site, page):
    site.tab("link")
    page.press("#project-menu", "Shift+Tab")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.id") == "panes"

    page.keyboard.press("Shift+Tab")
    width = page.locator("#map").bounding_box()["width"]
    page.keyboard.press("ArrowRight")
    assert page.locator("#map").bounding_box()["width"] == pytest.approx(width + 0.02 * 1280, abs=1)
    for key in ("ArrowLeft", "Shift+Tab", "Home", "ArrowDown"):
        page.keyboard.press(key)
    site.settle()
    assert site.text("#link-heading h2").split()[0] == page.get_attribute("#list tr:nth-child(2)", "data-link")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "divider"


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1024, 768), (768, 1024)])
def test_the_layout_fits(site, page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    site.settle()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    header, places = (page.locator(part).bounding_box() for part in ("body > header", "#places"))
    assert header["height"] < 50
    assert places["y"] + places["height"] <= height


def test_the_theme_follows_the_system_until_chosen_and_settings_are_remembered(site, page):
    def paper():
        return page.evaluate("getComputedStyle(document.body).backgroundColor")

    choose(site, "theme", "system")
    assert paper() == "rgb(255, 255, 255)"
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=dark]")
    assert paper() == "rgb(23, 23, 23)"
    choose(site, "theme", "light")
    site.open("?new", wait=False)
    page.fill("#plan-from", "42.50, 1.52")
    page.fill("#plan-to", "42.55, 1.60")
    assert not axe.serious_findings(page)
    page.press("#plan-to", "Enter")  # before Python has started
    page.wait_for_selector("#list [data-link=L1]", state="attached")
    site.settle()
    assert paper() == "rgb(255, 255, 255)"
    assert page.input_value("#settings [name=units]") == "us"
    assert not axe.serious_findings(page)
