"""Upper bounds on what a block of terrain can scatter (F.1096 §3.2, eq 16 to 19, block by block)."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Number
from hopscope.models.f1096.facets import Beam, Facets, halves

SECTOR_DB = 30.0  # §2.1
_SIZE_PER_RANGE = 0.1
_MAX_CUTS = 10


class BlockView(NamedTuple):
    """Bounds on how one antenna sees each block of terrain."""

    max_gain: Floats
    least_range_m: Floats
    solid_angle_sr: Floats
    in_sector: Bools


def view_blocks(
    beam: Beam, centre_m: Floats, size_m: float, low_m: Floats, high_m: Floats, radius_m: float
) -> BlockView:
    """Bound the gain, range and solid angle of blocks, as one antenna sees them.

    Each block lies within `size_m` of its centre (east, north), and from `low_m` to `high_m` above the antenna.
    """
    distance_m = np.hypot(*centre_m)
    near_m, far_m = np.maximum(distance_m - size_m, 0), distance_m + size_m
    low_m, high_m = low_m - far_m**2 / (2 * radius_m), high_m - near_m**2 / (2 * radius_m)
    least_range_m = np.hypot(near_m, np.maximum(np.maximum(low_m, -high_m), 0))

    underfoot = near_m < 1e-3
    near_m = np.maximum(near_m, 1e-3)
    # These enclose the block both as tangents of elevation and on a plane that faces it.
    low, high = np.minimum(low_m / near_m, low_m / far_m), np.maximum(high_m / near_m, high_m / far_m)
    side = size_m / np.sqrt(near_m * far_m)
    one = np.ones_like(near_m)
    corners = (np.array([one, sign * side, up]) for sign, up in ((-1, low), (1, low), (1, high), (-1, high)))
    solid_angle_sr = np.where(underfoot, 4 * np.pi, quadrilateral_sr(*corners))

    gap = azimuth_gap(beam, np.arctan2(*centre_m), np.where(underfoot, np.pi, np.arctan(side)))
    in_sector = gap <= np.radians(beam.table.edge_deg(SECTOR_DB))
    return BlockView(max_gain(beam, gap, low, high), least_range_m, solid_angle_sr, in_sector)


def block_bounds(first: BlockView, second: BlockView) -> Floats:
    """Bound each block's scatter by the lesser of eq 16 and 17, without C_t and γ.

    Each equation takes the solid angle at its own end.
    """
    tighter = np.minimum(
        first.solid_angle_sr / np.maximum(second.least_range_m, 1e-6) ** 2,
        second.solid_angle_sr / np.maximum(first.least_range_m, 1e-6) ** 2,
    )
    return np.asarray(first.max_gain * second.max_gain * tighter)


def most_scattered(facets: Facets, beams: tuple[Beam, Beam], negligible: float) -> float:
    """Bound what `scattered` gives for these triangles, or for any parts of them, in 1/m².

    A triangle that is large for its range is cut in two, unless its bound is under `negligible`.
    """
    facets = facets.where(np.asarray((facets.moment_m3 > 0).all(axis=0)))
    corners, moment_m3 = facets.corners[:, :3], facets.moment_m3
    total = 0.0
    for cuts_left in range(_MAX_CUTS, -1, -1):
        centre_m = (corners[0, :2] + corners[1, :2] + corners[2, :2]) / 3
        spokes_m = corners[:, :2] - centre_m
        size_m = np.sqrt((spokes_m * spokes_m).sum(axis=1).max(axis=0))
        distance_m = np.sqrt((centre_m * centre_m).sum(axis=0))
        near_m, far_m = np.maximum(distance_m - size_m, 1e-3), distance_m + size_m
        low_m, high_m = corners[:, 2].min(axis=0), corners[:, 2].max(axis=0)
        low, high = np.minimum(low_m / near_m, low_m / far_m), np.maximum(high_m / near_m, high_m / far_m)
        range2_m2 = near_m**2 + np.maximum(np.maximum(low_m, -high_m), 0) ** 2
        term = np.minimum(*(moment_m3 / np.sqrt(range2_m2))) / (range2_m2[0] * range2_m2[1])
        for end, beam in enumerate(beams):
            term *= max_gain_toward(beam, centre_m[:, end], distance_m[end], size_m[end], low[end], high[end])
        coarse = (term > negligible) & (size_m > _SIZE_PER_RANGE * distance_m).any(axis=0) & (cuts_left > 0)
        total += float(term[~coarse].sum())
        if not coarse.any():
            break
        corners = halves(corners.compress(coarse, axis=-1))
        moment_m3 = np.tile(moment_m3[:, coarse] / 2, 2)
    return total


def azimuth_gap(beam: Beam, azimuth: Floats, half_width: Number) -> Floats:
    """Give the radians from the boresight's azimuth to the nearer edge of a sector, or 0 inside it."""
    turn = np.abs((azimuth - np.arctan2(*beam.axis[:2]) + np.pi) % (2 * np.pi) - np.pi)
    return np.asarray(np.maximum(turn - half_width, 0))


def max_gain(beam: Beam, gap: Floats, low: Floats, high: Floats) -> Floats:
    """Find the greatest gain at least `gap` away in azimuth, between two tangents of elevation."""
    return _max_gain(beam, np.hypot(*beam.axis[:2]) * np.cos(gap), low, high)


def max_gain_toward(
    beam: Beam, centre_m: Floats, distance_m: Floats, size_m: Number, low: Floats, high: Floats
) -> Floats:
    """Find the greatest gain toward ground within `size_m` of a centre, between two tangents of elevation.

    The centre is given as east and north, and `distance_m` is its length.
    """
    east, north, _ = beam.axis
    level = np.hypot(east, north)
    per_m = 1 / np.maximum(distance_m, 1e-6)
    ahead, aside = (
        (east * centre_m[0] + north * centre_m[1]) * per_m,
        (north * centre_m[0] - east * centre_m[1]) * per_m,
    )
    sine = np.minimum(size_m * per_m, 1)
    cosine = np.sqrt(1 - sine * sine)
    on_azimuth = (ahead >= level * cosine) | (sine == 1)
    return _max_gain(beam, np.where(on_azimuth, level, ahead * cosine + np.abs(aside) * sine), low, high)


def _max_gain(beam: Beam, level: Floats, low: Floats, high: Floats) -> Floats:
    """Find the greatest gain between two tangents of elevation. `level` is the boresight's level part toward them."""
    up = beam.axis[2]
    best = np.clip(up / np.maximum(level, 1e-12), low, high)
    at_low, at_best, at_high = ((level + up * one) / np.sqrt(1 + one * one) for one in (low, best, high))
    return beam.table.most_gain_beyond(np.maximum(np.maximum(at_low, at_high), at_best))


def quadrilateral_sr(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Find the solid angle of a convex quadrilateral.

    Its corners are direction vectors of any length, along the first axis, in order round the figure.

    This is the spherical excess of eq 28. Its sum of arccosines has no digits left at the 1e-9 sr of a
    distant block, so each half is taken by Van Oosterom and Strackee (IEEE Trans. BME 30(2), 1983).
    """
    a, b, c, d = (corner / np.sqrt((corner * corner).sum(axis=0)) for corner in (a, b, c, d))
    return _triangle_sr(a, b, c) + _triangle_sr(a, c, d)


def _triangle_sr(a: Floats, b: Floats, c: Floats) -> Floats:
    volume = (a * np.cross(b - a, c - a, axis=0)).sum(axis=0)
    return np.asarray(2 * np.arctan2(np.abs(volume), 1 + (a * b + b * c + c * a).sum(axis=0)))
