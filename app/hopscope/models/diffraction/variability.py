"""How an over-the-horizon loss varies with time, by climate (Pathloss 5 manual, diffraction, eq 35 to 39)."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

_Curve: TypeAlias = tuple[float, float, float, float, float, float, float, float]  # c1 c2 c3 n1 n2 n3 fm f∞


class Curves(NamedTuple):
    """The constants of one climate's three curves."""

    median: _Curve
    enhancement: _Curve
    fading: _Curve


_CONTINENTAL_MEDIAN = (1.59e-5, 1.56e-11, 2.77e-8, 2.32, 4.08, 3.25, 3.9, 0.0)
# Tables 3, 4 and 5.
CLIMATES = {
    "continental-temperate": Curves(
        _CONTINENTAL_MEDIAN,
        (3.56e-2, 9.85e-8, 1.50e-11, 1.13, 2.80, 4.85, 10.5, 5.4),
        (9.48e-3, 5.70e-11, 5.56e-6, 1.33, 3.96, 2.44, 8.2, 3.0),
    ),
    "maritime-temperate-land": Curves(
        (1.12e-4, 1.26e-20, 1.17e-11, 1.68, 7.30, 4.41, 1.7, 0.0),
        (6.28e-4, 3.19e-8, 6.06e-12, 1.92, 2.96, 5.05, 13.0, 12.5),
        (1.29e-4, 1.93e-15, 2.81e-4, 2.14, 5.80, 1.65, 10.0, 4.5),
    ),
    "maritime-temperate-sea": Curves(
        (1.18e-4, 3.33e-13, 3.82e-9, 2.06, 4.60, 3.75, 7.0, 3.2),
        (1.82e-2, 2.40, 6.92e-15, 1.29, 0.0, 5.78, 19.0, 14.0),
        (1.25e-3, 6.57e-16, 1.49e-9, 1.72, 5.96, 3.84, 12.0, 4.0),
    ),
    "maritime-subtropical": Curves(
        (1.09e-4, 5.89e-18, 2.21e-7, 2.06, 6.81, 2.97, 5.8, 2.2),
        (4.33e-2, 7.13e-11, 1.19e-12, 1.09, 3.89, 4.93, 17.5, 13.6),
        (7.24e-3, 4.26e-15, 1.12e-6, 1.35, 5.41, 2.56, 12.7, 8.4),
    ),
    "desert": Curves(
        (-8.85e-7, 2.76e-14, 2.25e-12, 2.80, 4.82, 4.78, -8.4, -8.2),  # the table gives −V
        (6.09e-2, 1.36e-5, 3.18e-11, 1.08, 1.84, 4.60, 15.1, 6.0),
        (3.19e-2, 5.66e-8, 7.39e-11, 1.14, 2.76, 4.40, 11.4, 3.3),
    ),
    "equatorial": Curves(
        (3.45e-7, 3.74e-12, 6.97e-8, 2.97, 4.43, 3.14, 1.2, -8.4),
        (5.22e-3, 1.57e-4, 5.22e-17, 1.39, 1.46, 6.78, 8.5, 3.2),
        (6.51e-3, 2.53e-4, 2.61e-16, 1.36, 1.36, 6.55, 8.4, 2.7),
    ),
    "continental-subtropical": Curves(
        _CONTINENTAL_MEDIAN,  # Table 3 has no such row; ITM has one median curve for both continental climates
        (1.01e-2, 2.26e-7, 3.90e-9, 1.46, 2.67, 3.78, 16.0, 9.1),
        (3.49e-3, 1.08e-9, 9.15e-11, 1.55, 3.49, 4.48, 10.1, 3.5),
    ),
}
# By percentage of time: multiples of Y(0.1) below the median, and of Y(0.9) above it.
_MULTIPLES = {
    50.0: (0.0, 0.0),
    80.0: (0.6567, 0.7),
    90.0: (1.0, 1.0),
    99.0: (2.0, 1.82),
    99.9: (2.73, 2.41),
    99.99: (3.33, 2.9),
    99.995: (3.45, None),
    99.9975: (3.61, None),
}
_LEAST_DB = -6.0


@dataclass(frozen=True)
class Quantile:
    """For `time_pct` of the time the loss is over the minimum, and under the maximum, at 50 or 95 % confidence."""

    time_pct: float
    minimum_50_db: float
    minimum_95_db: float
    maximum_50_db: float | None
    maximum_95_db: float | None


def effective_distance_km(length_km: float, effective_m: tuple[float, float], frequency_mhz: float) -> float:
    """Find the effective distance, against which the curves are drawn (eq 36)."""
    knee_km = 65 * math.cbrt(100 / frequency_mhz) + sum(3 * math.sqrt(2 * height) for height in effective_m)
    return 130 * length_km / knee_km if length_km <= knee_km else 130 + length_km - knee_km


def climate_terms_db(climate: str, effective_km: float) -> list[float]:
    """Find the median's shift V(0.5), the enhancement Y(0.1) and the size of the fading Y(0.9) (eq 37)."""
    terms = []
    for c1, c2, c3, n1, n2, n3, peak_db, limit_db in CLIMATES[climate]:
        far_db = limit_db + (peak_db - limit_db) * math.exp(-c2 * effective_km**n2)
        terms.append((c1 * effective_km**n1 - far_db) * math.exp(-c3 * effective_km**n3) + far_db)
    return terms


def quantiles(median_db: float, enhancement_db: float, fading_db: float) -> list[Quantile]:
    """Find the minimum and maximum losses for each percentage of time."""
    rows = []
    for time_pct, (down, up) in _MULTIPLES.items():
        gain_db, fade_db = down * enhancement_db, (up or 0) * fading_db
        rows.append(
            Quantile(
                time_pct=time_pct,
                minimum_50_db=max(median_db - gain_db, _LEAST_DB),
                minimum_95_db=max(median_db - gain_db - _confidence_db(gain_db), _LEAST_DB),
                maximum_50_db=None if up is None else median_db + fade_db,
                maximum_95_db=None if up is None else median_db + fade_db + _confidence_db(fade_db),
            )
        )
    return rows


def _confidence_db(shift_db: float) -> float:
    """Find the margin for 95 % confidence (eq 39)."""
    return 1.64 * math.sqrt(12.73 + 0.12 * shift_db**2)
