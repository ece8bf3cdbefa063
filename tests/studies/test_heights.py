"""Antenna heights against a brute-force search, closed forms and the manual's worked values."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import hopscope
from hopscope.errors import InputError
from hopscope.models.clearance.antenna_heights import Hurdles
from hopscope.models.clearance.minimum_k import minimum_k
from hopscope.project.options.heights import HeightOptions
from hopscope.reports.core.blocks import Heading
from hopscope.reports.heights.tables import heights_summary
from hopscope.reports.writers.xlsx import workbook_bytes
from hopscope.studies.heights.study import antenna_heights
from hopscope.terrain.profile_table import PathStructure
from support.made_paths import studied, write_lake

FLAT = [0, 40], [0, 0]


def test_the_manuals_minimum_k():
    assert minimum_k(48.1) == pytest.approx(0.79, abs=0.005)


def test_the_manuals_excess_clearance_display():
    """Its 12.75 and 17.3 are rounded, which is worth 0.02 m."""
    tree = PathStructure(distance_km=39.76, height_m=15)
    link = {"frequency_mhz": 5882.5, "k_factor": 1.33, "clearance_target_f1": 1.0, "height_a_m": 82.8}
    result = studied(antenna_heights, [0, 39.76, 48.09], [800, 829.55, 800], structures=[tree], **link, height_b_m=82.8)
    point = next(point for point in result.clearance if point.structure_m)
    found = point.bulge_m, point.fresnel_m, point.required_m, point.ray_m, point.excess_m
    assert found == pytest.approx((19.53, 18.72, 38.25, 882.80, 0), abs=0.035)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([None, 25.0, 60.0]))
def test_the_optimum_is_what_a_search_of_every_pair_finds(seed, tower_a_m):
    km = np.linspace(0, 35, 501)
    ground_m = 200 + np.cumsum(np.random.default_rng(seed).normal(0, 0.8, km.size))
    options = HeightOptions(second_k=2 / 3, second_f1=0.3, fixed_m=1.0)
    result = studied(antenna_heights, km, ground_m, options, clearance_target_f1=1.0, tower_a_m=tower_a_m)

    x, d = 1000 * km[1:-1], 35e3
    bulge, zone = x * (d - x) / (2 * 6371e3), np.sqrt(0.299792458 / 6 * x * (d - x) / d)
    must_m = ground_m[1:-1] + np.maximum.reduce([0.75 * bulge + zone + 1, 1.5 * bulge + 0.3 * zone, 2 + 0 * x])

    def clears(a_m, b_m):
        return ((ground_m[0] + a_m) * (1 - x / d) + (ground_m[-1] + b_m[..., None]) * x / d >= must_m).all(axis=-1)

    grid_m = np.arange(5, 250, 0.5)
    costs = (a_m**2 + grid_m[clears(a_m, grid_m)] ** 2 for a_m in grid_m[grid_m <= (tower_a_m or 100)])
    searched_m = np.sqrt(min(cost.min(initial=np.inf) for cost in costs))
    best = result.optimum
    assert clears(best.height_a_m, np.asarray(best.height_b_m))
    assert best.height_a_m <= (tower_a_m or np.inf)
    assert searched_m - 0.5 * 2**0.5 <= np.hypot(best.height_a_m, best.height_b_m) <= searched_m + 0.015


@given(st.integers(0, 10_000))
def test_the_optimum_matches_a_quadratic_programme(seed):
    random = np.random.default_rng(seed)
    share, needed_m = random.uniform(0.02, 0.98, 12), random.uniform(-30, 60, 12)
    clear = {"type": "ineq", "fun": lambda h: h[0] * (1 - share) + h[1] * share - needed_m}
    exact = minimize(lambda h: h @ h / 1e3, [70, 70], bounds=[(5, 70), (10, 80)], constraints=clear, tol=1e-12)
    assert Hurdles(share, needed_m).optimum_m((5, 10), (70, 80)) == pytest.approx(exact.x, abs=2e-3)


def test_a_flat_path_needs_the_bulge_and_the_zone_at_both_ends():
    result = studied(antenna_heights, *FLAT, clearance_target_f1=1.0)
    bulge_m, zone_m = 20e3**2 / (2 * 4 / 3 * 6371e3), np.sqrt(0.299792458 / 6 * 10e3)
    assert (result.optimum.height_a_m, result.optimum.height_b_m) == pytest.approx([bulge_m + zone_m] * 2, abs=0.01)
    assert (result.optimum.meets, result.present.meets) == (True, False)
    assert result.present.met_f1 == pytest.approx((40 - bulge_m) / zone_m)
    assert result.present.met_k == pytest.approx(4 / 3 * bulge_m / (40 - zone_m))
    assert studied(antenna_heights, *FLAT, height_a_m=5.0, height_b_m=5.0).present.met_k is None


def test_the_trade_off_pivots_on_a_ridge_and_diversity_has_its_own_criteria():
    options = HeightOptions(trade_from_m=40, trade_to_m=60, trade_step_m=10, diversity_f1=0.0, diversity_k=1e9)
    mast = [PathStructure(distance_km=2.5, height_m=50)]
    result = studied(antenna_heights, [0, 10], [0, 0], options, structures=mast, diversity_height_b_m=70.0)
    # The ray must pass 50 + 2 m at a quarter of the way.
    assert [row.diversity_height_b_m for row in result.trade_off] == pytest.approx([88, 58, 28])
    assert np.diff([row.height_b_m for row in result.trade_off]) == pytest.approx(-30)
    assert result.diversity["b"]["least_height_m"] == pytest.approx(88)
    assert result.diversity_b.excess_m == pytest.approx(-4.5)
    assert result.diversity_b_clearance[0].criterion == "minimum"
    assert result.diversity_a is None


def test_towers_that_are_too_short_are_said_to_be():
    result = studied(antenna_heights, *FLAT, tower_a_m=20.0, tower_b_m=20.0)
    assert not result.within_towers
    assert result.optimum.meets
    assert "ignores the towers" in result.warnings[0]
    assert any("above the top of its tower" in text for text in result.warnings)


def test_a_reversed_path_swaps_the_heights():
    km, ground_m = np.array([0, 7, 12, 30.0]), np.array([100, 140, 90, 120.0])
    one, back = studied(antenna_heights, km, ground_m), studied(antenna_heights, 30 - km[::-1], ground_m[::-1])
    assert (one.optimum.height_a_m, one.optimum.height_b_m) == (back.optimum.height_b_m, back.optimum.height_a_m)
    assert one.present.loss_at_minimum_k_db == pytest.approx(back.present.loss_at_minimum_k_db)


def test_the_loss_at_minimum_k_is_weighed_against_the_fade_margin():
    weak = studied(antenna_heights, *FLAT, HeightOptions(minimum_k=0.5), tx_power_dbm=10.0)
    assert weak.present.loss_db < 1 < weak.fade_margin_db / 2 < weak.present.loss_at_minimum_k_db
    assert any("more than half" in text for text in weak.warnings)
    note = next(note for note in weak.notes if note.code == "loss-at-minimum-k")
    assert note.values["loss"].value == weak.present.loss_at_minimum_k_db
    assert note.values["margin"].value == weak.fade_margin_db


def test_orientation_has_the_manuals_angles():
    """Its two vertical angles, −0.0509° and −0.22°, add up to the arc of the path."""
    result = studied(antenna_heights, [0, 40.513], [0, 0], k_factor=1.33, height_a_m=30.0, height_b_m=90.9)
    at_a, at_b = result.orientation
    assert at_a.elevation_deg == pytest.approx(-0.0509, abs=2e-4)
    assert at_b.elevation_deg == pytest.approx(-0.22, abs=0.005)
    assert at_a.change_at_infinite_k_deg == pytest.approx(np.degrees(40.513 / (2 * 1.33 * 6371)), rel=1e-4)
    assert at_a.azimuth_deg == pytest.approx(90)


def test_a_structure_beside_the_path_is_reported():
    tower = PathStructure(distance_km=20, height_m=90, offset_m=5, kind="water tower")
    result = studied(antenna_heights, *FLAT, structures=[tower])
    assert result.off_path[0]["clearance_f1"] == pytest.approx(5 / np.sqrt(0.299792458 / 6 * 10e3))
    assert any("beside the path" in text for text in result.warnings)


def test_applied_heights_pass_the_link_report(sample_links, sample_terrain):
    best = antenna_heights(sample_links["L4"], sample_terrain).optimum
    mended = replace(sample_links["L4"], height_a_m=best.height_a_m, height_b_m=best.height_b_m)
    assert 0.6 <= hopscope.analyse_link(mended, sample_terrain).min_clearance_f1 < 0.61


@pytest.mark.parametrize(
    "given", [{"second_k": 1.0}, {"second_fixed_m": 3.0}, {"fixed_m": -1.0}, {"trade_from_m": 9.0, "trade_to_m": 8.0}]
)
def test_unusable_options_are_refused(given):
    with pytest.raises(InputError):
        HeightOptions(**given)


def test_the_command(run, tmp_path):
    links, _ = write_lake(tmp_path)
    ran = run("heights", links, "--fixed-m", "200ft", "--json", "--out", tmp_path / "heights.html")
    assert ran.status == 0
    assert ran.json["criteria"]["main"][0]["fixed_m"] == pytest.approx(60.96)
    report = (tmp_path / "heights.html").read_text("utf-8")
    assert all(words in report for words in ("Clearance report", "Orientation report", "Lake &lt;b&gt;"))
    assert "Antenna A (ft)" in run("heights", links, "--units", "us").out
    assert run("heights", links, "--second-k", "1").status == 2


def test_the_workbook_holds_the_unrounded_clearance():
    result = studied(antenna_heights, *FLAT)
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes([Heading("Heights", 2), *heights_summary(result)])))
    row = next(row for sheet in book for row in sheet.iter_rows() if row[0].value == "Excess clearance (m)")
    assert row[1].value == pytest.approx(result.present.excess_m, abs=1e-9)
    assert row[1].number_format == "0.00"
