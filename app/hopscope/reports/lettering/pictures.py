"""Shaped text in matplotlib's PNG pictures. Its own text knows neither our fonts nor, before version 3.11, shaping."""

# mypy: allow-untyped-calls

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties, weight_dict
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from hopscope.reports.lettering.fonts import EM
from hopscope.reports.lettering.shaping import Point, clusters, needs_shaping, printable, runs

_CODES = {"m": Path.MOVETO, "l": Path.LINETO, "c": Path.CURVE4}
_LEAST_BOLD_WEIGHT = 600


class ShapingCanvas(FigureCanvasAgg):
    """A canvas that draws names in any script."""

    def get_renderer(self) -> RendererAgg:
        """Give the renderer for the figure's present size."""
        width, height = self.get_width_height(physical=True)
        kept = getattr(self, "renderer", None)
        if kept is None or (kept.width, kept.height, kept.dpi) != (width, height, self.figure.dpi):
            self.renderer = _Renderer(width, height, self.figure.dpi)
        return self.renderer


class _Renderer(RendererAgg):
    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        line = printable(s)
        if not needs_shaping(line):
            return super().get_text_width_height_descent(line, prop, ismath)
        outline, width = _outline(line, prop)
        heights = [0.0, *(y for _, y in outline[0])]
        scale = self._pixels_per_part(prop)
        return scale * width, scale * (max(heights) - min(heights)), -scale * min(heights)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        line = printable(s)
        if not needs_shaping(line):
            super().draw_text(gc, x, y, line, prop, angle, ismath, mtext)
            return
        (points, codes), _ = _outline(line, prop)
        if points:
            place = Affine2D().scale(self._pixels_per_part(prop)).rotate_deg(angle).translate(x, self.height - y)
            gc.set_linewidth(0)
            gc.set_snap(False)
            self.draw_path(gc, Path(points, codes), place, gc.get_rgb())

    def _pixels_per_part(self, prop: FontProperties) -> float:
        return float(prop.get_size_in_points() * self.dpi / 72 / EM)


def _outline(line: str, prop: FontProperties) -> tuple[tuple[list[Point], list[Any]], int]:
    """Give the points and the codes of a line's path, and the line's width."""
    weight = prop.get_weight()
    bold = (weight_dict[weight] if isinstance(weight, str) else weight) >= _LEAST_BOLD_WEIGHT
    points: list[Point] = []
    codes = []
    width = 0
    for run in runs(line):
        for cluster in clusters(run, bold):
            for step in cluster.outline:  # a filled path closes itself
                points += [(width + x, y) for x, y in step.points]
                codes += [_CODES[step.operator] for _ in step.points]
            width += cluster.width
    return (points, codes), width
