"""Fetching the browser runtime into the user's cache. Every file is checked against its pinned SHA-256."""

import hashlib
import http.client
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import threading
import tomllib
import urllib.request
import zipfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hopscope.cli.site import towns
from hopscope.errors import InputError
from hopscope.fetching import cache_folder as cache_folder

_SOURCES = {"auto": ("cdn", "registry"), "cdn": ("cdn",), "registry": ("registry",)}
_AT_ONCE = 4
_SAYING = threading.Lock()
_TOWN_SOURCES = ("world/cities15000.json", "world/countries.json")


@dataclass(frozen=True)
class Bundle:
    """Runtime files that are fetched from one place."""

    folder: str
    files: dict[str, str]
    """SHA-256 by name."""
    cdn: str = ""
    npm: str = ""
    pip: str = ""
    platform: str = ""
    """The platform of a pip package that has compiled code."""
    inside: str = ""
    """The files' folder in the npm or pip package. Without it, the package is the file."""
    optional: bool = False
    depends: Sequence[str] = ()
    """What Pyodide must load with a wheel that its own lock lacks."""


def load_lock() -> list[Bundle]:
    """Read the list of pinned runtime files."""
    text = Path(__file__).with_name("runtime-lock.toml").read_text("utf-8")
    return [Bundle(**entry) for entry in tomllib.loads(text)["bundle"]]


def fetch_runtime(bundles: list[Bundle], say: Callable[[str], None]) -> dict[str, Path]:
    """Fetch the files that the cache lacks. Give the cached file for each path under the site's `runtime/`."""
    choice = os.environ.get("HOPSCOPE_RUNTIME_SOURCE") or "auto"
    if choice not in _SOURCES:
        raise InputError(f"HOPSCOPE_RUNTIME_SOURCE is '{choice}'; it must be auto, cdn or registry")
    cache = cache_folder()
    cache.mkdir(parents=True, exist_ok=True)
    fetch = partial(_fetch_bundle, sources=_SOURCES[choice], cache=cache, say=say, cdn_faults=[])
    with ThreadPoolExecutor(_AT_ONCE) as pool:  # most of the time is spent waiting for a server
        found = {name: path for files in pool.map(fetch, bundles) for name, path in files.items()}
    return _with_towns(found, cache)


def _fetch_bundle(
    bundle: Bundle, sources: Sequence[str], cache: Path, say: Callable[[str], None], cdn_faults: list[str]
) -> dict[str, Path]:
    """Fetch one bundle from the first source that serves it. After one of `cdn_faults`, the CDN is not asked again."""
    faults = []
    wanted = _lacking(bundle, cache)
    # A package that is on no CDN comes from its registry whatever was chosen.
    for source in sources if bundle.cdn else ("registry",):
        if not wanted or (source == "registry" and not (bundle.npm or bundle.pip)):
            continue
        if source == "cdn" and cdn_faults:
            faults.append(cdn_faults[0])
            continue
        what = wanted[0] if len(wanted) == 1 else f"{len(wanted)} files for {bundle.folder}"
        with _SAYING:
            say(f"Fetching {what} from the {'CDN' if source == 'cdn' else source}")
        try:
            for name, data in (_from_cdn if source == "cdn" else _from_registry)(bundle, wanted):
                _store(cache, name, data, bundle.files[name])
        except InputError as error:
            faults.append(str(error))
            if source == "cdn":
                cdn_faults.append(str(error))
        wanted = _lacking(bundle, cache)
    if wanted and not bundle.optional:
        raise InputError(f"cannot fetch the files for {bundle.folder}: {'; and '.join(faults)}")
    return {} if wanted else {f"{bundle.folder}/{name}": cache / sha256 for name, sha256 in bundle.files.items()}


def _lacking(bundle: Bundle, cache: Path) -> list[str]:
    return [name for name, sha256 in bundle.files.items() if not _is_intact(cache / sha256)]


def _with_towns(found: dict[str, Path], cache: Path) -> dict[str, Path]:
    """Put the short list of towns in the place of its sources. It is made once for each version of them."""
    if not all(name in found for name in _TOWN_SOURCES):
        return found
    sources = [found[name] for name in _TOWN_SOURCES]
    version = hashlib.sha256(Path(towns.__file__).read_bytes() + "".join(path.name for path in sources).encode())
    made = cache / f"towns-{version.hexdigest()}"
    if not made.is_file():
        _write(made, towns.towns_text(*(path.read_bytes() for path in sources)))
    return {name: path for name, path in found.items() if name not in _TOWN_SOURCES} | {"world/towns.txt": made}


def _is_intact(path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == path.name


def _store(cache: Path, name: str, data: bytes, sha256: str) -> None:
    if hashlib.sha256(data).hexdigest() != sha256:
        raise InputError(f"{name} does not match its pinned SHA-256")
    _write(cache / sha256, data)


def _write(path: Path, data: bytes) -> None:
    """Write a file so that another build never sees half of it."""
    unfinished = path.with_name(f"{path.name}.{os.getpid()}")
    unfinished.write_bytes(data)
    try:
        unfinished.replace(path)
    except PermissionError:  # Windows cannot replace a file that another build has just written and is reading
        unfinished.unlink()
        if not path.is_file():
            raise


def _from_cdn(bundle: Bundle, names: list[str]) -> Iterator[tuple[str, bytes]]:
    for name in names:
        try:
            with urllib.request.urlopen(bundle.cdn + name, timeout=15) as response:
                yield name, response.read()
        except (OSError, http.client.HTTPException) as error:
            raise InputError(f"the CDN did not serve {name} ({error})") from None


def _from_registry(bundle: Bundle, names: list[str]) -> Iterator[tuple[str, bytes]]:
    """Fetch files from an npm or pip package. The package is only unpacked: never installed, imported or run."""
    if bundle.npm:
        npm = shutil.which("npm.cmd" if sys.platform == "win32" else "npm")  # its plain `npm` is a Unix script
        if npm is None:
            raise InputError("npm is not installed; install Node.js, which brings it")
        command = [npm, "pack", "--silent", "--ignore-scripts", bundle.npm]
    else:
        command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
        command += ["--python-version", "3.12", bundle.pip]
        command += ["--platform", bundle.platform] if bundle.platform else []
    with tempfile.TemporaryDirectory() as scratch:
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace")
        if done.returncode:
            reason = (done.stderr.strip().splitlines() or ["no reason given"])[-1]
            raise InputError(f"{'npm' if bundle.npm else 'pip'} could not fetch {bundle.npm or bundle.pip} ({reason})")
        package = next(Path(scratch).iterdir())
        if not bundle.inside:
            yield names[0], package.read_bytes()
        elif bundle.npm:
            with tarfile.open(package) as tar:
                for name in names:
                    member = tar.extractfile(bundle.inside + name)
                    yield name, member.read() if member else b""
        else:
            with zipfile.ZipFile(package) as archive:
                yield from ((name, archive.read(bundle.inside + name)) for name in names)
