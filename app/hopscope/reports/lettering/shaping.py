"""A line of text as outlines. HarfBuzz joins, reorders and stacks the letters as their script demands."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from hopscope.reports.lettering.direction import stretches
from hopscope.reports.lettering.fonts import font_of, is_invisible, shaping_font, usual_font
from hopscope.reports.lettering.unprintable import code_of

Point = tuple[float, float]
# A Chinese character has regional forms. The first of these national character sets that has a whole name decides.
_LANGUAGES = {"gb2312": "zh-Hans", "big5": "zh-Hant"}
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")


class Step(NamedTuple):
    """One step of an outline, named as in PDF: `m` moves, `l` draws a line, `c` a cubic curve, and `h` closes."""

    operator: str
    points: tuple[Point, ...]


class Cluster(NamedTuple):
    """The least piece of text that can be drawn alone, such as a letter with its marks. Sizes are in `EM` parts."""

    text: str
    width: int
    outline: tuple[Step, ...]


class Run(NamedTuple):
    """Text of one font and one direction."""

    text: str
    font: Path
    from_right: bool
    is_plain: bool
    """Whether its characters can simply be drawn one after another, in the usual font."""


def printable(words: str) -> str:
    """Give text that can be drawn. A character that no font has becomes its code, so that it is not lost.

    This also opens every font that the text needs, so a missing package is found here and not inside another library.
    """
    words = _CONTROL.sub(" ", words)
    if words.isascii():
        return words
    words = "".join(character if font_of(character) else code_of(character) for character in words)
    if needs_shaping(words):
        shaping_font(usual_font(False), False)
    return words


def needs_shaping(line: str) -> bool:
    """Tell whether a line has more than plain characters of the usual font."""
    return not line.isascii() and not all(run.is_plain for run in runs(line))


@lru_cache(maxsize=4096)
def runs(line: str) -> list[Run]:
    """Cut a line into runs, from its left to its right."""
    found: list[Run] = []
    for text, from_right in stretches(line):
        own = [_run(part, font, from_right) for part, font in _by_font(text)]
        found += reversed(own) if from_right else own
    return found


def _run(text: str, font: Path, from_right: bool) -> Run:
    is_plain = font == usual_font(False) and not from_right and not any(map(_clings, text))
    return Run(text, font, from_right, is_plain)


@cache
def _clings(character: str) -> bool:
    return unicodedata.category(character).startswith("M") or is_invisible(character)


def _by_font(text: str) -> Iterator[tuple[str, Path]]:
    """Cut text where its font changes. A mark stays with its letter, if the letter's font can draw it."""
    fonts: list[Path] = []
    for character in text:
        font = font_of(character) or usual_font(False)
        if fonts and _clings(character) and _can_draw(fonts[-1], character):
            font = fonts[-1]
        fonts.append(font)
    for font, pairs in groupby(zip(text, fonts, strict=True), key=lambda pair: pair[1]):
        yield "".join(character for character, _ in pairs), font


def _can_draw(font: Path, character: str) -> bool:
    return is_invisible(character) or bool(shaping_font(font, False).get_nominal_glyph(ord(character)))


@lru_cache(maxsize=1024)
def clusters(run: Run, bold: bool) -> list[Cluster]:
    """Shape a run, and give its clusters from left to right."""
    import uharfbuzz

    font = shaping_font(usual_font(bold) if run.font == usual_font(False) else run.font, bold)
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(character) for character in run.text])
    buffer.direction = "rtl" if run.from_right else "ltr"
    buffer.language = _language(run.text)
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer)
    glyphs = list(zip(buffer.glyph_infos, buffer.glyph_positions, strict=True))
    starts = sorted({glyph.cluster for glyph, _ in glyphs})
    ends = dict(zip(starts, [*starts[1:], len(run.text)], strict=True))
    found = []
    for start, own in groupby(glyphs, key=lambda pair: pair[0].cluster):
        pen, width = _Pen(), 0
        for glyph, position in own:
            pen.origin = width + position.x_offset, position.y_offset
            font.draw_glyph_with_pen(glyph.codepoint, pen)
            width += position.x_advance
        found.append(Cluster(run.text[start : ends[start]], width, tuple(pen.steps)))
    return found


def _language(text: str) -> str:
    """Guess the language of East Asian text. Other scripts have one form for all their languages."""
    scripts = {unicodedata.name(character, "").partition(" ")[0] for character in text}
    if "CJK" not in scripts:
        return "und"
    if "HANGUL" in scripts:
        return "ko"
    if scripts.isdisjoint(("HIRAGANA", "KATAKANA")):
        for encoding, language in _LANGUAGES.items():
            if text.encode(encoding, "ignore").decode(encoding) == text:
                return language
    return "ja"


class _Pen:
    """Collects the steps of glyphs, each moved to `origin`. HarfBuzz calls it by the names of fontTools' pens."""

    def __init__(self) -> None:
        self.origin: Point = (0, 0)
        self.steps: list[Step] = []
        self._last: Point = (0, 0)

    def _add(self, operator: str, *points: Point) -> None:
        right, up = self.origin
        self.steps.append(Step(operator, tuple((x + right, y + up) for x, y in points)))
        self._last = points[-1] if points else self._last

    def moveTo(self, point: Point) -> None:
        self._add("m", point)

    def lineTo(self, point: Point) -> None:
        self._add("l", point)

    def curveTo(self, first: Point, second: Point, end: Point) -> None:
        self._add("c", first, second, end)

    def qCurveTo(self, control: Point, end: Point) -> None:
        """Draw a quadratic curve as the equal cubic one, which is the only kind in PDF."""
        first, second = (((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self._last, end))
        self._add("c", first, second, end)

    def closePath(self) -> None:
        self._add("h")
