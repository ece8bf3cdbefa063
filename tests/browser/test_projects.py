"""Autosave, undo and project files in the page. The tests share one browser profile, and run in order."""

import json
import re
import shutil
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from playwright.sync_api import Error

import hopscope
from hopscope.formats.projects.project_reader import open_project
from hopscope.formats.projects.project_writer import save_project
from support import link_view
from support.chromium import chromium_path
from support.made_terrain import hills, write_hgt
from support.shared_data import ROOT
from support.site_driver import Site

HEIGHT = "#link-form [name=height_a_m]"
V1 = ROOT / "tests" / "saved" / "v1"
HOSTILE = "<img src=x onerror=alert(1)>"
STORED = "async () => (await hopscope.store.list()).map(record => record.title)"


@pytest.fixture(scope="module", autouse=True)
def set_quota(site):
    """Chromium remembers for a while how much room there was, so the limit is set before anything is stored."""
    session, origin = site.page.context.new_cdp_session(site.page), "/".join(site.address.split("/")[:3])

    def set_quota(size):
        session.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": size})

    set_quota(2_500_000)
    return set_quota


def saved(site):
    site.page.wait_for_selector("#saved[data-state=saved]")
    site.settle()


def menu(site, button):
    site.click("#open-projects")
    site.click(button)


def pack(site, kind, folder):
    return site.download(f"#menu [data-pack={kind}]", folder)


def file_kinds(site):
    return {row[0]: row[1] for row in site.rows("#file-list")}


def test_a_reload_loses_nothing_even_of_a_first_edit_still_being_typed(site):
    site.open("?sample&workers=1&view=clear-air")
    rows, level = site.rows("#list"), site.text("#clear-air-result dd")
    assert site.page.evaluate(STORED) == []
    site.page.fill("#clear-air-form [name=time_pct]", "0.01")
    site.page.reload()
    site.settle()
    assert site.rows("#list") == rows
    assert site.page.input_value("#clear-air-form [name=time_pct]") == "0.01"
    assert site.text("#clear-air-result dd") != level
    assert (site.page.evaluate(STORED), site.text("#messages")) == (["Sample"], "")
    assert "sample" not in site.page.url
    site.click("#sample")
    menu(site, "[aria-label='Delete Sample']")
    site.click("#close-projects")


def test_undo_and_redo_cover_cells_links_files_and_forms(site):
    site.tab("link")
    assert site.page.is_disabled("#undo")
    site.click("#list [data-link=L1]")
    states = [site.rows("#list")]
    site.page.locator(HEIGHT).press_sequentially("11")
    site.type(HEIGHT, "77")
    states.append(site.rows("#list"))
    site.click("#delete-link")
    states.append(site.rows("#list"))
    site.tab("files")
    site.click("[data-do=remove][data-file$='.tif']")
    saved(site)
    assert {row[1] for row in site.rows("#list")} == {"No terrain"}
    for state in states[::-1]:
        site.click("#undo")
        assert site.rows("#list") == state
    assert site.page.is_disabled("#undo")
    site.page.keyboard.press("Control+Shift+Z")
    site.settle()
    assert site.rows("#list") == states[1]
    site.tab("link")
    assert site.page.input_value(HEIGHT) == "77"

    site.tab("clear-air")
    level = site.text("#clear-air-result dd")
    site.type("#clear-air-form [name=time_pct]", "0.01")
    assert site.page.is_disabled("#redo")
    assert site.text("#clear-air-result dd") != level
    site.click("#undo")
    assert (site.page.input_value("#clear-air-form [name=time_pct]"), site.text("#clear-air-result dd")) == ("", level)


def test_the_user_is_told_that_the_browser_has_not_promised_to_keep_the_project(site):
    assert not site.page.evaluate("navigator.storage.persisted()")
    assert site.text("#saved") == "Saved in this browser, for now"
    site.page.click("#project-menu")
    assert "has not promised to keep your project" in site.page.inner_text("#menu")
    site.page.keyboard.press("Escape")


def test_project_files_with_and_without_terrain(site, sample, tmp_path):
    site.choose("#stations [name=tx]", "L3:a")
    site.unfold("#panes")
    site.type("#stations [name='tx.height_m']", "200")
    site.type("#clear-air-form [name=time_pct]", "1")
    rows, level = site.rows("#list"), site.text("#clear-air-result dd")
    site.click("#open-projects")
    site.type("#project-title", "Ridge")
    site.click("#close-projects")
    whole = pack(site, "all", tmp_path).rename(tmp_path / "renamed.bin")
    project = open_project(whole)
    assert (project.title, project.table["L1"].height_a_m) == ("Ridge", 77)
    native = hopscope.analyse_link(project.table["L1"], project.terrain)
    assert link_view.listed(site)["L1"][1] == f"{native.distance_km:.2f} km"

    site.click("#new-project")
    assert (site.rows("#list"), site.page.input_value("#clear-air-form [name=time_pct]")) == ([], "")
    site.upload(whole)
    site.tab("clear-air")
    assert (site.rows("#list"), site.text("#clear-air-result dd")) == (rows, level)

    site.click("#new-project")
    site.upload(sample / "jacksboro.tif", sample / "links.csv")
    rows = site.rows("#list")
    site.tab("files")
    site.click("[name=fallback]")
    bare = pack(site, "bare", tmp_path)
    assert zipfile.ZipFile(bare).namelist() == ["project.json", "files/links.csv"]
    site.click("#new-project")
    site.upload(bare)
    assert "saved without jacksboro.tif" in site.text("#messages")
    assert file_kinds(site) == {"jacksboro.tif": "Missing", "links.csv": "Links"}
    site.upload(sample / "jacksboro.tif")
    assert site.rows("#list") == rows
    site.tab("files")
    assert site.page.is_checked("[name=fallback]")
    assert site.download("[data-do=download]", tmp_path).read_bytes() == (sample / "jacksboro.tif").read_bytes()


def test_newer_and_damaged_files_are_refused_and_change_nothing(site, sample, tmp_path):
    rows = site.rows("#list")
    with zipfile.ZipFile(tmp_path / "new.zip", "w") as archive:
        archive.writestr("first.txt", "")
        archive.writestr("project.json", json.dumps({"format": "hopscope-project", "version": 2, "links": "?"}))
    write_hgt(tmp_path / "N00E000.hgt", hills(0, 1201))
    save_project(tmp_path / "bad.hopscope", sample / "links.csv", files=[tmp_path / "N00E000.hgt"])
    data = bytearray((tmp_path / "bad.hopscope").read_bytes())
    (tmp_path / "cut.hopscope").write_bytes(data[:-50])
    data[len(data) // 2] ^= 1
    (tmp_path / "bad.hopscope").write_bytes(data)
    site.upload(*(tmp_path / name for name in ("new.zip", "bad.hopscope", "cut.hopscope")))
    for words in (
        "new.zip: it was saved by a newer Hopscope",
        "bad.hopscope: it is damaged",
        "cut.hopscope: it is dam",
    ):
        assert words in site.text("#messages")
    assert site.rows("#list") == rows


def test_the_sample_and_links_leave_saved_work_alone(site):
    before = site.page.evaluate("hopscope.store.list()")
    site.click("#sample")
    assert site.page.evaluate("hopscope.store.list()") == before
    site.tab("link")
    site.type(HEIGHT, "55")
    rows = site.rows("#list")
    site.click("#open-projects")
    site.type("#project-title", HOSTILE)
    site.click("#close-projects")
    site.click("#copy-link")
    address = site.page.input_value("#project-link input")
    assert len(address) < 4000
    site.click("#close-projects")
    site.click("#new-project")
    site.page.goto(site.page.url + address[address.index("#") :])
    site.page.wait_for_selector("#list tbody tr")
    site.settle()
    assert site.rows("#list") == rows
    assert site.page.evaluate("hopscope.store.list()")[1:] == before

    site.click("#open-projects")
    assert [row[0] for row in site.rows("#project-list")] == [HOSTILE, "links", "links", "Ridge", "Ridge"]
    for title in (HOSTILE, "links", "links", "Ridge"):
        site.click(f"#project-list [aria-label='Delete {title}']")
    site.click("#project-list [data-do=open]")
    assert site.page.input_value(HEIGHT) == "77"
    assert site.page.input_value("#stations [name='tx.height_m']") == "200"
    assert site.page.evaluate("async () => (await hopscope.store.sweep()).length") == 2


def test_two_tabs_keep_both_versions_and_a_crash_loses_neither(site):
    other = Site(None, site.address, site.page.context)
    other.open("?workers=1")
    assert other.page.input_value(HEIGHT) == "77"
    site.type(HEIGHT, "81")
    other.type(HEIGHT, "82")
    saved(other)
    assert "saved apart, as Ridge (copy)" in other.text("#messages")
    site.type(HEIGHT, "83")
    assert not site.text("#messages")
    assert not other.faults
    with other.page.expect_event("crash"), suppress(Error):
        other.page.goto("chrome://crash")
    other.page.close()
    assert site.page.evaluate(STORED) == ["Ridge", "Ridge (copy)"]
    for height in ("82", "83"):
        menu(site, "#project-list [data-do=open]")
        assert site.page.input_value(HEIGHT) == height
        assert site.rows("#list")[0][1] in ("Pass", "Fail")


def test_a_dropped_folder_is_read_whole(site, sample, tmp_path):
    site.click("#new-project")
    for name in ("east", "west"):
        (tmp_path / "job" / name).mkdir(parents=True)
        (tmp_path / "job" / name / "dem.tif").write_bytes((sample / "jacksboro.tif").read_bytes())
    (tmp_path / "job" / ".DS_Store").write_bytes(b"\0")
    (tmp_path / "job" / "hops.csv").write_bytes((sample / "links.csv").read_bytes())
    session = site.page.context.new_cdp_session(site.page)
    data = {"items": [], "files": [str(tmp_path / "job")], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 900, "y": 600, "data": data})
    site.page.wait_for_selector("#list tbody tr")
    saved(site)
    assert file_kinds(site) == {"hops.csv": "Links", "job_east_dem.tif": "Terrain", "job_west_dem.tif": "Terrain"}


def test_full_storage_is_reported_with_a_download_and_keeps_the_links(site, set_quota, tmp_path):
    tile = write_hgt(tmp_path / "N00E000.hgt", hills(0, 1201))
    site.upload(tile)
    site.type(HEIGHT, "64")
    assert "storage is full. N00E000.hgt: not saved" in site.text("#unsaved")
    assert '"height_a_m": "64"' in site.page.evaluate("hopscope.store.list()")[0]["manifest"]
    with zipfile.ZipFile(site.download("#unsaved [data-pack]", tmp_path)) as archive:
        assert archive.read(f"files/{tile.name}") == tile.read_bytes()
    set_quota(100_000_000)
    site.click("#save-again")
    saved(site)
    assert site.page.is_hidden("#unsaved")


def test_where_site_data_is_blocked_the_page_works_and_offers_a_download(site, sample, tmp_path):
    (tmp_path / "Default").mkdir()
    (tmp_path / "Default" / "Preferences").write_text('{"profile": {"default_content_setting_values": {"cookies": 2}}}')
    with site.page.context.browser.browser_type.launch_persistent_context(
        tmp_path, executable_path=chromium_path()
    ) as context:
        blocked = Site(None, site.address, context)
        blocked.open("?workers=1")
        blocked.upload(
            shutil.copy(sample / "links.csv", tmp_path), write_hgt(tmp_path / "N00E000.hgt", np.ones((3601, 3601)))
        )
        assert "storage is denied" in blocked.text("#unsaved")
        assert (blocked.text("#saved"), blocked.text("#offline")) == ("Not saved", "Online only")
        for name in ("links.csv", "N00E000.hgt"):
            (tmp_path / name).unlink()
        assert len(open_project(blocked.download("#unsaved [data-pack]", tmp_path)).table.links) == len(
            hopscope.read_links(sample / "links.csv").links
        )
        assert re.findall(r"(\w+\.\w+) is left out", blocked.text("#messages")) == ["N00E000.hgt"]


def test_an_ambiguous_grid_is_asked_about_and_a_pattern_is_plotted(site, tmp_path):
    site.click("#new-project")
    site.tab("files")
    site.upload(*(V1 / "files" / name for name in ("hops.csv", "survey.asc", "coarse.asc", "dish.csv")))
    assert "names no coordinate system" in site.text("form[data-file='survey.asc']")
    site.page.fill("form[data-file='survey.asc'] input", "UTM 31N")
    site.click("form[data-file='survey.asc'] button")
    assert (file_kinds(site)["survey.asc"], file_kinds(site)["coarse.asc"]) == ("Terrain", "Needs an answer")
    site.click("#undo")
    assert file_kinds(site)["survey.asc"] == "Needs an answer"
    site.click("#redo")
    (tmp_path / "coarse.prj").write_text("EPSG:32631")
    site.upload(tmp_path / "coarse.prj")
    assert list(file_kinds(site).values()) == ["Links", "Terrain", "Terrain", "Antenna pattern", "Header"]
    site.click("[data-do=plot]")
    assert site.page.eval_on_selector("#file-plot img", "image => image.naturalWidth") > 0


def test_version_1_of_the_storage_opens_and_a_newer_record_is_left_alone(site, tmp_path):
    """The database is made anew, as version 1 made it."""
    stored = json.loads((V1 / "storage.json").read_text("utf-8"))
    stored["blobs"] = {key: (V1 / "files" / name).read_text("utf-8") for key, name in stored["blobs"].items()}
    newer = json.dumps({"format": "hopscope-project", "version": 2})
    stored["projects"].append(stored["projects"][0] | {"key": "2", "project": "2", "title": "New", "manifest": newer})
    site.click("#new-project")
    site.page.evaluate(
        """async ({ projects, blobs }) => {
            await new Promise((resolve) => (indexedDB.deleteDatabase("hopscope").onsuccess = resolve));
            const request = indexedDB.open("hopscope", 1);
            request.onupgradeneeded = () => {
                const records = request.result.createObjectStore("projects", { keyPath: "key" });
                const files = request.result.createObjectStore("blobs");
                projects.forEach((record) => records.put(record));
                for (const key in blobs) files.put(new Blob([blobs[key]]), key);
            };
            await new Promise((resolve) => (request.onsuccess = resolve));
            request.result.close();
        }""",
        stored,
    )
    menu(site, "[aria-label='Open New']")
    assert "saved by a newer Hopscope" in site.text("#messages")
    menu(site, "[aria-label='Open Saved in version 1']")
    site.tab("link")
    assert site.page.input_value(HEIGHT) == "100 ft"
    assert {"3.34 km", "Error"} <= {cell for row in site.rows("#list") for cell in row}
    site.tab("clear-air")
    for name, text in {"time_pct": "0.5", "edition": "17", "tx": "7:b", "tx.height_m": "45"}.items():
        assert site.page.input_value(f":is(#stations, #clear-air-form) [name='{name}']") == text
    with zipfile.ZipFile(pack(site, "all", tmp_path)) as archive:
        expected = json.loads((V1 / "project.json").read_text("utf-8")) | {"written_by": hopscope.__version__}
        assert json.loads(archive.read("project.json")) == expected
    assert len(site.page.evaluate(STORED)) == 2
