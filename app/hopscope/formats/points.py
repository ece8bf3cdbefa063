"""Small tables: positions, structures, and γ by land-cover class."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope.errors import InputError, Problem
from hopscope.formats.records import read_rows
from hopscope.project.fields import Field
from hopscope.project.structure import STRUCTURE_FIELDS, Structure
from hopscope.studies.scatter.options import GAMMA

POINT_FIELDS = {name: STRUCTURE_FIELDS[name] for name in ("lat", "lon")}
GAMMA_FIELDS = {
    "code": Field("code", "Class", "", (0, 999), aliases=("code", "class"), required=True),
    "gamma_db": Field("gamma_db", GAMMA.label, "dB", GAMMA.limits, aliases=("gamma",), required=True),
}


def read_values(path: Path, fields: Mapping[str, Field]) -> tuple[list[dict[str, Any] | None], list[Problem]]:
    """Each row's values, or None where it has a problem."""
    try:
        rows, _ = read_rows(path, fields)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    values: list[dict[str, Any] | None] = []
    problems = []
    for row in rows:
        try:
            values.append(row.values(fields))
        except InputError as error:
            values.append(None)
            problems.append(Problem(str(error), row.file, row.line))
    return values, problems


def read_structures(path: str | PathLike[str]) -> tuple[list[Structure], list[Problem]]:
    """The good rows, and a problem for each of the others."""
    rows, problems = read_values(Path(path), STRUCTURE_FIELDS)
    return [
        Structure(**row | {"name": row.get("name", f"Structure {n}")}) for n, row in enumerate(rows, 1) if row
    ], problems


def read_gamma_table(path: Path) -> tuple[dict[int, float], list[Problem]]:
    rows, problems = read_values(path, GAMMA_FIELDS)
    return {int(row["code"]): row["gamma_db"] for row in rows if row}, problems
