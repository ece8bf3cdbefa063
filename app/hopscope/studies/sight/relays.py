"""Finding relays for a link: the places, and then the hops of each."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hopscope.errors import InputError
from hopscope.notes import Note, Noted, notes_json
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.project.options.sight import USUAL_RELAY_MAST_M
from hopscope.project.verdict import VERDICTS
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.results import Result
from hopscope.studies.cures.search import CLEAR_AIR
from hopscope.studies.link.passives import has_passives
from hopscope.studies.sight.design import Relay, RelayDesigner
from hopscope.studies.sight.places import Progress, relay_places
from hopscope.terrain.mosaic import Terrain


@dataclass(frozen=True, eq=False)
class Relays(Result, Noted):
    """The result of `find_relays`: single `relays`, or else `pairs` of them, best first. `layer()` gives the map."""

    link: str
    ends: list[list[float]]
    """The latitude and longitude of A and of B."""
    height_m: float
    margin_km: float
    area_km2: float
    """Of the dry ground that sees both ends from a mast of `height_m`."""
    relays: list[Relay]
    pairs: list[Relay]
    """Routes by way of two relays. They are sought only if no single place serves."""
    notes: list[Note]
    compute_s: float
    _layer: Layer = field(repr=False)

    def layer(self) -> Layer:
        """Give the least mast at each place that sees both ends, in metres. It is NaN everywhere else."""
        return self._layer

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values."""
        names = "link", "ends", "height_m", "margin_km", "area_km2", "compute_s"
        plain = {name: getattr(self, name) for name in names}
        routes = {name: [route.to_json() for route in getattr(self, name)] for name in ("relays", "pairs")}
        return plain | routes | notes_json(self.notes)


def find_relays(
    link: Link,
    terrain: Terrain,
    library: Library = NO_FILES,
    *,
    height_m: float = USUAL_RELAY_MAST_M,
    margin_km: float | None = None,
    others: Iterable[Link] = (),
    options: NetworkOptions | None = CLEAR_AIR,
    progress: Progress | None = None,
) -> Relays:
    """Find the best few places for a relay between the ends of a link, and design the hops of each.

    Returns `Relays`. With a mast of `height_m` at one of its `relays`, both hops meet the link's clearance criteria. If
    no single place serves, `pairs` has routes by way of two. Each route has its `sites` with their masts, the `hops`
    that replace the link, their `verdict`, and any `passive` repeater that closes the budget. The search reaches
    `margin_km` around the link. The hops are tested against the `others`, which may be the whole table; with `options`
    of None, only against each other. Raises `InputError` if a value is out of range or a hop cannot be computed, and
    `MissingTerrainError` if an end has no terrain.

    See docs/relays.md.
    """
    start_s = time.perf_counter()
    places = relay_places(link, terrain, height_m, margin_km, progress)
    designer = RelayDesigner(link, terrain, library, others, options, height_m)
    routes: list[Relay] = []
    for number, sites in enumerate(places.routes()):
        if progress:
            progress(number / len(places.routes()), "Designing the hops")
        routes += filter(None, [designer.design(sites)])
    routes.sort(key=lambda route: VERDICTS.index(route.verdict))
    return Relays(
        link=link.link,
        ends=[[link.lat_a, link.lon_a], [link.lat_b, link.lon_b]],
        height_m=height_m,
        margin_km=places.margin_km,
        area_km2=places.area_km2,
        relays=[route for route in routes if len(route.sites) == 1],
        pairs=[route for route in routes if len(route.sites) > 1],
        notes=places.notes,
        compute_s=time.perf_counter() - start_s,
        _layer=places.layer(),
    )


def relay_cure(
    link: Link,
    terrain: Terrain,
    library: Library,
    others: Iterable[Link],
    options: NetworkOptions | None,
    progress: Progress | None = None,
) -> Relay | None:
    """Find the best route that does not fail. A link with passive repeaters, or without terrain, gets none."""
    if has_passives(link.link, library):
        return None
    designer = RelayDesigner(link, terrain, library, others, options, USUAL_RELAY_MAST_M)
    with_caution = None
    with suppress(InputError):  # as for a link whose path comes from a profile file; `find_relays` gives the cause
        for sites in relay_places(link, terrain, USUAL_RELAY_MAST_M, progress=progress).routes():
            route = designer.design(sites, with_passive=False)
            if route and route.verdict == "pass":
                return route
            if route and route.verdict == "caution":
                with_caution = with_caution or route
    return with_caution
