"""Reading tables of sectors and lists of subscribers. No numpy: the page imports this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

from hopscope.errors import InputError, MissingValueError, Problem, problem_of
from hopscope.formats.answers import Answers
from hopscope.formats.faults import naming
from hopscope.formats.links import unread
from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.site_list import parse_site, read_site_rows
from hopscope.formats.links.sites import find_site
from hopscope.formats.tables.columns import apply_choices, settle_rivals
from hopscope.formats.tables.records import Row, build_rows, table_columns, with_positions
from hopscope.formats.tables.sheet import listed
from hopscope.formats.tables.table import Table, choose_sheet, read_tables
from hopscope.notes import Note, Noted, NoteKind, file_note
from hopscope.project.hubs import END_COLUMNS, SECTOR_FIELDS, SUBSCRIBER_FIELDS, Sector, Subscriber

OTHER_SHEETS = NoteKind("sector-sheets-unused", "only its sectors are read, and not these sheets: {sheets}")
Record = TypeVar("Record")
_VOCABULARY = with_positions(SECTOR_FIELDS)
_NEEDED = ("hub", "lat", "lon", "frequency_mhz")
_WEAK = {"name", "ap", "station", "cell", "tower", "x", "y", "e", "n", "zone", "position", "power", "loss"}


@dataclass(frozen=True, repr=False)
class Records(Noted, Generic[Record]):
    """The good rows of one table as `records`, with the problems and notes from reading it."""

    records: list[Record]
    problems: list[Problem]
    """One for each row that gave no record."""
    notes: list[Note]

    def __repr__(self) -> str:
        return f"<Records records={len(self.records)} problems={len(self.problems)} notes={len(self.notes)}>"


def read_sectors(path: str | PathLike[str], answers: Answers | None = None) -> Records[Sector]:
    """Read a table with one row for each sector antenna, from CSV or a workbook.

    Returns `records`, which holds a `Sector` for each good row, with `problems` and `notes`. Raises `InputError` only
    if the whole file is unusable, and `Question` if it can be read in several ways; `answers` settles that. See
    docs/hubs.md.
    """
    with naming(Path(path)):
        rows, notes = read_sector_rows(Path(path), answers or {})
    return records_of(with_hubs(rows, []), parse_sector, notes)


def read_subscribers(path: str | PathLike[str], answers: Answers | None = None) -> Records[Subscriber]:
    """Read a list of sites as subscribers, with any antennas and demands that it gives.

    Returns `records`, which holds a `Subscriber` for each good row, with `problems` and `notes`. It takes the files
    that `read_sites` takes, and raises the same errors. See docs/hubs.md.
    """
    rows, notes = read_site_rows(Path(path), answers or {})
    return records_of(rows, parse_subscriber, notes)


def records_of(rows: Sequence[Row], parse: Callable[[Row], Record], notes: Sequence[Note] = ()) -> Records[Record]:
    """Parse rows. Each bad row becomes a problem."""
    records = []
    problems = []
    for row in rows:
        try:
            records.append(parse(row))
        except InputError as error:
            problems.append(problem_of(error, row.file, row.line))
    return Records(records, problems, list(notes))


def parse_sector(row: Row) -> Sector:
    """Parse one row into a sector, or raise `InputError`."""
    values = row.values(SECTOR_FIELDS)
    if missing := [name for name in _NEEDED if name not in values]:
        raise MissingValueError(missing)
    return Sector(**values)


def parse_subscriber(row: Row) -> Subscriber:
    """Parse one site's row into a subscriber, or raise `InputError`."""
    own = vars(parse_site(row)) | row.values(SUBSCRIBER_FIELDS)
    return Subscriber(**own, columns=row.values(END_COLUMNS), unread_columns=row.cells.get("unread_columns") or None)


def sector_columns(header: list[str]) -> int:
    """Count a header's known columns, if it is that of a table of sectors. A list of sites or of antennas gives 0."""
    matches = [match for match in _VOCABULARY.match(header) if match]
    names = {match.name for match in matches}
    named_hub = any(match.name == "hub" and match.stem in ("", "hubname", "basestation") for match in matches)
    has_beam = bool(names & {"beamwidth_deg", "downtilt_deg"}) or {"sector", "azimuth_deg"} <= names
    is_sectors = "hub" in names and (has_beam or (named_hub and bool(names & {"frequency_mhz", "azimuth_deg"})))
    return len(names) if is_sectors else 0


def sector_tables(path: Path, answers: Answers) -> list[Table]:
    """Read each sheet of a file, with the header that fits a table of sectors best."""
    return read_tables(path, lambda cells: sum(map(bool, _VOCABULARY.match(cells))), answers)


def read_sector_rows(path: Path, answers: Answers) -> tuple[list[Row], list[Note]]:
    """Read a table's sectors as text, with notes on how it was read."""
    tables = sector_tables(path, answers)
    fitting = [table for table in tables if sector_columns(table.header)]
    sheet = choose_sheet(fitting or tables[:1], answers, tables)
    table, columns = table_columns(sheet, _VOCABULARY)
    own = {key: answer for key, answer in answers.items() if _names_a_field(key, answer)}
    apply_choices(columns, _VOCABULARY, own)
    settle_rivals(columns, _VOCABULARY.fields, _WEAK)
    if not any(column.field == "hub" for column in columns):
        raise InputError(f"it has no column hub. Its header reads: {', '.join(table.header)[:300]}")
    if not table.rows:
        raise InputError("it has a header but no sectors")
    rows, notes = build_rows(path.name, table, columns, _VOCABULARY, answers)
    rows, doubts = unread.with_unread(rows, columns)
    if others := [other.name for other in tables if other is not sheet]:
        notes.append(OTHER_SHEETS(sheets=listed(others)))
    return rows, [file_note(path.name, note) for note in notes + doubts]


def _names_a_field(key: str, answer: str) -> bool:
    kind, _, subject = key.partition(":")
    return (subject if kind == "source" else answer.partition(" ")[0]) in (*_VOCABULARY.fields, "ignore")


def with_hubs(rows: Sequence[Row], sites: Sequence[Row]) -> list[Row]:
    """Give each sector what it lacks of its hub's position and heights.

    They come from the site of that name, or else from another sector of the same hub.
    """
    placed = [hub_row(row) for row in rows if has_place(row)]
    done = []
    for row in rows:
        name = row.cells.get("hub", "")
        try:
            if has_place(row) or not name:
                done.append(row)
            elif any(site.cells.get("site", "").casefold() == name.casefold() for site in placed):
                done.append(at_site(row, find_site(name, placed)))
            else:
                done.append(at_site(row, find_site(name, sites)))
        except InputError as error:
            done.append(replace(row, fault=row.fault or f"it has no position, and {error}"))
    return done


def has_place(row: Row) -> bool:
    """Tell whether a row gives a position of its own, good or bad."""
    return bool(row.cells.get("lat") or row.cells.get("lon"))


def hub_row(sector: Row) -> Row:
    """Give the cells of a sector that describe its hub's site."""
    cells = {name: text for name in ("lat", "lon", "height_m", "tower_m") if (text := cell_text(sector, name))}
    return Row(sector.file, sector.line, {"site": sector.cells.get("hub", "")} | cells)


def at_site(sector: Row, site: Row) -> Row:
    """Fill a sector's empty cells from the row of its hub's site."""
    has_height = sector.cells.get("height_m") or sector.cells.get("altitude_m")
    names = ("lat", "lon", "tower_m", *(() if has_height else ("height_m", "altitude_m")))
    return sector.written({name: cell_text(site, name) for name in names if not sector.cells.get(name)})
