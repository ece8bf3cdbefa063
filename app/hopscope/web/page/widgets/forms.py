"""Forms made from fields. What is typed stays text, and is parsed by a worker."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.tables.quantities import parse_value
from hopscope.phrases import joined
from hopscope.project.field import Field
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.writers.html import text_html
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets import dom

_ANSWER = {"name": "answer", "required": True}
_BARE_NUMBER = re.compile(r"[-+−]?[\d.,]+")


def control(field: Field, **attributes: object) -> Html:
    """Make a field's text box or list of choices, which shows its default."""
    default = field.default
    if field.choices:
        options = (tag("option", choice) for choice in field.choices)
        return tag(
            "select", tag("option", f"{default} (default)" if default else "–", value=""), *options, **attributes
        )
    if default == 4 / 3:
        default = "4/3"
    if field.limits:
        attributes.setdefault("data_step", True)  # the arrow keys step it
    empty = rounded(default, field.unit) if isinstance(default, float) else default
    return tag("input", placeholder=empty, **attributes)


def labelled_control(field: Field) -> Html:
    """Make a field's control with its label and unit."""
    return dom.labelled(field.label_with_end, units.name(field.unit), control(field, name=field.name), field.help)


def field_grid(fields: Iterable[Field]) -> Html:
    """Lay out the labelled controls of several fields."""
    return tag("div", *map(labelled_control, fields), class_="fields")


def question(faults: Iterable[str], choices: Sequence[str], **attributes: object) -> Html:
    """Make a form that asks a file reader's question. Without choices, the answer is typed."""
    options = tag("option", "Choose…", value=""), *(tag("option", choice, value=choice) for choice in choices)
    answer = tag("select", *options, **_ANSWER) if choices else tag("input", **_ANSWER)
    label = tag("label", tag("span", text_html(joined(" ", map(sentence, faults)))), answer)
    return tag("form", label, tag("button", "Use this"), class_="notes warning question", **attributes)


def answer_of(form: Any) -> str:
    """Give the answer in a form that `question` made."""
    return str(form.elements.answer.value.strip())


def stored_text(field: Field, typed: str) -> str:
    """Give the text to store for what was typed. A bare number under a US label gets that unit."""
    converted = units.name(field.unit) != field.unit and _BARE_NUMBER.fullmatch(typed.strip())
    return f"{typed.strip()} {units.name(field.unit)}" if converted else typed


def shown_text(field: Field, stored: str) -> str:
    """Give the text to show for what is stored, in the chosen units."""
    value = parsed(field, stored)
    if field.choices:
        return str(value or "")
    unit = units.name(field.unit)
    if unit == field.unit or not isinstance(value, float):
        return stored
    typed = stored.removesuffix(unit).strip()
    return typed if typed != stored.strip() and _BARE_NUMBER.fullmatch(typed) else rounded(value, field.unit)


def rounded(value: float, unit: str) -> str:
    """Write a metric value in the chosen units. A converted one gets one decimal, or three significant digits."""
    if units.name(unit) == unit:
        return f"{value:.6g}"
    shown = units.shown(value, unit)
    return f"{shown:.3g}" if abs(shown) < 10 else f"{round(shown, 1):.10g}"


def parsed(field: Field, stored: str) -> float | str | bool | None:
    """Parse a stored text. Give None if it is empty, and False if it is unusable."""
    try:
        return parse_value(field, stored)
    except InputError:
        return False


def aria_invalid(field: Field, stored: str) -> str:
    """Give the `aria-invalid` attribute for a stored text."""
    return str(parsed(field, stored) is False).lower()


class Form:
    """A form of fields in the element `selector`, whose texts are kept in `project.settings[key]`.

    Fields whose `group` is a key of `folds` are folded away under that title.
    """

    def __init__(
        self,
        project: Project,
        key: str,
        selector: str,
        fields: Mapping[str, Field],
        changed: Callable[[], None],
        folds: Mapping[str, str] | None = None,
    ) -> None:
        self._project = project
        self._keys = [key]
        self._selector = selector
        self._fields = fields
        self._changed = changed
        self._folds = folds or {}
        dom.on(
            selector, "change", lambda target: self.set({target.name: stored_text(fields[target.name], target.value)})
        )
        dom.on(selector, "submit", lambda _form: None)
        project.on("units", self._build)
        project.on("restored", self._fill)
        self._build()

    def values(self) -> dict[str, str]:
        """Give the stored texts that are not empty."""
        settings = self._project.settings
        kept: dict[str, str] = next((settings[key] for key in self._keys if key in settings), {})
        return {name: text for name, text in kept.items() if text}

    def set(self, texts: Mapping[str, str]) -> None:
        """Store texts, show them, and call `changed`."""
        values = self.values() | dict(texts)
        for key in self._keys:
            self._project.keep(key, values)
        self._fill()
        self._changed()

    def use(self, *keys: str) -> None:
        """Switch to other texts, such as another link's.

        They are kept under every key, and read from the first that has any.
        """
        if list(keys) != self._keys:
            self._keys = list(keys)
            self._fill()

    def _build(self) -> None:
        fields = self._fields.values()
        folds = (
            tag("details", tag("summary", title), field_grid(field for field in fields if field.group == group))
            for group, title in self._folds.items()
        )
        dom.show(self._selector, join([field_grid(f for f in fields if f.group not in self._folds), *folds]))
        self._fill()

    def _fill(self) -> None:
        values = self.values()
        for element in dom.find_all(f"{self._selector} [name]"):
            field = self._fields[element.name]
            text = values.get(element.name, "")
            element.value = shown_text(field, text)
            element.setAttribute("aria-invalid", aria_invalid(field, text))
