"""The commands of the path studies: `heights`, `diffraction`, `reflections` and `ducts`."""

import argparse
from functools import partial

from hopscope.catalogue import PATH_STUDIES, PathStudy, load
from hopscope.cli.common import console, inputs, options, output
from hopscope.project.options.diffraction import SWEEPS


def register(commands: console.Commands) -> None:
    """Add a command for each path study."""
    for study in PATH_STUDIES.values():
        parser = console.add_command(commands, study.key, study.purpose, partial(_run, study))
        inputs.add_inputs(parser, one_link=True)
        if study.key == "diffraction":
            parser.add_argument("--against", choices=SWEEPS, help="Add a table of the loss against this quantity.")
        options.add_fields(parser, load(study.fields))
        output.add_output(parser)


def _run(study: PathStudy, args: argparse.Namespace) -> int:
    chosen = load(study.options)(**options.read_fields(args, load(study.fields)))
    loaded = inputs.load(args)
    result = load(study.function)(loaded.link(args.link), loaded.terrain, chosen, loaded.library)
    plain = result.to_json()
    summary = partial(load(study.summary), result)
    section_options = {}
    if against := getattr(args, "against", None):
        sweep = result.sweep(against)
        plain["sweep"] = sweep.to_json()
        summary = partial(summary, sweep)
        section_options["tabulated"] = against
    if args.json or study.key != "diffraction":  # its summary lists the warnings itself
        console.say_warnings(result.warnings)
    return output.finish(args, plain, summary, lambda: load(study.section)(result, **section_options), loaded.problems)
