"""Coordinate systems of rasters. WGS84 and UTM are built in; the rest go through pyproj."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.geo.utm import from_utm, to_utm

# ETRS89 and NAD83 lie within about 2 m of WGS84, and PROJ's default shift for them is none.
_LIKE_WGS84 = {4326, 4979, 4258, 4269}
PYPROJ_MISSING = "needs pyproj, which this site was built without"


@dataclass(frozen=True)
class Geographic:
    """x is longitude and y latitude, in degrees on WGS84."""

    epsg = 4326

    def project(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        return lon, lat

    def unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return y, x


@dataclass(frozen=True)
class Utm:
    zone: int
    south: bool

    @property
    def epsg(self) -> int:
        return (32700 if self.south else 32600) + self.zone

    def project(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        return to_utm(lat, lon, self.zone, self.south)

    def unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return from_utm(x, y, self.zone, self.south)


@dataclass(frozen=True)
class Proj:
    """Any other system, as `EPSG:n` or a PROJ string."""

    definition: str

    def __post_init__(self) -> None:
        _transformer(self.definition)

    def project(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        x, y = _transformer(self.definition).transform(*np.broadcast_arrays(lon, lat))
        return np.asarray(x), np.asarray(y)

    def unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        lon, lat = _transformer(self.definition).transform(*np.broadcast_arrays(x, y), direction="INVERSE")
        return np.asarray(lat), np.asarray(lon)


Crs = Geographic | Utm | Proj


def from_epsg(code: int) -> Crs:
    if code in _LIKE_WGS84:
        return Geographic()
    if 32601 <= code <= 32660 or 25828 <= code <= 25838 or 26901 <= code <= 26923:
        return Utm(code % 100, south=False)
    if 32701 <= code <= 32760:
        return Utm(code % 100, south=True)
    return Proj(f"EPSG:{code}")


@cache
def _transformer(definition: str) -> Any:
    try:
        import pyproj
    except ImportError:
        raise InputError(
            f"its coordinate system ({definition}) {PYPROJ_MISSING}. Reproject the file to WGS84 or UTM"
        ) from None
    try:
        return pyproj.Transformer.from_crs("EPSG:4326", definition, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"its coordinate system ({definition}) is not one that PROJ knows") from None
