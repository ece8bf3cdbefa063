"""A mast's map of 30 km beside gdal_viewshed, and the search for a relay, natively and in Chromium on two workers.

python benchmarks/sight.py [native] [browser]

It takes about two minutes. The 1″ terrain is the 3″ tile, interpolated.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from harness import SHARED, built_site, median_s, open_idle, seconds

# isort: split
import numpy as np
from scipy.ndimage import zoom

import hopscope
from support.gdal_peer import in_metres, mast_map_agreement, run_gdal
from support.made_terrain import write_hgt

TILE = SHARED / "inputs/dem/N44E005.hgt"
MAST = hopscope.Site("Summit", 44.4667, 5.5967, 30.0)  # its whole circle is on the tile
LINKS = """link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,frequency_b_mhz,bandwidth_mhz,gain_a_dbi,gain_b_dbi,\
tx_power_dbm,rx_threshold_dbm,rain_rate_mm_h,dn1
one-relay-30-km,44.174,5.279,44.42,5.45,11245,10755,40,40,40,24,-68,40,-300
two-relays-14-km,44.36,5.14,44.28,5.27,11325,10835,40,40,40,24,-68,40,-300
"""


def tiles(folder: Path) -> dict[str, Path]:
    coarse = np.fromfile(TILE, ">i2").reshape(1201, 1201)
    heights_m = np.where(coarse < 0, np.median(coarse), coarse)
    (folder / "fine").mkdir()
    return {"3″": TILE, "1″": write_hgt(folder / "fine" / TILE.name, zoom(heights_m, 3601 / 1201, order=1).round())}


def native(folder: Path, spacing: str, tile: Path) -> None:
    terrain = hopscope.open_terrain(tile)
    ours_s = median_s(lambda: hopscope.mast_map(MAST, terrain, frequency_mhz=6000), 3)
    command = [*in_metres(tile, MAST.lat, MAST.lon, folder)[2], "-md", "30000", "-om", "GROUND"]
    gdal_s = median_s(lambda: run_gdal(command, 30, folder), 3)
    same_pct = mast_map_agreement(tile, MAST.lat, MAST.lon, 30, 30, folder)["same_pct"]
    print(f"{spacing} mast's map of 30 km: {ours_s:.2f} s; gdal_viewshed, with its start and no Fresnel zone,", end=" ")
    print(f"{gdal_s:.2f} s. They agree on {same_pct:.1f} % of the places, for a 10 m mast")
    links = hopscope.read_links(folder / "links.csv").links
    for link in links:
        search_s = median_s(lambda link=link: hopscope.find_relays(link, terrain, others=links), 3)
        print(f"{spacing} {link.link}, with the hops designed: {search_s:.2f} s")


def browser(site: Any, folder: Path, spacing: str, tile: Path) -> None:
    def timed(view: str, name: str, texts: list[str]) -> list[dict[str, str]]:
        found = []
        for text in texts:
            site.type(f"#{view}-form [name={name}]", text)
            found.append(site.page.eval_on_selector(f"#{view}-result", "result => ({...result.dataset})"))
        return found

    def median(runs: list[dict[str, str]], key: str) -> str:
        return f"{statistics.median(float(run[key]) for run in runs):.2f} s"

    site.new_project()
    site.upload(tile)
    site.tab("mast-map")
    site.type("#mast-map-form [name=lat]", str(MAST.lat))
    first = timed("mast-map", "lon", [str(MAST.lon)])
    later = timed("mast-map", "height_m", ["31", "32", "33"])
    print(f"Chromium, {spacing} mast's map of 30 km: {median(later, 'computeS')}; first {median(first, 'computeS')}")
    site.upload(folder / "links.csv")
    print(f"Chromium, {spacing} first relay search: {seconds(lambda: site.tab('relay')):.2f} s (SciPy loads once)")
    for link in hopscope.read_links(folder / "links.csv").links:
        site.choose("#relay-link", link.link)
        runs = timed("relay", "height_m", ["58", "59", "60"])
        print(f"Chromium, {spacing} {link.link}: places {median(runs, 'mapS')}; with hops {median(runs, 'computeS')}")


def main() -> None:
    parts = sys.argv[1:] or ["native", "browser"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "links.csv").write_text(LINKS)
        terrains = tiles(folder)
        if "native" in parts:
            for spacing, tile in terrains.items():
                native(folder, spacing, tile)
        if "browser" in parts:
            with built_site() as site:
                open_idle(site, 2, TILE)
                for spacing, tile in terrains.items():
                    browser(site, folder, spacing, tile)


if __name__ == "__main__":
    main()
