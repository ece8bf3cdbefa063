"""Tasks about files of links and sites."""

import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hopscope.errors import Question, problem_of, problem_to_json
from hopscope.formats.links import bulk_edit, column_report, coordinate_checks, sites, writing
from hopscope.formats.links.reading import SEVERAL_FREQUENCIES, scan_unnamed
from hopscope.formats.links.splat_parameters import lrp_of, lrp_values
from hopscope.formats.tables.decoding import BROKEN_BYTES, ENCODING_GUESSED
from hopscope.formats.tables.records import COLUMNS_UNUSED, Row
from hopscope.formats.tables.sheet import counted
from hopscope.web.worker.session import Reply, Session

Rows = list[dict[str, Any]]
# The answers that the page offers when a file has one of these notes.
_OPTIONS = {"encoding": (ENCODING_GUESSED, BROKEN_BYTES), "frequencies": (SEVERAL_FREQUENCIES,)}


def preview(_session: Session, answers: dict[str, str], blob: bytes) -> dict[str, Any]:
    """Say how a link file's columns are read. The file comes as bytes, because workers do not keep link files."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        path.write_bytes(blob)
        found = scan_unnamed(path, answers, sites_do=True)
    error = found.error
    count = len(found.sites if found.only_sites else found.rows)
    return {
        "columns": column_report.describe_columns(found),
        "choices": column_report.field_choices(found.only_sites),
        "sheets": found.sheets,
        "count": counted(count, "site" if found.only_sites else "link"),
        "notes": [note.to_json() for note in found.notes if note.code != COLUMNS_UNUSED.code],  # the table shows those
        "options": [key for key, kinds in _OPTIONS.items() if any(kind.is_in(found.notes) for kind in kinds)],
        "error": error and problem_to_json(problem_of(error)),
        "question": {"key": error.key, "choices": error.choices} if isinstance(error, Question) else None,
    }


def place(_session: Session, rows: Rows, listed: Rows) -> Rows:
    """Give rows the positions of the `listed` sites that they name."""
    return [asdict(row) for row in sites.with_sites([Row(**row) for row in rows], [Row(**row) for row in listed])]


def join(session: Session, first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """Make the row of a link between two sites."""
    a, b = Row(**first), Row(**second)
    paths = {path.name: path for path in session.files}
    given = [path for path, opened in session.files.items() if opened.kind == "lrp"]
    lrp = next(filter(None, (lrp_of(paths[site.file], given) for site in (a, b) if site.file in paths)), None)
    return asdict(sites.link_between(a, b).written(lrp_values(lrp) if lrp else {}))


def find_suspect_coordinates(session: Session, rows: Rows, listed: Rows) -> list[dict[str, Any]]:
    """List suspect coordinates. Each has the cells that its fix writes, by row, and where the links then lie."""
    parsed = [Row(**row) for row in rows]
    found = [
        (item.note, item.action, {i: bulk_edit.fix_of(parsed[i], item.fix, item.ends) for i in item.rows})
        for item in coordinate_checks.find_suspect_coordinates(parsed, session.terrain.bounds)
    ]
    if moves := sites.moves_to_sites(parsed, [Row(**row) for row in listed]):
        found.insert(0, (sites.moves_note(parsed, moves), "Move the ends", moves))
    return [
        {"note": note.to_json(), "action": action, "cells": list(cells.items()), "points": _points(parsed, cells)}
        for note, action, cells in found
    ]


def _points(rows: list[Row], cells: dict[int, dict[str, str]]) -> list[tuple[float, float]]:
    moved = (rows[index].written(new) for index, new in list(cells.items())[:200])
    return [place for row in moved for place in coordinate_checks.ends_of(row) or ()]


def export(_session: Session, rows: Rows, suffix: str) -> Reply:
    """Write rows as a file with this ending."""
    return Reply(None, [writing.links_bytes([Row(**row) for row in rows], suffix)])
