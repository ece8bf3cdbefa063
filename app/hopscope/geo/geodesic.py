"""Geodesics by Vincenty's formulae (Survey Review 23(176), 1975)."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError

SEMI_MAJOR_M = 6378137.0
FLATTENING = 1 / 298.257223563

MEAN_EARTH_RADIUS_M = 6371000.0
METRES_PER_DEGREE = MEAN_EARTH_RADIUS_M * np.pi / 180

# A geodesic is smooth on a grid: a cubic through these shares of it is within a metre over 1,000 km.
NODES = (1 - np.cos(np.linspace(0, np.pi, 4))) / 2
CUBIC = np.linalg.inv(np.vander(NODES))


class Ellipsoid(NamedTuple):
    """The size and shape of the Earth in a datum."""

    semi_major_m: float
    flattening: float

    @property
    def semi_minor_m(self) -> float:
        return self.semi_major_m * (1 - self.flattening)


WGS84 = Ellipsoid(SEMI_MAJOR_M, FLATTENING)
CLARKE_1866 = Ellipsoid(6378206.4, 1 - 6356583.8 / 6378206.4)


class Geodesic(NamedTuple):
    """The distance between two points, and the azimuth at each toward the other."""

    distance_m: Floats
    azimuth_deg: Floats
    back_azimuth_deg: Floats


def wrap_longitude(lon: Number, centre: float = 0.0) -> Floats:
    """Write a longitude within 180° of `centre`."""
    return np.asarray(lon - 360 * np.round((lon - centre) / 360))


def inverse(lat1: Number, lon1: Number, lat2: Number, lon2: Number, ellipsoid: Ellipsoid = WGS84) -> Geodesic:
    """Find the distance between two points, and the azimuth at each end toward the other."""
    sin1, cos1 = _reduced_latitude(lat1, ellipsoid)
    sin2, cos2 = _reduced_latitude(lat2, ellipsoid)
    lon_gap = lam = np.radians(wrap_longitude(lon2 - lon1))
    for _ in range(100):
        east, north = cos2 * np.sin(lam), cos1 * sin2 - sin1 * cos2 * np.cos(lam)
        sin_sigma, cos_sigma = np.hypot(east, north), sin1 * sin2 + cos1 * cos2 * np.cos(lam)
        sigma = np.arctan2(sin_sigma, cos_sigma)
        sin_alpha = cos1 * east / np.maximum(sin_sigma, 1e-300)
        cos2_alpha = 1 - sin_alpha**2
        cos_mid = np.clip(cos_sigma - 2 * sin1 * sin2 / np.maximum(cos2_alpha, 1e-300), -1, 1)
        previous = lam
        lam = lon_gap + _longitude_term(sin_alpha, sigma, cos_mid, ellipsoid.flattening)
        if np.all(np.abs(lam - previous) < 1e-14):
            break
    else:
        raise InputError("the two points are on opposite sides of the Earth")
    a, b = _series(cos2_alpha, ellipsoid)
    back = np.arctan2(-cos1 * np.sin(lam), sin1 * cos2 - cos1 * sin2 * np.cos(lam))
    return Geodesic(
        ellipsoid.semi_minor_m * a * (sigma - _arc_term(b, sigma, cos_mid)),
        np.degrees(np.arctan2(east, north)) % 360,
        np.degrees(back) % 360,
    )


def forward(
    lat: Number, lon: Number, azimuth_deg: Number, distance_m: Number, ellipsoid: Ellipsoid = WGS84
) -> tuple[Floats, Floats]:
    """Find the latitude and longitude at a distance along an azimuth."""
    sin1, cos1 = _reduced_latitude(lat, ellipsoid)
    sin_az, cos_az = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
    start = 2 * np.arctan2(sin1, cos1 * cos_az)
    sin_alpha = cos1 * sin_az
    a, b = _series(1 - sin_alpha**2, ellipsoid)
    sigma = first = distance_m / (ellipsoid.semi_minor_m * a)
    for _ in range(3):  # each pass gains three digits on a first error of 1e-3
        sigma = first + _arc_term(b, sigma, np.cos(start + sigma))
    sin_sigma, cos_sigma = np.sin(sigma), np.cos(sigma)
    lat2 = np.arctan2(
        sin1 * cos_sigma + cos1 * sin_sigma * cos_az,
        (1 - ellipsoid.flattening) * np.hypot(sin_alpha, sin1 * sin_sigma - cos1 * cos_sigma * cos_az),
    )
    lam = np.arctan2(sin_sigma * sin_az, cos1 * cos_sigma - sin1 * sin_sigma * cos_az)
    lon_gap = lam - _longitude_term(sin_alpha, sigma, np.cos(start + sigma), ellipsoid.flattening)
    return np.degrees(lat2), wrap_longitude(lon + np.degrees(lon_gap))


def _reduced_latitude(lat: Number, ellipsoid: Ellipsoid) -> tuple[Floats, Floats]:
    u = np.arctan((1 - ellipsoid.flattening) * np.tan(np.radians(lat)))
    return np.sin(u), np.cos(u)


def _series(cos2_alpha: Floats, ellipsoid: Ellipsoid) -> tuple[Floats, Floats]:
    """Give A and B (Vincenty eq 3 and 4)."""
    u2 = cos2_alpha * ((1 - ellipsoid.flattening) ** -2 - 1)
    a = 1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))
    return a, u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2)))


def _arc_term(b: Floats, sigma: Floats, cos_mid: Floats) -> Floats:
    """Give Δσ (Vincenty eq 6)."""
    sin_sigma = np.sin(sigma)
    small = b / 6 * cos_mid * (4 * sin_sigma**2 - 3) * (4 * cos_mid**2 - 3)
    return b * sin_sigma * (cos_mid + b / 4 * (np.cos(sigma) * (2 * cos_mid**2 - 1) - small))


def _longitude_term(sin_alpha: Floats, sigma: Floats, cos_mid: Floats, f: float) -> Floats:
    """Give λ − L (Vincenty eq 10 and 11)."""
    cos2_alpha = 1 - sin_alpha**2
    c = f / 16 * cos2_alpha * (4 + f * (4 - 3 * cos2_alpha))
    inner = cos_mid + c * np.cos(sigma) * (2 * cos_mid**2 - 1)
    return (1 - c) * f * sin_alpha * (sigma + c * np.sin(sigma) * inner)
