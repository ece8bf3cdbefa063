"""The parabolic wave equation by split-step Fourier: a reference that shares no formula with the methods.

The ground is a perfect conductor and the wave horizontally polarised, so the field is nil on the ground.
"""

import numpy as np
from scipy import fft
from scipy.special import fresnel


def _march(z_m, start_m, wave_m, x_m, screen):
    """The field at the last of `x_m` over that in free space, in dB. `screen` multiplies it after each step."""
    k, step_m = 2 * np.pi / wave_m, x_m[1] - x_m[0]
    waist_m = 3 * (z_m[1] - z_m[0])

    def free(from_m, run_m):
        spread = 1 + 2j * run_m / (k * waist_m**2)
        return np.exp(-(((z_m - from_m) / waist_m) ** 2) / spread) / np.sqrt(spread)

    field = free(start_m, 0.0) - (free(-start_m, 0.0) if z_m[0] < 0 else 0)
    ahead = np.exp(-0.5j * step_m / k * (2 * np.pi * fft.fftfreq(z_m.size, z_m[1] - z_m[0])) ** 2)
    outward = np.abs(np.linspace(-4, 4, z_m.size)).clip(3) - 3
    absorber = np.exp(-step_m / 50 * outward**2)
    for at_m in x_m[1:]:
        field = fft.ifft(fft.fft(field) * ahead) * absorber * screen(at_m)
    with np.errstate(divide="ignore", invalid="ignore"):
        return 20 * np.log10(np.abs(field / free(start_m, x_m[-1])))


def loss_past_db(km, ground_m, antennas_m, wave_m, step_m=10.0, points=4096):
    """Past ground that stands up from below the mesh, with straight rays. The antennas are near 500 m."""
    z_m = np.linspace(0, 1200, points)
    x_m = np.arange(0, 1000 * km[-1] + step_m / 2, step_m)

    def open_share(at_m):
        return (0.5 + (z_m - np.interp(at_m / 1000, km, ground_m)) / z_m[1]).clip(0, 1)

    return -np.interp(antennas_m[1], z_m, _march(z_m, antennas_m[0], wave_m, x_m, open_share))


def signal_over_sea_db(length_km, start_m, heights_m, wave_m, m_units, step_m=50.0, points=8192):
    """At each height, through air whose modified refractivity is `m_units(height_m)`. The sea is the image's plane."""
    z_m = np.linspace(-800, 800, points, endpoint=False)
    x_m = np.linspace(0, 1000 * length_km, round(1000 * length_km / step_m) + 1)
    lens = np.exp(2j * np.pi / wave_m * x_m[1] * 1e-6 * m_units(np.abs(z_m)))
    return np.interp(heights_m, z_m, _march(z_m, start_m, wave_m, x_m, lambda _: lens))


def exact_edge_db(nu):
    s, c = fresnel(nu)
    return -10 * np.log10(((0.5 - c) ** 2 + (0.5 - s) ** 2) / 2)
