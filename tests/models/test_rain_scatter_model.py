"""Rain scatter, P.452-17 §5."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope.errors import InputError
from hopscope.models.antennas.pattern import ISOTROPIC, Pattern
from hopscope.models.gases import p676, p676_slant
from hopscope.models.rain import p838
from hopscope.models.rain_scatter import gases, procedure, rain
from hopscope.models.rain_scatter.procedure import (
    Scenario,
    cell_diameter_km,
    cell_placements,
    loss_distribution,
    transmission_loss_db,
)
from hopscope.models.rain_scatter.records import RainTerminal
from support.rain_dense import EARTH_KM, closest_points, dense_loss_db

RATES, EXCEEDED = np.array([1.0, 12, 42, 100]), np.array([2.0, 0.1, 0.01, 0.001])


def end(azimuth, elevation, gain, altitude=0.05, **more):
    return RainTerminal(
        altitude_km=altitude, azimuth_offset_deg=azimuth, elevation_deg=elevation, gain_dbi=gain, **more
    )


def path(distance, frequency, first, second, **more):
    return Scenario(distance_km=distance, frequency_ghz=frequency, first=first, second=second, **more)


def losses(scenario, rates, heights, axis=0):
    return transmission_loss_db(scenario, cell_placements(scenario)[axis], np.array(rates), np.array(heights))


LOBED = Pattern("lobed", (0, 1, 2, 3, 4, 10, 180), (0, -3, -35, -18, -40, -35, -55))
CROSSING = path(30, 11, end(40, 0.3, 40), end(-50, 0.35, 43, 0.08))
# The scenario, whose beam holds the cell, the rain rate and the rain heights.
CASES = {
    "earth station to terrestrial": (path(60, 6, end(10, 20, 55), end(-0.6, 1.2, 40)), 0, 30, [1, 3]),
    "terrestrial crossing": (CROSSING, 1, 50, [0.1, 3]),
    "cut by the horizons": (path(25, 18, end(30, 0, 42), end(-30, 0, 38), tilt_deg=90), 0, 20, [2]),
    "side lobe to main beam": (path(40, 14, end(60, 15, 50), end(20, 1, 38), mismatch_db=3), 0, 25, [1, 4]),
    "station inside the cell": (path(20, 12, end(30, 60, 48), end(-0.8, 3, 36)), 0, 40, [0.5, 3]),
    "zenith beam": (path(15, 20, end(0, 90, 45), end(0, 8, 30)), 0, 10, [1.5, 4]),
    "above the rain height": (path(80, 28, end(0, 30, 52), end(0, 3.4, 44)), 0, 15, [2, 4.5, 5]),
    "opaque cell": (path(18, 40, end(35, 12, 45), end(-35, 12, 45)), 1, 100, [1.5, 2.3, 4]),
    "two narrow beams": (path(70, 30, end(25, 4, 65), end(-25, 4, 62)), 0, 8, [2, 4]),
    "two wide beams": (path(6, 8, end(40, 10, 0), end(-60, 15, 16)), 1, 60, [1, 3]),
    "diverging": (path(12, 15, end(140, 25, 42), end(100, 2, 35)), 0, 20, [3]),
    "looking down": (path(16, 23, *(end(a, -2, 38, 1.0, horizon_deg=-4) for a in (45, -45))), 0, 30, [2.5]),
    "measured pattern": (path(30, 7, end(20, 5, 38, pattern=LOBED), end(-30, 4, 38, pattern=LOBED)), 1, 70, [1, 3]),
}


@pytest.mark.parametrize("name", CASES)
def test_against_dense_integration(name):
    scenario, axis, rate, heights = CASES[name]
    # With light rain in the list the points are laid out for a wider cell, as they are in a distribution.
    found = losses(scenario, [0.5, rate], heights, axis)[1]
    assert found == pytest.approx(dense_loss_db(scenario, axis, rate, heights), abs=0.2)


@pytest.mark.parametrize("name", CASES)
def test_placements_against_least_squares(name):
    scenario = CASES[name][0]
    points = closest_points(scenario)
    for placement, point in zip(cell_placements(scenario), points, strict=True):
        assert placement.altitude_km == pytest.approx(np.linalg.norm(point) - EARTH_KM, abs=1e-6)
        assert placement.distance_km[0] == pytest.approx(EARTH_KM * np.arctan2(np.hypot(*point[:2]), point[2]))
        assert placement.beam_gap_km == pytest.approx(np.linalg.norm(points[0] - points[1]), abs=1e-6)


def test_a_right_angled_crossing():
    for placement in cell_placements(path(10, 10, end(45, 0, 40), end(-45, 0, 40))):
        assert placement.distance_km == pytest.approx((50**0.5, 50**0.5), abs=1e-3)
        assert placement.azimuth_offset_deg == pytest.approx((45, -45))
        assert placement.scattering_angle_deg == pytest.approx(90, abs=1e-3)
        assert placement.main_beam_coupling
    assert not cell_placements(CASES["side lobe to main beam"][0])[0].main_beam_coupling


@pytest.mark.parametrize(("frequency", "gain", "rate"), [(2, 45, 5), (4, 50, 1), (3, 55, 2)])
def test_narrow_beam_closed_form(frequency, gain, rate):
    """Eq 8.25 to 8.32 of the earth-station text: a cone π/√G wide, through rain that an even gain lights."""
    half_deg = np.degrees(np.pi / 10 ** (gain / 20)) / 2
    cone = Pattern("cone", (0, half_deg, half_deg * 1.0001, 180), (0, 0, -150, -150))
    scenario = path(40, frequency, end(60, 5, gain, pattern=cone), end(-30, 3, 10, pattern=ISOTROPIC))
    point = closest_points(scenario)[0]
    arc = 40 / EARTH_KM
    range_km = np.linalg.norm(point - (EARTH_KM + 0.05) * np.array([np.sin(arc), 0, np.cos(arc)]))
    extent_km = 3.3 * rate**-0.08 / np.cos(np.radians(5))
    # Eq 8.30 in the units of eq 8.32, whose 199 is this rounded.
    constant_db = 10 * np.log10(4**4 / (np.pi**5 * 0.93) * 299792458.0**2) + 60 - 30
    assert round(constant_db) == 199
    expected = constant_db + 10 * np.log10(range_km**2 / (frequency**2 * extent_km * 400 * rate**1.4)) - 10
    oxygen, vapour = p676.specific_attenuation_db_km(frequency, 1002.6, 288.15, 8.0)
    expected += (20 + range_km) * (0.85 * oxygen + 0.6 * vapour)  # the mean of exp(−h/h_eq) up to 1.8 km
    # The text's (4π)³/(π³/4) = 4⁴ stands for a cone that holds π²/16 of the power, as this pattern does.
    assert losses(scenario, [rate], [5.0])[0, 0] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("name", ["earth station to terrestrial", "side lobe to main beam", "opaque cell"])
def test_reciprocity(name):
    scenario, _, rate, heights = CASES[name]
    swapped = replace(scenario, first=scenario.second, second=scenario.first)
    for axis in (0, 1):
        expected = losses(scenario, [rate], heights, axis)
        assert losses(swapped, [rate], heights, 1 - axis) == pytest.approx(expected, abs=1e-3)


def test_the_constant_follows_from_the_radar_equation():
    wavelength_m, volume_m3, range_m = 0.299792458, 1e9, 1e3  # 1 GHz, and C = 1/km
    eta = np.pi**5 * 1e-18 / wavelength_m**4  # N = 1, Z = 1 mm⁶/m³
    loss_db = -10 * np.log10(wavelength_m**2 / (4 * np.pi) ** 3 * eta * volume_m3 / range_m**4)
    assert loss_db == pytest.approx(rain.RADAR_CONSTANT_DB)
    assert round(loss_db, 1) == 207.7


def test_drops_and_cells():
    assert rain.rayleigh_factor(3, 15) == pytest.approx(0.93, abs=0.005)  # Battan's value, under eq 8.29
    assert cell_diameter_km(np.array([1.0, 100])) == pytest.approx([3.3, 2.283], abs=1e-3)
    assert rain.non_rayleigh_loss_db(10, np.array([50.0]), 90) == 0
    assert rain.non_rayleigh_loss_db(20, np.array([1.0]), 0) == pytest.approx(0.004 * 39.8107)
    assert rain.non_rayleigh_loss_db(20, np.array([1.0]), 180) == pytest.approx(0.005 * 50.1187)


def test_rain_on_the_way_attenuates_as_in_the_closed_form():
    """Eq 8.36 for backscatter through the cell, with eq 135 on both legs."""
    pencil = Pattern("pencil", (0, 0.1, 0.1001, 180), (0, 0, -150, -150))
    scenario = path(1, 10, end(89.7, 1, 40, pattern=pencil), end(-89.7, 1, 0))  # 95 km off, so 1/r² is even
    k, alpha = p838.coefficients(10, 0, 1)
    expected = []
    for rate in (1.0, 60.0):
        gamma, d, r_m = k * rate**alpha, 3.3 * rate**-0.08, 600 * rate**-0.5 * 10 ** -((rate + 1) ** 0.19)
        within = 2.17 / (gamma * d) * (1 - 10 ** (-gamma * d / 5))
        expected.append(2 * gamma * r_m * (1 - np.exp(-94 / r_m)) - 10 * np.log10(within * d * rate**1.4))
    assert np.diff(losses(scenario, [1, 60], [5.0])[:, 0]) == pytest.approx(np.diff(expected), abs=0.1)


def test_equivalent_heights_against_itur():
    from itur.models.itu676 import _ITU676_11_

    frequency = np.linspace(1, 100, 199)
    for pressure in (700, 1013.25):
        expected = _ITU676_11_.slant_inclined_path_equivalent_height(frequency, pressure)
        np.testing.assert_allclose(p676_slant.equivalent_heights_km(frequency, pressure), expected, rtol=1e-9)


@pytest.mark.parametrize("elevation_deg", [0, 1, 4, 10, 45, 90])
def test_gases_against_the_closed_forms(elevation_deg):
    low, high, start = 0.4, 3.0, np.radians(elevation_deg)
    finish = np.arccos((low + EARTH_KM) / (high + EARTH_KM) * np.cos(start))  # eq 143

    def beyond(altitude, angle, height):
        if elevation_deg >= 5:
            return height * np.exp(-altitude / height) / np.sin(start)  # eq 140 and 141
        x = np.tan(angle) * np.sqrt((altitude + EARTH_KM) / height)
        curve = 1 / (0.661 * x + 0.339 * np.sqrt(x * x + 5.51))
        return np.sqrt(height * (altitude + EARTH_KM)) * curve * np.exp(-altitude / height) / np.cos(angle)

    rates = p676.specific_attenuation_db_km(23, 1002.6, 288.15, 8 * np.exp(low / 2))
    expected = sum(
        rate * (beyond(low, start, height) - beyond(high, finish, height))
        for rate, height in zip(rates, p676_slant.equivalent_heights_km(23, 1013.25), strict=True)
    )
    leg = np.array([[low], [EARTH_KM * (finish - start)], [high], [0]])
    (found,) = gases.gas_loss_db(replace(CROSSING, frequency_ghz=23).conditions, *leg)
    assert found == pytest.approx(expected, rel=0.01)


def test_classes_of_rain():
    rates, time_pct = procedure.rain_classes(RATES, EXCEEDED)
    assert rates == pytest.approx([6.5, 27, 71, 100])
    assert time_pct == pytest.approx([1.9, 0.09, 0.009, 0.001])
    heights, share = procedure.height_classes(0.9)
    assert heights[:3] == pytest.approx([0, 0.15, 0.4])
    assert share[:3] == pytest.approx([0.09, 0.11, 0.115])
    assert share.sum() == pytest.approx(1)


def test_distributions_that_cross_give_the_worse_at_each_loss():
    tables = [np.array([[100.0, 140, np.inf]]), np.array([[110.0, 120, np.inf]])]
    loss_db, time_pct = procedure.worst_cumulative(tables, np.array([[0.1, 1, 3]]))
    assert loss_db == pytest.approx([100, 120])
    assert time_pct == pytest.approx([0.1, 1.1])


def test_the_distribution_takes_the_worse_beam():
    scenario, told = CASES["side lobe to main beam"][0], []
    result = loss_distribution(scenario, RATES[::-1], EXCEEDED[::-1], 3.0, told.append)
    tables = [losses(scenario, [6.5, 27, 71, 100], np.arange(1.5, 5.3, 0.25), axis) for axis in (0, 1)]
    assert result.placement.axis == np.argmin([table.min() for table in tables])
    assert result.loss_at_db(1e-9) == pytest.approx(np.min(tables))
    assert result.loss_at_db(2.0) == pytest.approx(min(table.max() for table in tables))
    assert result.loss_at_db(2.01) is None
    assert told == sorted(told)
    assert told[-1] == 1


@pytest.mark.parametrize(
    ("scenario", "words", "coupled"),
    [
        (path(1, 12, end(90, 30, 50), end(-90, 30, 50)), "side by side", True),
        (path(10, 12, *[end(0, -np.degrees(5 / EARTH_KM), 40)] * 2), "parallel", False),
        (path(20, 12, end(150, 10, 40), end(150, 10, 40)), "diverge", True),
        (path(40, 12, end(0, 60, 40), end(0, 60, 40)), "above 15 km", True),
        (path(40, 12, end(20, -3, 40), end(-20, -3, 40)), "below a station's horizon", True),
        (path(100, 12, end(20, 1, 40, horizon_deg=30), end(-20, 1, 40)), "no coupling", False),
        (path(1500, 12, end(5, 0, 40, horizon_deg=-9), end(-5, 0, 40, horizon_deg=-9)), "no coupling", False),
        (CASES["zenith beam"][0], "first station is inside", True),
        (path(30, 14, end(0, 30, 62), end(0, 3, 40)), "near field", True),
        (replace(CROSSING, frequency_ghz=70), "50 GHz", True),
    ],
)
def test_awkward_geometry_is_explained(scenario, words, coupled):
    result = loss_distribution(scenario, [20.0], [0.05], 3.0)
    assert any(words in warning for warning in result.warnings), result.warnings
    assert (result.placement is not None) == (result.loss_at_db(0.01) is not None) == coupled


def test_no_rain_is_no_coupling():
    assert losses(CROSSING, [0.0, 10], [3.0])[0, 0] == np.inf
    assert loss_distribution(CROSSING, [0.0, 0], [5, 1], 3.0).placement is None
    assert loss_distribution(CROSSING, [20.0], [0.05], 3.0).warnings == []


@pytest.mark.parametrize(
    ("scenario", "rates", "times", "height", "words"),
    [
        (replace(CROSSING, distance_km=0), RATES, EXCEEDED, 3, "distance"),
        (replace(CROSSING, frequency_ghz=11000), RATES, EXCEEDED, 3, "frequency"),
        (replace(CROSSING, first=end(0, np.nan, 40)), RATES, EXCEEDED, 3, "first antenna's elevation"),
        (replace(CROSSING, second=end(0, 0, 40, 350)), RATES, EXCEEDED, 3, "second antenna's altitude"),
        (CROSSING, -RATES, EXCEEDED, 3, "rain rates"),
        (CROSSING, [], [], 3, "at least one"),
        (CROSSING, RATES, EXCEEDED[:2], 3, "4 rates and 2 times"),
        (CROSSING, RATES, EXCEEDED[::-1], 3, "higher rain rate"),
        (CROSSING, RATES, EXCEEDED, 3000, "rain height"),
    ],
)
def test_unusable_inputs(scenario, rates, times, height, words):
    with pytest.raises(InputError, match=words):
        loss_distribution(scenario, rates, times, height)


TERMINALS = st.builds(
    RainTerminal,
    altitude_km=st.floats(-0.4, 4),
    azimuth_offset_deg=st.floats(-180, 180),
    elevation_deg=st.floats(-3, 10) | st.floats(-90, 90),
    gain_dbi=st.floats(0, 65),
    horizon_deg=st.floats(-2, 3) | st.sampled_from([-90.0, 0.0]),
)
SCENARIOS = st.builds(
    Scenario, distance_km=st.floats(0.001, 400), frequency_ghz=st.floats(1, 100), first=TERMINALS, second=TERMINALS
)


@settings(max_examples=12)
@given(SCENARIOS, st.floats(0, 30), st.floats(0, 6))
def test_any_distribution_is_monotonic_and_finite(scenario, rate, height):
    result = loss_distribution(scenario, [rate, 6 * rate], [1, 0.01], height)
    assert np.isfinite(result.loss_db).all()
    assert (np.diff(result.loss_db) > 0).all()
    assert (np.diff(result.time_pct, prepend=0) > 0).all()
    assert (result.time_pct <= 1 + 1e-9).all()
    assert result.placement or result.warnings
