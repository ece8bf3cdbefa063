"""A grid of controls that edits a small side table."""

from collections.abc import Mapping, Sequence
from typing import Any

from hopscope.phrases import phrase
from hopscope.project.field import Field
from hopscope.reports.core import units
from hopscope.reports.core.blocks import NoteList, Table
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.writers.html import to_html
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.widgets import dom, forms
from hopscope.web.page.widgets.side_tables import Cells, SideTables
from hopscope.web.page.widgets.wording import in_labels

_MOST_FAULTS = 10


class TableEditor:
    """Shows the project's files of one kind in the element `within`. New rows go to a file named after `stem`."""

    def __init__(
        self, page: Page, within: str, kind: str, stem: str, fields: Mapping[str, Field], *, cards: bool = False
    ) -> None:
        """Set up the editor. With `cards` each row is a small form, which suits few rows of many columns."""
        self._within = within
        self._fields = fields
        self._cards = cards
        self._tables = SideTables(page, kind, stem, fields, quiet=True)
        page.project.on("files tab", self._load)
        page.project.on("files", self._show_faults)
        page.project.on("units", self._render)
        dom.on(within, "change", self._edit)
        dom.on(within, "click", self._press, within="button")
        self._load()

    def add(self, rows: Sequence[Cells]) -> int:
        """Add rows, and give the index of the last."""
        last = self._tables.add(rows)
        self._render()
        return last

    def _load(self) -> None:
        if dom.in_sight(self._within):
            self._tables.load(self._render)

    def _edit(self, target: Any) -> None:
        field = self._fields[target.name]
        text = forms.stored_text(field, target.value)
        target.setAttribute("aria-invalid", forms.aria_invalid(field, text))
        self._tables.write(int(target.dataset.row), {field.name: text})

    def _press(self, button: Any) -> None:
        if button.hasAttribute("data-row"):
            self._tables.remove(int(button.dataset.row))
            self._render()
        else:
            dom.find(f'{self._within} [data-row="{self.add([{}])}"]').focus()

    def _render(self) -> None:
        rows = self._tables.rows
        header = [tag("span", units.label(f.label, f.unit), title=f.help) for f in self._fields.values()]
        lines = [self._row(*row) for row in enumerate(rows)]
        if self._cards:
            grid = join(_card(header, line) for line in lines)
        else:
            grid = to_html([Table([*header, "Remove"], lines, len(header) + 1)]) if rows else Html()
        faults = tag("div", class_="faults", role="status")
        add = tag("button", "Add a row", type="button")
        dom.show(self._within, join([tag("div", grid, class_="editor"), faults, add]))
        self._show_faults()
        values = ((f, cells.get(f.name, "")) for cells in rows for f in self._fields.values() if f.choices)
        for select, (field, text) in zip(dom.find_all(f"{self._within} select"), values, strict=True):
            select.value = forms.shown_text(field, text)

    def _show_faults(self) -> None:
        """List the rows' faults. Rows are counted as on the screen, without the file's header."""
        words = []
        for file, before in self._tables.files():
            for problem in file.problems[:_MOST_FAULTS]:
                if file.in_editor and problem.row:
                    fault = sentence(in_labels(problem, self._fields))
                    words.append(
                        phrase("Row {row} is not used yet. {fault}", row=before + problem.row - 1, fault=fault)
                    )
                else:
                    words.append(sentence(problem))
        if dom.find(f"{self._within} .faults"):
            dom.show(f"{self._within} .faults", [NoteList(words)])

    def _row(self, index: int, cells: Cells) -> list[Html]:
        controls = (
            forms.control(
                field,
                name=field.name,
                value=forms.shown_text(field, cells.get(field.name, "")),
                aria_label=f"{field.label}, row {index + 1}",
                aria_invalid=forms.aria_invalid(field, cells.get(field.name, "")),
                class_=not field.limits and "words",
                data_row=index,
            )
            for field in self._fields.values()
        )
        return [*controls, tag("button", "×", type="button", aria_label=f"Remove row {index + 1}", data_row=index)]


def _card(header: list[Html], line: list[Html]) -> Html:
    *controls, remove = line
    labelled = (tag("label", *pair) for pair in zip(header, controls, strict=True))
    return tag("div", tag("div", *labelled, class_="fields four"), remove, class_="card")
