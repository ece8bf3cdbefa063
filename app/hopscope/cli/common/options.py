"""Flags made from a table of fields. Each flag is named after its field."""

import argparse
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hopscope.formats.tables.quantities import parse_value
from hopscope.project.field import Field, default_text


def add_fields(parser: argparse.ArgumentParser, fields: Mapping[str, Field]) -> None:
    """Add a flag for each field, with its unit, choices and default in its help."""
    for field in fields.values():
        default = default_text(field)
        facts = [field.unit, " | ".join(field.choices), default and f"default {default}"]
        words = f"{field.label_with_end} ({'; '.join(filter(None, facts))}). {field.help}".replace(" ()", "")
        flag = "--" + field.name.replace("_", "-")
        parser.add_argument(flag, metavar="X", required=field.required, help=words.strip().replace("%", "%%"))


def read_fields(args: argparse.Namespace, fields: Mapping[str, Field]) -> dict[str, Any]:
    """Parse the values of the flags that were given. They may carry units, as in `100ft`."""
    for name, field in fields.items():
        if field.limits and (getattr(args, name) or "").lower() == "nan":
            field.check(math.nan)  # in a table it stands for an empty cell, but a flag was given on purpose
    values = {name: parse_value(field, getattr(args, name) or "") for name, field in fields.items()}
    return {name: value for name, value in values.items() if value is not None}


def with_absolute_paths(args: argparse.Namespace) -> argparse.Namespace:
    """Copy a command's arguments for a process that works in another folder."""
    return argparse.Namespace(**{name: _absolute(value) for name, value in vars(args).items()})


def _absolute(value: object) -> object:
    if isinstance(value, list):
        return [_absolute(item) for item in value]
    return value.absolute() if isinstance(value, Path) else value
