"""The pieces of a network study. A task and its answer are plain data, so any executor can run them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hopscope.errors import InputError
from hopscope.phrases import Phrase, parts_from_json, parts_to_json
from hopscope.project.options.p452 import RainScatterOptions
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.network.clear_air import study_receivers
from hopscope.studies.network.network import Network
from hopscope.studies.p452.rain import rain_scatter
from hopscope.studies.terrain_scatter.footprints import pair_upper_bound
from hopscope.studies.terrain_scatter.scene import build_scene
from hopscope.studies.terrain_scatter.summation import Summation


class Task(NamedTuple):
    """One piece of a study's work: receivers, pairs or links to compute."""

    kind: str
    """`clear`, `terrain`, `rain` or `links`."""
    items: list[Any]


class Answer(NamedTuple):
    """What a task found. A `clear` task also gives its records, as bytes."""

    kind: str
    facts: Any
    """Plain data that JSON can hold."""
    records: bytes = b""


def run_task(network: Network, task: Task, alive: Callable[[], None] = lambda: None) -> Answer:
    """Compute one task. `alive` is called between steps, to show that the work goes on."""
    if task.kind == "clear":
        alive()
        facts, records = study_receivers(network, np.array(task.items))
        return Answer(task.kind, facts, records.tobytes())
    work: dict[str, Callable[..., dict[str, Any]]] = {"terrain": _terrain, "rain": _rain, "links": _link}
    found = []
    for item in task.items:
        alive()
        try:
            found.append({"item": list(item)} | work[task.kind](network, *item))
        except InputError as error:
            found.append({"item": list(item), "error": parts_to_json(error) or [str(error)]})
    return Answer(task.kind, found)


def error_in(fact: dict[str, Any]) -> Phrase:
    """Read the message of an item that failed, with its amounts."""
    return Phrase(parts_from_json(fact["error"]))


def _terrain(network: Network, one: int, other: int, least_db: float) -> dict[str, Any]:
    """Compute the sum of F.1096 eq 4 for a pair, or only a bound if it is below `least_db`.

    The sum holds in both directions and at any frequency.
    """
    options = network.scatter_options
    aims = (network.nodes[one].aim, network.nodes[other].aim)
    if (most := pair_upper_bound(network.terrain, aims, options)) < (least := 10 ** (least_db / 10)):
        return {"db": 10 * math.log10(most) if most else None, "bound": True}
    total = Summation(build_scene(network.terrain, *aims, options, lambda *_: None), options)
    slack = 10 ** (options.tolerance_db / 10) - 1

    def converged() -> bool:
        return total.rest <= slack * total.total

    total.run(total.blocks, lambda: converged() or total.total + total.rest < least, lambda _done: None)
    term = total.total if converged() else total.total + total.rest
    return {"db": 10 * math.log10(term) if term else None, "bound": not converged()}


def _rain(network: Network, tx: int, rx: int) -> dict[str, Any]:
    """Compute the rain-scatter coupling that is exceeded for the short-term percentage."""
    source, victim = (
        replace(aim.station, azimuth_deg=aim.azimuth_deg, elevation_deg=aim.elevation_deg)
        for aim in (network.nodes[tx].aim, network.nodes[rx].aim)
    )
    given = network.options
    options = RainScatterOptions(rain_zone=given.rain_zone, rain_height_km=given.rain_height_km)
    curves = rain_scatter(source, victim, network.terrain, options, quick=True).curves
    step = int(np.searchsorted(curves["time_pct"], given.short_term_pct * (1 - 1e-9)))
    return {"db": -curves["transmission_loss_db"][step] if step < len(curves["time_pct"]) else None, "bound": False}


def _link(network: Network, index: int, a_dbm: float | None, b_dbm: float | None) -> dict[str, Any]:
    """Analyse a link with this much interference. Each list has the receiver at A, and then that at B."""
    link = replace(network.typed[index], interference_a_dbm=a_dbm, interference_b_dbm=b_dbm)
    result = analyse_link(link, network.terrain, network.library)
    names = ("rx_level_dbm", "fade_margin_db", "availability_annual_pct")
    figures = {name: [getattr(way, name) for way in (result.b_to_a, result.a_to_b)] for name in names}
    return figures | {"target_pct": result.availability_target_pct}
