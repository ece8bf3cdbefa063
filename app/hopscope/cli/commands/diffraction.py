"""`hopscope diffraction`."""

import argparse

from hopscope.cli.common import console, inputs, options, output
from hopscope.project.options.diffraction import DIFFRACTION_FIELDS, SWEEPS, DiffractionOptions
from hopscope.reports.core.markup import Html, join, tag


def register(commands: console.Commands) -> None:
    summary = "Diffraction and over-the-horizon loss of a link, by every method."
    parser = console.add_command(commands, "diffraction", summary, run)
    inputs.add_inputs(parser, one_link=True)
    parser.add_argument("--against", choices=SWEEPS, help="also tabulate the loss against this")
    options.add_fields(parser, DIFFRACTION_FIELDS)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from hopscope.reports.diffraction import tables as diffraction_tables
    from hopscope.studies.diffraction.study import diffraction_loss

    chosen = DiffractionOptions(**options.read_fields(args, DIFFRACTION_FIELDS))
    loaded = inputs.load(args)
    result = diffraction_loss(loaded.link(args.link), loaded.terrain, chosen, loaded.library)
    sweep = result.sweep(args.against) if args.against else None
    if args.json:  # the text holds them otherwise
        console.say_warnings(result.warnings)

    def summary() -> Html:
        swept = diffraction_tables.sweep_table(sweep) if sweep else None
        title = tag("h2", f"Diffraction: {result.link}")
        return join([title, diffraction_tables.heading(result), diffraction_tables.details(result), swept])

    def section() -> Html:
        from hopscope.reports.diffraction.charts import diffraction_section

        return diffraction_section(result, args.against)

    plain = result.to_json() | ({"sweep": sweep.to_json()} if sweep else {})
    return output.finish(args, plain, summary, section, loaded.problems)
