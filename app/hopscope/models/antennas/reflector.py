"""A flat rectangular reflector: its aim, gain and pattern, as the Pathloss manual gives them after Microflect."""

import math
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number

_TANGENT_FROM_DEG = 20.0


class Bearing(NamedTuple):
    """A direction, as its azimuth and elevation."""

    azimuth_deg: float
    elevation_deg: float

    @property
    def vector(self) -> Floats:
        """The unit vector, as its east, north and up parts."""
        azimuth, elevation = map(math.radians, self)
        level = math.cos(elevation)
        return np.array([level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)])


def included_angle_deg(one: Bearing, other: Bearing) -> float:
    """Give the angle between two directions."""
    return math.degrees(2 * math.atan2(math.hypot(*one.vector - other.vector), math.hypot(*one.vector + other.vector)))


def face_normal(one: Bearing, other: Bearing) -> Bearing:
    """Find the direction that a reflector must face: halfway between the two rays.

    Its elevation is the manual's face angle, θ3.
    """
    east, north, up = one.vector + other.vector
    return Bearing(math.degrees(math.atan2(east, north)) % 360, math.degrees(math.atan2(up, math.hypot(east, north))))


def projected_size_m(width_m: float, height_m: float, normal: Bearing, ray: Bearing) -> tuple[float, float]:
    """Give a face's effective width and height, as seen along `ray`.

    The width is that of the level edge. The height is what makes up the effective area.
    """
    along_edge = float(Bearing(normal.azimuth_deg + 90, 0).vector @ ray.vector)
    seen_width_m = width_m * math.sqrt(1 - along_edge**2)
    return seen_width_m, width_m * height_m * float(normal.vector @ ray.vector) / seen_width_m


def one_way_gain_dbi(effective_area_m2: float, wavelength_m: float) -> float:
    """Give half of a reflector's far-field gain in dB, which is also its front-to-back ratio."""
    return 10 * math.log10(4 * math.pi * effective_area_m2 / wavelength_m**2)


def relative_gain_db(width_m: float, peak_dbi: float, wavelength_m: float, off_axis_deg: Number) -> Floats:
    """Give a reflector's pattern in the plane of its effective width.

    It is (sin u)/u, then the envelope 1/u, and from 20° the tangent to that, down to 0 dBi.
    """
    angle_deg = np.abs(off_axis_deg)
    u = np.pi * width_m / wavelength_m * np.sin(np.radians(np.clip(angle_deg, 1e-12, _TANGENT_FROM_DEG)))
    lobe_db = 20 * np.log10(np.sin(np.minimum(u, np.pi / 2)) / u)
    slope_db_deg = 20 / math.log(10) * math.radians(1) / math.tan(math.radians(_TANGENT_FROM_DEG))
    tangent_db = slope_db_deg * np.maximum(angle_deg - _TANGENT_FROM_DEG, 0)
    return np.asarray(np.maximum(lobe_db - tangent_db, -max(peak_dbi, 0)))
