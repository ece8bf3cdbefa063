"""Tables and tiles in PDF.

A paragraph costs ten times as much as a plain string, so a cell is one only if it must wrap or has mixed styles.
"""

from typing import Any

from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.platypus import Table

from hopscope.reports.core import blocks as report
from hopscope.reports.core.blocks import Badge, Jump, Strong, Text, is_strong, plain
from hopscope.reports.core.colours import INK, MUTED, STATE_WASHES, STATE_WORDS
from hopscope.reports.lettering.shaping import printable
from hopscope.reports.writers.pdf_text import BOLD, FONT, LEADING, as_printed, colour, paragraph, width_em

UNSPLIT_ROWS = 25
_CELL_PT, _PAD_PT = 7.5, 4
_LARGE_PT, _TILE_PT = 9.5, 11
_NARROWEST_WRAPPED_PT = 75
_HUGE_ROW_PT = 300
_ALL = (0, 0), (-1, -1)


def _size_pt(table: report.Table) -> float:
    return _LARGE_PT if table.large else _CELL_PT


def _lines(cell: Text) -> list[str]:
    return as_printed(cell).splitlines()


def _is_bold(cell: Text) -> bool:
    return isinstance(cell, Badge) or is_strong(cell)


def wanted_pt(table: report.Table) -> list[float]:
    """Measure the width that each column needs. A header may wrap at its spaces."""
    wanted_em = [0.0] * max(map(len, [table.header, *table.rows]))
    for column, cell in enumerate(table.header):
        wanted_em[column] = max((width_em(word, True) for word in as_printed(cell).split()), default=0)
    for row in table.rows:
        for column, cell in enumerate(row):
            bold = _is_bold(cell) or isinstance(cell, tuple)
            wanted_em[column] = max([wanted_em[column], *(width_em(line, bold) for line in _lines(cell))])
    return [_size_pt(table) * em + 2 * _PAD_PT for em in wanted_em]


def _fitted_pt(table: report.Table, width_pt: float) -> tuple[list[float], bool]:
    """Let the widest columns wrap until the table fits, within reason. Also tells whether any has to."""
    widths_pt = wanted_pt(table)
    if sum(widths_pt) <= width_pt:
        if table.text_columns >= len(widths_pt):  # a last column of sentences takes the room that is left
            widths_pt[-1] += width_pt - sum(widths_pt)
        return widths_pt, False
    ordered = sorted(widths_pt)
    shares_pt = ((width_pt - sum(ordered[:i])) / (len(ordered) - i) for i in range(len(ordered)))
    most_pt = max(*shares_pt, _NARROWEST_WRAPPED_PT)
    return [min(wanted, most_pt) for wanted in widths_pt], True


def pdf_table(table: report.Table, width_pt: float) -> Table:
    """Set a table to a width. Its text is made smaller if wrapping is not enough."""
    fitted_pt, wraps = _fitted_pt(table, width_pt)
    scale = width_pt / sum(fitted_pt)
    size_pt = round(_size_pt(table) * min(max(scale, 0.7), 1), 2)
    pad_pt = _PAD_PT * min(scale, 1) - 1
    widths_pt = [scale * fitted for fitted in fitted_pt]
    style: list[Any] = [
        ("FONT", *_ALL, FONT, size_pt, LEADING * size_pt),
        ("TEXTCOLOR", *_ALL, colour(INK)),
        ("ALIGN", (table.text_columns, 0), (-1, -1), "RIGHT"),
        ("VALIGN", *_ALL, "TOP"),
        ("LINEBELOW", *_ALL, 0.3, colour("#dde3e9")),
        *((f"{side}PADDING", *_ALL, 2 if table.large else 1.5) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", *_ALL, pad_pt) for side in ("LEFT", "RIGHT")),
    ]

    heights_pt = [0.0]

    def content(cell: Text, column: int, row: int) -> Any:
        place = (column, row), (column, row)
        lines, bold = _lines(cell), _is_bold(cell)
        if isinstance(cell, Badge) and cell.state in STATE_WASHES:
            style.append(("BACKGROUND", *place, colour(STATE_WASHES[cell.state])))
        room_em = (widths_pt[column] - 2 * pad_pt) / size_pt
        if wraps or len(lines) > 1:
            heights_pt.append(LEADING * size_pt * sum(1 + width_em(line, bold) // room_em for line in lines))
        if isinstance(cell, tuple | Jump) or any(width_em(line, bold) > room_em for line in lines):
            return paragraph(cell, size_pt, alignment=TA_LEFT if column < table.text_columns else TA_RIGHT)
        if bold:
            style.append(("FONTNAME", *place, BOLD))
        if isinstance(cell, Badge):
            style.append(("TEXTCOLOR", *place, colour(STATE_WORDS.get(cell.state, MUTED))))
        return "\n".join(lines)

    header: list[list[Text]] = [[Strong(cell) for cell in table.header]] if table.header else []
    cells = [[content(cell, x, y) for x, cell in enumerate(row)] for y, row in enumerate(header + table.rows)]
    if header:
        style += [("LINEBELOW", (0, 0), (-1, 0), 0.8, colour(MUTED)), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    # A row that is higher than a page must be split, but ReportLab then splits any row at the foot of a page.
    is_huge = max(heights_pt) > _HUGE_ROW_PT
    if len(cells) <= UNSPLIT_ROWS and not wraps and sum(heights_pt) <= _HUGE_ROW_PT:
        style.append(("NOSPLIT", *_ALL))
    return Table(
        cells, widths_pt, style=style, repeatRows=0 if is_huge else len(header), splitInRow=is_huge, spaceAfter=8
    )


def pdf_tiles(tiles: report.Tiles, width_pt: float) -> Table:
    """Set headline figures side by side, each under its label."""
    labels = [printable(label) for label, _, _ in tiles.items]
    values = [printable(plain((value, " ", unit)).strip()) for _, value, unit in tiles.items]
    wanted = [
        max(_CELL_PT * width_em(label), _TILE_PT * width_em(value, True)) + 16
        for label, value in zip(labels, values, strict=True)
    ]
    scale = min(width_pt / sum(wanted), 1)
    spare_pt = (width_pt - scale * sum(wanted)) / len(wanted)
    style: list[Any] = [
        ("BACKGROUND", *_ALL, colour("#f4f6f8")),
        ("LINEAFTER", (0, 0), (-2, -1), 3, "white"),
        ("LEFTPADDING", *_ALL, 8 * scale),
        ("FONT", (0, 0), (-1, 0), FONT, _CELL_PT * scale, 8),
        ("TEXTCOLOR", (0, 0), (-1, 0), colour(MUTED)),
        ("TOPPADDING", (0, 0), (-1, 0), 5),
        ("FONT", (0, 1), (-1, 1), BOLD, _TILE_PT * scale, 15),
        ("TEXTCOLOR", (0, 1), (-1, 1), colour(INK)),
        ("TOPPADDING", (0, 1), (-1, 1), 0),
        ("NOSPLIT", *_ALL),
    ]
    for column, (_, value, _) in enumerate(tiles.items):
        if isinstance(value, Badge) and value.state in STATE_WORDS:
            style.append(("TEXTCOLOR", (column, 1), (column, 1), colour(STATE_WORDS[value.state])))
            style.append(("BACKGROUND", (column, 0), (column, 1), colour(STATE_WASHES[value.state])))
    return Table([labels, values], [scale * one + spare_pt for one in wanted], style=style, spaceAfter=6)
