"""The command `hopscope p452`: clear-air loss for a table of cases on one profile."""

import argparse
from pathlib import Path
from typing import Any

from hopscope.cli.common import console
from hopscope.errors import InputError, Problem
from hopscope.formats.cases.p452_cases import case_arguments, read_cases, read_profile
from hopscope.models.p452.profiles import p452_loss
from hopscope.notes import Note, NoteKind, distinct, notes_json
from hopscope.reports.core.numbers import number

NO_ZONES = NoteKind("p452-profile-without-zones", "The profile has no zones, so all of it is assumed to be inland.")
COVER_UNUSED = NoteKind("p452-cover-unused", "Edition 17 does not use the profile's ground cover.")
_SHOWN = ("p", "Lb", "Lbfsg", "Lb0p", "Ldp", "Lbs", "Lba")


def register(commands: console.Commands) -> None:
    """Add the command `p452`."""
    parser = console.add_command(commands, "p452", "Find the clear-air loss on a given profile (ITU-R P.452).", run)
    parser.add_argument(
        "profile", type=Path, metavar="PROFILE.csv", help="The profile, laid out as in ITU's validation files."
    )
    parser.add_argument(
        "--cases",
        type=Path,
        required=True,
        metavar="CASES.csv",
        help="The cases, laid out as in ITU's validation files. DN and N0 are inputs.",
    )
    parser.add_argument("--edition", type=int, choices=(17, 18), default=18, help="The edition of P.452 (default 18).")
    console.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Compute each case, print the results, and return the exit status."""
    profile = read_profile(args.profile)
    profile_notes = [] if "zone" in profile else [NO_ZONES()]
    if args.edition == 17 and profile.pop("cover_m").any():
        profile_notes.append(COVER_UNUSED())
    length_km = float(profile["distance_km"][-1] - profile["distance_km"][0])
    results: list[dict[str, Any]] = []
    all_notes: list[Note] = []
    for line, cells in read_cases(args.cases):
        try:
            found = p452_loss(**profile, **case_arguments(cells, length_km), edition=args.edition)
        except InputError as error:
            console.say_problems([Problem(error.message, args.cases.name, line)])
            results.append({"Lb": None, "error": str(error), "row": line})  # it keeps its place
            continue
        notes = profile_notes + found.pop("warnings")
        all_notes += notes
        plain = {name: value.item() for name, value in found.items()}
        results.append(plain | notes_json(notes))
    console.say_warnings(distinct(all_notes))
    if args.json:
        console.print_json(results)
    else:
        console.print_table(_SHOWN, ([number(result.get(key), 3) for key in _SHOWN] for result in results), 0)
    return console.PARTLY_DONE if any("error" in result for result in results) else console.DONE
