"""Estimate a slow release's CPU time for a whole network study, from a seeded sample of its scatter pairs.

network.py runs this with that release's package on the path: python network_sample.py PAIRS LINKS TILES…

The other stages are run whole. A rain pair shares no work, so its mean time is simply scaled. A terrain pair is timed
twice: first with the viewsheds that it needs, and then with those kept. The least estimate takes each place's viewshed
once, which is less than the release does, since it cannot keep them all.
"""

import json
import random
import sys
import time
from collections.abc import Callable

import hopscope
from hopscope.project.library import NO_FILES
from hopscope.studies.network.network import Network
from hopscope.studies.network.study import run_stages
from hopscope.studies.network.tasks import Task, run_task


def cpu_s(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def main(count: str, table: str, *tiles: str) -> None:
    links, terrain = hopscope.read_links(table).links, hopscope.open_terrain(list(tiles))
    network = Network(links, terrain, hopscope.NetworkOptions(), NO_FILES)
    items: dict[str, list[list[float]]] = {"terrain": [], "rain": []}

    def all_but_scatter(tasks: list[Task]) -> list[object]:
        for task in tasks:
            items.get(task.kind, []).extend(task.items)
        return [run_task(network, task) for task in tasks if task.kind not in items]

    def places_of(pairs: list[list[float]]) -> set[tuple[float, ...]]:
        return {(network.lat[row], network.lon[row], network.altitude_m[row]) for item in pairs for row in item[:2]}

    run_stages(network, all_but_scatter)
    parts_s = {"other stages": time.process_time()}
    rain, ground = (random.Random(0).sample(items[kind], int(count)) for kind in ("rain", "terrain"))
    parts_s["rain"] = cpu_s(run_task, network, Task("rain", rain)) / len(rain) * len(items["rain"])
    times_s = [[cpu_s(run_task, network, Task("terrain", [item])) for _ in range(2)] for item in ground]
    cold_s, warm_s = map(sum, zip(*times_s, strict=True))
    parts_s["terrain sums"] = warm_s / len(ground) * len(items["terrain"])
    most_s = sum(parts_s.values()) + (cold_s - warm_s) / len(ground) * len(items["terrain"])
    parts_s["viewsheds"] = (cold_s - warm_s) / (2 * len(ground)) * len(places_of(items["terrain"]))
    rounded_s = {name: round(seconds) for name, seconds in parts_s.items()}
    print(json.dumps({"least_s": sum(parts_s.values()), "most_s": most_s, "parts_s": rounded_s}))


if __name__ == "__main__":
    main(*sys.argv[1:])
