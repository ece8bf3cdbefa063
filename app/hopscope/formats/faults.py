"""Putting a file's name, or a place in it, before an error's message."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hopscope.errors import InputError
from hopscope.phrases import Phrase, joined


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of an `InputError`. A `Question` stays a question."""
    try:
        yield
    except InputError as error:
        error.args = (joined(": ", [path.name, error.message]),)
        raise


@contextmanager
def fault_in(place: str) -> Iterator[None]:
    """Put `place` before the message of an `InputError`. A `Question` becomes a plain error."""
    try:
        yield
    except InputError as error:
        raise InputError(joined(": ", [place, error.message])) from None


def with_file_name(path: Path, error: InputError) -> Phrase:
    """Give an error's message with the file's name at its start, and only once."""
    if error.message.startswith(path.name):
        return error.message
    return joined(": ", [path.name, error.message])
