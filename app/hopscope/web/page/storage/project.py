"""The open project: what the user has loaded and typed, and the events that announce its changes."""

import asyncio
import os
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

import js
from pyodide.ffi import to_js

from hopscope.errors import MissingValueProblem, Problem
from hopscope.formats.projects.project_file import Manifest, SavedFile, SavedLink
from hopscope.formats.tables.records import Row
from hopscope.project.site import Site
from hopscope.project.verdict import VERDICTS, Check, State, with_check
from hopscope.web.page.widgets import dom

_ids = count(1)
_TURN_S = 0.05
_WITH = "availability_with_interference_pct"


def random_key() -> str:
    """Make a key for the browser's storage."""
    return os.urandom(12).hex()


@dataclass(eq=False)
class UserFile:
    """One file of the project, with what a worker found in it."""

    name: str
    blob: Any
    """None if the project was saved without it."""
    sample: bool = False
    kind: str = "unread"
    summary: str = ""
    problems: list[Problem] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    """How the user settled what was ambiguous."""
    question: dict[str, Any] | None = None
    fallback: bool = False
    """Terrain that serves only where the rest has no data."""
    in_editor: bool = False
    """Its faults are shown where it is being typed."""
    key: str = field(default_factory=lambda: str(next(_ids)))
    blob_key: str = field(default_factory=random_key)
    """The key of its bytes in the browser's storage."""
    saved: SavedFile | None = None
    rows: Sequence[Row] = ()
    """The rows of a list of sites or sectors, as the file has them."""

    @property
    def errors(self) -> list[str]:
        """Each problem as one phrase, which names the file."""
        return [problem.phrase() for problem in self.problems]

    @property
    def size(self) -> int:
        if self.blob:
            return int(self.blob.size)
        return self.saved.size if self.saved else 0

    def to_save(self) -> SavedFile:
        """Describe the file for the project's manifest."""
        if self.saved and not self.blob:
            return replace(self.saved, data=None)
        shared = {name: getattr(self, name) for name in ("name", "size", "kind", "answers", "fallback", "sample")}
        return SavedFile(**shared, data=self.blob_key)


@dataclass(eq=False)
class Entry:
    """One row of the link list, good or bad."""

    row: Row
    source: UserFile | None = None
    edited: bool = False
    result: dict[str, Any] | None = None
    """What the list and the map show of the link alone. `verdict` and `listed` add the other links' interference."""
    full: dict[str, Any] | None = None
    """The whole result of the link alone, once a worker has been asked for it: see `full_results`."""
    interference: Mapping[str, Any] | None = None
    """What `Project.set_interference` gave for this result. None while the check is `unchecked`."""
    error: Problem | None = None
    """Why it has no result. `problem` adds the file and the row."""
    path: list[list[float]] | None = None
    tiles: Sequence[str] = ()
    """The terrain that it lacks."""
    stale: bool = True
    id: str = field(default_factory=lambda: str(next(_ids)))

    @property
    def name(self) -> str:
        return self.row.cells.get("link") or "Link"

    @property
    def problem(self) -> str:
        """The link's error, with its file, row and name."""
        message = self.error.message if self.error else ""
        return Problem(message, self.row.file, self.row.line, self.row.cells.get("link")).phrase()

    @property
    def is_draft(self) -> bool:
        """Whether the link was begun in the page, and only lacks required values."""
        return self.source is None and isinstance(self.error, MissingValueProblem)

    @property
    def verdict(self) -> State:
        """The worst of the link's five checks, with the interference. It is `unchecked` if there is no result."""
        if self.result is None:
            return "unchecked"
        own: State = self.result["verdict"]
        if self.interference is None or own not in VERDICTS:
            return own
        other: State = self.interference["check"]["state"]
        return max(own, other, key=VERDICTS.index) if other in VERDICTS else own

    @property
    def interference_unchecked(self) -> bool:
        """Whether the link has a verdict that lacks the interference check."""
        return bool(self.result) and (not self.interference or self.interference["check"]["state"] == "unchecked")

    @property
    def listed(self) -> dict[str, Any] | None:
        """The link's `result` with the state of its `interference` check, and the verdict and availability then."""
        if self.result is None or self.interference is None:
            return self.result
        verdict = self.verdict
        found = {"interference": self.interference["check"]["state"], _WITH: self.interference.get(_WITH)}
        return self.result | found | {"verdict": verdict, "passed": verdict != "fail"}

    @property
    def shown(self) -> dict[str, Any] | None:
        """The full result with its interference check if that is at hand, and otherwise the listed one."""
        return self.with_interference(self.full) if self.full else self.listed

    def with_interference(self, result: dict[str, Any]) -> dict[str, Any]:
        """Put the interference check into the link's full result, and bring its verdict up to date."""
        if self.interference is None:
            return result
        return with_check(result, Check.from_json(self.interference["check"])) | {_WITH: self.interference.get(_WITH)}

    def set_result(self, result: dict[str, Any] | None, error: Problem | None = None) -> None:
        """Replace the link's own result. Its interference check goes back to `unchecked`."""
        self.result = result
        self.error = error
        self.full = self.interference = None

    def write(self, cells: Mapping[str, str]) -> None:
        """Change cells, and mark the link as edited and out of date."""
        self.row = replace(self.row.written(cells), fault=None)
        self.edited = self.stale = True

    def row_json(self) -> dict[str, Any]:
        """Give the row as an argument for a task. It shares the row's cells, so they must not be changed."""
        return dict(vars(self.row))


class Project:
    """Events:

    - `unread`: files wait to be read. `read`, and then `files`: they have been.
    - `edit`: links wait to be computed. `results`: they have been.
    - `verdicts`: the interference checks have changed, but no link's own result.
    - `full`: the selected link's full result has arrived.
    - `changed`: there is something new to save. `restored`: the settings were replaced by stored ones.
    - `leaving`, `opened`: before and after another project takes this one's place.
    - `sites`: what `sites.sites_of` gives has changed. `site`: the user has set `chosen_site`.
    - `selection`, `stations`, `tab`, `units`: the user has chosen another.
    """

    def __init__(self) -> None:
        self.title = ""
        self.files: list[UserFile] = []
        self.kept_files: list[UserFile] = []
        """Files that this browser keeps for all its projects. Workers get them, but they are never saved in one."""
        self.entries: list[Entry] = []
        self.selected: Entry | None = None
        self.chosen_site: Site | None = None
        """The site that the user has asked a study about."""
        self.site_cache: Any = None
        """What `sites.site_entries` has gathered, and from what."""
        self.terrain_box: list[float] | None = None
        self.tab = "link"
        self.settings: dict[str, Any] = {}
        """JSON. Each form keeps its texts under its own key."""
        self.findings: dict[str, Any] = {}
        """The JSON result of each tab's study, for the host of an embed."""
        self.unsaved = False
        self._listeners: dict[str, list[Callable[[], None]]] = defaultdict(list)

    def on(self, events: str, listener: Callable[[], None]) -> None:
        """Call a listener at each of these events, which are separated by spaces."""
        for event in events.split():
            self._listeners[event].append(listener)

    def announce(self, event: str) -> None:
        """Call the listeners of an event."""
        for listener in self._listeners[event]:
            listener()

    async def announce_in_turns(self, event: str) -> None:
        """Call the listeners, and let the page answer the user between them.

        All are called even if this is cancelled.
        """
        waiting = list(self._listeners[event])
        try:
            while waiting:
                await asyncio.sleep(0)
                until_s = time.monotonic() + _TURN_S  # each pause costs a frame, so quick listeners share a turn
                while waiting and time.monotonic() < until_s:
                    waiting.pop(0)()
        finally:
            for listener in waiting:
                listener()

    @property
    def shown_title(self) -> str:
        tables = ("Sample" if f.sample else f.name.rsplit(".", 1)[0] for f in self.files if f.kind == "links")
        return self.title or next(tables, "Untitled")

    def manifest(self) -> Manifest:
        """Describe the project for saving."""
        links = [
            SavedLink(id=int(e.id), row=e.row, source=e.source.name if e.source else None, edited=e.edited)
            for e in self.entries
        ]
        files = [file.to_save() for file in self.files]
        selected = int(self.selected.id) if self.selected else None
        return Manifest(title=self.title, files=files, links=links, settings=self.settings, selected=selected)

    def open(self, manifest: Manifest, blobs: Mapping[str, Any]) -> None:
        """Become another project, whose files wait to be read. Links keep their ids, which settings may name."""
        global _ids
        self.announce("leaving")
        _ids = count(max([next(_ids), *(link.id + 1 for link in manifest.links)]))
        files = {saved.name: _reopened(saved, blobs.get(saved.name)) for saved in manifest.files}
        self.title = manifest.title
        self.files = list(files.values())
        self.settings = manifest.settings
        self.entries = [
            Entry(link.row, files.get(link.source or ""), link.edited, id=str(link.id)) for link in manifest.links
        ]
        self.selected = self.entry(str(manifest.selected))
        self.chosen_site = self.terrain_box = None
        self.unsaved = False
        self.announce("opened")
        self.announce("restored")

    def entry(self, entry_id: str) -> Entry | None:
        """Find a link by its id."""
        return next((entry for entry in self.entries if entry.id == entry_id), None)

    def file_keys(self) -> list[str]:
        """List the files' keys. They change whenever a file is added, removed or read in another way."""
        return [file.key for file in (*self.files, *self.kept_files)]

    def problems(self, entries: Sequence[Entry]) -> list[str]:
        """List the files' errors, and why any of these links has no result."""
        unsolved = (e.problem if e.error else f"{e.name} was not computed" for e in entries if not e.result)
        return [*(error for file in self.files for error in file.errors), *unsolved]

    def select(self, entry: Entry | None) -> None:
        """Select a link, or none."""
        self.selected = entry
        self.announce("selection")

    def touch(self) -> None:
        """Announce that there is something new to save."""
        self.unsaved = True
        self.announce("changed")

    def keep(self, key: str, value: Any) -> None:
        """Store a setting in the project."""
        self.settings[key] = value
        self.touch()

    def edit(self, changes: Mapping[Entry, Mapping[str, str]]) -> None:
        """Write cells, and compute the links again. Cells are in the columns' own units, unless they name another."""
        for entry, cells in changes.items():
            entry.write(cells)
        self.touch()
        self.announce("edit")

    def set_interference(self, found: Mapping[Entry, Mapping[str, Any] | None]) -> None:
        """Give links their interference check, and announce `verdicts`. Nothing is computed, stored or undone.

        Each value has `check`, from `Check.to_json`, and `availability_with_interference_pct`, which may be None. A
        value of None takes the check back. A link that has no result, or waits to be computed, is passed over.
        """
        changed = False
        for entry, interference in found.items():
            if entry.result and not entry.stale and entry.interference != interference:
                entry.interference = interference
                changed = True
        if changed:
            self.announce("verdicts")

    def put_file(self, name: str, text: str | bytes, in_editor: bool = False, replacing: str = "") -> UserFile:
        """Add a side file that the page has made. It takes the place of `replacing`, or of one of its own name."""
        file = UserFile(name, js.Blob.new(to_js([text])), in_editor=in_editor)
        place = next((i for i, old in enumerate(self.files) if old.name in (name, replacing)), len(self.files))
        self.files[place : place + 1] = [file]
        self.touch()
        self.announce("unread")
        return file

    def read_again(self, file: UserFile, answers: Mapping[str, str]) -> bool:
        """Read a file again with other answers.

        If that would drop edits to its links, ask, and give False if refused.
        """
        edited = sum(entry.source is file and entry.edited for entry in self.entries)
        if edited and not dom.confirm(f"Reading {file.name} again drops your changes to {edited} of its links. Go on?"):
            return False
        file.key = str(next(_ids))
        file.kind = "unread"
        file.answers = dict(answers)
        self.entries = [entry for entry in self.entries if entry.source is not file]
        self.touch()
        self.announce("unread")
        return True

    def mounts(self) -> list[dict[str, Any]]:
        """List the files that workers need. Link tables are left out, because their rows have become entries."""
        files = (*self.files, *self.kept_files)
        wanted = (file for file in files if file.blob and file.kind not in ("links", "unusable"))
        return [
            {
                "key": file.key,
                "name": file.name,
                "blob": file.blob,
                "setup": {"answers": file.answers, "fallback": file.fallback},
            }
            for file in wanted
        ]


def _reopened(saved: SavedFile, blob: Any) -> UserFile:
    """Make a saved file ready to be read. A link table is not read again: its rows are in the project."""
    kind = "links" if saved.kind == "links" else "unread" if blob else "missing"
    setup: dict[str, Any] = {"answers": saved.answers, "fallback": saved.fallback, "saved": saved}
    return UserFile(saved.name, blob, saved.sample, kind, **setup)
