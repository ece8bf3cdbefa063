"""Lines and points on a map, as two sheets."""

import math
from itertools import pairwise
from typing import NamedTuple

from hopscope.errors import InputError, Question
from hopscope.formats.answers import Answers
from hopscope.formats.tables.sheet import MAX_COLUMNS, Sheet, check_size, listed
from hopscope.notes import Note, NoteKind

Point = tuple[str, str, str]
"""Longitude or easting, latitude or northing, and height, as text."""
DRAWN = {"ground": "drawn height", "sea": "drawn altitude"}
"""Headers for a geometry's own heights, by what they are above."""

BENT_LINES = NoteKind(
    "lines-with-corners",
    "lines with corners were {treatment}",
    "info",
    meaning="Says how the answer `corners` was applied to a map's lines.",
)


class Feature(NamedTuple):
    """A point or line from a map file, with its properties."""

    number: int
    properties: dict[str, str]
    points: list[Point]
    """One for a site, more for a line, none for a row without a place."""
    above: str | None = None


def feature_sheets(features: list[Feature], notes: list[Note], answers: Answers, crs: str = "") -> list[Sheet]:
    """Make one sheet of the lines and one of the points. `crs` is given for projected coordinates."""
    check_size(len(features), sum(len(feature.properties) for feature in features))
    sites = [feature for feature in features if len(feature.points) == 1]
    lines = _straight([feature for feature in features if len(feature.points) != 1], answers, notes, bool(crs))
    if not any(feature.points or feature.properties for feature in features):
        raise InputError("it has no lines and no points")
    parts = (("lines", lines), ("points", sites))
    return [_sheet(name, part, notes, crs) for name, part in parts if any(f.points or f.properties for f in part)]


def _sheet(name: str, features: list[Feature], notes: list[Note], crs: str) -> Sheet:
    records = []
    for feature in features:
        cells = dict(feature.properties)
        for end, (x, y, z) in zip(("_a", "_b") if name == "lines" else ("",), feature.points, strict=False):
            if crs:
                cells |= {f"easting{end}": x, f"northing{end}": y, f"crs{end}": crs}
            else:
                cells |= {f"lat{end}": y, f"lon{end}": x}
            if feature.above and _number(z):
                cells[DRAWN[feature.above] + end] = z
        records.append(cells)
    header = list(dict.fromkeys(key for cells in records for key in cells))
    if len(header) > MAX_COLUMNS:
        raise InputError(f"it has more than the {MAX_COLUMNS:,} columns allowed")
    check_size(len(records), len(records) * len(header))
    rows = [(f.number, [cells.get(key, "") for key in header]) for f, cells in zip(features, records, strict=True)]
    return Sheet(name, [(0, header), *rows], list(notes))


def _straight(lines: list[Feature], answers: Answers, notes: list[Note], projected: bool) -> list[Feature]:
    """Make each line straight. One with corners may be several hops or one hop drawn loosely, so the user is asked."""
    corners = [_corners(line.points, projected) for line in lines]
    bent = [line.properties.get("name") or f"#{line.number}" for line, at in zip(lines, corners, strict=True) if at[2:]]
    choice = answers.get("corners")
    if bent and choice not in ("hops", "ends"):
        raise Question(
            f"these lines have corners: {listed(bent)}. Is each leg a link (hops), or do only their ends count (ends)?",
            "corners",
            ("hops", "ends"),
        )
    if bent:
        notes.append(BENT_LINES(treatment="cut into hops" if choice == "hops" else "read from end to end"))
    if choice == "hops":
        legs = [len(at) - 1 for at in corners]
        check_size(sum(legs), sum(n * len(line.properties) for line, n in zip(lines, legs, strict=True)))
    straight = []
    for line, at in zip(lines, corners, strict=True):
        if at[2:] and choice == "hops":
            for n, leg in enumerate(pairwise(at), 1):
                name = f"{line.properties.get('name') or line.number}/{n}"
                straight.append(line._replace(properties=line.properties | {"name": name}, points=list(leg)))
        else:
            straight.append(line._replace(points=at[:1] + at[-1:]))
    return straight


def _corners(points: list[Point], projected: bool) -> list[Point]:
    """List a line's ends and corners. Points that only trace a straight path are left out."""
    distinct = points[:1] + [b for a, b in pairwise(points) if a[:2] != b[:2]]
    if len(distinct) < 3:
        return points[:1] + points[-1:]
    flat = [complex(_number(x), _number(y)) for x, y, _ in distinct]
    if not projected:
        east = math.cos(math.radians(flat[0].imag))
        flat = [complex(((z.real - flat[0].real + 180) % 360 - 180) * east, z.imag) for z in flat]
    chord = flat[-1] - flat[0]
    # A long geodesic bows by under 1 % on this plane. A few points in line may still be repeaters.
    traced = chord and len(flat) > 5 and all(abs(((z - flat[0]) / chord).imag) < 0.01 for z in flat)
    return [points[0], points[-1]] if traced else distinct


def _number(text: str) -> float:
    try:
        return value if abs(value := float(text)) < 1e9 else 0.0
    except ValueError:
        return 0.0
