"""Median loss along a profile: free space, gases and diffraction."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.diffraction.delta_bullington import Edges, edges_loss, profile_edges
from hopscope.models.free_space import free_space_loss_db
from hopscope.models.gases import p676
from hopscope.models.gases.p835 import Air as Air
from hopscope.models.gases.p835 import reference_air
from hopscope.project.link.inputs import Inputs
from hopscope.terrain.profile import Profile

_CASES_AT_ONCE = 400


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


def link_air(inputs: Inputs, altitude_m: Any) -> Air:
    """Read a link's air. What is empty is assumed to be the reference air at the path's mean altitude."""
    return Air._make(map(inputs.number, Air._fields, reference_air(altitude_m)))


def gas_db_km(mhz: Any, air: Air) -> Any:
    """Find the loss in dry air and water vapour together, by ITU-R P.676-13. The values may be arrays."""
    if not any(map(np.ndim, (mhz, *air))):
        return _one_gas_db_km(mhz, air)
    cases = np.array(np.broadcast_arrays(mhz, *air))
    order = np.lexsort(cases)
    first = np.append(True, np.diff(cases[:, order]).any(axis=0))  # links share channels and altitudes
    distinct = cases[:, order[first]]
    parts = np.split(distinct, range(_CASES_AT_ONCE, distinct.shape[1], _CASES_AT_ONCE), axis=1)
    loss_db_km = np.empty(order.size)
    loss_db_km[order] = np.concatenate([_gas_db_km(part[0], Air(*part[1:])) for part in parts])[np.cumsum(first) - 1]
    return loss_db_km


@lru_cache(maxsize=256)
def _one_gas_db_km(mhz: float, air: Air) -> float:
    return float(_gas_db_km(mhz, air))


def _gas_db_km(mhz: Any, air: Air) -> Floats:
    kelvin = air.temperature_c + 273.15
    dry, wet = p676.specific_attenuation_db_km(mhz / 1000, air.pressure_hpa, kelvin, air.water_vapour_g_m3)
    return dry + wet
