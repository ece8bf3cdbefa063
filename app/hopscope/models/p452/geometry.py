"""Path profile analysis (P.452-17 Attachment 2). Nothing here depends on frequency or time."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.diffraction.obstacles import Obstacles

BETA_RADIUS_KM = 3 * 6371.0  # eq 6b
_TIE = 1e-12  # points this close, as on a symmetric path, are tied whatever the rounding


class Geometry(NamedTuple):
    """The geometry of paths, under the Recommendation's symbols: distances in km, heights in m, angles in mrad."""

    ae: Floats
    dtot: Floats
    hts: Floats
    hrs: Floats
    theta_t: Floats
    theta_r: Floats
    theta: Floats
    hm: Floats
    hte: Floats
    hre: Floats
    hstd: Floats
    hsrd: Floats
    dlt: Floats
    dlr: Floats
    slope_excess: Floats
    """S_tim − S_tr of the bare terrain, in m/km. Positive beyond the horizon."""
    nu_actual_50: Floats
    nu_smooth_50: Floats
    nu_actual_beta: Floats
    nu_smooth_beta: Floats
    """Bullington's ν at a wavelength of 1 m."""


class Ends(NamedTuple):
    """The heights at the ends of paths. Each member is a pair: transmitter, receiver."""

    ground_m: tuple[Floats, Floats]
    antenna_m: tuple[Number, Number]
    """Above the ground."""
    fitted_m: tuple[Floats, Floats]
    """The least-squares line (eq 163 and 164)."""


def median_radius_km(delta_n: Number) -> Floats:
    """Give the median effective Earth radius (eq 5 and 6a)."""
    return np.asarray(6371 * 157 / (157 - delta_n))


def analyse(obstacles: Obstacles, ground_m: Floats, ends: Ends, ae: Floats, cover_m: Floats | None = None) -> Geometry:
    """Find the horizons, effective heights and diffraction parameters of paths.

    `ground_m` and `cover_m` are at the obstacles' points. Cover counts only in the actual Bullington loss.
    """
    d, near_km = obstacles.length_km, obstacles.near_km
    hts, hrs = (ground + antenna for ground, antenna in zip(ends.ground_m, ends.antenna_m, strict=True))
    above_m = obstacles.above_line_m(ground_m, hts, hrs)

    curved_m = obstacles.curved_m(above_m, ae)
    tx_slopes, rx_slopes = obstacles.slopes(curved_m)
    nus = obstacles.nu(curved_m)
    tx_slope, rx_slope, clear_nu = (values.max(axis=-1) for values in (tx_slopes, rx_slopes, nus))
    beyond = tx_slope > 0  # eq 150
    critical_km = _last_km(near_km, nus, clear_nu)  # eq 155a
    tx_horizon_km = np.where(beyond, -_last_km(-near_km, tx_slopes, tx_slope), critical_km)
    rx_horizon_km = np.where(beyond, _last_km(near_km, rx_slopes, rx_slope), critical_km)
    rise = (hrs - hts) / d
    theta_t = 1000 * np.arctan((np.maximum(tx_slope, 0) + rise) / 1000 - d / (2 * ae))  # eq 152 to 154
    theta_r = 1000 * np.arctan((np.maximum(rx_slope, 0) - rise) / 1000 - d / (2 * ae))  # eq 156 and 157

    drops_m = obstacles.surface_drops_m(above_m)
    hstd, hsrd = (np.minimum(ends.fitted_m[end] - drops_m[end], ends.ground_m[end]) for end in (0, 1))  # eq 167
    hst, hsr = (np.minimum(ends.fitted_m[end], ends.ground_m[end]) for end in (0, 1))  # eq 168
    between = (near_km >= tx_horizon_km[..., None]) & (near_km <= np.maximum(rx_horizon_km, tx_horizon_km)[..., None])
    hm = np.where(between, obstacles.above_line_m(ground_m, hst, hsr), -np.inf).max(axis=-1)  # eq 171

    if cover_m is None:
        nu_actual_50 = obstacles.edge_nu(tx_slope, rx_slope, clear_nu)
    else:
        above_m = above_m + cover_m
        nu_actual_50 = obstacles.bullington_nu(above_m, ae)
    smooth_m = obstacles.above_line_m(0.0, hts - hstd, hrs - hsrd)
    return Geometry(
        ae=np.broadcast_to(ae, d.shape),
        dtot=d,
        hts=hts,
        hrs=hrs,
        theta_t=theta_t,
        theta_r=theta_r,
        theta=1000 * d / ae + theta_t + theta_r,  # eq 159
        hm=hm,
        hte=hts - hst,  # eq 170
        hre=hrs - hsr,
        hstd=hstd,
        hsrd=hsrd,
        dlt=tx_horizon_km,
        dlr=d - rx_horizon_km,
        slope_excess=tx_slope,
        nu_actual_50=nu_actual_50,
        nu_smooth_50=obstacles.bullington_nu(smooth_m, ae),
        nu_actual_beta=obstacles.bullington_nu(above_m, BETA_RADIUS_KM),
        nu_smooth_beta=obstacles.bullington_nu(smooth_m, BETA_RADIUS_KM),
    )


def _last_km(distance_km: Floats, values: Floats, greatest: Floats) -> Floats:
    """Find the greatest distance at which the values reach their maximum."""
    return np.where(values >= (greatest - _TIE)[..., None], distance_km, -np.inf).max(axis=-1)
