"""The reflection and duct studies."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope.errors import InputError
from hopscope.models.antennas.pattern import Cut, Pattern
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.options.reflections import SWEEPS, DuctOptions, ReflectionOptions
from hopscope.reports.core import units
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.link.checks import path as path_check
from hopscope.studies.link.checks.reflection import reflection_losses
from hopscope.studies.reflections.ducts import ducts
from hopscope.studies.reflections.study import reflections
from hopscope.studies.reflections.sweeps import with_height
from hopscope.terrain.profile_table import PathStructure
from support.made_paths import LAKE_KM, LAKE_M, studied, write_lake
from support.made_terrain import hills, terrain_of

SEA = [0, 30], [0, 0]
WAVE_M = 0.299792458 / 6
ISOTROPIC = {"pattern_a": "isotropic", "pattern_b": "isotropic"}


def lake(options=None, **columns):
    return studied(reflections, LAKE_KM, LAKE_M, options, water="fresh water", **columns)


def test_the_automatic_plane_is_the_lake_and_not_its_banks():
    result = lake()
    assert list(result.plane.values()) == pytest.approx([4, 27, 100, 100, 0], abs=1e-6)
    assert [point.distance_km for point in result.points] == pytest.approx([result.reflection.distance_km], abs=0.01)
    assert (result.reflection.above_plane_a_m, result.reflection.above_plane_b_m) == pytest.approx((100, 70))


@pytest.mark.parametrize(
    "given",
    [
        {"plane_from_km": 5.0, "plane_to_km": 25.0},
        {"plane": "two points", "plane_from_km": 5.0, "plane_to_km": 25.0},
        {"plane_elevation_m": 100.0},
        {"plane": "visible points"},
    ],
)
def test_each_kind_of_plane_finds_the_same_lake(given):
    assert lake(ReflectionOptions(**given)).reflection.delay_ns == pytest.approx(lake().reflection.delay_ns)


def test_the_manuals_dispersion_worksheet():
    """The heights are those that put the reflection at its km 13.13, 0.0696° below the aim of B."""
    options = ReflectionOptions(roughness_m=2.66, divergence="no", beamwidth_a_deg=1.1, beamwidth_b_deg=1.1)
    link = {"frequency_mhz": 7590.0, "polarization": "V", "k_factor": 1.33, "height_a_m": 34.78, "height_b_m": 95.56}
    found = studied(reflections, [0, 40.513], [0, 0], options, water="average", **link).reflection
    assert (found.distance_km, found.below_b_deg) == pytest.approx((13.13, 0.0696), rel=1e-3)
    assert (found.discrimination_a_db, found.loss_db) == pytest.approx((0.19, 1.02), abs=0.005)
    parts = found.ground_loss_db, found.roughness_loss_db, found.discrimination_a_db, found.discrimination_b_db
    assert sum(parts) == pytest.approx(found.loss_db)


@pytest.mark.parametrize("against", ["height", "frequency", "tide"])
def test_the_sweeps_follow_the_plane_earth_law(against):
    result = studied(
        reflections, *SEA, ReflectionOptions(sweep=against, k_from=1.0), water="salt water", k_factor=1e9, **ISOTROPIC
    )
    x = np.array(result.sweep.values)
    cycles = {"height": 40 * x, "frequency": 1600 * x / 6000, "tide": (40 - x) ** 2}[against] * 2 / (30e3 * WAVE_M)
    assert 10 ** (np.array(result.sweep.signal_db) / 20) == pytest.approx(2 * np.abs(np.sin(np.pi * cycles)), abs=0.003)


def test_the_sweep_of_k_is_the_link_at_each_k():
    curve = lake(ReflectionOptions(k_to=-2.0), **ISOTROPIC).sweep
    assert curve.values[-1] == -2
    for index in (0, 40, 90):
        alone = lake(k_factor=curve.values[index], **ISOTROPIC).reflection
        assert curve.signal_db[index] == pytest.approx(alone.signal_db, abs=0.02)


def test_an_upward_tilt_trades_signal_for_shallower_nulls():
    options = ReflectionOptions(beamwidth_a_deg=1.0, beamwidth_b_deg=1.0, cover_loss_db=2.0)
    level, tilted = lake(options).reflection, lake(options, tilt_b_deg=0.1).reflection
    assert tilted.orientation_loss_db == pytest.approx(-20 * np.log10(np.cos(np.pi * 0.05)))
    both = np.cos(np.pi / 2 * (0.1 + level.below_b_deg)) / np.cos(np.pi * 0.05)
    assert tilted.discrimination_b_db == pytest.approx(-20 * np.log10(both))
    assert level.loss_db == pytest.approx(
        lake(ReflectionOptions(beamwidth_a_deg=1, beamwidth_b_deg=1)).reflection.loss_db + 2
    )


def test_the_proposed_diversity_has_no_null_in_common_and_no_spacing_does_much_better():
    plan = lake().diversity[1]
    assert plan.main_worst_db < -12
    assert plan.worst_db > -1
    assert plan.median_db >= 0
    curve = lake(diversity_height_b_m=plan.height_m).sweep
    assert np.maximum(curve.signal_db, curve.diversity_db).min() == pytest.approx(plan.worst_db, abs=0.02)
    # A whole lobe away the nulls coincide.
    lobe_m = WAVE_M / np.radians(lake().reflection.below_b_deg)
    assert lake(diversity_height_b_m=40 - lobe_m).diversity[1].present_worst_db < -8
    searched = [lake(diversity_height_b_m=40 - gap_m).diversity[1].present_worst_db for gap_m in np.arange(3, 23, 1.0)]
    assert plan.worst_db >= min(max(searched), 0) - 0.5


def test_the_peak_height_is_an_odd_fresnel_zone():
    moved = lake(height_b_m=lake().diversity[1].peak_height_m).reflection
    assert moved.fresnel_zone % 2 == pytest.approx(1, abs=0.03)


def test_each_end_hears_its_own_frequency_and_reversal_changes_nothing():
    assert [plan.frequency_mhz for plan in lake(frequency_b_mhz=6300.0).diversity] == [6300, 6000]
    back = studied(reflections, 30 - np.array(LAKE_KM[::-1]), LAKE_M[::-1], water="fresh water").reflection
    assert (30 - back.distance_km, back.signal_db) == pytest.approx(
        (lake().reflection.distance_km, lake().reflection.signal_db)
    )


def test_what_stops_a_reflection_is_said():
    wood = PathStructure(distance_km=3, end_km=28, height_m=30)
    assert lake(structures=[wood]).reflection is None
    screened = lake(
        structures=[PathStructure(distance_km=20, height_m=18)], options=ReflectionOptions(plane_elevation_m=100)
    )
    assert screened.reflection.shielding_db > 6
    assert "not counted" in screened.warnings[0]
    assert "above the antenna at B" in lake(ReflectionOptions(plane_elevation_m=180)).warnings[0]
    assert "outside the plane" in lake(ReflectionOptions(plane_from_km=5, plane_to_km=8)).warnings[0]
    assert "Ground type average" in studied(reflections, [0, 30], [9, 9]).warnings[-1]


@pytest.mark.parametrize(("k", "polarization", "receiver"), [(4 / 3, "V", "B"), (0.9, "H", "A"), (1e9, "V", "B")])
def test_the_ray_trace_is_two_ray_optics_on_a_flat_path(k, polarization, receiver):
    link = {"water": "salt water", "k_factor": k, "polarization": polarization, "height_a_m": 60.0, "tilt_b_deg": 0.2}
    shared = {
        "receiver": receiver,
        "height_from_m": 20.0,
        "height_to_m": 90.0,
        "roughness_m": 0.5,
        "cover_loss_db": 1.0,
    }
    traced = studied(ducts, *SEA, DuctOptions(**shared), **link)
    summed = studied(reflections, *SEA, ReflectionOptions(sweep="height", **shared), **link)
    heights_m = with_height((60.0, 40.0), "AB".index(receiver), np.array(traced.height_gain["height_m"]))
    two_ray_db = summed._reflector.echo(heights_m, k, 6000.0).signal_db
    assert traced.height_gain["signal_db"] == pytest.approx(two_ray_db, abs=0.05)
    direct, echo = traced.rays
    assert (direct.bounces_km, echo.bounces_km) == ([], [pytest.approx(summed.reflection.distance_km, abs=0.002)])
    assert echo.delay_ns == pytest.approx(summed.reflection.delay_ns, abs=1e-4)


def test_an_inhibited_stretch_or_no_bounces_leaves_the_direct_ray():
    for options in (DuctOptions(inhibit="10 - 14, 13–20"), DuctOptions(bounces=0)):
        result = studied(ducts, *SEA, options)
        assert (len(result.rays), result.signal_db) == (1, pytest.approx(0, abs=1e-3))
    assert len(studied(ducts, *SEA, DuctOptions(inhibit="2-6", receiver="A")).rays) == 2


def test_a_surface_duct_carries_rays_over_the_horizon_and_a_users_profile_can_say_the_same():
    far = {"km": [0, 48], "ground_m": [0, 0], "height_a_m": 20.0, "height_b_m": 25.0}
    assert studied(ducts, **far, options=DuctOptions(atmosphere="standard")).signal_db is None
    duct = studied(ducts, **far, options=DuctOptions(atmosphere="surface duct", duct_strength=25))
    assert duct.trapping_deg == pytest.approx(np.degrees(np.sqrt(2e-6 * 25 * 0.8)))
    assert {len(ray.bounces_km) for ray in duct.rays} >= {0, 1, 2}
    assert "Duct thickness 100 m" in duct.warnings[-1]
    own = studied(ducts, **far, options=DuctOptions(atmosphere="user", m_profile="100:305, 0: 330"))
    assert own.signal_db == pytest.approx(duct.signal_db, abs=0.01)


@pytest.mark.parametrize("atmosphere", ["standard", "surface duct", "elevated duct"])
def test_the_ray_trace_is_reciprocal(atmosphere):
    link = {"height_a_m": 110.0, "height_b_m": 70.0}
    one, back = (
        studied(ducts, [0, 60], [0, 0], DuctOptions(atmosphere=atmosphere, receiver=end), **link) for end in "AB"
    )
    assert [ray.delay_ns for ray in one.rays] == pytest.approx([ray.delay_ns for ray in back.rays], abs=1e-3)
    assert one.signal_db == pytest.approx(back.signal_db, abs=0.3)


@settings(max_examples=25)
@given(st.integers(0, 999), st.sampled_from([0.05, 2.0, 40.0, 150.0]), st.sampled_from([0.1, 30.0, 900.0]))
def test_any_path_gives_plain_json(seed, length_km, height_m):
    random = np.random.default_rng(seed)
    path = np.linspace(0, length_km, 60), 500 + np.cumsum(random.normal(0, random.choice([0, 0.3, 10]), 60))
    link = {"height_a_m": height_m, "frequency_mhz": float(random.choice([150, 7000, 80000]))}
    air = DuctOptions(atmosphere=str(random.choice(["constant K", "surface duct", "elevated duct"])))
    plane = ReflectionOptions(sweep=str(random.choice(SWEEPS)), plane=str(random.choice(["automatic", "two points"])))
    for result in (studied(reflections, *path, plane, **link), studied(ducts, *path, air, **link)):
        assert json.loads(json.dumps(result.to_json(), allow_nan=False))["link"] == "Link"


@pytest.mark.parametrize(
    ("study", "kind", "given", "words"),
    [
        (reflections, ReflectionOptions, {"plane": "level"}, "needs its elevation"),
        (reflections, ReflectionOptions, {"plane_from_km": 31}, "no length"),
        (reflections, ReflectionOptions, {"k_to": 0.3}, "starts at"),
        (ducts, DuctOptions, {"gradient_k": 0}, "at least 0.1"),
        (ducts, DuctOptions, {"bounces": 1.5}, "whole number"),
        (ducts, DuctOptions, {"inhibit": "five"}, "'five'"),
        (ducts, DuctOptions, {"inhibit": "40-50"}, "30.000 km long"),
        (ducts, DuctOptions, {"atmosphere": "user", "m_profile": "0:300 0:310"}, "different heights"),
        (ducts, DuctOptions, {"atmosphere": "elevated duct", "duct_strength": 50}, "outside the duct"),
    ],
)
def test_unusable_options_name_their_cause(study, kind, given, words):
    with pytest.raises(InputError, match=words):
        studied(study, *SEA, kind(**given))


def test_the_commands(run, tmp_path):
    links, _ = write_lake(tmp_path)
    ran = run("reflections", links, "--sweep", "tide", "--json", "--out", tmp_path / "reflections.html")
    assert (ran.status, ran.json["sweep"]["against"]) == (0, "tide")
    assert (tmp_path / "reflections.html").read_text("utf-8").count("<img") >= 5
    assert "Proposed diversity height (ft)" in run("reflections", links, "--units", "us").out
    traced = run("ducts", links, "--json").json
    assert traced["signal_db"] == pytest.approx(ran.json["reflection"]["signal_db"], abs=0.05)
    ran = run("ducts", links, "--atmosphere", "elevated duct", "--inhibit", "1-3", "--out", tmp_path / "ducts.html")
    assert "direct" in ran.out
    assert "Height-gain curve" in (tmp_path / "ducts.html").read_text("utf-8")


@pytest.mark.parametrize("pattern", [None, "F.1245"])
def test_an_envelope_has_the_main_lobe_of_its_gain(pattern):
    # Both Recommendations lose 0.0025 (D/λ · φ)² dB there, with 20 log(D/λ) = G − 7.7.
    per_deg2 = 0.0025 * 10 ** ((44 - 7.7) / 10)
    found = lake(pattern_a=pattern, gain_a_dbi=44.0).reflection
    assert found.discrimination_a_db == pytest.approx(per_deg2 * found.below_a_deg**2)
    for turned in ({"tilt_a_deg": 0.5}, {"aim_a_deg": 90.5}):
        found = lake(pattern_a=pattern, gain_a_dbi=44.0, **turned).reflection
        assert found.orientation_loss_db == pytest.approx(per_deg2 * 0.5**2)


def test_a_reflection_meets_the_vertical_cut_of_the_links_own_polarisation():
    def omni(polarization, db_per_deg):
        vertical = Cut((-2, 0, 2), (-2 * db_per_deg, 0, -1))
        cuts = {"horizontal": Cut((-180, 180), (0, 0)), "vertical": vertical}
        return Pattern("omni", (0, 180), (0, 0), polarization=polarization, **cuts)

    def with_file(link, terrain, options, library):
        file = replace(omni("H", 4), choices=(omni("H", 4), omni("V", 10)))
        files = [("pattern", "omni", file), ("profile", "p", library.find("profile", "p"))]
        return reflections(link, terrain, options, Library(files))

    found = studied(with_file, LAKE_KM, LAKE_M, water="fresh water", pattern_a="omni", polarization="V").reflection
    assert found.discrimination_a_db == pytest.approx(10 * found.below_a_deg)


def test_the_automatic_plane_is_the_same_whichever_end_is_a():
    terrain, ends = terrain_of(hills(18, 121, 8, 6), 40, 5, 1 / 200), [(40.1, 5.1, 70), (40.25, 5.3, 45)]
    names = [name.format(end) for end in "ab" for name in ("lat_{}", "lon_{}", "height_{}_m")]
    there, back = (
        reflections(Link(frequency_mhz=7000, **dict(zip(names, a + b, strict=True))), terrain).reflection
        for a, b in (ends, ends[::-1])
    )
    assert there.signal_db == pytest.approx(back.signal_db, abs=0.05)


def test_an_assumed_duct_is_shown_in_the_chosen_units():
    duct = studied(ducts, *SEA, DuctOptions(atmosphere="surface duct", duct_strength=25))
    note = next(note for note in duct.notes if note.code == "assumed-example-duct")
    assert note.level == "assumption"
    assert note.values["name"] == "duct_thickness_m"
    with units.using("us"):
        assert units.words(note) == "Duct thickness 328 ft (an example)"


def test_level_ground_at_0_m_is_salt_water_unless_its_type_is_given():
    for study in (reflections, ducts):
        assert "assumed-salt-water" in {note.code for note in studied(study, *SEA).notes}
        assert "assumed-salt-water" not in {note.code for note in studied(study, *SEA, water="good").notes}
        assert "assumed-salt-water" not in {note.code for note in studied(study, [0, 30], [9, 9]).notes}
    assert studied(reflections, *SEA).reflection.ground == "salt water"
    assert studied(reflections, *SEA, ReflectionOptions(plane_elevation_m=0.0)).reflection.ground == "salt water"
    assert studied(reflections, *SEA, ReflectionOptions(ground="poor")).reflection.ground == "poor"


@pytest.mark.parametrize("surface", ["sea", "lake", "plain"])
def test_the_signal_is_the_loss_in_the_path_check(surface, monkeypatch):
    found = []

    def recorded(*arguments):
        found.append(reflection_losses(*arguments))
        return found[-1]

    monkeypatch.setattr(path_check, "reflection_losses", recorded)
    rng = np.random.default_rng(5)
    compared = 0
    for _ in range(40):
        samples = int(rng.integers(60, 300))
        heights_m = np.full((5, samples), 0.0 if surface == "sea" else 120.0)
        if surface == "plain":
            heights_m += rng.uniform(-0.2, 0.2) * np.arange(samples) + rng.normal(0, 0.15, heights_m.shape)
        else:  # banks, and a low island
            heights_m[:, :6] += np.linspace(rng.uniform(3, 40), 1, 6)
            heights_m[:, -6:] += np.linspace(1, rng.uniform(3, 40), 6)
            heights_m[:, rng.integers(10, samples - 10)] += 0.5
        link = Link(
            lat_a=0.001,
            lon_a=0.0005,
            lat_b=0.002,
            lon_b=(samples - 1.5) / 1200,
            frequency_mhz=rng.uniform(2000, 13000),
            height_a_m=rng.uniform(25, 70),
            height_b_m=rng.uniform(25, 70),
            polarization=str(rng.choice(["H", "V"])),
            k_factor=rng.uniform(1, 2),
        )
        terrain = terrain_of(heights_m)
        found.clear()
        analyse_link(link, terrain)
        if found and found[0] and (loss_db := found[0].design_db[0, 0]):
            reflection = reflections(link, terrain, ReflectionOptions(receiver="B")).reflection
            assert reflection.signal_db == pytest.approx(-loss_db, abs=0.001)
            assert reflection.ground == ("salt water" if surface == "sea" else "average")
            compared += 1
    assert compared >= 25
