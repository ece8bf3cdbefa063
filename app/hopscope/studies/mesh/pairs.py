"""The pairs of sites that are within range of each other, in batches."""

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.geo import geodesic

_MOST_WITHOUT_INDEX = 600  # sites. So few are paired sooner than a browser loads SciPy
_MOST_PAIRS = 20_000_000
_CHORD_SHARE = 0.998  # up to 1,000 km, a chord is longer than this share of its geodesic
_CELL_DEG = 0.25
_BATCHES, _BATCH_SIZES = 16, (500, 20_000)


def points_m(lat: Floats, lon: Floats) -> Floats:
    """Give places on the WGS84 ellipsoid as rows of x, y and z from the Earth's centre."""
    north, east = np.radians(lat), np.radians(lon)
    squashed = (1 - geodesic.FLATTENING) ** 2
    radius_m = geodesic.SEMI_MAJOR_M / np.sqrt(np.cos(north) ** 2 + squashed * np.sin(north) ** 2)
    parts = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), squashed * np.sin(north)
    return np.column_stack(parts) * radius_m[:, None]


def batches_in_range(lat: Floats, lon: Floats, most_m: float) -> list[Ints]:
    """List the pairs whose geodesic is no longer than `most_m`, as rows of two indices with the lower first.

    A batch's paths lie near each other, so it reads few tiles. Raises `InputError` if they are too many.
    """
    points = points_m(lat, lon)
    pairs = _near_pairs(points, most_m).astype(np.int32)
    cells = np.unique(np.floor(np.column_stack([lat, lon]) / _CELL_DEG), axis=0, return_inverse=True)[1].ravel()
    ends = np.sort(cells.astype(np.int32)[pairs], axis=1)
    pairs = pairs[np.lexsort((ends[:, 1], ends[:, 0]))]
    size = int(np.clip(-(-len(pairs) // _BATCHES), *_BATCH_SIZES))
    batches = []
    for batch in np.split(pairs, range(size, len(pairs), size)):
        chord_m = np.linalg.norm(points[batch[:, 0]] - points[batch[:, 1]], axis=1)
        within = chord_m <= most_m
        doubtful = within & (chord_m > _CHORD_SHARE * most_m)
        a, b = batch[doubtful].T
        within[doubtful] = geodesic.inverse(lat[a], lon[a], lat[b], lon[b]).distance_m <= most_m
        if within.any():
            batches.append(batch[within])
    return batches


def _near_pairs(points: Floats, most_m: float) -> Ints:
    """List at least the pairs whose chord is no longer than `most_m`."""
    if len(points) <= _MOST_WITHOUT_INDEX:
        return np.column_stack(np.triu_indices(len(points), 1))
    from scipy.spatial import KDTree

    tree = KDTree(points)
    count = (int(tree.count_neighbors(tree, most_m)) - len(points)) // 2
    if count > _MOST_PAIRS:
        raise InputError(f"{count:,} pairs are in range, and at most {_MOST_PAIRS:,} can be checked; lower max_km")
    return np.asarray(tree.query_pairs(most_m, output_type="ndarray"))
