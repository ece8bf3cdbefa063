"""`screen_links`, against the full analysis of each link and against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

import hopscope
from hopscope.terrain.mosaic import Terrain
from support.made_terrain import hills, raster_of, terrain_of

RADIO = {
    "gain_a_dbi": 40.0, "gain_b_dbi": 36.0, "tx_power_dbm": 22.0, "rx_threshold_dbm": -75.0, "polarization": "V",
    "rain_rate_mm_h": 35.0, "dn1": -350.0, "area_roughness_m": 40.0, "frequency_mhz": 8000.0,
    "height_a_m": 30.0, "height_b_m": 30.0,
}  # fmt: skip
HOP = RADIO | {"lat_a": 0.02, "lon_a": 0.02, "lat_b": 0.15, "lon_b": 0.18}
HILLS = hills(3, side=241, smoothing=6).round()
PLAIN = terrain_of(np.full((241, 241), 100.0))


def holed():
    heights = HILLS.copy()
    heights[118:121, 60:66] = np.nan
    return terrain_of(heights, 44.0, 7.0)


TERRAINS = {
    "one grid": (terrain_of(HILLS, 50.0, -3.0), 50.0, -3.0),
    "a void": (holed(), 44.0, 7.0),
    "the antimeridian": (terrain_of(HILLS, -17.0, 179.9), -17.0, 179.9),
    "two resolutions": (Terrain([raster_of(HILLS), raster_of(HILLS[:50, :50], 0.1, 0.1, 1 / 3600, "fine")]), 0.0, 0.0),
}


@pytest.mark.parametrize("name", TERRAINS)
@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_each_hop_gets_the_figures_of_its_full_analysis(name, seed):
    (terrain, south, west), rng, count = TERRAINS[name], np.random.default_rng(seed), 25
    columns = {
        **{key: south + rng.uniform(0.001, 0.199, count) for key in ("lat_a", "lat_b")},
        **{key: (west + rng.uniform(0.001, 0.199, count) + 180) % 360 - 180 for key in ("lon_a", "lon_b")},
        **{key: rng.uniform(5, 250, count) for key in ("height_a_m", "height_b_m")},
        **{key: 10 ** rng.uniform(2.7, 4.9, count) for key in ("frequency_mhz", "frequency_b_mhz")},
        **{key: rng.uniform(0, 4, count) for key in ("loss_a_db", "loss_b_db")},
        "polarization": rng.choice(["H", "V"], count),
        "k_factor": rng.uniform(0.5, 3, count),
    }
    found = hopscope.screen_links(terrain, **RADIO | columns)
    assert not found.errors
    for row in range(count):
        link = hopscope.Link(**RADIO | {key: values[row].item() for key, values in columns.items()})
        full = hopscope.analyse_link(link, terrain)
        for key, values in vars(found).items():
            if isinstance(values, np.ndarray):
                assert values[row] == pytest.approx(getattr(full, key), abs=1e-3), key
        for way in ("a_to_b", "b_to_a"):
            expected = vars(getattr(full, way)) | getattr(full, way).figures
            for key, values in getattr(found, way)._asdict().items():
                within = {"rel": 1e-3, "abs": 0} if key.endswith("pct") else {"abs": 1e-3}
                assert values[row] == pytest.approx(expected[key], **within), key
        warned = " ".join(text for text, rows in found.warnings.items() if row in rows)
        for word in ("obstructed", "near field", "below the threshold", "extrapolated"):
            assert (word in warned) == (word in " ".join(full.warnings)), word
        assert "void" in warned or not full.profile()["filled"].any()


def test_a_level_path_has_the_closed_forms():
    found = hopscope.screen_links(PLAIN, **HOP)
    km = Geod(ellps="WGS84").inv(0.02, 0.02, 0.18, 0.15)[2] / 1000
    bulge_m, fresnel_m = km**2 / (8 * 4 / 3 * 6371) * 1000, 17.314 * math.sqrt(km / 4 / 8)
    assert found.distance_km == pytest.approx([km])
    assert found.min_clearance_f1 == pytest.approx([(30 - bulge_m) / fresnel_m], rel=1e-4)
    assert found.a_to_b.free_space_loss_db == pytest.approx([92.448 + 20 * math.log10(8 * km)], abs=1e-3)


def test_bad_hops_are_named_and_the_good_ones_run():
    changes = [
        {},
        {"lat_b": 0.02, "lon_b": 0.02},
        {"lat_b": 1.5},
        {"frequency_mhz": 8.0},
        {"lat_a": math.nan},
        {"polarization": "X"},
        {"lat_b": -0.02, "lon_b": -179.98},
        {"frequency_mhz": -1.0},
        {},
    ]
    found = hopscope.screen_links(PLAIN, **{key: [(HOP | change)[key] for change in changes] for key in HOP})
    causes = ["same place", "N01E000", "GHz", "lat_a", "one of: H, V", "opposite sides", "frequency_mhz"]
    assert list(found.errors) == list(range(1, 8))
    assert all(cause in found.errors[row] for row, cause in enumerate(causes, 1))
    alone = hopscope.screen_links(PLAIN, **HOP).b_to_a.fade_margin_db[0]
    np.testing.assert_allclose(found.b_to_a.fade_margin_db, [alone, *[np.nan] * 7, alone])
    assert np.isnan(found.distance_km[1:8]).all()
    assert all(set(rows) <= {0, 8} for rows in found.warnings.values())


def test_no_hops_no_terrain_and_uneven_columns():
    assert hopscope.screen_links(PLAIN, **HOP | {"lat_a": []}).distance_km.size == 0
    for terrain in (Terrain([]), terrain_of(HILLS, 0.6, 0.0)):
        assert "N00E000" in hopscope.screen_links(terrain, **HOP).errors[0]
    with pytest.raises(hopscope.InputError, match="as long as the others"):
        hopscope.screen_links(PLAIN, **HOP | {"lat_a": [0.1, 0.1], "lat_b": [0.1, 0.1, 0.1]})
