"""A profile as it is typed, imported or edited: points at any spacing, and structures among them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError
from hopscope.notes import Note
from hopscope.phrases import Amount, phrase

GROUND_WORDS = ("poor", "average", "good", "fresh water", "salt water")
COVER_WORDS = ("tree", "building", "water tower", "other")
MAX_POINTS, MAX_STRUCTURES = 200_000, 2000
GROUND_RANGE_M = (-500.0, 9000.0)
MAX_HEIGHT_M = 1000.0
MAX_LENGTH_KM = 20_000.0
POINT_COLUMNS = ("distance_km", "ground_m", "clutter_m", "clutter", "ground_type", "source")
Words = NDArray[np.object_]


@dataclass(frozen=True, kw_only=True)
class PathStructure:
    """A tree, building or other obstacle on a profile.

    It is a range if it has `end_km`, and beside the path if it has `offset_m`.
    """

    distance_km: float
    height_m: float
    kind: str = "tree"
    end_km: float | None = None
    offset_m: float | None = None
    """From the path's centre line to the structure's nearest edge."""
    ground_m: float | None = None
    """Under an off-path structure. Without it, as on the path."""
    description: str = ""

    def __post_init__(self) -> None:
        check_word("the structure", self.kind, COVER_WORDS)
        check_range("the structure's distance", self.distance_km, 0, MAX_LENGTH_KM, "km")
        check_range("the structure's height", self.height_m, 0.01, MAX_HEIGHT_M, "m")
        if self.end_km is not None and not self.distance_km < self.end_km <= MAX_LENGTH_KM:
            words = "a range that starts at {start:km g} cannot end at {end:km g}"
            raise InputError(phrase(words, start=self.distance_km, end=self.end_km))
        if self.offset_m is not None:
            check_range("the distance off the path", self.offset_m, 0.01, 10_000, "m")
            if self.end_km is not None:
                raise InputError("a structure is either a range or off the path, not both")
        if self.ground_m is not None:
            check_range("the structure's ground", self.ground_m, *GROUND_RANGE_M, "m")
            if self.offset_m is None:
                raise InputError("only a structure off the path has a ground elevation of its own")

    @property
    def last_km(self) -> float:
        return self.distance_km if self.end_km is None else self.end_km


@dataclass(frozen=True, eq=False, repr=False)
class ProfileTable:
    """A profile that can be edited and saved: ground and clutter by distance from A, with structures.

    If it has no points, it only places structures, and the ground comes from the terrain.
    """

    distance_km: Floats
    ground_m: Floats
    clutter_m: Floats
    clutter: Words
    ground_type: Words
    """Empty where it is not known."""
    source: Words
    """The terrain file behind each height, if any."""
    structures: tuple[PathStructure, ...] = ()
    ends: tuple[float, float, float, float] | None = None
    """Latitude and longitude of the sites that it was made for."""
    name: str = "the profile"
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        if self.distance_km.size > MAX_POINTS or len(self.structures) > MAX_STRUCTURES:
            raise InputError(f"a profile may hold {MAX_POINTS:,} points and {MAX_STRUCTURES:,} structures")
        if not self.distance_km.size:
            return
        if self.distance_km.size < 2 or self.distance_km[0] != 0 or not (np.diff(self.distance_km) > 0).all():
            raise InputError("a profile needs two or more points, at distances that rise from 0")
        check_range("the profile's length", self.length_km, 0.001, MAX_LENGTH_KM, "km")
        for extreme in (np.min, np.max):
            check_range("the ground", float(extreme(self.ground_m)), *GROUND_RANGE_M, "m")
            check_range("the clutter", float(extreme(self.clutter_m)), 0, MAX_HEIGHT_M, "m")

    @classmethod
    def of(cls, distance_km: ArrayLike = (), ground_m: ArrayLike = (), **rest: Any) -> "ProfileTable":
        """Make a table from distances and heights. It is bare ground, unless `rest` gives other members."""
        distance_km, ground_m = np.array(distance_km, float), np.array(ground_m, float)
        if distance_km.shape != ground_m.shape or distance_km.ndim != 1:
            raise InputError("a profile needs one height for each distance")
        blank = np.full(distance_km.size, "", object)
        bare: dict[str, Any] = dict.fromkeys(POINT_COLUMNS[3:], blank) | {"clutter_m": np.zeros(distance_km.size)}
        return cls(distance_km, ground_m, **bare | rest)

    def __repr__(self) -> str:
        return f"<ProfileTable name={self.name!r} points={self.distance_km.size} structures={len(self.structures)}>"

    def __len__(self) -> int:
        return self.distance_km.size + len(self.structures)

    @property
    def length_km(self) -> float:
        return float(self.distance_km[-1])

    def take(self, chosen: Ints | Bools) -> "ProfileTable":
        """Keep only the chosen points."""
        return replace(self, **{name: getattr(self, name)[chosen] for name in POINT_COLUMNS})

    def with_points(self, at_km: ArrayLike) -> "ProfileTable":
        """Add points on the same ground. Each takes the clutter and ground type of the nearest old point."""
        old_km = self.distance_km
        new_km = np.unique(np.clip(np.asarray(at_km, float), 0, self.length_km))
        new_km = new_km[np.diff(new_km, prepend=-1) > 1e-7]
        all_km = np.union1d(old_km, new_km[np.abs(old_km[self.nearest(new_km)] - new_km) > 1e-7])
        nearest = self.nearest(all_km)
        columns = {name: getattr(self, name)[nearest] for name in POINT_COLUMNS[2:]}
        return replace(self, distance_km=all_km, ground_m=np.interp(all_km, old_km, self.ground_m), **columns)

    def nearest(self, at_km: ArrayLike) -> Ints:
        """Find the nearest point to each distance.

        At a tie the taller clutter wins, so the path's direction does not matter.
        """
        at_km = np.asarray(at_km, float)
        old_km = self.distance_km
        after = np.clip(np.searchsorted(old_km, at_km), 1, old_km.size - 1)
        lead_km = (old_km[after] - at_km) - (at_km - old_km[after - 1])
        taller_before = self.clutter_m[after - 1] > self.clutter_m[after]
        return np.asarray(after - np.where(np.abs(lead_km) < 1e-9, taller_before, lead_km > 0))


def check_range(what: str, value: float, low: float, high: float, unit: str) -> None:
    """Raise `InputError` unless a value is from `low` to `high`."""
    if not (math.isfinite(value) and low <= value <= high):
        raise InputError(
            phrase(
                "{what} is {value}, but must be from {low} to {high}",
                what=what,
                value=Amount(value, unit, ".10g"),
                low=Amount(low, unit, place="hidden"),
                high=Amount(high, unit),
            )
        )


def check_word(what: str, word: str, choices: tuple[str, ...]) -> None:
    """Raise `InputError` unless a word is one of the choices."""
    if word not in choices:
        raise InputError(f"{what} is '{word}'; it must be {', '.join(choices[:-1])} or {choices[-1]}")
