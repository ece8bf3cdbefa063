"""Flags for the options of the P.452 studies. Each flag is named after its option."""

import argparse
from dataclasses import fields
from typing import Any

from hopscope.cli.common import console
from hopscope.errors import Problem
from hopscope.formats.rasters.opening import open_land_cover
from hopscope.project.field import Field
from hopscope.project.options.p452 import OPTION_FIELDS

_SWITCH_HELP = {
    "worst_month": "Take the time percentage of the worst month, not of the year.",
    "ground_cover": "Add clutter heights from the land cover. Only for edition 18.",
}


def add_options(parser: argparse.ArgumentParser, options_class: Any, other_flags: dict[str, str] | None = None) -> None:
    """Add a flag for each member of an options class. `other_flags` gives some members a second flag."""
    for option in fields(options_class):
        flags = ["--" + option.name.replace("_", "-")]
        if other_flags and option.name in other_flags:
            flags.insert(0, other_flags[option.name])
        if option.name == "land_cover":
            console.add_land_cover(parser)
        elif option.name in _SWITCH_HELP:
            parser.add_argument(*flags, action="store_true", help=_SWITCH_HELP[option.name])
        else:
            field = OPTION_FIELDS[option.name]
            words = _help(field, field.default if option.default is None else option.default)
            parser.add_argument(*flags, dest=option.name, default=option.default, help=words, **_value_kind(field))


def _help(field: Field, default: object) -> str:
    facts = [field.unit] if field.unit else []
    if default is not None:
        facts.append(f"default {default:.6g}" if isinstance(default, float) else f"default {default}")
    title = f"{field.label} ({'; '.join(facts)})" if facts else field.label
    return f"{title}. {field.help}".strip().replace("%", "%%")


def _value_kind(field: Field) -> dict[str, Any]:
    if field.choices:
        return {"choices": field.choices}
    if field.limits:
        return {"type": float, "metavar": "X"}
    return {}


def read_options(args: argparse.Namespace, options_class: Any) -> tuple[Any, list[Problem]]:
    """Make the options from their flags, and list the problems with any land-cover files."""
    values = {option.name: getattr(args, option.name) for option in fields(options_class)}
    if not values.get("land_cover"):
        return options_class(**values), []
    cover = open_land_cover(args.land_cover, args.legend, answers=console.answers(args))
    return options_class(**values | {"land_cover": cover}), cover.problems
