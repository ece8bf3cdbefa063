"""The over-the-horizon report: geometry, the median loss, and its variation with time."""

from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.models.diffraction import variability
from hopscope.models.diffraction.earth import effective_heights_m
from hopscope.models.diffraction.hills import find_hills
from hopscope.models.diffraction.irregular import evenly_spaced
from hopscope.models.itm import variability as itm_variability
from hopscope.models.itm.point_to_point import ItmOptions, itm_losses
from hopscope.notes import Note, Noted, NoteKind
from hopscope.studies.diffraction.case import Case

_ITM_TIMES_PCT = (0.1, 1.0, 10.0, 50.0, 90.0, 99.0, 99.9)
_DECILE = 1.2816  # standard deviations
FADING_MAY_BE_LOW = NoteKind(
    "horizon-fading-low",
    "At this distance the manual's curve gives {manual:.1f dB} of fading for 10 % of the time, and ITM's "
    "gives {itm:.1f dB}. The maximum losses may be too low.",
)
VARIABILITY_K = NoteKind(
    "horizon-variability-k", "The time variability is about the median atmosphere, so it should be read at K near 4/3."
)
ITM_NOT_COMPUTED = NoteKind(
    "itm-not-computed", "Not computed: {cause}.", meaning="The path is outside the limits of Longley-Rice (ITM)."
)


@dataclass(frozen=True)
class OverHorizon:
    """The geometry of an obstructed path, its median loss, and its loss for each percentage of time."""

    climate: str
    horizon_distances_km: list[float]
    horizon_angles_mrad: list[float]
    """The horizon's angle above the horizontal at each antenna."""
    effective_heights_m: list[float]
    angular_distance_mrad: float
    effective_distance_km: float
    surface_refractivity: float
    obstacles: int
    characteristics: list[str]
    median_loss_db: float
    """It is relative to free space, as are the quantiles."""
    total_median_loss_db: float
    quantiles: list[variability.Quantile]


@dataclass(frozen=True)
class ItmQuantile:
    """Basic transmission loss that is not exceeded for `time_pct` of the time, at 50 and 95 % confidence."""

    time_pct: float
    loss_50_db: float
    loss_95_db: float


@dataclass(frozen=True)
class ItmTable(Noted):
    """The loss by the complete Longley-Rice model (ITM). It has no rows if ITM does not apply."""

    mode: str | None
    quantiles: list[ItmQuantile]
    notes: list[Note]


def over_horizon(case: Case, climate: str, combined_db: float, fixed_db: float, notes: list[Note]) -> OverHorizon:
    """Work out the horizons and the time variability of an obstructed path.

    `combined_db` is the loss by diffraction and scatter. `fixed_db` is the sum of free space, gases and clutter.
    Warnings are added to `notes`.
    """
    path = case.surface
    heights_m = effective_heights_m(path, fitted=case.method not in ("tirem", "nsma"))
    effective_km = variability.effective_distance_km(path.length_km, heights_m, path.frequency_mhz)
    shift_db, enhancement_db, fading_db = variability.climate_terms_db(climate, effective_km)
    other_db = _DECILE * itm_variability.curve_db(itm_variability.CLIMATES[climate].fading, effective_km)
    if other_db > fading_db + 3:
        notes.append(FADING_MAY_BE_LOW(manual=fading_db, itm=other_db))
    if abs(path.k_factor - 4 / 3) > 0.17:
        notes.append(VARIABILITY_K())
    obstacles = len(find_hills(path))
    common = path.horizons[0] == path.horizons[1]
    traits = {
        "line of sight on a flat Earth": not case.varied(ground_m=path.ground_m, k_factor=1e12).path.obstructed,
        "a common horizon": common,
        "separate horizons": not common,
        "blocked between the horizons": len(path.touched) > 2,
    }
    return OverHorizon(
        climate=climate,
        horizon_distances_km=[m / 1000 for m in path.horizon_m],
        horizon_angles_mrad=[1000 * angle for angle in path.horizon_rad],
        effective_heights_m=list(heights_m),
        angular_distance_mrad=1000 * sum(path.rise_rad),
        effective_distance_km=effective_km,
        surface_refractivity=case.refractivity,
        obstacles=obstacles,
        characteristics=[text for text, holds in traits.items() if holds],
        median_loss_db=combined_db - shift_db,
        total_median_loss_db=combined_db - shift_db + fixed_db,
        quantiles=variability.quantiles(combined_db - shift_db, enhancement_db, fading_db),
    )


def itm_table(case: Case, climate: str) -> ItmTable:
    """Run the complete ITM on the bare ground. It has its own K (from N0), scatter and variability."""
    path = case.path
    epsilon, sigma = map(float, path.ground)
    try:
        options = ItmOptions(
            vertical=path.vertical, climate=climate, n0=case.n0, permittivity=epsilon, conductivity_s_m=sigma
        )
        percentages = [(time_pct, 50.0, confidence) for time_pct in _ITM_TIMES_PCT for confidence in (50.0, 95.0)]
        found = itm_losses(*evenly_spaced(path), path.masts_m, path.frequency_mhz, options, percentages)
    except InputError as error:
        return ItmTable(None, [], [ITM_NOT_COMPUTED(cause=error.message)])
    rows = zip(_ITM_TIMES_PCT, found[::2], found[1::2], strict=True)
    quantiles = [ItmQuantile(time_pct, median.loss_db, sure.loss_db) for time_pct, median, sure in rows]
    return ItmTable(found[0].mode, quantiles, list(found[0].notes))
