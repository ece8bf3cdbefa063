"""Effective area and micro-shadowing to first order in launch angle (F.1096 Annex 3)."""

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.f1096.facets import facing_moment_m3

_MAX_ANGLE = np.radians(5)  # §4.2


def approximate_moment_m3(corners: Floats) -> Floats:
    """Approximate `facing_moment_m3` by Annex 3. Triangles too steep or too wide for it keep the exact value."""
    east, north, up = corners[:, 0], corners[:, 1], corners[:, 2]
    level_m = np.hypot(east, north)
    azimuth = np.arctan2(east * north[0] - north * east[0], east * east[0] + north * north[0])
    order = np.argsort(azimuth, axis=0)  # eq 36
    theta, phi, rho = (np.take_along_axis(value, order, 0) for value in (azimuth, np.arctan2(up, level_m), level_m))
    spread = theta[2] - theta[0]
    share = (theta[1] - theta[0]) / np.maximum(spread, 1e-30)
    delta_rho, delta_phi = (value[1] - value[0] * (1 - share) - value[2] * share for value in (rho, phi))  # eq 38
    cos_phi = np.cos(phi.mean(axis=0))
    range_m = rho.mean(axis=0) / cos_phi
    area_m2 = range_m**2 * cos_phi / 2 * spread * delta_phi * np.sign(delta_rho)  # eq 37, 39 and 40
    small = (np.abs(phi).max(axis=0) < _MAX_ANGLE) & (spread < _MAX_ANGLE)
    return np.where(small, area_m2 * range_m, facing_moment_m3(corners))
