"""Cases in the layout of NTIA's ITM validation file, p2p.csv."""

from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.faults import fault_in
from hopscope.formats.tables.quantities import finite_number
from hopscope.formats.tables.table import read_table
from hopscope.models.itm.point_to_point import ItmOptions
from hopscope.models.itm.variability import CLIMATES

_PATH = ("h_tx__meter", "h_rx__meter", "f__mhz")
_OPTIONS = {
    "epsilon": "permittivity",
    "sigma": "conductivity_s_m",
    "N_0": "n0",
    "time": "time_pct",
    "location": "location_pct",
    "situation": "situation_pct",
}
_COLUMNS = (*_PATH, *_OPTIONS, "pol", "climate", "mdvar")


def _key(header: str) -> str:
    return "".join(filter(str.isalnum, header.lower()))


def read_cases(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Read the cases. Each is its line number, and its cells by column."""
    wanted = {_key(column): column for column in _COLUMNS}
    with fault_in(path.name):
        table = read_table(path, lambda cells: len(wanted.keys() & set(map(_key, cells))))
    names = [wanted.get(_key(header), "") for header in table.header]
    if missing := [column for column in _COLUMNS if column not in names]:
        raise InputError(f"{path.name}: it has no column {', '.join(missing)}")
    if twice := [column for column in _COLUMNS if names.count(column) > 1]:
        raise InputError(f"{path.name}: it has the column {twice[0]} twice")
    if not table.rows:
        raise InputError(f"{path.name}: it has no cases")
    return [(line, dict(zip(names, cells, strict=False))) for line, cells in table.rows]


def case_arguments(cells: dict[str, str]) -> tuple[float, float, float, ItmOptions]:
    """Turn a case's cells into the arguments of `itm_loss` that follow the profile."""
    values = {column: finite_number(column, cells.get(column, "")) for column in _COLUMNS}
    for column, codes, meaning in (
        ("pol", range(2), "0 (horizontal) or 1 (vertical)"),
        ("climate", range(1, 8), "a code from 1 to 7"),
        ("mdvar", range(34), "0 to 3, plus 0, 10, 20 or 30"),
    ):
        if values[column] not in codes:
            raise InputError(f"{column} is '{cells[column]}'; it must be {meaning}")
    options = ItmOptions(
        vertical=values["pol"] == 1,
        climate=list(CLIMATES)[int(values["climate"]) - 1],
        variability_mode=int(values["mdvar"]),
        **{name: values[column] for column, name in _OPTIONS.items()},
    )
    return values[_PATH[0]], values[_PATH[1]], values[_PATH[2]], options
