"""Our own HTML, read back as a flat list of blocks: the source of the text, PDF and XLSX forms of a report."""

import base64
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

_TEXT_TAGS = ("h1", "h2", "h3", "h4", "p", "li", "summary", "caption", "figcaption")
_UNSEEN = ("head", "button", "form", "select")


@dataclass
class Cell:
    text: str = ""
    numeric: bool = False
    strong: bool = False


@dataclass
class Block:
    kind: str
    """One of the text tags, `table`, `tiles` or `img`."""
    text: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    headed: bool = False
    image: bytes = b""
    column: int = 0
    """1 or 2 for a table in one of two columns."""


def outline(html: str) -> list[Block]:
    """Elements of class `screen` are left out."""
    reader = _Reader()
    reader.feed(html)
    return [block for block in reader.blocks if block.text.strip() or block.rows or block.image]


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._open: Block | Cell | None = None
        self._skipping: list[str] = []
        self._divs: list[bool] = []  # for each that is open, whether it holds columns
        self._column = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        classes = attributes.get("class", "").split()
        if self._skipping:
            self._skipping += [tag] * (tag == self._skipping[0])
        elif isinstance(self._open, Cell) and "screen" not in classes:
            self._open.strong |= tag == "b"
            self._open.text += " " * (tag in ("br", "li", "p"))
        elif tag in _UNSEEN or "screen" in classes:
            self._skipping = [tag] * (tag not in ("img", "input"))
        elif tag == "div":
            self._column += self._divs[-1:] == [True]
            self._divs.append("columns" in classes)
        elif isinstance(self._open, Block) and self._open.kind == "h2" and (tag == "small" or "badge" in classes):
            self._open.text += "· "  # or a site and a verdict read as "Summit Pass"
        elif tag in _TEXT_TAGS:
            self._open = Block(tag)
            self.blocks.insert(len(self.blocks) - (tag == "caption"), self._open)
        elif tag == "img":
            image = base64.b64decode(attributes["src"].partition(",")[2])
            self.blocks.append(Block(tag, attributes.get("alt", ""), image=image))
        elif tag in ("table", "dl"):
            self.blocks.append(Block("table" if tag == "table" else "tiles", column=self._column))
        elif tag == "thead":
            self.blocks[-1].headed = True
        elif tag in ("tr", "dt", "td", "th", "dd"):
            self.blocks[-1].rows += [[]] * (tag in ("tr", "dt"))
            if tag != "tr":
                self._open = Cell(numeric="num" in classes or tag == "dd")
                self.blocks[-1].rows[-1].append(self._open)

    def handle_endtag(self, tag: str) -> None:
        if self._skipping:
            if tag == self._skipping[0]:
                self._skipping.pop()
        elif tag == "div" and not isinstance(self._open, Cell):
            if self._divs and self._divs.pop():
                self._column = 0
        elif tag in (("td", "th", "dt", "dd") if isinstance(self._open, Cell) else _TEXT_TAGS):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open and not self._skipping:
            self._open.text += data


def legacy_blocks(html: str) -> list[Any]:
    from hopscope.reports.core import blocks as new

    found: list[Any] = []
    for old in outline(html):
        rows = [[new.Strong(cell.text) if cell.strong else cell.text for cell in row] for row in old.rows]
        if old.image:
            found.append(new.Picture(old.image, old.text))
        elif rows:
            text_columns = sum(not cell.numeric for cell in old.rows[0])
            found.append(new.Table(rows[0] if old.headed else [], rows[old.headed :], text_columns))
        else:
            found.append(new.Heading(old.text, int(old.kind[1])) if old.kind[0] == "h" else new.Paragraph(old.text))
    return found
