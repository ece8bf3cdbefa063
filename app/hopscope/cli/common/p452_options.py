"""Flags for the options of the P.452 studies. Each flag is named after its option."""

import argparse
from dataclasses import fields
from typing import Any

from hopscope.cli.common import console
from hopscope.errors import Problem
from hopscope.formats.rasters.opening import open_land_cover
from hopscope.project.options.p452 import OPTION_FIELDS

_HELP = {
    "worst_month": "the percentage is of the worst month, not of the year",
    "ground_cover": "edition 18: add clutter heights from the land cover",
    "zones": "inland, coastal or sea; for one path also stretches in km, as '0-4:coastal 4-31:sea' (from the terrain)",
    "rain_rates": "percentages of the year with mm/h, as '1:2 0.1:12 0.01:42'",
}


def add_options(parser: argparse.ArgumentParser, kind: Any, other_flags: dict[str, str] | None = None) -> None:
    for option in fields(kind):
        flags = [*filter(None, [(other_flags or {}).get(option.name)]), "--" + option.name.replace("_", "-")]
        if option.name == "land_cover":
            console.add_land_cover(parser)
        elif option.default is False:
            parser.add_argument(*flags, action="store_true", help=_HELP[option.name])
        else:
            field = OPTION_FIELDS[option.name]
            default = field.default if option.default is None else option.default
            words = _HELP.get(option.name) or field.label[0].lower() + field.label[1:] + f" ({default})" * (
                default is not None
            )
            kinds: dict[str, Any] = (
                {"choices": field.choices} if field.choices else {"type": float, "metavar": "X"} if field.limits else {}
            )
            parser.add_argument(*flags, dest=option.name, default=option.default, help=words, **kinds)


def read_options(args: argparse.Namespace, kind: Any) -> tuple[Any, list[Problem]]:
    values = {option.name: getattr(args, option.name) for option in fields(kind)}
    if not values.get("land_cover"):
        return kind(**values), []
    cover = open_land_cover(args.land_cover, args.legend, answers=console.answers(args))
    return kind(**values | {"land_cover": cover}), cover.problems
