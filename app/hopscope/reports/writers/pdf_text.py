"""Text for PDF: the fonts, and the content of a cell or a paragraph in ReportLab's markup."""

import re
from functools import cache, lru_cache
from html import escape
from typing import Any

from reportlab.lib.colors import Color, toColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus import Paragraph

from hopscope.reports.core.blocks import Aside, Badge, Jump, Strong, Text, plain
from hopscope.reports.core.colours import ACCENT, INK, MUTED, STATE_WORDS
from hopscope.reports.lettering.shaping import printable
from hopscope.reports.writers.pdf_font import ShapingFont

FONT, BOLD = "Hopscope", "Hopscope-Bold"
LEADING = 1.3
_LONGEST_TEXT, _LONGEST_TITLE, _LONGEST_NAME = 2000, 300, 120
_ENDLESS_WORD = re.compile(r"\S{300,}")


@cache
def load_fonts() -> None:
    """Register the fonts, once."""
    for font in (ShapingFont(FONT, bold=False), ShapingFont(BOLD, bold=True)):
        # ReportLab keeps one font for each face's name, and the user's program may have registered DejaVu Sans too.
        font.face.name += b"-Hopscope"
        pdfmetrics.registerFont(font)


@cache
def colour(code: str) -> Color:
    """Give ReportLab's object for a colour. Given the code itself, it would parse that again for every cell."""
    return toColor(code)


def as_printed(text: Text, in_title: bool = False) -> str:
    """Give a text's printable words. One of absurd length loses its middle, so that its page can still be read."""
    words = _ENDLESS_WORD.sub(lambda word: _without_middle(word[0], _LONGEST_NAME), plain(text, in_title))
    return printable(_without_middle(words, _LONGEST_TITLE if in_title else _LONGEST_TEXT))


def _without_middle(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most // 2]} […] {words[-most // 2 :]}"


@lru_cache(maxsize=4096)
def width_em(words: str, bold: bool = False) -> float:
    """Measure a line of text, in multiples of the font's size."""
    return float(pdfmetrics.stringWidth(words, BOLD if bold else FONT, 1))


def shortened(words: str, most_em: float) -> str:
    """Cut a line of text to a width."""
    words = printable(" ".join(words.split()))
    while width_em(words) > most_em:
        words = words[: int(0.9 * len(words)) - 1] + "…"
    return words


def paragraph(text: Text, size_pt: float, bold: bool = False, in_title: bool = False, **style: Any) -> Paragraph:
    """Set text that may wrap. `style` holds members of ReportLab's `ParagraphStyle`."""
    return Paragraph(_markup(text, in_title), _style(size_pt, bold, **style))


@lru_cache(maxsize=256)
def _style(size_pt: float, bold: bool, **style: Any) -> ParagraphStyle:
    look: dict[str, Any] = {
        "fontName": BOLD if bold else FONT,
        "fontSize": size_pt,
        "leading": LEADING * size_pt,
        "textColor": colour(INK),
    }
    return ParagraphStyle("text", **look | style)


def _markup(text: Text, in_title: bool) -> str:
    match text:
        case tuple():
            return "".join(_markup(item, in_title) for item in text)
        case Jump():
            return f'<a href="#{text.anchor}" color="{ACCENT}">{_markup(text.content, in_title)}</a>'
        case Strong():
            return f'<font name="{BOLD}">{_markup(text.content, in_title)}</font>'
    words = escape(as_printed(text, in_title)).replace("\n", "<br/>")
    if isinstance(text, Badge):
        return f'<font name="{BOLD}" color="{STATE_WORDS.get(text.state, MUTED)}">{words}</font>'
    if isinstance(text, Aside):
        return f'<font name="{FONT}" color="{MUTED}">{words}</font>'
    return words
