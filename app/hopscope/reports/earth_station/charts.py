"""An earth station's charts, and its section of the report."""

import numpy as np

from hopscope.geo.geodesic import wrap_longitude
from hopscope.reports.core.blocks import Aside, Blocks, Heading, NoteList, Picture, Section, notes_of, titled
from hopscope.reports.core.canvas import Chart, chart, label
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED
from hopscope.reports.core.map_chart import box_around, draw_base, mark_station
from hopscope.reports.earth_station import tables as earth_station_tables
from hopscope.reports.earth_station.features import COORDINATION, CUT_SHORT, earth_features
from hopscope.studies.earth_station.records import EarthResult
from hopscope.terrain.mosaic import Terrain

_GROUND = "#c9bda4"


def horizon_charts(result: EarthResult) -> Blocks:
    """Draw the horizon with the orbit, and the gain toward the horizon if the station has a frequency."""
    charts: Blocks = [_horizon_chart(result)]
    if result.contours:
        charts.append(_gain_chart(result))
    return charts


def _horizon_chart(result: EarthResult) -> Picture:
    arc = result.arc
    horizon = result.horizon
    azimuth_deg, horizon_deg = _all_round(result, horizon["elevation_deg"])
    cut_short = np.array(_all_round(result, horizon["cut_short"])[1])
    low_deg, top_deg = min(*horizon_deg, 0) - 1, max(*arc["elevation_deg"], *horizon_deg, 5) * 1.08
    with chart(3.0) as canvas:
        axes = canvas.axes
        axes.fill_between(azimuth_deg, low_deg, horizon_deg, color=_GROUND, linewidth=0)
        axes.plot(azimuth_deg, np.where(cut_short, np.nan, horizon_deg), color=INK, linewidth=1, label="Horizon")
        if cut_short.any():
            short_deg = np.where(cut_short, horizon_deg, np.nan)
            axes.plot(azimuth_deg, short_deg, ":", color=INK, linewidth=1, label="Horizon, terrain cut short")
        axes.plot(*_broken(arc["azimuth_deg"], arc["elevation_deg"]), color=MUTED, linewidth=0.8, label="Orbit")
        single = len(result.look) == 1
        used = _broken(arc["used_azimuth_deg"], arc["used_elevation_deg"])
        axes.plot(*used, "o" if single else "-", color=ACCENT, linewidth=3, label="Satellite" if single else "Arc")
        _compass(canvas, "Elevation (°)")
        axes.set_ylim(low_deg, top_deg)
        return Picture(canvas.render(), "The horizon and the geostationary arc")


def _gain_chart(result: EarthResult) -> Picture:
    with chart(2.4) as canvas:
        for one, colour, line in zip(result.contours, (ACCENT, CATEGORIES[0]), ("-", "--"), strict=False):
            words = f"{one.direction.capitalize()}, {one.frequency_mhz:g} MHz"
            canvas.axes.plot(*_all_round(result, one.horizon_gain_dbi), line, color=colour, label=words)
        low_dbi, high_dbi = canvas.axes.get_ylim()
        canvas.axes.set_ylim(low_dbi - 1, max(high_dbi, low_dbi + 8))
        _compass(canvas, "Gain to the horizon (dBi)")
        return Picture(canvas.render(), "Gain toward the horizon")


def contour_map(result: EarthResult, direction: str, terrain: Terrain | None) -> Picture:
    """Draw one direction's contours and the stations inside them."""
    features = earth_features(result, direction)
    box = box_around(*np.array([point for feature in features for point in feature.points]).T)
    with chart(5.6) as canvas:
        draw_base(canvas, box, terrain)
        named = {COORDINATION}
        for feature in features[:-1]:
            layer = str(feature.properties["layer"])
            (lat, lon) = np.array(feature.points).T
            words = None if layer in named else layer[0].upper() + layer[1:]
            named.add(layer)
            lon = lon + 360 * np.round((box.west + box.east - 2 * lon.mean()) / 720)
            if feature.kind == "point":
                marker, size = ("X", 6) if feature.colour == FAIL else ("o", 3)
                canvas.axes.plot(lon, lat, marker, color=feature.colour, markersize=size, label=words)
            elif layer == CUT_SHORT:
                canvas.axes.plot(lon, lat, "--", color=feature.colour, linewidth=2, label=words)
            elif layer != COORDINATION:
                canvas.axes.plot([*lon, lon[0]], [*lat, lat[0]], color=feature.colour, linewidth=1.3, label=words)
        mark_station(canvas, result.lat, float(wrap_longitude(result.lon, box.west)), label(result.name))
        canvas.legend(4)
        return Picture(canvas.render(), f"Coordination contours, {direction}")


def earth_section(result: EarthResult, terrain: Terrain | None = None) -> Section:
    """Build an earth station's section of a report. With `terrain`, the maps get shaded relief."""
    parts = {"Horizon and arc": horizon_charts(result)}
    for one in result.contours:
        parts[f"Map, {one.direction}"] = [contour_map(result, one.direction, terrain)]
    parts |= earth_station_tables.earth_tables(result)
    for one in result.contours:
        parts[f"By azimuth, {one.direction}"] = earth_station_tables.azimuth_table(result, one)
    if not result.contours:
        parts["By azimuth"] = earth_station_tables.azimuth_table(result, None)
    return Section(
        [
            Heading(("Earth station ", Aside(result.name)), 2),
            *earth_station_tables.look_summary(result),
            NoteList(result.errors, "error"),
            notes_of(result),
            *titled(parts),
        ]
    )


def _all_round(result: EarthResult, values: list[float]) -> tuple[list[float], list[float]]:
    return [*result.horizon["azimuth_deg"], 360.0], [*values, values[0]]


def _broken(azimuth_deg: list[float], elevation_deg: list[float]) -> tuple[list[float], list[float]]:
    """Put a gap into a line where it passes north, or jumps across the zenith."""
    jumps = np.flatnonzero(np.abs(np.diff(azimuth_deg)) > 120) + 1
    return np.insert(azimuth_deg, jumps, np.nan).tolist(), np.insert(elevation_deg, jumps, np.nan).tolist()


def _compass(canvas: Chart, ylabel: str) -> None:
    ticks = ("N", "45", "E", "135", "S", "225", "W", "315", "N")
    canvas.axes.set_xticks(range(0, 361, 45), ticks)
    canvas.axes.set(xlim=(0, 360), xlabel="Azimuth (°)", ylabel=ylabel)
    canvas.legend()
