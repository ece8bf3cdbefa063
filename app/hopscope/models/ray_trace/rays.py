"""A fan of rays, followed exactly: in each layer a ray is a parabola, z'' = dM/dz × 10⁻⁶."""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.ray_trace.atmosphere import Atmosphere
from hopscope.models.ray_trace.surface import Arcs, Surface

_MOST_ARCS = 200  # a ray that runs along the axis of a duct crosses it without end


@dataclass(frozen=True, eq=False)
class Rays:
    """A traced fan, with one entry for each ray at the place where it ended."""

    launch: Floats
    x_m: Floats
    z_m: Floats
    slope: Floats
    optical_m: Floats
    """Its electrical length, less the distance."""
    arrived: Bools
    bounces: Ints
    caustics: Ints
    bounce_x_m: Floats
    """A column for each bounce allowed; NaN where it did not happen."""
    grazing_rad: Floats
    _arcs: list[tuple[Ints, Arcs]]

    def heights_m(self, at_m: Floats) -> Floats:
        """Give each ray's heights at the distances `at_m`, with NaN after the ray has ended.

        The answer has a row for each ray. `at_m` is one row for all rays, or a row for each.
        """
        at_m = np.broadcast_to(at_m, (self.launch.size, at_m.shape[-1]))
        heights_m = np.full(at_m.shape, np.nan)
        for rays, arcs in self._arcs:
            each = arcs.column(slice(None))
            x_m = at_m[rays]
            heights_m[rays] = np.where((x_m >= each.x_m) & (x_m <= each.end_m), each.height_m(x_m), heights_m[rays])
        return heights_m

    def joined(self, other: "Rays") -> "Rays":
        """Join the ends of two fans, in order of launch angle. The rays' courses are not kept."""
        order = np.argsort(np.concatenate([self.launch, other.launch]))
        names = [name for name in vars(self) if name != "_arcs"]
        both = {name: np.concatenate([getattr(self, name), getattr(other, name)])[order] for name in names}
        return Rays(**both, _arcs=[])


def trace(surface: Surface, air: Atmosphere, start_m: float, launch: Floats, most_bounces: int) -> Rays:
    """Trace rays that leave the near end at `start_m` above sea level, with the slopes in `launch`."""
    count = launch.size
    length_m = float(surface.x_m[-1])
    x_m = np.zeros(count)
    z_m = np.full(count, float(start_m))
    slope = launch.astype(float)
    optical_m = np.zeros(count)
    bounces = np.zeros(count, np.intp)
    caustics = np.zeros(count, np.intp)
    bounce_x_m, grazing_rad = (np.full((count, most_bounces), np.nan) for _ in range(2))
    # How height and slope change with the launch angle. Each time the first passes zero, the ray has met a caustic.
    width_m = np.full(count, 1e-9)
    fanning = np.ones(count)
    layer = air.layer(z_m, slope)
    live = np.arange(count)
    pieces: list[tuple[Ints, Arcs]] = []
    for _ in range(_MOST_ARCS):
        if not live.size:
            break
        bend = air.curvature[layer[live]]
        floor_m = air.edges_m[layer[live]]
        ceiling_m = air.edges_m[layer[live] + 1]
        x0, z0, s0 = x_m[live], z_m[live], slope[live]
        up_m, down_m = _run_to_m(ceiling_m - z0, s0, bend), _run_to_m(z0 - floor_m, -s0, -bend)
        arcs = Arcs(x0, np.minimum(x0 + np.minimum(up_m, down_m), length_m), z0, s0, bend)
        hit_m = surface.first_hit_m(arcs)
        hit = np.isfinite(hit_m)
        x1 = np.minimum(hit_m, arcs.end_m)
        pieces.append((live, arcs._replace(end_m=x1)))

        run_m = x1 - x0
        turn = bend * run_m
        optical_m[live] += run_m * (s0**2 / 2 + 1e-6 * air.m_units(z0) + s0 * turn + turn**2 / 3)
        x_m[live] = x1
        z_m[live] = arcs.height_m(x1)
        slope[live] = s0 + turn
        wider_m = width_m[live] + fanning[live] * run_m
        caustics[live] += wider_m * width_m[live] < 0
        width_m[live] = wider_m

        crossing = ~hit & (x1 < length_m)
        rays = live[crossing]
        upward = (up_m < down_m)[crossing]
        z_m[rays] = np.where(upward, ceiling_m[crossing], floor_m[crossing])
        layer[rays] += np.where(upward, 1, -1)
        steepness = np.where(upward, 1, -1) * np.maximum(np.abs(slope[rays]), 1e-9)
        fanning[rays] += (air.curvature[layer[rays]] - bend[crossing]) * width_m[rays] / steepness

        ground = surface.slope(x1)
        grazing = ground - slope[live]
        bouncing = hit & (grazing > 0) & (bounces[live] < most_bounces) & surface.reflects(x1)
        rays = live[bouncing]
        at_m = x1[bouncing]
        grazing = grazing[bouncing]
        bounce_x_m[rays, bounces[rays]] = at_m
        grazing_rad[rays, bounces[rays]] = grazing
        bounces[rays] += 1
        slope[rays] += 2 * grazing
        hollow = surface.slope(at_m + 0.5) - surface.slope(at_m - 0.5) - bend[bouncing]
        width_m[rays], fanning[rays] = -width_m[rays], 2 * hollow * width_m[rays] / grazing - fanning[rays]
        live = live[crossing | bouncing]
    return Rays(launch, x_m, z_m, slope, optical_m, x_m >= length_m, bounces, caustics, bounce_x_m, grazing_rad, pieces)


def _run_to_m(rise_m: Floats, slope: Floats, curvature: Floats) -> Floats:
    """Find how far a parabola runs before it climbs `rise_m`. It is infinite if it never does."""
    with np.errstate(all="ignore"):
        root = np.sqrt(slope**2 + 2 * curvature * np.maximum(rise_m, 0))
        run_m = np.where(slope > 0, 2 * np.maximum(rise_m, 0) / (slope + root), (root - slope) / curvature)
    return np.where(np.isfinite(run_m) & ((slope > 0) | (curvature > 0)), run_m, np.inf)
