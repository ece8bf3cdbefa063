"""Angles over a curved Earth, and angles off an antenna's axis. Every argument may be an array."""

import numpy as np

from hopscope.arrays import Floats, Number


def sight_slope(rise: Number, distance: Number, radius: Number) -> Floats:
    """Find the tangent of the elevation angle toward a point that is `rise` higher (ITU-R P.452-17 eq 152).

    The three lengths are in one unit. `radius` is the Earth's effective radius.
    """
    return np.asarray(rise / distance - distance / (2 * radius))


def sight_angle_deg(rise: Number, distance: Number, radius: Number) -> Floats:
    """Find the elevation angle whose tangent `sight_slope` gives. The distance may be zero."""
    return np.asarray(np.degrees(np.arctan2(rise - distance**2 / (2 * radius), distance)))


def sea_horizon_deg(altitude_m: float, radius_m: float) -> float:
    """Find the elevation angle of the horizon over a smooth Earth at sea level. It is never positive."""
    return -float(np.degrees(np.sqrt(2 * max(altitude_m, 0) / radius_m)))


def cos_off_axis(turn_rad: Number, elevation_rad: Number, tilt_rad: Number) -> Floats:
    """Give the cosine of the angle between a direction and an antenna's axis (ITU-R P.452-17 eq 71).

    The direction is `turn_rad` from the axis in azimuth. `tilt_rad` is the elevation of the axis.
    """
    level = np.cos(tilt_rad) * np.cos(elevation_rad) * np.cos(turn_rad)
    return np.asarray(level + np.sin(tilt_rad) * np.sin(elevation_rad))


def off_axis_deg(azimuth_deg: Number, elevation_deg: Number, axis_azimuth_deg: Number, axis_deg: Number) -> Floats:
    """Give the angle between a direction and an antenna's axis, whose elevation is `axis_deg`."""
    return off_axis_from_parts_deg(*along_and_across(azimuth_deg - axis_azimuth_deg, elevation_deg, axis_deg))


def along_and_across(turn_deg: Number, elevation_deg: Number, tilt_deg: Number) -> tuple[Floats, Floats, Floats]:
    """Split a direction into its parts along an antenna's axis, to the right of it, and above it."""
    turn = np.radians(turn_deg)
    elevation = np.radians(elevation_deg)
    tilt = np.radians(tilt_deg)
    ahead = np.cos(elevation) * np.cos(turn)
    right = np.cos(elevation) * np.sin(turn)
    rise = np.sin(elevation)
    return ahead * np.cos(tilt) + rise * np.sin(tilt), right, rise * np.cos(tilt) - ahead * np.sin(tilt)


def off_axis_from_parts_deg(forward: Floats, right: Floats, up: Floats) -> Floats:
    """Give the angle off the axis from the parts that `along_and_across` gives."""
    return np.asarray(np.degrees(np.arctan2(np.hypot(right, up), forward)))
