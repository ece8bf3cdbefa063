"""Changes to a profile (Pathloss 5 manual, "Profile modifications"). Each returns a new table."""

from dataclasses import replace
from typing import Any

import numpy as np

from hopscope.arrays import Bools
from hopscope.errors import InputError
from hopscope.phrases import phrase
from hopscope.terrain.profile_table import (
    COVER_WORDS,
    GROUND_WORDS,
    POINT_COLUMNS,
    PathStructure,
    ProfileTable,
    check_range,
    check_word,
)

MOST_STRETCH = 0.05
_EDGE_KM = 0.001
_SAME_POINT_KM = 0.0005  # distances are shown to the metre


def reverse(table: ProfileTable, length_km: float) -> ProfileTable:
    """Turn the profile round, to run from its other end. `length_km` is used if the table has no points."""
    length_km = table.length_km if table.distance_km.size else length_km
    columns = {name: getattr(table, name)[::-1] for name in POINT_COLUMNS[1:]}
    structures = tuple(
        replace(item, distance_km=max(length_km - item.last_km, 0), end_km=item.end_km and length_km - item.distance_km)
        for item in reversed(table.structures)
        if item.distance_km < length_km + (0 if item.end_km else _EDGE_KM)
    )
    ends = table.ends and reversed_ends(table.ends)
    return replace(table, distance_km=length_km - table.distance_km[::-1], structures=structures, ends=ends, **columns)


def reversed_ends(ends: tuple[float, ...]) -> tuple[float, float, float, float]:
    """Swap A and B in the latitudes and longitudes of a path's ends."""
    lat_a, lon_a, lat_b, lon_b = ends
    return lat_b, lon_b, lat_a, lon_a


def stretch(table: ProfileTable, length_km: float, last_point_only: bool = False) -> ProfileTable:
    """Make the profile end at `length_km`, by scaling every distance or by moving the last point alone."""
    if abs(table.length_km / length_km - 1) > MOST_STRETCH:
        words = (
            "the profile is {length:.3f km} long and the sites are {apart:.3f km} apart. "
            "More than {most:g %} is not stretched: check the units and the coordinates"
        )
        raise InputError(phrase(words, length=table.length_km, apart=length_km, most=100 * MOST_STRETCH))
    if not last_point_only:
        return rescale(table, length_km / table.length_km, 1)
    kept = table.take(np.append(table.distance_km[:-1] < length_km, True))
    return replace(kept, distance_km=np.append(kept.distance_km[:-1], length_km))


def rescale(table: ProfileTable, distances_by: float, heights_by: float) -> ProfileTable:
    """Multiply all distances and all heights, as for a file that was read in the wrong units."""
    structures = tuple(
        replace(
            item,
            distance_km=item.distance_km * distances_by,
            end_km=item.end_km and item.end_km * distances_by,
            **{
                name: value * heights_by
                for name in ("height_m", "offset_m", "ground_m")
                if (value := getattr(item, name))
            },
        )
        for item in table.structures
    )
    return replace(
        table,
        distance_km=table.distance_km * distances_by,
        ground_m=table.ground_m * heights_by,
        clutter_m=table.clutter_m * heights_by,
        structures=structures,
    )


def contour_interval_m(table: ProfileTable) -> float:
    """Find the commonest step in height between the inner points. Most steps must be of that size."""
    steps_m = np.abs(np.diff(table.ground_m[1:-1])).round(2)
    sizes_m, counts = np.unique(steps_m[steps_m > 0], return_counts=True)
    if not counts.size or counts.max() < 0.7 * counts.sum():
        raise InputError("the heights do not step by one contour interval, so give the interval")
    return float(sizes_m[counts.argmax()])


def expand_flat(table: ProfileTable, percent: float = 50.0, interval_m: float | None = None) -> ProfileTable:
    """Give flat hilltops a peak and flat valley floors a bottom, at `percent` of a contour interval."""
    check_range("the share of the contour interval", percent, 1, 100, "%")
    interval_m = contour_interval_m(table) if interval_m is None else interval_m
    check_range("the contour interval", interval_m, 0.01, 1000, "m")
    slope = np.sign(np.diff(table.ground_m))
    sloping, flat = np.flatnonzero(slope), np.flatnonzero(slope == 0)
    # The slopes on either side of each flat gap; none at the ends of the path.
    around = np.concatenate([[0], slope[sloping], [0]])
    place = np.searchsorted(sloping, flat)
    before, after = around[place], around[place + 1]
    water = np.isin(table.ground_type, ("fresh water", "salt water"))
    chosen = (before * after < 0) & ~water[flat] & ~water[flat + 1]
    middle_km = (table.distance_km[flat] + table.distance_km[flat + 1])[chosen] / 2
    table = table.with_points(middle_km)
    ground_m = table.ground_m.copy()
    ground_m[table.nearest(middle_km)] += before[chosen] * interval_m * percent / 100
    return replace(table, ground_m=ground_m)


def thin(table: ProfileTable, tolerance_m: float = 0.5) -> ProfileTable:
    """Drop the points that lie within `tolerance_m` of the line between those kept (Douglas and Peucker, 1973)."""
    check_range("the tolerance", tolerance_m, 0, 100, "m")
    km = table.distance_km
    ground_m = table.ground_m
    kept = _landmarks(table)
    while True:
        error_m = np.abs(ground_m - np.interp(km, km[kept], ground_m[kept]))
        worst_m = np.maximum.reduceat(error_m, np.flatnonzero(kept))[np.cumsum(kept) - 1]
        wanted = (error_m == worst_m) & (error_m > tolerance_m + 1e-9)
        if not wanted.any():
            return table.take(kept)
        kept |= wanted


def _landmarks(table: ProfileTable) -> Bools:
    """Mark the points to keep: ends, peaks, valleys, those under structures, and both sides of any other change."""
    kept = np.zeros(table.distance_km.size, bool)
    kept[[0, -1]] = True
    slope = np.sign(np.diff(table.ground_m))
    sloping = np.flatnonzero(slope)
    turns = slope[sloping[:-1]] != slope[sloping[1:]]
    kept[sloping[:-1][turns] + 1] = kept[sloping[1:][turns]] = True
    for name in POINT_COLUMNS[2:]:
        changes = getattr(table, name)[1:] != getattr(table, name)[:-1]
        kept[1:] |= changes
        kept[:-1] |= changes
    for item in table.structures:
        after = np.clip(np.searchsorted(table.distance_km, [item.distance_km, item.last_km]), 1, kept.size - 1)
        kept[after] = kept[after - 1] = True
    return kept


def set_point(table: ProfileTable, distance_km: float, ground_m: float) -> ProfileTable:
    """Change the point at this distance, or add one. A point beyond the end lengthens the profile."""
    check_range("the distance", distance_km, 0, 20_000, "km")
    if distance_km > table.length_km + _SAME_POINT_KM:
        columns: dict[str, Any] = {
            name: getattr(table, name)[[*range(table.distance_km.size), -1]] for name in POINT_COLUMNS[1:]
        }
        table = replace(table, distance_km=np.append(table.distance_km, distance_km), **columns)
    elif np.abs(table.distance_km - distance_km).min() > _SAME_POINT_KM:
        table = table.with_points([distance_km])
    here = np.arange(table.distance_km.size) == table.nearest(distance_km)
    return replace(table, ground_m=np.where(here, ground_m, table.ground_m), source=np.where(here, "", table.source))


def delete_points(table: ProfileTable, start_km: float, end_km: float | None = None) -> ProfileTable:
    """Delete the point at `start_km`, or all points from there to `end_km`."""
    chosen = _between(table, start_km, start_km if end_km is None else end_km, _SAME_POINT_KM)
    if not chosen.any():
        raise InputError("there is no point there to delete")
    if chosen[0]:
        raise InputError("the first point is site A, and cannot be deleted")
    return table.take(~chosen)


def set_cover(
    table: ProfileTable,
    start_km: float,
    end_km: float,
    *,
    clutter_m: float | None = None,
    clutter: str = "tree",
    ground_type: str | None = None,
) -> ProfileTable:
    """Set the clutter, the ground type or both along a stretch."""
    if not 0 <= start_km <= min(end_km, table.length_km):
        words = "{start:km g} to {end:g (km)} is not a stretch of this {length:.3f km} profile"
        raise InputError(phrase(words, start=start_km, end=end_km, length=table.length_km))
    if clutter_m is None and ground_type is None:
        raise InputError("give a clutter height, a ground type or both")
    # Points just outside keep the change from spreading half-way to the next ones.
    table = table.with_points([start_km - _EDGE_KM, start_km, end_km, end_km + _EDGE_KM])
    inside = _between(table, start_km, end_km, 2e-7)
    if clutter_m is not None:
        check_word("the clutter", clutter, COVER_WORDS)
        kinds = np.where(inside, clutter if clutter_m else "", table.clutter)
        table = replace(table, clutter_m=np.where(inside, clutter_m, table.clutter_m), clutter=kinds)
    if ground_type is not None:
        check_word("the ground type", ground_type, GROUND_WORDS)
        table = replace(table, ground_type=np.where(inside, ground_type, table.ground_type))
    return table


def add_structure(table: ProfileTable, structure: PathStructure) -> ProfileTable:
    """Add a structure, and keep the structures in order of distance."""
    return replace(table, structures=tuple(sorted((*table.structures, structure), key=lambda item: item.distance_km)))


def _between(table: ProfileTable, start_km: float, end_km: float, slack_km: float) -> Bools:
    return (table.distance_km >= start_km - slack_km) & (table.distance_km <= end_km + slack_km)
