"""Checking a point of the profile against a vertical angle measured at site A."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hopscope.geo import geodesic
from hopscope.geo.text import parse_degrees
from hopscope.models.clearance.ray import elevation_angle_deg
from hopscope.studies.common.results import Result
from hopscope.terrain.profile import Profile
from hopscope.terrain.profile_table import check_range


@dataclass(frozen=True, eq=False)
class Survey(Result):
    """The result of `survey_angle`: one point of the profile, with its calculated and measured angles from A."""

    distance_km: float
    lat: float
    lon: float
    ground_m: float
    instrument_m: float
    k_factor: float
    calculated_zenith_deg: float
    """The angle toward the profile's ground."""
    measured_zenith_deg: float | None
    measured_elevation_m: float | None
    difference_m: float | None
    """The height of what was sighted, above the profile's ground."""


def survey_angle(
    profile: Profile,
    distance_km: float,
    zenith_deg: float | None = None,
    *,
    instrument_m: float = 1.6,
    k_factor: float = 7 / 6,
) -> Survey:
    """Compare a vertical angle measured at site A with the profile's ground at `distance_km`.

    Angles are in degrees from the zenith, so 90 is level. `instrument_m` is the height above the ground at A, and
    `k_factor` is for light. Returns a `Survey`: `calculated_zenith_deg` points at the profile's ground, and
    `difference_m` is how far the sighted point is above it. Raises `InputError` for a value out of range.

    The defaults are those of the Pathloss 5 manual. See docs/path-design.md.
    """
    check_range("the distance", distance_km, 0.001, round(profile.length_km + 0.0005, 3), "km")
    check_range("the instrument's height", instrument_m, 0, 2000, "m")
    check_range("K", k_factor, 0.1, 1e9, "")
    distance_m = 1000 * distance_km
    radius_m = k_factor * geodesic.MEAN_EARTH_RADIUS_M
    eye_m = float(profile.ground_m[0]) + instrument_m
    ground_m = float(np.interp(distance_km, profile.distance_km, profile.ground_m))
    sighted_m = None
    if zenith_deg is not None:
        check_range("the angle from the zenith, where 90 is level,", zenith_deg, 30, 150, "degrees")
        sighted_m = eye_m + distance_m * math.tan(math.radians(90 - zenith_deg)) + distance_m**2 / (2 * radius_m)
    lat, lon = geodesic.forward(profile.lat[0], profile.lon[0], profile.azimuth_a_deg, distance_m)
    return Survey(
        distance_km,
        float(lat),
        float(lon),
        ground_m,
        instrument_m,
        k_factor,
        90 - elevation_angle_deg(ground_m - eye_m, distance_m, radius_m),
        zenith_deg,
        sighted_m,
        None if sighted_m is None else sighted_m - ground_m,
    )


def typed_survey(profile: Profile, values: Mapping[str, Any]) -> Survey:
    """Call `survey_angle` with the values of a form or of flags, named as in `SURVEY_FIELDS`."""
    given = {name: value for name, value in values.items() if name != "zenith"}
    return survey_angle(profile, **given, zenith_deg=parse_degrees(values["zenith"]) if "zenith" in values else None)
