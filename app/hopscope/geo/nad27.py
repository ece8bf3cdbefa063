"""NAD27, the datum of most USGS DEMs, for a site that has no pyproj."""

import numpy as np

from hopscope.arrays import Floats
from hopscope.geo.geodesic import CLARKE_1866, WGS84, Ellipsoid
from hopscope.geo.utm import from_utm, to_utm

# EPSG's "NAD27 to WGS 84 (n)": west, south, east and north of its area, and the shift in metres.
# Those at sea are left out. The most accurate comes first, as PROJ chooses when it has no grids.
_SHIFTS = (
    ((-124.79, 25.83, -89.64, 49.05), (-8, 159, 175)),  # 6, western US
    ((-136.46, 49.0, -60.72, 83.17), (4, 159, 188)),  # 13, northern Canada
    ((-79.85, 43.41, -52.54, 62.62), (-22, 160, 190)),  # 12, eastern Canada
    ((-92.29, 7.98, -82.53, 18.49), (0, 125, 194)),  # 2, Central America
    ((-141.01, 59.99, -123.91, 69.7), (-7, 139, 181)),  # 14, Yukon
    ((-124.79, 24.41, -66.91, 49.38), (-8, 160, 176)),  # 4, contiguous US
    ((-87.01, 18.83, -73.57, 25.51), (-4.2, 135.4, 181.9)),  # 30, Cuba; PROJ prefers it in the Florida Keys too
    ((-168.26, 54.34, -129.99, 71.4), (-5, 135, 172)),  # 7, Alaska
    ((-118.47, 14.51, -86.68, 32.72), (-12, 130, 190)),  # 18, Mexico
    ((-178.3, 51.54, -164.84, 54.34), (-2, 152, 149)),  # 21, eastern Aleutians
    ((-85.01, 13.0, -59.37, 23.25), (-3, 142, 183)),  # 1, Caribbean
    ((172.42, 51.3, 179.86, 53.07), (2, 204, 105)),  # 22, western Aleutians
    ((-141.01, 40.0, -44.0, 83.17), (-10, 158, 187)),  # 3, Canada
)


def project(lat: Floats, lon: Floats, zone: int) -> tuple[Floats, Floats]:
    """Convert WGS84 degrees to NAD27 x and y in a UTM zone, or in degrees for zone 0."""
    lat, lon = _shifted(lat, lon, WGS84, CLARKE_1866, -1)
    return to_utm(lat, lon, zone, False, CLARKE_1866) if zone else (lon, lat)


def unproject(x: Floats, y: Floats, zone: int) -> tuple[Floats, Floats]:
    """Convert NAD27 x and y in a UTM zone, or in degrees for zone 0, to WGS84 latitude and longitude."""
    lat, lon = from_utm(x, y, zone, False, CLARKE_1866) if zone else (y, x)
    return _shifted(lat, lon, CLARKE_1866, WGS84, 1)


def _shifted(lat: Floats, lon: Floats, source: Ellipsoid, target: Ellipsoid, sign: int) -> tuple[Floats, Floats]:
    """Shift by Molodensky's formulas at height 0 (EPSG method 9604). Outside every area nothing moves, as in PROJ."""
    lat, lon = np.broadcast_arrays(lat, lon)
    areas = [
        (west <= lon) & (lon <= east) & (south <= lat) & (lat <= north) for (west, south, east, north), _ in _SHIFTS
    ]
    dx, dy, dz = (sign * np.select(areas, [shift[axis] for _, shift in _SHIFTS]) for axis in range(3))
    a = source.semi_major_m
    f = source.flattening
    da = target.semi_major_m - a
    df = target.flattening - f
    e2 = f * (2 - f)
    phi, lam = np.radians(lat), np.radians(lon)
    sin_phi = np.sin(phi)
    cos_phi = np.cos(phi)
    sin_lam = np.sin(lam)
    cos_lam = np.cos(lam)
    w2 = 1 - e2 * sin_phi**2
    normal_m = a / np.sqrt(w2)
    meridian_m = normal_m * (1 - e2) / w2
    shape_m = da * normal_m * e2 / a + df * (meridian_m / (1 - f) + normal_m * (1 - f))
    north_m = (dz + shape_m * sin_phi) * cos_phi - (dx * cos_lam + dy * sin_lam) * sin_phi
    east_m = dy * cos_lam - dx * sin_lam
    return lat + (dz != 0) * np.degrees(north_m / meridian_m), lon + np.degrees(east_m / (normal_m * cos_phi))
