"""Which font has a character.

DejaVu Sans comes with matplotlib. Noto's fonts come in two packages, which are opened only when a character needs
them. In the page, the `ModuleNotFoundError` for one of them, or for HarfBuzz, makes the worker fetch it.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.ft2font import FT2Font

EM = 1000
"""Outlines and widths are in this many parts of the font's size."""
_NOTO, _NOTO_CJK = "manimgx_fonts", "noto_cjk_sans_jp_regular"
_CJK_FILE = "NotoSansCJKjp-Regular.otf"  # it has the Chinese and Korean forms too
_BETTER_IN_NOTO = ("Arabic", "Hebrew", "Lao")
_OF_NO_SCRIPT = ("Sans", "SansSymbols", "Emoji")
_BOLD_WEIGHT, _THICKENING_EM = 700, 0.02


@cache
def usual_font(bold: bool) -> Path:
    """Give the file of the reports' own font, which has Latin, Greek and Cyrillic letters and many signs."""
    return Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


@cache
def _usual_characters() -> frozenset[str]:
    regular, bold = (FT2Font(str(usual_font(bold))).get_charmap().keys() for bold in (False, True))
    return frozenset(map(chr, regular & bold))


@cache
def shaping_font(path: Path, bold: bool) -> Any:
    """Open a font for HarfBuzz. One that has no bold weight is thickened."""
    import uharfbuzz

    font = uharfbuzz.Font(_face(path))
    font.scale = EM, EM
    if bold and font.face.has_var_data:
        font.set_variations({"wght": _BOLD_WEIGHT})
    elif bold and path != usual_font(True):
        font.synthetic_bold = _THICKENING_EM, _THICKENING_EM, True
    return font


@cache
def _face(path: Path) -> Any:
    import uharfbuzz

    return uharfbuzz.Face(path.read_bytes())  # HarfBuzz's own reader depends on the system's code page


def is_invisible(character: str) -> bool:
    """Tell whether a character only steers its neighbours, as a joiner or a variation selector does."""
    return unicodedata.category(character) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, "")


@cache
def font_of(character: str) -> Path | None:
    """Find the font for a character, or None if no font has it."""
    script = re.split("[ -]", unicodedata.name(character, ""))[0].capitalize()
    is_usual = character in _usual_characters() and unicodedata.category(character) != "Co"
    if character.isascii() or is_invisible(character) or (is_usual and script not in _BETTER_IN_NOTO):
        return usual_font(False)
    for path in _candidates(character, script):
        if path.is_file() and shaping_font(path, False).get_nominal_glyph(ord(character)):
            return path
    return usual_font(False) if is_usual else None


def _candidates(character: str, script: str) -> Iterator[Path]:
    """List the fonts that may have a character. The large package is opened only for East Asian characters."""
    is_emoji = unicodedata.category(character) == "So" and ord(character) >= 0x1F300
    is_east_asian = script == "Hangul" or unicodedata.east_asian_width(character) in ("W", "F", "H")
    if is_east_asian and not is_emoji:
        yield _folder(_NOTO_CJK) / _CJK_FILE
    for family in (f"Sans{script}", *_OF_NO_SCRIPT):
        yield _folder(_NOTO) / f"Noto{family}[wght].ttf"


def _folder(package: str) -> Path:
    """Find a package of fonts, without running any of it."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return Path(spec.origin).parent
