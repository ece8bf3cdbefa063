"""The Report place: one form, what is still doubtful, and the download."""

from collections.abc import Iterator

from hopscope.formats.tables.sheet import counted, listed
from hopscope.project.options.network import STUDY_KEY, check_is_on, stored_texts
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.interference.network import study as network
from hopscope.web.page.page import Page
from hopscope.web.page.report.download import JOB, download_report, left_out, name_of_file
from hopscope.web.page.report.form import ReportForm
from hopscope.web.page.report.logo import Logo
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.widgets import dom

_FORMAT_HINTS = {
    ".pdf": "For print and mail, with contents and bookmarks.",
    ".html": "One file that opens in any browser.",
    ".xlsx": "Flat sheets: Links, Sites, Equipment, Interference and Assumptions.",
    ".json": "The links' full results, for other programs.",
}


class Tab:
    """The Report place. The report holds what this form says, whatever else has been opened."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._within = within
        self._study = network.network_study(page)
        self._writes = 0
        self._about_fonts: list[str] = []
        self._warned: Html | None = None
        dom.use_styles("report.css")
        write = tag("button", "Download", id="report-write", class_="button primary")
        cancel = tag("button", "Cancel", id="report-cancel", hidden=True)
        parts = [
            tag("h2", "Report"),
            tag("form", id="report-form", autocomplete="off"),
            tag("div", id="report-warnings", role="status"),
            tag("div", write, cancel, tag("span", id="report-name", class_="muted"), id="report-bar"),
        ]
        dom.show(within, join(parts))
        self._form = ReportForm(page.project)
        self._logo = Logo(self._form, page.activity)
        page.project.on("opened", lambda: self._about_fonts.clear())
        page.project.on("tab changed restored results verdicts files units", self._update)
        dom.on("#report-write", "click", lambda _button: self._start(self._form.suffix))
        dom.on("#report-warnings", "click", lambda _button: self._start(".html"), within="#report-html")
        dom.on("#report-cancel", "click", lambda _button: page.activity.cancel())
        dom.on("#report-warnings", "click", lambda _button: self._finish_scatter(), within="#report-scatter")

    def _update(self) -> None:
        if not dom.in_sight(self._within):
            return
        form = self._form
        form.fill()
        self._logo.show()
        entries = form.entries()
        items = [tag("li", warning) for warning in self._warnings(entries)]
        items += [tag("li", text, tag("button", "Download HTML", id="report-html")) for text in self._about_fonts]
        warnings = tag("ul", *items, class_="notes") if items else Html()
        if warnings != self._warned:
            self._warned = warnings
            dom.show("#report-warnings", warnings)
        dom.find("#report-format").textContent = _FORMAT_HINTS[form.suffix]
        is_empty = not (entries or form.studies())
        dom.find("#report-write").disabled = is_empty
        dom.find("#report-cancel").hidden = not self._writes
        words = f"{name_of_file(self._page, form, form.suffix)}, with {counted(len(entries), 'link')}"
        if is_empty:
            words = "Tick the links to report." if self._page.project.entries else "Add a link first."
        dom.find("#report-name").textContent = "Writing the report…" if self._writes else words

    def _warnings(self, entries: list[Entry]) -> Iterator[Html]:
        """Say what the cover would have to admit, each with the way to mend it."""
        settings = self._page.project.settings
        if failed := [entry.name for entry in left_out(entries) if not entry.stale]:
            yield _warning(f"These links have no result, and will be left out: {listed(failed)}.", "Show", "link")
        if not check_is_on(settings):
            yield _warning("The interference check is off, so the cover will say so.", "Change", "network")
        elif entries and self._lacks_scatter():
            if self._study.running:
                yield join(["Scatter is being computed. A report that is written now holds what is known so far."])
            else:
                words = "Terrain and rain scatter are unfinished, so the verdicts may miss a conflict."
                yield join([words, tag("button", "Finish scatter", id="report-scatter")])
        if guessed := sum("rain_rate_mm_h" in entry.result["assumed"] for entry in entries if entry.result):
            words = f"The rain rate is a guess for {counted(guessed, 'link')}, so the availability is too."
            yield _warning(words, "Set the rain rate", "project-settings")

    def _lacks_scatter(self) -> bool:
        project = self._page.project
        is_wanted = stored_texts(project.settings, STUDY_KEY).get("mechanisms") != "clear air"
        return is_wanted and len(project.entries) > 1 and self._study.is_possible and not self._study.scatter_done

    def _finish_scatter(self) -> None:
        async def follow() -> None:
            await self._page.activity.finished(network.JOB)
            self._update()

        self._study.start()
        self._page.activity.start("report warnings", None, follow())
        self._update()

    def _start(self, suffix: str) -> None:
        async def write() -> None:
            self._writes += 1
            self._about_fonts = []
            self._update()
            try:
                self._about_fonts = await download_report(self._page, self._form, suffix)
            finally:
                self._writes -= 1
                self._update()

        self._page.activity.start(JOB, "Writing the report", write())


def _warning(words: str, action: str, tab: str) -> Html:
    return join([words, tag("button", action, data_tab=tab)])
