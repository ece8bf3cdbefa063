"""Diffraction over any terrain: the delta-Bullington model of ITU-R P.452-17 §4.2.

Profiles run along the last axis, from 0 km. Other arguments broadcast against the leading axes.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Number
from hopscope.models.smooth_earth import diffraction_heights_m, least_squares_heights_m
from hopscope.models.spherical_earth import spherical_earth_loss_db, wavelength_m


class Diffraction(NamedTuple):
    total_db: Floats
    spherical_db: Floats


def delta_bullington(
    distance_km: Floats,
    ground_m: Floats,
    tx_m: Number,
    rx_m: Number,
    radius_km: Number,
    frequency_ghz: Number,
    vertical: bool | Bools,
) -> Diffraction:
    """Loss over land, for antennas `tx_m` and `rx_m` above sea level."""
    fitted = least_squares_heights_m(distance_km, ground_m)
    smooth_tx_m, smooth_rx_m = diffraction_heights_m(distance_km, ground_m, tx_m, rx_m, *fitted)
    above_tx_m, above_rx_m = tx_m - smooth_tx_m, rx_m - smooth_rx_m  # eq 38
    actual = bullington_nu(distance_km, ground_m, tx_m, rx_m, radius_km)
    smooth = bullington_nu(distance_km, np.zeros_like(ground_m), above_tx_m, above_rx_m, radius_km)
    length_km = distance_km[..., -1]
    spherical_db = spherical_earth_loss_db(length_km, above_tx_m, above_rx_m, radius_km, frequency_ghz, 0.0, vertical)
    return Diffraction(combined_loss_db(actual, smooth, spherical_db, length_km, frequency_ghz), spherical_db)


def combined_loss_db(
    actual_nu: Floats, smooth_nu: Floats, spherical_db: Floats, length_km: Floats, frequency_ghz: Number
) -> Floats:
    """Eq 40, from the two values of `bullington_nu`."""
    scale = wavelength_m(frequency_ghz) ** -0.5
    smooth_db = _bullington_loss_db(smooth_nu * scale, length_km)
    return _bullington_loss_db(actual_nu * scale, length_km) + np.maximum(spherical_db - smooth_db, 0)


def bullington_nu(distance_km: Floats, ground_m: Floats, tx_m: Number, rx_m: Number, radius_km: Number) -> Floats:
    """ν of the Bullington edge at a wavelength of 1 m. It scales as 1/√λ."""
    length_km, near_km = distance_km[..., -1:], distance_km[..., 1:-1]
    far_km = length_km - near_km
    tx, rx, radius = (np.asarray(value)[..., None] for value in (tx_m, rx_m, radius_km))
    above_m = ground_m[..., 1:-1] + 500 * near_km * far_km / radius - (tx * far_km + rx * near_km) / length_km
    clear = (above_m * np.sqrt(0.002 * length_km / (near_km * far_km))).max(axis=-1)  # eq 16
    return edge_nu((above_m / near_km).max(axis=-1), (above_m / far_km).max(axis=-1), clear, length_km[..., 0])


def edge_nu(tx_slope: Floats, rx_slope: Floats, clear_nu: Floats, length_km: Floats) -> Floats:
    """Eq 19 and 20, with the horizon slopes (m/km) measured from the ray, or `clear_nu` in line of sight."""
    return np.where(tx_slope < 0, clear_nu, np.sqrt(0.002 * length_km * np.abs(tx_slope * rx_slope)))


def knife_edge_loss_db(nu: Floats) -> Floats:
    """Eq 13."""
    shifted = np.maximum(nu, -1) - 0.1
    return np.where(nu > -0.78, 6.9 + 20 * np.log10(np.sqrt(shifted**2 + 1) + shifted), 0.0)


def _bullington_loss_db(nu: Floats, length_km: Floats) -> Floats:
    """Eq 22."""
    edge_db = knife_edge_loss_db(nu)
    return edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * length_km)
