"""`hopscope heights`, `hopscope reflections` and `hopscope ducts`."""

import argparse
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any

from hopscope.cli.common import console
from hopscope.cli.common.inputs import add_inputs, load
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.output import add_output, finish
from hopscope.project.field import Field
from hopscope.project.options.heights import HEIGHT_FIELDS, HeightOptions
from hopscope.project.options.reflections import DUCT_FIELDS, REFLECTION_FIELDS, DuctOptions, ReflectionOptions
from hopscope.reports.core.blocks import Blocks, Section
from hopscope.reports.heights.tables import heights_summary
from hopscope.reports.reflections.tables import ducts_summary, reflections_summary
from hopscope.studies.heights.study import antenna_heights
from hopscope.studies.reflections.ducts import ducts
from hopscope.studies.reflections.study import reflections


def register(commands: console.Commands) -> None:
    words = "Find the antenna heights that meet clearance criteria."
    _add(commands, "heights", words, HEIGHT_FIELDS, HeightOptions, antenna_heights, heights_summary)
    words = "Find a link's ground reflection, and a diversity spacing for it."
    _add(commands, "reflections", words, REFLECTION_FIELDS, ReflectionOptions, reflections, reflections_summary)
    words = "Trace a link's rays through a duct or a constant gradient."
    _add(commands, "ducts", words, DUCT_FIELDS, DuctOptions, ducts, ducts_summary)


def _add(
    commands: console.Commands,
    name: str,
    words: str,
    fields: Mapping[str, Field],
    options_of: Callable[..., Any],
    study: Callable[..., Any],
    summary: Callable[[Any], Blocks],
) -> None:
    def run(args: argparse.Namespace) -> int:
        options = options_of(**read_fields(args, fields))
        loaded = load(args)
        result = study(loaded.link(args.link), loaded.terrain, options, loaded.library)
        console.say_warnings(result.warnings)
        return finish(
            args, result.to_json(), partial(summary, result), partial(_section, name, result), loaded.problems
        )

    parser = console.add_command(commands, name, words, run)
    add_inputs(parser, one_link=True)
    add_fields(parser, fields)
    add_output(parser)


def _section(name: str, result: Any) -> Section:
    module = "reflections.duct_charts" if name == "ducts" else f"{name}.charts"
    charts = import_module(f"hopscope.reports.{module}")  # matplotlib loads only when it is needed
    section: Section = getattr(charts, f"{name}_section")(result)
    return section
