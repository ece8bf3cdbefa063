"""The proposal of a network. It is a preview on the map until it is accepted."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

from pyodide.ffi import to_js

from hopscope.formats.tables.sheet import counted
from hopscope.project.options.mesh import PROPOSAL_FIELDS
from hopscope.project.options.network import STUDY_KEY, stored_texts
from hopscope.reports.core.colours import FAIL, INK, VERDICT_LINES
from hopscope.reports.core.markup import Html, join, tag
from hopscope.web.page.page import Page
from hopscope.web.page.project_data.defaults import default_cells
from hopscope.web.page.shell.map_view import preview_hop, preview_mark
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.storage.sites import add_design
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.panel import Panel


class Checked(NamedTuple):
    """A search for clear paths that is done: what was asked, how many pairs it had, and the workers' records."""

    question: dict[str, Any]
    pairs: int
    records: bytes

    def arguments(self) -> dict[str, Any]:
        """Give the arguments with which a task rebuilds the result."""
        return {"pairs": self.pairs, "blob": to_js(self.records) if self.records else None}


class Proposal(Panel):
    """The form and result of a proposal. It is made on request, and dropped when one of its inputs changes."""

    key, title = "proposal", "Proposing a network"
    fields = PROPOSAL_FIELDS
    folds: ClassVar = {"equipment": "Bands and limits"}
    section_task = "design.find_links.network_section"
    advice = "Each hop gets heights, a band, dishes and a channel. Your project changes only if you accept them."

    def __init__(
        self, page: Page, within: str, checked: Callable[[], Checked | None], drawn: Callable[[], None]
    ) -> None:
        self.shapes: list[dict[str, Any]] = []
        self._checked = checked
        self._drawn = drawn
        self._requested: object = None
        self._links: list[dict[str, Any]] = []
        self._added = 0
        super().__init__(page, within)
        button = tag("p", tag("button", "Propose a network", type="button", id="propose", class_="primary"))
        dom.find(within).insertAdjacentHTML("afterbegin", str(tag("h2", "Join them in a network")))
        dom.find(self.result).insertAdjacentHTML("beforebegin", str(join([button, tag("datalist", id="gateways")])))
        dom.show(self.result, tag("p", self.advice, class_="muted"))
        dom.on("#propose", "click", lambda _button: self._request())
        dom.on(self.result, "click", lambda _button: self._accept(), within="#proposal-accept")
        dom.on(self.result, "click", lambda _button: self._discard(), within="#proposal-discard")
        page.project.on("edit restored units", self.refresh)

    def refresh(self) -> None:
        """Offer the sites as gateways, and drop a proposal that no longer fits."""
        if checked := self._checked():
            names = dict.fromkeys(site[0] for site in checked.question["sites"])
            dom.show("#gateways", join(tag("option", value=name) for name in names))
            dom.find("#proposal-form [name=gateway]").setAttribute("list", "gateways")
        else:
            self.page.activity.stop(self.key)
            self._forget()
        self.update()

    def question(self) -> dict[str, Any] | None:
        inputs = self._inputs()
        return inputs if inputs and (inputs, self.page.project.file_keys()) == self._requested else None

    def report_title(self) -> str:
        return "Proposed network"

    def cleared(self) -> None:
        self.shapes = []
        self._links = []
        self._drawn()

    async def compute(self, question: dict[str, Any]) -> None:
        checked = self._checked()
        assert checked
        self._links = []
        progress = partial(self.page.activity.report, self.key)
        task = "design.find_links.propose"
        found = (await self.page.pool.run(task, CHARTS, progress, **question, **checked.arguments())).value
        self._links = found["links"]
        dom.show_keeping_folds(self.result, join([Html(found["figures"]), self._actions(), Html(found["details"])]))
        name, *place = found["gateway"]
        self.shapes = [
            *map(_hop_shape, found["links"], found["verdicts"]),
            *(preview_mark(at, "×", f"{site} cannot be joined", colour=FAIL) for site, *at in found["unjoined"]),
            preview_mark(place, "G", f"{name} is the gateway", colour=INK),
        ]
        self._drawn()
        dom.find(self.result).scrollIntoView(dom.plain({"block": "nearest"}))

    def _inputs(self) -> dict[str, Any] | None:
        checked, project = self._checked(), self.page.project
        if checked is None:
            return None
        targets = {name: text for name, text in default_cells(project).items() if name in PROPOSAL_FIELDS}
        return checked.question | {
            "wanted": targets | self.form.values(),
            "rows": [entry.row_json() for entry in project.entries],
            "interference": stored_texts(project.settings, STUDY_KEY),
        }

    def _actions(self) -> Html:
        if self._links:
            words = f"Accept {counted(len(self._links), 'link')}"
            accept = tag("button", words, type="button", id="proposal-accept", class_="primary edits")
            return tag("p", accept, tag("button", "Discard", type="button", id="proposal-discard"), class_="actions")
        if self._added:
            words = f"Your project has {counted(self._added, 'new link')}. One undo takes them back. "
            return tag("p", words, tag("button", "Show the links", type="button", data_tab="link"), role="status")
        return tag("p", "There is no hop to add.", role="status")

    def _request(self, added: int = 0) -> None:
        self._added = added
        self._requested = self._inputs(), self.page.project.file_keys()
        self.update()

    def _accept(self) -> None:
        """Add the links, and then show the same figures for the network as it now is."""
        if self._links and self.question():
            self._request(len(add_design(self.page.project, self._links)))

    def _discard(self) -> None:
        self._requested = None
        self.update()


def _hop_shape(link: dict[str, Any], verdict: str) -> dict[str, Any]:
    ends = (link["lat_a"], link["lon_a"]), (link["lat_b"], link["lon_b"])
    words = f"{link['link']} · {link['frequency_mhz']:.10g} MHz · {verdict.capitalize()}"
    return preview_hop(*ends, words, colour=VERDICT_LINES[verdict]) | {"weight": 3.5}
