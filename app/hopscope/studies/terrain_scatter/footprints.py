"""The block bounds of F.1096 §3.2, kept for each station.

A footprint is under a hundredth of the size of a viewshed, so a whole network's fit in memory. Two of them bound a
pair's scatter without any terrain being swept again.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.cache import ByteCache
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.studies.common.aim import Aim
from hopscope.studies.terrain_scatter.gamma import gamma_rows
from hopscope.studies.terrain_scatter.scene import beam_of, pair_ground, station_view
from hopscope.studies.terrain_scatter.summation import blocks_seen, known_blocks
from hopscope.terrain.ground import HeightGrid
from hopscope.terrain.mosaic import Terrain

_ROUNDING = 1.001  # of float32


class Footprint(NamedTuple):
    """The blocks of ground that one antenna sees, with the upper bounds that F.1096 eq 16 and 17 need."""

    blocks: Ints
    """Those that the antenna sees, as rising flat indices."""
    gain_solid_angle: Floats
    """The greatest gain times solid angle."""
    gain_per_range2: Floats
    """The greatest gain over squared range."""

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


_footprints: ByteCache[Footprint] = ByteCache(80 << 20)


def pair_upper_bound(terrain: Terrain, aims: tuple[Aim, Aim], options: ScatterOptions) -> float:
    """Give an upper bound on the sum of F.1096 eq 4 for a pair, in 1/m²."""
    ground, _ = pair_ground(terrain, aims, options)
    one, two = (_footprint(ground, end, options.k_factor) for end in aims)
    _, i, j = np.intersect1d(one.blocks, two.blocks, assume_unique=True, return_indices=True)
    both = np.minimum(
        one.gain_solid_angle[i].astype(float) * two.gain_per_range2[j],
        two.gain_solid_angle[j].astype(float) * one.gain_per_range2[i],
    )
    return float(_ROUNDING * 10 ** (max(row.gamma_db for row in gamma_rows(options)) / 10) * both.sum())


def _footprint(ground: HeightGrid, end: Aim, k_factor: float) -> Footprint:
    def make() -> Footprint:
        view = station_view(ground, end, k_factor)
        row, col = known_blocks(ground, view.visible_blocks)
        seen = blocks_seen(ground, view, beam_of(end), row, col)
        gain_solid_angle = seen.max_gain * seen.solid_angle_sr
        gain_per_range2 = seen.max_gain / np.maximum(seen.least_range_m, 1e-6) ** 2
        return Footprint(
            (row * view.visible_blocks.shape[1] + col).astype("i4"),
            gain_solid_angle.astype("f4"),
            gain_per_range2.astype("f4"),
        )

    key = ground.key, k_factor, end.station, end.altitude_m, end.azimuth_deg, end.elevation_deg
    return _footprints.get(key, make)
