"""Upper limits on the gain of many antennas at once, for culling."""

from collections.abc import Sequence

import numpy as np

from hopscope.arrays import Floats, Ints, Number
from hopscope.models.antennas.pattern import Pattern, gain_dbi
from hopscope.models.antennas.two_cuts import PENCIL_BEAM_DEG

_STEPS = 256
_ANGLES_DEG = 180 * np.linspace(0, 1, _STEPS + 1) ** 3
_RINGS_SR = -2 * np.pi * np.diff(np.cos(np.radians(_ANGLES_DEG)))
_ENVELOPE_STEPS_DEG = (48.0, 120.0)


class GainLimits:
    """Upper limits on the gains of a list of antennas, in both polarisations.

    Each antenna is a pattern and a peak gain. The argument `which` indexes the list.
    """

    def __init__(self, antennas: Sequence[tuple[Pattern | None, float]]) -> None:
        self._most_dbi = np.array([_most_beyond_dbi(*antenna) for antenna in antennas]).reshape(-1, _STEPS + 1)
        rings = 10 ** (self._most_dbi[:, :-1] / 10) * _RINGS_SR
        self._within_sr = np.cumsum(np.pad(rings, ((0, 0), (1, 0))), axis=1)

    def beyond_dbi(self, which: Ints, off_axis_deg: Number) -> Floats:
        """Give an upper limit on the gain at this angle or any wider one."""
        return np.asarray(self._most_dbi[which, _step(off_axis_deg)])

    def aside_dbi(self, which: Ints, azimuth_gap_deg: Floats, tilt_deg: Floats) -> Floats:
        """Give an upper limit on the gain at any elevation, at least this far in azimuth from a tilted boresight."""
        sine = np.sin(np.radians(np.clip(azimuth_gap_deg, 0, 90))) * np.cos(np.radians(tilt_deg))
        return self.beyond_dbi(which, np.degrees(np.arcsin(sine)))

    def inside_sr(self, which: Ints, cone_deg: float) -> Floats:
        """Give an upper limit on the integral of the gain over a cone about the boresight."""
        return np.asarray(self._within_sr[which, min(int(_step(cone_deg)) + 1, _STEPS)])

    def outside_sr(self, which: Ints, cone_deg: float) -> Floats:
        """Give an upper limit on the integral of the gain outside a cone about the boresight."""
        return np.asarray(self._within_sr[which, -1] - self._within_sr[which, _step(cone_deg)])


def _step(off_axis_deg: Number) -> Ints:
    return np.asarray(np.searchsorted(_ANGLES_DEG, off_axis_deg, "right") - 1)


def _most_beyond_dbi(pattern: Pattern | None, peak_dbi: float) -> Floats:
    """Tabulate the greatest gain at or beyond each angle. A pattern can only peak at one of its corners."""
    cuts = [cut for cut in (pattern.horizontal, pattern.vertical) if cut] if pattern else []
    corners_deg = [_ENVELOPE_STEPS_DEG, pattern.off_axis_deg if pattern else (), *(cut.angle_deg for cut in cuts)]
    angles_deg = np.union1d(_ANGLES_DEG, np.abs(np.concatenate(corners_deg)))
    curves_db = [gain_dbi(pattern, peak_dbi, angles_deg) - peak_dbi]
    curves_db += [cut.at(sign * angles_deg) for cut in cuts for sign in (1, -1)]
    if pattern and pattern.cross_db:
        curves_db.append(np.interp(angles_deg, pattern.off_axis_deg, pattern.cross_db))
    most_db = np.maximum.accumulate(np.max(curves_db, axis=0)[::-1])[::-1]
    if cuts and cuts[0].beamwidth_deg >= PENCIL_BEAM_DEG:  # its two cuts add, and do not turn about the boresight
        most_db[:] = max(most_db[0], 0)
    # The envelopes' segments meet with steps of a few hundredths of a dB.
    return np.asarray(peak_dbi + most_db[np.searchsorted(angles_deg, _ANGLES_DEG)] + 0.05)
