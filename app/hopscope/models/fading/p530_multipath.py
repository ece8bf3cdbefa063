"""Multipath fading: ITU-R P.530-17 §2.3, the method for detailed link design."""

import numpy as np

from hopscope.arrays import Floats, Number

MAX_OCCURRENCE_PCT = 2000.0  # above this the shallow-fade interpolation is not monotonic
DEEP_DB = 29.0  # the transition depth at that limit


def geoclimatic_factor(dn1: Number, area_roughness_m: Number) -> Floats:
    """Estimate K from the refractivity gradient dN1 and the roughness of the area."""
    return np.asarray(10 ** (-4.4 - 0.0027 * dn1) * (10 + area_roughness_m) ** -0.46)


def occurrence_factor_pct(
    k: Number, distance_km: Number, frequency_ghz: Number, inclination_mrad: Number, lower_antenna_m: Number
) -> Floats:
    """Find p0 for the average worst month. The lower antenna's height is above sea level."""
    geometry = distance_km**3.4 * (1 + inclination_mrad) ** -1.03 * 10 ** (-0.00076 * lower_antenna_m)
    return np.asarray(k * geometry * frequency_ghz**0.8)


def exceedance_pct(occurrence_pct: Number, fade_db: Number, year_fraction: Number = 1.0) -> Floats:
    """Find the percentage of time in which a fade of any depth from 0 dB is exceeded (§2.3.2).

    For the worst month, or for the year with `year_fraction` from `worst_month_to_year` (§2.3.4).
    """
    p0 = np.clip(occurrence_pct, 1e-12, MAX_OCCURRENCE_PCT)  # the floor keeps the transition depth above 0 dB
    fade_db = fade_db - 10 * np.log10(np.maximum(occurrence_pct / p0, 1))  # the curve at the limit, shifted
    transition_db = 25 + 1.2 * np.log10(p0)
    at_transition = np.minimum(year_fraction * p0 * 10 ** (-transition_db / 10) / 100, 0.63)
    q_transition = -20 * np.log10(-np.log1p(-at_transition)) / transition_db
    qt = (q_transition - 2) / _shape(transition_db) - _offset(transition_db)
    shallow_db = np.clip(fade_db, 0, transition_db)
    qa = 2 + _shape(shallow_db) * (qt + _offset(shallow_db))
    shallow_pct = -100 * np.expm1(-(10 ** (-qa * shallow_db / 20)))
    deep_pct = np.minimum(year_fraction * p0 * 10 ** (-np.maximum(fade_db, 0) / 10), 63.0)
    return np.where(fade_db >= transition_db, deep_pct, shallow_pct)


def worst_month_to_year(lat: Number, distance_km: Number, inclination_mrad: Number) -> Floats:
    """Find the ratio of annual to worst-month outage: 10^(−ΔG/10), with ΔG at most 10.8 dB (§2.3.4)."""
    season = np.where(np.abs(lat) <= 45, 1, -1) * np.abs(np.cos(np.radians(2 * lat))) ** 0.7
    delta_db = 10.5 - 5.6 * np.log10(1.1 + season) - 2.7 * np.log10(distance_km)
    delta_db = delta_db + 1.7 * np.log10(1 + inclination_mrad)
    return np.asarray(10 ** (-np.minimum(delta_db, 10.8) / 10))


def _shape(fade_db: Floats) -> Floats:
    return (1 + 0.3 * 10 ** (-fade_db / 20)) * 10 ** (-0.016 * fade_db)


def _offset(fade_db: Floats) -> Floats:
    return 4.3 * (10 ** (-fade_db / 20) + fade_db / 800)
