"""Saying in which file, or where in it, a fault lies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hopscope.errors import InputError
from hopscope.phrases import Phrase, joined


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before an error's message. A question stays a question."""
    try:
        yield
    except InputError as error:
        error.args = (joined(": ", [path.name, error.message]),)
        raise


@contextmanager
def fault_in(place: str) -> Iterator[None]:
    """Puts `place` before an error's message. A question becomes a plain error."""
    try:
        yield
    except InputError as error:
        raise InputError(joined(": ", [place, error.message])) from None


def with_file_name(path: Path, error: InputError) -> Phrase:
    """Give an error's message with the file's name at its start, and only once."""
    if error.message.startswith(path.name):
        return error.message
    return joined(": ", [path.name, error.message])
