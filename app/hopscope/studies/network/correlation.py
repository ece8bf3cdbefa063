"""Interference that comes along the carrier's own path, and so fades with it.

What counts is the level that is left at the moment when a fade takes the receiver to its threshold. The Pathloss manual
keeps one such level for multipath and one for rain. Arrays with two rows hold them in that order, in mW.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.geo import geodesic
from hopscope.models.fading import cross_polar, diversity
from hopscope.models.fading.selective_fading import activity
from hopscope.project.link.allowance import FadeLevels, loaded
from hopscope.project.link.inputs import Inputs
from hopscope.studies.link.analysis import analyse_carriers
from hopscope.studies.link.group import value_at
from hopscope.studies.network.clear_air import COSITED, Records
from hopscope.studies.network.network import Network
from hopscope.studies.network.nodes import Node

_MAIN_BEAM_DB = 3.0
_HALVINGS = 24


class Parts(NamedTuple):
    """The interference of each record or each receiver, by how it behaves while the carrier fades."""

    steady_mw: Floats
    following_mw: Floats
    """This part is as it is without a fade. It falls as the carrier does."""
    crossed_mw: Floats
    """The whole level on the other polarisation. Rain turns more of it into the receiver's as the fade deepens."""

    def summed(self, chosen: Bools, receivers: Ints, size: int) -> "Parts":
        """Add up the chosen records at their `receivers`, which are rows of a network of this size."""
        sums = ([np.bincount(receivers[chosen], mw[chosen], size) for mw in part] for part in self)
        return Parts(*(np.array(both, float) for both in sums))


class _Fade(NamedTuple):
    """How one receiver's own carrier fades."""

    margin_db: float = 0.0
    by_rain: bool = False
    """Whether rain gives it more outage than multipath does."""
    multipath_xpd_db: float = math.inf
    """The path's XPD during a multipath fade of A dB is this less A (P.530 §4.1)."""


_fades: WeakKeyDictionary[Node, _Fade] = WeakKeyDictionary()


def _fades_of(network: Network, rows: Ints) -> Floats:
    """Give the columns of `_Fade` for the receivers in `rows`. Each carrier is analysed once, when first needed."""
    mains, which = np.unique(network.main[rows], return_inverse=True)
    wanted = sorted({int(network.carrier[row]) for row in mains.tolist() if network.nodes[row] not in _fades})
    if wanted:
        _analyse(network, wanted)
    return np.array([_fades[network.nodes[row]] for row in mains.tolist()], float).reshape(-1, 3)[which].T


def _analyse(network: Network, carriers: list[int]) -> None:
    """Find how these carriers fade with their allowances alone, whatever an earlier study has written."""
    ends = [network.nodes[first : first + 2] for first in network.carrier_row[carriers].tolist()]
    _fades.update({node: _Fade() for both in ends for node in both})  # a link with an error has no margin
    links = [loaded(network.carriers[one].link, FadeLevels(), FadeLevels()) for one in carriers]
    for group, places in analyse_carriers(links, network.terrain, network.library).groups:
        for row, place in enumerate(places):
            for node, way in zip(ends[place], (group.ways.b_to_a, group.ways.a_to_b), strict=True):
                margin_db, rain_pct, multipath_pct, occurrence_pct = (
                    value_at(way.figures[name], row)
                    for name in ("fade_margin_db", "rain_annual_pct", "multipath_annual_pct", "occurrence_pct")
                )
                occurrence = occurrence_pct / 100
                antenna_db = Inputs(node.inputs.link).number("xpd_db")
                xpd_db = cross_polar.multipath_xpd_db(antenna_db, occurrence, activity(occurrence), 0)
                _fades[node] = _Fade(margin_db, rain_pct >= multipath_pct, xpd_db)


def on_own_path(network: Network, records: Records) -> Bools:
    """Tell which records come from the site of their receiver's far end. A link with a passive takes another path."""
    tx, rx = records["tx"], records["rx"]
    far = network.far[rx]
    within_deg = 1.02 * network.options.cosite_m / geodesic.METRES_PER_DEGREE
    shared = (np.abs(network.lat[tx] - network.lat[far]) < within_deg) & ~network.relayed[rx]
    shared &= records["flags"] & COSITED == 0
    if shared.any():
        tx, far = tx[shared], far[shared]
        apart_m = geodesic.inverse(network.lat[tx], network.lon[tx], network.lat[far], network.lon[far]).distance_m
        shared[shared] = apart_m < network.options.cosite_m
    return np.asarray(shared)


def parts_of(
    network: Network, records: Records, shared: Bools, clear_dbm: Floats, terrain_dbm: Floats, cross_polar_db: Floats
) -> Parts:
    """Split each record's long-term level. Those that are not `shared` with the carrier's path are steady."""
    clear_mw, terrain_mw = 10 ** (clear_dbm / 10), 10 ** (terrain_dbm / 10)
    steady_mw = np.tile(clear_mw + terrain_mw, (2, 1))
    following_mw = np.zeros(steady_mw.shape)
    crossed_mw = np.zeros(steady_mw.shape)
    if shared.any():
        own = records[shared]
        full_power = 10 ** (network.atpc_db[own["tx"]] / 10)  # the same fade may turn the interferer up
        clear_mw, terrain_mw = clear_mw[shared] * full_power, terrain_mw[shared] * full_power
        crossed = cross_polar_db[shared] > 0
        whole_mw = np.where(crossed, clear_mw * 10 ** (cross_polar_db[shared] / 10), 0.0)
        _, _, path_xpd_db = _fades_of(network, own["rx"])
        apart = _unfaded_share(network, own)
        steady_mw[0, shared] = apart * clear_mw + terrain_mw + whole_mw * 10 ** (-path_xpd_db / 10)
        steady_mw[1, shared] = 0.0
        following_mw[:, shared] = (1 - apart) * clear_mw, clear_mw + terrain_mw
        crossed_mw[1, shared] = whole_mw
    return Parts(steady_mw, following_mw, crossed_mw)


def _unfaded_share(network: Network, records: Records) -> Floats:
    """Give the mean share of an interferer's power that is left during a deep multipath fade of the carrier.

    For two correlated Rayleigh signals, this is the coefficient of their diversity improvement. A side lobe takes the
    rays in other proportions than the main beam does, so it is not taken to fade.
    """
    tx, rx = records["tx"], records["rx"]
    columns = (
        records["distance_km"],
        network.rx_mhz[rx] / 1000,
        np.abs(network.tx_mhz[tx] - network.rx_mhz[rx]),
        np.abs(network.altitude_m[tx] - network.altitude_m[network.far[rx]]),
    )
    shares = [
        diversity.itu_frequency(km, ghz, apart_mhz) + diversity.vigants_space(km, ghz, apart_m, 0)
        for km, ghz, apart_mhz, apart_m in zip(*(column.tolist() for column in columns), strict=True)
    ]
    peak_dbi = np.array([gain_dbi for _, gain_dbi in network.antennas])[network.antenna[tx]]
    return np.where(records["tx_gain_dbi"] >= peak_dbi - _MAIN_BEAM_DB, np.minimum(shares, 1.0), 1.0)


def _turned_by_rain(network: Network, rows: Ints, fade_db: Floats) -> Floats:
    """Give the share of the other polarisation that rain turns into the receiver's, in a fade of this depth."""
    xpd_db = list(map(cross_polar.rain_xpd_db, (network.rx_mhz[rows] / 1000).tolist(), fade_db.tolist()))
    return np.asarray(10 ** (-np.maximum(xpd_db, 0) / 10))


def at_threshold_mw(network: Network, rows: Ints, parts: Parts, typed_mw: Floats | float = 0.0) -> Floats:
    """Give the levels at the receivers in `rows`, when a fade takes each to its threshold.

    With a fade margin m, the fade F leaves m·noise / F = noise + typed + steady + following / F. What rain turns
    follows too, but grows with F.
    """
    some = np.flatnonzero(parts.following_mw.any(axis=0))
    if not some.size:
        return parts.steady_mw
    rows = rows[some]
    steady_mw, following_mw, crossed_mw = (part[:, some] for part in parts)
    noise_mw = 10 ** (network.noise_dbm[network.main[rows]] / 10)
    margin_db, _, _ = _fades_of(network, rows)
    bearable_mw = 10 ** (margin_db / 10) * noise_mw
    floor_mw = noise_mw + np.broadcast_to(typed_mw, parts.steady_mw.shape)[:, some] + steady_mw
    if (own := np.flatnonzero(crossed_mw[1])).size:
        spare_mw = (bearable_mw - following_mw[1])[own]
        following_mw[1, own] += _turned_mw(network, rows[own], crossed_mw[1, own], spare_mw, floor_mw[1, own])
    levels_mw = parts.steady_mw.copy()
    levels_mw[:, some] += following_mw / np.maximum((bearable_mw - following_mw) / floor_mw, 1)
    return levels_mw


def _turned_mw(network: Network, rows: Ints, crossed_mw: Floats, spare_mw: Floats, floor_mw: Floats) -> Floats:
    """Find what rain has turned at the fade F that stops each receiver, where floor·F + turned = spare."""
    low_db, high_db = np.zeros(rows.size), 10 * np.log10(np.maximum(spare_mw / floor_mw, 1))
    for _ in range(_HALVINGS):
        fade_db = (low_db + high_db) / 2
        works = floor_mw * 10 ** (fade_db / 10) + crossed_mw * _turned_by_rain(network, rows, fade_db) < spare_mw
        low_db, high_db = np.where(works, fade_db, low_db), np.where(works, high_db, fade_db)
    return np.asarray(np.maximum(spare_mw - floor_mw * 10 ** (low_db / 10), 0))


def counted_mw(network: Network, rows: Ints, parts: Parts) -> Floats:
    """Give the one level that is judged against the degradation limit: that of the fade which limits the receiver."""
    multipath_mw, rain_mw = at_threshold_mw(network, rows, parts)
    differ = multipath_mw != rain_mw
    by_rain = np.zeros(rows.size, bool)
    by_rain[differ] = _fades_of(network, rows[differ])[1]
    return np.where(by_rain, rain_mw, multipath_mw)


def counted_at_limit(network: Network, rows: Ints, parts: Parts) -> Floats:
    """Give the levels of `counted_mw` for receivers that are just at their limit. Such levels can be added up."""
    some = np.flatnonzero((parts.following_mw + parts.crossed_mw).any(axis=0))
    margin_db, by_rain, _ = _fades_of(network, rows[some])
    fade_db = np.maximum(margin_db - network.options.degradation_limit_db, 0)
    steady_mw, following_mw, crossed_mw = (part[:, some] for part in parts)
    following_mw += crossed_mw * _turned_by_rain(network, rows[some], fade_db)
    multipath_mw, rain_mw = steady_mw + following_mw * 10 ** (-fade_db / 10)
    levels_mw = parts.steady_mw[0].copy()
    levels_mw[some] = np.where(by_rain, rain_mw, multipath_mw)
    return np.asarray(levels_mw)
