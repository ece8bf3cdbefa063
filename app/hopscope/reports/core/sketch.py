"""A drawing of plain shapes. No numpy: the page imports this.

A report has a profile for each link, and matplotlib would take most of its time. A sketch is written at once, and stays
sharp in PDF. Sizes are in points, from the top left corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hopscope.reports.core.colours import INK
from hopscope.reports.core.markup import Html, tag
from hopscope.reports.lettering.direction import with_ends_marked

Points = Sequence[Sequence[float]]
Align = Literal["start", "middle", "end"]
DASH_PT = (3, 2)


class Area(NamedTuple):
    """A filled polygon."""

    points: Points
    colour: str
    opacity: float = 1.0


class Line(NamedTuple):
    """A line through points."""

    points: Points
    colour: str
    width_pt: float = 0.8
    dashed: bool = False


class Label(NamedTuple):
    """One line of text, with its baseline at `y`. An upright one reads from the bottom to the top."""

    x: float
    y: float
    text: str
    colour: str = INK
    align: Align = "start"
    size_pt: float = 7.0
    upright: bool = False


Shape = Area | Line | Label


@dataclass(frozen=True)
class Sketch:
    """A block that is drawn from shapes, in their order."""

    width_pt: float
    height_pt: float
    shapes: Sequence[Shape] = field(repr=False)
    description: str


def sketch_svg(sketch: Sketch) -> bytes:
    """Write a sketch as SVG."""
    paper = tag("rect", width="100%", height="100%", fill="white")
    drawing = tag(
        "svg",
        paper,
        *map(_element, sketch.shapes),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {sketch.width_pt:g} {sketch.height_pt:g}",
        font_family="DejaVu Sans, Segoe UI, Helvetica, Arial, sans-serif",
        stroke_linejoin="round",
    )
    return drawing.encode()


def _element(shape: Shape) -> Html:
    if isinstance(shape, Label):
        place = f"translate({shape.x:.1f} {shape.y:.1f})" + (" rotate(-90)" if shape.upright else "")
        look = {"fill": shape.colour, "font_size": shape.size_pt, "text_anchor": shape.align}
        return tag("text", with_ends_marked(shape.text), transform=place, **look)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
    if isinstance(shape, Area):
        return tag("polygon", points=points, fill=shape.colour, opacity=shape.opacity)
    dashes = " ".join(map(str, DASH_PT)) if shape.dashed else None
    look = {"stroke": shape.colour, "stroke_width": shape.width_pt, "fill": "none"}
    return tag("polyline", points=points, stroke_dasharray=dashes, **look)
