"""The command `hopscope profile`, which shows, edits and exports a link's profile."""

import argparse
from dataclasses import replace
from pathlib import Path

from hopscope.cli.common import console, inputs, output
from hopscope.errors import InputError
from hopscope.formats.profiles.reader import read_profile
from hopscope.formats.profiles.typed_edits import apply_edit, typed_values
from hopscope.formats.profiles.writer import profile_text
from hopscope.formats.rasters.opening import open_land_cover
from hopscope.notes import distinct
from hopscope.phrases import phrase
from hopscope.project.profile_edits import EDITS, SURVEY_FIELDS, UNIT_CHOICES
from hopscope.reports.core.blocks import Blocks, Section
from hopscope.reports.profile.tables import survey_table, terrain_tables
from hopscope.studies.common.fill_in import complete
from hopscope.studies.link.passives import chosen_hop
from hopscope.studies.profile.editor import ProfileEditor
from hopscope.studies.profile.survey import typed_survey
from hopscope.studies.profile.terrain_data import terrain_data


def register(commands: console.Commands) -> None:
    parser = console.add_command(commands, "profile", "Show, edit or export a link's terrain profile.", run)
    inputs.add_inputs(parser, one_link=True)
    parser.add_argument("--hop", type=int, metavar="N", help="With passive repeaters, the hop to take, counted from A.")
    parser.add_argument(
        "--profile", type=Path, metavar="FILE", help="A profile file to use in place of the link's own."
    )
    parser.add_argument(
        "--profile-units",
        choices=UNIT_CHOICES,
        help="The units of the profile file's distances and heights, if it states none.",
    )
    console.add_land_cover(parser)
    listed = "; ".join(" ".join([name, *(f"{field.name}=" for field in edit.fields)]) for name, edit in EDITS.items())
    parser.add_argument(
        "--edit",
        nargs="+",
        action="append",
        default=[],
        metavar=("EDIT", "NAME=VALUE"),
        help=f"An edit of the profile. Edits are applied in the order given. They are: {listed}.",
    )
    parser.add_argument(
        "--survey",
        nargs="+",
        metavar="NAME=VALUE",
        help=f"Check the profile against an angle measured at A. The names are: {', '.join(SURVEY_FIELDS)}.",
    )
    output.add_output(parser, [".csv"])


def run(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    units = args.profile_units or console.answers(args).get("profile_units")
    table = read_profile(args.profile, units=units) if args.profile else None
    cover = open_land_cover(args.land_cover, args.legend, answers=console.answers(args)) if args.land_cover else None
    link = loaded.link(args.link)
    if args.hop is not None:
        link = chosen_hop(complete(link, loaded.terrain, loaded.library), args.hop, loaded.terrain, loaded.library).link
    editor = ProfileEditor(link, loaded.terrain, loaded.library, land_cover=cover, table=table)
    if cover and not any(words[0].replace("-", "_") == "land_cover" for words in args.edit):
        args.edit.append(["land_cover"])
    for name, *words in args.edit:
        try:
            apply_edit(editor, name.replace("-", "_"), _pairs(words))
        except InputError as error:
            raise InputError(phrase("--edit {name}: {cause}", name=name, cause=error.message)) from None
    link, library = editor.edited()
    result = terrain_data(link, loaded.terrain, library)
    result = replace(result, notes=distinct(editor.notes + result.notes))
    plain = result.to_json() | {"points": result.points()}
    survey: Blocks = []
    if args.survey:
        values = typed_values(SURVEY_FIELDS.values(), _pairs(args.survey))
        plain["survey"] = typed_survey(editor.profile(), values).to_json()
        survey.append(survey_table(plain["survey"]))

    def section() -> Section:
        from hopscope.reports.profile.charts import terrain_data_section

        return Section([*terrain_data_section(result).blocks, *survey])

    problems = loaded.problems + (cover.problems if cover else [])
    console.say_problems(cover.problems if cover else [])
    writers = {".csv": lambda: profile_text(editor.points()).encode()}
    return output.finish(args, plain, lambda: [*terrain_tables(plain), *survey], section, problems, writers)


def _pairs(words: list[str]) -> dict[str, str]:
    if stray := [word for word in words if "=" not in word]:
        raise InputError(f"'{stray[0]}' is not NAME=VALUE")
    return {name.replace("-", "_"): text for name, _, text in (word.partition("=") for word in words)}
