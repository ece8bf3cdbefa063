"""The order in which a line with Arabic or Hebrew names is drawn.

A report is English, so its lines run from left to right, and each right-to-left name is turned as a whole.
Unicode's own algorithm cannot know where a name ends. It would swap the sites of "A – B", and would pull a figure
after a colon into the name.
"""

import re
from collections.abc import Iterator

# These are compiled on first use, because the page imports this module as it starts.
_LETTER = "[\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_WORD = f"{_LETTER}(?:{_LETTER}|[\u200c-\u200f])*+"
_NUMBER = r"[A-Za-z]{0,3}\d[\dA-Za-z]*+(?:[.,:/\u066b\u066c]\d++)*+"  # also a short code, such as B2 or 4G
_JOINT = r"""(?:[-/_'"] ?|\.| )?"""
_ITEM = f"(?:{_WORD}|{_NUMBER})"
_BRACKETS = rf"\({_ITEM}(?:{_JOINT}{_ITEM})*+\)"
_FURTHER_WORD = rf"(?: - |\. ){_WORD}"  # a report itself joins two names with a longer dash
_NAME = f"({_WORD}(?:{_JOINT}(?:{_ITEM}|{_BRACKETS})|{_FURTHER_WORD})*+…?)"
_JOINABLE = rf"[ ,.:;·–→(+−-]{{1,5}}(?:\d|{_LETTER})"


def stretches(line: str) -> Iterator[tuple[str, bool]]:
    """Cut a line into stretches, from its left to its right. Each comes with whether it reads from the right."""
    for place, part in enumerate(re.split(_NAME, line)):
        if place % 2:
            pieces = [(piece, index % 2 == 0) for index, piece in enumerate(re.split(f"({_NUMBER})", part)) if piece]
            yield from reversed(pieces)
        elif part:
            yield part, False


def with_ends_marked(text: str) -> str:
    """Put an invisible left-to-right mark where a name ends, if a browser would join the next figure or name to it."""
    return re.sub(_NAME, _marked, text) if not text.isascii() and re.search(_LETTER, text) else text


def _marked(name: re.Match[str]) -> str:
    return name[0] + "\u200e" if re.compile(_JOINABLE).match(name.string, name.end()) else name[0]
