"""Absorption by gases between a station and the rain cell (P.452-17 §5.3, Step 8)."""

import math

import numpy as np

from hopscope.models.gases import p676, p676_slant
from hopscope.models.rain_scatter.geometry import EARTH_KM, ground_km
from hopscope.models.rain_scatter.records import Scenario

_STEPS = 1024


def sea_level_vapour_g_m3(scenario: Scenario, station_km: float) -> float:
    """Convert the water vapour density at a station's altitude to that at sea level (eq 142)."""
    return scenario.water_vapour_g_m3 * math.exp(station_km / 2)


def gas_loss_db(scenario: Scenario, station_km: float, distance_km: float, point_km: float) -> float:
    """Find the gas loss from a station to a point at another altitude, `distance_km` away along the ground.

    Eq 140 to 146 approximate this integral of γ exp(−h/h_eq) for rising rays. Summing it serves falling ones too.
    """
    arc = distance_km / EARTH_KM
    along = (np.arange(_STEPS) + 0.5) / _STEPS
    start = EARTH_KM + station_km
    out, rise = (EARTH_KM + point_km) * math.sin(arc), (EARTH_KM + point_km) * math.cos(arc) - start
    altitude_km = np.maximum(np.hypot(along * out, start + along * rise) - EARTH_KM, ground_km(scenario))

    kelvin = scenario.temperature_c + 273.15
    dry_hpa = scenario.pressure_hpa - scenario.water_vapour_g_m3 * kelvin / 216.7
    vapour_g_m3 = sea_level_vapour_g_m3(scenario, station_km)
    rates_db_km = p676.specific_attenuation_db_km(scenario.frequency_ghz, dry_hpa, kelvin, vapour_g_m3)
    heights_km = p676_slant.equivalent_heights_km(scenario.frequency_ghz, scenario.pressure_hpa)
    return math.hypot(out, rise) * sum(
        float(rate * np.exp(-altitude_km / height).mean()) for rate, height in zip(rates_db_km, heights_km, strict=True)
    )
