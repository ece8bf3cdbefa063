"""Earth bulge and the first Fresnel zone along a straight ray."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.angles import sight_angle_deg
from hopscope.geo.geodesic import MEAN_EARTH_RADIUS_M

EARTH_RADIUS_KM = MEAN_EARTH_RADIUS_M / 1000
STANDARD_RADIUS_M = 4 / 3 * MEAN_EARTH_RADIUS_M


class RayGeometry(NamedTuple):
    """The bulge, the ray, the first Fresnel radius and the clearance at each point of a profile."""

    bulge_m: Floats
    ray_m: Floats
    fresnel_m: Floats
    clearance_m: Floats
    critical: int
    """Index of the point with the least clearance in Fresnel radii."""

    @property
    def least_f1(self) -> float:
        """The least clearance, in first Fresnel radii."""
        return float(self.clearance_m[self.critical] / self.fresnel_m[self.critical])


def bulge_m(near_km: Floats, length_km: float, k_factor: float) -> Floats:
    """Find the Earth's bulge at `near_km` from one end of a path."""
    return 500 * near_km * (length_km - near_km) / (k_factor * EARTH_RADIUS_KM)


def fresnel_m(near_km: Floats, length_km: float, wavelength_m: float) -> Floats:
    """Find the radius of the first Fresnel zone at `near_km` from one end of a path."""
    return np.sqrt(1000 * wavelength_m * near_km * (length_km - near_km) / length_km)


def ray_geometry(
    distance_km: Floats, ground_m: Floats, start_m: float, end_m: float, wavelength_m: float, radius_km: float
) -> RayGeometry:
    """Work out the ray between antennas `start_m` and `end_m` above sea level, at an effective Earth radius."""
    length_km = distance_km[-1]
    earth_m = bulge_m(distance_km, length_km, radius_km / EARTH_RADIUS_KM)
    ray_m = start_m + (end_m - start_m) * distance_km / length_km
    zone_m = fresnel_m(distance_km, length_km, wavelength_m)
    clearance_m = ray_m - ground_m - earth_m
    critical = 1 + int(np.argmin(clearance_m[1:-1] / zone_m[1:-1]))
    return RayGeometry(earth_m, ray_m, zone_m, clearance_m, critical)


def elevation_angle_deg(rise_m: float, distance_m: float, radius_m: float) -> float:
    """Find the launch angle toward a point that is `rise_m` higher (ITU-R P.452-17 eq 152)."""
    return float(sight_angle_deg(rise_m, distance_m, radius_m))
