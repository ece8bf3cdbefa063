"""Warnings and assumptions as records: a fixed code, a level, and values with units.

Each kind is declared once, beside the code that raises it. docs/notes.md lists them all.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from hopscope.phrases import Amount, Part, Phrase, fill, joined, parts_from_json, parts_of, parts_to_json, phrase

Level = Literal["warning", "assumption", "info"]
"""A warning may make a result wrong. An assumption stands for a value that was not given. Info says what was done."""


class Note(Phrase):
    """One warning or assumption. It is also its own metric text, so it can go wherever a string can.

    Branch on `code` or `level`, never on the words.
    """

    code: str
    level: Level
    values: Mapping[str, Any]

    def __new__(cls, parts: Iterable[Part], code: str, level: Level, values: Mapping[str, Any]) -> Self:
        self = super().__new__(cls, parts)
        self.code = code
        self.level = level
        self.values = values
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts, self.code, self.level, self.values

    @property
    def text(self) -> str:
        """The words, in metric units."""
        return str(self)

    def about(self, subject: object, joint: str = ": ", ending: str = "") -> "Note":
        """Put the name of a link, station or file before the words, and `ending` after them."""
        return Note((*parts_of(subject), joint, *self.parts, ending), self.code, self.level, self.values)

    def at_level(self, level: Level) -> "Note":
        """Give the same note another level."""
        return Note(self.parts, self.code, level, self.values)

    def to_json(self) -> dict[str, Any]:
        """Give `code`, `level`, `text` and `values`, with `parts` if the text holds an amount."""
        values = {name: _plain(value) for name, value in self.values.items()}
        plain = {"code": self.code, "level": self.level, "text": self.text, "values": values}
        if parts := parts_to_json(self):
            plain["parts"] = parts
        return plain

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "Note":
        """Read back what `to_json` gave."""
        return cls(parts_from_json(plain.get("parts", [plain["text"]])), plain["code"], plain["level"], plain["values"])


@dataclass(frozen=True)
class NoteKind:
    """A kind of note. Call it with the template's values to get a `Note`. `phrases.py` describes templates."""

    code: str
    """It is public, so it never changes."""
    template: str
    level: Level = "warning"
    meaning: str = ""
    """For the list in the docs, where the template alone does not say what the note is about."""

    def __call__(self, **values: object) -> Note:
        parts, measured = fill(self.template, values)
        return Note(parts, self.code, self.level, measured)

    def is_in(self, notes: Iterable[Note]) -> bool:
        """Tell whether any of the notes is of this kind."""
        return any(note.code == self.code for note in notes)


FILE_NOTE = NoteKind("file-note", "{file}: {remark}.", meaning="Something about a file that its reader had to settle.")


def file_note(file: str, remark: str) -> Note:
    """Put a file's name before a reader's note on it."""
    return remark.about(file, ending=".") if isinstance(remark, Note) else FILE_NOTE(file=file, remark=remark)


class Noted:
    """A record with `notes`. Its `warnings` are made from them, and its JSON has both."""

    notes: list[Note]

    @property
    def warnings(self) -> list[str]:
        """Each warning once, and then one sentence that lists the assumptions."""
        return warnings_of(self.notes)


def distinct(notes: Iterable[Note]) -> list[Note]:
    """Keep the first of the notes that say the same."""
    return list(dict.fromkeys(notes))


def assumptions_in(notes: Iterable[Note]) -> list[Note]:
    """Pick out the assumptions, each once."""
    return distinct(note for note in notes if note.level == "assumption")


def without_assumptions(notes: Iterable[Note]) -> list[Note]:
    """Pick out the notes that are not assumptions, each once."""
    return distinct(note for note in notes if note.level != "assumption")


def warnings_of(notes: Iterable[Note]) -> list[str]:
    """List each warning once, and then the assumptions in one sentence. Each item is a `Phrase`."""
    notes = list(notes)
    warnings: list[str] = [*without_assumptions(notes)]
    if assumed := assumptions_in(notes):
        warnings.append(phrase("Assumed: {assumed}.", assumed=joined("; ", assumed)))
    return warnings


def notes_json(notes: Iterable[Note]) -> dict[str, Any]:
    """Give the `warnings` and `notes` keys of a result's JSON."""
    notes = distinct(notes)
    return {"warnings": [str(text) for text in warnings_of(notes)], "notes": [note.to_json() for note in notes]}


def notes_from_json(plain: Mapping[str, Any]) -> list[Note]:
    """Read back the notes of a result's JSON."""
    return [Note.from_json(note) for note in plain["notes"]]


def _plain(value: Any) -> Any:
    if isinstance(value, Amount):
        return {"value": _plain(value.value), "unit": value.unit}
    if hasattr(value, "item"):  # a numpy scalar
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | dict) else str(value)
