"""Small tables: positions, structures, and γ by land-cover class."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.answers import Answers
from hopscope.formats.faults import naming
from hopscope.formats.tables.records import read_rows
from hopscope.notes import Note, file_note
from hopscope.project.field import Field
from hopscope.project.options.terrain_scatter import GAMMA
from hopscope.project.structure import STRUCTURE_FIELDS, Structure

POINT_FIELDS = {name: STRUCTURE_FIELDS[name] for name in ("lat", "lon")}
GAMMA_FIELDS = {
    "code": Field("code", "Class", "", (0, 999), aliases=("code", "class"), required=True),
    "gamma_db": Field("gamma_db", GAMMA.label, "dB", GAMMA.limits, aliases=("gamma",), required=True),
}


Values = list[dict[str, Any] | None]


def read_noted(
    path: Path, fields: Mapping[str, Field], answers: Answers | None = None
) -> tuple[Values, list[Problem], list[Note]]:
    """Read a table's values, problems and notes. A row that has a problem gives None."""
    with naming(path):
        rows, notes = read_rows(path, fields, answers)
    values: Values = []
    problems = []
    for row in rows:
        try:
            values.append(row.values(fields))
        except InputError as error:
            values.append(None)
            problems.append(problem_of(error, row.file, row.line))
    return values, problems, [file_note(path.name, note) for note in notes]


def read_values(
    path: Path, fields: Mapping[str, Field], answers: Answers | None = None
) -> tuple[Values, list[Problem]]:
    """Read a table's values and problems, without its notes."""
    return read_noted(path, fields, answers)[:2]


def read_noted_structures(
    path: Path, answers: Answers | None = None
) -> tuple[list[Structure], list[Problem], list[Note]]:
    """Read a table of structures, with its problems and notes."""
    rows, problems, notes = read_noted(path, STRUCTURE_FIELDS, answers)
    named = (row | {"name": row.get("name", f"Structure {n}")} for n, row in enumerate(rows, 1) if row)
    return [Structure(**row) for row in named], problems, notes


def read_structures(path: str | PathLike[str], answers: Answers | None = None) -> tuple[list[Structure], list[Problem]]:
    """Read a table of buildings and other structures that scatter.

    Returns the good rows as `Structure`s, in WGS84 degrees and metres, and a problem for each bad row. Notes on how the
    file was read go to `warnings.warn`. Raises `InputError` if the whole file is unusable. See docs/terrain-scatter.md.
    """
    structures, problems, notes = read_noted_structures(Path(path), answers)
    for note in notes:
        warnings.warn(note.text, stacklevel=2)
    return structures, problems


def read_gamma_table(path: Path, answers: Answers | None = None) -> tuple[dict[int, float], list[Problem]]:
    """Read γ in dB by land-cover class, with a problem for each bad row."""
    rows, problems = read_values(path, GAMMA_FIELDS, answers)
    return {int(row["code"]): row["gamma_db"] for row in rows if row}, problems
