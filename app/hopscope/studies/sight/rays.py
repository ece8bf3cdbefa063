"""The least mast at other places from which one antenna is seen with a given clearance.

The ground is lowered by the Earth's bulge, so that a ray is a straight line from the antenna, known by its slope. To
reach the distance D over ground at x, with a share f of the first Fresnel zone free, the slope must be at least

    slope of the ground at x + f·√(λ·(1/x − 1/D)).

A ray is cut into steps, and the ground is read where it crosses the grid's lines, as in a link's own profile.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.geo import geodesic
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.p452.clutter import BARE_KM
from hopscope.studies.sight.surface import Surface
from hopscope.terrain.path_points import index_cubics

_SAMPLES_AT_ONCE = 40_000
_RAYS_IN_A_WEDGE = 48
_LEAST_RAYS, _MOST_RAYS = 960, 3360
_MOST_STRETCHES = 400  # along a ray, for the Fresnel zone
_BLOCK = 8  # stretches that share one search for the far obstacle
_NEAR_STRETCHES = 32
_NO_OBSTACLE = np.float32(-100)  # a slope below any ground
_NEAREST_M = np.float32(0.5)


class Clearance(NamedTuple):
    """What a ray must keep free: every one of the criteria, at this wavelength."""

    wavelength_m: float
    criteria: Sequence[Criterion]


class Lookout:
    """One antenna on a surface, `height_m` above the ground.

    Its results are in metres above the ground, and never negative. They are NaN where terrain is missing, at the place
    or on the way. They are estimates: only the link engine can say that a hop is clear.
    """

    def __init__(self, surface: Surface, lat: float, lon: float, height_m: float, clearance: Clearance) -> None:
        self.lat = lat
        self.lon = lon
        self.altitude_m = surface.antenna_m(lat, lon, height_m)
        self._surface = surface
        self._clearance = clearance

    def masts_at_m(self, lat: Floats, lon: Floats, ground_m: Floats) -> Floats:
        """Find the least mast at a few places, each with a ray of its own. The arrays are 1-D."""
        distance_m, azimuth_deg, _ = geodesic.inverse(self.lat, self.lon, lat, lon)
        step_m = self._surface.step_m
        cubics = self._cubics(azimuth_deg, float(distance_m.max(initial=0)))
        altitudes_m = np.full(distance_m.shape, -np.inf)
        order = np.argsort(-distance_m)
        while order.size:
            steps = int(distance_m[order[0]] / step_m) + 1
            rays, order = np.split(order, [max(_SAMPLES_AT_ONCE // steps, 1)])
            far_m = distance_m[rays, None].astype(np.float32)
            for near_m, rise_m in self._crossings(cubics[rays], steps):
                before = near_m < far_m - _NEAREST_M
                zone = np.sqrt(np.maximum(1 / near_m - 1 / np.maximum(far_m, _NEAREST_M), 0))
                for criterion in self._clearance.criteria:
                    slopes = _slopes(near_m, rise_m, criterion) + self._zone_factor(criterion) * zone
                    slope = np.where(before, slopes, _NO_OBSTACLE).max(axis=1)
                    needed_m = self._altitude_m(slope, distance_m[rays], criterion)
                    altitudes_m[rays] = np.maximum(altitudes_m[rays], needed_m)
        return np.asarray(np.maximum(altitudes_m - ground_m, 0))

    def masts_around_m(
        self, east_m: Floats, north_m: Floats, ground_m: Floats, spacing_m: float, progress: Callable[[float], None]
    ) -> Floats:
        """Find the least mast at very many places, from a fan of rays that end about `spacing_m` apart.

        The places are given as 1-D float32 arrays, in metres east and north of the antenna.
        """
        if not ground_m.size:
            return np.zeros(0, np.float32)
        distance_m = np.sqrt(east_m * east_m + north_m * north_m)
        step = (distance_m / np.float32(self._surface.step_m)).astype(np.intp)
        wanted_rays = min(max(2 * math.pi * float(distance_m.max()) / spacing_m, _LEAST_RAYS), _MOST_RAYS)
        wedges = math.ceil(wanted_rays / _RAYS_IN_A_WEDGE)
        count = wedges * _RAYS_IN_A_WEDGE
        turn = np.arctan2(-east_m, -north_m) * np.float32(count / (2 * math.pi)) + np.float32(count / 2)
        ray = np.clip(turn.astype(np.intp), 0, count - 1)
        share = turn - ray.astype(np.float32)
        wedge = ray // _RAYS_IN_A_WEDGE
        lasts = np.full(wedges, -1, np.intp)
        np.maximum.at(lasts, wedge, step)

        # Each wedge has one ray more, so that every place lies between two rays of its own wedge.
        starts = np.append(0, np.cumsum((_RAYS_IN_A_WEDGE + 1) * (lasts + 1)))
        widths = (lasts + 1).take(wedge)
        left = starts.take(wedge) + (ray - wedge * _RAYS_IN_A_WEDGE) * widths + step
        fans = np.empty((len(self._clearance.criteria), starts[-1]), np.float32)
        cubics = self._cubics(np.linspace(0, 360, count + 1), float(distance_m.max()))
        for number in np.flatnonzero(lasts >= 0).tolist():
            own = cubics[number * _RAYS_IN_A_WEDGE :][: _RAYS_IN_A_WEDGE + 1]
            for fan, slopes in zip(fans, self._wedge(own, int(lasts[number]) + 1, spacing_m), strict=True):
                fan[starts[number] : starts[number + 1]] = slopes.ravel()
            progress(float(starts[number + 1] / starts[-1]))
        masts_m = np.zeros(ground_m.shape, np.float32)
        for fan, criterion in zip(fans, self._clearance.criteria, strict=True):
            slope = fan.take(left)
            slope += share * (fan.take(left + widths) - slope)
            np.maximum(masts_m, self._altitude_m(slope, distance_m, criterion) - ground_m, out=masts_m)
        return masts_m

    def _cubics(self, azimuth_deg: Floats, reach_m: float) -> Floats:
        """Fit cubics to the rays' rows and columns, against the number of steps. The result is (ray, axis, power)."""
        step_m = self._surface.step_m
        reach_m = max(reach_m, step_m)
        nodes = geodesic.forward(self.lat, self.lon, azimuth_deg[:, None], reach_m * geodesic.NODES)
        per_step = (step_m / reach_m) ** np.arange(3, -1, -1)
        return (index_cubics(self._surface.grid, *nodes) * per_step).astype(np.float32)

    def _zone_factor(self, criterion: Criterion) -> float:
        return criterion.f1 * math.sqrt(self._clearance.wavelength_m)

    def _altitude_m(self, slope: Floats, distance_m: Floats, criterion: Criterion) -> Floats:
        return self.altitude_m + distance_m * (slope + distance_m * _bend(criterion))

    def _wedge(self, cubics: Floats, steps: int, spacing_m: float) -> Iterator[Floats]:
        """Give, for each criterion, the least slope that reaches each step of each ray."""
        joined = max(-(-steps // _MOST_STRETCHES), int(spacing_m / self._surface.step_m))
        stretches = -(-steps // (joined * _BLOCK)) * _BLOCK
        crossings = list(self._crossings(cubics, stretches * joined))
        middles_m = (np.arange(stretches) + 0.5) * joined * self._surface.step_m
        near = min(_NEAR_STRETCHES, stretches) * joined
        for criterion in self._clearance.criteria:
            factor = self._zone_factor(criterion)
            families = [_slopes(near_m, rise_m, criterion) for near_m, rise_m in crossings]
            ground = np.maximum(*families)
            horizon = np.maximum.accumulate(ground[:, : steps - 1], axis=1)
            # Beside the antenna the zone widens so fast that the middle of a stretch cannot stand for all of it.
            at_middles = np.repeat(middles_m, joined)[:near] ** -0.5
            moved = (
                slopes[:, :near] + factor * (1 / np.sqrt(near_m[:, :near]) - at_middles)
                for slopes, (near_m, _) in zip(families, crossings, strict=True)
            )
            ground[:, :near] = np.maximum(*moved)
            peaks = np.fmax(ground[:, ::joined], _NO_OBSTACLE)
            for offset in range(1, joined):
                np.maximum(peaks, ground[:, offset::joined], out=peaks)
            with_zone, least = _with_zone(peaks, middles_m, factor), np.empty_like(ground)
            for offset in range(joined):  # `repeat` is slow in the browser
                least[:, offset::joined] = with_zone
            least = least[:, :steps]
            # The horizon has the ground of a place's own stretch, and carries missing terrain outward.
            least[:, 1:] = np.maximum(least[:, 1:], horizon if factor >= 0 else 0 * horizon + _NO_OBSTACLE)
            yield least

    def _crossings(self, cubics: Floats, steps: int) -> Iterator[tuple[Floats, Floats]]:
        """Give where each step of each ray crosses a row, and the surface's rise above the antenna; then for columns.

        A step that crosses no line gets a rise far below the ground.
        """
        surface = self._surface
        rows, cols = surface.top_m.shape
        edges = np.arange(steps + 1, dtype=np.float32)
        row, col = (_along(cubic, edges, size) for cubic, size in zip(cubics.swapaxes(0, 1), (rows, cols), strict=True))
        bare = slice(round(1000 * BARE_KM / surface.step_m))
        for along, across, line_stride, stride in ((row, col, cols, 1), (col, row, 1, cols)):
            cell = np.floor(along)
            idle = cell[:, 1:] == cell[:, :-1]
            line = np.maximum(cell[:, 1:], cell[:, :-1])
            part = np.where(idle, 0, (line - along[:, :-1]) / (np.diff(along) + np.float32(1e-20)))
            position = across[:, :-1] + part * np.diff(across)
            whole = np.floor(position)
            first = (line * line_stride + whole * stride).astype(np.intp)  # exact in float32 up to 2²⁴ samples
            position -= whole
            rise_m = _between_m(surface.top_m, first, stride, position)
            if surface.top_m is not surface.ground_m:
                rise_m[:, bare] = _between_m(surface.ground_m, first[:, bare], stride, position[:, bare])
            rise_m = np.where(idle, -1e7, rise_m - self.altitude_m)
            yield np.maximum((edges[:-1] + part) * np.float32(surface.step_m), _NEAREST_M), rise_m


def _along(cubic: Floats, steps: Floats, size: int) -> Floats:
    """Give each ray's row, or its column, at these steps. A ray that leaves the grid runs along its edge."""
    index = cubic[:, :1] * steps
    for power in (1, 2):
        index += cubic[:, power, None]
        index *= steps
    index += cubic[:, 3:]
    outline = np.append(index[:, ::_BLOCK], index[:, -1])
    return index if outline.min() > 1 and outline.max() < size - 2 else np.clip(index, 0, size - 1.01)


def _between_m(heights_m: Floats, first: Ints, stride: int, share: Floats) -> Floats:
    """Interpolate between samples, by their flat indices, and their neighbours `stride` further on."""
    flat_m = heights_m.ravel()
    first_m = flat_m.take(first, mode="clip")
    return first_m + share * (flat_m[stride:].take(first, mode="clip") - first_m)


def _bend(criterion: Criterion) -> float:
    """Give how far the Earth falls away, per square metre of distance."""
    return 1 / (2 * criterion.k_factor * geodesic.MEAN_EARTH_RADIUS_M)


def _slopes(near_m: Floats, rise_m: Floats, criterion: Criterion) -> Floats:
    """Give the slope from the antenna to each point of the ground, with the criterion's fixed height on it."""
    raised_m = rise_m + criterion.fixed_m if criterion.fixed_m else rise_m
    return raised_m / near_m - near_m * _bend(criterion)


def _with_zone(slopes: Floats, middles_m: Floats, factor: float) -> Floats:
    """Find the least slope that reaches each stretch with the Fresnel zone free of all the stretches before it.

    The nearest stretches are all tried. The worst of the farther ones is sought once for a block of stretches.
    """
    rays, count = slopes.shape
    inverse = (1 / middles_m).astype(np.float32)
    least = np.full(slopes.shape, _NO_OBSTACLE)
    for lag in range(1, _BLOCK):
        zone = factor * np.sqrt(inverse[:-lag] - inverse[lag:])
        np.maximum(least[:, lag:], slopes[:, :-lag] + zone, out=least[:, lag:])
    worst = np.zeros((rays, count // _BLOCK), np.intp)
    first = 0
    for block in range(1, count // _BLOCK):
        start = block * _BLOCK
        zone = factor * np.sqrt(inverse[first:start] - inverse[start + _BLOCK // 2])
        found = (slopes[:, first:start] + zone).argmax(axis=1) + first
        worst[:, block] = found
        if factor >= 0:  # the worst obstacle then never moves back toward the antenna
            first = int(found.min())
    blocks = least.reshape(rays, -1, _BLOCK)[:, 1:]
    for obstacle in (worst[:, 1:], worst[:, :-1]):
        zone = factor * np.sqrt(inverse.take(obstacle)[..., None] - inverse.reshape(-1, _BLOCK)[1:])
        np.maximum(blocks, np.take_along_axis(slopes, obstacle, axis=1)[..., None] + zone, out=blocks)
    return least
