"""How much the ground that is not loaded could add, beyond the terrain's edge or in its voids.

The estimate takes that ground to be as high as the highest loaded sample, wherever this puts it
above the horizons of both ends, and applies F.1096 eq 16 along a fan of rays. Declared sea is taken at 0 m.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.geo.text import tile_name
from hopscope.models.f1096.bounds import azimuth_gap, max_gain
from hopscope.studies.terrain_scatter.scene import ScatterScene
from hopscope.terrain.frame import REACH_M

_STEPS = 120


class Gap(NamedTuple):
    """What the missing ground might scatter, the tiles that would supply it, and the height taken for it."""

    term: float
    """Without γ, in 1/m²."""
    tiles: list[str]
    highest_m: float


class _Fan(NamedTuple):
    azimuth: Floats
    distance_m: Floats
    row: Floats
    col: Floats
    missing: Bools
    horizon: Floats
    """Tangent of elevation, over the known ground up to each point."""
    top: Floats
    """The same for the highest ground, at each distance."""


def missing_ground(scene: ScatterScene, range_m: float) -> Gap:
    """Estimate the most that the missing ground within `range_m` could scatter."""
    highest_m = 0.0 if scene.sea_beyond else float(np.nanmax(scene.ground.block_range_m[1]))
    fans = [_fan(scene, end, min(range_m, REACH_M), highest_m) for end in (0, 1)]
    return min((_gap(scene, end, fans[end], fans[1 - end], highest_m) for end in (0, 1)), key=lambda gap: gap.term)


def _fan(scene: ScatterScene, end: int, range_m: float, highest_m: float) -> _Fan:
    view, beam = scene.views[end], scene.beams[end]
    heights_m = scene.ground.heights_m
    in_beam_deg = min(beam.table.half_beamwidth_deg, 5) * np.linspace(-4, 4, 17)
    azimuth = np.sort(np.radians(np.append(np.arange(0, 360, 3), (scene.aims[end].azimuth_deg + in_beam_deg) % 360)))
    distance_m = range_m * np.linspace(0, 1, _STEPS + 1)[1:] ** 2
    per_metre = np.linalg.solve(view.frame.jacobian, [np.sin(azimuth), np.cos(azimuth)])
    row = view.frame.row + np.outer(per_metre[0], distance_m)
    col = view.frame.col + np.outer(per_metre[1], distance_m)
    i, j = np.rint(row).astype(int), np.rint(col).astype(int)
    inside = (i >= 0) & (i < heights_m.shape[0]) & (j >= 0) & (j < heights_m.shape[1])
    ground_m = np.where(inside, heights_m[i * inside, j * inside], np.nan)
    level_m = view.antenna_m + distance_m**2 / (2 * view.radius_m)
    horizon = np.maximum.accumulate(np.fmax((ground_m - level_m) / distance_m, -1), axis=1)
    return _Fan(azimuth, distance_m, row, col, np.isnan(ground_m), horizon, (highest_m - level_m) / distance_m)


def _gap(scene: ScatterScene, end: int, own: _Fan, other: _Fan, highest_m: float) -> Gap:
    ray, step = np.nonzero(own.missing & (own.top > own.horizon))
    row, col = own.row[ray, step], own.col[ray, step]
    east, north = scene.views[1 - end].frame.offset_m(row, col)
    distance_m = np.maximum(np.hypot(east, north), 1)
    azimuth = np.arctan2(east, north) % (2 * np.pi)
    other_ray = np.searchsorted(other.azimuth, azimuth) % other.azimuth.size
    other_step = np.minimum(np.searchsorted(other.distance_m, distance_m), _STEPS - 1)
    low, high = own.horizon[ray, step], own.top[step]
    other_low, other_high = other.horizon[other_ray, other_step], other.top[other_step]

    blur = np.gradient(own.distance_m)[step] / 2 / distance_m  # the other beam must not slip between two steps
    beam, other_beam = scene.beams[end], scene.beams[1 - end]
    gain = max_gain(beam, azimuth_gap(beam, own.azimuth[ray], 0.0), low, high)
    gain *= max_gain(other_beam, azimuth_gap(other_beam, azimuth, blur), other_low, other_high)
    solid_angle_sr = np.gradient(own.azimuth)[ray] * (np.arctan(high) - np.arctan(low))
    term = (other_high > other_low) * gain * solid_angle_sr / distance_m**2

    by_ray = np.zeros(own.azimuth.size)
    np.maximum.at(by_ray, ray, term)  # a ray meets the ground once
    worst = np.argsort(-term)[:50]
    worst = worst[term[worst] > term.max(initial=0) / 10]
    tiles = [tile_name(lat, lon) for lat, lon in zip(*scene.ground.grid.position(row[worst], col[worst]), strict=True)]
    return Gap(float(by_ray.sum()), list(dict.fromkeys(tiles)), highest_m)
