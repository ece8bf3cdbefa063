"""The drawers that study the selected link: in detail, by every method, solved for a target, and in a chain."""

from typing import Any

from hopscope.errors import InputError
from hopscope.project.options.network import CHECK_KEY, STUDY_KEY
from hopscope.project.options.reliability import CHAIN_FIELDS, SOLVE_FIELDS
from hopscope.reports.core.blocks import NoteList
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.link import study_tables, tables
from hopscope.reports.writers.html import to_html
from hopscope.web.page.links.drawers.columns import columns_in
from hopscope.web.page.links.link_figures import is_interfered, others_first
from hopscope.web.page.links.link_form import LinkForm, column_grid
from hopscope.web.page.page import Page
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.storage.full_results import full_results
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.panel import Panel

_INTERFERED = "Other links interfere with this one, so these remedies may not be enough. See its interference check."


class _Detail(Panel):
    key = "detail"
    title = "Outage in detail"
    section_task = "charts.reliability.link_sections"

    def __init__(self, page: Page, within: str) -> None:
        super().__init__(page, within)
        dom.find(f"{within} [data-report]").hidden = True  # the report has its own choice of Calculations
        page.project.on("verdicts", self.update)

    def question(self) -> dict[str, Any] | None:
        asked, entry = super().question(), self.page.project.selected
        if asked is None or entry is None:
            return None
        return asked | {"interference": entry.interference if is_interfered(entry) else None}

    def section(self) -> tuple[str, dict[str, Any]]:
        entry = self.page.project.selected
        assert entry
        return self.section_task, {"rows": [entry.row_json()], "interference": [entry.interference], "detailed": True}

    async def compute(self, question: dict[str, Any]) -> None:
        await self.page.activity.finished("links")
        entry = self.page.project.selected
        results = await full_results(self.page.pool, [entry] if entry else [])
        if not entry or not results:
            raise InputError(entry.problem if entry and entry.error else "the link is not computed")
        slot = tag("div", id="detail-charts", class_="chart-slot")
        hint = tag("p", "Click the name of a figure for its method, equation and inputs.", class_="muted")
        blocks = tables.detailed_tables(results[0])
        dom.show(self.result, join([to_html(others_first(entry, results[0])), slot, hint, to_html(blocks)]))
        charts = await self.page.pool.run("charts.reliability.fades", CHARTS, row=question["row"])
        dom.show("#detail-charts", Html(charts.value))


class _Methods(Panel):
    key = "methods"
    title = "All methods"
    section_task = "charts.reliability.comparison_section"

    def __init__(self, page: Page, within: str) -> None:
        super().__init__(page, within)
        dom.find(within).insertAdjacentHTML("afterbegin", str(tag("form", id="methods-link", autocomplete="off")))
        LinkForm(page, "#methods-link", lambda: column_grid(columns_in("methods")))

    async def compute(self, question: dict[str, Any]) -> None:
        comparison = (await self.page.pool.run("reliability.comparison", **question)).value
        dom.show(self.result, study_tables.comparison_tables(comparison))


class _Solve(Panel):
    key = "solve"
    title = "Remedies"
    section_task = "charts.reliability.solution_section"
    fields = SOLVE_FIELDS

    def __init__(self, page: Page, within: str) -> None:
        super().__init__(page, within)
        self._remedies: list[dict[str, Any]] = []
        dom.find(f"{within} [name=target_pct]").placeholder = "as the link's"
        dom.on(self.result, "click", self._apply, within="[data-remedy]")
        dom.find(self.result).insertAdjacentHTML("beforebegin", str(tag("div", id="solve-warning")))
        # Another link's edit changes the check, but not this panel's question.
        page.project.on("results verdicts selection", self._warn_of_interference)
        self._warn_of_interference()

    async def compute(self, question: dict[str, Any]) -> None:
        self._remedies = []
        solution = (await self.page.pool.run("reliability.solution", **question)).value
        self._remedies = solution["remedies"]
        dom.show(self.result, study_tables.solution_tables(solution, buttons=True))

    def _warn_of_interference(self) -> None:
        entry = self.page.project.selected
        interfered = entry and entry.interference and entry.interference["check"]["state"] in ("caution", "fail")
        dom.show("#solve-warning", [NoteList([_INTERFERED])] if interfered else None)

    def _apply(self, button: Any) -> None:
        if self._remedies and not button.closest(".stale") and (entry := self.page.project.selected):
            changes = self._remedies[int(button.dataset.remedy)]["changes"]
            self.page.project.edit(
                {entry: {name: "" if value is None else str(value) for name, value in changes.items()}}
            )


class _Chain(Panel):
    key = "chain"
    title = "Chain of hops"
    section_task = "charts.reliability.chain_section"
    fields = CHAIN_FIELDS

    def question(self) -> dict[str, Any] | None:
        question = super().question()
        project = self.page.project
        settings = {key: project.settings.get(key) for key in (STUDY_KEY, CHECK_KEY)}
        return question and question | {"rows": [entry.row_json() for entry in project.entries], "settings": settings}

    async def compute(self, question: dict[str, Any]) -> None:
        chain = (await self.page.pool.run("reliability.chain", **question)).value
        dom.show(self.result, study_tables.chain_tables(chain))


VIEWS = {panel.key: panel for panel in (_Detail, _Methods, _Solve, _Chain)}
