"""The most that rain could scatter between the pairs of a network, before any of them is integrated."""

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.f1096.pair_bound import Looks
from hopscope.models.rain_scatter.batch import heaviest_rain_mm_h
from hopscope.models.rain_scatter.bound import most_coupling_db
from hopscope.models.rain_scatter.geometry import place_cells
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.inputs import beams_of, by_rain_zone

RAIN_MHZ = (1000.0, 100_000.0)
_NONE_DB = -400.0  # for a pair that the method covers, when it does not rain for as long as is asked
_PAIRS_AT_ONCE = 2000


def outside_method(network: Network, tx: Ints, distance_m: Floats) -> Bools:
    """Tell for which pairs rain scatter cannot be computed: those on one site, or outside the method's frequencies."""
    mhz = network.tx_mhz[tx]
    return np.asarray((mhz < RAIN_MHZ[0]) | (mhz > RAIN_MHZ[1]) | (distance_m < max(network.options.cosite_m, 1)))


def rain_upper_bound_db(network: Network, tx: Ints, rx: Ints, distance_m: Floats, looks: list[Looks]) -> Floats:
    """Bound each pair's coupling, in dB with antenna gains.

    It is −∞ for a pair that is `outside_method`, and for beams in line, whose coupling the method takes as negligible.
    """
    most_db = np.full(tx.size, -np.inf)
    covered = np.flatnonzero(~outside_method(network, tx, distance_m))
    # The threshold only says where a tight bound is worth its cost. A link in a channel search is on every channel.
    rejection_db = network.rejection_db(tx, rx, network.tx_mhz[tx] - network.rx_mhz[rx])
    least_db = network.least_coupling_db(tx, rx, np.where(network.moving[tx] | network.moving[rx], 0, rejection_db))
    ends = np.array([tx, rx])
    beams = beams_of(network, ends, distance_m, np.array([look.turn_deg for look in looks]))
    for classes, chosen in by_rain_zone(network, ends[:, covered]):
        rain_mm_h = heaviest_rain_mm_h(classes, network.options.short_term_pct)
        for rows in np.split(covered[chosen], range(_PAIRS_AT_ONCE, chosen.size, _PAIRS_AT_ONCE)):
            cells = place_cells(beams.where(rows))
            own = rows[cells.pair]
            most_db[own] = _NONE_DB
            if rain_mm_h:
                ghz = network.tx_mhz[tx[own]] / 1000
                found_db = most_coupling_db(cells, network.gain_limits, ghz, classes, rain_mm_h, least_db[own])
                np.maximum.at(most_db, own, found_db)
    return most_db


def rain_gaps(network: Network, records: NDArray[np.void]) -> tuple[Bools, Bools]:
    """Tell for which records rain scatter is asked for but not computed, and for which it is negligible."""
    without = network.options.includes("rain") & np.isneginf(records["rain_bound_db"])
    outside = outside_method(network, records["tx"], 1000 * records["distance_km"])
    return without & outside, without & ~outside
