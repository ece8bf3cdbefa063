"""Points and volumes for integrating over the cell, placed where the beams are.

Three fixed lattices overlap: one fills the cell, and one follows each antenna's pattern along rays from it. A point
stands for a volume of one over their summed density there, so each region is served by whichever lattice is densest.
Nothing is aligned with the cell's wall, a horizon or a rain height, so one set of points serves every rain.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.rain_scatter.geometry import TOP_KM, PlacedAntenna

POINTS = 1 << 17  # in each lattice, before those outside the cell are dropped
_BLOCK = 1 << 13
_RINGS = 2048
_HEIGHT_SCALE_KM = 4.0  # little returns from far above the rain
_PLASTIC = 1.324717957244746  # its powers spread a sequence evenly over a square


@dataclass(frozen=True)
class Cylinder:
    """The rain cell, with a lattice of points that thins out with height."""

    radius_km: float
    floor_km: float

    def points(self, lattice: Floats) -> Floats:
        """Map points of the unit cube into the cell."""
        radius, angle = self.radius_km * np.sqrt(lattice[1]), 2 * np.pi * lattice[2]
        height = self.floor_km - _HEIGHT_SCALE_KM * np.log1p(-lattice[0] * self._share)
        return np.array([radius * np.cos(angle), radius * np.sin(angle), height])

    def density(self, points_km: Floats) -> Floats:
        """Give the share of this lattice's points in each km³, at these places."""
        volume_km3 = np.pi * self.radius_km**2 * _HEIGHT_SCALE_KM * self._share
        return np.exp((self.floor_km - points_km[2]) / _HEIGHT_SCALE_KM) / volume_km3

    def chord_km(self, origin_km: Floats, rays: Floats) -> tuple[Floats, Floats]:
        """Find the ranges at which each ray enters and leaves. A ray that misses leaves no later than it enters."""
        x, y, z = origin_km
        level = rays[0] ** 2 + rays[1] ** 2 + 1e-30
        middle = -(x * rays[0] + y * rays[1]) / level
        half = np.sqrt(np.maximum(middle**2 - (x * x + y * y - self.radius_km**2) / level, 0))
        climb = np.where(np.abs(rays[2]) < 1e-15, 1e-15, rays[2])
        floor, top = (self.floor_km - z) / climb, (TOP_KM - z) / climb
        enters = np.maximum(np.maximum(middle - half, np.minimum(floor, top)), 0)
        return enters, np.minimum(middle + half, np.maximum(floor, top))

    @property
    def _share(self) -> float:
        return -math.expm1((self.floor_km - TOP_KM) / _HEIGHT_SCALE_KM)


class _Beam:
    """A lattice along rays from one antenna, as dense as its gain.

    Half the points spread along the rays, and half gather where the rays pass the other beam.
    """

    def __init__(self, station: PlacedAntenna, other: PlacedAntenna, cell: Cylinder) -> None:
        self._station = station
        self._other = other
        self._cell = cell
        self._edges = np.linspace(0, 1, _RINGS + 1) ** 4  # of rings about the boresight, as (1 − cos ψ)/2
        gain = station.gains.gain(1 - self._edges[:-1] - self._edges[1:])
        power = np.concatenate([[0], np.cumsum(gain * np.diff(self._edges))])
        self._share_within = power / power[-1]
        self._per_steradian = gain / (4 * np.pi * power[-1])

    def points(self, lattice: Floats) -> Floats:
        ring = np.interp(lattice[0], self._share_within, self._edges)
        turn = 2 * np.pi * lattice[1]
        sin = 2 * np.sqrt(ring * (1 - ring))
        rays = _combine(self._station.frame, np.array([1 - 2 * ring, sin * np.cos(turn), sin * np.sin(turn)]))
        enters, leaves = self._cell.chord_km(self._station.position_km, rays)
        hits = leaves > enters + 1e-9
        rays, enters, leaves, share = rays[:, hits], enters[hits], leaves[hits], 2 * lattice[2, hits]
        centre, width, start, sweep = self._crossing(rays, enters, leaves)
        gathered = centre + width * np.tan(start + sweep * (share % 1))
        range_km = np.where(share < 1, enters + share * (leaves - enters), gathered)
        return self._station.position_km[:, None] + range_km * rays

    def density(self, points_km: Floats) -> Floats:
        rays, range_km = rays_to(self._station, points_km)
        enters, leaves = self._cell.chord_km(self._station.position_km, rays)
        leaves = np.maximum(leaves, enters + 1e-9)
        centre, width, _, sweep = self._crossing(rays, enters, leaves)
        per_km = 0.5 / (leaves - enters) + 0.5 * width / (sweep * (width**2 + (range_km - centre) ** 2))
        ring = np.sqrt(np.sqrt(np.abs(0.5 - 0.5 * dot(self._station.frame[0], rays)))) * _RINGS
        return self._per_steradian.take(ring.astype(np.intp), mode="clip") * per_km / range_km**2

    def _crossing(self, rays: Floats, enters: Floats, leaves: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Fit a Cauchy curve where each ray passes the other beam: its centre, width, and the chord's arc."""
        axis = self._other.frame[0]
        offset = self._station.position_km - self._other.position_km
        across = offset - (offset @ axis) * axis
        cos = dot(axis, rays)
        sin2 = np.maximum(1 - cos**2, 1e-12)
        closest = -dot(across, rays) / sin2
        gap2 = np.maximum(across @ across - closest**2 * sin2, 0)
        beam_radius = (offset @ axis + closest * cos) * math.radians(self._other.gains.half_beamwidth_deg)
        centre = np.clip(closest, enters, leaves)
        width = np.sqrt((gap2 + beam_radius**2) / sin2 + (closest - centre) ** 2 + 1e-10)
        start = np.arctan((enters - centre) / width)
        return centre, width, start, np.arctan((leaves - centre) / width) - start


def blocks(
    pair: tuple[PlacedAntenna, PlacedAntenna], cell: Cylinder, quick: bool = False
) -> Iterator[tuple[Floats, Floats, float]]:
    """Yield batches of points (3 × n), with the km³ that each stands for and the fraction of the work done."""
    lattices = cell, _Beam(pair[0], pair[1], cell), _Beam(pair[1], pair[0], cell)
    count = _BLOCK if quick else POINTS
    for first in range(0, count, _BLOCK):
        index = np.arange(first, first + _BLOCK) + 0.5
        unit_cube = np.array([index / count, index / _PLASTIC % 1, index / _PLASTIC**2 % 1])
        for lattice in lattices:
            points_km = lattice.points(unit_cube)
            density = count * sum(each.density(points_km) for each in lattices)
            yield points_km, 1 / np.asarray(density), (first + _BLOCK) / count


def rays_to(station: PlacedAntenna, points_km: Floats) -> tuple[Floats, Floats]:
    """Give the unit vector and the range from an antenna to each point."""
    offset = points_km - station.position_km[:, None]
    range_km = np.sqrt(offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2 + 1e-24)
    return offset / range_km, range_km


def dot(vector: Floats, vectors: Floats) -> Floats:
    """Take the dot product of one vector with many.

    It is written out, because Pyodide has no BLAS and a native one would start threads.
    """
    return vector[0] * vectors[0] + vector[1] * vectors[1] + vector[2] * vectors[2]


def _combine(frame: Floats, parts: Floats) -> Floats:
    return np.array([dot(column, parts) for column in frame.T])
