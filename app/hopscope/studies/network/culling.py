"""Finding the pairs that could matter.

A pair is dropped only when an upper bound on every mechanism is below the threshold.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.geo import geodesic
from hopscope.models.f1096.pair_bound import Looks, scatter_upper_bound
from hopscope.models.free_space import wavelength_m
from hopscope.models.gases import p676
from hopscope.models.p452.bounds import min_loss_db
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.screen import rain_upper_bound_db
from hopscope.studies.terrain_scatter.gamma import gamma_rows

_ADJACENT = (0.9, 1.5)  # the offset of the next channel, in bandwidths


class Pairs(NamedTuple):
    """Pairs of a transmitter and a receiver, as columns. `tx` and `rx` are rows of the network."""

    tx: Ints
    rx: Ints
    rejection_db: Floats
    distance_m: Floats
    tx_bearing_deg: Floats
    rx_bearing_deg: Floats

    def where(self, chosen: Bools | Ints) -> "Pairs":
        """Pick out some of the pairs."""
        return Pairs._make(column[chosen] for column in self)

    def ends(self) -> tuple[tuple[Ints, Floats], tuple[Ints, Floats]]:
        """Give the transmitters and then the receivers, each with their bearings toward the other."""
        return (self.tx, self.tx_bearing_deg), (self.rx, self.rx_bearing_deg)


class Limits(NamedTuple):
    """Upper bounds on the pairs' coupling, in dB with antenna gains. They are −∞ where a mechanism does not apply."""

    short_term_db: Floats
    long_term_db: Floats
    terrain_db: Floats
    rain_db: Floats


@lru_cache(maxsize=1)
def windows(network: Network) -> tuple[Ints, Ints, Ints]:
    """Find the transmitters that each receiver's filter might pass.

    Returns the transmitters in order of frequency, and the start and the end of each receiver's run in that order.
    """
    order = np.argsort(network.tx_mhz, kind="stable")
    if network.moving.any():
        return order, np.zeros(order.size, np.intp), np.full(order.size, order.size)
    emission_mhz = network.radios.emission_reach_mhz[network.radio][order]
    mhz = network.tx_mhz[order]
    filter_mhz = network.radios.filter_reach_mhz[network.radio]
    tops_mhz = np.maximum.accumulate(mhz + emission_mhz)
    bottoms_mhz = np.minimum.accumulate((mhz - emission_mhz)[::-1])
    firsts = np.searchsorted(tops_mhz, network.rx_mhz - filter_mhz)
    return order, firsts, np.maximum(np.searchsorted(bottoms_mhz[::-1], network.rx_mhz + filter_mhz, "right"), firsts)


def pairs_into(network: Network, receivers: Ints, senders: Bools | None = None) -> Pairs:
    """List the pairs whose spectra meet at these receivers. `senders` marks the rows to take, if not all.

    Pairs that have only other operators' links in them are of no concern.
    """
    order, firsts, lasts = windows(network)
    tx = np.concatenate([order[firsts[rx] : lasts[rx]] for rx in receivers.tolist()])
    rx = np.repeat(receivers, (lasts - firsts)[receivers])
    wanted = network.sends[tx] & network.receives[rx] & ~(network.foreign[tx] & network.foreign[rx])
    if senders is not None:
        wanted &= senders[tx]
    own = wanted & (network.link[tx] == network.link[rx])
    wanted[own] = _disturbs_itself(network, tx[own], rx[own])
    tx, rx = tx[wanted], rx[wanted]
    rejection_db = network.rejection_db(tx, rx, network.tx_mhz[tx] - network.rx_mhz[rx])
    rejection_db[network.moving[tx] | network.moving[rx]] = 0
    meet = np.isfinite(rejection_db)
    tx = tx[meet]
    rx = rx[meet]
    rejection_db = rejection_db[meet]
    between = geodesic.inverse(network.lat[tx], network.lon[tx], network.lat[rx], network.lon[rx])
    return Pairs(tx, rx, rejection_db, *between)


def _disturbs_itself(network: Network, tx: Ints, rx: Ints) -> Bools:
    """Tell which pairs within one link count: its other carriers, and a direct path that bypasses its passive.

    The link's own analysis has the crosstalk of co-channel operation.
    """
    across = (network.side[tx] != network.side[rx]) & ~network.passive[tx] & ~network.passive[rx]
    listed = np.array([carrier.listed for carrier in network.carriers])
    twins = network.cochannel[rx] & (network.tx_mhz[tx] == network.rx_mhz[rx])
    others = (network.carrier[tx] != network.carrier[rx]) & listed[network.carrier[tx]] & listed[network.carrier[rx]]
    others &= ~twins & ~unknown_neighbours(network, tx, rx)
    return np.asarray(across & (network.relayed[tx] | others))


def unknown_neighbours(network: Network, tx: Ints, rx: Ints) -> Bools:
    """Tell which pairs are on adjacent channels, with no curve for the radio that says how well it parts them."""
    radios = network.radios
    width_mhz = (radios.bandwidth_mhz[network.radio[tx]] + radios.bandwidth_mhz[network.radio[rx]]) / 2
    widths = np.abs(network.tx_mhz[tx] - network.rx_mhz[rx]) / width_mhz
    return np.asarray((widths > _ADJACENT[0]) & (widths < _ADJACENT[1]) & ~radios.has_curves[network.radio[rx]])


def limits(network: Network, pairs: Pairs) -> Limits:
    """Bound each pair's coupling by every mechanism, without reading terrain."""
    options = network.options
    gain_limits = network.gain_limits
    looks = [
        Looks(network.antenna[end], geodesic.wrap_longitude(network.azimuth_deg[end] - deg), network.tilt_deg[end])
        for end, deg in pairs.ends()
    ]
    mhz = network.tx_mhz[pairs.tx]
    km = np.maximum(pairs.distance_m, 1) / 1000
    # The path's elevation is not known yet. An opposite polarisation never couples more than these gains do.
    gains_dbi = sum(gain_limits.aside_dbi(look.antenna, np.abs(look.turn_deg), look.tilt_deg) for look in looks)
    air = network.climate("n0", pairs.tx, pairs.rx), _least_gas_db_km(network, pairs)
    short_db, long_db = (
        np.where(pairs.distance_m < options.cosite_m, np.inf, gains_dbi - min_loss_db(km, mhz / 1000, pct, *air))
        for pct in (options.short_term_pct, options.long_term_pct)
    )
    terrain_db = rain_db = np.full(km.shape, -np.inf)
    if options.includes("terrain"):
        gamma_db = max(row.gamma_db for row in gamma_rows(network.scatter_options))
        terrain_db = (
            radar_db(mhz) + gamma_db + 10 * np.log10(scatter_upper_bound(gain_limits, looks[0], looks[1], 1000 * km))
        )
    if options.includes("rain"):
        rain_db = rain_upper_bound_db(network, pairs.tx, pairs.rx, pairs.distance_m, looks)
    return Limits(np.maximum(short_db, long_db), long_db, terrain_db, rain_db)


def radar_db(mhz: Floats) -> Floats:
    """Give the factor λ²/(4π)³ of the radar equation (F.1096 eq 3)."""
    return np.asarray(10 * np.log10((wavelength_m(1.0) / mhz) ** 2 / (4 * np.pi) ** 3))


def _least_gas_db_km(network: Network, pairs: Pairs) -> Floats:
    hpa, celsius = (network.climate(name, pairs.tx, pairs.rx) for name in ("pressure_hpa", "temperature_c"))
    # Complex numbers sort as pairs, far faster than rows do.
    airs, which_air = np.unique(hpa + 1j * celsius, return_inverse=True)
    cases, which = np.unique(network.tx_mhz[pairs.tx] + 1j * which_air, return_inverse=True)
    airs = airs[cases.imag.astype(np.intp)]
    dry, wet = p676.specific_attenuation_db_km(cases.real / 1000, airs.real, airs.imag + 273.15, 3.0)
    # In the oxygen band more vapour absorbs slightly less.
    return np.asarray(0.95 * (dry + wet)[which])
