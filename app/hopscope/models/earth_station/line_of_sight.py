"""Direct paths: enhancement, gases and polarisation mismatch.

The source is §8.2, §8.3.2 and §8.5 of the handbook in docs/earth-stations.md.
"""

import math

import numpy as np

from hopscope.models.earth_station.ducting import TABLE_LOG_PCT
from hopscope.models.gases.p676 import specific_attenuation_db_km
from hopscope.models.gases.p676_slant import equivalent_heights_km
from hopscope.models.gases.p835 import Air

_EFFECTIVE_RADIUS_KM = 8500.0
_PRESSURE_HPA = 1013.25


def enhancement_db(time_pct: float, distance_km: float) -> float:
    """Give the short-term rise G_p of a line-of-sight signal (eq 8.16 and Table 8.1)."""
    if time_pct <= 1:
        whole_db = float(np.interp(math.log10(time_pct), TABLE_LOG_PCT, (8.5, 7.0, 6.0, 4.5)))
    elif time_pct < 20:
        whole_db = 1.5
    else:
        whole_db = 0.0
    return whole_db * min(distance_km / 50, 1)


def slant_enhancement_db(time_pct: float, elevation_deg: float, frequency_ghz: float) -> float:
    """Give the short-term rise on a slant path, from its length below the equivalent height of dry air."""
    if elevation_deg > 5 and time_pct > 1:
        return 0.0
    dry_km, _ = equivalent_heights_km(frequency_ghz, _PRESSURE_HPA)
    return enhancement_db(time_pct, _below_km(float(dry_km), elevation_deg))


def gases_db_km(frequency_ghz: float, air: Air) -> tuple[float, float]:
    """Give the attenuations by dry air and by water vapour (P.676)."""
    kelvin = air.temperature_c + 273.15
    dry, wet = specific_attenuation_db_km(frequency_ghz, air.pressure_hpa, kelvin, air.water_vapour_g_m3)
    return float(dry), float(wet)


def slant_gas_db(frequency_ghz: float, elevation_deg: float, air: Air) -> float:
    """Give the loss by gases on a path to space, from a station in this air."""
    layers = zip(gases_db_km(frequency_ghz, air), equivalent_heights_km(frequency_ghz, air.pressure_hpa), strict=True)
    return sum(db_km * _below_km(float(height_km), elevation_deg) for db_km, height_km in layers)


def faraday_deg(frequency_ghz: float) -> float:
    """Give the greatest one-way Faraday rotation at 30° elevation (eq 8.7)."""
    return 108 / frequency_ghz**2


def depolarization_deg(xpd_db: float) -> float:
    """Give the angle θ_r of eq 8.5 that stands for an XPD."""
    return math.degrees(math.atan(10 ** (-xpd_db / 20)))


def mismatch_db(angle_deg: float, most_db: float) -> float:
    """Give the polarisation mismatch loss, −20 log δ, up to `most_db`. No real antenna has the null at 90°."""
    return -20 * math.log10(max(math.cos(math.radians(min(angle_deg, 90))), 10 ** (-most_db / 20))) + 0.0


def _below_km(height_km: float, elevation_deg: float) -> float:
    rise_km = _EFFECTIVE_RADIUS_KM * math.sin(math.radians(max(elevation_deg, 0)))
    return math.sqrt(rise_km**2 + 2 * _EFFECTIVE_RADIUS_KM * height_km + height_km**2) - rise_km
