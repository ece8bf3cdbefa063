"""The style that all charts share, and their rendering as SVG or PNG."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hopscope.reports.core.colours import INK, MUTED
from hopscope.reports.core.sketch import Area, Line, Sketch
from hopscope.reports.lettering.direction import with_ends_marked

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Segoe UI", "Helvetica", "Arial"],
    "text.parse_math": False,  # a site may be named $x$
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "hopscope",
    "axes.edgecolor": "#b8c2cc",
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6eaee",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
}
_WIDTH_IN, _DPI = 8.0, 150
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}
_kinds = ["svg"]


class Chart:
    """A matplotlib figure of the report's width, with one pair of axes."""

    def __init__(self, height_in: float, right_in: float) -> None:
        # Fixed margins: automatic layout would draw everything twice.
        self.figure = Figure(figsize=(_WIDTH_IN, height_in))
        box = (0.75 / _WIDTH_IN, 0.5 / height_in, 1 - (0.75 + right_in) / _WIDTH_IN, 1 - 0.9 / height_in)
        self.axes: Axes = self.figure.add_axes(box)

    def legend(self, columns: int = 6, **options: Any) -> None:
        """Put the legend above the axes."""
        self.axes.legend(loc="lower left", bbox_to_anchor=(-0.01, 1), ncols=columns, columnspacing=1.2, **options)

    def render(self, kind: str | None = None) -> bytes:
        """Give the chart as `svg` or `png`. Without `kind`, `drawing_as` decides."""
        kind = kind or _kinds[-1]
        file = io.BytesIO()
        if kind == "svg":
            self.figure.savefig(file, format=kind, dpi=_DPI, metadata={"Date": None, "Creator": None})
            return with_ends_marked(file.getvalue().decode()).encode()
        from hopscope.reports.lettering.pictures import ShapingCanvas  # the page's first chart does not wait for this

        ShapingCanvas(self.figure).print_figure(file, format=kind, dpi=_DPI)
        return file.getvalue()


@contextmanager
def chart(height_in: float = 3.2, right_in: float = 0.2) -> Iterator[Chart]:
    """Start a chart in the shared style, for the length of a `with` block. Sizes are in inches."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The browser draws an SVG's text, with whatever font has the glyph.
        warnings.filterwarnings("ignore", "(Glyph .* missing|Matplotlib currently does not support)")
        yield Chart(height_in, right_in)


@contextmanager
def drawing_as(kind: str) -> Iterator[None]:
    """Render charts as `kind` in place of SVG, for the length of a `with` block."""
    _kinds.append(kind)
    try:
        yield
    finally:
        _kinds.pop()


def sketch_png(sketch: Sketch) -> bytes:
    """Draw a sketch as PNG, for a format that takes no shapes."""
    with chart() as canvas:
        canvas.figure.set_size_inches(sketch.width_pt / 72, sketch.height_pt / 72)
        axes = canvas.axes
        axes.set(position=(0, 0, 1, 1), xlim=(0, sketch.width_pt), ylim=(sketch.height_pt, 0))
        axes.set_axis_off()
        for order, shape in enumerate(sketch.shapes):
            look: dict[str, Any] = {"color": shape.colour, "zorder": order}
            if isinstance(shape, Area):
                axes.fill(*zip(*shape.points, strict=True), alpha=shape.opacity, linewidth=0, **look)
            elif isinstance(shape, Line):
                style = "--" if shape.dashed else "-"
                axes.plot(*zip(*shape.points, strict=True), style, linewidth=shape.width_pt, **look)
            else:
                look |= {"rotation": 90 if shape.upright else 0, "rotation_mode": "anchor", "size": shape.size_pt}
                axes.text(shape.x, shape.y, shape.text, ha=_ALIGNMENTS[shape.align], **look)
        return canvas.render("png")


def label(text: str, most: int = 32) -> str:
    """Shorten a user's text for a chart, and remove the control characters that XML forbids."""
    text = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)
    return text if len(text) <= most else text[: most - 1] + "…"
