"""The diffraction study's charts, and its section of the report."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from hopscope.project.options.diffraction import METHOD_TITLES, SWEEPS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Block, Blocks, Heading, Paragraph, Picture, Section
from hopscope.reports.core.canvas import chart
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED, PASS
from hopscope.reports.core.numbers import number
from hopscope.reports.diffraction import tables as diffraction_tables
from hopscope.reports.profile.charts import GROUND_EDGE, GROUND_FILL, peaks
from hopscope.studies.diffraction.horizon import OverHorizon
from hopscope.studies.diffraction.study import DiffractionResult
from hopscope.studies.diffraction.sweep import DiffractionSweep
from hopscope.terrain.mosaic import Terrain

_LOSS = "Loss over free space (dB)"
_K_TICKS = (0.1, 0.2, 0.3, 0.4, 0.5, 2 / 3, 0.8, 1, 4 / 3, 2, 3, 5, 10, 100)


def diffraction_section(
    result: DiffractionResult, terrain: Terrain | None = None, tabulated: str | None = None
) -> Section:
    """Build the report's section on diffraction. `tabulated` names a sweep that gets a table as well as a chart."""
    blocks: Blocks = [
        Heading(f"Diffraction: {result.link}", 2),
        *diffraction_tables.headline(result),
        Picture(geometry_svg(result), "The profile with the ray over it"),
        *diffraction_tables.details(result),
    ]
    if result.over_horizon:
        blocks.append(one_chart(result, "time"))
    sweeps = [result.sweep(against) for against in SWEEPS]
    blocks += [Heading("Loss against K, height, frequency and distance"), *map(_sweep_picture, sweeps)]
    blocks += [diffraction_tables.sweep_table(sweep) for sweep in sweeps if sweep.against == tabulated]
    return Section(blocks)


def one_chart(result: DiffractionResult, name: str) -> Block:
    """Draw one chart: `methods`, `time`, or the sweep of that name."""
    if name == "methods":
        return Picture(methods_svg(result), "The loss by each method")
    if name != "time":
        return _sweep_picture(result.sweep(name))
    if not result.over_horizon:
        return Paragraph("Time variability is for an obstructed path, with a method that applies to it.", muted=True)
    return Picture(time_svg(result.over_horizon), "Loss against the percentage of time")


def _sweep_picture(sweep: DiffractionSweep) -> Picture:
    return Picture(sweep_svg(sweep), f"Loss against: {diffraction_tables.SWEEP_TITLES[sweep.against]}")


def sweep_svg(sweep: DiffractionSweep) -> bytes:
    """Draw the loss against the swept quantity."""

    def place(values: list[float]) -> list[float]:
        array = np.array(values, float)
        return list(np.arctan(array) if sweep.against == "k" else units.shown(array, sweep.unit))

    x = np.array(place([point.value for point in sweep.points]))
    loss_db = np.array([point.loss_db for point in sweep.points], float)
    scatter_db = np.array([point.scatter_loss_db for point in sweep.points], float)
    combined_db = np.array([point.combined_loss_db for point in sweep.points], float)
    with chart(2.7) as canvas:
        axes = canvas.axes
        axes.plot(x, loss_db, color=ACCENT, linewidth=1.6, label=METHOD_TITLES[sweep.method])
        if np.isfinite(scatter_db).any():
            axes.plot(x, scatter_db, color=CATEGORIES[0], linewidth=1.1, label="Troposcatter")
            axes.plot(
                x, np.where(np.isnan(scatter_db), np.nan, combined_db), "--", color=INK, linewidth=1, label="Combined"
            )
        models = [point.model for point in sweep.points]
        if changes := [i for i in range(1, len(x)) if models[i] != models[i - 1] and np.isfinite(loss_db[i])]:
            axes.plot(x[changes], loss_db[changes], "o", color=ACCENT, mfc="white", ms=4, label="Model changes")
        marks = [(sweep.present, "Now", MUTED)]
        if sweep.against == "k":
            marks.append((sweep.minimum_k, "Minimum K", FAIL))
        for value, name, colour in marks:
            if found := [point for point in sweep.points if point.value == value and point.loss_db is not None]:
                words = f"{name}: {number(found[0].loss_db, 1)} dB"
                axes.axvline(place([value])[0], color=colour, linewidth=1, linestyle=":", label=words)
        if np.isnan(loss_db).all():
            axes.text(0.5, 0.5, "The method applies nowhere in this range.", ha="center", transform=axes.transAxes)
        _sweep_axis(axes, sweep)
        low_db, high_db = axes.get_ylim()
        axes.set(xlim=(x[0] - 1e-9, x[-1] + 1e-9), ylim=(min(low_db, -0.5), max(high_db, 5)), ylabel=_LOSS)
        canvas.legend(handlelength=1.4)
        return canvas.render()


def _sweep_axis(axes: Axes, sweep: DiffractionSweep) -> None:
    low, high = sweep.points[0].value, sweep.points[-1].value
    axes.set_xlabel(units.label(diffraction_tables.SWEEP_TITLES[sweep.against], sweep.unit))
    if sweep.against == "k":
        ticks = [k for k in _K_TICKS if 0.999 * low <= k <= 1.001 * high]
        ticks = ticks if len(ticks) > 2 else list(np.linspace(low, high, 5))
        axes.set_xticks(np.arctan(ticks), [f"{k:.3g}" for k in ticks])
    elif sweep.against == "frequency" and high > 8 * low:
        ticks = [mhz for power in range(1, 7) for step in (1, 2, 5) if low <= (mhz := step * 10**power) <= high]
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xticks(ticks, [f"{mhz:g}" for mhz in ticks])


def methods_svg(result: DiffractionResult) -> bytes:
    """Draw a bar for the loss by each method."""
    shown = [item for item in result.methods if item.loss_db is not None]
    with chart(3.3) as canvas:
        axes = canvas.axes
        axes.set_position((0.19, 0.15, 0.78, 0.83))
        colours = [ACCENT if item.method == result.method else "#a9c4df" for item in shown]
        bars = axes.barh([METHOD_TITLES[item.method] for item in shown], [i.loss_db or 0 for i in shown], color=colours)
        axes.bar_label(bars, [number(item.loss_db, 1) for item in shown], padding=3)
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        low_db, high_db = axes.get_xlim()
        high_db = max(1.05 * high_db, 5)
        axes.set(xlabel=_LOSS, xlim=(low_db - 0.06 * high_db if low_db < -0.1 else 0, high_db))
        return canvas.render()


def time_svg(found: OverHorizon) -> bytes:
    """Draw the loss against the percentage of time."""
    rows = found.quantiles
    x = -np.log10([100 - row.time_pct for row in rows])
    with chart(2.7) as canvas:
        for kind, colour in (("maximum", FAIL), ("minimum", ACCENT)):
            for confidence, style in ((50, "-"), (95, "--")):
                loss_db = np.array([getattr(row, f"{kind}_{confidence}_db") for row in rows], float)
                words = f"{kind.capitalize()}, {confidence} %"
                canvas.axes.plot(x, loss_db, style, color=colour, marker="o", ms=3, linewidth=1.2, label=words)
        labelled = [0, 1, 2, 3, 4, 5, 7]  # 99.995 has no room
        canvas.axes.set_xticks(x[labelled], [f"{rows[i].time_pct:g}" for i in labelled])
        canvas.axes.set(xlabel="Time (%), at 50 and 95 % confidence", ylabel=_LOSS)
        canvas.legend()
        return canvas.render()


def geometry_svg(result: DiffractionResult) -> bytes:
    """Draw the profile with the ray over it, and the points that the method counts."""
    path = result.profile()
    kept = np.union1d(peaks(path["top_m"]), path["corners"][:: 1 + len(path["corners"]) // 200])
    km = units.shown(path["distance_km"][kept], "km")
    ground, top, ray = (
        units.shown((path[name] + path["bulge_m"])[kept], "m") for name in ("ground_m", "top_m", "ray_m")
    )
    floor = ground.min() - 0.06 * (ray.max() - ground.min()) - 1
    with chart(2.7) as canvas:
        axes = canvas.axes
        axes.fill_between(km, floor, ground, color=GROUND_FILL, linewidth=0, label="Terrain")
        axes.plot(km, ground, color=GROUND_EDGE, linewidth=0.9)
        if (top > ground).any():
            axes.fill_between(km, ground, top, color=PASS, alpha=0.6, linewidth=0, label="Trees and buildings")
        axes.plot(km, ray, color=ACCENT, linewidth=1.4, label="Ray")
        if result.obstructed:
            axes.plot(km[[0, -1]], ray[[0, -1]], ":", color=MUTED, linewidth=1, label="Direct line")
        axes.vlines(km[[0, -1]], ground[[0, -1]], ray[[0, -1]], color=INK, linewidth=2)
        at = [units.shown(step.distance_km, "km") for step in result.chosen.steps if step.distance_km is not None]
        if at:
            axes.plot(at, np.interp(at, km, ground), "o", color=FAIL, ms=4, label="Points counted")
        axes.set(xlabel=units.label("Distance from A", "km"), ylabel=units.label("Height + bulge", "m"))
        axes.margins(x=0.012)
        axes.set_ylim(bottom=floor)
        canvas.legend()
        return canvas.render()
