"""Profiles and cases in the layout of ITU's P.452 validation files."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.faults import fault_in
from hopscope.formats.tables.quantities import finite_number
from hopscope.formats.tables.table import Table, read_table
from hopscope.models.p452.climate import COASTAL, INLAND, SEA

_ZONES = {"a1": COASTAL, "a2": INLAND, "b": SEA, "1": COASTAL, "2": INLAND, "3": SEA}
_ARGUMENTS = {
    "f": "frequency_ghz",
    "p": "time_pct",
    "htg": "tx_height_m",
    "hrg": "rx_height_m",
    "dn": "delta_n",
    "n0": "n0",
    "gt": "tx_gain_dbi",
    "gr": "rx_gain_dbi",
    "dct": "tx_coast_km",
    "dcr": "rx_coast_km",
    "press": "pressure_hpa",
    "temp": "temperature_c",
}
_ENDS = ("phit_n", "phit_e", "phir_n", "phir_e")


def _symbol(header: str) -> str:
    return re.split(r"[\s(:]", header.strip().lower())[0]


def _table(path: Path, symbols: set[str]) -> tuple[Table, list[str]]:
    with fault_in(path.name):
        table = read_table(path, lambda cells: len(symbols & set(map(_symbol, cells))))
    return table, list(map(_symbol, table.header))


def read_profile(path: Path) -> dict[str, Any]:
    """Read a profile as arguments of `p452_loss`.

    Its columns are distance in km, height in m, and optionally ground cover and zone.
    """
    table, symbols = _table(path, {"d", "h", "ground", "zone"})
    if re.fullmatch(r"[-+\d.,e]+", symbols[0]):
        raise InputError(f"{path.name}: the first row must be a header, such as d (km),h (m),zone")
    for header, unit in zip(table.header, ("km", "m"), strict=False):
        if (stated := re.search(r"[(\[]\s*([a-z]+)", header.lower())) and stated[1] != unit:
            raise InputError(f"{path.name}: the column '{header}' must be in {unit}")
    # Of the two zone columns the first, of letters, is used: the other's header is wrong in edition 17.
    zone_at = symbols.index("zone") if "zone" in symbols else None
    cover_at = next((i for i, text in enumerate(table.header) if re.search("cover|clutter", text.lower())), None)
    points = []
    for line, cells in table.rows:
        cells = cells + [""] * max(len(symbols), 2)
        with fault_in(f"{path.name}, row {line}"):
            zone = INLAND if zone_at is None else _ZONES.get(cells[zone_at].lower())
            if zone is None:
                raise InputError(f"the zone is '{cells[zone_at or 0]}'; it must be A1, A2 or B")
            cover_m = 0.0 if cover_at is None else finite_number("the ground cover", cells[cover_at])
            distance_km, ground_m = finite_number("the distance", cells[0]), finite_number("the height", cells[1])
            points.append((distance_km, ground_m, cover_m, zone))
            if len(points) > 1 and points[-1][0] <= points[-2][0]:
                raise InputError("the distances must increase")
    if len(points) < 3:
        raise InputError(f"{path.name}: a profile needs at least three points")
    profile = dict(zip(("distance_km", "ground_m", "cover_m", "zone"), np.array(points).T, strict=True))
    return {name: values for name, values in profile.items() if name != "zone" or zone_at is not None}


def read_cases(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Read the cases. Each is its line number, and its cells by P.452's symbol in lower case."""
    table, symbols = _table(path, set(_ARGUMENTS))
    missing = [symbol for symbol in (*_ARGUMENTS, "pol") if symbol not in symbols]
    if "phi_path" not in symbols and not set(_ENDS) <= set(symbols):
        missing.append("phi_path (or phit_e, phit_n, phir_e and phir_n)")
    if missing or not table.rows:
        raise InputError(f"{path.name}: it has no {'column ' + ', '.join(missing) if missing else 'cases'}")
    return [(line, dict(zip(symbols, cells + [""] * len(symbols), strict=False))) for line, cells in table.rows]


def case_arguments(cells: dict[str, str], length_km: float) -> dict[str, Any]:
    """Turn a case's cells into arguments of `p452_loss`."""

    def value(symbol: str) -> float:
        return finite_number(symbol, cells.get(symbol, "0"))

    if value("pol") not in (1, 2):
        raise InputError(f"pol is '{cells['pol']}'; it must be 1 (horizontal) or 2 (vertical)")
    return {name: value(symbol) for symbol, name in _ARGUMENTS.items()} | {
        "vertical": value("pol") == 2,
        "lat": value("phi_path") if "phi_path" in cells else _middle_latitude(*map(value, _ENDS), length_km=length_km),
        "tx_clutter": (value("ha_t"), value("dk_t")),
        "rx_clutter": (value("ha_r"), value("dk_r")),
    }


def _middle_latitude(*ends_deg: float, length_km: float) -> float:
    """Find the latitude half-way along the profile, on a 6371 km sphere as in ITU's reference code."""
    if max(abs(ends_deg[0]), abs(ends_deg[2])) > 90:
        raise InputError("phit_n and phir_n must be from -90 to 90")
    lat1, lon1, lat2, lon2 = map(math.radians, ends_deg)
    north = math.cos(lat1) * math.sin(lat2) - math.sin(lat1) * math.cos(lat2) * math.cos(lon2 - lon1)
    bearing = math.atan2(math.cos(lat2) * math.sin(lon2 - lon1), north)
    arc = length_km / 2 / 6371
    return math.degrees(math.asin(math.sin(lat1) * math.cos(arc) + math.cos(lat1) * math.sin(arc) * math.cos(bearing)))
