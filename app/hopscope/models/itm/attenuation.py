"""ITM's reference attenuation, relative to free space: a curve in line of sight, then two straight lines.

Equation numbers are those of Hufford's description of the ITM algorithm.
"""

import cmath
import math
from typing import NamedTuple

from hopscope.models.itm import vogler
from hopscope.models.itm.geometry import Geometry, seen_share
from hopscope.models.itm.scatter import scatter_losses_db


class Line(NamedTuple):
    """A loss that grows in a straight line with distance."""

    intercept_db: float
    db_per_m: float

    def at(self, distance_m: float) -> float:
        return self.intercept_db + self.db_per_m * distance_m


def reference_attenuation(
    path: Geometry, frequency_mhz: float, impedance: complex, refractivity: float | None
) -> tuple[float, str]:
    """Find the loss in dB, and name the region it lies in. Without a `refractivity`, scatter is left out."""
    line = diffraction_line(path, frequency_mhz, impedance)
    horizons_m = sum(path.horizon_m)
    region = "line of sight" if path.length_m <= horizons_m - 1 else "diffraction"
    if path.length_m < path.smooth_range_m:
        return max(_within_range_db(path, frequency_mhz, impedance, line), 0.0), region
    near_m, far_m = horizons_m + 200e3, horizons_m + 400e3
    if refractivity and (losses := scatter_losses_db(path, frequency_mhz, refractivity, near_m, far_m)):
        slope = (losses[1] - losses[0]) / (far_m - near_m)
        change_m = max(
            path.smooth_range_m,
            horizons_m + 1.088 * _natural_length_m(path, frequency_mhz) * math.log(frequency_mhz),
            (losses[0] - line.intercept_db - slope * near_m) / (line.db_per_m - slope),
        )
        if path.length_m > change_m:
            return max(line.at(change_m) + slope * (path.length_m - change_m), 0.0), "troposcatter"
    return max(line.at(path.length_m), 0.0), region


def diffraction_line(path: Geometry, frequency_mhz: float, impedance: complex) -> Line:
    """Fit the line of diffraction loss through two distances well beyond the horizons."""
    unit_m = _natural_length_m(path, frequency_mhz)
    near_m = max(path.smooth_range_m, sum(path.horizon_m) + 5 * unit_m)
    near_db, far_db = (_diffraction_db(path, frequency_mhz, impedance, d) for d in (near_m, near_m + 10 * unit_m))
    slope = (far_db - near_db) / (10 * unit_m)
    return Line(near_db - slope * near_m, slope)


def edge_loss_db(nu: float) -> float:
    """Give the loss of a knife edge at or above the ray."""
    return 6.02 + 9.11 * nu - 1.27 * nu**2 if nu < 2.4 else 12.953 + 20 * math.log10(nu)


def _natural_length_m(path: Geometry, frequency_mhz: float) -> float:
    return math.cbrt(path.radius_m**2 / frequency_mhz)


def _deviation_m(path: Geometry, distance_m: float) -> float:
    """The ground's RMS deviation within the first Fresnel zone."""
    range_m = path.irregularity_m * seen_share(distance_m)
    return 0.78 * range_m * math.exp(-0.5 * math.sqrt(math.sqrt(range_m)))


def _diffraction_db(path: Geometry, frequency_mhz: float, impedance: complex, distance_m: float) -> float:
    """A weighted mean of two knife edges and a smooth Earth, plus a term for clutter."""
    wavenumber = frequency_mhz / 47.7
    angle = path.angle_rad(distance_m)
    gap_m = distance_m - sum(path.horizon_m)
    edges_db = sum(
        edge_loss_db(angle * math.sqrt(wavenumber / (4 * math.pi) * horizon * gap_m / (horizon + gap_m)))
        for horizon in path.horizon_m
    )
    ends = [vogler.foreground_arc(path.horizon_m[i], path.effective_m[i], frequency_mhz, impedance) for i in (0, 1)]
    smooth_db = vogler.arcs_loss_db(ends, [vogler.arc(gap_m, gap_m / angle, frequency_mhz, impedance)])
    masts_m2 = math.prod(path.height_m)
    siting = math.sqrt((math.prod(path.effective_m) + 10) / (masts_m2 + 10))
    roughness = min(path.irregularity_m * seen_share(distance_m) * wavenumber, 6283.2)
    weight = 25.1 / (25.1 + math.sqrt((siting + (angle * path.radius_m - gap_m) / distance_m) * roughness))
    clutter_db = 5 * math.log10(1 + 1e-5 * masts_m2 * frequency_mhz * _deviation_m(path, path.smooth_range_m))
    return weight * smooth_db + (1 - weight) * edges_db + min(clutter_db, 15)


def _two_ray_db(path: Geometry, frequency_mhz: float, impedance: complex, line: Line, distance_m: float) -> float:
    """Give the two-ray loss (eq 4.46 to 4.50), blended with the diffraction line."""
    wavenumber = frequency_mhz / 47.7
    heights_m = sum(path.effective_m)
    sine = heights_m / math.hypot(distance_m, heights_m)
    scattering = math.exp(-min(10, wavenumber * _deviation_m(path, distance_m) * sine))
    reflection = (sine - impedance) / (sine + impedance) * scattering
    if abs(reflection) ** 2 < max(0.25, sine):
        reflection *= math.sqrt(sine) / abs(reflection)
    phase = 2 * wavenumber * math.prod(path.effective_m) / distance_m
    if phase > math.pi / 2:
        phase = math.pi - (math.pi / 2) ** 2 / phase
    weight = 1 / (1 + frequency_mhz * path.irregularity_m / max(10e3, path.smooth_range_m))
    return -20 * weight * math.log10(abs(cmath.exp(-1j * phase) + reflection)) + (1 - weight) * line.at(distance_m)


def _within_range_db(path: Geometry, frequency_mhz: float, impedance: complex, line: Line) -> float:
    """A + k1·d + k2·ln d, through two two-ray values and the diffraction line at the smooth Earth's range."""
    horizons_m = sum(path.horizon_m)
    d2 = path.smooth_range_m
    d0 = 0.04 * frequency_mhz * math.prod(path.effective_m)
    if line.intercept_db >= 0:
        d0 = min(d0, horizons_m / 2)
        d1 = d0 + (horizons_m - d0) / 4
    else:
        d1 = max(-line.intercept_db / line.db_per_m, horizons_m / 4)
    a0, a1 = (_two_ray_db(path, frequency_mhz, impedance, line, d) for d in (d0, d1))
    a2 = line.at(d2)
    span = math.log(d2 / d0)
    k2 = 0.0
    if d0 < d1:
        bend = (d2 - d0) * (a1 - a0) - (d1 - d0) * (a2 - a0)
        k2 = max(bend / ((d2 - d0) * math.log(d1 / d0) - (d1 - d0) * span), 0)
    if d0 < d1 and (line.intercept_db > 0 or k2 > 0):
        k1 = (a2 - a0 - k2 * span) / (d2 - d0)
        if k1 < 0:
            k2 = max(a2 - a0, 0) / span
            k1 = 0 if k2 else line.db_per_m
    else:
        k1 = max(a2 - a1, 0) / (d2 - d1) or line.db_per_m
    return a2 + k1 * (path.length_m - d2) + k2 * math.log(path.length_m / d2)
