"""The coupling of many pairs at one percentage of time, with little work for the pairs that are too weak to matter."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.gases import cell_gas_loss_db
from hopscope.models.rain_scatter.geometry import Cells
from hopscope.models.rain_scatter.records import Conditions, RainClasses
from hopscope.models.rain_scatter.transfer import couplings

Horizons = Callable[[Ints, bool], Floats]
"""Gives both stations' horizon angles in degrees, for some pairs. If asked to be rough, it may give lower ones."""


class Sum(NamedTuple):
    """One round of integration."""

    points: int
    """Along each beam."""
    margin_db: float
    """How far it is allowed to fall short. Only the last round has none."""
    rough_horizons: bool = False


SUMS = (Sum(64, 10.0, rough_horizons=True), Sum(256, 5.0), Sum(2048, 0.0))
_FAN_FACTOR = 8  # times as many points, for a pattern that the lattices follow only roughly
_TWINS = 0.002  # two cells are alike if they stand closer than this share of their distance from the stations


def heaviest_rain_mm_h(classes: RainClasses, time_pct: float) -> float:
    """Give the rain rate that is exceeded for this much of the time, or 0 if it does not rain for so long.

    All heavier rain together lasts for less, so it cannot raise the coupling at this percentage above a bound for this
    rate.
    """
    table = np.broadcast_to(classes.rain_mm_h[:, None], classes.time_pct.shape)
    return float(_exceeded(table[None], classes, time_pct)[0])


def exceeded_coupling_db(
    cells: Cells,
    conditions: Conditions,
    gains: Gains,
    horizons: Horizons,
    classes: RainClasses,
    time_pct: float,
    least_db: Floats,
) -> tuple[Floats, Bools]:
    """Find the coupling in dB that each pair exceeds for `time_pct` of the time, or −∞ if there is none.

    `cells` are as `place_cells` gives them. `conditions` and `least_db` have a value for each pair. A pair is given up
    once it is seen to stay under `least_db`. The second result tells which were; their coupling is then an estimate
    with its margin added.
    """
    coupling_db = np.full(least_db.size, -np.inf)
    given_up = np.zeros(least_db.size, bool)
    # Twins differ only in their gases, so the cell on the first beam is summed for both.
    twins = _are_twins(cells)
    rows = np.flatnonzero(np.append(np.ones(twins.size, bool), ~twins))
    had_rough_horizons = None
    for points, margin_db, rough in SUMS:
        if not rows.size:
            break
        if rough != had_rough_horizons:
            placed, gas_db = _with_horizons(cells, rows, twins, conditions, horizons, rough)
            had_rough_horizons = rough
        pair = cells.pair[rows]
        found = _exceeded_coupling(placed.where(rows), conditions.where(pair), gains, classes, time_pct, points)
        with np.errstate(divide="ignore"):
            found_db = 10 * np.log10(found) - gas_db[rows]
        coupling_db[pair] = -np.inf
        np.maximum.at(coupling_db, pair, found_db + margin_db)
        given_up[pair] = margin_db > 0
        may_be_worse = rough | (found_db + 3 * margin_db >= coupling_db[pair])  # than the pair's other cell
        rows = rows[(coupling_db[pair] >= least_db[pair]) & may_be_worse]
    return coupling_db, given_up


def _are_twins(cells: Cells) -> Bools:
    """Tell for which pairs the two cells stand in nearly the same place, as they do on level beams."""
    first, second = np.split(cells.distance_km, 2, axis=1)
    turn_rad = np.radians(np.subtract(*np.split(cells.azimuth_offset_deg, 2, axis=1)))
    return np.asarray((np.hypot(first - second, first * turn_rad) < _TWINS * first.min(axis=0)).all(axis=0))


def _with_horizons(
    cells: Cells, rows: Ints, twins: Bools, conditions: Conditions, horizons: Horizons, rough: bool
) -> tuple[Cells, Floats]:
    """Give the cells with the horizons and the gas losses of those in `rows`. A twin has the lesser loss of the two."""
    first = np.unique(rows % twins.size)
    both = np.array([first, first + twins.size])
    horizon_deg = np.zeros(cells.horizon_rad.shape)
    horizon_deg[:, both] = horizons(cells.pair[first], rough)[:, None]
    placed = cells.behind(horizon_deg)
    own = placed.where(both.ravel())
    both_db = cell_gas_loss_db(own, conditions.where(own.pair)).reshape(both.shape)
    gas_db = np.zeros(cells.pair.size)
    gas_db[both] = np.where(twins[first], both_db.min(axis=0), both_db)
    return placed, gas_db


def _exceeded_coupling(
    cells: Cells, conditions: Conditions, gains: Gains, classes: RainClasses, time_pct: float, points: int
) -> Floats:
    found = np.empty(cells.pair.size)
    fan = np.asarray(gains.is_fan(cells.antenna).any(axis=0))
    for chosen, count in ((~fan, points), (fan, points * _FAN_FACTOR)):
        if chosen.any():
            own = cells.where(chosen)
            table = couplings(
                own, conditions.where(chosen), gains, classes.rain_mm_h, classes.height_km, count, thin=True
            )
            found[chosen] = _exceeded(table, classes, time_pct)
    return found


def _exceeded(table: Floats, classes: RainClasses, time_pct: float) -> Floats:
    """Find the value that each cell's table of rates and heights reaches for this much of the time (Step 9)."""
    values = table.reshape(len(table), -1)
    order = np.argsort(-values, axis=1, kind="stable")
    reached = np.cumsum(classes.time_pct.ravel()[order], axis=1) >= time_pct * (1 - 1e-9)
    rows = np.arange(len(values))
    return np.asarray(values[rows, order[rows, reached.argmax(axis=1)]] * reached[:, -1])
