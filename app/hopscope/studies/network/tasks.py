"""The pieces of a network study. A task and its answer are plain data, so any executor can run them."""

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
from hopscope.studies.network.terrain.pairs import terrain_facts

_SCATTER = {"terrain": terrain_facts, "rain": rain_facts}


class Task(NamedTuple):
    """One piece of a study's work: receivers, pairs or links to compute."""

    kind: str
    """`clear`, `terrain`, `rain` or `links`."""
    items: list[Any]
    group: int | None = None
    """Tasks of one group share stations, and are quicker on one worker."""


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
    found = _SCATTER[task.kind](network, task.items, alive)
    outcomes = [_failure(one) if isinstance(one, InputError) else one for one in found]
    return Answer(task.kind, [{"item": list(item)} | one for item, one in zip(task.items, outcomes, strict=True)])


def _failure(error: InputError) -> dict[str, Any]:
    return {"error": parts_to_json(error) or [str(error)]}


def error_in(fact: dict[str, Any]) -> Phrase:
    """Read the message of an item that failed, with its amounts."""
    return Phrase(parts_from_json(fact["error"]))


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
