"""The ray trace against closed forms, two-ray optics and a general integrator."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hopscope.models.ray_trace import atmosphere
from hopscope.models.ray_trace.arrivals import arrivals, covering_rays
from hopscope.models.ray_trace.rays import trace
from hopscope.models.ray_trace.surface import Surface, smoothed_surface
from hopscope.models.reflections.geometry import specular

X_M = np.linspace(0, 30e3, 601)
EVERYWHERE = np.ones(X_M.size, bool)
SEA = Surface(X_M, 0 * X_M, EVERYWHERE)


def arriving(surface, air, start_m, heights_m, bounces=1):
    return arrivals(covering_rays(surface, air, start_m, heights_m, bounces), surface.x_m[-1], heights_m)


@pytest.mark.parametrize("k", [4 / 3, 0.5, np.inf, -0.5])
def test_a_ray_in_a_constant_gradient_is_the_parabola(k):
    launch = np.array([-0.002, 0.0, 0.003])
    rays = trace(SEA, atmosphere.constant_gradient(k), 500.0, launch, 0)
    expected_m = 500 + launch[:, None] * X_M + X_M**2 / (2 * k * 6371e3)
    assert rays.heights_m(X_M) == pytest.approx(expected_m, abs=1e-9)


@pytest.mark.parametrize("k", [0.8, 4 / 3, np.inf, -3.0])
def test_a_smooth_path_gives_the_geometry_of_two_ray_optics(k):
    heights_m = np.linspace(25, 90, 66)
    found = arriving(SEA, atmosphere.constant_gradient(k), 60.0, heights_m)
    direct, echo = (np.flatnonzero(found.bounces == n)[np.argsort(found.target[found.bounces == n])] for n in (0, 1))
    assert found.target[direct].tolist() == found.target[echo].tolist() == list(range(66))
    point = specular(30.0, 60.0, heights_m, k * 6371)
    assert found.optical_m[echo] - found.optical_m[direct] == pytest.approx(point.path_difference_m, abs=1e-5)
    assert found.bounce_x_m[echo, 0] == pytest.approx(1000 * point.distance_km, abs=1)
    assert found.grazing_rad[echo, 0] == pytest.approx(point.grazing_rad, rel=1e-3)
    assert found.focusing[direct] == pytest.approx(1)
    assert np.sqrt(found.focusing[echo]) == pytest.approx(point.divergence, rel=2e-3)
    assert not found.caustics.any()


def test_rays_in_an_elevated_duct_match_an_integrator():
    air = atmosphere.elevated_duct(200, 280, 320, 10)
    x_m, launch = np.linspace(0, 150e3, 301), np.array([-0.002, 0.001, 0.003, 0.0055])
    rays = trace(Surface(x_m, 0 * x_m, x_m >= 0), air, 270.0, launch, 0)

    def change(_, state):
        gradient = 0.125 if 200 < state[0] < 280 else -0.25 if 280 <= state[0] < 320 else 0.75 / 6.371
        return [state[1], 1e-6 * gradient, state[1] ** 2 / 2 + 1e-6 * air.m_units(state[0])]

    for slope, found_m, optical_m in zip(launch, rays.heights_m(x_m), rays.optical_m, strict=True):
        exact = solve_ivp(change, (0, 150e3), [270, slope, 0], t_eval=x_m, rtol=1e-11, atol=1e-12, max_step=2e3).y
        assert found_m == pytest.approx(exact[0], abs=1e-3)
        assert optical_m == pytest.approx(exact[2, -1], abs=1e-5)
    assert (rays.z_m < 320).tolist() == [True, True, True, False]


def test_a_surface_duct_traps_rays_up_to_the_critical_angle_and_bounces_them_at_its_period():
    air, x_m = atmosphere.surface_duct(0, 50, 20), np.linspace(0, 60e3, 1201)
    critical = np.sqrt(2e-6 * 0.4 * 40)  # Snell's law, from 10 m up
    assert air.trapping_rad(10.0) == pytest.approx(critical)
    rays = trace(Surface(x_m, 0 * x_m, x_m >= 0), air, 10.0, np.array([0, 0.99 * critical, 1.01 * critical]), 2)
    first_m = np.sqrt(2 * 10 / 0.4e-6)
    assert rays.bounce_x_m[0] == pytest.approx([first_m, 3 * first_m])
    assert rays.x_m[0] == pytest.approx(5 * first_m)  # the third bounce is not allowed
    assert rays.bounces.tolist() == [2, 1, 0]
    assert rays.arrived.tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("air", "start_m", "length_m"),
    [(atmosphere.surface_duct(0, 60, 20), 25.0, 50e3), (atmosphere.elevated_duct(200, 280, 320, 10), 270.0, 90e3)],
)
def test_caustics_are_counted_where_neighbouring_rays_cross(air, start_m, length_m):
    x_m, launch = np.linspace(0, length_m, 901), np.linspace(-0.0031, 0.0033, 200)
    surface = Surface(x_m, 0 * x_m, x_m >= 0)
    rays, beside = (trace(surface, air, start_m, launch + step, 2) for step in (0, 1e-9))
    flipped = (beside.z_m < rays.z_m)[rays.arrived]
    assert rays.caustics[rays.arrived].any()
    assert (flipped == (rays.caustics + rays.bounces)[rays.arrived] % 2).all()


def test_hits_on_rough_ground_match_a_dense_search():
    random = np.random.default_rng(6)
    ground_m = np.cumsum(random.normal(0, 1.5, X_M.size))
    launch, dense_m = np.linspace(-0.02, 0.002, 150), np.linspace(0, 30e3, 30001)
    rays = trace(Surface(X_M, ground_m, EVERYWHERE), atmosphere.constant_gradient(1), 40.0, launch, 0)
    under = 40 + launch[:, None] * dense_m + dense_m**2 / (2 * 6371e3) < np.interp(dense_m, X_M, ground_m)
    assert rays.x_m == pytest.approx(np.where(under.any(axis=1), dense_m[under.argmax(axis=1)], 30e3), abs=1)


def test_a_tilted_mirror_gives_the_image_and_an_inhibited_stretch_gives_nothing():
    air, heights_m = atmosphere.constant_gradient(np.inf), np.array([150.0 + 40])
    found = arriving(Surface(X_M, X_M / 200, EVERYWHERE), air, 20.0, heights_m)
    assert found.bounce_x_m[found.bounces == 1, 0] == pytest.approx([10e3], abs=1)
    assert np.ptp(found.optical_m) == pytest.approx(2 * 20 * 40 / 30e3, abs=1e-6)
    assert arriving(Surface(X_M, X_M / 200, np.abs(X_M - 10e3) > 500), air, 20.0, heights_m).bounces.tolist() == [0]


def test_smoothing_keeps_slopes_and_summits_and_removes_noise():
    none = 0 * X_M
    assert smoothed_surface(X_M, X_M / 100, none, EVERYWHERE, 600, 0.05).z_m == pytest.approx(X_M / 100)
    ground_m = np.random.default_rng(1).normal(0, 0.5, X_M.size)
    ground_m[300] = 40
    surface = smoothed_surface(X_M, ground_m, none, EVERYWHERE, 600, 0.05)
    assert (surface.z_m[300], surface.mirror[300]) == (40, False)
    assert surface.z_m[50:250].std() < 0.2
    assert surface.mirror[50:250].all()
