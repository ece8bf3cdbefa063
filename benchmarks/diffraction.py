"""The diffraction study on 5,000 points, beside one P.452 path on the same profile. Needs ../shared."""

import statistics
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from harness import SHARED, built_site, median_s, open_idle, seconds

# isort: split
import numpy as np

import hopscope
from hopscope.formats.library import read_library
from hopscope.project.options.diffraction import SWEEPS
from hopscope.studies.diffraction.study import diffraction_loss
from hopscope.terrain.mosaic import Terrain

POINTS, LENGTH_KM = 5000, 60.0


def write_path(folder: Path) -> tuple[Path, Path]:
    """Real hills, crossed by an obstructed link."""
    along = np.linspace(0, 1, POINTS)
    ground_m = hopscope.open_terrain(SHARED / "inputs/dem/N41E001.hgt").elevation_m(
        41.3 + 0.54 * along, 1.3 + 0 * along
    )
    rows = (f"{km:.6f},{m:.2f}\n" for km, m in zip(LENGTH_KM * along, ground_m, strict=True))
    (folder / "hills.csv").write_text("distance_km,ground_m\n" + "".join(rows))
    (folder / "links.csv").write_text(
        "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_a_m,height_b_m,profile,area_roughness_m\n"
        "Hills,41.3,1.3,41.8402,1.3,2000,40,40,hills.csv,100\n"
    )
    return folder / "links.csv", folder / "hills.csv"


def natively(links: Path, profile: Path) -> None:
    study = partial(diffraction_loss, hopscope.read_links(links)["Hills"], Terrain([]), None, read_library([profile]))
    found = study()
    given: dict[str, Any] = {
        "frequency_ghz": 2,
        "time_pct": 50,
        "tx_height_m": 40,
        "rx_height_m": 40,
        "lat": 41.5,
        "delta_n": 45,
        "n0": 325,
    }
    path = found.profile()
    peer_s, ours_s = (
        median_s(lambda: hopscope.p452_loss(path["distance_km"], path["ground_m"], **given)),
        median_s(study),
    )
    print(f"All 14 methods, scatter and ITM: {1000 * ours_s:.1f} ms, {ours_s / peer_s:.1f} × one P.452 path")
    for against in SWEEPS:
        print(f"Sweep against {against}: {1000 * median_s(partial(found.sweep, against)):.0f} ms")


def in_chromium(*files: Path) -> None:
    with built_site() as site:
        open_idle(site, 2, *files)
        site.tab("design")
        site.click("#design-bar [data-view=diffraction]")
        site.unfold("#diffraction-form")
        for chart in (*SWEEPS, "methods"):
            site.choose("#diffraction-form [name=chart]", chart)
            change = partial(site.type, "#diffraction-form [name=k_factor]")
            took_s = statistics.median(seconds(partial(change, k)) for k in ("1.21", "1.25", "1.3", "1.4", "1.45"))
            print(f"Numbers and the chart '{chart}' settled in {took_s:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = write_path(Path(folder))
        natively(*files)
        in_chromium(*files)


if __name__ == "__main__":
    main()
