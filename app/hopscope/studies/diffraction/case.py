"""The stretch of profile under study, with everything that its loss depends on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.path import DiffractionPath
from hopscope.models.diffraction.smooth_earth import least_squares_heights_m
from hopscope.models.diffraction.troposcatter import surface_refractivity
from hopscope.models.reflections.coefficient import GROUNDS, GroundConstants
from hopscope.notes import Note, NoteKind
from hopscope.phrases import phrase
from hopscope.project.field import ENDS
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import columns_at
from hopscope.project.options.diffraction import USUAL_METHOD, DiffractionOptions
from hopscope.terrain.profile import GROUND_TYPES, Profile

ASSUMED_GROUND = NoteKind(
    "assumed-average-ground",
    "average ground",
    "assumption",
    "Neither the diffraction options nor the profile give a ground type.",
)


@dataclass(frozen=True, eq=False)
class Case:
    """A segment of the profile, with its antennas, its trees and buildings, and the study's options."""

    path: DiffractionPath
    """The path over the bare ground. Its distances, and those in `choices`, run from `start_km`."""
    start_km: float
    at_sites: tuple[bool, bool]
    cover_m: Floats | None
    cover: Ints | None
    choices: Choices
    options: DiffractionOptions
    n0: float

    @cached_property
    def surface(self) -> DiffractionPath:
        """The same path, over the tops of trees and buildings."""
        if self.cover_m is None:
            return self.path
        top_m = self.path.ground_m.copy()
        top_m[1:-1] += self.cover_m[1:-1]
        return replace(self.path, ground_m=top_m)

    @cached_property
    def refractivity(self) -> float:
        """The surface refractivity at the path's mean elevation, as in ITM."""
        mean_m = sum(least_squares_heights_m(self.surface.distance_km, self.surface.ground_m)) / 2
        return float(surface_refractivity(self.n0, mean_m))

    @property
    def method(self) -> str:
        """The method that the totals and the sweeps use."""
        return self.options.method or USUAL_METHOD

    def varied(self, **changes: Any) -> "Case":
        """Copy the case with some members of its path changed."""
        return replace(self, path=replace(self.path, **changes))

    def cut(self, count: int) -> "Case":
        """Keep the first `count` points, and move the far antenna to the last of them."""
        path = replace(self.path, distance_km=self.path.distance_km[:count], ground_m=self.path.ground_m[:count])
        choices = replace(self.choices, obstacle_km=None, plane_km=None)
        if self.cover_m is None or self.cover is None:
            return replace(self, path=path, choices=choices)
        return replace(self, path=path, choices=choices, cover_m=self.cover_m[:count], cover=self.cover[:count])


def make_case(profile: Profile, inputs: Inputs, options: DiffractionOptions, notes: list[Note]) -> Case:
    """Cut the chosen segment out of a profile. What is assumed is added to `notes`."""
    km = profile.distance_km
    first = _nearest(km, "start_km", options.start_km or 0.0)
    last = len(km) - 1 if options.end_km is None else _nearest(km, "end_km", options.end_km)
    if last - first < 2:
        raise InputError("the segment must end after it starts, and hold at least three points of the profile")
    part = slice(first, last + 1)
    at_sites = (first == 0, last == len(km) - 1)
    heights_m = []
    for end, index, given_m in ((0, first, options.start_height_m), (1, last, options.end_height_m)):
        if given_m is None and at_sites[end]:
            given_m = inputs.number(columns_at(ENDS[end]).height_m)
        heights_m.append(float(profile.top_m[index] - profile.ground_m[index]) if given_m is None else given_m)
    path = DiffractionPath(
        km[part] - km[first],
        np.asarray(profile.ground_m[part], float),
        (heights_m[0], heights_m[1]),
        inputs.transmit_mhz("a"),
        options.k_factor or inputs.number("k_factor"),
        inputs.text("polarization") == "V",
        _ground(profile, part, options, notes),
    )
    cover_m, cover = _cover(profile, part)
    choices = _choices(options, float(km[first]), float(km[last]))
    return Case(path, float(km[first]), at_sites, cover_m, cover, choices, options, inputs.number("n0"))


def whole_case(
    profile: Profile, antennas_m: tuple[float, float], mhz: float, k_factor: float, vertical: bool, n0: float
) -> Case:
    """Make the case of a whole profile with the usual options, for antennas at these altitudes."""
    options = DiffractionOptions()
    ground_m = np.asarray(profile.ground_m, float)
    heights_m = float(antennas_m[0] - ground_m[0]), float(antennas_m[1] - ground_m[-1])
    ground = _ground(profile, slice(None), options, [])
    path = DiffractionPath(profile.distance_km, ground_m, heights_m, float(mhz), float(k_factor), vertical, ground)
    cover_m, cover = _cover(profile, slice(None))
    return Case(path, 0.0, (True, True), cover_m, cover, _choices(options, 0.0, path.length_km), options, n0)


def _cover(profile: Profile, part: slice) -> tuple[Floats | None, Ints | None]:
    """Give the heights and kinds of the trees and buildings on a segment, or None twice if it has none."""
    if profile.cover_m is None or not profile.cover_m[part][1:-1].any():
        return None, None
    cover_m = profile.cover_m[part]
    return cover_m, np.zeros(len(cover_m), int) if profile.cover is None else profile.cover[part]


def _nearest(km: Floats, name: str, at_km: float) -> int:
    if at_km > km[-1] + 0.01:
        words = "{name} is {at:g km}, but the path is only {length:.3f km} long"
        raise InputError(phrase(words, name=name, at=at_km, length=km[-1]))
    return int(np.argmin(np.abs(km - at_km)))


def _ground(profile: Profile, part: slice, options: DiffractionOptions, notes: list[Note]) -> GroundConstants:
    return GROUNDS[_ground_name(profile, part, options, notes).replace("-", "_").replace(" ", "_")]


def _ground_name(profile: Profile, part: slice, options: DiffractionOptions, notes: list[Note]) -> str:
    if options.ground:
        return options.ground
    if profile.ground_type is not None and profile.ground_type[part].any():
        lengths_km = np.bincount(profile.ground_type[part], np.gradient(profile.distance_km[part]))
        return GROUND_TYPES[1 + int(np.argmax(lengths_km[1:]))]
    notes.append(ASSUMED_GROUND())
    return "average"


def _choices(options: DiffractionOptions, start_km: float, end_km: float) -> Choices:
    def within(name: str) -> float | None:
        at_km: float | None = getattr(options, name)
        if at_km is not None and not start_km - 0.01 <= at_km <= end_km + 0.01:
            words = "{name} is {at:g km}, outside the studied {start:.3f (km)} to {end:.3f km}"
            raise InputError(phrase(words, name=name, at=at_km, start=start_km, end=end_km))
        return None if at_km is None else min(max(at_km, start_km), end_km) - start_km

    near_km = within("plane_start_km")
    far_km = within("plane_end_km")
    plane_km = None
    if near_km is not None or far_km is not None:
        plane_km = near_km or 0.0, end_km - start_km if far_km is None else far_km
        if plane_km[1] <= plane_km[0]:
            raise InputError("the reflective plane must end after it starts")
    return Choices(
        obstacle_km=within("obstacle_km"),
        radius_km=options.radius_km,
        plane_km=plane_km,
        rounded=options.rounded,
        multiple_edges=options.multiple_edges,
        most_obstacles=int(options.most_obstacles),
        foreground=options.foreground == "yes",
    )
