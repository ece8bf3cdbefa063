"""Absorption by gases between the stations and the rain cell (P.452-17 §5.3, Step 8)."""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.gases import p676, p676_slant
from hopscope.models.rain_scatter.geometry import EARTH_KM, TOP_KM, Cells
from hopscope.models.rain_scatter.records import Conditions

_ALONG = (np.arange(64) + 0.5) / 64


def sea_level_vapour_g_m3(vapour_g_m3: Number, station_km: Number) -> Floats:
    """Convert the water vapour density at a station's altitude to that at sea level (eq 142)."""
    return np.asarray(vapour_g_m3 * np.exp(station_km / 2))


def cell_gas_loss_db(cells: Cells, conditions: Conditions) -> Floats:
    """Find the gas loss by way of each cell. Eq 139's point is moved to the nearest altitude that can scatter."""
    point_km = np.minimum(np.maximum(cells.altitude_km, cells.lowest_visible_km(0.0)), TOP_KM)
    legs_db = gas_loss_db(conditions, cells.station_km, cells.distance_km, point_km, cells.ground_km)
    return np.asarray(legs_db.sum(axis=0))


def gas_loss_db(
    conditions: Conditions, station_km: Floats, distance_km: Floats, point_km: Floats, ground_km: Floats
) -> Floats:
    """Find the gas loss from stations to points at another altitude, `distance_km` away along the ground.

    Eq 140 to 146 approximate this integral of γ exp(−h/h_eq) for rising rays. Summing it serves falling ones too.
    """
    arc = distance_km / EARTH_KM
    start = EARTH_KM + station_km
    out = (EARTH_KM + point_km) * np.sin(arc)
    rise = (EARTH_KM + point_km) * np.cos(arc) - start
    radius_km = np.sqrt((_ALONG * out[..., None]) ** 2 + (start[..., None] + _ALONG * rise[..., None]) ** 2)
    altitude_km = np.maximum(radius_km - EARTH_KM, ground_km[:, None])

    kelvin = conditions.temperature_c + 273.15
    dry_hpa = conditions.pressure_hpa - conditions.water_vapour_g_m3 * kelvin / 216.7
    vapour_g_m3 = sea_level_vapour_g_m3(conditions.water_vapour_g_m3, station_km)
    rates_db_km = p676.specific_attenuation_db_km(conditions.frequency_ghz, dry_hpa, kelvin, vapour_g_m3)
    heights_km = p676_slant.equivalent_heights_km(conditions.frequency_ghz, conditions.pressure_hpa)
    mean_db_km = sum(
        rate * np.exp(-altitude_km / height[:, None]).mean(axis=-1)
        for rate, height in zip(rates_db_km, heights_km, strict=True)
    )
    return np.asarray(np.hypot(out, rise) * mean_db_km)
