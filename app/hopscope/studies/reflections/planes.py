"""Finding the reflection points of a profile, and choosing the reflective plane."""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.errors import InputError
from hopscope.models.clearance.ray import fresnel_m, ray_geometry
from hopscope.models.reflections.mirror import PROUD_F1, Paths, find_mirrors, level_steps
from hopscope.models.reflections.plane import Plane, fit_plane, visible_from_both, visible_plane
from hopscope.phrases import phrase
from hopscope.project.options.reflections import ReflectionOptions
from hopscope.studies.reflections.reflector import Reflector
from hopscope.studies.reflections.scene import ReflectionScene

_MOST_POINTS = 6
_SMOOTHING = 0.02  # of the path: less than the ray trace's, so that no candidate is missed
_LEAST_SHARE = 0.1
_MOST_SHIELDING_DB = 15.0
_LEAST_FIELD = 0.01
_SAME_LEVEL_M = 0.1


@dataclass(frozen=True)
class ReflectionPoint:
    """A place that both antennas see at the same angle, with the even stretch around it."""

    distance_km: float
    elevation_m: float
    from_km: float
    to_km: float


def reflection_points(scene: ReflectionScene) -> list[ReflectionPoint]:
    """Find the reflection points on the smoothed ground. Of many, keep those with the longest stretches."""
    surface = scene.surface(False, [], _SMOOTHING * scene.length_km)
    km = scene.distance_km
    near_m, far_m = surface.x_m[1:-1], surface.x_m[-1] - surface.x_m[1:-1]
    a_m, b_m = scene.antennas_m()
    z_m = surface.z_m[1:-1]
    slope = surface.slope(near_m)
    bend = 0.0005 / scene.radius_km
    # The grazing angle from A, less that from B.
    mismatch = 2 * slope + ((a_m - z_m) / near_m - bend * near_m) - ((b_m - z_m) / far_m - bend * far_m)
    usable = (visible_from_both(km, surface.z_m, a_m, b_m, scene.radius_km) & surface.mirror)[1:-1]
    zone_m = fresnel_m(km[1:-1], scene.length_km, scene.longest_wave_m)
    zones = ((scene.ray_m(km[1:-1]) - z_m) / zone_m) ** 2
    points = []
    for index in np.flatnonzero(usable[:-1] & usable[1:] & ((mismatch[:-1] > 0) != (mismatch[1:] > 0))).tolist():
        part = mismatch[index] / (mismatch[index] - mismatch[index + 1])
        at_m = near_m[index] + part * (near_m[index + 1] - near_m[index])
        nearer = index + int(part > 0.5)  # the same point whichever end is A
        run_m = near_m - near_m[nearer]
        even = np.abs(z_m - z_m[nearer] - slope[nearer] * run_m) <= PROUD_F1 * zone_m[nearer]
        first, last = _run(even & (np.abs(zones - zones[nearer]) <= 1), nearer)
        # Water is dead flat in a profile. Stopping at its shores keeps the banks out of the fit.
        flat = _run(_straight(near_m, scene.ground_m[1:-1], index), index)
        if near_m[flat[1]] - near_m[flat[0]] > max(0.3 * (near_m[last] - near_m[first]), 0.03 * surface.x_m[-1]):
            first, last = flat
        limits_km = float(km[min(first, index) + 1]), float(km[max(last, index + 1) + 1])
        points.append(ReflectionPoint(float(at_m / 1000), float(np.interp(at_m, near_m, z_m)), *limits_km))
    longest = sorted(points, key=lambda point: point.from_km - point.to_km)[:_MOST_POINTS]
    return sorted(longest, key=lambda point: point.distance_km)


def _straight(x_m: Floats, z_m: Floats, index: int) -> Bools:
    slope = (z_m[index + 1] - z_m[index]) / (x_m[index + 1] - x_m[index])
    return np.asarray(np.abs(z_m - z_m[index] - slope * (x_m - x_m[index])) < 1e-3)


def _run(good: Bools, index: int) -> tuple[int, int]:
    """Find the first and last index of the unbroken run around `index`."""
    before, after = np.flatnonzero(~good[:index]), np.flatnonzero(~good[index + 1 :])
    return int(before[-1]) + 1 if before.size else 0, index + int(after[0]) if after.size else good.size - 1


def plane_method(options: ReflectionOptions) -> str:
    """Name the method that finds the plane: the chosen one, or the one that the other options imply."""
    if options.plane:
        return options.plane
    if options.plane_elevation_m is not None:
        return "level"
    if options.plane_from_km is not None or options.plane_to_km is not None:
        return "least squares"
    return "automatic"


def choose_reflector(
    scene: ReflectionScene, points: list[ReflectionPoint], options: ReflectionOptions
) -> Reflector | None:
    """Choose the reflective plane. Returns None if an automatic method finds no plane that reflects."""
    method = plane_method(options)
    profile = (scene.distance_km, scene.ground_m)
    if method not in ("automatic", "visible points"):
        return Reflector(scene, _given_plane(scene, method, options), options)
    if method == "automatic" and (mirror := mirror_plane(scene)):
        return Reflector(scene, mirror, options, is_mirror=True)
    seen = visible_plane(*profile, *scene.antennas_m(), scene.radius_km)
    if method == "visible points":
        return Reflector(scene, seen, options) if seen else None
    planes = [*(fit_plane(*profile, point.from_km, point.to_km) for point in points), *([seen] if seen else [])]
    if len(points) > 1:  # on a noisy plain, many small facets are one large mirror
        planes.append(fit_plane(*profile, min(p.from_km for p in points), max(p.to_km for p in points)))
    strengths = {found: _strength(found) for found in (Reflector(scene, plane, options) for plane in planes)}
    best = max(strengths, key=lambda found: strengths[found], default=None)
    return best if best and strengths[best] > _LEAST_FIELD else None


def mirror_plane(scene: ReflectionScene) -> Plane | None:
    """Find the mirror that the link's path check finds, or None. A level one reaches to its shores."""
    profile = scene.profile
    km, ground_m = profile.distance_km, profile.ground_m
    ray = ray_geometry(km, profile.top_m, *scene.antennas_m(), scene.longest_wave_m, scene.radius_km)
    columns = np.array([*scene.antennas_m(), scene.radius_km, scene.longest_wave_m])[:, None, None]
    paths = Paths(km[None], ground_m[None], profile.top_m[None], *columns)
    found = find_mirrors(paths, np.array([ray.least_f1]), km[[ray.critical]])
    plane = Plane(*(float(values[0]) for values in found))
    if np.isnan(plane.at_a_m):
        return None
    if plane.roughness_m or plane.at_a_m != plane.at_b_m:
        return plane
    level = level_steps(km, ground_m) & (np.abs(ground_m[1:] - plane.at_a_m) < _SAME_LEVEL_M)
    steps = np.flatnonzero(level & (km[1:] > plane.start_km) & (km[:-1] < plane.end_km))
    if not steps.size:
        return plane
    first, last = _run(level, int(steps[0]))[0], _run(level, int(steps[-1]))[1]
    return plane._replace(start_km=float(km[first]), end_km=float(km[last + 1]))


def _strength(reflector: Reflector) -> float:
    """Estimate the field that a plane could reflect, without the antennas' beams. It is 0 for a poor mirror."""
    scene = reflector.scene
    plane = reflector.plane
    point = reflector.point
    if not point.exists:
        return 0.0
    share = reflector.zone_share()
    shielding_db = reflector.shielding_db()
    if not plane.start_km <= point.distance_km <= plane.end_km:
        share /= 3  # the edge of the zone may still reflect, but any plane that holds its own point is likelier
    if share < _LEAST_SHARE or shielding_db > _MOST_SHIELDING_DB:
        return 0.0
    fit = np.exp(-0.6 * plane.roughness_m * point.grazing_rad / scene.longest_wave_m)
    return float(fit * min(2 * share, 1) * 10 ** (-shielding_db / 20))


def _given_plane(scene: ReflectionScene, method: str, options: ReflectionOptions) -> Plane:
    start_km = options.plane_from_km or 0.0
    end_km = scene.length_km if options.plane_to_km is None else min(options.plane_to_km, scene.length_km)
    if start_km >= end_km:
        words = "the plane has no length: it starts at {start:km g}, and ends at {end:km .3f}"
        raise InputError(phrase(words, start=start_km, end=end_km))
    if method != "level":
        return fit_plane(scene.distance_km, scene.ground_m, start_km, end_km, method == "two points")
    if options.plane_elevation_m is None:
        raise InputError("a level plane needs its elevation (plane_elevation_m)")
    return Plane(start_km, end_km, options.plane_elevation_m, options.plane_elevation_m, 0.0)
