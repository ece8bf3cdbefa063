"""The earth-station models, against the source's own figures, closed forms and other libraries."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod, Transformer

from hopscope.geo.angles import off_axis_deg
from hopscope.models.antennas.pattern import gain_dbi
from hopscope.models.earth_station import criteria, ducting, geometry, line_of_sight, patterns, rain
from hopscope.models.gases.p835 import Air
from hopscope.models.rain.p838 import tabulated_coefficients


@given(st.floats(-75, 75), st.floats(-180, 180), st.floats(0, 4000), st.floats(1, 70), st.sampled_from([1, -1]))
def test_look_angles_match_proj(lat, lon, altitude_m, gap_deg, side):
    satellite = lon + side * gap_deg
    local = Transformer.from_pipeline(
        f"+proj=topocentric +ellps=WGS84 +lat_0={lat:.12f} +lon_0={lon:.12f} +h_0={altitude_m:.6f}"
    )
    radius_m = (3.986004418e14 / 7.2921159e-5**2) ** (1 / 3)  # Kepler's third law
    turn = math.radians(satellite)
    east, north, up = local.transform(radius_m * math.cos(turn), radius_m * math.sin(turn), 0)
    found = geometry.look(lat, lon, altitude_m, satellite)
    assert (found.azimuth_deg - math.degrees(math.atan2(east, north)) + 180) % 360 == pytest.approx(180, abs=1e-5)
    assert found.elevation_deg == pytest.approx(math.degrees(math.atan2(up, math.hypot(east, north))), abs=1e-5)
    assert found.range_km == pytest.approx(math.hypot(east, north, up) / 1000, abs=0.01)


@pytest.mark.parametrize(("lat", "gap_deg"), [(40, -30), (52, 19), (-33, 25), (10, -60)])
def test_skew_is_near_the_installers_formula(lat, gap_deg):
    """That formula is for a sphere and a far satellite. West of a northern station the feed turns clockwise."""
    expected = -math.degrees(math.atan(math.sin(math.radians(gap_deg)) / math.tan(math.radians(lat))))
    assert geometry.look(lat, 0, 0, gap_deg).skew_deg == pytest.approx(expected, abs=0.5)


@given(st.floats(0, 360), st.floats(-5, 30), st.floats(0, 360), st.floats(0, 90))
def test_the_off_axis_angle_is_a_distance_on_the_unit_sphere(azimuth, elevation, axis_azimuth, axis):
    expected = math.degrees(Geod(a=1, b=1).inv(azimuth, elevation, axis_azimuth, axis)[2])
    assert off_axis_deg(azimuth, elevation, axis_azimuth, axis) == pytest.approx(expected, abs=1e-5)


def test_polarisation_turns_as_a_meridian_does_along_a_great_circle():
    """Both fields point to the celestial pole, so the turn is the change of a geodesic's azimuth in the sky."""
    at, first, second = geometry.place_km(55, 10), geometry.satellite_km(-20.0), geometry.satellite_km(25.0)
    sky = [
        (math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))))
        for x, y, z in (first - at, second - at)
    ]
    out, back, _ = Geod(a=1, b=1).inv(*sky[0], *sky[1])
    assert geometry.polarization_turn_deg(at, first, second) == pytest.approx(abs(back + 180 - out), abs=1e-6)
    assert geometry.polarization_turn_deg(geometry.place_km(0, 10), first, second) == pytest.approx(0, abs=1e-9)


def test_earth_station_patterns():
    large, small = patterns.f699_peak_gain_dbi(10, 2997.92458 * 2), patterns.f699_peak_gain_dbi(5, 2997.92458)
    assert (large, small) == pytest.approx((7.7 + 46.0206, 7.7 + 33.9794), abs=1e-4)  # D/λ of 200 and 50
    assert gain_dbi(None, large, np.array([0.2, 0.5, 10, 90])) == pytest.approx([large - 4, 36.515, 7, -10], abs=1e-3)
    assert gain_dbi(None, small, np.array([1.8, 10, 90])) == pytest.approx([27.485, 10.010, -6.990], abs=1e-3)
    assert patterns.fcc_gain_dbi(large, np.array([0, 1, 10, 100]), True) == pytest.approx([large, 32, 7, -10])
    assert patterns.fcc_gain_dbi(large, 10.0, False) == pytest.approx(4)


@pytest.mark.parametrize(("side_lobe_db", "a"), [(-20, 2.58), (-25, 2.88), (-30, 3.16)])
def test_the_satellite_pattern_joins_up_only_as_it_is_read(side_lobe_db, a):
    def gain(ratio):
        return patterns.satellite_gain_dbi(45, 2, side_lobe_db, np.array(ratio))

    assert gain([0, 1, 4, 170]) == pytest.approx([45, 42, 45 + side_lobe_db, 0])
    assert gain([a - 1e-6, 6.32 + 1e-6]) == pytest.approx(45 + side_lobe_db, abs=0.12)
    assert gain(10.0) == pytest.approx(45 + side_lobe_db - 5)


def test_the_allowances_are_the_worked_figures_of_appendix_8_1():
    assert criteria.allowances(False, False, 4, 0) == pytest.approx(
        (10 * math.log10(1000 / 25), 10 * math.log10(50), 4), abs=0.05
    )
    assert criteria.allowances(True, False, 4, 0).j_db == pytest.approx(10 * math.log10(1000 / 7000), abs=0.05)
    assert criteria.allowances(False, True, 6, 35) == (-6, 41, 0)
    assert criteria.allowances(False, True, 11, 30) == (0, 30, 0)
    assert criteria.allowances(True, True, 4, 5) == (0, 5, 0)
    level_dbw = criteria.permissible_dbw(750, 0.004, criteria.Allowances(16, 17, 4))
    assert level_dbw == pytest.approx(-228.60 + 28.75 + 36.02 + 29, abs=0.01)
    assert criteria.system_noise_k(40, 10 * math.log10(2), 60) == pytest.approx(450)


@given(st.floats(1, 40), st.floats(0.01, 2))
def test_shielding_follows_from_eq_8_21(ghz, theta):
    general_db = 20 * math.log10(1 + 6.3 * theta * math.sqrt(ghz * 0.5)) + 0.46 * theta * (ghz * 10) ** (1 / 3)
    assert ducting.shielding_db(ghz, theta) == pytest.approx(min(general_db, 30), abs=0.16)


@pytest.mark.parametrize(("ghz", "rate", "km"), [(4, 42, 100), (6, 10, 250), (2, 100, 350)])
def test_mode_2_follows_from_the_radar_equation(ghz, rate, km):
    """Eq 8.25 to 8.28 in SI units. The source rounds its constants by 0.4 dB."""
    wavelength_m, beam_rad, range_m, cell_m = 0.299792458 / ghz, 0.01, 5000, 3500 * rate**-0.08
    eta = math.pi**5 / wavelength_m**4 * 0.93 * 400e-18 * rate**1.4
    volume_m3, gain = math.pi / 4 * (beam_rad * range_m) ** 2 * cell_m, (math.pi / beam_rad) ** 2
    spreading = (4 * math.pi) ** 3 * (1000 * km * range_m) ** 2 / (10**4.2 * gain * eta * volume_m3 * wavelength_m**2)
    k, alpha = tabulated_coefficients(ghz, 90.0)
    within = np.mean(10 ** (-0.2 * k * rate**alpha * np.linspace(0, cell_m / 1000, 2001)))
    common_db = 10 * math.log10(spreading / within) + ducting.oxygen_db_km(ghz) * min(0.7 * km + 32, 270)
    outside_db = 631 * k * rate**alpha / math.sqrt(rate) / 10 ** ((rate + 1) ** 0.19)
    assert rain.Rain(ghz, rate).loss_db(km, 42) == pytest.approx(common_db + outside_db + 0.38, abs=0.02)
    assert rain.Rain(ghz, rate, True).loss_db(km, 42) == pytest.approx(common_db + (km - 40) ** 2 / 17000, abs=0.1)


@given(st.floats(1, 40), st.floats(0.5, 200), st.floats(101, 339), st.booleans())
def test_the_rain_radius_inverts_the_loss(ghz, rate, km, appendix_28):
    cell = rain.Rain(ghz, rate, appendix_28)
    assert cell.radius_km(float(cell.loss_db(km, 42)), 42, 100, 340) == pytest.approx(km, abs=1e-3)


def test_the_tables_of_limits_and_enhancement():
    assert [ducting.most_distance_km(pct) for pct in (0.001, 0.01, 0.1, 1)] == [2000, 1500, 1200, 1000]
    assert [rain.most_radius_km(0.01, lat) for lat in (10, -35, 45, 55, 65)] == [370, 360, 340, 310, 280]
    assert [rain.most_radius_km(pct, 55) for pct in (0.001, 0.1, 1)] == [340, 290, 260]
    assert [line_of_sight.enhancement_db(pct, 80) for pct in (0.001, 0.01, 0.1, 1, 5, 20)] == [8.5, 7, 6, 4.5, 1.5, 0]
    assert line_of_sight.enhancement_db(0.01, 25) == 3.5
    assert line_of_sight.slant_enhancement_db(0.01, 1, 4) == 7
    assert line_of_sight.slant_enhancement_db(2, 6, 4) == 0
    assert rain.offset_km(210, 45.0) == pytest.approx(1.7)
    assert rain.offset_km(340, 0.1) == 300


def test_polarisation_terms():
    assert line_of_sight.faraday_deg(4) == 6.75
    assert line_of_sight.depolarization_deg(20) == pytest.approx(5.7106, abs=1e-4)
    assert [line_of_sight.mismatch_db(deg, 25) for deg in (0, 60, 90, 108)] == pytest.approx(
        [0, 6.0206, 25, 25], abs=1e-4
    )


@pytest.mark.parametrize(("ghz", "elevation_deg"), [(4, 30), (12, 10), (30, 45)])
def test_slant_gases_are_near_itur(ghz, elevation_deg):
    itu676 = pytest.importorskip("itur.models.itu676")
    expected_db = itu676.gaseous_attenuation_slant_path(ghz, elevation_deg, 7.5, 1013.25, 288.15).value
    assert line_of_sight.slant_gas_db(ghz, elevation_deg, Air()) == pytest.approx(expected_db, rel=0.1)
