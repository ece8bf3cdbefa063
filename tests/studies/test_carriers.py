"""Links as they are built: several carriers, diversity antennas, one-way links and other operators' links."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import hopscope
from hopscope.errors import InputError
from hopscope.project.library import NO_FILES
from hopscope.project.link.allowance import FadeLevels, allowance, loaded
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.prepared import channel_uses
from hopscope.studies.network.study import network_interference
from support.made_terrain import terrain_of

CLEAR = NetworkOptions(mechanisms="clear air")
PLAIN = terrain_of(np.full((241, 241), 200), step=1 / 600)


def link(name, a, b, **more):
    usual = {"frequency_mhz": 6000, "frequency_b_mhz": 6400, "bandwidth_mhz": 28, "polarization": "V"}
    usual |= {"tx_power_dbm": 20, "rx_threshold_dbm": -70, "rain_rate_mm_h": 42, "dn1": -300, "area_roughness_m": 20}
    usual |= {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 40, "gain_b_dbi": 40}
    return Link(link=name, lat_a=a[0], lon_a=a[1], lat_b=b[0], lon_b=b[1], **usual | more)


HOP = link("H", (0.2, 0.1), (0.2, 0.172), frequency_mhz=18000, frequency_b_mhz=19010)
SECOND = replace(HOP, link="S", frequency_mhz=18056, frequency_b_mhz=19066)
# In line, so that X:a overshoots into Y:b on both boresights.
X, Y = link("X", (0.2, 0.1), (0.2, 0.14)), link("Y", (0.2, 0.18), (0.2, 0.22))
APART = replace(X, frequency_mhz=7100, frequency_b_mhz=7400)


def study(*links, options=CLEAR):
    return network_interference(links, PLAIN, options)


def receivers(*links):
    return {one.rx: one for one in study(*links).receivers}


def levels_dbm(*links):
    return {case[:2]: case.total_dbm for case in study(*links).cases}


def test_further_channels_are_read_with_their_own_values():
    text = (
        "6060/6460 h; 6120 56 MHz wide 23/21 dBm; 18000/19000 V 44/41 dBi threshold -60 dBm target 99.9 % radio My 18"
    )
    _, second, third, fourth = (one.link for one in carriers_of(replace(X, more_channels=text)))
    assert second == replace(X, frequency_mhz=6060, frequency_b_mhz=6460, polarization="H")
    assert (third.frequency_b_mhz, third.tx_power_dbm, third.tx_power_b_dbm) == (6520, 23, 21)
    assert third.rx_threshold_dbm == pytest.approx(-70 + 3.01, abs=0.01)
    assert (fourth.gain_a_dbi, fourth.gain_b_dbi, fourth.rx_threshold_dbm) == (44, 41, -60)
    assert (fourth.availability_target_pct, fourth.radio, fourth.tx_power_dbm) == (99.9, "My 18", None)
    same_dish = carriers_of(replace(X, more_channels="12000/12500"))[1]
    assert same_dish.link.gain_a_dbi == pytest.approx(46.02, abs=0.01)
    assert [note.code for note in same_dish.notes] == ["assumed-same-dish"]


@pytest.mark.parametrize("text", ["six", "6060 Q", "60/6460", "6060; 6120 900 dBm", "6060;" * 70])
def test_channels_that_cannot_be_read_are_an_error_of_their_link_only(text):
    links = [replace(X, link=f"L{n}", more_channels="6060/6460") for n in range(5)]
    links[2] = replace(links[2], more_channels=text)
    results = hopscope.analyse_links(links, PLAIN)
    assert list(results.errors) == [2]
    assert "more_channels" in str(results.errors[2])
    assert sorted(index for _, indices in results.groups for index in indices) == [0, 1, 3, 4]
    assert len(results[4].carriers) == 2
    assert study(links[2], Y).links["L2"].check.state == "unchecked"


@seed(1)
@settings(max_examples=200, deadline=None)
@given(st.text("0123456789/.; -VHdBmiMHzwe%", max_size=30))
def test_any_text_gives_carriers_or_a_message(text):
    try:
        found = carriers_of(replace(X, more_channels=text or None))
    except InputError as error:
        message = str(error)
    else:
        message = "more_channels"
        assert len(found) == 1 + sum(bool(part.strip()) for part in text.split(";"))
    assert "more_channels" in message


@pytest.mark.parametrize("links", [(HOP, SECOND), (replace(HOP, more_channels="18056/19066"),)])
def test_two_channels_on_a_hop_fade_together_in_rain(links):
    found = study(*links)
    receiver = next(one for one in found.receivers if one.rx == "H:b")
    # C/I stays the same in rain, so the noise must make up for the part of C/N that the interferer takes.
    needed_db = -70 - receiver.noise_dbm
    assert receiver.c_i_db == pytest.approx(38, abs=0.5)
    assert receiver.threshold_degradation_db == pytest.approx(0.2, abs=0.02)
    assert receiver.i_n_db > 15
    assert receiver.threshold_degradation_db == pytest.approx(
        -10 * np.log10(1 - 10 ** ((needed_db - receiver.c_i_db) / 10)), abs=1e-6
    )
    assert len(found.receivers) == 4
    assert {own.check.state for own in found.links.values()} == {"pass"}
    assert not found.counts["conflicts"]
    fed = hopscope.analyse_link(found.with_interference(links)[0], PLAIN)
    assert fed.a_to_b.availability_annual_pct == pytest.approx(receiver.availability_annual_pct, abs=1e-5)
    assert fed.availability_annual_pct > 99.99


def test_the_level_in_multipath_equals_that_of_simulated_rayleigh_signals():
    receiver = receivers(HOP, SECOND)["H:b"]
    # Two branches whose correlation gives P.530's frequency diversity improvement, 80·Δf/(f²·d) at a fade of 0 dB.
    apart = 80 * 0.056 / (18**2 * 8.015)
    margin = 10 ** ((receiver.interference_dbm + receiver.c_i_db + 70) / 10)
    rng = np.random.default_rng(1)
    carrier = rng.uniform(0, 30 / margin, 400_000)  # deep fades are uniform in power
    other = np.abs(np.sqrt(carrier) + rng.normal(0, np.sqrt(apart / 2), (carrier.size, 2)) @ [1, 1j]) ** 2
    more_outage = 30 * np.mean(carrier * margin < 1 + 10 ** (receiver.i_n_db / 10) * other)
    assert 1 + 10 ** ((receiver.multipath_dbm - receiver.noise_dbm) / 10) == pytest.approx(more_outage, rel=0.03)
    assert receiver.rain_dbm < receiver.multipath_dbm - 3


def test_the_same_channel_twice_on_a_hop_still_fails_and_atpc_changes_nothing():
    assert study(HOP, replace(HOP, link="S")).links["H"].check.state == "fail"
    turned_down = receivers(replace(HOP, atpc_range_db=15), replace(SECOND, atpc_range_db=15))["H:b"]
    assert turned_down.rain_dbm == pytest.approx(receivers(HOP, SECOND)["H:b"].rain_dbm)


def test_two_rows_on_opposite_polarisations_need_a_canceller():
    pair = HOP, replace(HOP, link="S", polarization="H")
    assert study(*pair).links["S"].check.state == "fail"  # rain leaves under 20 dB of XPD, and the radio needs 24.5
    assert study(*(replace(one, xpif_db=25) for one in pair)).links["S"].check.state == "pass"


@pytest.mark.parametrize(("threshold_dbm", "xpif_db"), [(-70, 25), (-70, 8), (-82, None)])
def test_two_rows_on_opposite_polarisations_have_the_margins_of_cochannel_operation(threshold_dbm, xpif_db):
    one = replace(HOP, rx_threshold_dbm=threshold_dbm, xpif_db=xpif_db)
    receiver = receivers(one, replace(one, link="S", polarization="H"))["H:b"]
    # The manual's co-channel equations. Without a canceller they allow 2 dB for Gaussian crosstalk, which is undone.
    way = hopscope.analyse_link(replace(one, cochannel="degradation", xpif_db=xpif_db or 1e-9), PLAIN).a_to_b
    for dbm, name in ((receiver.multipath_dbm, "flat_margin_db"), (receiver.rain_dbm, "rain_margin_db")):
        lost_db = 10 * np.log10(1 + 10 ** ((dbm - receiver.noise_dbm) / 10))
        # The study's level is that for 20 % of the year, which is 0.7 dB over the median.
        assert way.fade_margin_db - lost_db == pytest.approx(way.figures[name] - 0.75, abs=0.8)


def test_a_listed_twin_with_a_canceller_is_cochannel_operation():
    listed = replace(HOP, more_channels="18000/19010 H", xpif_db=20)
    results = hopscope.analyse_links([listed, replace(HOP, cochannel="P.530", xpif_db=20)], PLAIN)
    assert results[0].carriers == results[1].carriers
    assert "XPIC" not in " ".join(results[0].warnings)
    assert not study(listed).cases


def test_a_link_whose_carriers_take_opposite_halves_has_a_high_low_violation():
    found = study(replace(HOP, more_channels="19066/18056"))
    assert [(one.high, one.low) for one in found.violations] == [("H:a/2", "H:a"), ("H:b", "H:b/2")]
    assert found.links["H"].check.state == "caution"
    assert not study(replace(HOP, more_channels="18056/19066; 39000/38000")).violations


def test_levels_that_were_written_do_not_change_which_fade_is_judged():
    links = [link("M", (0.2, 0.1), (0.2, 0.2), frequency_mhz=11490, frequency_b_mhz=11000, more_channels="11570/11080")]
    for rain_mm_h in (38, 42, 46, 50):
        links = [replace(links[0], rain_rate_mm_h=rain_mm_h)]
        first = study(*links)
        assert study(*first.with_interference(links)).receivers == first.receivers


def test_a_further_channel_sends_and_receives_as_a_link_of_its_own_would():
    alone = levels_dbm(X, Y)
    both = levels_dbm(replace(APART, more_channels="6000/6400 40 dBi"), Y)
    assert both["X:a/2", "Y:b"] == pytest.approx(alone["X:a", "Y:b"])
    assert both["Y:b", "X:a/2"] == pytest.approx(alone["Y:b", "X:a"])
    check = study(replace(APART, more_channels="6000/6400 40 dBi"), Y).links["X"].check
    assert check.state == study(X, Y).links["X"].check.state != "pass"
    assert "A on 6400 MHz V" in check.message
    uses = channel_uses([APART, replace(APART, more_channels="6000/6400"), Y], PLAIN, NO_FILES)
    assert [use.overlaps(uses[2]) for use in uses[:2]] == [False, True]


def test_a_protection_channel_lies_above_unless_it_is_listed():
    below = replace(X, frequency_mhz=5850, frequency_b_mhz=6250, frequency_spacing_mhz=150)
    assert levels_dbm(below, Y)["X:a/2", "Y:b"] == pytest.approx(levels_dbm(X, Y)["X:a", "Y:b"])
    assert "assumed-protection-channel" in [note.code for note in study(below, Y).notes]
    assert not levels_dbm(replace(below, more_channels="5700/6100"), replace(Y, bandwidth_mhz=7))


def test_a_cochannel_link_has_a_carrier_on_each_polarisation():
    alone = levels_dbm(X, Y)["X:a", "Y:b"]
    xpic = replace(X, polarization="H", cochannel="P.530", xpif_db=20)
    both = levels_dbm(xpic, Y)
    assert both["X:a/2", "Y:b"] == pytest.approx(alone)
    assert both["X:a", "Y:b"] == pytest.approx(alone - 27, abs=0.1)
    unknown = replace(Y, polarization=None)
    assert receivers(xpic, unknown)["Y:b"].interference_dbm == pytest.approx(alone + 3.01, abs=0.02)
    assert not study(xpic).cases


def test_a_diversity_antenna_receives_and_in_hybrid_diversity_it_sends():
    second = {"diversity_height_b_m": 77, "diversity_gain_b_dbi": 43, "diversity_loss_b_db": 1}
    found = levels_dbm(X, replace(Y, **second))
    assert found["X:a", "Y:b/div"] == pytest.approx(found["X:a", "Y:b"] + 2, abs=0.1)
    assert not any(tx.endswith("div") for tx, _ in found)
    assert "diversity antenna of B" in study(X, replace(Y, **second)).links["Y"].check.message
    hybrid = replace(Y, frequency_mhz=5800, frequency_b_mhz=6200, frequency_spacing_mhz=200, diversity="hybrid")
    sent = levels_dbm(X, replace(hybrid, **second))["Y:b/2", "X:a"]
    assert sent == pytest.approx(found["Y:b", "X:a"] + 2, abs=0.1)


def test_a_one_way_link_has_one_transmitter_and_one_receiver():
    found = study(replace(X, one_way="yes"), Y)
    assert {case.tx for case in found.cases} | {case.rx for case in found.cases} >= {"X:a", "Y:b"}
    assert not any(case.tx == "X:b" or case.rx == "X:a" for case in found.cases)
    assert sorted(one.rx for one in found.receivers) == ["X:b", "Y:a", "Y:b"]
    turned = link("Z", (0.2, 0.1), (0.25, 0.1), frequency_mhz=6300, frequency_b_mhz=6100)
    assert study(X, turned).violations
    assert not study(replace(X, one_way="yes"), turned).violations


def test_harm_to_another_operator_is_a_caution_that_names_the_victim():
    theirs = replace(Y, other_operator="Rival", one_way="yes")
    third = link("W", (0.2, 0.26), (0.2, 0.3), other_operator="Rival")
    ours = replace(X, one_way="yes", frequency_b_mhz=None)
    quiet = [replace(one, tx_power_dbm=-50) for one in (theirs, third)]
    found = study(ours, *quiet)
    check = found.links["X"].check
    assert check.state == "caution"
    assert "Y:b" in check.message
    assert "Rival" in check.message
    assert found.links["Y"].check.state == "unchecked"
    assert all("X" in case.tx + case.rx for case in found.cases)
    live = ClearAirCheck([ours, *quiet], PLAIN, CLEAR, NO_FILES)
    assert live.of(["X"]) | live.of(["Y", "W"]) == found.links
    assert study(replace(ours, tx_power_dbm=-50, gain_a_dbi=10), *quiet).links["X"].check.state == "pass"


def test_the_cures_keep_clear_of_every_carrier_and_of_other_operators():
    theirs = replace(Y, other_operator="Rival", more_channels="6030/6430; 6060/6460", tx_power_dbm=-50)
    ours = replace(X, cochannel="P.530", xpif_db=25, diversity_height_b_m=70, tx_power_dbm=5)
    found = hopscope.find_cures(ours, PLAIN, others=[ours, theirs])
    assert study(ours, theirs).links["X"].check.state == "caution"
    assert found.cures
    for cure in found.cures:
        cured = replace(ours, **cure.changes)
        (judged,) = study(cured, theirs).judge(hopscope.analyse_links([cured], PLAIN))
        assert judged.verdict == cure.verdict


def test_checks_in_batches_see_all_carriers():
    links = [replace(APART, more_channels="6000/6400 H; 7160/7460", diversity_height_a_m=70), Y, HOP, SECOND]
    live = ClearAirCheck(links, PLAIN, CLEAR, NO_FILES)
    assert {one.link: live.of([one.link])[one.link] for one in links} == study(*links).links


def test_writing_levels_twice_keeps_the_allowance_and_counts_nothing_twice():
    links = [replace(HOP, interference_b_dbm=-100), SECOND]
    first = study(*links)
    once = first.with_interference(links)
    again = study(*once)
    assert once[0].interference_b_dbm > once[0].rain_interference_b_dbm > -100
    assert allowance(once[0], "b") == pytest.approx((-100, -100), abs=0.02)
    assert allowance(once[0], "a") == (None, None)
    assert again.with_interference(once)[0].interference_b_dbm == pytest.approx(once[0].interference_b_dbm, abs=0.011)
    assert again.links["H"].availability_with_interference_pct == pytest.approx(
        first.links["H"].availability_with_interference_pct, abs=1e-5
    )
    assert loaded(once[0], FadeLevels(), FadeLevels()).interference_a_dbm is None


def test_a_level_for_rain_moves_only_the_margin_for_rain():
    usual = hopscope.analyse_link(HOP, PLAIN).a_to_b
    noise_dbm = -173.975 + 10 * np.log10(28e6) + 5
    wet = hopscope.analyse_link(replace(HOP, rain_interference_b_dbm=noise_dbm), PLAIN).a_to_b
    assert wet.figures["rain_margin_db"] == pytest.approx(usual.fade_margin_db - 3.01, abs=0.01)
    assert wet.multipath_annual_pct == usual.multipath_annual_pct


def test_every_carrier_reaches_the_verdict():
    assert hopscope.analyse_link(HOP, PLAIN).verdict == "pass"
    links = [replace(HOP, more_channels=text) for text in ("18056/19066", "38000/39000 H 40 dBi")] * 3
    results = hopscope.analyse_links(links, PLAIN)
    assert [one.verdict for one in results] == ["pass", "fail"] * 3
    assert "38000/39000 MHz H" in results[1].failures[0]
    alone = hopscope.analyse_link(replace(HOP, frequency_mhz=38000, frequency_b_mhz=39000, polarization="H"), PLAIN)
    assert results[1].carriers[1].availability_annual_pct == pytest.approx(alone.availability_annual_pct)
    assert hopscope.analyse_link(replace(HOP, more_channels="38000/39000 40 dBi target 99 %"), PLAIN).verdict == "pass"


def test_the_capacity_is_the_sum_of_the_carriers(tmp_path):
    radios = tmp_path / "radios.csv"
    radios.write_text(
        "radio,modulation,tx_power_dbm,rx_threshold_dbm,throughput_mbps\nR,4,20,-80,50\nR,256,20,-60,200\n"
    )
    library = hopscope.read_library([radios])
    one = replace(HOP, radio="R", rx_threshold_dbm=None, frequency_b_mhz=None)
    result = hopscope.analyse_link(replace(one, more_channels="18000 H 39.5 dBi"), PLAIN, library)
    steps = [(step.carriers, step.throughput_mbps) for step in result.capacity]
    assert steps == [
        (2, 400),
        (2, 250),
        (2, 100),
        (1, 50),
    ]
    vertical, horizontal = (
        hopscope.analyse_link(own, PLAIN, library).a_to_b.states
        for own in (one, replace(one, polarization="H", gain_a_dbi=39.5, gain_b_dbi=39.5))
    )
    lost_pct = horizontal[0].rain_annual_pct + horizontal[0].multipath_annual_pct + vertical[0].multipath_annual_pct
    assert result.capacity[0].availability_annual_pct == pytest.approx(100 - lost_pct)
    assert result.capacity[-1].availability_annual_pct == pytest.approx(vertical[1].availability_annual_pct)
    protected = replace(one, more_channels="18200", frequency_spacing_mhz=200)
    assert hopscope.analyse_link(protected, PLAIN, library).capacity[0].throughput_mbps == 200
