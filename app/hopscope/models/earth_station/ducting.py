"""Propagation mode 1: ducting along the great circle.

The source is §8.3.3 and §8.6.3 of the handbook in docs/earth-stations.md.
"""

import numpy as np

from hopscope.arrays import Floats, Number

ZONES = ("A1", "A2", "B", "C")
MOST_SHIELDING_DB = 30.0  # beyond this troposcatter, which the method leaves out, is the stronger
TABLE_LOG_PCT = (-3, -2, -1, 0)
_CONSTANTS = np.array(  # Table 8.2
    [[0.109, 0.100, -0.10, 0.16], [0.146, 0.148, -0.15, 0.12], [0.050, 0.096, 0.25, 0.19], [0.040, 0.078, 0.25, 0.16]]
)


def oxygen_db_km(frequency_ghz: float) -> float:
    """Give the attenuation by oxygen, up to 40 GHz (eq 8.24)."""
    f = frequency_ghz
    return (0.00719 + 6.09 / (f**2 + 0.227) + 4.81 / ((f - 57) ** 2 + 1.5)) * f**2 / 1000


def zone_db_km(frequency_ghz: float, time_pct: float, vapour_db_km: float, spreading: bool = True) -> Floats:
    """Give the attenuation γ in each of ZONES (eq 8.20 and 8.23).

    Appendix 28 leaves out the 0.01 dB/km that `spreading` adds.
    """
    c1, c2, c3, c4 = _CONSTANTS.T
    duct_db_km = (c1 + c2 * np.log10(frequency_ghz + c3)) * time_pct**c4
    spreading_db_km = 0.01 if spreading else 0.0
    return np.asarray(spreading_db_km + duct_db_km + oxygen_db_km(frequency_ghz) + vapour_db_km)


def shielding_db(frequency_ghz: float, horizon_deg: Number, built_db: float = 0.0) -> Floats:
    """Give the shielding by a raised horizon (eq 8.22), together with that of a fence or pit."""
    theta = np.maximum(horizon_deg, 0)
    natural_db = 20 * np.log10(1 + 4.5 * np.sqrt(frequency_ghz) * theta) + np.cbrt(frequency_ghz) * theta
    return np.asarray(np.minimum(natural_db + built_db, MOST_SHIELDING_DB))


def loss_curves_db(frequency_ghz: float, edges_km: Floats, db_km: Floats, shielded_db: Number) -> Floats:
    """Give the mode 1 loss at each distance of `edges_km`, the first of which is 0 (eq 8.18).

    `db_km` holds γ between those distances, with a row for each radial.
    """
    along_db = np.cumsum(np.pad(db_km * np.diff(edges_km), ((0, 0), (1, 0))), axis=1)
    return np.asarray(120 + 20 * np.log10(frequency_ghz) + np.reshape(shielded_db, (-1, 1)) + along_db)


def most_distance_km(time_pct: float) -> float:
    """Give the greatest coordination distance of mode 1 (Table 8.3)."""
    return float(np.interp(np.log10(time_pct), TABLE_LOG_PCT, (2000, 1500, 1200, 1000)))
