"""Multipath fading after Vigants, "Space-Diversity Engineering", BSTJ 54(1), 1975.

In the metric form of the Pathloss 5 manual.
"""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.geo.lengths import FOOT_M

MIN_FADE_DB = 15.0


def c_factor(climate_factor: Number, roughness_m: Number) -> Floats:
    """Roughness counts between 20 and 140 ft."""
    return np.asarray(climate_factor * (np.clip(roughness_m / FOOT_M, 20, 140) / 50) ** -1.3)


def occurrence_pct(c: Number, distance_km: Number, frequency_ghz: Number) -> Floats:
    """A fade of A dB is exceeded for 10^(−A/10) of this, in the worst month."""
    return np.asarray(100 * 6.0e-7 * c * frequency_ghz * distance_km**3)


def worst_month_to_year(mean_temperature_c: Number) -> Floats:
    """The fading season as a share of the year: a quarter at 50 °F, and limited to 35 to 75 °F."""
    return np.asarray(0.25 * np.clip(mean_temperature_c * 1.8 + 32, 35, 75) / 50)
