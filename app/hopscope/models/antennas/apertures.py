"""Coupling between two facing apertures at any distance, from the Fresnel diffraction integral."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Floats

_Phasors = NDArray[np.complexfloating[Any, Any]]
_DISH_CELLS = 40  # across
_EDGE_FIELD = 10 ** (-10 / 20)
_SERIES_BELOW = 3.5


class Aperture(NamedTuple):
    """A rectangular aperture, seen along the beam.

    `field` is its illumination in equal cells, indexed across and then up.
    """

    width_m: float
    height_m: float
    field: Floats = np.ones((1, 1))


def dish(gain_dbi: float, wavelength_m: float) -> Aperture:
    """Make a dish's aperture: a disc with a parabolic taper of 10 dB, and F.699's diameter for this gain."""
    diameter_m = wavelength_m * 10 ** ((gain_dbi - 7.7) / 20)
    return Aperture(diameter_m, diameter_m, _tapered_disc())


def near_field_db(first: Aperture, second: Aperture, distance_m: float, wavelength_m: float) -> float:
    """Give the coupling on a common axis, relative to the far-field (Friis) value. It is never above zero."""
    scale = np.sqrt(2 / (wavelength_m * distance_m))
    across = _mean_phasors(first.width_m * scale, len(first.field), second.width_m * scale, len(second.field))
    up = _mean_phasors(first.height_m * scale, len(first.field.T), second.height_m * scale, len(second.field.T))
    total = (first.field * (across @ second.field @ up.T)).sum() / (first.field.sum() * second.field.sum())
    return min(float(20 * np.log10(abs(total))), 0.0)


@cache
def _tapered_disc() -> Floats:
    x = (np.arange(4 * _DISH_CELLS) + 0.5) / (2 * _DISH_CELLS) - 1
    radius2 = x[:, None] ** 2 + x**2
    field = np.where(radius2 < 1, 1 - (1 - _EDGE_FIELD) * radius2, 0)
    return field.reshape(_DISH_CELLS, 4, _DISH_CELLS, 4).mean(axis=(1, 3))


def _mean_phasors(size: float, cells: int, other_size: float, other_cells: int) -> _Phasors:
    """Give the mean of exp(−jπ(x − x′)²/2) over each pair of cells of two centred strips."""
    edges, others = np.linspace(-0.5, 0.5, cells + 1) * size, np.linspace(-0.5, 0.5, other_cells + 1) * other_size
    x = np.abs(edges[:, None] - others)
    twice_integrated = x * fresnel_integral(x) + np.expm1(-0.5j * np.pi * x**2) / (1j * np.pi)
    return -np.diff(np.diff(twice_integrated, axis=0), axis=1) * (cells * other_cells / (size * other_size))


def fresnel_integral(x: Floats) -> _Phasors:
    """Give C(x) − jS(x) for x ≥ 0 to within 1e-8, from the power series or, for large x, the asymptotic one."""
    near, far = np.minimum(x, _SERIES_BELOW), np.maximum(x, _SERIES_BELOW)
    step = -0.5j * np.pi * near**2
    term = series = near.astype(complex)
    for n in range(1, 16 + int(5 * near.max() ** 2)):
        term = term * step / n
        series = series + term / (2 * n + 1)
    step = 1j / (np.pi * far**2)
    term = tail = np.exp(-0.5j * np.pi * far**2) / (1j * np.pi * far)
    for n in range(1, 16):
        term = term * step * (2 * n - 1)
        tail = tail + term
    return np.where(x < _SERIES_BELOW, series, 0.5 - 0.5j - tail)
