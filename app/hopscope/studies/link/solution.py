"""The search for the least equipment with which a link meets an availability."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hopscope.models.clearance.ray import EARTH_RADIUS_KM, ray_geometry
from hopscope.models.free_space import wavelength_m
from hopscope.notes import Note, Noted, NoteKind, without_assumptions
from hopscope.project.equipment import Antenna
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link, columns_at
from hopscope.project.options.reliability import SOLVE_FIELDS
from hopscope.studies.common import equipment
from hopscope.studies.common.results import Result
from hopscope.studies.link.analysis import LinkResult, analyse_link
from hopscope.studies.link.passives import passive_route
from hopscope.terrain.mosaic import Terrain

Changes = dict[str, Any]
_POWERS_DBM = [tenths / 10 for tenths in range(-300, 401)]
_MOST_SPACING_M = 23.0
_LOWEST_ANTENNA_M = 3.0
_BEAM_DEG2 = 26600.0  # gain times the square of a beamwidth of 70·λ/D, at 55 % efficiency
_NARROW_DEG = 0.4

REMEDY_MORE_POWER = NoteKind(
    "remedy-more-power",
    "That is more than the link sends now: check the radio and the licence.",
    meaning="The power that meets the target is above the link's present power.",
)
REMEDY_NARROW_BEAM = NoteKind("remedy-narrow-beam", "The beam is only {width:.2g (°)}° wide: check the mast's sway.")
REMEDY_LOW_CLEARANCE = NoteKind("remedy-low-clearance", "A second antenna clears only {clearance:.2f F1}.")


@dataclass(frozen=True)
class Remedy(Noted):
    """One change to a link, and the availability and fade margin that it gives."""

    vary: str
    """`dishes`, `power` or `spacing`."""
    reached: bool
    """Whether it meets the target. If not, it is the best that this kind of change can do."""
    changes: Changes
    """The new values of link columns. None empties a column."""
    availability_annual_pct: float
    fade_margin_db: float
    notes: list[Note]


@dataclass(frozen=True, eq=False)
class Solution(Result, Noted):
    """A link's present availability, its target, and the remedies that were tried."""

    link: str
    target_pct: float
    availability_annual_pct: float
    remedies: list[Remedy]
    notes: list[Note]
    assumed: dict[str, float | str]


def solve_link(
    link: Link, terrain: Terrain, library: Library = NO_FILES, *, target_pct: float | None = None
) -> Solution:
    """Find the smallest dishes, the least power and the least diversity spacing that meet an availability.

    `target_pct` is in percent of the year; without it, the link's own target counts. Returns a `Solution` with a
    `Remedy` for each of the three in `remedies`. A remedy changes one thing only: `changes` has the link's new columns
    in metric units, `reached` tells whether that is enough, and `availability_annual_pct` is what it gives. Raises
    `InputError` if the link cannot be computed or the target is out of range.

    See docs/transmission.md.
    """
    now = analyse_link(link, terrain, library)
    wanted_pct = now.availability_target_pct if target_pct is None else target_pct
    if target_pct is not None:
        SOLVE_FIELDS["target_pct"].check(target_pct)

    def analysed(changes: Changes) -> LinkResult:
        return analyse_link(replace(link, **changes), terrain, library)

    def least(vary: str, ladder: Sequence[Changes], notes_for: Callable[[Changes], list[Note]], rising: bool) -> Remedy:
        """Find the first step of the ladder that is enough. If availability is `rising` along it, halve."""

        def available_pct(changes: Changes) -> float:
            return analysed(changes).availability_annual_pct

        def merit(changes: Changes) -> tuple[float, float]:
            found = analysed(changes)
            return found.availability_annual_pct, min(found.a_to_b.fade_margin_db, found.b_to_a.fade_margin_db)

        if rising:
            best = ladder[min(bisect_left(ladder, wanted_pct, key=available_pct), len(ladder) - 1)]
        else:
            enough = (changes for changes in ladder if available_pct(changes) >= wanted_pct)
            best = next(enough, {}) or max(ladder, key=merit)
        pct, margin_db = merit(best)
        new_notes = [note for note in without_assumptions(analysed(best).notes) if note not in now.notes]
        return Remedy(vary, pct >= wanted_pct, best, pct, margin_db, notes_for(best) + new_notes)

    def power_notes(changes: Changes) -> list[Note]:
        more = changes["tx_power_dbm"] > min(now.a_to_b.tx_power_dbm, now.b_to_a.tx_power_dbm)
        return [REMEDY_MORE_POWER()] if more else []

    def dish_notes(changes: Changes) -> list[Note]:
        beam_deg = math.sqrt(_BEAM_DEG2 * 10 ** (-analysed(changes).a_to_b.tx_gain_dbi / 10))
        return [REMEDY_NARROW_BEAM(width=beam_deg)] if beam_deg < _NARROW_DEG else []

    def spacing_notes(changes: Changes) -> list[Note]:
        return _clearance_notes(link, terrain, library, now, changes)

    powers = [{"tx_power_dbm": dbm, "tx_power_b_dbm": None} for dbm in _POWERS_DBM]
    dishes = _dishes(library, (now.a_to_b.frequency_mhz + now.b_to_a.frequency_mhz) / 2)
    # A larger dish can give less: off its boresight, behind its radome, or in a passive's near field.
    remedies = [least("dishes", dishes, dish_notes, rising=False), least("power", powers, power_notes, rising=True)]
    if spacings := _spacings(link, now):
        remedies.append(least("spacing", spacings, spacing_notes, rising=False))
    return Solution(link.link, wanted_pct, now.availability_annual_pct, remedies, now.notes, now.assumed)


def _dishes(library: Library, mhz: float) -> list[Changes]:
    """List pairs of equal or neighbouring dish sizes, from the user's table if it has any for this band."""
    models: dict[str, list[Antenna]] = {}
    for row in library.rows("antennas"):
        models.setdefault(row.antenna, []).append(row)
    own = [antenna for rows in models.values() if (antenna := equipment.nearest_band(rows, mhz))]
    sizes = sorted(own or equipment.GENERIC["antenna"], key=lambda antenna: equipment.antenna_gain_dbi(antenna, mhz))
    pairs = [
        (sizes[0], sizes[0]),
        *(pair for small, large in pairwise(sizes) for pair in ((large, small), (large, large))),
    ]
    emptied = dict.fromkeys(("gain_a_dbi", "gain_b_dbi", "diameter_a_m", "diameter_b_m"))
    return [{"antenna_a": a.antenna, "antenna_b": b.antenna, **emptied} for a, b in pairs]


def _spacings(link: Link, now: LinkResult) -> list[Changes]:
    """List heights for second antennas below the main ones, in steps of half a metre."""
    room_m = min(now.height_a_m, now.height_b_m) - _LOWEST_ANTENNA_M
    kind = "quad" if link.frequency_spacing_mhz else "space"
    return [
        {
            "diversity_height_a_m": round(now.height_a_m - halves / 2, 2),
            "diversity_height_b_m": round(now.height_b_m - halves / 2, 2),
            "diversity": kind,
        }
        for halves in range(2, math.floor(2 * min(room_m, _MOST_SPACING_M)) + 1)
    ]


def _clearance_notes(link: Link, terrain: Terrain, library: Library, now: LinkResult, changes: Changes) -> list[Note]:
    """Warn if a second antenna misses the link's clearance target."""
    heights: Changes = {"height_a_m": now.height_a_m, "height_b_m": now.height_b_m}
    wave_m = wavelength_m(min(now.a_to_b.frequency_mhz, now.b_to_a.frequency_mhz))
    radius_km = EARTH_RADIUS_KM * now.k_factor
    least_f1 = math.inf
    for end in ENDS:
        columns = columns_at(end)
        lowered = replace(link, **heights | {columns.height_m: changes[columns.diversity_height_m]})
        for hop in passive_route(lowered, library.rows("passives"), terrain, library).hops:
            ray = ray_geometry(hop.profile.distance_km, hop.profile.top_m, *hop.antennas_m, wave_m, radius_km)
            least_f1 = min(least_f1, ray.least_f1)
    return [REMEDY_LOW_CLEARANCE(clearance=least_f1)] if least_f1 < now.clearance_target_f1 else []
