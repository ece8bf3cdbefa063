"""Forward scatter from the troposphere, and its sum with diffraction.

Equation numbers are those of the Pathloss 5 manual's diffraction chapter, unless another source is named.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.clearance.ray import STANDARD_RADIUS_M
from hopscope.models.diffraction.delta_bullington import profile_edges
from hopscope.models.diffraction.path import DiffractionPath, NotApplicableError
from hopscope.models.free_space import free_space_loss_db
from hopscope.models.itm.scatter import frequency_gain_db

_LEAST_PRODUCT_KM = 0.01  # the least θd of eq 23
_FADE_IN = 0.1  # the scattered power rises from nothing over this share of the least scatter angle
_TINY_RAD = 1e-15
_LOWEST_M = 0.1


class ScatterPath(NamedTuple):
    """What the scatter loss depends on. Each number may be an array."""

    length_km: Number
    rise_rad: tuple[Number, Number]
    """The horizon rays' angles above the direct line. They are negative in line of sight."""
    heights_m: tuple[Number, Number]
    """The antennas' heights above the smooth surface of ITU-R P.452."""
    refractivity: Number
    """At the surface."""


def surface_refractivity(n0: Number, mean_ground_m: Number) -> Floats:
    """Reduce the refractivity at sea level to a path's mean elevation, as ITM does."""
    return np.asarray(n0 * np.exp(-mean_ground_m / 9460))


def attenuation_function_db(product_km: Number, refractivity: Number) -> Floats:
    """Find the attenuation function F(θd, Ns) of eq 23."""
    log_product = np.log10(product_km)
    near_db = 135.82 + 0.33 * product_km + 30 * log_product
    middle_db = 129.5 + 0.212 * product_km + 37.5 * log_product
    far_db = 119.2 + 0.157 * product_km + 45 * log_product
    standard_db = np.where(product_km <= 10, near_db, np.where(product_km <= 70, middle_db, far_db))
    return np.asarray(standard_db - 0.1 * (refractivity - 301) * np.exp(-product_km / 40))


def least_angle_rad(frequency_mhz: Number) -> Floats:
    """Give the angular distance under which ITM never lets scatter take over from diffraction."""
    return np.asarray(1.088 * np.log(frequency_mhz) / np.cbrt(STANDARD_RADIUS_M * frequency_mhz))


def loss_db(path: ScatterPath, frequency_mhz: Number, law: str = "auto") -> Floats:
    """Find the troposcatter loss relative to free space, with that of low antennas. In line of sight it is infinite.

    `law` is `30-log-f` (eq 23), `20-log-f` (eq 24), or `auto`, which changes from one to the other at 3981 MHz.
    Toward grazing those equations would give more than free space. So the loss stays at its value for
    `least_angle_rad`, and the scattered power fades to nothing just before θd falls to 0.01 km.
    """
    alpha, beta = (np.maximum(rise, _TINY_RAD) for rise in path.rise_rad)
    least_rad = least_angle_rad(frequency_mhz)
    angle_rad = np.maximum(alpha + beta, least_rad)
    log_f = np.log10(frequency_mhz)
    laws_db = {"30-log-f": 30 * log_f, "20-log-f": 36 + 20 * log_f}
    basic_db = laws_db.get(law, np.minimum(*laws_db.values())) - 20 * np.log10(path.length_km)
    basic_db = basic_db + attenuation_function_db(angle_rad * path.length_km, path.refractivity)

    r1, r2 = (2 * frequency_mhz / 47.7 * angle_rad * np.maximum(height_m, _LOWEST_M) for height_m in path.heights_m)
    crossing_m = 1000 * path.length_km * angle_rad * alpha * beta / (alpha + beta) ** 2
    low_antennas_db = frequency_gain_db(r1, r2, alpha / beta, crossing_m, path.refractivity)
    beyond_rad = alpha + beta - _LEAST_PRODUCT_KM / path.length_km
    fade_in_db = -10 * np.log10(np.clip(beyond_rad / (_FADE_IN * least_rad), _TINY_RAD, 1))
    total_db = basic_db + low_antennas_db + fade_in_db - free_space_loss_db(path.length_km, frequency_mhz)
    return np.where(beyond_rad > 0, total_db, np.inf)


def scatter_loss_db(path: DiffractionPath, refractivity: float, law: str = "auto") -> float:
    """Find the troposcatter loss of a profile, relative to free space. Raises `NotApplicableError` if it has none."""
    if not path.obstructed:
        raise NotApplicableError("the path is line of sight")
    if sum(path.rise_rad) * path.length_km <= _LEAST_PRODUCT_KM:
        raise NotApplicableError("the path is too near grazing")
    edges = profile_edges(path.distance_km, path.ground_m, *path.antennas_m, path.radius_m / 1000)
    geometry = ScatterPath(path.length_km, path.rise_rad, (edges.above_tx_m, edges.above_rx_m), refractivity)
    return float(loss_db(geometry, path.frequency_mhz, law))


def combined_loss_db(diffraction_db: Number, scatter_db: Number) -> Floats:
    """Find the loss when the diffracted and the scattered power add (eq 34)."""
    weaker = 10 ** (-np.abs(diffraction_db - scatter_db) / 10)
    return np.asarray(np.minimum(diffraction_db, scatter_db) - 10 * np.log10(1 + weaker))
