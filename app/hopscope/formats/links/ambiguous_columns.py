"""Columns whose header leaves doubt. The values settle it, with a note, or else the user is asked."""

import re
from dataclasses import replace
from statistics import median

from hopscope.errors import InputError, Question
from hopscope.formats.links.vocabulary import WEAK, unended
from hopscope.formats.tables.columns import IGNORE, Column
from hopscope.formats.tables.headers import Vocabulary
from hopscope.formats.tables.quantities import parse_value, squeeze, with_unit
from hopscope.formats.tables.records import Row
from hopscope.formats.tables.sheet import listed
from hopscope.project.field import Field

ONLY_DRAWN = "another column gives the height"
_TALLEST_USUAL_MAST_M = 200
_MAY_BE_GROUND = ("altitude", "alt", "sitealtitude", "altitudeamsl", "amsl", "siteheight")
_DRAWN = ("drawnheight", "drawnaltitude")
_ABOVE_SEA = re.compile(r"(?i)(.{1,40}?) ?(?:amsl|(?<=[\s\d])msl|asl)")
_IMPERIAL = ("ft", "feet", "foot", "mi", "mile", "miles")


def drop_misfits(columns: list[Column], vocabulary: Vocabulary) -> None:
    """Before rivals are settled: a vague header over the wrong kind of cell, such as `ATPC` over yes and no.

    A header that is only `GHz` is taken for the frequency.
    """
    for column in columns:
        unit = squeeze(column.header)
        if unit in ("mhz", "ghz") and not column.chosen and "frequency_mhz" in vocabulary.fields:
            column.field, column.unit, column.stem = "frequency_mhz", unit, "f"
        if not column.field or column.chosen or not (cells := column.given[:500]):
            continue
        field = vocabulary.fields[column.field]
        no_numbers = field.limits and column.stem in WEAK and not any(re.search(r"\d", cell) for cell in cells)
        foreign = field.choices and field.name not in ("polarization", column.header)
        if no_numbers or (foreign and not any(_is_valid(field, cell) for cell in cells)):
            column.drop()


def _is_valid(field: Field, cell: str) -> bool:
    try:
        parse_value(field, cell)
    except InputError:
        return False
    return True


def settle_heights(columns: list[Column]) -> list[str]:
    """Whether a height is of the antenna or the ground, and above the ground or the sea."""
    notes = []
    for column in columns:
        name = column.field or ""
        if unended(name) == "tilt_deg" and column.stem and column.given:
            notes.append(f"'{column.header}' was read as a tilt from the aim at the far end, not from the horizontal")
        if unended(name) == "altitude_m" and not column.stem and re.search(r"^[^_]*[(\[]", column.header):
            column.stem, column.unit = "altitude", "m"  # `Altitude A (m)` spells our own name only by chance
        if unended(name) not in ("height_m", "altitude_m") or column.chosen or not column.stem or not column.given:
            continue
        height, altitude = (re.sub("^[a-z]+", word, name) for word in ("height", "altitude"))
        others = {c.field for c in columns if c is not column and c.given and c.stem not in (*_MAY_BE_GROUND, *_DRAWN)}
        typical = _typical(column)
        if column.stem in _DRAWN and others & {height, altitude, unended(height), unended(altitude)}:
            column.drop(ONLY_DRAWN)
        elif column.stem in _MAY_BE_GROUND and others & {height, altitude, unended(height)}:
            column.drop("taken as the ground, which comes from the terrain")
            notes.append(f"'{column.header}' was taken as the ground's height, as the antenna's is also given")
        elif column.stem == "siteheight" and typical <= _TALLEST_USUAL_MAST_M / 2:
            notes.append(f"'{column.header}' was read as the antenna's height above the ground")
        elif column.stem in _MAY_BE_GROUND:
            raise Question(
                f"is '{column.header}' the antenna's height above the ground ({height}) or above the sea "
                f"({altitude}), or the ground's own height ({IGNORE})?",
                f"column:{column.header}",
                (height, altitude, IGNORE),
            )
        elif column.stem in _DRAWN:
            notes.append(
                f"the heights of its drawing were read as antennas' above the {'sea' if name == altitude else 'ground'}"
            )
        elif name == height and "agl" not in column.stem and typical > _TALLEST_USUAL_MAST_M:
            notes.append(f"'{column.header}' was read as above the ground, though it is typically {typical:.0f} m")
    return notes


def with_stated_levels(row: Row) -> Row:
    """A cell such as `312 m AMSL` is above the sea, whatever its header says."""
    for end in "ab":
        height, altitude = f"height_{end}_m", f"altitude_{end}_m"
        if (found := _ABOVE_SEA.fullmatch(row.cells.get(height, "") or row.cells.get(altitude, ""))) and not (
            row.cells.get(height) and row.cells.get(altitude)
        ):
            unit = row.units.get(height if row.cells.get(height) else altitude, "") or "m"
            row = replace(row, cells=row.cells | {height: "", altitude: with_unit(found[1], unit)})
    return row


def _typical(column: Column) -> float:
    """The median in metres."""
    field = Field("height", "Height", "m", (-1e6, 1e6))
    return median(_values(field, column.given[:500], column.unit) or [0.0])


def _values(field: Field, cells: list[str], unit: str) -> list[float]:
    values = []
    for cell in cells:
        try:
            values.append(float(parse_value(field, cell, unit) or 0))
        except InputError:
            continue
    return values


def settle_units(columns: list[Column], vocabulary: Vocabulary) -> list[str]:
    """For columns that state no unit, in the header or in the cells."""
    notes, usual = [], []
    imperial = any(column.unit in _IMPERIAL and "diameter" not in (column.field or "") for column in columns)
    for column in columns:
        bare = [cell for cell in column.given[:500] if cell[-1].isdigit()]
        if not column.field or column.unit or not bare or not (column.stem or column.chosen):
            continue
        field = vocabulary.fields[column.field]
        if field.name.startswith("frequency") and not _values(field, bare, ""):
            fitting = [unit for unit in ("GHz", "kHz", "Hz") if 2 * len(_values(field, bare, unit)) > len(bare)]
            if fitting[1:]:
                choices = tuple(f"{field.name} {unit}" for unit in fitting)
                raise Question(f"in which unit is '{column.header}'?", f"column:{column.header}", choices)
            if fitting:
                column.unit = fitting[0].lower()
                notes.append(f"'{column.header}' has no unit, and was read in {fitting[0]}")
        elif unended(field.name) in ("height_m", "altitude_m", "diameter_m") and column.stem not in _DRAWN:
            is_dish = field.name.startswith("diameter")
            # Dishes are sold by whole feet, and by tens of centimetres.
            odd_dish = is_dish and (all(map(str.isdigit, bare)) or _typical(column) > 5)
            if odd_dish or imperial:
                choices = tuple(f"{field.name} {unit}" for unit in ("m", "ft", "cm")[: 2 + is_dish])
                raise Question(f"in which unit is '{column.header}'?", f"column:{column.header}", choices)
            usual.append(f"'{column.header}' in m")
        elif field.name.startswith("tx_power"):
            usual.append(f"'{column.header}' in dBm")
    return notes + ([f"where no unit is given, it was assumed: {listed(usual)}"] if usual else [])
