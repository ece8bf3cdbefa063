"""The four sectors in which a grid is swept outward from an antenna."""

from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Floats, Ints
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.ground import HeightGrid

WEDGES = 128
"""How many wedges a sector has. Each is an equal run of bearings."""
Sheet = TypeVar("Sheet", bound=NDArray[Any])


class Sector(NamedTuple):
    """The grid's rows (axis 0) or columns (axis 1) on one side of an antenna. Both are called lines.

    A place is `along` the sector and `across` it, in units of about a cell. A geodesic from the antenna has one
    bearing, which is `across / along`.
    """

    frame: LocalFrame
    axis: int
    sign: int
    terms: Floats
    """The coefficients of `along`, `across` and the squared distance, with the powers of the line first."""
    bend: float
    """The most that a grid line turns, in radians."""

    @property
    def centre(self) -> float:
        """The antenna's place among the lines."""
        return self.frame.col if self.axis else self.frame.row

    @property
    def middle(self) -> float:
        """The antenna's place along a line."""
        return self.frame.row if self.axis else self.frame.col

    @property
    def widest(self) -> float:
        """The greatest bearing, to either side."""
        return 1 + self.bend

    def sheet(self, samples: Sheet) -> Sheet:
        """Turn an array of the grid so that its first axis counts the lines."""
        return samples.T if self.axis else samples

    def lines(self, count: int, least: float) -> Ints:
        """List those of `count` lines that are over `least` cells from the antenna, outward."""
        lines = np.arange(count)[:: self.sign]
        return np.asarray(lines[self.sign * (lines - self.centre) > least])

    def locate(self, line: Floats, side: Floats) -> Floats:
        """Give `along`, `across` and the squared distance in m², shaped (3, groups, lines, sides).

        `line` and `side` have a row for each group. Each line of a group is taken with each of its sides.
        """
        by_line = self.frame.powers(self.axis, line.ravel()) @ self.terms
        by_side = self.frame.powers(1 - self.axis, side.ravel())
        count = self.terms.shape[-1]
        return by_line.reshape(3, *line.shape, count) @ by_side.reshape(*side.shape, count).transpose(0, 2, 1)

    def wedges(self, along: Floats, across: Floats, cells: int) -> tuple[Ints, Ints]:
        """Give the first and the last wedge that squares of `cells` a side may touch, from their centres.

        The first is after the last for a square outside the sector.
        """
        half = cells * (0.5 + self.bend)
        nearest, farthest = np.maximum(along - half, 1e-6), np.maximum(along + half, 1e-6)
        low, high = across - half, across + half
        scale = WEDGES / (2 * self.widest)
        first = np.minimum(low / nearest, low / farthest) * scale + WEDGES / 2
        last = np.maximum(high / nearest, high / farthest) * scale + WEDGES / 2
        return whole_within(first, WEDGES), whole_within(last + 1, WEDGES) - 1


def sectors_around(ground: HeightGrid, lat: float, lon: float) -> list[Sector]:
    """Divide the ground around a place into its four sectors."""
    frame = LocalFrame(ground.grid, lat, lon)
    straight = np.tensordot(np.linalg.inv(frame.jacobian), frame.terms[:2], 1)
    size_m = max(np.multiply(ground.heights_m.shape, ground.grid.spacing_m))
    bend = float(min(0.01 + size_m * abs(np.tan(np.radians(lat))) / 6.4e6, 0.4))
    sectors = []
    for axis in (0, 1):
        for sign in (1, -1):
            terms = np.array([sign * straight[axis], straight[1 - axis], frame.terms[2]])
            sectors.append(Sector(frame, axis, sign, terms.transpose(0, 2, 1) if axis else terms, bend))
    return sectors


def whole_within(values: Floats, most: int) -> Ints:
    """Round values down to whole numbers from 0 to `most`."""
    return np.asarray(np.minimum(np.maximum(values, 0), most).astype(np.intp))
