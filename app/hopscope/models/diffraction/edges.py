"""Methods that treat the ground as one or more edges, sharp or rounded."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from hopscope.models.diffraction import formulas
from hopscope.models.diffraction.hills import FLATTEST, Hill, find_hills, hill_shape
from hopscope.models.diffraction.path import DiffractionPath, Outcome, Point, Step
from hopscope.notes import NoteKind

Span = tuple[Point, Hill, Point]
"""A hill, between the two points that its loss is reckoned from."""
AVERAGE_BEYOND_GRAZING = NoteKind(
    "average-beyond-grazing", "The average line is meant for near-grazing paths; it grows without limit beyond."
)
NO_CREST = NoteKind(
    "obstacle-not-on-crest", "The chosen point is on no crest that the ray touches, so give its radius."
)
FLAT_OBSTACLE = NoteKind("obstacle-too-flat", "The obstacle is about as flat as the Earth, so it is not isolated.")
NEAR_OBSTACLE = NoteKind("obstacle-too-near", "An antenna is too near the obstacle for it to count as isolated.")
OBSTACLES_LEFT_OUT = NoteKind("obstacles-left-out", "The path has {count} obstacles, and only one is counted.")
DEYGOUT_OBSTACLES = NoteKind(
    "deygout-many-obstacles",
    "Deygout's method is meant for two obstacles, and this path has {count}. It counts at most three.",
)
EPSTEIN_PETERSON_OBSTACLES = NoteKind(
    "epstein-peterson-many-obstacles", "Epstein-Peterson is meant for at most 10 obstacles."
)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What a planner may set by eye. Distances are from the path's start."""

    obstacle_km: float | None = None
    radius_km: float | None = None
    plane_km: tuple[float, float] | None = None
    rounded: str = "major"
    """Which obstacles the Pathloss selection gives a radius: major, all or neither."""
    multiple_edges: str = "deygout"
    most_obstacles: int = 2
    foreground: bool = True


def edge_step(path: DiffractionPath, start: Point, apex: Point, end: Point, radius_m: float | None = None) -> Step:
    """Find the loss of one edge between two points. With a radius it is rounded, and otherwise sharp."""
    nu = path.nu(start, apex, end)
    at_km = apex.along_m / 1000
    if radius_m is None:
        return Step("Knife edge", formulas.knife_edge_db(nu), at_km, -nu / math.sqrt(2))
    near_km, far_km = at_km - start.along_m / 1000, end.along_m / 1000 - at_km
    rho = formulas.curvature_index(radius_m / 1000, path.frequency_mhz, near_km, far_km)
    return Step("Rounded obstacle", formulas.rounded_db(nu, rho), at_km, -nu / math.sqrt(2), radius_m / 1000)


def lone_step(path: DiffractionPath, apex: Point, radius_m: float | None = None) -> Step:
    """Find the loss of one edge between the two antennas."""
    return edge_step(path, path.ends[0], apex, path.ends[1], radius_m)


def knife_edge(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss of a knife edge at the chosen point, or at the point of least clearance."""
    return Outcome("Knife edge", [lone_step(path, _chosen_point(path, choices))])


def average(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss of a typical wooded hill at the chosen point, or at the point of least clearance."""
    point = _chosen_point(path, choices)
    loss_db = formulas.average_db(path.nu(path.ends[0], point, path.ends[1]))
    notes = [AVERAGE_BEYOND_GRAZING()] if loss_db > 40 else []
    return Outcome("Average", [replace(lone_step(path, point), name="Average obstacle", loss_db=loss_db)], notes)


def effective_knife_edge(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find the loss of one knife edge where the horizon rays cross."""
    apex = path.crossing if path.obstructed else path.point(path.worst)
    return Outcome("Effective knife edge", [lone_step(path, apex)])


def rounded_obstacle(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss of one rounded obstacle, whose radius is given or fitted to its crest."""
    hills = find_hills(path)
    point = _chosen_point(path, choices)
    notes = []
    under = [hill for hill in hills if path.along_m[hill.first] <= point.along_m <= path.along_m[hill.last]]
    radius_m = 1000 * (choices.radius_km or 0.0)
    if choices.radius_km is None and under:
        radius_m = hill_shape(path, hills, under[0]).radius_m
    elif choices.radius_km is None and path.nu(path.ends[0], point, path.ends[1]) > formulas.FREE_NU:
        notes.append(NO_CREST())
    if radius_m > FLATTEST * path.radius_m:
        radius_m = radius_m if choices.radius_km else min(radius_m, path.radius_m)
        notes.append(FLAT_OBSTACLE())
    elif formulas.in_near_field(min(point.along_m, 1000 * path.length_km - point.along_m), radius_m, path.wavelength_m):
        notes.append(NEAR_OBSTACLE())
    if len(hills) > 1:
        notes.append(OBSTACLES_LEFT_OUT(count=len(hills)))
    apex = under[0].apex if under and choices.obstacle_km is None else point
    return Outcome("Rounded obstacle", [lone_step(path, apex, radius_m)], notes)


def deygout(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find the loss of up to three knife edges by Deygout's method."""
    if not path.obstructed:
        return knife_edge(path, Choices())
    hills = find_hills(path)
    spans = deygout_spans(path, hills)
    notes = [DEYGOUT_OBSTACLES(count=len(hills))] if len(hills) > 2 else []
    return Outcome(_model_name("Deygout", len(spans)), span_steps(path, spans), notes)


def epstein_peterson(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Add up the losses of all hills, each as a knife edge between its neighbours."""
    if not path.obstructed:
        return knife_edge(path, Choices())
    spans = neighbour_spans(path, find_hills(path))
    notes = [EPSTEIN_PETERSON_OBSTACLES()] if len(spans) > 10 else []
    return Outcome(_model_name("Epstein-Peterson", len(spans)), span_steps(path, spans), notes)


def deygout_spans(path: DiffractionPath, hills: list[Hill]) -> list[Span]:
    """Choose the major obstacle over the whole path, and the greatest on each side of it."""
    start, end = path.ends
    _, major, _ = major_span(path, [(start, hill, end) for hill in hills])
    before = [(start, hill, major.apex) for hill in hills if hill.first < major.first]
    after = [(major.apex, hill, end) for hill in hills if hill.first > major.first]
    return [major_span(path, side) for side in (before, [(start, major, end)], after) if side]


def neighbour_spans(path: DiffractionPath, hills: list[Hill]) -> list[Span]:
    """Put each hill between its two neighbours."""
    tops = [path.ends[0], *(hill.apex for hill in hills), path.ends[1]]
    return list(zip(tops, hills, tops[2:], strict=False))


def major_span(path: DiffractionPath, spans: Collection[Span]) -> Span:
    """Choose the span whose hill has the greatest ν."""

    def nu(span: Span) -> float:
        start, hill, end = span
        return path.nu(start, hill.apex, end)

    return max(spans, key=nu)


def span_steps(path: DiffractionPath, spans: list[Span], radii_m: dict[Hill, float] | None = None) -> list[Step]:
    """Find the loss of each span. Hills in `radii_m` are rounded."""
    return [edge_step(path, start, hill.apex, end, (radii_m or {}).get(hill)) for start, hill, end in spans]


def _chosen_point(path: DiffractionPath, choices: Choices) -> Point:
    if choices.obstacle_km is None:
        return path.point(path.worst)
    return path.point(1 + int(np.argmin(np.abs(path.distance_km[1:-1] - choices.obstacle_km))))


def _model_name(method: str, edges: int) -> str:
    return f"{method}, {edges} edges" if edges > 1 else f"{method}, {edges} edge"
