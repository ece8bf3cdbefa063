"""Gases on an inclined path: the equivalent heights of ITU-R P.676-11 Annex 2."""

import numpy as np

from hopscope.arrays import Floats, Number

_VAPOUR_LINES = ((22.235, 1.39, 2.56), (183.31, 3.37, 4.69), (325.1, 1.58, 2.89))  # GHz, strength, width


def equivalent_heights_km(frequency_ghz: Number, pressure_hpa: Number) -> tuple[Floats, Floats]:
    """Find the equivalent heights of dry air and of water vapour, from the total pressure at sea level."""
    f = np.asarray(frequency_ghz, float)
    p = pressure_hpa / 1013.25
    band_60 = 4.64 / (1 + 0.066 * p**-2.3) * np.exp(-(((f - 59.7) / (2.87 + 12.4 * np.exp(-7.9 * p))) ** 2))
    line_118 = 0.14 * np.exp(2.12 * p) / ((f - 118.75) ** 2 + 0.031 * np.exp(2.2 * p))
    trend = np.polyval([1.61e-6, 1e-4, -0.0247, 0], f) / np.polyval([3.2e-7, 4.1e-5, -0.0169, 1], f)
    dry = 6.1 / (1 + 0.17 * p**-1.1) * (1 + band_60 + line_118 + 0.0114 / (1 + 0.14 * p**-2.6) * trend)

    sigma = 1.013 / (1 + np.exp(-8.6 * (p - 0.57)))
    lines = sum(strength * sigma / ((f - centre) ** 2 + width * sigma) for centre, strength, width in _VAPOUR_LINES)
    return np.where(f < 70, np.minimum(dry, 10.7 * p**0.3), dry), np.asarray(1.66 * (1 + lines))
