"""P.452 beside pycraf, natively and in Chromium. Needs ../shared and the `bench` extra.

python benchmarks/p452.py [map] [dask] [accuracy] [profiles] [chromium]
"""

import argparse
import contextlib
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from harness import SHARED, built_site, median_s, open_idle, seconds

# isort: split
import numpy as np
from astropy import units
from pycraf import pathprof

import hopscope

TILE, LINKS = SHARED / "inputs/dem/N41E001.hgt", SHARED / "cases/links-hills.csv"
STATION = hopscope.Station.from_link(hopscope.read_links(LINKS)["L07"], "a")
ALPS = SHARED / "inputs/dem/N44E005.hgt"
MAPS = {TILE: (STATION.lat, STATION.lon), ALPS: (44.5, 5.5)}
PROFILES, POINTS = 10_000, 500


def our_map_s(tile: Path, size_deg: float, *where: str) -> float:
    """Run the command as a user would: in a process of its own, with no limit on the threads of BLAS."""
    lat, lon = MAPS[tile]
    flags = {"lat": lat, "lon": lon, "height-m": STATION.height_m, "rx-height-m": 10, "time-pct": 20}
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    with tempfile.TemporaryDirectory() as folder:
        flags |= {"frequency-mhz": 6175, "size-deg": size_deg, "dem": tile, "out": Path(folder) / "map.tif"}
        command = [sys.executable, "-m", "hopscope", "loss-map", "--json", *where]
        command += [f"--{name}={value}" for name, value in flags.items()]
        runs = [subprocess.run(command, env=environment, capture_output=True, check=True) for _ in range(3)]
    return statistics.median(json.loads(run.stdout)["compute_s"] for run in runs)


def pycraf_map_s(tile: Path, cores: int) -> float:
    lat, lon = MAPS[tile]
    size = 0.5 * units.deg
    air = 6.175 * units.GHz, 288.15 * units.K, 1013.25 * units.hPa

    def work() -> None:
        heights = pathprof.height_map_data(
            lon * units.deg, lat * units.deg, size, size, map_resolution=3 * units.arcsec, do_cos_delta=False
        )
        found = pathprof.atten_map_fast(*air, STATION.height_m * units.m, 10 * units.m, 20 * units.percent, heights)
        assert found["L_b"].shape == (601, 601)

    pathprof.set_num_threads(cores)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        (Path(folder) / tile.name).symlink_to(tile)
        pathprof.SrtmConf.set(srtm_dir=folder, download="never")
        return min(seconds(work) for _ in range(2))


def maps() -> None:
    for cores in (1, 2):
        ours_s, pycraf_s = our_map_s(ALPS, 0.5, f"--workers={cores}"), pycraf_map_s(ALPS, cores)
        print(f"Map of 601², cores {cores}: {ours_s:.2f} s; pycraf {pycraf_s:.1f} s, {pycraf_s / ours_s:.1f} × as long")
    one_s, two_s = (our_map_s(ALPS, 0.99, f"--workers={cores}") for cores in (1, 2))
    print(f"Map of the whole tile: {one_s:.2f} s on one process, {two_s:.2f} s on two, {one_s / two_s:.2f} × as fast")


def maps_on_dask() -> None:
    from distributed import LocalCluster

    times_s = []
    for workers in (1, 2):
        with LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
            times_s.append(our_map_s(ALPS, 0.99, f"--scheduler={cluster.scheduler_address}"))
    one_s, two_s = times_s
    print(f"The whole tile on Dask: {one_s:.2f} s on one worker, {two_s:.2f} s on two, {one_s / two_s:.2f} × as fast")


def map_accuracy(terrain: Any) -> None:
    layer = hopscope.loss_map(STATION, terrain).layer()
    lat, lon = layer.positions()
    errors_db = [
        layer.values[i, j]
        - hopscope.clear_air(
            STATION, replace(STATION, lat=lat[i, j], lon=lon[i, j], height_m=10), terrain
        ).basic_loss_db
        for i, j in np.random.default_rng(1).integers(0, 601, (1000, 2))
    ]
    median_db, most_db, worst_db = np.percentile(np.abs(errors_db), [50, 95, 100])
    print(f"Map against 1,000 single paths: median {median_db:.2f} dB, 95 % {most_db:.2f} dB, worst {worst_db:.1f} dB")


def profiles(terrain: Any) -> None:
    ends = np.random.default_rng(0).uniform(0.2, 0.9, (4, PROFILES, 1))
    along = np.linspace(0, 1, POINTS)
    ground_m = np.nan_to_num(
        terrain.elevation_m(41 + ends[0] + along * (ends[1] - ends[0]), 1 + ends[2] + along * (ends[3] - ends[2])),
        nan=500,
    )
    km = along * (5 + 100 * np.hypot(ends[1] - ends[0], ends[3] - ends[2]))
    given = {
        "frequency_ghz": 6.175,
        "time_pct": 1,
        "tx_height_m": 30,
        "rx_height_m": 10,
        "lat": 41.5,
        "delta_n": 45,
        "n0": 325,
    }
    ours_s = median_s(lambda: hopscope.p452_loss(km, ground_m, **given)) / PROFILES

    def theirs(i: int) -> None:
        path = pathprof.PathProp(
            *(6.175 * units.GHz, 288.15 * units.K, 1013.25 * units.hPa),
            *np.array([1.5, 41.5, 1.6, 41.6]) * units.deg,
            *(30 * units.m, 10 * units.m, 100 * units.m, 1 * units.percent),
            hprof_dists=km[i] * units.km,
            hprof_heights=ground_m[i] * units.m,
            hprof_bearing=0 * units.deg,
            hprof_backbearing=180 * units.deg,
        )
        pathprof.loss_complete(path)

    theirs_s = statistics.median(seconds(partial(theirs, i)) for i in range(500))
    print(f"Profiles: {1e6 * ours_s:.0f} µs each; pycraf {1e6 * theirs_s:.0f} µs, {theirs_s / ours_s:.0f} × as long")


def in_chromium(pycraf_s: float, rain_s: float) -> None:
    with built_site() as site:
        open_idle(site, 2, TILE, LINKS)
        site.tab("loss-map")
        site.type("#loss-map-form [name=radius_km]", "27.2")  # as many pixels as pycraf's 601²
        site.choose("#stations [name=tx]", "L07:a")
        map_s = statistics.median(
            seconds(partial(site.type, "#loss-map-form [name=time_pct]", pct)) for pct in ("5", "10", "20")
        )
        print(
            f"Map on two workers, drawn: {map_s:.1f} s; native pycraf on two threads {pycraf_s / map_s:.1f} × as long"
        )
        site.tab("rain")
        site.choose("#stations [name=tx]", "L01:a")
        site.choose("#stations [name=rx]", "L10:b")
        took_s = statistics.median(
            seconds(partial(site.type, "#rain-form [name=rain_height_km]", km)) for km in ("2", "2.5", "3")
        )
        print(f"Rain scatter, charts included: {took_s:.1f} s, {took_s / rain_s:.1f} × native")


def main() -> None:
    parts = ("map", "dask", "accuracy", "profiles", "chromium")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    chosen = parser.parse_args().parts or parts
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    warnings.simplefilter("ignore")
    terrain, links = hopscope.open_terrain(TILE), hopscope.read_links(LINKS)
    if "map" in chosen:
        maps()
    if "dask" in chosen:
        maps_on_dask()
    if "accuracy" in chosen:
        map_accuracy(terrain)
    if "profiles" in chosen:
        pathprof.set_num_threads(1)
        profiles(terrain)
    if "chromium" in chosen:
        pair = hopscope.Station.from_link(links["L01"], "a"), hopscope.Station.from_link(links["L10"], "b")
        rain_s = median_s(lambda: hopscope.rain_scatter(*pair, terrain), 3)
        print(f"Rain scatter, a whole distribution: {rain_s:.1f} s")
        in_chromium(pycraf_map_s(TILE, 2), rain_s)


if __name__ == "__main__":
    main()
