"""A link's route by way of its passive repeaters."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.geo.angles import sight_angle_deg
from hopscope.models.antennas import apertures
from hopscope.models.clearance.ray import EARTH_RADIUS_KM, STANDARD_RADIUS_M, ray_geometry
from hopscope.models.free_space import wavelength_m
from hopscope.notes import Note, NoteKind
from hopscope.phrases import phrase
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.project.passive import MAX_PASSIVES, FaultyPassive, Passive
from hopscope.studies.link.passive_gain import PassiveGain, Side, passive_gain
from hopscope.studies.profile.profile import link_profile
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile

_NEAR_DB = -0.5
_MOST_GAIN_DBI = 80.0  # the limit of the column

DIRECT_PATH_ONLY = NoteKind(
    "direct-path-only",
    "This is the direct path from A to B, not the link's route by way of its passive repeaters. "
    "Choose a hop to see its own profile.",
)
ONE_HOP = NoteKind(
    "one-hop",
    "This is hop {number} of {count}{why}. It runs from {start} to {end}, which are shown as A and B.",
    "info",
    "A path study takes one hop of a link with passive repeaters.",
)
PASSIVE_TOO_CLOSE = NoteKind("passive-too-close", "{first} and {second} are too close for the near-field method.")
PASSIVE_NEAR_FIELD = NoteKind(
    "passive-near-field", "{passive}: both of its hops are in the near field; its gain is rough."
)
STRAY_PASSIVE = NoteKind("stray-passive", "A passive repeater is for the link '{link}', which is not in the table.")


@dataclass(frozen=True, eq=False)
class Hop:
    """One straight part of a link's route, between two of its ends or passive repeaters."""

    sites: tuple[str, str]
    profile: Profile
    heights_m: tuple[float, float]
    """The heights of the two antennas above ground."""

    @property
    def antennas_m(self) -> tuple[float, float]:
        """The altitudes of the two antennas above sea level."""
        ground_m = self.profile.ground_m
        return float(ground_m[0]) + self.heights_m[0], float(ground_m[-1]) + self.heights_m[1]

    @property
    def slant_m(self) -> float:
        """The straight distance between the two antennas."""
        return math.hypot(1000 * self.profile.length_km, self.antennas_m[1] - self.antennas_m[0])

    def side(self, end: int) -> Side:
        """Give the beam along this hop from its first site (0) or its second (1)."""
        length_m = 1000 * self.profile.length_km
        here_m, there_m = self.antennas_m[end], self.antennas_m[1 - end]
        elevation_deg = float(sight_angle_deg(there_m - here_m, length_m, STANDARD_RADIUS_M))
        azimuth_deg = (self.profile.azimuth_a_deg, self.profile.azimuth_b_deg)[end]
        return Side(self.sites[1 - end], azimuth_deg, elevation_deg, self.heights_m[end], here_m)


@dataclass(frozen=True, eq=False)
class Route:
    """A link's hops in order from end A, and the passive repeaters between them."""

    hops: list[Hop]
    passives: list[Passive]
    """Each is at the far end of the hop with its index."""

    def gains(self, mhz: float, gain_a_dbi: float, gain_b_dbi: float) -> list[PassiveGain]:
        """Find each passive repeater's gain, which is the same in both directions.

        The ends' antenna gains give the sizes of their dishes, for the near-field effect.
        """
        records = [
            passive_gain(passive, before.sites[1], (before.side(1), after.side(0)), mhz)
            for passive, (before, after) in zip(self.passives, pairwise(self.hops), strict=True)
        ]
        if not records:
            return []
        wave_m = wavelength_m(mhz)
        faces = [side.aperture(mhz) for record in records for side in record.sides]
        faces = [apertures.dish(gain_a_dbi, wave_m), *faces, apertures.dish(gain_b_dbi, wave_m)]
        effects_db = []
        for index, (hop, first, second) in enumerate(zip(self.hops, faces[::2], faces[1::2], strict=True)):
            effects_db.append(apertures.near_field_db(first, second, hop.slant_m, wave_m))
            # A hop's effect is counted once, by the passive that ends it. The last passive takes the last hop's too.
            owner = min(index, len(records) - 1)
            record = records[owner]
            near_db = record.near_field_db + effects_db[-1]
            gain_db = record.gain_db + effects_db[-1]
            records[owner] = replace(record, near_field_db=near_db, gain_db=gain_db)
            if hop.slant_m < 2 * max(first.width_m, first.height_m, second.width_m, second.height_m):
                record.notes.append(PASSIVE_TOO_CLOSE(first=hop.sites[0], second=hop.sites[1]))
        for record, both_db in zip(records, pairwise(effects_db), strict=True):
            if max(both_db) < _NEAR_DB and record.type != "back-to-back":
                record.notes.append(PASSIVE_NEAR_FIELD(passive=record.name))
        return records


class _Stop(NamedTuple):
    name: str
    lat: float
    lon: float
    heights_m: tuple[float, float]
    """Toward end A, and toward end B."""


def passives_of(link: Link, passives: Iterable[Passive | FaultyPassive]) -> list[Passive]:
    """Pick out the passive repeaters that name this link, in any letter case.

    Raises `InputError` if one of them could not be read.
    """
    own = []
    for passive in passives:
        if passive.link.casefold() == link.link.casefold():
            if isinstance(passive, FaultyPassive):
                raise InputError(phrase("one of its passive repeaters cannot be used: {fault}", fault=passive.fault))
            own.append(passive)
    if len(own) > MAX_PASSIVES:
        raise InputError(f"it has {len(own)} passive repeaters; a path can have at most {MAX_PASSIVES}")
    return own


def has_passives(link_name: str, library: Library) -> bool:
    """Tell whether a link has passive repeaters, counting those that could not be read."""
    return any(row.link.casefold() == link_name.casefold() for row in library.rows("passives"))


def stray_passives(link_names: list[str], library: Library) -> list[Note]:
    """Warn of passive repeaters that name a link which is not in the table."""
    known = {name.casefold() for name in link_names}
    strays = dict.fromkeys(row.link for row in library.rows("passives") if row.link.casefold() not in known)
    return [STRAY_PASSIVE(link=name) for name in strays]


def direct_path_warnings(link: Link, library: Library) -> list[Note]:
    """Warn if a link has passive repeaters, for a study that looks only at the straight path."""
    return [DIRECT_PATH_ONLY()] if has_passives(link.link, library) else []


def passive_route(
    link: Link, passives: Iterable[Passive | FaultyPassive], terrain: Terrain, library: Library = NO_FILES
) -> Route:
    """Split a link into hops at its passive repeaters, and read their profiles.

    `passives` may hold other links' rows too. A link with none has one hop.
    """
    own = passives_of(link, passives)
    inputs = Inputs(link)
    height_a_m, height_b_m = inputs.number("height_a_m"), inputs.number("height_b_m")
    stops = [
        _Stop(link.site_a or "A", link.lat_a, link.lon_a, (height_a_m, height_a_m)),
        *(_stop(passive, number) for number, passive in enumerate(own, 1)),
        _Stop(link.site_b or "B", link.lat_b, link.lon_b, (height_b_m, height_b_m)),
    ]
    hops = []
    for number, (a, b) in enumerate(pairwise(stops), 1):
        try:
            profile = link_profile(_hop_path(link, own, number) if own else link, terrain, library)
        except InputError as error:
            if own:
                error.args = (phrase("from {start} to {end}: {fault}", start=a.name, end=b.name, fault=error.message),)
            raise
        hops.append(Hop((a.name, b.name), profile, (a.heights_m[1], b.heights_m[0])))
    return Route(hops, own)


def hop_paths(link: Link, library: Library) -> list[Link]:
    """Give each hop of a link with passive repeaters as a link of only its sites and its profile file.

    This needs no terrain. The list is empty if the link has no passive repeater.
    """
    own = passives_of(link, library.rows("passives"))
    return [_hop_path(link, own, number) for number in range(1, len(own) + 2)] if own else []


def _hop_path(link: Link, passives: list[Passive], number: int) -> Link:
    between = (_stop(passive, place)[:3] for place, passive in enumerate(passives, 1))
    stops = [(link.site_a or "A", link.lat_a, link.lon_a), *between, (link.site_b or "B", link.lat_b, link.lon_b)]
    values: dict[str, Any] = dict(zip(("site_a", "lat_a", "lon_a"), stops[number - 1], strict=True))
    values |= zip(("site_b", "lat_b", "lon_b"), stops[number], strict=True)
    profile = _profile_file(passives, number)
    return Link(link=f"{link.link} hop {number}", frequency_mhz=link.frequency_mhz, profile=profile, **values)


def _profile_file(passives: list[Passive], number: int) -> str | None:
    """Name the profile file of a hop, which the passive at either of its ends may give."""
    at_end = passives[number - 1].profile if number <= len(passives) else None
    at_start = passives[number - 2].second_profile if number > 1 else None
    if at_end and at_start and at_end != at_start:
        raise InputError(f"its passive repeaters name two profiles for hop {number}: {at_start} and {at_end}")
    return at_end or at_start


class ChosenHop(NamedTuple):
    """The part of a link that a path study takes, as a link of its own."""

    link: Link
    number: int | None
    """None if the link has no passive repeater."""
    own_ends: tuple[str, ...]
    """Those of its ends that are the link's own, and not a passive."""
    notes: list[Note]


def chosen_hop(link: Link, number: float | None, terrain: Terrain, library: Library) -> ChosenHop:
    """Give one hop of a filled-in link. Without a `number`, it is the hop with the least clearance."""
    if not has_passives(link.link, library):
        if number not in (None, 1):
            raise InputError(f"hop is {number:g}, but the link has no passive repeater")
        return ChosenHop(link, None, ENDS, [])
    route = passive_route(link, library.rows("passives"), terrain, library)
    count = len(route.hops)
    if number is not None and number not in range(1, count + 1):
        raise InputError(f"hop is {number:g}, but the link has hops 1 to {count}")
    inputs = Inputs(link)
    index = _least_clear(route, inputs) if number is None else int(number) - 1
    hop = route.hops[index]
    passives = route.gains(link.frequency_mhz, inputs.number("gain_a_dbi"), inputs.number("gain_b_dbi"))
    values: dict[str, Any] = {"link": f"{link.link} hop {index + 1}", "obstruction_loss_db": None}
    values["profile"] = _profile_file(route.passives, index + 1)
    at_passives = {end: place for end, place in (("a", index - 1), ("b", index)) if 0 <= place < count - 1}
    for end, place in at_passives.items():
        passive, columns = passives[place], columns_at(end)
        face = passive.sides[end == "a"]
        values |= dict.fromkeys(vars(columns).values())
        values |= {columns.site: passive.name, columns.lat: passive.lat, columns.lon: passive.lon}
        values |= {columns.height_m: face.height_m, columns.gain_dbi: min(face.gain_dbi, _MOST_GAIN_DBI)}
        values[columns.loss_db] = 0.0
    why = ", which has the least clearance" if number is None else ""
    note = ONE_HOP(number=index + 1, count=count, why=why, start=hop.sites[0], end=hop.sites[1])
    own_ends = tuple(end for end in ENDS if end not in at_passives)
    return ChosenHop(replace(link, **values), index + 1, own_ends, [note])


def _least_clear(route: Route, inputs: Inputs) -> int:
    wave_m = wavelength_m(min(map(inputs.transmit_mhz, ENDS)))
    radius_km = inputs.number("k_factor") * EARTH_RADIUS_KM
    clearances_f1 = [
        ray_geometry(hop.profile.distance_km, hop.profile.top_m, *hop.antennas_m, wave_m, radius_km).least_f1
        for hop in route.hops
    ]
    return clearances_f1.index(min(clearances_f1))


def _stop(passive: Passive, number: int) -> _Stop:
    return _Stop(passive.name or f"Passive {number}", passive.lat, passive.lon, passive.heights_m)
