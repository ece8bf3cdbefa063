"""Rain attenuation on a terrestrial path: ITU-R P.530-17 §2.4.1."""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models import p838

VALID_PCT = (0.001, 1.0)
MAX_DISTANCE_KM, MAX_FREQUENCY_GHZ = 60.0, 100.0


def attenuation_001_db(distance_km: Number, frequency_ghz: Number, rain_mm_h: Number, tilt_deg: Number) -> Floats:
    """A0.01, from the rain rate exceeded for 0.01 % of the year."""
    k, alpha = p838.coefficients(frequency_ghz, tilt_deg)
    growth = 0.477 * distance_km**0.633 * rain_mm_h ** (0.073 * alpha) * frequency_ghz**0.123
    divisor = np.maximum(growth + 10.579 * np.expm1(-0.024 * distance_km), 0.4)  # r is at most 2.5
    return np.asarray(k * rain_mm_h**alpha * distance_km / divisor)


def attenuation_db(a001_db: Number, frequency_ghz: Number, time_pct: Number) -> Floats:
    """Attenuation exceeded for `time_pct` of the year."""
    c1, c2, c3 = _power_law(frequency_ghz)
    return np.asarray(a001_db * c1 * time_pct ** -(c2 + c3 * np.log10(time_pct)))


def exceedance_pct(a001_db: Number, frequency_ghz: Number, fade_db: Number) -> Floats:
    """The inverse of `attenuation_db`, continued beyond VALID_PCT.

    The law has a greatest attenuation, near 1e-5 % of the time. Deeper fades get that percentage.
    """
    c1, c2, c3 = _power_law(frequency_ghz)
    depth = np.log10(np.maximum(fade_db, 1e-30) / (np.maximum(a001_db, 1e-30) * c1))
    log_pct = (np.sqrt(np.maximum(c2**2 - 4 * c3 * depth, 0)) - c2) / (2 * c3)
    return np.where(np.asarray(a001_db) > 0, 10 ** np.minimum(log_pct, 2), 0.0)


def _power_law(frequency_ghz: Number) -> tuple[Floats, Floats, Floats]:
    c0 = 0.12 + 0.4 * np.log10(np.maximum(frequency_ghz / 10, 1)) ** 0.8
    return 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)
