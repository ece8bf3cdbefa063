"""The table of all links, which is edited like a spreadsheet."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

import js

from hopscope.errors import InputError, problem_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.tables.quantities import axis_of, parse_value
from hopscope.formats.tables.records import Row
from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS
from hopscope.project.verdict import checks_of
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, tag
from hopscope.web.page.links import all_links_paste as pasting
from hopscope.web.page.links.all_links_columns import ColumnChooser
from hopscope.web.page.links.all_links_grid import Cell, Column, Grid
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.full_results import full_results
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom, forms
from hopscope.web.page.widgets.wording import in_labels, unused_name

_BUTTONS = {"add": "Add a link", "delete": "Delete", "open": "Open the link", "copy": "Copy all"}
_HINT = "Type to edit. Ctrl+C and Ctrl+V work with a spreadsheet, with or without headers."
_NEW_ROW = "Type or paste in this row to add links."
_BY_THE_READER = "These headers need the reader of link files, so the cells were added as the file {name}."
_WORST_FIRST = ("fail", "caution", "pass", "unchecked")
_UNCHECKED = ' <span class="muted" title="Interference is unchecked.">?</span>'
_NAME_PX, _PLACE_PX, _NUMBER_PX = 124, 96, 84
_LETTER_PX, _MARGIN_PX = 8, 16  # a header has two lines
_PAUSE_S = 0.2  # in case the cursor moves on


class AllLinks:
    """The table of all links in the element `within`. Its last row is empty, and takes new links."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._project = page.project
        self._within = within
        self._entries: list[Entry] = []
        """The links that are shown. Their order and the choice of them stay while they are edited."""
        self._known: list[Entry] = []
        self._names: list[str] = []
        self._sort: tuple[str | None, bool] | None = None
        self._cells: dict[Entry, tuple[Row, list[Cell]]] = {}
        self._headed: object = None
        dom.use_styles("all-links.css")
        buttons = (tag("button", words, type="button", id=f"all-links-{key}") for key, words in _BUTTONS.items())
        find = tag("input", type="search", id="all-links-find", placeholder="Find a link or a site", aria_label="Find")
        said = tag("span", id="all-links-said", role="status")
        parts = [
            tag("div", *buttons, tag("span", id="all-links-columns"), said, find, id="all-links-bar"),
            tag("div", id="all-links-grid"),
            tag("p", id="all-links-cell"),
        ]
        dom.show(within, tag("div", *parts, class_="all-links"))
        self._chooser = ColumnChooser(page.project, "#all-links-columns", self._refresh)
        self._grid = Grid("#all-links-grid", "All links", "Result", self)
        actions = {"add": self._add, "delete": self._delete, "open": self._open, "copy": self._copy_all}
        dom.on("#all-links-bar", "click", lambda one: actions[one.id.rpartition("-")[2]](), within="div > button[id]")
        dom.on("#all-links-find", "input", lambda _box: self._arrange())
        page.project.on("opened", self._forget)
        page.project.on("restored", lambda: self._say(""))
        page.project.on("edit results verdicts files tab units restored", self._refresh)
        page.project.on("tab", self._follow_selection)
        self._refresh()
        self._follow_selection()

    def _follow_selection(self) -> None:
        """Put the cursor in the row of the link that was open."""
        selected = self._project.selected
        if selected and dom.in_sight(self._within) and selected in self._entries:
            self._grid.select((self._entries.index(selected), self._grid.cursor[1]))

    def count(self) -> int:
        return len(self._entries) + 1

    def side(self, row: int) -> Html:
        if row == len(self._entries):
            return Html('<span class="count">+</span><span class="muted">New link</span>')
        entry = self._entries[row]
        kind, words = _state(entry)
        mark = _UNCHECKED if kind and entry.interference_unchecked else ""
        return Html(f'<span class="count">{row + 1}</span><span class="badge {kind}">{words}</span>{mark}')

    def cells(self, row: int) -> Sequence[Cell]:
        if row == len(self._entries):
            return [Cell("")] * len(self._names)
        entry = self._entries[row]
        if entry not in self._cells or self._cells[entry][0] is not entry.row:
            self._cells[entry] = entry.row, [_cell(entry.row, FIELDS[name]) for name in self._names]
        return self._cells[entry][1]

    def write(self, row: int, column: int, text: str) -> None:
        if text != self.cells(row)[column].text:
            self._say("")
            self._apply(
                pasting.paste_block([[text]], [self._names[column]], row, len(self._entries), forms.stored_text)
            )

    def clear(self) -> None:
        emptied = {self._names[column]: "" for column in self._grid.columns}
        self._apply(pasting.Paste(dict.fromkeys(self._selected_rows(), emptied)))

    def copy(self) -> str:
        columns = self._grid.columns
        return pasting.text_of([self.cells(row)[column].text for column in columns] for row in self._grid.rows)

    def paste(self, text: str) -> None:
        if not text.strip():
            return
        grid = pasting.grid_of(text)
        rows, columns = self._grid.rows, self._grid.columns
        matches = pasting.headers_in(grid)
        if matches and pasting.needs_the_reader(matches):
            name = unused_name("pasted", (file.name for file in self._project.files), ".txt")
            self._project.put_file(name, text)
            self._say(_BY_THE_READER.format(name=name))
            return
        if matches:
            if any(match and match.name == "link" for match in matches):
                self._show_all()  # a name may be that of a link which Find has hidden
            names = [entry.name for entry in self._entries]
            paste = pasting.paste_table(grid, matches, names, rows.start, forms.stored_text)
        else:
            if len(grid) == 1:  # as in a spreadsheet, one row or one cell fills the selection
                grid = [grid[0] * (len(columns) if len(grid[0]) == 1 else 1)] * max(len(self._selected_rows()), 1)
            names = self._names[columns.start :]
            paste = pasting.paste_block(grid, names, rows.start, len(self._entries), forms.stored_text)
        changed, added = self._apply(paste)
        self._say(_outcome(paste, changed, added))
        if matches and added and not changed:
            self._grid.select((len(self._entries) - len(added), 0))

    def sort(self, column: int | None) -> None:
        name = None if column is None else self._names[column]
        self._sort = None if self._sort == (name, True) else (name, self._sort == (name, False))
        self._arrange()

    def moved(self) -> None:
        """Name what the buttons act on, and say what is wrong with the active cell or its link."""
        links = len(self._selected_rows())
        dom.find("#all-links-delete").textContent = f"Delete {links:,} links" if links > 1 else "Delete the link"
        dom.find("#all-links-delete").disabled = dom.find("#all-links-open").disabled = not links
        row, column = self._grid.cursor
        entry = self._entries[row] if row < len(self._entries) else None
        item = FIELDS[self._names[column]]
        fault = self.cells(row)[column].fault or (self._trouble(entry) if entry else "")
        choices = f"One of: {', '.join(item.choices)}." if item.choices else ""
        line = dom.find("#all-links-cell")
        line.textContent = fault or " ".join([item.help, choices, _HINT] if entry else [_NEW_ROW, _HINT])
        line.className = "fault" if fault else ""

    def _trouble(self, entry: Entry) -> str:
        """Say why a link does not pass. Its causes are fetched when they are first wanted."""

        async def fetch() -> None:
            await asyncio.sleep(_PAUSE_S)
            await full_results(self._page.pool, [entry])
            if entry.full:
                self.moved()

        if entry.stale or not (entry.error or entry.verdict in ("caution", "fail")):
            return ""
        if entry.error:
            return f"{entry.name}: {units.words(sentence(in_labels(entry.error, FIELDS)))}"
        if not entry.full:
            self._page.activity.start("table causes", None, fetch())
            return ""
        checks = checks_of(entry.with_interference(entry.full))
        return f"{entry.name}: " + " ".join(units.words(one.message) for one in checks if one.state == entry.verdict)

    def _selected_rows(self) -> list[int]:
        return [row for row in self._grid.rows if row < len(self._entries)]

    def _say(self, words: str) -> None:
        dom.find("#all-links-said").textContent = words

    def _forget(self) -> None:
        self._grid.abandon_edit()
        self._sort = None
        self._known = []
        self._entries = []
        self._cells = {}
        dom.find("#all-links-find").value = ""

    def _show_all(self) -> None:
        if dom.find("#all-links-find").value:
            dom.find("#all-links-find").value = ""
            self._arrange()

    def _arrange(self) -> None:
        """Choose and sort the rows anew."""
        wanted = dom.find("#all-links-find").value.strip().casefold()
        self._known = list(self._project.entries)
        self._entries = [entry for entry in self._known if wanted in _keywords(entry)]
        if self._sort:
            name, descending = self._sort
            self._entries.sort(key=lambda entry: _sort_key(entry, name), reverse=descending)
        self._refresh()
        self._grid.select((0, self._grid.cursor[1]))

    def _refresh(self) -> None:
        if not dom.in_sight(self._within):
            return
        entries = self._project.entries
        if entries != self._known:
            self._grid.abandon_edit()
            present, known = set(entries), set(self._known)
            if self._sort or dom.find("#all-links-find").value:
                self._entries = [e for e in self._entries if e in present] + [e for e in entries if e not in known]
            else:
                self._entries = list(entries)
            self._cells = {entry: cells for entry, cells in self._cells.items() if entry in present}
            self._known = list(entries)
        self._names = self._chooser.names()
        if (self._names, self._sort, units.system()) != self._headed:
            self._headed = self._names, self._sort, units.system()
            self._cells = {}
            orders = {self._sort[0]: "descending" if self._sort[1] else "ascending"} if self._sort else {}
            self._grid.set_columns([_column(FIELDS[name], orders.get(name)) for name in self._names], orders.get(None))
        self._grid.draw()

    def _apply(self, paste: pasting.Paste) -> tuple[list[Entry], list[Entry]]:
        """Write the cells as one step of undo, and give the links that changed and those that are new."""
        project = self._project
        differences = ((self._entries[row], cells) for row, cells in paste.changed.items())
        changes = {entry: new for entry, cells in differences if (new := _differing(entry.row, cells))}
        taken = {entry.name for entry in project.entries} | {cells.get("link") for cells in paste.added}
        free = (name for number in count(len(project.entries) + 1) if (name := f"L{number}") not in taken)
        rows = ({"link": cells.get("link") or next(free)} | _filled(cells) for cells in paste.added)
        added = [Entry(Row(None, None, cells), edited=True) for cells in rows]
        if changes or added:
            js.hopscope.gestures += 1
            project.entries += added
            self._chooser.show({name for cells in [*changes.values(), *paste.added] for name in _filled(cells)})
            project.edit(changes)
            if project.selected is None and added:
                project.select(added[0])
        return list(changes), added

    def _add(self) -> None:
        self._apply(pasting.Paste(added=[{}]))
        self._say("")
        self._grid.focus()
        self._grid.select((len(self._entries) - 1, 1))

    def _delete(self) -> None:
        project = self._project
        leaving = {self._entries[row] for row in self._selected_rows()}
        project.entries = [entry for entry in project.entries if entry not in leaving]
        if project.selected in leaving:
            project.select(next(iter(project.entries), None))
        project.edit({})
        self._say(f"{_counted(len(leaving), 'link')} deleted. Undo takes this back.")
        self._grid.focus()
        self._grid.select((self._grid.rows.start, self._grid.cursor[1]))

    def _open(self) -> None:
        self._project.select(self._entries[self._selected_rows()[0]])
        self._page.show("link")

    def _copy_all(self) -> None:
        header = [*(pasting.header_of(FIELDS[name]) for name in self._names), pasting.RESULT_HEADER]
        rows = [[*(cell.text for cell in self.cells(row)), _state(one)[1]] for row, one in enumerate(self._entries)]

        async def copy() -> None:
            if await js.hopscope.copy(pasting.text_of([header, *rows])):
                self._say(f"{_counted(len(rows), 'link')} copied, with the headers.")
            else:
                self._say("The browser refused to copy. Select the cells with Ctrl+A, and press Ctrl+C.")

        self._page.activity.start("copy", "Copying", copy())


def _state(entry: Entry) -> tuple[str, str]:
    """Give the style and the words of a link's badge."""
    if entry.stale:
        return "", "…"
    if entry.result and entry.verdict == "unchecked":  # another operator's link is not judged
        return "", "Not judged"
    if entry.result:
        return entry.verdict, entry.verdict.capitalize()
    if entry.is_draft:
        return "", "Draft"
    return ("error", "Error") if entry.error else ("", "Not run")


def _column(item: Field, order: str | None) -> Column:
    width_px = _PLACE_PX if axis_of(item) or item.choices else _NUMBER_PX if item.limits else _NAME_PX
    title = item.label_with_end
    width_px = max(width_px, _LETTER_PX * max(len(title) // 2 + 1, *map(len, title.split())) + _MARGIN_PX)
    return Column(title, units.name(item.unit), width_px, bool(item.limits), order)


def _cell(row: Row, item: Field) -> Cell:
    """Show a stored text in the column's unit. A bad one stays as it was typed."""
    text = cell_text(row, item.name)
    try:
        value = parse_value(item, text)
    except InputError as error:
        return Cell(text, units.words(sentence(in_labels(problem_of(error, None, None, None), FIELDS))))
    if value is None:
        return Cell(text, f"{item.label_with_end} is needed." if item.required else "")
    if isinstance(value, str):
        return Cell(value)
    return Cell(forms.shown_text(item, text) if units.name(item.unit) != item.unit else f"{value:.10g}")


def _differing(row: Row, cells: Mapping[str, str]) -> dict[str, str]:
    """Leave out the cells that are as the table shows them, so that a copy and a paste round nothing."""

    def is_as_shown(item: Field, text: str) -> bool:
        return text in (cell_text(row, item.name), forms.stored_text(item, _cell(row, item).text))

    return {name: text for name, text in cells.items() if not is_as_shown(FIELDS[name], text)}


def _filled(cells: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in cells.items() if text}


def _keywords(entry: Entry) -> str:
    sites = (entry.row.cells.get(name, "") for name in ("site_a", "site_b"))
    return "\n".join([entry.name, *sites, entry.verdict if entry.result else "error"]).casefold()


def _sort_key(entry: Entry, name: str | None) -> tuple[Any, ...]:
    """Order by a column, or with none by the verdict, worst first."""
    if name is None:
        return (_WORST_FIRST.index(entry.verdict) if entry.result else -1,)
    text = cell_text(entry.row, name)
    value = forms.parsed(FIELDS[name], text)
    if isinstance(value, float):
        return False, value
    stem = text.rstrip("0123456789")
    return True, stem.casefold(), len(text), text  # so that L2 comes before L10


def _counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + ("" if number == 1 else "s")


def _bad_cells(entries: Iterable[Entry]) -> int:
    texts = ((FIELDS[name], cell_text(e.row, name)) for e in entries for name in e.row.cells if name in FIELDS)
    return sum(forms.parsed(item, text) is False for item, text in texts)


def _outcome(paste: pasting.Paste, changed: list[Entry], added: list[Entry]) -> str:
    """Say what a paste did, and what it could not use."""
    counts = {"changed": len(changed), "added": len(added)}
    done = [f"{_counted(number, 'link')} {verb}" for verb, number in counts.items() if number]
    sentences = [f"{', '.join(done) or 'Nothing changed'}."]
    if bad := _bad_cells([*changed, *added]):
        sentences.append(f"{_counted(bad, 'bad cell')} marked in red.")
    if paste.unused:
        sentences.append(f"Columns not used: {', '.join(paste.unused)}.")
    if paste.beyond:
        sentences.append(f"{_counted(paste.beyond, 'column')} at the right did not fit.")
    return " ".join(sentences)
