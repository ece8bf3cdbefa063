"""Outage of wide-band radios from distortion, and how long fades last. Probabilities are fractions.

P.530-7 §5.1, and the dispersive fade margin of Bell Labs, as the Pathloss 5 manual gives them.
"""

import math

import numpy as np


def activity(occurrence: float) -> float:
    """Find η, the fraction of the worst month that has multipath."""
    return -np.expm1(-0.2 * occurrence**0.75)


def dispersive_outage(occurrence: float, margin_db: float, occurrence_factor: float) -> float:
    """Find the selective outage from a radio's dispersive fade margin."""
    return occurrence * occurrence_factor * 10 ** (-margin_db / 10)


def signature_outage(eta: float, km: float, width_mhz: float, depths_db: tuple[float, float], delay_ns: float) -> float:
    """Find the selective outage from a radio's signature. `depths_db` are for minimum and non-minimum phase."""
    mean_delay_ns = 0.7 * (km / 50) ** 1.3
    notches = sum(10 ** (-depth_db / 20) for depth_db in depths_db)
    return 2.15 * eta * width_mhz / 1000 * mean_delay_ns**2 / delay_ns * notches


def long_flat_share(seconds: float, km: float, ghz: float, margin_db: float, shortening: float) -> float:
    """Find the share of flat fades that last longer than `seconds`.

    `shortening` is what diversity leaves of their length: 0.5, or 0.75 with 1:N protection.
    """
    mean_s = 163 * shortening * math.sqrt(km / ghz) * 10 ** (-margin_db / 20)
    return 0.5 * math.erfc((math.log(seconds / mean_s) + 0.673) / (1.27 * math.sqrt(2)))


def long_selective_share(seconds: float) -> float:
    """Find the share of selective fades that last longer than `seconds`."""
    return (1 + 0.85 * math.sqrt(seconds) + 0.36 * seconds) * math.exp(-0.85 * math.sqrt(seconds))
