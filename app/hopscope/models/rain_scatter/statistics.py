"""Steps 1 and 9: from the distributions of rain rate and rain height to that of the loss."""

import numpy as np

from hopscope.arrays import Floats

# Table 6
_HEIGHT_OFFSETS_KM = np.linspace(-1.625, 2.375, 17)
_HEIGHT_EXCEEDED_PCT = np.array(
    [100.0, 99.1, 96.9, 91.0, 80.0, 68.5, 56.5, 44.2, 33.5, 24.0, 16.3, 10.2, 6.1, 3.4, 1.8, 0.9, 0.0]
)


def rain_classes(rain_mm_h: Floats, exceeded_pct: Floats) -> tuple[Floats, Floats]:
    """Each interval's mean rate and its time in %, from ascending rates. The last rate stands for all above it."""
    rates = np.append((rain_mm_h[:-1] + rain_mm_h[1:]) / 2, rain_mm_h[-1])
    time_pct = -np.diff(exceeded_pct, append=0.0)
    return rates[time_pct > 0], time_pct[time_pct > 0]


def height_classes(median_km: float) -> tuple[Floats, Floats]:
    """Each interval's mean rain height and its share of the time. Those below sea level become one, at sea level."""
    middles_km = np.maximum(median_km + (_HEIGHT_OFFSETS_KM[:-1] + _HEIGHT_OFFSETS_KM[1:]) / 2, 0)
    heights_km, which = np.unique(middles_km, return_inverse=True)
    return heights_km, np.bincount(which, -np.diff(_HEIGHT_EXCEEDED_PCT) / 100).astype(float)


def worst_cumulative(losses_db: list[Floats], time_pct: Floats) -> tuple[Floats, Floats]:
    """Ascending losses, and for each the longest time that any one of the tables is at or below it."""
    levels_db = np.unique(losses_db)
    levels_db = levels_db[np.isfinite(levels_db)]
    longest_pct = np.zeros(levels_db.size)
    for table in losses_db:
        order = np.argsort(table, axis=None)
        running_pct = np.concatenate([[0], np.cumsum(time_pct.ravel()[order])])
        longest_pct = np.maximum(longest_pct, running_pct[np.searchsorted(table.ravel()[order], levels_db, "right")])
    rises = np.diff(longest_pct, prepend=0.0) > 1e-12 * longest_pct
    return levels_db[rises], longest_pct[rises]
