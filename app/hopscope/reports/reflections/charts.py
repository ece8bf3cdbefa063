"""The charts and the report's section of the reflection study."""

import numpy as np
from matplotlib.axes import Axes

from hopscope.arrays import Floats
from hopscope.project.options.reflections import SWEEPS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Heading, Picture, Section, notes_of, titled
from hopscope.reports.core.canvas import chart
from hopscope.reports.core.colours import ACCENT, CATEGORIES, INK, MUTED
from hopscope.reports.heights.charts import draw_ground
from hopscope.reports.heights.tables import k_figure
from hopscope.reports.reflections.tables import diversity_table, reflection_details, reflection_headline
from hopscope.studies.reflections.study import ReflectionResult
from hopscope.studies.reflections.sweeps import Sweep
from hopscope.terrain.mosaic import Terrain

SIGNAL_LABEL = "Signal relative to free space (dB)"
_K_TICKS = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1, 4 / 3, 2, 3, 5, 10, 1e9, -5, -2, -1, -0.5, -0.25, -0.1)


def signal_limits_db(*curves_db: Floats) -> tuple[float, float]:
    """Choose the limits of a signal axis. The deepest nulls are cut off."""
    values = np.concatenate([[-1.0, 1.0], *curves_db])
    return max(float(np.nanmin(values)), -45) - 2, float(np.nanmax(values)) + 2


def sweep_chart(result: ReflectionResult, sweep: Sweep | None) -> Blocks:
    """Draw the signal against the swept quantity. The list is empty if there is no sweep."""
    if sweep is None:
        return []
    words, unit, present = {
        "K": ("Earth radius factor K", "", result.k_factor),
        "height": (f"Antenna height at {result.receiver}", "m", result.height_m),
        "frequency": ("Frequency", "MHz", result.frequency_mhz),
        "tide": ("Tide, above the plane", "m", 0.0),
    }[sweep.against]
    values = units.shown(np.array([*sweep.values, present], float), unit)
    places = 1 / values if sweep.against == "K" else values
    x = places[:-1]
    present_x = places[-1]
    main_db, second_db = np.array(sweep.signal_db, float), np.array(sweep.diversity_db or [], float)
    with chart(2.9) as canvas:
        axes = canvas.axes
        axes.plot(x, np.array(sweep.smooth_ground_db, float), color="#b8c2cc", linewidth=0.8, label="Perfect reflector")
        axes.plot(x, main_db, color=ACCENT, linewidth=1.4, label=f"Main antenna at {result.receiver}", zorder=3)
        if second_db.size:
            plan = next(plan for plan in result.diversity if plan.end == result.receiver)
            kind = "Diversity" if plan.present_height_m else "Proposed diversity"
            label = f"{kind}, {units.text(sweep.diversity_height_m, 'm', 1)}"
            axes.plot(x, second_db, color=CATEGORIES[0], linewidth=1.4, label=label)
        axes.axvline(present_x, color=MUTED, linestyle=":", linewidth=1.2, label="Present")
        if sweep.against == "K":
            _label_k(axes, x[0], x[-1])
        axes.set(xlim=(x[0], x[-1]), ylim=signal_limits_db(main_db, second_db))
        axes.set(xlabel=units.label(words, unit), ylabel=SIGNAL_LABEL)
        canvas.legend()
        return [Picture(canvas.render(), f"Signal against {sweep.against}")]


def _label_k(axes: Axes, first: float, last: float) -> None:
    """Put values of K on an axis that is linear in 1/K."""
    gap = (first - last) / 14
    ticks = [first]
    for k in _K_TICKS:
        if last + gap <= 1 / k <= ticks[-1] - gap:
            ticks.append(1 / k)
    axes.set_xticks([*ticks, last], [k_figure(1 / tick) for tick in (*ticks, last)])


def plane_chart(result: ReflectionResult) -> Blocks:
    """Draw the plane and the two rays. The list is empty if there is no reflection."""
    if result._reflector is None:
        return []
    scene = result._reflector.scene
    curves = result.curves()
    floor_m = scene.ground_m.min() - 0.08 * (max(scene.top_m.max(), *scene.antennas_m()) - scene.ground_m.min())
    with chart(2.7) as canvas:
        axes = canvas.axes
        draw_ground(axes, scene, 0 * scene.ground_m, floor_m)
        for (words, (km, m)), colour in zip(curves.items(), (ACCENT, CATEGORIES[0], INK), strict=True):
            axes.plot(units.shown(km, "km"), units.shown(m, "m"), color=colour, linewidth=1.3, label=words, zorder=3)
        axes.set(ylim=(units.shown(floor_m, "m"), None), ylabel=units.label("Height above sea level", "m"))
        canvas.legend()
        return [Picture(canvas.render(), "The reflective plane and the two rays")]


def reflections_section(result: ReflectionResult, terrain: Terrain | None = None) -> Section:
    """Build the report's section on reflections, with a chart of each sweep."""
    blocks: Blocks = [
        Heading(f"Reflections on {result.link}", 2),
        reflection_headline(result),
        notes_of(result),
        *plane_chart(result),
        *titled(reflection_details(result)),
        *diversity_table(result),
    ]
    for against in SWEEPS:
        blocks += sweep_chart(result, result.signal_against(against))
    return Section(blocks)
