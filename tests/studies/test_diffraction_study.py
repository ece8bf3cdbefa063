import io
import json
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope.errors import InputError
from hopscope.project.link.methods import DIFFRACTION_METHODS
from hopscope.project.options.diffraction import DIFFRACTION_FIELDS, METHOD_TITLES, SWEEPS, DiffractionOptions
from hopscope.reports.core import units
from hopscope.reports.diffraction.charts import diffraction_section, one_chart
from hopscope.reports.diffraction.tables import diffraction_summary
from hopscope.reports.writers.html import to_html
from hopscope.reports.writers.xlsx import workbook_bytes
from hopscope.studies.diffraction.study import diffraction_loss
from hopscope.studies.heights.study import antenna_heights
from hopscope.studies.link.analysis import analyse_link
from hopscope.terrain.profile_table import PathStructure
from support.full_wave import exact_edge_db
from support.made_paths import studied
from support.made_terrain import hills

RIDGES = [0, 2, 9, 10, 11, 19, 20, 21, 28, 30], [300, 100, 100, 400, 100, 100, 385, 100, 100, 300]
VALLEY = [0, 1, 9, 10], [200, 100, 100, 200]


def study(profile, structures=(), columns=None, **options):
    return studied(diffraction_loss, *profile, DiffractionOptions(**options), structures=structures, **columns or {})


def by_method(result):
    return {item.method: item.loss_db for item in result.methods}


def test_the_options_and_their_table_agree():
    assert list(vars(DiffractionOptions())) == list(DIFFRACTION_FIELDS)
    for name, value in vars(DiffractionOptions()).items():
        assert value in (None, DIFFRACTION_FIELDS[name].default)


def test_delta_bullington_is_the_link_budgets(sample_links, sample_terrain):
    for link in (sample_links["L1"], sample_links["L4"], sample_links["L6"]):
        found = diffraction_loss(link, sample_terrain)
        budget = analyse_link(link, sample_terrain).a_to_b
        assert found.combined_loss_db == pytest.approx(budget.diffraction_loss_db, abs=1e-6)
        assert (found.free_space_loss_db, found.gas_loss_db) == pytest.approx(
            (budget.free_space_loss_db, budget.gas_loss_db)
        )


def budget_of(profile, structures=(), **columns):
    def analysed(link, terrain, _options, library):
        return analyse_link(link, terrain, library)

    return studied(analysed, *profile, structures=structures, **columns)


@pytest.mark.parametrize("method", [None, *DIFFRACTION_METHODS])
@pytest.mark.parametrize("profile", [RIDGES, VALLEY, ([0, 200], [200, 200])])
def test_the_budget_and_every_view_have_one_loss(method, profile):
    wood = [PathStructure(distance_km=4.0, height_m=135.0, kind="tree", end_km=5.0)]
    view = study(profile, wood, {"diffraction_method": method})
    heights = studied(antenna_heights, *profile, structures=wood, diffraction_method=method)
    budget = budget_of(profile, wood, diffraction_method=method)
    assert view.combined_loss_db == pytest.approx(budget.diffraction_loss_db, abs=1e-6)
    assert heights.present.loss_db == pytest.approx(budget.diffraction_loss_db, abs=1e-6)


def test_a_link_may_choose_the_knife_edge_which_loses_6_db_at_grazing():
    edge = [0, 1, 9.99, 10, 10.01, 19, 20], [200, 0, 0, 240 - 1e5 / (2 * 8494.67), 0, 0, 200]
    assert budget_of(edge, diffraction_method="knife-edge").diffraction_loss_db == pytest.approx(6.02, abs=0.03)


def test_the_view_says_when_its_method_is_not_the_budgets():
    def codes(profile, own, shown=None):
        return {note.code for note in study(profile, columns={"diffraction_method": own}, method=shown).notes}

    assert "diffraction-not-the-links-method" in codes(RIDGES, None, "deygout")
    assert "diffraction-not-the-links-method" not in codes(RIDGES, "deygout", "deygout") | codes(RIDGES, "deygout")
    assert "diffraction-method-replaced" in codes(VALLEY, "rough-earth")


@pytest.mark.parametrize(("mhz", "smooth_earth_db"), [(400.0, 31.9), (150.0, 37.9)])
def test_low_antennas_get_no_help_from_troposcatter(mhz, smooth_earth_db):
    """The values are from the first-term formula of ITU-R P.526."""
    found = study(([0, 30], [0, 0]), columns={"frequency_mhz": mhz, "height_a_m": 10, "height_b_m": 10})
    assert found.combined_loss_db == pytest.approx(smooth_earth_db, abs=0.2)


@pytest.mark.parametrize("mhz", [100.0, 150.0, 400.0])
def test_scatter_between_low_antennas_is_near_itms(mhz):
    found = study(([0, 300], [0, 0]), columns={"frequency_mhz": mhz, "height_a_m": 10, "height_b_m": 10, "n0": 301.0})
    median_db = found.over_horizon.total_median_loss_db - found.gas_loss_db
    assert median_db == pytest.approx(found.itm.quantiles[3].loss_50_db, abs=3)


def test_the_least_clearance_is_at_the_lower_frequency():
    found = study(VALLEY, columns={"frequency_mhz": 11245.0, "frequency_b_mhz": 10715.0})
    assert found.clearance_frequency_mhz == 10715
    assert found.min_clearance_f1 == pytest.approx(budget_of(VALLEY, frequency_mhz=10715.0).min_clearance_f1)


def test_the_assumed_air_is_that_of_the_altitude():
    """The value is from `itur`, for the reference air of ITU-R P.835 at 4,060 m."""
    found = study(([0, 20], [4020, 4020]), columns={"frequency_mhz": 23000.0})
    assert found.gas_loss_db == pytest.approx(0.79, abs=0.02)


def test_two_segments_make_up_epstein_peterson():
    parts = [study(RIDGES, method="knife-edge", **limits) for limits in ({"end_km": 20}, {"start_km": 10})]
    assert [part.chosen.steps[0].distance_km for part in parts] == pytest.approx([10, 20])
    assert sum(part.diffraction_loss_db for part in parts) == pytest.approx(
        by_method(study(RIDGES))["epstein-peterson"]
    )


def test_a_segment_is_the_same_as_a_link_over_it():
    segment = study(RIDGES, start_km=2, end_km=19, start_height_m=25, end_height_m=35)
    km, ground_m = segment.profile()["distance_km"] - 2, segment.profile()["ground_m"]
    alone = study((km, ground_m), columns={"height_a_m": 25, "height_b_m": 35})
    assert by_method(segment) == pytest.approx(by_method(alone), abs=0.3)  # the link's profile is filled out
    assert segment.total_loss_db == pytest.approx(alone.total_loss_db, abs=0.3)


def test_a_tree_on_the_ray_costs_a_knife_edge_unless_the_wave_gets_through():
    def trees(**options):
        wood = PathStructure(distance_km=5.0, height_m=150.0, kind="tree", end_km=5.01)
        return study(VALLEY, [wood], {"frequency_mhz": 960.0}, method="knife-edge", k_factor=1e9, **options)

    opaque = trees()
    assert opaque.diffraction_loss_db == 0
    assert opaque.tree_building_loss_db == pytest.approx(exact_edge_db(10 * math.sqrt(2 / 0.31228 / 2500)), abs=0.15)
    assert "nothing passes through" in opaque.warnings[-1]
    # 0.36 dB/m, as in the manual's example, over an effective depth of √(10² + 20.9²) m.
    assert trees(tree_type="wet-evergreen").tree_building_loss_db == pytest.approx(0.36 * 23.15, abs=0.02)
    assert trees(building_type="wood").tree_building_loss_db == opaque.tree_building_loss_db


def test_a_building_on_one_point_is_15_m_deep_and_no_method_ignores_it():
    tower = [PathStructure(distance_km=5.0, height_m=250.0, kind="building")]
    assert study(VALLEY, tower, building_type="wood").tree_building_loss_db == pytest.approx(15)
    assert all(
        loss_db > 25
        for name, loss_db in by_method(study(VALLEY, tower)).items()
        if name != "height-gain" and loss_db is not None
    )


def test_clutter_is_added_to_the_total_and_never_half_counted():
    clump = {"clutter_a": "wet-evergreen", "clutter_distance_a_m": 15, "clutter_above_a_m": 3, "clutter_depth_a_m": 25}
    partly = study(VALLEY, columns={"frequency_mhz": 960.0}, **clump)
    assert any("lacks clutter_width_a_m" in text for text in partly.warnings)
    whole = study(VALLEY, columns={"frequency_mhz": 960.0}, **clump, clutter_width_a_m=100)
    assert whole.total_loss_db - partly.total_loss_db == pytest.approx(11.7, abs=0.05)
    upright = study(VALLEY, columns={"polarization": "V"}, **clump, clutter_width_a_m=100)
    assert ["unverified" in " ".join(result.warnings) for result in (whole, upright)] == [False, True]


def test_far_beyond_the_horizon_scatter_carries_the_signal_much_as_in_itm():
    found = study(([0, 250], [0, 0]), columns={"frequency_mhz": 2000.0, "n0": 301.0})
    assert found.combined_loss_db == pytest.approx(found.scatter_loss_db, abs=0.01)
    horizon, median = found.over_horizon, found.itm.quantiles[3]
    assert horizon.horizon_distances_km == pytest.approx([math.sqrt(2 * 8494.7 * 0.04)] * 2, abs=0.7)
    assert (median.time_pct, found.itm.mode) == (50, "troposcatter")
    assert horizon.total_median_loss_db - found.gas_loss_db == pytest.approx(median.loss_50_db, abs=1.5)
    assert study(VALLEY).over_horizon is None
    at_sea = study(([0, 400], [0, 0]), climate="maritime-temperate-sea")
    assert any("maximum losses may be too low" in text for text in at_sea.warnings)


@pytest.mark.parametrize(
    ("against", "name"),
    [("k", "k_factor"), ("height-a", "height_a_m"), ("height-b", "height_b_m"), ("frequency", "frequency_mhz")],
)
def test_a_sweep_gives_what_the_changed_link_gives(against, name):
    found = study(RIDGES)
    sweep = found.sweep(against)
    assert next(p.loss_db for p in sweep.points if p.value == sweep.present) == found.diffraction_loss_db
    for point in sweep.points[::13]:
        assert point.combined_loss_db == pytest.approx(study(RIDGES, columns={name: point.value}).combined_loss_db)


def test_the_distance_sweep_carries_the_far_antenna_along():
    for point in study(RIDGES).sweep("distance").points[::10]:
        assert point.loss_db == pytest.approx(study(RIDGES, end_km=point.value, end_height_m=40).diffraction_loss_db)


@settings(max_examples=25)
@given(
    st.integers(0, 99), st.sampled_from([0.002, 0.1, 5]), st.sampled_from(list(METHOD_TITLES)), st.sampled_from(SWEEPS)
)
def test_any_ground_gives_finite_numbers_or_a_reason(seed, step_km, method, against):
    profile = np.arange(81) * step_km, hills(seed, relief_m=seed)[40]
    wood = [PathStructure(distance_km=30 * step_km, height_m=20.0, kind="tree", end_km=50 * step_km)]
    found = study(profile, wood, method=method, start_km=seed % 3 * 10 * step_km, tree_type="dry-leaf")
    json.dumps([found.to_json(), found.sweep(against, 7).to_json()], allow_nan=False)
    assert found.total_loss_db is not None or any("gives no loss here" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start_km": 20, "end_km": 10}, "must end after it starts"),
        ({"end_km": 31}, "only 30.000 km long"),
        ({"start_km": 12, "obstacle_km": 10}, "outside the studied"),
        ({"plane_start_km": 9, "plane_end_km": 3}, "plane must end after"),
        ({"method": "guess"}, "method is 'guess'"),
        ({"k_factor": -1}, "k_factor is -1"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        study(RIDGES, **options)


def test_the_report_escapes_names_and_follows_the_units():
    found = study(RIDGES, columns={"link": "<b>x"})
    with units.using("us"):
        html = to_html([diffraction_section(found, tabulated="height-a")])
    assert "&lt;b&gt;x" in html
    assert "6.214" in html  # km 10, in miles
    assert "Antenna height at A (ft)" in html
    assert html.count("<img") == 7
    assert "<img" in to_html([one_chart(found, "methods")])


def test_the_command_gives_the_librarys_numbers(run, sample, sample_links, sample_terrain):
    files = sample / "links.csv", "--dem", sample, "--link", "L4"
    ran = run("diffraction", *files, "--method", "nsma", "--start-height-m", "10ft", "--against", "k", "--json")
    found = diffraction_loss(
        sample_links["L4"], sample_terrain, DiffractionOptions(method="nsma", start_height_m=3.048)
    )
    assert ran.status == 0
    assert ran.json == found.to_json() | {"sweep": found.sweep("k").to_json()}
    assert "Epstein-Peterson" in run("diffraction", *files).out
    refused = run("diffraction", *files, "--end-km", "99")
    assert (refused.status, "km long" in refused.err) == (2, True)


def test_each_method_has_its_own_notes_in_the_json():
    found = study(RIDGES, method="rounded-obstacle")
    plain = json.loads(json.dumps(found.to_json()))
    method = next(item for item in plain["methods"] if item["method"] == "rounded-obstacle")
    note = next(note for note in method["notes"] if note["code"] == "obstacles-left-out")
    assert note["values"] == {"count": 2}
    assert note["text"] in method["warnings"]
    assert note in plain["notes"]
    assumed = {note.code for note in found.notes if note.level == "assumption"}
    assert assumed == {"assumed-input", "assumed-average-ground", "assumed-radio-climate"}


def test_an_error_gives_its_distances_in_the_chosen_units():
    with pytest.raises(InputError) as caught:
        study(RIDGES, end_km=40.0)
    with units.using("us"):
        assert units.words(caught.value) == "end_km is 24.9 mi, but the path is only 18.641 mi long"


def test_the_workbook_holds_the_unrounded_loss():
    found = study(RIDGES)
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(diffraction_summary(found))))
    values = [cell.value for sheet in book for row in sheet.iter_rows() for cell in row]
    assert pytest.approx(found.total_loss_db, abs=1e-9) in values
