"""Receiver noise, and what interference adds to it."""

import numpy as np

from hopscope.arrays import Floats, Number

_KT_DBM_HZ = 10 * float(np.log10(1.380649e-23 * 290 * 1000))


def noise_floor_dbm(bandwidth_mhz: Number, noise_figure_db: Number) -> Floats:
    """Give a receiver's thermal noise, kTBF at 290 K."""
    return np.asarray(_KT_DBM_HZ + 10 * np.log10(bandwidth_mhz * 1e6) + noise_figure_db)


def threshold_degradation_db(interference_dbm: Number, noise_dbm: Number) -> Floats:
    """Give the rise of a receiver's threshold. Interference counts as noise of the same power."""
    return np.asarray(10 * np.log10(1 + 10 ** ((interference_dbm - noise_dbm) / 10)))
