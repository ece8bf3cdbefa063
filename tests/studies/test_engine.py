"""Properties of the link engine: a table agrees with its single links, and results are physical over all inputs."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hopscope
from hopscope import InputError, Link, analyse_link, analyse_links
from hopscope.project.link.link import FIELDS, columns_at
from hopscope.project.verdict import verdict_of
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import path_profile
from support.made_terrain import hills, raster_of, terrain_of

STEP = 1 / 1200
HEIGHTS = hills(11, 361, 25.0, 6.0) - 170
HEIGHTS[:, 120:230] = 0  # a strait
HEIGHTS[40:43, 40:300:20] = np.nan
TERRAIN = terrain_of(HEIGHTS.astype(np.float32), 45.0, 10.0)
BASE = Link(
    lat_a=45.1, lon_a=10.02, lat_b=45.2, lon_b=10.09, frequency_mhz=8000, height_a_m=120, height_b_m=110, gain_a_dbi=38,
    gain_b_dbi=36, tx_power_dbm=20, rx_threshold_dbm=-75, polarization="V", rain_rate_mm_h=40, dn1=-400,
)  # fmt: skip
VARIANTS = [
    {},
    {"height_a_m": None, "tower_a_m": 25.0, "gain_b_dbi": None, "rain_rate_mm_h": None, "dn1": None},
    {"radio": "Generic 6-11 GHz", "tx_power_dbm": None, "rx_threshold_dbm": None, "max_eirp_dbm": 60.0},
    {"antenna_a": "Generic 1.2 m", "gain_a_dbi": None, "diameter_b_m": 0.6, "interference_b_dbm": -90.0},
    {"dispersive_margin_db": 45.0, "field_margin_db": 2.0, "max_rx_dbm": -35.0, "k_factor": 1.1, "pattern_a": "F.1245"},
    {"signature_width_mhz": 28.0, "signature_depth_db": 23.0, "polarization": "slant", "frequency_b_mhz": 8300.0},
    {"diversity_height_a_m": 20.0, "multipath_method": "Vigants-Barnett"},
]


def scattered(count, seed):
    rng = np.random.default_rng(seed)
    for index in range(count):
        lat, lon = 45 + rng.uniform(0.01, 0.29, 2), 10 + rng.uniform(0.01, 0.29, 2)
        own = {"lat_a": lat[0], "lon_a": lon[0], "lat_b": lat[1], "lon_b": lon[1], "link": f"L{index}"}
        own |= {
            "height_a_m": rng.uniform(5, 150),
            "height_b_m": rng.uniform(5, 150),
            "tx_power_dbm": rng.uniform(-9, 30),
        }
        own["frequency_mhz"] = rng.choice([400.0, 8000.0, 38000.0])
        yield replace(BASE, **{name: value if name == "link" else float(value) for name, value in own.items()})


def assert_same(found, wanted, where=""):
    if isinstance(wanted, dict):
        assert found.keys() == wanted.keys(), where
        for key in wanted:
            assert_same(found[key], wanted[key], f"{where}.{key}")
    elif isinstance(wanted, list):
        assert len(found) == len(wanted), (where, found, wanted)
        for one, other in zip(found, wanted, strict=True):
            assert_same(one, other, where)
    elif isinstance(wanted, float):
        assert found == pytest.approx(wanted, rel=1e-4, abs=1e-6), where
    else:
        assert found == wanted, where


@pytest.mark.parametrize("changes", VARIANTS, ids=range(len(VARIANTS)))
def test_a_table_gives_each_link_what_it_gets_alone(changes):
    links = [replace(link, **changes) for link in scattered(60, 1)]
    results = analyse_links(links, TERRAIN)
    assert len(results.groups) < 10 or "diversity_height_a_m" in changes
    for link, result in zip(links, results, strict=True):
        verdict = result.verdict  # before the rest is written
        assert_same(json.loads(json.dumps(result.to_json(), allow_nan=False)), analyse_link(link, TERRAIN).to_json())
        assert verdict == verdict_of(result.checks)
    assert results[-1].profile()["ground_m"][0] == pytest.approx(results[-1].ground_a_m)


def test_a_mixed_table_keeps_its_order_and_a_bad_link_stops_no_other():
    links = [replace(link, **VARIANTS[i % len(VARIANTS)]) for i, link in enumerate(scattered(70, 2))]
    links[3] = replace(links[3], lat_b=47.0)
    links[8] = replace(links[8], lat_b=links[8].lat_a, lon_b=links[8].lon_a)
    results = analyse_links(iter(links), TERRAIN)
    assert [result.link for result in results] == [link.link for link in links]
    assert list(results.errors) == [3, 8]
    assert isinstance(results[3].error, hopscope.MissingTerrainError)
    assert [(result.verdict, result.passed) for result in results[3:9:5]] == [("unchecked", False)] * 2
    assert {result.verdict for result in results} == {"pass", "caution", "fail", "unchecked"}
    assert len(analyse_links([], TERRAIN)) == 0


def swapped(link):
    names = zip(vars(columns_at("a")).values(), vars(columns_at("b")).values(), strict=True)
    return replace(link, **{one: getattr(link, other) for a, b in names for one, other in ((a, b), (b, a))})


def any_link():
    return st.builds(lambda seed: next(scattered(1, seed)), st.integers(0, 10**6))


@given(any_link(), st.sampled_from([VARIANTS[i] for i in (0, 1, 3, 6)]))
def test_swapping_the_ends_changes_nothing(link, changes):
    link = replace(link, **changes)
    one, other = analyse_link(link, TERRAIN), analyse_link(swapped(link), TERRAIN)
    assert one.min_clearance_f1 == pytest.approx(other.min_clearance_f1, abs=1e-3)
    assert one.a_to_b.rx_level_dbm == pytest.approx(other.b_to_a.rx_level_dbm, abs=0.01)
    assert 100 - one.availability_annual_pct == pytest.approx(100 - other.availability_annual_pct, rel=0.01, abs=1e-9)
    assert [check.state for check in one.checks] == [check.state for check in other.checks]


@given(
    any_link(),
    st.sampled_from(["P.530-17", "P.530-9/12", "P.530-7/8", "Vigants-Barnett", "KQ"]),
    st.sampled_from(["gain_a_dbi", "gain_b_dbi", "tx_power_dbm", "diversity_gain_b_dbi"]),
    st.floats(0.1, 12),
    st.sampled_from(["baseband", "IF"]),
)
def test_more_gain_power_or_diversity_never_adds_outage(link, method, column, more_db, combiner):
    alone = replace(link, multipath_method=method)
    diverse = replace(alone, diversity_height_b_m=link.height_b_m + 8, diversity_gain_b_dbi=33.0, combiner=combiner)
    stronger = replace(diverse, **{column: getattr(diverse, column) + more_db})
    ways = [analyse_link(one, TERRAIN).a_to_b for one in (alone, diverse, stronger)]
    assert ways[0].availability_annual_pct <= ways[1].availability_annual_pct + 1e-9
    assert ways[1].availability_annual_pct <= ways[2].availability_annual_pct + 1e-9


@given(any_link())
def test_every_view_gives_the_same_clearance_and_diffraction_loss(link):
    link = replace(link, frequency_b_mhz=0.95 * link.frequency_mhz)
    result, view = analyse_link(link, TERRAIN), hopscope.diffraction_loss(link, TERRAIN)
    assert hopscope.terrain_data(link, TERRAIN).min_clearance_f1 == pytest.approx(result.min_clearance_f1, abs=1e-9)
    assert view.min_clearance_f1 == pytest.approx(result.min_clearance_f1, abs=1e-3)
    assert view.combined_loss_db == pytest.approx(result.diffraction_loss_db, abs=0.02)
    assert view.gas_loss_db == pytest.approx(result.gas_loss_db, abs=1e-9)


_MAY_BE_REFUSED = ("lat", "lon", "altitude", "k_median", "k_99", "feeder_length")
_NEEDS = {
    "signature": {"signature_width_mhz": 28.0, "signature_depth_db": 23.0},
    "dispersive": {"dispersive_margin_db": 45.0},
    "diversity": {"diversity_height_a_m": 100.0, "diversity_height_b_m": 100.0},
    "combiner": {"diversity_height_a_m": 100.0, "diversity_height_b_m": 100.0, "combiner": "IF"},
    "most_": {"diversity_height_a_m": 100.0, "diversity_height_b_m": 100.0},
    "working": {"frequency_spacing_mhz": 56.0},
    "kq_": {"multipath_method": "KQ"},
    "c_factor": {"multipath_method": "Vigants-Barnett"},
    "climate_": {"multipath_method": "Vigants-Barnett"},
    "path_rough": {"multipath_method": "Vigants-Barnett"},
    "pl_": {"multipath_method": "P.530-7/8"},
    "coastal": {"multipath_method": "P.530-7/8", "water_body": "large"},
    "grazing": {"multipath_method": "P.530-6"},
    "log_k": {"multipath_method": "P.530-18", "dn75": 40.0},
    "dn75": {"multipath_method": "P.530-18", "log_k": -5.0},
    "k_median": {"k_99": 0.1},
    "xp": {"cochannel": "degradation", "xpif_db": 20.0},
    "polarization_": {"cochannel": "P.530"},
    "required_ci": {"cochannel": "P.530"},
    "noise": {"interference_a_dbm": -95.0},
    "bandwidth": {"interference_a_dbm": -95.0},
    "feeder": {"feeder_a": "Generic WR-112", "feeder_b": "Generic WR-112"},
    "diameter": {"gain_a_dbi": None, "gain_b_dbi": None},
    "altitude": {"height_a_m": None, "height_b_m": None},
}


@pytest.mark.parametrize("name", [name for name, field in FIELDS.items() if field.limits])
def test_both_ends_of_every_range_give_a_physical_result_or_a_message(name):
    needs = next((changes for start, changes in _NEEDS.items() if name.startswith(start)), {})
    for value in FIELDS[name].limits:
        try:
            result = analyse_link(replace(BASE, **needs | {name: value}), TERRAIN)
        except InputError:
            assert name.startswith(_MAY_BE_REFUSED), value
            continue
        json.dumps(result.to_json(), allow_nan=False)
        for way in (result.a_to_b, result.b_to_a):
            shares = {key: pct for key, pct in (vars(way) | way.figures).items() if key.endswith("_pct")}
            assert {key: pct for key, pct in shares.items() if not 0 <= pct <= 100 and "occurrence" not in key} == {}
            assert min(way.gas_loss_db, way.rain_001_db) >= 0
            assert way.diffraction_loss_db >= (-10 if name == "obstruction_loss_db" else 0)
            assert way.rx_level_dbm <= way.tx_power_dbm - way.tx_loss_db - way.rx_loss_db + 1e-9
            assert way.figures["rain_worst_month_pct"] >= way.rain_annual_pct
            assert way.figures.get("diversity_improvement", 1) >= 1 - 1e-9
            # No rain takes more than 70 dB a kilometre (ITU-R P.838-3, at 300 mm/h).
            assert way.rain_001_db < 70 * result.distance_km
            assert way.fade_margin_db >= 0 or result.verdict == "fail" or "diversity" in name


@given(st.integers(0, 10**6))
def test_a_profile_has_the_crests_whatever_the_files_extent(seed):
    rng = np.random.default_rng(seed)
    steep = hills(4, 121, 120.0, 1.5)
    small = terrain_of(steep, 45.0, 10.0)
    large = terrain_of(np.pad(steep, ((2400, 0), (0, 600))), 45.0, 10.0)
    tiles = Terrain([raster_of(steep[:, :61], 45.0, 10.0), raster_of(steep[:, 60:], 45.0, 10.05, name="east")])
    lat, lon = 45 + rng.uniform(0.005, 0.095, 2), 10 + rng.uniform(0.005, 0.095, 2)
    profile, *others = (path_profile(one, lat[0], lon[0], lat[1], lon[1]) for one in (small, large, tiles))
    for other in others:
        assert np.interp(profile.distance_km, other.distance_km, other.ground_m) == pytest.approx(
            profile.ground_m, abs=0.01
        )
    km = np.linspace(0, profile.length_km, 20001)
    fine_m = small.elevation_m(*(np.interp(km, profile.distance_km, axis) for axis in (profile.lat, profile.lon)))
    # Within a cell the ground is a parabola, which strays from two chords by a sixteenth of the cell's twist.
    twist_m = np.abs(np.diff(np.diff(steep, axis=0), axis=1)).max()
    assert np.abs(fine_m - np.interp(km, profile.distance_km, profile.ground_m)).max() <= twist_m / 16 + 0.01
    assert np.diff(profile.distance_km).min() > 0
