"""What the user has loaded and typed, and who wants to hear when it changes."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from itertools import count
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links import row_problem
from hopscope.formats.records import Row

_ids = count(1)


@dataclass(eq=False)
class UserFile:
    name: str
    blob: Any
    sample: bool = False
    kind: str = "unread"
    summary: str = ""
    errors: list[str] = field(default_factory=list)
    key: str = field(default_factory=lambda: str(next(_ids)))


@dataclass(eq=False)
class Entry:
    """One row of the link list, good or bad."""

    row: Row
    source: UserFile | None = None
    edited: bool = False
    result: dict[str, Any] | None = None
    error: str | None = None
    path: list[list[float]] | None = None
    stale: bool = True
    id: str = field(default_factory=lambda: str(next(_ids)))

    @property
    def name(self) -> str:
        return self.row.cells.get("link") or "Link"

    @property
    def problem(self) -> str:
        return str(row_problem(self.row, InputError(self.error)))

    def row_json(self) -> dict[str, Any]:
        return asdict(self.row)


class Project:
    """Events: `files`, `edit`, `results`, `selection`, `stations`, `tab`."""

    def __init__(self) -> None:
        self.files: list[UserFile] = []
        self.entries: list[Entry] = []
        self.selected: Entry | None = None
        self.terrain_box: list[float] | None = None
        self.tab = "link"
        self.unsaved = False
        self._listeners: dict[str, list[Callable[[], None]]] = defaultdict(list)

    def on(self, events: str, listener: Callable[[], None]) -> None:
        for event in events.split():
            self._listeners[event].append(listener)

    def announce(self, event: str) -> None:
        for listener in self._listeners[event]:
            listener()

    def entry(self, entry_id: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.id == entry_id), None)

    def select(self, entry: Entry | None) -> None:
        self.selected = entry
        self.announce("selection")

    def mounts(self) -> list[dict[str, Any]]:
        """The files that workers need. A link table has become entries, so it is not among them."""
        wanted = (file for file in self.files if file.kind not in ("links", "unusable"))
        return [{"key": file.key, "name": file.name, "blob": file.blob} for file in wanted]
