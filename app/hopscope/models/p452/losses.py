"""The loss by each mechanism, and their blend (P.452-17 §4.1 to 4.6)."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from hopscope.arrays import Bools, Floats, Number
from hopscope.models.diffraction.delta_bullington import combined_loss_db
from hopscope.models.diffraction.spherical_earth import spherical_earth_loss_db
from hopscope.models.gases import p676
from hopscope.models.p452.climate import Zones, beta0_pct
from hopscope.models.p452.ducting import ducting_loss_db
from hopscope.models.p452.geometry import BETA_RADIUS_KM, Geometry


class Conditions(NamedTuple):
    """The inputs of P.452 that do not come from the profile."""

    frequency_ghz: Number
    time_pct: Number
    lat: Number
    n0: Number
    gains_dbi: Number
    """Of both antennas together, toward their horizons."""
    vertical: bool | Bools
    pressure_hpa: Number
    temperature_c: Number


def losses_db(path: Geometry, zones: Zones, given: Conditions) -> dict[str, Floats]:
    """Find each mechanism's loss and the overall loss `Lb`, keyed by the Recommendation's symbols.

    `Lb` is without the terminal clutter of edition 17.
    """
    f = given.frequency_ghz
    p = given.time_pct
    d = path.dtot
    omega = zones.omega
    b0 = beta0_pct(given.lat, zones)
    gas_db_km = _gas_db_km(given, 7.5 + 2.5 * omega)

    slant_km = np.hypot(d, (path.hts - path.hrs) / 1000)
    free_db = 92.4 + 20 * np.log10(f * slant_km) + gas_db_km * slant_km  # eq 8
    focusing_db = 2.6 * (1 - np.exp(-0.1 * (path.dlt + path.dlr)))  # eq 10
    los_db, los_beta_db = (free_db + focusing_db * np.log10(pct / 50) for pct in (p, b0))

    above_m = path.hts - path.hstd, path.hrs - path.hsrd
    spherical_db, spherical_beta_db = (
        spherical_earth_loss_db(d, *above_m, radius_km, f, omega, given.vertical)
        for radius_km in (path.ae, BETA_RADIUS_KM)
    )
    median_db = combined_loss_db(path.nu_actual_50, path.nu_smooth_50, spherical_db, d, f)
    beta_db = combined_loss_db(path.nu_actual_beta, path.nu_smooth_beta, spherical_beta_db, d, f)
    share = np.where(p > b0, inverse_normal(p / 100) / inverse_normal(b0 / 100), 1.0)  # eq 41
    diffraction_db = np.where(p >= 50, median_db, median_db + share * (beta_db - median_db))  # eq 42

    scatter_db = (  # eq 45
        190 + 25 * np.log10(f) - 2.5 * np.log10(f / 2) ** 2 + 20 * np.log10(d) + 0.573 * path.theta - 0.15 * given.n0
    )
    scatter_db = scatter_db + 0.051 * np.exp(0.055 * given.gains_dbi) + _gas_db_km(given, 3.0) * d
    scatter_db = scatter_db - 10.1 * np.abs(np.log10(p / 50)) ** 0.7
    ducting_db = ducting_loss_db(path, zones, b0, f, p) + gas_db_km * d

    over_land_db = (1 - omega) * diffraction_db
    at_median_db = free_db + median_db
    least_db = np.where(  # eq 60
        p < b0, los_db + over_land_db, at_median_db + (los_beta_db + over_land_db - at_median_db) * share
    )
    enhanced_db = 2.5 * np.logaddexp(ducting_db / 2.5, los_db / 2.5)  # eq 61
    diffracted_db = los_db + diffraction_db  # eq 44
    by_distance = 0.5 - 0.5 * np.tanh(1.5 * (d - 20) / 20)  # eq 59
    blended_db = np.minimum(diffracted_db, enhanced_db + (diffracted_db - enhanced_db) * by_distance)  # eq 62
    by_slope = 0.5 - 0.5 * np.tanh(2.4 * path.slope_excess / 0.3)  # eq 58
    blended_db = blended_db + (least_db - blended_db) * by_slope  # eq 63
    per_db = 0.2 * np.log(10)
    return {
        "b0": b0,
        "Lb": -np.logaddexp(-per_db * scatter_db, -per_db * blended_db) / per_db,  # eq 64
        "Lbfsg": free_db,
        "Lb0p": los_db,
        "Lb0b": los_beta_db,
        "Ldsph": spherical_db,
        "Ld50": median_db,
        "Ldp": diffraction_db,
        "Lbd": diffracted_db,
        "Lbs": scatter_db,
        "Lba": ducting_db,
    }


def _gas_db_km(given: Conditions, vapour_g_m3: Number) -> Floats:
    air = given.frequency_ghz, given.pressure_hpa, given.temperature_c + 273.15
    if np.ndim(given.frequency_ghz) or max(map(np.size, (*air, vapour_g_m3))) <= 16:
        return _sum_db_km(*air, vapour_g_m3)
    # Many paths share a few atmospheres. Complex numbers sort as pairs, far faster than rows do.
    airs, which = np.unique(air[1] + 1j * air[2], return_inverse=True)
    which = which.reshape(np.broadcast(*air).shape)
    if np.ptp(vapour_g_m3) == 0:
        return _sum_db_km(air[0], airs.real, airs.imag, float(np.max(vapour_g_m3)))[which]
    # From 7.5 to 10 g/m³ a polynomial is good to 1e-12 dB/km.
    nodes = chebyshev.chebpts1(9)
    terms = chebyshev.chebfit(nodes, _sum_db_km(air[0], airs.real, airs.imag, 8.75 + 1.25 * nodes[:, None]), 8)
    return np.asarray(chebyshev.chebval((vapour_g_m3 - 8.75) / 1.25, terms[:, which], tensor=False))


def _sum_db_km(frequency_ghz: Number, pressure_hpa: Number, temperature_k: Number, vapour_g_m3: Number) -> Floats:
    dry, wet = p676.specific_attenuation_db_km(frequency_ghz, pressure_hpa, temperature_k, vapour_g_m3)
    return dry + wet


def inverse_normal(x: Number) -> Floats:
    """Approximate the inverse of the cumulative normal distribution (Attachment 3)."""
    t = np.sqrt(-2 * np.log(np.maximum(x, 1e-6)))
    return ((0.010328 * t + 0.802853) * t + 2.515516698) / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1) - t
