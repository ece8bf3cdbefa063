"""The most that any terrain could scatter between two antennas (F.1096 eq 16 and 17, before the terrain is read).

A ray from an antenna meets the ground once, so the sum of eq 4 is no more than the integral over that antenna's
directions of its own gain, times the greatest gain over squared range that the other has along the ray.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.models.antennas.gain_limits import GainLimits

_CONES_DEG = (4.0, 12.0, 48.0)
# The triangles are solved on a plane. These cover the Earth's curvature over a study's few hundred kilometres.
_SLACK_DEG = 1.0
_SHORTER = 0.95


class Looks(NamedTuple):
    """The antenna at one end of each pair, and where it points."""

    antenna: Ints
    turn_deg: Floats
    """Of the boresight, clockwise from the other station, within ±180°."""
    tilt_deg: Floats


def scatter_upper_bound(gain_limits: GainLimits, first: Looks, second: Looks, distance_m: Floats) -> Floats:
    """Bound the sum of G_t G_r A_e / (R_t² R_r²) over all ground, in 1/m²."""
    ends = (first, second), (second, first)

    def gain(end: Looks, off_axis_deg: float) -> Floats:
        return np.asarray(10 ** (gain_limits.beyond_dbi(end.antenna, off_axis_deg) / 10))

    def beyond(cone_deg: float) -> Floats:
        """Bound the ground outside both cones. Each antenna's rays serve the half that is nearer to it."""
        one, two = (gain_limits.outside_sr(own.antenna, cone_deg) * gain(other, cone_deg) for own, other in ends)
        return 4 * (one + two)

    least = beyond(0.0)
    for cone_deg in _CONES_DEG:
        least = np.minimum(least, beyond(cone_deg) + sum(_in_cone(gain_limits, *pair, cone_deg) for pair in ends))
    return np.asarray(least / (_SHORTER * np.maximum(distance_m, 1e-3)) ** 2)


def _in_cone(gain_limits: GainLimits, own: Looks, other: Looks, cone_deg: float) -> Floats:
    """Bound the scatter from ground within a cone around one beam, for stations a unit apart."""
    sine = np.sin(np.radians(cone_deg)) / np.maximum(np.cos(np.radians(own.tilt_deg)), 1e-9)
    half_deg = np.where(sine < 1, np.degrees(np.arcsin(np.minimum(sine, 1))), 180) + _SLACK_DEG
    near_deg = np.maximum(np.abs(own.turn_deg) - half_deg, 0)
    # The other end sees this wedge between the baseline and the direction of the wedge's nearer edge.
    span_deg = np.where(np.abs(own.turn_deg) + half_deg < 180, 0, np.abs(own.turn_deg) + half_deg - 180), 180 - near_deg
    toward_deg = -np.sign(own.turn_deg) * other.turn_deg
    middle_deg, width_deg = (span_deg[1] - span_deg[0]) / 2, (span_deg[1] + span_deg[0]) / 2
    gap_deg = np.abs((toward_deg - middle_deg + 180) % 360 - 180) - width_deg - _SLACK_DEG
    max_gain = 10 ** (gain_limits.aside_dbi(other.antenna, gap_deg, other.tilt_deg) / 10)
    least_range = np.maximum(np.sin(np.radians(np.minimum(near_deg, 90))), 1e-9)
    return np.asarray(gain_limits.inside_sr(own.antenna, cone_deg) * max_gain / least_range**2)
