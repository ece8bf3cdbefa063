"""How often rain fades one path by a given depth, by any of the methods."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import overload

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError
from hopscope.models.rain import crane, p530_rain, p838
from hopscope.project.rain_regions import RAIN_COEFFICIENTS, RAIN_METHODS, REGION_STATISTICS, RainStatistics
from hopscope.studies.common.results import Result

_LAW = "A = A0.01·C1·p^−(C2 + C3·log p), with A0.01 = k·R^α·r·d and "
_FACTOR = "r = 1/(0.477·d^0.633·R^(0.073α)·f^0.123 − 10.579·(1 − e^(−0.024d)))"
_SHAPE = (
    "C1 = 0.07^C0·0.12^(1 − C0), C2 = 0.546 + 0.309·C0, C3 = 0.043 + 0.096·C0 "
    "and C0 = 0.12 + 0.4·(log max(f/10, 1))^0.8"
)
_EQUATIONS = {
    "P.530-17": f"{_LAW}{_FACTOR}, at most 2.5; {_SHAPE}",
    "P.530-18": f"{_LAW}{_FACTOR}; {_SHAPE}",
    "P.530-7": f"{_LAW}r = 1/(1 + d/(35·e^(−0.015·min(R, 100)))); "
    "C1, C2 and C3 are 0.12, 0.546 and 0.043 from 30° of latitude, and 0.07, 0.855 and 0.139 below",
    "Crane": "A = k·R^α·[(e^(uαδ) − 1)/(uα) + b^α·(e^(cαD) − e^(cαδ))/(cα)], with b = 2.3·R^−0.17, "
    "c = 0.026 − 0.03·ln R, δ = 3.8 − 0.6·ln R, u = c + (ln b)/δ and D = min(d, 22.5); "
    "p = (time R is exceeded)·d/D",
}


@dataclass(frozen=True, eq=False)
class RainFade(Result):
    method: str
    equation: str
    inputs: dict[str, tuple[float | str, str]]
    """By label: the value and its unit."""
    a001_db: float
    rate_001_mm_h: float
    rate_source: str | None
    """The region or file that gave the rate; None if it was given as a number."""
    k: float
    alpha: float
    valid_pct: tuple[float, float]
    _limit: str = field(repr=False)
    _notes: list[str] = field(repr=False)
    _exceedance: Callable[[Number], Floats] = field(repr=False)

    @overload
    def annual_pct(self, fade_db: float) -> float: ...
    @overload
    def annual_pct(self, fade_db: Floats) -> Floats: ...
    def annual_pct(self, fade_db: Number) -> Number:
        """The part of the year in which rain fades the path by more than `fade_db`."""
        return _like(self._exceedance(fade_db))

    @overload
    def worst_month_pct(self, annual_pct: float) -> float: ...
    @overload
    def worst_month_pct(self, annual_pct: Floats) -> Floats: ...
    def worst_month_pct(self, annual_pct: Number) -> Number:
        return _like(p530_rain.worst_month_pct(annual_pct))

    def warnings(self, annual_pct: float) -> list[str]:
        least_pct, most_pct = self.valid_pct
        if annual_pct <= 0 or least_pct <= annual_pct <= most_pct:
            return list(self._notes)
        side = f"above {most_pct:.3g}" if annual_pct > most_pct else f"below {least_pct:.3g}"
        return [f"Rain outage is {side} %, where {self._limit} ends; it is extrapolated.", *self._notes]


def rain_fade(
    *,
    method: str = "P.530-17",
    coefficients: str = "P.838-3",
    distance_km: float,
    mhz: float,
    polarization: str,
    lat: float,
    rate_001_mm_h: float | None = None,
    region: str | None = None,
    statistics: RainStatistics | None = None,
) -> RainFade:
    """P.530 takes the first given of `rate_001_mm_h`, `statistics` and `region`. Crane needs one of the last two."""
    if method not in RAIN_METHODS:
        raise InputError(f"the rain method is '{method}'; it must be {' or '.join(RAIN_METHODS)}")
    if region is not None and region not in REGION_STATISTICS:
        raise InputError(f"there is no rain region '{region}'; write one such as ITU K, Crane 1980 D2 or Crane 1996 B1")
    if not (distance_km > 0 and mhz > 0 and (rate_001_mm_h is None or rate_001_mm_h >= 0)):
        raise InputError("rain needs a distance and a frequency above zero, and a rain rate that is not negative")
    table = statistics or (REGION_STATISTICS[region] if region else None)
    ghz, notes = mhz / 1000, []
    k, alpha, law = _constants(coefficients, ghz, polarization)
    if table and (method == "Crane" or rate_001_mm_h is None):
        rate, source = table.rate_at(0.01), table.name
        if not table.time_pct[0] <= 0.01 <= table.time_pct[-1]:
            notes.append(f"The rain statistics {source} do not reach 0.01 %; that rate is extrapolated.")
    elif method == "Crane":
        raise InputError("Crane's method needs a rain region or a .rai file, not one rain rate alone")
    elif rate_001_mm_h is None:
        raise InputError("rain needs a rain rate, a rain region or a .rai file")
    else:
        rate, source = rate_001_mm_h, None
        if table and abs((own := table.rate_at(0.01)) - rate) > 0.05 * own:
            notes.append(f"P.530 uses the rain rate of {rate:.3g} mm/h, not the {own:.3g} mm/h of {table.name}.")
    if statistics and region and source:
        notes.append(f"The rain file is used, not the region {region}.")
    inputs: dict[str, tuple[float | str, str]] = {
        "Path length d": (distance_km, "km"),
        "Frequency f": (ghz, "GHz"),
        "Polarisation": (polarization, ""),
        **({"Rain statistics": (source, "")} if source else {}),
        "Rain rate at 0.01 %": (rate, "mm/h"),
        "Coefficient k": (k, ""),
        "Exponent α": (alpha, ""),
    }

    exceedance: Callable[[Number], Floats]
    if table and method == "Crane":
        curve = crane.FadeCurve(distance_km, k, alpha, table.time_pct, table.rate_mm_h)
        a001_db, exceedance = float(curve.attenuation_db(0.01)), curve.exceedance_pct
        valid_pct = (table.time_pct[0] * curve.stretch, table.time_pct[-1] * curve.stretch)
        title, limit = "Crane (1980)", f"the table of {table.name}"
        if rate_001_mm_h is not None and abs(rate_001_mm_h - rate) > 0.05 * rate:
            notes.append(f"Crane's method uses {source}, with {rate:.3g} mm/h at 0.01 %, not {rate_001_mm_h:.3g} mm/h.")
    else:
        factor = _distance_factor(method, distance_km, ghz, rate, alpha, notes)
        a001_db = k * rate**alpha * factor * distance_km
        if method == "P.530-7":
            law = p530_rain.power_law_7(lat)
            inputs["Latitude"] = lat, "°"
        exceedance = partial(law.exceedance_pct, a001_db)
        inputs["Distance factor r"] = (factor, "")
        inputs |= {name: (float(value), "") for name, value in zip(("C1", "C2", "C3"), law, strict=True)}
        valid_pct, title, limit = p530_rain.VALID_PCT, f"ITU-R {method} §2.4.1", "the P.530 law"
    inputs["Fade at 0.01 %"] = (a001_db, "dB")
    if ghz < 1:
        notes.append("P.838 (rain) and P.676 (gases) start at 1 GHz; this link is below that.")
    if coefficients == "P.838-1" and ghz > 55:
        notes.append("The rain coefficients of P.838-1 were tested up to 55 GHz; this link is beyond that.")
    title += f" with {coefficients}"
    return RainFade(
        title, _EQUATIONS[method], inputs, a001_db, rate, source, k, alpha, valid_pct, limit, notes, exceedance
    )


@lru_cache(maxsize=4096)
def _constants(edition: str, ghz: float, polarization: str) -> tuple[float, float, p530_rain.PowerLaw]:
    if edition not in RAIN_COEFFICIENTS:
        raise InputError(f"the rain coefficients are '{edition}'; they must be {' or '.join(RAIN_COEFFICIENTS)}")
    if polarization not in p838.TILT_DEG:
        raise InputError(f"the polarisation is '{polarization}'; it must be H or V")
    find = p838.coefficients if edition == "P.838-3" else p838.tabulated_coefficients
    k, alpha = find(ghz, p838.TILT_DEG[polarization])
    return float(k), float(alpha), p530_rain.PowerLaw(*map(float, p530_rain.power_law(ghz)))


def _distance_factor(method: str, distance_km: float, ghz: float, rate: float, alpha: float, notes: list[str]) -> float:
    most_ghz = p530_rain.MAX_FREQUENCY_7_GHZ if method == "P.530-7" else p530_rain.MAX_FREQUENCY_GHZ
    if distance_km > p530_rain.MAX_DISTANCE_KM or ghz > most_ghz:
        notes.append(f"The P.530 rain method holds up to 60 km and {most_ghz:g} GHz; this link is beyond that.")
    if method == "P.530-7":
        return p530_rain.distance_factor_7(distance_km, rate)
    divisor, least = float(p530_rain.distance_divisor(distance_km, ghz, rate, alpha)), 1 / p530_rain.MAX_DISTANCE_FACTOR
    if method == "P.530-18":
        # Short paths may exceed 2.5. The limit stays where it keeps light rain off the formula's pole.
        least *= min(distance_km, 1.0)
        if divisor < least and rate > 0:
            notes.append(f"The distance factor of P.530-18 diverges in rain this light; it is held at {1 / least:.3g}.")
    return 1 / max(divisor, least)


def _like(values: Floats) -> Number:
    return values if np.ndim(values) else float(values)
