"""Telling the user of the characters that no font has. It imports no fonts, so every command can watch for them."""

from collections.abc import Iterator
from contextlib import contextmanager

from hopscope.notes import Note, NoteKind

UNPRINTABLE = NoteKind(
    "unprintable-characters",
    "No font for PDF files and pictures has {characters}, so they show a code such as {code}. "
    "The HTML report uses your browser's fonts, and can be printed from there.",
)
_MOST_NAMED = 8
_watchers: list[dict[str, None]] = []


def code_of(character: str) -> str:
    """Give the code that is printed in a character's place, and tell those who watch."""
    for found in _watchers:
        found[character] = None
    return f"[U+{ord(character):04X}]"


@contextmanager
def watch_unprintable() -> Iterator[list[Note]]:
    """Give a list which, after the `with` block, holds a note if a character was printed as its code."""
    notes: list[Note] = []
    _watchers.append({})
    try:
        yield notes
    finally:
        found = list(_watchers.pop())
    if found:
        named = " ".join(one if one.isprintable() else f"U+{ord(one):04X}" for one in found[:_MOST_NAMED])
        more = f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
        notes.append(UNPRINTABLE(characters=named + more, code=code_of(found[0])))
