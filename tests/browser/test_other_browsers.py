"""The main job, storage and offline use in Firefox and WebKit."""

import os

import pytest

import hopscope
from support.chromium import static_server
from support.firefox import firefox_path, launched_firefox
from support.webdriver import until
from support.webkit import launched_webkit, webkit_path

HEIGHT = "#link-form [name=height_a_m]"
HEIGHT_VALUE = f"document.querySelector('{HEIGHT}').value"
VERDICTS = "[...document.querySelectorAll('#list [data-link]')].map((row) => row.dataset.verdict)"


@pytest.fixture
def no_faults_and_no_other_origin():
    """These tests need no Chromium."""


@pytest.mark.parametrize(
    ("path", "launch"), [(firefox_path, launched_firefox), (webkit_path, launched_webkit)], ids=["Firefox", "WebKit"]
)
def test_files_give_the_librarys_numbers_and_reopen_with_the_server_stopped(
    path, launch, site_folder, sample, sample_links, sample_terrain, tmp_path
):
    if not path() and not os.environ.get("CI"):
        pytest.skip("this browser is not installed")
    with launch(tmp_path) as browser:
        browser.send("SetWindowRect", width=1280, height=800)
        with static_server(site_folder) as address:
            browser.send("Navigate", url=f"{address}/index.html?workers=1&theme=dark")
            browser.settle()
            browser.type("#files", f"{sample / 'jacksboro.tif'}\n{sample / 'links.csv'}")
            assert browser.text("#messages") == ""
            assert browser.value(VERDICTS)
            browser.wait_for("path-profile .handle")
            for link in sample_links.links:
                expected = hopscope.analyse_link(link, sample_terrain)
                assert browser.text(f"#list [data-link={link.link}] .num") == f"{expected.distance_km:.2f} km"
                assert expected.passed or browser.text(f"#list [data-link={link.link}] .badge") == "Fail"
            assert browser.value("document.querySelectorAll('.site-name').length") >= 2
            assert browser.value("document.querySelectorAll('path-profile .handle').length") == 2

            before = browser.value(HEIGHT_VALUE)
            browser.type(HEIGHT, "1")
            browser.click("#project-menu")
            height = browser.value(HEIGHT_VALUE)
            assert height != before
            browser.click("#menu [data-tab=files]")
            assert not browser.value("document.querySelector('#menu').offsetHeight")
            browser.wait_for("#saved[data-state=saved]")
            browser.wait_for("#offline[data-state=ready]")

        browser.value("hopscope.show('scatter')")
        until(lambda: browser.value("document.querySelector('#delay-chart img')?.naturalWidth"), "a chart")
        browser.settle()
        assert "dBm" in browser.text("#scatter-result")
        assert browser.value("document.querySelector('canvas.values').width") > 100
        assert browser.text("#messages") == browser.text("#failure") == ""

        browser.value("hopscope.show('link')")
        browser.settle()
        verdicts = browser.value(VERDICTS)
        browser.send("Navigate", url=f"{address}/index.html?workers=1")
        browser.wait_for("path-profile .handle")  # so the terrain was stored too
        until(lambda: browser.value(VERDICTS) == verdicts, "the same verdicts")
        assert browser.value(HEIGHT_VALUE) == height
        assert browser.text("#messages") == browser.text("#unsaved") == ""
