"""Choosing a transmitter and a receiver on the command line."""

import argparse
from pathlib import Path

from hopscope.cli import console
from hopscope.errors import InputError, Problem
from hopscope.formats.links import read_links
from hopscope.formats.patterns import read_pattern
from hopscope.formats.stations import parse_station
from hopscope.project.fields import ENDS
from hopscope.project.station import Station


def add_stations(parser: argparse.ArgumentParser, station_help: str) -> None:
    parser.add_argument("links", type=Path, metavar="LINKS", help="the link table")
    console.add_dem(parser)
    parser.add_argument("--tx", required=True, metavar="STATION", help=f"the transmitter: {station_help}")
    parser.add_argument("--rx", required=True, metavar="STATION", help="the receiver, likewise")
    parser.add_argument(
        "--pattern",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="antenna patterns that stations name",
    )


def load_stations(args: argparse.Namespace) -> tuple[list[Station], list[Station], list[Problem]]:
    """The transmitters and receivers. Bad rows are problems only for `all`, which would have used them."""
    table = read_links(args.links)
    console.say_warnings(table.warnings)
    patterns = {path.name: read_pattern(path) for path in args.pattern}
    everyone, problems = [], []
    if "all" in (args.tx, args.rx):
        problems += table.problems
        for link in table.links:
            try:
                everyone += [Station.from_link(link, end, patterns) for end in ENDS]
            except InputError as error:
                problems.append(Problem(str(error), args.links.name, link=link.link))
    tx, rx = (everyone if text == "all" else [parse_station(text, table, patterns)] for text in (args.tx, args.rx))
    return tx, rx, problems
