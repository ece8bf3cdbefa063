"""The charts and the report's section of the ray trace."""

import numpy as np

from hopscope.models.clearance.ray import bulge_m
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Heading, Picture, Section, notes_of
from hopscope.reports.core.canvas import Chart, chart
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED
from hopscope.reports.heights.charts import draw_ground
from hopscope.reports.reflections.charts import SIGNAL_LABEL, signal_limits_db
from hopscope.reports.reflections.tables import duct_headline, duct_tables
from hopscope.studies.reflections.ducts import DuctResult
from hopscope.terrain.mosaic import Terrain

_KINDS = (("Direct", ACCENT), ("One bounce", CATEGORIES[0]), ("Two bounces", CATEGORIES[2]))


def rays_chart(result: DuctResult) -> Picture:
    """Draw a fan of rays over the terrain.

    In a constant gradient the Earth bulges and the rays are straight. Otherwise the Earth is flat and they bend.
    """
    scene = result._scene
    fan = result.fan()
    k = result.gradient_k
    lift_m = bulge_m(scene.distance_km, scene.length_km, k or np.inf)
    rays_m = fan.height_m + bulge_m(fan.distance_km, scene.length_km, k or np.inf)
    low_m, high_m = (scene.ground_m + lift_m).min(), max((scene.top_m + lift_m).max(), *scene.antennas_m())
    ceiling_m = high_m + 0.6 * (high_m - low_m)
    if result.trapping_deg or result.atmosphere in ("surface duct", "elevated duct"):
        ceiling_m = max(ceiling_m, min(result._air.height_m[-1] + 0.2 * (high_m - low_m), 3 * ceiling_m - 2 * low_m))
    limits = units.shown(np.array([low_m - 0.05 * (ceiling_m - low_m), ceiling_m]), "m")
    with chart(3.3, 0.2 if k else 1.35) as canvas:
        axes = canvas.axes
        draw_ground(axes, scene, lift_m, low_m - 0.05 * (ceiling_m - low_m))
        # One line for each kind of ray, broken by NaN, draws far faster than a line for each ray.
        km = units.shown(np.pad(fan.distance_km, ((0, 0), (0, 1)), "edge").ravel(), "km")
        for bounces, (words, colour) in enumerate(_KINDS):
            of_kind = fan.bounces == bounces
            of_kind[:, :-1] |= of_kind[:, 1:]
            if (of_kind & np.isfinite(rays_m)).any():
                kept_m = np.pad(np.where(of_kind, rays_m, np.nan), ((0, 0), (0, 1)), constant_values=np.nan)
                axes.plot(km, units.shown(kept_m.ravel(), "m"), color=colour, linewidth=0.55, label=words)
        if result.inhibited_km:
            inside = np.any([(scene.distance_km >= a) & (scene.distance_km <= b) for a, b in result.inhibited_km], 0)
            top = units.shown(np.where(inside, scene.top_m + lift_m, np.nan), "m")
            axes.plot(units.shown(scene.distance_km, "km"), top, color=FAIL, zorder=3, label="No reflection")
        for at_km, foot_m, antenna_m in zip((0, scene.length_km), scene.feet_m, scene.antennas_m(), strict=True):
            mast = units.shown(np.array([foot_m, antenna_m]), "m")
            axes.plot([units.shown(at_km, "km")] * 2, mast, "-o", color=INK, markevery=[1], markersize=4, zorder=4)
        axes.set(
            ylim=limits, ylabel=units.label("Height above sea level + bulge" if k else "Height above sea level", "m")
        )
        canvas.legend()
        if not k:
            _draw_m_profile(canvas, result, low_m, ceiling_m)
        return Picture(canvas.render(), "Rays over the terrain")


def _draw_m_profile(canvas: Chart, result: DuctResult, low_m: float, high_m: float) -> None:
    box = canvas.axes.get_position()
    air = result._air
    side = canvas.figure.add_axes((box.x1 + 0.02, box.y0, 0.96 - box.x1, box.height))
    height_m = np.union1d([low_m, high_m], np.clip(air.height_m, low_m, high_m))
    m_units = air.m_units(height_m)
    side.plot(m_units, units.shown(height_m, "m"), color=INK, linewidth=1.2)
    side.set(ylim=canvas.axes.get_ylim(), yticks=[], xticks=[round(m_units.min()), round(m_units.max())], xlabel="M")
    side.margins(x=0.25)


def height_gain_chart(result: DuctResult) -> Picture:
    """Draw the signal against the receiving antenna's height."""
    height_m, signal_db = (np.array(result.height_gain[name], float) for name in ("height_m", "signal_db"))
    with chart(2.9) as canvas:
        axes = canvas.axes
        height = units.shown(height_m, "m")
        axes.plot(height, signal_db, color=ACCENT, linewidth=1.3, label="Sum of the rays (a gap: no ray)")
        for words, own_m, colour in (
            ("Main antenna", result.height_m, MUTED),
            ("Diversity antenna", result.diversity_height_m, CATEGORIES[0]),
        ):
            if own_m:
                axes.axvline(units.shown(own_m, "m"), color=colour, linestyle=":", linewidth=1.3, label=words)
        axes.set(xlim=(height[0], height[-1]), ylim=signal_limits_db(signal_db))
        axes.set(xlabel=units.label(f"Antenna height at {result.receiver}", "m"), ylabel=SIGNAL_LABEL)
        canvas.legend()
        return Picture(canvas.render(), "Height-gain curve")


def ducts_section(result: DuctResult, terrain: Terrain | None = None) -> Section:
    """Build the report's section on the ray trace, with the rays and the height-gain curve."""
    return Section(
        [
            Heading(f"Ray trace of {result.link}", 2),
            duct_headline(result),
            notes_of(result),
            rays_chart(result),
            height_gain_chart(result),
            *duct_tables(result),
        ]
    )
