"""Diffraction over smooth arcs of differing radii (Vogler 1964; Technical Note 101 §8), in ITM's approximation."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from hopscope.errors import InputError


class Arc(NamedTuple):
    """A stretch of smooth ground with one radius, in Vogler's normalised terms."""

    x: float
    """Normalised length."""
    k: float
    """Normalised admittance of the ground."""


def ground_impedance(frequency_mhz: float, permittivity: float, conductivity_s_m: float, vertical: bool) -> complex:
    """Give the surface transfer impedance of the ground."""
    relative = complex(permittivity, 18000 * conductivity_s_m / frequency_mhz)
    return cmath.sqrt(relative - 1) / (relative if vertical else 1)


def arc(length_m: float, radius_m: float, frequency_mhz: float, impedance: complex) -> Arc:
    """Normalise a stretch of ground of this length and radius."""
    scale = (4 / 3 * 6370e3 / radius_m) ** (1 / 3)
    root_f = frequency_mhz ** (1 / 3)
    k = 0.017778 * scale / root_f / abs(impedance)
    return Arc((1.607 - k) * scale**2 * root_f * length_m / 1000, k)


def foreground_arc(horizon_m: float, height_m: float, frequency_mhz: float, impedance: complex) -> Arc:
    """Make the arc on which an antenna of this height has this horizon."""
    return arc(horizon_m, horizon_m**2 / (2 * height_m), frequency_mhz, impedance)


def arcs_loss_db(ends: Sequence[Arc], between: Sequence[Arc]) -> float:
    """Give the diffraction loss over the arcs at both ends and those between (ITM algorithm eq 4.20)."""
    return distance_term_db(sum(part.x for part in (*ends, *between))) - sum(map(height_term_db, ends)) - 20


def distance_term_db(x: float) -> float:
    """Give the distance function G(x)."""
    if x <= 0:
        raise InputError("smooth-earth theory fails on ground that conducts this well, with a horizon this near")
    return 0.05751 * x - 10 * math.log10(x)


def height_term_db(end: Arc) -> float:
    """Give the height-gain function F(x, K)."""
    x, k = end
    low_db = 17.372 * math.log(max(x, 1)) - 117
    if x < 200:
        depth = -math.log(k)
        return low_db if k < 1e-5 or x * depth**3 > 5495 else 2.5e-5 * x**2 / k - 8.686 * depth - 15
    weight = 0.0134 * x * math.exp(-0.005 * x) if x < 2000 else 0.0
    return weight * low_db + (1 - weight) * (0.05751 * x - 4.343 * math.log(x))
