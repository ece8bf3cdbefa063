"""A report as an XLSX workbook, with a sheet for each section."""

import io
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from hopscope.reports.writers.outline import Block, Cell, outline

_NUMBER = re.compile(r"(-?\d+(?:\.(\d+))?(e[-+]?\d+)?)(\*?)(?: +(\D.*))?")
_CHART_PX, _ROW_PX = 760, 20
_BOLD = Font(bold=True)


def workbook_bytes(html: str) -> bytes:
    book = Workbook()
    sheet, row, filled = book.worksheets[0], 1, False
    sheet.title = "Summary"
    for block in outline(html):
        if block.kind == "h2" and filled:
            title = re.sub(r"[\\/*?:\[\]'·\x00-\x1f]", " ", block.text)
            sheet, row = book.create_sheet(f"{len(book.worksheets)} {' '.join(title.split())}"[:31]), 1
        filled = filled or bool(block.rows)
        row += _write(sheet, row, block)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write(sheet: Any, top: int, block: Block) -> int:
    """How many rows it took."""
    if block.image:
        image = Image(io.BytesIO(block.image))
        image.width, image.height = _CHART_PX, _CHART_PX * image.height // image.width
        sheet.add_image(image, f"A{top}")
        return int(image.height) // _ROW_PX + 2
    if not block.rows:
        _text(sheet.cell(top, 1), block.text, block.kind not in ("p", "li"))
        return 1
    for index, cells in enumerate(block.rows):
        for column, cell in enumerate(cells, 1):
            _fill(sheet.cell(top + index, column), cell, block.headed and not index)
            size = sheet.column_dimensions[get_column_letter(column)]
            size.width = max(size.width, min(len(cell.text) + 2, 44))
    return len(block.rows) + 1


def _fill(target: Any, cell: Cell, heading: bool) -> None:
    """A figure becomes a number, shown as the report shows it."""
    match = cell.numeric and not heading and _NUMBER.fullmatch(cell.text.replace("−", "-").strip())
    if match:
        digits, decimals, exponent, mark, unit = match.groups("")
        after = (mark + (unit and f" {unit}")).replace('"', "")
        target.value = float(digits)
        target.number_format = "0" + "." * bool(decimals) + "0" * len(decimals) + "E+00" * bool(exponent)
        target.number_format += f'"{after}"' * bool(after)
        target.font = _BOLD if cell.strong else Font()
    else:
        _text(target, cell.text, heading or cell.strong)
        target.alignment = Alignment(horizontal="right" if cell.numeric else None)


def _text(target: Any, text: str, strong: bool) -> None:
    target.value = re.sub(r"[\s\x00-\x1f\ufffe\uffff]+", " ", text).strip()
    target.data_type = "s"  # a site may be named =1+1
    if strong:
        target.font = _BOLD
