import io
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

import hopscope
from hopscope import InputError, analyse_link
from hopscope.project.library import NO_FILES
from hopscope.project.link.link import FIELDS
from hopscope.project.link.methods import MULTIPATH_METHODS
from hopscope.reports.link.glossary import TERMS
from support.plain_link import LENGTH_KM, RADIOS, SIGNATURE, SPACE, TERRAIN, library_of
from support.plain_link import LINK as BASE

LINK = replace(BASE, log_k=-5.0, dn75=40.0, pl_pct=10.0)
VIGANTS = replace(LINK, multipath_method="Vigants-Barnett", c_factor=4.0)
P0 = 6e-7 * 4 * 6 * LENGTH_KM**3


def way(link=LINK, library=None, **changes):
    return analyse_link(replace(link, **changes), TERRAIN, *filter(None, [library])).a_to_b


def depth(direction):
    return 10 ** (-direction.fade_margin_db / 10)


def test_every_part_of_the_budget_counts_on_its_own_side():
    extras = {"tx_branching_a_db": 1.0, "rx_branching_a_db": 0.1, "radome_b_db": 0.5, "field_margin_db": 2.0}
    result = analyse_link(
        replace(LINK, **extras, orientation_b_db=0.25, tx_power_b_dbm=20.0, rx_threshold_b_dbm=-75.0), TERRAIN
    )
    assert way().rx_level_dbm - result.a_to_b.rx_level_dbm == pytest.approx(3.75)
    assert way().rx_level_dbm - result.b_to_a.rx_level_dbm == pytest.approx(7.85)
    assert (result.a_to_b.rx_threshold_dbm, result.b_to_a.rx_threshold_dbm) == (-75, -70)
    assert result.a_to_b.figures["erp_dbm"] == pytest.approx(25 - 2 + 40 - 2.15)


def test_field_strength_is_that_of_p525():
    found = way()
    volts_m = math.sqrt(30 * 10 ** (found.eirp_dbm / 10 - 3)) / (1000 * LENGTH_KM)
    assert found.figures["field_strength_dbuv_m"] == pytest.approx(
        20 * math.log10(volts_m * 1e6) - found.gas_loss_db, abs=0.005
    )


def test_orientation_loss_follows_the_main_lobe():
    size = 10 ** ((40 - 7.7) / 20)
    assert way(aim_a_deg=90.5).figures["orientation_loss_db"] == pytest.approx(2.5e-3 * (size * 0.5) ** 2, abs=1e-3)
    assert way(tilt_a_deg=-0.5).figures["orientation_loss_db"] == pytest.approx(2.5e-3 * (size * 0.5) ** 2, abs=1e-3)


@pytest.mark.parametrize(
    ("method", "expected_pct"),
    [
        ("P.530-9/12", 10 ** (-3.9 + 1.2) * 20**-0.42 * LENGTH_KM**3.2 * 10 ** (0.192 - 0.136)),
        ("P.530-7/8", 5e-7 * 10 ** (-0.17 + 0.3) * 10**1.5 * LENGTH_KM**3.6 * 6**0.89),
        ("P.530-6", 10**-5.1 * 10**1.5 * LENGTH_KM**3.3 * 6**0.93 * (2 * (60 - LENGTH_KM**2 / 68) / LENGTH_KM) ** -1.2),
        ("KQ", 100 * 1.4e-8 * 6 * LENGTH_KM**3.5),
        ("KQ with roughness", 100 * 2.1e-5 * 6**-1.3 * 6 * LENGTH_KM**3),
        (
            "P.530-18",
            1e-5
            * LENGTH_KM**3.51
            * 49**0.447
            * 10 ** (-0.376 * math.tanh((55.14 - 147) / 125) - 0.0432 + 17.85 * 0.8**1.8 * math.exp(-55.14 / 11.796)),
        ),
    ],
)
def test_each_method_on_a_level_path_worked_by_formula(method, expected_pct):
    found = way(multipath_method=method)
    assert found.multipath_worst_month_pct == pytest.approx(expected_pct * depth(found), rel=1e-3)


def test_p530_18_asks_for_its_maps():
    with pytest.raises(InputError, match="needs log_k"):
        way(multipath_method="P.530-18", log_k=None)


def test_a_dispersive_margin_joins_the_flat_one_as_an_effective_margin():
    found = way(VIGANTS, dispersive_margin_db=45.0, dispersive_factor=3.0)
    assert found.multipath_worst_month_pct == pytest.approx(100 * P0 * (depth(found) + 3 * 10**-4.5))


def test_the_signature_worked_by_formula():
    eta, delay_ns = 1 - math.exp(-0.2 * P0**0.75), 0.7 * (LENGTH_KM / 50) ** 1.3
    expected = 2.15 * eta * 0.028 * delay_ns**2 / 6.3 * 2 * 10 ** (-23.4 / 20)
    assert way(VIGANTS, **SIGNATURE).figures["selective_worst_month_pct"] == pytest.approx(100 * expected)


def test_vigants_diversity_worked_by_formula():
    flat, dispersive, per_m2 = depth(way()), 3 * 10**-4.5, 1.2e-3 * 6 / LENGTH_KM
    radio = replace(VIGANTS, dispersive_margin_db=45.0, **SPACE)
    space, frequency = per_m2 * 100 / flat, 80.5 * 0.06 / (36 * LENGTH_KM) / flat
    alcatel = 0.09 * 6 / (LENGTH_KM / 1.609344) / dispersive
    cases = [
        (way(VIGANTS, **SPACE), flat / space),
        (way(VIGANTS, **SPACE, diversity_gain_b_dbi=32.0), flat / space * 10**0.3),
        (way(VIGANTS, **SPACE, combiner="IF"), flat / space * 10**-0.52),
        (way(VIGANTS, **SPACE, most_improvement=20.0), flat / 20),
        (way(radio), (flat / 10 + dispersive / 8.5) ** 2 / per_m2),
        (way(radio, diversity_method="Alcatel"), flat / space + dispersive / alcatel),
        (
            way(radio, diversity_method="Alcatel", diversity="angle"),
            flat / min(0.08281 * space, 20) + dispersive / alcatel,
        ),
        (way(VIGANTS, frequency_spacing_mhz=60.0), flat / frequency),
        (way(VIGANTS, frequency_spacing_mhz=60.0, working_channels=2.0), flat / (0.8 * frequency)),
        (way(VIGANTS, frequency_spacing_mhz=60.0, **SPACE), flat / (space + frequency)),
        (
            way(VIGANTS, frequency_spacing_mhz=60.0, diversity="hybrid", diversity_height_a_m=50.0),
            flat / (space + frequency),
        ),
        (way(VIGANTS, diversity_height_a_m=50.0), flat),  # only A, which sends here, has two antennas
    ]
    assert [found.multipath_worst_month_pct for found, _ in cases] == pytest.approx(
        [100 * P0 * left for _, left in cases]
    )


def test_itu_space_diversity_worked_by_formula():
    alone, paired = way(**SIGNATURE), way(**SIGNATURE, **SPACE)
    p0 = alone.figures["occurrence_pct"]
    flat, selective = (alone.figures[f"{name}_worst_month_pct"] / 100 for name in ("flat", "selective"))
    eta = 1 - math.exp(-0.2 * (p0 / 100) ** 0.75)
    improvement = (1 - math.exp(-0.04 * 10**0.87 * 6**-0.12 * LENGTH_KM**0.48 * p0**-1.04)) / depth(alone)
    apart = 0.6921 * (improvement * flat / eta) ** 1.034
    assert 0.0372 < apart < 0.5
    unlike = 0.195 * apart ** (0.109 - 0.13 * math.log10(apart))
    expected = ((flat / improvement) ** 0.75 + (selective**2 / (eta * unlike)) ** 0.75) ** (4 / 3)
    assert paired.multipath_worst_month_pct == pytest.approx(100 * expected)


def test_interference_at_the_noise_floor_costs_3_db_at_that_end_alone():
    result = analyse_link(replace(LINK, bandwidth_mhz=10.0, noise_figure_db=4.0, interference_b_dbm=-99.975), TERRAIN)
    assert result.a_to_b.multipath_worst_month_pct == pytest.approx(2 * way().multipath_worst_month_pct, rel=1e-3)
    assert result.b_to_a.multipath_worst_month_pct == pytest.approx(way().multipath_worst_month_pct)


def test_cochannel_outage_and_degradation():
    shared = replace(VIGANTS, xpd_db=30.0, xpif_db=20.0, required_ci_db=25.0)
    c_db = 35 - 10 * math.log10(0.7 * (1 - math.exp(-0.2 * P0**0.75)) / P0)
    assert way(shared, cochannel="P.530").figures["xpd_worst_month_pct"] == pytest.approx(
        100 * P0 * 10 ** (-(c_db - 5) / 10)
    )
    found = way(shared, cochannel="degradation")
    crosstalk = 2 * 10**-5 + 10 ** (-(c_db + 20 - found.fade_margin_db) / 10)  # the manual's eq 10 and 11
    manuals_db = found.fade_margin_db - 10 * math.log10(1 + crosstalk * 10**2.5)
    assert found.figures["flat_margin_db"] == pytest.approx(manuals_db, abs=0.03)
    assert (
        way(shared, cochannel="degradation", xpif_db=None).figures["rain_margin_db"] < found.figures["rain_margin_db"]
    )


def test_no_power_lifts_a_cochannel_margin_past_the_fade_at_which_crosstalk_alone_stops_the_radio():
    loud = replace(VIGANTS, xpd_db=40.0, xpif_db=15.0, required_ci_db=25.0, tx_power_dbm=60.0)
    p530, found = way(loud, cochannel="P.530"), way(loud, cochannel="degradation")
    assert found.multipath_worst_month_pct == pytest.approx(p530.multipath_worst_month_pct, rel=0.01)
    a_p_db = 10 ** ((15 + 30 * math.log10(6) - 25 + 15) / (12.8 * 6**0.19))  # P.530 §4.2
    assert found.figures["rain_margin_db"] == pytest.approx(a_p_db, rel=0.01)
    swamped = analyse_link(replace(loud, cochannel="degradation", xpd_db=20.0, xpif_db=None), TERRAIN)
    assert swamped.availability_annual_pct == 0
    assert "Crosstalk exceeds" in " ".join(swamped.warnings)


def test_the_critical_k_uses_up_the_margin():
    low = replace(LINK, height_a_m=30.0, height_b_m=30.0, k_99=0.8)
    critical_k = way(low).figures["critical_k"]
    assert way(low, k_factor=critical_k, k_99=None).fade_margin_db == pytest.approx(0, abs=0.01)
    att = way(low, obstruction_fading="ATT")
    result = analyse_link(replace(low, k_factor=att.figures["critical_k"], k_99=None), TERRAIN)
    assert 10 - 20 * result.min_clearance_f1 == pytest.approx(att.fade_margin_db + att.diffraction_loss_db, abs=0.01)


def test_g821_splits_the_outage_and_g826_uses_its_own_thresholds():
    split = way(VIGANTS, ses_definition="fades under 10 s")
    share = split.figures["long_fade_share"]
    assert 0 < share < 1
    assert split.figures["ses_worst_month_pct"] == pytest.approx((1 - share) * split.multipath_worst_month_pct)
    assert split.figures["unavailability_annual_pct"] == pytest.approx(
        split.rain_annual_pct + share * split.multipath_annual_pct
    )
    sdh = way(VIGANTS, sdh_path="STM-1", threshold_1e6_dbm=-67.0, residual_threshold_dbm=-62.0)
    above_db = math.log10(1e-3 / (0.458 * 20 / 19940))
    assert sdh.figures["sesr"] == pytest.approx(P0 * depth(sdh) * 10 ** (above_db / 10))
    assert sdh.figures["ber_slope"] == pytest.approx((9 - above_db) / (0.8 - above_db / 10))


def test_the_manuals_etsi_powers_and_time_in_state(tmp_path):
    library = library_of(tmp_path, radios=RADIOS)
    adaptive = replace(LINK, radio="71f9", modulation="128 QAM", tx_power_dbm=None, rx_threshold_dbm=None)
    etsi, ansi = way(adaptive, library, power_rule="ETSI"), way(adaptive, library)
    assert [state.tx_power_dbm for state in etsi.states] == [11, 12, 12, 12, 12]
    assert [state.tx_power_dbm for state in ansi.states] == [11, 12, 13, 14, 16]
    assert (ansi.tx_power_dbm, ansi.rx_threshold_dbm) == (12, -59.5)
    fixed = [
        way(tx_power_dbm=s.tx_power_dbm, rx_threshold_dbm=s.rx_threshold_dbm).availability_annual_pct
        for s in ansi.states
    ]
    assert [state.time_in_state_pct for state in ansi.states] == pytest.approx(np.diff(fixed, prepend=0))
    assert ansi.figures["mean_throughput_mbps"] == pytest.approx(
        np.diff(fixed, prepend=0) @ [182, 165, 143, 97, 48] / 100
    )
    assert len(way(adaptive, library, highest_modulation="128QAM", lowest_modulation="16QAM").states) == 3
    with pytest.raises(InputError, match="has 4QAM, 16QAM"):
        way(adaptive, library, modulation="8PSK")


def test_equipment_tables_fill_what_was_not_typed(tmp_path):
    library = library_of(
        tmp_path,
        antennas="antenna,gain_dbi,frequency_mhz,radome_db\nHPX8,40.8,6000,0.5\nHPX8,46,11000,0.5\nbad,,,\n",
        feeders="feeder,frequency_mhz,loss_db_100m,connector_db\nEWP63,6000,4.89,0.5\n",
    )
    assert "row 4" in str(library.problems[0])
    link = replace(LINK, antenna_a="HPX8", gain_a_dbi=None, antenna_b="HPX8", feeder_a="EWP63", loss_a_db=None)
    result = analyse_link(replace(link, feeder_length_a_m=93.0), TERRAIN, library)
    assert (result.a_to_b.tx_gain_dbi, result.a_to_b.rx_gain_dbi) == (40.8, 35)
    assert result.a_to_b.tx_loss_db == pytest.approx(4.55 + 0.5 + 0.5, abs=0.005)  # the manual's 93 m
    assert result.sources["gain_a_dbi"] == "HPX8 (antennas.csv)"
    assert "in no antenna table" in " ".join(analyse_link(link, TERRAIN).warnings)
    out_of_band = analyse_link(replace(link, frequency_mhz=23000.0, feeder_a=None), TERRAIN, library)
    assert (out_of_band.checks[-1].state, "'HPX8' is for" in out_of_band.checks[-1].message) == ("fail", True)


def test_a_passive_path_adds_its_hops(tmp_path):
    library = library_of(tmp_path, passives="link,type,lat,lon,height_m,gain_dbi\nLink,back-to-back,0,0.12,60,45\n")
    whole, half = way(VIGANTS, library, tx_power_dbm=60.0), way(VIGANTS, lon_b=0.12)
    assert whole.free_space_loss_db == pytest.approx(2 * half.free_space_loss_db)
    assert whole.figures["passive_gain_db"] == pytest.approx(90, abs=0.01)
    assert whole.multipath_worst_month_pct == pytest.approx(100 * P0 / 4 * depth(whole))
    assert whole.rain_001_db == pytest.approx(way().rain_001_db)
    assert "Passive repeaters" in hopscope.html_report([analyse_link(LINK, TERRAIN, library)], detail="detailed")


@settings(max_examples=60)
@given(
    method=st.sampled_from(MULTIPATH_METHODS),
    rain=st.sampled_from(FIELDS["rain_method"].choices),
    mhz=st.floats(2000, 40000),
    severity=st.floats(-2, 3),
    shallow=st.sampled_from(["yes", "no"]),
    selective=st.sampled_from([{}, SIGNATURE, {"dispersive_margin_db": 40.0}]),
    kind=st.sampled_from(["none", "space", "frequency", "hybrid", "quad", "angle"]),
    joining=st.sampled_from(["ITU", "Nortel", "Alcatel"]),
    combiner=st.sampled_from(["baseband", "IF"]),
    cochannel=st.sampled_from([None, "P.530", "degradation"]),
)
def test_outage_is_continuous_and_falls_from_0_to_60_db(
    method, rain, mhz, severity, shallow, selective, kind, joining, combiner, cochannel
):
    link = replace(
        LINK, multipath_method=method, rain_method=rain, rain_region="Crane 1980 D2", frequency_mhz=mhz,
        shallow_fades=shallow,
        geoclimatic_factor=1e-4 * 10**severity, c_factor=10 ** min(severity, 2), diversity=kind, combiner=combiner,
        diversity_method="Nortel" if kind == "angle" and joining == "ITU" else joining, frequency_spacing_mhz=60.0,
        cochannel=cochannel, xpif_db=20.0, required_ci_db=20.0, **selective, **SPACE,
    )  # fmt: skip
    curves = analyse_link(link, TERRAIN).fade_curves(np.arange(0.5 if cochannel == "degradation" else 0, 60.1, 0.5))
    curves["lost"] = 100 - np.array(curves.pop("availability_annual_pct"))
    for name, pct in curves.items():
        ratios = np.divide(pct[1:], pct[:-1])
        assert 0 < min(pct) <= max(pct) <= 100, name
        assert ratios.max() <= 1 + 1e-6, name
        if name == "rain_annual_pct" and not cochannel:
            assert ratios[np.array(pct[1:]) < 100].max() < 1
        if "multipath" in name:
            assert ratios.min() > 0.15, name  # no jump: the steepest, shallow fades on a quiet path, is 0.2


def test_each_remedy_meets_the_target_and_the_step_below_it_does_not():
    weak = replace(VIGANTS, tx_power_dbm=21.0, availability_target_pct=99.999)
    dishes, power, spacing = hopscope.solve_link(weak, TERRAIN).remedies

    def meets(**changes):
        return analyse_link(replace(weak, **changes), TERRAIN).availability_annual_pct >= 99.999

    assert not meets()
    assert all(remedy.reached and meets(**remedy.changes) for remedy in (dishes, power, spacing))
    assert not meets(tx_power_dbm=power.changes["tx_power_dbm"] - 0.1)
    assert not meets(**{name: spacing.changes[name] + 0.5 for name in SPACE})
    sizes, best = (
        (0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 3.0, 3.7),
        [float(dishes.changes[f"antenna_{e}"].split()[1]) for e in "ab"],
    )
    smaller = [(a, b) for i, a in enumerate(sizes) for b in sizes[max(i - 1, 0) : i + 1] if a * b < math.prod(best)]
    assert not any(meets(gain_a_dbi=None, gain_b_dbi=None, diameter_a_m=a, diameter_b_m=b) for a, b in smaller)
    assert not hopscope.solve_link(weak, TERRAIN, target_pct=99.9999999).remedies[0].reached


def test_a_chain_turns_its_hops_and_adds_their_outages():
    first = analyse_link(replace(VIGANTS, link="1", lon_b=0.12, tx_power_dbm=5.0), TERRAIN)
    second = analyse_link(replace(VIGANTS, link="2", lon_a=0.22, lon_b=0.12, tx_power_b_dbm=0.0), TERRAIN)
    chain = hopscope.chain_availability([first, second])
    assert chain.forward_pct == pytest.approx(
        first.a_to_b.availability_annual_pct + second.b_to_a.availability_annual_pct - 100, abs=1e-12
    )
    assert hopscope.chain_availability([second, first]).forward_pct == pytest.approx(chain.backward_pct, abs=1e-12)
    assert chain.two_way_pct < min(chain.forward_pct, chain.backward_pct)
    assert (
        "does not start"
        in hopscope.chain_availability([first, analyse_link(replace(LINK, lon_a=0.15), TERRAIN)]).warnings[0]
    )


def test_methods_side_by_side_are_each_methods_own_result():
    rows = {row["method"]: row for row in hopscope.compare_methods(replace(LINK, log_k=None), TERRAIN).multipath}
    assert rows["KQ"]["result"]["a_to_b"]["multipath_annual_pct"] == way(multipath_method="KQ").multipath_annual_pct
    assert "log_k" in rows["P.530-18"]["error"]
    assert [name for name, row in rows.items() if row["chosen"]] == ["P.530-17"]


EVERYTHING = replace(
    LINK, link="=1+1", site_a="<img onerror=x>", radio="Generic 6-11 GHz", cochannel="P.530", xpif_db=20.0, k_99=0.7,
    sdh_path="VC-4", threshold_1e6_dbm=-67.0, residual_threshold_dbm=-62.0, mobile_environment="forest", combiner="IF",
    interference_b_dbm=-100.0, field_margin_db=1.0, tilt_a_deg=0.2, dispersive_margin_db=50.0, **SPACE,
)  # fmt: skip


@pytest.mark.parametrize("method", MULTIPATH_METHODS)
def test_every_figure_has_its_working(method):
    result = analyse_link(replace(EVERYTHING, multipath_method=method), TERRAIN)
    plain_result = json.loads(json.dumps(result.to_json(), allow_nan=False))
    figures = {name for name, value in plain_result["a_to_b"].items() if isinstance(value, float)} | set(
        result.a_to_b.figures
    )
    assert figures <= TERMS.keys() | FIELDS.keys()
    for name in figures & {key for key, term in TERMS.items() if term.method}:
        told = hopscope.explain(result, name)
        assert told["method"]
        assert told["equation"]
    level = {item["name"]: item["value"] for item in hopscope.explain(result, "rx_level_dbm")["inputs"]}
    added = sum(value if "gain" in name or "eirp" in name else -value for name, value in level.items())
    assert added == pytest.approx(result.a_to_b.rx_level_dbm)


def test_reports_in_every_form_and_both_units(tmp_path):
    results = [analyse_link(EVERYTHING, TERRAIN)]
    for suffix in ("html", "pdf", "xlsx", "json"):
        hopscope.save_report(tmp_path / f"r.{suffix}", results, detail="detailed", units="us")
    miles = f"{LENGTH_KM / 1.609344:.2f}"
    html = (tmp_path / "r.html").read_text("utf-8")
    assert miles in html
    assert "<img onerror" not in html
    pages = PdfReader(tmp_path / "r.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    assert all(words in text for words in (miles, "<img onerror=x>", "1024QAM", "BBER"))
    assert sum(len(page.images) for page in pages) == 3  # the map and two charts; the profile is drawn in lines
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "r.xlsx").read_bytes()))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    lengths = [cell for cell in cells if cell.value == pytest.approx(results[0].distance_km / 1.609344, rel=1e-12)]
    assert {cell.number_format for cell in lengths} == {"0.00"}
    assert json.loads((tmp_path / "r.json").read_text("utf-8"))["links"][0]["distance_km"] == pytest.approx(LENGTH_KM)


def test_the_commands_give_the_librarys_numbers(run, sample, sample_terrain, tmp_path):
    link, files = hopscope.read_links(sample / "links.csv")["L2"], (sample / "links.csv", "--dem", sample)
    result = analyse_link(link, sample_terrain)
    assert run("reliability", *files, "--link", "L2", "--json").json == json.loads(json.dumps(result.to_json()))
    assert "P.525" in run("reliability", *files, "--link", "L2", "--explain", "free_space_loss_db").out
    assert run("reliability", *files, "--link", "L2", "--explain", "colour").status == 2
    assert "Vigants-Barnett" in run("methods", *files, "--link", "L2", "--out", tmp_path / "m.xlsx").out
    solved = run("solve", *files, "--link", "L2", "--target-pct", "99.999", "--json").json
    assert (
        solved["remedies"][1]["changes"]
        == hopscope.solve_link(link, sample_terrain, target_pct=99.999).remedies[1].changes
    )
    assert run("chain", *files, "--hops", "L2", "--json").json["two_way_pct"] == pytest.approx(
        result.availability_two_way_pct
    )
    assert "Length mi" in run("report", *files, "--units", "us", "--detail", "list", "--out", tmp_path / "r.pdf").out


def test_the_array_function_gives_the_links_figures():
    ways = [way(tx_power_dbm=dbm) for dbm in (-10.0, 5.0, 25.0)]
    found = hopscope.p530_outage(
        distance_km=LENGTH_KM, frequency_mhz=6000, fade_margin_db=[w.fade_margin_db for w in ways], altitude_a_m=160,
        altitude_b_m=160, lat=0, dn1=-400, area_roughness_m=20, rain_rate_mm_h=50, vertical=True,
    )  # fmt: skip
    for name, values in found._asdict().items():
        assert values == pytest.approx([(vars(w) | w.figures)[name] for w in ways])


@pytest.mark.parametrize("passive", ["", "Link,back-to-back,0,0.03,60,55\n"])
def test_hybrid_diversity_is_reciprocal(tmp_path, passive):
    library = library_of(tmp_path, passives=f"link,type,lat,lon,height_m,gain_dbi\n{passive}") if passive else NO_FILES
    second = {"diversity_height_a_m": 15.0, "diversity_gain_a_dbi": 36.0, "diversity_loss_a_db": 3.0}
    link = replace(VIGANTS, diversity="hybrid", frequency_spacing_mhz=30.0, tx_power_dbm=40.0, **second)
    result = analyse_link(link, TERRAIN, library)
    assert result.a_to_b.figures["diversity_improvement"] > 1
    assert result.a_to_b.multipath_annual_pct == pytest.approx(result.b_to_a.multipath_annual_pct)


def test_the_best_dish_off_its_boresight_is_not_the_largest():
    # 20 log(D/λ) − 0.0025 (D/λ · φ)² peaks at D/λ = 41.7/φ: about 1.8 m for 1.2° at 6 GHz.
    tilted = replace(VIGANTS, tilt_a_deg=1.2, tilt_b_deg=1.2)
    changes = hopscope.solve_link(tilted, TERRAIN, target_pct=99.999999).remedies[0].changes
    assert (changes["antenna_a"], changes["antenna_b"]) == ("Generic 1.8 m", "Generic 1.8 m")


def test_the_power_remedy_warns_if_either_end_must_send_more():
    power = hopscope.solve_link(replace(VIGANTS, tx_power_dbm=40.0, tx_power_b_dbm=0.0), TERRAIN).remedies[1]
    assert 0 < power.changes["tx_power_dbm"] < 40
    assert "more than the link sends" in power.warnings[0]


@pytest.mark.parametrize(
    ("typed", "harmless", "words"),
    [
        ({"altitude_b_m": 140.0}, {"altitude_b_m": 160.0}, "puts it 20.0 m higher"),
        ({"cochannel": "P.530"}, {"polarization": "H"}, "partner on H"),
        (
            {"sdh_path": "VC-4", "threshold_1e6_dbm": -68, "residual_threshold_dbm": -64, "rx_threshold_b_dbm": -69},
            {"rx_threshold_b_dbm": -70},
            "same two BER thresholds",
        ),
    ],
)
def test_a_column_that_is_not_followed_is_named(typed, harmless, words):
    assert words in " ".join(analyse_link(replace(LINK, **typed), TERRAIN).warnings)
    assert words not in " ".join(analyse_link(replace(LINK, **typed | harmless), TERRAIN).warnings)
