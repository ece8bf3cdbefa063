"""What spreadsheets and locales add to a table: totals, comments, and the marks in numbers."""

import math
import re
from collections.abc import Mapping

from hopscope.errors import InputError
from hopscope.formats.tables.columns import Column
from hopscope.formats.tables.quantities import axis_of, parse_value, squeeze, with_leading_minus
from hopscope.formats.tables.sheet import MAX_CELLS, Lines
from hopscope.notes import Note, NoteKind
from hopscope.project.field import Field

_TOTAL = re.compile(r"(grand|sub)?(totals?|totale|totaal|sum|summa|summe|somme|gesamt|average|mean|count|итого)")
_THREE_DIGITS = re.compile(r"([-+]?[1-9]\d{0,2})([.,])(\d{3})(\s*[^\d.,]*)")

TOTALS_SKIPPED = NoteKind("totals-skipped", "{rows} held totals, and {were} skipped", "info")
REMARKS_SKIPPED = NoteKind("remarks-skipped", "{rows} held only a remark, and {were} skipped")
READ_AS_NEGATIVE = NoteKind(
    "numbers-read-as-negative", "in '{header}', numbers such as {example} were read as negative"
)
DECIMAL_COMMAS = NoteKind("decimal-commas", "it has decimal commas, so {cell} was read as {number}")


def drop_totals_and_comments(rows: Lines) -> tuple[Lines, list[Note]]:
    """Leave out rows of totals, and sentences that stand alone in a table of several columns."""
    kept: Lines = []
    totals = []
    comments = []
    fullest = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    start = 0
    effort = 0
    for line, cells in rows:
        filled = [cell for cell in cells if cell]
        labelled = bool(filled and _TOTAL.fullmatch(squeeze(filled[0][:20])))
        if labelled:
            effort += len(kept) * len(cells)
        if labelled and _sums_up(cells, kept if effort < MAX_CELLS else [], start, fullest):
            totals.append(line)
            start = len(kept)
        elif len(filled) == 1 and fullest > 1 and re.match(r"[^\W\d][^,;\t]*(:|\s\S+\s)", filled[0][:200]):
            comments.append(line)
        else:
            kept.append((line, cells))
    skipped = {TOTALS_SKIPPED: totals, REMARKS_SKIPPED: comments}
    return kept, [_skipped_note(kind, lines) for kind, lines in skipped.items() if lines]


def _skipped_note(kind: NoteKind, lines: list[int]) -> Note:
    if len(lines) == 1:
        return kind(rows=f"row {lines[0]}", were="was")
    more = ", …" if len(lines) > 10 else ""
    return kind(rows=f"rows {', '.join(map(str, lines[:10]))}{more}", were="were")


def _sums_up(cells: list[str], above: Lines, start: int, fullest: int) -> bool:
    """Tell whether a row holds totals: it is mostly empty, or most of its numbers are sums or means.

    Its label is not enough, because a site may be called Total.
    """
    numbers = {i: value for i, cell in enumerate(cells) if (value := _number(cell)) is not None}
    figures = sum(any(map(str.isdigit, cell)) for cell in cells)
    if figures < 2 or (figures < 4 and 2 * sum(map(bool, cells)) <= fullest):
        return True
    for rows in (above[start:], above):
        found = 0
        for i, value in numbers.items():
            column = [number for _, row in rows if i < len(row) and (number := _number(row[i])) is not None]
            total = sum(column)
            is_mean = len(set(column)) > 1 and not squeeze(next(filter(None, cells))).startswith(("tot", "sum"))
            found += math.isclose(value, total / len(column) if is_mean else total, rel_tol=1e-3) or (
                math.isclose(value, total, rel_tol=1e-3)
            )
        if 2 * found > len(numbers):
            return True
    return False


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def settle_negatives(columns: list[Column], fields: Mapping[str, Field]) -> list[Note]:
    """Rewrite negative numbers such as `(30)` with a leading minus.

    Brackets may also mean a tentative value, so this gives a note.
    """
    notes = []
    for column in columns:
        limits = fields[column.field].limits if column.field else None
        first = ""
        for i, cell in enumerate(column.cells if limits and limits[0] < 0 else ()):
            if (signed := with_leading_minus(cell)) != cell:
                column.cells[i] = signed
                first = first or cell
        if first:
            notes.append(READ_AS_NEGATIVE(header=column.header, example=first))
    return notes


def settle_decimal_mark(columns: list[Column], fields: Mapping[str, Field]) -> list[Note]:
    """Rewrite ambiguous numbers in a table with decimal commas: 1,500 is one and a half, and 1.500 is 1500."""
    numeric = [(column, fields[column.field]) for column in columns if column.field and fields[column.field].limits]
    if not any("," in "".join(column.cells[:2000]) for column, _ in numeric):
        return []
    marks = {
        found[1]
        for column, field in numeric
        for cell in column.cells[:2000]
        if (axis_of(field) or not _THREE_DIGITS.fullmatch(cell))
        and (found := re.search(r"\d([.,])\d+\D*$", cell[:50]))
        and cell.count(found[1]) == 1
    }
    notes: list[Note] = []
    for column, field in numeric if marks == {","} else ():
        for i, cell in enumerate(column.cells):
            if not axis_of(field) and (found := _THREE_DIGITS.fullmatch(cell)):
                whole, mark, digits, unit = found.groups()
                plain = f"{whole}.{digits}{unit}" if mark == "," else f"{whole}{digits}{unit}"
                try:
                    parse_value(field, plain, column.unit)
                except InputError:
                    continue
                column.cells[i] = plain
                if mark == "." and not notes:
                    notes.append(DECIMAL_COMMAS(cell=cell, number=plain))
    return notes
