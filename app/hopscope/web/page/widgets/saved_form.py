"""Keeping a hand-made form in the project's settings."""

from collections.abc import Collection
from typing import Any

from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets import dom, unit_inputs


class KeptForm:
    """Keeps the texts that are filled in as `settings[key]`. Controls may join the form later."""

    def __init__(self, project: Project, key: str, selector: str, but: Collection[str] = ()) -> None:
        self._project = project
        self._key = key
        self._selector = selector
        self._but = but
        for event in ("input", "change"):
            dom.on(selector, event, self._keep)
        dom.on(selector, "reset", lambda _form: project.keep(key, {}))
        project.on("restored", self.fill)

    def _keep(self, control: Any) -> None:
        if control.name not in self._but:
            self._project.keep(self._key, self.values())

    def _kept(self) -> dict[str, str]:
        return texts(self._project.settings.get(self._key))

    def values(self) -> dict[str, str]:
        """Give the texts that are not empty."""
        typed = self._kept() | unit_inputs.values(self._selector)
        return {name: text for name, text in typed.items() if text and name not in self._but}

    def fill(self) -> None:
        """Put the kept texts into the controls."""
        kept = self._kept()
        for control in dom.find_all(f"{self._selector} [name]"):
            if control.name not in self._but:
                unit_inputs.write(control, kept.get(control.name, ""))
                if control.localName == "select" and control.selectedIndex < 0:
                    control.selectedIndex = 0


def texts(setting: object) -> dict[str, str]:
    """Pick the texts out of a stored setting. A project file may hold anything there."""
    return {name: text for name, text in setting.items() if isinstance(text, str)} if isinstance(setting, dict) else {}
