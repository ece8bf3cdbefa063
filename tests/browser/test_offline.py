import re
import shutil
import socket
import zipfile

import pytest

from hopscope.cli.site import builder
from support.chromium import chromium_path
from support.mock_host import mock_host
from support.site_driver import Site

BUILD = "hopscope.build"
HEIGHT = "#link-form [name=height_a_m]"
FONTS = ("manimgx_fonts-", "noto_cjk_")
ABSENT = """async (urls) => {
    const found = await Promise.all(urls.map((url) => fetch(new Request(url)).catch(() => null)));
    found.forEach((response) => response?.body.cancel());
    return urls.filter((_url, i) => !found[i]?.ok);
}"""
TRY_UPDATE = """async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (installing.state === "installing") await new Promise((resolve) => (installing.onstatechange = resolve));
    return installing.state;
}"""
APP_SIZE = "async () => (await (await fetch('app.zip')).blob()).size"
# Chromium remembers for a while how much room there was, so a real quota cannot be lowered in time.
FULL_UNTIL_THE_SITE_IS_DELETED = """() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = () => { throw new DOMException("", "QuotaExceededError"); };
    const remove = caches.delete.bind(caches);
    caches.delete = (name) => ((IDBObjectStore.prototype.put = put), remove(name));
}"""


@pytest.fixture
def tab(browser_and_address, tmp_path):
    """With a profile on disk, as only such a browser installs apps."""
    kind = browser_and_address[0].browser_type
    context = kind.launch_persistent_context(tmp_path / "profile", executable_path=chromium_path())
    yield Site(None, "", context)
    context.close()


def needed_files(folder):
    """Name all of the site's files but the notices, the service worker itself, the spare copies and the fonts."""
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    names -= {"THIRD_PARTY_NOTICES.md", "service-worker.js"}
    first_copies = (name for name in names if name[:-4] not in names or not re.search(r"\.(bin|txt)$", name))
    return [name for name in first_copies if not any(font in name for font in FONTS)]


def test_after_one_visit_all_works_with_the_server_stopped_and_updates_are_whole(
    tab, site_folder, tmp_path, monkeypatch
):
    """The host knows five extensions, and sends its front page in place of any other file."""
    page, folder = tab.page, shutil.copytree(site_folder, tmp_path / "www" / "app")
    habits = {"other_type": None, "fallback_page": True}
    font = next(folder.rglob(f"{FONTS[0]}*"))
    with mock_host(folder.parent, **habits) as host:
        tab.address, port = f"{host.address}app/", host.server_port
        tab.open("?sample&workers=1")
        page.wait_for_selector("#offline[data-state=ready]")
        assert not [name for name in host.asked if any(part in name for part in FONTS)]
        used_fonts = [tab.address + font.relative_to(folder).as_posix()]
        page.evaluate("(urls) => Promise.all(urls.map(async (url) => (await fetch(url)).blob()))", used_fonts)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    urls = [tab.address + name for name in needed_files(folder)]
    assert page.workers[-1].evaluate(ABSENT, urls) == []  # in a worker that is older than the cache
    tab.type(HEIGHT, "77")

    # A new build, first with one file still old, as in a half-finished upload.
    old_build, old_app = page.evaluate(BUILD), (folder / "app.zip").read_bytes()
    with_bytecode = builder.with_bytecode

    def with_another_app(files, say):
        compiled = files | with_bytecode(files, say)
        return compiled | {"app.zip": compiled["app.zip"][:-2] + b"\3\0new"}  # the zip gets a comment

    monkeypatch.setattr(builder, "with_bytecode", with_another_app)
    builder.build_site(folder, print)
    new_app = (folder / "app.zip").read_bytes()
    (folder / "app.zip.bin").write_bytes(old_app)
    with mock_host(folder.parent, port, **habits):
        assert page.evaluate(TRY_UPDATE) == "redundant"
        (folder / "app.zip.bin").write_bytes(new_app)
        assert page.evaluate(TRY_UPDATE) == "installed"
        assert page.evaluate(APP_SIZE) == len(old_app) != len(new_app)
        assert "Welcome" in page.evaluate(
            "async () => (await fetch(new Request('app.zip?v=new'))).text()"
        )  # the host's
        other = page.context.new_page()
        other.goto(f"{tab.address}?embed&start=click")
        assert other.evaluate(BUILD) == old_build
        page.click("#update")
        page.wait_for_selector("#update:has-text('Close other')")
        other.close()
    with page.expect_navigation():
        page.click("#update")
    tab.settle()
    assert page.evaluate(BUILD) != old_build
    assert (page.evaluate(APP_SIZE), len(page.evaluate("caches.keys()"))) == (len(new_app), 1)
    assert page.evaluate(ABSENT, urls + used_fonts) == []
    assert page.input_value(HEIGHT) == "77"
    assert tab.rows("#list")[0][1] in ("Pass", "Fail")
    page.wait_for_selector("#offline:text('Works offline')")
    assert page.context.new_cdp_session(page).send("Page.getInstallabilityErrors") == {"installabilityErrors": []}
    assert not [fault for fault in tab.faults if not fault.startswith("Manifest:")]  # the host's, on the first visit

    (folder / "index.html").write_text("<h1>Another program</h1>")
    with mock_host(folder.parent, port):
        other = page.context.new_page()
        other.goto(f"{tab.address}index.html")
        assert other.text_content("h1") == "Another program"
        other.close()

    page.evaluate(FULL_UNTIL_THE_SITE_IS_DELETED)
    tab.type(HEIGHT, "78")
    page.wait_for_selector("#saved[data-state=saved]")
    assert '"height_a_m": "78"' in page.evaluate("hopscope.store.list()")[0]["manifest"]
    assert (page.evaluate("caches.keys()"), page.text_content("#offline")) == ([], "Online only")


def test_the_zip_is_the_site_and_from_disk_it_explains_itself(browser_and_address, site_folder, run, tmp_path):
    assert run("build", tmp_path / "site.zip").status == 0
    with zipfile.ZipFile(tmp_path / "site.zip") as archive:
        built = {path.relative_to(site_folder).as_posix(): path for path in site_folder.rglob("*") if path.is_file()}
        assert sorted(archive.namelist()) == sorted(built)
        assert archive.getinfo("service-worker.js").date_time[0] > 1980  # else a server would say "not modified"
        assert all(archive.read(name) == path.read_bytes() for name, path in built.items())
    page = browser_and_address[0].new_page()
    page.goto((site_folder / "index.html").as_uri())
    page.wait_for_selector("body[data-state=error]")
    assert page.inner_text("body").startswith("Hopscope needs a web server")
    assert "python -m http.server" in page.inner_text("body")
    page.close()
