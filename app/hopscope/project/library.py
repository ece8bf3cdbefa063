"""The side files of a project: patterns, profiles, equipment tables and so on."""

from collections.abc import Iterable
from typing import Any

from hopscope.errors import InputError, Problem


class Library:
    """The contents of a project's side files, by kind and file name.

    `read_library` makes one. `problems` lists the files and rows that could not be read.
    """

    def __init__(self, files: Iterable[tuple[str, str, Any]] = (), problems: Iterable[Problem] = ()) -> None:
        self._files: dict[str, dict[str, Any]] = {}
        for kind, name, content in files:
            self._files.setdefault(kind, {})[name] = content
        self.problems = list(problems)

    def __repr__(self) -> str:
        counts = {kind: len(files) for kind, files in self._files.items()}
        return f"<Library files={counts} problems={len(self.problems)}>"

    def named(self, kind: str) -> dict[str, Any]:
        """Give the contents of all files of one kind, by file name."""
        return self._files.get(kind, {})

    def rows(self, kind: str) -> list[Any]:
        """List the records of all tables of one kind."""
        return [row for table in self.named(kind).values() for row in table]

    def find(self, kind: str, name: str) -> Any:
        """Find a file's contents by its name, in any letter case, with or without its ending."""
        for known, content in self.named(kind).items():
            if name.lower() in (known.lower(), known.lower().rpartition(".")[0]):
                return content
        raise InputError(f"the {kind} file '{name}' is not loaded")


NO_FILES = Library()
