"""Link tables. No numpy: the page imports this."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from hopscope.errors import InputError, Problem
from hopscope.formats.records import Row, read_rows
from hopscope.formats.table import csv_text
from hopscope.project.fields import FIELDS
from hopscope.project.link import Link


@dataclass(frozen=True)
class LinkTable:
    links: list[Link]
    problems: list[Problem]
    """One for each row that gave no link."""
    warnings: list[str]

    def __getitem__(self, name: str) -> Link:
        found = [link for link in self.links if link.link == name]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{len(found)} links are named '{name}'; rename one")
        for problem in self.problems:
            if problem.link == name:
                raise InputError(str(problem))
        known = ", ".join(link.link for link in self.links[:10])
        raise InputError(f"there is no link '{name}'. The table has {known}{', …' * (len(self.links) > 10)}")


def read_links(path: str | PathLike[str]) -> LinkTable:
    """Raises InputError only if the file as a whole is unusable."""
    return link_table(*read_link_rows(Path(path)))


def read_link_rows(path: Path) -> tuple[list[Row], list[str]]:
    try:
        rows, notes = read_rows(path, FIELDS)
        if not rows:
            raise InputError("it has a header but no links")
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    named = [
        replace(row, cells=row.cells | {"link": row.cells.get("link") or f"L{n}"}) for n, row in enumerate(rows, 1)
    ]
    counts = Counter(row.cells["link"] for row in named)
    if repeated := [name for name, count in counts.items() if count > 1]:
        notes.append(f"more than one link is named {', '.join(repeated[:5])}{', …' * (len(repeated) > 5)}")
    return named, [f"{path.name}: {note}." for note in notes]


def link_table(rows: Sequence[Row], warnings: list[str]) -> LinkTable:
    links, problems = [], []
    for row in rows:
        try:
            links.append(parse_link(row))
        except InputError as error:
            problems.append(row_problem(row, error))
    return LinkTable(links, problems, warnings)


def parse_link(row: Row) -> Link:
    return Link(**row.values(FIELDS))


def row_problem(row: Row, error: InputError) -> Problem:
    return Problem(str(error), row.file, row.line, row.cells.get("link"))


def cell_text(row: Row, name: str) -> str:
    """A cell that stands without its header: a bare number gets the header's unit."""
    text = row.cells.get(name, "")
    return f"{text} {row.units[name]}" if name in row.units and text[-1:].isdigit() else text


def links_csv(rows: Sequence[Row]) -> str:
    """Every row as it stands, bad ones and foreign columns included."""
    names = [name for name, field in FIELDS.items() if field.required or any(row.cells.get(name) for row in rows)]
    extras = list(dict.fromkeys(header for row in rows for header in row.extra))
    body = ([cell_text(row, name) for name in names] + [row.extra.get(name, "") for name in extras] for row in rows)
    return csv_text([names + extras, *body])
