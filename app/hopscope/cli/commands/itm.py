"""The command `hopscope itm`: Longley-Rice loss for a table of cases on one profile."""

import argparse
from pathlib import Path
from typing import Any

from hopscope.cli.common import console
from hopscope.errors import InputError, Problem
from hopscope.formats.cases.itm_cases import case_arguments, read_cases
from hopscope.formats.cases.p452_cases import read_profile
from hopscope.formats.faults import fault_in
from hopscope.models.itm.point_to_point import itm_loss, spacing_m
from hopscope.notes import NoteKind, notes_json
from hopscope.reports.core.numbers import number

COVER_UNUSED = NoteKind("itm-cover-unused", "ITM does not use the profile's ground cover.")
_SHOWN = {"loss_db": "Loss dB", "free_space_loss_db": "Free space dB", "reference_attenuation_db": "Reference dB"}


def register(commands: console.Commands) -> None:
    """Add the command `itm`."""
    parser = console.add_command(commands, "itm", "Find the Longley-Rice loss on a given profile (ITM 1.2.2).", run)
    parser.add_argument(
        "profile", type=Path, metavar="PROFILE.csv", help="The profile: d (km) and h (m), equally spaced."
    )
    parser.add_argument(
        "--cases", type=Path, required=True, metavar="CASES.csv", help="The cases, laid out as in NTIA's p2p.csv."
    )
    console.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Compute each case, print the results, and return the exit status."""
    profile = read_profile(args.profile)
    with fault_in(args.profile.name):
        spacing_m(profile["distance_km"])
    notes = [COVER_UNUSED()] if profile["cover_m"].any() else []
    results: list[dict[str, Any]] = []
    for line, cells in read_cases(args.cases):
        try:
            found = itm_loss(profile["distance_km"], profile["ground_m"], *case_arguments(cells))
            results.append(found.to_json() | {"row": line} | notes_json([*notes, *found.notes]))
            console.say_warnings(note.about(f"row {line}") for note in found.notes)
        except InputError as error:
            console.say_problems([Problem(error.message, args.cases.name, line)])
            results.append({"loss_db": None, "error": str(error), "row": line})  # it keeps its place
    console.say_warnings(notes)
    if args.json:
        console.print_json(results)
    else:
        rows = (
            [case["row"], case.get("mode", "failed"), *(number(case.get(key), 2) for key in _SHOWN)] for case in results
        )
        console.print_table(("Row", "Mode", *_SHOWN.values()), rows, 2)
    return console.PARTLY_DONE if any("error" in result for result in results) else console.DONE
