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


def vapour_pressure_hpa(vapour_g_m3: Any, temperature_c: Any) -> Any:
    """Give the partial pressure of water vapour (ITU-R P.676 eq 4)."""
    return vapour_g_m3 * (temperature_c + 273.15) / 216.7


def saturated_vapour_g_m3(temperature_c: Number) -> Number:
    """Give the most water vapour that air can hold over water, by ITU-R P.453 without its factor of about 1.004."""
    saturated_hpa = 6.1121 * np.exp((18.678 - temperature_c / 234.5) * temperature_c / (temperature_c + 257.14))
    return np.asarray(saturated_hpa / vapour_pressure_hpa(1.0, temperature_c))
