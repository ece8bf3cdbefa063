import itertools
import json
import random
from dataclasses import replace

import numpy as np
import pytest

import hopscope
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.antennas.pattern import Pattern
from hopscope.phrases import phrase
from hopscope.project.channels import channel_plan
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import MaskPoint, NetworkOptions
from hopscope.project.passive import Passive
from hopscope.reports.core import units
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.channels import search_channels
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.network import Network
from hopscope.studies.network.prepared import channel_uses
from hopscope.studies.network.state import StudyState, clear_air_tasks
from hopscope.studies.network.study import network_interference, run_stages
from hopscope.studies.network.tasks import Task, error_in, run_task
from hopscope.studies.terrain_scatter.footprints import PairBound
from hopscope.studies.terrain_scatter.scene import pair_ground
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile_table import ProfileTable
from support.made_terrain import hills, raster_of, terrain_of
from support.networks import network_on
from support.shared_data import shared, shared_rows

CLEAR = NetworkOptions(mechanisms="clear air", cull_i_n_db=-300)
PLAIN = terrain_of(np.full((241, 241), 200), step=1 / 600)
HILLS = terrain_of(hills(3, 121, 60, 4), 40, 5, 1 / 200)
NOISE_DBM = -173.975 + 10 * np.log10(30e6) + 5


def link(name, a, b, **more):
    usual = {
        "frequency_mhz": 6000,
        "frequency_b_mhz": 6250,
        "bandwidth_mhz": 30,
        "polarization": "V",
        "tx_power_dbm": 20,
    }
    ends = {
        f"{column}_{end}{unit}": value
        for end in "ab"
        for column, unit, value in (("height", "_m", 80), ("gain", "_dbi", 40))
    }
    return Link(link=name, lat_a=a[0], lon_a=a[1], lat_b=b[0], lon_b=b[1], **usual | ends | more)


# In line, so that X:a overshoots into Y:b on both boresights.
X, Y = link("X", (0.2, 0.1), (0.2, 0.14)), link("Y", (0.2, 0.18), (0.2, 0.22))


def cases(links, terrain=PLAIN, options=CLEAR, library=NO_FILES):
    return {case[:2]: case for case in network_interference(links, terrain, options, library).cases}


def overshoot(x=X, y=Y, **more):
    return cases([x, y], **more)["X:a", "Y:b"]


def stations(links, pair):
    return [hopscope.Station.from_link(next(one for one in links if one.link == name[:-2]), name[-1]) for name in pair]


@pytest.fixture(scope="module")
def crowded():
    """Eight links on three neighbouring channels."""
    tuned = [{"frequency_mhz": 11000 + 40 * (n % 3), "frequency_b_mhz": 11500 + 40 * (n % 3)} for n in range(8)]
    return [replace(one, **mhz, bandwidth_mhz=40) for one, mhz in zip(network_on(HILLS, 8, 1), tuned, strict=True)]


@pytest.fixture(scope="module")
def unculled(crowded):
    return run_stages(Network(crowded, HILLS, NetworkOptions(cull_i_n_db=-300), NO_FILES))


def test_a_link_budget_by_hand():
    result = network_interference(
        [replace(X, loss_a_db=2), replace(Y, loss_b_db=1)], PLAIN, replace(CLEAR, long_term_pct=50)
    )
    case, receiver = (
        next(one for one in result.cases if one[:2] == ("X:a", "Y:b")),
        next(r for r in result.receivers if r.rx == "Y:b"),
    )
    level_dbm = 20 - 2 + 80 - (92.45 + 20 * np.log10(6 * 13.358) + 0.009 * 13.358) - 1
    assert case.total_dbm == pytest.approx(level_dbm, abs=0.1)
    assert receiver.interference_dbm == pytest.approx(case.total_dbm)
    assert receiver.i_n_db == pytest.approx(case.total_dbm - NOISE_DBM, abs=0.01)
    assert receiver.c_i_db == pytest.approx(20 * np.log10(3) + 2, abs=0.15)
    assert receiver.threshold_degradation_db == pytest.approx(10 * np.log10(1 + 10 ** (receiver.i_n_db / 10)))
    fed = hopscope.analyse_link(result.with_interference([replace(Y, loss_b_db=1)])[0], PLAIN)
    assert receiver.availability_annual_pct == fed.a_to_b.availability_annual_pct < receiver.availability_before_pct


def test_atpc_polarisation_and_offset_each_take_their_share():
    base = overshoot()
    lowered = overshoot(replace(X, atpc_range_db=10))
    assert (lowered.total_dbm, lowered.total_short_dbm) == pytest.approx((base.total_dbm - 10, base.total_short_dbm))
    # The leaks of two antennas of 30 dB add.
    assert overshoot(replace(X, polarization="H")).cross_polar_db == pytest.approx(30 - 3.01, abs=0.05)
    assert overshoot(replace(X, polarization=None), replace(Y, polarization="H")).cross_polar_db == 0
    dish = Pattern("dish", (0, 1, 180), (0, 0, -60), cross_db=(-40, -40, -60))
    own = {"pattern_a": "dish", "pattern_b": "dish"}
    crossed = overshoot(
        replace(X, **own, polarization="H"), replace(Y, **own), library=Library([("pattern", "dish", dish)])
    )
    assert crossed.cross_polar_db == pytest.approx(40 - 3.01, abs=0.01)

    boxes = Library([("masks", "m", [MaskPoint(radio="*", curve="emission", offset_mhz=15, level_db=0)])])
    half = overshoot(y=replace(Y, frequency_mhz=6015), library=boxes)
    assert (half.offset_mhz, half.total_dbm) == pytest.approx((-15, base.total_dbm - 3.0103), abs=1e-3)
    assert ("X:a", "Y:b") not in cases([X, replace(Y, frequency_mhz=6031)], library=boxes)


def test_an_interferer_on_the_t_i_curve_costs_one_decibel():
    t_i_db = -70 - overshoot().total_dbm
    points = [
        MaskPoint(radio="R", curve="T/I", offset_mhz=mhz, level_db=db)
        for mhz, db in ((0, t_i_db + 40), (400, t_i_db - 40))
    ]
    victim = replace(Y, radio="r", frequency_mhz=6200, frequency_b_mhz=6700)
    assert overshoot(y=victim, library=Library([("masks", "m", points)])).threshold_degradation_db == pytest.approx(
        1, abs=1e-4
    )


def test_a_shared_site_and_its_high_low_violation():
    stacked = link("Z", (0.2, 0.1), (0.25, 0.1), height_a_m=70, frequency_mhz=6250, frequency_b_mhz=6000, site_a="Hub")
    result = network_interference([X, stacked], PLAIN, CLEAR)
    assert [one[:3] for one in result.violations] == [("Hub", "Z:a", "X:a")]
    case = next(one for one in result.cases if one[:2] == ("X:a", "Z:a"))
    back_dbi = 10 - (40 - 7.7) / 2
    assert (case.mechanism, case.total_dbm) == ("same site", pytest.approx(20 + 2 * back_dbi - 68.01, abs=0.01))
    assert cases([X, stacked], options=replace(CLEAR, cosite_isolation_db=95))["X:a", "Z:a"].clear_air_dbm == -75
    for mhz in ((6030, 6280), (11500, 11000)):
        other = replace(stacked, frequency_mhz=mhz[0], frequency_b_mhz=mhz[1])
        assert not network_interference([X, other], PLAIN, CLEAR).violations


def test_a_passive_relays_interference_as_it_does_the_carrier():
    bent = link("P", (0.1, 0.1), (0.16, 0.16))
    passive = Passive(link="P", type="back-to-back", lat=0.1, lon=0.16, height_m=80, gain_dbi=38, loss_db=2)
    library, median = Library([("passives", "p", [passive])]), replace(CLEAR, long_term_pct=50)
    # A twin of the first hop sends into the passive, and a twin of the second listens to it.
    twins = link("Q", (0.1, 0.1), (0.1, 0.16)), link("R", (0.1, 0.16), (0.16, 0.16))
    found = cases([bent, *twins], options=median, library=library)
    carrier_dbm = hopscope.analyse_link(bent, PLAIN, library).a_to_b.rx_level_dbm
    assert found["Q:a", "P:p1a"].total_dbm == pytest.approx(carrier_dbm, abs=0.15)
    assert found["P:p1b", "R:b"].total_dbm == pytest.approx(carrier_dbm, abs=0.15)
    assert "bypasses" in found["P:a", "P:b"].notes
    assert found["P:a", "P:b"].tx_gain_dbi < 0


def test_every_case_equals_the_study_of_its_pair(crowded, unculled):
    found = [case for case in build_result(unculled).cases if case.distance_km > 0.1]
    assert sum(case.rain_scatter_dbm is not None for case in found) > 3
    for case in found[::2]:
        pair = stations(crowded, case[:2])
        for pct, dbm in ((20, case.clear_air_dbm), (0.01, case.clear_air_short_dbm)):
            alone = hopscope.clear_air(*pair, HILLS, hopscope.ClearAirOptions(time_pct=pct))
            assert dbm + case.rejection_db + case.cross_polar_db == pytest.approx(alone.interference_dbm, abs=0.01)
    for case in found[::15]:
        alone = hopscope.terrain_scatter(*stations(crowded, case[:2]), HILLS).interference_dbm
        assert case.terrain_scatter_dbm == (alone and pytest.approx(alone - case.rejection_db, abs=1e-3))
    case = next(case for case in found if case.rain_scatter_dbm)
    level = next(
        one for one in hopscope.rain_scatter(*stations(crowded, case[:2]), HILLS).levels if one["time_pct"] == 0.01
    )
    assert case.rain_scatter_dbm + case.rejection_db == pytest.approx(level["interference_dbm"], abs=0.1)


def test_paths_over_sea_and_over_mixed_rasters_equal_single_ones():
    heights = np.full((241, 241), 30.0)
    heights[:, 60:180] = 0
    coast = raster_of(heights, step=1 / 200)
    links = [link("W", (0.6, 0.05), (0.6, 0.2), height_a_m=15), link("E", (0.6, 1.0), (0.6, 1.15), height_b_m=15)]
    options = hopscope.ClearAirOptions(time_pct=0.01)
    for terrain in (Terrain([coast]), Terrain([coast, raster_of(np.full((60, 60), 60.0), 0.58, 0.95, name="fine")])):
        alone = hopscope.clear_air(*stations(links, ("W:a", "E:b")), terrain, options)
        assert alone.values["omega"] > 0.4
        assert cases(links, terrain)["W:a", "E:b"].clear_air_short_dbm == pytest.approx(alone.interference_dbm, abs=0.2)


def test_missing_terrain_gives_a_flagged_upper_bound():
    heights = np.full((241, 241), 200.0)
    heights[:, 88:104] = np.nan
    result = network_interference([X, Y], terrain_of(heights, step=1 / 600), CLEAR)
    case = next(one for one in result.cases if one[:2] == ("X:a", "Y:b"))
    assert "upper bound" in case.notes
    assert any("N00E000" in text for text in result.warnings)
    note = next(note for note in result.notes if note.code == "network-terrain-missing")
    assert note.values == {"count": sum("upper bound" in one.notes for one in result.cases), "tiles": "N00E000"}
    assert 0 < case.total_dbm - overshoot().total_dbm < 2


def test_every_bound_holds(unculled):
    records, levels = unculled.records, unculled.levels()
    input_dbm = unculled.network.input_dbm(records["tx"], records["rx"], records["rejection_db"])
    assert np.isfinite(levels.terrain).sum() > 50
    assert np.all(levels.terrain <= input_dbm + records["terrain_bound_db"])
    assert np.all(levels.rain <= input_dbm + records["rain_bound_db"])
    network = unculled.network
    for fact in unculled.scatter["terrain"].values():
        aims = tuple(network.nodes[row].aim for row in fact["item"][:2])
        bound = PairBound(pair_ground(HILLS, aims, network.scatter_options)[0], aims, network.scatter_options)
        total = 10 ** ((fact["db"] or -np.inf) / 10)
        assert bound.most() >= bound.most(2 * total) >= total


@pytest.mark.parametrize(("mechanisms", "i_n_db"), [("all", -10), ("clear air and terrain", -45), ("clear air", -20)])
def test_culling_loses_no_case_above_the_threshold(crowded, unculled, mechanisms, i_n_db):
    options = NetworkOptions(mechanisms=mechanisms, cull_i_n_db=i_n_db)
    whole, result = build_result(unculled), network_interference(crowded, HILLS, options)
    kept, least_dbm = {case[:2]: case for case in result.cases}, whole.receivers[0].noise_dbm + i_n_db
    names = ["clear_air_dbm", "clear_air_short_dbm"] + [
        f"{k}_scatter_dbm" for k in ("terrain", "rain") if options.includes(k)
    ]
    strong = [(case, name) for case in whole.cases for name in names if (getattr(case, name) or -999) >= least_dbm]
    assert names[-1] in {name for _, name in strong}
    for case, name in strong:
        assert getattr(kept[case[:2]], name) == pytest.approx(getattr(case, name), abs=1e-3)
    assert len(kept) < len(whole.cases)
    if options.includes("terrain"):
        full = {one.rx: one.interference_dbm for one in whole.receivers}
        for one in result.receivers:
            most_mw = sum(10 ** (dbm / 10) for dbm in (one.interference_dbm, one.unlisted_dbm) if dbm)
            assert 10 ** (full[one.rx] / 10) <= most_mw * 1.0001


def test_culling_in_a_larger_network():
    links = network_on(HILLS, 60, 2)
    whole, result = (network_interference(links, HILLS, replace(CLEAR, cull_i_n_db=db)) for db in (-300, None))
    noise_dbm = {one.rx: one.noise_dbm for one in whole.receivers}
    strong = {case[:2] for case in whole.cases if case.clear_air_short_dbm >= noise_dbm[case.rx] - 20}
    assert strong == {case[:2] for case in result.cases}
    assert len(strong) > 10
    assert result.counts["computed"] < whole.counts["computed"] / 2
    ends = [(one, end) for one in links for end in "ab"]
    mhz = {(one.link, end): hopscope.Station.from_link(one, end) for one, end in ends}
    meeting = sum(
        abs(mhz[a.link, i].frequency_mhz - mhz[b.link, j].receive_mhz)
        < 2.5 * (a.bandwidth_mhz + b.bandwidth_mhz) - 1e-6
        for (a, i), (b, j) in itertools.product(ends, ends)
        if a is not b
    )
    assert whole.counts["in_band"] == meeting


def test_the_order_of_links_and_of_answers_changes_nothing(crowded):
    options, shuffled = NetworkOptions(scatter_cases=4), random.Random(0).sample(crowded, len(crowded))
    network = Network(shuffled, HILLS, options, NO_FILES)
    backward = run_stages(network, lambda tasks: (run_task(network, task) for task in reversed(tasks)))
    assert build_result(backward).to_json() == network_interference(crowded, HILLS, options).to_json()
    assert build_result(backward).counts["terrain_computed"] == 4
    assert any("not computed" in text for text in build_result(backward).warnings)


def test_scatter_starts_with_the_strongest_bound(crowded):
    network = Network(crowded, HILLS, NetworkOptions(mechanisms="clear air and terrain"), NO_FILES)
    state = StudyState(network, (run_task(network, task) for task in clear_air_tasks(network)))
    records = state.records
    top = records[np.argmax(network.power_dbm[records["tx"]] + records["terrain_bound_db"] - records["rejection_db"])]
    assert set(state.scatter_tasks()[0].items[0][:2]) == {top["tx"], top["rx"]}


def test_a_conflict_that_the_great_circle_would_pass():
    # A ridge hides the stations from each other, and both look at a mountain.
    row, col = np.mgrid[:241, :241]
    ground_m = (
        200 + 900 * np.exp(-((row - 60) ** 2 + (col - 120) ** 2) / 200) + 400 * (abs(col - 120) < 3) * (row > 150)
    )
    links = [link("T", (0.1, 0.1), (0.29, 0.195), tx_power_dbm=35), link("R", (0.29, 0.205), (0.1, 0.3))]
    case = cases(links, terrain_of(ground_m, step=1 / 600), NetworkOptions(mechanisms="clear air and terrain"))[
        "T:a", "R:b"
    ]
    assert (case.scatter_only, case.mechanism) == (True, "terrain scatter")
    assert case.clear_air_short_dbm < NOISE_DBM - 6 < case.terrain_scatter_dbm


@pytest.mark.parametrize("table", ["links-plain.csv", "links-hills.csv"])
def test_the_shared_cases(table):
    rows = [row for row in shared_rows("cases/scatter.csv") if row["links"] == table]
    links, terrain = (
        hopscope.read_links(shared("cases") / table),
        hopscope.open_terrain(shared("inputs/dem") / rows[0]["dem"]),
    )
    row = rows[0]
    case = cases([links[row[end][:3]] for end in ("tx", "rx")], terrain, NetworkOptions())[row["tx"], row["rx"]]
    assert float(row["coupling_low_db"]) - 0.5 <= case.terrain_scatter_dbm - 30 <= float(row["coupling_high_db"]) + 0.5


def test_the_search_finds_the_fewest_changes_that_enumeration_does():
    plan = channel_plan("p", first_mhz=6000, spacing_mhz=100, duplex_mhz=300, count=3)
    places = [tuple(map(float, geodesic.forward(0.2, 0.2, 120 * n, 6000))) for n in range(3)]
    links = [
        link(f"S{n}", (0.2, 0.2), far, frequency_b_mhz=6300, height_a_m=60 + 5 * n, tx_power_dbm=5)
        for n, far in enumerate(places)
    ]
    found = search_channels(links, PLAIN, plan, CLEAR)

    def clear(tried):
        result = network_interference(tried, PLAIN, CLEAR)
        return not result.violations and max(one.threshold_degradation_db for one in result.receivers) <= 1

    settings = [one.columns(end) | {"polarization": pol} for one in plan for end in "ab" for pol in "HV"]
    singles = ([replace(one, **new) if one is chosen else one for one in links] for chosen in links for new in settings)
    assert found.failing_before
    assert not found.failing_after
    assert clear(found.with_channels(links))
    assert len(found.changes) == 2
    assert not any(map(clear, singles))


def test_the_search_clears_a_crowded_band_and_keeps_to_the_links_named(crowded):
    plan = channel_plan("11", first_mhz=11000, spacing_mhz=40, duplex_mhz=500, count=8)
    found = search_channels(crowded, HILLS, plan, CLEAR)
    before, after = (network_interference(links, HILLS, CLEAR) for links in (crowded, found.with_channels(crowded)))
    assert (
        sorted(found.failing_before)
        == sorted(one.rx for one in before.receivers if one.threshold_degradation_db > 1)
        != []
    )
    assert max(one.threshold_degradation_db for one in after.receivers) <= 1
    assert not after.violations
    name = found.changes[0]["link"]
    assert [change["link"] for change in search_channels(crowded, HILLS, plan, CLEAR, only=[name]).changes] == [name]


def test_an_altitude_holds_where_the_profile_file_and_the_terrain_differ():
    surveyed = replace(X, height_a_m=None, altitude_a_m=280, profile="p")
    library = Library([("profile", "p", ProfileTable.of([0, 4.453], [150, 150]))])
    assert hopscope.link_end(surveyed, "a", PLAIN, library).height_m == pytest.approx(80)
    assert overshoot(surveyed, library=library).total_dbm == pytest.approx(overshoot().total_dbm)


def test_the_study_says_that_equipment_is_generic():
    generic = replace(X, gain_a_dbi=None, antenna_a="Generic 1.2 m")
    assert "Generic equipment" in " ".join(network_interference([generic, Y], PLAIN, CLEAR).warnings)
    assert "Generic equipment" not in " ".join(network_interference([X, Y], PLAIN, CLEAR).warnings)


def test_rain_scatter_takes_the_links_rain_region():
    def level_dbm(options, **columns):
        crossing = link("Z", (0.25, 0.12), (0.15, 0.12), **columns)
        ends = [hopscope.link_end(one, "a", PLAIN, NO_FILES) for one in (replace(X, **columns), crossing)]
        return hopscope.rain_scatter(*ends, PLAIN, options, quick=True).levels[2]["interference_dbm"]

    assert level_dbm(None, rain_region="ITU P") == level_dbm(hopscope.RainScatterOptions(rain_zone="P"))


def test_a_pair_study_says_that_its_equipment_is_generic():
    generic = replace(X, gain_a_dbi=None, antenna_a="Generic 1.2 m")
    ends = [hopscope.link_end(one, "a", PLAIN, NO_FILES) for one in (generic, Y)]
    assert [text[:3] for text in hopscope.clear_air(*ends, PLAIN).assumed if "generic" in text] == ["X:a"]


@pytest.mark.parametrize("kind", ["terrain", "rain"])
def test_one_kind_of_scatter_is_computed_alone(kind):
    options = NetworkOptions(mechanisms=f"clear air and {kind}", scatter_cases=1)
    counts = network_interference([X, Y], PLAIN, options).counts
    assert [name for name in ("terrain", "rain") if counts[f"{name}_computed"]] == [kind]


@pytest.mark.parametrize("pattern", ["F.1245", "S.465"])
def test_rain_scatter_takes_an_envelope(pattern):
    def level_dbm(name):
        crossing = link("Z", (0.25, 0.12), (0.15, 0.12), pattern_a=name)
        ends = [hopscope.link_end(one, "a", PLAIN, NO_FILES) for one in (X, crossing)]
        return hopscope.rain_scatter(*ends, PLAIN, quick=True).levels[2]["interference_dbm"]

    # Where main beams cross, only the main lobes count, and these are nearly F.699's.
    assert level_dbm(pattern) == pytest.approx(level_dbm(None), abs=1.5)


def test_an_assumption_counts_the_links_that_it_holds_for_and_keeps_its_units():
    result = network_interference([replace(X, height_a_m=None), Y], PLAIN, CLEAR)
    note = next(note for note in result.assumed if note.values.get("name") == "height_a_m")
    assert (note.code, note.values["count"], note.values["total"]) == ("assumed-input", 1, 2)
    assert note == "Antenna height A 30 m (1 of 2 links)"
    with units.using("us"):
        assert units.words(note) == "Antenna height A 98.4 ft (1 of 2 links)"
    plain = json.loads(json.dumps(result.to_json()))
    assert plain["assumed"] == [note["text"] for note in plain["notes"] if note["level"] == "assumption"]
    assert {type(case["notes"]) for case in plain["cases"]} == {str}


def test_a_tasks_error_keeps_its_amounts_through_json(monkeypatch):
    def refuse(*_arguments):
        raise InputError(phrase("the gap is {gap:.0f m}", gap=250))

    monkeypatch.setattr("hopscope.studies.link.analysis.FilledLink", refuse)
    answer = run_task(Network([X], PLAIN, CLEAR, NO_FILES), Task("links", [[0, None, None]]))
    (fact,) = json.loads(json.dumps(answer.facts))
    with units.using("us"):
        assert units.words(error_in(fact)) == "the gap is 820 ft"


def test_progress_names_the_stages_and_a_channel_search_skips_availability():
    studied, searched = {}, {}
    network_interference([X, Y], PLAIN, CLEAR, progress=lambda done, words: studied.update({words: done}))
    plan = channel_plan("P", first_mhz=6000, spacing_mhz=30, duplex_mhz=250, count=4)
    search_channels([X, Y], PLAIN, plan, CLEAR, progress=lambda done, words: searched.update({words: done}))
    assert studied == {"Clear air": 1, "Availability": 1}
    assert list(searched) == ["Clear air", "Choosing channels"]


def judged(links, terrain=PLAIN, options=CLEAR):
    """Give each link's result and its interference check, by name. The study's receivers must agree with them."""
    study = network_interference(links, terrain, options)
    results = study.judge(hopscope.analyse_links(links, terrain))
    found = {one.link: (one, one.checks[3]) for one in results if hasattr(one, "checks")}
    for name in {receiver.rx[:-2] for receiver in study.receivers}:
        own = [receiver for receiver in study.receivers if receiver.rx[:-2] == name]
        assert found[name][1].state in {receiver.state for receiver in own}
        assert all(receiver.state != "fail" for receiver in own) == (found[name][1].state != "fail")
    return found


def isolated(isolation_db, **columns):
    """Judge Z, whose end A shares a site with X:a and hears it on its own channel at 20 dBm less the isolation."""
    victim = link("Z", (0.2, 0.1), (0.3, 0.1), frequency_mhz=5750, frequency_b_mhz=6000, **columns)
    options = replace(CLEAR, cosite_isolation_db=isolation_db)
    return victim, *judged([X, victim], options=options)["Z"]


def test_a_link_fails_if_interference_takes_it_under_its_target():
    _, result, check = isolated(50)
    assert (result.verdict, result.passed, result.failures) == ("fail", False, [check.message])
    assert result.availability_with_interference_pct == 0 < result.availability_target_pct
    assert result.availability_annual_pct > result.availability_target_pct
    for words in ("from X:a", "-30.0 dBm at A", f"by {-30 - NOISE_DBM:.1f} dB", "clear air only"):
        assert words in check.message


@pytest.mark.parametrize(("i_n_db", "state"), [(-6, "pass"), (-5.7, "caution")])
def test_degradation_past_the_limit_is_a_caution(i_n_db, state):
    # An I/N of −5.87 dB degrades the threshold by 1 dB.
    _, result, check = isolated(20 - NOISE_DBM - i_n_db)
    assert (check.state, result.passed) == (state, True)


def test_a_link_that_misses_its_target_alone_does_not_fail_for_interference():
    _, result, check = isolated(50, tx_power_dbm=-30)
    assert (result.verdict, check.state) == ("fail", "caution")
    assert "even alone" in check.message


def test_the_study_adds_to_a_typed_level():
    victim, result, check = isolated(100, interference_a_dbm=-80)
    both = hopscope.analyse_link(replace(victim, interference_a_dbm=-76.99), PLAIN)
    assert result.availability_with_interference_pct == pytest.approx(both.availability_annual_pct, abs=1e-9)
    assert both.availability_annual_pct < result.availability_annual_pct - 1e-7
    assert "typed level of -80.0 dBm" in check.message
    study = network_interference([X, victim], PLAIN, replace(CLEAR, cosite_isolation_db=100))
    assert study.with_interference([victim])[0].interference_a_dbm == -76.99
    receiver = next(one for one in study.receivers if one.rx == "Z:a")
    assert receiver.availability_before_pct == pytest.approx(result.b_to_a.availability_annual_pct, abs=1e-9)


def test_a_high_low_violation_is_a_caution_for_both_links():
    stacked = link("Z", (0.2, 0.1), (0.25, 0.1), frequency_mhz=6450, frequency_b_mhz=6200)
    for _, check in judged([X, stacked], options=replace(CLEAR, cosite_isolation_db=200)).values():
        assert check.state == "caution"
        assert "Z:a transmits high and X:a transmits low" in check.message


def test_missing_terrain_between_links_is_neither_a_pass_nor_a_failure():
    heights = np.full((241, 241), 200.0)
    heights[:, 88:104] = np.nan
    assert judged([X, Y])["Y"][1].state == "fail"
    result, check = judged([X, Y], terrain_of(heights, step=1 / 600))["Y"]
    assert (check.state, result.availability_with_interference_pct) == ("unchecked", None)
    assert "Terrain is missing between B and X:a" in check.message


def test_links_that_cannot_be_studied_are_unchecked_and_so_are_their_neighbours_in_frequency():
    far = link("F", (0.3, 0.1), (0.3, 0.14), frequency_mhz=11000, frequency_b_mhz=11500)
    found = {name: check for name, (_, check) in judged([X, X, Y, far]).items()}
    assert [check.state for check in found.values()] == ["unchecked", "unchecked", "pass"]
    assert "2 links have this name" in found["X"].message
    assert "from X is not known" in found["Y"].message
    off_the_map = link("O", (5, 5), (5, 5.1))
    study = network_interference([far, off_the_map], PLAIN, CLEAR)
    results = study.judge(hopscope.analyse_links([off_the_map, X], PLAIN))
    assert [results[0].verdict, results[1].checks[3].state] == ["unchecked", "unchecked"]


def test_one_link_passes_and_says_why():
    result, check = judged([X])["X"]
    assert (check.state, result.availability_with_interference_pct) == ("pass", result.availability_annual_pct)
    assert "only one link" in check.message


def test_the_check_says_how_much_scatter_it_covers():
    whole, stopped = (judged([X, Y], options=NetworkOptions(scatter_cases=most))["Y"][1] for most in (None, 0))
    assert "covers clear air, and terrain and rain scatter" in whole.message
    assert "scatter is not computed" in stopped.message


def test_checks_in_batches_equal_those_of_the_whole_study():
    links = network_on(HILLS, 60, 2)
    options = NetworkOptions(mechanisms="clear air")
    whole = network_interference(links, HILLS, options).links
    check = ClearAirCheck(links, HILLS, options, NO_FILES)
    batches = check.batches(list(whole), 100, 7)
    found = {name: one for batch in batches for name, one in check.of(batch).items()}
    assert len(batches) > 8
    assert {name: one.check for name, one in found.items()} == {name: one.check for name, one in whole.items()}
    assert len({one.check.state for one in whole.values()}) > 1


def test_links_that_meet_in_a_case_or_a_violation_touch():
    stacked = link("Z", (0.2, 0.1), (0.25, 0.1), frequency_mhz=7000, frequency_b_mhz=6125, bandwidth_mhz=7)
    for links, terrain in ((network_on(HILLS, 60, 2), HILLS), ([X, stacked], PLAIN)):
        uses = dict(zip((one.link for one in links), channel_uses(links, terrain, NO_FILES), strict=True))
        study = network_interference(links, terrain, CLEAR)
        pairs = [case[:2] for case in study.cases] + [(one.high, one.low) for one in study.violations]
        assert pairs
        assert all(uses[one[:-2]].touches(uses[other[:-2]], 100) for one, other in pairs)
    assert not uses["X"].overlaps(uses["Z"])
    assert not uses["X"].touches(uses["Z"]._replace(places=((0.21, 0.1),)), 100)


def crossing(mhz, length_deg, **more):
    tuned = {"frequency_mhz": mhz, "frequency_b_mhz": mhz + 1000, "height_a_m": 40, "height_b_m": 40}
    one = link("A", (0.2 - length_deg, 0.2), (0.2 + length_deg, 0.2), **tuned)
    return [one, link("B", (0.2, 0.2 - length_deg), (0.2, 0.2 + length_deg), **tuned | more)]


def test_gases_take_the_same_from_scatter_in_the_network_and_in_the_pair():
    links = crossing(60000, 0.0045, height_a_m=5, height_b_m=5)
    case = cases(links, options=replace(CLEAR, mechanisms="clear air and terrain"))["A:a", "B:b"]
    alone = hopscope.terrain_scatter(*stations(links, ("A:a", "B:b")), PLAIN)
    assert case.terrain_scatter_dbm == pytest.approx(alone.interference_dbm, abs=0.01)
    # P.676 gives about 14.6 dB/km here. No path is shorter than 0.7 km, and that by the crossing is 1 km.
    assert 0.7 * 14.6 < alone.gas_loss_db < 1.1 * 14.6
    assert alone.interference_dbm == pytest.approx(20 + alone.coupling_db - alone.gas_loss_db)


def test_the_sea_is_a_ground_of_its_own():
    links, sea = crossing(6000, 0.02), terrain_of(np.zeros((241, 241)), step=1 / 600)
    options = replace(CLEAR, mechanisms="clear air and terrain")
    links = [replace(one, height_a_m=10, height_b_m=10) for one in links]
    as_land = network_interference(links, sea, options)
    as_water = network_interference(links, sea, replace(options, water_gamma_db=-36))
    levels_dbm = [max(case.terrain_scatter_dbm for case in one.cases) for one in (as_land, as_water)]
    assert levels_dbm[0] - levels_dbm[1] == pytest.approx(20, abs=0.01)
    assert ["water" in " ".join(one.warnings) for one in (as_land, as_water)] == [True, False]
    alone = hopscope.terrain_scatter(*stations(links, ("A:a", "B:b")), sea)
    assert [row["name"] for row in alone.gamma] == ["Sea"]
    assert "scatter-water-as-land" in [note.code for note in alone.notes]


@pytest.mark.parametrize("height_m", [100, 400])
def test_beams_that_miss_each_other_get_the_rain_scatter_of_their_pair(height_m):
    links = [replace(one, gain_a_dbi=44, gain_b_dbi=44) for one in crossing(18000, 0.027)]
    links[1] = replace(links[1], height_a_m=height_m, height_b_m=height_m)
    options = replace(CLEAR, mechanisms="clear air and rain")
    state = run_stages(Network(links, PLAIN, options, NO_FILES))
    case = next(one for one in build_result(state).cases if one[:2] == ("A:a", "B:b"))
    levels = hopscope.rain_scatter(*stations(links, ("A:a", "B:b")), PLAIN).levels
    alone_dbm = next(level["interference_dbm"] for level in levels if level["time_pct"] == 0.01)
    assert case.rain_scatter_dbm == pytest.approx(alone_dbm, abs=0.2)
    assert state.records["rain_bound_db"].min() > alone_dbm - 20
