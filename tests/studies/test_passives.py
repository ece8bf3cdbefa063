"""Passive repeaters: the manual's three dialogs, aperture theory, and the table."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import fresnel

import hopscope
from hopscope.errors import InputError, MissingTerrainError
from hopscope.formats.library import read_library
from hopscope.geo import geodesic
from hopscope.models.antennas import apertures, reflector
from hopscope.models.antennas.apertures import Aperture, dish, near_field_db
from hopscope.models.antennas.pattern import gain_dbi
from hopscope.models.antennas.reflector import Bearing
from hopscope.models.free_space import free_space_loss_db, wavelength_m
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.passive import Passive
from hopscope.reports.core import units
from hopscope.reports.link.tables import passive_tables
from hopscope.reports.writers.html import to_html
from hopscope.studies.link.passive_gain import Side, passive_gain
from hopscope.studies.link.passives import passive_route
from hopscope.terrain.profile_table import ProfileTable
from support.made_terrain import terrain_of

MHZ = 5882.5
WAVE_M = wavelength_m(MHZ)
FLAT = terrain_of(np.full((21, 21), 100.0), south=-1, west=-1, step=0.1)
SINGLE = Passive(link="L", type="single", lat=0, lon=0, height_m=8, width_m=15, face_height_m=10, loss_db=0)
DOUBLE = replace(SINGLE, type="double", width_m=10, face_height_m=6, spacing_m=25, included_angle_deg=60)
DISHES = Passive(link="L", type="back-to-back", lat=0, lon=0, height_m=25, gain_dbi=40.8, loss_db=2.97 + 0.5)


def link_round_origin(azimuth_a_deg, a_m, azimuth_b_deg, b_m, **more):
    lat_a, lon_a = map(float, geodesic.forward(0, 0, azimuth_a_deg, a_m))
    lat_b, lon_b = map(float, geodesic.forward(0, 0, azimuth_b_deg, b_m))
    return Link(link="L", lat_a=lat_a, lon_a=lon_a, lat_b=lat_b, lon_b=lon_b, frequency_mhz=MHZ, **more)


def test_the_manuals_single_passive():
    # Its 1/K of 1.86 and 14.32 give the hops, its vertical angles the heights, and its L of 0.25 the dish.
    lengths_m = [inverse_k * 4 * 119.33 / (math.pi * WAVE_M) for inverse_k in (1.86, 14.32)]
    heights_m = [
        8 + d * math.tan(math.radians(deg) + d / 16989e3) for d, deg in zip(lengths_m, (0.41, 0.26), strict=True)
    ]
    dish_dbi = 7.7 + 20 * math.log10(0.25 * math.sqrt(4 * 119.33 / math.pi) / WAVE_M)
    link = link_round_origin(206.81, lengths_m[0], 132.22, lengths_m[1])
    route = passive_route(replace(link, height_a_m=heights_m[0], height_b_m=heights_m[1]), [SINGLE], FLAT)
    (record,) = route.gains(MHZ, dish_dbi, dish_dbi)
    face = record.sides[0]
    found = (face.included_angle_deg, face.face_tilt_deg, face.effective_area_m2, record.far_field_gain_db)
    assert found == pytest.approx((74.59, 0.42, 119.33, 115.23), abs=0.005)
    assert [side.elevation_deg for side in record.sides] == pytest.approx([0.41, 0.26], abs=1e-4)
    assert face.face_azimuth_deg == pytest.approx((206.81 + 132.22) / 2, abs=0.01)
    # The manual reads −0.23 dB from a chart. The integral, checked below, gives 0.12 dB less loss.
    assert record.near_field_db - -0.23 == pytest.approx(0.12, abs=0.01)
    assert record.gain_db == pytest.approx(record.far_field_gain_db + record.near_field_db)
    assert not record.warnings


def test_the_manuals_double_passive():
    sides = Side("A", 206.81, 0.41, 5, 5), Side("B", 48.83, -0.13, 8, 8)
    record = passive_gain(replace(DOUBLE, second_included_angle_deg=60), "P", sides, MHZ)
    assert [side.face_tilt_deg for side in record.sides] == pytest.approx([4.18, -4.02], abs=0.01)
    assert [side.effective_area_m2 for side in record.sides] == pytest.approx([51.91, 51.90], abs=0.01)
    assert record.far_field_gain_db == pytest.approx(108.00, abs=0.005)
    # The manual reads −1.0 dB from a chart.
    assert record.coupling_db - -1.0 == pytest.approx(0.37, abs=0.01)
    assert "needs 38.0°, not 60°" in record.warnings[0]


def test_the_manuals_back_to_back_antennas():
    route = passive_route(link_round_origin(206.81, 5500, 48.83, 38000), [replace(DISHES, second_height_m=75)], FLAT)
    assert route.gains(MHZ, 40, 40)[0].gain_db == pytest.approx(78.13, abs=0.005)
    assert [hop.antennas_m for hop in route.hops] == [pytest.approx((130, 125)), pytest.approx((175, 130))]


def test_the_fresnel_integral_agrees_with_scipy():
    for x in (np.linspace(0, 30, 3001), np.linspace(0, 1, 11), np.array([2.0])):
        s, c = fresnel(x)
        np.testing.assert_allclose(apertures.fresnel_integral(x), c - 1j * s, rtol=0, atol=1e-8)


def points(width_m, height_m, disc):
    x, y = (axis.ravel() for axis in np.meshgrid(*2 * [(np.arange(36) + 0.5) / 18 - 1]))
    field = (x**2 + y**2 < 1) * (1 - 0.6838 * (x**2 + y**2)) if disc else np.ones(x.size)
    return x * width_m / 2, y * height_m / 2, field / field.sum()


@pytest.mark.parametrize(
    ("first", "second", "distance_m"),
    [((3.08, 3.08), (11.93, 10), 5545), ((3, 3), (4, 5), 120), ((2, 2), (3, 3), 60), ((6, 4), (5, 7), 300)],
)
def test_near_field_is_the_sum_of_spherical_waves_between_the_apertures(first, second, distance_m):
    (x, y, field), (other_x, other_y, other_field) = (points(*size, size[0] == size[1]) for size in (first, second))
    range_m = np.sqrt(distance_m**2 + (x[:, None] - other_x) ** 2 + (y[:, None] - other_y) ** 2)
    summed_db = 20 * np.log10(
        abs(field @ (np.exp(-2j * np.pi * range_m / WAVE_M) * distance_m / range_m) @ other_field)
    )
    pair = (dish(7.7 + 20 * np.log10(w / WAVE_M), WAVE_M) if w == h else Aperture(w, h) for w, h in (first, second))
    assert near_field_db(*pair, distance_m, WAVE_M) == pytest.approx(summed_db, abs=0.05, rel=0.005)


def test_a_huge_reflector_beside_a_dish_is_a_mirror():
    mirror = replace(SINGLE, width_m=60, face_height_m=40, height_m=30)
    (record,) = passive_route(link_round_origin(0, 40, 90, 100_000), [mirror], FLAT).gains(MHZ, 35, 35)
    far_side_db = near_field_db(record.sides[1].aperture(MHZ), dish(35, WAVE_M), 100_000, WAVE_M)
    assert record.gain_db - far_side_db - free_space_loss_db(0.04, MHZ) == pytest.approx(0, abs=0.05)
    assert "too close" in record.warnings[0]


def test_a_double_passive_goes_from_one_reflector_to_two_in_the_far_field():
    sides = Side("A", 0, 0, 5, 5), Side("B", 180, 0, 5, 5)
    assert passive_gain(replace(DOUBLE, spacing_m=1), "P", sides, 80000).coupling_db == pytest.approx(0, abs=0.05)
    far = passive_gain(replace(DOUBLE, width_m=1, face_height_m=1, second_width_m=2, spacing_m=2000), "P", sides, MHZ)
    each_db = [20 * math.log10(4 * math.pi * area * math.cos(math.pi / 6) / WAVE_M**2) for area in (1, 2)]
    assert far.gain_db == pytest.approx(sum(each_db) - free_space_loss_db(2, MHZ), abs=0.01)
    assert [side.face_azimuth_deg for side in far.sides] == pytest.approx([30, 210])


bearings = st.builds(Bearing, st.floats(0, 80), st.floats(-40, 40))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(bearings, bearings)
def test_the_face_reflects_one_ray_into_the_other(one, other):
    normal = reflector.face_normal(one, other)
    np.testing.assert_allclose(2 * (normal.vector @ one.vector) * normal.vector - one.vector, other.vector, atol=1e-12)
    half = math.radians(reflector.included_angle_deg(one, other) / 2)
    assert math.prod(reflector.projected_size_m(4, 3, normal, one)) == pytest.approx(12 * math.cos(half))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(0.5, 30), st.floats(0.5, 30), st.floats(20, 55), st.floats(10, 1e5), st.floats(0.003, 0.3))
def test_near_field_is_reciprocal_and_makes_no_power(width_m, height_m, dish_dbi, distance_m, wave_m):
    pair = Aperture(width_m, height_m), dish(dish_dbi, wave_m)
    effect_db = near_field_db(*pair, distance_m, wave_m)
    assert effect_db == pytest.approx(near_field_db(*pair[::-1], distance_m, wave_m), abs=1e-6)
    friis_db = dish_dbi + 10 * math.log10(width_m * height_m / (4 * math.pi * distance_m**2))
    assert friis_db + effect_db < 0


def test_the_pattern():
    (record,) = passive_route(link_round_origin(0, 9000, 90, 9000), [SINGLE], FLAT).gains(MHZ, 40, 40)
    peak_dbi, width = record.sides[0].gain_dbi, 15 * math.cos(math.pi / 4) / WAVE_M

    def gain(deg):
        return float(gain_dbi(record.pattern(0), peak_dbi, deg))

    assert gain(math.degrees(0.443 / width)) == pytest.approx(peak_dbi - 3.01, abs=0.02)
    assert gain(10) == pytest.approx(peak_dbi - 20 * math.log10(math.pi * width * math.sin(math.radians(10))), abs=0.01)
    assert (gain(20) - gain(25)) / 5 == pytest.approx((gain(19.5) - gain(20)) / 0.5, rel=0.03)
    assert gain(0) == pytest.approx(peak_dbi)
    assert gain(180) == pytest.approx(0)
    assert (np.diff(record.pattern(0).relative_db) <= 0).all()


TABLE = """link,name,type,lat,lon,height_m,width_m,face_height_m,gain_dbi,spacing_m,included_angle_deg
L,<b>Ridge,Single,0.01,0,8,6,4,,,
L,,double,0.01,0.01,8,6,4,,20,50
l,,back to back,0.1,0.02,8,,,38,,
M,,single,0,0,8,6,,,,
"""


def test_three_passives_from_a_table_to_a_report(tmp_path):
    (tmp_path / "p.csv").write_text(TABLE)
    library = read_library([tmp_path / "p.csv"])
    rows, link = library.rows("passives"), link_round_origin(180, 200, 45, 30000)
    assert [str(problem) for problem in library.problems] == ["p.csv, row 5: a single passive needs face_height_m"]
    route = passive_route(link, rows, FLAT)
    records = route.gains(MHZ, 42, 38)
    assert [hop.sites[1] for hop in route.hops] == ["<b>Ridge", "Passive 2", "Passive 3", "B"]

    singles = [row for row in rows[:3] if row.type != "double"]
    back = replace(link, lat_a=link.lat_b, lon_a=link.lon_b, lat_b=link.lat_a, lon_b=link.lon_a)
    there = sum(record.gain_db for record in passive_route(link, singles, FLAT).gains(MHZ, 42, 38))
    assert sum(r.gain_db for r in passive_route(back, singles[::-1], FLAT).gains(MHZ, 38, 42)) == pytest.approx(there)

    with units.using("us"):
        html = to_html(
            passive_tables(json.loads(json.dumps([record.to_json() for record in records], allow_nan=False)))
        )
    assert "<b>" not in html
    assert "26.25" in html
    assert f"{records[1].gain_db:.1f}" in html
    assert len(passive_route(replace(link, link="N"), rows, FLAT).hops) == 1
    with pytest.raises(InputError, match="row 5"):
        passive_route(replace(link, link="M"), rows, FLAT)


def test_impossible_routes_name_their_cause():
    link = link_round_origin(0, 9000, 180, 9000)
    with pytest.raises(InputError, match="graze"):
        passive_route(link, [SINGLE], FLAT).gains(MHZ, 40, 40)
    with pytest.raises(InputError, match="at most 3"):
        passive_route(link, 4 * [SINGLE], FLAT)
    with pytest.raises(MissingTerrainError, match="from A to Passive 1"):
        passive_route(link, [replace(SINGLE, lat=1.5)], FLAT)


@pytest.mark.parametrize("name", ["antenna_heights", "diffraction_loss", "reflections", "ducts"])
def test_a_path_study_takes_one_hop_of_a_link_with_a_passive(name):
    link, library = link_round_origin(0, 2000, 60, 9000), Library([("passives", "p", [SINGLE])])
    study = getattr(hopscope, name)
    options = {"antenna_heights": hopscope.HeightOptions, "diffraction_loss": hopscope.DiffractionOptions}
    options |= {"reflections": hopscope.ReflectionOptions, "ducts": hopscope.DuctOptions}
    names = [study(link, FLAT, options[name](hop=hop), library).link for hop in (1, 2, None)]
    assert names == [f"{link.link} hop {hop}" for hop in (1, 2, 2)]  # the longer hop has the least clearance
    assert "hop 2 of 2" in " ".join(study(link, FLAT, library=library).notes)
    assert not any("hop" in note.code for note in study(replace(link, link="M"), FLAT, library=library).notes)
    for one, hop in ((link, 3), (link, 1.5), (replace(link, link="M"), 2)):
        with pytest.raises(InputError, match="hop is"):
            study(one, FLAT, options[name](hop=hop), library)


def test_the_hops_add_up_to_the_links_own_figures():
    link, library = link_round_origin(0, 2000, 60, 9000), Library([("passives", "p", [SINGLE])])
    whole = hopscope.analyse_link(link, FLAT, library)
    hops = [hopscope.diffraction_loss(link, FLAT, hopscope.DiffractionOptions(hop=hop), library) for hop in (1, 2)]
    assert sum(hop.combined_loss_db for hop in hops) == pytest.approx(whole.diffraction_loss_db, abs=0.01)
    assert hopscope.terrain_data(link, FLAT, library, hop=2).min_clearance_f1 == pytest.approx(whole.min_clearance_f1)
    assert "direct path from A to B" in hopscope.terrain_data(link, FLAT, library).warnings[0]


def test_a_hop_has_a_profile_file_of_its_own():
    link = link_round_origin(0, 2000, 60, 9000)
    hill = ProfileTable.of(np.array([0, 1, 2.0]), np.array([0, 200, 0.0]), name="hill")
    library = Library([("passives", "p", [replace(SINGLE, profile="hill")]), ("profile", "hill", hill)])
    result = hopscope.analyse_link(link, FLAT, library)
    assert result.critical_distance_km == pytest.approx(1, abs=0.02)
    assert result.verdict == "fail"
    assert hopscope.antenna_heights(link, FLAT, library=library).distance_km == pytest.approx(2, abs=0.01)


def test_an_end_aims_at_a_single_reflectors_only_face():
    library = Library([("passives", "p", [replace(SINGLE, second_height_m=50)])])
    assert hopscope.link_end(link_round_origin(0, 2000, 60, 9000), "b", FLAT, library).toward == (0, 0, 8)
