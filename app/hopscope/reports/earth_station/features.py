"""An earth station's contours and neighbours as map features, and their export."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.vectors.features import Feature, Point, features_geojson, features_kml
from hopscope.geo import geodesic
from hopscope.reports.core.colours import ACCENT, CATEGORIES, FAIL, INK, MUTED
from hopscope.studies.earth_station.records import Contours, EarthResult, Neighbour, TerrainContour

SUFFIXES = (".geojson", ".kml")
MODE_1 = "Mode 1 (ducting)"
MODE_2 = "Mode 2 (rain scatter)"
TERRAIN = "Terrain (P.452)"
CUT_SHORT = "Terrain contour cut short"
COORDINATION = "Coordination contour"
COLOURS = {MODE_1: ACCENT, MODE_2: CATEGORIES[0], TERRAIN: CATEGORIES[2], CUT_SHORT: FAIL, COORDINATION: INK}
VERDICT_COLOURS = {"interferes": FAIL, "clear": ACCENT, "off channel": MUTED, "other band": "#aab4be"}


def earth_features(result: EarthResult, direction: str | None = None) -> list[Feature]:
    """List the contours, the neighbours and then the earth station, as map features.

    Each has the property `layer`: a key of COLOURS, a neighbour's verdict, or `earth station`.
    """
    features = [
        feature
        for contours in result.contours
        if direction in (None, contours.direction)
        for feature in _outlines(result, contours)
    ]
    features += [_point(result, one) for one in result.neighbours[::-1] if direction in (None, one.direction)]
    facts = {"layer": "earth station", **result.look[0], "warnings": " ".join(result.warnings)}
    return [*features, Feature("point", result.name, [(result.lat, result.lon)], INK, facts)]


def earth_bytes(results: Iterable[EarthResult], suffix: str) -> bytes:
    """Write the features of earth stations as a GeoJSON or KML file."""
    if suffix not in SUFFIXES:
        raise InputError(f"cannot write a '{suffix}' file; choose from {', '.join(SUFFIXES)}")
    features = [feature for result in results for feature in earth_features(result)]
    return features_kml("Earth-station coordination", features) if suffix == ".kml" else features_geojson(features)


def save_contours(results: EarthResult | Iterable[EarthResult], path: str | PathLike[str]) -> None:
    """Save the coordination contours of one or more earth stations, with their neighbours, as a map file.

    `results` come from `earth_station`. The ending of `path` chooses the format: .geojson or .kml. Positions are in
    WGS84 degrees. Raises `InputError` for another ending.

    See docs/earth-stations.md.
    """
    Path(path).write_bytes(
        earth_bytes([results] if isinstance(results, EarthResult) else results, Path(path).suffix.lower())
    )


def _outlines(result: EarthResult, contours: Contours) -> list[Feature]:
    def feature(layer: str, points: Sequence[Point], method: str, **more: object) -> Feature:
        facts = {"layer": layer, "earth_station": result.name, "direction": contours.direction, "method": method}
        numbers = {"frequency_mhz": contours.frequency_mhz, "time_pct": contours.criterion.time_pct}
        name = f"{result.name} {contours.direction}: {layer}"
        return Feature(
            "line" if layer == CUT_SHORT else "polygon", name, points, COLOURS[layer], facts | numbers | more
        )

    distances_km = {
        COORDINATION: contours.coordination_km,
        MODE_1: contours.mode_1_km,
        MODE_2: contours.mode_2.distance_km,
    }
    found = [
        feature(layer, _ring(result, result.horizon["azimuth_deg"], km), result.method)
        for layer, km in distances_km.items()
    ]
    if terrain := contours.terrain:
        ring = _ring(result, terrain.azimuth_deg, terrain.distance_km)
        found.append(feature(TERRAIN, ring, "ITU-R P.452-18", cut_short=any(terrain.cut_short)))
        found += [feature(CUT_SHORT, line, "ITU-R P.452-18") for line in _cut_lines(terrain, ring)]
    return found


def _ring(result: EarthResult, azimuth_deg: list[float], distance_km: list[float]) -> list[Point]:
    lat, lon = geodesic.forward(result.lat, result.lon, np.array(azimuth_deg), 1000 * np.array(distance_km))
    return list(zip(lat.tolist(), geodesic.wrap_longitude(lon, result.lon).tolist(), strict=True))


def _cut_lines(terrain: TerrainContour, ring: list[Point]) -> list[list[Point]]:
    """Give a line for each run of radials that were cut short, with a little of the outline on either side."""
    cut = terrain.cut_short
    count = len(ring)
    points = np.array(ring)
    if all(cut):
        return [[*ring, ring[0]]]
    lines = []
    for first in (index for index in range(count) if cut[index] and not cut[index - 1]):
        length = next(step for step in range(count) if not cut[(first + step) % count])
        line = points[np.arange(first - 1, first + length + 1) % count]
        line[[0, -1]] = 0.75 * line[[1, -2]] + 0.25 * line[[0, -1]]
        lines.append([(lat, lon) for lat, lon in line.tolist()])
    return lines


def _point(result: EarthResult, one: Neighbour) -> Feature:
    facts = {
        "layer": one.verdict,
        "earth_station": result.name,
        "direction": one.direction,
        "frequency_mhz": one.frequency_mhz,
        "distance_km": round(one.distance_km, 3),
        "margin_db": one.coupling and round(one.coupling.margin_db, 2),
    }
    place = one.lat, float(geodesic.wrap_longitude(one.lon, result.lon))
    return Feature("point", one.station, [place], VERDICT_COLOURS[one.verdict], facts)
