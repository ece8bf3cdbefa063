"""The search for places that see both ends of a link, or for two places that join them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError, MissingTerrainError
from hopscope.geo import geodesic
from hopscope.notes import Note, Noted, NoteKind
from hopscope.project.field import ENDS
from hopscope.project.link.link import Link
from hopscope.project.options.sight import RELAY_FIELDS, usual_margin_km
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.results import Result
from hopscope.studies.sight.hops import RelaySite, clearance_of, end_height_m, relay_sites
from hopscope.studies.sight.rays import Lookout
from hopscope.studies.sight.surface import Surface, surface_over
from hopscope.studies.sight.water import water_in_cover, water_on
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.grid import Bounds, Window
from hopscope.terrain.mosaic import Terrain

Progress = Callable[[float, str], None]
AREA_UNKNOWN = NoteKind(
    "relay-terrain-missing", "{share:.0f %} of the search area has no terrain, so a relay there cannot be found."
)
MOST_RELAYS, _MOST_PAIRS = 5, 3
_MOST_SAMPLES, _MOST_PIXELS = 4_000_000, 500_000
_LEAST_HOP_M = 200.0
_LEAST_APART_M, _APART_SHARE = 500.0, 0.1  # of the link's length
_SLACK_M = 5.0  # a place that the map shows this much too low may still be clear
_PIXELS_A_RAY = 1.5
_MOST_TRIALS = 40
_SUMMITS_A_SIDE = 60
_MAST_COST_PER_M = 0.01  # a hop as long as the link costs 1
_DETOUR_M_PER_M, _OFF_THIRD_M_PER_M = 0.01, 0.005  # the height that a summit must have to make up for its place


@dataclass(frozen=True, eq=False)
class RelayPlaces(Result, Noted):
    """The places that see both ends of a link, and the best of them. Their hops are not yet designed."""

    link: str
    height_m: float
    margin_km: float
    area_km2: float
    """Of the dry ground that sees both ends from a mast of `height_m`."""
    notes: list[Note]
    _routes: list[list[RelaySite]] = field(repr=False)
    _layer: Layer = field(repr=False)

    def routes(self) -> list[list[RelaySite]]:
        """List the best routes. Each has one relay, or two if no single place serves."""
        return self._routes

    def layer(self) -> Layer:
        """Give the least mast at each place that sees both ends. It is NaN everywhere else."""
        return self._layer


def relay_area(link: Link, margin_km: float | None) -> tuple[Bounds, float]:
    """Give the box in which a relay is sought, and its margin around the link."""
    if margin_km is None:
        margin_km = usual_margin_km(_length_m(link) / 1000)
    RELAY_FIELDS["margin_km"].check(margin_km)
    ends = Bounds.around(np.array([link.lat_a, link.lat_b]), np.array([link.lon_a, link.lon_b]))
    return ends.padded(1000 * margin_km), margin_km


def relay_places(
    link: Link, terrain: Terrain, height_m: float, margin_km: float | None = None, progress: Progress | None = None
) -> RelayPlaces:
    """Map the places that see both ends of a link from a mast of `height_m`, and pick the best, well apart."""
    RELAY_FIELDS["height_m"].check(height_m)
    if link.other_operator:
        raise InputError(f"the link belongs to {link.other_operator}; empty its other_operator to plan a relay for it")
    area, margin_km = relay_area(link, margin_km)
    search = _Search(link, terrain, area, height_m, progress or (lambda _done, _words: None))
    routes = search.single_routes() or search.double_routes()

    grid = search.pixels.grid
    masts_m = np.where(search.masts_m <= height_m, search.masts_m, np.float32(np.nan))
    unknown = [AREA_UNKNOWN(share=search.unknown_pct)] if search.unknown_pct >= 1 else []
    return RelayPlaces(
        link=link.link,
        height_m=height_m,
        margin_km=margin_km,
        area_km2=float(np.count_nonzero(~np.isnan(masts_m), axis=1) @ grid.cell_areas_km2()),
        notes=[*unknown, *search.surface.notes],
        _routes=routes,
        _layer=Layer("Relay mast needed", "m", grid, masts_m, (0, height_m), opaque=True, reverse=True),
    )


def _length_m(link: Link) -> float:
    return float(geodesic.inverse(link.lat_a, link.lon_a, link.lat_b, link.lon_b).distance_m)


class _Pixels:
    """A surface in square blocks, each of which stands for its highest sample."""

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._side = side = math.ceil(math.sqrt(surface.ground_m.size / _MOST_PIXELS))
        rows, cols = (count // side for count in surface.ground_m.shape)
        corners = surface.grid.part(Window(0, 0, rows * side, cols * side), side)
        shift = (side - 1) / 2
        self.grid = replace(corners, x0=corners.x0 + shift * surface.grid.dx, y0=corners.y0 + shift * surface.grid.dy)
        self.ground_m = np.full((rows, cols), -np.inf, np.float32)
        self._down, self._across = np.zeros((2, rows, cols), np.int8 if side < 128 else np.intp)
        for down, across in np.ndindex(side, side):
            heights_m = surface.ground_m[down::side, across::side][:rows, :cols]
            higher = heights_m > self.ground_m
            for best, new in ((self.ground_m, heights_m), (self._down, down), (self._across, across)):
                np.copyto(best, new, where=higher)
        self.ground_m[np.isinf(self.ground_m)] = np.nan

    def samples(self, pixels: Ints) -> tuple[Ints, Ints]:
        """Give the surface's row and column of some pixels, by their flat indices."""
        row, col = np.divmod(pixels, self.grid.cols)
        return row * self._side + self._down.take(pixels), col * self._side + self._across.take(pixels)

    def positions(self, pixels: Ints) -> tuple[Floats, Floats]:
        """Give the latitude and longitude of some pixels, by their flat indices."""
        lat, lon = self._surface.grid.position(*(1.0 * index for index in self.samples(pixels)))
        return lat, geodesic.wrap_longitude(lon)

    def offsets_m(self, lat: float, lon: float) -> list[Floats]:
        """Give every pixel's metres east and north of a place."""
        frame = LocalFrame(self._surface.grid, lat, lon)
        corners_m = frame.lattice_offset_m(*(np.arange(1.0 * count) * self._side for count in self.ground_m.shape))
        return [
            metres.astype(np.float32) + per_row * self._down + per_col * self._across
            for metres, (per_row, per_col) in zip(corners_m, frame.jacobian.astype(np.float32), strict=True)
        ]


class _View(NamedTuple):
    """Every pixel's distance from one end of the link, and the mast that it needs to see that end."""

    distance_m: Floats
    masts_m: Floats


class _Search:
    """What both ends of a link see, and the routes that follow from it."""

    def __init__(self, link: Link, terrain: Terrain, area: Bounds, height_m: float, progress: Progress) -> None:
        self._link = link
        self._terrain = terrain
        self._height_m = height_m
        self._progress = progress
        self._length_m = _length_m(link)
        if self._length_m < 1:
            raise InputError("both ends are at the same place")
        self._apart_m = max(_LEAST_APART_M, _APART_SHARE * self._length_m)
        self._clearance = clearance_of(link, self._length_m / 2)
        self._heights_m = {str(end): end_height_m(link, end, terrain) for end in ENDS}
        progress(0.0, "Reading terrain")
        self.surface = surface_over(terrain, area, _MOST_SAMPLES)
        self.pixels = _Pixels(self.surface)
        water = water_on(self.surface, [(link.lat_a, link.lon_a), (link.lat_b, link.lon_b)])
        wet = water[self.pixels.samples(np.arange(self.pixels.ground_m.size))].reshape(self.pixels.ground_m.shape)
        grid = self.pixels.grid
        wanted = grid.window_over(area)
        inside = wanted.clipped(grid.window).slices_in(grid.window)
        self._dry = np.zeros(wet.shape, bool)
        self._dry[inside] = ~np.isnan(self.pixels.ground_m[inside])
        self.unknown_pct = 100 - 100 * np.count_nonzero(self._dry) / max(math.prod(wanted.shape), 1)
        self._dry &= ~wet
        self._from_a = self._view("a", self._dry)
        self._from_b = self._view("b", self._from_a.masts_m <= height_m + _SLACK_M)
        self.masts_m = np.maximum(self._from_a.masts_m, self._from_b.masts_m)

    def _view(self, end: str, wanted: Bools) -> _View:
        """Find what one end sees of the wanted pixels. The others get NaN, as do water and the end's own site."""
        given = self._link.end(end)
        east_m, north_m = self.pixels.offsets_m(given.lat, given.lon)
        distance_m = np.sqrt(east_m * east_m + north_m * north_m)
        wanted = wanted & (distance_m >= _LEAST_HOP_M)
        lookout = Lookout(self.surface, given.lat, given.lon, self._heights_m[end], self._clearance)
        masts_m = np.full(wanted.shape, np.nan, np.float32)
        masts_m[wanted] = lookout.masts_around_m(
            east_m[wanted],
            north_m[wanted],
            self.pixels.ground_m[wanted],
            _PIXELS_A_RAY * max(self.pixels.grid.spacing_m),
            lambda done: self._progress(0.1 + 0.4 * (ENDS.index(end) + done), f"What end {end.upper()} sees"),
        )
        if cover := self._terrain.land_cover:
            seen = np.flatnonzero(masts_m <= self._height_m + _SLACK_M)
            masts_m.flat[seen[water_in_cover(cover, *self.pixels.positions(seen))]] = np.nan
        return _View(distance_m, masts_m)

    def _cost(self, lengths_m: list[Floats], masts_m: Floats) -> Floats:
        """Weigh a route: its longest hop, its whole length, and its masts. It only orders the routes."""
        return (np.maximum.reduce(lengths_m) + sum(lengths_m) / 2) / self._length_m + _MAST_COST_PER_M * masts_m

    def _minima(self, cost: Floats, allowed: Bools, side: int) -> Ints:
        """List the allowed pixels that cost least in a square around them, the cheapest first."""
        cost = np.where(allowed, cost, np.float32(np.inf))
        pixels = np.flatnonzero(allowed & (cost == ndimage.minimum_filter(cost, side)))
        return pixels[np.argsort(cost.take(pixels), kind="stable")]

    def single_routes(self) -> list[list[RelaySite]]:
        """Pick the best single relays. The last is the best place for a passive repeater, which is beside an end."""
        lengths_m = [self._from_a.distance_m, self._from_b.distance_m]
        allowed = self.masts_m <= self._height_m + _SLACK_M
        cost = self._cost(lengths_m, self.masts_m) + 10 * (self.masts_m > self._height_m)
        pixels = self._minima(cost, allowed, 5)
        routes = self._confirmed(pixels[:, None], MOST_RELAYS)
        # A passive repeater's loss grows with the product of its hops' lengths.
        product_m2 = lengths_m[0] * lengths_m[1] * (1 + self.masts_m / 30)
        pixels = self._minima(product_m2, self.masts_m <= self._height_m, 5)
        beside = self._confirmed(pixels[:, None], 1, routes[: MOST_RELAYS - 1])
        return [*routes[: MOST_RELAYS - 1], *beside] if beside else routes

    def double_routes(self) -> list[list[RelaySite]]:
        """Try the best summits that see A against the best that see B."""
        from_a, from_b = self._from_a, self._view("b", self._dry)
        firsts, seconds = self._summits(from_a, from_b), self._summits(from_b, from_a)
        if not (firsts.size and seconds.size):
            return []
        lat, lon = self.pixels.positions(seconds)
        between_m, middle_m = np.empty((2, firsts.size, seconds.size))
        for number, place in enumerate(zip(*self.pixels.positions(firsts), strict=True)):
            self._progress(number / firsts.size, "Trying two relays")
            lookout = Lookout(self.surface, *place, self._height_m, self._clearance)
            middle_m[number] = lookout.masts_at_m(lat, lon, self.pixels.ground_m.take(seconds))
            between_m[number] = geodesic.inverse(*place, lat, lon).distance_m
        first, second = np.nonzero((middle_m <= self._height_m) & (between_m >= _LEAST_HOP_M))
        pairs = np.column_stack([firsts[first], seconds[second]])
        lengths_m = [from_a.distance_m.take(pairs[:, 0]), between_m[first, second], from_b.distance_m.take(pairs[:, 1])]
        masts_m = from_a.masts_m.take(pairs[:, 0]) + middle_m[first, second] + from_b.masts_m.take(pairs[:, 1])
        return self._confirmed(pairs[np.argsort(self._cost(lengths_m, masts_m), kind="stable")], _MOST_PAIRS)

    def _summits(self, own: _View, far: _View) -> Ints:
        """Pick high places that see one end, and lie toward the other."""
        detour_m = own.distance_m + far.distance_m - self._length_m
        off_third_m = np.abs(own.distance_m - self._length_m / 3)
        cost = _DETOUR_M_PER_M * detour_m + _OFF_THIRD_M_PER_M * off_third_m - self.pixels.ground_m
        side = max(round(self._apart_m / 2 / max(self.pixels.grid.spacing_m)), 3)
        return self._minima(cost, own.masts_m <= self._height_m, side)[:_SUMMITS_A_SIDE]

    def _confirmed(self, pixels: Ints, most: int, chosen: list[list[RelaySite]] | None = None) -> list[list[RelaySite]]:
        """Try routes in order on their own profiles, and keep those that are clear and well apart from the `chosen`.

        `pixels` has a row for each route.
        """
        lat, lon = self.pixels.positions(pixels)
        left = np.ones(len(pixels), bool)

        def leave_around(sites: list[RelaySite]) -> None:
            at_lat, at_lon = np.array([(site.lat, site.lon) for site in sites]).T
            east_deg = geodesic.wrap_longitude(lon - at_lon) * np.cos(np.radians(at_lat))
            left[(geodesic.METRES_PER_DEGREE * np.hypot(lat - at_lat, east_deg) < self._apart_m).all(axis=1)] = False

        for sites in chosen or []:
            leave_around(sites)
        routes: list[list[RelaySite]] = []
        for _trial in range(_MOST_TRIALS):
            if len(routes) == most or not left.any():
                break
            best = int(left.argmax())
            left[best] = False
            places = list(zip(lat[best].tolist(), lon[best].tolist(), strict=True))
            try:
                found = relay_sites(self._link, places, self._terrain, self._height_m)
            except MissingTerrainError:  # the map's rays passed beside a gap
                continue
            if found:
                routes.append(found)
                leave_around(found)
        return routes
