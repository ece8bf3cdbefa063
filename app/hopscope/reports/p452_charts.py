"""Charts of the P.452 studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hopscope.models.clearance import STANDARD_RADIUS_M
from hopscope.reports.canvas import chart, label
from hopscope.reports.colours import ACCENT, INK, MUTED
from hopscope.reports.p452_html import SYMBOLS
from hopscope.reports.profile_chart import GROUND_EDGE, GROUND_FILL, peaks
from hopscope.studies.p452.path import ClearAirResult

_ZONE_COLOURS = {"inland": "#a89b73", "coastal": "#6dbb8b", "sea": "#3d8fd1"}
_MECHANISMS = {"Lb0p": ("#56b4e9", ":"), "Lbd": ("#e69f00", "--"), "Lbs": ("#009e73", "-."), "Lba": ("#cc79a7", "--")}
_SHOWN_ABOVE_DB = 80


def _percent_axis(axes: Axes, text: str) -> None:
    axes.set(xscale="log", xlabel=text)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def horizons_svg(result: ClearAirResult) -> bytes:
    path, values = result.profile(), result.values
    kept = peaks(path["ground_m"])
    km, length_km = path["distance_km"][kept], path["distance_km"][-1]
    ground_m = path["ground_m"][kept] + 500 * km * (length_km - km) / values["ae"]
    ends_m = [ground_m[end] + result.ends[end]["height_m"] for end in (0, -1)]
    span_m = max(ground_m.max(), *ends_m) - ground_m.min() + 1
    floor_m = ground_m.min() - 0.1 * span_m
    with chart(3.0) as canvas:
        axes = canvas.axes
        if path["cover_m"].any():
            axes.fill_between(
                km, ground_m, ground_m + path["cover_m"][kept], color="#7fa66a", linewidth=0, label="Cover"
            )
        axes.fill_between(km, floor_m, ground_m, color=GROUND_FILL, linewidth=0)
        axes.plot(km, ground_m, color=GROUND_EDGE, linewidth=0.9)
        for name, colour in _ZONE_COLOURS.items():
            if spans := [
                (item["from_km"], float(item["to_km"]) - float(item["from_km"]))
                for item in result.zones
                if item["zone"] == name
            ]:
                axes.broken_barh(spans, (floor_m, 0.04 * span_m), color=colour, label=name.capitalize())  # type: ignore[arg-type]
        horizons_km = [values["dlt"], length_km - values["dlr"]]
        horizons_m = np.interp(horizons_km, km, ground_m)
        if values["path"] == "Line of Sight":
            axes.plot([0, length_km], ends_m, color=ACCENT, label="Ray")
            axes.plot(horizons_km[0], horizons_m[0], "o", color=ACCENT, label="Least clearance")
        else:
            rays = (
                [0, horizons_km[0], np.nan, horizons_km[1], length_km],
                [ends_m[0], horizons_m[0], np.nan, horizons_m[1], ends_m[1]],
            )
            axes.plot(*rays, color=ACCENT, marker="o", markevery=[1, 3], markersize=5, label="Rays to the horizons")
        for end, name, align in ((0, result.tx, "left"), (-1, result.rx, "right")):
            axes.plot([km[end]] * 2, [ground_m[end], ends_m[end]], color=INK, linewidth=2)
            axes.annotate(
                label(name), (km[end], ends_m[end]), (0, 7), textcoords="offset points", ha=align, color=MUTED
            )
        axes.set(xlim=(-0.012 * length_km, 1.012 * length_km), ylim=(floor_m, floor_m + 1.25 * span_m))
        axes.set(xlabel="Distance from the transmitter (km)", ylabel="Height + bulge (m)")
        canvas.legend()
        return canvas.render()


def mechanisms_svg(result: ClearAirResult) -> bytes:
    curves = result.curves
    top_db = max(curves["Lb"]) + _SHOWN_ABOVE_DB
    with chart(3.0) as canvas:
        axes = canvas.axes
        axes.plot(curves["time_pct"], curves["Lb"], color=INK, linewidth=2.4, label="Overall")
        for name, (colour, dashes) in _MECHANISMS.items():
            off = " (off scale)" if min(curves[name]) > top_db else ""
            axes.plot(curves["time_pct"], curves[name], dashes, color=colour, label=SYMBOLS[name][0] + off)
        axes.plot(result.time_pct, result.basic_loss_db, "o", color=INK)
        shown_db = [value for name in ("Lb", *_MECHANISMS) for value in curves[name] if value <= top_db]
        axes.set(ylim=(min(shown_db) - 5, max(shown_db) + 5), ylabel="Basic loss not exceeded (dB)")
        _percent_axis(axes, f"Share of the {'worst month' if result.worst_month else 'year'} (%)")
        canvas.legend()
        return canvas.render()


def rain_distribution_svg(result: dict[str, Any]) -> bytes:
    curves = result["curves"]
    with chart(2.8) as canvas:
        shown = np.array(curves["time_pct"]) >= min(1e-4, curves["time_pct"][-1])
        pct, level_dbm = (np.array(curves[name])[shown] for name in ("time_pct", "interference_dbm"))
        canvas.axes.step(pct, level_dbm, color=ACCENT, label="Over all rain rates and rain heights")
        canvas.axes.set(
            ylabel="Level exceeded (dBm)", ylim=(max(level_dbm.min(), level_dbm.max() - 70) - 2, level_dbm.max() + 2)
        )
        _percent_axis(canvas.axes, "Share of the year (%)")
        canvas.legend()
        return canvas.render()


def rain_geometry_svg(result: dict[str, Any]) -> bytes:
    """From the side, unfolded at the cell, so that both legs show their true lengths."""
    cell, rain_km = result["cell"], result["rain_height_km"]
    with chart(2.8) as canvas:
        axes, radius_km = canvas.axes, cell["diameter_km"] / 2
        axes.fill_between(
            [-radius_km, radius_km], 0, rain_km, color=ACCENT, alpha=0.18, linewidth=0, label="Rain cell at 0.01 %"
        )
        axes.axhline(rain_km, color=MUTED, linestyle=":", label="Median rain height")
        for role, end, reach_km, side, colour in zip(
            ("tx", "rx"), result["ends"], cell["distance_km"], (-1, 1), ("#e69f00", "#7a1f6e"), strict=True
        ):
            km = np.linspace(0, reach_km + 2 * radius_km, 50)
            for angle, style in (
                ("elevation_deg", {"label": f"{role.upper()} beam"}),
                ("horizon_deg", {"linestyle": "--", "linewidth": 0.8}),
            ):
                height_km = (
                    end["altitude_m"] / 1000
                    + km * np.tan(np.radians(min(end[angle], 89.9)))
                    + 500 * km**2 / STANDARD_RADIUS_M
                )
                axes.plot(side * (reach_km - km), height_km, color=colour, **style)
            axes.plot(side * reach_km, end["altitude_m"] / 1000, "^", color=colour)
        axes.plot([], [], "--", color=MUTED, linewidth=0.8, label="Horizons")
        axes.set(ylim=(0, 1.25 * max(rain_km, min(cell["altitude_km"], 15), 1)))
        axes.set(xlabel="Distance from the cell's centre, toward each station (km)", ylabel="Above sea level (km)")
        canvas.legend()
        return canvas.render()
