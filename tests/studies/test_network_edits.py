"""After an edit only the edited link's pairs are computed again, and the result is that of a fresh study."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st

from hopscope.project.library import NO_FILES
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.network import clear_air
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.live.carry import carried_answers
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.state import StudyState, clear_air_tasks
from hopscope.studies.network.study import network_interference, run_stages
from hopscope.studies.network.tasks import run_task
from support.made_terrain import terrain_of
from support.networks import network_on

_ROWS, _COLS = np.mgrid[:241, :241]
HILLS = terrain_of(400 + 120 * np.sin(_ROWS / 17) * np.cos(_COLS / 23), step=1 / 600)
CLEAR = NetworkOptions(mechanisms="clear air", cull_i_n_db=-30)


def crowded(count):
    """Links on three channels, so that most pairs meet."""
    return [
        replace(link, channel=None, frequency_mhz=13000 + 28 * (n % 3), frequency_b_mhz=13266 + 28 * (n % 3))
        for n, link in enumerate(network_on(HILLS, count, 3))
    ]


LINKS = crowded(9)
EDITS = [
    {"height_a_m": 75.0},
    {"tx_power_dbm": 35.0},
    {"frequency_mhz": 13294.0, "frequency_b_mhz": 13028.0},
    {"frequency_mhz": 7500.0, "frequency_b_mhz": 7654.0},
    {"more_channels": "13056/13322 H"},
    {"diversity_height_b_m": 30.0},
    {"other_operator": "Rival"},
    {"other_operator": None},
    {"interference_b_dbm": -85.0},
    {"lat_a": 5.0},
    {"link": "A new first name"},
    {"link": LINKS[0].link},
    None,
]


def edited(links, place, cells):
    """Change one link, or delete it if there are no cells."""
    place %= len(links)
    return [*links[:place], *([replace(links[place], **cells)] if cells else []), *links[place + 1 :]]


def names_of(links):
    return [link.link for link in links]


def assert_same_checks(found, fresh):
    """A link that is analysed in a group differs from one analysed alone in the last digits."""
    assert found.keys() == fresh.keys()
    for name, own in found.items():
        assert own.check == fresh[name].check
        for figure, wanted in zip(own[1:], fresh[name][1:], strict=True):
            assert figure == pytest.approx(wanted, abs=1e-8)


@pytest.fixture
def paths(monkeypatch):
    """Collects the names of the links at the two ends of each path whose profile is analysed."""
    found = []
    analyse_paths = clear_air.analyse_paths

    def watched(network, pairs):
        links = (network.link[rows].tolist() for rows in (pairs.tx, pairs.rx))
        found.extend({network.links[one].link for one in pair} for pair in zip(*links, strict=True))
        return analyse_paths(network, pairs)

    monkeypatch.setattr(clear_air, "analyse_paths", watched)
    return found


@seed(1)
@settings(max_examples=6, deadline=None, phases=[Phase.generate])
@given(st.lists(st.tuples(st.integers(0, 8), st.sampled_from(EDITS), st.integers(0, 9)), min_size=2, max_size=5))
def test_checks_after_edits_equal_those_of_a_fresh_study(steps):
    links = [*LINKS[:-1], replace(LINKS[-1], other_operator="Rival")]
    check = ClearAirCheck(links, HILLS, CLEAR, NO_FILES)
    check.of(names_of(links))
    for place, cells, checked in steps:
        links = edited(links, place, cells)
        check.update(links)
        check.of(names_of(links)[:checked])  # the others miss this edit, and catch up later
    assert_same_checks(check.of(names_of(links)), network_interference(links, HILLS, CLEAR).links)


def test_a_check_after_an_edit_reads_only_the_paths_of_that_link(paths):
    check = ClearAirCheck(LINKS, HILLS, CLEAR, NO_FILES)
    before = check.of(names_of(LINKS))
    name = LINKS[4].link
    own = sum(name in pair for pair in paths)
    assert 0 < own < len(paths) / 3
    paths.clear()
    check.update(edited(LINKS, 4, {"interference_a_dbm": -90.0}))
    after = check.of(names_of(LINKS))
    assert [name in pair for pair in paths] == [True] * own
    assert [one for one in before if before[one] != after[one]] == [name]


def finished(network, carried):
    """Run what remains of a study, and give its result with the scatter tasks that it needed."""
    state = StudyState(network, [answer for stage in carried for answer in stage])
    for task in [] if carried.clear_air else clear_air_tasks(network):
        state.add(run_task(network, task))
    scatter = state.scatter_tasks()
    for task in scatter:
        state.add(run_task(network, task))
    for task in state.link_tasks():
        state.add(run_task(network, task))
    return build_result(state), scatter


def assert_same_result(found, fresh):
    assert found.counts == fresh.counts
    assert found.warnings == fresh.warnings
    for own, wanted in zip(found.cases + found.receivers, fresh.cases + fresh.receivers, strict=True):
        assert own == pytest.approx(wanted, abs=1e-4)
    assert_same_checks(found.links, fresh.links)


@pytest.fixture(scope="module")
def clear_state():
    return run_stages(PreparedNetwork(LINKS, HILLS, CLEAR, NO_FILES))


@pytest.mark.parametrize("cells", EDITS[::2] + EDITS[9:10], ids=str)
def test_a_study_that_takes_over_the_clear_air_equals_a_fresh_one(clear_state, paths, cells):
    links = edited(LINKS, 4, cells)
    network = PreparedNetwork(links, HILLS, CLEAR, NO_FILES)
    found, _ = finished(network, carried_answers(clear_state, network))
    names = {LINKS[4].link, links[4].link}
    assert paths
    assert all(pair & names for pair in paths)
    assert_same_result(found, network_interference(links, HILLS, CLEAR))


def test_a_study_that_takes_over_the_scatter_computes_only_that_of_the_edited_link():
    options = NetworkOptions(cull_i_n_db=-20)
    links = [replace(link, frequency_mhz=13000, frequency_b_mhz=13266) for link in LINKS[:4]]
    earlier = run_stages(PreparedNetwork(links, HILLS, options, NO_FILES))
    links = edited(links, 2, {"link": "A new first name", "height_a_m": 60.0})
    network = PreparedNetwork(links, HILLS, options, NO_FILES)
    carried = carried_answers(earlier, network)
    found, tasks = finished(network, carried)
    assert "terrain" in [answer.kind for answer in carried.scatter]
    assert tasks
    assert all(0 in network.link[item[:2]] for task in tasks for item in task.items)
    assert_same_result(found, network_interference(links, HILLS, options))
