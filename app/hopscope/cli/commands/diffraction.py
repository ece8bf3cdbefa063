"""The command `hopscope diffraction`, which finds a link's diffraction loss."""

import argparse

from hopscope.cli.common import console, inputs, options, output
from hopscope.project.options.diffraction import DIFFRACTION_FIELDS, SWEEPS, DiffractionOptions
from hopscope.reports.core.blocks import Section


def register(commands: console.Commands) -> None:
    summary = "Find a link's diffraction loss by every method."
    parser = console.add_command(commands, "diffraction", summary, run)
    inputs.add_inputs(parser, one_link=True)
    parser.add_argument("--against", choices=SWEEPS, help="Add a table of the loss against this quantity.")
    options.add_fields(parser, DIFFRACTION_FIELDS)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from hopscope.reports.diffraction.tables import diffraction_summary
    from hopscope.studies.diffraction.study import diffraction_loss

    chosen = DiffractionOptions(**options.read_fields(args, DIFFRACTION_FIELDS))
    loaded = inputs.load(args)
    result = diffraction_loss(loaded.link(args.link), loaded.terrain, chosen, loaded.library)
    sweep = result.sweep(args.against) if args.against else None
    if args.json:  # without it, the summary lists the warnings
        console.say_warnings(result.warnings)

    def section() -> Section:
        from hopscope.reports.diffraction.charts import diffraction_section

        return diffraction_section(result, tabulated=args.against)

    plain = result.to_json() | ({"sweep": sweep.to_json()} if sweep else {})
    return output.finish(args, plain, lambda: diffraction_summary(result, sweep), section, loaded.problems)
