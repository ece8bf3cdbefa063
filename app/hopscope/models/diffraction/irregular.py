"""Methods that take the profile as a whole: Longley-Rice, two-ray optics and delta-Bullington.

Equation numbers are those of the Pathloss 5 manual's diffraction chapter.
"""

import math

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.diffraction.delta_bullington import delta_bullington as bullington_losses
from hopscope.models.diffraction.earth import effective_heights_m
from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.path import LEAST_HEIGHT_M, DiffractionPath, NotApplicableError, Outcome, Step
from hopscope.models.itm import attenuation, geometry
from hopscope.models.itm.point_to_point import range_warnings
from hopscope.models.reflections.geometry import specular
from hopscope.models.reflections.plane import fit_plane, visible_plane
from hopscope.models.reflections.two_ray import effective_coefficient, two_ray_db
from hopscope.notes import NoteKind

_EVEN_POINTS = 2001
POINT_OFF_PLANE = NoteKind("two-ray-point-off-plane", "The reflection point is outside the reflective plane.")
NEAR_GRAZING = NoteKind("two-ray-near-grazing", "Near grazing, two-ray optics is unreliable.")
BULLINGTON_BAND = NoteKind("delta-bullington-band", "Delta-Bullington (P.452) is meant for 0.1 to 50 GHz.")


def evenly_spaced(path: DiffractionPath) -> tuple[Floats, Floats]:
    """Give the profile's distances and heights, resampled if they are uneven."""
    steps_km = np.diff(path.distance_km)
    if steps_km.max() < 1.001 * steps_km.min():
        return path.distance_km, path.ground_m
    even_km = np.linspace(0, path.length_km, max(len(path.distance_km), _EVEN_POINTS))
    return even_km, np.asarray(np.interp(even_km, path.distance_km, path.ground_m))


def longley_rice(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find ITM's reference attenuation at the path's K, without its scatter or variability."""
    _, ground_m = evenly_spaced(path)
    step_m = 1000 * path.length_km / (len(ground_m) - 1)
    shape = geometry.profile_geometry(ground_m, step_m, path.masts_m, path.radius_m)
    loss_db, region = attenuation.reference_attenuation(shape, path.frequency_mhz, path.impedance, None)
    step = Step("Reference attenuation", loss_db)
    return Outcome(f"ITM 1.2.2, {region}", [step], range_warnings(shape, path.frequency_mhz))


def interdecile_m(path: DiffractionPath, limits_km: tuple[float, float], slope_m_km: float = 0.0) -> float:
    """Find the range from 10 to 90 % of the ground's heights, about a line of the given slope."""
    at_km = np.linspace(*limits_km, 60)
    ranked = np.sort(np.interp(at_km, path.distance_km, path.ground_m) - slope_m_km * at_km)
    return float(ranked[54] - ranked[6])


def irregular_terrain(path: DiffractionPath, plane_km: tuple[float, float] | None = None) -> Outcome:
    """Find the loss by ITM's curves, with the manual's effective heights and roughness.

    In line of sight, `plane_km` gives the limits of the reflective plane.
    """
    length_m = 1000 * path.length_km
    mhz = path.frequency_mhz
    if plane_km is None:
        roughness_m = interdecile_m(path, (0, path.length_km)) / geometry.seen_share(length_m)
        heights_m = effective_heights_m(path, True)
        horizons = (path.horizon_m, path.horizon_rad)
        shape = geometry.Geometry(length_m, path.radius_m, path.masts_m, heights_m, *horizons, roughness_m)
        loss_db = max(attenuation.diffraction_line(shape, mhz, path.impedance).at(length_m), 0.0)  # eq 15
    else:
        plane = fit_plane(path.distance_km, path.ground_m, *plane_km)
        slope = (plane.at_b_m - plane.at_a_m) / path.length_km
        roughness_m = interdecile_m(path, plane_km, slope) / geometry.seen_share(length_m)
        a_m, b_m = path.antennas_m
        heights_m = max(a_m - plane.at_a_m, LEAST_HEIGHT_M), max(b_m - plane.at_b_m, LEAST_HEIGHT_M)
        shape = geometry.clear_geometry(length_m, path.radius_m, path.masts_m, heights_m, roughness_m)
        loss_db, _ = attenuation.reference_attenuation(shape, mhz, path.impedance, None)  # eq 16
    return Outcome("Irregular terrain", [Step("Irregular terrain", loss_db)], range_warnings(shape, mhz))


def two_ray(path: DiffractionPath, choices: Choices) -> Outcome:
    """Find the loss of the direct and the reflected ray together, on a path in line of sight."""
    if path.obstructed:
        raise NotApplicableError("needs line of sight")
    a_m = float(path.ground_m[0]) + path.masts_m[0]
    b_m = float(path.ground_m[-1]) + path.masts_m[1]
    radius_km = path.radius_m / 1000
    if choices.plane_km:
        plane = fit_plane(path.distance_km, path.ground_m, *choices.plane_km)
    elif found := visible_plane(path.distance_km, path.ground_m, a_m, b_m, radius_km):
        plane = found
    else:
        raise NotApplicableError("needs ground that both antennas see")
    point = specular(path.length_km, a_m - plane.at_a_m, b_m - plane.at_b_m, radius_km)
    if not point.exists:
        raise NotApplicableError("needs both antennas in sight of the reflective plane")
    coefficient = effective_coefficient(point, path.frequency_mhz, path.ground, path.vertical, plane.roughness_m)
    loss_db = -float(two_ray_db(coefficient, point.path_difference_m, path.frequency_mhz))
    at_km = float(point.distance_km)
    clearance_f1 = math.sqrt(2 * float(point.path_difference_m) / path.wavelength_m)
    notes = []
    if not plane.start_km <= at_km <= plane.end_km:
        notes.append(POINT_OFF_PLANE())
    if min(clearance_f1, path.clearance_f1) < 0.3:
        notes.append(NEAR_GRAZING())
    step = Step("Reflection", loss_db, at_km, clearance_f1)
    return Outcome("Two-ray optics", [step], notes)


def delta_bullington(path: DiffractionPath, _choices: Choices) -> Outcome:
    """Find the loss by the delta-Bullington model of ITU-R P.452-17."""
    a_m = float(path.ground_m[0]) + max(path.height_m[0], 0.1)
    b_m = float(path.ground_m[-1]) + max(path.height_m[1], 0.1)
    ghz = path.frequency_mhz / 1000
    losses = bullington_losses(path.distance_km, path.ground_m, a_m, b_m, path.radius_m / 1000, ghz, path.vertical)
    notes = [] if 0.1 <= ghz <= 50 else [BULLINGTON_BAND()]
    return Outcome("ITU-R P.452-17 §4.2", [Step("Delta-Bullington", float(losses.total_db))], notes)
