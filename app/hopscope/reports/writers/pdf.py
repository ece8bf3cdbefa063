"""A report as PDF."""

import io
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import CondPageBreak, Flowable, Image, PageBreak, Paragraph, SimpleDocTemplate, Table

from hopscope.reports.core import units
from hopscope.reports.core.colours import INK, MUTED
from hopscope.reports.writers.outline import Block, outline

_FONT, _BOLD = "DejaVuSans", "DejaVuSans-Bold"  # matplotlib's own, which have Greek and Cyrillic
_MARGIN_PT, _CELL_PT, _PAD_PT = 42, 7.5, 4
_HEADINGS_PT = {"h1": 18, "h2": 13, "h3": 10, "h4": 9, "summary": 9, "caption": 9}
_UNSPLIT_ROWS, _GUTTER_PT = 25, 14


def pdf_bytes(html: str) -> bytes:
    for font in {_FONT, _BOLD} - set(pdfmetrics.getRegisteredFontNames()):
        pdfmetrics.registerFont(TTFont(font, str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf"))))
    file = io.BytesIO()
    margins: dict[str, Any] = {f"{side}Margin": _MARGIN_PT for side in ("left", "right", "top", "bottom")}
    document = SimpleDocTemplate(
        file, pagesize=LETTER if units.system() == "us" else A4, title="Hopscope report", author="", **margins
    )
    story: list[Flowable] = []
    filled = False
    width_pt = document.width - 12
    for in_columns, run in groupby(outline(html), lambda block: bool(block.column)):
        blocks = list(run)
        if in_columns and (pair := _side_by_side(blocks, width_pt, 0.8 * document.height)):
            story.append(pair)
            filled = True
            continue
        for block, after in zip(blocks, [*blocks[1:], None], strict=True):
            if block.kind == "h2" and filled:
                story.append(PageBreak())
            filled = filled or bool(block.rows)
            flowable = _flowable(block, width_pt)
            if block.kind in _HEADINGS_PT and after and len(after.rows) > _UNSPLIT_ROWS:
                # Keeping a heading with the whole of a long table would leave the page before it empty.
                flowable.keepWithNext = False
                story.append(CondPageBreak(100))
            story.append(flowable)
    document.build(story, onFirstPage=_number_page, onLaterPages=_number_page)
    return file.getvalue()


def _side_by_side(tables: list[Block], width_pt: float, height_pt: float) -> Table | None:
    """None if they are too wide or too tall for that."""
    half_pt = (width_pt - _GUTTER_PT) / 2
    if {(block.kind, block.column) for block in tables} != {("table", 1), ("table", 2)}:
        return None
    if max(sum(_wanted_pt(block, half_pt)) for block in tables) > 1.25 * half_pt:
        return None
    left, right = ([_table(block, half_pt) for block in tables if block.column == column] for column in (1, 2))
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


def _paragraph(text: str, size_pt: float, bold: bool = False, **style: Any) -> Paragraph:
    """A character that the font lacks is written as its code, where it would otherwise be an empty box."""
    glyphs = pdfmetrics.getFont(_FONT).face.charToGlyph  # type: ignore[attr-defined]
    text = "".join(c if ord(c) in glyphs or c == "\n" else " " if c < " " else f"[U+{ord(c):04X}]" for c in text)
    look: dict[str, Any] = {
        "fontName": _BOLD if bold else _FONT,
        "fontSize": size_pt,
        "leading": 1.3 * size_pt,
        "textColor": INK,
    }
    return Paragraph(escape(text).replace("\n", "<br/>"), ParagraphStyle("text", **look | style))


def _flowable(block: Block, width_pt: float) -> Flowable:
    if block.image:
        across, down = ImageReader(io.BytesIO(block.image)).getSize()
        return Image(io.BytesIO(block.image), width_pt, width_pt * down / across)
    if block.kind in _HEADINGS_PT:
        return _paragraph(block.text, _HEADINGS_PT[block.kind], True, spaceBefore=8, spaceAfter=5, keepWithNext=True)
    if block.kind == "tiles":
        labels = [_paragraph(row[0].text, _CELL_PT, textColor=MUTED) for row in block.rows]
        values = [_paragraph(row[-1].text, 10, True) for row in block.rows]
        style: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), "#f4f6f8"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        return Table([labels, values], [width_pt / len(labels)] * len(labels), style=style, spaceAfter=6)
    if block.rows:
        return _table(block, width_pt)
    return _paragraph(("• " if block.kind == "li" else "") + block.text, 8, spaceAfter=3)


def _wanted_pt(block: Block, width_pt: float) -> list[float]:
    count = max(map(len, block.rows))
    wanted_pt = [2.0 * _PAD_PT] * count
    for index, row in enumerate(block.rows):
        for column, cell in enumerate(row):
            pieces = cell.text.split() if block.headed and not index else cell.text.splitlines()
            widest_pt = max((pdfmetrics.stringWidth(piece, _BOLD, _CELL_PT) for piece in pieces), default=0)
            wanted_pt[column] = max(wanted_pt[column], min(widest_pt + 2 * _PAD_PT, 0.45 * width_pt))
    return wanted_pt


def _table(block: Block, width_pt: float) -> Table:
    wanted_pt = _wanted_pt(block, width_pt)
    scale = width_pt / sum(wanted_pt)
    size_pt = _CELL_PT * min(max(scale, 0.7), 1)
    cells = [
        [
            _paragraph(cell.text, size_pt, cell.strong or (block.headed and not index), alignment=2 * cell.numeric)
            for cell in row
        ]
        for index, row in enumerate(block.rows)
    ]
    everything = (0, 0), (-1, -1)
    style: list[Any] = [("LINEBELOW", *everything, 0.3, "#dde3e9"), ("VALIGN", *everything, "TOP")]
    style += [(f"{side}PADDING", *everything, 1.5) for side in ("TOP", "BOTTOM")]
    style += [(f"{side}PADDING", *everything, _PAD_PT * min(scale, 1) - 1) for side in ("LEFT", "RIGHT")]
    style += [("LINEBELOW", (0, 0), (-1, 0), 0.8, MUTED)] * block.headed
    style += [("NOSPLIT", *everything)] * (len(cells) <= _UNSPLIT_ROWS and scale >= 1)
    widths_pt = [scale * wanted for wanted in wanted_pt]
    return Table(cells, widths_pt, style=style, repeatRows=int(block.headed), spaceAfter=8)
