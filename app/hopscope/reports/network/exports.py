"""A network study's whole tables, as CSV and XLSX."""

import io
import re
from collections.abc import Sequence
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.tables.table import csv_text
from hopscope.project.channels import CHANNEL_FIELDS, Channel
from hopscope.studies.network.results import Case, NetworkResult, Receiver
from hopscope.studies.network.sites import Violation

_SHEET_ROWS = 1_048_575


def _rounded(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
    decimals = [2 if name.endswith(("_db", "_dbm", "_dbi")) else 6 for name in header]
    body = (
        [round(c, n) + 0.0 if isinstance(c, float) else c for c, n in zip(row, decimals, strict=True)] for row in rows
    )
    return [header, *body]


def cases_csv(result: NetworkResult) -> str:
    return csv_text(_rounded(Case._fields, result.cases))


def plan_csv(plan: Sequence[Channel]) -> str:
    return csv_text([list(CHANNEL_FIELDS), *([getattr(channel, name) for name in CHANNEL_FIELDS] for channel in plan)])


def network_workbook(result: NetworkResult) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(result.cases) > _SHEET_ROWS:
        raise InputError(f"{len(result.cases):,} cases do not fit on a sheet; write CSV")
    facts = [*result.settings.items(), *result.counts.items()]
    messages = [*(("error", str(error)) for error in result.errors), *(("warning", text) for text in result.warnings)]
    sheets: dict[str, list[Sequence[Any]]] = {
        "Cases": _rounded(Case._fields, result.cases),
        "Receivers": _rounded(Receiver._fields, result.receivers),
        "High-low": _rounded(Violation._fields, result.violations),
        "Study": [("name", "value"), *facts, *messages],
    }
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, name in enumerate(rows[0], 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(len(name) + 3, 22 if column < 3 else 12)
        for row in rows:
            cells: list[Any] = list(row)
            for index, value in enumerate(row):
                if isinstance(value, str):
                    cells[index] = WriteOnlyCell(sheet, re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", value))
                    cells[index].data_type = "s"  # a link may be named =1+1
            sheet.append(cells)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
