"""What an antenna sees of the ground (F.1096 §4.1, macro-shadowing).

Grid lines are swept outward in four sectors, keeping the horizon on a dense fan of rays.
Eq 25 instead carries the horizon on the grid points, which blurs it at every step.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.ground import HeightGrid, reduce_blocks

_LINES_AT_ONCE = 32
_RAYS_PER_CELL = 2
_MIN_RAYS = 2048
_ABYSS_M = -20000.0  # stands in for missing ground, which hides nothing
_LIMIT_M = 30000.0  # within float16


@dataclass(frozen=True, eq=False)
class Viewshed:
    """Which samples of the ground one antenna sees."""

    frame: LocalFrame
    antenna_m: float
    """Above sea level."""
    radius_m: float
    clearance_m: Floats
    """Height of each sample above the shadow of the nearer ground, as float16. Positive is visible."""

    @property
    def nbytes(self) -> int:
        return self.clearance_m.nbytes

    @cached_property
    def visible_blocks(self) -> Bools:
        """Whether each block has any visible sample."""
        # A positive float16 is a positive int16, and integers compare far faster.
        return np.asarray(reduce_blocks(np.maximum, self.clearance_m.view(np.int16)) > 0)


def viewshed(ground: HeightGrid, lat: float, lon: float, antenna_m: float, radius_m: float) -> Viewshed:
    """Find the ground that an antenna sees from `antenna_m` above sea level, on an Earth of effective `radius_m`."""
    frame = LocalFrame(ground.grid, lat, lon)
    clearance_m = np.full(ground.heights_m.shape, _LIMIT_M, np.float16)
    # In `straight` coordinates a geodesic from the antenna is a straight line, and a unit is about a cell.
    straight = np.tensordot(np.linalg.inv(frame.jacobian), frame.terms[:2], 1)
    drop = frame.terms[2] / (2 * radius_m)
    drop[0, 0] = antenna_m
    size_m = max(np.multiply(ground.heights_m.shape, ground.grid.spacing_m))
    bend = min(0.01 + size_m * abs(np.tan(np.radians(lat))) / 6.4e6, 0.4)  # of grid lines, in radians
    for axis in (0, 1):
        terms = np.array([straight[axis], straight[1 - axis], drop])
        sheet = (ground.heights_m.T, clearance_m.T) if axis else (ground.heights_m, clearance_m)
        for sign in (1, -1):
            _sweep(*sheet, frame, terms.transpose(0, 2, 1) if axis else terms, axis, sign, bend)
    return Viewshed(frame, antenna_m, radius_m, clearance_m)


def _sweep(
    heights_m: Floats, clearance_m: Floats, frame: LocalFrame, terms: Floats, axis: int, sign: int, bend: float
) -> None:
    """Sweep one sector. Lines are the first axis of the arrays; a ray is a value of `across / along`."""
    centre, middle = (frame.col, frame.row) if axis else (frame.row, frame.col)
    count, length = heights_m.shape
    lines = np.arange(count)[::sign]
    lines = lines[sign * (lines - centre) > 1e-3]
    side_powers = frame.powers(1 - axis, np.arange(length, dtype=float)).T.copy()
    side_offset = np.abs(np.arange(length) - middle)
    rays = np.linspace(-1 - bend, 1 + bend, _MIN_RAYS + 1)
    horizon = np.full(rays.shape, -1e9)

    for start in range(0, lines.size, _LINES_AT_ONCE):
        batch = lines[start : start + _LINES_AT_ONCE]
        line_offset = np.abs(batch - centre)
        while rays.size < 2 * _RAYS_PER_CELL * line_offset[-1]:
            finer = np.linspace(rays[0], rays[-1], 2 * rays.size - 1)
            rays, horizon = finer, np.interp(finer, rays, horizon)
        half = line_offset[-1] * (1 + 2 * bend) + 2
        side = slice(max(int(middle - half), 0), min(int(middle + half) + 1, length))

        along, across, level_m = frame.powers(axis, 1.0 * batch) @ terms @ side_powers[:, side]
        along = np.maximum(sign * along, 1e-4)
        bearing = across / along
        slope = (np.fmax(heights_m[batch, side], _ABYSS_M) - level_m) / along
        before = np.empty_like(slope)
        firsts = np.searchsorted(rays, bearing[:, 0])
        lasts = np.searchsorted(rays, bearing[:, -1])
        for i, (first, last) in enumerate(zip(firsts.tolist(), lasts.tolist(), strict=True)):
            before[i] = np.interp(bearing[i], rays, horizon)
            crossed = horizon[first:last]
            np.maximum(crossed, np.interp(rays[first:last], bearing[i], slope[i]), out=crossed)

        own = side_offset[side] <= line_offset[:, None]
        above_m = np.clip((slope - before) * along, -_LIMIT_M, _LIMIT_M)
        clearance_m[batch, side] = np.where(own, above_m.astype(np.float16), clearance_m[batch, side])
