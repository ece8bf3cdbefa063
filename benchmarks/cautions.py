"""How often the checks caution or fail sound links, over real plains, hills and coasts.

A sound link is fully specified, has equipment that suits its length, and meets its clearance and availability targets.
"""

import re
from collections import Counter

import numpy as np

import hopscope
from engine import TILES
from harness import SHARED
from hopscope.terrain.mosaic import Terrain

# Up to this length in km: the frequency in MHz, and the dishes' diameter in m.
_EQUIPMENT = ((3, 38000, 0.3), (6, 23000, 0.6), (10, 18000, 0.6), (18, 11000, 1.2), (45, 7500, 1.8))
_RADIO = {"tx_power_dbm": 18, "rx_threshold_dbm": -75, "polarization": "V", "rain_rate_mm_h": 32, "dn1": -300}


def candidates(terrain: Terrain, south: float, west: float, over_sea: bool) -> list[hopscope.Link]:
    """Place up to 8,000 hops of 2 to 45 km between masts of 15 to 60 m. With `over_sea`, their middles are at sea."""
    rng = np.random.default_rng(3)
    count = 1_000_000 if over_sea else 10_000
    lat_a, lon_a = south + rng.uniform(0, 1, count), west + rng.uniform(0, 1, count)
    km, azimuth = rng.uniform(2, 45, count), rng.uniform(0, 2 * np.pi, count)
    lat_b = lat_a + km / 111 * np.cos(azimuth)
    lon_b = lon_a + km / 111 * np.sin(azimuth) / np.cos(np.radians(south))
    on_land = np.minimum(terrain.elevation_m(lat_a, lon_a), terrain.elevation_m(lat_b, lon_b)) > 1
    at_sea = terrain.elevation_m((lat_a + lat_b) / 2, (lon_a + lon_b) / 2) == 0
    links = []
    for i in np.flatnonzero(on_land & (at_sea == over_sea))[:8000].tolist():
        _, mhz, diameter_m = next(row for row in _EQUIPMENT if km[i] <= row[0])
        ends = {"lat_a": lat_a[i], "lon_a": lon_a[i], "lat_b": lat_b[i], "lon_b": lon_b[i]}
        ends |= {"height_a_m": rng.uniform(15, 60), "height_b_m": rng.uniform(15, 60)}
        links.append(
            hopscope.Link(**ends, frequency_mhz=mhz, diameter_a_m=diameter_m, diameter_b_m=diameter_m, **_RADIO)
        )
    return links


if __name__ == "__main__":
    for kind, (name, south, west) in TILES.items():
        terrain = hopscope.open_terrain(SHARED / "inputs" / "dem" / name)
        results = hopscope.analyse_links(candidates(terrain, south, west, kind == "coast"), terrain)
        sound = [
            result
            for index, result in enumerate(results)
            if index not in results.errors
            and result.min_clearance_f1 >= 0.6
            and result.availability_annual_pct >= 99.99
        ]
        print(f"{kind}: {len(sound)} sound links; {dict(Counter(result.verdict for result in sound))}")
        found = [check for result in sound if result.verdict != "pass" for check in result.checks]
        by_cause: dict[str, list[str]] = {}
        for check in found:
            if check.state in ("caution", "fail"):
                cause = check.state + re.sub(r"[-\d.]+|\b[AB]\b", "", check.message)[:50]
                by_cause.setdefault(cause, []).append(f"{check.state}: {check.message}")
        for messages in by_cause.values():
            print(f"  {len(messages)} like {messages[0]}")
