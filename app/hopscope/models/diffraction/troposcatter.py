"""Forward scatter from the troposphere, and its sum with diffraction."""

import math

from hopscope.models.diffraction.path import DiffractionPath, NotApplicableError
from hopscope.models.free_space import free_space_loss_db


def attenuation_function_db(product_km: float, refractivity: float) -> float:
    """F(θd, Ns) of eq 23."""
    if product_km <= 10:
        a, b, c = 135.82, 0.33, 30.0
    else:
        a, b, c = (129.5, 0.212, 37.5) if product_km <= 70 else (119.2, 0.157, 45.0)
    return a + b * product_km + c * math.log10(product_km) - 0.1 * (refractivity - 301) * math.exp(-product_km / 40)


def scatter_loss_db(path: DiffractionPath, refractivity: float, law: str = "auto") -> float:
    """Eq 23 (`30-log-f`) or eq 24 (`20-log-f`), relative to free space. `auto` changes over at 3981 MHz."""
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
    """Eq 34: the two powers add."""
    return min(diffraction_db, scatter_db) - 10 * math.log10(1 + 10 ** (-abs(diffraction_db - scatter_db) / 10))
