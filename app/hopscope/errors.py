"""Faults in what the user gave us. Each message names its cause."""

from collections.abc import Sequence
from dataclasses import dataclass

from hopscope.phrases import Phrase, joined, parts_of


class InputError(ValueError):
    """A file, row or value cannot be used. The message names it and the cause."""

    @property
    def message(self) -> Phrase:
        """The message with its amounts, which `str(error)` would lose."""
        return Phrase(parts_of(self))


class MissingValueError(InputError):
    """Required values are empty, and nothing else is wrong. `names` lists them."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__("; ".join(f"{name} is empty" for name in names))
        self.names = tuple(names)


class MissingTerrainError(InputError):
    """A place has no elevation. `tiles` names the 1° tiles that would supply it."""

    def __init__(self, message: str, tiles: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.tiles = tiles


@dataclass(frozen=True)
class Problem:
    """A fault that stopped one file or row while the rest went on."""

    message: str
    file: str | None = None
    row: int | None = None
    link: str | None = None

    def phrase(self) -> Phrase:
        """Write the place and the message as one phrase."""
        place = [self.file, self.row and f"row {self.row}", self.link and f"link {self.link}"]
        where = ", ".join(str(part) for part in place if part)
        return joined(": ", [where, self.message] if where else [self.message])

    def __str__(self) -> str:
        return str(self.phrase())


class Question(InputError):
    """A file can be read in more than one way. Reading it again with `answers[key]` settles it."""

    def __init__(self, message: str, key: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.key, self.choices = key, choices
