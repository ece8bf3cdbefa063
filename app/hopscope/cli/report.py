"""`hopscope report`."""

import argparse
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hopscope.cli import console
from hopscope.errors import InputError
from hopscope.formats.links import parse_link, read_link_rows, row_problem
from hopscope.reports.exports import json_text, links_results_csv
from hopscope.reports.link_html import fade_margin_db, rests_on_assumptions
from hopscope.reports.markup import availability, number
from hopscope.studies.link import analyse_link


def register(commands: console.Commands) -> None:
    parser = console.add_command(commands, "report", "Clearance, budget and availability of every link.", run)
    parser.add_argument("links", type=Path, metavar="LINKS", help="the link table")
    console.add_dem(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="write a report: .html, .csv or .json")
    console.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.out:
        console.check_output(args.out, (".html", ".htm", ".csv", ".json"), [args.links])
    rows, notes = read_link_rows(args.links)
    console.say_warnings(notes)
    terrain = console.load_terrain(args.dem)
    results, problems = [], []
    for row in rows:
        try:
            results.append(analyse_link(parse_link(row), terrain))
        except InputError as error:
            problems.append(row_problem(row, error))
    console.say_problems(problems)
    problems = terrain.problems + problems

    links = [result.to_json() for result in results]
    whole = {"links": links, "errors": [asdict(problem) for problem in problems], "warnings": notes}
    _say_link_warnings(links)
    if args.json:
        console.print_json(whole)
    elif links:
        _print_summary(links)
    match args.out and args.out.suffix.lower():
        case ".json":
            args.out.write_text(json_text(whole), "utf-8")
        case ".csv":
            args.out.write_bytes(links_results_csv(links).encode("utf-8-sig"))
        case ".html" | ".htm":
            from hopscope.reports.document import html_report  # matplotlib loads only when it is needed

            args.out.write_text(html_report(results, terrain=terrain, problems=problems), "utf-8")
    return console.PARTLY_DONE if problems else console.DONE


def _say_link_warnings(links: list[dict[str, Any]]) -> None:
    names_by_text = defaultdict(list)
    for link in links:
        for text in link["warnings"]:
            names_by_text[text].append(link["link"])
    for text, names in names_by_text.items():
        more = f" and {len(names) - 5} more" if len(names) > 5 else ""
        console.say_warnings([f"{', '.join(names[:5])}{more}: {text}"])


def _print_summary(links: list[dict[str, Any]]) -> None:
    console.print_table(
        ["Link", "Result", "Length km", "Clearance F1", "Level at B dBm", "Margin dB", "Availability % "],
        (
            [
                link["link"],
                "pass" if link["passed"] else "FAIL",
                number(link["distance_km"]),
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
