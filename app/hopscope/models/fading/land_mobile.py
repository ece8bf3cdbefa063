"""Variability of a mobile's signal about its median."""

import math


def locations_served_pct(margin_db: float, sigma_db: float) -> float:
    """Find the share of locations above the threshold, with log-normal shadowing."""
    return 100 - 50 * math.erfc(margin_db / (math.sqrt(2) * sigma_db))


def time_served_pct(margin_db: float) -> float:
    """Find the share of time above the threshold, with Rayleigh fading. The margin is of the mean power."""
    return 100 * math.exp(-(10 ** min(-margin_db / 10, 3)))
