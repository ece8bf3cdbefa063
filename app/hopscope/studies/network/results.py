"""The records of a network study.

Levels are in dBm at the receiver, after its filters. None means that there is no such signal, or that it is not known.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hopscope.errors import Problem
from hopscope.notes import Note, Noted
from hopscope.project.link.link import Link, columns_at
from hopscope.studies.common.results import Result
from hopscope.studies.network.sites import Violation


class Case(NamedTuple):
    """The interference from one transmitter into one receiver. Both are named as `link:end`."""

    tx: str
    rx: str
    clear_air_dbm: float
    terrain_scatter_dbm: float | None
    total_dbm: float
    """These three are for the long term."""
    clear_air_short_dbm: float
    rain_scatter_dbm: float | None
    total_short_dbm: float
    i_n_db: float
    c_i_db: float | None
    threshold_degradation_db: float
    excess_db: float
    """The excess over the long-term or the short-term limit, whichever is more. Above 0 the case is a conflict."""
    mechanism: str
    """What sets the excess: `clear air`, `clear air, short term`, `terrain scatter`, `rain scatter` or `same site`."""
    scatter_only: bool
    """A conflict that a great-circle study alone would have passed."""
    distance_km: float
    offset_mhz: float
    rejection_db: float
    cross_polar_db: float
    tx_gain_dbi: float | None
    rx_gain_dbi: float | None
    notes: str


class Receiver(NamedTuple):
    """The interference at one receiver from all transmitters, and its effect on the link."""

    rx: str
    interference_dbm: float | None
    threshold_degradation_db: float
    i_n_db: float | None
    c_i_db: float | None
    noise_dbm: float
    short_term_dbm: float | None
    """The total with the worst interferer at its short-term level, and the others at their long-term ones."""
    short_term_margin_db: float | None
    """What that leaves of the fade margin."""
    availability_before_pct: float | None
    availability_annual_pct: float | None
    availability_target_pct: float | None
    passed: bool
    """Whether it is within the degradation limit, and above its threshold in the short term."""
    cases: int
    worst_tx: str | None
    unlisted_dbm: float | None
    """The most that culled and unfinished pairs could add."""


@dataclass(frozen=True, eq=False)
class NetworkResult(Result, Noted):
    """The result of `network_interference`.

    `cases` has the pairs, `receivers` the totals, and `violations` the sites that transmit in both halves of a band.
    `errors` lists what could not be studied.
    """

    cases: list[Case]
    receivers: list[Receiver]
    """Both lists have the worst first."""
    violations: list[Violation]
    counts: dict[str, int]
    settings: dict[str, Any]
    places: dict[str, tuple[float, float]]
    """The latitude and longitude of each antenna."""
    assumed: list[Note]
    notes: list[Note]
    errors: list[Problem]

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain dicts, lists, numbers and text, in metric units."""
        tables = {name: [row._asdict() for row in getattr(self, name)] for name in ("cases", "receivers", "violations")}
        return super().to_json() | tables

    def interference_columns(self) -> dict[str, dict[str, float | None]]:
        """Give the columns `interference_a_dbm` and `interference_b_dbm` of each link, by its name."""
        columns: dict[str, dict[str, float | None]] = {}
        for receiver in self.receivers:
            (link, _, end) = receiver.rx.rpartition(":")
            dbm = receiver.interference_dbm
            columns.setdefault(link, {})[columns_at(end).interference_dbm] = None if dbm is None else table_dbm(dbm)
        return columns

    def with_interference(self, links: Iterable[Link]) -> list[Link]:
        """Give the links with these levels of interference filled in, for `analyse_link`."""
        columns: dict[str, Any] = self.interference_columns()
        return [replace(link, **columns.get(link.link, {})) for link in links]


def table_dbm(dbm: float) -> float:
    """Round and limit a level of interference, so that a link table can hold it."""
    return round(min(max(dbm, -300.0), 50.0), 2)
