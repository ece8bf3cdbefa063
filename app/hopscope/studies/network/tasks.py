"""The pieces of a network study. A task and its answer are plain data, so any executor can run them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hopscope.errors import InputError
from hopscope.phrases import Phrase, parts_from_json, parts_to_json
from hopscope.project.link.allowance import FadeLevels, loaded
from hopscope.project.link.link import Link
from hopscope.studies.link.analysis import analyse_carriers
from hopscope.studies.link.group import value_at
from hopscope.studies.network.clear_air import study_receivers
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.pairs import rain_facts
from hopscope.studies.terrain_scatter.pair import scatter_gas_db_km
from hopscope.studies.terrain_scatter.scene import build_scene
from hopscope.studies.terrain_scatter.summation import Summation, gas_share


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
    if task.kind == "links":
        alive()
        return Answer(task.kind, _availabilities(network, task.items))
    if task.kind == "rain":
        results = zip(task.items, rain_facts(network, task.items, alive), strict=True)
        found = [
            {"item": list(item)} | (_failure(one) if isinstance(one, InputError) else one) for item, one in results
        ]
        return Answer(task.kind, found)
    found = []
    for item in task.items:
        alive()
        try:
            found.append({"item": list(item)} | _terrain(network, *item))
        except InputError as error:
            found.append({"item": list(item)} | _failure(error))
    return Answer(task.kind, found)


def _failure(error: InputError) -> dict[str, Any]:
    return {"error": parts_to_json(error) or [str(error)]}


def error_in(fact: dict[str, Any]) -> Phrase:
    """Read the message of an item that failed, with its amounts."""
    return Phrase(parts_from_json(fact["error"]))


def _terrain(network: Network, one: int, other: int, least_db: float) -> dict[str, Any]:
    """Compute the sum of F.1096 eq 4 for a pair, or only a bound if it is below `least_db`.

    The sum holds in both directions and at any frequency. `gas_db` is what gases take from it when `one` transmits, and
    when `other` does. `water` is the share that comes from water with no γ of its own.
    """
    options = network.scatter_options
    aims = (network.nodes[one].aim, network.nodes[other].aim)
    if (most := pair_upper_bound(network.terrain, aims, options)) < (least := 10 ** (least_db / 10)):
        return {"db": 10 * math.log10(most) if most else None, "bound": True}
    gases_db_km = scatter_gas_db_km(*aims), scatter_gas_db_km(*aims[::-1])
    total = Summation(build_scene(network.terrain, *aims, options, lambda *_: None), options, max(gases_db_km))
    total.run(total.blocks, lambda: total.converged() or total.total + total.rest < least, lambda _done: None)
    if not (total.converged() and total.total):
        most = total.total + total.rest
        return {"db": 10 * math.log10(most) if most else None, "bound": not total.converged()}
    cells = total.cells
    passed = [float((cells.term * gas_share(db_km, cells.path_m)).sum()) for db_km in gases_db_km]
    return {
        "db": 10 * math.log10(total.total),
        "bound": False,
        "gas_db": [10 * math.log10(total.total / own) for own in passed],
        "water": total.water_as_land_share(),
    }


def _availabilities(network: Network, items: list[Any]) -> list[dict[str, Any]]:
    """Analyse carriers with the study's interference added. Each list has the receiver at A, and then that at B."""
    results = analyse_carriers([_loaded(network, *item) for item in items], network.terrain, network.library)
    facts = [{"item": list(item)} for item in items]
    for place, error in results.errors.items():
        facts[place] |= _failure(error)
    for group, places in results.groups:
        ways = group.ways.b_to_a, group.ways.a_to_b
        for row, place in enumerate(places):
            for name in ("rx_level_dbm", "fade_margin_db", "availability_annual_pct"):
                facts[place][name] = [float(value_at(way.figures[name], row)) for way in ways]
            facts[place]["target_pct"] = value_at(group.figures["availability_target_pct"], row)
    return facts


def _loaded(network: Network, carrier: int, a_dbm: float | None, b_dbm: float | None, *in_rain: float | None) -> Link:
    rain_a_dbm, rain_b_dbm = in_rain or (a_dbm, b_dbm)
    return loaded(network.carriers[carrier].link, FadeLevels(a_dbm, rain_a_dbm), FadeLevels(b_dbm, rain_b_dbm))
