"""HTML in which every plain string is text. No numpy: the page imports this."""

import base64
from collections.abc import Iterable
from functools import cache
from html import escape


class Html(str):
    """Markup that is already safe."""


def join(parts: Iterable[object]) -> Html:
    """Join markup and text into markup. Text is escaped, and None is left out."""
    return Html("".join([part if isinstance(part, Html) else _escaped(part) for part in parts if part is not None]))


def _escaped(part: object) -> str:
    if isinstance(part, str):
        return escape(part)
    if isinstance(part, list | tuple) or type(part).__module__ == "hopscope.reports.core.blocks":
        raise TypeError("blocks must pass through `to_html` or `text_html` first")
    return escape(str(part))


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """Write an element with its children and attributes.

    `class_` and `data_id` give `class` and `data-id`. None and False leave an attribute out.
    """
    written = ""
    for key, value in attributes.items():
        if value is not None and value is not False:
            written += f' {_attribute_name(key)}="{"" if value is True else escape(str(value))}"'
    closing = "" if name in ("img", "input", "br", "meta", "link") else f"{join(children)}</{name}>"
    return Html(f"<{name}{written}>{closing}")


@cache
def _attribute_name(key: str) -> str:
    return key.rstrip("_").replace("_", "-")


def picture(image: bytes, description: str) -> Html:
    """Embed a chart as an image, so that nothing in it can run or clash with the page."""
    kind = "png" if image.startswith(b"\x89PNG") else "svg+xml"
    source = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
    return tag("img", src=source, alt=description, class_="chart")
