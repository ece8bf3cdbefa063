"""Giving the site's files addresses that every host serves, and that a cache cannot take for another build's."""

import base64
import hashlib
import json
import posixpath
import re
from typing import Any

_SERVED_EVERYWHERE = (".html", ".js", ".css", ".txt")
_TEXT = (*_SERVED_EVERYWHERE, ".json", ".csv", ".svg", ".webmanifest")
_FONTS = ("/manimgx_fonts-", "/noto_cjk_")
"""These are large and few users need them, so they are stored for offline use only once they have been used."""
_PAGE = "index.html"
_DOWNLOADER = "static/site-files.js"
_UNFILLED = b'{ build: "unbuilt", bytes: 0, files: {} }'
_IMPORT = re.compile(rb'"(\.\.?/[\w./-]+\.(?:js|css))"')
_PAGE_PART = re.compile(rb"(?:static|runtime)/[\w./-]+\.(?:js|css)(?=\"|&quot;)")


def addressed(files: dict[str, bytes]) -> dict[str, bytes]:
    """Give the files as a host stores them, with the build's hash in the page, its scripts and the service worker."""
    build = hashlib.sha256(json.dumps({name: _sha256(files[name]) for name in sorted(files)}).encode()).hexdigest()[:16]
    files = {name: _with_build(name, files, build) for name in files}
    service_worker = files.pop("static/service-worker.js")
    addresses = {name: _addresses(name, data, build) for name, data in files.items()}

    listed: dict[str, dict[str, Any]] = {name: {"addresses": addresses[name]} for name in files if name != _PAGE}
    for name, entry in listed.items():
        if not name.endswith(_TEXT):
            entry |= {"bytes": len(files[name]), "sha256": _sha256(files[name])}
    fonts = {name for name in files if any(part in name for part in _FONTS)}
    site = {"build": build, "bytes": sum(len(files[name]) for name in files.keys() - fonts), "files": listed}
    files[_DOWNLOADER] = files[_DOWNLOADER].replace(_UNFILLED, json.dumps(site, separators=(",", ":")).encode())

    # The largest come last, so that they do not hold up what the page asks for in its first minute.
    kept = {
        _stored_names(name)[0]: {"sha256": _sha256(files[name]), "addresses": addresses[name], "onNeed": name in fonts}
        for name in sorted(files, key=lambda name: len(files[name]))
    }
    head = f'const BUILD = "{build}";\nconst FILES = {json.dumps(kept, indent=1)};\n'
    stored = {stored_name: data for name, data in files.items() for stored_name in _stored_names(name)}
    # A service worker serves only its own folder and those below. The page is written last, so that it finds the rest.
    page = stored.pop(_PAGE)
    return stored | {"service-worker.js": head.encode() + service_worker, _PAGE: page}


def _stored_names(name: str) -> list[str]:
    """Name a file on the host, and then any spare copy. Some hosts refuse every extension that they do not know."""
    if name.endswith(_SERVED_EVERYWHERE):
        return [name]
    plain = name + (".txt" if name.endswith(_TEXT) else ".bin")
    # Hosts compress .wasm, and other sites may link to the files outside the runtime. So these keep their names too.
    keeps_name = name.endswith(".wasm") or not name.startswith("runtime/")
    return [name, plain] if keeps_name else [plain]


def _addresses(name: str, data: bytes, build: str) -> list[str]:
    """List where a file is fetched. A large file keeps its address, and so stays cached, until it changes."""
    if name == _PAGE:
        return [name]
    version = build if name.endswith((".js", ".css")) else hashlib.sha256(data).hexdigest()[:16]
    return [f"{stored_name}?v={version}" for stored_name in _stored_names(name)]


def _with_build(name: str, files: dict[str, bytes], build: str) -> bytes:
    """Add the build to each address by which the page or a script names another script or a style sheet."""
    query = f"?v={build}".encode()

    def versioned(found: re.Match[bytes]) -> bytes:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[1].decode()))
        return b'"%s%s"' % (found[1], query) if target in files else found[0]

    if name == _PAGE:
        page = files[name].replace(b'content="unbuilt"', f'content="{build}"'.encode())
        return _PAGE_PART.sub(lambda found: found[0] + query, page)
    if name == "runtime/pyodide/pyodide.js":
        return files[name].replace(b"pyodide.asm.js", b"pyodide.asm.js" + query)
    return _IMPORT.sub(versioned, files[name]) if name.endswith(".js") else files[name]


def _sha256(data: bytes) -> str:
    return base64.b64encode(hashlib.sha256(data).digest()).decode()
