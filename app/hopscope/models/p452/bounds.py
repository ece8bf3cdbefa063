"""The least loss that P.452 can give over a distance, whatever the terrain and the zones."""

import math

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.p452.losses import inverse_normal

_LEAST_BETA0_PCT = 0.3  # eq 2 to 4 give 0.33 % on a long inland path near a pole
_ROUNDING_DB = 0.01


def min_loss_db(distance_km: Floats, frequency_ghz: Number, time_pct: float, n0: Number, gas_db_km: Number) -> Floats:
    """Give a lower bound on the basic transmission loss at each distance.

    `n0` must be no less than the path's, and `gas_db_km` no more than at 3 g/m³.

    The bound is below free space. P.452-17 eq 61 keeps ducting above the line-of-sight loss, but that is lowered by
    focusing (eq 10), and eq 60 can go lower still. Troposcatter is taken at a scattering angle of zero.
    """
    decades = math.log10(50 / time_pct)
    focused = decades
    if time_pct > _LEAST_BETA0_PCT:
        share = float(inverse_normal(time_pct / 100) / inverse_normal(_LEAST_BETA0_PCT / 100))  # eq 41
        focused = max(decades, share * math.log10(50 / _LEAST_BETA0_PCT))
    log_f = np.log10(frequency_ghz)
    spread_db = 20 * np.log10(distance_km) + gas_db_km * distance_km
    sight_db = 92.4 + 20 * log_f + 2.6 * np.expm1(-0.1 * distance_km) * focused
    scatter_db = 190 + 25 * log_f - 2.5 * (log_f - math.log10(2)) ** 2 - 0.15 * n0 - 10.1 * decades**0.7  # eq 45
    per_db = 0.2 * math.log(10)
    return np.asarray(spread_db - np.logaddexp(-per_db * scatter_db, -per_db * sight_db) / per_db - _ROUNDING_DB)
