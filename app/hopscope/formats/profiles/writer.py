"""Writing a profile file."""

from typing import Any

from hopscope.formats.tables.table import csv_text
from hopscope.geo.geodesic import inverse
from hopscope.terrain.profile_table import POINT_COLUMNS, ProfileTable

_STRUCTURE_COLUMNS = {
    "structure": "kind",
    "structure_height_m": "height_m",
    "structure_end_km": "end_km",
    "structure_offset_m": "offset_m",
    "structure_ground_m": "ground_m",
    "description": "description",
}


def profile_text(table: ProfileTable) -> str:
    """Write a `ProfileTable` as CSV text that `read_profile` reads back.

    Distances are in km and heights in metres. Columns that would be empty are left out. See docs/path-design.md.
    """
    rows: list[dict[str, Any]] = [
        dict(zip(POINT_COLUMNS, values, strict=True))
        for values in zip(*(getattr(table, column).tolist() for column in POINT_COLUMNS), strict=True)
    ]
    if table.ends:
        rows = rows or [{"distance_km": 0}, {"distance_km": float(inverse(*table.ends).distance_m) / 1000}]
        rows[0] |= {"lat": table.ends[0], "lon": table.ends[1]}
        rows[-1] |= {"lat": table.ends[2], "lon": table.ends[3]}
    for item in table.structures:
        cells = {column: getattr(item, member) for column, member in _STRUCTURE_COLUMNS.items()}
        rows.append({"distance_km": item.distance_km, **cells})
    optional = (*POINT_COLUMNS[2:], "lat", "lon", *_STRUCTURE_COLUMNS)
    used = {column for row in rows for column, value in row.items() if value or (value == 0 and column != "clutter_m")}
    header = ["distance_km", "ground_m", *(column for column in optional if column in used)]
    return csv_text([header, *([_cell(column, row.get(column)) for column in header] for row in rows)])


def _cell(column: str, value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return " ".join((value or "").split())
    return f"{value:.{3 if column.endswith('_m') else 7}f}".rstrip("0").rstrip(".")
