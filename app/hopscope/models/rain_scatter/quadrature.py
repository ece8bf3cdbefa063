"""Points and weights for integrating over many cells at once, placed where the beams are.

Three fixed lattices overlap: one fills the cell, and one follows each antenna's pattern along rays from it. A point
stands for a volume of one over their summed density there, so each region is served by whichever lattice is densest.
Nothing is aligned with the cell's wall, a horizon or a rain height, so one set of points serves every rain.

Arrays have a row for each cell and a column for each point. They need only the square root, which is the one
cheap function in a browser.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.geometry import TOP_KM, Cells, dot

_HEIGHT_SCALE_KM = 3.0  # little returns from far above the rain
_PLASTIC = 1.324717957244746  # its powers spread a sequence evenly over a square
_THINNER = 2  # the cell's lattice has this many times fewer points than a beam's
_ISOTROPIC_WIDTH_RAD = 1.5  # a beam's half width is about this over the root of its gain


class _Lattice(NamedTuple):
    """Points of the unit cube, with one side rolled into a circle."""

    first: Floats
    second: Floats
    cos: Floats
    sin: Floats


@lru_cache(maxsize=16)
def _lattice(start: int, stop: int, count: int) -> _Lattice:
    index = np.arange(start, stop) + 0.5
    turn = 2 * np.pi * (index / _PLASTIC % 1)
    return _Lattice(index / count, index / _PLASTIC**2 % 1, np.cos(turn), np.sin(turn))


class _Cylinder:
    """The rain cells, with a lattice of points that thins out with height."""

    def __init__(self, radius_km: float, floor_km: Floats) -> None:
        self._radius_km = radius_km
        self._floor_km = floor_km[:, None]
        self._share = 1 - _HEIGHT_SCALE_KM / (_HEIGHT_SCALE_KM + TOP_KM - self._floor_km)

    def points(self, lattice: _Lattice) -> Floats:
        height_km = self._floor_km + _HEIGHT_SCALE_KM * (1 / (1 - lattice.first * self._share) - 1)
        radius_km = np.broadcast_to(self._radius_km * np.sqrt(lattice.second), height_km.shape)
        return np.array([radius_km * lattice.cos, radius_km * lattice.sin, height_km])

    def density(self, points_km: Floats) -> Floats:
        """Give the share of this lattice's points in each km³, at these places."""
        above_km = np.maximum(points_km[2] - self._floor_km, 0) + _HEIGHT_SCALE_KM
        return np.asarray(_HEIGHT_SCALE_KM / (np.pi * self._radius_km**2 * self._share) / above_km**2)

    def chord_km(self, origin_km: Floats, rays: Floats) -> tuple[Floats, Floats]:
        """Find the range at which each ray enters, and its length inside, which is not positive if it misses."""
        x, y, z = origin_km
        per_level = 1 / (rays[0] ** 2 + rays[1] ** 2 + 1e-30)
        middle = (-x * rays[0] - y * rays[1]) * per_level
        half = np.sqrt(np.maximum(middle**2 - (x * x + y * y - self._radius_km**2) * per_level, 0))
        per_climb = 1 / (rays[2] + 1e-30)
        floor, top = (self._floor_km - z) * per_climb, (TOP_KM - z) * per_climb
        enters = np.maximum(np.maximum(middle - half, np.minimum(floor, top)), 0)
        return enters, np.minimum(middle + half, np.maximum(floor, top)) - enters


class _Beam:
    """A lattice along rays from one antenna of each cell, as dense as its gain.

    Half the points spread along the rays, and half gather where the rays pass the other beam.
    """

    def __init__(self, cells: Cells, end: int, gains: Gains, cylinder: _Cylinder, lattice: _Lattice) -> None:
        self._gains = gains
        self._cylinder = cylinder
        self._lattice = lattice
        self._antenna = cells.antenna[end]
        self._position_km = cells.position_km[:, end, :, None]
        self._frame = [vector[:, end, :, None] for vector in (cells.boresight, cells.right, cells.down)]
        self._up = cells.up[:, end, :, None]
        self._sin_horizon = np.sin(cells.horizon_rad[end, :, None])
        self._rings, power_sr = gains.spread(self._antenna, cells.hidden_rad[end], lattice.first)
        self._power_sr = power_sr[:, None]

        self._other_axis = cells.boresight[:, 1 - end, :, None]
        offset_km = self._position_km - cells.position_km[:, 1 - end, :, None]
        self._along_km = dot(offset_km, self._other_axis)
        self._across_km = offset_km - self._along_km * self._other_axis
        self._other_width2 = _ISOTROPIC_WIDTH_RAD**2 * 10 ** (-gains.peak_dbi(cells.antenna[1 - end, :, None]) / 10)

    def points(self) -> tuple[Floats, Floats]:
        """Give the points, and 1 for each that is in the cell."""
        lattice = self._lattice
        sin = 2 * np.sqrt(self._rings * (1 - self._rings))
        forward, right, down = self._frame
        rays = forward * (1 - 2 * self._rings) + right * (sin * lattice.cos) + down * (sin * lattice.sin)
        enters, length = self._cylinder.chord_km(self._position_km, rays)
        hits = length > 1e-9
        enters *= hits
        length = np.where(hits, length, 1.0)
        centre, width2, start, sweep = self._crossing(rays, enters, length)
        share = 2 * lattice.second
        sine = start + sweep * (share % 1)
        gathered = centre + sine * np.sqrt(width2 / np.maximum(1 - sine**2, 1e-30))
        range_km = np.where(share < 1, enters + share * length, gathered)
        return self._position_km + range_km * rays, hits.astype(float)

    def at(self, points_km: Floats, near_field_km: Floats) -> tuple[Floats, Floats]:
        """Give this lattice's density at points, and the antenna's G/r² there, which is zero below its horizon."""
        rays = points_km - self._position_km
        range2 = dot(rays, rays) + 1e-24
        range_km = np.sqrt(range2)
        rays /= range_km
        enters, length = self._cylinder.chord_km(self._position_km, rays)
        length = np.maximum(length, 1e-9)
        centre, width2, _, sweep = self._crossing(rays, enters, length)
        spread2 = width2 + (range_km - centre) ** 2
        per_km = 1 / length + width2 / (sweep * spread2 * np.sqrt(spread2) + 1e-300)
        forward = dot(self._frame[0], rays)
        gain, followed = self._gains.look_up(self._antenna, forward)
        for index in self._gains.with_cuts(self._antenna):
            own = self._antenna == index
            right, down = (dot(axis[:, own], rays[:, own]) for axis in self._frame[1:])
            gain[own] = self._gains.along(index, forward[own], right, -down)
        gain *= dot(self._up, rays) >= self._sin_horizon
        return followed * per_km / (2 * self._power_sr * range2), gain / np.maximum(range2, near_field_km[:, None] ** 2)

    def _crossing(self, rays: Floats, enters: Floats, length: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Fit the curve (w² + x²)^−3/2 where each ray passes the other beam.

        Returns its centre and w², and its integral x/√(w² + x²) at the start of the chord and over the chord.
        """
        cos = dot(self._other_axis, rays)
        per_sin2 = 1 / np.maximum(1 - cos**2, 1e-12)
        closest = dot(-self._across_km, rays) * per_sin2
        beam_radius2 = (self._along_km + closest * cos) ** 2 * self._other_width2
        apart2 = np.maximum(dot(self._across_km, self._across_km) * per_sin2 - closest**2, 0)
        centre = np.minimum(np.maximum(closest, enters), enters + length)
        width2 = apart2 + beam_radius2 * per_sin2 + (closest - centre) ** 2 + 1e-10
        before = enters - centre
        after = before + length
        start = before / np.sqrt(width2 + before**2)
        return centre, width2, start, after / np.sqrt(width2 + after**2) - start


def weighted_points(
    cells: Cells, gains: Gains, near_field_km: Floats, radius_km: float, part: range, count: int
) -> tuple[Floats, Floats]:
    """Give a part of the points of cells that both stations can see, and G₁G₂ dV/(r₁²r₂²) for each.

    Each beam has `count` points in all. A point that is hidden or outside the cell has no weight.
    """
    cylinder = _Cylinder(radius_km, cells.lowest_visible_km(radius_km))
    beams = [_Beam(cells, end, gains, cylinder, _lattice(part.start, part.stop, count)) for end in (0, 1)]
    filling_km = cylinder.points(_lattice(part.start // _THINNER, part.stop // _THINNER, count // _THINNER))
    (first_km, first_hits), (second_km, second_hits) = (beam.points() for beam in beams)
    points_km = np.concatenate([filling_km, first_km, second_km], axis=-1)
    weight = np.concatenate([np.ones(filling_km.shape[1:]), first_hits, second_hits], axis=-1)
    density = cylinder.density(points_km) / _THINNER
    for beam, reach_km in zip(beams, near_field_km, strict=True):
        own, illumination = beam.at(points_km, reach_km)
        density += own
        weight *= illumination
    return points_km, weight / (count * density)
