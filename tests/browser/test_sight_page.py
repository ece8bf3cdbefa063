"""What a mast sees, and relays, in the page: previews until accepted, and one undo."""

import zipfile

import pytest

from support.shared_data import shared

pytestmark = pytest.mark.shared_tab
BLOCKED = (
    "link,site_a,lat_a,lon_a,site_b,lat_b,lon_b,frequency_mhz,frequency_b_mhz,gain_a_dbi,gain_b_dbi,tx_power_dbm,"
    "rx_threshold_dbm,rain_rate_mm_h,dn1\nX,<b>Valley</b>,44.385,5.42,Rosans,44.42,5.45,11245,10755,36,36,15,-70,40,-300\n"
)


def verdicts(site):
    found = site.page.eval_on_selector_all("#list [data-link]", "all => all.map(row => ({...row.dataset}))")
    return {row["link"]: row["verdict"] for row in found}


@pytest.fixture(scope="module")
def blocked(site, tmp_path_factory):
    table = tmp_path_factory.mktemp("sight") / "links.csv"
    table.write_text(BLOCKED)
    site.upload(table, shared("inputs/dem/N44E005.hgt"))
    return site


def test_the_relay_is_the_first_cure_of_a_link_behind_a_mountain(blocked):
    assert blocked.text("#link-cures li").startswith("Add a relay: a ")
    blocked.click("#link-cures [data-relay]")
    assert verdicts(blocked) == {"X-1": "pass", "X-2": "pass"}
    blocked.click("#undo")
    assert verdicts(blocked) == {"X": "fail"}


def test_relays_are_previews_until_one_is_used(blocked):
    blocked.click("#link-cures [data-relays]")
    assert blocked.coloured_pixels() > 20
    assert blocked.page.locator("#map .mark.candidate").count() == blocked.page.locator("[data-route]").count() > 1
    assert verdicts(blocked) == {"X": "fail"}
    offer = blocked.page.locator("#relay-result .offer:has([data-use=passive])").first
    promised = offer.locator(".badge").text_content().lower()
    blocked.click("#relay-result [data-use=passive]")
    assert verdicts(blocked) == {"X": promised}
    blocked.tab("mast-map")
    blocked.click("#undo")
    assert verdicts(blocked) == {"X": "fail"}


def test_one_click_maps_a_site_or_any_place(blocked, tmp_path):
    blocked.tab("mast-map")
    blocked.type("#mast-map-form [name=radius_km]", "5")
    assert "to see <b>Valley</b>." in blocked.text("#mast-map-result")
    assert "10755 MHz" in blocked.text("#mast-map-result")
    assert blocked.coloured_pixels() > 10_000
    for lon, words in ((5.45, "to see Rosans."), (5.35, "to see this mast.")):
        blocked.page.evaluate("lng => void hopscope.map.map.fire('click', {latlng: L.latLng(44.42, lng)})", lon)
        blocked.settle()
        assert words in blocked.text("#mast-map-result")
    saved = blocked.download('#mast-map-exports [data-export=".kmz"]', tmp_path)
    assert b"5.35,44.42" in zipfile.ZipFile(saved).read("doc.kml")
