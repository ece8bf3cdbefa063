"""The smooth surface under a profile: ITU-R P.452-17 Attachment 2 §5.1.6."""

from hopscope.arrays import Floats


def least_squares_heights_m(distance_km: Floats, ground_m: Floats) -> tuple[Floats, Floats]:
    """Fit a straight line to the ground, and give its heights at the two ends."""
    v1, v2 = (terms.sum(axis=-1) for terms in moment_terms(distance_km, ground_m))
    return line_from_moments(v1, v2, distance_km[..., -1])


def moment_terms(distance_km: Floats, ground_m: Floats) -> tuple[Floats, Floats]:
    """Give the terms of the sums v1 and v2 (eq 161 and 162), one for each step of the profile."""
    d0, d1, h0, h1 = distance_km[..., :-1], distance_km[..., 1:], ground_m[..., :-1], ground_m[..., 1:]
    step_km = d1 - d0
    return step_km * (h1 + h0), h1 * (step_km * (2 * d1 + d0)) + h0 * (step_km * (d1 + 2 * d0))


def line_from_moments(v1: Floats, v2: Floats, length_km: Floats) -> tuple[Floats, Floats]:
    """Find the fitted line's heights at the two ends, from the sums v1 and v2 (eq 163 and 164)."""
    return (2 * v1 * length_km - v2) / length_km**2, (v2 - v1 * length_km) / length_km**2
