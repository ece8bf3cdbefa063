"""Free-space loss (ITU-R P.525)."""

import numpy as np

from hopscope.arrays import Floats, Number

SPEED_OF_LIGHT_M_S = 299792458.0


def wavelength_m(frequency_mhz: float) -> float:
    """Convert a frequency to its wavelength in a vacuum."""
    return SPEED_OF_LIGHT_M_S / (frequency_mhz * 1e6)


def free_space_loss_db(distance_km: Number, frequency_mhz: Number) -> Floats:
    """Find the loss between two isotropic antennas in free space."""
    return np.asarray(20 * np.log10(4e9 * np.pi * distance_km * frequency_mhz / SPEED_OF_LIGHT_M_S))
