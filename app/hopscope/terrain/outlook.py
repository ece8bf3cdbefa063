"""Which blocks of ground an antenna may see, found in a small part of the time that a viewshed takes.

Each wedge gets a horizon that is never too high: on some of the grid lines, the lowest ground across the wedge is the
obstacle. A block is surely hidden if its highest sample is under that horizon.
"""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.ground import BLOCK, SQUARE, HeightGrid
from hopscope.terrain.sectors import WEDGES, Sector, sectors_around, whole_within

_ALL_LINES_TO = WEDGES // 2  # cells; each time the distance doubles from there, half as many lines are taken
_FINEST_WALL = 4
_NODES = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2
_SLACK_CELLS = 1e-3  # for each cell of distance; it covers the interpolation between the nodes
_SLACK_SHARE, _SLACK_TANGENT = 1e-3, 1e-5
_NO_HORIZON = -1e6


@dataclass(frozen=True, eq=False)
class Outlook:
    """The blocks that an antenna may see. No sample of any other block is visible in its viewshed."""

    sectors: list[Sector]
    antenna_m: float
    """Above sea level."""
    radius_m: float
    blocks: Ints
    """Rising flat indices."""
    horizon: Floats
    """For each of the blocks, a tangent of elevation under which nothing of it is visible."""

    @property
    def frame(self) -> LocalFrame:
        return self.sectors[0].frame

    @property
    def nbytes(self) -> int:
        return self.blocks.nbytes + self.horizon.nbytes


def outlook(ground: HeightGrid, lat: float, lon: float, antenna_m: float, radius_m: float) -> Outlook:
    """Find the blocks that an antenna may see from `antenna_m` above sea level, on an Earth of effective `radius_m`."""
    sectors = sectors_around(ground, lat, lon)
    horizon = np.full(ground.block_range_m[1].shape, np.inf, np.float32)
    for sector in sectors:
        line, side, own = _Horizons(ground, sector, antenna_m, radius_m).blocks_above()
        sheet = sector.sheet(horizon)
        sheet[line, side] = np.minimum(sheet[line, side], own)
    blocks = np.flatnonzero(horizon < np.inf)
    return Outlook(sectors, antenna_m, radius_m, blocks.astype(np.int32), horizon.ravel()[blocks])


def _polynomials(x: Floats, nodes: Floats, values: Floats) -> Floats:
    """Give at `x` the polynomials through each row of `nodes`. `values` is shaped (quantities, rows, nodes)."""
    powers = np.arange(nodes.shape[1])
    terms = np.linalg.solve(nodes[..., None] ** powers, values.transpose(1, 2, 0))
    return np.asarray(terms.transpose(2, 0, 1) @ x ** powers[:, None])


class _Horizons:
    """Lower bounds on the horizon of one sector, by wedge and by distance, as tangents of elevation."""

    def __init__(self, ground: HeightGrid, sector: Sector, antenna_m: float, radius_m: float) -> None:
        self._ground = ground
        self._sector = sector
        self._antenna_m = antenna_m
        self._radius_m = radius_m
        lines = sector.lines(len(sector.sheet(ground.heights_m)), 1)
        offsets = np.abs(lines - sector.centre)
        strides = 2 ** np.maximum(np.frexp(offsets / _ALL_LINES_TO)[1], 0)
        taken = lines % strides == 0
        self._offsets = offsets[taken]
        # Entry [k, i, j] is the lowest horizon of the 2**k wedges from j on, after the first i lines.
        table = np.full((WEDGES.bit_length(), self._offsets.size + 1, WEDGES), _NO_HORIZON, np.float32)
        if self._offsets.size:
            table[0, 1:] = self._tangents(lines[taken], strides[taken])
            np.fmax.accumulate(table[0], out=table[0])
        for level in range(len(table) - 1):
            run = 2**level
            np.minimum(table[level, :, :-run], table[level, :, run:], out=table[level + 1, :, :-run])
        self._table = table

    def _tangents(self, lines: Ints, strides: Ints) -> Floats:
        """Give the least elevation of the ground on each line in each wedge. It is NaN where ground is missing."""
        sector = self._sector
        last = sector.sheet(self._ground.heights_m).shape[1] - 1
        offsets = self._offsets[:, None]
        reach = offsets * (1 + 2 * sector.bend) + 2
        start, stop = np.maximum(sector.middle - reach, 0), np.minimum(sector.middle + reach, last)
        sides = start + (stop - start) * _NODES
        along, across, _ = sector.locate(1.0 * lines[:, None], sides)[:, :, 0]
        bearings = across / along
        edges = np.linspace(-sector.widest, sector.widest, WEDGES + 1)
        side, along = _polynomials(edges, bearings, np.array([sides, along]))
        ahead, aside = sector.frame.jacobian.T[[sector.axis, 1 - sector.axis]]
        per_along_m = np.hypot(*(sector.sign * ahead[:, None] + aside[:, None] * edges))
        distance_m = (along * per_along_m).astype(np.float32)
        slack = _SLACK_CELLS * offsets
        first, final = (whole_within(one, last) for one in (side[:, :-1] - slack, side[:, 1:] + slack))

        rise_m = np.empty(first.shape, np.float32)
        changes = np.flatnonzero(np.diff(strides, prepend=0, append=0)).tolist()
        for ring in map(slice, changes, changes[1:]):
            rise_m[ring] = self._lowest_m(lines[ring], int(strides[ring.start]), first[ring], final[ring])
        rise_m -= self._antenna_m
        fall = distance_m / (2 * self._radius_m)
        tangent = np.minimum(rise_m / distance_m[:, 1:] - fall[:, 1:], rise_m / distance_m[:, :-1] - fall[:, :-1])
        tangent[(edges[:-1] < bearings[:, :1]) | (edges[1:] > bearings[:, -1:])] = np.nan
        return np.asarray(tangent - (_SLACK_SHARE * np.abs(tangent) + _SLACK_TANGENT))

    def _lowest_m(self, lines: Ints, stride: int, first: Ints, final: Ints) -> Floats:
        """Give the lowest ground on these lines from the start of the cells `first` to the end of the cells `final`."""
        sector = self._sector
        if stride >= _FINEST_WALL:
            heights_m = self._ground.walls_m(sector.axis, stride)
            line_step, side_step = heights_m.shape[1], 1
            lines, first, final = lines // stride, first // stride, np.minimum(final // stride, line_step - 1)
        else:
            heights_m = self._ground.heights_m
            line_step, side_step = (step // heights_m.itemsize for step in sector.sheet(heights_m).strides)
            final = np.minimum(final + 1, sector.sheet(heights_m).shape[1] - 1)
        starts = line_step * lines[:, None]
        index, last = starts + side_step * first, starts + side_step * final
        lowest_m = heights_m.take(last)
        for _ in range(int((final - first).max())):
            np.minimum(lowest_m, heights_m.take(np.minimum(index, last)), out=lowest_m)
            index += side_step
        return np.asarray(lowest_m)

    def blocks_above(self) -> tuple[Ints, Ints, Floats]:
        """List the blocks whose top is above the horizon, by line and side, and give that horizon.

        Large squares are tried first, and then only the blocks of those that remain.
        """
        sector = self._sector
        tops_m = sector.sheet(self._ground.square_tops_m)
        line: Ints = np.arange(tops_m.shape[0])
        side: Ints = np.arange(tops_m.shape[1])
        line = line[sector.sign * ((line + 0.5) * SQUARE - sector.centre) >= -SQUARE / 2]
        line, side, _ = self._above(tops_m, SQUARE, line[None], side[None])
        tops_m = sector.sheet(self._ground.block_range_m[1])
        parts = np.arange(SQUARE // BLOCK)
        line, side = (
            np.minimum(parts.size * index[:, None] + parts, count - 1)
            for index, count in zip((line, side), tops_m.shape, strict=True)
        )
        return self._above(tops_m, BLOCK, line, side)

    def _above(self, tops_m: Floats, cells: int, line: Ints, side: Ints) -> tuple[Ints, Ints, Floats]:
        """Test squares of `cells` a side. `line` and `side` are in groups, as for `Sector.locate`."""
        sector = self._sector
        along, across, distance2_m2 = sector.locate((line + 0.5) * cells, (side + 0.5) * cells)
        first, last = sector.wedges(along, across, cells)
        nearest = sector.sign * ((line + 0.5) * cells - sector.centre) - cells / 2
        inside = np.flatnonzero((first <= last) & (nearest >= -cells)[..., None])
        of_line, j = np.divmod(inside, side.shape[1])
        first, last = first.take(inside), last.take(inside)
        level = np.frexp(last - first + 1)[1] - 1
        before = np.searchsorted(self._offsets, nearest - 0.5).take(of_line)
        row = (level * self._table.shape[1] + before) * WEDGES
        horizon = np.minimum(self._table.take(row + first), self._table.take(row + last + 1 - (1 << level)))

        line, side = line.take(of_line), side.take(of_line // line.shape[1] * side.shape[1] + j)
        distance_m = np.sqrt(np.abs(distance2_m2.take(inside)))
        size_m = sector.frame.half_diagonal_m(cells)
        near_m = np.maximum(distance_m - size_m, 0)
        rise_m = tops_m[line, side] - self._antenna_m - near_m**2 / (2 * self._radius_m)
        above = rise_m >= np.minimum(horizon * near_m, horizon * (distance_m + size_m))
        return line[above], side[above], horizon[above]
