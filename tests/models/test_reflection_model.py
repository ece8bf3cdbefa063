"""The reflection coefficient, the reflection point and the two-ray sum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from hopscope.models.reflections.coefficient import GROUNDS, GroundConstants, beam_gain_db, fresnel_coefficient
from hopscope.models.reflections.geometry import specular
from hopscope.models.reflections.plane import fit_plane, visible_plane
from hopscope.models.reflections.two_ray import effective_coefficient, two_ray_db

RADIUS_KM = 4 / 3 * 6371


def test_a_lossless_ground_has_brewsters_angle_and_the_normal_incidence_value():
    glass = GroundConstants(4.0, 0.0)
    assert abs(fresnel_coefficient(np.arctan(1 / 2), 6000, glass, True)) < 1e-12
    assert fresnel_coefficient(np.pi / 2, 6000, glass, False) == pytest.approx(-1 / 3)
    assert fresnel_coefficient(np.pi / 2, 6000, glass, True) == pytest.approx(1 / 3)


@pytest.mark.parametrize("name", GROUNDS)
def test_the_magnitude_is_that_of_technical_note_101(name):
    """Its real-valued form, in p, q, b and m."""
    (epsilon, sigma), mhz, psi = GROUNDS[name], 450.0, np.radians([0.01, 0.5, 3, 10, 45])
    x, base, sine = 1.8e4 * sigma / mhz, epsilon - np.cos(psi) ** 2, np.sin(psi)
    p = np.sqrt((np.hypot(base, x) + base) / 2)
    q = x / (2 * p)
    for vertical, b, m in ((True, epsilon**2 + x**2, 2 * (p * epsilon + q * x)), (False, 1, 2 * p)):
        even, odd = 1 + b * sine**2 / (p**2 + q**2), m * sine / (p**2 + q**2)
        found = np.abs(fresnel_coefficient(psi, mhz, GROUNDS[name], vertical)) ** 2
        assert found == pytest.approx((even - odd) / (even + odd), rel=1e-9)


def test_the_sea_delays_a_vertical_wave_by_90_degrees_at_the_pseudo_brewster_angle():
    found = fresnel_coefficient(np.radians(np.linspace(0.1, 20, 4000)), 100, GROUNDS["salt_water"], True)
    assert np.degrees(np.angle(found[np.abs(found).argmin()])) == pytest.approx(-90, abs=1)


def test_the_manuals_dispersion_worksheet():
    """Its profile is not given. The reflection point and one discrimination angle fix the geometry."""
    length_m, near_m, mhz = 40513.0, 13130.0, 7590.0
    far_m = length_m - near_m
    grazing = np.radians(0.0696) * length_m / (2 * near_m)
    a_m, b_m = (grazing * x + x**2 / (2000 * 1.33 * 6371) for x in (near_m, far_m))
    point = specular(length_m / 1000, a_m, b_m, 1.33 * 6371)
    assert point.distance_km == pytest.approx(13.13, abs=1e-6)
    assert np.degrees(point.below_a_rad) == pytest.approx(0.15, abs=0.005)
    lost_a_db, lost_b_db = (-beam_gain_db(np.degrees(angle), 1.1) for angle in (point.below_a_rad, point.below_b_rad))
    assert lost_a_db == pytest.approx(0.19, abs=0.005)
    assert lost_b_db == pytest.approx(0.0429, abs=0.0002)
    ground = effective_coefficient(point, mhz, GROUNDS["average"], True, 2.66, divergence=False)
    assert lost_a_db + lost_b_db - 20 * np.log10(abs(ground)) == pytest.approx(1.02, abs=0.005)
    # The manual's delay counts the phase reversal as half a period.
    assert point.path_difference_m / 0.299792458 + 500 / mhz == pytest.approx(0.27, abs=0.005)


def test_the_beam_is_3_db_down_at_its_edge_and_has_no_step():
    assert beam_gain_db(np.array([0.5499999, 0.5500001, -0.55]), 1.1) == pytest.approx(-3.0103, abs=1e-4)


@given(st.floats(5, 25), st.floats(30, 300), st.floats(30, 300))
def test_the_reflection_point_obeys_fermat_on_a_true_sphere(length_km, a_m, b_m):
    radius_m, arc = 1000 * RADIUS_KM, length_km / RADIUS_KM

    def chord(h1, h2, angle):
        return np.sqrt((h1 - h2) ** 2 + 4 * (radius_m + h1) * (radius_m + h2) * np.sin(angle / 2) ** 2)

    best = minimize_scalar(
        lambda t: chord(a_m, 0, t * arc) + chord(0, b_m, (1 - t) * arc), bounds=(0, 1), options={"xatol": 1e-9}
    )
    point = specular(length_km, a_m, b_m, RADIUS_KM)
    assert point.distance_km == pytest.approx(best.x * length_km, abs=0.002)
    assert point.path_difference_m == pytest.approx(best.fun - chord(a_m, b_m, arc), rel=2e-4)
    back = specular(length_km, b_m, a_m, RADIUS_KM)
    assert (back.path_difference_m, back.divergence) == pytest.approx((point.path_difference_m, point.divergence))


def test_a_flat_mirror_gives_the_plane_earth_law():
    heights_m = np.linspace(2, 60, 200)
    point = specular(20.0, 30.0, heights_m, np.inf)
    expected = 2 * np.abs(np.sin(2 * np.pi * 30 * heights_m / (0.299792458 * 20e3)))
    found_db = two_ray_db(np.asarray(-1 + 0j), point.path_difference_m, 1000.0)
    assert 10 ** (found_db / 20) == pytest.approx(expected, abs=1e-4)
    assert (point.divergence == 1).all()


def test_there_is_no_reflection_beyond_the_horizon_or_from_under_the_plane():
    horizon_km = 2 * np.sqrt(2 * RADIUS_KM * 0.02)
    point = specular(np.array([horizon_km - 0.01, horizon_km + 0.01, 5]), np.array([20, 20, -1]), 20.0, RADIUS_KM)
    assert point.exists.tolist() == [True, False, False]


def test_planes_recover_a_slope_and_its_roughness():
    km = np.linspace(0, 20, 2001)
    assert fit_plane(km, 100 + 2 * km, 5, 15) == pytest.approx((5, 15, 100, 140, 0))
    assert fit_plane(km, np.abs(km - 10), 10, 20, two_point=True)[2:4] == pytest.approx((-10, 10))
    assert fit_plane(km, np.sin(2 * np.pi * km / 1.3), 0, 20).roughness_m == pytest.approx(0.5**0.5, abs=0.02)
    # All of a flat path is seen, and a uniform spread has a deviation of its length over √12.
    plane = visible_plane(km, 0 * km, 50, 50, RADIUS_KM)
    assert plane[:2] == pytest.approx((10 - 20 / 12**0.5, 10 + 20 / 12**0.5), abs=0.01)
    assert visible_plane(km, 0 * km, 2, 2, RADIUS_KM) is None
