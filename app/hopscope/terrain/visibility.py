"""What an antenna sees of the ground (F.1096 §4.1, macro-shadowing).

Grid lines are swept outward in four sectors, keeping the horizon on a dense fan of rays.
Eq 25 instead carries the horizon on the grid points, which blurs it at every step.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.ground import BLOCK, HeightGrid
from hopscope.terrain.outlook import Outlook
from hopscope.terrain.sectors import WEDGES, Sector, sectors_around, whole_within
from hopscope.terrain.sparse import SparseSamples

TRAIL_LINES = 80
"""How far in front of a visible sample a ray test may read the viewshed."""
_LINES_AT_ONCE = 32
_ON_THE_LINE = 1e-3  # cells
_NO_HORIZON = -1e9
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
    clearance_m: SparseSamples
    """Height of each sample above the shadow of the nearer ground, as float16. Positive is visible."""

    @property
    def nbytes(self) -> int:
        return self.clearance_m.nbytes

    @cached_property
    def visible_blocks(self) -> Bools:
        """Whether each block has any visible sample."""
        return self.clearance_m.positive_blocks()


def viewshed(ground: HeightGrid, lat: float, lon: float, antenna_m: float, radius_m: float) -> Viewshed:
    """Find the ground that an antenna sees from `antenna_m` above sea level, on an Earth of effective `radius_m`."""
    sectors = sectors_around(ground, lat, lon)
    view = _all_hidden(ground, sectors[0].frame, antenna_m, radius_m)
    for sector in sectors:
        _sweep(ground, view, sector)
    return view


def viewshed_toward(ground: HeightGrid, seen: Outlook, blocks: Ints) -> Viewshed:
    """Find what an antenna sees of some blocks, which are given by their flat indices.

    Their samples, and the TRAIL_LINES lines in front of them, are as in the whole viewshed. Other samples may be left
    as hidden: only the wedges toward the blocks are swept, and only where the antenna may see the ground.
    """
    view = _all_hidden(ground, seen.frame, seen.antenna_m, seen.radius_m)
    for sector in seen.sectors:
        wanted = _covered(ground, sector, blocks)
        if not wanted.size:
            continue
        for _ in range(math.ceil(TRAIL_LINES / _LINES_AT_ONCE)):
            wanted[:-1] |= wanted[1:].copy()
        wanted = _widened(wanted)
        in_front = np.logical_or.accumulate(wanted[::-1])[::-1]
        _sweep(ground, view, sector, wanted | (in_front & _covered(ground, sector, seen.blocks)))
    return view


def _all_hidden(ground: HeightGrid, frame: LocalFrame, antenna_m: float, radius_m: float) -> Viewshed:
    """Start a viewshed. Only a sample right under the antenna is in no sector, and that one is visible."""
    clearance_m = SparseSamples(ground.heights_m.shape, -_LIMIT_M)
    rows = np.flatnonzero(np.abs(np.arange(ground.grid.rows) - frame.row) <= _ON_THE_LINE)
    cols = np.flatnonzero(np.abs(np.arange(ground.grid.cols) - frame.col) <= _ON_THE_LINE)
    under = np.ones((rows.size, cols.size), bool)
    clearance_m.put(rows, cols, _LIMIT_M * under, under)
    return Viewshed(frame, antenna_m, radius_m, clearance_m)


def _covered(ground: HeightGrid, sector: Sector, blocks: Ints) -> Bools:
    """Tell which wedges of each batch of lines these blocks touch."""
    lines = sector.lines(len(sector.sheet(ground.heights_m)), _ON_THE_LINE)
    batches = math.ceil(lines.size / _LINES_AT_ONCE)
    if not batches:
        return np.zeros((0, WEDGES), bool)
    place = (np.array(np.divmod(blocks, ground.heights_m.shape[1] // BLOCK)) + 0.5) * BLOCK
    line, side = place[sector.axis], place[1 - sector.axis]
    near = np.abs(side - sector.middle) <= (sector.sign * (line - sector.centre) + 2 * BLOCK) * (1 + 3 * sector.bend)
    line, side = line[near], side[near]
    along, across, _ = sector.locate(line[:, None], side[:, None])[..., 0, 0]
    first, last = sector.wedges(along, across, BLOCK)
    # A block just outside the sector counts in the outermost wedge, since a ray to it passes samples of this sector.
    first, last = np.minimum(first, WEDGES - 1), np.maximum(last, 0)
    size = batches * (WEDGES + 1)
    changes = np.zeros(size, np.intp)
    for edge in (-BLOCK // 2, BLOCK // 2):
        batch = np.clip((sector.sign * (line - lines[0]) + edge) // _LINES_AT_ONCE, 0, batches - 1)
        start = batch.astype(np.intp) * (WEDGES + 1)
        changes += np.bincount(start + first, minlength=size) - np.bincount(start + last + 1, minlength=size)
    return np.asarray(np.cumsum(changes).reshape(batches, -1)[:, :-1] > 0)


def _widened(wedges: Bools) -> Bools:
    """Add a cell's width on both sides of the marked wedges, and all of the first batch, where a cell is widest."""
    wedges[0] = True
    by_batch = np.ceil(0.75 * WEDGES / np.maximum(np.arange(len(wedges)) * _LINES_AT_ONCE, 1))
    for step in range(int(by_batch[1:].max(initial=0))):
        near = wedges[: np.count_nonzero(by_batch > step)]
        before = near.copy()
        near[:, 1:] |= before[:, :-1]
        near[:, :-1] |= before[:, 1:]
    return wedges


def _sweep(ground: HeightGrid, view: Viewshed, sector: Sector, wedges: Bools | None = None) -> None:
    """Sweep one sector, or only the marked wedges of each batch of its lines."""
    heights_m = sector.sheet(ground.heights_m)
    count, length = heights_m.shape
    lines = sector.lines(count, _ON_THE_LINE)
    if wedges is not None:
        lines = lines[: _LINES_AT_ONCE * (np.flatnonzero(wedges.any(axis=1))[-1] + 1)]
    terms = sector.terms.copy()
    terms[2] /= 2 * view.radius_m
    terms[2, 0, 0] = view.antenna_m
    line_terms = view.frame.powers(sector.axis, 1.0 * lines) @ terms
    side_powers = view.frame.powers(1 - sector.axis, np.arange(length, dtype=float)).T.copy()
    side_offset = np.abs(np.arange(length) - sector.middle)
    rays = np.linspace(-sector.widest, sector.widest, _MIN_RAYS + 1)
    horizon = np.full(rays.shape, _NO_HORIZON)

    for number, start in enumerate(range(0, lines.size, _LINES_AT_ONCE)):
        batch = lines[start : start + _LINES_AT_ONCE]
        own_terms = line_terms[:, start : start + _LINES_AT_ONCE]
        line_offset = np.abs(batch - sector.centre)
        while rays.size < 2 * _RAYS_PER_CELL * line_offset[-1]:
            finer = np.linspace(rays[0], rays[-1], 2 * rays.size - 1)
            rays, horizon = finer, np.interp(finer, rays, horizon)
        half = line_offset[-1] * (1 + 2 * sector.bend) + 2
        sides = np.arange(max(int(sector.middle - half), 0), min(int(sector.middle + half) + 1, length))
        chosen: Any = slice(None)
        marked = None if wedges is None or wedges[number].all() else wedges[number]
        if marked is not None:
            along, across = own_terms[:2, [0, -1]] @ side_powers[:, sides[0] : sides[-1] + 1]
            sides = sides[_sides_in(marked, _wedge_of(sector, across / np.maximum(along, 1e-4)))]
            chosen = _rays_in(marked, rays.size)
            if not sides.size:
                continue

        along, across, level_m = own_terms @ side_powers[:, sides]
        along = np.maximum(along, 1e-4)
        bearing = across / along
        band_m = heights_m[batch.min() : batch.max() + 1][:: sector.sign]
        slope = (np.fmax(band_m[:, sides], _ABYSS_M) - level_m) / along
        before, horizon[chosen] = _horizons(rays[chosen], horizon[chosen], bearing, slope)

        own = side_offset[sides] <= line_offset[:, None]
        if marked is not None:
            own &= marked.take(_wedge_of(sector, bearing))
        above_m = np.clip((slope - before) * along, -_LIMIT_M, _LIMIT_M)
        rows, cols = (sides, batch) if sector.axis else (batch, sides)
        view.clearance_m.put(rows, cols, sector.sheet(above_m), sector.sheet(own))


def _horizons(rays: Floats, horizon: Floats, bearing: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """Carry the rays' horizon over a batch of lines. Gives the horizon before each sample, and that after the batch."""
    by_line = np.empty((len(slope) + 1, rays.size))
    by_line[0] = horizon
    by_line[1:] = _interpolate_rows(rays, bearing, slope)
    if bearing[:, 0].max() > rays[0] or bearing[:, -1].min() <= rays[-1]:
        by_line[1:][(rays < bearing[:, :1]) | (rays >= bearing[:, -1:])] = _NO_HORIZON
    for line in range(len(slope)):
        np.maximum(by_line[line], by_line[line + 1], out=by_line[line + 1])
    return _interpolate_rows(np.clip(bearing, rays[0], rays[-1]), rays, by_line[:-1]), by_line[-1]


def _interpolate_rows(x: Floats, xp: Floats, fp: Floats) -> Floats:
    """Do what `np.interp` does for each row of `xp` and `fp`, in one call.

    `x` and `xp` rise along their rows, and either may be one row for all. A value of `x` outside its row of `xp`
    gives a number that has no meaning.
    """
    span = max(x[..., -1].max(), xp[..., -1].max()) - min(x[..., 0].min(), xp[..., 0].min())
    apart = (span + 1) * np.arange(len(fp))[:, None]
    return np.asarray(np.interp(x + apart, (xp + apart).ravel(), fp.ravel()))


def _wedge_of(sector: Sector, bearing: Floats) -> Ints:
    return whole_within((bearing + sector.widest) * (WEDGES / (2 * sector.widest)), WEDGES - 1)


def _sides_in(marked: Bools, wedge: Ints) -> Bools:
    """Tell which places along the lines are in or next to a marked wedge. `wedge` is for the two outer lines."""
    counts = np.append(0, np.cumsum(marked))
    first, last = wedge.min(axis=0), wedge.max(axis=0)
    first[2:], last[:-2] = first[:-2].copy(), last[2:].copy()
    return np.asarray(counts[last + 1] > counts[first])


def _rays_in(marked: Bools, count: int) -> Ints:
    """List those of `count` rays that are in the marked wedges or on their edges."""
    inside = np.append(np.repeat(marked, (count - 1) // WEDGES), False)
    inside[1:] |= inside[:-1].copy()
    return np.flatnonzero(inside)
