"""The mean annual global reference atmosphere of ITU-R P.835-6 §1, in its lowest layer."""

from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Number

_TOP_KM = 11.0


class Air(NamedTuple):
    """The air along a path. Its members are numbers or arrays, named as the link table's columns are."""

    pressure_hpa: Any = 1013.25
    temperature_c: Any = 15.0
    water_vapour_g_m3: Any = 7.5


def reference_air(altitude_m: Number) -> Air:
    """Give the reference air at an altitude above sea level.

    The altitude is rounded to 10 m, and the values as a user would type them. The pressure stands for the dry
    pressure, as 1013.25 hPa does at sea level.
    """
    km = np.minimum(np.round(np.asarray(altitude_m) / 10) / 100, _TOP_KM)
    temperature_k = 288.15 - 6.5 * km
    pressure_hpa = 1013.25 * (temperature_k / 288.15) ** 5.2559
    return Air(np.round(pressure_hpa, 2), np.round(temperature_k - 273.15, 2), np.round(7.5 * np.exp(-km / 2), 3))
