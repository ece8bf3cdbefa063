"""Inputs of hand-made forms that follow the chosen units. Their stored text means the same under any label."""

from collections.abc import Mapping
from typing import Any

from hopscope.project.field import Field
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, tag
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import rounded, shown_text, stored_text

_ANY_NUMBER = (-1e9, 1e9)


def text_field(
    name: str, words: str, unit: str = "", placeholder: str = "", hint: str = "", default: float | None = None
) -> Html:
    """Make a labelled text box. `default` is in `unit`, and fills the `{}` of `placeholder`."""
    facts = {"data_unit": unit, "data_words": words, "data_empty": placeholder, "data_default": default}
    control = tag("input", name=name, placeholder=_placeholder(placeholder, default, unit), **facts)
    return tag("label", tag("span", units.label(words, unit)), control, title=f"{words}. {hint}".strip())


def choice_field(name: str, words: str, choices: Mapping[str, str | tuple[str, float]], unit: str = "") -> Html:
    """Make a labelled list of choices. A choice is its words, or its words and an amount in `unit`."""

    def option(value: str, choice: str | tuple[str, float]) -> Html:
        if isinstance(choice, str):
            return tag("option", choice, value=value)
        facts = {"data_unit": unit, "data_words": choice[0], "data_amount": choice[1]}
        return tag("option", _with_amount(*choice, unit), value=value, **facts)

    return dom.labelled(words, "", tag("select", *(option(*item) for item in choices.items()), name=name))


def read(control: Any) -> str:
    """Give a control's text to store.

    Text that was not retyped is given as it was, so that changing units never rounds it.
    """
    if not control.hasAttribute("data-unit"):
        return str(control.value)
    if control.value == control.getAttribute("data-shown"):
        return str(control.dataset.stored)
    return stored_text(_field(control), control.value)


def write(control: Any, stored: str) -> None:
    """Show a stored text in a control, in the chosen units."""
    control.value = stored
    if control.hasAttribute("data-unit"):
        control.dataset.stored = stored
        control.value = control.dataset.shown = shown_text(_field(control), stored)


def values(selector: str) -> dict[str, str]:
    """Give the text to store for each named control in an element."""
    return {control.name: read(control) for control in dom.find_all(f"{selector} [name]")}


def change_units(system: str) -> None:
    """Choose a system of units, and rewrite these inputs in it."""
    texts = [(control, read(control)) for control in dom.find_all("input[data-words]")]
    units.choose(system)
    for control, stored in texts:
        facts = control.dataset
        default = control.getAttribute("data-default")
        control.previousElementSibling.textContent = units.label(facts.words, facts.unit)
        control.placeholder = _placeholder(facts.empty, float(default) if default else None, facts.unit)
        write(control, stored)
    for option in dom.find_all("option[data-amount]"):
        option.textContent = _with_amount(option.dataset.words, float(option.dataset.amount), option.dataset.unit)


def _with_amount(words: str, amount: float, unit: str) -> str:
    return f"{words}, {units.shown(amount, unit):.3g} {units.name(unit)}"


def _placeholder(text: str, default: float | None, unit: str) -> str:
    return text if default is None else text.format(rounded(default, unit))


def _field(control: Any) -> Field:
    return Field(control.name, "", control.dataset.unit, _ANY_NUMBER)
