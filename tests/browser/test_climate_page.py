"""ITU's maps, the project's climate, the choice of equipment and the map's background, in the page."""

import io
import json
import zipfile

import pytest
from PIL import Image

from support.site_driver import Site, number
from support.wheel_server import wheel_server

HOP = (
    "link,lat_a,lon_a,lat_b,lon_b,height_a_m,height_b_m,frequency_mhz,gain_a_dbi,gain_b_dbi,tx_power_dbm\n"
    "Hop,36.58333,-84.17,36.69667,-84.17583,35,35,18000,38,38,20\n"
)
OFFER = "#project-climate"


@pytest.fixture(scope="module")
def server():
    with wheel_server() as server:
        yield server


@pytest.fixture(scope="module")
def site(browser_and_address, server, sample, tmp_path_factory):
    """A tab of its own, because the maps outlast a project. It can reach nothing but loopback."""
    site = Site(*browser_and_address)
    context = site.page.context
    context.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, lambda route: route.abort())
    context.route("**/climate-source.json*", lambda route: route.fulfill(json={"url": server.url, "relayed": False}))
    hop = tmp_path_factory.mktemp("hop") / "hop.csv"
    hop.write_text(HOP)
    site.open("?workers=1")
    site.upload(hop, sample / "jacksboro.tif")
    yield site
    context.close()


@pytest.fixture(autouse=True)
def no_faults_and_no_other_origin(site, server):
    """Chromium logs each request that fails, and these tests make some fail."""
    yield
    faults, site.faults[:] = list(site.faults), []
    assert not [fault for fault in faults if "Failed to load" not in fault and "CORS" not in fault]
    assert all(url.startswith((site.address, server.address, "data:", "blob:")) for url in site.requests)


def reported(site, run, folder):
    """The project file, and what the command makes of its link."""
    path = site.download("[data-pack=all]", folder)
    return path, run("report", path, "--json").json["links"][0]


def throughput(site):
    site.tab("equipment")
    return {row[0]: [number(cell) for cell in row[1:4]] for row in site.rows("#catalogue-picker")}


def test_a_choice_of_equipment_gives_the_commands_speeds_and_availabilities(site, run, tmp_path):
    site.tab("equipment")
    assert len(site.rows("#catalogue-radio")) == 10
    for key, text in (("band", "11 GHz"), ("width", "56"), ("class", "ETSI"), ("dish", "1.2")):
        site.choose(f"#catalogue-picker [data-choice={key}]", text)
    shown = throughput(site)
    link = reported(site, run, tmp_path)[1]
    assert (link["inputs"]["rx_threshold_dbm"], shown["256QAM"][0]) == (-78, 313)
    worse = min(way["states"][3]["availability_annual_pct"] for way in (link["a_to_b"], link["b_to_a"]))
    assert shown["256QAM"][2] == pytest.approx(worse, abs=1e-5)
    site.click("#catalogue-copy")
    assert site.page.input_value("#radios-table [name=radio][data-row='9']") == "My Typical 18 GHz 50 MHz"
    site.click("#equipment-bar [data-view=catalogue]")


def test_the_maps_come_on_one_click_and_stay_out_of_the_project(site, server, run, tmp_path):
    guessed = throughput(site)
    site.tab("project-settings")
    site.page.wait_for_selector(f"{OFFER} [data-maps=get]")
    assert "may not pass them on" in site.text(OFFER)
    assert not server.asked
    for server.always, words in (("ignores range", "does not send parts"), ("other file", "SHA-256 differs")):
        site.click(f"{OFFER} [data-maps=get]")
        assert words in site.text(f"{OFFER} .error")
    server.always, server.faults = None, [503, "cut"]
    site.click(f"{OFFER} [data-maps=get]")
    assert "kept in this browser" in site.text(OFFER)
    mapped = throughput(site)
    assert mapped != guessed

    path, link = reported(site, run, tmp_path)
    assert not [name for name in zipfile.ZipFile(path).namelist() if "climate" in name]
    assert "rain_rate_mm_h" in link["assumed"]

    server.always = 404
    server.asked.clear()
    site.page.reload()
    site.settle()
    assert (throughput(site), server.asked) == (mapped, [])
    site.tab("project-settings")
    site.click(f"{OFFER} [data-maps=remove]")
    assert throughput(site) == guessed


def test_a_typed_climate_travels_in_the_project_file(site, run, tmp_path):
    before = throughput(site)
    site.tab("project-settings")
    site.unfold(OFFER)
    site.type(f"{OFFER} [data-climate=rain_rate_mm_h]", "120")
    assert throughput(site)["256QAM"][2] < before["256QAM"][2]
    link = reported(site, run, tmp_path)[1]
    assert (link["inputs"]["rain_rate_mm_h"], link["sources"]["rain_rate_mm_h"]) == (120, "typed for the project")
    site.click("#undo")
    assert throughput(site) == before
    assert site.page.input_value(f"{OFFER} [data-climate=rain_rate_mm_h]") == ""


def test_towns_are_found_however_they_are_written(site):
    def found(text):
        return [town["label"] for town in json.loads(site.page.evaluate("text => hopscope.findTowns(text)", text))]

    assert found("sao paulo") == ["São Paulo, Brazil"]
    assert found("Wien") == ["Vienna, Austria"]
    assert found("cambridge, ma") == found("Cambridge, MA, United States") == ["Cambridge, MA, United States"]
    assert len(found("Cambridge")) > 2
    assert found("Atlantis of the deep") == found("") == []


def test_the_outline_is_the_sites_own_and_tiles_come_only_on_request(site, server):
    def colour_at(town):
        """That of the outline in the middle of the map, with the map on this town."""
        site.page.fill("#basemap-town", town)
        site.page.press("#basemap-town", "Enter")
        site.page.wait_for_selector(f".leaflet-towns-pane span:text-is('{town}')")
        return site.page.wait_for_function(MIDDLE).json_value()

    site.tab("link")
    site.click("#basemap-open")
    assert colour_at("Nairobi") == colour_at("Novosibirsk") == [241, 240, 234]
    assert "GeoNames" in site.text("#basemap-credits")

    server.asked.clear()
    site.page.check("[name=basemap][value=own]")
    site.page.fill("#basemap-own [name=address]", "tiles/{z}/{x}.png")
    site.click("#basemap-own button")
    assert "must hold {z}, {x} and {y}" in site.text("#basemap-message")
    assert not server.asked
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "tan").save(tile, "PNG")
    site.page.fill("#basemap-own [name=address]", server.address + "/{z}/{x}/{y}.png")
    site.page.fill("#basemap-own [name=credit]", "<b>Ours</b>")
    site.click("#basemap-own button")
    site.page.wait_for_selector("#basemap-message:has-text('did not come from 127.0.0.1')")
    assert site.text("#basemap-credits") == "<b>Ours</b>"
    server.files = {path: tile.getvalue() for path, _ in server.asked}
    site.click("#basemap-own button")
    site.page.wait_for_selector(".leaflet-tile-pane img.leaflet-tile-loaded")
    site.page.check("[name=basemap][value=outline]")
    assert not site.page.locator(".leaflet-tile-pane img").count()


MIDDLE = """() => {
  const map = document.getElementById("map").getBoundingClientRect();
  const [x, y] = [map.left + map.width / 2, map.top + map.height / 2];
  for (const canvas of document.querySelectorAll(".land canvas")) {
    const { left, top, right, bottom, width } = canvas.getBoundingClientRect();
    if (x < left || x >= right || y < top || y >= bottom) continue;
    const scale = canvas.width / width;
    const pixel = canvas.getContext("2d").getImageData((x - left) * scale, (y - top) * scale, 1, 1).data;
    if (pixel[3]) return [...pixel.slice(0, 3)];
  }
}"""
