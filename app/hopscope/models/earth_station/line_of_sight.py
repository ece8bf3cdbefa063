"""Direct paths: enhancement, gases and polarisation mismatch (§8.2, §8.3.2 and §8.5)."""

import math

import numpy as np

from hopscope.models.earth_station.ducting import TABLE_LOG_PCT
from hopscope.models.gases.p676 import specific_attenuation_db_km
from hopscope.models.gases.p676_slant import equivalent_heights_km

_EFFECTIVE_RADIUS_KM = 8500.0
_PRESSURE_HPA, _TEMPERATURE_K = 1013.25, 288.15


def enhancement_db(time_pct: float, distance_km: float) -> float:
    """G_p of eq 8.16, from Table 8.1."""
    whole_db = float(np.interp(math.log10(time_pct), TABLE_LOG_PCT, (8.5, 7.0, 6.0, 4.5)))
    return (whole_db if time_pct <= 1 else 1.5 if time_pct < 20 else 0.0) * min(distance_km / 50, 1)


def slant_enhancement_db(time_pct: float, elevation_deg: float, frequency_ghz: float) -> float:
    """The path counts as far as it is below the equivalent height of dry air."""
    if elevation_deg > 5 and time_pct > 1:
        return 0.0
    dry_km, _ = equivalent_heights_km(frequency_ghz, _PRESSURE_HPA)
    return enhancement_db(time_pct, _below_km(float(dry_km), elevation_deg))


def gases_db_km(frequency_ghz: float, vapour_g_m3: float) -> tuple[float, float]:
    """Of dry air and of water vapour at sea level (P.676)."""
    dry, wet = specific_attenuation_db_km(frequency_ghz, _PRESSURE_HPA, _TEMPERATURE_K, vapour_g_m3)
    return float(dry), float(wet)


def slant_gas_db(frequency_ghz: float, elevation_deg: float, vapour_g_m3: float) -> float:
    layers = zip(
        gases_db_km(frequency_ghz, vapour_g_m3), equivalent_heights_km(frequency_ghz, _PRESSURE_HPA), strict=True
    )
    return sum(db_km * _below_km(float(height_km), elevation_deg) for db_km, height_km in layers)


def faraday_deg(frequency_ghz: float) -> float:
    """Eq 8.7: the most, one way, at 30° elevation."""
    return 108 / frequency_ghz**2


def depolarization_deg(xpd_db: float) -> float:
    """θ_r of eq 8.5."""
    return math.degrees(math.atan(10 ** (-xpd_db / 20)))


def mismatch_db(angle_deg: float, most_db: float) -> float:
    """−20 log δ. No real antenna reaches the null at 90°."""
    return -20 * math.log10(max(math.cos(math.radians(min(angle_deg, 90))), 10 ** (-most_db / 20))) + 0.0


def _below_km(height_km: float, elevation_deg: float) -> float:
    rise_km = _EFFECTIVE_RADIUS_KM * math.sin(math.radians(max(elevation_deg, 0)))
    return math.sqrt(rise_km**2 + 2 * _EFFECTIVE_RADIUS_KM * height_km + height_km**2) - rise_km
