"""Inverse and forward coordinates, UTM and datum transformation."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.geo import geodesic, utm
from hopscope.geo.datums import Datum, datum_named, shift
from hopscope.geo.text import format_dms, parse_angle, parse_degrees
from hopscope.studies.common.results import Result
from hopscope.terrain.profile_table import check_range

Position = tuple[float, float] | str
"""Latitude and longitude, or text such as `52 23 04 N 113 01 35 W` or `12N 362084.7 5805513.0`."""
_METRES = r"(\d{%s}(?:[.,]\d+)?)\s*M?[EN]?"
_UTM = re.compile(r"(\d{1,2})\s*([A-Z])[\s,;]+" + _METRES % "6" + r"[\s,;]+" + _METRES % "1,8")
# Where latitude may end and longitude begin, surest first.
_SPLITS = (r"(?<=[NS])[\s,;]*(?=\d.*[EW]$)", r"[\s,;]+(?=[EW]\s*\d)", r"\s*;\s*", r"\s*,\s+", r"\s+", ",")


@dataclass(frozen=True)
class Place:
    """One position on one datum, in degrees, in degrees, minutes and seconds, and in UTM."""

    datum: str
    lat: float
    lon: float
    lat_dms: str
    lon_dms: str
    utm_zone: str | None
    """The zone's number, with N or S for the hemisphere. None near the poles."""
    easting_m: float | None
    northing_m: float | None


@dataclass(frozen=True, eq=False)
class Coordinates(Result):
    """The result of `coordinates`: the places, the distance and azimuths between them, and any transformation."""

    places: list[Place]
    """A, and B if there is one."""
    distance_km: float | None
    azimuth_a_deg: float | None
    azimuth_b_deg: float | None
    transformed: list[Place]
    transformation: str | None
    accuracy_m: float | None


def coordinates(
    a: Position,
    b: Position | None = None,
    *,
    azimuth_deg: float | None = None,
    distance_km: float | None = None,
    datum: str = "WGS84",
    to_datum: str | None = None,
) -> Coordinates:
    """Find the distance and azimuths between two positions, or the position at an azimuth and a distance.

    Give `b`, or `azimuth_deg` with `distance_km`, or neither to convert `a` alone. A position is a latitude and a
    longitude in degrees on `datum`, or text in decimal degrees, DMS or UTM. Returns `Coordinates`: `places` has each
    position in all three forms, `distance_km` and the true azimuths are on the datum's ellipsoid, and `transformed` has
    the positions on `to_datum`. Raises `InputError` for a position or datum that cannot be read.

    Distances are by Vincenty's formulas. See docs/path-design.md.
    """
    source = datum_named(datum)
    points = [parse_position(end, source) for end in (a, b) if end is not None]
    if azimuth_deg is not None or distance_km is not None:
        if b is not None or azimuth_deg is None or distance_km is None:
            raise InputError("give either the second position, or both an azimuth and a distance")
        check_range("the azimuth", azimuth_deg, 0, 360, "degrees")
        check_range("the distance", distance_km, 0.001, 19_000, "km")
        lat, lon = geodesic.forward(*points[0], azimuth_deg, 1000 * distance_km, source.ellipsoid)
        points.append((float(lat), float(lon)))
    forth_deg = back_deg = None
    if len(points) == 2:
        length_m, forth_deg, back_deg = map(float, geodesic.inverse(*points[0], *points[1], source.ellipsoid))
        if length_m < 0.001:
            raise InputError("both ends are at the same place")
        distance_km = length_m / 1000
    target = datum_named(to_datum) if to_datum else source
    shifts = [shift(*point, source, target) for point in points if target != source]
    accuracies_m = [moved.accuracy_m for moved in shifts if moved.accuracy_m is not None]
    return Coordinates(
        [_place(*point, source) for point in points],
        distance_km,
        forth_deg,
        back_deg,
        [_place(moved.lat, moved.lon, target) for moved in shifts],
        "; ".join(dict.fromkeys(moved.method for moved in shifts)) or None,
        max(accuracies_m) if shifts and len(accuracies_m) == len(shifts) else None,
    )


def parse_position(position: Position, datum: Datum) -> tuple[float, float]:
    """Read a position as a latitude and a longitude in degrees."""
    if not isinstance(position, str):
        lat, lon = position
    elif grid := _UTM.fullmatch(position.strip().upper()):
        if grid[2] not in "NS" or not 1 <= int(grid[1]) <= 60:
            raise InputError(f"'{grid[1]}{grid[2]}' is not a UTM zone from 1 to 60, with N or S for the hemisphere")
        east_m, north_m = (np.array(float(text.replace(",", "."))) for text in (grid[3], grid[4]))
        check_range("the northing", float(north_m), 0, 1e7, "m")
        lat, lon = map(float, utm.from_utm(east_m, north_m, int(grid[1]), grid[2] == "S", datum.ellipsoid))
    else:
        halves = (re.split(split, position.strip().upper()) for split in _SPLITS)
        pair = next((parts for parts in halves if len(parts) == 2), None)
        if pair is None or re.fullmatch(r"\s*-?\d+,\d{3,}\s*", position):  # one number with a decimal comma
            raise InputError(
                f"'{position}' is not a position such as 52.3844, -113.0264 or 52 23 04 N 113 01 35 W "
                "or 12N 362085 5805513"
            )
        lat, lon = parse_angle(pair[0], "lat"), parse_angle(pair[1], "lon")
    check_range("the latitude", lat, -90, 90, "degrees")
    check_range("the longitude", lon, -180, 180, "degrees")
    return lat, lon


def _place(lat: float, lon: float, datum: Datum) -> Place:
    texts = format_dms(lat, "lat"), format_dms(lon, "lon")
    if not -80 <= lat <= 84:
        return Place(datum.name, lat, lon, *texts, None, None, None)
    zone = utm.zone_of(lat, lon)
    east_m, north_m = map(float, utm.to_utm(np.array(lat), np.array(lon), zone, lat < 0, datum.ellipsoid))
    return Place(datum.name, lat, lon, *texts, f"{zone}{'S' if lat < 0 else 'N'}", east_m, north_m)


def typed_coordinates(values: Mapping[str, Any]) -> Coordinates:
    """Call `coordinates` with the values of a form or of flags, named as in `COORDINATE_FIELDS`."""
    given = {name: value for name, value in values.items() if name != "azimuth"}
    return coordinates(**given, azimuth_deg=parse_degrees(values["azimuth"]) if "azimuth" in values else None)
