"""Diffraction over a smooth sphere: ITU-R P.452-17 §4.2.2."""

import numpy as np

from hopscope.arrays import Bools, Floats, Number

_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)  # relative permittivity, conductivity in S/m


def wavelength_m(frequency_ghz: Number) -> Floats:
    """Give the wavelength, with the speed of light rounded as in ITU's reference code."""
    return np.asarray(0.2998 / frequency_ghz)


def spherical_earth_loss_db(
    length_km: Floats,
    tx_m: Floats,
    rx_m: Floats,
    radius_km: Number,
    frequency_ghz: Number,
    sea_fraction: Number,
    vertical: bool | Bools,
) -> Floats:
    """Find the diffraction loss of a smooth Earth, for antennas `tx_m` and `rx_m` above it."""
    d = length_km
    grazing_radius_km = 500 * (d / (np.sqrt(tx_m) + np.sqrt(rx_m))) ** 2  # eq 27
    beyond = grazing_radius_km >= radius_km  # eq 23
    path = (d, tx_m, rx_m, np.where(beyond, radius_km, grazing_radius_km), frequency_ghz, vertical)
    loss_db = (1 - sea_fraction) * _first_term_db(*path, *_LAND)  # eq 29
    if np.any(sea_fraction):
        loss_db = loss_db + sea_fraction * _first_term_db(*path, *_SEA)

    c, m = (tx_m - rx_m) / (tx_m + rx_m), 250 * d**2 / (radius_km * (tx_m + rx_m))  # eq 25
    angle = np.arccos(np.clip(1.5 * c * np.sqrt(3 * m / (m + 1) ** 3), -1, 1))
    near_km = d / 2 * (1 + 2 * np.sqrt((m + 1) / (3 * m)) * np.cos((np.pi + angle) / 3))
    far_km = d - near_km
    clearance_m = (tx_m - 500 * near_km**2 / radius_km) * far_km + (rx_m - 500 * far_km**2 / radius_km) * near_km
    needed_m = 17.456 * np.sqrt(np.maximum(near_km * far_km, 1e-30) * wavelength_m(frequency_ghz) / d)  # eq 26
    within_db = np.maximum(1 - clearance_m / d / needed_m, 0) * np.maximum(loss_db, 0)  # eq 24 and 28
    return np.where(beyond, loss_db, within_db)


def _first_term_db(
    length_km: Floats,
    tx_m: Floats,
    rx_m: Floats,
    radius_km: Floats,
    f: Number,
    vertical: bool | Bools,
    permittivity: float,
    conductivity_s_m: float,
) -> Floats:
    """Find the first-term diffraction loss (eq 30 to 37)."""
    lossy2 = (18 * conductivity_s_m / f) ** 2
    root_radius, root_f = np.cbrt(radius_km), np.cbrt(f)
    ground = ((permittivity - 1) ** 2 + lossy2) ** -0.25 * np.where(vertical, np.sqrt(permittivity**2 + lossy2), 1)
    k = 0.036 * ground / root_f / root_radius
    k2 = k * k
    beta = (1 + k2 * (1.6 + 0.67 * k2)) / (1 + k2 * (4.5 + 1.53 * k2))
    x = 21.88 * beta * root_f / root_radius**2 * length_km
    log_x = np.log10(x)
    distance_db = np.where(x >= 1.6, 11 + 10 * log_x - 17.6 * x, -20 * log_x - 5.6488 * x**1.425)
    per_metre = 0.9575 * beta**2 * root_f**2 / root_radius
    floor_db = 2 + 20 * np.log10(k)
    gains_db = (np.maximum(_height_gain_db(per_metre * height_m), floor_db) for height_m in (tx_m, rx_m))
    return -distance_db - sum(gains_db)


def _height_gain_db(b: Floats) -> Floats:
    """Find the height gain (eq 35)."""
    high = b > 2
    inner = np.where(high, b - 1.1, np.maximum(b + 0.1 * b * b * b, 1e-30))
    log_inner = np.log10(inner)
    return np.where(high, 17.6 * np.sqrt(inner) - 5 * log_inner - 8, 20 * log_inner)
