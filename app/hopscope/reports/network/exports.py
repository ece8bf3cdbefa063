"""A network study's whole tables, as CSV and XLSX."""

import io
import re
from collections.abc import Sequence
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.tables.table import csv_text
from hopscope.project.channels import CHANNEL_FIELDS, Channel
from hopscope.reports.core import units
from hopscope.studies.network.results import Case, NetworkResult, Receiver
from hopscope.studies.network.sites import Violation

_SHEET_ROWS = 1_048_575
# By the unit that ends a column's name. Other columns have the general format.
_NUMBER_FORMATS = {"db": "0.00", "dbm": "0.00", "dbi": "0.00", "km": "0.000", "m": "0.0", "pct": "0.0000000"}


def cases_csv(result: NetworkResult) -> str:
    """Write every case as CSV, with two decimals for decibels and six for other numbers."""
    decimals = [2 if name.endswith(("_db", "_dbm", "_dbi")) else 6 for name in Case._fields]
    rows = ([_rounded(value, places) for value, places in zip(case, decimals, strict=True)] for case in result.cases)
    return csv_text([Case._fields, *rows])


def _rounded(value: object, decimals: int) -> object:
    return round(value, decimals) + 0.0 if isinstance(value, float) else value


def plan_csv(plan: Sequence[Channel]) -> str:
    """Write a channel plan as CSV, which can be read back as a side file."""
    return csv_text([list(CHANNEL_FIELDS), *([getattr(channel, name) for name in CHANNEL_FIELDS] for channel in plan)])


def network_workbook(result: NetworkResult) -> bytes:
    """Write every case, receiver and violation as XLSX. Cells hold unrounded metric values, with number formats."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(result.cases) > _SHEET_ROWS:
        raise InputError(f"{len(result.cases):,} cases do not fit on a sheet; write CSV")
    facts = [*result.settings.items(), *result.counts.items()]
    errors = [("error", units.words(error)) for error in result.errors]
    warnings = [("warning", units.words(text)) for text in result.warnings]
    sheets: dict[str, list[Sequence[Any]]] = {
        "Cases": [Case._fields, *result.cases],
        "Receivers": [Receiver._fields, *result.receivers],
        "High-low": [Violation._fields, *result.violations],
        "Study": [("name", "value"), *facts, *errors, *warnings],
    }
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, name in enumerate(rows[0], 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(len(name) + 3, 22 if column < 3 else 12)
        formats = [_NUMBER_FORMATS.get(name.rpartition("_")[2]) for name in rows[0]]
        for row in rows:
            cells: list[Any] = list(row)
            for index, value in enumerate(row):
                if isinstance(value, str):
                    cells[index] = WriteOnlyCell(sheet, re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", value))
                    cells[index].data_type = "s"  # a link may be named =1+1
                elif isinstance(value, float) and formats[index]:
                    cells[index] = WriteOnlyCell(sheet, value)
                    cells[index].number_format = formats[index]
            sheet.append(cells)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
