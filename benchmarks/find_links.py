"""The clear paths among many sites: natively beside gdal_viewshed, and in Chromium on two workers.

`python benchmarks/find_links.py [native] [large] [browser]` runs the named parts, or else all.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import harness  # isort: skip
import numpy as np

import hopscope
from hopscope.project.site import Site
from hopscope.studies.mesh.found import find_links
from hopscope.studies.mesh.proposal import propose_network
from hopscope.terrain.mosaic import Terrain
from support.gdal_peer import in_metres, run_gdal

T = TypeVar("T")
DEM = harness.SHARED / "inputs" / "dem"
TILE, TWO_TILES = DEM / "N44E005.hgt", [DEM / "N41E001.hgt", DEM / "N42E001.hgt"]
MHZ = 11000.0


def hilltops(terrain: Terrain, count: int) -> list[Site]:
    """Put each site on the highest of some places that are near together, as an engineer would."""
    random = np.random.default_rng(1)
    box = terrain.bounds
    lat = random.uniform(box.south + 0.03, box.north - 0.03, (count, 1)) + random.uniform(-0.02, 0.02, (count, 30))
    lon = random.uniform(box.west + 0.03, box.east - 0.03, (count, 1)) + random.uniform(-0.02, 0.02, (count, 30))
    best = np.arange(count), np.nan_to_num(terrain.elevation_m(lat, lon)).argmax(axis=1)
    columns = (
        lat[best].round(5).tolist(),
        lon[best].round(5).tolist(),
        random.choice([15.0, 30.0, 45.0], count).tolist(),
    )
    return [Site(f"S{number}", *values) for number, values in enumerate(zip(*columns, strict=True), 1)]


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def native(folder: Path) -> None:
    terrain = hopscope.open_terrain(TILE)
    sites = hilltops(terrain, 200)
    found, ours_s = timed(lambda: find_links(sites, terrain, MHZ))
    command = in_metres(TILE, sites[0].lat, sites[0].lon, folder)[2]
    gdal_s = len(sites) * harness.median_s(lambda: run_gdal(command, 30, folder))
    print(f"200 sites, {found.pairs_in_range:,} pairs, {len(found.links):,} clear: {ours_s:.2f} s")
    print(f"  gdal_viewshed for each site, with no Fresnel zone: {gdal_s:.1f} s, {gdal_s / ours_s:.0f} times as long")
    for count in (30, 200):
        some = find_links(sites[:count], terrain, MHZ)
        for layout in ("tree", "rings"):
            network, spent_s = timed(lambda some=some, layout=layout: propose_network(some, layout=layout))
            passing = sum(hop.result.verdict == "pass" for hop in network.hops)
            print(f"Proposal for {count} sites, {layout}: {len(network.hops)} hops, {passing} pass, {spent_s:.1f} s")


def large(_folder: Path) -> None:
    terrain = hopscope.open_terrain(TWO_TILES)
    sites = hilltops(terrain, 2000)
    for max_km in (10, 20, 40, 80):
        found, spent_s = timed(lambda max_km=max_km: find_links(sites, terrain, MHZ, max_km=max_km))
        each = f"{1e6 * spent_s / found.pairs_in_range:.0f} µs a pair"
        print(f"2,000 sites, {max_km} km: {found.pairs_in_range:,} pairs, {spent_s:.1f} s, {each}")


def browser(folder: Path) -> None:
    sites = hilltops(hopscope.open_terrain(TILE), 200)
    for count in (200, 30):
        rows = "".join(f"{site.name},{site.lat},{site.lon},{site.height_m}\n" for site in sites[:count])
        (folder / f"{count}.csv").write_text("name,lat,lon,height_m\n" + rows)
    with harness.built_site() as site:
        harness.open_idle(site, 2, TILE, folder / "200.csv")
        site.tab("find-links")
        site.page.wait_for_selector("#find-links-result img")
        print(f"200 sites in Chromium: {float(site.page.get_attribute('#find-links-result', 'data-compute-s')):.1f} s")
        site.new_project()
        site.upload(TILE, folder / "30.csv")
        site.tab("find-links")
        site.page.wait_for_timeout(15_000)  # SciPy loads meanwhile
        print(f"Proposal for 30 sites in Chromium: {harness.seconds(lambda: site.click('#propose')):.1f} s")
        print(f"Heaps: {harness.heaps_mb(site)} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in (native, large, browser):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(scratch))
