"""The gains of many antennas in one table, and directions that are as dense as those gains."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.antennas.pattern import Pattern, gain_dbi
from hopscope.models.antennas.two_cuts import PENCIL_BEAM_DEG, gain_along_dbi

Antenna = tuple[Pattern | None, float]
"""A pattern and a peak gain in dBi."""

_RINGS = 2048
_EDGES = np.linspace(0, 1, _RINGS + 1) ** 4  # of rings about the boresight, as (1 − cos ψ)/2
_FLOOR = 0.02  # this share of the mean gain is added in every direction, so that deep side lobes get rays too


class Gains:
    """The gains of those antennas of a list that are `used`, in rings about the boresight.

    The argument `which` indexes the list, and has one value for each row of the other arguments.
    """

    def __init__(self, antennas: Sequence[Antenna], used: Ints) -> None:
        self._antennas = antennas
        own = np.unique(used)
        self._row = np.zeros(len(antennas), np.intp)
        self._row[own] = np.arange(own.size)
        tables = [_tabulated(*antennas[index]) for index in own.tolist()]
        self._gain = np.array([gain for gain, _ in tables]).reshape(-1, _RINGS)
        self._fan = np.array([fan for _, fan in tables], bool)
        self._peak_dbi = np.array([antennas[index][1] for index in own.tolist()], float)
        self._floor = _FLOOR * (self._gain * np.diff(_EDGES)).sum(axis=1)
        power = (self._gain + self._floor[:, None]) * np.diff(_EDGES)
        self._power_within = np.cumsum(np.pad(power, ((0, 0), (1, 0))), axis=1)

    def peak_dbi(self, which: Ints) -> Floats:
        """Give the peak gains."""
        return self._peak_dbi[self._row[which]]

    def is_fan(self, which: Ints) -> Bools:
        """Tell which antennas have a sector's or an omnidirectional pattern, which rings follow only roughly."""
        return self._fan[self._row[which]]

    def spread(self, which: Ints, beyond_rad: Floats, shares: Floats) -> tuple[Floats, Floats]:
        """Spread directions over the power that lies further than `beyond_rad` from the boresight.

        Returns (1 − cos ψ)/2 for each share of that power, and the power as an integral of the gain in steradians.
        """
        rows = self._row[which]
        first = np.minimum((np.sqrt(np.sin(beyond_rad / 2)) * _RINGS).astype(np.intp), _RINGS - 1)
        start = self._power_within[rows, first]
        power = self._power_within[rows, -1] - start
        rings = start[:, None] + power[:, None] * shares
        for row in np.unique(rows).tolist():
            own = rows == row
            rings[own] = np.interp(rings[own], self._power_within[row], _EDGES)
        return rings, 4 * np.pi * power

    def look_up(self, which: Ints, cos_off_axis: Floats) -> tuple[Floats, Floats]:
        """Give the gain of the pattern turned about the boresight, and the gain that `spread` follows."""
        rows = self._row[which][:, None]
        ring = (np.sqrt(np.sqrt(np.abs(0.5 - 0.5 * cos_off_axis))) * (_RINGS - 1e-6)).astype(np.intp)
        gain = self._gain.take(ring + _RINGS * rows)
        return gain, gain + self._floor[rows]

    def with_cuts(self, which: Ints) -> list[int]:
        """List the antennas whose gain comes from two cuts, so that `along` must give it."""
        patterns = {index: self._antennas[index][0] for index in which.tolist()}
        return [index for index, pattern in patterns.items() if pattern and pattern.horizontal]

    def along(self, index: int, forward: Floats, right: Floats, up: Floats) -> Floats:
        """Give one antenna's gain along unit vectors, from their parts in its own frame."""
        return np.asarray(10 ** (gain_along_dbi(*self._antennas[index], forward, right, up) / 10))


@lru_cache(maxsize=1024)
def _tabulated(pattern: Pattern | None, peak_dbi: float) -> tuple[Floats, bool]:
    """Give the mean gain of each ring, and whether the pattern is a fan."""
    angle_deg = np.degrees(2 * np.arcsin(((np.arange(4 * _RINGS) + 0.5) / (4 * _RINGS)) ** 2))
    gain = (10 ** (gain_dbi(pattern, peak_dbi, angle_deg) / 10)).reshape(_RINGS, 4).mean(axis=1)
    return gain, bool(pattern and pattern.horizontal and pattern.horizontal.beamwidth_deg >= PENCIL_BEAM_DEG)
