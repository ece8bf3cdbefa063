"""Times the study of hubs on the sample's terrain, beside the analysis of as many plain links."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import hopscope
from hopscope.cli.main import main
from hopscope.terrain.mosaic import Terrain

HUBS = {"Mid": (36.56583, -84.2725), "North": (36.69667, -84.17583), "West": (36.675, -84.38833)}
CHANNELS_MHZ = (5745, 5785, 5765, 5805)


def measure(terrain: Terrain, count: int) -> None:
    """Print the CPU time for this many subscribers, with every channel used at each hub."""
    common: dict[str, Any] = {"height_m": 40, "beamwidth_deg": 90, "gain_dbi": 17, "radio": "Typical 5 GHz 20 MHz"}
    sectors = [
        hopscope.Sector(hub=hub, lat=lat, lon=lon, azimuth_deg=90 * turn, frequency_mhz=mhz, **common)
        for hub, (lat, lon) in HUBS.items()
        for turn, mhz in enumerate(CHANNELS_MHZ)
    ]
    places = np.random.default_rng(1).uniform((36.5, -84.39), (36.72, -84.1), (count, 2)).tolist()
    subscribers = [hopscope.Subscriber(f"S{number}", *place) for number, place in enumerate(places)]
    options = hopscope.HubOptions(demand_mbps=10, contention=20)
    start_s = time.process_time()
    plan = hopscope.serve_subscribers(sectors, subscribers, terrain, options)
    study_s = time.process_time() - start_s
    links = [
        hopscope.Link(lat_a=hub[0], lon_a=hub[1], lat_b=lat, lon_b=lon, frequency_mhz=5800, radio=common["radio"])
        for hub in HUBS.values()
        for lat, lon in places
    ]
    start_s = time.process_time()
    hopscope.analyse_links(links, terrain)
    links_s = time.process_time() - start_s
    served = sum(one.served for one in plan.subscribers)
    print(f"{count} subscribers, {served} served: {study_s:.2f} s. Their {len(links)} pairs as links: {links_s:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(["sample", folder])
        sample = hopscope.open_terrain([Path(folder)])
        for subscriber_count in (20, 200, 2000):
            measure(sample, subscriber_count)
