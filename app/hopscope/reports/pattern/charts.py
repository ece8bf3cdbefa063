"""An antenna pattern's plot: polar for a wide beam, and against a stretched angle for a dish."""

import math
from typing import Any

import numpy as np

from hopscope.models.antennas.pattern import F699_MIN_GAIN_DBI, Cut
from hopscope.models.antennas.two_cuts import PENCIL_BEAM_DEG
from hopscope.reports.core.blocks import Blocks, Heading, Picture, Section
from hopscope.reports.core.canvas import Chart, chart
from hopscope.reports.core.colours import ACCENT, CATEGORIES, INK, MUTED
from hopscope.reports.pattern.tables import pattern_summary
from hopscope.studies.pattern import PatternView, pattern_view
from hopscope.terrain.mosaic import Terrain

_POLAR_FLOOR_DB = -40


def pattern_svg(view: PatternView, kind: str | None = None) -> bytes:
    """Plot a pattern. `kind` chooses `svg` or `png` in place of the report's format."""
    with chart(3.6) as canvas:
        if view.horizontal.beamwidth_deg < PENCIL_BEAM_DEG / 2:
            _dish(canvas, view)
        else:
            _polar(canvas, view)
        return canvas.render(kind)


def pattern_figure(view: PatternView) -> Blocks:
    """Build the plot of a pattern, with its figures below it."""
    return [Picture(pattern_svg(view), f"Antenna pattern of {view.name}"), *pattern_summary(view)]


def pattern_section(view: PatternView, terrain: Terrain | None = None) -> Section:
    """Build the report's section on an antenna pattern."""
    return Section([Heading(f"Antenna pattern {view.name}", 2), *pattern_figure(view)])


def _dish(canvas: Chart, view: PatternView) -> None:
    axes = canvas.axes
    peak_dbi = view.peak_dbi or 0.0
    curves = [
        (view.horizontal, "Horizontal" if view.vertical else "Co-polar", ACCENT, "-"),
        (view.vertical, "Vertical", INK, "-"),
        (view.cross, "Cross-polar", CATEGORIES[0], "-"),
    ]
    if view.pattern and peak_dbi >= F699_MIN_GAIN_DBI:
        curves.append((pattern_view(None, peak_dbi).horizontal, "F.699", MUTED, ":"))
    steps_deg = np.geomspace(0.01, 180, 300)  # straight lines between a file's points are curves on this axis
    for cut, words, colour, style in curves:
        if cut:
            angle_deg = np.union1d(
                cut.angle_deg, np.append(-steps_deg, steps_deg).clip(cut.angle_deg[0], cut.angle_deg[-1])
            )
            axes.plot(angle_deg, peak_dbi + cut.at(angle_deg), style, color=colour, linewidth=1.3, label=words)
    axes.set_xscale("asinh", linear_width=2)
    ticks = [-180, -90, -45, -20, -10, -5, -2, 0, 2, 5, 10, 20, 45, 90, 180]
    axes.set_xticks(ticks, [str(tick).replace("-", "−") for tick in ticks])
    axes.minorticks_off()
    gain = "Gain from the peak (dB)" if view.peak_dbi is None else "Gain (dBi)"
    axes.set(xlim=(-180, 180), xlabel="Angle from the boresight (°), stretched near 0", ylabel=gain)
    canvas.legend()


def _polar(canvas: Chart, view: PatternView) -> None:
    canvas.axes.remove()
    planes = [("Horizontal, from above", view.horizontal, view.cross)]
    if view.vertical:
        planes.append(("Vertical, from the side", view.vertical, None))
    for index, (title, cut, cross) in enumerate(planes):
        box = ((index + 0.5) / len(planes) - 0.2, 0.08, 0.4, 0.74)
        axes: Any = canvas.figure.add_axes(box, projection="polar")
        if index == 0:
            axes.set(theta_offset=math.pi / 2, theta_direction=-1)
        _trace(axes, cut, ACCENT, "Co-polar")
        if cross:
            _trace(axes, cross, CATEGORIES[0], "Cross-polar")
            axes.legend(loc="upper left", bbox_to_anchor=(-0.45, 1.1))
        spokes = range(0, 360, 30)
        axes.set_thetagrids(spokes, [f"{angle - 360 if angle > 180 else angle}°".replace("-", "−") for angle in spokes])
        axes.set_rgrids([-30, -20, -10, -3], ["−30", "−20", "−10", "−3 dB"], angle=105 if index else 165, fontsize=7.5)
        axes.set_ylim(_POLAR_FLOOR_DB, 0.5)
        axes.set_title(title, fontsize=9.5, pad=10)


def _trace(axes: Any, cut: Cut, colour: str, words: str) -> None:
    angle_deg = np.union1d(cut.angle_deg, np.linspace(cut.angle_deg[0], cut.angle_deg[-1], 361))
    gain_db = np.maximum(cut.at(angle_deg), _POLAR_FLOOR_DB)
    axes.plot(np.radians(angle_deg), gain_db, color=colour, linewidth=1.3, label=words)
