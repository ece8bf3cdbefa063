"""Median loss along a profile: free space, gases and diffraction."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hopscope.models.diffraction.delta_bullington import Edges, edges_loss, profile_edges
from hopscope.models.free_space import free_space_loss_db
from hopscope.models.gases import p676
from hopscope.terrain.profile import Profile


class Air(NamedTuple):
    """The state of the air, for the loss in gases. The pressure is that of dry air."""

    pressure_hpa: float = 1013.25
    temperature_c: float = 15.0
    water_vapour_g_m3: float = 7.5


class PathLoss(NamedTuple):
    """The three parts of a path's median loss."""

    free_space_db: float
    gas_db: float
    diffraction_db: float


def path_loss(
    profile: Profile, antennas_m: tuple[float, float], radius_km: float, mhz: float, vertical: bool, air: Air
) -> PathLoss:
    """Find the median loss between two antennas, whose altitudes `antennas_m` are above sea level."""
    slant_km = float(np.hypot(profile.length_km, (antennas_m[1] - antennas_m[0]) / 1000))
    edges = _edges(profile, antennas_m, radius_km)
    diffraction = edges_loss(edges, profile.distance_km[-1], radius_km, mhz / 1000, vertical)
    return PathLoss(
        float(free_space_loss_db(slant_km, mhz)), gas_db_km(mhz, air) * slant_km, float(diffraction.total_db)
    )


@lru_cache(maxsize=8)  # both directions of a link share them
def _edges(profile: Profile, antennas_m: tuple[float, float], radius_km: float) -> Edges:
    return profile_edges(profile.distance_km, profile.top_m, *antennas_m, radius_km)


@lru_cache(maxsize=256)
def gas_db_km(mhz: float, air: Air) -> float:
    """Find the loss in dry air and water vapour together, by ITU-R P.676-13."""
    dry, wet = p676.specific_attenuation_db_km(
        mhz / 1000, air.pressure_hpa, air.temperature_c + 273.15, air.water_vapour_g_m3
    )
    return float(dry + wet)
