"""Bytecode for the site's Python, which otherwise spends most of its start compiling.

Only Pyodide's own Python can make it, so this runs Pyodide under Node.js. Without Node the site ships source alone.
"""

import hashlib
import io
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from hopscope.cli.site.runtime import cache_folder

_SCRIPT = Path(__file__).with_name("bytecode.js")
_PYODIDE = "runtime/pyodide/"
_KEPT_BUILDS = 8


def with_bytecode(site: dict[str, bytes], say: Callable[[str], None]) -> dict[str, bytes]:
    """Give the site's archives with bytecode for all of Hopscope, and for the library modules that start-up imports."""
    runtime = {name.removeprefix(_PYODIDE): data for name, data in site.items() if name.startswith(_PYODIDE)}
    try:
        libraries = _compiled("libraries", runtime, say)
        own = _compiled("app", runtime | {"app.zip": site["app.zip"]}, lambda _text: None)
    except (OSError, subprocess.SubprocessError):
        say("note: Node.js 20 or later could not be run, so the site has no bytecode and starts more slowly.")
        return {}
    return {_PYODIDE + name: data for name, data in libraries.items()} | own


def _compiled(part: str, files: dict[str, bytes], say: Callable[[str], None]) -> dict[str, bytes]:
    """Compile with Pyodide, or take the cached result. Give the archives among `files` that gained bytecode."""
    digest = hashlib.sha256(_SCRIPT.read_bytes() + Path(__file__).read_bytes())
    for name in sorted(files):
        digest.update(files[name])
    cached = cache_folder() / f"bytecode-{part}-{digest.hexdigest()[:24]}.zip"
    if not cached.exists():
        say("Compiling the libraries, once…")
        with tempfile.TemporaryDirectory(dir=cached.parent) as folder:
            for name, data in (files | {"package.json": b'{"type": "module"}', "run.js": _SCRIPT.read_bytes()}).items():
                Path(folder, name).write_bytes(data)
            subprocess.run(["node", "run.js", part], cwd=folder, check=True, capture_output=True, timeout=300)
            compiled = _members(Path(folder, "bytecode.zip"))
            with zipfile.ZipFile(Path(folder, "archives.zip"), "w") as archives:
                for name in ["app.zip"] if part == "app" else files:
                    if name.endswith((".whl", ".zip")) and (data := _replaced(files[name], compiled)):
                        archives.writestr(name, data)
            Path(folder, "archives.zip").replace(cached)
        earlier = sorted(cached.parent.glob(f"bytecode-{part}-*"), key=lambda path: path.stat().st_mtime)
        for path in earlier[:-_KEPT_BUILDS]:
            path.unlink(missing_ok=True)
    return _members(cached)


def _members(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _replaced(data: bytes, compiled: dict[str, bytes]) -> bytes:
    """Replace an archive's sources with their bytecode, so that only one is fetched. Give no bytes if it has none."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        if compiled.keys().isdisjoint(old.namelist()):
            return b""
        for name in old.namelist():
            member, content = (f"{name}c", compiled[name]) if name in compiled else (name, old.read(name))
            new.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
