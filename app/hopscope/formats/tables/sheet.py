"""A grid of text cells, and the limits on its size."""

import re
from typing import NamedTuple

from hopscope.errors import InputError

MAX_FILE_BYTES = 64 << 20
MAX_EXPANDED_BYTES = 256 << 20
MAX_MEMBERS = 10_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000

Lines = list[tuple[int, list[str]]]
"""Rows that are not empty, each with its line in the file."""


class Sheet(NamedTuple):
    name: str
    rows: Lines
    notes: list[str]
    separator: str = ""


def check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"it has more than the {MAX_ROWS:,} rows allowed")
    if cells > MAX_CELLS:
        raise InputError(f"it has more than the {MAX_CELLS:,} cells allowed")


def trimmed(cell: str) -> str:
    return cell.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ").strip()


def with_shown_unit(value: float, suffix: str) -> str:
    """A stored number, with the unit or hemisphere that its format puts after it."""
    unit = suffix.strip()
    is_signed = value < 0 and unit.lstrip("° ") in ("N", "S", "E", "W")
    is_unit = re.fullmatch(r"°? ?[A-Za-z]{1,6}|['\"′″’]", unit) and not is_signed
    return repr(value).removesuffix(".0") + (f" {unit}" if is_unit else "")


def listed(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
