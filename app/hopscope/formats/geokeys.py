"""GeoTIFF's georeferencing tags and keys (OGC 19-008r4) as a grid."""

from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.geo.crs import Crs, Geographic, Proj, Utm, from_epsg
from hopscope.geo.geodesic import SEMI_MAJOR_M
from hopscope.terrain.grid import Grid

_USER_DEFINED, _PROJECTED, _PIXEL_IS_POINT = 32767, 1, 2
METRES_PER_UNIT = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937}
_METHODS = {1: "tmerc", 8: "lcc", 10: "laea", 11: "aea"}
_PARAMETERS = {
    "lat_1": ("ProjStdParallel1",),
    "lat_2": ("ProjStdParallel2",),
    "lat_0": ("ProjNatOriginLat", "ProjFalseOriginLat", "ProjCenterLat"),
    "lon_0": ("ProjNatOriginLong", "ProjFalseOriginLong", "ProjCenterLong"),
    "k_0": ("ProjScaleAtNatOrigin",),
    "x_0": ("ProjFalseEasting", "ProjFalseOriginEasting"),
    "y_0": ("ProjFalseNorthing", "ProjFalseOriginNorthing"),
}


def grid_from_keys(keys: dict[str, Any], rows: int, cols: int) -> Grid:
    """`keys` is tifffile's `geotiff_metadata`."""
    if "ModelTransformation" in keys:
        (dx, skew_x, _, x), (skew_y, dy, _, y) = np.reshape(keys["ModelTransformation"], (4, 4))[:2]
        if skew_x or skew_y:
            raise InputError("its grid is rotated; warp it to north-up first")
    elif "ModelPixelScale" in keys and np.size(keys.get("ModelTiepoint", ())) == 6:
        col, row, _, x, y, _ = np.ravel(keys["ModelTiepoint"])
        dx, dy = keys["ModelPixelScale"][0], -keys["ModelPixelScale"][1]
        x, y = x - col * dx, y - row * dy
    else:
        raise InputError("it is a TIFF with no georeferencing")
    if not (dx and dy and np.isfinite([x, y, dx, dy]).all()):
        raise InputError("its pixel size or origin is not a usable number")
    if keys.get("GTRasterTypeGeoKey") != _PIXEL_IS_POINT:
        x, y = x + dx / 2, y + dy / 2
    grid = Grid(_crs(keys), float(x), float(y), float(dx), float(dy), rows, cols)
    if isinstance(grid.crs, Geographic) and max(abs(y), abs(y + dy * (rows - 1))) > 90 + abs(dy):
        raise InputError("it claims to be in degrees, but its latitudes pass 90°")
    return grid


def _crs(keys: dict[str, Any]) -> Crs:
    projected = keys.get("GTModelTypeGeoKey") == _PROJECTED or "ProjectedCSTypeGeoKey" in keys
    code = int(keys.get("ProjectedCSTypeGeoKey" if projected else "GeographicTypeGeoKey", _USER_DEFINED))
    if code != _USER_DEFINED:
        return from_epsg(code)
    if "GTModelTypeGeoKey" not in keys:
        raise InputError("it names no coordinate system")
    if not _on_wgs84(keys):
        raise InputError("it has a custom datum; reproject it to WGS84 or UTM")
    if not projected:
        return Geographic()
    unit_m = METRES_PER_UNIT.get(keys.get("ProjLinearUnitsGeoKey", 9001))
    hemisphere, zone = divmod(int(keys.get("ProjectionGeoKey", 0)) - 16000, 100)
    if unit_m == 1 and hemisphere in (0, 1) and 1 <= zone <= 60:
        return Utm(zone, south=hemisphere == 1)
    method = _METHODS.get(keys.get("ProjCoordTransGeoKey", 0))
    if method is None or unit_m is None:
        raise InputError("it has a custom projection that is not supported; reproject it to WGS84 or UTM")
    terms = [f"+proj={method} +datum=WGS84 +to_meter={unit_m!r}"]
    for name, candidates in _PARAMETERS.items():
        values = [float(keys[f"{key}GeoKey"]) for key in candidates if f"{key}GeoKey" in keys]
        if values:
            terms.append(f"+{name}={values[0] * (unit_m if name in ('x_0', 'y_0') else 1)!r}")
    return Proj(" ".join(terms))


def _on_wgs84(keys: dict[str, Any]) -> bool:
    """WGS84, or GRS80 with no stated shift."""
    datum = int(keys.get("GeographicTypeGeoKey", _USER_DEFINED))
    if datum != _USER_DEFINED:
        return from_epsg(datum) == Geographic()
    shifted = np.any(keys.get("GeogTOWGS84GeoKey", 0)) or keys.get("GeogPrimeMeridianLongGeoKey")
    return keys.get("GeogSemiMajorAxisGeoKey") == SEMI_MAJOR_M and not shifted
