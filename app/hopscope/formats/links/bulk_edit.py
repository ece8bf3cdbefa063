"""Changing many links at once. Each function gives the cells to write. No numpy: the page imports this."""

import re
from collections.abc import Mapping
from dataclasses import replace

from hopscope.errors import InputError
from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.vocabulary import BOTH, at_end, unended
from hopscope.formats.tables.quantities import is_blank, parse_value
from hopscope.formats.tables.records import Row
from hopscope.project.link.link import FIELDS, columns_at

FIXES = {
    "swap": "latitude and longitude swapped",
    "flip-lon": "east and west exchanged",
    "flip-lat": "north and south exchanged",
    "flip-both": "both signs changed",
}
ACTIONS = {
    "swap": "Swap latitude and longitude",
    "flip-lon": "Exchange east and west",
    "flip-lat": "Exchange north and south",
    "flip-both": "Change both signs",
}
# Each pair says one thing in two ways, and the first wins where both are given.
ALTERNATIVES = (("height_m", "altitude_m"), ("gain_dbi", "diameter_m"))


def fixed_cells(cells: Mapping[str, str], fix: str, ends: str = "ab") -> dict[str, str]:
    """Give the coordinate cells after a fix, which is a key of `FIXES`."""
    if fix not in FIXES:
        raise InputError(f"'{fix}' is not a fix for coordinates; choose from {', '.join(FIXES)}")
    fixed = {}
    for end in ends:
        names = columns_at(end)
        lat, lon = cells.get(names.lat, ""), cells.get(names.lon, "")
        if fix == "swap":
            lat, lon = lon, lat
        fixed[names.lat] = _negated(lat) if fix in ("flip-lat", "flip-both") else lat
        fixed[names.lon] = _negated(lon) if fix in ("flip-lon", "flip-both") else lon
    return fixed


def fix_of(row: Row, fix: str, ends: str = "ab") -> dict[str, str]:
    """Give the cells that a fix of coordinates writes in a row."""
    return fixed_cells({name: cell_text(row, name) for name in row.cells}, fix, ends)


def _negated(text: str) -> str:
    try:
        value = parse_value(FIELDS["lat_a" if re.search("(?i)^[ns]|[ns]$|th$", text) else "lon_a"], text)
    except InputError:
        return text
    return text if value is None else repr(0.0 - float(value))


def checked_values(values: Mapping[str, str]) -> dict[str, str]:
    """Check typed values, and give them by column. A name without its end, such as `gain_dbi`, means both ends."""
    cells: dict[str, str] = {}
    for name, text in sorted(values.items(), key=lambda item: item[0] in FIELDS):
        columns = BOTH.get(name, (name,))
        if columns[0] not in FIELDS:
            raise InputError(f"'{name}' is not a column of the link table")
        parse_value(replace(FIELDS[columns[0]], name=name), text)
        cells |= dict.fromkeys(columns, text.strip())
    return cells


def _is_given(name: str, text: str) -> bool:
    return not is_blank(text) or text.lower() in FIELDS[name].choices


def fill_of(row: Row, cells: Mapping[str, str], *, overwrite: bool = False) -> dict[str, str]:
    """Pick the cells to write in a row to fill it in.

    Without `overwrite`, only empty cells are filled: a link with a dish size gets no gain, and one with an altitude
    gets no height.
    """
    filled: dict[str, str] = {}
    for name, text in cells.items():
        end = FIELDS[name].end
        pair = next((pair for pair in ALTERNATIVES if unended(name) in pair), ())
        same = [at_end(other, end or "a") for other in pair] or [name]
        given = [other for other in same if _is_given(other, row.cells.get(other, ""))]
        if overwrite or not given:
            filled |= {other: "" for other in given if other not in cells} | {name: text}
    return {name: text for name, text in filled.items() if text != cell_text(row, name)}
