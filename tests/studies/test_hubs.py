"""Hubs and subscribers, against budgets that are worked out here from geometry alone."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from hopscope import InputError, Link, MissingTerrainError, analyse_link, analyse_links, read_library
from hopscope.models.antennas.sector import parabolic_cut, widest_vertical_deg
from hopscope.project.hubs import HubOptions, Sector, Subscriber
from hopscope.studies.hubs.study import serve_subscribers
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from support.made_terrain import hills, raster_of, terrain_of

WGS84 = Geod(ellps="WGS84")
LAT, LON = 0.1, 0.1
# A little roughness keeps the plain from being a mirror.
PLAIN = terrain_of(100 + np.random.default_rng(0).uniform(-1, 1, (241, 241)))
HILLS = terrain_of(hills(3, side=241, relief_m=12.0, smoothing=6.0))
OPTIONS = HubOptions(subscriber_gain_dbi=25, rain_rate_mm_h=30, dn1=-200, synchronised="yes")
NORTH = Sector(
    hub="H",
    lat=LAT,
    lon=LON,
    height_m=40,
    azimuth_deg=0,
    beamwidth_deg=90,
    vertical_beamwidth_deg=60,
    gain_dbi=16,
    loss_db=1,
    frequency_mhz=5800,
    bandwidth_mhz=20,
    tx_power_dbm=24,
    rx_threshold_dbm=-85,
    capacity_mbps=100,
)


def at(azimuth_deg, km, name="S", **values):
    lon, lat, _ = WGS84.fwd(LON, LAT, azimuth_deg, 1000 * km)
    return Subscriber(name, lat, lon, **{"height_m": 15} | values)


def serve(sectors, subscribers, terrain=PLAIN, **options):
    return serve_subscribers(sectors, subscribers, terrain, replace(OPTIONS, **options)).subscribers


def free_space_db(km, mhz=5800):
    return 32.448 + 20 * math.log10(km * mhz)


@pytest.mark.parametrize(("azimuth_deg", "aside_db"), [(0, 0), (45, 3), (300, 16 / 3)])
def test_the_levels_follow_the_beam(azimuth_deg, aside_db):
    (one,) = serve([NORTH], [at(azimuth_deg, 3)], subscriber_power_dbm=20)
    down_dbm = 24 - 1 + 16 - aside_db - free_space_db(3) + 25
    assert (one.level_down_dbm, one.level_up_dbm) == pytest.approx((down_dbm, down_dbm - 4), abs=0.06)
    assert one.azimuth_deg == pytest.approx((azimuth_deg + 180) % 360, abs=0.01)
    assert one.verdict == "pass"


@pytest.mark.parametrize("beam", [{}, {"azimuth_deg": None, "beamwidth_deg": None}])
def test_downtilt_turns_the_beam_down(beam):
    below_deg = math.degrees(math.atan(25 / 500))
    narrow = replace(NORTH, vertical_beamwidth_deg=6, **beam)
    level, down, up = (
        serve([replace(narrow, **tilt)], [at(0, 0.5)])[0].level_down_dbm
        for tilt in ({}, {"downtilt_deg": below_deg}, {"tilt_deg": -below_deg})
    )
    assert down == up
    assert down - level == pytest.approx(12 * (below_deg / 6) ** 2, abs=0.3)


def test_the_assumed_vertical_beam_radiates_all_its_power():
    horizontal = parabolic_cut(65, 60)
    vertical = parabolic_cut(widest_vertical_deg(18, horizontal), 60)
    turn, rise = np.meshgrid(np.arange(-179.9, 180, 0.2), np.arange(-89.95, 90, 0.1))
    gain = 10 ** ((18 + horizontal.at(turn) + vertical.at(rise)) / 10)
    assert np.average(gain, weights=np.cos(np.radians(rise))) == pytest.approx(1, abs=0.01)


def test_a_pattern_file_gives_the_gain_and_the_beam(tmp_path):
    around = "".join(f"{deg} {min(min(deg, 360 - deg) / 10, 25)}\n" for deg in range(360))
    level = "".join(f"{deg} 0\n" for deg in range(360))
    (tmp_path / "panel.msi").write_text(f"NAME P\nGAIN 14 dBi\nHORIZONTAL 360\n{around}VERTICAL 360\n{level}")
    sector = replace(NORTH, pattern="panel.msi", gain_dbi=None, azimuth_deg=100)
    plan = serve_subscribers([sector], [at(150, 3), at(210, 3)], PLAIN, OPTIONS, read_library([tmp_path / "panel.msi"]))
    assert plan.subscribers[0].level_down_dbm == pytest.approx(24 - 1 + 14 - 5 - free_space_db(3) + 25, abs=0.06)
    assert plan.subscribers[1].cause == "sector"


def test_an_eirp_limit_lowers_each_end_by_its_own_gain():
    sector = replace(NORTH, max_eirp_dbm=36)
    path_db = free_space_db(3)
    (both,), (hub_only,) = serve([sector], [at(0, 3)]), serve([sector], [at(0, 3)], subscriber_eirp_dbm=60)
    assert (both.level_down_dbm, both.level_up_dbm) == pytest.approx((61 - path_db, 51 - path_db), abs=0.06)
    assert (hub_only.level_down_dbm, hub_only.level_up_dbm) == pytest.approx((61 - path_db, 64 - path_db), abs=0.06)


def test_each_cause_is_told_apart():
    heights = 100 + np.random.default_rng(0).uniform(-1, 1, (241, 241))
    heights[95:98, 125:140] += 80
    subscribers = {
        "range": at(0, 12),
        "sector": at(180, 3),
        "mast": at(25, 5),
        "signal": at(0, 3, columns={"loss_db": 40}),
        "build": at(0, 3, tower_m=10),
        "capacity": at(0, 3, demand_mbps=101),
        "input": at(0, 0),
        "terrain": replace(at(0, 3), lat=0.2009, height_m=60),
    }
    found = serve([NORTH], subscribers.values(), terrain_of(heights), max_km=11.5)
    assert [one.cause for one in found] == list(subscribers)
    assert [one.verdict for one in found] == ["fail"] * 6 + ["unchecked"] * 2
    assert not any(one.served or one.capacity_down_mbps for one in found)


def test_another_sector_on_the_channel_is_counted_both_ways():
    south = replace(NORTH, azimuth_deg=180, front_to_back_db=30)
    sectors = [replace(NORTH, front_to_back_db=30), south]
    far, near = serve(sectors, [at(0, 3), at(180, 2), at(180, 4)], availability_target_pct=99)[:2]
    assert far.interference_down_dbm == pytest.approx(far.level_down_dbm - 30, abs=0.06)
    assert far.interference_up_dbm == pytest.approx(near.level_up_dbm - 30, abs=0.06)  # only the louder of the two

    half = serve([sectors[0], replace(south, frequency_mhz=5810)], [at(0, 3)])[0]
    assert half.interference_down_dbm == pytest.approx(far.interference_down_dbm - 3.01, abs=0.03)
    assert serve([sectors[0], replace(south, frequency_mhz=5820)], [at(0, 3)])[0].interference_down_dbm is None


def test_a_near_subscriber_of_another_sector_swamps_a_far_one_without_power_control():
    sectors = [replace(NORTH, azimuth_deg=deg, front_to_back_db=30) for deg in (0, 180)]
    subscribers = [at(0, 5), at(180, 0.3)]
    assert [one.cause for one in serve(sectors, subscribers)] == ["interference", None]
    held = serve([replace(sector, uplink_target_dbm=-60) for sector in sectors], subscribers)
    assert [one.level_up_dbm for one in held if one.served] == [-60, -60]
    below_db = 12 * (math.degrees(math.atan(25 / 300)) / 60) ** 2  # which the near one makes up with more power
    assert held[0].interference_up_dbm == pytest.approx(-60 + below_db - 30, abs=0.06)


def test_a_ridge_shields_a_hub_on_the_same_channel():
    other = replace(NORTH, hub="G", lat=0.03)
    heights = 100 + np.random.default_rng(0).uniform(-1, 1, (241, 241))
    assert serve([NORTH, other], [at(0, 3)])[0].cause == "interference"
    heights[160:163] += 200
    assert serve([NORTH, other], [at(0, 3)], terrain_of(heights))[0].served


def test_interference_that_is_not_counted_is_a_caution_and_hubs_out_of_step_are_counted():
    sectors = [replace(NORTH, azimuth_deg=deg, beamwidth_deg=60, front_to_back_db=50) for deg in (0, 180)]
    states = [serve(sectors, [at(0, 3)], synchronised=answer)[0].verdict for answer in ("yes", None, "no")]
    assert states == ["pass", "caution", "fail"]
    link = Link(lat_a=0.05, lon_a=0.05, lat_b=0.15, lon_b=0.05, frequency_mhz=5805)
    plans = [
        serve_subscribers([NORTH], [at(0, 3)], PLAIN, OPTIONS, links=[link]),
        serve_subscribers([NORTH, replace(NORTH, hub="G", pattern="lost.msi")], [at(0, 3)], PLAIN, OPTIONS),
        serve_subscribers([NORTH], [at(0, 3)], PLAIN, OPTIONS, links=[replace(link, frequency_mhz=5900)]),
    ]
    assert [plan.subscribers[0].verdict for plan in plans] == ["caution", "caution", "pass"]
    assert len(plans[1].problems) == 1
    assert serve_subscribers([NORTH], [at(0, 3)], PLAIN, OPTIONS, unread_sectors=1).subscribers[0].verdict == "caution"
    assert serve([NORTH, replace(NORTH, hub="G", lat=-0.05)], [at(180, 3)])[0].verdict == "unchecked"


@pytest.mark.parametrize(
    ("sector", "options", "count"),
    [
        ({}, {}, 3),
        ({}, {"demand_up_mbps": 20}, 2),
        ({"uplink_mhz": 5700}, {"demand_up_mbps": 20}, 3),
        ({}, {"contention": 2}, 6),
        ({"max_subscribers": 1}, {}, 1),
    ],
)
def test_a_sector_takes_no_more_than_it_can_carry(sector, options, count):
    found = serve([replace(NORTH, **sector)], [at(deg, 3) for deg in range(8)], demand_mbps=30, **options)
    assert [one.cause for one in found] == [None] * count + ["capacity"] * (8 - count)
    assert found[0].shared_down_mbps == pytest.approx(100 / count)


def test_a_full_sector_passes_subscribers_on_and_a_present_sector_is_kept():
    east = replace(NORTH, azimuth_deg=90, frequency_mhz=5700)
    found = serve([NORTH, east], [at(30, 3), at(340, 3)], demand_mbps=60)
    assert [one.sector for one in found] == ["90°", "0°"]
    assert serve([NORTH, east], [at(30, 3)])[0].sector == "0°"
    assert serve([NORTH, east], [at(30, 3, serving_hub="H", serving_sector="90°")])[0].sector == "90°"


def test_the_rate_is_that_of_the_state_which_keeps_the_target(tmp_path):
    (tmp_path / "radios.csv").write_text(
        "radio,modulation,tx_power_dbm,rx_threshold_dbm,throughput_mbps\nR,slow,24,-85,20\nR,mid,24,-70,60\nR,fast,24,-50,90\n"
    )
    sector = replace(NORTH, radio="R", tx_power_dbm=None, rx_threshold_dbm=None, capacity_mbps=None)
    subscribers = [at(0, 0.5), at(0, 3), at(0, 3, columns={"loss_db": 20})]  # at about −38, −53 and −73 dBm
    plan = serve_subscribers([sector], subscribers, PLAIN, OPTIONS, read_library([tmp_path / "radios.csv"]))
    assert [one.capacity_down_mbps for one in plan.subscribers] == [90, 60, 20]


def test_guesses_and_an_unknown_throughput_are_no_pass():
    bare = Sector(hub="H", lat=LAT, lon=LON, frequency_mhz=5800)
    plan = serve_subscribers([bare], [replace(at(0, 1), height_m=None)], PLAIN)
    assumed = {note.values.get("name") for note in plan.notes if note.level == "assumption"}
    assert assumed >= {"height_m", "gain_dbi", "radio", "subscriber_height_m", "subscriber_gain_dbi"}
    assert plan.subscribers[0].verdict == "caution"
    assert (plan.subscribers[0].level_is_assumed, serve([NORTH], [at(0, 3)])[0].level_is_assumed) == (True, False)
    assert serve([replace(NORTH, capacity_mbps=None)], [at(0, 3)], demand_mbps=5)[0].verdict == "caution"


def test_unusable_input_is_refused():
    with pytest.raises(MissingTerrainError):
        serve([replace(NORTH, lat=5)], [at(0, 3)])
    with pytest.raises(InputError, match="no subscribers"):
        serve([NORTH], [])
    with pytest.raises(InputError, match="needs azimuth_deg"):
        replace(NORTH, azimuth_deg=None)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([5700, 5800]))
def test_whoever_is_served_passes_as_a_link_on_the_least_mast(seed, other_mhz):
    random = np.random.default_rng(seed)
    radio = {"radio": "Typical 5 GHz 20 MHz", "rx_threshold_dbm": None, "capacity_mbps": None}
    sectors = [
        replace(NORTH, **radio),
        replace(NORTH, hub="G", lon=0.15, azimuth_deg=300, frequency_mhz=other_mhz, **radio),
    ]
    subscribers = [at(random.uniform(-70, 70), random.uniform(0.5, 9), height_m=3) for _ in range(20)]
    served = [one for one in serve(sectors, subscribers, HILLS, max_mast_m=40, demand_mbps=8) if one.served]
    links = [Link(**one.link) for one in served]
    assert served
    assert all(result.passed for result in analyse_links(links, HILLS))
    for hub in "HG":
        assert sum(8 / one.capacity_down_mbps for one in served if one.hub == hub) <= 1 + 1e-9
    for one, link in zip(served[:6], links, strict=False):
        if one.mast_m > 3:
            assert one.verdict == "caution"
            assert analyse_link(replace(link, height_b_m=one.mast_m - 0.11), HILLS).min_clearance_f1 < 0.6


def test_trees_of_the_land_cover_raise_the_mast():
    classes = np.full((241, 241), 30.0)
    classes[90:100] = 10
    wooded = Terrain(PLAIN.rasters, land_cover=LandCover("worldcover", (raster_of(classes),)))
    bare, behind = (serve([NORTH], [at(0, 3, height_m=2)], one, max_mast_m=40)[0] for one in (PLAIN, wooded))
    assert behind.mast_m > bare.mast_m + 8
    assert analyse_link(Link(**behind.link), wooded).min_clearance_f1 == pytest.approx(0.62, abs=0.02)
