"""The reflection from one plane, for any heights, K, frequency and tide."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.clearance.ray import EARTH_RADIUS_KM, bulge_m, fresnel_m
from hopscope.models.diffraction.delta_bullington import knife_edge_loss_db
from hopscope.models.free_space import wavelength_m
from hopscope.models.reflections.geometry import Specular, specular
from hopscope.models.reflections.mirror import PROUD_F1
from hopscope.models.reflections.plane import Plane
from hopscope.models.reflections.two_ray import effective_coefficient, field_db, two_ray_db
from hopscope.project.options.reflections import ReflectionOptions
from hopscope.studies.reflections.scene import LEVEL_SEA, ReflectionScene, ground_constants, ground_type
from hopscope.terrain.water import at_sea_level

Heights = tuple[Number, Number]


class Echo(NamedTuple):
    """The reflected ray and the total signal, as arrays. They are NaN where there is no reflection."""

    point: Specular
    orientation_db: tuple[Floats, Floats]
    """Each antenna's loss on the direct ray."""
    discrimination_db: tuple[Floats, Floats]
    """Each antenna's further loss on the reflected ray."""
    loss_db: Floats
    """The loss of the reflected ray, relative to the direct one."""
    signal_db: Floats
    """Relative to free space with both antennas on their boresights."""


class Reflector:
    """One reflective plane on a link's path, with its type of ground and its roughness.

    `is_mirror` marks the plane that the link's path check uses too. Such a plane is taken as a whole, and not by the
    one point at which the ray meets it.
    """

    def __init__(
        self, scene: ReflectionScene, plane: Plane, options: ReflectionOptions, is_mirror: bool = False
    ) -> None:
        self.scene = scene
        self.plane = plane
        self.divergence = options.divergence == "yes"
        self.point = self.geometry(scene.heights_m, scene.k_factor)
        at_km = self.point.distance_km if self.point.exists else (plane.start_km + plane.end_km) / 2
        (self.ground,) = scene.ground_names(np.array([at_km]))
        if is_mirror and self.ground in (None, LEVEL_SEA):
            level = plane.roughness_m == 0 and plane.at_a_m == plane.at_b_m
            self.ground = LEVEL_SEA if level and at_sea_level(plane.at_a_m) else None
        is_water = ground_type(self.ground) in ("fresh water", "salt water")
        usual_m = 0.0 if is_water and not is_mirror else plane.roughness_m
        self.roughness_m = usual_m if options.roughness_m is None else options.roughness_m

    def above_m(self, heights_m: Heights, tide_m: Number = 0.0) -> Heights:
        """Give the antennas' heights above the plane."""
        foot_a_m, foot_b_m = self.scene.feet_m
        plane = self.plane
        return foot_a_m + heights_m[0] - plane.at_a_m - tide_m, foot_b_m + heights_m[1] - plane.at_b_m - tide_m

    def geometry(self, heights_m: Heights, k: Number, tide_m: Number = 0.0) -> Specular:
        """Find the reflection point for these antenna heights, K and tide."""
        return specular(self.scene.length_km, *self.above_m(heights_m, tide_m), k * EARTH_RADIUS_KM)

    def echo(
        self, heights_m: Heights, k: Number, mhz: Number, tide_m: Number = 0.0, diversity_end: int | None = None
    ) -> Echo:
        """Find the reflected ray and the signal. The antennas are aimed at the link's K, and then tilted."""
        scene = self.scene
        point = self.geometry(heights_m, k, tide_m)
        drift_rad = scene.length_km / (2 * EARTH_RADIUS_KM) * (1 / scene.k_factor - 1 / k)
        lost_db, more_db = [], []
        for end, below_rad in enumerate((point.below_a_rad, point.below_b_rad)):
            lost_db.append(-scene.beam_db(end, drift_rad, end == diversity_end))
            more_db.append(-scene.beam_db(end, drift_rad - below_rad, end == diversity_end) - lost_db[-1])
        ground = ground_constants(self.ground)
        ratio = effective_coefficient(point, mhz, ground, scene.vertical, self.roughness_m, self.divergence)
        ratio = ratio * 10 ** ((more_db[0] + more_db[1] + scene.cover_loss_db) / -20)
        signal_db = two_ray_db(ratio, point.path_difference_m, mhz) - lost_db[0] - lost_db[1]
        return Echo(point, (lost_db[0], lost_db[1]), (more_db[0], more_db[1]), -field_db(ratio), signal_db)

    def smooth_ground_db(self, point: Specular, mhz: Number) -> Floats:
        """Find the signal with Fresnel's coefficient alone: the Pathloss manual's "perfect reflector"."""
        alone = effective_coefficient(point, mhz, ground_constants(self.ground), self.scene.vertical, divergence=False)
        return two_ray_db(alone, point.path_difference_m, mhz)

    def plane_m(self, at_km: Floats) -> Floats:
        """Give the plane's elevation at these distances."""
        return np.asarray(np.interp(at_km, [0, self.scene.length_km], [self.plane.at_a_m, self.plane.at_b_m]))

    def reflected_ray_m(self, at_km: Floats) -> Floats:
        """Give the reflected ray's height above sea level, for the link's own heights and K."""
        scene = self.scene
        corner_km = self.point.distance_km
        corner_m = self.plane_m(corner_km) + bulge_m(corner_km, scene.length_km, scene.k_factor)
        a_m, b_m = scene.antennas_m()
        straight_m = np.interp(at_km, [0, float(corner_km), scene.length_km], [a_m, float(corner_m), b_m])
        return np.asarray(straight_m - bulge_m(at_km, scene.length_km, scene.k_factor))

    def zone_km(self) -> tuple[float, float]:
        """Find where the first Fresnel zone starts and ends on the plane.

        Within it, a path by way of the plane is at most λ/2 longer than the shortest such path.
        """
        scene = self.scene
        near_km = self.scene.distance_km[1:-1]
        extra_m = (scene.ray_m(near_km) - self.plane_m(near_km)) ** 2 / (
            2 * fresnel_m(near_km, scene.length_km, 1) ** 2
        )
        inside_km = near_km[extra_m <= extra_m.min() + wavelength_m(scene.received_mhz(scene.receiver)) / 2]
        return float(inside_km[0]), float(inside_km[-1])

    def zone_share(self) -> float:
        """Find the share of the first Fresnel zone that lies within the plane's limits."""
        start_km, end_km = self.zone_km()
        shared_km = min(end_km, self.plane.end_km) - max(start_km, self.plane.start_km)
        return max(shared_km, 0) / (end_km - start_km) if end_km > start_km else float(shared_km >= 0)

    def shielding_db(self) -> float:
        """Find the knife-edge loss of the worst obstacle that rises from the plane under the reflected ray."""
        scene = self.scene
        near_km = self.scene.distance_km[1:-1]
        top_m = self.scene.top_m[1:-1]
        zone_m = fresnel_m(near_km, scene.length_km, wavelength_m(scene.received_mhz(scene.receiver)))
        apart = (near_km < self.plane.start_km) | (near_km > self.plane.end_km) | (scene.cover_m[1:-1] > 0)
        raised = apart & (top_m - self.plane_m(near_km) > PROUD_F1 * zone_m)
        nu = np.sqrt(2) * (top_m - self.reflected_ray_m(near_km)) / zone_m
        return float(knife_edge_loss_db(nu[raised].max(initial=-1.0)))
