"""What ITM takes from an equally spaced profile: horizons, effective heights and terrain irregularity."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from hopscope.arrays import Floats

Pair: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Geometry:
    """A path as ITM sees it. Pairs are in the order transmitter, receiver."""

    length_m: float
    radius_m: float
    height_m: Pair
    effective_m: Pair
    horizon_m: Pair
    horizon_rad: Pair
    irregularity_m: float

    @property
    def smooth_range_m(self) -> float:
        """The longest line of sight over a smooth Earth."""
        return sum(math.sqrt(2 * height * self.radius_m) for height in self.effective_m)

    def angle_rad(self, distance_m: float) -> float:
        """Give the angle between the horizon rays for a path of this length (ITM algorithm eq 4.12)."""
        return distance_m / self.radius_m + max(sum(self.horizon_rad), -sum(self.horizon_m) / self.radius_m)


def seen_share(distance_m: float) -> float:
    """Give the share of the terrain's irregularity that a path of this length meets."""
    return 1 - 0.8 * math.exp(-distance_m / 50e3)


def profile_geometry(ground_m: Floats, step_m: float, height_m: Pair, radius_m: float) -> Geometry:
    """Find the horizons, effective heights and terrain irregularity of a profile."""
    length_m = (len(ground_m) - 1) * step_m
    # The reference program adds up the steps, and the fits below truncate these sums, so their last bit counts.
    steps = np.full(len(ground_m) - 2, step_m)
    from_ends = np.cumsum(steps), np.cumsum(np.append(length_m, -steps))[1:]
    tops = ground_m[0] + height_m[0], ground_m[-1] + height_m[1]
    (near_rad, near_m), (far_rad, far_m) = (
        _horizon(from_ends[end], ground_m[1:-1] - tops[end], length_m, tops[1 - end] - tops[end], radius_m)
        for end in (0, 1)
    )
    first = min(15 * height_m[0], 0.1 * near_m) / step_m
    last = (length_m - min(15 * height_m[1], 0.1 * far_m)) / step_m
    irregularity_m = _interdecile_m(ground_m, first, last) / seen_share((last - first) * step_m)
    clear = near_m + far_m > 1.5 * length_m
    under_a = _fitted_ends_m(ground_m, first, last if clear else 0.9 * near_m / step_m)[0]
    under_b = _fitted_ends_m(ground_m, first if clear else (length_m - 0.9 * far_m) / step_m, last)[1]
    effective_m = (
        height_m[0] + max(float(ground_m[0]) - under_a, 0),
        height_m[1] + max(float(ground_m[-1]) - under_b, 0),
    )
    if clear:
        return clear_geometry(length_m, radius_m, height_m, effective_m, irregularity_m)
    return Geometry(length_m, radius_m, height_m, effective_m, (near_m, far_m), (near_rad, far_rad), irregularity_m)


def clear_geometry(
    length_m: float, radius_m: float, height_m: Pair, effective_m: Pair, irregularity_m: float
) -> Geometry:
    """Estimate the horizons of a line-of-sight path, which lie beyond its profile."""

    def horizon(height: float) -> Pair:
        smooth_m = math.sqrt(2 * height * radius_m)
        rough_m = smooth_m * math.exp(-0.07 * math.sqrt(irregularity_m / max(height, 5)))
        return rough_m, (0.65 * irregularity_m * (smooth_m / rough_m - 1) - 2 * height) / smooth_m

    lift = max(length_m / sum(horizon(height)[0] for height in effective_m), 1) ** 2
    effective_m = effective_m[0] * lift, effective_m[1] * lift
    horizon_m, horizon_rad = zip(*map(horizon, effective_m), strict=True)
    return Geometry(length_m, radius_m, height_m, effective_m, horizon_m, horizon_rad, irregularity_m)


def _horizon(range_m: Floats, rise_m: Floats, length_m: float, far_rise_m: float, radius_m: float) -> Pair:
    range_m, rise_m = np.append(length_m, range_m), np.append(far_rise_m, rise_m)
    angle_rad = rise_m / range_m - range_m / (2 * radius_m)
    highest = int(np.argmax(angle_rad))
    return float(angle_rad[highest]), float(range_m[highest])


def _fitted_ends_m(values: Floats, first: float, last: float) -> Pair:
    """Fit a line between two fractional indices, and give its heights at the ends of the whole array."""
    top = len(values) - 1
    low, high = int(max(first, 0)), top - int(max(top - last, 0))
    if high <= low:
        low, high = max(low - 1, 0), min(high + 1, top)
    count = high - low
    middle = (low + high) / 2
    weighted = values[low : high + 1].copy()
    weighted[[0, -1]] /= 2
    mean = float(weighted.sum()) / count
    slope = 12 * float(weighted @ (np.arange(low, high + 1) - middle)) / ((count**2 + 2) * count)
    return mean - slope * middle, mean + slope * (top - middle)


def _interdecile_m(ground_m: Floats, first: float, last: float) -> float:
    if last - first < 2:
        return 0.0
    decile = min(max(int(0.1 * (last - first + 8)), 4), 25)
    count = 10 * decile - 5
    samples = np.interp(np.linspace(first, last, count), np.arange(len(ground_m)), ground_m)
    ranked = np.sort(samples - np.linspace(*_fitted_ends_m(samples, 0, count - 1), count))
    return float(ranked[-decile] - ranked[decile - 1])
