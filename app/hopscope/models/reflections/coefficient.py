"""What the ground and the antennas do to a reflected ray. Fields vary as exp(+jωt).

Equation and table numbers are those of "Two ray optics" in the Pathloss 5 manual.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Floats, Number

Phasors: TypeAlias = NDArray[np.complex128]


class GroundConstants(NamedTuple):
    """The relative permittivity and the conductivity of a type of ground."""

    permittivity: Number
    conductivity_s_m: Number


# The manual's Table 1.
GROUNDS = {
    "poor": GroundConstants(4.0, 0.001),
    "average": GroundConstants(15.0, 0.005),
    "good": GroundConstants(25.0, 0.02),
    "fresh_water": GroundConstants(81.0, 0.01),
    "salt_water": GroundConstants(81.0, 5.0),
}


def fresnel_coefficient(grazing_rad: Number, frequency_mhz: Number, ground: GroundConstants, vertical: bool) -> Phasors:
    """Find the reflection coefficient of a smooth plane. It tends to −1 at grazing incidence."""
    permittivity = np.asarray(ground.permittivity - 1j * (1.8e4 * ground.conductivity_s_m / frequency_mhz))
    sine = np.sin(grazing_rad)
    root = np.sqrt(permittivity - 1 + sine**2)
    first = permittivity * sine if vertical else sine
    return np.asarray((first - root) / (first + root))


def roughness_factor(grazing_rad: Number, roughness_m: Number, wavelength_m: Number) -> Floats:
    """Find the factor by which roughness weakens the reflected field (eq 3).

    The roughness is the standard deviation of the ground about the plane.
    """
    return np.asarray(np.exp(-0.6 * roughness_m * np.sin(grazing_rad) / wavelength_m))


def beam_gain_db(off_axis_deg: Number, beamwidth_deg: float) -> Floats:
    """Find a beam's gain relative to its peak, from its whole 3 dB width (eq 5).

    The two branches of the equation meet at half the beamwidth.
    """
    angle = np.radians(np.minimum(np.abs(off_axis_deg), 90))
    width = np.radians(beamwidth_deg)
    skirt = np.sin(width / 2) / (np.sqrt(2) * np.sin(np.maximum(angle, width / 2)))
    return np.asarray(20 * np.log10(np.where(angle <= width / 2, np.cos(np.pi / 2 * angle / width), skirt)))
