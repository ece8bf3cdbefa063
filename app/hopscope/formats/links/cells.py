"""The cells of one row of a link table. No numpy: the page imports this."""

from hopscope.formats.tables.quantities import with_unit
from hopscope.formats.tables.records import Row
from hopscope.project.field import ENDS


def unplaced(row: Row) -> list[str]:
    """The ends that name a site and have no position."""
    cells = row.cells
    return [
        end for end in ENDS if cells.get(f"site_{end}") and not (cells.get(f"lat_{end}") or cells.get(f"lon_{end}"))
    ]


def cell_text(row: Row, name: str) -> str:
    """A cell that stands without its header: a bare number gets the header's unit."""
    return with_unit(row.cells.get(name, ""), row.units.get(name, ""))
