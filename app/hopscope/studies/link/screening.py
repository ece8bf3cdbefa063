"""A fast analysis of thousands of plain hops at once. `analyse_link` gives one hop in full."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError, MissingTerrainError
from hopscope.geo import geodesic
from hopscope.models.diffraction.delta_bullington import Edges, edges_loss, find_edges
from hopscope.models.fading import p530_multipath
from hopscope.models.fading.p530_outage import p530_outage
from hopscope.models.free_space import free_space_loss_db, wavelength_m
from hopscope.models.gases import p676
from hopscope.models.rain import p530_rain
from hopscope.notes import Note, NoteKind
from hopscope.project.link.link import FIELDS
from hopscope.project.link.methods import MULTIPATH, RAIN
from hopscope.studies.common.path_loss import Air
from hopscope.studies.common.profile_batches import Lines, profile_batches
from hopscope.studies.link.budget import NEAR_FIELD_DB
from hopscope.studies.link.fading import BELOW_THRESHOLD
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

Columns = dict[str, Floats]
_ENDS = ("lat_a", "lon_a", "lat_b", "lon_b")
_FARTHEST_COSINE = np.cos(np.radians(170))  # the geodesic does not converge near the antipode
_METHOD = "P.530-17"

# Each of these stands for many hops, so it holds no value of any one hop.
SCREENED_VOID = NoteKind("screened-void", "The path passes a void in the terrain, whose heights are interpolated.")
SCREENED_OBSTRUCTED = NoteKind(
    "screened-obstructed", "The path is obstructed, and the multipath method is meant for line of sight."
)
SCREENED_NEAR_FIELD = NoteKind("screened-near-field", "The antennas are in each other's near field.")
SCREENED_MULTIPATH_RANGE = NoteKind(
    "screened-multipath-range", "P.530 multipath holds from 15/d to {high:g GHz}, for a path of d km."
)
SCREENED_OCCURRENCE_LIMIT = NoteKind(
    "screened-occurrence-limit", "The multipath occurrence factor is above the {limit:g %} limit of P.530."
)
SCREENED_RAIN_RANGE = NoteKind(
    "screened-rain-range", "The rain method holds from 1 to {high:g GHz}, and up to {longest:g km}."
)
SCREENED_RAIN_EXTRAPOLATED = NoteKind(
    "screened-rain-extrapolated",
    "Rain outage is outside {low:g (%)} to {high:g %}, where the P.530 law ends; it is extrapolated.",
)


class ScreenedWay(NamedTuple):
    """The budget and outages of one direction, as arrays with a value for each hop."""

    free_space_loss_db: Floats
    gas_loss_db: Floats
    diffraction_loss_db: Floats
    rx_level_dbm: Floats
    fade_margin_db: Floats
    multipath_worst_month_pct: Floats
    multipath_annual_pct: Floats
    rain_annual_pct: Floats
    availability_annual_pct: Floats
    occurrence_pct: Floats


@dataclass(frozen=True, eq=False)
class Screening:
    """The geometry, clearance and availability of many hops.

    Each array has a value for each hop, which is NaN for the hops in `errors`.
    """

    distance_km: Floats
    azimuth_a_deg: Floats
    azimuth_b_deg: Floats
    ground_a_m: Floats
    ground_b_m: Floats
    min_clearance_f1: Floats
    availability_annual_pct: Floats
    a_to_b: ScreenedWay
    b_to_a: ScreenedWay
    warnings: dict[Note, Ints]
    """For each warning, the indices of the hops that it applies to. A `Note` is also its own text."""
    errors: dict[int, str]


class _Paths(NamedTuple):
    ground_m: Floats
    """A row for each end."""
    least_nu: Floats
    edges: Edges
    filled: Bools


def screen_links(
    terrain: Terrain,
    *,
    lat_a: ArrayLike,
    lon_a: ArrayLike,
    lat_b: ArrayLike,
    lon_b: ArrayLike,
    height_a_m: ArrayLike,
    height_b_m: ArrayLike,
    gain_a_dbi: ArrayLike,
    gain_b_dbi: ArrayLike,
    frequency_mhz: ArrayLike,
    tx_power_dbm: ArrayLike,
    rx_threshold_dbm: ArrayLike,
    polarization: ArrayLike,
    rain_rate_mm_h: ArrayLike,
    dn1: ArrayLike,
    area_roughness_m: ArrayLike,
    frequency_b_mhz: ArrayLike | None = None,
    loss_a_db: ArrayLike = 0.0,
    loss_b_db: ArrayLike = 0.0,
    k_factor: ArrayLike = 4 / 3,
) -> Screening:
    """Compute the clearance, budget and availability of many plain hops at once.

    The arguments are columns of the link table, in the units that end their names. Each is one value, or a list with a
    value for each hop. Returns a `Screening` of arrays: `distance_km`, `min_clearance_f1`, `availability_annual_pct`,
    and each direction's figures in `a_to_b` and `b_to_a`. A hop with a bad value or without terrain gets NaN, and a
    message in `errors`. Raises `InputError` if the lists differ in length.

    Multipath and rain are by ITU-R P.530-17, in standard air, without diversity or passive repeaters. See
    docs/transmission.md.
    """
    columns = {name: value for name, value in locals().items() if name != "terrain"}
    if frequency_b_mhz is None:
        columns["frequency_b_mhz"] = frequency_mhz
    given, errors = _checked(columns)
    count = given["lat_a"].size
    rows = _without(np.arange(count), errors)

    lat = np.radians([given["lat_a"][rows], given["lat_b"][rows]])
    lon = np.radians([given["lon_a"][rows], given["lon_b"][rows]])
    cosine = np.sin(lat).prod(axis=0) + np.cos(lat).prod(axis=0) * np.cos(lon[1] - lon[0])
    errors |= dict.fromkeys(rows[cosine < _FARTHEST_COSINE].tolist(), "its ends are on opposite sides of the Earth")
    rows = _without(rows, errors)
    line = np.full((3, count), np.nan)  # the length in metres, and the azimuths at A and at B
    lat_a, lon_a, lat_b, lon_b = (given[name][rows] for name in _ENDS)
    line[:, rows] = geodesic.inverse(lat_a, lon_a, lat_b, lon_b)
    errors |= dict.fromkeys(np.flatnonzero(line[0] < 1).tolist(), "both ends are at the same place")

    paths = _paths(terrain, given, line, _without(rows, errors), errors)
    line[:, list(errors)] = np.nan
    km = line[0] / 1000
    rows = _without(rows, errors)
    mhz = np.array([given["frequency_mhz"], given["frequency_b_mhz"]])
    figures = np.full((len(ScreenedWay._fields), 2, count), np.nan)
    figures[..., rows] = _both_ways(given, paths, line, mhz, rows)
    both = ScreenedWay(*figures)
    clearance_f1 = -paths.least_nu / np.sqrt(2 * wavelength_m(1.0) / np.where(km > 0, mhz.min(axis=0), np.nan))
    masks = _warning_masks(both, km, mhz / 1000, given["gain_a_dbi"] + given["gain_b_dbi"], clearance_f1, paths.filled)
    masks |= {note: km > 0 for raster in terrain.rasters for note in raster.warnings}
    warned = {note: np.flatnonzero(np.atleast_2d(mask).any(axis=0) & (km > 0)) for note, mask in masks.items()}
    return Screening(
        distance_km=km,
        azimuth_a_deg=line[1],
        azimuth_b_deg=line[2],
        ground_a_m=paths.ground_m[0],
        ground_b_m=paths.ground_m[1],
        min_clearance_f1=clearance_f1,
        availability_annual_pct=both.availability_annual_pct.min(axis=0),
        a_to_b=ScreenedWay(*figures[:, 0]),
        b_to_a=ScreenedWay(*figures[:, 1]),
        warnings={note: indices for note, indices in warned.items() if indices.size},
        errors=dict(sorted(errors.items())),
    )


def _checked(columns: dict[str, ArrayLike]) -> tuple[Columns, dict[int, str]]:
    """Make the columns into arrays of one length, and find each bad row's first fault.

    `vertical` takes the place of the polarisation.
    """
    try:
        arrays = [np.asarray(value, str if FIELDS[name].choices else float) for name, value in columns.items()]
        given = dict(zip(columns, np.broadcast_arrays(*map(np.atleast_1d, arrays)), strict=True))
    except (TypeError, ValueError) as error:
        raise InputError(f"each column must be one value, or a list as long as the others: {error}") from None
    if given["lat_a"].ndim > 1:
        raise InputError("each column must be one value or a flat list")
    errors: dict[int, str] = {}
    for name, values in given.items():
        field = FIELDS[name]
        low, high = field.limits or (0, 0)
        good = np.isin(values, field.choices) if field.choices else (values >= low) & (values <= high)
        for row in np.flatnonzero(~good).tolist():
            try:
                field.check(values[row].item())
            except InputError as error:
                errors.setdefault(row, error.message)
    given["vertical"] = (given.pop("polarization") == "V").astype(float)
    return given, errors


def _without(rows: Ints, errors: dict[int, str]) -> Ints:
    return rows[~np.isin(rows, list(errors))] if errors else rows


def _paths(terrain: Terrain, given: Columns, line: Floats, rows: Ints, errors: dict[int, str]) -> _Paths:
    count = line.shape[1]
    found = np.full((3 + len(Edges._fields), count), np.nan)
    filled = np.zeros(count, bool)
    if rows.size:
        lines = Lines._make([*(given[name][rows] for name in _ENDS), line[1, rows], line[0, rows]])
        area = Bounds.around(np.append(lines.lat_a, lines.lat_b), np.append(lines.lon_a, lines.lon_b))
        missing: dict[int, MissingTerrainError] = {}
        for batch in profile_batches(terrain, area, lines, missing):
            own = rows[batch.rows]
            ends_m = batch.heights_m[:, 0], batch.heights_m[:, -1]
            antennas_m = ends_m[0] + given["height_a_m"][own], ends_m[1] + given["height_b_m"][own]
            radius_km = given["k_factor"][own] * geodesic.MEAN_EARTH_RADIUS_M / 1000
            obstacles, inner_m, fitted_m = batch.inner(line[0, own] / 1000)
            above_m = obstacles.above_line_m(inner_m, *antennas_m)
            edges = find_edges(obstacles, above_m, ends_m, fitted_m, antennas_m, radius_km)
            least_nu = obstacles.nu(obstacles.curved_m(above_m, radius_km)).max(axis=-1)
            found[:, own] = (*ends_m, least_nu, *edges)
            filled[own] = batch.filled
        errors |= {int(rows[index]): error.message for index, error in missing.items()}
    return _Paths(found[:2], found[2], Edges(*found[3:]), filled)


def _both_ways(given: Columns, paths: _Paths, line: Floats, mhz: Floats, rows: Ints) -> ScreenedWay:
    """Compute the budget and outages. Each array has a row for each direction."""
    own = {name: values[rows] for name, values in given.items()}
    km = line[0, rows] / 1000
    mhz = mhz[:, rows]
    a_m, b_m = paths.ground_m[:, rows] + [own["height_a_m"], own["height_b_m"]]
    slant_km = np.hypot(km, (b_m - a_m) / 1000)
    vertical = own["vertical"] > 0
    air = Air()
    channels_mhz, channel = np.unique(mhz, return_inverse=True)
    dry, wet = p676.specific_attenuation_db_km(
        channels_mhz / 1000, air.pressure_hpa, air.temperature_c + 273.15, air.water_vapour_g_m3
    )
    edges = Edges._make(part[rows] for part in paths.edges)
    radius_m = own["k_factor"] * geodesic.MEAN_EARTH_RADIUS_M
    losses_db = (
        free_space_loss_db(slant_km, mhz),
        (dry + wet)[channel.reshape(mhz.shape)] * slant_km,
        edges_loss(edges, km, radius_m / 1000, mhz / 1000, vertical).total_db,
    )
    gains_db = own["gain_a_dbi"] + own["gain_b_dbi"] - own["loss_a_db"] - own["loss_b_db"]
    level_dbm = own["tx_power_dbm"] + gains_db - sum(losses_db)
    margin_db = level_dbm - own["rx_threshold_dbm"]
    outage = p530_outage(
        distance_km=km,
        frequency_mhz=mhz,
        fade_margin_db=margin_db,
        altitude_a_m=a_m,
        altitude_b_m=b_m,
        lat=geodesic.forward(own["lat_a"], own["lon_a"], line[1, rows], 500 * km)[0],
        vertical=vertical,
        **{name: own[name] for name in ("dn1", "area_roughness_m", "rain_rate_mm_h")},
    )
    return ScreenedWay(*losses_db, level_dbm, margin_db, *outage)


def _warning_masks(
    both: ScreenedWay, km: Floats, ghz: Floats, gains_dbi: Floats, clearance_f1: Floats, filled: Bools
) -> dict[Note, Bools]:
    multipath = MULTIPATH[_METHOD]
    rain = RAIN[_METHOD]
    rain_pct = both.rain_annual_pct
    least_pct, most_pct = p530_rain.VALID_PCT
    max_occurrence_pct = p530_multipath.MAX_OCCURRENCE_PCT
    return {
        SCREENED_VOID(): filled,
        SCREENED_OBSTRUCTED(): clearance_f1 < 0,
        SCREENED_NEAR_FIELD(): both.free_space_loss_db - gains_dbi < NEAR_FIELD_DB,
        BELOW_THRESHOLD(): both.fade_margin_db < 0,
        SCREENED_MULTIPATH_RANGE(high=multipath.max_ghz): (ghz < 15 / km) | (ghz > multipath.max_ghz),
        SCREENED_OCCURRENCE_LIMIT(limit=max_occurrence_pct): both.occurrence_pct > max_occurrence_pct,
        SCREENED_RAIN_RANGE(high=rain.max_ghz, longest=rain.max_km): (
            (ghz < 1) | (ghz > rain.max_ghz) | (km > rain.max_km)
        ),
        SCREENED_RAIN_EXTRAPOLATED(low=least_pct, high=most_pct): (
            (both.fade_margin_db >= 0) & (rain_pct > 0) & ((rain_pct < least_pct) | (rain_pct > most_pct))
        ),
    }
