"""Blocks as a PDF file."""

import io
import math
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import CondPageBreak, Flowable, Image, PageBreak, Paragraph, SimpleDocTemplate, Table

from hopscope.reports.core import blocks as report
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Block, in_sequence, is_strong, plain
from hopscope.reports.core.colours import INK, MUTED, STATE_WORDS

_FONT, _BOLD = "DejaVuSans", "DejaVuSans-Bold"  # matplotlib's own, which have Greek and Cyrillic
_MARGIN_PT, _CELL_PT, _PAD_PT = 42, 7.5, 4
_HEADINGS_PT = {1: 18, 2: 13, 3: 10, 4: 9}
_UNSPLIT_ROWS, _GUTTER_PT = 25, 14
_SMALLEST_CHART = 0.65  # of its full size; below this its labels cannot be read


def pdf_bytes(blocks: Iterable[Block]) -> bytes:
    """Write blocks as a PDF file, with each section on a new page."""
    for font in {_FONT, _BOLD} - set(pdfmetrics.getRegisteredFontNames()):
        pdfmetrics.registerFont(TTFont(font, str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf"))))
    file = io.BytesIO()
    margins: dict[str, Any] = {f"{side}Margin": _MARGIN_PT for side in ("left", "right", "top", "bottom")}
    document = SimpleDocTemplate(
        file, pagesize=LETTER if units.system() == "us" else A4, title="Hopscope report", author="", **margins
    )
    story = _story(list(in_sequence(blocks, keep_columns=True)), document.width - 12, 0.8 * document.height)
    _fit_pages(story, document.width - 12, document.height - 12)
    document.build(story, onFirstPage=_number_page, onLaterPages=_number_page)
    return file.getvalue()


def _story(blocks: Sequence[Block], width_pt: float, tallest_pt: float) -> list[Flowable]:
    story: list[Flowable] = []
    has_figures = False
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, report.Heading) and block.level == 2 and has_figures:
            story.append(PageBreak())
        has_figures = has_figures or isinstance(block, report.Table | report.Tiles | report.Columns)
        if isinstance(block, report.Columns):
            pair = _side_by_side(block, width_pt, tallest_pt)
            story += [pair] if pair else _story(list(in_sequence([block])), width_pt, tallest_pt)
            continue
        flowables = _flowables(block, width_pt)
        if isinstance(block, report.Heading) and isinstance(after, report.Table) and len(after.rows) >= _UNSPLIT_ROWS:
            # Keeping a heading with the whole of a long table would leave the page before it empty.
            flowables[0].keepWithNext = False
            story.append(CondPageBreak(100))
        story += flowables
    return story


def _fit_pages(story: list[Flowable], width_pt: float, height_pt: float) -> None:
    """Make a section's one chart a little smaller, if the section then fits on one page."""
    for _, flowables in groupby(story, lambda flowable: isinstance(flowable, PageBreak)):
        section = list(flowables)
        charts = [flowable for flowable in section if isinstance(flowable, Image)]
        if len(charts) != 1 or section[0] is story[0]:
            continue
        used_pt = sum(f.wrap(width_pt, height_pt)[1] + f.getSpaceBefore() + f.getSpaceAfter() for f in section)
        scale = 1 - (used_pt - height_pt) / charts[0].drawHeight
        if _SMALLEST_CHART <= scale < 1:
            charts[0].drawWidth *= scale
            charts[0].drawHeight *= scale


def _side_by_side(columns: report.Columns, width_pt: float, height_pt: float) -> Table | None:
    """Set two columns of tables side by side. Gives None if they hold more than tables, or do not fit."""
    half_pt = (width_pt - _GUTTER_PT) / 2
    sides = []
    for side in (columns.left, columns.right):
        blocks = list(in_sequence(side))
        tables = [block for block in blocks if isinstance(block, report.Table)]
        if not tables or len(tables) < len(blocks):
            return None
        if max(sum(_wanted_pt(table, half_pt)) for table in tables) > 1.25 * half_pt:
            return None
        sides.append([_table(table, half_pt) for table in tables])
    left, right = sides
    style: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]
    pair = Table(
        [[left, "", right]],
        [half_pt, _GUTTER_PT, half_pt],
        style=[*style, ("VALIGN", (0, 0), (-1, -1), "TOP")],
        spaceAfter=8,
    )
    return pair if pair.wrap(width_pt, height_pt)[1] <= height_pt else None


def _number_page(canvas: Any, document: Any) -> None:
    canvas.setFont(_FONT, 7)
    canvas.setFillColor(MUTED)
    canvas.drawRightString(document.pagesize[0] - _MARGIN_PT, _MARGIN_PT / 2, f"Hopscope · {document.page}")


def _markup(text: report.Text, in_title: bool) -> str:
    """Write text in ReportLab's markup. A character that the font lacks is written as its code, not as an empty box."""
    if isinstance(text, tuple):
        return "".join(_markup(item, in_title) for item in text)
    glyphs = pdfmetrics.getFont(_FONT).face.charToGlyph  # type: ignore[attr-defined]
    words = plain(text, in_title)
    words = "".join(c if ord(c) in glyphs or c == "\n" else " " if c < " " else f"[U+{ord(c):04X}]" for c in words)
    words = escape(words).replace("\n", "<br/>")
    if isinstance(text, report.Badge):
        return f'<font name="{_BOLD}" color="{STATE_WORDS.get(text.state, MUTED)}">{words}</font>'
    return words


def _paragraph(
    text: report.Text, size_pt: float, bold: bool = False, in_title: bool = False, **style: Any
) -> Paragraph:
    look: dict[str, Any] = {
        "fontName": _BOLD if bold else _FONT,
        "fontSize": size_pt,
        "leading": 1.3 * size_pt,
        "textColor": INK,
    }
    return Paragraph(_markup(text, in_title), ParagraphStyle("text", **look | style))


def _flowables(block: Block, width_pt: float) -> list[Flowable]:
    match block:
        case report.Picture():
            across, down = ImageReader(io.BytesIO(block.image)).getSize()
            return [Image(io.BytesIO(block.image), width_pt, width_pt * down / across)]
        case report.Heading():
            spacing: dict[str, Any] = {"spaceBefore": 8, "spaceAfter": 5, "keepWithNext": True}
            return [_paragraph(block.content, _HEADINGS_PT[block.level], True, block.level == 2, **spacing)]
        case report.Tiles():
            labels = [_paragraph(label, _CELL_PT, textColor=MUTED) for label, _, _ in block.items]
            values = [_paragraph(plain((value, " ", unit)), 10, True) for _, value, unit in block.items]
            style: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), "#f4f6f8"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
            return [Table([labels, values], [width_pt / len(labels)] * len(labels), style=style, spaceAfter=6)]
        case report.Table():
            return [_table(block, width_pt)]
        case report.NoteList():
            return [_paragraph(f"• {plain(item)}", 8, spaceAfter=3) for item in block.items]
        case report.Paragraph():
            return [_paragraph(plain(block.content), 8, spaceAfter=3)]
    raise TypeError(f"{type(block).__name__} was not opened into its blocks")


def _wanted_pt(table: report.Table, width_pt: float) -> list[float]:
    """Measure the width that each column needs. A header may wrap at its spaces."""
    rows = [[plain(cell).split() for cell in table.header]]
    rows += [[plain(cell).splitlines() for cell in row] for row in table.rows]
    wanted_pt = [2.0 * _PAD_PT] * max(map(len, rows))
    for row in rows:
        for column, pieces in enumerate(row):
            widest_pt = max((pdfmetrics.stringWidth(piece, _BOLD, _CELL_PT) for piece in pieces), default=0)
            wanted_pt[column] = max(wanted_pt[column], min(widest_pt + 2 * _PAD_PT, 0.45 * width_pt))
    return wanted_pt


def _table(table: report.Table, width_pt: float) -> Table:
    wanted_pt = _wanted_pt(table, width_pt)
    if table.text_columns == len(wanted_pt):  # a last column of sentences takes the room that is left
        wanted_pt[-1] = max(wanted_pt[-1], math.floor(width_pt - sum(wanted_pt[:-1])))
    scale = width_pt / sum(wanted_pt)
    size_pt = _CELL_PT * min(max(scale, 0.7), 1)
    header: list[list[report.Text]] = [[report.Strong(cell) for cell in table.header]] if table.header else []
    cells = [
        [
            _paragraph(cell, size_pt, is_strong(cell), alignment=TA_LEFT if i < table.text_columns else TA_RIGHT)
            for i, cell in enumerate(row)
        ]
        for row in header + table.rows
    ]
    everything = (0, 0), (-1, -1)
    style: list[Any] = [("LINEBELOW", *everything, 0.3, "#dde3e9"), ("VALIGN", *everything, "TOP")]
    style += [(f"{side}PADDING", *everything, 1.5) for side in ("TOP", "BOTTOM")]
    style += [(f"{side}PADDING", *everything, _PAD_PT * min(scale, 1) - 1) for side in ("LEFT", "RIGHT")]
    if header:
        style.append(("LINEBELOW", (0, 0), (-1, 0), 0.8, MUTED))
    if len(cells) <= _UNSPLIT_ROWS and scale >= 1:
        style.append(("NOSPLIT", *everything))
    widths_pt = [scale * wanted for wanted in wanted_pt]
    return Table(cells, widths_pt, style=style, repeatRows=len(header), spaceAfter=8)
