"""Timing, natively and in Chromium. Importing this first keeps numpy on one thread."""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"
ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
sys.path.insert(0, str(ROOT / "tests"))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_s(work: Callable[[], object], runs: int = 5) -> float:
    return statistics.median(seconds(work) for _ in range(runs))


@contextmanager
def built_site() -> Iterator[Any]:
    """The site in Chromium, as a `Site` that is not yet opened."""
    from hopscope.cli.site.builder import build_site
    from support.chromium import launched, static_server
    from support.site_driver import Site

    with tempfile.TemporaryDirectory() as folder:
        build_site(Path(folder), lambda _text: None)
        with static_server(folder) as address, launched() as browser:
            print(f"Chromium {browser.version}, {os.cpu_count()} cores")
            yield Site(browser, f"{address}/")


def open_idle(site: Any, workers: int, *files: Path) -> None:
    """Waits until the workers have also finished loading in the background."""
    site.open(f"?workers={workers}")
    site.upload(*files)
    site.page.wait_for_timeout(10_000)


def heaps_mb(site: Any) -> list[int]:
    """A WebAssembly heap never shrinks, so its size is its peak."""
    return [round(worker.evaluate("pyodide._module.HEAPU8.length") / 1e6) for worker in site.page.workers]
