"""Terrain triangles as two antennas see them: shadowing, effective area and the sum of F.1096 eq 4.

Each end has its own frame: metres east, north and up from the antenna, with the ground lowered
by d²/(2 R_e). Rays are straight there, and eq 11 is a triple product.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.antennas.two_cuts import ScatterGains

# A piece is cut in two until its longest side is below both of these, at both ends.
_SIDE_PER_RANGE = 0.1
_SIDE_PER_BEAM = 0.4  # of the half beamwidth, or of half the angle off the axis if that is more
_MAX_CUTS = 26


@dataclass(frozen=True, eq=False)
class Beam:
    """An antenna's direction and its gain off the axis."""

    axis: Floats
    """Unit vector of the boresight: east, north, up."""
    table: ScatterGains

    @classmethod
    def aimed(cls, azimuth_deg: float, elevation_deg: float, table: ScatterGains) -> "Beam":
        """Make a beam from its azimuth and elevation."""
        azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
        return cls(np.array([np.sin(azimuth), np.cos(azimuth), np.tan(elevation)]) * np.cos(elevation), table)

    def cos_off_axis(self, point_m: Floats, range_m: Floats) -> Floats:
        """Give the cosine of the angle between the boresight and each point."""
        east, north, up = self.axis
        return np.asarray((east * point_m[0] + north * point_m[1] + up * point_m[2]) / range_m)

    def gain(self, point_m: Floats, range_m: Floats, cos_off_axis: Floats | None = None) -> Floats:
        """Give the power gain toward each point. Pass `cos_off_axis` if it is already known."""
        forward = self.cos_off_axis(point_m, range_m) if cos_off_axis is None else cos_off_axis
        if not self.table.has_cuts:
            return self.table.gain(forward)
        east, north, up = self.axis
        level = np.hypot(east, north)
        ahead_m = (east * point_m[0] + north * point_m[1]) / level
        right_m = (north * point_m[0] - east * point_m[1]) / level
        return self.table.gain_along(forward, right_m / range_m, (level * point_m[2] - up * ahead_m) / range_m)


class Facets(NamedTuple):
    """Terrain triangles, in the frames of both antennas."""

    corners: Floats
    """Shaped (corner, quantity, end, triangle). Quantities: east, north, up, height above the shadow."""
    moment_m3: Floats
    """(end, triangle): area times the antenna's height above the triangle's plane. Over range it is B_e."""
    owner: Ints
    """The cell that each triangle belongs to."""

    def where(self, chosen: Bools) -> "Facets":
        """Keep the chosen triangles."""
        return Facets(*(part.compress(chosen, axis=-1) for part in self))


def facing_moment_m3(corners: Floats) -> Floats:
    """Give eq 11 times the range. It is positive unless the triangle faces away, in micro-shadow (eq 27)."""
    first = corners[0, :3]
    ux, uy, uz = corners[1, :3] - first
    vx, vy, vz = corners[2, :3] - first
    upward = ux * vy - uy * vx
    triple = (uy * vz - uz * vy) * first[0] + (uz * vx - ux * vz) * first[1] + upward * first[2]
    return np.asarray(-0.5 * np.sign(upward) * triple)


def visible_parts(facets: Facets) -> Facets:
    """Cut out the parts that both ends see (eq 7), as triangles."""
    facets = facets.where(np.asarray((facets.moment_m3 > 0).all(axis=0)))
    for end in (0, 1):
        facets = _above_shadow(facets, end)
    return facets


def scattered(facets: Facets, beams: tuple[Beam, Beam], cells: int) -> Floats:
    """Sum G_t G_r A_e / (R_t² R_r²) for each cell, in 1/m². Triangles that are too large are cut up first."""
    corners = facets.corners[:, :3]
    moment_m3 = facets.moment_m3
    owner = facets.owner
    total = np.zeros(cells)
    for cuts_left in range(_MAX_CUTS, -1, -1):
        centre_m = (corners[0] + corners[1] + corners[2]) / 3
        range2_m2 = (centre_m * centre_m).sum(axis=0)
        range_m = np.sqrt(range2_m2)
        longest2_m2 = _squared_sides_m2(corners).max(axis=0)

        term = np.minimum(*(moment_m3 / range_m)) / (range2_m2[0] * range2_m2[1])
        coarse = np.zeros(owner.shape, bool)
        for end, beam in enumerate(beams):
            cos_off = beam.cos_off_axis(centre_m[:, end], range_m[end])
            term *= beam.gain(centre_m[:, end], range_m[end], cos_off)
            feature2 = np.maximum(np.radians(beam.table.half_beamwidth_deg) ** 2, (1 - cos_off) / 2)
            coarse |= longest2_m2 > range2_m2[end] * np.minimum(_SIDE_PER_BEAM**2 * feature2, _SIDE_PER_RANGE**2)
        coarse &= cuts_left > 0
        total += np.bincount(owner, np.where(coarse, 0, term), cells)
        if not coarse.any():
            break
        corners = halves(corners.compress(coarse, axis=-1))
        moment_m3 = np.tile(moment_m3[:, coarse] / 2, 2)
        owner = np.tile(owner[coarse], 2)
    return total


def halves(corners: Floats) -> Floats:
    """Cut triangles in two across their longest sides. All the first halves come before the second ones."""
    apex, left, right = _turned(corners, _squared_sides_m2(corners).argmax(axis=0))
    middle = (left + right) / 2
    return np.concatenate([[apex, left, middle], [apex, middle, right]], axis=-1)


def _squared_sides_m2(corners: Floats) -> Floats:
    """Give the squares of each triangle's sides. Side i lies opposite corner i."""
    sides = corners[[1, 2, 0], :, 0] - corners[[2, 0, 1], :, 0]
    return np.asarray((sides * sides).sum(axis=1))


def _turned(corners: Floats, first: Ints) -> tuple[Floats, Floats, Floats]:
    """Give each triangle's corners, starting from its own `first`."""
    a, b, c = corners
    is_a, is_b = first == 0, first == 1
    return (
        np.where(is_a, a, np.where(is_b, b, c)),
        np.where(is_a, b, np.where(is_b, c, a)),
        np.where(is_a, c, np.where(is_b, a, b)),
    )


def _above_shadow(facets: Facets, end: int) -> Facets:
    """Keep what is above one end's shadow, cutting triangles along the shadow's line."""
    lit = facets.corners[:, 3, end] > 0
    count = lit.sum(axis=0)
    pieces = [facets.where(count == 3)]
    for lit_corners in (1, 2):
        chosen = count == lit_corners
        corners, moment_m3, owner = facets.where(chosen)
        odd, left, right = _turned(corners, (lit[:, chosen] == (lit_corners == 1)).argmax(axis=0))
        s, t = (odd[3, end] / (odd[3, end] - corner[3, end]) for corner in (left, right))
        on_left, on_right = odd + s * (left - odd), odd + t * (right - odd)
        if lit_corners == 1:
            pieces.append(Facets(np.array([odd, on_left, on_right]), moment_m3 * s * t, owner))
        else:
            pieces.append(Facets(np.array([on_left, left, right]), moment_m3 * (1 - s), owner))
            pieces.append(Facets(np.array([on_left, right, on_right]), moment_m3 * s * (1 - t), owner))
    return Facets(*(np.concatenate(parts, axis=-1) for parts in zip(*pieces, strict=True)))
