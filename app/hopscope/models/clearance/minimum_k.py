"""The least effective Earth-radius factor to plan for."""

from typing import Any

import numpy as np

from hopscope.arrays import Number

SHORTEST_KM = 20.0  # the closed form falls to zero with the length, which no atmosphere does


def minimum_k(length_km: Number) -> Any:
    """Find the K that is exceeded for 99.9 % of the worst month in a continental temperate climate.

    ITU-R P.530-19 eq 4, which earlier editions give as a curve. Shorter paths take the value at 20 km.
    """
    return 157 / (144 + 2670 / np.maximum(length_km, SHORTEST_KM))
