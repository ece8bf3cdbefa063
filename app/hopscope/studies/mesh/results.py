"""The records of a proposed network."""

from dataclasses import dataclass
from typing import Any

from hopscope.errors import Problem
from hopscope.notes import Note, Noted, notes_json
from hopscope.project.link.link import Link
from hopscope.project.site import Site
from hopscope.studies.common.results import Result
from hopscope.studies.link.result import LinkResult


@dataclass(frozen=True, eq=False)
class ProposedHop:
    """One new link, and its analysis with the interference of all the others."""

    link: Link
    result: LinkResult
    band: str
    dish_m: float
    """The diameter at both ends."""
    two_way_pct: float
    """The part of the year in which both directions work."""

    def columns(self) -> dict[str, float | str]:
        """Give the columns of the link that have a value."""
        return {name: value for name, value in vars(self.link).items() if value is not None}

    def to_json(self) -> dict[str, Any]:
        """Give the link's columns, its main figures and its checks."""
        figures = ("distance_km", "min_clearance_f1", "availability_annual_pct", "availability_with_interference_pct")
        return {
            **self.columns(),
            **{name: getattr(self.result, name) for name in figures},
            "band": self.band,
            "dish_m": self.dish_m,
            "two_way_pct": self.two_way_pct,
            "verdict": self.result.verdict,
            "checks": [check.to_json() for check in self.result.checks],
        }


@dataclass(frozen=True, eq=False)
class JoinedSite:
    """A site of the network, with its availability to the gateway in both directions."""

    site: Site
    route: list[str]
    """The links of its best route, from the site to the gateway."""
    availability_pct: float
    """With the second route of each ring, which is taken to fail independently."""
    best_route_pct: float
    """On the best route alone."""
    hangs_on: list[str]
    """The links whose loss cuts it off."""


@dataclass(frozen=True, eq=False)
class UnjoinedSite:
    """A site that the network does not reach, with the cause."""

    site: Site
    cause: str
    """`unusable`, `same-place`, `no-clear-path`, `unknown-terrain`, `no-hop-passes` or `cut-off`."""
    reason: str


@dataclass(frozen=True, eq=False)
class ProposedNetwork(Result, Noted):
    """The result of `propose_network`: the new `hops`, the `sites` that are joined, and those that are `unjoined`."""

    layout: str
    gateway: Site
    hops: list[ProposedHop]
    existing: list[Link]
    """The links that exist, and that the routes may use."""
    sites: list[JoinedSite]
    """The gateway is not among them."""
    unjoined: list[UnjoinedSite]
    climate_assumed: bool
    """Whether the availabilities rest on a placeholder for the rain rate or for dN1."""
    notes: list[Note]
    errors: list[Problem]

    @property
    def links(self) -> list[Link]:
        """The new links, ready for `save_links` or for any study."""
        return [hop.link for hop in self.hops]

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values, with each site by its name."""
        return {
            "layout": self.layout,
            "gateway": self.gateway.name,
            "links": [hop.to_json() for hop in self.hops],
            "existing": [link.link for link in self.existing],
            "sites": [vars(one) | {"site": one.site.name} for one in self.sites],
            "unjoined": [
                {"site": one.site.name, "cause": one.cause, "reason": str(one.reason)} for one in self.unjoined
            ],
            "climate_assumed": self.climate_assumed,
            **notes_json(self.notes),
            "errors": [dict(vars(problem)) for problem in self.errors],
        }

    def __repr__(self) -> str:
        return f"<ProposedNetwork layout={self.layout!r} hops={len(self.hops)} unjoined={len(self.unjoined)}>"
