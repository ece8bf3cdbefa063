"""The charts and the report's section of the antenna-height study."""

import numpy as np
from matplotlib.axes import Axes

from hopscope.arrays import Floats
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Heading, Picture, Section, notes_of, titled
from hopscope.reports.core.canvas import chart
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED, PASS
from hopscope.reports.heights.tables import comparison_table, heights_reports
from hopscope.reports.profile.charts import GROUND_EDGE, GROUND_FILL, peaks
from hopscope.studies.heights.path import ClearancePath
from hopscope.studies.heights.records import HeightsResult
from hopscope.terrain.mosaic import Terrain

COVER_FILL = "#9db98a"


def draw_ground(axes: Axes, path: ClearancePath, lift_m: Floats, floor_m: float) -> None:
    """Draw the terrain and what stands on it, raised by `lift_m`."""
    kept = peaks(path.top_m)
    km = units.shown(path.distance_km[kept], "km")
    floor = units.shown(floor_m, "m")
    ground, top = (units.shown((height_m + lift_m)[kept], "m") for height_m in (path.ground_m, path.top_m))
    if path.cover_m.any():
        axes.fill_between(km, ground, top, color=COVER_FILL, linewidth=0.5, zorder=2.2)
    axes.fill_between(km, floor, ground, facecolor=GROUND_FILL, edgecolor=GROUND_EDGE, linewidth=0.7, zorder=2.3)
    axes.set(xlim=(-0.01 * km[-1], 1.01 * km[-1]), xlabel=units.label("Distance from A", "km"))


def clearance_chart(result: HeightsResult) -> Picture:
    """Draw the present and optimum rays, and the lowest line that a ray may pass."""
    path = result._rules.path
    curves = result.curves()
    km = units.shown(curves.pop("distance_km"), "km")
    low_m, high_m = path.ground_m.min(), max(path.top_m.max(), *(values.max() for values in curves.values()))
    floor_m = low_m - 0.06 * (high_m - low_m)
    with chart(3.0) as canvas:
        axes = canvas.axes
        draw_ground(axes, path, 0 * path.ground_m, floor_m)
        for name, words, colour in (
            ("lowest_m", "Lowest that the ray may pass", CATEGORIES[0]),
            ("present_m", "Present ray", ACCENT),
            ("optimum_m", "Optimum ray", PASS),
        ):
            axes.plot(km, units.shown(curves[name], "m"), color=colour, linewidth=1.1, label=words, zorder=3)
        axes.set(ylim=(units.shown(floor_m, "m"), None), ylabel=units.label("Height above sea level", "m"))
        canvas.legend()
        return Picture(canvas.render(), "The rays and the clearance criteria over the terrain")


def trade_off_chart(result: HeightsResult) -> Picture:
    """Draw the least height at B against the height at A."""
    pairs = {"Present": (result.present, ACCENT, "o"), "Optimum": (result.optimum, PASS, "D")}
    known_a_m = [row.height_a_m for row in result.trade_off] + [pair.height_a_m for pair, _, _ in pairs.values()]
    a_m = np.linspace(min(known_a_m), 1.05 * max(known_a_m), 121)
    b_m = result.least_b_m(a_m)
    top_m = 1.15 * max(result.present.height_b_m, 1.8 * result.optimum.height_b_m, result.tower_b_m or 0, 20)
    with chart(2.7) as canvas:
        axes = canvas.axes
        a, b, top = (units.shown(value, "m") for value in (a_m, b_m, top_m))
        axes.fill_between(a, b, np.maximum(b, top), color=PASS, alpha=0.09, linewidth=0, label="Meets the criteria")
        axes.plot(a, b, color=INK, linewidth=1.2, label="Least height at B")
        for words, (pair, colour, marker) in pairs.items():
            place = units.shown(np.array([pair.height_a_m, pair.height_b_m]), "m")
            axes.plot(*place, marker, color=colour if pair.meets else FAIL, label=words, clip_on=False, zorder=4)
        towers = [(draw, m) for draw, m in ((axes.axvline, result.tower_a_m), (axes.axhline, result.tower_b_m)) if m]
        for index, (draw, tower_m) in enumerate(towers):
            draw(units.shown(tower_m, "m"), color=MUTED, linestyle="--", linewidth=1, label=None if index else "Tower")
        axes.set(xlim=(0, a[-1]), ylim=(0, top))
        axes.set(xlabel=units.label("Antenna A", "m"), ylabel=units.label("Antenna B", "m"))
        canvas.legend()
        return Picture(canvas.render(), "The least height at B against the height at A")


def heights_section(result: HeightsResult, terrain: Terrain | None = None) -> Section:
    """Build the report's section on antenna heights, with both charts and all tables."""
    return Section(
        [
            Heading(f"Antenna heights of {result.link}", 2),
            *comparison_table(result),
            notes_of(result),
            clearance_chart(result),
            trade_off_chart(result),
            *titled(heights_reports(result)),
        ]
    )
