"""The cures and the channel search move links that have several carriers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import hopscope
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.retuning import listed_links, on_plan, retuned, turned
from support.made_terrain import terrain_of

CLEAR = hopscope.NetworkOptions(mechanisms="clear air")
PLAIN = terrain_of(np.full((241, 241), 200), step=1 / 600)
PLAN = hopscope.channel_plan("P", first_mhz=17727.5, spacing_mhz=27.5, duplex_mhz=1010, count=12)
_USUAL = {"frequency_mhz": 17727.5, "frequency_b_mhz": 18737.5, "bandwidth_mhz": 27.5, "polarization": "V"}
_USUAL |= {"tx_power_dbm": 15, "rx_threshold_dbm": -70, "rain_rate_mm_h": 42, "dn1": -300, "area_roughness_m": 20}
_USUAL |= {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 40, "gain_b_dbi": 40, "lat_a": 0.2, "lat_b": 0.2}
# In line, so that each overshoots into the other on both boresights.
X = hopscope.Link(link="X", lon_a=0.1, lon_b=0.16, **_USUAL)
Y = hopscope.Link(link="Y", lon_a=0.18, lon_b=0.24, **_USUAL)
BUILT = {
    "2+0": replace(X, more_channels="17810/18820 H 13 dBm"),
    "XPIC": replace(X, more_channels="17727.5/18737.5 H", xpif_db=25),
    "1+1": replace(X, frequency_spacing_mhz=110),
    "second band": replace(X, frequency_mhz=7500, frequency_b_mhz=7654, more_channels="17727.5/18737.5 40 dBi"),
}


def states(links):
    return {name: own.check.state for name, own in hopscope.network_interference(links, PLAIN, CLEAR).links.items()}


def tunings(link):
    return [(one.link.frequency_mhz, one.link.frequency_b_mhz, one.link.polarization) for one in carriers_of(link)]


def test_a_block_keeps_its_spacing_and_the_other_channels_stay():
    link = replace(X, more_channels="17783.5 23 dBm target 99 %; 73500 50 dBi radio E-band 1")
    moves = on_plan(link, [0, 1], PLAN, "a")
    assert len(moves) == 10
    turns = turned(link, [0, 1])
    assert retuned(link, {place: moves[1][place] | turns[place] for place in (0, 1)}) == {
        "channel": "2H",
        "frequency_mhz": 18765,
        "frequency_b_mhz": 17755,
        "polarization": "H",
        "more_channels": "18820/17810 H 23 dBm target 99 %; 73500/73500 V 50 dBi radio E-band 1",
    }
    assert len(on_plan(BUILT["1+1"], [0], PLAN, "a")) == 8


def test_reversing_a_link_reverses_its_further_channels():
    link = replace(X, more_channels="17783.5 23/21 dBm; 73500/83500 H 50/44 dBi")
    editor = hopscope.ProfileEditor(link, PLAIN)
    editor.reverse()
    assert editor.link.more_channels == "18793.5/17783.5 V 21/23 dBm; 83500/73500 H 44/50 dBi"
    assert not hopscope.network_interference([editor.link], PLAIN, CLEAR).violations


@seed(1)
@settings(max_examples=30, deadline=None)
@given(st.lists(st.integers(1, 11), max_size=3), st.sampled_from(["", " H", "MHz v, 20 dBm", " 14 MHz wide"]))
def test_every_move_puts_every_channel_on_the_plan_and_changes_nothing_else(steps, ending):
    link = replace(X, more_channels="; ".join(f"{PLAN[step].low_mhz}{ending}" for step in steps) or None)
    moves = on_plan(link, range(len(steps) + 1), PLAN, "b")
    assert len(moves) == 12 - max(steps, default=0)
    for shift, move in enumerate(moves):
        after = listed_links(replace(link, **retuned(link, move)))
        for step, old, new in zip([0, *steps], listed_links(link), after, strict=True):
            own = PLAN[step + shift]
            assert new == replace(old, frequency_mhz=own.low_mhz, frequency_b_mhz=own.high_mhz, channel=new.channel)


@pytest.mark.parametrize("kind", BUILT)
def test_the_search_moves_a_link_with_several_carriers(kind):
    links = [BUILT[kind], Y]
    assert "pass" not in states(links).values()
    found = hopscope.search_channels(links, PLAIN, PLAN, CLEAR, only=["X"])
    moved = found.with_channels(links)
    assert found.failing_before
    assert not found.failing_after
    assert states(moved) == {"X": "pass", "Y": "pass"}
    if kind == "second band":
        assert tunings(moved[0])[0] == tunings(links[0])[0]
    else:
        before, after = (np.ptp([mhz for mhz, *_ in tunings(own[0])]) for own in (links, moved))
        assert after == before


def test_the_search_says_when_a_link_does_not_fit_the_plan():
    links = [replace(X, more_channels="17824/18834"), Y]
    found = hopscope.search_channels(links, PLAIN, PLAN, CLEAR)
    assert [change["link"] for change in found.changes] == ["Y"]
    assert "channels-no-room" in [note.code for note in found.notes]


@pytest.mark.parametrize("link", [*BUILT.values(), replace(X, more_channels="18930/17920")], ids=[*BUILT, "high/low"])
def test_a_cure_moves_a_link_with_several_carriers(link):
    others = [] if link.more_channels == "18930/17920" else [Y]
    assert states([link, *others])["X"] != "pass"
    cure = hopscope.find_cures(link, PLAIN, others=[link, *others]).cures[0]
    cured = replace(link, **cure.changes)
    assert tunings(cured) != tunings(link)
    assert cure.verdict == hopscope.analyse_link(cured, PLAIN).verdict == states([cured, *others])["X"] == "pass"
    assert ("more_channels" in cure.changes) == ("further channels" in cure.text)
