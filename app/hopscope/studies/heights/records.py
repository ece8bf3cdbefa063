"""The result of the antenna-height study, and its parts."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.ray import bulge_m
from hopscope.notes import Note, Noted
from hopscope.studies.common.results import Result
from hopscope.studies.heights.path import highest_in_each
from hopscope.studies.heights.rules import ClearancePoint, Rules


@dataclass(frozen=True)
class Heights:
    """A pair of antenna heights above ground, and how it meets the clearance criteria."""

    height_a_m: float
    height_b_m: float
    meets: bool
    excess_m: float
    critical_distance_km: float
    met_f1: float
    """The clearance met at the first criterion's K and fixed height."""
    met_f1_distance_km: float
    met_k: float | None
    """The least K at which the first criterion's clearance is met; None if no K meets it."""
    loss_db: float
    loss_at_minimum_k_db: float


@dataclass(frozen=True)
class TradeOff:
    """One row of the trade-off table: a height at A, and the least heights at B that go with it."""

    height_a_m: float
    height_b_m: float
    """The least height that meets the main criteria."""
    diversity_height_b_m: float


@dataclass(frozen=True)
class Orientation:
    """The direction in which one antenna points, and how the ray's elevation changes with K."""

    antenna: str
    height_m: float
    azimuth_deg: float
    elevation_deg: float
    """The elevation angle of the direct ray, at the link's K."""
    tilt_deg: float
    change_at_minimum_k_deg: float
    change_at_infinite_k_deg: float


@dataclass(frozen=True, eq=False)
class HeightsResult(Result, Noted):
    """The result of `antenna_heights`.

    `present` judges the link's own heights, and `optimum` is the lowest pair that meets the criteria. `trade_off`,
    `clearance` and `orientation` are the rows of the reports. Antenna heights are in metres above ground.
    """

    link: str
    distance_km: float
    frequency_mhz: float
    k_factor: float
    minimum_k: float
    criteria: dict[str, list[dict[str, float]]]
    """The criteria for the `main` and the `diversity` antennas."""
    min_clearance_m: dict[str, float]
    tower_a_m: float | None
    tower_b_m: float | None
    present: Heights
    optimum: Heights
    within_towers: bool
    """If false, no heights on the towers meet the criteria, and the optimum ignores the towers."""
    least_height_m: dict[str, float]
    """For each end: the least main height, with the far antenna as it is."""
    diversity: dict[str, dict[str, float]]
    """For each end: the least height against the far main antenna, as it is and at its optimum."""
    diversity_a: Heights | None
    """The link's diversity antenna at A with the main one at B."""
    diversity_b: Heights | None
    fade_margin_db: float | None
    """The margin of the worse direction, before any diffraction loss."""
    trade_off: list[TradeOff]
    clearance: list[ClearancePoint]
    diversity_a_clearance: list[ClearancePoint]
    diversity_b_clearance: list[ClearancePoint]
    off_path: list[dict[str, Any]]
    """Structures beside the path, each with its `clearance_f1` from the present ray."""
    orientation: list[Orientation]
    notes: list[Note]
    _rules: Rules = field(repr=False)
    _lowest_m: tuple[float, float] = field(repr=False)

    def least_b_m(self, heights_a_m: Floats) -> Floats:
        """Find the least height at B for each height at A: the trade-off curve."""
        return np.maximum([self._rules.hurdles.least_b_m(a_m) for a_m in heights_a_m], self._lowest_m[1])

    def curves(self) -> dict[str, Floats]:
        """Give the present ray, the optimum ray and the lowest line that a ray may pass, for drawing.

        Heights are in metres above sea level, at the link's K. A long profile is thinned.
        """
        rules = self._rules
        path = self._rules.path
        lowest_m = path.top_m[1:-1] + rules.required_m - bulge_m(rules.near_km, path.length_km, path.k_factor)
        critical = np.searchsorted(rules.near_km, [pair.critical_distance_km for pair in (self.present, self.optimum)])
        kept = np.union1d(highest_in_each(rules.near_km, lowest_m, 400), critical)
        km = np.concatenate([[0], rules.near_km[kept], [path.length_km]])
        return {
            "distance_km": km,
            "lowest_m": np.concatenate([path.top_m[:1], lowest_m[kept], path.top_m[-1:]]),
            "present_m": path.ray_m(km),
            "optimum_m": path.ray_m(km, (self.optimum.height_a_m, self.optimum.height_b_m)),
        }
