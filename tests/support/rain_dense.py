"""P.452-17 §5 the slow way: an octree of small boxes, one random point in each, and the equations as printed.

It shares the antenna patterns, P.838 and P.676 with the product, and no geometry or quadrature.
"""

import itertools

import numpy as np

from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.models.gases import p676, p676_slant
from hopscope.models.rain import p838

EARTH_KM = 1.33 * 6371
CORNERS = np.array(list(itertools.product((-0.25, 0.25), repeat=3)))


def norm(vectors):
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def layout(scenario):
    """Positions from the Earth's centre, and boresights by eq 89 and 90."""
    delta = scenario.distance_km / EARTH_KM
    (e1, a1), (e2, a2) = (np.radians([end.elevation_deg, end.azimuth_offset_deg]) for end in scenario.terminals)
    sin, cos = np.sin, np.cos
    beams = [
        [cos(e1) * cos(a1), -cos(e1) * sin(a1), sin(e1)],
        [
            sin(e2) * sin(delta) - cos(e2) * cos(a2) * cos(delta),
            cos(e2) * sin(a2),
            sin(e2) * cos(delta) + cos(e2) * cos(a2) * sin(delta),
        ],
    ]
    ups = np.array([[0, 0, 1], [sin(delta), 0, cos(delta)]])
    return ups * [[EARTH_KM + end.altitude_km] for end in scenario.terminals], np.array(beams)


def closest_points(scenario):
    from scipy.optimize import nnls

    places, beams = layout(scenario)
    return places + nnls(np.array([beams[0], -beams[1]]).T, places[1] - places[0])[0][:, None] * beams


def boxes(scenario, origin, axes, radius_km, fineness):
    """Centres and sides, small against the distance to each beam and against the beam's own width."""
    places, beams = layout(scenario)
    places, beams = (places - origin) @ axes.T, beams @ axes.T
    side, across = 0.5, np.arange(-2.25, 2.5, 0.5)
    centres = np.array(list(itertools.product(across, across, np.arange(0.25, 15, 0.5))))
    while len(centres):
        centres = centres[np.hypot(centres[:, 0], centres[:, 1]) < radius_km + side]
        wanted = np.where(centres[:, 2] < 7, 0.5, 1.0)
        for end, place, beam in zip(scenario.terminals, places, beams, strict=True):
            along = np.maximum((centres - place) @ beam, 0)
            width = np.maximum(along * 10 ** (-end.gain_dbi / 20) * 1.5, 0.004)
            wanted = np.minimum(wanted, 1.5 * np.maximum(norm(centres - place - along[:, None] * beam) - side, width))
        split = side * fineness > wanted
        yield centres[~split], side
        centres, side = (centres[split, None] + side * CORNERS).reshape(-1, 3), side / 2


def gas_db(scenario, place, point):
    path = np.linspace(place, point, 2001)
    altitude, kelvin = norm(path) - EARTH_KM, scenario.temperature_c + 273.15
    dry = scenario.pressure_hpa - scenario.water_vapour_g_m3 * kelvin / 216.7
    vapour = scenario.water_vapour_g_m3 * np.exp(altitude[0] / 2)
    rates = p676.specific_attenuation_db_km(scenario.frequency_ghz, dry, kelvin, vapour)
    heights = p676_slant.equivalent_heights_km(scenario.frequency_ghz, scenario.pressure_hpa)
    along = sum(rate * np.exp(-altitude / height) for rate, height in zip(rates, heights, strict=True))
    return np.trapezoid(along, dx=norm(point - place) / 2000)


def water_factor(frequency_ghz):
    """|K|² at 15 °C, from the single-relaxation model in Ulaby and Long (2014): not the one in the product."""
    static = 88.045 - 0.4147 * 15 + 6.295e-4 * 15**2 + 1.075e-5 * 15**3
    period_s = 1.1109e-10 - 3.824e-12 * 15 + 6.938e-14 * 15**2 - 5.096e-16 * 15**3
    permittivity = 4.9 + (static - 4.9) / (1 + 1j * frequency_ghz * 1e9 * period_s)
    return abs((permittivity - 1) / (permittivity + 2)) ** 2


def dense_loss_db(scenario, axis, rate, rain_heights_km, fineness=3.0):
    """For one rain rate. The closest point must be in sight of both stations, and below 15 km."""
    f, radius = scenario.frequency_ghz, 3.3 * rate**-0.08 / 2
    wavelength_m = 0.299792458 / f
    places, beams = layout(scenario)
    crossing = closest_points(scenario)[axis]
    up = crossing / norm(crossing)
    east = np.cross([0.3, 1, 0], up)
    axes = np.array([east / norm(east), np.cross(up, east / norm(east)), up])
    random = np.random.default_rng(452)

    points, weight = [], []
    for centres, side in boxes(scenario, EARTH_KM * up, axes, radius, fineness):
        inside = centres + side * random.uniform(-0.5, 0.5, centres.shape)
        points.append(inside[np.hypot(inside[:, 0], inside[:, 1]) < radius])
        weight.append(np.full(len(points[-1]), side**3))
    local, weight = np.concatenate(points), np.concatenate(weight)
    points = EARTH_KM * up + local @ axes
    h = norm(points) - EARTH_KM

    h_r = np.array(rain_heights_km, float)[:, None]
    loss_db = 6.5 * np.maximum(h - h_r, 0)
    for end, place, beam in zip(scenario.terminals, places, beams, strict=True):
        offset = points - place
        r = norm(offset)
        right = np.cross(beam, place)
        turn_deg = np.degrees(np.arctan2(offset @ right, offset @ np.cross(place / norm(place), right)))
        rise_deg = np.degrees(np.arcsin((offset @ place / norm(place) / r).clip(-1, 1)))
        gain = 10 ** (gain_toward_dbi(end.pattern, end.gain_dbi, turn_deg, rise_deg, end.elevation_deg) / 10)
        seen = rise_deg >= end.horizon_deg
        near_km = 2 * wavelength_m * 10 ** (end.gain_dbi / 10) / np.pi**2 / 1000
        weight = weight * seen * gain / np.maximum(r, near_km) ** 2

        x, y, _ = axes @ (place - EARTH_KM * up)
        d, d_b = np.hypot(x, y), np.hypot(local[:, 0] - x, local[:, 1] - y)
        swing = np.arctan2(local[:, 1] - y, local[:, 0] - x) - np.arctan2(-y, -x)
        d_x = d * np.cos(swing) - np.sqrt(radius**2 - (d * np.sin(swing)) ** 2) if d > radius else 0 * r  # eq 121
        in_cell = r - d_x * r / d_b
        h_e = norm(place + offset * (d_x / d_b)[:, None]) - EARTH_KM
        wet = np.where(h <= h_r, in_cell, np.where(h_e < h_r, in_cell * (h_r - h_e) / (h - h_e + 1e-15), 0))  # eq 132
        r_m = 600 * rate**-0.5 * 10 ** -((rate + 1) ** 0.19)
        k, alpha = p838.coefficients(f, scenario.tilt_deg, end.elevation_deg)
        loss_db += k * rate**alpha * (wet + np.where(wet > 0, r_m * r / d_b * (1 - np.exp(-d_x / r_m)), 0))

    transfer_per_m = (weight * 10 ** (-loss_db / 10)).sum(axis=1) / 1000
    eta = np.pi**5 * water_factor(f) * 400 * rate**1.4 * 1e-18 / wavelength_m**4
    cos_s, over = -beams[0] @ beams[1], max(f - 10, 0)
    s_db = rate**0.4 * 1e-3 * (4 * over**1.6 * (1 + cos_s) / 2 + 5 * over**1.7 * (1 - cos_s) / 2)
    gases_db = sum(gas_db(scenario, place, crossing) for place in places)
    eq_73 = wavelength_m**2 / (4 * np.pi) ** 3 * eta * transfer_per_m
    return -10 * np.log10(eq_73) + s_db + gases_db + scenario.mismatch_db
