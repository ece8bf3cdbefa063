"""Tasks of the network study and the channel search.

The page holds all answers, so a worker may be replaced at any time. A task comes first with only the `key` of its
study; a worker that does not hold that study says so, and is sent it.
"""

import base64
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cached_property, wraps
from itertools import chain
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import link_table, parse_link
from hopscope.formats.tables.records import Row
from hopscope.phrases import joined
from hopscope.project.channels import plan_named
from hopscope.project.link.inputs import Inputs
from hopscope.project.options.network import NETWORK_FIELDS, NetworkOptions, Stage
from hopscope.project.standard_plans import plans_for
from hopscope.project.station import STATION_FIELDS
from hopscope.reports.core.blocks import Blocks, NoteList, Paragraph, notes_of
from hopscope.reports.network import answers as network_answers
from hopscope.reports.network import tables as network_tables
from hopscope.reports.network.channels import channels_section
from hopscope.reports.network.exports import cases_csv, network_workbook
from hopscope.reports.network.levels import Level, pair_verdict
from hopscope.reports.network.matrix import matrix, matrix_html
from hopscope.reports.writers.html import text_html, to_html
from hopscope.studies.common.fill_in import FilledLink
from hopscope.studies.cures.at_source import quieter_source
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.channels import best_channels, search_network
from hopscope.studies.network.limits import pair_terms
from hopscope.studies.network.live.carry import carried_answers
from hopscope.studies.network.network import Network
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.results import Case, NetworkResult
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.study import STAGES
from hopscope.studies.network.tasks import Answer, Task, run_task
from hopscope.web.worker.exchange import Study, beam_axes, land_cover, station_of, typed_options
from hopscope.web.worker.interference.live import known_nodes
from hopscope.web.worker.links import map_longitude
from hopscope.web.worker.session import Reply, Session

_OF_A_CARRIER = ("frequency_mhz", "tx_power_dbm", "height_m", "gain_dbi", "loss_db")
_IN_MATRIX = 40
_SPECTRUM = ("frequency_mhz", "bandwidth_mhz", "radio")
_MOST_LOSERS, _MOST_LINES, _MOST_SOURCES = 200, 100, 4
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
            self.network = PreparedNetwork(table.links, session.terrain, options, session.library, known_nodes(session))
        self.links = table.links
        self._problems = table.problems
        self.take([])

    def take(self, answers: list[Any]) -> None:
        """Replace the answers that the study holds."""
        self.count = len(answers)
        self.answers = [Answer(kind, facts, base64.b64decode(text)) for kind, facts, text in answers]
        self.state = StudyState(self.network, self.answers)
        for name in ("result", "cases_into"):
            vars(self).pop(name, None)

    @cached_property
    def result(self) -> NetworkResult:
        result = build_result(self.state)
        return replace(result, errors=self._problems + result.errors)

    @cached_property
    def names(self) -> dict[str, str]:
        """The links' ends by their sites."""
        return network_answers.end_names(self.network)

    @cached_property
    def cases_into(self) -> dict[str, list[Case]]:
        """Each receiver's cases, worst first. What a passive repeater picks up counts for its receiver."""
        network = self.network
        fed = {name: network.names[row] for name, row in zip(network.names, network.receiver.tolist(), strict=True)}
        found: dict[str, list[Case]] = {}
        for one in self.result.cases:
            found.setdefault(fed[one.rx], []).append(one)
        return found

    def label(self, one: Case) -> str:
        """Name a case by its sites."""
        return f"{self.names.get(one.tx, one.tx)} → {self.names.get(one.rx, one.rx)}"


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
    return {"answer": _plain(answer)}


def _plain(answer: Answer) -> list[Any]:
    return [answer.kind, answer.facts, base64.b64encode(answer.records).decode()]


@with_study
def carry(held: HeldStudy, new_key: str, new_study: dict[str, Any]) -> dict[str, Any]:
    """Go on to the study of an edited table, and give the answers that it can take over, by stage."""
    _held[:] = [HeldStudy(held.session, new_key, new_study)]
    carried = carried_answers(held.state, _held[0].network)
    return {stage: list(map(_plain, answers)) for stage, answers in carried._asdict().items()}


@with_study
def view(held: HeldStudy, kind: str, text: str, most: int) -> dict[str, Any]:
    """Write the place's answer, tables and map lines. The tables hold the stations whose names contain `text`."""
    result = held.result
    names = held.names
    text = text.strip().lower()

    def is_wanted(end: str) -> bool:
        return text in end.lower() or text in names.get(end, "").lower()

    named = [case for case in result.cases if is_wanted(case.tx) or is_wanted(case.rx)]
    cases = [case for case in named if _FILTERS[kind](case)]
    grid = matrix(named, _IN_MATRIX)
    receivers = [receiver for receiver in result.receivers if is_wanted(receiver.rx)]
    losers = [receiver for receiver in result.receivers if receiver.cases][:_MOST_LOSERS]
    lines = (
        {
            "pair": (case.tx, case.rx),
            "label": held.label(case),
            "points": sorted(_line(held, case.tx, case.rx)),
            "scatter_only": case.scatter_only,
        }
        for case in cases[:_MOST_LINES]
        if case.excess_db > 0
    )
    unsettled = {name for name, own in result.links.items() if own.check.state in ("caution", "fail")}
    return {
        "html": {
            "headline": to_html([*network_answers.answer(result), network_tables.errors_list(result)]),
            "losers": to_html([network_answers.losers_table(losers, names)]),
            "cases": to_html([network_tables.cases_table(cases[:most], result.settings, names)]),
            "matrix": matrix_html(grid, names),
            "receivers": to_html([network_tables.receivers_table(receivers[:most], names)]),
            "sites": to_html(network_tables.violations_table(result, most)),
            "notes": to_html([network_tables.method(result), notes_of(result)]),
        },
        "pairs": {
            "cases": [(case.tx, case.rx) for case in cases[:most]],
            "matrix": list(grid.cases),
            "losers": [held.cases_into[receiver.rx][0][:2] for receiver in losers],
        },
        "losers": [receiver.rx for receiver in losers],
        "unsettled": sorted(unsettled),
        "fold": f"Assumptions, method and warnings ({len(result.warnings)})",
        "lines": list(lines),
        "totals": {"cases": len(cases), "receivers": len(receivers), "sites": len(result.violations)},
    }


def _line(held: HeldStudy, *names: str) -> list[list[float]]:
    places = (held.result.places[name] for name in names)
    return [[lat, map_longitude(held.session, lon)] for lat, lon in places]


@with_study
def case(held: HeldStudy, pair: list[str]) -> dict[str, Any]:
    """Write one case, with its stations for the studies of a pair. The answer is empty if there is no such case."""
    found = next((one for one in held.result.cases if [one.tx, one.rx] == pair), None)
    if found is None:
        return {}
    network = held.network
    rows = [network.names.index(name) for name in pair]
    rx = network.names[network.receiver[rows[1]]]
    receiver = next(one for one in held.result.receivers if one.rx == rx)
    others = [one for one in held.cases_into[rx][: _MOST_SOURCES + 1] if one is not found]
    return {
        "html": to_html(network_answers.case_answer(found, receiver, held.state, held.names)),
        "facts": to_html([network_answers.direct_facts(found)]),
        "receiver": rx,
        "needs_cure": receiver.state in ("caution", "fail"),
        "is_conflict": found.excess_db > 0,
        "by_terrain": found.terrain_scatter_dbm is not None and found.terrain_scatter_dbm > found.clear_air_dbm,
        "others": [{"pair": one[:2], "name": held.names.get(one.tx, one.tx)} for one in others],
        "points": _line(held, *pair),
        "axes": beam_axes(held.session, [network.nodes[row].aim.summary() for row in rows]),
        "stations": [_station(network, row) for row in rows],
    }


@with_study
def source_cure(held: HeldStudy, pair: list[str]) -> dict[str, Any]:
    """Test lowering the power of a conflict's source. The answer has no `changes` if that is no cure."""
    conflict = next((one for one in held.result.cases if [one.tx, one.rx] == pair and one.excess_db > 0), None)
    found = conflict and quieter_source(held.links, held.state, held.answers, held.result, conflict)
    if not found:
        return {}
    text, outcome = network_answers.source_cure(found, held.names)
    return {"link": found.link, "changes": found.changes, "text": text, "outcome": text_html(outcome)}


def _station(network: Network, row: int) -> dict[str, Any]:
    """Name an antenna's link and end. Any but a main antenna on the first carrier gets settings that stand for it."""
    node = network.nodes[row]
    link = network.links[network.link[row]].link
    if row in (network.first[network.link[row]], network.first[network.link[row]] + 1):
        return {"link": link, "end": node.sender, "settings": {}}
    if not node.passive:
        first = network.nodes[network.first[network.link[row]] + network.side[row]].station
        own = {name: getattr(node.station, name) for name in _OF_A_CARRIER}
        changed = {name: f"{value:.9g}" for name, value in own.items() if value != getattr(first, name)}
        return {"link": link, "end": node.sender, "settings": changed}
    typed = node.aim.summary() | {"frequency_mhz": network.tx_mhz[row], "tx_power_dbm": max(node.power_dbm, -50)}
    settings = {name: f"{value:.9g}" for name, value in typed.items() if name in STATION_FIELDS}
    return {"link": link, "end": None, "settings": settings}


def judged_pair(
    session: Session, study: Study, levels: Callable[[NetworkOptions], list[Level]], bars: bool = True
) -> Blocks:
    """Judge the `levels` of a pair's study. Its `limits` are the texts of the network study's settings."""
    specs = study["tx"], study["rx"]
    if specs[0]["row"] and specs[0]["row"] == specs[1]["row"]:
        return [Paragraph("Both are ends of one link, so this is not interference, and has no limit.", muted=True)]
    try:
        options = NetworkOptions(**typed_options(study.get("limits", {}), NETWORK_FIELDS))
        tx, rx = (station_of(session, spec) for spec in specs)
        tx_link, rx_link = (parse_link(Row(**spec["row"])) if spec["row"] else None for spec in specs)
        as_in_links = not any(text for spec in specs for text in spec["settings"].values())
        terms = pair_terms((tx, rx), (tx_link, rx_link), session.terrain, options, session.library, as_in_links)
        return pair_verdict(levels(options), terms, options, bars)
    except InputError as error:
        return [NoteList([joined(": ", ["The level is not judged", error.message])])]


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


def _uses(session: Session, rows: list[dict[str, Any]]) -> list[tuple[float, float | None]]:
    """List the frequency and the bandwidth of each row's link. Rows that agree in these are read only once."""
    distinct = {tuple(row["cells"].get(name) for name in _SPECTRUM): row for row in rows}
    uses: list[tuple[float, float | None]] = []
    for row in distinct.values():
        with suppress(InputError):  # the list shows the error
            link = FilledLink(parse_link(Row(**row)), session.terrain, session.library).link
            uses.append((link.frequency_mhz, Inputs(link).number("bandwidth_mhz")))
    return uses


def channels(session: Session, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """List the channels of the user's plans, and then those of the built-in plans that fit these links."""
    own = session.library.rows("channel plan")
    taken = {channel.plan for channel in own}
    built_in = (plan.channels() for plan in plans_for(_uses(session, rows)) if plan.name not in taken)
    return [asdict(channel) for channel in chain(own, *built_in)]


def plans(session: Session, rows: list[dict[str, Any]]) -> list[str]:
    """Name a plan for the band of each of these links: one of the user's, or else one that is built in."""
    own: dict[str, list[float]] = {}
    for channel in session.library.rows("channel plan"):
        own.setdefault(str(channel.plan), []).extend((channel.low_mhz, channel.high_mhz))
    names = []
    for mhz, width_mhz in _uses(session, rows):
        half_mhz = (width_mhz or 0) / 2
        spanning = [name for name, all_mhz in own.items() if min(all_mhz) - half_mhz <= mhz <= max(all_mhz) + half_mhz]
        names += spanning[:1] or [plan.name for plan in plans_for([(mhz, width_mhz)])]
    return list(dict.fromkeys(names))
