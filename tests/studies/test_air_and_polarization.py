"""The interference studies at high altitude, and with polarisations that are neither H nor V."""

from dataclasses import replace

import numpy as np
import pytest
from itur.models import itu453, itu676, itu835

import hopscope
from hopscope import ClearAirOptions, LossMapOptions, NetworkOptions, RainScatterOptions, Station
from hopscope.formats.tables.quantities import parse_value
from hopscope.models.antennas.pattern import Cut, Pattern
from hopscope.models.antennas.two_cuts import gain_toward_dbi, scatter_gains
from hopscope.models.earth_station.line_of_sight import slant_gas_db
from hopscope.models.f1096.facets import Beam
from hopscope.models.gases import p835
from hopscope.project.channels import channel_plan
from hopscope.project.link.link import FIELDS
from hopscope.project.options.p452 import Settings
from hopscope.studies.p452.air import rain_scatter_air
from support.made_terrain import terrain_of
from support.plain_link import LINK

CLEAR_AIR = NetworkOptions(mechanisms="clear air")
ONE = replace(LINK, link="1", frequency_mhz=23000.0)
TWO = replace(ONE, link="2", lat_a=0.004, lat_b=0.004)


def plateau(ground_m):
    return terrain_of(np.full((41, 301), ground_m), -20 / 1200)


def codes(result):
    return {note.code for note in result.notes}


def pair(first, second, terrain, **options):
    ends = Station.from_link(first, "a"), Station.from_link(second, "b")
    return hopscope.clear_air(*ends, terrain, ClearAirOptions(**options))


def network_dbm(links, terrain):
    result = hopscope.network_interference(links, terrain, CLEAR_AIR)
    cases = {(case["tx"], case["rx"]): case["clear_air_dbm"] for case in result.to_json()["cases"]}
    return cases["1:a", "2:b"], codes(result)


@pytest.mark.parametrize("celsius", [-20.0, 0.0, 15.0, 35.0])
def test_saturated_air_is_that_of_itur(celsius):
    hpa = itu453.saturation_vapour_pressure(celsius, 1013.25).value
    assert p835.saturated_vapour_g_m3(celsius) == pytest.approx(216.7 * hpa / (celsius + 273.15), rel=0.006)


def test_clear_air_assumes_the_air_of_the_altitude_and_doubts_the_prescribed_vapour():
    found = pair(ONE, TWO, plateau(4000.0))
    hpa, kelvin = itu835.standard_pressure(4.06).value, itu835.standard_temperature(4.06).value
    typed = pair(ONE, TWO, plateau(4000.0), pressure_hpa=float(hpa), temperature_c=float(kelvin) - 273.15)
    assert found.interference_dbm == pytest.approx(typed.interference_dbm, abs=0.01)
    assert "p452-air-too-cold" in codes(found)
    assert "p452-air-too-cold" not in codes(pair(ONE, TWO, plateau(500.0)))


@pytest.mark.parametrize("polarizations", [("V", "V"), ("dual", "V"), ("H", "slant"), ("circular", "V"), (None, "V")])
def test_the_network_agrees_with_the_pair_and_counts_no_discrimination(polarizations):
    links = [replace(link, polarization=own) for link, own in zip((ONE, TWO), polarizations, strict=True)]
    level_dbm, notes = network_dbm(links, plateau(2500.0))
    assert level_dbm == pytest.approx(pair(*links, plateau(2500.0)).interference_dbm, abs=0.01)
    assert {"assumed-reference-air", "p452-air-too-cold"} <= notes
    assert ("network-no-discrimination" in notes) == (polarizations not in (("V", "V"), (None, "V")))


def test_the_networks_transmitters_keep_to_the_eirp_limit():
    free_dbm, _ = network_dbm([ONE, TWO], plateau(100.0))
    limited_dbm, _ = network_dbm([replace(ONE, max_eirp_dbm=54.0), TWO], plateau(100.0))
    assert free_dbm - limited_dbm == pytest.approx(25 - 1 + 40 - 54, abs=0.01)


def test_each_pixel_of_a_loss_map_has_the_air_of_its_own_path():
    slope = terrain_of(np.tile(np.linspace(3000, 500, 121), (121, 1)), -0.05)
    station = Station(lat=0, lon=0.05, height_m=300, gain_dbi=0, frequency_mhz=50000, tx_power_dbm=0)
    options = LossMapOptions(size_deg=0.08, remote_height_m=300, time_pct=50)
    losses_db = hopscope.loss_map(station, slope, options).layer().values
    for col, lon in ((0, 0.01), (96, 0.09)):
        path = hopscope.clear_air(station, replace(station, lon=lon), slope, ClearAirOptions(time_pct=50))
        assert losses_db[48, col] == pytest.approx(path.basic_loss_db, abs=0.01)


def test_rain_scatter_gets_the_total_pressure_at_sea_level():
    vapour_g_m3 = 7.5 * np.exp(-2)
    expected = 1013.25 + vapour_g_m3 * 288.15 / 216.7, 15, vapour_g_m3
    assert rain_scatter_air(Settings(RainScatterOptions()), 4000.0) == pytest.approx(expected, abs=0.01)
    typed = Settings(RainScatterOptions(pressure_hpa=616.4, temperature_c=-11))
    assert rain_scatter_air(typed, 4000.0) == pytest.approx(expected, abs=0.1)
    impossible = Settings(RainScatterOptions(pressure_hpa=1013))
    rain_scatter_air(impossible, 4000.0)
    assert "air-not-of-altitude" in codes(impossible)


@pytest.mark.filterwarnings("ignore")
def test_a_slant_path_starts_in_the_stations_own_air():
    air = p835.reference_air(3000.0)
    kelvin = air.temperature_c + 273.15
    expected = itu676.gaseous_attenuation_slant_path(20, 30, air.water_vapour_g_m3, air.pressure_hpa, kelvin)
    assert slant_gas_db(20, 30, air) == pytest.approx(expected.value, rel=0.15)


@pytest.mark.parametrize("width_deg", [4.0, 32.0])
def test_scatter_sees_both_cuts_of_a_pattern_as_the_direct_path_does(width_deg):
    """Cuts that are weak on the left and below show any mix-up of sides."""

    def cut(angle_deg):
        return Cut((-180.0, -2 * angle_deg, 0.0, angle_deg, 180.0), (-50.0, -25.0, 0.0, -3.0, -30.0))

    pattern = Pattern("odd", (0.0, width_deg, 180.0), (0.0, -3.0, -30.0), horizontal=cut(width_deg), vertical=cut(3.0))
    turn_deg, elevation_deg = np.random.default_rng(1).uniform(-60, 60, (2, 500))
    expected = 10 ** (gain_toward_dbi(pattern, 20, turn_deg, elevation_deg, 5) / 10)
    azimuth, elevation = np.radians([turn_deg + 70, elevation_deg])
    rays = np.array([np.sin(azimuth) * np.cos(elevation), np.cos(azimuth) * np.cos(elevation), np.sin(elevation)])
    beam = Beam.aimed(70, 5, scatter_gains(pattern, 20))
    assert beam.gain(rays, np.ones(500)) == pytest.approx(expected)
    assert np.all(beam.table.most_gain_beyond(beam.cos_off_axis(rays, np.ones(500))) >= 0.99 * expected)


def test_the_channel_search_leaves_a_dual_link_dual():
    links = [replace(link, polarization="dual", frequency_b_mhz=24008.0) for link in (ONE, TWO)]
    plan = channel_plan("", first_mhz=23000, spacing_mhz=28, duplex_mhz=1008, count=8)
    found = hopscope.search_channels(links, plateau(100.0), plan, CLEAR_AIR)
    assert found.changes
    assert not found.failing_after
    assert {link.polarization for link in found.with_channels(links)} == {"dual"}


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ("dual", ["Dual", "H+V", "V/H", "H & V", "Both", "MIMO", "XPIC", "dual-pol"]),
        ("slant", ["Slant", "45", "±45", "+45/-45", "-45°", "X", "X-Pol"]),
        ("circular", ["Circular", "RHCP", "LHCP", "right-hand circular"]),
    ],
)
def test_polarizations_are_read_as_people_write_them(choice, words):
    assert {parse_value(FIELDS["polarization"], word) for word in words} == {choice}
