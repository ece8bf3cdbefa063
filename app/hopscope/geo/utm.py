"""UTM by Krüger's series to n⁴ (Karney, J. Geodesy 85(8), 2011, eq 35 and 36)."""

import math

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.geodesic import WGS84, Ellipsoid, wrap_longitude


def zone_of(lat: float, lon: float) -> int:
    """Find a point's UTM zone, including the wider zones of south-west Norway and Svalbard."""
    if 56 <= lat < 64 and 3 <= lon < 12:
        return 32
    if lat >= 72 and 0 <= lon < 42:
        return 31 + 2 * int((lon + 3) // 12)
    return int((lon + 180) // 6) % 60 + 1


def to_utm(lat: Floats, lon: Floats, zone: int, south: bool, ellipsoid: Ellipsoid = WGS84) -> tuple[Floats, Floats]:
    """Convert latitude and longitude to easting and northing in metres."""
    e, scale_m, alpha, _ = _series(ellipsoid)
    lam = np.radians(np.clip(wrap_longitude(lon - (6 * zone - 183)), -80, 80))
    phi = np.radians(lat)
    tau = np.sinh(np.arcsinh(np.tan(phi)) - e * np.arctanh(e * np.sin(phi)))
    zeta = np.arctan2(tau, np.cos(lam)) + 1j * np.arcsinh(np.sin(lam) / np.hypot(tau, np.cos(lam)))
    zeta = zeta + sum(a * np.sin(2 * j * zeta) for j, a in enumerate(alpha, 1))
    return 500000 + scale_m * zeta.imag, 1e7 * south + scale_m * zeta.real


def from_utm(
    easting_m: Floats, northing_m: Floats, zone: int, south: bool, ellipsoid: Ellipsoid = WGS84
) -> tuple[Floats, Floats]:
    """Convert easting and northing in metres to latitude and longitude."""
    e, scale_m, _, beta = _series(ellipsoid)
    zeta = (northing_m - 1e7 * south + 1j * (easting_m - 500000)) / scale_m
    zeta = zeta - sum(b * np.sin(2 * j * zeta) for j, b in enumerate(beta, 1))
    sinh_eta, cos_xi = np.sinh(zeta.imag), np.cos(zeta.real)
    psi = np.arcsinh(np.sin(zeta.real) / np.hypot(sinh_eta, cos_xi))
    sin_phi = np.tanh(psi)
    for _ in range(5):  # each pass divides the error by 1/e² = 149
        sin_phi = np.tanh(psi + e * np.arctanh(e * sin_phi))
    lon = 6 * zone - 183 + np.degrees(np.arctan2(sinh_eta, cos_xi))
    return np.degrees(np.arcsin(sin_phi)), wrap_longitude(lon)


def _series(ellipsoid: Ellipsoid) -> tuple[float, float, tuple[float, ...], tuple[float, ...]]:
    """Give the eccentricity, the scale, and the coefficients α and β."""
    f = ellipsoid.flattening
    n = f / (2 - f)
    alpha = (
        n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16 + 41 * n**4 / 180,
        13 * n**2 / 48 - 3 * n**3 / 5 + 557 * n**4 / 1440,
        61 * n**3 / 240 - 103 * n**4 / 140,
        49561 * n**4 / 161280,
    )
    beta = (
        n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96 - n**4 / 360,
        n**2 / 48 + n**3 / 15 - 437 * n**4 / 1440,
        17 * n**3 / 480 - 37 * n**4 / 840,
        4397 * n**4 / 161280,
    )
    return math.sqrt(f * (2 - f)), 0.9996 * ellipsoid.semi_major_m / (1 + n) * (1 + n**2 / 4 + n**4 / 64), alpha, beta
