"""The least equipment with which a link meets an availability."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hopscope.models.clearance.ray import EARTH_RADIUS_KM, ray_geometry
from hopscope.models.free_space import wavelength_m
from hopscope.project.equipment import Antenna
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.reliability import SOLVE_FIELDS
from hopscope.studies.common import equipment
from hopscope.studies.common.results import Result
from hopscope.studies.link.analysis import LinkResult, analyse_link
from hopscope.studies.link.passives import passive_route
from hopscope.terrain.mosaic import Terrain

Changes = dict[str, Any]
_POWERS_DBM = [tenths / 10 for tenths in range(-300, 401)]
_MOST_SPACING_M, _LOWEST_ANTENNA_M = 23.0, 3.0
_BEAM_DEG2, _NARROW_DEG = 26600.0, 0.4  # gain times the square of a beamwidth of 70·λ/D, at 55 % efficiency


@dataclass(frozen=True)
class Remedy:
    vary: str
    """`dishes`, `power` or `spacing`."""
    reached: bool
    """If not, this is the most that it can give."""
    changes: Changes
    """Link columns. None empties one."""
    availability_annual_pct: float
    fade_margin_db: float
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Solution(Result):
    link: str
    target_pct: float
    availability_annual_pct: float
    remedies: list[Remedy]
    warnings: list[str]
    assumed: dict[str, float | str]


def solve_link(
    link: Link, terrain: Terrain, library: Library = NO_FILES, *, target_pct: float | None = None
) -> Solution:
    """Each remedy changes one thing and leaves the rest of the link as it is."""
    now = analyse_link(link, terrain, library)
    wanted_pct = now.availability_target_pct if target_pct is None else target_pct
    if target_pct is not None:
        SOLVE_FIELDS["target_pct"].check(target_pct)

    def analysed(changes: Changes) -> LinkResult:
        return analyse_link(replace(link, **changes), terrain, library)

    def least(vary: str, ladder: Sequence[Changes], notes: Callable[[Changes], list[str]], rising: bool) -> Remedy:
        """Halving needs availability to rise along the ladder."""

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
        result, (pct, margin_db) = analysed(best), merit(best)
        news = [text for text in result.warnings if text not in now.warnings and not text.startswith("Assumed")]
        return Remedy(vary, pct >= wanted_pct, best, pct, margin_db, notes(best) + news)

    def power_notes(changes: Changes) -> list[str]:
        more = changes["tx_power_dbm"] > min(now.a_to_b.tx_power_dbm, now.b_to_a.tx_power_dbm)
        return ["That is more than the link sends now: check the radio and the licence."] * more

    def dish_notes(changes: Changes) -> list[str]:
        beam_deg = math.sqrt(_BEAM_DEG2 * 10 ** (-analysed(changes).a_to_b.tx_gain_dbi / 10))
        return [f"The beam is only {beam_deg:.2g}° wide: check the mast's sway."] * (beam_deg < _NARROW_DEG)

    powers = [{"tx_power_dbm": dbm, "tx_power_b_dbm": None} for dbm in _POWERS_DBM]
    dishes = _dishes(library, (now.a_to_b.frequency_mhz + now.b_to_a.frequency_mhz) / 2)
    # A larger dish can give less: off its boresight, behind its radome, or in a passive's near field.
    remedies = [least("dishes", dishes, dish_notes, False), least("power", powers, power_notes, True)]
    if spacings := _spacings(link, now):
        remedies.append(least("spacing", spacings, lambda best: _shadows(link, terrain, library, now, best), False))
    return Solution(link.link, wanted_pct, now.availability_annual_pct, remedies, now.warnings, now.assumed)


def _dishes(library: Library, mhz: float) -> list[Changes]:
    """Pairs of equal or neighbouring sizes, from the user's table if it has any for this band."""
    models: dict[str, list[Antenna]] = {}
    for row in library.rows("antennas"):
        models.setdefault(row.antenna, []).append(row)
    own = [antenna for rows in models.values() if (antenna := equipment.nearest_band(rows, mhz))]
    sizes = sorted(own or equipment.GENERIC["antenna"], key=lambda antenna: equipment.antenna_gain_dbi(antenna, mhz))
    pairs = [
        (sizes[0], sizes[0]),
        *(pair for small, large in pairwise(sizes) for pair in ((large, small), (large, large))),
    ]
    emptied = {name.format(end): None for name in ("gain_{}_dbi", "diameter_{}_m") for end in ENDS}
    return [{"antenna_a": a.antenna, "antenna_b": b.antenna, **emptied} for a, b in pairs]


def _spacings(link: Link, now: LinkResult) -> list[Changes]:
    """Second antennas below the main ones, in steps of half a metre."""
    room_m = min(now.height_a_m, now.height_b_m) - _LOWEST_ANTENNA_M
    kind = "quad" if link.frequency_spacing_mhz else "space"
    return [
        {f"diversity_height_{end}_m": round(getattr(now, f"height_{end}_m") - halves / 2, 2) for end in ENDS}
        | {"diversity": kind}
        for halves in range(2, math.floor(2 * min(room_m, _MOST_SPACING_M)) + 1)
    ]


def _shadows(link: Link, terrain: Terrain, library: Library, now: LinkResult, changes: Changes) -> list[str]:
    heights: Changes = {"height_a_m": now.height_a_m, "height_b_m": now.height_b_m}
    wave_m = wavelength_m(min(now.a_to_b.frequency_mhz, now.b_to_a.frequency_mhz))
    radius_km, least_f1 = EARTH_RADIUS_KM * now.k_factor, math.inf
    for end in ENDS:
        lowered = replace(link, **heights | {f"height_{end}_m": changes[f"diversity_height_{end}_m"]})
        for hop in passive_route(lowered, library.rows("passives"), terrain, library).hops:
            ray = ray_geometry(hop.profile.distance_km, hop.profile.top_m, *hop.antennas_m, wave_m, radius_km)
            least_f1 = min(least_f1, ray.least_f1)
    return [f"A second antenna clears only {least_f1:.2f} F1."] * (least_f1 < now.clearance_target_f1)
