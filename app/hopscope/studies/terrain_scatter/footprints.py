"""Upper bounds on a pair's scatter, which spare most pairs of a network their viewsheds and their sum.

The first is that of F.1096 §3.2, block by block, from a footprint that is kept for each antenna. The blocks with the
greatest bounds are then bounded again, triangle by triangle, until the whole is too weak to matter.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.cache import ByteCache
from hopscope.models.f1096.bounds import max_gain_toward, most_scattered
from hopscope.models.f1096.facets import Facets, facing_moment_m3
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.studies.common.aim import Aim
from hopscope.studies.terrain_scatter.cells import TRIANGLES, any_corner
from hopscope.studies.terrain_scatter.gamma import gamma_rows
from hopscope.studies.terrain_scatter.scene import antenna_place, beam_of, outlook_from
from hopscope.terrain.ground import BLOCK, HeightGrid, block_samples
from hopscope.terrain.outlook import Outlook

_ROUNDING = 1.001  # of float32
_FEWEST_BLOCKS, _MOST_BLOCKS = 16, 256  # in a batch
_LEFT_TO_BLOCKS = 0.5
"""The share of what is still free under the limit that a batch tries to leave to the bounds of the other blocks."""
_NEGLIGIBLE = 0.01  # of the limit, for one triangle
_FROM_CENTRE = np.arange(BLOCK + 1) - BLOCK / 2


class Footprint(NamedTuple):
    """What F.1096 eq 16 and 17 need of one antenna, for each block of its outlook."""

    gain_solid_angle: Floats
    """The greatest gain times the solid angle above the horizon."""
    gain_per_range2: Floats
    """The greatest gain over squared range."""

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


_footprints: ByteCache[Footprint] = ByteCache(40 << 20)


class PairBound:
    """The ground that two antennas may both see, with upper bounds on the sum of F.1096 eq 4 over it, in 1/m²."""

    def __init__(self, ground: HeightGrid, aims: tuple[Aim, Aim], options: ScatterOptions) -> None:
        self._ground = ground
        self._beams = beam_of(aims[0]), beam_of(aims[1])
        self._gamma = _ROUNDING * 10 ** (max(row.gamma_db for row in gamma_rows(options)) / 10)
        self.places = [antenna_place(ground, end, options.k_factor) for end in aims]
        self._outlooks = first, second = [outlook_from(ground, place) for place in self.places]
        one, two = (_footprint(ground, seen, end) for seen, end in zip(self._outlooks, aims, strict=True))
        i, j = (
            np.flatnonzero(_flags(ground, other.blocks).take(own.blocks))
            for own, other in ((first, second), (second, first))
        )
        bounds = self._gamma * np.minimum(
            one.gain_solid_angle[i].astype(float) * two.gain_per_range2[j],
            two.gain_solid_angle[j].astype(float) * one.gain_per_range2[i],
        )
        order = np.argsort(-bounds, kind="stable")
        self.blocks: Ints = first.blocks[i[order]]
        """Flat indices, from the greatest bound down."""
        self._bounds = bounds[order]
        self._horizons = first.horizon[i[order]], second.horizon[j[order]]

    def most(self, limit: float = np.inf) -> float:
        """Give an upper bound. It is tightened until it is under `limit`, or until that is out of reach."""
        rest = np.append(np.cumsum(self._bounds[::-1])[::-1], 0.0)
        done = 0
        total = 0.0
        while total < limit <= total + rest[done]:
            needed = int(np.searchsorted(-rest, -_LEFT_TO_BLOCKS * (limit - total)))
            batch = slice(done, min(max(needed, done + _FEWEST_BLOCKS), done + _MOST_BLOCKS, self.blocks.size))
            found = self._gamma * most_scattered(self._facets(batch), self._beams, _NEGLIGIBLE * limit / self._gamma)
            total += min(found, float(self._bounds[batch].sum()))
            done = batch.stop
        return total + float(rest[done])

    def _facets(self, batch: slice) -> Facets:
        """Make the triangles of those cells in a batch of blocks that both antennas may see."""
        row, col = np.divmod(self.blocks[batch], self._ground.heights_m.shape[1] // BLOCK)
        heights_m = block_samples(self._ground.heights_m, row, col)
        samples_m = np.empty((3, 2, *heights_m.shape))
        cells: Bools = np.ones((row.size, BLOCK, BLOCK), bool)
        for end, seen in enumerate(self._outlooks):
            centre_m, per_row_m, per_col_m = seen.frame.block_axes_m(row, col, BLOCK)[..., None, None]
            samples_m[:2, end] = east, north = centre_m + _FROM_CENTRE[:, None] * per_row_m + _FROM_CENTRE * per_col_m
            distance2_m2 = east * east + north * north
            samples_m[2, end] = heights_m - (distance2_m2 / (2 * seen.radius_m) + seen.antenna_m)
            cells &= any_corner(samples_m[2, end] >= self._horizons[end][batch, None, None] * np.sqrt(distance2_m2))
        block, i, j = np.nonzero(cells)
        first = (block * (BLOCK + 1) + i) * (BLOCK + 1) + j
        flat = (first + (TRIANGLES @ [BLOCK + 1, 1]).T[..., None]).reshape(3, -1)
        corners = samples_m.reshape(3, 2, -1).take(flat, axis=-1).transpose(2, 0, 1, 3)
        return Facets(corners, facing_moment_m3(corners), np.zeros(flat.shape[1], np.int8))


def _flags(ground: HeightGrid, blocks: Ints) -> Bools:
    flags = np.zeros(ground.block_range_m[0].size, bool)
    flags[blocks] = True
    return flags


def _footprint(ground: HeightGrid, seen: Outlook, end: Aim) -> Footprint:
    def make() -> Footprint:
        row, col = np.divmod(seen.blocks, ground.heights_m.shape[1] // BLOCK)
        centre_m = seen.frame.offset_m((row + 0.5) * BLOCK, (col + 0.5) * BLOCK)
        size_m = seen.frame.half_diagonal_m(BLOCK)
        distance_m = np.sqrt((centre_m * centre_m).sum(axis=0))
        near_m, far_m = np.maximum(distance_m - size_m, 1e-3), distance_m + size_m
        low_m, high_m = (
            heights_m[row, col] - (seen.antenna_m + range_m**2 / (2 * seen.radius_m))
            for heights_m, range_m in zip(ground.block_range_m, (far_m, near_m), strict=True)
        )
        high = np.maximum(high_m / near_m, high_m / far_m)
        low = np.clip(seen.horizon, np.minimum(low_m / near_m, low_m / far_m), high)
        gain = max_gain_toward(beam_of(end), centre_m, distance_m, size_m, low, high)
        # An angle is no greater than its tangent, and two sines differ by no more than their tangents do.
        width = np.minimum(2 * size_m / np.sqrt(near_m * far_m), 2 * np.pi)
        range2_m2 = near_m**2 + np.maximum(np.maximum(low_m, -high_m), 0) ** 2
        return Footprint((gain * width * np.minimum(high - low, 2)).astype("f4"), (gain / range2_m2).astype("f4"))

    return _footprints.get((ground.key, seen.radius_m, beam_key(end)), make)


def beam_key(end: Aim) -> tuple[object, ...]:
    """Give all that an antenna's part in the sum depends on. The carriers of one antenna have the same key."""
    station = end.station
    place = station.lat, station.lon, station.height_m, end.altitude_m
    return *place, end.azimuth_deg, end.elevation_deg, station.gain_dbi, station.pattern
