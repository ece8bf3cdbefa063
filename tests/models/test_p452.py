import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hopscope import InputError, p452_loss
from hopscope.formats.cases.p452_cases import case_arguments, read_profile
from hopscope.models.p452.climate import annual_pct
from support.made_terrain import hills
from support.p452_vectors import check_against, official_cases, with_unrounded_delta_n
from support.shared_data import shared, shared_rows

KM = np.linspace(0, 60, 81)
BASE = {"frequency_ghz": 6, "time_pct": 1, "tx_height_m": 30, "rx_height_m": 20, "lat": 45, "delta_n": 45, "n0": 325}


@pytest.mark.parametrize(("edition", "rows"), [(17, 280), (18, 595)])
def test_every_official_row_with_its_intermediates(run, tmp_path, edition, rows):
    checked = 0
    for profile, path, cases in official_cases(edition):
        as_printed = run("p452", profile, "--cases", path, "--edition", edition, "--json").json
        assert [case["Lb"] for case in as_printed] == pytest.approx([float(case["Lb"]) for case in cases], abs=1e-6)
        (tmp_path / "cases.csv").write_text(with_unrounded_delta_n(cases))
        found = run("p452", profile, "--cases", tmp_path / "cases.csv", "--edition", edition, "--json").json
        check_against(found, cases)
        checked += len(found)
    assert checked == rows


def test_the_computed_extras():
    cases = shared_rows("validation/p452-17/generated_extra.csv")
    profiles = {
        name: read_profile(shared(f"validation/p452-18/profiles/{name}")) for name in {c["profile"] for c in cases}
    }
    assert len(cases) == 300
    for case in cases:
        part = slice(int(case["i_first"]), int(case["i_last"]) + 1)
        profile = {name: values[part] for name, values in profiles[case["profile"]].items() if name != "cover_m"}
        arguments = case_arguments({name.lower(): text for name, text in case.items()}, 0)
        assert p452_loss(**profile, **arguments, edition=17)["Lb"] == pytest.approx(float(case["Lb"]), abs=1e-6)


def test_paths_frequencies_and_percentages_at_once_equal_one_by_one():
    ground, zone = hills(1)[:20], np.random.default_rng(0).integers(1, 4, (20, 81))
    heights, ghz, pct = np.linspace(3, 60, 20), np.array([0.3, 6, 40]), np.array([0.01, 50])
    many = {"tx_height_m": heights, "tx_clutter": (20, 1.0), "edition": 17, "zone": zone}
    whole = p452_loss(KM, ground, **BASE | many | {"frequency_ghz": ghz[:, None, None], "time_pct": pct[:, None]})["Lb"]
    assert whole.shape == (3, 2, 20)
    for i, j, k in np.ndindex(whole.shape):
        one = many | {"frequency_ghz": ghz[i], "time_pct": pct[j], "tx_height_m": heights[k], "zone": zone[k]}
        assert whole[i, j, k] == pytest.approx(p452_loss(KM, ground[k], **BASE | one)["Lb"], abs=1e-9)
    assert p452_loss(KM, ground, **BASE | many | {"time_pct": 50})["Lb"] == pytest.approx(whole[1, 1], abs=1e-9)


@given(
    st.integers(0, 99), st.floats(-2, 3.5), st.floats(0, 8), st.floats(-2, 3), st.floats(0.01, 500), st.integers(1, 3)
)
def test_the_loss_is_finite_and_the_same_both_ways(seed, log_km, relief, log_ghz, height_m, zone):
    km, ground = np.linspace(0, 10**log_km, 81), relief * hills(seed)[0]
    given = BASE | {"frequency_ghz": 10**log_ghz, "time_pct": np.geomspace(1e-3, 50, 9), "zone": zone}
    there = p452_loss(km, ground, **given | {"tx_height_m": height_m})
    back = p452_loss(km, ground[::-1], **given | {"tx_height_m": 20, "rx_height_m": height_m})
    assert np.isfinite(there["Lb"]).all()
    for name in ("Ld50", "Lbs", "Lb0p"):
        assert back[name] == pytest.approx(there[name], abs=1e-6)


def test_the_worst_month():
    # At 45° G_L is √1.1, so 1 % over land is 10^((0.0207 − 0.444)/0.816).
    assert annual_pct(1, 45, 0) == pytest.approx(0.30286, abs=1e-4)
    assert annual_pct(1e-3, 80, 0) == pytest.approx(1e-3 / 12)
    month, year = (
        p452_loss(KM, hills(1)[0], **BASE, worst_month=True),
        p452_loss(KM, hills(1)[0], **BASE | {"time_pct": 0.30286}),
    )
    assert month["Lb"] == pytest.approx(year["Lb"], abs=1e-3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time_pct": 60}, "time_pct is 60"),
        ({"frequency_ghz": np.nan}, "frequency_ghz is nan"),
        ({"delta_n": 157}, "delta_n is 157"),
        ({"tx_height_m": 0}, "tx_height_m is 0"),
        ({"tx_clutter": (20, 0.1)}, "belongs to edition 17"),
        ({"tx_clutter": (40, 59.9), "edition": 17}, "too short"),
    ],
)
def test_unusable_inputs_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        p452_loss(KM, hills(1)[0], **BASE | change)


def test_inputs_beyond_the_recommendation_warn():
    assert not p452_loss(KM, hills(1)[0], **BASE)["warnings"]
    assert len(p452_loss(KM, hills(1)[0], **BASE | {"frequency_ghz": 80, "time_pct": 1e-4})["warnings"]) == 2


def test_a_profile_in_other_units_is_refused(tmp_path):
    (tmp_path / "profile.csv").write_text("d (km),h (ft)\n0,10\n5,10\n10,10\n")
    with pytest.raises(InputError, match="must be in m"):
        read_profile(tmp_path / "profile.csv")


def test_a_bad_case_keeps_its_place_and_the_others_run(run, tmp_path):
    (tmp_path / "profile.csv").write_text("d (km),h (m)\n0,10\n5,10\n10,10\n")
    header = "f,p,htg,hrg,phi_path,Gt,Gr,pol,dct,dcr,DN,N0,press,temp\n"
    (tmp_path / "cases.csv").write_text(
        header + "".join(f"2,{p},90,90,45,0,0,1,500,500,45,325,1013,15\n" for p in (70, 50))
    )
    ran = run("p452", tmp_path / "profile.csv", "--cases", tmp_path / "cases.csv", "--json")
    assert ran.status == 1
    assert "cases.csv, row 2: time_pct is 70" in ran.err
    assert [case["Lb"] for case in ran.json] == [None, pytest.approx(92.4 + 20 * np.log10(20) + 0.07, abs=0.01)]
