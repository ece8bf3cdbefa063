"""Profiles of modified refractivity, M = N + 157 h. The duct shapes are those of ITU-R P.453."""

from collections.abc import Sequence

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.geo.geodesic import MEAN_EARTH_RADIUS_M

EARTH_M_PER_M = 1e6 / MEAN_EARTH_RADIUS_M
STANDARD_M_PER_M = 0.75 * EARTH_M_PER_M
_SEA_LEVEL_N = 315.0
_SCALE_HEIGHT_M = 7350.0  # P.453's reference atmosphere


class Atmosphere:
    """Layers in which M is linear between heights above sea level. Beyond them its gradient is `outside`."""

    def __init__(
        self, height_m: Sequence[float] | Floats, m_units: Sequence[float] | Floats, outside: float = STANDARD_M_PER_M
    ) -> None:
        self.height_m = np.asarray(height_m, float)
        self._m_units = np.asarray(m_units, float)
        self._outside = outside
        self.edges_m = np.concatenate([[-np.inf], self.height_m, [np.inf]])
        self.curvature = 1e-6 * np.concatenate([[outside], np.diff(m_units) / np.diff(height_m), [outside]])
        """The upward curvature of a ray in each layer, per metre."""

    def m_units(self, height_m: Floats) -> Floats:
        """Give the modified refractivity at these heights."""
        beyond_m = height_m - np.clip(height_m, self.height_m[0], self.height_m[-1])
        return np.asarray(np.interp(height_m, self.height_m, self._m_units) + self._outside * beyond_m)

    def layer(self, height_m: Floats, slope: Floats) -> Ints:
        """Find the layer that each ray is in. On a boundary, it is the one that the ray enters."""
        above, below = np.searchsorted(self.height_m, height_m, "right"), np.searchsorted(self.height_m, height_m)
        return np.where(slope >= 0, above, below)

    def trapping_rad(self, height_m: float) -> float:
        """Find the steepest ray from this height that a layer above it bends back down."""
        here = float(self.m_units(np.asarray(height_m)))
        return float(np.sqrt(2e-6 * (here - self._m_units[self.height_m > height_m].min(initial=here))))


def constant_gradient(k_factor: float) -> Atmosphere:
    """Build the atmosphere of one Earth radius factor K."""
    return Atmosphere([0.0], [_SEA_LEVEL_N], EARTH_M_PER_M / k_factor)


def exponential() -> Atmosphere:
    """Build the reference atmosphere of ITU-R P.453."""
    height_m = np.arange(-500.0, 9001.0, 250.0)
    return Atmosphere(height_m, _reference_m_units(height_m))


def surface_duct(base_m: float, thickness_m: float, strength: float) -> Atmosphere:
    """Build a duct in which M falls by `strength` from the surface at `base_m` to the duct's top."""
    return Atmosphere([base_m, base_m + thickness_m], _reference_m_units(np.asarray(base_m)) - np.array([0, strength]))


def elevated_duct(bottom_m: float, peak_m: float, top_m: float, strength: float) -> Atmosphere:
    """Build a duct in which M rises by `strength` from the bottom to the peak, and falls back by the top."""
    return Atmosphere([bottom_m, peak_m, top_m], _reference_m_units(np.asarray(bottom_m)) + np.array([0, strength, 0]))


def _reference_m_units(height_m: Floats) -> Floats:
    return np.asarray(_SEA_LEVEL_N * np.exp(-height_m / _SCALE_HEIGHT_M) + EARTH_M_PER_M * height_m)
