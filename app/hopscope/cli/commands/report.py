"""The command `hopscope report`, which analyses every link of a table."""

import argparse
import gc
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from hopscope.cli.common import console, inputs, network_job, output
from hopscope.cli.common.report_options import add_report_options, chosen_names, report_options
from hopscope.errors import InputError, MissingTerrainError, Problem
from hopscope.formats.links.link_table import parse_link, row_problem
from hopscope.formats.projects.project_reader import is_project, unpack
from hopscope.formats.tables.sheet import listed
from hopscope.notes import notes_json
from hopscope.phrases import joined
from hopscope.project.link.link import Link
from hopscope.project.options.network import TURNED_OFF, NetworkOptions, check_is_on, unchecked
from hopscope.reports.core import units
from hopscope.reports.core.numbers import headline_availability, number
from hopscope.reports.customer.left_out import reason
from hopscope.reports.customer.options import ReportOptions
from hopscope.reports.exports import links_results_csv, links_results_json
from hopscope.reports.link.summary import fade_margin_db, rests_on_assumptions
from hopscope.studies.free_space.study import FreeSpaceBudget, free_space_budget
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.link.passives import stray_passives
from hopscope.studies.network.checks import left_out
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.results import LinkInterference, NetworkResult
from hopscope.studies.network.study import network_interference

_PAIRS_AT_ONCE, _LINKS_AT_ONCE = 16_000, 1000
_NOT_ASKED = unchecked("Interference was not studied, because of --no-interference.")
_DOCUMENTS = (".html", ".htm", ".pdf", ".xlsx")


class _Study(NamedTuple):
    """The links' interference checks by name, with the options that gave them, and all cases if they were kept."""

    checks: Mapping[str, LinkInterference]
    options: NetworkOptions | None = None
    network: NetworkResult | None = None


class _Fault(NamedTuple):
    """A row that has no result. One that only lacks terrain has its budget in free space."""

    problem: Problem
    error: InputError
    free_space: FreeSpaceBudget | None

    def to_json(self) -> dict[str, Any]:
        return asdict(self.problem) | ({"free_space": self.free_space.to_json()} if self.free_space else {})


def register(commands: console.Commands) -> None:
    """Add the `report` command."""
    parser = console.add_command(commands, "report", "Give every link a verdict, with its budget and causes.", run)
    inputs.add_inputs(parser)
    output.add_output(parser, [".csv"])
    add_report_options(parser)
    interference = parser.add_mutually_exclusive_group()
    interference.add_argument(
        "--no-interference",
        action="store_true",
        help="Take each link alone, as when the channels are not yet assigned. The check is then unchecked.",
    )
    interference.add_argument(
        "--scatter",
        action="store_true",
        help="Add terrain scatter and rain scatter to the interference check, which otherwise covers clear air only.",
    )


def run(args: argparse.Namespace) -> int:
    """Analyse every link, print a summary, write `--out`, and return the exit status."""
    with _rare_collections():
        return _report(args)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Keep Python from searching thousands of results for cycles again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _report(args: argparse.Namespace) -> int:
    suffix = args.out and args.out.suffix.lower()
    project = unpack(args.links, terrain_given=True).manifest if is_project(args.links) else None
    options = report_options(args, project) if suffix in _DOCUMENTS else None
    loaded = inputs.load(args)
    chosen = chosen_names(args, loaded.rows, project if options else None)
    table, results, faults = _analyse(loaded, chosen)
    problems = [fault.problem for fault in faults]
    lists_cases = options is not None and (suffix == ".xlsx" or "interference" in options.sections)
    names = [result.link for result in results]
    study = _interference(args, project.settings if project else {}, loaded, table, names, lists_cases)
    results = [study.checks[result.link].applied_to(result) for result in results]
    console.say_problems(problems)
    problems = loaded.problems + problems
    strays = stray_passives([row.cells["link"] for row in loaded.rows], loaded.library)
    console.say_warnings(strays)

    named = {link.link for link in table if args.only or not link.other_operator}
    shown = [result for result in results if result.link in named]
    _say_link_warnings(shown)
    links = [result.to_json() for result in results] if args.json or suffix in (".json", ".csv") else []
    errors = [*map(asdict, loaded.problems), *(fault.to_json() for fault in faults)]
    rest = {"errors": errors, **notes_json(loaded.notes + strays)}
    text = links_results_json(links, rest) if args.json or suffix == ".json" else ""
    if args.json:
        print(text)
    else:
        if shown:
            _print_summary([_headline(result) for result in shown])
            _print_causes(shown)
            _print_measured(shown)
        if others := [result.link for result in results if result.link not in named]:
            console.print_lines([f"Other operators' links get no verdict: {listed(others)}."])
        console.print_lines(_free_space_line(fault.free_space) for fault in faults if fault.free_space)
    if suffix == ".json":
        args.out.write_text(text, "utf-8")
    elif suffix == ".csv":
        args.out.write_bytes(links_results_csv(links).encode("utf-8-sig"))
    elif options:
        with units.using(args.units):
            reasons = [reason(fault.problem.link or "", fault.error, fault.problem) for fault in faults]
            args.out.write_bytes(_document(suffix, options, loaded, table, results, loaded.problems + reasons, study))
    return console.PARTLY_DONE if problems else console.DONE


def _document(
    suffix: str,
    options: ReportOptions,
    loaded: inputs.Loaded,
    table: list[Link],
    results: list[LinkResult],
    problems: list[Problem],
    study: _Study,
) -> bytes:
    # matplotlib loads only when it is needed
    from hopscope.reports.customer.actions import best_actions
    from hopscope.reports.customer.assembly import report_bytes
    from hopscope.reports.customer.content import Report
    from hopscope.reports.customer.loaded import with_loaded_results

    progress = network_job.progress_lines()
    report = Report(
        results=results,
        options=options,
        terrain=loaded.terrain,
        problems=problems,
        network=study.network,
        clear_air_only=True,
        interference=study.checks,
    )
    report = with_loaded_results(report, table, loaded.library)
    actions = best_actions(report, table, table, loaded.library, study.options, progress)
    return report_bytes(suffix, replace(report, actions=actions), progress=progress)


def _analyse(loaded: inputs.Loaded, chosen: set[str] | None) -> tuple[list[Link], list[LinkResult], list[_Fault]]:
    """Give all links that could be read, and the results and problems of the chosen ones. None chooses all."""
    links: dict[int, Link] = {}
    errors: dict[int, InputError] = {}
    for place, row in enumerate(loaded.rows):
        try:
            links[place] = parse_link(row)
        except InputError as error:
            errors[place] = error
    wanted = {place for place, row in enumerate(loaded.rows) if chosen is None or row.cells["link"] in chosen}
    places = [place for place in links if place in wanted]
    found = analyse_links([links[place] for place in places], loaded.terrain, loaded.library)
    for index, fault in found.errors.items():
        if not (links[places[index]].other_operator and isinstance(fault, MissingTerrainError)):
            errors[places[index]] = fault
    faults = []
    for place in sorted(errors.keys() & wanted):
        budget = None
        if place in links and isinstance(errors[place], MissingTerrainError):
            with suppress(InputError):
                budget = free_space_budget(links[place], loaded.library)
        faults.append(_Fault(row_problem(loaded.rows[place], errors[place]), errors[place], budget))
    return list(links.values()), [result for result in found if isinstance(result, LinkResult)], faults


def _interference(
    args: argparse.Namespace,
    settings: Mapping[str, Any],
    loaded: inputs.Loaded,
    table: list[Link],
    names: list[str],
    lists_cases: bool,
) -> _Study:
    """Check the named links against the whole table, with the settings of the project if LINKS is one."""
    if args.no_interference:
        return _Study(dict.fromkeys(names, LinkInterference(_NOT_ASKED, None)))
    if not (check_is_on(settings) or args.scatter):
        return _Study(dict.fromkeys(names, LinkInterference(TURNED_OFF, None)))
    progress = network_job.progress_lines()
    try:
        mechanisms = "all" if args.scatter else "clear air"
        stored = network_job.stored_options(settings, but=["mechanisms"])
        options = NetworkOptions(**stored, mechanisms=mechanisms, land_cover=loaded.terrain.land_cover)
        if (args.scatter or lists_cases) and loaded.terrain.rasters and names:
            network = network_interference(table, loaded.terrain, options, loaded.library, progress)
            return _Study(network.links, options, network)
    except InputError as error:
        console.say_warnings([error.message])
        return _Study(dict.fromkeys(names, left_out(error.message)))
    check = ClearAirCheck(table, loaded.terrain, options, loaded.library)
    found: dict[str, LinkInterference] = {}
    for batch in check.batches(names, _PAIRS_AT_ONCE, _LINKS_AT_ONCE):
        found |= check.of(batch)
        progress(len(found) / len(names), "Interference")
    return _Study(found, options)


def _say_link_warnings(results: list[LinkResult]) -> None:
    """Print each warning once, after the names of the links that have it."""
    names_by_text = defaultdict(list)
    for result in results:
        for text in result.warnings:
            names_by_text[text].append(result.link)
    console.say_warnings(joined(": ", [listed(names), text]) for text, names in names_by_text.items())


def _headline(result: LinkResult) -> dict[str, Any]:
    """Give a result's figures under the names of its JSON, without the cost of writing its notes."""
    return vars(result) | {"a_to_b": vars(result.a_to_b), "b_to_a": vars(result.b_to_a)}


def _print_summary(links: list[dict[str, Any]]) -> None:
    studied = any(link["availability_with_interference_pct"] is not None for link in links)
    console.print_table(
        [
            "Link",
            "Result",
            f"Length {units.name('km')}",
            "Clearance F1",
            "Level at B dBm",
            "Margin dB",
            "Availability % ",
            *(["With interference %"] if studied else []),
        ],
        (
            [
                link["link"],
                _verdict_word(link["verdict"]),
                units.figure(link["distance_km"], "km"),
                number(link["min_clearance_f1"]),
                number(link["a_to_b"]["rx_level_dbm"], 1),
                number(fade_margin_db(link), 1),
                headline_availability(link["availability_annual_pct"]) + ("*" if rests_on_assumptions(link) else " "),
                *([_with_interference(link)] if studied else []),
            ]
            for link in links
        ),
        text_columns=2,
    )
    if any(map(rests_on_assumptions, links)):
        print("* rests on assumed equipment or climate")


def _free_space_line(budget: FreeSpaceBudget) -> str:
    at_a, at_b = number(budget.b_to_a.rx_level_dbm, 1), number(budget.a_to_b.rx_level_dbm, 1)
    return (
        f"{budget.link}: no terrain, so no verdict. {units.text(budget.distance_km, 'km')}, azimuths "
        f"{budget.azimuth_a_deg:.1f}° and {budget.azimuth_b_deg:.1f}°. "
        f"In free space the level would be {at_a} dBm at A and {at_b} dBm at B."
    )


def _verdict_word(state: str) -> str:
    return "FAIL" if state == "fail" else state


def _with_interference(link: dict[str, Any]) -> str:
    pct = link["availability_with_interference_pct"]
    return "-" if pct is None else headline_availability(pct)


def _print_causes(results: list[LinkResult]) -> None:
    """Print the cause of each failure, then of each caution, and then what is unchecked. Equal causes share a line."""
    for state in ("fail", "caution", "unchecked"):
        names_by_cause = defaultdict(list)
        for result in results:
            for check in result.checks:
                if check.state == state:
                    names_by_cause[check.check, check.message].append(result.link)
        if names_by_cause:
            print()
        console.print_lines(
            f"{listed(names) if state == 'unchecked' else ', '.join(names)}: "
            f"{check} {_verdict_word(state)}. {units.words(message)}"
            for (check, message), names in names_by_cause.items()
        )


def _print_measured(results: list[LinkResult]) -> None:
    """Print each link's measured levels beside the prediction, with the likely causes of a difference."""
    lines = []
    for result in results:
        if measured := [one for one in result.comparisons if one.kind == "measured"]:
            ends = ", ".join(f"{one.difference:+.1f} dB at {str(one.end).upper()}" for one in measured)
            causes = dict.fromkeys(units.words(cause) for one in measured for cause in one.causes)
            lines.append(" ".join([f"{result.link}: measured less predicted is {ends}.", *causes]))
    if lines:
        print()
        console.print_lines(lines)
