"""Pathloss rain statistics (.rai): an identifier, a count, a name, then a percentage and a rate on each line."""

import re
from itertools import pairwise
from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.tables.table import read_text
from hopscope.notes import NoteKind
from hopscope.project.rain_regions import MAX_RATE_MM_H, RainStatistics, from_rows

_IDENTIFIER = re.compile(r"[\s\ufeff]*PL-?\s*\d[\d.]*\s*$", re.IGNORECASE)

COLUMNS_SWAPPED = NoteKind(
    "rain-file-columns-swapped",
    "its percentages are larger than its rates; check that the percentage comes first on each line",
)
DRY_POINTS = NoteKind("rain-file-dry-points", "its points with no rain are not used", "info")


def is_rai(path: Path) -> bool:
    """Tell whether a file holds rain statistics, by its ending or its first line."""
    if path.suffix.lower() == ".rai":
        return True
    try:
        with path.open("rb") as file:
            head = file.read(80).decode("utf-8", "ignore").replace("\0", "")
    except OSError:
        return False
    return bool(head and _IDENTIFIER.match(head.splitlines()[0]))


def read_rai(path: Path | str) -> RainStatistics:
    """Read rain statistics. They are named after the file, and after the region on its third line."""
    path = Path(path)
    text, notes = read_text(path)
    lines = [(row, line.strip()) for row, line in enumerate(text.replace("\ufeff", "").splitlines(), 1)]
    while lines and not lines[0][1]:
        del lines[0]
    if not lines or not _IDENTIFIER.match(lines[0][1]):
        raise InputError("it does not begin with PL-2.0, as a rain file does")
    filled = [(row, line) for row, line in lines[1:] if line]
    if not filled or not re.fullmatch(r"[0-9]{1,6}", filled[0][1]):
        raise InputError("its second line must be the number of points")
    count = int(filled[0][1])
    body = filled[1:]
    region = ""
    if body and not (len(body) == count and _pair(body[0][1])):
        region = " ".join(body.pop(0)[1].split())
    points = sorted(_point(row, line) for row, line in body)
    if len(points) != count:
        raise InputError(f"it announces {count} points and holds {len(points)}")
    for (pct, rate, row), (next_pct, next_rate, next_row) in pairwise(points):
        if next_rate > rate:
            raise InputError(
                f"row {next_row} has {next_rate:g} mm/h at {next_pct:g} %, and row {row} has {rate:g} mm/h at "
                f"{pct:g} %. Each line is a percentage and then a rate, and the rate must fall as the percentage rises"
            )
    if points and points[-1][0] > points[0][1]:
        notes.append(COLUMNS_SWAPPED())
    wet = [(pct, rate) for pct, rate, _ in points if rate > 0]
    if len(wet) < len(points):
        notes.append(DRY_POINTS())
    return from_rows(f"{path.name} ({region})" if region else path.name, wet, tuple(notes))


def _pair(line: str) -> tuple[float, float] | None:
    words = re.split(r"\s*;\s*|,?\s+", line)
    try:
        pct, rate = (float(word.replace(",", ".")) for word in (words if len(words) > 1 else line.split(",")))
    except ValueError:
        return None
    return pct, rate


def _point(row: int, line: str) -> tuple[float, float, int]:
    if not (pair := _pair(line)):
        raise InputError(f"row {row} reads '{line[:60]}', not a percentage and a rain rate")
    pct, rate = pair
    if not (0 < pct <= 100 and 0 <= rate <= MAX_RATE_MM_H):
        raise InputError(
            f"row {row} has {rate:g} mm/h at {pct:g} %. The percentage comes first, above 0 and at most 100; "
            f"the rate is from 0 to {MAX_RATE_MM_H:g} mm/h"
        )
    return pct, rate, row
