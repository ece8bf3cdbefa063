"""Interference between sectors whose channels overlap.

Every sector sends all the time. Of each other sector's subscribers one sends at a time, and the worst is counted.
Polarisation gives no discrimination, and a signal is flat across its channel.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.geo.angles import sight_angle_deg
from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.models.clearance.ray import STANDARD_RADIUS_M
from hopscope.models.free_space import free_space_loss_db
from hopscope.project.library import Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link
from hopscope.studies.common.fill_in import complete
from hopscope.studies.hubs.beams import Beam
from hopscope.studies.hubs.hops import Hop, Progress
from hopscope.studies.hubs.paths import Spokes, shielding_db
from hopscope.studies.hubs.trials import Trial
from hopscope.studies.link.budget import own_pattern
from hopscope.terrain.mosaic import Terrain

REACH_M = 200_000.0
_TERRAIN_FROM_DB = -20.0  # against the noise; a weaker path is counted as if it were in free space
_CLOSEST_M = 1.0


def overlap_share(tx_mhz: float, tx_width_mhz: float, rx_mhz: float, rx_width_mhz: float) -> float:
    """Give the share of a transmitter's power that falls in a receiver's channel."""
    low_mhz = max(tx_mhz - tx_width_mhz / 2, rx_mhz - rx_width_mhz / 2)
    high_mhz = min(tx_mhz + tx_width_mhz / 2, rx_mhz + rx_width_mhz / 2)
    return round(max(high_mhz - low_mhz, 0.0), 6) / tx_width_mhz


def to_dbm(power_mw: Any) -> Floats:
    """Turn milliwatts into dBm. No power is minus infinity."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(power_mw))


class Coupling:
    """The interference at the subscriber of each trial, and what each trial's subscriber would put into each hub."""

    def __init__(
        self, beams: Sequence[Beam], trials: Sequence[Trial], terrain: Terrain, library: Library, progress: Progress
    ) -> None:
        self._beams = beams
        self._terrain = terrain
        self._hops = hops = [trial.hop for trial in trials]
        self._row_of = {hop: row for row, hop in enumerate(hops)}
        places = {beam: place for place, beam in enumerate(beams)}
        self._beam_of = np.array([places[hop.beam] for hop in hops], int)
        facts = [
            (
                t.hop.subscriber.lat,
                t.hop.subscriber.lon,
                t.hop.ground_m,
                t.hop.height_m,
                t.hop.back_deg,
                t.up.tx_power_dbm,
            )
            for t in trials
        ]
        self._lat, self._lon, self._ground_m, self._height_m, self._aim_deg, self._power_dbm = np.reshape(
            facts, (-1, 6)
        ).T
        self._tilt_deg = np.array([hop.elevation_deg for hop in hops])
        self._loss_db = np.array([trial.loss_db for trial in trials])
        self._antennas = _by_antenna(trials, terrain, library)
        self._down_mw = np.zeros(len(hops))
        self._up_mw: dict[Beam, tuple[Ints, Floats]] = {}
        for done, beam in enumerate(beams):
            progress(done / len(beams), "Finding the interference")
            self._couple(beam)

    def down_dbm(self, hop: Hop) -> float:
        """Give the level of all other sectors at a hop's subscriber."""
        return float(to_dbm(self._down_mw[self._row_of[hop]]))

    def up_mw(self, hops: Iterable[Hop]) -> dict[Beam, float]:
        """Give the power at each sector from the other sectors' subscribers, if these hops are in use."""
        in_use = np.zeros(len(self._hops), bool)
        in_use[[self._row_of[hop] for hop in hops]] = True
        found = dict.fromkeys(self._beams, 0.0)
        for beam, (rows, power_mw) in self._up_mw.items():
            worst_mw = np.zeros(len(self._beams))
            np.maximum.at(worst_mw, self._beam_of[rows], power_mw * in_use[rows])
            found[beam] = float(worst_mw.sum())
        return found

    def _couple(self, beam: Beam) -> None:
        width_mhz = beam.bandwidth_mhz
        shares = np.array(
            [
                (
                    overlap_share(beam.down_mhz, width_mhz, other.down_mhz, other.bandwidth_mhz),
                    overlap_share(other.up_mhz, other.bandwidth_mhz, beam.up_mhz, width_mhz),
                )
                if other is not beam
                else (0.0, 0.0)
                for other in self._beams
            ]
        )[self._beam_of]
        rows = np.flatnonzero(shares.any(axis=1))
        if not rows.size:
            return
        spokes = Spokes.of(beam, self._lat[rows], self._lon[rows])
        distance_m = np.maximum(spokes.lines.distance_m, _CLOSEST_M)
        rise_m = self._ground_m[rows] + self._height_m[rows] - beam.altitude_m
        turn_deg = spokes.back_deg - self._aim_deg[rows]
        above_deg = sight_angle_deg(-rise_m, distance_m, STANDARD_RADIUS_M) - self._tilt_deg[rows]
        azimuth_deg = spokes.lines.azimuth_deg
        direct_db = beam.gains_dbi(azimuth_deg, sight_angle_deg(rise_m, distance_m, STANDARD_RADIUS_M))
        direct_db += self._far_gains_dbi(rows, turn_deg, above_deg)
        # A diffracted ray comes from the horizon, so only the horizontal cuts are sure to discriminate.
        level_db = beam.gain_dbi - beam.aside_db(azimuth_deg) + self._far_gains_dbi(rows, turn_deg, 0 * above_deg)
        loss_db = free_space_loss_db(distance_m / 1000, beam.lowest_mhz) + beam.loss_db + self._loss_db[rows]
        loss_db[distance_m > REACH_M] = np.inf
        loudest_dbm = np.maximum(beam.power_dbm, self._power_dbm[rows]) + np.maximum(direct_db, level_db) - loss_db
        strong = np.flatnonzero((loudest_dbm > beam.noise_dbm + _TERRAIN_FROM_DB) & (distance_m > _CLOSEST_M))
        shield_db = np.zeros(rows.size)
        shield_db[strong] = shielding_db(beam, spokes.some(strong), self._height_m[rows[strong]], self._terrain)
        coupling_db = _through_db(direct_db, level_db, shield_db) - loss_db
        self._down_mw[rows] += shares[rows, 0] * 10 ** ((beam.power_dbm + coupling_db) / 10)
        self._up_mw[beam] = rows, shares[rows, 1] * 10 ** ((self._power_dbm[rows] + coupling_db) / 10)

    def _far_gains_dbi(self, rows: Ints, turn_deg: Floats, above_deg: Floats) -> Floats:
        gains_dbi = np.zeros(rows.size)
        for (pattern, peak_dbi), members in self._antennas.items():
            own = np.isin(rows, members)
            gains_dbi[own] = gain_toward_dbi(pattern, peak_dbi, turn_deg[own], above_deg[own])
        return gains_dbi


def _through_db(direct_db: Floats, level_db: Floats, shield_db: Floats) -> Floats:
    """Give the gains less the shielding: along the direct ray where it is clear, and else in the worse direction."""
    return np.asarray(np.where(shield_db > 0, np.maximum(direct_db, level_db), direct_db) - shield_db)


def _by_antenna(trials: Sequence[Trial], terrain: Terrain, library: Library) -> dict[tuple[Any, float], list[int]]:
    """Sort the trials by their subscribers' patterns and gains."""
    patterns = {}
    found = defaultdict(list)
    for row, trial in enumerate(trials):
        key = trial.columns.get("pattern_b"), trial.columns.get("antenna_b"), trial.hop.beam
        if key not in patterns:
            patterns[key] = own_pattern(Inputs(complete(Link(**trial.columns), terrain, library)), library, "b")
        found[patterns[key], trial.gain_dbi].append(row)
    return found


def between_hubs_mw(victim: Beam, beams: Sequence[Beam], terrain: Terrain) -> dict[Beam, float]:
    """Give the power that each other sector puts into a sector's receiver while it sends."""
    shares = {
        other: overlap_share(other.down_mhz, other.bandwidth_mhz, victim.up_mhz, victim.bandwidth_mhz)
        for other in beams
        if other is not victim
    }
    others = [other for other, share in shares.items() if share]
    if not others:
        return {}
    lat, lon, height_m = np.array([(one.sector.lat, one.sector.lon, one.height_m) for one in others]).T
    spokes = Spokes.of(victim, lat, lon)
    apart_m = spokes.lines.distance_m
    apart = np.flatnonzero((apart_m > _CLOSEST_M) & (apart_m <= REACH_M))
    shields_db = np.zeros(len(others))
    shields_db[apart] = shielding_db(victim, spokes.some(apart), height_m[apart], terrain)
    found = {}
    for row in np.flatnonzero(apart_m <= REACH_M).tolist():
        other = others[row]
        ends = ((victim, other, spokes.lines.azimuth_deg[row]), (other, victim, spokes.back_deg[row]))
        distance_m = max(apart_m[row], _CLOSEST_M)
        direct_db = sum(
            own.gains_dbi(azimuth_deg, sight_angle_deg(far.altitude_m - own.altitude_m, distance_m, STANDARD_RADIUS_M))
            for own, far, azimuth_deg in ends
        )
        level_db = sum(own.gain_dbi - own.aside_db(azimuth_deg) for own, _, azimuth_deg in ends)
        loss_db = free_space_loss_db(distance_m / 1000, other.down_mhz) + victim.loss_db + other.loss_db
        through_db = _through_db(np.asarray(direct_db), np.asarray(level_db), shields_db[row])
        found[other] = shares[other] * 10 ** (float(other.power_dbm + through_db - loss_db) / 10)
    return found
