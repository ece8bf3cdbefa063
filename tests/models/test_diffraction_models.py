import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from hopscope.errors import InputError
from hopscope.models.diffraction import clutter, formulas, troposcatter, variability
from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.methods import METHODS
from hopscope.models.diffraction.path import DiffractionPath, upper_hull
from hopscope.models.diffraction.spherical_earth import spherical_earth_loss_db
from hopscope.models.itm import variability as itm
from hopscope.models.reflections.coefficient import GROUNDS
from hopscope.project.options import diffraction as names
from support.full_wave import exact_edge_db
from support.made_terrain import hills

FLAT = 1e9  # as K
MHZ = 2997.92458  # 0.1 m


def nu_of(height_m, near_km, far_km):
    return height_m * math.sqrt(2 / 0.1 * (1 / near_km + 1 / far_km) / 1000)


def walls(heights_m, length_km=30):
    """Thin walls, by their km, measured from the ray. The plain is far below."""
    km = np.linspace(0, length_km, 100 * length_km + 1)
    ground_m = np.zeros(km.size)
    for at_km, height_m in heights_m.items():
        ground_m[round(100 * at_km)] = 500 + height_m
    return DiffractionPath(km, ground_m, (500, 500), MHZ, FLAT)


def sea(length_km, height_m=30.0, mhz=2000.0):
    return DiffractionPath(np.linspace(0, length_km, 2001), np.zeros(2001), (height_m, height_m), mhz)


def solve(method, path, **choices):
    return METHODS[method](path, Choices(**choices))


def loss(method, path, **choices):
    return solve(method, path, **choices).loss_db


def test_the_options_name_what_the_models_have():
    assert list(names.METHOD_TITLES) == list(METHODS)
    assert set(names.CLIMATE_NAMES) == set(variability.CLIMATES) == set(itm.CLIMATES)
    assert (set(names.TREE_TYPES), set(names.BUILDING_TYPES)) == (set(clutter.TREES), set(clutter.BUILDINGS))


def test_the_knife_edge_follows_the_fresnel_integrals():
    nu = np.linspace(-0.8, 30, 3000)
    assert np.abs([formulas.knife_edge_db(value) for value in nu] - exact_edge_db(nu)).max() < 0.15
    assert formulas.knife_edge_db(-0.81) == 0


@pytest.mark.parametrize("height_m", [-8, 0, 15, 90])
def test_all_the_edge_methods_agree_with_fresnel_on_one_wall(height_m):
    expected_db = exact_edge_db(nu_of(height_m, 10, 20))
    for method in ("knife-edge", "effective-knife-edge", "deygout", "epstein-peterson", "rounded-obstacle", "pathloss"):
        assert loss(method, walls({10: height_m})) == pytest.approx(expected_db, abs=0.15), method


def test_two_walls_by_each_construction():
    path = walls({10: 60, 20: 45})
    peterson_db = exact_edge_db(nu_of(60 - 22.5, 10, 10)) + exact_edge_db(nu_of(45 - 30, 10, 10))
    deygout_db = exact_edge_db(nu_of(60, 10, 20)) + exact_edge_db(nu_of(45 - 30, 10, 10))
    crossing_km = 30 * 4.5 / (6 + 4.5)
    expected = {
        **dict.fromkeys(("epstein-peterson", "tirem", "nsma"), peterson_db),
        **dict.fromkeys(("deygout", "pathloss"), deygout_db),
        "effective-knife-edge": exact_edge_db(nu_of(6 * crossing_km, crossing_km, 30 - crossing_km)),
    }
    for method, expected_db in expected.items():
        assert loss(method, path) == pytest.approx(expected_db, abs=0.2), method
    assert loss("pathloss", path, multiple_edges="epstein-peterson") == pytest.approx(peterson_db, abs=0.2)
    assert loss("knife-edge", path, obstacle_km=20) == pytest.approx(exact_edge_db(nu_of(45, 20, 10)), abs=0.15)


def test_the_average_line_is_near_that_of_p530():
    for height_m in (-10, 0, 30):
        p530_db = 10 + 20 * nu_of(height_m, 10, 20) / math.sqrt(2)
        assert loss("average", walls({10: height_m})) == pytest.approx(p530_db, abs=1.4)


@pytest.mark.parametrize("points", [601, 6001])
@pytest.mark.parametrize("height_m", [-5, 40, 120])
def test_a_round_hill_gives_back_its_radius(points, height_m):
    km = np.linspace(0, 30, points)
    radius_m = 20e3
    ground_m = np.maximum(500 + height_m - (1000 * (km - 15)) ** 2 / (2 * radius_m), 0)
    (step,) = solve("pathloss", DiffractionPath(km, ground_m, (500, 500), MHZ, FLAT)).steps
    assert step.radius_km == pytest.approx(20, rel=0.02)


def test_the_rounded_obstacles_branches_meet():
    for product in (3, 5):
        below, above = (formulas.rounded_db(product + side, 1) for side in (-1e-9, 1e-9))
        assert below == pytest.approx(above, abs=0.15)


@pytest.mark.parametrize(("length_km", "mhz"), [(70, 2000), (120, 2000), (60, 6000), (120, 400)])
def test_a_smooth_earth_matches_the_sphere_of_p452(length_km, mhz):
    path = sea(length_km, mhz=mhz)
    given = map(np.float64, (length_km, 30, 30))
    expected_db = float(spherical_earth_loss_db(*given, path.radius_m / 1000, mhz / 1000, 0.0, False))
    for method in ("rough-earth", "longley-rice", "delta-bullington", "pathloss", "tirem", "nsma"):
        assert loss(method, path) == pytest.approx(expected_db, rel=0.02), method
    assert loss("rounded-obstacle", path) == pytest.approx(expected_db, rel=0.05)  # far from isolated


def test_height_gain_supplies_most_of_what_a_knife_edge_misses_at_a_smooth_horizon():
    path = sea(45.4)  # just past grazing
    expected_db = float(spherical_earth_loss_db(*map(np.float64, (45.4, 30, 30)), path.radius_m / 1000, 2, 0.0, False))
    assert expected_db - loss("knife-edge", path) > 9
    assert loss("knife-edge", path) + loss("height-gain", path) == pytest.approx(expected_db, abs=3.5)
    assert loss("height-gain", walls({10: 60})) == 0


def test_two_ray_on_a_plane_is_the_textbook_sum():
    for height_m in (5, 12.5, 20):
        path = DiffractionPath(
            np.linspace(0, 10, 101), np.zeros(101), (20, height_m), MHZ, FLAT, ground=GROUNDS["salt_water"]
        )
        expected_db = -20 * math.log10(abs(2 * math.sin(2 * math.pi * 20 * height_m / (0.1 * 10e3))))
        assert loss("two-ray", path) == pytest.approx(expected_db, abs=0.02)


@pytest.mark.parametrize(
    ("path", "models"),
    [
        (walls({10: -100}), ("Free space",) * 3),
        (walls({10: -20}), ("Free space", "Longley-Reasoner", "Longley-Reasoner")),
        (walls({10: -5, 20: -5}), ("2 isolated obstacles", "Longley-Reasoner", "Longley-Reasoner")),
        (walls({10: 30}), ("Isolated obstacle", "Single knife edge", "Single knife edge")),
        (walls({10: 90, 10.2: 90}), ("Isolated obstacle", "Effective knife edge and rough earth", "Isolated obstacle")),
        (walls({8: 60, 15: 80, 22: 60}), ("Irregular terrain", "3 knife edges, Epstein-Peterson", "Rough earth")),
        (sea(48), ("Irregular terrain", "Effective knife edge", "Rough earth")),
        (sea(100), ("Irregular terrain", "Rough earth", "Rough earth")),
    ],
)
def test_the_selections_choose_as_described(path, models):
    assert tuple(solve(method, path).model for method in ("pathloss", "tirem", "nsma")) == models


def test_longley_reasoner_in_its_metric_form():
    path = sea(38)
    assert 0 < path.clearance_f1 < 0.5
    expected_db = 9 * 2 - 3.5 * math.log10(30 / path.wavelength_m) + 0.07 * 38
    assert loss("tirem", path) == pytest.approx(expected_db, abs=0.02)
    for mhz in (150, 200):  # the blend with irregular terrain has no step
        assert loss("tirem", sea(38, mhz=mhz - 0.01)) == pytest.approx(loss("tirem", sea(38, mhz=mhz + 0.01)), abs=0.02)


@given(st.lists(st.floats(-100, 100), min_size=1, max_size=300), st.floats(0, 0.05))
def test_the_hull_is_that_of_qhull(noise, bend):
    x = np.arange(len(noise) + 2.0)
    y = np.array([0, *noise, 0]) + bend * x * (x[-1] - x)
    corners = np.sort(ConvexHull(np.column_stack([[*x, 0, x[-1]], [*y, -1e3, -1e3]])).vertices)[:-2]
    ours = upper_hull(x, y)
    assert np.interp(x, x[ours], y[ours]) == pytest.approx(np.interp(x, x[corners], y[corners]), abs=1e-6)


def outcome(method, path):
    try:
        return loss(method, path)
    except InputError:
        return None


@given(
    st.integers(0, 200),
    st.sampled_from([0.01, 0.1, 1.0]),
    st.sampled_from([2.0, 40.0, 300.0]),
    st.tuples(st.floats(0, 150), st.floats(0, 150)),
    st.floats(100, 40000),
    st.sampled_from([0.1, 0.7, 4 / 3, 1e9]),
)
def test_a_reversed_path_has_the_same_loss(seed, step_km, relief_m, height_m, mhz, k_factor):
    path = DiffractionPath(np.arange(81) * step_km, hills(seed, relief_m=relief_m)[40], height_m, mhz, k_factor)
    back = replace(path, ground_m=path.ground_m[::-1], height_m=height_m[::-1])
    for method in METHODS:
        there_db, back_db = outcome(method, path), outcome(method, back)
        assert there_db is None or math.isfinite(there_db)
        if method != "longley-rice":  # ITM rounds the limits of its fits toward end A
            assert back_db == pytest.approx(there_db, abs=0.01), method


def test_the_manuals_clutter_example():
    assert clutter.clutter_loss_db("wet-evergreen", 15, 3, 25, 100, 960, vertical=False) == pytest.approx(
        11.7, abs=0.05
    )


def test_clutter_takes_the_easiest_way():
    assert clutter.clutter_loss_db("wood", 20, 30, 15, 1e4, 3000, True) == pytest.approx(15)
    over_db = exact_edge_db(2 * math.sqrt(2 / (0.1 * 50)))
    assert clutter.clutter_loss_db("metal", 50, 2, 15, 1e4, MHZ, True) == pytest.approx(over_db, abs=0.15)
    assert clutter.clutter_loss_db("metal", 50, 2, 15, 1, MHZ, True) < 1


def test_troposcatter_matches_itms_form_of_the_same_curves():
    for length_km, (a, b, c) in {
        200: (133.4, 0.332e-3, -10),
        500: (104.6, 0.212e-3, -2.5),
        900: (71.8, 0.157e-3, 5),
    }.items():
        path = sea(length_km)
        angle = 1000 * length_km / path.radius_m - 2 * math.sqrt(2 * 30 / path.radius_m)
        product_m = 1000 * length_km * angle
        expected_db = a + b * product_m + c * math.log10(product_m) + 10 * math.log10(2000 * angle**4)
        assert troposcatter.scatter_loss_db(path, 301) == pytest.approx(expected_db, abs=0.6)


def test_the_troposcatter_laws_cross_and_have_limits():
    names = "auto", "30-log-f", "20-log-f"
    laws = [troposcatter.scatter_loss_db(sea(200, mhz=3981), 301, law) for law in names]
    assert max(laws) - min(laws) < 0.001
    auto, steep, shallow = (troposcatter.scatter_loss_db(sea(200, mhz=9000), 301, law) for law in names)
    assert (auto, steep - shallow) == pytest.approx((shallow, 10 * math.log10(9000) - 36))
    for path, why in ((sea(20), "line of sight"), (sea(45.5), "grazing")):
        with pytest.raises(InputError, match=why):
            troposcatter.scatter_loss_db(path, 301)


@pytest.mark.parametrize("mhz", [50, 150, 900, 6000, 23000])
@pytest.mark.parametrize(("length_km", "ridge_m"), [(20, 0), (20, 300), (60, 0), (150, 0), (150, 300), (300, 0)])
def test_with_troposcatter_higher_antennas_never_lose_more(mhz, length_km, ridge_m):
    km = np.linspace(0, length_km, 101)
    ground_m = np.where(np.arange(101) == 30, ridge_m, 0.0)
    losses_db = []
    for height_m in np.geomspace(1, 2000, 80):
        path = DiffractionPath(km, ground_m, (height_m, height_m), mhz)
        loss_db = METHODS["delta-bullington"](path, Choices()).loss_db
        with suppress(InputError):
            loss_db = troposcatter.combined_loss_db(loss_db, troposcatter.scatter_loss_db(path, 310))
        losses_db.append(loss_db)
    assert np.diff(losses_db).max() < 1e-9


def test_troposcatter_adds_nothing_at_grazing():
    rise_rad = np.array([-1e-3, 0, 2.5e-5 + 1e-9])
    path = troposcatter.ScatterPath(200.0, (rise_rad, rise_rad), (600.0, 600.0), 301.0)
    assert troposcatter.combined_loss_db(12.0, troposcatter.loss_db(path, 4500.0)) == pytest.approx(12, abs=1e-4)


def test_the_manuals_over_the_horizon_example():
    assert troposcatter.combined_loss_db(34.75, 41.65) == pytest.approx(33.94, abs=0.005)
    printed = [
        (50, 33.51, 27.66, 33.51, 39.36),
        (80, 30.45, 24.34, 36.14, 42.18),
        (90, 28.85, 22.42, 37.26, 43.49),
        (99, 24.19, 16.29, 40.34, 47.37),
        (99.9, 20.78, 11.48, 42.56, 50.35),
        (99.99, 17.99, 7.40, 44.40, 52.92),
        (99.995, 17.43, 6.58, None, None),
        (99.9975, 16.68, 5.47, None, None),
    ]
    for row, expected in zip(variability.quantiles(33.51, 4.66, 3.755), printed, strict=True):
        assert tuple(vars(row).values()) == pytest.approx(expected, abs=0.025)
    # The example gives no distance, but a single one must explain all three of its climate terms.
    assert variability.climate_terms_db("continental-temperate", 73) == pytest.approx([0.43, 4.66, 3.75], abs=0.06)
    assert variability.quantiles(0, 10, 10)[-1].minimum_95_db == -6


@pytest.mark.parametrize("climate", variability.CLIMATES)
def test_the_climate_tables_agree_with_itms_separate_fit(climate):
    other = itm.CLIMATES[climate]
    for km in (30, 80, 130, 200, 300, 500):
        median_db, up_db, down_db = variability.climate_terms_db(climate, km)
        assert median_db == pytest.approx(itm.curve_db(other.median, km), abs=1.5)
        if km <= 200 and climate != "maritime-temperate-sea":  # elsewhere the two fits part
            assert up_db == pytest.approx(1.2816 * itm.curve_db(other.enhancement, km), abs=2.5)
            assert down_db == pytest.approx(1.2816 * itm.curve_db(other.fading, km), abs=2.5)
