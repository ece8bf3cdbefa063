"""The sector antennas of hubs."""

from contextlib import suppress
from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.answers import Answers
from hopscope.formats.kinds import FileKind, Reading, Tables
from hopscope.formats.links.hub_tables import read_sector_rows, sector_columns, sector_tables
from hopscope.formats.links.site_list import read_site_rows
from hopscope.project.hubs import KIND, SECTOR_FIELDS


def _fit(path: Path) -> int:
    return max((sector_columns(table.header) for table in sector_tables(path, {})), default=0)


def _read(path: Path, answers: Answers) -> Reading:
    """Keep the rows as text, because a hub's position may be in a list of sites. Links may name the hubs as sites."""
    rows, notes = read_sector_rows(path, answers)
    also = {}
    with suppress(InputError):
        also["sites"] = read_site_rows(path, answers)[0]
    return Reading(Tables(rows, also), [], notes)


KINDS = (FileKind(KIND, _fit, _read, SECTOR_FIELDS),)
