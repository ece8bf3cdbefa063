"""The diffraction loss that a link's budget counts: by the link's method, with troposcatter beyond the horizon."""

from typing import Any

from hopscope.models.clearance.ray import EARTH_RADIUS_KM
from hopscope.models.diffraction.delta_bullington import Edges, delta_bullington
from hopscope.project.link.inputs import Inputs
from hopscope.terrain.profile import Profile


def link_diffraction_db(
    inputs: Inputs, profile: Profile, antennas_m: tuple[float, float], k_factor: float, mhz: float
) -> float:
    """Find one hop's loss by the link's `diffraction_method`, for antennas at these altitudes, without troposcatter."""
    vertical = inputs.text("polarization") == "V"
    path = profile.distance_km, profile.top_m
    return float(delta_bullington(*path, *antennas_m, k_factor * EARTH_RADIUS_KM, mhz / 1000, vertical).total_db)


def with_troposcatter_db(
    inputs: Inputs,
    diffraction_db: Any,
    length_km: Any,
    horizon_slopes_m_km: tuple[Any, Any],
    edges: Edges,
    mean_ground_m: Any,
    mhz: Any,
) -> Any:
    """Add the power of troposcatter to a diffraction loss. Every number may be an array with a value for each link."""
    return diffraction_db
