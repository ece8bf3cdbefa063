"""Methods that fit smooth arcs to the ground: height gain and rough earth (Technical Note 101 §7 and §8)."""

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.path import DiffractionPath, NotApplicableError, Outcome, Step
from hopscope.models.itm import vogler
from hopscope.models.reflections.plane import fit_plane
from hopscope.notes import NoteKind

_CLEAR_F1 = 0.6
FOREGROUND_ONLY = NoteKind(
    "height-gain-foreground-only", "Height gain is the foreground's loss alone: add it to a knife-edge method."
)
COMMON_HORIZON = NoteKind(
    "rough-earth-common-horizon", "Rough earth is meant for separate horizons, and this path has a common one."
)


def effective_heights_m(path: DiffractionPath, fitted: bool) -> tuple[float, float]:
    """Find each antenna's height above the central 80 % of the ground out to its horizon.

    That ground is taken as its least-squares line if `fitted`, and otherwise as its mean.
    """
    length_km = path.length_km
    near_km, far_km = (m / 1000 for m in path.horizon_m) if path.obstructed else (length_km, length_km)
    heights = []
    for end, limits in enumerate(
        ((0.1 * near_km, 0.9 * near_km), (length_km - 0.9 * far_km, length_km - 0.1 * far_km))
    ):
        plane = fit_plane(path.distance_km, path.ground_m, *limits)
        at_km = end * length_km if fitted else sum(limits) / 2
        base_m = plane.at_a_m + (plane.at_b_m - plane.at_a_m) * at_km / length_km
        heights.append(max(path.antennas_m[end] - base_m, path.masts_m[end]))
    return heights[0], heights[1]


def foreground_clearances_f1(path: DiffractionPath, end: int) -> Floats:
    """Find the clearances between an antenna and its horizon. With no point there, it is clear."""
    start, stop = sorted((path.ends[end], path.point(path.horizons[end])))
    found = path.clearances_f1(start, stop)
    return found if found.size and path.height_m[end] > 0 else np.array([np.inf])


def height_gain_step(path: DiffractionPath, end: int, fitted: bool, weight: float = 1.0) -> Step:
    """Find a foreground's loss: how far Vogler's height term is below that of a well-cleared antenna."""
    arc = _foreground_arcs(path, fitted)[end]
    loss_db = max(vogler.distance_term_db(arc.x) - vogler.height_term_db(arc), 0.0)
    clearance_f1 = float(foreground_clearances_f1(path, end).min())
    return Step(f"Height gain at {'AB'[end]}", weight * loss_db, None, clearance_f1)


def foreground_steps(path: DiffractionPath, ends: tuple[int, ...] = (0, 1)) -> list[Step]:
    """Find the height-gain loss at each end whose foreground is cleared by less than 0.6 F1."""
    return [height_gain_step(path, end, True) for end in ends if foreground_clearances_f1(path, end).min() < _CLEAR_F1]


def height_gain(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find the loss of the foregrounds alone."""
    _require_obstruction(path)
    return Outcome("Foreground only", foreground_steps(path), [FOREGROUND_ONLY()])


def rough_earth(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find the loss over four arcs: from each antenna to its horizon, and on to where the horizon rays cross."""
    _require_obstruction(path)
    first, last = (path.point(index).along_m for index in path.horizons)
    angle = sum(path.rise_rad)
    crossing_m = path.crossing.along_m
    near_m = crossing_m - first
    far_m = last - crossing_m
    between = []
    notes = []
    if min(near_m, far_m) > 1e-3:
        for length_m, other_m in ((near_m, far_m), (far_m, near_m)):
            radius_m = (last - first) * length_m / (angle * other_m)
            between.append(vogler.arc(length_m, radius_m, path.frequency_mhz, path.impedance))
    else:
        notes.append(COMMON_HORIZON())
    loss_db = max(vogler.arcs_loss_db(_foreground_arcs(path, False), between), 0.0)
    return Outcome("Rough earth", [Step("Rough earth", loss_db)], notes)


def _foreground_arcs(path: DiffractionPath, fitted: bool) -> list[vogler.Arc]:
    pairs = zip(path.horizon_m, effective_heights_m(path, fitted), strict=True)
    return [vogler.foreground_arc(*pair, path.frequency_mhz, path.impedance) for pair in pairs]


def _require_obstruction(path: DiffractionPath) -> None:
    if not path.obstructed:
        raise NotApplicableError("needs an obstructed path")
