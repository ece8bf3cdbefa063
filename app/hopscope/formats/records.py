"""Tables whose columns are described by fields: matching the headers, and parsing the rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.quantities import converter, parse_value, squeeze
from hopscope.formats.table import read_table
from hopscope.project.fields import Field

_END_WORDS = {
    "a": ("a", "1", "s1", "tx", "transmitter", "from"),
    "b": ("b", "2", "s2", "rx", "receiver", "to"),
}


@dataclass(frozen=True)
class Row:
    """The cells as they were typed, so that a bad row can be shown and mended."""

    file: str | None
    line: int | None
    cells: dict[str, str]
    """By field name."""
    units: dict[str, str] = field(default_factory=dict)
    """Units that the header gave, where they are not the field's own."""
    extra: dict[str, str] = field(default_factory=dict)
    """Columns that are not ours, by header."""
    fault: str | None = None
    """Why the cells cannot be trusted to be in their columns."""

    def values(self, fields: Mapping[str, Field]) -> dict[str, Any]:
        """The values given. The error names every bad cell."""
        if self.fault:
            raise InputError(self.fault)
        values, faults = {}, []
        for name, item in fields.items():
            try:
                value = parse_value(item, self.cells.get(name, ""), self.units.get(name, ""))
            except InputError as error:
                faults.append(str(error))
                continue
            if value is not None:
                values[name] = value
            elif item.required:
                faults.append(f"{name} is empty")
        if faults:
            raise InputError("; ".join(faults))
        return values


def read_rows(path: Path, fields: Mapping[str, Field]) -> tuple[list[Row], list[str]]:
    """The rows, and notes on how the file was read."""
    table = read_table(path, lambda cells: sum(match is not None for match in match_columns(cells, fields)))
    columns = match_columns(table.header, fields)
    names = [column[0] for column in columns if column]
    if missing := [name for name, item in fields.items() if item.required and name not in names]:
        raise InputError(f"it has no column {', '.join(missing)}. Its header reads: {', '.join(table.header)[:300]}")
    if twice := [name for name in names if names.count(name) > 1]:
        headers = [
            header for header, column in zip(table.header, columns, strict=True) if column and column[0] == twice[0]
        ]
        raise InputError(f"the columns '{headers[0]}' and '{headers[1]}' both mean {twice[0]}; remove one")
    units = {name: unit for name, unit in filter(None, columns) if converter(fields[name], unit) is not float}
    width = max(index + 1 for index, header in enumerate(table.header) if header)

    rows = []
    for line, cells in table.rows:
        known = {column[0]: cell for column, cell in zip(columns, cells, strict=False) if column}
        extra = {
            header: cell
            for header, column, cell in zip(table.header, columns, cells, strict=False)
            if header and not column
        }
        fault = None
        if any(cells[width:]):
            fault = "it has more cells than the header; is there a stray separator or an unquoted decimal comma?"
            extra["beyond the header"] = " ".join(cells[width:])
        elif any("\n" in cell and cell.count(",") + cell.count(";") > width - 2 for cell in cells):
            fault = "a quotation mark is not closed, so the rows after it are swallowed"
        rows.append(Row(path.name, line, known, units, extra, fault))
    ignored = [header for header, column in zip(table.header, columns, strict=True) if header and not column]
    return rows, table.notes + ([f"these columns are not used: {', '.join(ignored)}"] if ignored else [])


def match_columns(header: list[str], fields: Mapping[str, Field]) -> list[tuple[str, str] | None]:
    """Each header's field and unit, or None."""
    headers = [re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z]\b)", " ", text).lower()) for text in header[:500]]
    if any("0" in words for words in headers):  # the ends are numbered 0 and 1
        headers = [[{"0": "a", "1": "b"}.get(word, word) for word in words] for words in headers]
    return [_match(words, fields) for words in headers] + [None] * len(header[500:])


def _match(words: list[str], fields: Mapping[str, Field]) -> tuple[str, str] | None:
    if not 0 < len(words) < 9:
        return None
    for item in fields.values():
        if "".join(words) == squeeze(item.name):
            return item.name, ""
    for cut in range(len(words), max(len(words) - 4, 0), -1):
        stem, unit = words[:cut], "".join(words[cut:])
        for item in fields.values():
            if converter(item, unit) and not _stems(stem, item).isdisjoint(item.aliases):
                return item.name, unit
    return None


def _stems(words: list[str], item: Field) -> set[str]:
    """The header without the word that names the field's end."""
    if item.end is None:
        return {"".join(words)}
    marks, joined = _END_WORDS[item.end], "".join(words)
    stems = {"".join(words[:i] + words[i + 1 :]) for i, word in enumerate(words) if word in marks}
    return stems | {joined[:-1]} if joined[-1] in marks else stems
