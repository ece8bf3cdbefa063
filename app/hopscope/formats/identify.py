"""What kind of text file was dropped on the page."""

from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.patterns import PATTERN_FIELDS, is_msi
from hopscope.formats.points import GAMMA_FIELDS
from hopscope.formats.records import match_columns
from hopscope.formats.table import read_table, read_text
from hopscope.project.fields import FIELDS
from hopscope.project.structure import STRUCTURE_FIELDS

_TABLES = {"links": FIELDS, "structures": STRUCTURE_FIELDS, "pattern": PATTERN_FIELDS, "gamma": GAMMA_FIELDS}


def text_kind(path: Path) -> str:
    """`links`, `structures`, `pattern` or `gamma`: the one whose required columns the file comes closest to."""
    if is_msi(read_text(path)[0]):
        return "pattern"

    def closeness(kind: str) -> float:
        fields = _TABLES[kind]
        required = {name for name, field in fields.items() if field.required}

        def found(cells: list[str]) -> int:
            return len(required & {match[0] for match in match_columns(cells, fields) if match})

        return found(read_table(path, found).header) / len(required)

    best = 0.0, "links"
    for kind in _TABLES:
        if (score := closeness(kind)) == 1:
            return kind
        best = max(best, (score, kind), key=lambda pair: pair[0])
    if not best[0]:
        raise InputError(
            "it is not terrain, land cover, an antenna pattern or a table with known columns. "
            "A link table needs lat_a, lon_a, lat_b, lon_b and frequency_mhz"
        )
    return best[1]
