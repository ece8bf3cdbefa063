"""The median level along the great circle, to set beside the scattered one."""

import numpy as np

from hopscope.studies.common.aim import Aim
from hopscope.studies.common.path_loss import Air, path_loss
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import path_profile


def direct_coupling_db(terrain: Terrain, tx: Aim, rx: Aim, mhz: float, radius_km: float) -> float:
    """Free space, gases and diffraction, with each antenna's gain toward the other or its horizon."""
    profile = path_profile(terrain, tx.station.lat, tx.station.lon, rx.station.lat, rx.station.lon)
    vertical = tx.station.polarization == "V"
    coupling_db = -sum(path_loss(profile, (tx.altitude_m, rx.altitude_m), radius_km, mhz, vertical, Air()))
    distance_km = profile.distance_km[1:]
    for end, far, ground_m, azimuth_deg in (
        (tx, rx, profile.ground_m, profile.azimuth_a_deg),
        (rx, tx, profile.ground_m[::-1], profile.azimuth_b_deg),
    ):
        rise_km = (np.append(ground_m[1:-1], far.altitude_m) - end.altitude_m) / 1000
        tangent = (rise_km / distance_km - distance_km / (2 * radius_km)).max()
        coupling_db += end.gain_toward_dbi(azimuth_deg, float(np.degrees(np.arctan(tangent))))
    return coupling_db
