"""Settling columns whose header is ambiguous. The values decide, with a note, or else the user is asked."""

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
from hopscope.notes import Note, NoteKind
from hopscope.project.field import ENDS, Field
from hopscope.project.link.link import columns_at

ONLY_DRAWN = "another column gives the height"
_TALLEST_USUAL_MAST_M = 200
_MAY_BE_GROUND = ("altitude", "alt", "sitealtitude", "altitudeamsl", "amsl", "siteheight")
_DRAWN = ("drawnheight", "drawnaltitude")
_ABOVE_SEA = re.compile(r"(?i)(.{1,40}?) ?(?:amsl|(?<=[\s\d])msl|asl)")
_IMPERIAL = ("ft", "feet", "foot", "mi", "mile", "miles")

TILT_FROM_AIM = NoteKind(
    "column-tilt-from-aim", "'{header}' was read as a tilt from the aim at the far end, not from the horizontal"
)
READ_AS_GROUND = NoteKind(
    "column-read-as-ground", "'{header}' was taken as the ground's height, as the antenna's is also given"
)
READ_AS_HEIGHT = NoteKind("column-read-as-height", "'{header}' was read as the antenna's height above the ground")
DRAWN_HEIGHTS = NoteKind(
    "drawn-heights-used",
    "the heights of its drawing were read as antennas' above the {level}",
    meaning="The heights of a KML file's lines or points serve as antenna heights.",
)
VERY_TALL = NoteKind(
    "column-very-tall", "'{header}' was read as above the ground, though it is typically {typical:.0f m}"
)
FREQUENCY_UNIT = NoteKind("column-frequency-unit", "'{header}' has no unit, and was read in {unit}")
USUAL_UNITS = NoteKind("column-usual-units", "where no unit is given, it was assumed: {columns}")


def drop_misfits(columns: list[Column], vocabulary: Vocabulary) -> None:
    """Drop columns whose vague header does not fit their cells, such as `ATPC` over yes and no.

    A header that is only `GHz` or `MHz` is taken as the frequency. Call this before `settle_rivals`.
    """
    for column in columns:
        unit = squeeze(column.header)
        if unit in ("mhz", "ghz") and not column.chosen and "frequency_mhz" in vocabulary.fields:
            column.field = "frequency_mhz"
            column.unit = unit
            column.stem = "f"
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


def settle_heights(columns: list[Column]) -> list[Note]:
    """Decide whether each height is the antenna's or the ground's, and whether it is above ground or sea."""
    notes = []
    for column in columns:
        name = column.field or ""
        if unended(name) == "tilt_deg" and column.stem and column.given:
            notes.append(TILT_FROM_AIM(header=column.header))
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
            notes.append(READ_AS_GROUND(header=column.header))
        elif column.stem == "siteheight" and typical <= _TALLEST_USUAL_MAST_M / 2:
            notes.append(READ_AS_HEIGHT(header=column.header))
        elif column.stem in _MAY_BE_GROUND:
            raise Question(
                f"is '{column.header}' the antenna's height above the ground ({height}) or above the sea "
                f"({altitude}), or the ground's own height ({IGNORE})?",
                f"column:{column.header}",
                (height, altitude, IGNORE),
            )
        elif column.stem in _DRAWN:
            notes.append(DRAWN_HEIGHTS(level="sea" if name == altitude else "ground"))
        elif name == height and "agl" not in column.stem and typical > _TALLEST_USUAL_MAST_M:
            notes.append(VERY_TALL(header=column.header, typical=typical))
    return notes


def with_stated_levels(row: Row) -> Row:
    """Move a cell such as `312 m AMSL` to the altitude column, whatever its header says."""
    for end in ENDS:
        height = columns_at(end).height_m
        altitude = columns_at(end).altitude_m
        if (found := _ABOVE_SEA.fullmatch(row.cells.get(height, "") or row.cells.get(altitude, ""))) and not (
            row.cells.get(height) and row.cells.get(altitude)
        ):
            unit = row.units.get(height if row.cells.get(height) else altitude, "") or "m"
            row = replace(row, cells=row.cells | {height: "", altitude: with_unit(found[1], unit)})
    return row


def _typical(column: Column) -> float:
    """Give a column's median in metres."""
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


def settle_units(columns: list[Column], vocabulary: Vocabulary) -> list[Note]:
    """Choose the unit of each column that states none, in its header or in its cells."""
    notes = []
    usual = []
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
                notes.append(FREQUENCY_UNIT(header=column.header, unit=fitting[0]))
        elif unended(field.name) in ("height_m", "altitude_m", "diameter_m") and column.stem not in _DRAWN:
            is_dish = field.name.startswith("diameter")
            # Dishes are sold by whole feet, and by tens of centimetres.
            odd_dish = is_dish and (all(map(str.isdigit, bare)) or _typical(column) > 5)
            if odd_dish or imperial:
                possible = ("m", "ft", "cm") if is_dish else ("m", "ft")
                choices = tuple(f"{field.name} {unit}" for unit in possible)
                raise Question(f"in which unit is '{column.header}'?", f"column:{column.header}", choices)
            usual.append(f"'{column.header}' in m")
        elif field.name.startswith("tx_power"):
            usual.append(f"'{column.header}' in dBm")
    if usual:
        notes.append(USUAL_UNITS(columns=listed(usual)))
    return notes
