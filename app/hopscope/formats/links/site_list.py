"""Lists of sites as `Site` records. No numpy: the page imports this."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.answers import Answers
from hopscope.formats.tables.records import Row
from hopscope.formats.tables.sheet import listed
from hopscope.notes import Note, Noted, NoteKind, file_note
from hopscope.project.site import SITE_FIELDS, Site

NAMES_REPEATED = NoteKind("site-names-repeated", "more than one site is named {names}")


@dataclass(frozen=True, repr=False)
class SiteTable(Noted):
    """The sites of one list, with the problems and notes from reading it."""

    sites: list[Site]
    problems: list[Problem]
    """One for each row that gave no site."""
    notes: list[Note]

    def __repr__(self) -> str:
        return f"<SiteTable sites={len(self.sites)} problems={len(self.problems)} notes={len(self.notes)}>"


def read_sites(path: str | PathLike[str], answers: Answers | None = None) -> SiteTable:
    """Read a list of sites from CSV, a workbook, KML, GeoJSON, GPX or a SPLAT! file.

    Its columns are `name`, `lat`, `lon` and, where known, `height_m` and `tower_m`, under any of the headers that a
    link table may use. Returns a `SiteTable`: `sites` holds the good rows, and `problems` has one item for each bad
    row. Raises `InputError` only if the whole file is unusable, and `Question` if it can be read in several ways;
    `answers` settles that. See docs/sites.md.
    """
    rows, notes = read_site_rows(Path(path), answers or {})
    counts = Counter(row.cells["site"] for row in rows)
    if repeated := [name for name, count in counts.items() if count > 1]:
        notes = [*notes, file_note(Path(path).name, NAMES_REPEATED(names=listed(repeated)))]
    return site_table(rows, notes)


def read_site_rows(path: Path, answers: Answers) -> tuple[list[Row], list[Note]]:
    """Read a list's sites as text, with notes on how it was read."""
    from hopscope.formats.links.reading import scan_link_file  # the page starts sooner without it

    found = scan_link_file(path, answers, sites_do=True)
    if found.error and (found.only_sites or not found.columns):
        raise found.error
    if not found.only_sites:
        raise InputError(f"{path.name}: it is not a list of sites, which has the columns name, lat and lon")
    if not found.sites:
        raise InputError(f"{path.name}: it has a header but no sites")
    return found.sites, found.notes


def site_table(rows: Sequence[Row], notes: list[Note]) -> SiteTable:
    """Parse rows into sites. Each bad row becomes a problem."""
    sites = []
    problems = []
    for row in rows:
        try:
            sites.append(parse_site(row))
        except InputError as error:
            problems.append(problem_of(error, row.file, row.line))
    return SiteTable(sites, problems, notes)


def parse_site(row: Row) -> Site:
    """Parse one row into a site, or raise `InputError`."""
    return Site(row.cells.get("site", ""), **row.values(SITE_FIELDS))


def site_cells(site: Site) -> dict[str, str]:
    """Write a site as the cells of a row."""
    numbers = {name: getattr(site, name) for name in SITE_FIELDS}
    return {"site": site.name} | {name: cell_of(value) for name, value in numbers.items() if value is not None}


def cell_of(value: float | str) -> str:
    """Write a value as a cell. A position keeps about a millimetre."""
    return value if isinstance(value, str) else f"{round(value, 8):.12g}"
