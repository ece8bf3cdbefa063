"""HTML in which every plain string is text. No numpy: the page imports this."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape


class Html(str):
    """Markup that is already safe."""


def join(parts: Iterable[object]) -> Html:
    """Join markup and text into markup. Text is escaped, and None is left out."""
    return Html("".join(part if isinstance(part, Html) else _escaped(part) for part in parts if part is not None))


def _escaped(part: object) -> str:
    if isinstance(part, list | tuple) or type(part).__module__ == "hopscope.reports.core.blocks":
        raise TypeError("blocks must pass through `to_html` or `text_html` first")
    return escape(str(part))


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """`class_` and `data_id` give `class` and `data-id`. None and False leave an attribute out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{"" if value is True else escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None and value is not False
    )
    closing = "" if name in ("img", "input", "br", "meta", "link") else f"{join(children)}</{name}>"
    return Html(f"<{name}{written}>{closing}")


def table(
    header: Sequence[object], rows: Iterable[Sequence[object]], text_columns: int = 1, **attributes: object
) -> Html:
    """Columns after the first `text_columns` hold numbers."""

    def row(kind: str, cells: Sequence[object]) -> Html:
        return tag("tr", *(tag(kind, cell, class_=i >= text_columns and "num") for i, cell in enumerate(cells)))

    head = tag("thead", row("th", header)) if header else None
    return tag("table", head, tag("tbody", *(row("td", cells) for cells in rows)), class_="data", **attributes)


def tiles(items: Iterable[tuple[str, object, str]]) -> Html:
    """Headline figures, each with a label and a unit."""
    boxes = (tag("div", tag("dt", label), tag("dd", value, " ", tag("small", unit))) for label, value, unit in items)
    return tag("dl", *boxes, class_="tiles")


def notes(messages: Iterable[object], kind: str = "warning") -> Html:
    from hopscope.reports.core.prose import with_chosen_units  # which imports this module

    items = [tag("li", with_chosen_units(item) if type(item) is str else item) for item in messages]
    return tag("ul", *items, class_=f"notes {kind}") if items else Html()


def picture(image: bytes, description: str) -> Html:
    """As an image, so that nothing in it can run or clash with the page."""
    kind = "png" if image.startswith(b"\x89PNG") else "svg+xml"
    source = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
    return tag("img", src=source, alt=description, class_="chart")


def titled(parts: Mapping[str, Html], folded: bool = False) -> Html:
    """Each part under its title: open in a report, folded away in the page."""
    if folded:
        return join(tag("details", tag("summary", title), part) for title, part in parts.items())
    return join(join([tag("h3", title), part]) for title, part in parts.items())
