"""Delimited text as people and spreadsheets save it. No numpy: the page imports this."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from hopscope.errors import InputError

MAX_TEXT_BYTES = 64 << 20
_HEADER_WITHIN_ROWS = 30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")


class Table(NamedTuple):
    header: list[str]
    rows: list[tuple[int, list[str]]]
    """Each with its line in the file."""
    notes: list[str]


def read_text(path: Path) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was a guess."""
    try:
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(f"it is larger than the {MAX_TEXT_BYTES >> 20} MB allowed for text")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:2] == b"\0" else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        notes.append("it is not UTF-8, so it was read as Windows-1252; check any accented names")
    text = text.rstrip("\x1a\0")
    if data.startswith(b"PK\3\4"):
        raise InputError("it is a workbook or an archive; save the sheet as CSV")
    if "\0" in text:
        raise InputError("it is not a text file")
    return text, notes


def read_table(path: Path, score: Callable[[list[str]], int]) -> Table:
    """The header is the row, under any separator, in which `score` finds the most known columns."""
    text, notes = read_text(path)
    if not text.strip():
        raise InputError("it is empty")
    best = (-1, ",", 0)
    for separator in ",;\t|":
        for line, cells in _rows(text[:100_000], separator, _HEADER_WITHIN_ROWS):
            if (known := score(cells)) > best[0]:
                best = (known, separator, line)
    _, separator, header_line = best
    rows = [(line, cells) for line, cells in _rows(text, separator) if line >= header_line]
    if not rows:
        raise InputError("it is empty")
    header = rows[0][1]
    body = [(line, cells) for line, cells in rows[1:] if cells != header and not _is_comment(cells)]
    return Table(header, body, notes)


def _rows(text: str, separator: str, most: int | None = None) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            cells = [_plain(cell) for cell in cells]
            if any(cells):
                rows.append((line, cells))
            line = reader.line_num + 1
            if len(rows) == most:
                break
    except csv.Error:
        if most is None:
            raise InputError(f"a quotation mark opened at row {line} is never closed") from None
    return rows


def _plain(cell: str) -> str:
    cell = cell.replace("\ufeff", "").replace("\u200b", "").strip()
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and sum(map(bool, cells)) < 2


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which `read_table` removes."""

    def safe(cell: object) -> object:
        risky = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
        return f"'{cell}" if risky else cell

    file = io.StringIO()
    csv.writer(file).writerows(map(safe, row) for row in rows)
    return file.getvalue()
