"""A profile as the diffraction methods see it, and the records that they return.

Equation numbers are those of the Pathloss 5 manual's diffraction chapter.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.geo.geodesic import MEAN_EARTH_RADIUS_M
from hopscope.models.clearance import ray as clearance_ray
from hopscope.models.free_space import wavelength_m
from hopscope.models.itm.vogler import ground_impedance
from hopscope.models.reflections.coefficient import GROUNDS, GroundConstants
from hopscope.notes import Note

LEAST_HEIGHT_M = 0.5  # for methods that need an antenna, at a segment's end that has none


class NotApplicableError(InputError):
    """The method is not meant for this kind of path."""


@dataclass(frozen=True)
class Step:
    """One term of a method's loss."""

    name: str
    loss_db: float
    distance_km: float | None = None
    clearance_f1: float | None = None
    """The clearance under the ray between the two points that the term is calculated for."""
    radius_km: float | None = None


@dataclass(frozen=True)
class Outcome:
    """What a method finds: the name of the model that it used, the terms of the loss, and any warnings."""

    model: str
    steps: list[Step]
    notes: list[Note] = field(default_factory=list)

    @property
    def loss_db(self) -> float:
        return sum((step.loss_db for step in self.steps), 0.0)


class Point(NamedTuple):
    """A place in the plane of the path, in metres."""

    along_m: float
    above_m: float
    """The height above the straight line between the antennas."""


@dataclass(frozen=True, eq=False)
class DiffractionPath:
    """A profile with its antennas, frequency, K and ground.

    Distances run from 0. All angles are small, so the ground may be measured from the line between the antennas.
    """

    distance_km: Floats
    ground_m: Floats
    height_m: tuple[float, float]
    frequency_mhz: float
    k_factor: float = 4 / 3
    vertical: bool = False
    ground: GroundConstants = GROUNDS["average"]

    @property
    def length_km(self) -> float:
        return float(self.distance_km[-1])

    @property
    def radius_m(self) -> float:
        return self.k_factor * MEAN_EARTH_RADIUS_M

    @property
    def wavelength_m(self) -> float:
        return wavelength_m(self.frequency_mhz)

    @property
    def impedance(self) -> complex:
        permittivity, conductivity_s_m = map(float, self.ground)
        return ground_impedance(self.frequency_mhz, permittivity, conductivity_s_m, self.vertical)

    @property
    def antennas_m(self) -> tuple[float, float]:
        return float(self.ground_m[0]) + self.height_m[0], float(self.ground_m[-1]) + self.height_m[1]

    @property
    def masts_m(self) -> tuple[float, float]:
        """The antennas' heights above ground, raised to at least `LEAST_HEIGHT_M`."""
        return max(self.height_m[0], LEAST_HEIGHT_M), max(self.height_m[1], LEAST_HEIGHT_M)

    @property
    def ends(self) -> tuple[Point, Point]:
        return Point(0.0, 0.0), Point(float(self.along_m[-1]), 0.0)

    @cached_property
    def along_m(self) -> Floats:
        return 1000 * self.distance_km

    @cached_property
    def above_m(self) -> Floats:
        """The height of the ground with its bulge, above the line between the antennas."""
        a_m, b_m = self.antennas_m
        x = self.along_m
        return np.asarray(self.ground_m - a_m + x * ((x[-1] - x) / (2 * self.radius_m) - (b_m - a_m) / x[-1]))

    @cached_property
    def fresnel_m(self) -> Floats:
        return clearance_ray.fresnel_m(self.distance_km, self.length_km, self.wavelength_m)

    @cached_property
    def worst(self) -> int:
        """The index of the point with the least clearance in Fresnel radii."""
        return 1 + int(np.argmax(self.above_m[1:-1] / self.fresnel_m[1:-1]))

    @property
    def clearance_f1(self) -> float:
        return -float(self.above_m[self.worst] / self.fresnel_m[self.worst])

    @property
    def obstructed(self) -> bool:
        return bool(self.above_m[self.worst] > 1e-6)

    @cached_property
    def horizons(self) -> tuple[int, int]:
        """The indices of the two antennas' horizons, on an obstructed path."""
        x, y = self.along_m[1:-1], self.above_m[1:-1]
        first, last = 1 + int(np.argmax(y / x)), len(x) - int(np.argmax((y / (self.along_m[-1] - x))[::-1]))
        return min(first, last), max(first, last)

    @property
    def horizon_m(self) -> tuple[float, float]:
        """Each antenna's distance from its horizon."""
        return float(self.along_m[self.horizons[0]]), float(self.along_m[-1] - self.along_m[self.horizons[1]])

    @property
    def rise_rad(self) -> tuple[float, float]:
        """The horizon rays' angles above the direct line: α and β of eq 3. Their sum is θ."""
        first, last = (float(self.above_m[index]) for index in self.horizons)
        return first / self.horizon_m[0], last / self.horizon_m[1]

    @property
    def horizon_rad(self) -> tuple[float, float]:
        """The horizon's angle above the horizontal at each antenna (eq 1)."""
        length_m = 1000 * self.length_km
        rise = (self.antennas_m[1] - self.antennas_m[0]) / length_m
        sag = length_m / (2 * self.radius_m)
        return self.rise_rad[0] + rise - sag, self.rise_rad[1] - rise - sag

    @property
    def crossing(self) -> Point:
        """The point where the horizon rays cross (eq 5)."""
        alpha, beta = self.rise_rad
        along_m = float(self.along_m[-1]) * beta / (alpha + beta)
        return Point(along_m, alpha * along_m)

    @cached_property
    def touched(self) -> Ints:
        """The points on which a string rests, when it is stretched between the antennas."""
        if not self.obstructed:
            return np.empty(0, int)
        first, last = self.horizons
        return first + upper_hull(self.along_m[first : last + 1], self.above_m[first : last + 1])

    @cached_property
    def string_m(self) -> Floats:
        """The string's height over the line, at every point."""
        corners_m = np.concatenate([[0], self.along_m[self.touched], self.along_m[-1:]])
        return np.asarray(np.interp(self.along_m, corners_m, np.concatenate([[0], self.above_m[self.touched], [0]])))

    def point(self, index: int) -> Point:
        return Point(float(self.along_m[index]), float(self.above_m[index]))

    def nu(self, start: Point, edge: Point, end: Point) -> float:
        """Find the diffraction parameter ν of an edge between two points."""
        near_m, far_m = edge.along_m - start.along_m, end.along_m - edge.along_m
        over_m = edge.above_m - (start.above_m * far_m + end.above_m * near_m) / (near_m + far_m)
        return over_m * math.sqrt(2 / self.wavelength_m * (1 / near_m + 1 / far_m))

    def clearances_f1(self, start: Point, end: Point) -> Floats:
        """Find the clearances under the central 80 % of a ray between two points.

        The ends are left out, because the clearance at a horizon is always zero.
        """
        span_m = end.along_m - start.along_m
        low, high = np.searchsorted(self.along_m, (start.along_m + 0.1001 * span_m, end.along_m - 0.1001 * span_m))
        share = (self.along_m[low:high] - start.along_m) / span_m
        gap_m = start.above_m + (end.above_m - start.above_m) * share - self.above_m[low:high]
        return np.asarray(gap_m / np.sqrt(self.wavelength_m * span_m * share * (1 - share)))


def upper_hull(x: Floats, y: Floats) -> Ints:
    """Find the indices of the corners of the upper convex hull. `x` must increase."""
    kept = np.arange(len(x))
    while len(kept) > 32:  # thin out hollows in bulk, for as long as that pays
        slope = np.diff(y) / np.diff(x)
        convex = np.concatenate([[True], slope[:-1] > slope[1:], [True]])
        if convex.all():
            return kept
        kept = kept[convex]
        x = x[convex]
        y = y[convex]
        if len(kept) > 0.9 * len(convex):
            break
    xs = x.tolist()
    ys = y.tolist()
    hull = [0]
    for new in range(1, len(xs)):
        while len(hull) > 1:
            before, last = hull[-2], hull[-1]
            if (ys[last] - ys[before]) * (xs[new] - xs[last]) > (ys[new] - ys[last]) * (xs[last] - xs[before]):
                break
            hull.pop()
        hull.append(new)
    return kept[hull]
