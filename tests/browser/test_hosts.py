"""Hosts with bad habits, failed downloads, and workers that fail. Only one test lets Python start."""

import re
import shutil

import pytest
from playwright.sync_api import expect

import hopscope
from hopscope.cli.site import builder
from support import link_view
from support.mock_host import mock_host
from support.site_driver import Site

HEIGHT = "#link-form [name=height_a_m]"
WAITING = "index.html?embed&start=click"
WASM = "runtime/pyodide/pyodide.asm.wasm"
SIZE_OR_FAULT = """(names) => Promise.all(names.map((name) =>
    fetch(name).then(async (response) => (await response.arrayBuffer()).byteLength, (error) => error.message)))"""
AS_THE_OLDEST_BROWSERS = """
delete URL.parse, delete URL.canParse, delete Promise.withResolvers, delete Map.groupBy, delete Object.groupBy;
delete Array.prototype.toSorted, delete Array.fromAsync;
for (const name in Element.prototype) if (/^(aria|role)/.test(name)) delete Element.prototype[name];"""


@pytest.fixture
def no_faults_and_no_other_origin():
    """These tests cause faults, and open their own tabs."""


@pytest.fixture
def tab(browser_and_address):
    visitor = Site(*browser_and_address)
    yield visitor
    visitor.page.context.close()


def stored(folder, pattern):
    return next(folder.glob(pattern)).relative_to(folder).as_posix()


@pytest.mark.parametrize("fallback_page", [False, True])
def test_every_file_arrives_from_a_host_that_knows_five_extensions(tab, site_folder, fallback_page):
    sizes = {
        re.sub(r"(\.\w+)\.(bin|txt)$", r"\1", path.relative_to(site_folder).as_posix()): path.stat().st_size
        for path in site_folder.rglob("*.*")
        if path.suffix != ".md" and ".svg" not in path.suffixes and path.stat().st_size < 5e6
    }
    assert {"app.zip", "runtime/pyodide/pyodide-lock.json", "static/sample/links.csv"} < sizes.keys()
    with mock_host(site_folder, other_type=None, fallback_page=fallback_page) as host:
        tab.page.goto(host.address + WAITING)
        assert dict(zip(sizes, tab.page.evaluate(SIZE_OR_FAULT, list(sizes)), strict=True)) == sizes


def test_a_download_is_tried_again_and_then_named_with_its_cause(tab, site_folder):
    causes = {
        "six": (503, "the server answered 503"),
        "cycler": (404, "the server does not have it (404)"),
        "xlrd": ("page", "the server sent a web page in its place"),
        "kiwisolver": ("cut", "the connection failed or was cut"),
        "defusedxml": ("other version", "the server has another version of it"),
    }
    wheels = [stored(site_folder, f"runtime/pyodide/{name}-*") for name in causes]
    names = [wheel.removesuffix(".bin") for wheel in wheels]
    with mock_host(site_folder, max_age_s=600) as host:
        tab.page.goto(host.address + WAITING)
        for name, (fault, _) in causes.items():
            host.spoil(f"/{name}-", fault)
        for wheel, (_, cause), said in zip(
            wheels, causes.values(), tab.page.evaluate(SIZE_OR_FAULT, names), strict=True
        ):
            assert said.startswith(f"the download of {wheel} failed: {cause}")
        # The cache now holds some of those wrong answers, and the server fails once more.
        for name, (fault, _) in causes.items():
            host.spoil(f"/{name}-", fault, times=1)
        assert tab.page.evaluate(SIZE_OR_FAULT, names) == [(site_folder / wheel).stat().st_size for wheel in wheels]


def test_what_stops_the_start_is_named(browser_and_address, site_folder):
    """The pages are opened together, because each waits some seconds before it gives up."""
    context = browser_and_address[0].new_context(service_workers="block")
    with (
        mock_host(site_folder) as plain_text,
        mock_host(site_folder) as no_module,
        mock_host(site_folder) as no_wasm,
        mock_host(site_folder) as no_styles,
    ):
        plain_text.types[".js"] = "text/plain"
        no_module.spoil("map-names.js", "page")
        no_wasm.spoil(".wasm", 403)
        no_styles.spoil("shell.css", 404)
        cases = [
            (plain_text, "", ".js failed: the server sends it as text/plain, and it must be text/javascript"),
            (no_module, "", "not start: the download of static/map-names.js failed: the server sent a web page"),
            (no_wasm, "", f"not start: the download of {WASM} failed: the server answered 403"),
            (no_styles, WAITING, "is missing, because the download of static/shell.css failed"),
        ]
        pages = [context.new_page() for _ in cases]
        for page, (host, query, _) in zip(pages, cases, strict=True):
            page.goto(host.address + query)
        for page, (_, _, words) in zip(pages, cases, strict=True):
            expect(page.locator("#failure")).to_contain_text(words, timeout=60_000)
        context.close()


def test_a_script_and_a_style_sheet_that_fail_once_are_fetched_again(tab, site_folder):
    with mock_host(site_folder) as host:
        host.spoil("map-names.js", 503, times=1)
        host.spoil("shell.css", 503, times=2)
        tab.page.goto(host.address + WAITING, wait_until="commit")
        tab.page.wait_for_selector("html.waiting #start")
        expect(tab.page.locator("main")).to_be_hidden(timeout=60_000)  # by shell.css
        assert tab.text("#failure") == ""


def test_a_warm_cache_never_mixes_two_builds(tab, site_folder, tmp_path, monkeypatch):
    page, folder = tab.page, shutil.copytree(site_folder, tmp_path / "site")
    sizes_of = ["app.zip", "static/worker.js", "static/map.css"]
    with mock_host(folder, max_age_s=600) as host:
        page.goto(f"{host.address}{WAITING}&link=L1")
        old_build, old_sizes = page.evaluate("hopscope.build"), page.evaluate(SIZE_OR_FAULT, sizes_of)
        read_tree = builder._read_tree
        marks = {".js": b"\n;(self.marked ??= []).push(1);", ".css": b"\n", ".txt": b"\n", ".svg": b"\n"}
        monkeypatch.setattr(builder, "with_bytecode", lambda *_arguments: {})  # which also gives another app.zip
        monkeypatch.setattr(
            builder,
            "_read_tree",
            lambda path: (
                {name: data + marks.get(name[name.rfind(".") :], b"") for name, data in read_tree(path).items()}
                | {f"{path.name}/new.txt": b"new"}
            ),
        )
        builder.build_site(folder, print)
        new_sizes = [(folder / name).stat().st_size for name in sizes_of]
        assert all(new != old for new, old in zip(new_sizes, old_sizes, strict=True))

        for link in ("L4", "L1"):  # a page that the cache lacks, and one that it holds
            page.goto(f"{host.address}{WAITING}&link={link}", wait_until="commit")
            page.wait_for_selector(
                f"html.waiting meta[name=hopscope-build]:not([content='{old_build}'])", state="attached"
            )
            loaded = page.evaluate("performance.getEntriesByType('resource').map(({ name }) => name)")
            scripts = {url for url in loaded if re.search(r"/static/.*\.js", url)}
            assert page.evaluate("marked.length") == len(scripts) > 15
            assert page.evaluate(SIZE_OR_FAULT, sizes_of) == new_sizes


def test_an_old_browser_on_a_bad_host_outlives_failed_downloads_and_workers(
    tab, site_folder, sample_links, sample_terrain
):
    page = tab.page
    page.add_init_script(AS_THE_OLDEST_BROWSERS)

    def assert_computed(height_m):
        link = hopscope.Link(**vars(sample_links["L1"]) | {"height_a_m": height_m})
        expected = hopscope.analyse_link(link, sample_terrain).min_clearance_f1
        assert link_view.clearance_f1(tab) == pytest.approx(expected, abs=0.005)

    with mock_host(site_folder, max_age_s=600) as host:  # it sends .wasm as plain data
        host.spoil("python_stdlib", 503, times=1)
        host.spoil("app.zip", "cut", times=2)
        host.spoil("/pyparsing-", 503)
        # The first worker fails once, and every later one always, until the test allows them.
        page.add_init_script(
            """window.workersAllowed = [false, true];
            window.Worker = class extends Worker {
                constructor(address, options) { super(workersAllowed.shift() ? address : "gone.js", options); }
            };"""
        )
        tab.address = host.address
        tab.open("?sample&workers=2")
        assert host.asked[f"{WASM}.bin"] == 0
        page.wait_for_selector("#messages :text('Hopscope goes on with the others')")
        tab.click("#list [data-link=L1]")
        assert page.get_attribute("#places [data-place=links]", "aria-current") == "page"

        tab.tab("scatter")  # a study for the worker that is missing, with charts that lack a package
        failure = r"download of runtime/pyodide/pyparsing\S+ failed: the server answered 503"
        expect(page.locator("#panes")).to_contain_text(re.compile(failure))
        host.faults.clear()
        tab.click("#scatter-result button:text('Try again')")
        assert "dBm" in tab.text("#scatter-result")
        assert page.eval_on_selector("#delay-chart img", "image => image.naturalWidth") > 0
        assert "A fault in Hopscope" not in page.inner_text("#panes")

        tab.tab("link")
        page.evaluate("workersAllowed.push(true)")
        page.workers[-1].evaluate("onmessage = null")
        page.fill(HEIGHT, "45")
        page.locator(HEIGHT).blur()
        tab.click("#cancel")
        tab.type(HEIGHT, "50")
        assert_computed(50)
