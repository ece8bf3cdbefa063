"""A whole network study with all mechanisms: against another checkout, on more workers, and in Chromium.

python benchmarks/network.py native --links 150 --tiles 1 [--against OTHER_CHECKOUT] [--sample 60]
python benchmarks/network.py workers --links 1000 [--counts 1 2]
python benchmarks/network.py chromium --links 100 1000 [--fine]
python benchmarks/network.py clear-air --links 100 1000 10000
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt, zoom

import harness
import hopscope
from support.made_terrain import write_hgt
from support.networks import network_on, write_links

WORKERS = 2
_LEVELS = ("terrain_scatter_dbm", "rain_scatter_dbm")
_HOUR_MS = 3_600_000


def four_tiles(folder: Path, fine: bool) -> list[Path]:
    """Write two real SRTM tiles from the coast to the Pyrenees, and their mirror images to the east."""
    paths = []
    for lat in (41, 42):
        heights = np.fromfile(harness.SHARED / f"inputs/dem/N{lat}E001.hgt", ">i2").reshape(1201, 1201)
        heights = heights[tuple(distance_transform_edt(heights == -32768, return_distances=False, return_indices=True))]
        if fine:
            heights = zoom(heights, 3601 / 1201, order=1)
        paths += [
            write_hgt(folder / f"N{lat}E00{lon}.hgt", tile) for lon, tile in ((1, heights), (2, heights[:, ::-1]))
        ]
    return paths


def in_checkout(checkout: Path, *arguments: object) -> tuple[Any, float, float]:
    """Run Python on one checkout's package. Gives the JSON that it prints, its CPU time and its time by the clock."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    environment = os.environ | {"PYTHONPATH": str(checkout / "app")}
    ran = subprocess.run([sys.executable, *map(str, arguments)], env=environment, capture_output=True, check=False)
    if ran.returncode:
        sys.exit(ran.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(ran.stdout), cpu_s, time.perf_counter() - start


def study(checkout: Path, table: Path, tiles: list[Path], *flags: object) -> tuple[Any, float, float]:
    """Run the whole command, with its start and its reading of files."""
    return in_checkout(checkout, "-m", "hopscope", "interference", table, "--dem", *tiles, "--json", *flags)


def natively(table: Path, tiles: list[Path], args: argparse.Namespace) -> None:
    ours, ours_s, _ = study(harness.ROOT, table, tiles)
    counts = ours["counts"]
    print(
        f"{counts['links']:,} links on {len(tiles)} tiles, one core: {ours_s:.1f} CPU s for "
        f"{counts['terrain_computed']:,} terrain and {counts['rain_computed']:,} rain pairs, {counts['cases']:,} cases",
        flush=True,
    )
    if args.against and args.sample:
        script = Path(__file__).with_name("network_sample.py")
        found, _, _ = in_checkout(args.against, script, args.sample, table, *tiles)
        print(
            f"  {args.against}, from {args.sample} rain pairs and {args.sample} terrain pairs (seed 0): "
            f"{found['least_s']:,.0f} s if it swept each place only once, {found['least_s'] / ours_s:.1f} times as "
            f"long. With nothing kept between pairs {found['most_s']:,.0f} s. Parts: {found['parts_s']}"
        )
    elif args.against:
        theirs, theirs_s, _ = study(args.against, table, tiles)
        print(f"  {args.against}, whole: {theirs_s:.1f} CPU s, {theirs_s / ours_s:.1f} times as long")
        kept = {(case["tx"], case["rx"]): case for case in ours["cases"]}
        noise_dbm = {one["rx"]: one["noise_dbm"] for one in theirs["receivers"]}
        for name in _LEVELS:
            strong = [case for case in theirs["cases"] if (case[name] or -999) > noise_dbm[case["rx"]] - 20]
            changes = [(kept.get((case["tx"], case["rx"]), {}).get(name) or np.nan) - case[name] for case in strong]
            print(f"  Its {len(strong)} cases with {name} over the threshold change by {np.sort(changes).round(2)} dB")


def on_workers(table: Path, tiles: list[Path], args: argparse.Namespace) -> None:
    from distributed import LocalCluster

    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    for kind in ("processes", "Dask workers"):
        first = None
        for count in args.counts:
            if kind == "processes":
                found, cpu_s, clock_s = study(harness.ROOT, table, tiles, "--workers", count)
                words = f" ({cpu_s:.1f} CPU s)"
            else:
                with LocalCluster(n_workers=count, silence_logs=40, **settings) as cluster:
                    found, _, clock_s = study(harness.ROOT, table, tiles, "--scheduler", cluster.scheduler_address)
                words = ""
            first = first or (found, clock_s)
            print(
                f"{table.stem}, {count} {kind}: {clock_s:.1f} s{words}, {first[1] / clock_s:.2f} times as fast, "
                f"{'the same' if found == first[0] else 'ANOTHER'} result",
                flush=True,
            )


def clear_air_only(table: Path, tiles: list[Path], _args: argparse.Namespace) -> None:
    found, _, whole_s = study(harness.ROOT, table, tiles, "--workers", WORKERS, "--mechanisms", "clear air")
    counts, links, terrain = found["counts"], hopscope.read_links(table), hopscope.open_terrain(tiles)
    cases = [case for case in found["cases"][:: 1 + len(found["cases"]) // 60] if case["distance_km"] > 1]
    names = [(case["tx"], case["rx"]) for case in cases]
    ends = [[hopscope.Station.from_link(links[name[:-2]], name[-1]) for name in pair] for pair in names]
    each_s = harness.seconds(lambda: [hopscope.clear_air(*pair, terrain) for pair in ends]) / len(ends)
    print(
        f"{counts['links']:,} links, {WORKERS} processes, clear air: {whole_s:.1f} s. {counts['in_band']:,} pairs in "
        f"band, {counts['computed']:,} survive, {counts['cases']:,} cases. clear_air() on each pair in band would take "
        f"{each_s * counts['in_band'] / WORKERS / whole_s:.0f} times as long",
        flush=True,
    )


def in_chromium(table: Path, tiles: list[Path], args: argparse.Namespace) -> None:
    """Time the study from opening its place to its end, once the links' own results are in."""
    for count in args.counts:
        with harness.built_site() as site:
            page = site.page
            page.set_default_timeout(_HOUR_MS)
            harness.open_idle(site, count, *tiles)
            site.upload(table)
            start = time.perf_counter()
            page.click("#places [data-place=interference]")
            clear_s = None
            while not (state := site.text("#network-state")).startswith("Direct paths and scatter are done"):
                if clear_s is None and state.startswith("Direct paths are done"):
                    clear_s = time.perf_counter() - start
                if site.text("#network-run") in (
                    "Run the study",
                    "Compute scatter",
                ):  # a large network waits to be asked
                    page.evaluate("document.querySelector('#network-run.primary')?.click()")
                assert page.get_attribute("body", "data-state") != "error", site.text("#status")
                page.wait_for_timeout(250)
            whole_s = time.perf_counter() - start
            print(
                f"{table.stem} in Chromium, {count} workers: all mechanisms in {whole_s:.1f} s, the direct paths in "
                f"{clear_s or whole_s:.1f} s. Heaps {harness.heaps_mb(site)} MB. Faults: {site.faults}",
                flush=True,
            )


def main() -> None:
    runs = {"native": natively, "workers": on_workers, "chromium": in_chromium, "clear-air": clear_air_only}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("run", choices=runs)
    parser.add_argument("--links", nargs="+", type=int, default=[100])
    parser.add_argument("--tiles", type=int, choices=(1, 4), default=4, help="N44E005, or four tiles from N41E001")
    parser.add_argument("--fine", action="store_true", help="stretch the four tiles to 1″")
    parser.add_argument("--against", type=Path, help="another checkout, for the ratio")
    parser.add_argument("--sample", type=int, help="time only this many pairs of each kind in that other checkout")
    parser.add_argument("--counts", nargs="+", type=int, help="the numbers of workers to try")
    args = parser.parse_args()
    args.counts = args.counts or ([WORKERS] if args.run == "chromium" else [1, WORKERS])
    with tempfile.TemporaryDirectory() as name:
        tiles = [harness.SHARED / "inputs/dem/N44E005.hgt"] if args.tiles == 1 else four_tiles(Path(name), args.fine)
        # An installed package has its bytecode, so each checkout is compiled before it is timed.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(name) / "bytecode")
        links = network_on(hopscope.open_terrain(tiles), max(args.links))
        if args.run != "chromium":
            for checkout in filter(None, (harness.ROOT, args.against)):
                study(checkout, write_links(Path(name) / "first.csv", links[:2]), tiles)
        for count in args.links:
            runs[args.run](write_links(Path(name) / f"{count}-links.csv", links[:count]), tiles, args)


if __name__ == "__main__":
    main()
