"""Terrain scatter beside gdal_viewshed, natively and in Chromium. Needs ../shared and gdal-bin."""

import csv
import statistics
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from harness import SHARED, built_site, heaps_mb, median_s, open_idle, seconds

# isort: split
import numpy as np
from scipy.ndimage import zoom

import hopscope
from hopscope.studies.terrain_scatter.scene import forget_scenes
from support.gdal_peer import in_metres, run_gdal, viewshed_agreement

with (SHARED / "cases/scatter.csv").open() as file:
    CASES = [case for case in csv.DictReader(file) if case["paths_cross"] == "yes"]


def files_of(case: dict[str, str]) -> tuple[Path, Path]:
    return SHARED / "inputs/dem" / case["dem"], SHARED / "cases" / case["links"]


def native(case: dict[str, str], folder: Path) -> float:
    tile, table = files_of(case)
    terrain, links = hopscope.open_terrain(tile), hopscope.read_links(table)
    tx, rx = (hopscope.Station.from_link(links[case[role][:3]], case[role][-1]) for role in ("tx", "rx"))

    def ours(method: str, cold: bool) -> None:
        if cold:
            forget_scenes()
        hopscope.terrain_scatter(tx, rx, terrain, hopscope.ScatterOptions(method=method))

    bounded_s, exact_s, warm_s, warm_exact_s = (
        median_s(partial(ours, method, cold)) for cold in (True, False) for method in ("bounded", "exact")
    )
    gdal_s, same = 0.0, []
    for end in (tx, rx):
        gdal_s += median_s(partial(run_gdal, in_metres(tile, end.lat, end.lon, folder)[2], end.height_m, folder))
        same.append(viewshed_agreement(tile, end.lat, end.lon, end.height_m, folder))
    print(
        f"{case['dem']} {case['tx']} {case['rx']}: {bounded_s:.2f} s, {bounded_s / gdal_s:.2f} × two GDAL runs "
        f"({gdal_s:.2f} s); exact takes {exact_s / bounded_s:.2f} ×; with viewsheds kept {warm_s:.3f} s, "
        f"exact {warm_exact_s / warm_s:.1f} ×"
    )
    print("   visibility:", ", ".join(f"{key} {same[0][key]:.2f} and {same[1][key]:.2f}" for key in same[0]))
    return bounded_s


def in_chromium(site: Any, case: dict[str, str], native_s: float) -> None:
    site.tab("link")
    site.clear()
    site.upload(*files_of(case))
    site.tab("scatter")
    site.choose("#stations [name=tx]", case["tx"])
    site.choose("#stations [name=rx]", case["rx"])
    times_s, previews_s = [], []
    for run in range(1, 6):
        # Another K makes the worker compute both viewsheds again.
        site.page.fill("#scatter-form [name=k_factor]", f"1.33{run}")
        site.page.keyboard.press("Tab")
        previews_s.append(seconds(lambda: site.page.wait_for_function("hopscope.map.layer?.title == 'Coarse preview'")))
        site.settle()
        times_s.append(float(site.page.get_attribute("#scatter-result", "data-compute-s")))
    took_s = statistics.median(times_s)
    print(
        f"{case['dem']} {case['tx']} {case['rx']}: {took_s:.2f} s, {took_s / native_s:.1f} × native; "
        f"coarse map after {statistics.median(previews_s):.2f} s"
    )


def batch_s(site: Any, workers: int) -> float:
    open_idle(site, workers, *files_of(CASES[0]))
    site.tab("scatter")
    site.unfold("#panes")
    times_s = []
    for run in range(1, 5):
        site.type("#scatter-form [name=k_factor]", f"1.33{run}")
        times_s.append(seconds(lambda: site.click("#rank")))
    return statistics.median(times_s[1:])


def four_large_tiles(site: Any, folder: Path) -> None:
    """Real hills, stretched over 2° × 2° at 1″."""
    tile = np.fromfile(SHARED / "inputs/dem/N41E001.hgt", ">i2").reshape(1201, 1201).clip(0)
    heights = zoom(tile.astype("i2"), 7201 / 1201, order=1)
    for i, j in np.ndindex(2, 2):
        part = heights[3600 * i : 3600 * i + 3601, 3600 * j : 3600 * j + 3601]
        part.astype(">i2").tofile(folder / f"N{42 - i}E00{1 + j}.hgt")
    (folder / "links.csv").write_text(
        "lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_a_m,height_b_m\n"
        "42.088,2.413,41.598,2.538,6175,150,150\n42.003,2.472,41.818,2.09,6175,150,150\n"
    )
    open_idle(site, 2, *folder.glob("*.hgt"), folder / "links.csv")
    took_s = seconds(lambda: site.tab("scatter"))
    for name in ("L1:b", "L2:a", "L1:a"):
        site.choose("#stations [name=tx]", name)
    for layer in ("Visible", "Transmitter"):
        site.choose("#scatter-layer [name=layer]", layer)
    print(f"Four 3601² tiles: first pair and its map {took_s:.0f} s; worker heaps after four pairs {heaps_mb(site)} MB")
    print("  ", site.text("#scatter-result p"), site.text("#messages"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("Native, one thread")
        native_s = [native(case, Path(folder)) for case in CASES]
        with built_site() as site:
            open_idle(site, 2, *files_of(CASES[0]))
            site.unfold("#panes")
            for case, case_s in zip(CASES, native_s, strict=True):
                in_chromium(site, case, case_s)
            one_s, two_s = batch_s(site, 1), batch_s(site, 2)
            print(f"18 pairs: {one_s:.1f} s on one worker, {two_s:.1f} s on two, {one_s / two_s:.2f} × as fast")
            four_large_tiles(site, Path(folder))


if __name__ == "__main__":
    main()
