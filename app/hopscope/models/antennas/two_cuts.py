"""Gain in any direction from a pattern's horizontal and vertical cuts. Off the two planes it is an estimate."""

from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.geo.angles import along_and_across, off_axis_from_parts_deg
from hopscope.models.antennas.pattern import Cut, GainTable, Pattern, gain_dbi

PENCIL_BEAM_DEG = 20.0
_SAME_DB = 0.5


def gain_toward_dbi(
    pattern: Pattern | None, peak_dbi: float, turn_deg: Number, elevation_deg: Number, tilt_deg: float = 0.0
) -> Floats:
    """Give an antenna's gain in any direction, from both cuts where its pattern has them.

    `turn_deg` is clockwise from the antenna's azimuth. `tilt_deg` is the elevation of its boresight.
    """
    return gain_along_dbi(pattern, peak_dbi, *along_and_across(turn_deg, elevation_deg, tilt_deg))


def gain_along_dbi(pattern: Pattern | None, peak_dbi: float, forward: Floats, right: Floats, up: Floats) -> Floats:
    """Give the gain along unit vectors, from their parts along the boresight, to its right and above it."""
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


class ScatterGains(GainTable):
    """An antenna's gain for the scatter sums. A pattern with cuts has the gains of `gain_toward_dbi`.

    `gain` stays the curve that is turned about the boresight, which only decides where the sums place their points.
    """

    def __init__(self, pattern: Pattern | None, peak_dbi: float) -> None:
        super().__init__(pattern, peak_dbi)
        self._pattern = pattern
        self._peak_dbi = peak_dbi
        self.has_cuts = pattern is not None and pattern.horizontal is not None
        self._limit = self._most_beyond
        if pattern and pattern.horizontal:
            cuts = [cut for cut in (pattern.horizontal, pattern.vertical) if cut]
            most_db = np.max([cut.at(sign * self._angle_deg) for cut in cuts for sign in (1, -1)], axis=0)
            if not _is_pencil(pattern.horizontal):  # its two cuts add, and do not turn about the boresight
                most_db[:] = max(most_db.max(), 0)
            beyond = np.maximum.accumulate(10 ** ((peak_dbi + most_db[::-1]) / 10))[::-1]
            self._limit = np.maximum(self._most_beyond, beyond)

    def gain_along(self, forward: Floats, right: Floats, up: Floats) -> Floats:
        """Give the power gain along unit vectors, from their parts along the boresight, to its right and above it."""
        return np.asarray(10 ** (gain_along_dbi(self._pattern, self._peak_dbi, forward, right, up) / 10))

    def most_gain_beyond(self, cos_off_axis: Floats) -> Floats:
        return self._limit.take(self._index(cos_off_axis))


scatter_gains = lru_cache(maxsize=32)(ScatterGains)


@lru_cache(maxsize=64)
def _is_pencil(horizontal: Cut) -> bool:
    return horizontal.beamwidth_deg < PENCIL_BEAM_DEG
