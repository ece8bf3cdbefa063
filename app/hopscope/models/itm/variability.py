"""ITM's quantiles of time, location and situation (ITM algorithm §5)."""

import math
from typing import NamedTuple, TypeAlias

from hopscope.models.itm.geometry import Geometry, seen_share

_Curve: TypeAlias = tuple[float, float, float, float, float]  # two levels in dB, three distances in km
_FLAT = (1.0, 0.0, 0.0)


class Climate(NamedTuple):
    """The curves that describe how the loss varies with time in one radio climate."""

    median: _Curve
    fading: _Curve
    enhancement: _Curve
    ducting: tuple[float, float]
    """Table 5.1: the spread's factor, and the deviate at which it starts."""
    fading_by_frequency: tuple[float, float, float] = _FLAT
    enhancement_by_frequency: tuple[float, float, float] = _FLAT


# In the order of ITM's codes, 1 to 7.
CLIMATES = {
    "equatorial": Climate(
        (-9.67, 12.7, 144.9, 190.3, 133.8),
        (2.13, 159.5, 762.2, 123.6, 94.5),
        (2.11, 102.3, 636.9, 134.8, 95.6),
        (1.224, 1.282),
    ),
    "continental-subtropical": Climate(
        (-0.62, 9.19, 228.9, 205.2, 143.6),
        (2.66, 7.67, 100.4, 172.5, 136.4),
        (6.87, 15.53, 138.7, 143.7, 98.6),
        (0.801, 2.161),
        enhancement_by_frequency=(0.93, 0.31, 2.0),
    ),
    "maritime-subtropical": Climate(
        (1.26, 15.5, 262.6, 185.2, 99.8),
        (6.11, 6.65, 138.2, 242.2, 178.6),
        (10.08, 9.6, 165.3, 225.7, 129.7),
        (1.38, 1.282),
    ),
    "desert": Climate(
        (-9.21, 9.05, 84.1, 101.1, 98.6),
        (1.98, 13.11, 139.1, 132.7, 193.5),
        (3.68, 159.3, 464.4, 93.1, 94.2),
        (1.0, 20.0),
        enhancement_by_frequency=(0.93, 0.19, 1.79),
    ),
    "continental-temperate": Climate(
        (-0.62, 9.19, 228.9, 205.2, 143.6),
        (2.68, 7.16, 93.7, 186.8, 133.5),
        (4.75, 8.12, 93.2, 135.9, 113.4),
        (1.224, 1.282),
        (0.92, 0.25, 1.77),
        (0.93, 0.31, 2.0),
    ),
    "maritime-temperate-land": Climate(
        (-0.39, 2.86, 141.7, 315.9, 167.4),
        (6.86, 10.38, 187.8, 169.6, 108.9),
        (8.58, 13.97, 216.0, 152.0, 122.7),
        (1.518, 1.282),
    ),
    "maritime-temperate-sea": Climate(
        (3.15, 857.9, 2222.0, 164.8, 116.3),
        (8.51, 169.8, 609.8, 119.9, 106.6),
        (8.43, 8.19, 136.2, 188.5, 122.9),
        (1.518, 1.282),
    ),
}
_SINGLE_MESSAGE, _ACCIDENTAL, _MOBILE = 0, 1, 2  # and 3, broadcast


def curve_db(curve: _Curve, effective_km: float) -> float:
    """Evaluate one of a climate's curves at an effective distance."""
    base, peak, rise_km, peak_km, width_km = curve
    return (base + peak / (1 + ((effective_km - peak_km) / width_km) ** 2)) / (1 + (rise_km / effective_km) ** 2)


def deviates(time_pct: float, location_pct: float, situation_pct: float, mode: int) -> tuple[float, float, float]:
    """Give the normal deviates of time, location and situation, after the mode has tied some together."""
    time, location, situation = map(_deviate, (time_pct, location_pct, situation_pct))
    if mode % 10 == _SINGLE_MESSAGE:
        return situation, situation, situation
    if mode % 10 == _ACCIDENTAL:
        return time, situation, situation
    if mode % 10 == _MOBILE:
        return time, time, situation
    return time, location, situation


def quantile_db(
    reference_db: float, path: Geometry, frequency_mhz: float, climate: Climate, mode: int, z: tuple[float, ...]
) -> float:
    """Give the attenuation relative to free space at the deviates `z`.

    Add 10 to `mode` to leave out location variability, and 20 to leave out direct situation variability.
    """
    z_time, z_location, z_situation = z
    wavenumber = frequency_mhz / 47.7
    knee_m = sum(math.sqrt(18e6 * height) for height in path.effective_m) + math.cbrt(575.7e12 / wavenumber)  # eq 5.3
    effective_km = 130 * path.length_m / knee_m if path.length_m < knee_m else 130 + (path.length_m - knee_m) / 1000
    time_db = _time_spread_db(climate, effective_km, wavenumber, z_time)
    roughness = wavenumber * path.irregularity_m * seen_share(path.length_m)
    location_db = 0.0 if mode % 20 >= 10 else 10 * roughness / (roughness + 13)  # eq 5.9
    situation_db = 0.0 if mode >= 20 else 5 + 3 * math.exp(-effective_km / 100)  # eq 5.10
    by_time, by_location = time_db * z_time, location_db * z_location
    variance = situation_db**2 + by_time**2 / (7.8 + z_situation**2) + by_location**2 / (24 + z_situation**2)  # eq 5.11
    shift_db, pooled = {
        _SINGLE_MESSAGE: (0.0, time_db**2 + location_db**2),
        _ACCIDENTAL: (by_time, location_db**2),
        _MOBILE: (math.hypot(time_db, location_db) * z_time, 0.0),
    }.get(mode % 10, (by_time + by_location, 0.0))
    loss_db = reference_db - curve_db(climate.median, effective_km) - shift_db
    loss_db -= math.sqrt(variance + pooled) * z_situation
    return loss_db if loss_db >= 0 else loss_db * (29 - loss_db) / (29 - 10 * loss_db)  # eq 5.2


def _time_spread_db(climate: Climate, effective_km: float, wavenumber: float, z: float) -> float:
    base, peak, sharpness = climate.fading_by_frequency if z < 0 else climate.enhancement_by_frequency
    spread_db = curve_db(climate.fading if z < 0 else climate.enhancement, effective_km)
    spread_db *= base + peak / ((sharpness * math.log(0.133 * wavenumber)) ** 2 + 1)
    factor, start = climate.ducting
    return spread_db if z <= start else spread_db * (factor + (1 - factor) * start / z)


def _deviate(percent: float) -> float:
    """Give the normal deviate that is exceeded with this probability (Abramowitz and Stegun 26.2.23)."""
    t = math.sqrt(-2 * math.log(min(percent, 100 - percent) / 100))
    z = t - (2.515516 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
    return -z if percent > 50 else z
