"""Specific attenuation of rain: ITU-R P.838-3 (1 to 1000 GHz)."""

import numpy as np

from hopscope.arrays import Floats, Number

# Tables 1 to 4: the Gaussians' a, b and c, then the line's slope and intercept.
_Fit = tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...], float, float]
_K_H: _Fit = (
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    -0.18961,
    0.71147,
)
_K_V: _Fit = (
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    -0.16398,
    0.63297,
)
_ALPHA_H: _Fit = (
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    0.67849,
    -1.95537,
)
_ALPHA_V: _Fit = (
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    -0.053739,
    0.83433,
)
TILT_DEG = {"H": 0.0, "V": 90.0}


def coefficients(frequency_ghz: Number, tilt_deg: Number, elevation_deg: Number = 0.0) -> tuple[Floats, Floats]:
    """k and α of γ = k·R^α dB/km. Tilt is 0° for horizontal, 90° for vertical, 45° for circular."""
    x = np.log10(np.asarray(frequency_ghz, float))
    k_h, k_v = 10 ** _evaluate(_K_H, x), 10 ** _evaluate(_K_V, x)
    ka_h, ka_v = k_h * _evaluate(_ALPHA_H, x), k_v * _evaluate(_ALPHA_V, x)
    mix = np.cos(np.radians(elevation_deg)) ** 2 * np.cos(np.radians(2 * tilt_deg))
    k = (k_h + k_v + (k_h - k_v) * mix) / 2  # eq 4
    return k, (ka_h + ka_v + (ka_h - ka_v) * mix) / (2 * k)  # eq 5


def _evaluate(fit: _Fit, x: Floats) -> Floats:
    """Eq 2 and 3."""
    a, b, c = np.array(fit[:3])
    return np.asarray((a * np.exp(-(((x[..., None] - b) / c) ** 2))).sum(axis=-1) + fit[3] * x + fit[4])
