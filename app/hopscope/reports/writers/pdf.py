"""Blocks as a PDF file, with its outline and its hyperlinks."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepInFrame,
    PageBreak,
    PageTemplate,
    Table,
)

from hopscope.reports.core import blocks as report
from hopscope.reports.core.blocks import Block, Section, in_sequence, plain
from hopscope.reports.core.colours import ACCENT, MUTED, STATE_WASHES
from hopscope.reports.core.sketch import Sketch
from hopscope.reports.writers import pdf_parts
from hopscope.reports.writers.page_setup import PageSetup
from hopscope.reports.writers.pdf_parts import SMALLEST_CHART, ContentsLine, Drawn, Mark
from hopscope.reports.writers.pdf_tables import UNSPLIT_ROWS, pdf_table, pdf_tiles, wanted_pt
from hopscope.reports.writers.pdf_text import FONT, load_fonts, paragraph, shortened

_MARGIN_PT, _GUTTER_PT = 46, 14
_HEADINGS_PT = {1: 18, 2: 13, 3: 10, 4: 9}
_LOGO_PT = (140, 50)
_FOOTER_PT = 7
_NO_PADDING: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
_AT_TOP = ("VALIGN", (0, 0), (-1, -1), "TOP")


def pdf_bytes(blocks: Sequence[Block], setup: PageSetup, progress: Callable[[float], None] | None = None) -> bytes:
    """Write blocks as a PDF file, with each section on a new page. `progress` gets the share that is done."""
    load_fonts()
    file = io.BytesIO()
    size = LETTER if setup.is_letter else A4
    width_pt, height_pt = (side - 2 * _MARGIN_PT for side in size)
    frame = Frame(_MARGIN_PT, _MARGIN_PT, width_pt, height_pt, 0, 0, 0, 0)
    page = PageTemplate(frames=[frame], onPage=partial(_draw_footer, setup.footer))
    facts: dict[str, Any] = {"title": setup.title, "author": setup.author, "subject": "", "creator": "Hopscope"}
    document = BaseDocTemplate(file, pagesize=size, pageTemplates=[page], initialFontName=FONT, lang="en", **facts)
    with _binary_streams():
        document.build(_whole_story(blocks, width_pt, height_pt, progress or (lambda _done: None)))
    return file.getvalue()


@contextmanager
def _binary_streams() -> Iterator[None]:
    """Keep ReportLab from writing pages and pictures as ASCII, which is slow and a quarter larger."""
    settings: Any = rl_config
    before = settings.useA85
    settings.useA85 = 0
    try:
        yield
    finally:
        settings.useA85 = before


def _draw_footer(words: str, canvas: Any, document: Any) -> None:
    right_pt = document.pagesize[0] - _MARGIN_PT
    canvas.setFont(FONT, _FOOTER_PT)
    canvas.setFillColor(MUTED)
    canvas.drawString(_MARGIN_PT, _MARGIN_PT / 2, shortened(words, (right_pt - _MARGIN_PT - 50) / _FOOTER_PT))
    canvas.drawRightString(right_pt, _MARGIN_PT / 2, f"Page {document.page}")


class _Outline:
    """Gives each section its bookmark as it is laid out. The sections of one part stand under one entry."""

    def __init__(self) -> None:
        self._first_pages: dict[str, tuple[str, int]] = {}

    def start(self, canvas: Any) -> None:
        canvas.bookmarkPage("cover")
        canvas.addOutlineEntry("Summary", "cover", 0)

    def add(self, section: Section, canvas: Any) -> None:
        if not (section.anchor and section.part):
            return
        canvas.bookmarkPage(section.anchor)
        if not self._first_pages:
            canvas.showOutline()
        if section.part not in self._first_pages:
            self._first_pages[section.part] = section.anchor, canvas.getPageNumber()
            canvas.bookmarkPage(f"part-{section.anchor}")
            canvas.addOutlineEntry(section.part, f"part-{section.anchor}", 0)
        heading = section.blocks[0]
        if isinstance(heading, report.Heading) and plain(heading.content) != section.part:
            canvas.addOutlineEntry(" ".join(plain(heading.content, in_title=True).split()), section.anchor, 1)

    def finish(self, canvas: Any) -> None:
        pdf_parts.write_page_numbers(canvas, list(self._first_pages.values()))


def _whole_story(
    blocks: Sequence[Block], width_pt: float, height_pt: float, progress: Callable[[float], None]
) -> list[Flowable]:
    first = next((i for i, block in enumerate(blocks) if isinstance(block, Section)), len(blocks))
    sections = [block if isinstance(block, Section) else Section([block]) for block in blocks[first:]]
    outline = _Outline()
    story = [Mark(outline.start), *_story(blocks[:first], width_pt, height_pt)]
    is_cover = any(isinstance(block, report.Table) for block in blocks[:first])

    def reached(index: int, canvas: Any) -> None:
        outline.add(sections[index], canvas)
        progress(0.3 + 0.7 * index / len(sections))

    for index, section in enumerate(sections):
        progress(0.3 * index / len(sections))
        own = _story(section.blocks, width_pt, height_pt)
        if index or is_cover:
            story.append(PageBreak())
        if section.one_page:
            own = [KeepInFrame(width_pt, height_pt, own, mode="shrink")]
        elif index or is_cover:
            _fit_chart(own, width_pt, height_pt)
        story += [Mark(partial(reached, index)), *own]
    return [*story, Mark(outline.finish)]


def _story(blocks: Sequence[Block], width_pt: float, height_pt: float) -> list[Flowable]:
    story: list[Flowable] = []
    blocks = list(in_sequence(blocks, keep_columns=True))
    for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, report.Columns):
            pair = _side_by_side(block, width_pt, 0.8 * height_pt)
            story += [pair] if pair else _story([*block.left, *block.right], width_pt, height_pt)
            continue
        flowables = _flowables(block, width_pt)
        if isinstance(before, report.Heading) and isinstance(block, report.Paragraph) and _is_short_table(after):
            flowables[0].keepWithNext = True  # a heading and its introduction must not stay behind alone
        if isinstance(block, report.Heading) and isinstance(after, report.Table) and len(after.rows) >= UNSPLIT_ROWS:
            # Keeping a heading with the whole of a long table would leave the page before it empty.
            flowables[0].keepWithNext = False
            story.append(CondPageBreak(100))
        story += flowables
    return story


def _is_short_table(block: Block | None) -> bool:
    return isinstance(block, report.Table) and len(block.rows) < UNSPLIT_ROWS


def _fit_chart(section: list[Flowable], width_pt: float, height_pt: float) -> None:
    """Make a section's one chart a little smaller, if the section then fits on one page."""
    charts = [flowable for flowable in section if isinstance(flowable, Drawn)]
    if len(charts) == 1:
        used_pt = sum(f.wrap(width_pt, height_pt)[1] + f.getSpaceBefore() + f.getSpaceAfter() for f in section)
        scale = 1 - (used_pt - height_pt) / charts[0].full_height_pt
        if SMALLEST_CHART <= scale < 1:
            charts[0].height_pt *= scale


def _side_by_side(columns: report.Columns, width_pt: float, height_pt: float) -> Table | None:
    """Set two columns of tables side by side. Gives None if they hold more than tables, or do not fit."""
    half_pt = (width_pt - _GUTTER_PT) / 2
    sides = []
    for side in (columns.left, columns.right):
        blocks = list(in_sequence(side))
        tables = [block for block in blocks if isinstance(block, report.Table)]
        if not tables or len(tables) < len(blocks):
            return None
        if max(sum(min(one, 0.45 * half_pt) for one in wanted_pt(table)) for table in tables) > 1.4 * half_pt:
            return None
        sides.append([pdf_table(table, half_pt) for table in tables])
    left, right = sides
    pair = Table([[left, "", right]], [half_pt, _GUTTER_PT, half_pt], style=[*_NO_PADDING, _AT_TOP], spaceAfter=8)
    return pair if pair.wrap(width_pt, height_pt)[1] <= height_pt else None


def _flowables(block: Block, width_pt: float) -> list[Flowable]:
    match block:
        case report.Picture():
            return [Drawn(block.image, width_pt)]
        case Sketch():
            return [Drawn(block, width_pt)]
        case report.Heading():
            spacing: dict[str, Any] = {"spaceBefore": 8, "spaceAfter": 5, "keepWithNext": True}
            return [paragraph(block.content, _HEADINGS_PT[block.level], True, block.level == 2, **spacing)]
        case report.Tiles():
            return [pdf_tiles(block, width_pt)]
        case report.Table():
            return [pdf_table(block, width_pt)]
        case report.NoteList():
            wash = STATE_WASHES["fail" if block.kind == "error" else "caution"]
            look: dict[str, Any] = {"backColor": wash, "borderPadding": 3, "leftIndent": 3, "rightIndent": 3}
            return [paragraph(item, 8, spaceBefore=3, spaceAfter=7, **look) for item in block.items]
        case report.Paragraph() if block.muted:
            return [paragraph(block.content, 7, spaceAfter=3, textColor=MUTED)]
        case report.Paragraph():
            return [paragraph(block.content, 8, spaceAfter=4)]
        case report.Masthead():
            return _masthead(block, width_pt)
        case report.Contents():
            lines: list[Flowable] = [ContentsLine(part, width_pt) for part in block.parts]
            for line in lines[:-1][:UNSPLIT_ROWS]:
                line.keepWithNext = True
            return lines
    raise TypeError(f"{type(block).__name__} was not opened into its blocks")


def _masthead(head: report.Masthead, width_pt: float) -> list[Flowable]:
    size_pt = 21 if len(head.title) <= 60 else 14
    titles = [paragraph(head.kind, 9, textColor=ACCENT), paragraph(head.title, size_pt, True)]
    logo = Image(io.BytesIO(head.logo), *_LOGO_PT, kind="proportional", mask="auto") if head.logo else ""
    logo_pt = _LOGO_PT[0] + _GUTTER_PT if head.logo else 1
    style = [*_NO_PADDING, _AT_TOP, ("ALIGN", (1, 0), (1, 0), "RIGHT")]
    top = Table([[titles, logo]], [width_pt - logo_pt, logo_pt], style=style, spaceAfter=8)
    names = [paragraph(name, 7.5, textColor=MUTED) for name in head.facts]
    texts = [paragraph(text, 9.5, rightIndent=8) for text in head.facts.values()]
    shares = [12 + min(max(len(name), len(text)), 40) for name, text in head.facts.items()]
    style = [*_NO_PADDING, _AT_TOP, ("LINEABOVE", (0, 0), (-1, 0), 1.5, ACCENT), ("TOPPADDING", (0, 0), (-1, 0), 6)]
    return [top, Table([names, texts], [width_pt * one / sum(shares) for one in shares], style=style, spaceAfter=12)]
