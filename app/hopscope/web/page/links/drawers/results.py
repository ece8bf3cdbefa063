"""The drawers that show more of the result that the link already has, such as its budget and its notes."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from hopscope.notes import notes_from_json, without_assumptions
from hopscope.project.field import describe
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Heading, NoteList, Paragraph
from hopscope.reports.core.markup import join, tag
from hopscope.reports.link.headline import comparison_blocks, modes, modes_table
from hopscope.reports.link.summary import checks_table
from hopscope.reports.link.tables import link_tables
from hopscope.reports.writers.html import to_html
from hopscope.web.page.links.drawers.columns import columns_in
from hopscope.web.page.links.link_figures import LoadedResult, is_interfered, others_first
from hopscope.web.page.links.link_form import LinkForm, column_grid
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom


class _ResultView(ABC):
    """Tables of the selected link's result, drawn again whenever they are in sight and it has changed."""

    name: ClassVar[str]
    """The id of the tables' element."""
    drawer: ClassVar[str] = ""
    """The key of the drawer, if it also holds columns."""

    def __init__(self, page: Page, within: str, loaded: LoadedResult) -> None:
        self._project = page.project
        self._selector = f"#{self.name}"
        self._drawn: object = None
        self.loaded = loaded
        dom.show(within, tag("div", id=self.name))
        if self.drawer:
            form = tag("form", id=f"{self.drawer}-link", autocomplete="off")
            dom.find(within).insertAdjacentHTML("afterbegin", str(form))
            LinkForm(page, f"#{self.drawer}-link", lambda: column_grid(columns_in(self.drawer)))
        page.project.on("selection results verdicts full tab units changed", self._render)

    @abstractmethod
    def blocks(self, entry: Entry, result: dict[str, Any]) -> Blocks:
        """Build the tables of a link's full result."""

    def facts(self, entry: Entry) -> object:
        """Give what the tables show beside the link's own result."""
        return entry.interference

    def _render(self) -> None:
        entry = self._project.selected
        if entry is None or not dom.in_sight(self._selector):
            return
        wanted = entry.full, self.facts(entry), units.system()
        if wanted != self._drawn:
            self._drawn = wanted
            nothing = [Paragraph("The link has no result yet.", muted=True)]
            dom.show_keeping_folds(self._selector, self.blocks(entry, entry.full) if entry.full else [*nothing])
        dom.find(self._selector).classList.toggle("stale", entry.stale)


class _Budget(_ResultView):
    name = "link-tables"

    def facts(self, entry: Entry) -> object:
        return is_interfered(entry) and entry.interference

    def blocks(self, entry: Entry, result: dict[str, Any]) -> Blocks:
        hint = Paragraph("Click the name of a figure for its method, equation and inputs.", muted=True)
        return [hint, *others_first(entry, result), *link_tables(result)]


class _Modulation(_ResultView):
    name = "link-modes"
    drawer = "modulation"

    def facts(self, entry: Entry) -> object:
        return self.loaded.of(entry)

    def blocks(self, entry: Entry, result: dict[str, Any]) -> Blocks:
        if not modes(result):
            return [Paragraph("Choose a radio model to see its capacity against availability.", muted=True)]
        if (loaded := self.loaded.of(entry)) is None:
            return []
        counted = ", with the interference of the other links" if is_interfered(entry) else ""
        return [Paragraph(f"For the worse direction{counted}.", muted=True), modes_table(loaded)]


class _Measured(_ResultView):
    name = "link-comparisons"
    drawer = "measured"

    def blocks(self, entry: Entry, result: dict[str, Any]) -> Blocks:
        if not result["comparisons"]:
            advice = "Give levels from the installed link, or figures from another program, to compare them with these."
            return [Paragraph(advice, muted=True)]
        return comparison_blocks(result)


class _Notes(_ResultView):
    name = "link-notes"

    def blocks(self, entry: Entry, result: dict[str, Any]) -> Blocks:
        blocks: Blocks = [checks_table(entry.with_interference(result))]
        blocks.append(NoteList(without_assumptions(notes_from_json(result))))
        if result["assumed"]:
            buttons = (
                tag("button", units.words(describe(FIELDS[name], value)), data_set=name)
                for name, value in result["assumed"].items()
            )
            advice = Paragraph("These values are assumed. Click one to set it.", muted=True)
            blocks.append(join([to_html([Heading("Defaults"), advice]), tag("div", *buttons, class_="toolbar")]))
        return blocks


VIEWS = {"budget": _Budget, "modulation": _Modulation, "measured": _Measured, "notes": _Notes}
