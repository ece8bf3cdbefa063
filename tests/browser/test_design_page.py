import io

import numpy as np
import pytest
from PIL import Image

from support.site_driver import number

pytestmark = pytest.mark.shared_tab

HANDLE = "path-profile [data-column=height_a_m]"


@pytest.fixture(scope="module", autouse=True)
def design(site):
    site.click("#sample")
    site.tab("design")


def centre(site, selector, across=0.5):
    site.page.locator(selector).first.scroll_into_view_if_needed()
    box = site.page.locator(selector).first.bounding_box()
    return box["x"] + across * box["width"], box["y"] + box["height"] / 2


def drag(site, start, right, down, release=True):
    site.page.mouse.move(*start)
    site.page.mouse.down()
    site.page.mouse.move(start[0] + right, start[1] + down, steps=3)
    if release:
        site.page.mouse.up()
        site.settle()


def clearance(site):
    return number(site.text("#profile-clearance").removeprefix("Clearance "))


def listed(site, row=0):
    return number(site.rows("#list")[row][4])


def cell(site, name):
    return site.page.evaluate(f"document.querySelector('#link-form [name={name}]').value")


def edit(site, name, **texts):
    site.page.select_option("#terrain-edit", name)
    for field, text in texts.items():
        site.page.fill(f"#terrain-fields [name={field}]", text)
    site.click("#terrain-apply")


def test_the_clearance_follows_a_drag_and_python_agrees(site):
    before = clearance(site)
    assert before == listed(site)
    drag(site, centre(site, f"{HANDLE} circle"), 0, -15, release=False)
    held = clearance(site)
    assert held > before == listed(site)
    site.page.mouse.up()
    site.settle()
    assert held == listed(site) == clearance(site)

    height = float(site.page.get_attribute(HANDLE, "aria-valuenow"))
    site.page.focus(HANDLE)
    for key in ("PageDown", "ArrowUp", "Shift+ArrowUp"):
        site.page.keyboard.press(key)
    site.page.wait_for_timeout(300)
    site.settle()
    site.tab("link")
    assert float(cell(site, "height_a_m")) == pytest.approx(height - 8.9)
    site.tab("design")


def test_hover_and_zoom(site):
    def km_at(across):
        site.page.mouse.move(*centre(site, "path-profile", across))
        return number(site.text("#profile-readout"))

    start, end = km_at(0.4), km_at(0.6)
    left, right = centre(site, "path-profile", 0.4), centre(site, "path-profile", 0.6)
    drag(site, left, right[0] - left[0], 0)
    assert (km_at(0.05), km_at(0.99)) == pytest.approx((start, end), abs=0.05)
    assert site.page.is_visible("path-profile img")
    site.click("#profile-bar [data-by='0']")
    assert km_at(0.4) == start


def test_a_structure_changes_the_link_and_can_be_removed(site):
    before = listed(site)
    edit(site, "structure", distance_km="6", height_m="900", description="<img src=x onerror=alert(1)>")
    assert clearance(site) == listed(site) < 0
    assert site.rows("#terrain-structures")[0][0] == "1. Tree <img src=x onerror=alert(1)>"
    blocked = listed(site)
    site.click("#undo")
    assert (clearance(site), listed(site), site.rows("#terrain-structures")) == (before, before, [])
    site.click("#redo")
    assert clearance(site) == blocked
    edit(site, "reverse")
    assert number(site.rows("#terrain-structures")[0][1]) == pytest.approx(site.figure("#terrain-result", "Length") - 6)
    site.click("#terrain-structures button")
    assert listed(site) == before
    assert site.page.input_value("#terrain-source") == ""


def test_typed_points_and_the_calculators(site):
    site.unfold("#terrain-tools")
    length_km = site.figure("#terrain-result", "Length")
    site.page.fill("#terrain-text", f"0 100\n5 oops\n{length_km} 120")
    site.click("#terrain-use-text")
    assert "row 2" in site.text("#terrain-text-said")
    site.page.fill("#terrain-text", f"0 100\n5 110\n{length_km} 120")
    site.click("#terrain-use-text")
    assert site.figure("#terrain-result", "Ground at B") == 120

    site.type("#survey-form [name=distance_km]", "5")
    site.type("#survey-form [name=zenith]", "90 00 00")
    assert number(site.rows("#survey-result")[-1][1]) == pytest.approx(
        101.6 + 5e3**2 / (2 * 7 / 6 * 6371e3) - 110, abs=0.01
    )
    for name, text in (("a", "52 23 04 N 113 01 35 W"), ("datum", "NAD27")):
        site.type(f"#coordinates-form [name={name}]", text)
    assert ["Easting (m)", "362084.7"] in site.rows("#coordinates-result")
    site.type("#coordinates-form [name=to_datum]", "WGS84")
    assert any(words in site.text("#coordinates-result") for words in ("needs pyproj", "Transformation: NAD27"))


def test_digitising_a_scan(site):
    Image.fromarray(np.full((100, 400), 230, np.uint8)).save(scan := io.BytesIO(), "png")
    site.click("#terrain-digitise")
    with site.page.expect_file_chooser() as chooser:
        site.page.click("#digitiser [data-do=open]")
    chooser.value.set_files({"name": "scan.png", "mimeType": "image/png", "buffer": scan.getvalue()})
    site.page.wait_for_selector("#digitiser-advice:has-text('Click site A')")
    for name, text in (("interval", "20"), ("ground_a", "93"), ("ground_b", "85")):
        site.page.fill(f"#digitiser [name={name}]", text)
    for key, across in ((None, 0.1), (None, 0.9), ("u", 0.3), ("u", 0.4), ("s", 0.5), ("d", 0.7)):
        if key:
            site.page.keyboard.press(key)
        site.page.mouse.click(*centre(site, "#digitiser-sheet", across))
    site.click("#digitiser [data-do=finish]")
    edit(site, "expand")
    site.click("#terrain-load")
    points = np.loadtxt(site.page.input_value("#terrain-text").splitlines()[1:], delimiter=",", usecols=(0, 1))
    assert points[:, 1].tolist() == [93, 100, 120, 130, 120, 100, 85]
    assert points[:, 0] / points[-1, 0] == pytest.approx([0, 0.25, 0.375, 0.4375, 0.5, 0.75, 1], abs=0.002)


def test_a_link_from_two_clicks_and_a_site_dragged_to_a_summit(site):
    site.click("#add-link")
    for across in (0.4, 0.63):
        assert "Click the map" in site.text("#site-tools")
        site.page.mouse.click(*centre(site, "#map", across))
        site.settle()
    site.type("#link-form [name=frequency_mhz]", "6000")
    assert float(cell(site, "lon_a")) < float(cell(site, "lon_b"))
    assert number(site.rows("#list")[-1][2]) > 1
    before = cell(site, "lat_b")
    site.page.select_option("#snap", "500")
    drag(site, centre(site, ".site-b span"), 0, 40)
    assert float(cell(site, "lat_b")) < float(before)
    assert "Snapped" in site.text("#site-tools")
