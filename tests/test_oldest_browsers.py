"""The site's scripts and style sheets, against MDN's and caniuse's tables for the oldest browsers that it supports."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from hopscope.cli.site.runtime import cache_folder, fetch_runtime, load_lock
from support.shared_data import ROOT

OLDEST = {"chrome": 112, "firefox": 114, "safari": 16.4}
PACKAGES = ("eslint@9.39.5", "@mdn/browser-compat-data@8.1.9", "doiuse@6.0.6")
HARMLESS = {
    # Without these the page differs only in looks or speed. No layout may depend on :has(), which old Firefox lacks.
    "*.css": {
        *(
            "css-has",
            "css-content-visibility",
            "css-overflow-anchor",
            "css-touch-action",
            "css-paged-media",
            "css-zoom",
        ),
    },
    # These names are the script's own.
    "map-sites.js": {"drop"},
    "py-game-*.js": {"install"},
    # The libraries look for these before they use them, or use them in parts that Hopscope never calls.
    "core-*.js": {"Promise.withResolvers", "install", "resize", "showDirectoryPicker", "userActivation"},
    "leaflet.js": {"orientation", "isValid", "keyboard"},
    "pyodide.asm.js": {
        *("userActivation", "orientation", "vibrate", "getBattery", "setImmediate", "clearImmediate", "install"),
        *("Symbol.dispose", "Symbol.asyncDispose", "Error.stackTraceLimit", "AbortSignal.any"),
    },
}


@pytest.fixture(scope="module")
def findings_in():
    npm = shutil.which("npm") or pytest.skip("npm is not installed")
    folder = cache_folder() / "-".join(["linters", *(package.rpartition("@")[2] for package in PACKAGES)])
    if not (folder / "package-lock.json").exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([npm, "install", "--prefix", folder, "--ignore-scripts", "--no-audit", *PACKAGES], check=True)

    def findings_in(files):
        asked = json.dumps({"oldest": OLDEST, "files": [str(file) for file in files]})
        command = ["node", ROOT / "tests" / "support" / "oldest-browsers.mjs"]
        return json.loads(subprocess.check_output(command, input=asked, cwd=folder, encoding="utf-8"))

    return findings_in


def test_the_site_uses_nothing_that_they_lack(findings_in, tmp_path):
    for name, cached in fetch_runtime(load_lock(), print).items():
        if name.endswith("js"):
            shutil.copy(cached, tmp_path / Path(name).with_suffix(".js").name)
    own = [*(ROOT / "static").glob("*.js"), *(ROOT / "static").glob("*.css"), *(ROOT / "app").rglob("*.css")]
    found = findings_in([*own, *tmp_path.iterdir()])
    harmful = [
        f"{Path(item['file']).name}:{item['line']} {item['feature']}"
        for item in found
        if not any(Path(item["file"]).match(files) and item["feature"] in HARMLESS[files] for files in HARMLESS)
    ]
    assert not harmful, "\n".join(dict.fromkeys(harmful))


def test_the_check_finds_what_is_too_new(findings_in, tmp_path):
    texts = {
        "a.js": "URL.parse(a); Promise.withResolvers(); a.union(b); requestIdleCallback(a); a.toSorted(); a.at(0);",
        "b.js": "/[\\p{L}--a]/v;",
        "worker.js": "a.toSorted();",
        "c.css": "a { & b { color: red; } }",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    found = [item["feature"] for item in findings_in(tmp_path / name for name in texts)]
    assert found[:4] == ["URL.parse", "Promise.withResolvers", "union", "requestIdleCallback"]
    assert found[4].startswith("Parsing error")
    assert found[5:] == ["toSorted", "css-nesting"]


@pytest.mark.parametrize("name", ["docs/hosting.md", "static/guard.js"])
def test_the_same_versions_are_stated(name):
    stated = re.search(r"Chrome or Edge (\d+), Firefox (\d+), or Safari (\d+\.\d+)", (ROOT / name).read_text("utf-8"))
    assert list(map(float, stated.groups())) == list(OLDEST.values())
