from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from itur.models import itu676
from scipy.integrate import quad

import hopscope
from hopscope import ScatterOptions, Station, Structure, terrain_scatter
from hopscope.geo.crs import Geographic, Utm
from hopscope.models.antennas.pattern import ISOTROPIC, Pattern, f699_gain_dbi
from hopscope.studies.terrain_scatter import scene
from hopscope.terrain.grid import Grid
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster
from support import brute_force
from support.made_terrain import hills, raster_of, terrain_of
from support.shared_data import shared, shared_rows

STEP = 1 / 1200
EXACT, FLAT = ScatterOptions(method="exact"), ScatterOptions(method="exact", k_factor=1e9)
RADAR_DB = 10 * np.log10((299.792458 / 6000) ** 2 / (4 * np.pi) ** 3)
ROW_M, COL_M = 110574.3 * STEP, 111319.5 * STEP  # at the equator


def station(north, east, height_m=30.0, gain_dbi=0.0, **more):
    more = {"pattern": ISOTROPIC if gain_dbi == 0 else None} | more
    return Station(
        lat=north * STEP,
        lon=east * STEP,
        height_m=height_m,
        gain_dbi=gain_dbi,
        frequency_mhz=6000,
        tx_power_dbm=0,
        **more,
    )


def plain(side=161):
    return terrain_of(np.zeros((side, side)))


@pytest.mark.parametrize("method", [[], ["--exact"]], ids=["bounded", "exact"])
def test_the_shared_cases(run, method):
    cases = shared_rows("cases/scatter.csv")
    assert len(cases) == 8
    for case in cases:
        files = [shared("cases") / case["links"], "--dem", shared("inputs/dem") / case["dem"]]
        found = run(
            "scatter", *files, "--tx", case["tx"], "--rx", case["rx"], "--gamma-db", case["gamma_db"], "--json", *method
        ).json
        assert float(case["coupling_low_db"]) - 0.5 <= found["coupling_db"] <= float(case["coupling_high_db"]) + 0.5
        assert found["interference_dbm"] == pytest.approx(found["coupling_db"] + 30 - found["gas_loss_db"])
        assert 0 <= found["bound_db"] <= (0 if method else 0.41)


@pytest.mark.parametrize("height_m", [2, 30, 300])
@pytest.mark.parametrize("place", [(80, 80), (80.3, 79.6)])
def test_the_closed_form_for_a_flat_plane(place, height_m):
    both = station(*place, height_m)
    expected = RADAR_DB - 16 + 10 * np.log10(2 * np.pi / (3 * height_m**2))
    assert terrain_scatter(both, both, plain(), FLAT).coupling_db == pytest.approx(expected, abs=0.02)


def test_a_beam_far_narrower_than_a_cell_is_resolved():
    # Straight down from 200 m, the 0.3° beam lights 1 m of a 92 m cell.
    both = station(80.4, 80.2, 200, 55, azimuth_deg=0, elevation_deg=-90)

    def ring(angle):
        return 10 ** (f699_gain_dbi(55, np.degrees(angle)) / 5) * np.cos(angle) ** 2 * 2 * np.pi * np.sin(angle)

    expected = RADAR_DB - 16 + 10 * np.log10(quad(ring, 0, 1.5, points=[0.003, 0.01, 0.1], limit=200)[0] / 200**2)
    assert terrain_scatter(both, both, plain(), FLAT).coupling_db == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("seed", range(4))
def test_rough_ground_against_brute_force(seed):
    heights = hills(seed, 65, relief_m=15, smoothing=1.2)
    tx = station(10.3, 8.6, 70, 30, azimuth_deg=45, elevation_deg=-1)
    rx = station(12.7, 55.2, 70, 33, azimuth_deg=310, elevation_deg=-1)
    expected = brute_force.coupling_db(heights, STEP, (tx, rx))
    assert terrain_scatter(tx, rx, terrain_of(heights), EXACT).coupling_db == pytest.approx(expected, abs=0.15)


def stations():
    place, azimuth = st.floats(2, 238), st.floats(0, 360)
    aims = {"azimuth_deg": azimuth, "elevation_deg": st.floats(-3, 40)}
    return st.builds(station, place, place, st.floats(20, 150), st.floats(20, 50), **aims)


@settings(max_examples=12)
@given(st.integers(0, 99), stations(), stations(), st.sampled_from([0.05, 0.41, 3]), st.floats(0.5, 5))
def test_reciprocity_and_the_bound(seed, tx, rx, tolerance_db, k):
    terrain, options = terrain_of(hills(seed, 241, 10, 4)), ScatterOptions(tolerance_db=tolerance_db, k_factor=k)
    bounded, swapped = terrain_scatter(tx, rx, terrain, options), terrain_scatter(rx, tx, terrain, options)
    exact = terrain_scatter(tx, rx, terrain, replace(options, method="exact"))
    assert swapped.coupling_db == pytest.approx(bounded.coupling_db, abs=1e-9)
    assert bounded.bound_db <= tolerance_db
    assert bounded.coupling_db <= exact.coupling_db <= bounded.coupling_db + bounded.bound_db + 1e-9


def test_a_wall_hides_what_is_behind_it():
    heights = np.zeros((81, 161))
    heights[:, 80] = 200
    tx, rx, beyond = station(30, 20), station(50, 30), station(40, 140)
    layer = terrain_scatter(tx, rx, terrain_of(heights), EXACT).layer()
    assert np.isfinite(layer.values[:80, 60:80]).all()
    assert np.isnan(layer.values[:, 80:]).all()
    apart = terrain_scatter(tx, beyond, terrain_of(heights))
    assert (apart.coupling_db, apart.interference_dbm, apart.scatterers) == (None, None, [])
    assert "visible from both" in apart.warnings[0]


@pytest.mark.parametrize("k", [2 / 3, 4 / 3])
def test_a_smooth_earth_is_lit_out_to_the_radio_horizon(k):
    both = station(160, 160, 10)
    result = terrain_scatter(both, both, plain(321), ScatterOptions(k_factor=k))
    for name in ("density", "visibility"):
        area_m2 = np.isfinite(result.layer(name).values).sum() * ROW_M * COL_M
        assert np.sqrt(area_m2 / np.pi) == pytest.approx(np.sqrt(2 * k * 6371000 * 10), abs=100)


@pytest.fixture(scope="module")
def crossing(sample_links):
    return Station.from_link(sample_links["L1"], "a"), Station.from_link(sample_links["L2"], "b")


def test_the_map_the_delays_and_the_scatterers_account_for_the_total(crossing, sample_terrain):
    result = terrain_scatter(*crossing, sample_terrain, EXACT)
    layer = result.layer()
    cell_km2 = 0.092475 * 0.074575  # 3″ at 36.59° N
    assert 10 * np.log10(np.nansum(10 ** (layer.values / 10.0)) * cell_km2) == pytest.approx(
        result.interference_dbm, abs=0.01
    )
    assert 10 * np.log10(sum(10 ** (level / 10) for level in result.delay_profile.level_dbm)) == pytest.approx(
        result.interference_dbm
    )
    shares = [item.share_pct for item in result.scatterers]
    assert shares == sorted(shares, reverse=True)
    assert 80 < sum(shares) <= 100


def test_the_sector_and_annex_3_options(crossing, sample_terrain):
    exact = terrain_scatter(*crossing, sample_terrain, EXACT)
    sector = terrain_scatter(*crossing, sample_terrain, ScatterOptions(method="sector"))
    assert sector.blocks_summed < exact.blocks_summed / 4
    assert sector.coupling_db < exact.coupling_db < sector.coupling_db + sector.bound_db
    annex3 = terrain_scatter(*crossing, sample_terrain, replace(EXACT, annex3=True))
    assert 0 < abs(annex3.coupling_db - exact.coupling_db) < 0.41  # the Recommendation's 10 %


def test_a_structure_follows_the_radar_equation():
    tx, rx = station(80, 20, 50), station(20, 80, 50)
    tower = Structure(name="Silo", lat=80 * STEP, lon=80 * STEP, height_m=40, width_m=10)
    lost = replace(tower, name="Far", lat=5)
    result = terrain_scatter(tx, rx, plain(), replace(FLAT, structures=[tower, lost]))
    silo = next(item for item in result.scatterers if item.name == "Silo")
    ranges_m = 60 * COL_M, 60 * ROW_M
    gas_db = float(itu676.gamma_exact(tx.frequency_mhz / 1000, 1013.25, 7.5, 288.15).value) * sum(ranges_m) / 1000
    expected_dbm = RADAR_DB + 10.4 + 10 * np.log10(400 / np.prod(ranges_m) ** 2) - gas_db
    assert silo.level_dbm == pytest.approx(expected_dbm, abs=0.01)
    assert silo.delay_us == pytest.approx((sum(ranges_m) - np.hypot(*ranges_m)) / 299.792458, abs=0.01)
    assert any("Far" in warning for warning in result.warnings)


def test_only_the_top_of_a_structure_behind_a_wall_scatters():
    heights = np.zeros((161, 161))
    heights[:, 50] = 40
    both = station(80, 20, 50)  # the wall's shadow falls to 30 m at column 80
    levels = []
    for terrain in (plain(), terrain_of(heights)):
        tower = Structure(lat=80 * STEP, lon=80 * STEP, height_m=40, width_m=10)
        result = terrain_scatter(both, both, terrain, replace(FLAT, structures=[tower], gamma_db=-100))
        levels += [item.level_dbm for item in result.scatterers if item.name == "Structure"]
    assert levels[1] - levels[0] == pytest.approx(10 * np.log10(10 / 40), abs=0.05)


def test_land_cover_sets_gamma_by_cell():
    classes = np.full((161, 161), 24.0)
    classes[:, :80] = 71
    cover = LandCover("nlcd", [raster_of(classes, STEP / 2, STEP / 2)])
    both = station(80, 80, 100)
    uniform_db = terrain_scatter(both, both, plain(), replace(FLAT, gamma_db=0)).coupling_db
    mixed = terrain_scatter(both, both, plain(), replace(FLAT, land_cover=cover))
    assert mixed.coupling_db - uniform_db == pytest.approx(10 * np.log10((10**-0.7 + 10**-1.6) / 2), abs=0.01)
    assert [(row["code"], row["source"]) for row in mixed.gamma] == [(24, "Table 1"), (71, "assumed")]
    assert "γ -16 dB" in mixed.assumed[-1]
    edited = terrain_scatter(both, both, plain(), replace(FLAT, land_cover=cover, gamma_table_db={71: -7}))
    assert edited.coupling_db - uniform_db == pytest.approx(-7, abs=1e-6)
    assert not edited.assumed


def test_real_land_cover_on_another_grid():
    terrain = hopscope.open_terrain(shared("inputs/dem/zion_srtm.tif"))
    cover = hopscope.open_land_cover(shared("inputs/dem/landcover/zion_nlcd2011.tif"))
    tx, rx = (replace(station(0, 0, 60), lat=37.35, lon=lon) for lon in (-113.06, -113.0))
    result = terrain_scatter(tx, rx, terrain, ScatterOptions(land_cover=cover))
    assert result.gamma[0]["code"] in (41, 42, 52)
    assert sum(row["share_pct"] for row in result.gamma) == pytest.approx(100)


def test_a_measured_pattern_replaces_the_envelope(crossing, sample_terrain):
    angles = np.linspace(0, 180, 9001)
    sampled = Pattern("sampled", tuple(angles), tuple(f699_gain_dbi(38.8, angles) - 38.8))
    tx, rx = crossing
    reference = terrain_scatter(tx, rx, sample_terrain, EXACT).coupling_db
    assert terrain_scatter(replace(tx, pattern=sampled), rx, sample_terrain, EXACT).coupling_db == pytest.approx(
        reference, abs=0.01
    )
    assert terrain_scatter(replace(tx, pattern=ISOTROPIC), rx, sample_terrain, EXACT).coupling_db > reference + 10


def test_an_earth_station_couples_through_its_side_lobes():
    tx = station(80, 80, 30)
    dish = station(80, 80, 30, 55, azimuth_deg=180, elevation_deg=60)  # all ground is beyond 48°, at −10 dBi
    expected = RADAR_DB - 16 + 10 * np.log10(2 * np.pi / (3 * 30**2)) - 10
    assert terrain_scatter(tx, dish, plain(), FLAT).coupling_db == pytest.approx(expected, abs=0.02)


def test_the_direct_path_in_free_space():
    tx = station(80, 20, 100, 30, azimuth_deg=90, elevation_deg=0)
    rx = station(80, 140, 100, 27.7, azimuth_deg=260, elevation_deg=0)  # 17 dBi at 10°
    km = 120 * COL_M / 1000
    expected = 30 + 17 - 92.4478 - 20 * np.log10(6 * km) - 0.0095 * km
    assert terrain_scatter(tx, rx, plain()).direct_dbm == pytest.approx(expected, abs=0.01)


def test_tiles_give_what_one_raster_gives():
    heights = hills(7, 161, 15)
    halves = Terrain([raster_of(heights[:, :81], name="west"), raster_of(heights[:, 80:], 0, 80 * STEP, name="east")])
    pair = station(40, 30, 80), station(100, 130, 80)
    assert terrain_scatter(*pair, halves).coupling_db == pytest.approx(
        terrain_scatter(*pair, terrain_of(heights)).coupling_db, abs=1e-6
    )


def test_projected_terrain_gives_what_geographic_terrain_gives():
    def sampled(grid):
        lat, lon = grid.position(*np.indices((grid.rows, grid.cols), float))
        hill_m = 300 * np.exp(-(((lat - 60.05) / 0.008) ** 2) - ((lon - 5.7) / 0.016) ** 2)
        return Terrain([Raster.from_array("hill", grid, hill_m)])

    # Near the edge of its zone, UTM's north is 2.3° off true north: more than these beams are wide.
    grids = (
        Grid(Geographic(), 5.5, 60.15, STEP, -STEP / 2, 481, 481),
        Grid(Utm(31, False), 639e3, 6672e3, 46, -46, 481, 481),
    )
    tx = replace(station(0, 0, 60, 42, azimuth_deg=45, elevation_deg=1), lat=60.0, lon=5.6)
    rx = replace(station(0, 0, 60, 42, azimuth_deg=0, elevation_deg=1), lat=60.0, lon=5.69)
    geographic, projected = (terrain_scatter(tx, rx, sampled(grid), EXACT) for grid in grids)
    assert projected.coupling_db == pytest.approx(geographic.coupling_db, abs=0.05)
    assert geographic.scatterers[0].lat == pytest.approx(60.045, abs=0.005)


def test_missing_ground_warns_only_where_it_could_matter():
    heights = hills(3, 241, 3)
    tx, rx = (
        station(60, 60, 60, 40, azimuth_deg=45, elevation_deg=-0.4),
        station(60, 180, 60, 40, azimuth_deg=315, elevation_deg=-0.4),
    )

    def warned(terrain):
        return [text for text in terrain_scatter(tx, rx, terrain).warnings if "cuts off" in text]

    assert not warned(terrain_of(heights))
    assert "N00E000" in warned(terrain_of(heights[150:]))[0]
    heights[95:145, 95:145] = np.nan
    assert warned(terrain_of(heights))


def test_each_viewshed_is_computed_once(monkeypatch):
    calls, real = [], scene.viewshed_toward
    monkeypatch.setattr(scene, "viewshed_toward", lambda *args: calls.append(args) or real(*args))
    terrain, ends = terrain_of(hills(1)), [station(10, 10), station(40, 70), station(70, 20)]
    for tx in ends:
        for rx in ends:
            terrain_scatter(tx, rx, terrain)
    assert len(calls) == 3


def test_what_if_follows_the_closed_forms():
    both = station(80, 80, 30)
    dish = station(80, 80, 30, 40, azimuth_deg=0, elevation_deg=90)
    # Looking up, a small dish shows the ground its back lobe of 10 − 10 log(D/λ).
    small, large = (hopscope.scatter_what_if(both, dish, plain(), "rx_dish_m", metres, FLAT) for metres in (0.5, 1))
    assert small["interference_dbm"] - large["interference_dbm"] == pytest.approx(3.01, abs=0.01)
    raised = hopscope.scatter_what_if(replace(both, height_m=60), both, plain(), "rx_height_m", 60, FLAT)
    assert raised["interference_dbm"] == pytest.approx(RADAR_DB - 16 + 10 * np.log10(2 * np.pi / (3 * 60**2)), abs=0.02)
