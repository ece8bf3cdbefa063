"""A form and its result, which is computed again whenever it is in sight and its inputs have changed."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from hopscope.errors import InputError
from hopscope.fetching import FetchError
from hopscope.project.field import Field
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.interference.saved_studies import save_study
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import error_note
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import Form

_ADD = "Add to report"


class Panel(ABC):
    """A study's form and result. It fills the element `within` with `#KEY-form`, `#KEY-result` and `#KEY-exports`."""

    key: ClassVar[str]
    title: ClassVar[str]
    fields: ClassVar[Mapping[str, Field]] = {}
    folds: ClassVar[Mapping[str, str]] = {}
    section_task: ClassVar[str]
    """The task that takes `question()` as its arguments, and gives the report's section."""
    advice: ClassVar[str] = "Choose a link in the list. For a new one, choose Add link, or drop a table."

    def __init__(self, page: Page, within: str) -> None:
        self.page = page
        self._within = within
        self.result = f"#{self.key}-result"
        self._asked: object = None
        buttons = (tag("button", kind[1:].upper(), data_document=kind) for kind in (".html", ".pdf", ".xlsx"))
        keep = tag("button", _ADD, data_report=True, class_="edits")
        exports = tag("p", "Save this as ", *buttons, keep, id=f"{self.key}-exports", class_="save-as", hidden=True)
        form = tag("form", id=f"{self.key}-form", autocomplete="off")
        dom.show(within, join([form, tag("div", id=f"{self.key}-result"), exports]))
        self.form = Form(page.project, self.key, f"#{self.key}-form", self.fields, self.update, self.folds)
        page.project.on("results selection tab units", self.update)
        page.project.on("opened", self._forget)
        page.activity.on_cancel.append(self._cancelled)
        dom.on(self.result, "click", lambda _target: self.update(), within="[data-again]")
        dom.on(f"#{self.key}-exports", "click", lambda button: self._save(button.dataset.document), "[data-document]")
        dom.on(f"#{self.key}-exports", "click", self._add_to_report, within="[data-report]")

    def question(self) -> dict[str, Any] | None:
        """Give the arguments of this panel's tasks, or None while there is nothing to compute."""
        entry = self.page.project.selected
        return {"row": entry.row_json(), "options": self.form.values()} if entry else None

    @abstractmethod
    async def compute(self, question: dict[str, Any]) -> None:
        """Compute the result and show it in `self.result`. If this raises `InputError`, the error is shown there."""

    def cleared(self) -> None:  # noqa: B027
        """Do what is needed after the result is taken away."""

    def report_title(self) -> str:
        """Name the study in the report's list."""
        entry = self.page.project.selected
        return f"{self.title} of {entry.name}" if entry else self.title

    def section(self) -> tuple[str, dict[str, Any]]:
        """Name the task that gives this study's section of the report, with its arguments."""
        return self.section_task, self.question() or {}

    def update(self) -> None:
        """Compute the result again if its inputs have changed. A hidden panel waits."""
        if not dom.in_sight(self._within):
            return
        question = self.question()
        asked = question, self.page.project.file_keys(), units.system()
        if asked == self._asked:
            return
        self._asked = asked
        if question is None:
            self.page.activity.stop(self.key)
            self._clear(tag("p", self.advice, class_="muted"))
        else:
            dom.dim(self.result)
            self.page.activity.start(self.key, self.title, self._run(question))

    async def _run(self, question: dict[str, Any]) -> None:
        try:
            await self.compute(question)
        except FetchError as error:
            self._asked = None
            self._clear(join([error_note(error), tag("button", "Try again", data_again=True)]))
        except InputError as error:
            self._clear(error_note(error))
        else:
            dom.find(f"#{self.key}-exports").hidden = False
            dom.find(f"#{self.key}-exports [data-report]").textContent = _ADD
            dom.find(self.result).classList.remove("stale")

    def _forget(self) -> None:
        """Clear the result, because it is another project's."""
        self._asked = None
        self.page.activity.stop(self.key)
        self._clear(tag("p", self.advice, class_="muted"))

    def _clear(self, message: Html) -> None:
        dom.find(f"#{self.key}-exports").hidden = True
        dom.show(self.result, message)
        self.cleared()

    def _cancelled(self) -> None:
        if dom.find(self.result).classList.contains("stale"):
            self._asked = None
            self._clear(tag("p", "Cancelled. ", tag("button", "Compute again", data_again=True)))

    def _add_to_report(self, button: Any) -> None:
        save_study(self.page.project, self.report_title(), *self.section())
        button.textContent = "Added to the report"

    def _save(self, suffix: str) -> None:
        async def save() -> None:
            answer = await self.page.pool.run("documents.write", CHARTS, suffix=suffix, sections=[self.section()])
            dom.download(f"hopscope-{self.key}{suffix}", answer.blobs)
            self.page.activity.tell("warning", answer.value)

        self.page.activity.start("report", "Writing the report", save())
