"""Finding which kind of table a text file or workbook holds."""

from contextlib import suppress
from pathlib import Path

from hopscope.errors import InputError, Question
from hopscope.formats.antennas.opening import PATTERN_FIELDS, is_msi
from hopscope.formats.links.reading import holds_links, link_score, link_tables
from hopscope.formats.links.site_table import holds_sites
from hopscope.formats.links.vocabulary import LINK_VOCABULARY
from hopscope.formats.tables.points import GAMMA_FIELDS
from hopscope.formats.tables.positions import has_position
from hopscope.formats.tables.records import given_fields, with_positions
from hopscope.formats.tables.table import read_tables, read_text
from hopscope.project.link.link import FIELDS
from hopscope.project.structure import STRUCTURE_FIELDS

_TABLES = {"links": FIELDS, "structures": STRUCTURE_FIELDS, "pattern": PATTERN_FIELDS, "gamma": GAMMA_FIELDS}


def is_link_table(path: Path) -> bool:
    """Tell whether a file's header surely is that of a link table.

    It may also have all the columns of a profile or a radio table.
    """
    try:
        tables = read_tables(path, link_score, {})
    except InputError as error:
        return isinstance(error, Question)
    headers = ({match and match.name for match in LINK_VOCABULARY.match(table.header)} for table in tables)
    return any(
        names >= {"site_a", "site_b", "frequency_mhz"} or (has_position(names, "_a") and has_position(names, "_b"))
        for names in headers
    )


def text_kind(path: Path) -> str:
    """Name the kind whose required columns fit a file best: `links`, `sites`, `structures`, `pattern` or `gamma`."""
    with suppress(InputError):
        if is_msi(read_text(path)[0]):
            return "pattern"
    try:
        tables = link_tables(path, {})
    except Question:  # about the corners of its lines
        return "links"
    if any(map(holds_links, tables)):
        return "links"
    closeness = {kind: _closeness(path, kind) for kind in _TABLES}
    best = max(closeness, key=closeness.__getitem__)
    if closeness[best] < 1 and any(map(holds_sites, tables)):
        return "sites"
    if not closeness[best]:
        raise InputError(
            "it is not terrain, land cover, an antenna pattern or a table with known columns. "
            "A link table needs lat_a, lon_a, lat_b, lon_b and frequency_mhz"
        )
    return best


def _closeness(path: Path, kind: str) -> float:
    fields = _TABLES[kind]
    vocabulary = with_positions(_TABLES[kind])
    required = {name for name, field in fields.items() if field.required}

    def found(cells: list[str]) -> int:
        return len(required & given_fields({match and match.name for match in vocabulary.match(cells)}, fields))

    return max(found(table.header) for table in read_tables(path, found, {})) / len(required)
