"""Rows of tabs. A tab's code is loaded when it is first opened."""

from collections.abc import Callable, Mapping

from hopscope.reports.core.markup import join, tag
from hopscope.web.page.widgets import dom


class Switch:
    """A row of tabs.

    Buttons in `#NAME-bar`, each with a pane `#NAME-KEY` that `make(key, selector)` fills when it is first shown.
    """

    def __init__(
        self,
        within: str,
        name: str,
        titles: Mapping[str, str],
        make: Callable[[str, str], object],
        changed: Callable[[], None],
    ) -> None:
        self._name = name
        self._titles = titles
        self._make = make
        self._changed = changed
        self.chosen = next(iter(titles))
        self.made: dict[str, object] = {}
        buttons = (tag("button", title, role="tab", type="button", data_view=key) for key, title in titles.items())
        panes = (tag("div", id=f"{name}-{key}", role="tabpanel", aria_label=title) for key, title in titles.items())
        dom.show(within, join([tag("div", *buttons, id=f"{name}-bar", role="tablist", class_="switch"), *panes]))
        dom.on(f"#{name}-bar", "click", lambda button: self.open(button.dataset.view), within="button")

    def open(self, chosen: str) -> None:
        """Show one pane, and fill it if this is the first time."""
        self.chosen = chosen
        for key in self._titles:
            dom.find(f'#{self._name}-bar [data-view="{key}"]').setAttribute("aria-selected", str(key == chosen).lower())
            dom.find(f"#{self._name}-{key}").hidden = key != chosen
        if chosen not in self.made:
            self.made[chosen] = self._make(chosen, f"#{self._name}-{chosen}")
        self._changed()
