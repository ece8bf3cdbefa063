import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, contextmanager

import pytest
from playwright.sync_api import expect

import hopscope
from hopscope.cli.main import main
from support.chromium import static_server
from support.shared_data import ROOT
from support.site_driver import VIEWS, Site

DOC = (ROOT / "docs" / "embedding.md").read_text("utf-8")
POLICY = re.search(r"^Content-Security-Policy: (.*)", DOC, re.MULTILINE)[1]
ISOLATED = {"Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp"}
ONE_CORE = "Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1 })"  # so each embed starts one worker
ASK = "([n, type, message]) => document.querySelectorAll('.hopscope')[n].hopscope.ask(type, message)"


@pytest.fixture
def tab(browser_and_address):
    visitor = Site(*browser_and_address)
    visitor.page.add_init_script(ONE_CORE)
    yield visitor
    visitor.page.context.close()


@pytest.fixture(scope="module")
def examples(tmp_path_factory, site_folder):
    """Built by the commands that the docs give. Hopscope's own site is already built, so it is copied."""
    folder = shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("docs") / "examples")
    for line in filter(None, re.search(r"```sh\n(.*?)```", DOC, re.DOTALL)[1].splitlines()):
        program, *arguments = shlex.split(line)
        if (program, arguments[0]) == ("hopscope", "build"):
            shutil.copytree(site_folder, folder / arguments[1])
        elif program == "hopscope":
            with chdir(folder):
                assert main(arguments) == 0
        else:
            subprocess.run([sys.executable, "-m", program.removesuffix("-build"), *arguments], cwd=folder, check=True)
    return folder


@contextmanager
def host(folder, site_folder, attributes, headers=None, site_headers=None):
    """A page that embeds Hopscope from another origin. Yields both addresses."""
    with static_server(site_folder, site_headers) as site, static_server(folder, headers) as address:
        shutil.copy(site_folder / "static" / "embed.js", folder)
        script = f'<script src="embed.js" data-site="{site}" {attributes}></script>'
        (folder / "index.html").write_text(f'<!doctype html><link rel="icon" href="embed.js"><body>{script}')
        yield address, site


def test_a_built_mkdocs_site_with_two_embeds(tab, examples, sample_links, sample_terrain):
    page = tab.page
    with static_server(examples / "mkdocs" / "site") as address:
        page.goto(address)
        first, second = (page.frame_locator("iframe").nth(n) for n in (0, 1))
        first.locator("#link-heading h2:has-text('L4')").wait_for()
        first.locator("body[data-state=ready] #link-chart img").wait_for()
        assert first.locator("#link-form [name=height_a_m]").is_disabled()
        assert first.locator("#add-link").is_hidden()
        overflow = "() => document.documentElement.scrollHeight - innerHeight"
        assert abs(first.locator("body").evaluate(overflow)) <= 1
        assert page.locator("iframe").first.bounding_box()["height"] > 600
        # Even a control that a tab forgot to lock changes nothing.
        first.locator("#delete-link").dispatch_event("click")
        assert len(page.evaluate(ASK, [0, "results", {}])["links"]) == len(sample_links.links)

        page.locator("iframe").last.scroll_into_view_if_needed()
        second.locator("#start").wait_for()
        assert second.locator("body").evaluate("() => !hopscope.firstWorker")
        second.locator("#start").click()
        second.locator("#scatter-result dd").first.wait_for()
        ends = hopscope.Station.from_link(sample_links["L1"], "a"), hopscope.Station.from_link(sample_links["L2"], "b")
        native = hopscope.terrain_scatter(*ends, sample_terrain).interference_dbm
        assert page.evaluate(ASK, [1, "results", {}])["study"]["interference_dbm"] == pytest.approx(native, abs=0.01)
        page.evaluate(ASK, [1, "show", {"view": "link", "link": "L4"}])
        second.locator("#link-form [name=height_a_m]").fill("123")
        edited, planned = (page.evaluate(ASK, [n, "results", {}])["links"][3] for n in (1, 0))
        assert edited["min_clearance_f1"] > planned["min_clearance_f1"]
        assert page.evaluate("indexedDB.databases()") == []
    assert not tab.faults
    assert all(url.startswith((address, "data:", "blob:")) for url in tab.requests)


def test_a_built_sphinx_site_starts_its_embed_when_scrolled_to(tab, examples):
    page = tab.page
    page.set_viewport_size({"width": 1100, "height": 60})
    with static_server(examples / "sphinx" / "site") as address:
        page.goto(address)
        frame = page.frame_locator("iframe")
        frame.locator("html.waiting").wait_for(state="attached")
        page.wait_for_timeout(500)
        assert not [url for url in tab.requests if "pyodide" in url or url.endswith(".hopscope")]
        with page.expect_response("**/ridge.hopscope") as fetched:
            page.set_viewport_size({"width": 1100, "height": 700})
        assert fetched.value.ok
        frame.locator("html:not(.waiting) #map").wait_for()


def test_messages_across_origins_under_coep_and_the_stated_policy(
    tab, site_folder, sample, sample_links, sample_terrain, tmp_path
):
    page = tab.page
    shutil.copy(sample / "jacksboro.tif", tmp_path)
    policy = {"Content-Security-Policy": POLICY}
    with host(tmp_path, site_folder, 'data-files="jacksboro.tif" data-editable', ISOLATED, policy) as (address, site):
        page.goto(address)
        assert page.evaluate("crossOriginIsolated")
        files = [{"name": "hops.csv", "data": (sample / "links.csv").read_text("utf-8")}, {"name": "x", "data": "?"}]
        results = page.evaluate(ASK, [0, "load", {"files": files}])
        native = [hopscope.analyse_link(link, sample_terrain).availability_annual_pct for link in sample_links.links]
        assert [link["availability_annual_pct"] for link in results["links"]] == pytest.approx(native, abs=1e-6)
        assert [error[:2] for error in results["errors"]] == ["x:"]
        for request, words in (
            (["dance", {}], "no request 'dance'"),
            (["show", {"link": "L99"}], "no link 'L99'"),
            (["load", {"files": "hops.csv"}], "must be an array"),
            (["load", {"files": [{"name": "a.hopscope", "data": "?"}]}], "damaged"),
        ):
            with pytest.raises(Exception, match=words):
                page.evaluate(ASK, [0, *request])
        again = """async ({ hopscope }) => {
            const data = await hopscope.ask("project");
            return [await hopscope.ask("clear"), await hopscope.ask("load", { files: [new File([data], "p")] })];
        }"""
        cleared, reloaded = page.locator(".hopscope").evaluate(again)
        assert (cleared["links"], reloaded["links"]) == ([], results["links"])

        frame = page.frames[1]
        for view in ("reliability", "design", "interference", *VIEWS, "links"):
            if view != "loss-map":  # the slowest, and it draws as terrain scatter does
                page.evaluate(ASK, [0, "show", {"view": view}])
                frame.wait_for_selector("body:not([data-state=busy])")
        assert frame.get_attribute("body", "data-state") == "ready"
        assert frame.eval_on_selector("#link-chart img", "image => image.naturalWidth") > 0
    assert not tab.faults
    # So every view works offline, where these files are stored, and none takes a file of another build from a cache.
    asked = {url.removeprefix(f"{site}/") for url in tab.requests if url.startswith(site) and "index.html" not in url}
    assert all((site_folder / name.partition("?")[0]).is_file() for name in asked)
    assert {name for name in asked if "?v=" not in name} <= {"static/icon.svg", "static/manifest.webmanifest"}


def test_the_frame_hears_only_its_parent_at_the_named_origin(tab, site_folder, tmp_path):
    page = tab.page
    with host(tmp_path, site_folder, 'data-start="click"') as (address, site):
        page.goto(address)
        page.frame_locator("iframe").locator("html.waiting").wait_for()
        page.evaluate(
            """async (site) => {
                window.heard = [];
                addEventListener("message", (event) => heard.push(event.source === frames[1]));
                for (const origin of ["http://127.0.0.1:1", "*"]) {
                    const frame = document.body.appendChild(document.createElement("iframe"));
                    frame.src = `${site}/?embed&start=click&origin=${origin}`;
                    await new Promise((resolve) => (frame.onload = resolve));
                }
            }""",
            site,
        )
        named, other, anyone = page.frames[1:]
        post = "(n) => (n ? window : parent).frames[n].postMessage({ hopscope: 1, type: 'results' }, '*')"
        other.evaluate(post, 0)
        page.evaluate(post, 1)
        page.wait_for_timeout(500)
        assert [frame.evaluate("hopscope.requests.inbox.length") for frame in (named, other)] == [0, 0]
        assert not any(page.evaluate("heard"))
        assert "origin= must name" in anyone.text_content("#failure")
        page.evaluate(post, 0)
        named.wait_for_selector("html:not(.waiting)")


def test_coep_alone_is_found_out_and_worked_around(tab, site_folder, tmp_path):
    headers = {"Cross-Origin-Embedder-Policy": "credentialless"}
    with host(tmp_path, site_folder, 'data-start="click"', headers) as (address, _):
        tab.page.goto(address)
        tab.page.frame_locator("iframe[credentialless]").locator("#start").wait_for()


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("default-src 'self'; img-src 'self' data:", "WebAssembly (script-src needs 'wasm-unsafe-eval')"),
        (f"{POLICY}; worker-src 'none'", "worker-src needs 'self'"),
        (f"{POLICY}; connect-src 'none'", "connect-src needs 'self'"),
        ("script-src 'none'", "it needs script-src 'self' 'wasm-unsafe-eval'"),
    ],
)
def test_a_stricter_policy_is_named(tab, site_folder, policy, words):
    with static_server(site_folder, {"Content-Security-Policy": policy}) as address:
        tab.page.goto(address)
        expect(tab.page.locator("body > .notes:visible")).to_contain_text(words, timeout=120_000)


def test_a_policy_that_blocks_only_charts_does_not_stop_the_page(tab, site_folder):
    with static_server(site_folder, {"Content-Security-Policy": "default-src 'self' 'wasm-unsafe-eval'"}) as address:
        tab.page.goto(f"{address}/?embed&start=click")
        tab.page.evaluate("new Image().src = 'data:image/svg+xml,'")
        expect(tab.page.locator("#failure")).to_contain_text("Charts cannot be shown", timeout=60_000)
        assert tab.page.get_attribute("body", "data-state") != "error"


def test_a_host_that_blocks_the_frame_or_the_project_is_told(tab, site_folder, tmp_path):
    with host(tmp_path, site_folder, "data-sample", {"Content-Security-Policy": "default-src 'self'"}) as (
        address,
        site,
    ):
        tab.page.goto(address)
        assert f"needs frame-src {site}" in tab.text(".hopscope-error")
    with host(tmp_path, site_folder, 'data-project="gone.hopscope"') as (address, _):
        tab.page.goto(address)
        assert "gone.hopscope could not be fetched (404)" in tab.text(".hopscope-error")
