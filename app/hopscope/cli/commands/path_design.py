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
from hopscope.reports.core.markup import Html, join, titled
from hopscope.reports.heights import tables as heights_tables
from hopscope.reports.reflections import tables as reflections_tables
from hopscope.studies.heights.records import HeightsResult
from hopscope.studies.heights.study import antenna_heights
from hopscope.studies.reflections.ducts import DuctResult, ducts
from hopscope.studies.reflections.study import ReflectionResult, reflections


def register(commands: console.Commands) -> None:
    words = "Antenna heights that meet clearance criteria, with clearance and orientation reports."
    _add(commands, "heights", words, HEIGHT_FIELDS, HeightOptions, antenna_heights, _heights)
    words = "A link's ground reflection, and the diversity spacing that avoids its nulls."
    _add(commands, "reflections", words, REFLECTION_FIELDS, ReflectionOptions, reflections, _reflections)
    words = "Trace a link's rays through a constant gradient or a duct, for its height-gain curve."
    _add(commands, "ducts", words, DUCT_FIELDS, DuctOptions, ducts, _ducts)


def _add(
    commands: console.Commands,
    name: str,
    words: str,
    fields: Mapping[str, Field],
    options_of: Callable[..., Any],
    study: Callable[..., Any],
    summary: Callable[[Any], Html],
) -> None:
    def run(args: argparse.Namespace) -> int:
        options, loaded = options_of(**read_fields(args, fields)), load(args)
        result = study(loaded.link(args.link), loaded.terrain, options, loaded.library)
        console.say_warnings(result.warnings)
        return finish(
            args, result.to_json(), partial(summary, result), partial(_section, name, result), loaded.problems
        )

    parser = console.add_command(commands, name, words, run)
    add_inputs(parser, one_link=True)
    add_fields(parser, fields)
    add_output(parser)


def _section(name: str, result: Any) -> Html:
    module = "reflections.duct_charts" if name == "ducts" else f"{name}.charts"
    charts = import_module(f"hopscope.reports.{module}")  # matplotlib loads only when it is needed
    return Html(getattr(charts, f"{name}_section")(result))


def _heights(result: HeightsResult) -> Html:
    return join([heights_tables.heights_summary(result), titled(heights_tables.heights_reports(result))])


def _reflections(result: ReflectionResult) -> Html:
    details = titled(reflections_tables.reflection_details(result))
    return join([reflections_tables.reflection_heading(result), details, reflections_tables.diversity_table(result)])


def _ducts(result: DuctResult) -> Html:
    return join([reflections_tables.duct_heading(result), reflections_tables.duct_tables(result)])
