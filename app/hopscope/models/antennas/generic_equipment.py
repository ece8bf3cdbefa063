"""Dishes, waveguides and modems from theory, for when there is no data sheet."""

import math
from statistics import NormalDist

from hopscope.models.free_space import wavelength_m

DISH_EFFICIENCY = 0.55
_COPPER_S_M = 5.8e7
_MU0_H_M = 4e-7 * math.pi
_FREE_SPACE_OHM = 376.73


def dish_gain_dbi(diameter_m: float, mhz: float) -> float:
    """Give the peak gain of a dish with an efficiency of 55 %."""
    return 10 * math.log10(DISH_EFFICIENCY * (math.pi * diameter_m / wavelength_m(mhz)) ** 2)


def waveguide_db_100m(wide_m: float, narrow_m: float, mhz: float) -> float:
    """Give the wall loss of the TE10 mode in smooth copper (Pozar, Microwave Engineering, §3.3)."""
    surface_ohm = math.sqrt(math.pi * mhz * 1e6 * _MU0_H_M / _COPPER_S_M)
    cutoff = (wavelength_m(mhz) / (2 * wide_m)) ** 2
    neper_m = surface_ohm * (1 + 2 * narrow_m / wide_m * cutoff) / (narrow_m * _FREE_SPACE_OHM * math.sqrt(1 - cutoff))
    return 2000 / math.log(10) * neper_m


def qam_snr_db(points: int, ber: float) -> float:
    """Give the Es/N0 that uncoded, Gray-mapped square QAM needs (Proakis, Digital Communications, §4.3)."""
    tail = ber * math.log2(points) / (4 * (1 - points**-0.5))
    return 10 * math.log10(NormalDist().inv_cdf(tail) ** 2 * (points - 1) / 3)
