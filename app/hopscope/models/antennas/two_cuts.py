"""Gain in any direction from a pattern's horizontal and vertical cuts. Off the two planes it is an estimate."""

from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.geo.angles import along_and_across, off_axis_from_parts_deg
from hopscope.models.antennas.pattern import Cut, Pattern, gain_dbi

PENCIL_BEAM_DEG = 20.0
_SAME_DB = 0.5


def gain_toward_dbi(
    pattern: Pattern | None, peak_dbi: float, turn_deg: Number, elevation_deg: Number, tilt_deg: float = 0.0
) -> Floats:
    """Give an antenna's gain in any direction, from both cuts where its pattern has them.

    `turn_deg` is clockwise from the antenna's azimuth. `tilt_deg` is the elevation of its boresight.
    """
    forward, right, up = along_and_across(turn_deg, elevation_deg, tilt_deg)
    off_axis_deg = off_axis_from_parts_deg(forward, right, up)
    turned_db = gain_dbi(pattern, peak_dbi, off_axis_deg) - peak_dbi
    if pattern is None or pattern.horizontal is None:
        return np.asarray(peak_dbi + turned_db)
    horizontal, vertical = pattern.horizontal, pattern.vertical

    if _is_pencil(horizontal):
        # A dish's lobes are rings, so blend the cuts around the boresight. Adding them would count each ring twice.
        up_deg = np.copysign(off_axis_deg, up)
        if vertical:
            measured = (up_deg >= vertical.angle_deg[0]) & (up_deg <= vertical.angle_deg[-1])
            turned_db = np.where(measured, vertical.at(up_deg), turned_db)
        share = up**2 / (up**2 + right**2 + 1e-24)
        return np.asarray(peak_dbi + share * turned_db + (1 - share) * horizontal.at(np.copysign(off_axis_deg, right)))

    relative_db = horizontal.at(np.degrees(np.arctan2(right, forward)))
    if vertical:
        relative_db = relative_db + vertical.at(np.degrees(np.arcsin(np.clip(up, -1, 1))))
        # Cuts that meet on the boresight both hold its loss. Otherwise each was scaled to the peak.
        shared_db = float(horizontal.at(0.0)) if abs(horizontal.at(0.0) - vertical.at(0.0)) <= _SAME_DB else 0.0
        relative_db = relative_db - max(shared_db, max(horizontal.relative_db) + max(vertical.relative_db))
        relative_db = np.maximum(relative_db, min(horizontal.relative_db + vertical.relative_db))
    return np.asarray(peak_dbi + relative_db)


def is_round(pattern: Pattern | None) -> bool:
    """Tell whether one curve, turned about the boresight, can stand for a pattern's two cuts."""
    if pattern is None or pattern.horizontal is None or pattern.vertical is None:
        return True
    return _is_pencil(pattern.horizontal) and _is_pencil(pattern.vertical)


@lru_cache(maxsize=64)
def _is_pencil(horizontal: Cut) -> bool:
    return horizontal.beamwidth_deg < PENCIL_BEAM_DEG
