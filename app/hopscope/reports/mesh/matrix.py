"""The matrix of sites against sites, with a square for each clear path."""

from hopscope.reports.core.colours import CAUTION, MUTED, PASS
from hopscope.reports.core.numbers import number
from hopscope.reports.core.sketch import Area, Label, Line, Shape, Sketch
from hopscope.studies.mesh.found import FoundLinks

MOST_SITES = 200
_MOST_NAMED, _MOST_WITH_FIGURES, _LONGEST_NAME = 60, 20, 18
_SIDE_PT, _LEAST_WIDTH_PT, _LARGEST_CELL_PT = 330.0, 400.0, 24.0
_LETTER_WIDTH = 0.66  # of the size of the type
_KEY = "Green is clear, pale orange lacks terrain, and white is blocked or out of range."
_RULES = "#d5dbe1"


def matrix_sketch(found: FoundLinks) -> Sketch:
    """Draw the matrix. A small one has the names of the sites, and each clear path's clearance in F1."""
    count = len(found.sites)
    cell = min(_SIDE_PT / count, _LARGEST_CELL_PT)
    size_pt = min(0.85 * cell, 9.0)
    names = [_shortened(site.name) for site in found.sites] if count <= _MOST_NAMED else []
    start = 5 + _LETTER_WIDTH * size_pt * max(map(len, names), default=0)
    end = start + count * cell

    def square(row: int, column: int, colour: str, opacity: float = 1.0) -> Area:
        x, y = start + column * cell, start + row * cell
        return Area([(x, y), (x + cell, y), (x + cell, y + cell), (x, y + cell)], colour, opacity)

    shapes: list[Shape] = [square(index, index, _RULES) for index in range(count)]
    for a, b, *_ in found.unknown_records.tolist():
        shapes += [square(a, b, CAUTION, 0.35), square(b, a, CAUTION, 0.35)]
    for a, b, _, f1, *_ in found.clear_records.tolist():
        for row, column in ((a, b), (b, a)):
            shapes.append(square(row, column, PASS))
            if count <= _MOST_WITH_FIGURES:
                x, y = start + (column + 0.5) * cell, start + (row + 0.65) * cell
                shapes.append(Label(x, y, str(number(f1, 1 if f1 < 9.95 else 0)), "#ffffff", "middle", 0.42 * cell))
    for at in (start + index * cell for index in (range(count + 1) if names else (0, count))):
        shapes += [Line([(start, at), (end, at)], _RULES, 0.5), Line([(at, start), (at, end)], _RULES, 0.5)]
    for index, name in enumerate(names):
        baseline = start + (index + 0.5) * cell + 0.35 * size_pt
        shapes.append(Label(start - 3, baseline, name, align="end", size_pt=size_pt))
        shapes.append(Label(baseline, start - 3, name, size_pt=size_pt, upright=True))
    shapes.append(Label(2, end + 13, _KEY, MUTED, size_pt=8.5))
    return Sketch(max(end + 2, _LEAST_WIDTH_PT), end + 18, shapes, "The matrix of the clear paths between the sites")


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
