"""UTM on WGS84 by Krüger's series to n⁴ (Karney, J. Geodesy 85(8), 2011, eq 35 and 36)."""

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.geodesic import FLATTENING, SEMI_MAJOR_M, wrap_longitude

_N = FLATTENING / (2 - FLATTENING)
_E = np.sqrt(FLATTENING * (2 - FLATTENING))
_SCALE_M = 0.9996 * SEMI_MAJOR_M / (1 + _N) * (1 + _N**2 / 4 + _N**4 / 64)
_ALPHA = (
    _N / 2 - 2 * _N**2 / 3 + 5 * _N**3 / 16 + 41 * _N**4 / 180,
    13 * _N**2 / 48 - 3 * _N**3 / 5 + 557 * _N**4 / 1440,
    61 * _N**3 / 240 - 103 * _N**4 / 140,
    49561 * _N**4 / 161280,
)
_BETA = (
    _N / 2 - 2 * _N**2 / 3 + 37 * _N**3 / 96 - _N**4 / 360,
    _N**2 / 48 + _N**3 / 15 - 437 * _N**4 / 1440,
    17 * _N**3 / 480 - 37 * _N**4 / 840,
    4397 * _N**4 / 161280,
)


def to_utm(lat: Floats, lon: Floats, zone: int, south: bool) -> tuple[Floats, Floats]:
    """Easting and northing in metres."""
    lam = np.radians(np.clip(wrap_longitude(lon - (6 * zone - 183)), -80, 80))
    phi = np.radians(lat)
    tau = np.sinh(np.arcsinh(np.tan(phi)) - _E * np.arctanh(_E * np.sin(phi)))
    zeta = np.arctan2(tau, np.cos(lam)) + 1j * np.arcsinh(np.sin(lam) / np.hypot(tau, np.cos(lam)))
    zeta = zeta + sum(a * np.sin(2 * j * zeta) for j, a in enumerate(_ALPHA, 1))
    return 500000 + _SCALE_M * zeta.imag, 1e7 * south + _SCALE_M * zeta.real


def from_utm(easting_m: Floats, northing_m: Floats, zone: int, south: bool) -> tuple[Floats, Floats]:
    """Latitude and longitude."""
    zeta = (northing_m - 1e7 * south + 1j * (easting_m - 500000)) / _SCALE_M
    zeta = zeta - sum(b * np.sin(2 * j * zeta) for j, b in enumerate(_BETA, 1))
    sinh_eta, cos_xi = np.sinh(zeta.imag), np.cos(zeta.real)
    psi = np.arcsinh(np.sin(zeta.real) / np.hypot(sinh_eta, cos_xi))
    sin_phi = np.tanh(psi)
    for _ in range(5):  # each pass divides the error by 1/e² = 149
        sin_phi = np.tanh(psi + _E * np.arctanh(_E * sin_phi))
    lon = 6 * zone - 183 + np.degrees(np.arctan2(sinh_eta, cos_xi))
    return np.degrees(np.arcsin(sin_phi)), wrap_longitude(lon)
