"""The availability of hops in series."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hopscope.errors import InputError
from hopscope.geo.geodesic import METRES_PER_DEGREE
from hopscope.project.field import other_end
from hopscope.project.link.link import Link
from hopscope.studies.common.results import Result
from hopscope.studies.link.analysis import LinkResult

_SAME_SITE_M = 100.0
Ends = Link | LinkResult


@dataclass(frozen=True, eq=False)
class Chain(Result):
    hops: list[dict[str, Any]]
    distance_km: float
    forward_pct: float
    backward_pct: float
    two_way_pct: float
    warnings: list[str]


def chain_availability(hops: Iterable[LinkResult]) -> Chain:
    """The hops in order, each either way round. Their outages add, which is the worst case: no two coincide."""
    results, warnings = list(hops), []
    rows: list[dict[str, Any]] = []
    if not results:
        raise InputError("a chain needs at least one hop")
    starts = ["b" if len(results) > 1 and _end_at(results[1], results[0], "a") else "a"]
    for before, after in pairwise(results):
        start = _end_at(after, before, other_end(starts[-1]))
        if start is None:
            warnings.append(f"{after.link} does not start where {before.link} ends. It is taken from A to B.")
        starts.append(start or "a")
    for result, start in zip(results, starts, strict=True):
        forward, backward = (result.a_to_b, result.b_to_a)[:: 1 if start == "a" else -1]
        rows.append(
            {
                "link": result.link,
                "from": getattr(result, f"site_{start}") or start.upper(),
                "to": getattr(result, f"site_{other_end(start)}") or other_end(start).upper(),
                "distance_km": result.distance_km,
                "forward_pct": forward.availability_annual_pct,
                "backward_pct": backward.availability_annual_pct,
                "two_way_pct": result.availability_two_way_pct,
                "assumed": result.assumed,
            }
        )
    names = "forward_pct", "backward_pct", "two_way_pct"
    totals = {name: max(100 - sum(100 - row[name] for row in rows), 0.0) for name in names}
    warnings += [f"{result.link}: {text}." for result in results for text in result.failures]
    return Chain(rows, sum(result.distance_km for result in results), **totals, warnings=warnings)


def hop_names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",") if name.strip()]
    if len(set(names)) < len(names):
        raise InputError("a hop is in the chain twice")
    return names


def unbranched_run(link: Link, links: Sequence[Link]) -> list[Link]:
    """The link with those that continue it at either end, as far as the first fork."""
    sides: list[list[Link]] = [[], []]
    for side, end in zip(sides, "ab", strict=True):
        last = link
        while True:
            onward = [(other, at) for other in links if other != last and (at := _end_at(other, last, end))]
            if len(onward) != 1 or onward[0][0] in (link, *sides[0], *sides[1]):
                break
            last, end = onward[0][0], other_end(onward[0][1])
            side.append(last)
    return [*reversed(sides[0]), link, *sides[1]]


def _end_at(link: Ends, other: Ends, end: str) -> str | None:
    """Which end of `link` is at that end of `other`."""
    lat, lon = getattr(other, f"lat_{end}"), getattr(other, f"lon_{end}")
    for own in "ab":
        east_deg = ((getattr(link, f"lon_{own}") - lon + 180) % 360 - 180) * math.cos(math.radians(lat))
        if METRES_PER_DEGREE * math.hypot(getattr(link, f"lat_{own}") - lat, east_deg) < _SAME_SITE_M:
            return own
    return None
