"""Reading a table of sites."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.answers import Answers
from hopscope.formats.links import ambiguous_columns, unread
from hopscope.formats.links.vocabulary import ASIDES, SITE_VOCABULARY, WEAK
from hopscope.formats.tables.columns import Column, apply_choices, settle_rivals
from hopscope.formats.tables.positions import has_position
from hopscope.formats.tables.records import Row, build_rows, table_columns
from hopscope.formats.tables.table import Table
from hopscope.notes import Note
from hopscope.project.hubs import SUBSCRIBER_FIELDS


def holds_sites(table: Table) -> bool:
    """Tell whether a table's header gives one position for each row."""
    return has_position({match and match.name for match in SITE_VOCABULARY.match(table.header)}, "")


def site_rows(path: Path, table: Table, answers: Answers, shown: list[Column]) -> tuple[list[Row], list[Note]]:
    """Read a table's sites as rows, with notes. `shown` receives the columns, even if a question is raised."""
    table, shown[:] = table_columns(table, SITE_VOCABULARY)
    apply_choices(shown, SITE_VOCABULARY, answers)
    ambiguous_columns.drop_misfits(shown, SITE_VOCABULARY)
    notes = ambiguous_columns.settle_heights(shown)
    settle_rivals(shown, SITE_VOCABULARY.fields, WEAK)
    notes += ambiguous_columns.settle_units(shown, SITE_VOCABULARY)
    for column in shown:
        if column.field in ASIDES:
            column.drop(ASIDES[column.field])
    if not has_position({column.field for column in shown}, ""):
        raise InputError("its sites have no column for latitude or longitude")
    rows, more = build_rows(path.name, table, shown, SITE_VOCABULARY, answers)
    rows, doubts = unread.with_unread(rows, shown)
    named = [
        replace(row, cells=row.cells | {"site": row.cells.get("site") or row.cells.get("code") or f"Site {n}"})
        for n, row in enumerate(map(_without_zero_height, rows), 1)
    ]
    return named, more + notes + doubts


def _without_zero_height(row: Row) -> Row:
    """Take a height of 0, as lists give for a site with no mast yet, as one that is not known."""
    if not re.fullmatch(r"0+(?:[.,]0*)?", row.cells.get("height_m", "")):
        return row
    doubts = filter(None, (row.cells.get("unread_columns"), "antenna height = 0"))
    return row.written({"height_m": "", "unread_columns": "; ".join(doubts)})


def site_values(site: Row) -> dict[str, Any]:
    """Parse a site's row, or raise `InputError`. What only the study of hubs reads is left out."""
    names = dict.fromkeys(("site", "lat", "lon", *(name for name in site.cells if name not in SUBSCRIBER_FIELDS)))
    return site.values({name: replace(SITE_VOCABULARY.fields[name], required=name in ("lat", "lon")) for name in names})


def site_problems(sites: Sequence[Row]) -> list[Problem]:
    """List a problem for each site that cannot be parsed."""
    problems = []
    for site in sites:
        try:
            site_values(site)
        except InputError as error:
            problems.append(problem_of(error, site.file, site.line))
    return problems
