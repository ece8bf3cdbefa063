"""Editing the open link's profile file."""

import re
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.cells import cell_text
from hopscope.notes import Note, notes_from_json
from hopscope.project.link.link import FIELDS
from hopscope.project.passive import PASSIVE_FIELDS
from hopscope.project.profile_edits import swapped_ends
from hopscope.reports.core.blocks import NoteList
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.side_tables import SideTables
from hopscope.web.page.widgets.wording import unused_name

_ENDING = ".profile.csv"


class ProfileFile:
    """The steps that change the selected link's profile file."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self.hop: int | None = None
        """The hop whose file is meant, if the link has passive repeaters."""
        self.hop_files: list[str] = []
        """The name of each hop's profile file, or an empty text."""

    def name(self, entry: Entry) -> str:
        """Name the present profile file, or give an empty text."""
        return self.hop_files[self.hop - 1] if self.hop else entry.row.cells.get("profile", "")

    def about(self, entry: Entry) -> dict[str, Any]:
        """Give the arguments that tell a task which profile is meant."""
        return {"row": entry.row_json(), "hop": self.hop}

    def attempt(self, where: str, step: Callable[[Entry], Awaitable[list[Note]]]) -> None:
        """Run a step on the selected link, and show its notes or its error in the element `where`."""

        async def run(entry: Entry) -> None:
            try:
                dom.show(where, [NoteList(await step(entry))])
            except InputError as error:
                dom.show(where, error_note(error))

        if entry := self._page.project.selected:
            self._page.activity.start("profile edit", "Editing the profile", run(entry))

    def edit(self, where: str, name: str, texts: Mapping[str, str]) -> None:
        """Apply the edit of this name, with the texts typed into its fields."""

        async def step(entry: Entry) -> list[Note]:
            cells = {}
            if name == "reverse":
                swapped = swapped_ends({column: cell_text(entry.row, column) or None for column in FIELDS})
                cells = {column: "" if text is None else str(text) for column, text in swapped.items()}
            return await self.rewrite(entry, "profile.edit", cells, edits=[(name, texts)])

        self.attempt(where, step)

    async def rewrite(self, entry: Entry, task: str, cells: Mapping[str, str], **arguments: Any) -> list[Note]:
        """Replace the profile file with the text that `task` gives, and write `cells` into the link."""
        project = self._page.project
        hop = None if cells else self.hop  # cells are those of the whole link
        name = self._name_for_hop(entry, hop) if hop else self._name_for(entry)
        passives = await self._passives() if hop else None
        answer = (await self._page.pool.run(task, row=entry.row_json(), hop=hop, **arguments)).value
        if answer["text"]:
            project.put_file(name, answer["text"])
        else:
            name = ""
        if passives and hop:
            _give_to_hop(passives, entry, hop, name)
        else:
            project.edit({entry: {**cells, **answer.get("cells", {}), "profile": name}})
        return notes_from_json(answer)

    async def use(self, entry: Entry, name: str) -> list[Note]:
        """Take the profile from the file of this name, or from the terrain if it is empty."""
        if hop := self.hop:
            _give_to_hop(await self._passives(), entry, hop, name)
        else:
            self._page.project.edit({entry: {"profile": name}})
        return []

    async def _passives(self) -> SideTables:
        tables = SideTables(self._page, "passives", "passives", PASSIVE_FIELDS)
        tables.load(lambda: None)
        await self._page.activity.finished("passives table")
        return tables

    def _name_for(self, entry: Entry) -> str:
        """Choose a file name that is not that of an imported file, another link's file or an earlier profile."""
        project = self._page.project
        current = entry.row.cells.get("profile", "")
        shared = any(other.row.cells.get("profile") == current for other in project.entries if other is not entry)
        if current.endswith(_ENDING) and not shared:
            return current
        return unused_name(_stem(entry), (file.name for file in project.files), _ENDING)

    def _name_for_hop(self, entry: Entry, hop: int) -> str:
        """Choose a name for a hop's file. It writes over none but the one that was made for this hop."""
        current, stem = self.hop_files[hop - 1], f"{_stem(entry)}-hop-{hop}"
        if current.startswith(stem) and current.endswith(_ENDING):
            return current
        return unused_name(stem, (file.name for file in self._page.project.files), _ENDING)


def _stem(entry: Entry) -> str:
    return re.sub(r"[^\w-]+", "_", entry.name)[:60].strip("_-") or "link"


def _give_to_hop(passives: SideTables, entry: Entry, hop: int, name: str) -> None:
    """Write a hop's file into the row of the passive that ends it. The last hop's goes to the one that starts it."""
    own = [row for row, cells in enumerate(passives.rows) if cells.get("link", "").casefold() == entry.name.casefold()]
    if hop > len(own) + 1 or not own:
        raise InputError(f"the link no longer has a hop {hop}")
    wanted = {own[hop - 2]: ("second_profile", name if hop > len(own) else "")} if hop > 1 else {}
    if hop <= len(own):
        wanted[own[hop - 1]] = "profile", name
    for row, (column, text) in wanted.items():
        if passives.rows[row].get(column, "") != text:
            passives.write(row, {column: text})
