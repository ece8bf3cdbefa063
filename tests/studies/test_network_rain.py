"""Rain scatter across a network: its screens lose nothing, and it agrees with the study of a pair."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopscope
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.antennas.gain_limits import GainLimits
from hopscope.models.antennas.pattern import ENVELOPES, Cut, Pattern, pattern_in_use
from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.models.rain_scatter.batch import exceeded_coupling_db, heaviest_rain_mm_h
from hopscope.models.rain_scatter.bound import most_coupling_db
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.geometry import place_cells
from hopscope.models.rain_scatter.procedure import classes_of
from hopscope.models.rain_scatter.records import Beams, Conditions, RainTerminal, Scenario
from hopscope.models.rain_scatter.transfer import couplings
from hopscope.project.library import NO_FILES
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.pairs import rain_facts
from hopscope.studies.p452.horizons import horizons_toward_deg
from hopscope.studies.p452.rain import zone_rates
from support.made_terrain import hills, terrain_of
from support.networks import network_on
from support.rain_dense import dense_loss_db
from support.shared_data import shared

RAIN = NetworkOptions(mechanisms="clear air and rain", cull_i_n_db=-300)
PLAIN = terrain_of(np.full((241, 241), 200), step=1 / 600)
HILLS = terrain_of(hills(3, 121, 60, 4), 40, 5, 1 / 200)
DISHES = [(None, gain) for gain in (0, 25, 38, 44, 55)]
DISHES += [(pattern_in_use(one, 18000, "H"), 42) for one in ENVELOPES.values()]
FILES = (
    "field/antennas/AF-11G35-S45.ant",
    "field/antennas/PBM3-Hpol.ant",
    "antennas/SV460-SF2SNM.pafx",
    "antennas/AMB4520R8v06_1845_M45_04T_y1.msi",
    "antennas/DB413-B.ant",
)


@pytest.fixture(scope="module")
def measured():
    patterns = [hopscope.read_pattern(shared(f"inputs/{name}")) for name in FILES]
    return [(pattern, pattern.peak_dbi or gain) for pattern, gain in zip(patterns, (35, 20, 17, 19, 12), strict=True)]


def zone(name, height_km):
    pct, mm_h = zone_rates(name)
    return classes_of(mm_h, pct, height_km)


def random_pairs(seed, count, antennas):
    """Many of the beams point nearly at the other station, and many are nearly level."""
    random, shape = np.random.default_rng(seed), (2, count)
    beams = Beams(
        np.exp(random.uniform(np.log(0.1), np.log(150), count)),
        0.02 + 2.5 * random.random(shape) ** 3,
        np.where(random.random(shape) < 0.4, random.normal(0, 4, shape), random.uniform(-180, 180, shape)),
        random.normal(0, 1, shape) * random.choice([0.2, 1, 15], count),
        random.integers(len(antennas), size=shape),
    )
    air = (np.full(count, value) for value in (0.0, 0.0, 1013.25, 15.0, 7.5))
    return beams, Conditions(random.choice([2.0, 6, 11, 18, 23, 38, 80], count), *air), random.normal(-1, 1.5, shape)


def exceeded_db(beams, conditions, horizon_deg, antennas, classes, least_db, time_pct=0.01):
    def horizons(pairs, rough):
        return horizon_deg[:, pairs] - 0.3 * rough

    gains = Gains(antennas, beams.antenna)
    return exceeded_coupling_db(place_cells(beams), conditions, gains, horizons, classes, time_pct, least_db)


def bounds_db(cells, ghz, antennas, classes, rain_mm_h):
    return most_coupling_db(cells, GainLimits(antennas), ghz, classes, rain_mm_h, np.full(ghz.size, -np.inf))


@pytest.mark.parametrize(("kind", "count", "name", "height_km"), [("dishes", 80, "P", 1.5), ("measured", 16, "K", 3)])
def test_no_screen_loses_a_pair_that_just_reaches_the_threshold(request, kind, count, name, height_km):
    antennas = DISHES if kind == "dishes" else request.getfixturevalue("measured")
    beams, conditions, horizon_deg = random_pairs(5, count, antennas)
    classes = zone(name, height_km)
    whole_db, _ = exceeded_db(beams, conditions, horizon_deg, antennas, classes, np.full(count, -np.inf))
    assert (whole_db > -140).sum() > count / 8
    found_db, given_up = exceeded_db(beams, conditions, horizon_deg, antennas, classes, whole_db)
    strong = whole_db > -250
    assert not given_up[strong].any()
    assert np.array_equal(found_db[strong], whole_db[strong])
    assert exceeded_db(beams, conditions, horizon_deg, antennas, classes, whole_db + 10)[1][strong].all()

    cells = place_cells(beams)
    most_db = bounds_db(
        cells, conditions.frequency_ghz[cells.pair], antennas, classes, heaviest_rain_mm_h(classes, 0.01)
    )
    assert np.all(most_db.reshape(2, -1).max(axis=0) >= whole_db)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.floats(0, 6))
def test_the_bound_holds_where_nothing_attenuates(seed, height_km):
    beams, conditions, _ = random_pairs(seed, 40, DISHES)
    cells = place_cells(beams)
    conditions = conditions._replace(frequency_ghz=np.full(40, 2.0)).where(cells.pair)
    classes = classes_of(np.array([10.0]), np.array([1.0]), height_km)
    table = couplings(cells, conditions, Gains(DISHES, cells.antenna), classes.rain_mm_h, classes.height_km, 256)
    assert np.all(
        table.max(axis=(1, 2)) <= 10 ** (bounds_db(cells, conditions.frequency_ghz, DISHES, classes, 10) / 10)
    )


def test_the_bound_is_close_for_crossing_beams():
    ends = [RainTerminal(altitude_km=0.3, azimuth_offset_deg=deg, elevation_deg=1, gain_dbi=40) for deg in (45, -45)]
    scenario = Scenario(distance_km=30, frequency_ghz=2, first=ends[0], second=ends[1])
    classes = classes_of(np.array([10.0]), np.array([1.0]), 3)
    most_db = bounds_db(place_cells(scenario.beams), np.full(2, 2.0), scenario.antennas, classes, 10)
    assert 0 < most_db[0] + dense_loss_db(scenario, 0, 10, [5.0])[0] < 13


@pytest.mark.parametrize(("first", "second", "ghz"), [(0, 0, 11), (1, 2, 23), (3, 4, 2)])
def test_measured_patterns_against_the_dense_integral(measured, first, second, ghz):
    ends = [
        RainTerminal(
            altitude_km=0.4, azimuth_offset_deg=deg, elevation_deg=up, gain_dbi=gain, pattern=pattern, horizon_deg=-0.4
        )
        for deg, up, (pattern, gain) in ((35, 1.5, measured[first]), (-60, 0.5, measured[second]))
    ]
    scenario = Scenario(distance_km=9, frequency_ghz=ghz, first=ends[0], second=ends[1])
    classes = classes_of(np.array([30.0]), np.array([0.01]), 3)
    classes = classes._replace(height_km=np.array([3.0]), time_pct=np.array([[0.01]]))
    expected_db = -min(dense_loss_db(scenario, axis, 30, [3.0])[0] for axis in (0, 1))
    horizon_deg, least_db = np.full((2, 1), -0.4), np.array([expected_db - 0.3])
    found_db, given_up = exceeded_db(
        scenario.beams, scenario.conditions, horizon_deg, scenario.antennas, classes, least_db
    )
    assert not given_up[0]
    assert found_db[0] == pytest.approx(expected_db, abs=0.2)
    cells = place_cells(scenario.beams)
    assert bounds_db(cells, np.full(2, float(ghz)), scenario.antennas, classes, 30).max() > expected_db


def test_a_lopsided_pattern_keeps_its_sides():
    """The pattern is weak on the left and below, so mirror images differ."""
    cut = Cut((-180.0, -30.0, 0.0, 30.0, 180.0), (-40.0, -40.0, 0.0, 0.0, -40.0))
    pattern = Pattern("odd", (0.0, 180.0), (0.0, -40.0), horizontal=cut, vertical=cut)
    assert gain_toward_dbi(pattern, 10, 20, 0) > gain_toward_dbi(pattern, 10, -20, 0) + 20
    losses_db = []
    for side in (1, -1):
        first = RainTerminal(altitude_km=1, azimuth_offset_deg=side * 5, elevation_deg=0, gain_dbi=10, pattern=pattern)
        second = RainTerminal(altitude_km=1, azimuth_offset_deg=-side * 90, elevation_deg=0, gain_dbi=40)
        scenario = Scenario(distance_km=4, frequency_ghz=2, first=first, second=second)
        cell = place_cells(scenario.beams).where(np.array([0])).behind(np.zeros((2, 1)))
        gains = Gains(scenario.antennas, cell.antenna)
        (found,) = couplings(cell, scenario.conditions, gains, np.array([10.0]), np.array([3.0]), 4096).ravel()
        losses_db.append(-10 * np.log10(found))
        assert losses_db[-1] == pytest.approx(dense_loss_db(scenario, 0, 10, [3.0])[0], abs=0.2)
    assert losses_db[1] > losses_db[0] + 1


def link(name, a, b, **more):
    ends = {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 40, "gain_b_dbi": 40, "tx_power_dbm": 20}
    values = {"frequency_mhz": 11000, "frequency_b_mhz": 11500, "bandwidth_mhz": 30} | ends | more
    return Link(link=name, lat_a=a[0], lon_a=a[1], lat_b=b[0], lon_b=b[1], **values)


def case_and_pair(links, tx, rx, terrain=PLAIN, options=RAIN):
    case = next(one for one in hopscope.network_interference(links, terrain, options).cases if one[:2] == (tx, rx))
    by_name = {one.link: one for one in links}
    ends = [hopscope.link_end(by_name[name[:-2]], name[-1], terrain, NO_FILES) for name in (tx, rx)]
    return case, hopscope.rain_scatter(*ends, terrain, quick=True)


X = link("X", (0.2, 0.1), (0.2, 0.14))


@pytest.mark.parametrize(
    "other",
    [
        link("Y", (0.25, 0.2), (0.22, 0.16)),
        link("Y", (0.21, 0.14), (0.21, 0.1)),
        link("Y", (0.2, 0.22), (0.2, 0.18), polarization="V", rain_rate_mm_h=95, temperature_c=30),
        link("Y", (0.1, 0.05), (0.19, 0.08), water_vapour_g_m3=20, pressure_hpa=950),
    ],
    ids=["leading apart", "side by side", "one behind the other", "back to back"],
)
def test_beams_that_do_not_cross_get_the_rain_scatter_of_their_pair(other):
    case, alone = case_and_pair([X, other], "X:a", "Y:b")
    assert "rain" not in case.notes
    assert case.rain_scatter_dbm == pytest.approx(alone.levels[2]["interference_dbm"], abs=0.15)


def test_a_links_rain_height_counts_as_if_the_study_were_given_it():
    links = [replace(one, rain_height_km=0.14) for one in (X, link("Y", (0.25, 0.2), (0.22, 0.16)))]
    case, alone = case_and_pair(links, "X:a", "Y:b")
    bare = [replace(one, rain_height_km=None) for one in links]
    ends = [hopscope.link_end(one, end, PLAIN, NO_FILES) for one, end in zip(bare, "ab", strict=True)]
    told, untold = (
        hopscope.rain_scatter(*ends, PLAIN, hopscope.RainScatterOptions(rain_height_km=km), quick=True)
        for km in (0.1, None)
    )
    assert alone.levels == told.levels
    assert case.rain_scatter_dbm == pytest.approx(told.levels[2]["interference_dbm"], abs=0.15)
    assert abs(case.rain_scatter_dbm - untold.levels[2]["interference_dbm"]) > 1


def test_beams_in_line_are_negligible_and_one_site_is_not_computed():
    case, alone = case_and_pair([X, replace(X, link="Y")], "X:a", "Y:b")
    assert (case.rain_scatter_dbm, alone.cell) == (None, None)
    assert "rain scatter negligible" in case.notes
    result = hopscope.network_interference([X, link("Y", (0.25, 0.1), (0.2, 0.1))], PLAIN, RAIN)
    case = next(one for one in result.cases if one[:2] == ("X:a", "Y:b"))
    assert "rain scatter not computed" in case.notes


def test_a_pair_does_not_depend_on_its_batch_and_a_bad_one_fails_alone():
    links = network_on(HILLS, 6)
    links[2] = replace(links[2], rain_rate_mm_h=100)
    network = Network(links, HILLS, RAIN, NO_FILES)
    items = [[tx, (tx + 5) % 12, -165.0] for tx in range(12)]
    together = rain_facts(network, items, lambda: None)
    assert {fact["bound"] for fact in together} == {True, False}
    assert together == [rain_facts(network, [item], lambda: None)[0] for item in items]
    *before, failed = rain_facts(network, [*items[:3], [0, 0, -165.0]], lambda: None)
    assert before == together[:3]
    assert isinstance(failed, InputError)
    assert rain_facts(network, [], lambda: None) == []


def test_the_heaviest_rain_that_counts():
    classes = classes_of(np.array([2.0, 10, 50]), np.array([1, 0.1, 0.01]), 3)
    assert [heaviest_rain_mm_h(classes, pct) for pct in (0.001, 0.01, 0.011, 1, 1.1)] == [50, 50, 30, 6, 0]


def test_horizons_follow_the_geodesic_and_a_rough_one_is_never_higher():
    random = np.random.default_rng(3)
    rays = random.uniform([40.2, 5.2, 100, 0, 0], [40.4, 5.4, 900, 360, 15], (30, 5)).T
    found_deg, missing = horizons_toward_deg(HILLS, rays)
    assert not missing.any()
    for (lat, lon, altitude_m, azimuth_deg, km), deg in zip(rays.T, found_deg, strict=True):
        metres = np.linspace(0, 1000 * max(km, 0.1), 1001)[1:]
        ground_m = HILLS.elevation_m(*geodesic.forward(lat, lon, azimuth_deg, metres))
        slope = ((ground_m - altitude_m) / metres - metres / (2 * 4 / 3 * 6371e3)).max()
        assert deg == pytest.approx(np.degrees(np.arctan(max(slope, -0.17))), abs=1e-4)
    assert np.all(horizons_toward_deg(HILLS, rays, rough=True)[0] <= found_deg)
