"""Cutting a link into hops at relays, and the masts that those hops need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice, pairwise
from typing import Any

import numpy as np

from hopscope.models.clearance.antenna_heights import Hurdles
from hopscope.models.clearance.minimum_k import lowest_k
from hopscope.models.free_space import wavelength_m
from hopscope.project.field import ENDS, other_end
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.studies.common.fill_in import height_from_altitude_m
from hopscope.studies.cures.masts import hurdles_on
from hopscope.studies.link.checks.criteria import link_criteria
from hopscope.studies.profile.profile import link_profile
from hopscope.studies.sight.rays import Clearance
from hopscope.terrain.mosaic import Terrain

_OF_THE_PATH = (
    *("profile", "obstruction_loss_db", "listed_availability_pct"),
    *("path_roughness_m", "grazing_mrad", "coastal_fraction"),
)
_OF_AN_END = ("aim_deg", "tilt_deg", "orientation_db", "measured_rx_dbm", "listed_rx_dbm", "listed_margin_db")
DIRECT_PATH_COLUMNS = (*_OF_THE_PATH, *(getattr(columns_at(end), name) for end in ENDS for name in _OF_AN_END))
"""The columns that hold only for the straight path from A to B."""
_EQUIPMENT = (
    *("gain_dbi", "loss_db", "pattern", "diameter_m", "antenna", "feeder", "tx_branching_db", "rx_branching_db"),
    *("radome_db", "diversity_gain_dbi", "diversity_loss_db"),
)
_LOWEST_SECOND_M = 3.0


@dataclass(frozen=True)
class RelaySite:
    """A place for a relay. Its heights are in metres, those of antennas above the ground."""

    name: str
    lat: float
    lon: float
    ground_m: float
    least_height_m: float
    """The least antenna height at which its hops meet the link's clearance criteria."""
    height_m: float
    """The height that is proposed."""


def hops_through(link: Link, sites: Sequence[RelaySite], others: Iterable[Link] = ()) -> list[Link]:
    """Cut a link into hops from A to B, named after it but like none of the `others`.

    A hop has the link's radios, channel and targets. At a relay, it has the equipment of the end that it replaces.
    """
    taken = {other.link.casefold() for other in others}
    names = (name for number in count(1) if (name := f"{link.link}-{number}").casefold() not in taken)
    hops = []
    for name, stops in zip(islice(names, len(sites) + 1), pairwise([None, *sites, None]), strict=True):
        changes: dict[str, Any] = dict.fromkeys(DIRECT_PATH_COLUMNS)
        for end, site in zip(ENDS, stops, strict=True):
            changes |= _at_relay(link, end, site) if site else {}
        hops.append(replace(link, link=name, **changes))
    return hops


def _at_relay(link: Link, end: str, site: RelaySite) -> dict[str, Any]:
    """Give the columns that move one end of a link to a relay."""
    columns, old = columns_at(end), link.end(end)
    changes: dict[str, Any] = {column: None for name, column in vars(columns).items() if name not in _EQUIPMENT}
    changes |= {columns.site: site.name, columns.lat: site.lat, columns.lon: site.lon, columns.height_m: site.height_m}
    if old.diversity_height_m is not None:
        spacing_m = abs(Inputs(link).number(columns.height_m) - old.diversity_height_m)
        if site.height_m - spacing_m >= _LOWEST_SECOND_M:
            changes[columns.diversity_height_m] = site.height_m - spacing_m
        elif link.end(other_end(end)).diversity_height_m is None:  # the link's diversity rests on this end alone
            changes[columns.diversity_height_m] = site.height_m + spacing_m
    return changes


def end_height_m(link: Link, end: str, terrain: Terrain) -> float:
    """Give the height of an end's antenna above the terrain, as a hop from there would have it."""
    given = link.end(end)
    what = f"end {end.upper()}"
    ground_m = float(terrain.required_elevation_m(np.array([given.lat]), np.array([given.lon]), what)[0][0])
    if given.height_m is None and given.altitude_m is not None:
        return height_from_altitude_m(link, end, ground_m)
    return Inputs(link).number(columns_at(end).height_m)


def clearance_of(link: Link, length_km: float) -> Clearance:
    """Give the clearance that a hop of this length must have, by all of the link's criteria."""
    inputs = Inputs(link)
    design_k = inputs.number("k_factor")
    criteria = link_criteria(inputs, design_k, lowest_k(link.minimum_k, length_km, design_k))
    return Clearance(float(wavelength_m(min(map(inputs.transmit_mhz, ENDS)))), list(filter(None, criteria)))


def relay_sites(
    link: Link, places: Sequence[tuple[float, float]], terrain: Terrain, highest_m: float
) -> list[RelaySite] | None:
    """Find the least masts at one or two places, on the hops' own profiles. Gives None if `highest_m` is too low.

    Raises `MissingTerrainError` if a hop leaves the terrain.
    """
    numbers = [""] if len(places) == 1 else [" 1", " 2"]
    sites = [
        RelaySite(f"{link.link} relay{number}", round(lat, 6), round(lon, 6), 0.0, highest_m, highest_m)
        for number, (lat, lon) in zip(numbers, places, strict=True)
    ]
    profiles = [link_profile(hop, terrain) for hop in hops_through(link, sites)]
    hurdles: list[Hurdles] = [hurdles_on(one, *clearance_of(link, one.length_km)) for one in profiles]
    first_m = max(hurdles[0].least_b_m(end_height_m(link, "a", terrain)), 0.0)
    last_m = max(hurdles[-1].least_a_m(end_height_m(link, "b", terrain)), 0.0)
    least_m: Sequence[float] | None = [max(first_m, last_m)]
    if len(sites) > 1:
        least_m = hurdles[1].optimum_m((first_m, last_m), (highest_m, highest_m))
    if least_m is None or max(least_m) > highest_m:
        return None
    return [
        replace(site, ground_m=float(profile.ground_m[-1]), least_height_m=float(metres))
        for site, profile, metres in zip(sites, profiles, least_m, strict=False)
    ]
