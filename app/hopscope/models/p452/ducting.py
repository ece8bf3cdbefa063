"""Ducting and layer reflection (P.452-17 §4.4)."""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.p452.climate import Zones, tau
from hopscope.models.p452.geometry import Geometry


def ducting_loss_db(path: Geometry, zones: Zones, beta0_pct: Floats, f: Number, p: Number) -> Floats:
    """Give the loss by ducting and layer reflection, without the gases (eq 46)."""
    fixed_db = 102.45 + 20 * np.log10(f * (path.dlt + path.dlr)) + np.where(f < 0.5, 45.375 - 137 * f + 92.5 * f**2, 0)
    angle_mrad = 1000 * path.dtot / path.ae
    ends = (path.theta_t, path.dlt, zones.dct, path.hts), (path.theta_r, path.dlr, zones.dcr, path.hrs)
    for theta, horizon_km, coast_km, antenna_m in ends:
        shielded = np.maximum(theta - 0.1 * horizon_km, 0)
        fixed_db = fixed_db + 20 * np.log10(1 + 0.361 * shielded * np.sqrt(f * horizon_km))  # eq 48
        fixed_db = fixed_db + 0.264 * shielded * np.cbrt(f)
        coupled = (zones.omega >= 0.75) & (coast_km <= horizon_km) & (coast_km <= 5)
        if np.any(coupled):
            fixed_db = fixed_db - 3 * coupled * np.exp(-0.25 * coast_km**2) * (
                1 + np.tanh(0.07 * (50 - antenna_m))
            )  # eq 49
        angle_mrad = angle_mrad + theta - shielded  # eq 52
    return fixed_db + 5e-5 * path.ae * np.cbrt(f) * angle_mrad + _variability_db(path, zones, beta0_pct, p)


def _variability_db(path: Geometry, zones: Zones, beta0_pct: Floats, p: Number) -> Floats:
    """Give the loss that varies with time (eq 53 to 56). It uses logarithms, as β underflows on rough paths."""
    d = path.dtot
    alpha = np.maximum(-0.6 - 3.5e-9 * d**3.1 * tau(zones.dlm), -3.4)
    log_mu2 = np.minimum(alpha * np.log10(500 / path.ae * (d / (np.sqrt(path.hte) + np.sqrt(path.hre))) ** 2), 0)
    between_km = np.minimum(d - path.dlt - path.dlr, 40)
    log_mu3 = -4.6e-5 * np.maximum(path.hm - 10, 0) * (43 + 6 * between_km) / np.log(10)
    log_beta = np.log10(beta0_pct) + log_mu2 + log_mu3
    gamma = (
        1.076 / (2.0058 - log_beta) ** 1.012 * np.exp(-(9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * d**1.13)
    )
    log_ratio = np.log10(p) - log_beta
    return -12 + (1.2 + 3.7e-3 * d) * log_ratio + 12 * 10 ** (gamma * log_ratio)
