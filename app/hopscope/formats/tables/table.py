"""Tables as people and spreadsheets save them. No numpy: the page imports this."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from hopscope.errors import InputError, Question
from hopscope.formats.answers import Answers
from hopscope.formats.tables.decoding import decode, read_bytes
from hopscope.formats.tables.delimited import FORMULA, HEADER_WITHIN_ROWS
from hopscope.formats.tables.quantities import is_unit
from hopscope.formats.tables.sheet import MAX_COLUMNS, Lines, Sheet
from hopscope.notes import Note

Score = Callable[[list[str]], int]
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")


class Table(NamedTuple):
    """A sheet whose header has been found."""

    header: list[str]
    rows: Lines
    """Each with its line in the file."""
    notes: list[Note]
    name: str = ""
    """The name of its sheet."""
    header_line: int = 0
    """0 if the header was made from the names of properties."""
    separator: str = ""


def read_text(path: Path, encoding: str | None = None) -> tuple[str, list[Note]]:
    """Read a file as text, with a note if its encoding was guessed."""
    return decode(read_bytes(path), encoding)


def read_table(path: Path, score: Score, answers: Answers | None = None) -> Table:
    """Read a file's best table.

    Its header is the row, in any sheet and with any separator, in which `score` finds the most known columns.
    """
    tables = read_tables(path, score, answers or {})
    best = max(score(table.header) for table in tables)
    equals = [table for table in tables if score(table.header) == best]
    return choose_sheet(equals if best else equals[:1], answers or {}, tables)


def read_tables(path: Path, score: Score, answers: Answers) -> list[Table]:
    """Read one table from each sheet of a file."""
    from hopscope.formats.tables.opening import read_sheets  # the page starts sooner without it

    return [_table(sheet, score) for sheet in read_sheets(path, score, answers)]


def choose_sheet(likely: list[Table], answers: Answers, tables: list[Table]) -> Table:
    """Choose the sheet that the user named, or the only likely one. Otherwise ask."""
    wanted = answers.get("sheet")
    if named := [table for table in tables if table.name == wanted]:
        return named[0]
    if len(likely) > 1 or (wanted and len(tables) > 1):
        names = tuple(table.name for table in (tables if wanted else likely))
        raise Question(f"which sheet should be read: {', '.join(names)}?", "sheet", names)
    return likely[0]


def _table(sheet: Sheet, score: Score) -> Table:
    top = [cells for _, cells in sheet.rows[:HEADER_WITHIN_ROWS]]
    scores = [score(cells[:MAX_COLUMNS]) for cells in top]
    if sheet.rows[0][0] == 0:  # the header was made from names of properties
        at = 0
    elif max(scores):
        at = scores.index(max(scores))
    else:  # the first row that is wider than a title
        filled = [sum(map(bool, cells)) for cells in top]
        at = next(i for i, count in enumerate(filled) if 2 * count > sorted(filled)[len(filled) // 2])
    header = top[at]
    first = at
    if any(header[MAX_COLUMNS:]):
        raise InputError(f"it has more than the {MAX_COLUMNS:,} columns allowed")
    if at and (joined := _stacked(top[at - 1], header)) != header and score(joined) >= scores[at]:
        header = joined
        first = at - 1
    elif (
        top[at + 1 :]
        and not any(re.match(r"[-+]?\d", cell) for cell in top[at + 1])
        and score(joined := _stacked(header, top[at + 1])) > scores[at]
    ):
        header = joined
        at = at + 1
    if top[at + 1 :] and _is_units(top[at + 1]):
        at += 1
        units = top[at] + [""] * len(header)
        header = [f"{a} ({b.strip('()[]')})" if b.strip("-") else a for a, b in zip(header, units, strict=False)]
    repeats = top[first : at + 1]
    body = [(line, cells) for line, cells in sheet.rows[at + 1 :] if cells not in repeats and not _is_comment(cells)]
    return Table(header[:MAX_COLUMNS], body, sheet.notes, sheet.name, sheet.rows[at][0], sheet.separator)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Join a header of two rows, in which a title such as `Site A` stands over columns that are repeated."""
    counts = Counter(lower)
    title = ""
    header = []
    if not any(cell and count > 1 for cell, count in counts.items()):
        return lower
    for above, below in zip(upper + [""] * len(lower), lower + [""] * (len(upper) - len(lower)), strict=False):
        title = above or title
        header.append(f"{title} {below}".strip() if below and counts[below] > 1 else below or above)
    return header


def _is_units(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell.strip("-")]
    return bool(given) and all(map(is_unit, given))


def _is_comment(cells: list[str]) -> bool:
    """Tell whether a row is a comment, or a rule drawn under a header."""
    is_rule = cells[-1][:2] in ("", "--", "==", ":-") and re.fullmatch(r"[-=:+ ]{6,}", "".join(cells))
    return bool(is_rule) or (cells[0].startswith(("#", "```")) and sum(map(bool, cells)) < 2)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Write rows as CSV.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, which `read_table` removes.
    """

    def safe(cell: object) -> object:
        risky = isinstance(cell, str) and FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
        return f"'{cell}" if risky else cell

    file = io.StringIO()
    csv.writer(file).writerows(map(safe, row) for row in rows)
    return file.getvalue()
