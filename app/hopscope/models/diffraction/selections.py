"""The three automatic selections of a diffraction method.

They follow the description in the Pathloss 5 manual, whose equation numbers are used here. They are not the programs of
the same names.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hopscope.geo.lengths import METRES, MILE_KM
from hopscope.models.diffraction import earth, edges, formulas, irregular
from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.hills import FLATTEST, SAME_HILL_M, Hill, Shape, find_hills, hill_shape
from hopscope.models.diffraction.path import DiffractionPath, Outcome, Step

_FREE = Outcome("Free space", [])


def pathloss(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss of isolated obstacles where the ground allows it, and otherwise of irregular terrain."""
    hills = find_hills(path)
    if not hills:
        return _FREE
    isolated = _isolated_beyond_horizon if path.obstructed else _isolated_in_sight
    if found := isolated(path, hills, choices):
        return found
    plane_km = float(path.distance_km[hills[0].first - 1]), float(path.distance_km[hills[-1].last + 1])
    found = irregular.irregular_terrain(path, None if path.obstructed else plane_km)
    edge = edges.lone_step(path, path.point(path.worst))
    if edge.loss_db <= found.loss_db:
        return found
    raised = replace(edge, name="Up to the knife edge's loss", loss_db=edge.loss_db - found.loss_db)
    return replace(found, steps=[*found.steps, raised])


def _shapes(path: DiffractionPath, hills: list[Hill]) -> dict[Hill, Shape] | None:
    """Fit each hill's shape. Returns None if a hill is too flat to count as isolated."""
    shapes = {hill: hill_shape(path, hills, hill) for hill in hills}
    return shapes if all(shape.radius_m < FLATTEST * path.radius_m for shape in shapes.values()) else None


def _radii_m(
    path: DiffractionPath, spans: list[edges.Span], shapes: dict[Hill, Shape], choices: Choices
) -> dict[Hill, float]:
    rounded = {"all": spans, "major": [edges.major_span(path, spans)], "neither": []}[choices.rounded]
    return {hill: shapes[hill].radius_m for _, hill, _ in rounded}


def _isolated_beyond_horizon(path: DiffractionPath, hills: list[Hill], choices: Choices) -> Outcome | None:
    deygout = choices.multiple_edges == "deygout"
    if len(hills) > (2 if deygout else choices.most_obstacles) or not (shapes := _shapes(path, hills)):
        return None
    spans = edges.deygout_spans(path, hills) if deygout else edges.neighbour_spans(path, hills)
    radii_m = _radii_m(path, spans, shapes, choices)
    steps = edges.span_steps(path, spans, radii_m)
    for end, hill in enumerate((hills[0], hills[-1])):
        # A radius that reaches the site already allows for the foreground.
        allowed = hill in radii_m and (
            path.ends[end].along_m in (shapes[hill].start_m, shapes[hill].end_m)
            or formulas.in_near_field(path.horizon_m[end], radii_m[hill], path.wavelength_m)
        )
        if choices.foreground and not allowed:
            steps += earth.foreground_steps(path, (end,))
    method = "Deygout" if deygout else "Epstein-Peterson"
    return Outcome("Isolated obstacle" if len(hills) == 1 else f"{len(hills)} obstacles, {method}", steps)


def _isolated_in_sight(path: DiffractionPath, hills: list[Hill], choices: Choices) -> Outcome | None:
    if len(hills) > 3 or not (shapes := _shapes(path, hills)):
        return None
    length_m = 1000 * path.length_km
    at_site = shapes[hills[0]].start_m <= 0 or shapes[hills[-1]].end_m >= length_m
    if at_site or sum(shape.end_m - shape.start_m for shape in shapes.values()) >= 0.6 * length_m:
        return None
    spans = [(path.ends[0], hill, path.ends[1]) for hill in hills]
    steps = edges.span_steps(path, spans, _radii_m(path, spans, shapes, choices))
    return Outcome("Isolated obstacle" if len(hills) == 1 else f"{len(hills)} isolated obstacles", steps)


def tirem(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss by the TIREM selection: knife edges, rough earth, or a blend of the two."""
    if not path.obstructed:
        return _longley_reasoner(path)
    foreground = []
    for end in (0, 1):
        if (clearance_f1 := float(earth.foreground_clearances_f1(path, end).min())) < 1.5:
            foreground.append(earth.height_gain_step(path, end, False, min(1.5 - clearance_f1, 1)))  # eq 19
    effective = [edges.lone_step(path, path.crossing), *foreground]
    if path.horizons[0] == path.horizons[1]:
        return Outcome("Single knife edge", effective)
    if _are_separate_peaks(path, hills := find_hills(path)):
        steps = edges.span_steps(path, edges.neighbour_spans(path, hills))
        return Outcome(f"{len(hills)} knife edges, Epstein-Peterson", steps + foreground)
    if sum(path.rise_rad) < 0.03 / math.cbrt(0.75 * path.k_factor * path.frequency_mhz):  # eq 17
        return Outcome("Effective knife edge", effective)
    rough = earth.rough_earth(path, choices)
    share = _between_horizons_m(path) / (2 * METRES["mi"])
    if share >= 1:
        return rough
    blend = _weighted(effective, 1 - share) + _weighted(rough.steps, share)  # eq 18
    return Outcome("Effective knife edge and rough earth", blend)


def nsma(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss by the NSMA selection: one or two edges, a rounded obstacle, or rough earth."""
    if not path.obstructed:
        return _longley_reasoner(path)
    crowded = [end for end in (0, 1) if np.mean(earth.foreground_clearances_f1(path, end) < 1) > 0.5]
    foreground = [earth.height_gain_step(path, end, False) for end in crowded]
    between_m = _between_horizons_m(path)
    if path.horizons[0] == path.horizons[1]:
        return Outcome("Single knife edge", [edges.lone_step(path, path.crossing), *foreground])
    if between_m < 0.3 * METRES["mi"]:
        whole = Hill(*path.horizons, path.crossing)
        radius_m = min(hill_shape(path, [whole], whole).radius_m, path.radius_m)
        if radius_m >= FLATTEST * path.radius_m:
            foreground = []  # the obstacle is the Earth's own curve, which the height gain would count again
        return Outcome("Isolated obstacle", [edges.lone_step(path, path.crossing, radius_m), *foreground])
    if len(hills := find_hills(path)) == 2:
        steps = edges.span_steps(path, edges.neighbour_spans(path, hills))
        return Outcome("2 knife edges, Epstein-Peterson", steps + foreground)
    return earth.rough_earth(path, choices)


def _between_horizons_m(path: DiffractionPath) -> float:
    return 1000 * path.length_km - sum(path.horizon_m)


def _are_separate_peaks(path: DiffractionPath, hills: list[Hill]) -> bool:
    gaps = (path.clearances_f1(path.point(one.last), path.point(other.first)) for one, other in pairwise(hills))
    narrow = all(path.along_m[hill.last] - path.along_m[hill.first] < SAME_HILL_M for hill in hills)
    return len(hills) > 1 and narrow and all(gap.size and gap.min() >= 0.5 for gap in gaps)


def _longley_reasoner(path: DiffractionPath) -> Outcome:
    """Find the loss of a path in line of sight (eq 20 to 22, whose distances are in miles)."""
    if path.clearance_f1 >= 1.5:
        return _FREE
    miles = path.length_km / MILE_KM
    whole_km = (0.0, path.length_km)
    roughness_m = irregular.interdecile_m(path, whole_km) / (1 - 0.8 * math.exp(-0.03 * miles))
    wavelengths = min(earth.effective_heights_m(path, False)) / path.wavelength_m
    loss_db = max(9 * (1 + math.exp(-0.01 * roughness_m)) - 3.5 * math.log10(wavelengths) + 0.113 * miles, 0.0)
    share = min(max((path.frequency_mhz - 150) / 50, 0), 1)
    steps = _weighted([Step("Longley-Reasoner", loss_db, None, path.clearance_f1)], share)
    if share < 1:
        steps += _weighted(irregular.irregular_terrain(path, whole_km).steps, 1 - share)
    if share == 1:
        model = "Longley-Reasoner"
    elif share:
        model = "Longley-Reasoner and irregular terrain"
    else:
        model = steps[0].name
    return Outcome(model, _weighted(steps, min(1.5 - path.clearance_f1, 1)))


def _weighted(steps: list[Step], weight: float) -> list[Step]:
    suffix = "" if weight == 1 else f" × {weight:.2f}"
    return [replace(step, name=step.name + suffix, loss_db=weight * step.loss_db) for step in steps if weight]
