"""How soon the clear-air verdicts are fresh after one link of a large network is edited, natively and in Chromium.

python benchmarks/network_edit.py [--links 1000] [--native]
"""

import argparse
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import harness
import hopscope
from hopscope.project.library import NO_FILES
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.prepared import channel_uses
from network import four_tiles
from support import link_view
from support.networks import network_on, write_links

WORKERS = 2
# From the change of a field until a frame has been drawn in which the count of unchecked links is what it was before.
_WATCH = """() => {
  const unchecked = () => document.querySelector("#tally").textContent.match(/\\d+ with interference unchecked/)?.[0];
  const before = unchecked();
  window.fresh = new Promise((resolve) => addEventListener("change", () => {
    const start = performance.now();
    let begun = false;
    const observer = new MutationObserver(() => {
      if (unchecked() !== before) begun = true;
      else if (begun) {
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - start));
      }
    });
    observer.observe(document.querySelector("#tally"), { childList: true });
  }, { once: true, capture: true }));
}"""


def edits(links: list[Any]) -> list[tuple[Any, str, float]]:
    """A mast, a power, a channel and a place, on links of the most crowded bands."""
    crowded = [link for link in links if link.frequency_mhz < 8000]
    return [
        (crowded[0], "height_a_m", 55.0),
        (crowded[1], "tx_power_dbm", crowded[1].tx_power_dbm - 6),
        (crowded[2], "frequency_mhz", crowded[2].frequency_mhz + crowded[2].bandwidth_mhz),
        (crowded[3], "gain_b_dbi", 44.0),
        (crowded[4], "height_b_m", 70.0),
    ]


def natively(links: list[Any], terrain: Any) -> None:
    def checks(check: ClearAirCheck, names: list[str]) -> dict[str, Any]:
        return {name: one for batch in check.batches(names, 6000, 150) for name, one in check.of(batch).items()}

    options = hopscope.NetworkOptions()
    start_s = time.process_time()
    check = ClearAirCheck(links, terrain, options, NO_FILES)
    checks(check, [link.link for link in links])
    print(f"{len(links):,} links natively: all checks in {time.process_time() - start_s:.1f} s of one core")
    uses = channel_uses(links, terrain, NO_FILES)
    for link, name, value in edits(links):
        edited = replace(link, **{name: value})
        own = channel_uses([link, edited], terrain, NO_FILES)
        touched = [one.link for one, use in zip(links, uses, strict=True) if any(use.touches(it, 100) for it in own)]
        links = [edited if one is link else one for one in links]
        start_s = time.process_time()
        check.update(links)
        checks(check, touched)
        print(f"  {name} of {link.link}: {len(touched)} checks in {time.process_time() - start_s:.2f} s", flush=True)


def edit_s(site: Any, link: Any, name: str, value: float) -> float:
    """Choose a link in the list, type one value into its form, and time the verdicts."""
    site.click(f"#list [data-link={link.link}]")
    field = site.page.locator(link_view.control(site, name))
    field.fill(f"{value:.10g}")
    site.page.evaluate(_WATCH)
    field.blur()
    seconds = float(site.page.evaluate("window.fresh")) / 1000
    site.settle()
    return seconds


def in_chromium(links: list[Any], table: Path, tiles: list[Path]) -> None:
    with harness.built_site() as site:
        harness.open_idle(site, WORKERS, *tiles)
        print(f"{len(links):,} links in Chromium: all checks in {harness.seconds(lambda: site.upload(table)):.1f} s")
        times_s = []
        for link, name, value in edits(links):
            times_s.append(edit_s(site, link, name, value))
            print(f"  {name} of {link.link}: fresh in {times_s[-1]:.2f} s", flush=True)
        print(
            f"Median {statistics.median(times_s):.2f} s, worst {max(times_s):.2f} s. Heaps {harness.heaps_mb(site)} MB"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--links", type=int, default=1000)
    parser.add_argument("--native", action="store_true", help="leave out Chromium")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tiles = four_tiles(Path(folder), fine=False)
        terrain = hopscope.open_terrain(tiles)
        links = network_on(terrain, args.links)
        natively(links, terrain)
        if not args.native:
            in_chromium(links, write_links(Path(folder) / "links.csv", links), tiles)


if __name__ == "__main__":
    main()
