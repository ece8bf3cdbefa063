"""The step-by-step procedure for rain scatter (P.452-17 §5.3)."""

from collections.abc import Callable

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.antennas.pattern import gain_table
from hopscope.models.rain_scatter import checks, gases, geometry, rain
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.rain import cell_diameter_km
from hopscope.models.rain_scatter.records import Distribution, Placement, RainClasses, Scenario
from hopscope.models.rain_scatter.transfer import couplings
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

_POINTS = 1 << 17  # along each beam
_QUICK_POINTS = 1 << 13

# Table 6
_HEIGHT_OFFSETS_KM = np.linspace(-1.625, 2.375, 17)
_HEIGHT_EXCEEDED_PCT = np.array(
    [100.0, 99.1, 96.9, 91.0, 80.0, 68.5, 56.5, 44.2, 33.5, 24.0, 16.3, 10.2, 6.1, 3.4, 1.8, 0.9, 0.0]
)


def cell_placements(scenario: Scenario) -> list[Placement]:
    """Place the rain cell on the first beam and on the second. Beams in line with each other give no place.

    The horizons play no part.
    """
    checks.check_scenario(scenario)
    cells = geometry.place_cells(scenario.beams)
    widths_deg = [2 * gain_table(*antenna).half_beamwidth_deg for antenna in scenario.antennas]
    return [
        Placement(
            axis=axis,
            distance_km=tuple(cells.distance_km[:, axis].tolist()),
            azimuth_offset_deg=tuple(cells.azimuth_offset_deg[:, axis].tolist()),
            altitude_km=float(cells.altitude_km[axis]),
            squint_deg=tuple(cells.squint_deg[:, axis].tolist()),
            beam_gap_km=float(cells.gap_km[axis]),
            scattering_angle_deg=float(cells.scattering_deg[axis]),
            main_beam_coupling=bool(np.any(cells.squint_deg[:, axis] < widths_deg)),
        )
        for axis in range(cells.pair.size)
    ]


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
    given_km = checks.series("the rain heights", rain_height_km, 0, geometry.TOP_KM, "km")
    heights_km, column = np.unique(given_km, return_inverse=True)
    loss_db = np.full((rates.size, column.size), np.inf)
    raining = rates >= rain.LEAST_RAIN_MM_H
    if not raining.any():
        return loss_db
    cell = _cell(scenario, placement)
    conditions = scenario.conditions
    points = _QUICK_POINTS if scenario.quick else _POINTS
    gains = Gains(scenario.antennas, cell.antenna)
    (coupling,) = couplings(cell, conditions, gains, rates[raining], heights_km, points, progress)
    with np.errstate(divide="ignore"):
        loss_db[raining] = gases.cell_gas_loss_db(cell, conditions) - 10 * np.log10(coupling[:, column])
    return loss_db


def _cell(scenario: Scenario, placement: Placement) -> geometry.Cells:
    horizon_deg = np.array([[end.horizon_deg] for end in scenario.terminals], float)
    return geometry.place_cells(scenario.beams).where(np.array([placement.axis])).behind(horizon_deg)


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
    rates, heights_km, time_pct = classes_of(rain_mm_h, rain_exceeded_pct, median_rain_height_km)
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
    radius_km = float(cell_diameter_km(rates.min())) / 2
    cautions = checks.placement_warnings(scenario, worse, _cell(scenario, worse), radius_km)
    loss_db, cumulative_pct = worst_cumulative(tables, time_pct)
    if not loss_db.size:
        return uncoupled(checks.HIDDEN(top=geometry.TOP_KM), *cautions)
    report(1.0)
    return Distribution(loss_db=loss_db, time_pct=cumulative_pct, placement=worse, notes=notes + cautions)


def classes_of(rain_mm_h: Floats, exceeded_pct: Floats, median_rain_height_km: float) -> RainClasses:
    """Pair every class of rain rate with every class of rain height (Step 1)."""
    rates, rate_pct = rain_classes(*checks.rain_distribution(rain_mm_h, exceeded_pct))
    checks.within("the median rain height", median_rain_height_km, 0, 10, "km")
    heights_km, height_share = height_classes(median_rain_height_km)
    raining = rates >= rain.LEAST_RAIN_MM_H
    return RainClasses(rates[raining], heights_km, np.outer(rate_pct[raining], height_share))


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
