"""The command `hopscope report`, which analyses every link of a table."""

import argparse
from collections import defaultdict
from dataclasses import asdict
from typing import Any

from hopscope.cli.common import console, inputs, output
from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.formats.links.link_table import parse_link, row_problem
from hopscope.formats.tables.sheet import listed
from hopscope.notes import notes_json
from hopscope.phrases import joined
from hopscope.reports.core import units
from hopscope.reports.core.numbers import availability, number
from hopscope.reports.exports import links_results_csv
from hopscope.reports.link.summary import DETAILS, fade_margin_db, rests_on_assumptions
from hopscope.studies.link.analysis import LinkResult, analyse_link
from hopscope.studies.link.passives import stray_passives


def register(commands: console.Commands) -> None:
    """Add the `report` command."""
    parser = console.add_command(commands, "report", "Check the clearance, budget and availability of every link.", run)
    inputs.add_inputs(parser)
    output.add_output(parser, [".csv"])
    parser.add_argument(
        "--detail",
        choices=DETAILS,
        default="summary",
        help="How much the report says of each link: a row, a page, or every figure.",
    )


def run(args: argparse.Namespace) -> int:
    """Analyse every link, print a summary, write `--out`, and return the exit status."""
    loaded = inputs.load(args)
    results = []
    problems = []
    for row in loaded.rows:
        try:
            results.append(analyse_link(parse_link(row), loaded.terrain, loaded.library))
        except InputError as error:
            problems.append(row_problem(row, error))
    console.say_problems(problems)
    problems = loaded.problems + problems
    strays = stray_passives([row.cells["link"] for row in loaded.rows], loaded.library)
    console.say_warnings(strays)

    links = [result.to_json() for result in results]
    whole = {"links": links, "errors": [asdict(problem) for problem in problems], **notes_json(loaded.notes + strays)}
    _say_link_warnings(results)
    if args.json:
        console.print_json(whole)
    elif links:
        _print_summary(links)
    match args.out and args.out.suffix.lower():
        case None:
            pass
        case ".json":
            args.out.write_text(json_text(whole), "utf-8")
        case ".csv":
            args.out.write_bytes(links_results_csv(links).encode("utf-8-sig"))
        case _:
            from hopscope.reports.document import save_report  # matplotlib loads only when it is needed

            save_report(
                args.out, results, terrain=loaded.terrain, problems=problems, detail=args.detail, units=args.units
            )
    return console.PARTLY_DONE if problems else console.DONE


def _say_link_warnings(results: list[LinkResult]) -> None:
    """Print each warning once, after the names of the links that have it."""
    names_by_text = defaultdict(list)
    for result in results:
        for text in result.warnings:
            names_by_text[text].append(result.link)
    console.say_warnings(joined(": ", [listed(names), text]) for text, names in names_by_text.items())


def _print_summary(links: list[dict[str, Any]]) -> None:
    console.print_table(
        [
            "Link",
            "Result",
            f"Length {units.name('km')}",
            "Clearance F1",
            "Level at B dBm",
            "Margin dB",
            "Availability % ",
        ],
        (
            [
                link["link"],
                "pass" if link["passed"] else "FAIL",
                units.figure(link["distance_km"], "km"),
                number(link["min_clearance_f1"]),
                number(link["a_to_b"]["rx_level_dbm"], 1),
                number(fade_margin_db(link), 1),
                availability(link["availability_annual_pct"]) + ("*" if rests_on_assumptions(link) else " "),
            ]
            for link in links
        ),
        text_columns=2,
    )
    if any(map(rests_on_assumptions, links)):
        print("* rests on assumed equipment or climate")
