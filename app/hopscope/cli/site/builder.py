"""Assembling the static site."""

import html
import io
import json
import shutil
import time
import tomllib
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from hopscope.cli.site.addresses import addressed
from hopscope.cli.site.bytecode import with_bytecode
from hopscope.cli.site.climate_source import climate_source_files
from hopscope.cli.site.grid_table import grid_files
from hopscope.cli.site.runtime import fetch_runtime, load_lock
from hopscope.formats.online.services import service_of
from hopscope.formats.rasters.geotiff_writer import geotiff_bytes
from hopscope.geo.crs import Geographic
from hopscope.terrain.grid import Grid

_PACKAGE = Path(__file__).resolve().parents[2]
_LOCK = "runtime/pyodide/pyodide-lock.json"
_NOTICES = ("LICENSE", "THIRD_PARTY_NOTICES.md")
_PYSCRIPT = "runtime/pyscript/core-C9KDLldu.js"
_PATCHES = (
    ("runtime/pyodide/pyodide.js", b"pyodide.asm.mjs", b"pyodide.asm.js"),
    # PyScript compiles hooks for its own workers, which we do not use, and would need 'unsafe-eval' for that.
    (_PYSCRIPT, b"Function(`return(w,x)=>(${r})(w,x,...[${s}])`)()", b"void 0"),
    # It also waits for two databases that we do not use, and so would never start where storage is denied.
    (_PYSCRIPT, b"l=new h(`${c}@${t}`)", b"l=Object.assign(new Map,{sync(){},close(){}})"),
    (_PYSCRIPT, b"no=new y(eo)", b"no=new Map"),
)


def site_sources() -> Path:
    """Find the folder of the site's sources: beside the package if installed from a wheel, else the checkout."""
    installed = _PACKAGE.with_name("hopscope_site")
    return installed if installed.is_dir() else _PACKAGE.parents[1]


def build_site(
    folder: Path, say: Callable[[str], None], terrain_url: str | None = None, climate_url: str | None = None
) -> None:
    """Write the site's files into a folder. `say` gets progress messages.

    With `terrain_url`, the page fetches terrain from there and from nowhere else.
    """
    for name, data in _site_files(say, terrain_url, climate_url).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def build_zip(
    path: Path, say: Callable[[str], None], terrain_url: str | None = None, climate_url: str | None = None
) -> None:
    """Write the site as a zip file.

    Its files are dated now, because a server tells browsers by the date that a file has changed.
    """
    path.write_bytes(_zipped(_site_files(say, terrain_url, climate_url), date=time.localtime()[:6]))


def _site_files(say: Callable[[str], None], terrain_url: str | None, climate_url: str | None) -> dict[str, bytes]:
    sources = site_sources()
    files = _runtime_files(say) | {"index.html": _page(sources, terrain_url)}
    files |= _read_tree(sources / "static") | climate_source_files(climate_url)
    files["static/results.css"] = (_PACKAGE / "reports" / "writers" / "results.css").read_bytes()
    files["static/sample/jacksboro.tif"] = _sample_terrain()
    app = {name: data for name, data in _read_tree(_PACKAGE).items() if not name.startswith("hopscope/cli/")}
    files["app.zip"] = _zipped(app)
    files |= with_bytecode(files, say)
    # Some hosts hide or rewrite the notices, which must not stop the rest from working offline.
    return {name: (sources / name).read_bytes() for name in _NOTICES} | addressed(files)


def _page(sources: Path, terrain_url: str | None) -> bytes:
    """Give index.html with its settings in it. PyScript's are there too, because many hosts do not serve .toml."""
    config = json.dumps(tomllib.loads((sources / "pyscript.toml").read_text("utf-8")))
    page = (sources / "index.html").read_text("utf-8").replace("./pyscript.toml", html.escape(config))
    if terrain_url is not None:
        setting = f'<meta name="hopscope-terrain-url" content="{html.escape(service_of(terrain_url).template)}">'
        page = page.replace("</head>", f"  {setting}\n</head>", 1)
    return page.encode()


def _read_tree(folder: Path) -> dict[str, bytes]:
    paths = {path.relative_to(folder.parent).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}
    return {name: path.read_bytes() for name, path in paths.items() if "/." not in name and "__pycache__" not in name}


def _zipped(files: dict[str, bytes], date: Any = (1980, 1, 1, 0, 0, 0)) -> bytes:
    """Zip files. Without a date, the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name, date)
            member.external_attr = 0o100644 << 16  # a web server must be able to read what is unpacked
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _runtime_files(say: Callable[[str], None]) -> dict[str, bytes]:
    runtime = fetch_runtime(load_lock(), say)
    # Many servers send .mjs as plain data, which browsers refuse to run.
    files = {f"runtime/{name.replace('.mjs', '.js')}": cached.read_bytes() for name, cached in runtime.items()}
    for name, old, new in _PATCHES:
        assert old in files[name], f"{name} has changed, so its patch must too"
        files[name] = files[name].replace(old, new)
    lock = json.loads(files[_LOCK])
    lock["packages"] = _held_packages(lock["packages"], runtime)
    if "pyproj" not in lock["packages"]:
        say("pyproj is only on Pyodide's CDN, which was not used. This site reads national grids with proj4js.")
        files |= grid_files(say)
    return files | {_LOCK: json.dumps(lock).encode()}


def _held_packages(known: dict[str, Any], runtime: dict[str, Path]) -> dict[str, Any]:
    """List exactly the packages that the site holds, for Pyodide's lock file."""
    wheels = {Path(name).name: cached.name for name, cached in runtime.items() if name.endswith(".whl")}
    packages = {name: entry for name, entry in known.items() if wheels.pop(entry["file_name"], None)}
    depends = {name: bundle.depends for bundle in load_lock() for name in bundle.files}
    for file_name, sha256 in wheels.items():
        module, version = file_name.split("-")[:2]
        name = module.replace("_", "-")
        own = {"name": name, "version": version, "file_name": file_name, "sha256": sha256, "imports": [module]}
        packages[name] = packages["numpy"] | own | {"depends": depends[file_name]}
    return packages


def write_sample(folder: Path) -> None:
    """Write the sample's terrain and links into a folder."""
    shutil.copytree(site_sources() / "static" / "sample", folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    (folder / "jacksboro.tif").write_bytes(_sample_terrain())


def _sample_terrain() -> bytes:
    """Make a GeoTIFF from the USGS grid that comes with matplotlib."""
    from matplotlib import cbook

    with np.load(str(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as data:
        heights_m = data["elevation"]
        step = float(data["dx"])
        # Its `ymin` is the northern edge.
        grid = Grid(
            Geographic(), float(data["xmin"]) + step / 2, float(data["ymin"]) - step / 2, step, -step, *heights_m.shape
        )
    return geotiff_bytes(grid, heights_m, "Jacksboro, Tennessee. Credit: USGS")
