"""Forward scatter from the troposphere, and its sum with diffraction.

Equation numbers are those of the Pathloss 5 manual's diffraction chapter.
"""

import math

from hopscope.models.diffraction.path import DiffractionPath, NotApplicableError
from hopscope.models.free_space import free_space_loss_db


def attenuation_function_db(product_km: float, refractivity: float) -> float:
    """Find the attenuation function F(θd, Ns) of eq 23."""
    if product_km <= 10:
        a, b, c = 135.82, 0.33, 30.0
    elif product_km <= 70:
        a, b, c = 129.5, 0.212, 37.5
    else:
        a, b, c = 119.2, 0.157, 45.0
    return a + b * product_km + c * math.log10(product_km) - 0.1 * (refractivity - 301) * math.exp(-product_km / 40)


def scatter_loss_db(path: DiffractionPath, refractivity: float, law: str = "auto") -> float:
    """Find the troposcatter loss relative to free space.

    `law` is `30-log-f` (eq 23), `20-log-f` (eq 24), or `auto`, which changes from one to the other at 3981 MHz.
    """
    if not path.obstructed:
        raise NotApplicableError("the path is line of sight")
    if not 1.2 <= path.k_factor <= 1.5:
        raise NotApplicableError("K is outside 1.2 to 1.5")
    product_km = sum(path.rise_rad) * path.length_km
    if product_km <= 0.01:
        raise NotApplicableError("the path is too near grazing")
    log_f = math.log10(path.frequency_mhz)
    frequency_db = {"30-log-f": 30 * log_f, "20-log-f": 36 + 20 * log_f}.get(law, min(30 * log_f, 36 + 20 * log_f))
    basic_db = frequency_db - 20 * math.log10(path.length_km) + attenuation_function_db(product_km, refractivity)
    return basic_db - float(free_space_loss_db(path.length_km, path.frequency_mhz))


def combined_loss_db(diffraction_db: float, scatter_db: float) -> float:
    """Find the loss when the diffracted and the scattered power add (eq 34)."""
    return min(diffraction_db, scatter_db) - 10 * math.log10(1 + 10 ** (-abs(diffraction_db - scatter_db) / 10))
