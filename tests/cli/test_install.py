import hashlib
import os
import re
import subprocess
import sys
import tomllib
import urllib.request
import zipfile

import grimp
import pytest

from hopscope import InputError
from hopscope.cli.main import build_parser
from hopscope.cli.site import runtime
from support.chromium import static_server
from support.shared_data import ROOT

DATA = b"runtime"
OF_THE_BROWSER = ("js", "pyodide", "pyodide_js", "pyscript")
OF_EXTRAS = ("dask", "distributed")


@pytest.fixture
def cdn(tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "good.js").write_bytes(DATA)
    (tmp_path / "changed.js").write_bytes(DATA + b"!")
    with static_server(tmp_path) as address:
        yield lambda name, **more: [
            runtime.Bundle("lib", {name: hashlib.sha256(DATA).hexdigest()}, f"{address}/", **more)
        ]


def test_files_from_the_cdn_are_checked_and_cached(cdn, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_RUNTIME_SOURCE", "cdn")
    with pytest.raises(InputError, match="does not match its pinned SHA-256"):
        runtime.fetch_runtime(cdn("changed.js"), print)
    assert runtime.fetch_runtime(cdn("absent.js", optional=True), print) == {}
    assert runtime.fetch_runtime(cdn("good.js"), print)["lib/good.js"].read_bytes() == DATA
    assert runtime.fetch_runtime(cdn("absent.js"), print)["lib/absent.js"].read_bytes() == DATA


def test_auto_falls_back_to_the_registry_and_says_what_is_missing(cdn, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_RUNTIME_SOURCE", "auto")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"CDN did not serve absent\.js.*npm is not installed"):
        runtime.fetch_runtime(cdn("absent.js", npm="lib@1"), print)
    monkeypatch.setattr(runtime, "_from_registry", lambda _bundle, names: [(names[0], DATA)])
    assert runtime.fetch_runtime(cdn("absent.js", npm="lib@1"), print)["lib/absent.js"].read_bytes() == DATA


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if not any(part.startswith((".", "__pycache__")) for part in path.parts)}


def test_a_plain_installation_brings_every_package_that_is_imported():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    declared = {re.match(r"[\w-]+", line)[0].replace("pillow", "PIL") for line in needed}
    graph = grimp.build_graph("hopscope", include_external_packages=True, cache_dir=None)
    imported = {module.partition(".")[0] for module in graph.modules} - set(sys.stdlib_module_names)
    assert imported - declared <= {"hopscope", "compression", *OF_THE_BROWSER, *OF_EXTRAS}


def test_the_publishing_workflow_uploads_the_folder_that_it_builds():
    workflow = (ROOT / ".github" / "workflows" / "pages.yml").read_text("utf-8")
    args = build_parser().parse_args(re.search(r"run: hopscope (.+)", workflow)[1].split())
    assert (args.command_name, str(args.folder)) == ("build", re.search(r"path: (.+)", workflow)[1])


def test_a_wheel_serves_and_reports_outside_the_checkout(tmp_path, sample):
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    for source, packed in {"app/hopscope": "hopscope", "static": "hopscope_site/static"}.items():
        assert files_in(tmp_path / "installed" / packed) == files_in(ROOT / source)
    place = {"cwd": tmp_path, "text": True, "env": os.environ | {"PYTHONPATH": str(tmp_path / "installed")}}
    where = "from hopscope.cli.site.builder import site_sources; print(site_sources())"
    assert subprocess.check_output([sys.executable, "-c", where], **place).startswith(str(tmp_path.resolve()))

    command = [sys.executable, "-m", "hopscope"]
    subprocess.run([*command, "report", sample / "links.csv", "--dem", sample, "--out", "r.html"], check=True, **place)
    assert "10 links: 6 pass, 0 caution, 4 fail" in (tmp_path / "r.html").read_text("utf-8")
    with subprocess.Popen([*command, "serve", "--port", "0", "--no-open"], stdout=subprocess.PIPE, **place) as server:
        try:
            address = re.search(r"http\S+", server.stdout.readline())[0]
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            for name in (
                "",
                "app.zip",
                "static/results.css",
                "static/sample/jacksboro.tif",
                "runtime/pyodide/pyodide.js",
            ):
                with fetch(address + name) as response:
                    assert len(response.read()) > 1000
        finally:
            server.terminate()
