"""The parts of a PDF page that are drawn directly: pictures, sketches, bookmarks and the lines of the contents."""

import io
from collections.abc import Callable, Sequence
from typing import Any

from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from hopscope.reports.core.blocks import Jump, plain
from hopscope.reports.core.colours import ACCENT, INK
from hopscope.reports.core.sketch import DASH_PT, Area, Label, Line, Sketch
from hopscope.reports.lettering.shaping import printable
from hopscope.reports.writers.pdf_text import FONT, colour, shortened, width_em

SMALLEST_CHART = 0.65  # of its full size; below this its labels cannot be read
_CONTENTS_PT = 8.5


class Drawn(Flowable):
    """A picture or a sketch of the page's width. It gives up some of its size if it then fits on the page."""

    def __init__(self, drawing: bytes | Sketch, width_pt: float) -> None:
        super().__init__()
        self._drawing = drawing if isinstance(drawing, Sketch) else ImageReader(io.BytesIO(drawing))
        own = self._drawing
        across, down = (own.width_pt, own.height_pt) if isinstance(own, Sketch) else own.getSize()
        self._aspect = across / down
        self.full_height_pt = self.height_pt = width_pt / self._aspect
        self.hAlign = "CENTER"
        self.spaceAfter = 4

    def wrap(self, _width_pt: float, room_pt: float) -> tuple[float, float]:
        fits_smaller = SMALLEST_CHART * self.full_height_pt <= room_pt < self.height_pt
        self.height = room_pt if fits_smaller else self.height_pt
        self.width = self.height * self._aspect
        return self.width, self.height

    def draw(self) -> None:
        canvas: Any = self.canv
        if not isinstance(self._drawing, Sketch):
            canvas.drawImage(self._drawing, 0, 0, self.width, self.height, mask="auto")
            return
        scale = self.width / self._drawing.width_pt
        canvas.transform(scale, 0, 0, scale, 0, self.height)
        canvas.setLineJoin(1)
        for shape in self._drawing.shapes:
            if isinstance(shape, Label):
                _draw_label(canvas, shape)
            else:
                _draw_path(canvas, shape)


def _draw_label(canvas: Any, label: Label) -> None:
    words = printable(label.text)
    back_pt = {"start": 0, "middle": 0.5, "end": 1}[label.align] * label.size_pt * width_em(words)
    text = canvas.beginText()
    if label.upright:
        text.setTextTransform(0, 1, -1, 0, label.x, -label.y - back_pt)
    else:
        text.setTextOrigin(label.x - back_pt, -label.y)
    text.setFont(FONT, label.size_pt)
    text.setFillColor(colour(label.colour))
    text.textOut(words)
    canvas.drawText(text)


def _draw_path(canvas: Any, shape: Area | Line) -> None:
    """Draw a line or an area. The points are written as PDF's own operators, which is many times as fast."""
    first, *rest = (f"{x:.1f} {-y:.1f}" for x, y in shape.points)
    path = f"{first} m " + "".join(f"{point} l " for point in rest)
    if isinstance(shape, Area):
        canvas.setFillColor(colour(shape.colour), alpha=shape.opacity)
        canvas.addLiteral(path + "f")
        canvas.setFillAlpha(1)
    else:
        canvas.setStrokeColor(colour(shape.colour))
        canvas.setLineWidth(shape.width_pt)
        canvas.setDash(list(DASH_PT) if shape.dashed else [])
        canvas.addLiteral(path + "S")


class Mark(Flowable):
    """A place in the document that takes no room. `reached` is called with the canvas when it is laid out."""

    def __init__(self, reached: Callable[[Any], None]) -> None:
        super().__init__()
        self._reached = reached

    def draw(self) -> None:
        self._reached(self.canv)


def page_number_form(anchor: str) -> str:
    """Name the form that holds the number of an anchor's page. It is filled in after the last page."""
    return f"page-of-{anchor}"


def write_page_numbers(canvas: Any, pages: Sequence[tuple[str, int]]) -> None:
    """Fill in the forms that the contents have left for the page of each anchor."""
    for anchor, page in pages:
        canvas.beginForm(page_number_form(anchor), -50, -5, 0, 15)
        canvas.setFont(FONT, _CONTENTS_PT)
        canvas.setFillColor(INK)
        canvas.drawRightString(0, 0, str(page))
        canvas.endForm()


class ContentsLine(Flowable):
    """One line of the contents, which leads to its section."""

    def __init__(self, part: Jump, width_pt: float) -> None:
        super().__init__()
        self._part = part
        self.width = width_pt
        self.height = 13

    def draw(self) -> None:
        canvas: Any = self.canv
        words = shortened(plain(self._part.content), (self.width - 50) / _CONTENTS_PT)
        canvas.setFont(FONT, _CONTENTS_PT)
        canvas.setFillColor(ACCENT)
        canvas.drawString(0, 3, words)
        canvas.setStrokeColor("#b8c2cc")
        canvas.setDash([0.6, 2.4])
        canvas.line(_CONTENTS_PT * width_em(words) + 5, 3, self.width - 26, 3)
        canvas.linkRect("", self._part.anchor, (0, 0, self.width, self.height), relative=1, thickness=0)
        canvas.translate(self.width, 3)
        canvas.doForm(page_number_form(self._part.anchor))
