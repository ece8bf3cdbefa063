"""The loss through trees and buildings, and the loss of clutter just in front of an antenna.

Equation and table numbers are those of the Pathloss 5 manual's diffraction chapter.
"""

import math

from hopscope.models.diffraction.formulas import knife_edge_db

# Table 1, in S/m. Each wet value is twice the dry one, so the 1.4e-6 printed for wet bare trees is read as 1.4e-5.
TREES = {
    "dry-bare": 7e-6,
    "dry-leaf": 1e-5,
    "dry-evergreen": 3e-5,
    "dry-rain-forest": 2e-4,
    "wet-bare": 1.4e-5,
    "wet-leaf": 2e-5,
    "wet-evergreen": 6e-5,
    "wet-rain-forest": 4e-4,
}
BUILDINGS = {"wood": 15.0, "brick": 30.0, "concrete": 30.0, "metal": 45.0}  # Table 2: dB through 15 m
BUILDING_DEPTH_M = 15.0


def through_db(kind: str, depth_m: float, frequency_mhz: float, vertical: bool) -> float:
    """Find the loss through `depth_m` of trees (eq 25 to 29) or of buildings (eq 31)."""
    if kind in BUILDINGS:
        return depth_m * BUILDINGS[kind] / BUILDING_DEPTH_M
    scale, onset_mhz, knee_mhz = (0.334, 90, 100) if vertical else (0.427, 210, 200)
    foliage_db_m = scale * math.exp(-onset_mhz / frequency_mhz) * math.log10(1 + frequency_mhz / knee_mhz)
    return (1637 * TREES[kind] + foliage_db_m) * math.hypot(depth_m, 7 * math.log10(frequency_mhz))


def clutter_loss_db(
    kind: str, distance_m: float, above_m: float, depth_m: float, width_m: float, frequency_mhz: float, vertical: bool
) -> float:
    """Find the loss of clutter that stands `above_m` higher than the antenna.

    It is the least of the losses through it, over it and by indirect paths, reduced for what passes its sides.
    """
    if kind in BUILDINGS:
        indirect_db = 20 * math.log10(frequency_mhz)  # eq 32
    else:
        if TREES[kind] < 1e-5:
            lateral_db = 12
        elif TREES[kind] < 2e-4:
            lateral_db = 30
        else:
            lateral_db = 40
        indirect_db = 6 + (lateral_db - 6) * (1 - math.exp(-max(above_m, 0) / 10))
    over_db = knife_edge_db(0.082 * above_m * math.sqrt(frequency_mhz / distance_m))  # eq 30
    least_db = min(through_db(kind, depth_m, frequency_mhz, vertical), indirect_db, over_db)
    return least_db * (1 - math.exp(-2 * width_m / distance_m))  # eq 33
