"""Plain hops as columns in and columns out: a thin wrapper of the link engine."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError
from hopscope.models.fading import p530_multipath
from hopscope.models.rain import p530_rain
from hopscope.notes import Note, NoteKind
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.link.methods import MULTIPATH, RAIN
from hopscope.studies.link.analysis import PATH_OBSTRUCTED, analyse_links
from hopscope.studies.link.budget import NEAR_FIELD
from hopscope.studies.link.fading import BELOW_THRESHOLD
from hopscope.studies.link.multipath import MULTIPATH_FREQUENCY_RANGE, MULTIPATH_SHORT_PATH, OCCURRENCE_LIMIT
from hopscope.studies.link.rain_fade import RAIN_BELOW_1_GHZ, RAIN_METHOD_RANGE, RAIN_OUTAGE_EXTRAPOLATED
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import VOID

_OVERALL = (
    *("distance_km", "azimuth_a_deg", "azimuth_b_deg", "ground_a_m", "ground_b_m"),
    *("min_clearance_f1", "availability_annual_pct"),
)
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

    The figures are those of `analyse_links`, which takes every column and gives verdicts. See docs/transmission.md.
    """
    columns = {name: value for name, value in locals().items() if name != "terrain" and value is not None}
    links: dict[int, Link] = {}
    errors: dict[int, str] = {}
    rows = _rows(columns)
    for index, row in enumerate(rows):
        try:
            links[index] = Link(**row)
        except InputError as error:
            errors[index] = str(error)
    results = analyse_links(links.values(), terrain)
    places = np.array(list(links), np.intp)
    errors |= {int(places[index]): str(error) for index, error in results.errors.items()}

    overall = np.full((len(_OVERALL), len(rows)), np.nan)
    ways = np.full((2, len(ScreenedWay._fields), len(rows)), np.nan)
    warned: dict[Note, Bools] = defaultdict(lambda: np.zeros(len(rows), bool))
    for group, indices in results.groups:
        own = places[indices]
        for column, name in zip(overall, _OVERALL, strict=True):
            column[own] = group.figures[name]
        for columns_of_way, way in zip(ways, group.ways, strict=True):
            for column, name in zip(columns_of_way, ScreenedWay._fields, strict=True):
                column[own] = way.figures[name]
        for warning, kinds in _warnings().items():
            warned[warning][own] = reduce(np.logical_or, map(group.notes.has, kinds))
        for place in np.flatnonzero(group.path.near_voids).tolist():
            warned[SCREENED_VOID()][own[place]] = VOID.is_in(group.path.files(place)[1])
    computed = ~np.isnan(overall[0])
    warned |= {note: computed for raster in terrain.rasters for note in raster.warnings}
    return Screening(
        **dict(zip(_OVERALL, overall, strict=True)),
        a_to_b=ScreenedWay(*ways[0]),
        b_to_a=ScreenedWay(*ways[1]),
        warnings={note: np.flatnonzero(mask) for note, mask in warned.items() if mask.any()},
        errors=dict(sorted(errors.items())),
    )


def _rows(columns: dict[str, ArrayLike]) -> list[dict[str, Any]]:
    """Turn the columns into a dict for each hop."""
    try:
        arrays = [np.asarray(value, str if FIELDS[name].choices else float) for name, value in columns.items()]
        broadcast = np.broadcast_arrays(*map(np.atleast_1d, arrays))
    except (TypeError, ValueError) as error:
        raise InputError(f"each column must be one value, or a list as long as the others: {error}") from None
    if broadcast[0].ndim > 1:
        raise InputError("each column must be one value or a flat list")
    return [dict(zip(columns, row, strict=True)) for row in zip(*(array.tolist() for array in broadcast), strict=True)]


@cache
def _warnings() -> dict[Note, list[NoteKind]]:
    """Give each warning of a screening, with the notes of single links that it stands for."""
    rain = RAIN[_METHOD]
    least_pct, most_pct = p530_rain.VALID_PCT
    return {
        SCREENED_OBSTRUCTED(): [PATH_OBSTRUCTED],
        SCREENED_NEAR_FIELD(): [NEAR_FIELD],
        BELOW_THRESHOLD(): [BELOW_THRESHOLD],
        SCREENED_MULTIPATH_RANGE(high=MULTIPATH[_METHOD].max_ghz): [MULTIPATH_SHORT_PATH, MULTIPATH_FREQUENCY_RANGE],
        SCREENED_OCCURRENCE_LIMIT(limit=p530_multipath.MAX_OCCURRENCE_PCT): [OCCURRENCE_LIMIT],
        SCREENED_RAIN_RANGE(high=rain.max_ghz, longest=rain.max_km): [RAIN_BELOW_1_GHZ, RAIN_METHOD_RANGE],
        SCREENED_RAIN_EXTRAPOLATED(low=least_pct, high=most_pct): [RAIN_OUTAGE_EXTRAPOLATED],
    }
