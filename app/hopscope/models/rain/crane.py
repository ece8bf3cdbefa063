"""Rain attenuation on a terrestrial path: Crane's global model (1980), as the Pathloss manual gives it."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from hopscope.arrays import Floats, Number

MAX_DISTANCE_KM = 22.5
_STEPS = 12  # between two rows of the statistics
_DECADES = 1.5  # of rain rate, beyond each end of the statistics
_FAR = 100.0  # the curve's straight ends, in ln dB


def attenuation_db(distance_km: float, rain_mm_h: Number, k: float, alpha: float) -> Floats:
    """Find a path's attenuation for a point rain rate above zero. Only the first 22.5 km count."""
    length_km = min(distance_km, MAX_DISTANCE_KM)
    ln_rate = np.log(rain_mm_h)
    ln_b, c = np.log(2.3) - 0.17 * ln_rate, 0.026 - 0.03 * ln_rate
    cell_km = np.maximum(3.8 - 0.6 * ln_rate, 1e-9)
    inside_km = np.minimum(cell_km, length_km)
    core_km = _integral(alpha * (ln_b / cell_km + c), inside_km)
    debris_km = np.exp(alpha * (ln_b + c * inside_km)) * _integral(alpha * c, length_km - inside_km)
    return k * np.exp(alpha * ln_rate) * (core_km + debris_km)


def _integral(rate: Floats, length: Floats) -> Floats:
    """Integrate exp(rate·x) from 0 to `length`. The rate may be zero."""
    rate = np.where(rate == 0, 1e-30, rate)
    return np.expm1(rate * length) / rate


class FadeCurve:
    """Attenuation against the percentage of the year, for one path and one table of rain rates."""

    def __init__(
        self, distance_km: float, k: float, alpha: float, time_pct: tuple[float, ...], rate_mm_h: tuple[float, ...]
    ) -> None:
        self.stretch = max(distance_km / MAX_DISTANCE_KM, 1.0)
        """The rate is looked up at the path's percentage times 22.5/D."""
        rates, ln_pct = _refined(time_pct, rate_mm_h)
        ln_db = np.log(attenuation_db(distance_km, rates, k, alpha))
        self._ln_db = np.concatenate(([ln_db[0] - _FAR], ln_db, [ln_db[-1] + _FAR]))
        first, last = ((ln_pct[i] - ln_pct[j]) / (ln_db[i] - ln_db[j]) for i, j in ((1, 0), (-1, -2)))
        ends = [ln_pct[0] - _FAR * first], [ln_pct[-1] + _FAR * last]
        self._ln_pct = np.concatenate((ends[0], ln_pct, ends[1])) + np.log(self.stretch)

    def exceedance_pct(self, fade_db: Number) -> Floats:
        """Find the percentage of the year in which a fade is exceeded."""
        ln_pct = np.interp(np.log(np.maximum(fade_db, 1e-30)), self._ln_db, self._ln_pct)
        return np.asarray(np.minimum(np.exp(np.minimum(ln_pct, 5)), 100))

    def attenuation_db(self, time_pct: Number) -> Floats:
        """Find the fade that is exceeded for a percentage of the year."""
        return np.asarray(np.exp(np.interp(-np.log(time_pct), -self._ln_pct, self._ln_db)))


@lru_cache(maxsize=64)
def _refined(time_pct: tuple[float, ...], rate_mm_h: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Give rising rain rates in fine steps, and ln of their percentages.

    The table is followed in straight lines on log-log axes, and continued beyond its ends.
    """
    rows = list(np.log([rate_mm_h[::-1], time_pct[::-1]]).T)

    def beyond(end: Floats, inner: Floats) -> Floats:
        return end + (end - inner) * _DECADES * np.log(10) / abs(end[0] - inner[0])

    rows = [beyond(rows[0], rows[1]), *rows, beyond(rows[-1], rows[-2])]
    ln_rate, ln_pct = np.concatenate([np.linspace(*pair, _STEPS, endpoint=False) for pair in pairwise(rows)]).T
    return np.exp(ln_rate), ln_pct
