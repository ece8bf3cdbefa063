"""The path profile."""

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.reports.canvas import chart, label
from hopscope.reports.colours import ACCENT, FAIL, INK, MUTED, PASS
from hopscope.reports.markup import number
from hopscope.studies.link import LinkResult

GROUND_FILL, GROUND_EDGE = "#d9d2bf", "#857a5c"
_MOST_POINTS = 1200


def peaks(heights_m: Floats) -> Ints:
    """Indices that thin a long profile without losing a summit."""
    step = -(-heights_m.size // _MOST_POINTS)
    whole = heights_m[: heights_m.size // step * step].reshape(-1, step)
    return np.union1d(whole.argmax(axis=1) + step * np.arange(len(whole)), [0, heights_m.size - 1])


def profile_svg(result: LinkResult) -> bytes:
    path = result.profile()
    kept = peaks(path["ground_m"])
    km, bulge_m, ray_m, fresnel_m = (path[name][kept] for name in ("distance_km", "bulge_m", "ray_m", "fresnel_m"))
    ground_m = path["ground_m"][kept] + bulge_m
    low_m, high_m = (
        min(path["ground_m"].min(), (ray_m - fresnel_m).min()),
        max(ground_m.max(), (ray_m + fresnel_m).max()),
    )
    span_m = high_m - low_m
    floor_m = low_m - 0.06 * span_m

    with chart(3.5) as canvas:
        axes = canvas.axes
        axes.fill_between(km, floor_m, ground_m, color=GROUND_FILL, linewidth=0, label="Terrain")
        axes.plot(km, ground_m, color=GROUND_EDGE, linewidth=0.9)
        bulge = f"Earth bulge, K = {result.k_factor:.3g}"
        axes.fill_between(km, floor_m, floor_m + bulge_m, color="#b9af94", linewidth=0, label=bulge)
        axes.plot(km, ray_m, color=ACCENT, linewidth=1.4, label="Ray")
        axes.fill_between(
            km, ray_m - fresnel_m, ray_m + fresnel_m, color=ACCENT, alpha=0.14, linewidth=0, label="First Fresnel zone"
        )
        target = f"{result.clearance_target_f1:g} F1"
        axes.plot(km, ray_m - result.clearance_target_f1 * fresnel_m, "--", color=ACCENT, linewidth=0.8, label=target)
        if path["filled"].any():
            where = path["filled"]
            filled_m = (path["ground_m"] + path["bulge_m"])[where]
            axes.plot(path["distance_km"][where], filled_m, ".", color="#e69f00", markersize=4, label="Filled void")

        for end, name, height_m, side in (
            (0, result.site_a, result.height_a_m, 1),
            (-1, result.site_b, result.height_b_m, -1),
        ):
            axes.plot(
                [km[end]] * 2,
                [ground_m[end], ray_m[end]],
                color=INK,
                linewidth=2,
                marker="o",
                markevery=[1],
                markersize=4,
            )
            text = f"{'A' if side == 1 else 'B'}  {label(name or '')}\n{height_m:g} m"
            align = "left" if side == 1 else "right"
            axes.annotate(text, (km[end], ray_m[end]), (0, 9), textcoords="offset points", ha=align, color=MUTED)

        at_km = result.critical_distance_km
        at_ray_m = float(np.interp(at_km, km, ray_m))
        at_ground_m = at_ray_m - result.critical_clearance_m
        colour = PASS if result.min_clearance_f1 >= result.clearance_target_f1 else FAIL
        axes.plot(
            [at_km] * 2, [at_ground_m, at_ray_m], color=colour, linewidth=1.2, marker="o", markevery=[0], markersize=5
        )
        side = 1 if at_km < km[-1] / 2 else -1
        axes.annotate(
            f"Critical point: {number(result.min_clearance_f1)} F1, {number(result.critical_clearance_m, 1)} m",
            (at_km, at_ground_m),
            (8 * side, -13),
            textcoords="offset points",
            ha="left" if side == 1 else "right",
            color=colour,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5},
        )
        axes.set(xlim=(-0.012 * km[-1], 1.012 * km[-1]), ylim=(floor_m, high_m + 0.2 * span_m))
        axes.set(xlabel="Distance from A (km)", ylabel="Height above sea level + bulge (m)")
        canvas.legend()
        return canvas.render()
