"""The great-circle coupling of the pairs that survive culling. Equation numbers are those of P.452-17."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.geo.angles import off_axis_deg
from hopscope.models.antennas.pattern import cross_gain_dbi, has_cross_polar
from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.models.free_space import wavelength_m
from hopscope.models.p452.climate import Zones
from hopscope.models.p452.geometry import Geometry
from hopscope.models.p452.losses import Conditions, losses_db
from hopscope.project.link.link import FIELDS
from hopscope.studies.network import culling
from hopscope.studies.network.culling import Pairs
from hopscope.studies.network.network import Network
from hopscope.studies.network.paths import analyse_paths

# The bits of a record's `flags`.
COSITED = 1
NO_TERRAIN = 2
FILLED = 4

_COUPLINGS = ("long_db", "short_db", "terrain_bound_db", "rain_bound_db")
_FIGURES = ("distance_km", "rejection_db", "tx_gain_dbi", "rx_gain_dbi", "cross_polar_db")
RECORD = np.dtype([("tx", "<i4"), ("rx", "<i4"), ("flags", "<i4"), *((name, "<f4") for name in _COUPLINGS + _FIGURES)])
"""Couplings hold the co-polar gains. `cross_polar_db` is what opposite polarisations would take off."""
Records: TypeAlias = NDArray[np.void]


def study_receivers(network: Network, receivers: Ints, senders: Bools | None = None) -> tuple[dict[str, Any], Records]:
    """Compute the clear-air coupling into these receivers, from every transmitter or from the rows marked in `senders`.

    Returns the counts and the summed power of what is left out, and a record for each pair that matters or still might.
    """
    reach = culling.pairs_into(network, receivers, senders)
    most = culling.limits(network, reach)
    least_db = network.least_coupling_db(reach.tx, reach.rx, reach.rejection_db)
    scatters = np.maximum(most.terrain_db, most.rain_db) >= least_db
    survives = scatters | (most.short_term_db >= least_db)

    pairs = reach.where(survives)
    records = np.zeros(pairs.tx.size, RECORD)
    records["tx"] = pairs.tx
    records["rx"] = pairs.rx
    records["rejection_db"] = pairs.rejection_db
    records["terrain_bound_db"] = most.terrain_db[survives]
    records["rain_bound_db"] = most.rain_db[survives]
    records["distance_km"] = pairs.distance_m / 1000
    near = pairs.distance_m < network.options.cosite_m
    records[near] = _cosited(network, pairs.where(near), records[near])
    # Where terrain is missing the bound stands in.
    records["long_db"][~near] = most.long_term_db[survives][~near]
    records["short_db"][~near] = most.short_term_db[survives][~near]
    records[~near], tiles = _apart(network, pairs.where(~near), records[~near])

    kept = scatters[survives] | (np.maximum(records["short_db"], records["long_db"]) >= least_db[survives])
    long_db = most.long_term_db.copy()
    dropped = ~survives
    long_db[survives] = records["long_db"]
    dropped[survives] = ~kept
    input_dbm = network.input_dbm(reach.tx, reach.rx, reach.rejection_db) - network.atpc_db[reach.tx]
    mw = sum(10 ** ((input_dbm + db)[dropped] / 10) for db in (long_db, most.terrain_db))
    rest_mw = np.bincount(reach.rx[dropped], mw, network.lat.size)[receivers]
    facts = {
        "in_band": reach.tx.size,
        "computed": pairs.tx.size,
        "receivers": receivers.tolist(),
        "rest_mw": rest_mw.tolist(),
        "tiles": sorted(tiles),
    }
    return facts, records[kept]


def _apart(network: Network, pairs: Pairs, records: Records) -> tuple[Records, set[str]]:
    """Fill in the records of pairs on different sites, by P.452 §4.7 at both percentages."""
    if not pairs.tx.size:
        return records, set()
    paths = analyse_paths(network, pairs)
    known = ~np.isnan(paths.geometry.dtot)
    records["flags"] = np.where(known, FILLED * paths.filled, NO_TERRAIN)
    for name in ("tx_gain_dbi", "rx_gain_dbi"):
        records[name] = np.nan
    if not known.any():
        return records, paths.missing_tiles
    pairs = pairs.where(known)
    found = records[known]
    path = Geometry(*(column[known] for column in paths.geometry))
    elevations = np.array([path.theta_t, path.theta_r]) / 1000  # eq 69 and 70
    gains_dbi = _write_gains(network, pairs, _turns_deg(network, pairs), elevations, found)
    given = Conditions(
        frequency_ghz=network.tx_mhz[pairs.tx] / 1000,
        time_pct=np.array([[network.options.long_term_pct], [network.options.short_term_pct]]),
        lat=(network.lat[pairs.tx] + network.lat[pairs.rx]) / 2,
        gains_dbi=gains_dbi,
        vertical=np.where(network.states_polarization[pairs.tx], *network.polarization[[pairs.tx, pairs.rx]]) > 0,
        **{name: network.climate(name, pairs.tx, pairs.rx) for name in ("n0", "pressure_hpa", "temperature_c")},
    )
    zones = Zones(*(np.asarray(column)[known] for column in paths.zones))
    found["long_db"], found["short_db"] = gains_dbi - losses_db(path, zones, given)["Lb"]  # eq 72
    records[known] = found
    return records, paths.missing_tiles


def _cosited(network: Network, pairs: Pairs, records: Records) -> Records:
    """Fill in the records of pairs that are too near for P.452.

    Antennas at one spot are taken to stand a metre apart, side by side.
    """
    rise_m = network.altitude_m[pairs.rx] - network.altitude_m[pairs.tx]
    range_m = np.hypot(rise_m, pairs.distance_m)
    elevation = np.arctan2(rise_m, pairs.distance_m)
    turns_deg = np.where(range_m < 1, 90.0, _turns_deg(network, pairs))
    gains_dbi = _write_gains(network, pairs, turns_deg, np.array([elevation, -elevation]), records)
    waves = np.maximum(range_m, 1) * network.tx_mhz[pairs.tx] / wavelength_m(1.0)
    records["long_db"] = np.minimum(gains_dbi - 20 * np.log10(4 * np.pi * waves), 0)
    if (isolation_db := network.options.cosite_isolation_db) is not None:
        records["long_db"], records["cross_polar_db"] = -isolation_db, 0
    records["short_db"] = records["long_db"]
    records["flags"] = COSITED
    return records


def _turns_deg(network: Network, pairs: Pairs) -> Floats:
    return np.array([bearing_deg - network.azimuth_deg[end] for end, bearing_deg in pairs.ends()])


def _write_gains(network: Network, pairs: Pairs, turns_deg: Floats, elevations: Floats, records: Records) -> Floats:
    """Write the antennas' gains into the records, and return the sum of the co-polar gains.

    The angles have a row for each end.
    """
    ends = np.array([pairs.tx, pairs.rx])
    co_dbi = np.empty(ends.shape)
    cross_dbi = np.empty(ends.shape)
    antennas = network.antenna[ends]
    xpd_db = np.nan_to_num(network.xpd_db[ends], nan=float(FIELDS["xpd_db"].default or 0))
    tilts_deg: Any = network.tilt_deg[ends]
    for number in np.unique(antennas).tolist():
        own = antennas == number
        (pattern, peak_dbi) = network.antennas[number]
        co_dbi[own] = gain_toward_dbi(pattern, peak_dbi, turns_deg[own], np.degrees(elevations[own]), tilts_deg[own])
        if has_cross_polar(pattern):
            angle_deg = off_axis_deg(turns_deg[own], np.degrees(elevations[own]), 0.0, tilts_deg[own])
            cross_dbi[own] = cross_gain_dbi(pattern, peak_dbi, angle_deg, xpd_db[own])
        else:
            cross_dbi[own] = np.minimum(co_dbi[own], peak_dbi - xpd_db[own])
    # Each antenna's cross-polar part meets the other's co-polar part. The two add, but cannot exceed the whole.
    opposite_dbi = 10 * np.log10((10 ** ((co_dbi + cross_dbi[::-1]) / 10)).sum(axis=0))
    opposite_dbi = np.minimum(opposite_dbi, np.maximum(co_dbi, cross_dbi).sum(axis=0))
    records["tx_gain_dbi"], records["rx_gain_dbi"] = co_dbi
    records["cross_polar_db"] = co_dbi.sum(axis=0) - opposite_dbi
    return np.asarray(co_dbi.sum(axis=0))
