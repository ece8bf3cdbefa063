"""The rain scatter of a batch of a network's pairs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.rain_scatter.batch import exceeded_coupling_db
from hopscope.models.rain_scatter.checks import check_pairs
from hopscope.models.rain_scatter.gains import Gains
from hopscope.models.rain_scatter.geometry import place_cells
from hopscope.models.rain_scatter.records import RainClasses
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.inputs import beams_of, by_rain_zone, conditions_of
from hopscope.studies.p452.horizons import horizons_toward_deg

RAIN_PAIRS_A_TASK = 128


def rain_facts(
    network: Network, items: Sequence[Sequence[Any]], alive: Callable[[], None]
) -> list[dict[str, Any] | InputError]:
    """Compute the rain-scatter coupling of each item: a transmitter's row, a receiver's row and `least_db`.

    A coupling under `least_db` does not matter, so a bound will do for it. Each result is `{"db": …, "bound": …}`,
    with None for no coupling, or else the error of that pair. `alive` is called between steps.
    """
    ends = np.array([item[:2] for item in items], np.intp).reshape(-1, 2).T
    least_db = np.array([item[2] for item in items], float)
    coupling_db = np.empty(len(items))
    bound = np.empty(len(items), bool)
    try:
        for classes, rows in by_rain_zone(network, ends):
            coupling_db[rows], bound[rows] = _in_one_zone(network, ends[:, rows], classes, least_db[rows], alive)
    except InputError as error:
        if len(items) == 1:
            return [error]
        half = len(items) // 2
        return rain_facts(network, items[:half], alive) + rain_facts(network, items[half:], alive)
    found = zip(coupling_db.tolist(), bound.tolist(), strict=True)
    return [{"db": db if np.isfinite(db) else None, "bound": only_bound} for db, only_bound in found]


def _in_one_zone(
    network: Network, ends: Ints, classes: RainClasses, least_db: Floats, alive: Callable[[], None]
) -> tuple[Floats, Bools]:
    lat, lon = network.lat[ends], network.lon[ends]
    distance_m, *bearings = geodesic.inverse(lat[0], lon[0], lat[1], lon[1])
    # The iteration runs until the whole batch has converged. Rounding keeps the batch out of a pair's last digits.
    distance_m, bearings_deg = np.round(distance_m, 3), np.round(bearings, 6)
    beams = beams_of(network, ends, distance_m, geodesic.wrap_longitude(network.azimuth_deg[ends] - bearings_deg))
    conditions = conditions_of(network, ends)
    check_pairs(beams, conditions, network.antennas)
    cells = place_cells(beams)
    places = [part[:, cells.pair] for part in (lat, lon, network.altitude_m[ends])]
    rays = np.array([*places, bearings_deg[:, cells.pair] + cells.azimuth_offset_deg, cells.distance_km])

    def horizons_deg(pairs: Ints, rough: bool) -> Floats:
        alive()
        own = rays[..., np.isin(cells.pair, pairs)]
        found_deg, _ = horizons_toward_deg(network.terrain, own.reshape(len(own), -1), rough)
        return np.asarray(found_deg.reshape(2, 2, -1).min(axis=1))  # the lower toward the two cells

    gains = Gains(network.antennas, beams.antenna)
    time_pct = network.options.short_term_pct
    return exceeded_coupling_db(cells, conditions, gains, horizons_deg, classes, time_pct, least_db)
