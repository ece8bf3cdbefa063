"""Projected positions to latitude and longitude. Alone among the table readers, this needs numpy."""

import numpy as np

from hopscope.geo.crs import Utm, from_epsg


def unproject(system: str, points: list[tuple[float, float]]) -> list[tuple[float, float] | None]:
    """Convert points to latitude and longitude, or None if outside the system.

    `system` is like `EPSG:27700` or `UTM 32 north`.
    """
    words = system.replace(":", " ").split()
    crs = Utm(int(words[1]), south=words[2] == "south") if words[0] == "UTM" else from_epsg(int(words[1]))
    x, y = np.array(points).T
    inside = (x > 1e4) & (x < 1.2e6) & (y >= 0) & (y <= 1e7) if isinstance(crs, Utm) else np.full(x.shape, True)
    lat, lon = crs.unproject(np.where(inside, x, 5e5), np.where(inside, y, 0))
    inside &= (np.abs(lat) <= 90) & (np.abs(lon) <= 180)
    return [(a, b) if ok else None for a, b, ok in zip(lat.tolist(), lon.tolist(), inside.tolist(), strict=True)]
