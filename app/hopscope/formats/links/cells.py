"""The cells of one row of a link table. No numpy: the page imports this."""

from hopscope.formats.tables.quantities import with_unit
from hopscope.formats.tables.records import Row
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at


def unplaced(row: Row) -> list[str]:
    """List the ends that name a site and have no position."""
    ends: list[str] = []
    for end in ENDS:
        names = columns_at(end)
        if row.cells.get(names.site) and not (row.cells.get(names.lat) or row.cells.get(names.lon)):
            ends.append(end)
    return ends


def cell_text(row: Row, name: str) -> str:
    """Give a cell's text so that it needs no header: a bare number gets the header's unit."""
    return with_unit(row.cells.get(name, ""), row.units.get(name, ""))
