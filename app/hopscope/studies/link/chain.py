"""The availability of hops in series."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hopscope.errors import InputError
from hopscope.geo.geodesic import METRES_PER_DEGREE
from hopscope.notes import Note, Noted, NoteKind
from hopscope.project.field import ENDS, other_end
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.common.results import Result
from hopscope.studies.link.analysis import LinkResult, analyse_link
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.terrain.mosaic import Terrain

_SAME_SITE_M = 100.0
Ends = Link | LinkResult

CHAIN_GAP = NoteKind("chain-gap", "{link} does not start where {previous} ends. It is taken from A to B.")
CHAIN_HOP_FAILS = NoteKind(
    "chain-hop-fails", "{link}: {failure}", meaning="A hop of the chain fails one of its checks."
)


@dataclass(frozen=True, eq=False)
class Chain(Result, Noted):
    """The availability of hops in series, in percent of the year, with a row for each hop."""

    hops: list[dict[str, Any]]
    distance_km: float
    forward_pct: float
    backward_pct: float
    two_way_pct: float
    notes: list[Note]
    two_way_with_interference_pct: float | None = None
    """With the interference of the other links, if that is known for every hop."""


def chain_availability(hops: Iterable[LinkResult]) -> Chain:
    """Add up the outages of hops in series, to find the availability from end to end.

    `hops` are results of `analyse_link` in order. Each may be either way round. Returns a `Chain` with `forward_pct`,
    `backward_pct` and `two_way_pct` in percent of the year, `distance_km`, and a row for each hop in `hops`. Outages
    are added as if no two coincide, which is the worst case. Raises `InputError` if there is no hop.

    See docs/transmission.md.
    """
    results = list(hops)
    notes = []
    rows: list[dict[str, Any]] = []
    if not results:
        raise InputError("a chain needs at least one hop")
    starts = ["b" if len(results) > 1 and _end_at(results[1], results[0], "a") else "a"]
    for before, after in pairwise(results):
        start = _end_at(after, before, other_end(starts[-1]))
        if start is None:
            notes.append(CHAIN_GAP(link=after.link, previous=before.link))
        starts.append(start or "a")
    for result, start in zip(results, starts, strict=True):
        forward, backward = result.a_to_b, result.b_to_a
        first_site, last_site = result.site_a or "A", result.site_b or "B"
        if start == "b":
            forward, backward = backward, forward
            first_site, last_site = last_site, first_site
        rows.append(
            {
                "link": result.link,
                "from": first_site,
                "to": last_site,
                "distance_km": result.distance_km,
                "forward_pct": forward.availability_annual_pct,
                "backward_pct": backward.availability_annual_pct,
                "two_way_pct": result.availability_two_way_pct,
                "assumed": result.assumed,
            }
        )
    names = "forward_pct", "backward_pct", "two_way_pct"
    totals = {name: max(100 - sum(100 - row[name] for row in rows), 0.0) for name in names}
    notes += [CHAIN_HOP_FAILS(link=result.link, failure=text) for result in results for text in result.failures]
    return Chain(rows, sum(result.distance_km for result in results), **totals, notes=notes)


def chain_among(
    hops: Sequence[Link], table: Sequence[Link], terrain: Terrain, library: Library, options: NetworkOptions | None
) -> Chain:
    """Add up a chain whose hops are judged with the clear-air interference of a table, or alone without `options`.

    The figure with interference takes each level as steady, even where rain would fade it with the carrier.
    """
    results = [analyse_link(hop, terrain, library) for hop in hops]
    if options is None:
        return chain_availability(results)
    found = ClearAirCheck(table, terrain, options, library).of([hop.link for hop in hops])
    chain = chain_availability(found[result.link].applied_to(result) for result in results)
    lost_pct = 0.0
    for hop in hops:
        own = found[hop.link]
        if own.availability_with_interference_pct is None or own.interference_dbm is None:
            return chain
        a_dbm, b_dbm = own.interference_dbm
        rain_a_dbm, rain_b_dbm = own.rain_interference_dbm or own.interference_dbm
        loaded = replace(
            hop,
            interference_a_dbm=a_dbm,
            interference_b_dbm=b_dbm,
            rain_interference_a_dbm=rain_a_dbm,
            rain_interference_b_dbm=rain_b_dbm,
        )
        lost_pct += 100 - analyse_link(loaded, terrain, library).availability_two_way_pct
    return replace(chain, two_way_with_interference_pct=max(100 - lost_pct, 0.0))


def hop_names(text: str) -> list[str]:
    """Split a list of link names at its commas. Raises `InputError` if a name is there twice."""
    names = [name.strip() for name in text.split(",") if name.strip()]
    if len(set(names)) < len(names):
        raise InputError("a hop is in the chain twice")
    return names


def unbranched_run(link: Link, links: Sequence[Link]) -> list[Link]:
    """List a link with the links that continue it at either end, as far as the first fork."""
    before: list[Link] = []
    after: list[Link] = []
    for side, end in ((before, "a"), (after, "b")):
        last = link
        while True:
            onward = [(other, at) for other in links if other != last and (at := _end_at(other, last, end))]
            if len(onward) != 1:
                break
            last, joined_end = onward[0]
            if last in (link, *before, *after):  # a ring
                break
            end = other_end(joined_end)
            side.append(last)
    return [*reversed(before), link, *after]


def _end_at(link: Ends, other: Ends, end: str) -> str | None:
    """Name the end of `link` that is at the same site as that end of `other`, if there is one."""
    lat, lon = _position(other, end)
    for own in ENDS:
        own_lat, own_lon = _position(link, own)
        east_deg = ((own_lon - lon + 180) % 360 - 180) * math.cos(math.radians(lat))
        if METRES_PER_DEGREE * math.hypot(own_lat - lat, east_deg) < _SAME_SITE_M:
            return own
    return None


def _position(link: Ends, end: str) -> tuple[float, float]:
    return (link.lat_a, link.lon_a) if end == "a" else (link.lat_b, link.lon_b)
