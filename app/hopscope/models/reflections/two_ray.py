"""The sum of a direct and a reflected ray (Pathloss 5 manual, "Two ray optics")."""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.free_space import SPEED_OF_LIGHT_M_S
from hopscope.models.reflections.coefficient import GroundConstants, Phasors, fresnel_coefficient, roughness_factor
from hopscope.models.reflections.geometry import Specular

_FLOOR = 1e-5  # −100 dB: a perfect null has no logarithm


def effective_coefficient(
    point: Specular,
    frequency_mhz: Number,
    ground: GroundConstants,
    vertical: bool,
    roughness_m: float = 0.0,
    divergence: bool = True,
) -> Phasors:
    """Find Fresnel's coefficient with roughness and divergence. It is NaN where there is no reflection."""
    rough = roughness_factor(point.grazing_rad, roughness_m, SPEED_OF_LIGHT_M_S / 1e6 / frequency_mhz)
    with np.errstate(invalid="ignore"):
        smooth = fresnel_coefficient(point.grazing_rad, frequency_mhz, ground, vertical)
    return np.asarray(smooth * rough * (point.divergence if divergence else 1.0))


def two_ray_db(coefficient: Phasors, path_difference_m: Number, frequency_mhz: Number) -> Floats:
    """Find the signal relative to the direct ray alone (eq 1). A loss is negative."""
    cycles = path_difference_m * frequency_mhz * 1e6 / SPEED_OF_LIGHT_M_S
    with np.errstate(invalid="ignore"):
        return field_db(1 + coefficient * np.exp(-2j * np.pi * cycles))


def field_db(field: Phasors | Floats) -> Floats:
    """Give a field's magnitude in dB, and no less than −100 dB."""
    return np.asarray(20 * np.log10(np.maximum(np.abs(field), _FLOOR)))
