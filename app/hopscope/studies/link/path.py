"""A link's geometry: its hops, and the ray along them."""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from hopscope.geo.geodesic import MEAN_EARTH_RADIUS_M
from hopscope.models.clearance.ray import RayGeometry, ray_geometry
from hopscope.models.free_space import wavelength_m
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.inputs import Inputs
from hopscope.studies.link.passives import Route, passive_route
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile

Figures = dict[str, float]
"""Results and intermediate values, by the names of `reports/link/glossary.py`."""


@dataclass(frozen=True, eq=False)
class LinkPath:
    """A link's route, with its profile and ray on an Earth of the effective radius `radius_km`."""

    terrain: Terrain
    library: Library
    route: Route
    radius_km: float
    profile: Profile
    """The profiles of all hops, joined end to end. `ray` is joined in the same way."""
    ray: RayGeometry


def link_path(inputs: Inputs, terrain: Terrain, library: Library) -> LinkPath:
    """Read a link's terrain, and trace the ray at the lower of its two frequencies."""
    route = passive_route(inputs.link, library.rows("passives"), terrain, library)
    radius_km = inputs.number("k_factor") * MEAN_EARTH_RADIUS_M / 1000
    longest_wave_m = wavelength_m(min(map(inputs.transmit_mhz, ENDS)))
    profiles = [hop.profile for hop in route.hops]
    rays = [
        ray_geometry(hop.profile.distance_km, hop.profile.top_m, *hop.antennas_m, longest_wave_m, radius_km)
        for hop in route.hops
    ]
    if len(rays) == 1:
        return LinkPath(terrain, library, route, radius_km, profiles[0], rays[0])
    worst = min(range(len(rays)), key=lambda i: rays[i].least_f1)
    critical = sum(ray.ray_m.size for ray in rays[:worst]) + rays[worst].critical
    ray = RayGeometry(
        bulge_m=np.concatenate([ray.bulge_m for ray in rays]),
        ray_m=np.concatenate([ray.ray_m for ray in rays]),
        fresnel_m=np.concatenate([ray.fresnel_m for ray in rays]),
        clearance_m=np.concatenate([ray.clearance_m for ray in rays]),
        critical=critical,
    )
    return LinkPath(terrain, library, route, radius_km, _joined(profiles), ray)


def _joined(profiles: list[Profile]) -> Profile:
    starts_km = accumulate((profile.length_km for profile in profiles[:-1]), initial=0.0)
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(profile, name) for profile in profiles])
        for name in ("ground_m", "lat", "lon", "filled")
    }
    return replace(
        profiles[0],
        distance_km=np.concatenate([part.distance_km + km for part, km in zip(profiles, starts_km, strict=True)]),
        azimuth_b_deg=profiles[-1].azimuth_b_deg,
        sources=tuple(dict.fromkeys(name for profile in profiles for name in profile.sources)),
        stretches=(),
        **arrays,
    )
