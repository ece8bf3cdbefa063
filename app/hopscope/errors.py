"""Errors in what the user gave us. Each message names its cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hopscope.phrases import Phrase, joined, parts_from_json, parts_of, parts_to_json


class InputError(ValueError):
    """A file, row or value cannot be used.

    The message names the input and the cause, in metric units. It is a `ValueError`, and the base of every error that
    Hopscope raises for bad input. See docs/library.md.
    """

    @property
    def message(self) -> Phrase:
        """The message with its amounts, which `str(error)` would lose."""
        return Phrase(parts_of(self))


class MissingValueError(InputError):
    """Required values are empty, and nothing else is wrong. `names` lists them."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__("; ".join(f"{name} is empty" for name in names))
        self.names = tuple(names)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.names,)


class MissingTerrainError(InputError):
    """A study needs the elevation of a place that the terrain does not cover.

    `tiles` names the 1° tiles that would supply it, such as `N52E008`. It is an `InputError`. See
    docs/terrain-files.md.
    """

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


class MissingValueProblem(Problem):
    """A row whose only fault is that required values are empty. `names` lists them."""

    # Not a dataclass field, so every problem has the same JSON keys.
    names: tuple[str, ...] = ()


def problem_of(error: InputError, file: str | None = None, row: int | None = None, link: str | None = None) -> Problem:
    """Record an error with its place. The amounts in its message and the names of empty values are kept."""
    if not isinstance(error, MissingValueError):
        return Problem(error.message, file, row, link)
    problem = MissingValueProblem(error.message, file, row, link)
    problem.names = error.names
    return problem


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """Pack a problem for the page, with the amounts in its message and the names of empty values."""
    return {
        "parts": parts_to_json(problem.message) or [str(problem.message)],
        "missing": list(problem.names) if isinstance(problem, MissingValueProblem) else [],
        "place": {"file": problem.file, "row": problem.row, "link": problem.link},
    }


def problem_from_json(plain: Mapping[str, Any]) -> Problem:
    """Read back what `problem_to_json` gave."""
    if plain["missing"]:
        return problem_of(MissingValueError(plain["missing"]), **plain["place"])
    return Problem(Phrase(parts_from_json(plain["parts"])), **plain["place"])


class Question(InputError):
    """A file can be read in more than one way, and the user must choose.

    Read the file again with the choice in `answers[key]`. `choices` lists the possible answers; if it is empty, the
    answer is free text. It is an `InputError`. See docs/link-files.md and docs/terrain-files.md.
    """

    def __init__(self, message: str, key: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.key = key
        self.choices = choices
