"""Finding the pairs of sites whose path meets the clearance target."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hopscope.arrays import Ints
from hopscope.errors import InputError, MissingTerrainError, Problem
from hopscope.notes import Note, Noted, NoteKind, notes_json
from hopscope.phrases import phrase
from hopscope.project.field import assumption
from hopscope.project.options.mesh import FIND_FIELDS, LONGEST_KM, FindOptions
from hopscope.project.site import Site, site_labels
from hopscope.studies.common.results import Result
from hopscope.studies.mesh.clearances import ASSUMED_TOP_M, RECORD, Clearances, Records
from hopscope.studies.mesh.pairs import batches_in_range
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

Progress = Callable[[float, str], None]
CHECKING = "Checking paths"
_MOST_NAMED = 5
_SAME_PLACE_DIGITS = 5  # about a metre

TOP_ASSUMED = NoteKind(
    "site-height-assumed", "Tower height {height:g m} at {sites}", "assumption", "These sites have no height."
)
PATHS_DOUBTFUL = NoteKind(
    "found-paths-doubtful",
    "The ground may be higher than the terrain says on {count:,} of the clear paths. They pass near filled voids, "
    "or over trees and buildings that are not counted.",
)
SAME_PLACE = NoteKind("sites-at-one-place", "Each of these sites stands at the place of an earlier one: {sites}.")


@dataclass(frozen=True)
class Pair:
    """Two sites, by name, and the distance between them."""

    site_a: str
    site_b: str
    distance_km: float


@dataclass(frozen=True)
class ClearPath(Pair):
    """A pair that meets the clearance target, with both antennas at the tops of their towers."""

    min_clearance_f1: float
    doubtful: bool
    """Whether it passes near a filled void, or over trees and buildings that are not counted."""


@dataclass(frozen=True)
class UnknownPath(Pair):
    """A pair whose path lacks terrain in some place."""

    blocked: bool
    """Whether the terrain that is known was found to block it in any case."""


@dataclass(frozen=True, eq=False)
class FoundLinks(Result, Noted):
    """The result of `find_links`: the clear paths in `links`, and in `unknown` the pairs that lack terrain.

    Every other pair in range is blocked. `errors` says which terrain is missing, and which sites cannot be used.
    """

    pairs_in_range: int
    notes: list[Note]
    errors: list[Problem]
    search: "PairSearch"
    records: Records
    """The clear and the unknown pairs, by the indices of their sites."""

    @property
    def sites(self) -> list[Site]:
        """The sites, in the order in which they were given."""
        return self.search.sites

    @cached_property
    def clear_records(self) -> Records:
        """The records of `links`."""
        return self.records[~np.isnan(self.records["f1"])]

    @cached_property
    def unknown_records(self) -> Records:
        """The records of `unknown`."""
        return self.records[np.isnan(self.records["f1"])]

    @cached_property
    def links(self) -> list[ClearPath]:
        """Every pair that meets the clearance target, in the order of the sites."""
        names = [site.name for site in self.sites]
        rows = self.clear_records.tolist()
        return [ClearPath(names[a], names[b], km, f1, doubtful) for a, b, km, f1, _, doubtful, _ in rows]

    @cached_property
    def unknown(self) -> list[UnknownPath]:
        """The pairs whose path has no terrain in some place."""
        names = [site.name for site in self.sites]
        rows = self.unknown_records.tolist()
        return [UnknownPath(names[a], names[b], km, blocked) for a, b, km, *_, blocked in rows]

    @cached_property
    def paths_by_site(self) -> Ints:
        """How many clear paths each site has."""
        return np.bincount(np.append(self.clear_records["a"], self.clear_records["b"]), minlength=len(self.sites))

    @cached_property
    def maybe_clear_pairs(self) -> Ints:
        """The unknown pairs that the known terrain does not block, as rows of two indices."""
        records = self.unknown_records[~self.unknown_records["blocked"]]
        return np.column_stack([records["a"], records["b"]])

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values."""
        options = self.search.options
        counts = zip(self.sites, self.paths_by_site.tolist(), self.search.clearances.top_m.tolist(), strict=True)
        return {
            "links": [dict(vars(link)) for link in self.links],
            "unknown": [dict(vars(pair)) for pair in self.unknown],
            "sites": [
                {"name": site.name, "height_m": top_m if top_m > 0 else None, "clear_paths": count}
                for site, count, top_m in counts
            ],
            "pairs_in_range": self.pairs_in_range,
            "max_km": options.max_km,
            **{name: options.number(name) for name in ("frequency_mhz", "clearance_target_f1", "k_factor")},
            **notes_json(self.notes),
            "errors": [dict(vars(problem)) for problem in self.errors],
        }

    def __repr__(self) -> str:
        return (
            f"<FoundLinks sites={len(self.sites)} links={len(self.clear_records)} unknown={len(self.unknown_records)}>"
        )


def find_links(
    sites: Iterable[Site],
    terrain: Terrain,
    frequency_mhz: float,
    *,
    max_km: float | None = None,
    clearance_target_f1: float | None = None,
    k_factor: float | None = None,
    progress: Progress | None = None,
) -> FoundLinks:
    """Find every pair of sites whose path meets the clearance target, from the tops of their towers.

    Returns `FoundLinks`. Each of its `links` has `site_a`, `site_b`, `distance_km`, and the `min_clearance_f1` that
    `analyse_link` gives. `unknown` lists the pairs over missing terrain. The target is 0.6 F1 at K = 4/3 unless others
    are given. `progress` is called with the share that is done, and some words. Raises `InputError` for fewer than two
    sites, or a value out of range.

    See docs/find-links.md.
    """
    options = FindOptions(
        frequency_mhz=frequency_mhz, max_km=max_km, clearance_target_f1=clearance_target_f1, k_factor=k_factor
    )
    return PairSearch(list(sites), terrain, options).run(progress)


class PairSearch:
    """The steps of `find_links`, so that several workers can share its batches."""

    def __init__(self, sites: list[Site], terrain: Terrain, options: FindOptions) -> None:
        if len(sites) < 2:
            raise InputError("at least two sites are needed")
        self.sites = sites
        self.terrain = terrain
        self.options = options
        self.clearances = Clearances(sites, terrain, options)

    def batches(self) -> list[Ints]:
        """List the pairs in range, in batches for `check`."""
        return batches_in_range(self.clearances.lat, self.clearances.lon, 1000 * (self.options.max_km or LONGEST_KM))

    def check(self, batch: Ints) -> Records:
        """Check one batch of pairs."""
        return self.clearances.of(batch)

    def run(
        self, progress: Progress | None = None, execute: Callable[[list[Ints]], Iterable[Records]] | None = None
    ) -> FoundLinks:
        """Check all pairs. `execute` may run `check` on the batches in other processes."""
        batches = self.batches()
        parts = [np.zeros(0, RECORD)]
        for count, records in enumerate(execute(batches) if execute else map(self.check, batches), 1):
            parts.append(records)
            if progress:
                progress(count / len(batches), CHECKING)
        return self.result(np.concatenate(parts), sum(map(len, batches)))

    def result(self, records: Records, pairs_in_range: int) -> FoundLinks:
        """Make the result from the records of all batches."""
        records = records[np.lexsort((records["b"], records["a"]))]
        errors = [Problem(fault) for fault in self.faults.values()] + self._unknown_paths(records)
        return FoundLinks(pairs_in_range, self._notes(records), errors, self, records)

    @cached_property
    def labels(self) -> list[str]:
        """What each site is called in sentences and tables."""
        return site_labels(self.sites)

    @cached_property
    def faults(self) -> dict[int, str]:
        """Why a site can have no link at all, by its index."""
        own = self.clearances
        faults: dict[int, str] = {}
        for index in np.flatnonzero(np.isnan(own.ground_m) | own.buried).tolist():
            site = self.sites[index]
            try:
                self.terrain.required_elevation_m(own.lat[[index]], own.lon[[index]], f"the site {site.name}")
            except MissingTerrainError as error:
                faults[index] = error.message
            else:
                words = "the site {name} has an altitude of {altitude:g m}, but the ground there is at {ground:.1f m}"
                faults[index] = phrase(words, name=site.name, altitude=site.altitude_m, ground=own.ground_m[index])
        return faults

    @cached_property
    def twins(self) -> dict[int, int]:
        """For each site that stands at the place of an earlier one, that one's index."""
        firsts: dict[tuple[float, float], int] = {}
        places = ((round(site.lat, _SAME_PLACE_DIGITS), round(site.lon, _SAME_PLACE_DIGITS)) for site in self.sites)
        owners = [firsts.setdefault(place, index) for index, place in enumerate(places)]
        return {index: first for index, first in enumerate(owners) if first != index}

    def _unknown_paths(self, records: Records) -> list[Problem]:
        unknown = records[np.isnan(records["f1"])]
        if not unknown.size:
            return []
        pairs = [f"{self.labels[a]} – {self.labels[b]}" for a, b, *_ in unknown[:_MOST_NAMED].tolist()]
        return [
            Problem(
                f"terrain is missing on the path of {first_few(pairs, unknown.size)}, so the clearance there is "
                "unknown. Add terrain, or fetch it (Get terrain in the page, --online in a command). "
                "A wide void needs a void-filled file"
            )
        ]

    def _notes(self, records: Records) -> list[Note]:
        own = self.clearances
        area = Bounds.around(own.lat, own.lon)
        rasters = (raster for raster in self.terrain.rasters if area.intersection(raster.grid.bounds))
        notes = [note for raster in rasters for note in raster.file_notes] + list(self.terrain.declarations)
        if doubtful := int((records["doubtful"] & ~np.isnan(records["f1"])).sum()):
            notes.append(PATHS_DOUBTFUL(count=doubtful))
        if self.twins:
            notes.append(SAME_PLACE(sites=first_few([self.labels[index] for index in self.twins])))
        if unmeasured := [self.labels[index] for index in np.flatnonzero(own.top_assumed)]:
            notes.append(TOP_ASSUMED(height=ASSUMED_TOP_M, sites=first_few(unmeasured)))
        for name in ("clearance_target_f1", "k_factor"):
            if getattr(self.options, name) is None:
                notes.append(assumption(FIND_FIELDS[name], self.options.number(name)))
        return notes


def first_few(names: Sequence[str], count: int | None = None) -> str:
    """Join the first few of `count` names with commas, and say how many more there are."""
    more = (count or len(names)) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
