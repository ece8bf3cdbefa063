"""Attenuation by atmospheric gases: ITU-R P.676-13 Annex 1, line by line (1 to 1000 GHz)."""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.gases.p676_lines import OXYGEN, WATER_VAPOUR

_OXYGEN, _WATER_VAPOUR = np.array(OXYGEN).T, np.array(WATER_VAPOUR).T


def specific_attenuation_db_km(
    frequency_ghz: Number, dry_pressure_hpa: Number, temperature_k: Number, vapour_g_m3: Number
) -> tuple[Floats, Floats]:
    """Find the attenuation in dry air, and that in water vapour."""
    f, p, kelvin, rho = (
        np.asarray(value, float)[..., None] for value in (frequency_ghz, dry_pressure_hpa, temperature_k, vapour_g_m3)
    )
    t = 300 / kelvin
    e = rho * kelvin / 216.7  # the vapour's pressure in hPa

    f0, a1, a2, a3, a4, a5, a6 = _OXYGEN
    strength = a1 * 1e-7 * p * t**3 * np.exp(a2 * (1 - t))
    width = np.sqrt((a3 * 1e-4 * (p * t ** (0.8 - a4) + 1.1 * e * t)) ** 2 + 2.25e-6)  # Zeeman splitting
    oxygen = strength * _line_shape(f, f0, width, (a5 + a6 * t) * 1e-4 * (p + e) * t**0.8)
    debye = 5.6e-4 * (p + e) * t**0.8
    nitrogen = 1.4e-12 * p * t**1.5 / (1 + 1.9e-5 * f**1.5)
    continuum = f * p * t**2 * (6.14e-5 / (debye * (1 + (f / debye) ** 2)) + nitrogen)

    f0, b1, b2, b3, b4, b5, b6 = _WATER_VAPOUR
    strength = b1 * 0.1 * e * t**3.5 * np.exp(b2 * (1 - t))
    width = b3 * 1e-4 * (p * t**b4 + b5 * e * t**b6)
    width = 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * f0**2 / t)  # Doppler broadening
    water = strength * _line_shape(f, f0, width, 0.0)

    scale = 0.1820 * f[..., 0]
    return scale * (oxygen.sum(axis=-1) + continuum[..., 0]), scale * water.sum(axis=-1)


def _line_shape(f: Floats, f0: Floats, width: Floats, overlap: Number) -> Floats:
    below, above = f0 - f, f0 + f
    return (f / f0) * (
        (width - overlap * below) / (below**2 + width**2) + (width - overlap * above) / (above**2 + width**2)
    )
