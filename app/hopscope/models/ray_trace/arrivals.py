"""What reaches each height at the far end, interpolated between neighbouring rays."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.ray_trace.atmosphere import Atmosphere
from hopscope.models.ray_trace.rays import Rays, trace
from hopscope.models.ray_trace.surface import Surface

MOST_FOCUSING = 10.0  # in power: ray optics has no finite answer at a caustic
_RAYS = 500
_REFINEMENTS = 2
_LEAST_FOCUSING = 1e-3  # neighbours this far apart went different ways, as at the top of a duct
_SAME_PATCH = 0.05  # of the path: neighbours that bounce farther apart than this met different hills


class Arrivals(NamedTuple):
    """The rays that arrive, with one entry for each way of reaching each height."""

    target: Ints
    """Index of the height."""
    launch: Floats
    slope: Floats
    optical_m: Floats
    focusing: Floats
    """Power relative to free space, from the density of the rays."""
    caustics: Ints
    bounces: Ints
    bounce_x_m: Floats
    grazing_rad: Floats


def covering_rays(surface: Surface, air: Atmosphere, start_m: float, heights_m: Floats, most_bounces: int) -> Rays:
    """Trace a fan that reaches these heights in every way, with more rays where neighbours separate."""
    low_m = heights_m[0]
    high_m = heights_m[-1]
    length_m = surface.x_m[-1]
    rays = trace(surface, air, start_m, _launch_slopes(surface, air, start_m, low_m, high_m), most_bounces)
    for _ in range(_REFINEMENTS):
        ends_m = np.where(rays.arrived, rays.z_m, -np.inf)
        lower_m, upper_m = np.minimum(ends_m[:-1], ends_m[1:]), np.maximum(ends_m[:-1], ends_m[1:])
        wide = np.abs(np.diff(rays.z_m)) > (high_m - low_m) / 20
        unlike = np.diff(rays.arrived) | (np.diff(rays.bounces) != 0) | (np.diff(rays.caustics) != 0)
        unlike |= _apart(rays, length_m)
        wanted = np.flatnonzero(
            (rays.arrived[:-1] | rays.arrived[1:]) & (wide | unlike) & (upper_m > low_m) & (lower_m < high_m)
        )
        if not wanted.size:
            break
        parts = int(np.clip(_RAYS // wanted.size, 2, 16))
        more = rays.launch[wanted, None] + np.diff(rays.launch)[wanted, None] * np.arange(1, parts) / parts
        rays = rays.joined(trace(surface, air, start_m, more.ravel(), most_bounces))
    return rays


def _apart(rays: Rays, length_m: float) -> Bools:
    return np.asarray((np.abs(np.diff(rays.bounce_x_m, axis=0)) > _SAME_PATCH * length_m).any(axis=1))


def _launch_slopes(surface: Surface, air: Atmosphere, start_m: float, low_m: float, high_m: float) -> Floats:
    """Choose enough slopes to reach from `low_m` to `high_m`, directly or by any part of the ground."""
    length_m = surface.x_m[-1]
    lowest_m, highest_m = min(surface.z_m.min(), low_m), max(start_m, high_m)
    bends = air.curvature[(air.edges_m[1:] >= lowest_m) & (air.edges_m[:-1] <= highest_m)]
    trapping = air.trapping_rad(start_m)
    least = min((low_m - start_m) / length_m - bends.max() * length_m / 2, -trapping if trapping else np.inf)
    most = max((high_m - start_m) / length_m - bends.min() * length_m / 2, trapping if trapping else -np.inf)
    direct = np.linspace(least - 2e-4, most + 2e-4, _RAYS)
    at_m = length_m * np.concatenate([np.geomspace(1e-3, 0.04, _RAYS // 5), np.linspace(0.042, 0.999, _RAYS)])
    bend = air.curvature[air.layer(np.asarray(start_m), np.asarray(-1.0))]
    aimed = (np.interp(at_m, surface.x_m, surface.z_m) - start_m) / at_m - bend * at_m / 2
    steep = np.linspace(min(aimed.min(), direct[0]), direct[0], _RAYS // 5)
    slopes = np.unique(np.round(np.concatenate([direct, aimed, steep]), 7))
    return np.asarray(slopes[np.abs(slopes) < 0.5])


def arrivals(rays: Rays, length_m: float, heights_m: Floats) -> Arrivals:
    """Interpolate between neighbouring rays, to find what arrives at each height.

    `heights_m` must rise, and are above sea level. `rays` must be in order of launch angle.
    """
    spread = _LEAST_FOCUSING * np.abs(np.diff(rays.z_m)) > length_m * np.diff(rays.launch)
    apart = _apart(rays, length_m) | spread
    tubes = np.flatnonzero(rays.arrived[:-1] & rays.arrived[1:] & (np.diff(rays.bounces) == 0) & ~apart)
    edges = np.sort(np.searchsorted(heights_m, [rays.z_m[tubes], rays.z_m[tubes + 1]]), axis=0)
    counts = edges[1] - edges[0]
    left = np.repeat(tubes, counts)
    target = np.arange(left.size) + np.repeat(edges[0] - (np.cumsum(counts) - counts), counts)
    width_m = rays.z_m[left + 1] - rays.z_m[left]
    rise_m = heights_m[target] - rays.z_m[left]
    part = rise_m / width_m

    def between(values: Floats) -> Floats:
        weight = part if values.ndim == 1 else part[:, None]
        return values[left] + weight * (values[left + 1] - values[left])

    # A wavefront is square to its rays, so the length changes with height at the rate of the slope.
    sag_m = (rays.slope[left + 1] - rays.slope[left]) * width_m * part * (1 - part) / 2
    focusing = length_m * (rays.launch[left + 1] - rays.launch[left]) / np.abs(width_m)
    return Arrivals(
        target,
        between(rays.launch),
        between(rays.slope),
        between(rays.optical_m) - sag_m,
        np.minimum(focusing, MOST_FOCUSING),
        rays.caustics[left + (part > 0.5)],
        rays.bounces[left],
        between(rays.bounce_x_m),
        between(rays.grazing_rad),
    )
