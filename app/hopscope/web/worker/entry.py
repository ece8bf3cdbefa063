"""Receives a task from static/worker.js, runs it, and posts the answer."""

import json
import time
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import js
import pyodide_js
from pyodide.ffi import JsException, to_js

from hopscope.errors import InputError
from hopscope.fetching import FetchError
from hopscope.reports.core import units
from hopscope.web.worker.data.grids import load_grids
from hopscope.web.worker.session import Reply, Session

_PROGRESS_EVERY_S = 0.25
_session = Session()


def _post(kind: str, value: Any, blobs: Sequence[bytes] = ()) -> None:
    arrays = [to_js(blob) for blob in blobs]
    message = {"kind": kind, "text": json.dumps(value, allow_nan=False), "blobs": arrays}
    js.postMessage(to_js(message, dict_converter=js.Object.fromEntries), to_js([array.buffer for array in arrays]))


async def _load(packages: Sequence[str]) -> None:
    """Load those of the packages that the site holds."""
    try:
        await js.loadPackages(to_js(list(packages)))
    except JsException as error:
        raise FetchError(f"{error.message}. Your work is kept. Try again in a moment") from None
    if "pyproj" in packages and not hasattr(pyodide_js.lockfile.packages, "pyproj"):
        await load_grids()


async def _run(
    task: str, arguments: dict[str, Any], paths: list[Path], setups: dict[str, Any], sea: dict[str, str]
) -> Reply:
    """A task that misses a package gets it, and starts again."""
    fetched = set()
    while True:
        try:
            await _session.sync(paths, setups, _load, sea)
            return _session.run(task, arguments)
        except ModuleNotFoundError as error:
            module = (error.name or "").partition(".")[0]
            if module in fetched:
                raise InputError(f"this site was built without {module}, which is needed here") from None
            fetched.add(module)
            await _load(["pillow" if module == "PIL" else module.replace("_", "-")])


async def handle(task: str, text: str, paths: str, blob: Any = None) -> None:
    last_s = 0.0

    def progress(done: float, words: str) -> None:
        nonlocal last_s
        if time.monotonic() - last_s > _PROGRESS_EVERY_S:
            last_s = time.monotonic()
            _post("progress", [done, words])

    try:
        arguments, setups, system, sea = json.loads(text)
        units.choose(system)
        _session.progress = progress
        arguments |= {"blob": blob.to_bytes()} if blob else {}
        _post("done", *await _run(task, arguments, [Path(path) for path in json.loads(paths)], setups, sea))
    except FetchError as error:
        _post("not fetched", str(error))
    except InputError as error:
        _post("refused", units.words(error))
    except MemoryError:
        raise  # the page replaces this worker, which is the only way to free its heap
    except Exception as error:
        traceback.print_exc()
        _post("refused", f"a fault in Hopscope ({type(error).__name__}: {error})")
