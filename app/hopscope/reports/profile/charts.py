"""The charts of a path profile, and the report's section on a link's terrain."""

import math

import numpy as np
from matplotlib.axes import Axes

from hopscope.arrays import Floats, Ints
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Heading, Picture, Section
from hopscope.reports.core.canvas import chart, label
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED, PASS
from hopscope.reports.core.numbers import number
from hopscope.reports.profile.tables import terrain_tables
from hopscope.studies.link.analysis import LinkResult
from hopscope.studies.profile.terrain_data import TerrainData
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import COVERS, GROUND_TYPES, Profile

GROUND_FILL, GROUND_EDGE = "#d9d2bf", "#857a5c"
_COVER_LOOKS = {"tree": ("Trees", "#5c9a5c"), "building": ("Buildings", "#8b7f99"), "other": ("Clutter", "#a8a06a")}
_WATER = [GROUND_TYPES.index(name) for name in ("fresh water", "salt water")]
_MOST_POINTS = 1200
_BACKDROP_IN = (7.0, 2.8)  # static/profile.js draws over a picture of this size


def peaks(heights_m: Floats) -> Ints:
    """Choose the indices that thin a long profile without losing a summit."""
    step = math.ceil(heights_m.size / _MOST_POINTS)
    whole = heights_m[: heights_m.size // step * step].reshape(-1, step)
    return np.union1d(whole.argmax(axis=1) + step * np.arange(len(whole)), [0, heights_m.size - 1])


def backdrop_svg(result: TerrainData, window: list[float]) -> tuple[bytes, list[float]]:
    """Draw the ground alone, for the page's interactive profile.

    `window` holds two distances in km and two heights in m. Returns the picture, and the edges of its axes as shares of
    its size.
    """
    with chart(_BACKDROP_IN[1]) as canvas:
        canvas.figure.set_size_inches(*_BACKDROP_IN)
        canvas.axes.set_position((0.095, 0.155, 0.895, 0.745))
        _draw_ground(canvas.axes, result._profile, result._ray.bulge_m, result.k_factor, window)
        canvas.axes.plot([], [], color=ACCENT, alpha=0.2, linewidth=6, label="F1")
        canvas.axes.plot([], [], "--", color=ACCENT, linewidth=0.8, label=f"{result.clearance_target_f1:g} F1")
        canvas.axes.set_ylabel(units.label("Height + bulge", "m"))
        entries = len(canvas.axes.get_legend_handles_labels()[1])
        canvas.legend(entries, handlelength=1.2, handletextpad=0.4, borderaxespad=0, fontsize=min(8.5, 58 / entries))
        return canvas.render(), list(canvas.axes.get_position().extents)


def profile_svg(result: LinkResult | TerrainData) -> bytes:
    """Draw a link's profile with its ray, its first Fresnel zone and its critical point."""
    path = result._profile
    ray = result._ray
    low_m = min(path.ground_m.min(), (ray.ray_m - ray.fresnel_m).min())
    high_m = max((path.top_m + ray.bulge_m).max(), (ray.ray_m + ray.fresnel_m).max())
    span_m = high_m - low_m
    window = [-0.012 * path.length_km, 1.012 * path.length_km, low_m - 0.06 * span_m, high_m + 0.2 * span_m]
    kept = peaks(ray.ray_m)
    along = units.shown(path.distance_km[kept], "km")
    line = units.shown(ray.ray_m[kept], "m")
    fresnel = units.shown(ray.fresnel_m[kept], "m")

    with chart(3.5) as canvas:
        axes = canvas.axes
        _draw_ground(axes, path, ray.bulge_m, result.k_factor, window)
        axes.plot(along, line, color=ACCENT, linewidth=1.4, label="Ray")
        axes.fill_between(
            along, line - fresnel, line + fresnel, color=ACCENT, alpha=0.14, linewidth=0, label="First Fresnel zone"
        )
        target = f"{result.clearance_target_f1:g} F1"
        axes.plot(along, line - result.clearance_target_f1 * fresnel, "--", color=ACCENT, linewidth=0.8, label=target)
        for end, letter, name, height_m in (
            (0, "A", result.site_a, result.height_a_m),
            (-1, "B", result.site_b, result.height_b_m),
        ):
            height = units.shown(height_m, "m")
            mast = [line[end] - height, line[end]]
            axes.plot([along[end]] * 2, mast, color=INK, linewidth=2, marker="o", markevery=[1], markersize=4)
            text = f"{letter}  {label(name or '')}\n{round(height, 2):g} {units.name('m')}"
            align = "right" if end else "left"
            axes.annotate(text, (along[end], line[end]), (0, 9), textcoords="offset points", ha=align, color=MUTED)
        _draw_critical_point(axes, result)
        canvas.legend(fontsize=8.5 if len(axes.get_legend_handles_labels()[1]) <= 6 else 7.5)
        return canvas.render()


def _draw_critical_point(axes: Axes, result: LinkResult | TerrainData) -> None:
    at = units.shown(result.critical_distance_km, "km")
    ray_m = result._ray.ray_m[result._ray.critical]
    gap = units.shown(np.array([ray_m - result.critical_clearance_m, ray_m]), "m")
    colour = PASS if result.min_clearance_f1 >= result.clearance_target_f1 else FAIL
    axes.plot([at] * 2, gap, color=colour, linewidth=1.2, marker="o", markevery=[0], markersize=5)
    side = 1 if result.critical_distance_km < result.distance_km / 2 else -1
    axes.annotate(
        f"Critical point: {number(result.min_clearance_f1)} F1, {units.text(result.critical_clearance_m, 'm', 1)}",
        (at, gap[0]),
        (8 * side, -13),
        textcoords="offset points",
        ha="left" if side == 1 else "right",
        color=colour,
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5},
    )


def _draw_ground(axes: Axes, path: Profile, bulge_m: Floats, k_factor: float, window: list[float]) -> None:
    first, last = np.searchsorted(path.distance_km, window[:2])
    seen = np.arange(max(first - 1, 0), min(last + 1, path.distance_km.size))
    kept = np.union1d(seen[peaks(path.ground_m[seen])], seen[peaks(path.top_m[seen])])
    along = units.shown(path.distance_km[kept], "km")
    floor = units.shown(window[2], "m")
    ground, top, bulge = (units.shown(m[kept], "m") for m in (path.ground_m + bulge_m, path.top_m + bulge_m, bulge_m))
    axes.fill_between(along, floor, ground, color=GROUND_FILL, linewidth=0, label="Terrain")
    axes.plot(along, ground, color=GROUND_EDGE, linewidth=0.9)
    words = f"Earth bulge, K = {k_factor:.3g}"
    axes.fill_between(along, floor, np.minimum(floor + bulge, ground), color="#b9af94", linewidth=0, label=words)
    for kind, (words, colour) in _COVER_LOOKS.items():
        if path.cover is not None and (here := path.cover[kept] == COVERS.index(kind)).any():
            # Each point twice, for the gap before it and the gap after: one outline with upright sides.
            before, after = here & np.append(False, here[:-1]), here & np.append(here[1:], False)
            outline = np.where([before, after], top, ground).T.ravel()
            axes.fill_between(along.repeat(2), ground.repeat(2), outline, color=colour, linewidth=0, label=words)
            lone = here & ~before & ~after
            axes.vlines(along[lone], ground[lone], top[lone], color=colour, linewidth=2)
    if path.ground_type is not None and (wet := np.isin(path.ground_type[kept], _WATER)).any():
        axes.plot(along, np.where(wet, ground, np.nan), color="#2a9fd6", linewidth=2.5, label="Water")
    if beside := [item for item in path.structures if item.offset_m is not None]:
        km = np.array([item.distance_km for item in beside])
        foot_m = np.array([item.ground_m for item in beside]) + np.interp(km, path.distance_km, bulge_m)
        head_m = foot_m + [item.height_m for item in beside]
        ends = units.shown(foot_m, "m"), units.shown(head_m, "m")
        axes.vlines(units.shown(km, "km"), *ends, color=INK, linewidth=2, linestyle=":", label="Off path")
    if (void := seen[path.filled[seen]]).size:
        filled = units.shown((path.ground_m + bulge_m)[void], "m")
        at = units.shown(path.distance_km[void], "km")
        axes.plot(at, filled, ".", color=CATEGORIES[0], markersize=4, label="Filled void")
    axes.set(xlim=units.shown(np.array(window[:2]), "km"), ylim=units.shown(np.array(window[2:]), "m"))
    axes.set(xlabel=units.label("Distance from A", "km"), ylabel=units.label("Height above sea level + bulge", "m"))


def terrain_data_section(result: TerrainData, terrain: Terrain | None = None) -> Section:
    """Build the report's section on a link's terrain: the profile and its tables."""
    profile = Picture(profile_svg(result), f"Path profile of {result.link}")
    return Section([Heading(f"Terrain data of {result.link}", 2), profile, *terrain_tables(result.to_json())])
