"""Editing one link's profile. `project/profile_edits.py` declares each edit for the forms and the command line."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.geo.lengths import METRES
from hopscope.notes import Note, NoteKind
from hopscope.phrases import joined, phrase
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.link.retuning import reversed_channels
from hopscope.project.profile_edits import UNIT_CHOICES, swapped_ends
from hopscope.studies.profile import clutter, edits
from hopscope.studies.profile.ground_cover import CANOPY, COVER_IN_SURFACE
from hopscope.studies.profile.profile import (
    ends_of,
    link_table,
    sites_apart_km,
    source_file,
    table_profile,
    with_ground,
)
from hopscope.terrain.land_cover import NO_CLASS, LandCover
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile
from hopscope.terrain.profile_table import PathStructure, ProfileTable, check_range, check_word
from hopscope.terrain.raster import Raster
from hopscope.terrain.tiles.rasters import SURFACE_MARK
from hopscope.terrain.water import SEA_GROUND, length_km, sea_at

_CLUTTER_COLUMNS = ("clutter_m", "clutter")

_MOST_SAMPLES = 20_000
WATER_IS_SEA = NoteKind(
    "land-cover-water-is-sea", "The land cover's water near sea level is taken as salt water.", "info"
)
LAND_COVER_HEIGHTS = NoteKind("land-cover-heights", "Land cover holds no heights, so these were assumed. {classes}.")
SURFACE_BELOW_GROUND = NoteKind(
    "surface-below-ground", "The surface is mostly below the ground. Are the files swapped, or their datums different?"
)
POINTS_CHANGED = NoteKind("profile-points-changed", "The profile had {before:,} points and has {after:,}.", "info")
PARTIAL_REACH = NoteKind(
    "clutter-source-partial",
    "{source} reaches only {share:.0f %} of the path; the rest is unchanged.",
    meaning="The land cover or the surface model covers only part of the path.",
)


class _WithProfile(Library):
    def __init__(self, others: Library, table: ProfileTable) -> None:
        super().__init__(problems=others.problems)
        self._others = others
        self._table = table

    def named(self, kind: str) -> dict[str, Any]:
        return self._others.named(kind) | ({self._table.name: self._table} if kind == "profile" else {})


class ProfileEditor:
    """Edit a link's profile: add structures and clutter, change points, or reverse it.

    It starts from `table`, or else from the link's own profile. Each edit replaces `table`, and may add to `notes`.
    `edited()` then gives the link and the library to pass to any study. Distances are in km from A, and heights in
    metres. An edit that cannot be made raises `InputError`.

    After structures alone, the ground still comes from the terrain. Other edits copy the ground into the table. The
    edits follow the Pathloss 5 manual. See docs/path-design.md.
    """

    def __init__(
        self,
        link: Link,
        terrain: Terrain,
        library: Library = NO_FILES,
        *,
        land_cover: LandCover | None = None,
        table: ProfileTable | None = None,
    ) -> None:
        if table is not None:
            link = replace(link, profile=table.name)
            library = _WithProfile(library, table)
        self.link = link
        self.table = link_table(link, library)
        self.notes: list[Note] = []
        self._terrain = terrain
        self._library = library
        self._land_cover = land_cover

    def points(self) -> ProfileTable:
        """Give the table with its points, which come from the terrain if it has none."""
        return with_ground(self.link, self.table, self._terrain)

    def profile(self) -> Profile:
        """Give the edited profile, as the studies will see it."""
        return table_profile(self.link, self.table, self._terrain)

    def edited(self) -> tuple[Link, Library]:
        """Give the link and the library with which any study uses the edited profile."""
        link = replace(self.link, profile=self.table.name if len(self.table) else None)
        return link, _WithProfile(self._library, self.table)

    def structure(self, distance_km: float, height_m: float, **details: Any) -> None:
        """Add a tree, building or tower on the path. `details` are other members of `PathStructure`."""
        length_km = self.table.length_km if self.table.distance_km.size else sites_apart_km(self.link)
        check_range("the structure's distance", distance_km, 0, round(length_km + 0.0005, 3), "km")
        item = PathStructure(distance_km=distance_km, height_m=height_m, **details)
        self.table = edits.add_structure(self.table, item)

    def range(self, start_km: float, end_km: float, height_m: float, **details: Any) -> None:
        """Add a wood or a built-up stretch."""
        self.structure(start_km, height_m, end_km=end_km, **details)

    def off_path(self, distance_km: float, height_m: float, offset_m: float, **details: Any) -> None:
        """Add a structure whose nearest edge is `offset_m` beside the path."""
        self.structure(distance_km, height_m, offset_m=offset_m, **details)

    def remove_structure(self, number: float) -> None:
        """Remove a structure by its number, counted from 1."""
        kept = tuple(item for i, item in enumerate(self.table.structures, 1) if i != number)
        if len(kept) == len(self.table.structures):
            raise InputError(f"there is no structure number {number:g}")
        self.table = replace(self.table, structures=kept)

    def cover(
        self,
        start_km: float,
        end_km: float,
        height_m: float | None = None,
        kind: str = "tree",
        ground_type: str | None = None,
    ) -> None:
        """Set the clutter, the ground type or both along a stretch."""
        changes: dict[str, Any] = {"clutter_m": height_m, "clutter": kind, "ground_type": ground_type}
        self.table = edits.set_cover(self.points(), start_km, end_km, **changes)

    def land_cover(self, classes: str = "") -> None:
        """Set clutter and ground types from land cover. `classes` changes some, as in `42=30; 90=12 good`."""
        cover = self._land_cover
        if cover is None:
            raise InputError("there is no land cover; add an NLCD, WorldCover or CORINE file")
        known = clutter.clutter_classes(cover.legend, classes)
        table, lat, lon = self._sampled(self.points(), cover.rasters)
        codes = cover.classes(lat, lon)
        self._check_reach("The land cover", float((codes != NO_CLASS).mean()))
        sea = sea_at(lat, lon, table.ground_m, cover)
        covered = clutter.with_land_cover(table, codes, known, sea)
        in_surface = np.array([source_file(source).endswith(SURFACE_MARK) for source in table.source])
        kept = {name: np.where(in_surface, getattr(table, name), getattr(covered, name)) for name in _CLUTTER_COLUMNS}
        self.table = replace(covered, **kept)
        if any(
            known[code].ground_type != SEA_GROUND and not known[code].chosen
            for code in set(codes[sea].tolist()) - {NO_CLASS}
        ):
            self.notes.append(WATER_IS_SEA())
        met = ((code, known[code]) for code in sorted(set(codes.tolist()) - {NO_CLASS}))
        words = "{code} {name}: {height_m:.3g m}, {ground_type}"
        listed = joined("; ", (phrase(words, code=code, **item._asdict()) for code, item in met))
        self.notes += [LAND_COVER_HEIGHTS(classes=listed), CANOPY()]
        if (held := in_surface & (covered.clutter_m > table.clutter_m)).any():
            self.notes.append(COVER_IN_SURFACE(length=length_km(table.distance_km, held)))

    def surface(self, file: str, least_m: float = 2.0) -> None:
        """Take the clutter from the surface model `file`, less the ground. Heights below `least_m` are noise."""
        terrain = self._terrain
        pattern = file.lower().replace("[", "[[]")
        tops = [raster for raster in terrain.rasters if fnmatchcase(raster.name.lower(), pattern)]
        if not tops:
            raise InputError(f"the surface model '{file}' is not among the terrain files")
        rest = [raster for raster in terrain.rasters if raster not in tops]
        if not rest and not self.table.distance_km.size:
            raise InputError("there is only the surface model; add a bare-earth model as well")
        bare = terrain.only(rest, terrain.missing_is_sea, terrain.below_zero)
        table = with_ground(self.link, self.table, bare)
        if {source_file(source) for source in table.source} & {raster.name for raster in tops}:
            raise InputError(f"this profile's ground came from {file} itself; start again from the terrain")
        table, lat, lon = self._sampled(table, tops)
        surface_m = Terrain(tops).elevation_m(lat, lon)
        self._check_reach("The surface model", float(np.isfinite(surface_m).mean()))
        if np.nanmedian(surface_m - table.ground_m) < -1:
            self.notes.append(SURFACE_BELOW_GROUND())
        self.table = clutter.with_surface(table, surface_m, least_m)

    def point(self, distance_km: float, ground_m: float) -> None:
        """Set the ground's height at one distance, and add a point there if there is none."""
        self.table = edits.set_point(self.points(), distance_km, ground_m)

    def delete(self, start_km: float, end_km: float | None = None) -> None:
        """Delete one point, or all points from one distance to another."""
        self.table = edits.delete_points(self.points(), start_km, end_km)

    def reverse(self) -> None:
        """Swap ends A and B, with their antennas, frequencies and profile."""
        swapped = swapped_ends({name: getattr(self.link, name) for name in FIELDS})
        swapped["more_channels"] = reversed_channels(self.link)
        self.table = edits.reverse(self.table, sites_apart_km(self.link))
        self.link = replace(self.link, **swapped)

    def flip(self) -> None:
        """Turn round a profile that runs from B to A. The sites stay."""
        self.table = replace(edits.reverse(self.table, sites_apart_km(self.link)), ends=self.table.ends)

    def stretch(self, method: str = "all points") -> None:
        """Match the profile's length to the sites' distance, by moving `all points` or the `last point`."""
        check_word("the method", method, ("all points", "last point"))
        self.table = edits.stretch(self.points(), sites_apart_km(self.link), method == "last point")

    def expand(self, percent: float = 50.0, interval_m: float | None = None) -> None:
        """Give flat hilltops a peak and flat valley floors a bottom, at `percent` of a contour interval."""
        self._recount(edits.expand_flat(self.points(), percent, interval_m))

    def thin(self, tolerance_m: float = 0.5) -> None:
        """Drop the points that change the ground by no more than `tolerance_m`."""
        self._recount(edits.thin(self.points(), tolerance_m))

    def units(self, units: str) -> None:
        """Correct a profile that was read as km and m, but is really in other units, such as `mi-ft`."""
        check_word("the choice of units", units, UNIT_CHOICES)
        along, upright = units.split("-")
        self.table = replace(edits.rescale(self.table, METRES[along] / 1000, METRES[upright]), notes=())

    def _recount(self, table: ProfileTable) -> None:
        self.notes.append(POINTS_CHANGED(before=self.points().distance_km.size, after=table.distance_km.size))
        self.table = table

    def _sampled(self, table: ProfileTable, rasters: Sequence[Raster]) -> tuple[ProfileTable, Floats, Floats]:
        """Add a point in each cell of the rasters. Returns the table, and its points' latitudes and longitudes."""
        km = table.distance_km
        step_km = max(min(min(raster.grid.spacing_m) for raster in rasters) / 1000, table.length_km / _MOST_SAMPLES)
        parts = np.ceil(np.diff(km) / step_km).astype(int)
        more_km = [np.linspace(km[i], km[i + 1], parts[i] + 1) for i in np.flatnonzero(parts > 1)]
        table = table.with_points(np.concatenate([[], *more_km]))
        length_m, azimuth_deg, _ = geodesic.inverse(*ends_of(self.link))
        along_m = table.distance_km / table.length_km * length_m
        return table, *geodesic.forward(self.link.lat_a, self.link.lon_a, azimuth_deg, along_m)

    def _check_reach(self, what: str, share: float) -> None:
        if not share:
            raise InputError(f"{what.lower()} does not reach this path")
        if share < 1:
            self.notes.append(PARTIAL_REACH(source=what, share=np.floor(100 * share)))
