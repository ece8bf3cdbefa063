"""Specific attenuation of rain: ITU-R P.838-3 (1 to 1000 GHz) and P.838-1 (1 to 400 GHz)."""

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
# P.838-1 Table 1: GHz, kH, kV, αH, αV.
# fmt: off
_TABLE_1 = np.array([
    (1, 3.87e-05, 3.52e-05, 0.912, 0.88), (2, 0.000154, 0.000138, 0.963, 0.923),
    (4, 0.00065, 0.000591, 1.121, 1.075), (6, 0.00175, 0.00155, 1.308, 1.265),
    (7, 0.00301, 0.00265, 1.332, 1.312), (8, 0.00454, 0.00395, 1.327, 1.31),
    (10, 0.0101, 0.00887, 1.276, 1.264), (12, 0.0188, 0.0168, 1.217, 1.2),
    (15, 0.0367, 0.0335, 1.154, 1.128), (20, 0.0751, 0.0691, 1.099, 1.065),
    (25, 0.124, 0.113, 1.061, 1.03), (30, 0.187, 0.167, 1.021, 1),
    (35, 0.263, 0.233, 0.979, 0.963), (40, 0.35, 0.31, 0.939, 0.929),
    (45, 0.442, 0.393, 0.903, 0.897), (50, 0.536, 0.479, 0.873, 0.868),
    (60, 0.707, 0.642, 0.826, 0.824), (70, 0.851, 0.784, 0.793, 0.793),
    (80, 0.975, 0.906, 0.769, 0.769), (90, 1.06, 0.999, 0.753, 0.754),
    (100, 1.12, 1.06, 0.743, 0.744), (120, 1.18, 1.13, 0.731, 0.732),
    (150, 1.31, 1.27, 0.71, 0.711), (200, 1.45, 1.42, 0.689, 0.69),
    (300, 1.36, 1.35, 0.688, 0.689), (400, 1.32, 1.31, 0.683, 0.684),
]).T
# fmt: on
TILT_DEG = {"H": 0.0, "V": 90.0, "dual": 0.0, "slant": 45.0, "circular": 45.0}
"""A dual-polarised link has the rain of its worse polarisation."""
_LOWEST_GHZ = 1.0  # the fits turn upward below it, though rain takes less and less


def coefficients(frequency_ghz: Number, tilt_deg: Number, elevation_deg: Number = 0.0) -> tuple[Floats, Floats]:
    """Find k and α of γ = k·R^α dB/km by P.838-3. Tilt is 0° for horizontal, 90° for vertical and 45° for circular."""
    x = np.log10(np.maximum(frequency_ghz, _LOWEST_GHZ))
    k_h, k_v = 10 ** _evaluate(_K_H, x), 10 ** _evaluate(_K_V, x)
    return _tilted(k_h, k_v, _evaluate(_ALPHA_H, x), _evaluate(_ALPHA_V, x), tilt_deg, elevation_deg)


def tabulated_coefficients(frequency_ghz: Number, tilt_deg: Number) -> tuple[Floats, Floats]:
    """Find k and α by P.838-1 on a level path. Between rows, log k and α are linear in log f."""
    x, rows = np.log(np.asarray(frequency_ghz, float)), np.log(_TABLE_1[0])
    k_h, k_v = (np.exp(np.interp(x, rows, np.log(column))) for column in _TABLE_1[1:3])
    alpha_h, alpha_v = (np.asarray(np.interp(x, rows, column)) for column in _TABLE_1[3:])
    return _tilted(k_h, k_v, alpha_h, alpha_v, tilt_deg, 0.0)


def _tilted(
    k_h: Floats, k_v: Floats, alpha_h: Floats, alpha_v: Floats, tilt_deg: Number, elevation_deg: Number
) -> tuple[Floats, Floats]:
    ka_h, ka_v = k_h * alpha_h, k_v * alpha_v
    mix = np.cos(np.radians(elevation_deg)) ** 2 * np.cos(np.radians(2 * tilt_deg))
    k = (k_h + k_v + (k_h - k_v) * mix) / 2  # eq 4
    return k, (ka_h + ka_v + (ka_h - ka_v) * mix) / (2 * k)  # eq 5


def _evaluate(fit: _Fit, x: Floats) -> Floats:
    """Evaluate the curve fit of P.838-3 eq 2 and 3."""
    a, b, c = np.array(fit[:3])
    return np.asarray((a * np.exp(-(((x[..., None] - b) / c) ** 2))).sum(axis=-1) + fit[3] * x + fit[4])
