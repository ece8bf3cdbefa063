"""OpenDocument spreadsheets (`.ods`), read as XLSX workbooks are."""

import re
from xml.etree.ElementTree import Element

from hopscope.errors import InputError
from hopscope.formats.tables.sheet import (
    HIDDEN_ROWS,
    MAX_COLUMNS,
    MAX_EXPANDED_BYTES,
    Lines,
    Sheet,
    check_size,
    trimmed,
    with_shown_unit,
)
from hopscope.formats.tables.xml_text import parse_xml

_SUFFIX = re.compile(r"[-−]?[\d.,\s]{1,40}(\D*)")
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def opendocument_sheets(content: bytes) -> list[Sheet]:
    """Read the visible sheets of a `content.xml`."""
    root = parse_xml(content.decode("utf-8-sig", "replace"))
    if root.find("body/spreadsheet") is None:
        raise InputError("it is an OpenDocument file, but not a spreadsheet")
    hidden = {
        style.get("style:name")
        for style in root.iterfind("automatic-styles/style")
        if any(part.get("table:display") == "false" for part in style)
    }
    tables = [table for table in root.iterfind("body/spreadsheet/table") if table.get("table:style-name") not in hidden]
    size = [0, 0]
    return [_sheet(table, size) for table in tables]


def _sheet(table: Element, size: list[int]) -> Sheet:
    """Read one sheet. `size` counts the cells and characters so far, because a few bytes can repeat a row endlessly."""
    rows: Lines = []
    merged: dict[int, tuple[int, str]] = {}
    line = 1
    hidden = 0
    for row in table.iter("table-row"):
        cells = _cells(row, line, merged)
        repeats = _count(row, "rows-repeated")
        if cells:
            size[0] += repeats * len(cells)
            size[1] += repeats * sum(map(len, cells))
            check_size(len(rows) + repeats, size[0])
            if size[1] > MAX_EXPANDED_BYTES:
                raise InputError(f"it expands to more than the {MAX_EXPANDED_BYTES >> 20} MB allowed for a table")
            rows += [(line + n, list(cells)) for n in range(repeats)]
            if row.get("table:visibility", "visible") != "visible":
                hidden += repeats
        line += repeats
    return Sheet(table.get("table:name", ""), rows, [HIDDEN_ROWS(count=hidden)] if hidden else [])


def _cells(row: Element, line: int, merged: dict[int, tuple[int, str]]) -> list[str]:
    """Read a row's cells, or none if it has nothing of its own.

    `merged` holds, by column, the last line and the text of a cell that is merged downward.
    """
    texts: dict[int, str] = {}
    column = 0
    for cell in row:
        end = min(column + _count(cell, "columns-repeated"), MAX_COLUMNS + 1)
        if cell.tag == "table-cell" and (text := _text(cell)):
            texts |= dict.fromkeys(range(column, end), text)
            if (span := _count(cell, "rows-spanned")) > 1:
                merged[column] = (line + span, text)
        column = min(end, MAX_COLUMNS)
    if texts:
        texts |= {column: text for column, (end, text) in merged.items() if line < end}
    return [texts.get(column, "") for column in range(max(texts, default=-1) + 1)]


def _count(element: Element, what: str) -> int:
    text = element.get(f"table:number-{what}", "1")
    if not re.fullmatch(r"[1-9][0-9]{0,11}", text):
        raise InputError("it is a damaged workbook")
    return int(text)


def _text(cell: Element) -> str:
    """Give a cell's text. A number is given as it is stored, not as it is rounded for display."""
    paragraphs = cell.findall("p")  # those of a comment lie deeper
    for part in (part for paragraph in paragraphs for part in paragraph.iter() if part.tag in _SPACES):
        part.text = _SPACES[part.tag]
    shown = trimmed("\n".join("".join(paragraph.itertext()) for paragraph in paragraphs))
    kind = cell.get("office:value-type")
    value = cell.get("office:value", "")
    if kind is None and not paragraphs and "table:formula" in cell.attrib:
        return "a formula with no saved result"
    if kind == "time" and (angle := _DURATION.fullmatch(cell.get("office:time-value", ""))):  # typed as 52:06:30
        return f"{angle[1]}{angle[2]}:{angle[3]}:{angle[4]}"
    if kind not in ("float", "currency", "percentage") or re.match(r"#[A-Z]|Err:", shown):
        return shown
    try:
        number = float(value)
    except ValueError:
        return shown
    if kind == "percentage":
        return f"{number * 100:.15g} %"
    suffix = _SUFFIX.fullmatch(shown)
    return with_shown_unit(number, suffix[1] if suffix else "")
