"""The smooth surface under a profile: ITU-R P.452-17 Attachment 2 §5.1.6."""

import numpy as np

from hopscope.arrays import Floats, Number


def least_squares_heights_m(distance_km: Floats, ground_m: Floats) -> tuple[Floats, Floats]:
    """Heights of the fitted line at the two ends."""
    v1, v2 = (terms.sum(axis=-1) for terms in moment_terms(distance_km, ground_m))
    return line_from_moments(v1, v2, distance_km[..., -1])


def moment_terms(distance_km: Floats, ground_m: Floats) -> tuple[Floats, Floats]:
    """The terms of eq 161 and 162."""
    d0, d1, h0, h1 = distance_km[..., :-1], distance_km[..., 1:], ground_m[..., :-1], ground_m[..., 1:]
    step_km = d1 - d0
    return step_km * (h1 + h0), h1 * (step_km * (2 * d1 + d0)) + h0 * (step_km * (d1 + 2 * d0))


def line_from_moments(v1: Floats, v2: Floats, length_km: Floats) -> tuple[Floats, Floats]:
    """Eq 163 and 164."""
    return (2 * v1 * length_km - v2) / length_km**2, (v2 - v1 * length_km) / length_km**2


def diffraction_heights_m(
    distance_km: Floats, ground_m: Floats, tx_m: Number, rx_m: Number, fit_tx_m: Floats, fit_rx_m: Floats
) -> tuple[Floats, Floats]:
    """h_std and h_srd: the fitted line, lowered for the highest obstruction."""
    length_km, near_km = distance_km[..., -1:], distance_km[..., 1:-1]
    far_km = length_km - near_km
    tx, rx = np.asarray(tx_m)[..., None], np.asarray(rx_m)[..., None]
    above_m = ground_m[..., 1:-1] - (tx * far_km + rx * near_km) / length_km  # eq 165
    drop_tx_m, drop_rx_m = obstruction_drops_m(
        above_m.max(axis=-1), (above_m / near_km).max(axis=-1), (above_m / far_km).max(axis=-1)
    )
    return np.minimum(fit_tx_m - drop_tx_m, ground_m[..., 0]), np.minimum(fit_rx_m - drop_rx_m, ground_m[..., -1])


def obstruction_drops_m(obstruction_m: Floats, tx_slope: Floats, rx_slope: Floats) -> tuple[Floats, Floats]:
    """Eq 166."""
    share = np.maximum(obstruction_m, 0) / np.where(obstruction_m > 0, tx_slope + rx_slope, 1)
    return share * tx_slope, share * rx_slope
