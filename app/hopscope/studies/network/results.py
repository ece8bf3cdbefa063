"""The records of a network study.

Levels are in dBm at the receiver, after its filters. None means that there is no such signal, or that it is not known.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple

from hopscope.errors import Problem
from hopscope.notes import Note, Noted
from hopscope.project.link.allowance import FadeLevels, columns_with
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.network import unchecked
from hopscope.project.verdict import Check, State
from hopscope.studies.common.results import Result
from hopscope.studies.link.result import LinkResult, UncomputedLink
from hopscope.studies.network.sites import Violation

_LEVEL_COLUMNS = ("interference_a_dbm", "interference_b_dbm", "rain_interference_a_dbm", "rain_interference_b_dbm")


def end_of(name: str) -> str:
    """Give the end that an antenna's name belongs to: `L3:a` for `L3:a/2/div`."""
    link, colon, antenna = name.rpartition(":")
    return link + colon + antenna.partition("/")[0]


class Case(NamedTuple):
    """The interference from one transmitter into one receiver. Both are named as `link:end`.

    A further carrier adds its number, as in `L3:a/2`, and a diversity antenna adds `/div`.
    """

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
    counted_dbm: float
    """The long-term level that gives the degradation. It is under `total_dbm` if it fades with the carrier."""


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
    state: State
    """Its part in the link's interference check, which is the worse of its two receivers."""
    typed_dbm: float | None
    """The level that the link itself gives. Both availabilities include it, and the other figures do not."""
    counted_dbm: float | None
    """The long-term level that gives the degradation. It is under `interference_dbm` if that fades with the carrier."""
    multipath_dbm: float | None
    rain_dbm: float | None
    """The levels that are left when multipath, and when rain, takes the receiver to its threshold."""
    typed_rain_dbm: float | None
    frequency_mhz: float
    other_operator: str | None


class LinkInterference(NamedTuple):
    """A link's interference check, and its availability with the interference of the other links."""

    check: Check
    availability_with_interference_pct: float | None
    degradation_db: tuple[float, float] | None = None
    """What the other links add to the threshold at A and at B, beyond any typed level."""
    interference_dbm: tuple[float | None, float | None] | None = None
    """The level at A and at B during a multipath fade, with any typed level. Each is that of the worst carrier."""
    rain_interference_dbm: tuple[float | None, float | None] | None = None
    """The same during a rain fade."""

    def to_json(self) -> dict[str, Any]:
        """Give its members as plain values."""
        return self._asdict() | {"check": self.check.to_json()}

    def applied_to(self, result: LinkResult) -> LinkResult:
        """Give the link's result with this check, and with the verdict that follows."""
        availability_pct = self.availability_with_interference_pct
        return result.with_check(self.check, availability_with_interference_pct=availability_pct)


def at_levels(link: Link, levels_dbm: Sequence[float | None]) -> Link:
    """Give a link with these levels of interference in place of any typed ones.

    They are those at A and at B, and then any that hold during a rain fade.
    """
    limits = FIELDS["interference_a_dbm"].limits
    assert limits
    held_dbm = [None if dbm is None else float(min(max(dbm, limits[0]), limits[1])) for dbm in levels_dbm]
    columns: dict[str, Any] = dict(zip_longest(_LEVEL_COLUMNS, held_dbm))
    return replace(link, **columns)


_NOT_IN_STUDY = LinkInterference(unchecked("The link was not among those of the interference study."), None)


@dataclass(frozen=True, eq=False)
class NetworkResult(Result, Noted):
    """The result of `network_interference`.

    `cases` has the pairs, `receivers` the totals, and `violations` the sites that transmit in both halves of a band.
    `links` has each link's interference check, which `judge` puts into its verdict. `errors` lists what could not be
    studied.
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
    links: dict[str, LinkInterference] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain dicts, lists, numbers and text, in metric units."""
        tables = {name: [row._asdict() for row in getattr(self, name)] for name in ("cases", "receivers", "violations")}
        links = [{"link": name} | own.to_json() for name, own in self.links.items()]
        return super().to_json() | tables | {"links": links}

    def judge(self, results: Iterable[LinkResult | UncomputedLink]) -> list[LinkResult | UncomputedLink]:
        """Give the links' results with their interference checks, and with the verdicts that follow.

        `results` are those of `analyse_links` or `analyse_link` for the links that were studied, and are matched by
        name. Each also gets `availability_with_interference_pct`. A link that was not computed stays as it is.
        """
        return [
            self.links.get(one.link, _NOT_IN_STUDY).applied_to(one) if isinstance(one, LinkResult) else one
            for one in results
        ]

    def interference_columns(self) -> dict[str, dict[str, float | None]]:
        """Give the columns `interference_a_dbm` and `interference_b_dbm` of each link, by its name.

        Each is the sum of the link's allowance and the study's level at that end's worst receiver. The `studied`
        columns hold the study's part, and those of rain are filled in where rain leaves another level than multipath.
        """
        ends: dict[tuple[str, str], list[Receiver]] = {}
        for receiver in self.receivers:
            (link, _, end) = end_of(receiver.rx).rpartition(":")
            ends.setdefault((link, end), []).append(receiver)
        columns: dict[str, dict[str, float | None]] = {}
        for (link, end), own in ends.items():
            multipath_dbm = max((one.multipath_dbm for one in own if one.multipath_dbm is not None), default=None)
            rain_dbm = max((one.rain_dbm for one in own if one.rain_dbm is not None), default=None)
            typed = FadeLevels(own[0].typed_dbm, own[0].typed_rain_dbm)
            columns.setdefault(link, {}).update(columns_with(end, typed, FadeLevels(multipath_dbm, rain_dbm)))
        return columns

    def with_interference(self, links: Iterable[Link]) -> list[Link]:
        """Give the links with these levels of interference filled in, for `analyse_link`."""
        columns: dict[str, Any] = self.interference_columns()
        return [replace(link, **columns.get(link.link, {})) for link in links]
