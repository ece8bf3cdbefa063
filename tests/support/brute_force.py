"""F.1096 by brute force, sharing no code with the product: 64 points in every triangle, each with its own rays."""

import numpy as np
import pyproj
from scipy.interpolate import RegularGridInterpolator

RADIUS_M = 6371000 * 4 / 3


def surface(heights, row, col):
    top, left = np.clip(row.astype(int), 0, len(heights) - 2), np.clip(col.astype(int), 0, heights.shape[1] - 2)
    down, right = row - top, col - left
    first, last = heights[top, left], heights[top + 1, left + 1]
    side = np.where(right > down, heights[top, left + 1], heights[top + 1, left])
    return first + np.maximum(down, right) * (side - first) + np.minimum(down, right) * (last - side)


def visible(heights, row, col, antenna, distance_m):
    """Tests each ray wherever it crosses a row, a column or a diagonal."""
    row0, col0, altitude_m = antenna
    target_m, seen = surface(heights, row, col), np.arange(row.size)
    for start, end in ((row0, row), (col0, col), (col0 - row0, col - row)):
        for line in range(int(end.min()), int(end.max()) + 1):
            t = (line - start) / (end[seen] - start + 1e-12)
            at = seen[(t > 0) & (t < 1)]
            t = t[(t > 0) & (t < 1)]
            ground_m = surface(heights, row0 + t * (row[at] - row0), col0 + t * (col[at] - col0))
            ray_m = altitude_m + t * (target_m[at] - altitude_m) - t * (1 - t) * distance_m[at] ** 2 / (2 * RADIUS_M)
            seen = np.setdiff1d(seen, at[ground_m > ray_m], assume_unique=True)
    return seen


def f699(peak_dbi, phi):
    size = 10 ** ((peak_dbi - 7.7) / 20)
    assert size < 100
    side = np.where(
        phi < 48, 52 - 10 * np.log10(size) - 25 * np.log10(np.maximum(phi, 100 / size)), 10 - 10 * np.log10(size)
    )
    return 10 ** (np.maximum(peak_dbi - 0.0025 * (size * phi) ** 2, side) / 10)


def coupling_db(heights, step_deg, stations, gamma_db=-16):
    """The grid's south-west sample is at 0° N, 0° E."""
    n = len(heights)
    cell_row, cell_col = (index.ravel() for index in np.indices((n - 1, n - 1)))
    parts = [(i + k / 3, j + k / 3) for k in (1, 2) for i in range(8) for j in range(9 - k - i)]
    s, t = np.array(parts).T[:, :, None] / 8
    corner_row = np.concatenate([[cell_row, cell_row, cell_row + 1], [cell_row, cell_row + 1, cell_row + 1]], axis=1)
    corner_col = np.concatenate([[cell_col, cell_col + 1, cell_col + 1], [cell_col, cell_col, cell_col + 1]], axis=1)

    def spread(corners):
        return ((1 - s - t) * corners[0] + s * corners[1] + t * corners[2]).ravel()

    row, col = spread(corner_row), spread(corner_col)
    weight, areas, antennas = np.ones(row.size), [], []
    for station in stations:
        place = (n - 1 - station.lat / step_deg, station.lon / step_deg)
        altitude_m = RegularGridInterpolator([np.arange(n)] * 2, heights)(place) + station.height_m
        project = pyproj.Proj(proj="aeqd", lat_0=station.lat, lon_0=station.lon, datum="WGS84")
        x, y = project(corner_col * step_deg, (n - 1 - corner_row) * step_deg)
        corners = np.array([x, y, heights[corner_row, corner_col] - altitude_m - (x * x + y * y) / (2 * RADIUS_M)])
        normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0], axis=0) / 2
        normal = np.tile(normal * np.sign(normal[2]), 64)
        point = np.array([spread(axis) for axis in corners])
        range_m = np.linalg.norm(point, axis=0)
        azimuth, elevation = np.radians([station.azimuth_deg, station.elevation_deg])
        axis = [np.sin(azimuth) * np.cos(elevation), np.cos(azimuth) * np.cos(elevation), np.sin(elevation)]
        weight *= f699(station.gain_dbi, np.degrees(np.arccos(np.clip(axis @ point / range_m, -1, 1)))) / range_m**2
        areas.append(-(normal * point).sum(axis=0) / range_m / 64)
        antennas.append(((*place, altitude_m), np.hypot(*point[:2])))
    area_m2 = np.minimum(*areas)
    lit = np.flatnonzero(area_m2 > 0)
    for antenna, distance_m in antennas:
        lit = lit[visible(heights, row[lit], col[lit], antenna, distance_m[lit])]
    wavelength_m = 299.792458 / stations[0].frequency_mhz
    return 10 * np.log10(wavelength_m**2 / (4 * np.pi) ** 3 * (weight * area_m2)[lit].sum()) + gamma_db
