"""The link engine's rate on tables, natively, beside another checkout's `analyse_link` in the same run.

python benchmarks/engine.py [--against OTHER_CHECKOUT] [--large]
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import hopscope
from harness import SHARED

TILES = {"plain": ("N52E008.hgt", 52, 8), "hills": ("N44E005.hgt", 44, 5), "coast": ("N43E007.hgt.zip", 43, 7)}


def table(count: int, south: float, west: float) -> list[hopscope.Link]:
    """Make fully specified hops of up to 21 km at random places of a tile."""
    rng = np.random.default_rng(1)
    lat, lon = south + rng.uniform(0.2, 0.8, count), west + rng.uniform(0.2, 0.8, count)
    mhz = rng.choice([6e3, 11e3, 18e3], count)
    columns = {
        "lat_a": lat,
        "lon_a": lon,
        "lat_b": lat + rng.uniform(-0.15, 0.15, count),
        "lon_b": lon + rng.uniform(-0.19, 0.19, count),
        "frequency_mhz": mhz,
        "frequency_b_mhz": mhz + 500,
        "height_a_m": rng.uniform(30, 90, count),
        "height_b_m": rng.uniform(30, 90, count),
        "rain_rate_mm_h": rng.uniform(25, 35, count),
    }
    same = {"gain_a_dbi": 38.0, "gain_b_dbi": 38.0, "tx_power_dbm": 20.0, "rx_threshold_dbm": -70.0, "dn1": -300.0}
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [hopscope.Link(link=f"L{i}", **dict(zip(columns, row, strict=True)), **same) for i, row in enumerate(rows)]


def cpu_s(work: Callable[[], object]) -> float:
    """Time some work by this process's own clock, which a shared host disturbs less."""
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(kind: str) -> dict[str, float]:
    """Time 3,000 links on freshly opened terrain, and one link whose antenna is dragged."""
    name, south, west = TILES[kind]
    links = table(3000, south, west)
    terrain = hopscope.open_terrain(SHARED / "inputs" / "dem" / name)

    def one_by_one(some: list[hopscope.Link]) -> None:
        for link in some:
            try:
                hopscope.analyse_link(link, terrain)
            except hopscope.InputError:
                continue

    def at_once() -> None:
        assert all(result.verdict for result in hopscope.analyse_links(links, terrain))

    one_by_one(links[:1])
    table_s = cpu_s(at_once) if "analyse_links" in hopscope.__all__ else cpu_s(lambda: one_by_one(links))
    dragged = [replace(links[0], height_a_m=30 + step / 10) for step in range(300)]
    return {"table_s": table_s, "drag_ms": 1000 * cpu_s(lambda: one_by_one(dragged)) / len(dragged)}


def in_checkout(checkout: Path, kind: str) -> dict[str, float]:
    """Measure in a new process, with another checkout's package."""
    environment = os.environ | {"PYTHONPATH": str(checkout / "app"), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, __file__, "--measure", kind]
    return json.loads(subprocess.run(command, env=environment, check=True, capture_output=True).stdout)


def growth() -> None:
    """Print the time for each link, and the peak memory, up to 100,000 links."""
    name, south, west = TILES["plain"]
    terrain = hopscope.open_terrain(SHARED / "inputs" / "dem" / name)
    hopscope.analyse_links(table(3000, south, west), terrain)
    for count in (10_000, 100_000):
        links = table(count, south, west)
        took_s = cpu_s(lambda links=links: [result.verdict for result in hopscope.analyse_links(links, terrain)])
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{count:,} links: {1e6 * took_s / count:.0f} µs each; the process has used {peak_mb:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--large", action="store_true", help="also analyse 100,000 links")
    parser.add_argument("--measure", choices=TILES, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        print(json.dumps(measure(args.measure)))
        sys.exit()
    here = Path(__file__).resolve().parents[1]
    for kind in TILES:
        turns = [(in_checkout(here, kind), in_checkout(args.against or here, kind)) for _ in range(3)]
        for figure in ("table_s", "drag_ms"):
            own = statistics.median(turn[0][figure] for turn in turns)
            ratio = statistics.median(other[figure] / mine[figure] for mine, other in turns)
            print(f"{kind}: {figure} {own:.3g}, {ratio:.3g} times the other's rate")
    if args.large:
        growth()
