"""Propagation mode 2: scatter from rain in the earth station's beam.

The source is §8.4 and §8.6.4 of the handbook in docs/earth-stations.md.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.earth_station.ducting import TABLE_LOG_PCT, oxygen_db_km
from hopscope.models.rain.p838 import tabulated_coefficients

_GRAZING_KM = 40.0
_MOST_KM = {  # Table 8.4, by the band's highest latitude, from 0.001 to 1 %
    30: (380, 370, 360, 360),
    40: (370, 360, 340, 340),
    50: (360, 340, 310, 290),
    60: (340, 310, 290, 260),
    90: (300, 280, 260, 240),
}


class Rain(NamedTuple):
    """A rain cell that scatters at one frequency."""

    frequency_ghz: float
    rate_mm_h: float
    appendix_28: bool = False
    """Whether to use eq 8.40 of Appendix 28 in place of eq 8.35."""

    @property
    def cell_km(self) -> float:
        """The cell's diameter (eq 8.33)."""
        return float(3.5 * self.rate_mm_h**-0.08)

    def loss_db(self, distance_km: Number, gain_dbi: Number) -> Floats:
        """Give the transmission loss, from a terrestrial station's distance to the rain and its gain toward it."""
        f = self.frequency_ghz
        rate = self.rate_mm_h
        k, alpha = tabulated_coefficients(f, 90.0)
        cell_db = k * rate**alpha * self.cell_km
        within = 2.17 / cell_db * (1 - 10 ** (-cell_db / 5))  # eq 8.36
        oxygen_db = oxygen_db_km(f) * np.minimum(0.7 * distance_km + 32, 270)
        common_db = 20 * np.log10(distance_km / f) - 10 * np.log10(within) + oxygen_db - gain_dbi
        if self.appendix_28:  # its 131 holds a gain of 42 dB
            aloft_db = height_km(distance_km)  # Z falls by 1 dB/km
            return np.asarray(131 + 42 + common_db - 14 * np.log10(rate) + aloft_db - 10 * np.log10(self.cell_km))
        outside_db = 631 * k * rate ** (alpha - 0.5) * 10 ** -((rate + 1) ** 0.19)  # eq 8.37
        return np.asarray(168 + common_db - 13.2 * np.log10(rate) + outside_db)

    def radius_km(self, required_db: float, gain_dbi: float, least_km: float, most_km: float) -> float:
        """Find the distance from the rain at which the loss reaches `required_db`, within the two limits."""
        km = np.geomspace(min(least_km, most_km), most_km, 2000)
        return float(np.interp(required_db, self.loss_db(km, gain_dbi), km))


def height_km(distance_km: Number) -> Floats:
    """Give the height of a terrestrial station's grazing ray, on an Earth with a radius of 8500 km."""
    return np.asarray(np.maximum(distance_km - _GRAZING_KM, 0) ** 2 / 17000)


def offset_km(radius_km: float, elevation_deg: Number) -> Floats:
    """Give the distance from the earth station to the centre of the rain circle (eq 8.38).

    The equation grows without bound at low elevations, so the centre stops 40 km short of the radius.
    """
    offset = height_km(radius_km) / np.tan(np.radians(np.maximum(elevation_deg, 1e-6)))
    return np.asarray(np.minimum(offset, max(radius_km - _GRAZING_KM, 0)))


def circle_distance_km(radius_km: float, centre_km: Number, turn_deg: Number) -> Floats:
    """Give the distance from the earth station to the rain circle, `turn_deg` from the azimuth of its centre."""
    turn = np.radians(turn_deg)
    return np.asarray(centre_km * np.cos(turn) + np.sqrt(radius_km**2 - (centre_km * np.sin(turn)) ** 2))


def most_radius_km(time_pct: float, lat: float) -> float:
    """Give the greatest radius of the rain circle (Table 8.4)."""
    column = next(km for top, km in _MOST_KM.items() if abs(lat) <= top)
    return float(np.interp(np.log10(time_pct), TABLE_LOG_PCT, column))
