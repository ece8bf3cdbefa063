"""The ground between two antennas, measured from the straight line that joins them (P.452-17 §4.2.1)."""

from functools import cached_property

import numpy as np

from hopscope.arrays import Floats, Number


class Obstacles:
    """The places of a profile's points, without its two ends.

    The points run along the last axis, in any order. Other arguments broadcast against the leading axes.
    """

    def __init__(self, near_km: Floats, length_km: Floats) -> None:
        self.length_km = length_km
        self.near_km = near_km
        self.far_km = length_km[..., None] - near_km
        self._per_near, self._per_far = 1 / near_km, 1 / self.far_km
        self._span_km2 = near_km * self.far_km

    @cached_property
    def _per_fresnel(self) -> Floats:
        return np.sqrt((0.002 * self.length_km)[..., None] / self._span_km2)

    def above_line_m(self, ground_m: Number, tx_m: Number, rx_m: Number) -> Floats:
        """Give each point's height above the line between the antennas, on a flat Earth (eq 165d)."""
        slope = np.asarray((rx_m - tx_m) / self.length_km)[..., None]
        return (ground_m - np.asarray(tx_m)[..., None]) - slope * self.near_km

    def curved_m(self, above_m: Floats, radius_km: Number) -> Floats:
        """Add the Earth's bulge to each point's height."""
        return above_m + np.asarray(500 / radius_km, above_m.dtype)[..., None] * self._span_km2

    def slopes(self, above_m: Floats) -> tuple[Floats, Floats]:
        """Give the slope to each point from each end, in m/km above the line."""
        return above_m * self._per_near, above_m * self._per_far

    def nu(self, above_m: Floats) -> Floats:
        """Give each point's ν (eq 16) at a wavelength of 1 m. It scales as 1/√λ."""
        return above_m * self._per_fresnel

    def bullington_nu(self, above_m: Floats, radius_km: Number) -> Floats:
        """Find the ν of the Bullington edge, at a wavelength of 1 m."""
        curved_m = self.curved_m(above_m, radius_km)
        tx_slope, rx_slope = (slope.max(axis=-1) for slope in self.slopes(curved_m))
        return self.edge_nu(tx_slope, rx_slope, self.nu(curved_m).max(axis=-1))

    def edge_nu(self, tx_slope: Floats, rx_slope: Floats, clear_nu: Floats) -> Floats:
        """Find ν from the steepest slopes (eq 19 and 20), or take `clear_nu` in line of sight."""
        return np.where(tx_slope < 0, clear_nu, np.sqrt(0.002 * self.length_km * np.abs(tx_slope * rx_slope)))

    def surface_drops_m(self, above_m: Floats) -> tuple[Floats, Floats]:
        """Find how far the highest obstruction lowers each end of the smooth surface (eq 165 and 166)."""
        obstruction_m = above_m.max(axis=-1)
        tx_slope, rx_slope = (slope.max(axis=-1) for slope in self.slopes(above_m))
        share = np.maximum(obstruction_m, 0) / np.where(obstruction_m > 0, tx_slope + rx_slope, 1)
        return share * tx_slope, share * rx_slope
