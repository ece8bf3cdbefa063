"""The geostationary orbit as seen from the WGS84 ellipsoid.

Vectors are Earth-fixed, in km, along the last axis. Equation numbers are those of the handbook in
docs/earth-stations.md.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.geo.geodesic import FLATTENING, SEMI_MAJOR_M

ORBIT_RADIUS_KM = 42164.17  # one turn in a sidereal day
_POLE = np.array([0.0, 0.0, 1.0])


class Look(NamedTuple):
    """The direction and range from a place to one or more satellites."""

    azimuth_deg: Floats
    elevation_deg: Floats
    """Geometric: refraction is left out."""
    range_km: Floats
    skew_deg: Floats
    """The angle of the satellite's north-south polarisation from the vertical, clockwise from behind the dish."""


def place_km(lat: float, lon: float, altitude_m: float = 0.0) -> Floats:
    """Give the Earth-fixed vector of a place."""
    e2 = FLATTENING * (2 - FLATTENING)
    up = _axes(lat, lon)[2]
    normal_m = SEMI_MAJOR_M / np.sqrt(1 - e2 * up[2] ** 2)
    return np.asarray((normal_m * np.array([1, 1, 1 - e2]) + altitude_m) * up / 1000)


def satellite_km(lon: Number) -> Floats:
    """Give the Earth-fixed vector of a geostationary satellite."""
    turn = np.radians(lon)
    return ORBIT_RADIUS_KM * np.stack([np.cos(turn), np.sin(turn), np.zeros_like(turn)], axis=-1)


def look(lat: float, lon: float, altitude_m: float, satellite_lon: Number) -> Look:
    """Find the look angles and the range from a place to geostationary satellites."""
    axes = _axes(lat, lon)
    path_km = satellite_km(satellite_lon) - place_km(lat, lon, altitude_m)
    east, north, up = np.moveaxis(path_km @ axes.T, -1, 0)
    range_km = np.linalg.norm(path_km, axis=-1)
    ray = path_km / range_km[..., None]
    skew = np.arctan2(ray @ np.cross(axes[2], _POLE), axes[2, 2] - ray[..., 2] * up / range_km)
    return Look(
        np.degrees(np.arctan2(east, north)) % 360,
        np.degrees(np.arctan2(up, np.hypot(east, north))),
        range_km,
        (np.degrees(skew) + 90) % 180 - 90,
    )


def subtended_deg(at: Floats, first: Floats, second: Floats) -> float:
    """Give the angle between two points, as seen from the point `at`."""
    a, b = first - at, second - at
    return float(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b)))


def polarization_turn_deg(at: Floats, served: Floats, other: Floats) -> float:
    """Give the angle θ₀ of eq 8.5 between a feed and the wave from the satellite `other`.

    The feed is aligned with the satellite `served`. The source's α of eq 8.6 is only in a figure, so this works with
    vectors. Each satellite's field lies in the plane of its ray and the Earth's axis. The feed's field is carried off
    the boresight without twist (Ludwig 3).
    """
    axis, ray = _unit(served - at), _unit(other - at)
    feed, wave = (_unit(_POLE - along[2] * along) for along in (axis, ray))
    feed = feed - (feed @ ray) / (1 + axis @ ray) * (axis + ray)
    return subtended_deg(np.zeros(3), feed, wave)


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))


def _axes(lat: float, lon: float) -> Floats:
    """Give the unit vectors that point east, north and up at a place."""
    (sin_lat, sin_lon) = np.sin(np.radians([lat, lon]))
    (cos_lat, cos_lon) = np.cos(np.radians([lat, lon]))
    return np.array(
        [
            [-sin_lon, cos_lon, 0],
            [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        ]
    )
