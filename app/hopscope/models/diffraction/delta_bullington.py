"""Diffraction over any terrain: the delta-Bullington model of ITU-R P.452-17 §4.2.

Profiles run along the last axis, from 0 km. Other arguments broadcast against the leading axes.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Number
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import least_squares_heights_m
from hopscope.models.diffraction.spherical_earth import spherical_earth_loss_db, wavelength_m

_CLEAR_NU = -0.85  # below −0.78 all three losses are zero; the rest allows for what lies between the points


class Diffraction(NamedTuple):
    """The delta-Bullington loss, and the spherical-Earth loss that is part of it."""

    total_db: Floats
    spherical_db: Floats


class Edges(NamedTuple):
    """The four numbers that stand for a profile at any frequency. Each ν is for a wavelength of 1 m."""

    actual_nu: Floats
    smooth_nu: Floats
    above_tx_m: Floats
    above_rx_m: Floats


def delta_bullington(
    distance_km: Floats,
    ground_m: Floats,
    tx_m: Number,
    rx_m: Number,
    radius_km: Number,
    frequency_ghz: Number,
    vertical: bool | Bools,
) -> Diffraction:
    """Find the diffraction loss over land, for antennas `tx_m` and `rx_m` above sea level."""
    edges = profile_edges(distance_km, ground_m, tx_m, rx_m, radius_km)
    return edges_loss(edges, distance_km[..., -1], radius_km, frequency_ghz, vertical)


def profile_edges(distance_km: Floats, ground_m: Floats, tx_m: Number, rx_m: Number, radius_km: Number) -> Edges:
    """Reduce a profile to its `Edges`."""
    obstacles = Obstacles(distance_km[..., 1:-1], distance_km[..., -1])
    ends_m = (ground_m[..., 0], ground_m[..., -1])
    fitted_m = least_squares_heights_m(distance_km, ground_m)
    above_m = obstacles.above_line_m(ground_m[..., 1:-1], tx_m, rx_m)
    return find_edges(obstacles, above_m, ends_m, fitted_m, (tx_m, rx_m), radius_km)


def find_edges(
    obstacles: Obstacles,
    above_m: Floats,
    ends_m: tuple[Floats, Floats],
    fitted_m: tuple[Floats, Floats],
    antennas_m: tuple[Number, Number],
    radius_km: Number,
) -> Edges:
    """Find the `Edges` from parts that are already known.

    `above_m` comes from `Obstacles.above_line_m`. The pairs are the heights, at both ends, of the ground, of its fitted
    line and of the antennas.
    """
    tx_m, rx_m = (
        antenna_m - np.minimum(line_m - drop_m, ground_m)  # eq 38 and 167
        for antenna_m, line_m, drop_m, ground_m in zip(
            antennas_m, fitted_m, obstacles.surface_drops_m(above_m), ends_m, strict=True
        )
    )
    smooth_nu = obstacles.bullington_nu(obstacles.above_line_m(0.0, tx_m, rx_m), radius_km)
    return Edges(obstacles.bullington_nu(above_m, radius_km), smooth_nu, tx_m, rx_m)


def edges_loss(
    edges: Edges, length_km: Floats, radius_km: Number, frequency_ghz: Number, vertical: bool | Bools
) -> Diffraction:
    """Find the loss over land of a profile's `Edges`, at a frequency."""
    actual, smooth, above_tx_m, above_rx_m = edges
    if np.all(np.maximum(actual, smooth) < _CLEAR_NU * np.sqrt(wavelength_m(frequency_ghz))):
        nothing = np.zeros(np.broadcast(actual, frequency_ghz, vertical).shape)
        return Diffraction(nothing, nothing)
    spherical_db = spherical_earth_loss_db(length_km, above_tx_m, above_rx_m, radius_km, frequency_ghz, 0.0, vertical)
    return Diffraction(combined_loss_db(actual, smooth, spherical_db, length_km, frequency_ghz), spherical_db)


def combined_loss_db(
    actual_nu: Floats, smooth_nu: Floats, spherical_db: Floats, length_km: Floats, frequency_ghz: Number
) -> Floats:
    """Combine the Bullington losses of the actual and smooth profiles with the spherical loss (eq 40)."""
    scale = wavelength_m(frequency_ghz) ** -0.5
    smooth_db = _bullington_loss_db(smooth_nu * scale, length_km)
    return _bullington_loss_db(actual_nu * scale, length_km) + np.maximum(spherical_db - smooth_db, 0)


def knife_edge_loss_db(nu: Floats) -> Floats:
    """Find the loss of a knife edge (eq 13)."""
    shifted = np.maximum(nu, -1) - 0.1
    return np.where(nu > -0.78, 6.9 + 20 * np.log10(np.sqrt(shifted**2 + 1) + shifted), 0.0)


def _bullington_loss_db(nu: Floats, length_km: Floats) -> Floats:
    """Find the Bullington loss (eq 22)."""
    edge_db = knife_edge_loss_db(nu)
    return edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * length_km)
