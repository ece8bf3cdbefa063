"""The search for channels and polarisations that clear a network's conflicts."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from hopscope.errors import InputError, Problem
from hopscope.notes import Note, Noted, NoteKind, assumptions_in
from hopscope.phrases import joined
from hopscope.project.channels import Channel
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.link import Link
from hopscope.project.link.retuning import Columns, listed_links, on_plan, retuned, sent_mhz, turned
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.common.results import Result
from hopscope.studies.network import warnings as network_warnings
from hopscope.studies.network.assignment import Assignment
from hopscope.studies.network.network import SIGNS, Network
from hopscope.studies.network.prepared import on_each_carrier
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.study import Progress, run_stages
from hopscope.terrain.mosaic import Terrain

Settings = tuple[tuple[float, ...], ...]
"""The setting of each of a link's carriers, as `Assignment` holds it."""
_IN_BAND, _NEAR_BAND = 0.02, 0.08  # beyond the plan's edges, as shares of the frequency
_NOMINAL_WIDTH = 0.98  # a plan's spacing is often a little under the radios' width, as 29.65 is under 30 MHz
_SCATTER_PAIRS = 300
_COLUMNS = ("channel", "frequency_mhz", "frequency_b_mhz", "polarization")
TOO_NARROW = NoteKind("channels-too-narrow", "No channel of the plan is wide enough for {links}.")
NO_ROOM = NoteKind("channels-no-room", "The channels of {links} are not spaced as those of the plan, so they stay.")
NOW_HORIZONTAL = NoteKind(
    "channels-now-horizontal", "Rain fades a link more on H than on V: check the availability of those that change."
)
NOT_CLEARED = NoteKind(
    "channels-not-cleared", "The search did not clear everything. It is a local search, so a solution may yet exist."
)


@dataclass(frozen=True, eq=False)
class ChannelSearch(Result, Noted):
    """The result of `search_channels`: the proposed `changes`, and the conflicts before and after them."""

    plan: str | None
    changes: list[dict[str, Any]]
    """Each holds a `link`, and its columns `before` and `after`."""
    failing_before: list[str]
    failing_after: list[str]
    """The receivers in the band that are over the long-term limit."""
    violations_before: int
    violations_after: int
    assumed: list[Note]
    notes: list[Note]
    errors: list[Problem]

    def with_channels(self, links: Iterable[Link]) -> list[Link]:
        """Give the links with the proposed channels and polarisations."""
        changes = {change["link"]: change["after"] for change in self.changes}
        return [replace(link, **changes.get(link.link, {})) for link in links]


def search_channels(
    links: Iterable[Link],
    terrain: Terrain,
    plan: Sequence[Channel],
    options: NetworkOptions | None = None,
    library: Library = NO_FILES,
    *,
    only: Collection[str] | None = None,
    progress: Progress | None = None,
) -> ChannelSearch:
    """Find channels and polarisations that clear a network's conflicts, changing as few links as it can.

    `plan` comes from `channel_plan` or from a file. Only the links named in `only` may change; without it, any link in
    the plan's band may. A link's channels in that band move together. Returns a `ChannelSearch`: `changes` lists the
    new columns of each link, `failing_before` and `failing_after` name the receivers over their limit, and
    `with_channels` applies the changes. Frequencies are in MHz. Raises `InputError` if the plan is empty, or if no link
    that may change is in its band.

    It is a local search, and weighs long-term levels only. See docs/interference.md.
    """
    network = search_network(links, terrain, plan, options or NetworkOptions(), library, only)
    return best_channels(run_stages(network, progress=progress), plan, progress)


def search_network(
    links: Iterable[Link],
    terrain: Terrain,
    plan: Sequence[Channel],
    options: NetworkOptions,
    library: Library,
    only: Collection[str] | None,
) -> Network:
    """Build the network for a channel search: the links in and near the plan's band, for the long term only."""
    if not plan:
        raise InputError("the channel plan is empty")
    low_mhz = min(one.low_mhz for one in plan)
    high_mhz = max(one.high_mhz for one in plan)

    tuned = [(link, on_each_carrier(link)) for link in links]
    near = [link for link, own in tuned if any(_within(one, plan, _NEAR_BAND) for one in own)]
    in_band = [link for link, own in tuned if any(_within(one, plan, _IN_BAND) for one in own)]
    movable = {link.link for link in in_band if not link.other_operator}
    band = f"the plan's band, {low_mhz:.10g} to {high_mhz:.10g} MHz"
    if strangers := sorted(set(only or ()) - movable):
        raise InputError(f"there is no link '{strangers[0]}' in {band}")
    if not movable:
        raise InputError(f"no link is in {band}; assign a channel first")
    options = replace(
        options,
        mechanisms="clear air and terrain" if options.includes("terrain") else "clear air",
        short_term_pct=options.long_term_pct,
        scatter_cases=_SCATTER_PAIRS if options.scatter_cases is None else options.scatter_cases,
    )
    network = Network(near, terrain, options, library, set(only) if only else movable)
    # A second band stays where it is. Channels that frequency diversity implies follow the link's own.
    network.moving &= [_within(node.carrier.link, plan, _IN_BAND) or not node.carrier.listed for node in network.nodes]
    if not network.moving.any():
        raise InputError(joined(": ", ["no link that may change can be studied", network.problems[0].phrase()]))
    return network


def _within(link: Link, plan: Sequence[Channel], share: float) -> bool:
    """Tell whether a link's own channel is in a plan's band, or beyond its edges by no more than this share."""
    low_mhz = min(one.low_mhz for one in plan) * (1 - share)
    high_mhz = max(one.high_mhz for one in plan) * (1 + share)
    return any(low_mhz <= mhz <= high_mhz for mhz in sent_mhz(link))


def _offers(link: Link, plan: Sequence[Channel], needed_mhz: float) -> dict[Settings, Columns]:
    """List the columns that a link may get, by the settings that they give its carriers."""
    listed = listed_links(link)
    block = [place for place, one in enumerate(listed) if _within(one, plan, _IN_BAND)]
    wide = [channel for channel in plan if (channel.bandwidth_mhz or needed_mhz) >= _NOMINAL_WIDTH * needed_mhz]
    if not (block and wide):
        return {}
    turns: list[dict[int, Columns]] = [{}, turned(link, block)]
    if len(listed) == 1 and link.polarization in (None, "H", "V"):
        turns = [{0: {"polarization": letter}} for letter in "VH"]
    now = _shown_columns(link)
    offers: dict[Settings, Columns] = {}
    for both_ends in zip(*(on_plan(link, block, wide, end) for end in ENDS), strict=True):
        for move, turn in product(both_ends, turns):
            columns = now | retuned(link, {place: move[place] | turn.get(place, {}) for place in block})
            carriers = (carrier.link for carrier in carriers_of(replace(link, **columns)))
            offers.setdefault(tuple((*sent_mhz(one), SIGNS.get(one.polarization, 0)) for one in carriers), columns)
    return offers


def _shown_columns(link: Link) -> Columns:
    columns = {name: getattr(link, name) for name in _COLUMNS}
    return columns | {"more_channels": link.more_channels} if link.more_channels else columns


def best_channels(state: StudyState, plan: Sequence[Channel], progress: Progress | None = None) -> ChannelSearch:
    """Search for the best channels, once the couplings of a `search_network` have been computed."""
    network = state.network
    assignment = Assignment(state)
    offers: dict[int, dict[Settings, Columns]] = {}
    needed_mhz: dict[int, float] = {}
    for index in np.unique(network.link[network.moving]).tolist():
        moving = (network.nodes[row].inputs.link for row in network.rows_of(index) if network.moving[row])
        needed_mhz[index] = max(one.bandwidth_mhz or 0 for one in moving)
        offers[index] = _offers(network.typed[index], plan, needed_mhz[index])

    def conflicts() -> tuple[list[str], int]:
        return [network.names[row] for row in np.flatnonzero(assignment.loads() > 1).tolist()], assignment.violations()

    failing_before, violations_before = conflicts()
    choices = {index: np.array(list(offered), float) for index, offered in offers.items() if offered}
    assignment.search(choices, lambda done: progress(done, "Choosing channels") if progress else None)
    failing_after, violations_after = conflicts()
    changes: list[dict[str, Any]] = [
        {
            "link": network.links[index].link,
            "before": _shown_columns(network.typed[index]),
            "after": offers[index][tuple(map(tuple, assignment.settings[assignment.carriers_of(index)].tolist()))],
        }
        for index in assignment.changed_links().tolist()
    ]
    notes = network_warnings.study_notes(state, state.levels())
    stuck = [index for index, offered in offers.items() if not offered]
    widest_mhz = max(channel.bandwidth_mhz or math.inf for channel in plan)
    if narrow := [network.links[index].link for index in stuck if widest_mhz < _NOMINAL_WIDTH * needed_mhz[index]]:
        notes.append(TOO_NARROW(links=", ".join(narrow[:10])))
    if unspaced := [network.links[index].link for index in stuck if network.links[index].link not in narrow]:
        notes.append(NO_ROOM(links=", ".join(unspaced[:10])))
    if ((assignment.original[:, 2] == SIGNS["V"]) & (assignment.settings[:, 2] == SIGNS["H"])).any():
        notes.append(NOW_HORIZONTAL())
    if failing_after or violations_after:
        notes.append(NOT_CLEARED())
    return ChannelSearch(
        plan=plan[0].plan,
        changes=changes,
        failing_before=failing_before,
        failing_after=failing_after,
        violations_before=violations_before,
        violations_after=violations_after,
        assumed=assumptions_in(notes),
        notes=notes,
        errors=network.problems + network_warnings.failures(state),
    )
