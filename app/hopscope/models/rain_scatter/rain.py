"""The rain cell's size, and how its drops scatter (P.452-17 §5)."""

import math

import numpy as np

from hopscope.arrays import Floats, Number

NEPERS_PER_DB = math.log(10) / 10  # k of eq 130
FADE_ABOVE_RAIN_PER_KM = 6.5 * NEPERS_PER_DB  # eq 79
LEAST_RAIN_MM_H = 0.001  # eq 77 grows without bound as the rain stops

# Eq 73 with η = π⁵ N Z/λ⁴, for f in GHz, Z in mm⁶/m³ and C in 1/km: 207.7. Eq 74's 178 is for C in 1/m.
RADAR_CONSTANT_DB = 10 * math.log10((4 * math.pi) ** 3 * 0.299792458**2 / (math.pi**5 * 1e-18 * 1e-3))


def cell_diameter_km(rain_mm_h: Number) -> Floats:
    """Give the diameter of the rain cell (eq 77)."""
    return 3.3 * np.maximum(rain_mm_h, LEAST_RAIN_MM_H) ** -0.08


def outside_decay_km(rain_mm_h: float) -> float:
    """Give the distance over which the rain around the cell dies away (eq 134)."""
    return 600 * rain_mm_h**-0.5 * 10 ** -((rain_mm_h + 1) ** 0.19)


def reflectivity_dbz(rain_mm_h: Floats) -> Floats:
    """Give the radar reflectivity of rain (eq 75)."""
    return 10 * np.log10(400 * rain_mm_h**1.4)


def rayleigh_factor(frequency_ghz: Number, temperature_c: Number) -> Floats:
    """Give N of eq 74a. Its m² is the double-Debye permittivity of water of Liebe, Hufford and Manabe (1991)."""
    theta = 1 - 300 / (np.maximum(temperature_c, 0.0) + 273.15)  # the drops are liquid
    static, limit = 77.66 - 103.3 * theta, 3.52 + 7.52 * theta
    middle = 0.0671 * static
    ratio = frequency_ghz / (20.2 + 146.4 * theta + 316 * theta**2)
    permittivity = limit + (static - middle) / (1 - 1j * ratio) + (middle - limit) / (1 - 1j * ratio / 39.8)
    return np.asarray(np.abs((permittivity - 1) / (permittivity + 2)) ** 2)


def non_rayleigh_loss_db(frequency_ghz: Number, rain_mm_h: Floats, scattering_angle_deg: Number) -> Floats:
    """Give 10 log S, the departure from Rayleigh scattering above 10 GHz (eq 76)."""
    excess_ghz = np.maximum(frequency_ghz - 10, 0.0)
    forward = (1 + np.cos(np.radians(scattering_angle_deg))) / 2
    return np.asarray(rain_mm_h**0.4 * 1e-3 * (4 * excess_ghz**1.6 * forward + 5 * excess_ghz**1.7 * (1 - forward)))


def near_field_km(frequency_ghz: Number, gain_dbi: Number) -> Floats:
    """Give the radius of an antenna's near field (Step 7)."""
    return np.asarray(2 * 2.99792458e-4 / frequency_ghz * 10 ** (gain_dbi / 10) / math.pi**2)
