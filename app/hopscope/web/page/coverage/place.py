"""The Coverage place, whose views say what a site can reach."""

from importlib import import_module

from hopscope.reports.core.markup import join, tag
from hopscope.web.page.page import Page
from hopscope.web.page.widgets import dom

_VIEWS = {
    "loss-map": "Signal map",
    "mast-map": "What a mast sees",
    "relay": "Find a relay",
    "find-links": "Find links",
    "hubs": "Hubs",
}


class Place:
    """The Coverage place in the element `within`. A view's code is loaded when it is first opened."""

    def __init__(self, page: Page, within: str) -> None:
        self._page = page
        self._made: set[str] = set()
        dom.use_styles("coverage.css")
        buttons = (tag("button", words, type="button", data_tab=key) for key, words in _VIEWS.items())
        panes = (tag("div", id=f"{key}-view", hidden=True) for key in _VIEWS)
        dom.show(within, join([tag("nav", *buttons, class_="switch", aria_label="Coverage"), *panes]))
        page.project.on("tab", self._switch)

    def _switch(self) -> None:
        view = self._page.project.tab
        if view not in _VIEWS:
            return
        for key in _VIEWS:
            dom.find(f"#{key}-view").hidden = key != view
        if view not in self._made:
            self._made.add(view)
            import_module(f"{__package__}.{view.replace('-', '_')}").View(self._page, f"#{view}-view")
