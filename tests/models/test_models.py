import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from itur.models import itu530
from scipy.special import fresnel

from hopscope.models.antennas.pattern import GainTable, f699_gain_dbi
from hopscope.models.diffraction.delta_bullington import delta_bullington, knife_edge_loss_db
from hopscope.models.fading import p530_multipath, vigants_barnett
from hopscope.models.free_space import free_space_loss_db
from hopscope.models.gases import p676
from hopscope.models.rain import p530_rain, p838
from support.shared_data import shared, shared_rows


def valex(name):
    return np.loadtxt(shared(f"validation/itu-valex/{name}.csv"), delimiter=",", skiprows=2, encoding="utf-8").T


@pytest.mark.parametrize(("edition", "tolerance"), [("13", {"rel": 1e-12}), ("12", {"rel": 1e-7, "abs": 5e-9})])
def test_p676_matches_itus_examples(edition, tolerance):
    *inputs, dry, wet, _ = valex(f"ITURP676-{edition}_gamma")
    assert np.array(p676.specific_attenuation_db_km(*inputs)) == pytest.approx(np.array([dry, wet]), **tolerance)


def test_p838_matches_itus_examples():
    elevation, ghz, rain, tilt, k, alpha, gamma = valex("ITURP838-3_rain_specific_attenuation")
    ours = p838.coefficients(ghz, tilt, elevation)
    assert np.array([*ours, ours[0] * rain ** ours[1]]) == pytest.approx(np.array([k, alpha, gamma]), abs=2e-8)


def test_free_space_loss_of_1_km_at_1_ghz():
    assert free_space_loss_db(1, 1000) == pytest.approx(92.4478, abs=1e-4)


def test_delta_bullington_matches_the_p452_vectors_over_land():
    checked = 0
    for name in ("land_70km", "flat_land_5km", "flat_land_100km", "flat_land_1000km"):
        km, ground = np.loadtxt(
            shared(f"validation/p452-17/profiles/test_profile_{name}.csv"), delimiter=",", skiprows=1, usecols=(0, 1)
        ).T
        for row in shared_rows(f"validation/p452-17/results/test_result_{name}.csv"):
            radius_km = 6371 * 157 / (157 - float(row["DN (N-units/km)"]))
            ends = ground[0] + float(row["htg (m)"]), ground[-1] + float(row["hrg (m)"])
            found = delta_bullington(km, ground, *ends, radius_km, float(row["f (GHz)"]), row["pol (1-h/2-v)"] == "2")
            assert found == pytest.approx((float(row["Ld50"]), float(row["Ldsph"])), abs=1e-6)
            checked += 1
    assert checked == 140


@given(st.floats(-0.7, 10))
def test_the_knife_edge_formula_follows_the_fresnel_integrals(nu):
    s, c = fresnel(nu)
    assert knife_edge_loss_db(np.array(nu)) == pytest.approx(-20 * np.log10(np.hypot(1 - c - s, c - s) / 2), abs=0.15)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("lat", "lon", "km", "ghz"), [(52.4, 8.5, 30, 6.2), (41.5, 1.5, 55, 11), (-28.5, -71, 12, 23)])
def test_p530_agrees_with_itur(lat, lon, km, ghz):
    from itur.models.itu453 import DN65

    dn1, roughness = float(DN65(lat, lon, 1).value), float(itu530._ITU530_17_.s_a(np.array(lat), np.array(lon % 360)))
    p0 = p530_multipath.occurrence_factor_pct(p530_multipath.geoclimatic_factor(dn1, roughness), km, ghz, 120 / km, 80)
    for fade_db in (30, 45):  # its shallow fades have two misplaced brackets
        expected = itu530.multipath_loss(lat, lon, 80, 200, km, ghz, fade_db).value
        assert p530_multipath.exceedance_pct(p0, fade_db) == pytest.approx(expected, rel=1e-6)
    a001 = p530_rain.attenuation_001_db(km, ghz, 42, 90)
    for pct in (0.001, 0.01, 0.1, 1):
        expected = itu530.rain_attenuation(lat, lon, km, ghz, 0, pct, tau=90, R001=42).value
        assert p530_rain.attenuation_db(a001, ghz, pct) == pytest.approx(expected, rel=1e-6)


def test_shallow_fades_follow_the_equation_sheet():
    # Worked with bc for p0 = 10 %: At = 26.2 dB, pt = 0.0239883 %.
    assert p530_multipath.exceedance_pct(10, np.array([5, 15])) == pytest.approx([3.19324994, 0.238298793], rel=1e-6)


def test_worst_month_to_year():
    # The equation sheet's example, and the cap.
    assert -10 * np.log10(p530_multipath.worst_month_to_year(40, 40, 0)) == pytest.approx(5.4, abs=0.05)
    assert p530_multipath.worst_month_to_year(70, 2, 100) == pytest.approx(10**-1.08)


@given(st.floats(-6, 3.3), st.floats(0.08, 1))
def test_multipath_outage_falls_without_a_step(log_p0, to_year):
    pct = p530_multipath.exceedance_pct(10**log_p0, np.linspace(0, 60, 6001), to_year)
    assert pct[0] == pytest.approx(100 * (1 - 1 / np.e))
    assert np.all(np.diff(pct) < 0)
    assert np.abs(np.diff(np.log10(pct)))[500:].max() < 0.02


@given(st.floats(1, 100), st.floats(0.1, 60), st.floats(0.001, 1))
def test_rain_outage_inverts_the_attenuation_and_never_rises(ghz, km, pct):
    a001 = p530_rain.attenuation_001_db(km, ghz, 60, 0)
    assert p530_rain.exceedance_pct(a001, ghz, p530_rain.attenuation_db(a001, ghz, pct)) == pytest.approx(pct)
    curve = p530_rain.exceedance_pct(a001, ghz, np.linspace(0, 60, 601))
    assert np.all(np.diff(curve) <= 0)
    assert 0 < curve[-1] <= curve[0] <= 100


def test_vigants_barnett_against_the_manual_and_its_form_in_miles():
    assert vigants_barnett.c_factor(1, 42.67) == pytest.approx(0.26, abs=0.005)
    in_miles_pct = 100 * 2.5e-6 * 6 * 30**3 * 1e-4
    assert 1e-4 * vigants_barnett.occurrence_pct(1, 30 * 1.609344, 6) == pytest.approx(in_miles_pct, rel=1e-3)
    assert vigants_barnett.worst_month_to_year(np.array([-5, 10, 30])) == pytest.approx([0.175, 0.25, 0.375])


def test_f699_at_worked_angles():
    # D/λ = 10 and 1000: G1 is 17 and 47 dBi.
    assert f699_gain_dbi(27.7, np.array([0, 4, 8, 10, 100])) == pytest.approx([27.7, 23.7, 17, 17, 0])
    assert f699_gain_dbi(67.7, np.array([0.04, 0.2, 1, 10, 90])) == pytest.approx([63.7, 47, 32, 7, -10])


@given(st.floats(15, 65), st.floats(0, 47.9) | st.floats(48.1, 180))
def test_the_gain_table_follows_the_envelope(peak_dbi, angle_deg):
    table, cos = GainTable(None, peak_dbi), np.cos(np.radians([angle_deg]))
    assert 10 * np.log10(table.gain(cos)[0]) == pytest.approx(f699_gain_dbi(peak_dbi, angle_deg), abs=0.1)
    assert table.most_gain_beyond(cos) >= table.gain(np.cos(np.radians(np.linspace(angle_deg, 180)))).max()
