"""The step-by-step procedure for rain scatter (P.452-17 §5.3)."""

from collections.abc import Callable

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.rain_scatter import checks, gases, geometry, rain
from hopscope.models.rain_scatter.rain import cell_diameter_km
from hopscope.models.rain_scatter.records import Distribution, Placement, Scenario
from hopscope.models.rain_scatter.transfer import transfer_per_km
from hopscope.notes import Note

__all__ = [
    "Distribution",
    "Placement",
    "Scenario",
    "cell_diameter_km",
    "cell_placements",
    "loss_distribution",
    "transmission_loss_db",
]

Progress = Callable[[float], None]

# Table 6
_HEIGHT_OFFSETS_KM = np.linspace(-1.625, 2.375, 17)
_HEIGHT_EXCEEDED_PCT = np.array(
    [100.0, 99.1, 96.9, 91.0, 80.0, 68.5, 56.5, 44.2, 33.5, 24.0, 16.3, 10.2, 6.1, 3.4, 1.8, 0.9, 0.0]
)


def cell_placements(scenario: Scenario) -> list[Placement]:
    """Place the rain cell on the first beam and on the second. Parallel beams give no place.

    The horizons play no part.
    """
    checks.check_scenario(scenario)
    return geometry.placements(scenario)


def transmission_loss_db(
    scenario: Scenario,
    placement: Placement,
    rain_mm_h: Floats,
    rain_height_km: Floats,
    progress: Progress | None = None,
) -> Floats:
    """Find the loss of eq 147, with the antennas' gains, for each rain rate (row) and rain height (column).

    It is infinite where there is no rain, or none that both stations can see.
    """
    checks.check_scenario(scenario)
    rates = checks.rain_rates(rain_mm_h)
    heights_km = checks.series("the rain heights", rain_height_km, 0, geometry.TOP_KM, "km")
    loss_db = np.full((rates.size, heights_km.size), np.inf)
    raining = rates >= rain.LEAST_RAIN_MM_H
    if not raining.any():
        return loss_db
    rates = rates[raining]
    pair = geometry.stations(scenario, placement)
    # Eq 139's point, moved to where there can be scatter if it is not there already.
    point_km = min(max(placement.altitude_km, geometry.lowest_visible_km(scenario, pair, 0.0)), geometry.TOP_KM)
    per_rate_db = (
        rain.RADAR_CONSTANT_DB
        - 10 * np.log10(rain.rayleigh_factor(scenario.frequency_ghz, scenario.temperature_c))
        - 20 * np.log10(scenario.frequency_ghz)
        - rain.reflectivity_dbz(rates)
        + rain.non_rayleigh_loss_db(scenario.frequency_ghz, rates, placement.scattering_angle_deg)
        + sum(gases.gas_loss_db(scenario, end.terminal.altitude_km, end.cell_distance_km, point_km) for end in pair)
        + scenario.mismatch_db
    )
    transfer = transfer_per_km(scenario, pair, rates, heights_km, progress)
    with np.errstate(divide="ignore"):
        loss_db[raining] = per_rate_db[:, None] - 10 * np.log10(transfer)
    return loss_db


def loss_distribution(
    scenario: Scenario,
    rain_mm_h: Floats,
    rain_exceeded_pct: Floats,
    median_rain_height_km: float,
    progress: Progress | None = None,
) -> Distribution:
    """Find the distribution of the loss over rain rate and rain height.

    At each loss, the worse place of the cell counts. `progress` is called with the fraction done.
    """
    placements = cell_placements(scenario)
    rates, rate_pct = rain_classes(*checks.rain_distribution(rain_mm_h, rain_exceeded_pct))
    checks.within("the median rain height", median_rain_height_km, 0, 10, "km")
    heights_km, height_share = height_classes(median_rain_height_km)
    raining = rates >= rain.LEAST_RAIN_MM_H
    rates = rates[raining]
    time_pct = np.outer(rate_pct[raining], height_share)
    notes = checks.range_warnings(scenario, median_rain_height_km)
    report = progress or (lambda _: None)

    def uncoupled(*reasons: Note) -> Distribution:
        report(1.0)
        return Distribution(loss_db=np.empty(0), time_pct=np.empty(0), placement=None, notes=[*notes, *reasons])

    def table(placement: Placement) -> Floats:
        return transmission_loss_db(
            scenario, placement, rates, heights_km, lambda done: report((placement.axis + done) / 2)
        )

    if not placements or not rates.size:
        return uncoupled(checks.DRY() if placements else checks.PARALLEL())
    tables = [table(placement) for placement in placements]
    # The worse placement passes more power on average. Summed as logarithms, so that no loss is too great to compare.
    powers = [np.logaddexp.reduce(np.log(time_pct) - each * np.log(10) / 10, axis=None) for each in tables]
    worse = placements[int(np.argmax(powers))]
    cautions = checks.placement_warnings(scenario, worse, float(cell_diameter_km(rates.min())) / 2)
    loss_db, cumulative_pct = worst_cumulative(tables, time_pct)
    if not loss_db.size:
        return uncoupled(checks.HIDDEN(top=geometry.TOP_KM), *cautions)
    report(1.0)
    return Distribution(loss_db=loss_db, time_pct=cumulative_pct, placement=worse, notes=notes + cautions)


def rain_classes(rain_mm_h: Floats, exceeded_pct: Floats) -> tuple[Floats, Floats]:
    """Give the mean rate and the time in % of each interval between rising rain rates.

    The last rate stands for all above it.
    """
    rates = np.append((rain_mm_h[:-1] + rain_mm_h[1:]) / 2, rain_mm_h[-1])
    time_pct = -np.diff(exceeded_pct, append=0.0)
    return rates[time_pct > 0], time_pct[time_pct > 0]


def height_classes(median_km: float) -> tuple[Floats, Floats]:
    """Give the mean rain height and the share of time of each interval of Table 6.

    Those below sea level become one, at sea level.
    """
    middles_km = np.maximum(median_km + (_HEIGHT_OFFSETS_KM[:-1] + _HEIGHT_OFFSETS_KM[1:]) / 2, 0)
    heights_km, which = np.unique(middles_km, return_inverse=True)
    return heights_km, np.bincount(which, -np.diff(_HEIGHT_EXCEEDED_PCT) / 100).astype(float)


def worst_cumulative(losses_db: list[Floats], time_pct: Floats) -> tuple[Floats, Floats]:
    """List the losses in rising order, each with the longest time that any one table is at or below it."""
    levels_db = np.unique(losses_db)
    levels_db = levels_db[np.isfinite(levels_db)]
    longest_pct = np.zeros(levels_db.size)
    for table in losses_db:
        order = np.argsort(table, axis=None)
        running_pct = np.concatenate([[0], np.cumsum(time_pct.ravel()[order])])
        longest_pct = np.maximum(longest_pct, running_pct[np.searchsorted(table.ravel()[order], levels_db, "right")])
    rises = np.diff(longest_pct, prepend=0.0) > 1e-12 * longest_pct
    return levels_db[rises], longest_pct[rises]
