"""Blocks as HTML. No numpy: the page imports this."""

from collections.abc import Iterable, Sequence

from hopscope.reports.core import markup, units
from hopscope.reports.core.blocks import (
    ASSUMED_MARK,
    Aside,
    Assumed,
    Badge,
    Block,
    Columns,
    Contents,
    Fold,
    Heading,
    Interactive,
    Jump,
    Masthead,
    NoteList,
    Paragraph,
    Picture,
    Section,
    Strong,
    Table,
    Text,
    Tiles,
)
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.sketch import Sketch, sketch_svg
from hopscope.reports.lettering.direction import with_ends_marked

ASSUMED_HTML = tag("abbr", ASSUMED_MARK, title="Rests on an assumed value", class_="assumed")


def to_html(blocks: Iterable[Block]) -> Html:
    """Write blocks as HTML, with all their text escaped."""
    return join(map(_block, blocks))


def text_html(text: Text) -> Html:
    """Write the content of one cell, heading or paragraph."""
    match text:
        case Html():
            return text
        case str():
            return join([with_ends_marked(units.words(text))])
        case tuple():
            return join(map(text_html, text))
        case Strong():
            return tag("b", text_html(text.content))
        case Assumed():
            return join([text_html(text.content), ASSUMED_HTML])
        case Aside():
            return tag("small", text_html(text.content))
        case Badge():
            return tag("span", text.content, class_=f"badge {text.state}", title=text.title)
        case Interactive():
            return text.html
        case Jump():
            return tag("a", text_html(text.content), href=f"#{text.anchor}")
        case None:
            return Html()


def _block(block: Block) -> Html:
    match block:
        case Html():
            return block
        case Heading():
            return tag(f"h{block.level}", text_html(block.content))
        case Paragraph():
            return tag("p", text_html(block.content), class_=block.muted and "muted")
        case Table():
            return _table(block)
        case Tiles():
            boxes = (
                tag("div", tag("dt", label), tag("dd", text_html(value), " ", tag("small", unit)))
                for label, value, unit in block.items
            )
            return tag("dl", *boxes, class_="tiles")
        case NoteList():
            items = [tag("li", text_html(item)) for item in block.items]
            return tag("ul", *items, class_=f"notes {block.kind}") if items else Html()
        case Picture():
            return markup.picture(block.image, block.description)
        case Columns():
            return tag("div", tag("div", to_html(block.left)), tag("div", to_html(block.right)), class_="columns")
        case Fold():
            return tag("details", tag("summary", block.title), to_html(block.blocks))
        case Section():
            return tag("section", to_html(block.blocks), id=block.anchor, class_=block.one_page and "sheet")
        case Sketch():
            return markup.picture(sketch_svg(block), block.description)
        case Masthead():
            return _masthead(block)
        case Contents():
            items = [tag("li", text_html(part)) for part in block.parts]
            return tag("nav", tag("ul", *items), id="contents", aria_label="Contents")


def _masthead(head: Masthead) -> Html:
    logo = markup.picture(head.logo, "Logo") if head.logo else None
    facts = (tag("div", tag("dt", name), tag("dd", text)) for name, text in head.facts.items())
    titles = tag("div", tag("p", head.kind), tag("h1", head.title))
    return tag("div", titles, logo, tag("dl", *facts), class_="masthead")


def _table(table: Table) -> Html:
    def row(kind: str, cells: Sequence[Text]) -> Html:
        written = (tag(kind, text_html(cell), class_=i >= table.text_columns and "num") for i, cell in enumerate(cells))
        return tag("tr", *written)

    head = tag("thead", row("th", table.header)) if table.header else None
    body = tag("tbody", *(row("td", cells) for cells in table.rows))
    return tag("table", head, body, **{"class_": "data"} | table.attributes)
