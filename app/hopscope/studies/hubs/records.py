"""The results of the study of hubs and subscribers."""

from dataclasses import dataclass, field
from typing import Any

from hopscope.errors import Problem
from hopscope.notes import Note, Noted
from hopscope.project.verdict import Check, State
from hopscope.studies.common.results import Result, record_json


@dataclass(frozen=True, kw_only=True)
class Service:
    """What one subscriber gets. One that is not served has the figures of the sector that came nearest, if any."""

    name: str
    lat: float
    lon: float
    served: bool
    verdict: State
    """`pass` or `caution` if it is served, `fail` if not, and `unchecked` if a path could not be read."""
    cause: str | None
    """Why it is not served: `range`, `sector`, `mast`, `path`, `signal`, `availability`, `build`, `interference`,
    `capacity`, `input` or `terrain`."""
    message: str
    """The cause of the verdict, as a sentence. A pass has none."""
    hub: str | None = None
    sector: str | None = None
    distance_km: float | None = None
    azimuth_deg: float | None = None
    """Of the subscriber's antenna."""
    mast_m: float | None = None
    """The least antenna height that meets the clearance target."""
    height_m: float | None = None
    """The antenna height that the figures are for."""
    level_down_dbm: float | None = None
    level_up_dbm: float | None = None
    interference_down_dbm: float | None = None
    interference_up_dbm: float | None = None
    margin_db: float | None = None
    """Of the worse direction in the slowest state, after interference."""
    availability_annual_pct: float | None = None
    modulation_down: str | None = None
    modulation_up: str | None = None
    capacity_down_mbps: float | None = None
    capacity_up_mbps: float | None = None
    """These two are kept for the availability target, with the whole of the sector's time."""
    shared_down_mbps: float | None = None
    """With an equal share of that time."""
    airtime_pct: float | None = None
    """The share of the sector's time that its demand takes, after contention."""
    level_is_assumed: bool = False
    """Whether the levels, and all that follows from them, rest on a placeholder for a radio or an antenna."""
    climate_is_assumed: bool = False
    """Whether the availability and the capacity rest on a placeholder for the rain rate or dN1."""
    checks: list[Check] = field(default_factory=list)
    """The five checks of its link, and `capacity`."""
    link: dict[str, Any] | None = None
    """The columns of its link, with the hub at end A. `Link(**link)` makes it."""

    def to_json(self) -> dict[str, Any]:
        """Give the members as plain values."""
        return record_json(self) | {"message": str(self.message), "checks": [check.to_json() for check in self.checks]}


@dataclass(frozen=True, kw_only=True)
class SectorLoad:
    """One sector with what it carries."""

    hub: str
    sector: str
    lat: float
    lon: float
    azimuth_deg: float | None
    frequency_mhz: float
    bandwidth_mhz: float
    subscribers: int
    demand_mbps: float
    """Of its subscribers in both directions, before contention."""
    airtime_pct: float | None
    """None if its subscribers have no demand, or its radio no throughput."""
    interference_dbm: float | None
    """At its receiver."""
    shares_channel_with: list[str]


@dataclass(frozen=True, eq=False)
class HubPlan(Result, Noted):
    """The service of each subscriber in the order given, and the load of each sector."""

    subscribers: list[Service]
    sectors: list[SectorLoad]
    problems: list[Problem]
    """One for each sector that could not be used."""
    notes: list[Note]

    def __repr__(self) -> str:
        served = sum(one.served for one in self.subscribers)
        return f"<HubPlan subscribers={len(self.subscribers)} served={served} sectors={len(self.sectors)}>"

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values. The problems are `errors`."""
        plain = record_json(HubPlan([], self.sectors, [], self.notes))
        del plain["problems"]
        errors = [str(problem) for problem in self.problems]
        return plain | {"subscribers": [one.to_json() for one in self.subscribers], "errors": errors}
