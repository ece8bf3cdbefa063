"""The levels of interference that a receiver can stand, and what lies between a pair's study and those limits."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hopscope.errors import InputError
from hopscope.models.receiver.degradation import noise_floor_dbm
from hopscope.project.library import Library
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.network import NetworkOptions
from hopscope.project.station import Station
from hopscope.studies.network.correlation import on_own_path
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.rain.screen import rain_gaps
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.study import run_stages
from hopscope.terrain.mosaic import Terrain

_KEEP_ALL_DB = -300.0


class Limits(NamedTuple):
    """The levels at which one receiver has a conflict, after its filters."""

    long_dbm: float
    """This raises the threshold by the degradation limit."""
    short_dbm: float | None
    """This takes the whole fade margin. It is None if the margin is not known."""
    margin_db: float | None


class PairTerms(NamedTuple):
    """A receiver's limits, and what a network study takes from the level that the study of a pair gives."""

    limits: Limits
    rejection_db: float = 0.0
    """It is infinite if the spectra do not meet."""
    cross_polar_db: float = 0.0
    """Only for the direct path."""
    atpc_db: float = 0.0
    """Only in the long term."""


def limits_of(noise_dbm: float, margin_db: float | None, options: NetworkOptions) -> Limits:
    """Give the limits of a receiver with this noise and this fade margin."""

    def level_dbm(lost_db: float) -> float:
        return noise_dbm + 10 * math.log10(10 ** (lost_db / 10) - 1)

    limit_db = options.degradation_limit_db
    return Limits(level_dbm(limit_db), None if margin_db is None else level_dbm(max(margin_db, limit_db)), margin_db)


def receiver_limits(state: StudyState, row: int) -> Limits:
    """Give the limits of the receiver that an antenna of the network feeds."""
    network = state.network
    margins_db = state.links.get((int(network.carrier[row]), None, None), {}).get("fade_margin_db")
    margin_db = margins_db[network.side[row]] if margins_db else None
    return limits_of(float(network.noise_dbm[row]), margin_db, network.options)


def pair_terms(
    stations: tuple[Station, Station],
    links: tuple[Link | None, Link | None],
    terrain: Terrain,
    options: NetworkOptions,
    library: Library,
    as_in_links: bool,
) -> PairTerms:
    """Find the terms for a transmitter and a receiver, each of which may be an end of the link in `links`.

    A receiver without a link has the usual bandwidth and noise figure, and rejects nothing. A transmitter without one
    has the receiver's spectrum. Polarisation counts only if the antennas stand `as_in_links`.
    """
    tx, rx = stations
    if links[1] is None:
        bandwidth_mhz, figure_db = (float(FIELDS[name].default or 0) for name in ("bandwidth_mhz", "noise_figure_db"))
        return PairTerms(limits_of(float(noise_floor_dbm(bandwidth_mhz, figure_db)), None, options))
    clear_air = replace(options, mechanisms="clear air", cull_i_n_db=_KEEP_ALL_DB)
    network = PreparedNetwork([link for link in links if link], terrain, clear_air, library)
    if network.problems:
        raise InputError(network.problems[0].phrase())
    state = run_stages(network)
    rx_row = network.names.index(rx.name)
    tx_row = network.names.index(tx.name) if links[0] else rx_row
    offset_mhz = tx.emission()[0] - (rx.receive_mhz or tx.emission()[0])
    rejection_db = network.rejection_db(np.array([tx_row]), np.array([rx_row]), np.array([offset_mhz]))
    own = (state.records["tx"] == tx_row) & (state.records["rx"] == rx_row)
    return PairTerms(
        limits=receiver_limits(state, rx_row),
        rejection_db=float(rejection_db[0]),
        cross_polar_db=float(state.levels().cross_polar_db[own].sum()) if as_in_links else 0.0,
        atpc_db=float(network.atpc_db[tx_row]) if links[0] else 0.0,
    )


def unfinished_scatter(state: StudyState, tx_row: int, rx_row: int, kind: str) -> bool:
    """Tell whether `terrain` or `rain` scatter may matter for a pair, and is not computed."""
    own = (state.records["tx"] == tx_row) & (state.records["rx"] == rx_row)
    return bool(state.unfinished(kind)[own].any())


def rain_gap(state: StudyState, tx_row: int, rx_row: int) -> tuple[bool, bool]:
    """Tell whether a pair's rain scatter is outside the method, and whether the method takes it as negligible."""
    own = (state.records["tx"] == tx_row) & (state.records["rx"] == rx_row)
    not_computed, negligible = rain_gaps(state.network, state.records[own])
    return bool(not_computed.any()), bool(negligible.any())


def fades_with_carrier(state: StudyState, tx_row: int, rx_row: int) -> bool:
    """Tell whether a pair's interference comes along the path of the receiver's own carrier."""
    own = (state.records["tx"] == tx_row) & (state.records["rx"] == rx_row)
    return bool(on_own_path(state.network, state.records[own]).any())
