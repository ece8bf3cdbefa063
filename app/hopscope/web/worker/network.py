"""Tasks of the network study, the channel search and the live interference check.

The page holds all answers, so a worker may be replaced at any time. A task comes first with only the `key` of its
study; a worker that does not hold that study says so, and is sent it.
"""

import base64
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cached_property, wraps
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import link_table, parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.channels import plan_named
from hopscope.project.options.network import NETWORK_FIELDS, ChannelUse, NetworkOptions, Stage
from hopscope.reports.core.blocks import notes_of
from hopscope.reports.network import tables as network_tables
from hopscope.reports.network.channels import channels_section
from hopscope.reports.network.exports import cases_csv, network_workbook
from hopscope.reports.network.matrix import matrix, matrix_html
from hopscope.reports.writers.html import to_html
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.channels import best_channels, search_network
from hopscope.studies.network.prepared import PreparedNetwork, channel_uses
from hopscope.studies.network.results import NetworkResult
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.study import STAGES, ClearAirCheck
from hopscope.studies.network.tasks import Answer, Task, run_task
from hopscope.web.worker.exchange import land_cover, typed_options
from hopscope.web.worker.links import map_longitude
from hopscope.web.worker.session import Reply, Session

_IN_MATRIX = 40
_PAIRS_AT_ONCE, _LINKS_AT_ONCE = 1500, 60  # few enough that other tasks do not wait long
_FILTERS: dict[str, Callable[[Any], bool]] = {
    "all": lambda _case: True,
    "conflicts": lambda case: case.excess_db > 0,
    "scatter": lambda case: case.scatter_only,
}


class HeldStudy:
    """The one network study that this worker holds, with the answers that it has been sent."""

    def __init__(self, session: Session, key: str, study: dict[str, Any]) -> None:
        self.key = key
        self.session = session
        table = link_table([Row(**row) for row in study["rows"]], [])
        options = NetworkOptions(**typed_options(study["options"], NETWORK_FIELDS), land_cover=land_cover(session))
        if "plan" in study:
            self.plan = plan_named(session.library.rows("channel plan"), study["plan"])
            self.network = search_network(
                table.links, session.terrain, self.plan, options, session.library, study["only"]
            )
        else:
            self.network = PreparedNetwork(table.links, session.terrain, options, session.library)
        self._problems = table.problems
        self.take([])

    def take(self, answers: list[Any]) -> None:
        """Replace the answers that the study holds."""
        self.count = len(answers)
        self.state = StudyState(
            self.network, (Answer(kind, facts, base64.b64decode(text)) for kind, facts, text in answers)
        )
        vars(self).pop("result", None)

    @cached_property
    def result(self) -> NetworkResult:
        result = build_result(self.state)
        return replace(result, errors=self._problems + result.errors)


_held: list[HeldStudy] = []


def with_study(task: Callable[..., Any]) -> Callable[..., Any]:
    """Make a task take a `HeldStudy`. It answers `unknown` if the worker must first be sent the study.

    With a `count`, the task also needs that many answers.
    """

    @wraps(task)
    def run(
        session: Session, key: str, count: int | None = None, study: Any = None, answers: Any = None, **arguments: Any
    ) -> Any:
        if not (_held and _held[0].key == key and _held[0].network.terrain is session.terrain):
            if study is None:
                return {"unknown": True}
            session.progress(0.0, "Reading the network")
            _held.clear()
            _held.append(HeldStudy(session, key, study))
        if count not in (None, _held[0].count):
            if answers is None:
                return {"unknown": True}
            _held[0].take(answers)
        return task(_held[0], **arguments)

    return run


@with_study
def tasks(held: HeldStudy, stage: Stage) -> dict[str, Any]:
    """List the tasks that remain of a stage."""
    return {"tasks": STAGES[stage](held.state)}


@with_study
def work(held: HeldStudy, task: list[Any]) -> dict[str, Any]:
    """Compute one task of the study."""
    answer = run_task(held.network, Task(*task), lambda: held.session.progress(0.0, ""))
    return {"answer": [answer.kind, answer.facts, base64.b64encode(answer.records).decode()]}


@with_study
def view(held: HeldStudy, kind: str, text: str, most: int) -> dict[str, Any]:
    """Write the tab's tables and map lines, for the stations whose names contain `text`."""
    result = held.result
    text = text.strip().lower()
    named = [case for case in result.cases if text in case.tx.lower() or text in case.rx.lower()]
    cases = [case for case in named if _FILTERS[kind](case)]
    grid = matrix(named, _IN_MATRIX)
    receivers = [receiver for receiver in result.receivers if text in receiver.rx.lower()]
    lines = (
        {"pair": (case.tx, case.rx), "points": sorted(_line(held, case.tx, case.rx)), "scatter_only": case.scatter_only}
        for case in cases[:most]
        if case.excess_db > 0
    )
    return {
        "html": {
            "headline": to_html([network_tables.headline(result), network_tables.errors_list(result)]),
            "cases": to_html([network_tables.cases_table(cases[:most], buttons=True)]),
            "matrix": matrix_html(grid),
            "receivers": to_html([network_tables.receivers_table(receivers[:most])]),
            "sites": to_html(network_tables.violations_table(result, most)),
            "notes": to_html([network_tables.method(result), notes_of(result)]),
        },
        "pairs": {"cases": [(case.tx, case.rx) for case in cases[:most]], "matrix": list(grid.cases)},
        "fold": f"* Assumptions, method and warnings ({len(result.warnings)})",
        "lines": list(lines),
        "totals": {"cases": len(cases), "receivers": len(receivers)},
    }


def _line(held: HeldStudy, *names: str) -> list[list[float]]:
    places = (held.result.places[name] for name in names)
    return [[lat, map_longitude(held.session, lon)] for lat, lon in places]


@with_study
def case(held: HeldStudy, pair: list[str]) -> dict[str, Any]:
    """Write one case's details, with the settings that stand for a passive repeater's face in the studies of a pair."""
    found = next((one for one in held.result.cases if [one.tx, one.rx] == pair), None)
    network = held.network
    if found is None:
        raise InputError("that case is no longer in the study")
    settings = []
    for row in map(network.names.index, pair):
        node = network.nodes[row]
        typed = {}
        if node.passive:
            typed = node.aim.summary() | {
                "frequency_mhz": network.tx_mhz[row],
                "tx_power_dbm": max(node.power_dbm, -50),
            }
        settings.append({name: f"{value:.9g}" for name, value in typed.items()})
    return {"html": to_html(network_tables.case_details(found)), "points": _line(held, *pair), "settings": settings}


@with_study
def checks(held: HeldStudy) -> dict[str, Any]:
    """Give each link's interference check, by its name."""
    return {"checks": {name: own.to_json() for name, own in held.result.links.items()}}


@with_study
def table(held: HeldStudy, suffix: str) -> Reply:
    """Write the study as a CSV or XLSX file."""
    return Reply({}, [network_workbook(held.result) if suffix == ".xlsx" else cases_csv(held.result).encode()])


@with_study
def search(held: HeldStudy) -> dict[str, Any]:
    """Search for clear channels, and give the proposal with the columns that it changes."""
    result = best_channels(held.state, held.plan, held.session.progress)
    html = to_html([channels_section(result), network_tables.errors_list(result)])
    return {"html": html, "columns": {change["link"]: change["after"] for change in result.changes}}


def channels(session: Session) -> list[dict[str, Any]]:
    """List the channels of all loaded plans."""
    return [asdict(channel) for channel in session.library.rows("channel plan")]


def spectra(session: Session, rows: list[dict[str, Any]]) -> list[ChannelUse | None]:
    """Give the spectrum that each row's link uses, or None if the row gives no link."""
    links = {}
    for place, row in enumerate(rows):
        with suppress(InputError):  # the list shows the error
            links[place] = parse_link(Row(**row))
    uses = dict(zip(links, channel_uses(list(links.values()), session.terrain, session.library), strict=True))
    return [uses.get(place) for place in range(len(rows))]


_checking: dict[str, ClearAirCheck] = {}
"""The live check that this worker holds, under its key."""


def _hold_check(session: Session, key: str, study: dict[str, Any]) -> None:
    _checking.clear()
    links = link_table([Row(**row) for row in study["rows"]], []).links
    values = {"cull_i_n_db": study["cull_i_n_db"]} | typed_options(study["options"], NETWORK_FIELDS)
    options = NetworkOptions(**values, land_cover=land_cover(session))
    _checking[key] = ClearAirCheck(links, session.terrain, options, session.library, study["only_link"])


def batches(session: Session, key: str, study: dict[str, Any], names: list[str]) -> list[list[str]]:
    """Read the links of a live check, and divide those in `names` into batches for `check`."""
    _hold_check(session, key, study)
    return _checking[key].batches(names, _PAIRS_AT_ONCE, _LINKS_AT_ONCE)


def check(session: Session, key: str, names: list[str], study: Any = None) -> list[dict[str, Any]] | None:
    """Give these links' clear-air checks, or None if this worker must first be sent the `study`."""
    if key not in _checking:
        if study is None:
            return None
        _hold_check(session, key, study)
    found = _checking[key].of(names)
    return [found[name].to_json() for name in names]
