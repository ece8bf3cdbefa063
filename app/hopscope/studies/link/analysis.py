"""The analysis of one link, from terrain to availability."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from hopscope.models.clearance.ray import RayGeometry
from hopscope.notes import Note, Noted, NoteKind, distinct
from hopscope.phrases import parts_to_json
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import FIELDS, Link
from hopscope.studies.common.fill_in import FilledLink, altitude_warnings
from hopscope.studies.common.results import Result
from hopscope.studies.link.direction import AnalysedDirection, direction, two_way_pct
from hopscope.studies.link.direction import Direction as Direction
from hopscope.studies.link.path import link_path
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile

# Columns that every result rests on, though no later step reads them through `Inputs`.
_DESCRIBING = (
    "lat_a",
    "lon_a",
    "lat_b",
    "lon_b",
    "frequency_mhz",
    "frequency_b_mhz",
    "profile",
    "radio",
    "antenna_a",
    "antenna_b",
    "diameter_a_m",
    "diameter_b_m",
    "feeder_a",
    "feeder_b",
)
_CURVES = ("multipath_worst_month_pct", "multipath_annual_pct", "rain_annual_pct", "availability_annual_pct")

_LINK_ONLY = tuple(name for name, column in FIELDS.items() if column.link_only)

PATH_OBSTRUCTED = NoteKind(
    "link-obstructed", "The path is obstructed, and the multipath methods are meant for line of sight."
)
PROFILE_NOT_USED = NoteKind(
    "profile-not-used", "The profile file is not used: the hops of a passive repeater come from the terrain."
)
UNUSED_COLUMNS = NoteKind("unused-columns", "Not used with this link's methods and equipment: {labels}.")


@dataclass(frozen=True, eq=False)
class LinkResult(Result, Noted):
    """A link's geometry, clearance, budget and availability, and whether it meets its targets.

    `a_to_b` and `b_to_a` hold each direction's figures. The losses at this level are those from A to B. `failures` says
    which targets are missed. `assumed` has the value of each column that was empty and was assumed.
    """

    link: str
    site_a: str | None
    site_b: str | None
    lat_a: float
    lon_a: float
    lat_b: float
    lon_b: float
    height_a_m: float
    height_b_m: float
    distance_km: float
    azimuth_a_deg: float
    azimuth_b_deg: float
    ground_a_m: float
    ground_b_m: float
    k_factor: float
    min_clearance_f1: float
    critical_distance_km: float
    critical_clearance_m: float
    free_space_loss_db: float
    gas_loss_db: float
    diffraction_loss_db: float
    polarization: str
    multipath_method: str
    a_to_b: Direction
    b_to_a: Direction
    availability_annual_pct: float
    """The availability of the worse direction."""
    availability_target_pct: float
    clearance_target_f1: float
    passed: bool
    failures: list[str]
    assumed: dict[str, float | str]
    notes: list[Note]
    terrain_files: list[str]
    availability_two_way_pct: float
    states_two_way_pct: list[float]
    rain_method: str
    rain_equation: str
    passives: list[dict[str, Any]]
    inputs: dict[str, float | str]
    """Every column that the result rests on."""
    typed: list[str]
    """The names of the inputs that the link itself gives."""
    sources: dict[str, str]
    """For each input that was filled in, the table, map or rule that it came from."""
    _directions: dict[str, AnalysedDirection] = field(repr=False)
    _profile: Profile = field(repr=False)
    _ray: RayGeometry = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values. If a source holds an amount, `source_parts` is added with its parts."""
        plain = super().to_json()
        source_parts = {name: parts for name, source in self.sources.items() if (parts := parts_to_json(source))}
        if source_parts:
            plain["source_parts"] = source_parts
        return plain

    def fade_curves(self, margins_db: Iterable[float], way: str = "a_to_b") -> dict[str, list[float]]:
        """Find the outages and the availability, in percent, that one direction would have at each fade margin."""
        fading = self._directions[way].fading
        modem = self._directions[way].modem
        outages = [fading.outage(modem.threshold_dbm + margin_db, modem) for margin_db in margins_db]
        return {name: [found[name] for found in outages] for name in _CURVES}

    def profile(self) -> dict[str, Any]:
        """Give the ground and the ray as arrays along the path. The Fresnel radius is for the lower frequency."""
        path = self._profile
        ray = self._ray
        return {
            "distance_km": path.distance_km,
            "lat": path.lat,
            "lon": path.lon,
            "ground_m": path.ground_m,
            "filled": path.filled,
            "bulge_m": ray.bulge_m,
            "ray_m": ray.ray_m,
            "fresnel_m": ray.fresnel_m,
        }


def analyse_link(link: Link, terrain: Terrain, library: Library = NO_FILES) -> LinkResult:
    """Compute a link's clearance, budget, fading and annual availability in both directions.

    `library` holds side files such as equipment tables, patterns and climate maps. Returns a `LinkResult`: `passed`
    tells whether the link meets its targets, `min_clearance_f1` and `availability_annual_pct` are the worst values,
    `a_to_b` and `b_to_a` hold each direction's budget and outages, and `notes` lists warnings and assumed values.
    Values are metric, and each name ends in its unit. Raises `InputError` if the link cannot be computed, or its
    subclass `MissingTerrainError` if the path leaves the terrain.

    Free space is by ITU-R P.525, gases by P.676-13 and diffraction by P.452-17. Multipath and rain are by P.530-17,
    unless the link names other methods. See docs/transmission.md.
    """
    filled = FilledLink(link, terrain, library)
    inputs = Inputs(filled.link)
    for name in (*_DESCRIBING, *filled.consulted):
        inputs.given(name)
    height_a_m, height_b_m = inputs.number("height_a_m"), inputs.number("height_b_m")
    path = link_path(inputs, terrain, library)
    profile = path.profile
    ray = path.ray
    clearance_f1 = ray.least_f1

    notes = [note for hop in path.route.hops for note in hop.profile.warnings]
    notes += filled.notes
    notes += altitude_warnings(link, profile)
    forward, backward = (direction(inputs, link, path, end, notes) for end in ENDS)
    a_to_b, b_to_a = forward.result, backward.result
    passives = path.route.gains(link.frequency_mhz, a_to_b.tx_gain_dbi, a_to_b.rx_gain_dbi)
    if clearance_f1 < 0:
        notes.append(PATH_OBSTRUCTED())
    if passives and link.profile:
        notes.append(PROFILE_NOT_USED())
    availability_pct = min(a_to_b.availability_annual_pct, b_to_a.availability_annual_pct)
    if availability_pct:  # a link below its threshold never reaches most of its inputs
        notes += _unused_notes(link, inputs)
    target_pct = inputs.number("availability_target_pct")
    target_f1 = inputs.number("clearance_target_f1")
    failures = []
    if clearance_f1 < target_f1:
        failures.append(f"clearance {clearance_f1:.2f} F1 is below {target_f1:g} F1")
    if availability_pct < target_pct:
        shown_pct = int(availability_pct * 1e5 + 1e-6) / 1e5  # rounded down, as the reports do
        failures.append(f"availability {shown_pct:.5f} % is below {target_pct:.10g} %")

    return LinkResult(
        link=link.link,
        site_a=link.site_a,
        site_b=link.site_b,
        lat_a=link.lat_a,
        lon_a=link.lon_a,
        lat_b=link.lat_b,
        lon_b=link.lon_b,
        height_a_m=height_a_m,
        height_b_m=height_b_m,
        distance_km=profile.length_km,
        azimuth_a_deg=profile.azimuth_a_deg,
        azimuth_b_deg=profile.azimuth_b_deg,
        ground_a_m=float(profile.ground_m[0]),
        ground_b_m=float(profile.ground_m[-1]),
        k_factor=inputs.number("k_factor"),
        min_clearance_f1=clearance_f1,
        critical_distance_km=float(profile.distance_km[ray.critical]),
        critical_clearance_m=float(ray.clearance_m[ray.critical]),
        free_space_loss_db=a_to_b.free_space_loss_db,
        gas_loss_db=a_to_b.gas_loss_db,
        diffraction_loss_db=a_to_b.diffraction_loss_db,
        polarization=inputs.text("polarization"),
        multipath_method=inputs.text("multipath_method"),
        a_to_b=a_to_b,
        b_to_a=b_to_a,
        availability_annual_pct=availability_pct,
        availability_target_pct=target_pct,
        clearance_target_f1=target_f1,
        passed=not failures,
        failures=failures,
        assumed=inputs.assumed,
        notes=distinct([*notes, *inputs.assumptions()]),
        terrain_files=list(profile.sources),
        availability_two_way_pct=two_way_pct(a_to_b, b_to_a),
        states_two_way_pct=[two_way_pct(*pair) for pair in zip(a_to_b.states, b_to_a.states, strict=True)],
        rain_method=forward.fading.rain.method,
        rain_equation=forward.fading.rain.equation,
        passives=[passive.to_json() for passive in passives],
        inputs=inputs.used,
        typed=[name for name in inputs.used if getattr(link, name) is not None],
        sources={name: text for name, text in filled.sources.items() if name in inputs.used},
        _directions={"a_to_b": forward, "b_to_a": backward},
        _profile=profile,
        _ray=ray,
    )


def _unused_notes(typed: Link, inputs: Inputs) -> list[Note]:
    values = vars(typed)
    unused = [name for name in _LINK_ONLY if values[name] is not None and name not in inputs.used]
    if not unused:
        return []
    return [UNUSED_COLUMNS(labels="; ".join(FIELDS[name].label_with_end for name in unused))]
