"""Reading a file into rows of links or sites, and recording how each column was read."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from hopscope.errors import InputError, Question
from hopscope.formats.answers import Answers
from hopscope.formats.links import (
    ambiguous_columns,
    bulk_edit,
    channels,
    coordinate_checks,
    layouts,
    site_table,
    sites,
    unread,
)
from hopscope.formats.links.cells import unplaced
from hopscope.formats.links.vocabulary import ASIDES, BOTH, LINK_VOCABULARY, LISTED_LENGTH, PLACE, WEAK, unended
from hopscope.formats.registers.opening import register_table
from hopscope.formats.tables.columns import Column, apply_choices, settle_rivals
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row, build_rows, given_fields, table_columns
from hopscope.formats.tables.sheet import listed
from hopscope.formats.tables.table import Table, choose_sheet, read_tables
from hopscope.notes import Note, NoteKind, file_note
from hopscope.phrases import joined
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at

MAX_LINKS = 100_000

SHEETS_UNUSED = NoteKind("sheets-unused", "these sheets are not used: {sheets}")
ANSWER_UNUSED = NoteKind("answer-column-absent", "it has no column {columns}, which an answer names")
NAMES_REPEATED = NoteKind("link-names-repeated", "more than one link is named {names}")
SEVERAL_FREQUENCIES = NoteKind(
    "several-frequencies",
    "Rows that list several frequencies: {count}. Those after the first are in more_channels, and all are analysed. "
    "The answer frequencies=each makes a link of each",
)


@dataclass
class LinkFileScan:
    """What was read from a file of links or sites. After an `error`, it still holds the columns and sheets."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    sites: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    only_sites: bool = False
    error: InputError | None = None


def link_score(cells: list[str]) -> int:
    """Count the cells of a row that are known headers of a link table. Single letters do not count."""
    return sum(bool(match) and len(cell) > 1 for cell, match in zip(cells, LINK_VOCABULARY.match(cells), strict=True))


def link_tables(path: Path, answers: Answers, others: Sequence[Path] = ()) -> list[Table]:
    """Read each sheet of a file as a table whose header names the ends. A register's parts may be among `others`."""
    if register := register_table(path, answers, others):
        return [register]
    tables = read_tables(path, link_score, answers)
    # A row of data may hold a word that is also a header.
    weak = [table for table in tables if link_score(table.header) == 1]
    plain = read_tables(path, lambda _cells: 0, answers) if weak else tables
    return [
        layouts.with_ends(bare if layouts.is_headerless(bare) else _with_header(table, bare))
        for table, bare in zip(tables, plain, strict=True)
    ]


def _with_header(table: Table, bare: Table) -> Table:
    if link_score(table.header) > 1:
        return table
    return layouts.turned(bare) or layouts.headerless_sites(bare) or table


def holds_links(table: Table) -> bool:
    """Tell whether a table holds links, by its header or its values."""
    names = {match.name for match in LINK_VOCABULARY.match(table.header) if match}
    ended = {name for stem in PLACE[1:] for name in BOTH[stem]} & names
    return len(ended) > 1 or ("site_b" in names and bool(names & {"site_a", "site"})) or layouts.looks_like_links(table)


def scan_link_file(
    path: Path,
    answers: Answers,
    site_files: Sequence[Path] = (),
    *,
    sites_do: bool = False,
    others: Sequence[Path] = (),
) -> LinkFileScan:
    """Read a file of links or sites. An `InputError` is not raised, but kept in the result's `error`.

    A file that holds only sites is an error, unless `sites_do` is set.
    """
    found = scan_unnamed(path, answers, sites_do=sites_do, others=others)
    if found.error:
        found.error.args = (joined(": ", [path.name, found.error.message]),)
        return found
    found.notes = [file_note(path.name, note) for note in found.notes]
    for other in site_files:
        more = scan_link_file(other, _general(answers), sites_do=True)
        if more.error:
            return replace(found, error=more.error, rows=[], notes=[])
        found.sites += more.sites
        found.notes += more.notes
    found.rows = sites.with_sites(found.rows, found.sites)
    return found


def scan_unnamed(path: Path, answers: Answers, *, sites_do: bool, others: Sequence[Path] = ()) -> LinkFileScan:
    """Read one file's rows and columns. Its notes and its error do not name the file, and its sites are not applied."""
    found = LinkFileScan()
    try:
        _read(path, link_tables(path, answers, others), answers, found, sites_do)
    except InputError as error:
        return replace(found, error=error, rows=[], notes=[])
    return replace(found, notes=list(dict.fromkeys(found.notes)))


def _general(answers: Answers) -> Answers:
    """Keep the answers that may apply to a second table: not those that number columns or name a link's columns."""
    return {
        key: answer
        for key, answer in answers.items()
        if not key.removeprefix("column:").isdigit()
        and key != "sheet"
        and not {key.removeprefix("source:"), answer.partition(" ")[0]} & FIELDS.keys()
    }


def _read(path: Path, tables: list[Table], answers: Answers, found: LinkFileScan, sites_do: bool) -> None:
    found.sheets = [table.name for table in tables]
    of_links = [table for table in tables if holds_links(table)]
    of_sites = [table for table in tables if table not in of_links and site_table.holds_sites(table)]
    remapped = any(answer.partition(" ")[0] in BOTH["lat"] for answer in answers.values()) or "source:lat_b" in answers
    if of_sites and not of_links and not remapped:
        found.only_sites = True
        found.sites, found.notes = site_table.site_rows(
            path, choose_sheet(of_sites, answers, tables), answers, found.columns
        )
        if not sites_do:
            raise InputError(
                "it holds sites, but no links. Add it to a table that names its sites, or join two of them"
            )
        return
    table = choose_sheet(of_links or of_sites or tables[:1], answers, tables)
    _read_links(path, table, answers, found)
    for other in of_sites:
        if other is not table and (not table.header_line or any(map(unplaced, found.rows))):
            with suppress(*() if table.header_line else (InputError,)):  # on a map, points only lend their names
                rows, notes = site_table.site_rows(path, other, _general(answers), [])
                found.sites += rows
                found.notes += [
                    note.about(f"in the sheet {other.name}", ", ")
                    for note in notes
                    if table.header_line and note not in table.notes
                ]
    if not table.header_line and not any(column.field in BOTH["site"] for column in found.columns):
        found.rows = sites.name_ends(found.rows, found.sites)
    if table.header_line and (
        unused := [t.name for t in tables if t is not table and not (found.sites and t in of_sites)]
    ):
        found.notes.append(SHEETS_UNUSED(sheets=listed(unused)))


def _read_links(path: Path, table: Table, answers: Answers, found: LinkFileScan) -> None:
    if len(table.rows) > MAX_LINKS:
        raise InputError(f"it has more than the {MAX_LINKS:,} links allowed")
    headerless = layouts.is_headerless(table)
    table, columns = table_columns(layouts.numbered(table) if headerless else table, LINK_VOCABULARY)
    found.columns = columns
    notes = layouts.guess_columns(columns) if headerless else []
    # On the command line all files get the same answers, and one such as `source:gain_dbi` is for an equipment table.
    for_others = {header for key, header in answers.items() if key.removeprefix("source:") in BOTH}
    if absent := [name for name in apply_choices(columns, LINK_VOCABULARY, answers) if name not in for_others]:
        notes.append(ANSWER_UNUSED(columns=listed(absent)))
    ambiguous_columns.drop_misfits(columns, LINK_VOCABULARY)
    notes += ambiguous_columns.settle_heights(columns)
    channels.take_frequency_fallback(columns)
    settle_rivals(columns, LINK_VOCABULARY.fields, WEAK)
    fills = bulk_edit.checked_values(
        {name: text for name, text in answers.items() if BOTH.get(name, (name,))[0] in FIELDS}
    )
    spread = _spread(columns)
    _require({column.field for column in spread} | set(fills), table, columns)
    if not table.rows:
        raise InputError("it has a header but no links")
    implied = channels.channel_cells(columns, _further_frequencies(spread))
    notes += ambiguous_columns.settle_units(columns, LINK_VOCABULARY)
    asides = {column.field: column for column in columns if unended(column.field or "") in ASIDES}
    for name, column in asides.items():
        column.drop(ASIDES[unended(name or "")])
    kept = _spread([column for column in columns if column.remark != ambiguous_columns.ONLY_DRAWN])
    rows, found.notes = build_rows(path.name, table, kept, LINK_VOCABULARY, answers, len(columns))
    rows = [ambiguous_columns.with_stated_levels(row) for row in _named(rows, asides.get("sublink"))]
    rows = [row.written(bulk_edit.fill_of(row, cells)) for row, cells in zip(rows, implied, strict=True)]
    rows = [row.written(bulk_edit.fill_of(row, fills)) for row in rows]
    rows, doubts = unread.with_unread(rows, columns)
    notes += doubts
    for fix in filter(None, answers.get("coordinates", "").replace(",", " ").split()):
        rows = [row.written(bulk_edit.fix_of(row, fix)) for row in rows]
    if length := asides.get("length_km"):
        in_km = bool(length.unit) or not length.stem or not all(cell[-1].isdigit() for cell in length.given)
        notes += coordinate_checks.length_notes(rows, [_length(cell, length.unit) for cell in length.cells], in_km)
    if answers.get("frequencies") == "each":
        rows = [item for row in rows for item in channels.each_channel(row)]
    as_typed = any(column.field == "more_channels" for column in columns)
    if not as_typed and (several := sum(bool(row.cells.get("more_channels")) for row in rows)):
        notes.append(SEVERAL_FREQUENCIES(count=several))
    found.rows = rows
    if len(found.rows) > MAX_LINKS:
        raise InputError(f"it has more than the {MAX_LINKS:,} links allowed")
    counts = Counter(row.cells["link"] for row in found.rows)
    if repeated := [name for name, count in counts.items() if count > 1]:
        notes.append(NAMES_REPEATED(names=listed(repeated)))
    found.notes += notes


def _spread(columns: list[Column]) -> list[Column]:
    """Copy a column that names no end to each end that has none of its own. A position goes to one end only."""
    own = {column.field for column in columns}
    spread = []
    for column in columns:
        if column.field in BOTH:
            free = [name for name in BOTH[column.field] if name not in own]
            if free and (len(free) == 1 or not column.field.startswith(PLACE)):
                spread += [replace(column, field=name, cells=list(column.cells)) for name in free]
                continue
            column.drop()
        spread.append(column)
    return spread


def _require(names: set[str | None], table: Table, columns: list[Column]) -> None:
    given = given_fields(names, FIELDS)
    ends = {end: columns_at(end) for end in ENDS}
    by_name = [end for end, at in ends.items() if at.site in given and not {at.lat, at.lon} & given]
    missing = [name for name, item in FIELDS.items() if item.required and name not in given and item.end not in by_name]
    if not missing:
        return
    lack = f"it has no column {', '.join(missing)}"
    if missing == ["frequency_mhz"]:
        raise Question(f"{lack}. Which frequency do its links use, such as 18 GHz?", "frequency_mhz")
    if free := tuple(column.header for column in columns if not column.field and column.given):
        raise Question(f"{lack}. Which column holds {missing[0]}?", f"source:{missing[0]}", free[:40])
    raise InputError(f"{lack}. Its header reads: {', '.join(table.header)[:300]}")


def _further_frequencies(columns: list[Column]) -> list[list[str]]:
    """Leave one frequency in each cell. Give, for each row, the others that its cell listed."""
    column = next((column for column in columns if column.field == "frequency_mhz"), None)
    if column is None:
        return [[]] * len(columns[0].cells)
    lists = [layouts.frequencies(cell) for cell in column.cells]
    column.cells = ["".join(items[:1]) for items in lists]
    return [[channels.plain_cell("frequency_mhz", item, column.unit) for item in items[1:]] for items in lists]


def _named(rows: list[Row], sublinks: Column | None) -> list[Row]:
    names = [row.cells.get("link") or f"L{n}" for n, row in enumerate(rows, 1)]
    if sublinks and len(set(names)) < len(names):
        names = [f"{name}/{part}" if part else name for name, part in zip(names, sublinks.cells, strict=True)]
    return [replace(row, cells=row.cells | {"link": name}) for row, name in zip(rows, names, strict=True)]


def _length(cell: str, unit: str) -> float | None:
    try:
        return float(parse_value(LISTED_LENGTH, cell, unit) or 0)
    except InputError:
        return None
