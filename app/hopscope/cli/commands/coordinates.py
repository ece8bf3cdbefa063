"""The command `hopscope coordinates`, which finds distances and azimuths and converts positions."""

import argparse
import re

from hopscope.cli.common import console, options, output
from hopscope.project.profile_edits import COORDINATE_FIELDS
from hopscope.reports.core.blocks import Heading, Section
from hopscope.reports.profile.tables import coordinates_table
from hopscope.studies.profile.coordinates import typed_coordinates


def register(commands: console.Commands) -> None:
    summary = "Find distances and azimuths, and convert coordinates."
    parser = console.add_command(commands, "coordinates", summary, run)
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -33.9,18.4 is a position, not a flag
    parser.add_argument("a", metavar="A", help=f"The first position. {COORDINATE_FIELDS['a'].help}")
    parser.add_argument("b", metavar="B", nargs="?", help="The second position, in the same forms.")
    options.add_fields(parser, {name: field for name, field in COORDINATE_FIELDS.items() if name not in ("a", "b")})
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    result = typed_coordinates({"a": args.a} | options.read_fields(args, COORDINATE_FIELDS)).to_json()
    table = coordinates_table(result)
    return output.finish(args, result, lambda: table, lambda: Section([Heading("Coordinates", 2), *table]))
