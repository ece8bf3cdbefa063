"""The few DOM operations that the views need."""

import json
from collections.abc import Callable
from typing import Any

import js
from pyodide.ffi import create_proxy, to_js

from hopscope.reports.core.blocks import Blocks
from hopscope.reports.core.markup import Html, tag
from hopscope.reports.writers.html import to_html


def find(selector: str) -> Any:
    """Find the first element that matches a selector."""
    return js.document.querySelector(selector)


def find_all(selector: str) -> list[Any]:
    """Find all elements that match a selector."""
    return list(js.document.querySelectorAll(selector))


def show(selector: str, markup: Html | Blocks | None = None) -> None:
    """Put blocks or markup into an element. Markup comes from `tag` and `join`, so users' text is already escaped."""
    if isinstance(markup, list):
        markup = to_html(markup)
    assert markup is None or isinstance(markup, Html)
    element = find(selector)
    element.innerHTML = str(markup or "")
    element.classList.remove("stale")


def show_keeping_folds(selector: str, markup: Html | Blocks) -> None:
    """Do as `show`, and keep open the folds that were open. They are known by their titles."""
    unfolded = {fold.textContent for fold in find_all(f"{selector} details[open] > summary")}
    show(selector, markup)
    for fold in find_all(f"{selector} summary"):
        fold.parentElement.open = fold.textContent in unfolded


def dim(*selectors: str) -> None:
    """Mark results that no longer match the inputs, until `show` replaces them."""
    for selector in selectors:
        find(selector).classList.add("stale")


def on(selector: str, event: str, handler: Callable[[Any], object], within: str | None = None) -> None:
    """Listen for an event. `handler` gets the event's target, or its ancestor that matches `within`."""

    def listen(happened: Any) -> None:
        if event == "submit":
            happened.preventDefault()
        target = happened.target.closest(within) if within else happened.target
        if target:
            handler(target)

    find(selector).addEventListener(event, create_proxy(listen))


def plain(value: Any) -> Any:
    """Convert a value to JavaScript, with dicts as plain objects."""
    return to_js(value, dict_converter=js.Object.fromEntries)


def through_json(value: Any) -> Any:
    """Convert a value to JavaScript as `plain` does, but with None as null."""
    return js.JSON.parse(json.dumps(value))


def form_values(selector: str) -> dict[str, str]:
    """Give the value of each named control in an element."""
    return {field.name: field.value for field in find_all(f"{selector} [name]")}


def download(name: str, parts: list[Any], kind: str = "application/octet-stream") -> None:
    """Have the browser save the parts as one file."""
    js.hopscope.download(name, to_js(parts), kind)


def labelled(text: str, unit: str, control: Html, hint: str = "") -> Html:
    """Put a label, with its unit, on a control."""
    words = f"{text} ({unit})" if unit else text
    return tag("label", tag("span", words), control, title=f"{words}. {hint}".strip())


def confirm(question: str) -> bool:
    """Ask the user a question that has the answers yes and no."""
    return bool(js.confirm(question))


def in_sight(selector: str) -> bool:
    """Tell whether an element's tab is open."""
    return not find(selector).closest("[hidden]")


def use_styles(name: str) -> None:
    """Load a style sheet of `static/` that only one tab needs."""
    link = tag("link", rel="stylesheet", href=f"static/{name}?v={js.hopscope.build}")
    js.document.head.insertAdjacentHTML("beforeend", str(link))
