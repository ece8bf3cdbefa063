"""Rain outage by every method, the regions' tables and .rai files."""

import json
import math
import re
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from hopscope.errors import InputError
from hopscope.formats.climate.rai import is_rai, read_rai
from hopscope.formats.library import read_library
from hopscope.models.rain import crane, p530_rain, p838
from hopscope.project.link.methods import RAIN_COEFFICIENTS, RAIN_METHODS
from hopscope.project.rain_regions import RAIN_REGIONS, REGION_STATISTICS
from hopscope.studies.link.rain_fade import rain_fade
from support.shared_data import shared

fade = partial(rain_fade, distance_km=10.0, mhz=18500.0, polarization="H", lat=45.0)
D2 = "PL-2.0\n4\nD2 Temp. Continental\n0.001 102.0\n0.010 49.0\n0.100 15.0\n1.000 3.0\n"


def test_p838_1_gives_the_manuals_worked_value():
    rain = fade(coefficients="P.838-1", region="ITU K")
    assert (round(rain.k, 4), round(rain.alpha, 2), rain.rate_001_mm_h) == (0.0619, 1.11, 42.0)


def test_p838_1_agrees_with_itur():
    from itur.models.itu838 import _ITU838_1_

    ghz = np.geomspace(1, 400, 200)
    for tilt in (0, 45, 90):
        theirs = _ITU838_1_.rain_specific_attenuation_coefficients(ghz, 0, tilt)
        np.testing.assert_allclose(p838.tabulated_coefficients(ghz, tilt), theirs, rtol=1e-12)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("method", ["P.530-17", "P.530-18"])
@pytest.mark.parametrize(("km", "ghz", "rate"), [(2, 80, 30), (10, 18, 42), (45, 7, 95), (25, 11, 60)])
def test_p530_agrees_with_itur(method, km, ghz, rate):
    from itur.models import itu530

    rain = fade(method=method, distance_km=km, mhz=ghz * 1000, polarization="V", rate_001_mm_h=rate)
    for pct in (0.001, 0.01, 0.3, 1):
        theirs_db = float(itu530.rain_attenuation(45, 0, km, ghz, 0, pct, 90, rate).value)
        assert rain.annual_pct(theirs_db) == pytest.approx(pct, rel=1e-9)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_light_rain_on_a_long_path_stays_off_the_pole_that_itur_crosses():
    from itur.models import itu530

    assert itu530._ITU530_17_().rain_attenuation(45, 0, 50, 2, 0, 0.01, 0, 1.0) < 0
    for method in ("P.530-17", "P.530-18"):
        rain = fade(method=method, distance_km=50, mhz=2000, rate_001_mm_h=1.0)
        assert rain.a001_db == pytest.approx(rain.k * 2.5 * 50)
    assert "diverges" in rain.warnings(0.01)[0]


def test_p530_18_lets_a_short_path_exceed_the_limit_of_17():
    old, new = (fade(method=m, distance_km=0.1, mhz=80000, rate_001_mm_h=42.0) for m in ("P.530-17", "P.530-18"))
    divisor = 0.477 * 0.1**0.633 * 42 ** (0.073 * new.alpha) * 80**0.123 - 10.579 * (1 - math.exp(-0.0024))
    assert old.inputs["Distance factor r"][0] == 2.5
    assert new.a001_db / old.a001_db == pytest.approx(0.4 / divisor)
    assert new.a001_db > 1.5 * old.a001_db


def test_the_study_and_the_array_model_are_one_p530_17():
    rain, depths = fade(rate_001_mm_h=42.0), np.linspace(0, 200, 41)
    a001_db = p530_rain.attenuation_001_db(10.0, 18.5, 42.0, 0)
    np.testing.assert_allclose(rain.annual_pct(depths), p530_rain.exceedance_pct(a001_db, 18.5, depths), rtol=1e-12)


@pytest.mark.parametrize(("rate", "d0_km"), [(42, 18.6407), (145, 7.80956)])
def test_p530_7_follows_the_manuals_inverse_equations(rate, d0_km):
    temperate, tropical = (fade(method="P.530-7", rate_001_mm_h=rate, lat=lat) for lat in (-30, 29.9))
    assert temperate.a001_db == pytest.approx(temperate.k * rate**temperate.alpha * 10 / (1 + 10 / d0_km), rel=1e-5)
    for ratio in (0.2, 1, 1.4):
        eq_11 = 11.628 * (-0.546 + math.sqrt(0.29812 + 0.172 * math.log10(0.12 / ratio)))
        eq_12 = 3.59712 * (-0.855 + math.sqrt(0.731025 + 0.556 * math.log10(0.07 / ratio)))
        assert temperate.annual_pct(ratio * temperate.a001_db) == pytest.approx(10**eq_11, rel=2e-4)
        assert tropical.annual_pct(ratio * tropical.a001_db) == pytest.approx(10**eq_12, rel=2e-4)
    assert 0 < tropical.annual_pct(3 * tropical.a001_db) < tropical.annual_pct(2 * tropical.a001_db) < 0.0008


@pytest.mark.parametrize(("rate", "loss_db"), [(10.0, 12.5988), (100.0, 73.1912)])
def test_crane_gives_the_examples_of_matlabs_cranerainpl(rate, loss_db):
    k, alpha = map(float, p838.coefficients(20, 0))
    assert crane.attenuation_db(10, rate, k, alpha) == pytest.approx(loss_db, abs=1e-4)


@pytest.mark.parametrize("km", [0.5, 3, 22.5])
@pytest.mark.parametrize("rate", [1, math.exp(0.026 / 0.03), 62.8, 250])
def test_crane_is_the_integral_of_its_rain_profile(km, rate):
    b, c, d = 2.3 * rate**-0.17, 0.026 - 0.03 * math.log(rate), 3.8 - 0.6 * math.log(rate)
    u = math.log(b * math.exp(c * d)) / d
    loss_db = quad(
        lambda x: 0.06 * (rate * (math.exp(u * x) if x < d else b * math.exp(c * x))) ** 1.1, 0, km, points=[d]
    )[0]
    assert crane.attenuation_db(km, rate, 0.06, 1.1) == pytest.approx(loss_db, rel=1e-8)


@pytest.mark.parametrize(("km", "stretch"), [(10, 1), (22.5, 1), (45, 2)])
def test_crane_outage_is_the_time_of_the_rate_that_uses_up_the_margin(km, stretch):
    rain = fade(method="Crane", region="Crane 1980 D2", distance_km=km)
    for pct, rate in ((0.001, 102), (0.01, 49), (math.sqrt(0.01 * 0.02), math.sqrt(49 * 35)), (0.03, None), (2, 1.8)):
        rate = rate or 35 * (22 / 35) ** (math.log(1.5) / math.log(2.5))
        margin_db = float(crane.attenuation_db(km, rate, rain.k, rain.alpha))
        assert rain.annual_pct(margin_db) == pytest.approx(pct * stretch, rel=1e-4)
    assert rain.annual_pct(rain.a001_db) == pytest.approx(0.01)


def test_the_regions_are_the_manuals_tables():
    text = shared("references/pathloss-manual.txt").read_text(encoding="utf-8")
    text = text[text.index("Table 6: Crane rain statistics") : text.index("# Rain maps")]
    rows = [line.replace("|", " ").split() for line in text.splitlines() if re.fullmatch(r"[|\d. ]+\|", line)]
    checked = 0
    for pct, *rates in (map(float, row) for row in rows if row):
        family = {10: "Crane 1980", 12: "Crane 1996", 15: "ITU"}[len(rates)]
        for name, rate in zip((name for name in RAIN_REGIONS if name.startswith(family)), rates, strict=True):
            if (name, pct) != ("Crane 1996 F", 3):
                expected = {("ITU A", 0.03): 5, ("ITU P", 0.001): 250}.get((name, pct), rate)  # misprints
                assert REGION_STATISTICS[name].rate_at(pct) == pytest.approx(expected)
                checked += 1
    assert checked == 110 + 192 + 105 - 1


def test_worst_month():
    rain = fade(rate_001_mm_h=42.0)
    for pct in (1e-4, 0.01, 1):
        assert rain.worst_month_pct(pct) == pytest.approx((pct / 0.3) ** 0.87, rel=2e-4)  # the manual's eq 13
    annual = np.concatenate(([0], np.geomspace(1e-12, 100, 500)))
    month = rain.worst_month_pct(annual)
    assert (np.diff(month) > 0).all()
    assert (annual * (1 - 1e-12) <= month).all()
    assert (month <= np.minimum(12 * annual, 100)).all()


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    method=st.sampled_from(RAIN_METHODS),
    coefficients=st.sampled_from(RAIN_COEFFICIENTS),
    region=st.sampled_from(RAIN_REGIONS),
    distance_km=st.floats(0.01, 200),
    mhz=st.floats(100, 350000),
    polarization=st.sampled_from("HV"),
    lat=st.floats(-90, 90),
)
def test_outage_is_continuous_and_falls(**case):
    rain = rain_fade(**case)
    depths = np.concatenate(([0], np.geomspace(1e-6, 60, 20000)))
    pct = rain.annual_pct(depths)
    assert ((pct >= 0) & (pct <= 100)).all()
    assert (np.diff(pct) <= 0).all()
    assert np.abs(np.diff(np.log(np.maximum(pct[1:], 1e-300)))).max() < 0.25
    if case["method"] in ("Crane", "P.530-7"):
        assert (np.diff(pct[(pct < 100) & (pct > 1e-300)]) < 0).all()
    assert rain.annual_pct(float(depths[-1])) == pytest.approx(pct[-1])
    assert json.dumps(rain.to_json(), allow_nan=False)


def test_where_the_rate_comes_from(tmp_path):
    (tmp_path / "d2.rai").write_text(D2)
    table = read_rai(tmp_path / "d2.rai")
    assert fade(rate_001_mm_h=20.0, region="ITU K", statistics=table).rate_001_mm_h == 20
    assert fade(region="ITU K", statistics=table).rate_source == "d2.rai (D2 Temp. Continental)"
    assert "not 20 mm/h" in fade(method="Crane", rate_001_mm_h=20.0, statistics=table).warnings(0.01)[0]
    assert fade(rate_001_mm_h=0.0).annual_pct(0.0) == 0
    assert "below 0.001 %" in fade(method="Crane", statistics=table).warnings(1e-4)[0]
    assert "40 GHz" in fade(method="P.530-7", mhz=80000, region="ITU K").warnings(0.01)[0]
    for options, cause in (({"method": "Crane", "rate_001_mm_h": 42}, "region"), ({"region": "ITU Z"}, "ITU Z")):
        with pytest.raises(InputError, match=cause):
            fade(**options)


@pytest.mark.parametrize(
    "text",
    [D2, D2.replace("\n", "\r\n") + "\x1a", D2.replace(" 1", "\t1"), D2.replace("0.", "0,")],
)
def test_rai_files_as_editors_save_them(tmp_path, text):
    path = tmp_path / "rain.txt"
    path.write_bytes(text.encode())
    assert is_rai(path)
    assert (read_rai(path).time_pct, read_rai(path).rate_mm_h) == ((0.001, 0.01, 0.1, 1), (102, 49, 15, 3))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("PL-2.0", "rain", "PL-2.0"),
        ("\n4\n", "\n5\n", "announces 5 points and holds 4"),
        ("49.0", "lots", "row 5"),
        ("49.0", "nan", "row 5"),
        ("15.0", "60", "row 6 has 60 mm/h"),
        ("0.001 102.0", "102.0 0.001", "percentage comes first"),
    ],
)
def test_a_bad_rai_file_names_its_fault(tmp_path, old, new, cause):
    (tmp_path / "x.rai").write_text(D2.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_rai(tmp_path / "x.rai")


def test_a_rai_file_is_a_side_file(tmp_path):
    (tmp_path / "CRANE_D2.RAI").write_text(D2)
    assert read_library([tmp_path / "CRANE_D2.RAI"]).find("rain", "crane_d2").rate_at(0.01) == 49
