"""A changed link, and what the link engine finds of it alone."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.project.verdict import Check, State
from hopscope.studies.common import equipment
from hopscope.studies.link.analysis import GroupAnalysis, analyse_links
from hopscope.studies.link.checks.radio import USUAL_MAX_RX_DBM
from hopscope.studies.link.checks.reflection import reflection_losses
from hopscope.studies.link.direction import AnalysedDirection
from hopscope.studies.link.group import value_at
from hopscope.terrain.mosaic import Terrain

Changes = dict[str, Any]
"""The new values of link columns. None empties a column."""
Lever = Literal["mast a", "mast b", "power", "dishes", "polarization", "channel", "band", "diversity", "radio"]
MOST_SHORTFALL_DB = 63


@dataclass(frozen=True, eq=False)
class Design:
    """A link with some of its columns changed, and what each kind of change costs.

    A cost is a rough measure of money and trouble, in which a new setting of the radio is 1. It only orders the cures.
    """

    original: Link
    changes: Changes = field(default_factory=dict)
    costs: Mapping[Lever, float] = field(default_factory=dict)

    @cached_property
    def link(self) -> Link:
        """The link with the changes."""
        return replace(self.original, **self.changes)

    @property
    def cost(self) -> float:
        """The cost of all changes."""
        return sum(self.costs.values())

    @property
    def levers(self) -> frozenset[Lever]:
        """The kinds of change that it has."""
        return frozenset(self.costs)

    @property
    def key(self) -> frozenset[tuple[str, Any]]:
        """A key that equal designs share."""
        return frozenset(self.changes.items())

    def then(self, later: "Design") -> "Design":
        """Add the changes of a design that started from this one's link."""
        return Design(self.original, self.changes | later.changes, {**self.costs, **later.costs})

    def changed(self, lever: Lever, cost: float, changes: Changes) -> "Design":
        """Add a change. A kind of change that is made twice is paid for once, at the higher cost."""
        merged = self.changes | changes
        new = {name: value for name, value in merged.items() if value != getattr(self.original, name)}
        return Design(self.original, new, {**self.costs, lever: max(cost, self.costs.get(lever, 0))})


class Trial:
    """A design with its analysis, in which the link is taken alone."""

    def __init__(self, design: Design, group: GroupAnalysis, row: int) -> None:
        self.design = design
        self.group = group
        self._row = row
        self.link = group.inputs.links[row]
        """The link with the values that its equipment fills in."""
        self.inputs = Inputs(self.link)
        self.library = group.path.library
        self.checks: list[Check] = group.checks(row)

    def with_design(self, design: Design) -> "Trial":
        """Give this analysis to another design that has the same link."""
        return Trial(design, self.group, self._row)

    def own(self, values: Any) -> Any:
        """Pick this link's value out of its group's."""
        return value_at(values, self._row)

    def figure(self, name: str) -> float:
        """Give a figure of the whole link, such as `min_clearance_f1`."""
        return float(self.own(self.group.figures[name]))

    def sent(self, end: str, name: str) -> float:
        """Give a figure of the direction in which this end transmits. It is NaN if the link has no such figure."""
        return float(self.own(self.group.ways[ENDS.index(end)].figures.get(name, math.nan)))

    def state(self, check: str) -> State:
        """Give the state of one check."""
        return next(found.state for found in self.checks if found.check == check)

    def height_m(self, end: str) -> float:
        """Give the height of an end's antenna."""
        return self.inputs.number(columns_at(end).height_m)

    def gain_dbi(self, end: str) -> float:
        """Give the gain of an end's antenna."""
        return self.inputs.number(columns_at(end).gain_dbi)

    @property
    def mhz(self) -> float:
        """The mean of the two frequencies."""
        return sum(map(self.inputs.transmit_mhz, ENDS)) / 2

    @property
    def has_mirror(self) -> bool:
        """Whether water or even ground on the path reflects the signal."""
        return any(not math.isnan(self.own(hop.mirror.at_a_m)) for hop in self.group.path.hops)

    @cached_property
    def bulge_lacks_db(self) -> float:
        """How much more fade margin the link needs, for the loss at minimum K to take only half of it."""
        return self._lacks_db([way.loss_at_minimum_k_db - way.median_diffraction_db for way in self.group.ways])

    @cached_property
    def mirror_lacks_db(self) -> float:
        """How much more fade margin the link needs, for the deepest null to take only half of it."""
        group = self.group
        found = reflection_losses(group.inputs, group.path, group.ways, True) if self.has_mirror else None
        return self._lacks_db(list(found.deepest_db)) if found else -math.inf

    def _lacks_db(self, losses_db: list[Any]) -> float:
        both = zip(losses_db, self.group.ways, strict=True)
        return max(float(2 * self.own(loss_db) - self.own(way.margin_db)) for loss_db, way in both)

    @cached_property
    def room_db(self) -> float:
        """How far the level may rise before a receiver is overloaded. It is negative if one already is."""
        return min(self._most_power_dbm(end) - self.sent(end, "tx_power_dbm") for end in ENDS)

    def _most_power_dbm(self, end: str) -> float:
        way = self.group.ways[ENDS.index(end)]
        loss_db = self.sent(end, "net_path_loss_db") + (self.link.atpc_range_db or 0)
        limit_dbm = USUAL_MAX_RX_DBM if self.link.max_rx_dbm is None else self.link.max_rx_dbm
        most_dbm = limit_dbm + loss_db - max(way.fading.protection.imbalance_db, 0)
        for state in equipment.rows_named(self.library, "radio", self.link.radio or "")[0]:
            if state.max_rx_dbm is not None and state.tx_power_dbm > state.max_rx_dbm + loss_db:
                most_dbm = min(most_dbm, state.max_rx_dbm + loss_db)
        return float(most_dbm)

    @cached_property
    def shortfall_db(self) -> int:
        """The whole decibels of level that the link lacks for its availability, up to `MOST_SHORTFALL_DB`."""
        return max(self._shortfall_db(way) for way in self.group.ways)

    def _shortfall_db(self, way: AnalysedDirection) -> int:
        target_pct = self.figure("availability_target_pct")

        def is_enough(more_db: int) -> bool:
            found = way.fading.outage(way.figures["rx_level_dbm"] + more_db, way.modem) if more_db else way.figures
            return bool(self.own(found["availability_annual_pct"]) >= target_pct)

        return 0 if is_enough(0) else bisect_left(range(MOST_SHORTFALL_DB), True, 1, key=is_enough)


def as_it_is(link: Link, terrain: Terrain, library: Library) -> Trial:
    """Analyse a link as a group of one. Raises `InputError` if it cannot be computed."""
    results = analyse_links([link], terrain, library)
    if results.errors:
        raise results.errors[0]
    return Trial(Design(link), results.groups[0][0], 0)


def tried(designs: Iterable[Design], terrain: Terrain, library: Library) -> list[Trial]:
    """Analyse designs together, and keep their order. One that cannot be computed is left out."""
    designs = list(designs)
    results = analyse_links((design.link for design in designs), terrain, library)
    trials = {
        index: Trial(designs[index], group, row)
        for group, indices in results.groups
        for row, index in enumerate(indices)
    }
    return [trials[index] for index in sorted(trials)]
