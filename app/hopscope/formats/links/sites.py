"""Giving links the positions and antennas of the sites that they name."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hopscope.errors import InputError
from hopscope.formats.links.bulk_edit import ALTERNATIVES
from hopscope.formats.links.cells import cell_text, unplaced
from hopscope.formats.links.vocabulary import BOTH
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS


def find_site(name: str, sites: Sequence[Row]) -> Row:
    found = list(_by_name(sites).get(_key(name), {}).values())
    if len(found) != 1:
        raise InputError(f"{'several sites are' if found else 'no site is'} named '{name}'")
    return found[0]


def with_sites(rows: Sequence[Row], sites: Sequence[Row]) -> list[Row]:
    """An end without a position takes it, and whatever else it lacks, from the site of its name or code."""
    index, placed = _by_name(sites), []
    for row in rows:
        for end in unplaced(row):
            name = row.cells[f"site_{end}"]
            found = list(index.get(_key(name), {}).values())
            if found[1:]:
                row = replace(row, fault=f"{len(found)} sites in different places are named '{name}'")
            elif found and found[0].fault:
                row = replace(row, fault=f"site '{name}' in {found[0].file}, row {found[0].line}: {found[0].fault}")
            elif found:
                row = _take(row, end, found[0])
        placed.append(row)
    return placed


def moves_to_sites(rows: Sequence[Row], sites: Sequence[Row]) -> dict[int, dict[str, str]]:
    """By row, the coordinates of the sites that it names, where its own differ by more than about 10 m."""
    index, moves = _by_name(sites), defaultdict[int, dict[str, str]](dict)
    for number, row in enumerate(rows if sites else ()):
        for end in set(ENDS).difference(unplaced(row)):
            found = index.get(_key(row.cells.get(f"site_{end}", "")), {})
            if len(found) != 1:
                continue
            ((place, site),) = found.items()
            pairs = zip(place, _position(row.cells, row.units, f"_{end}"), strict=True)
            if any(isinstance(a, float) and not (isinstance(b, float) and abs(a - b) < 1e-4) for a, b in pairs):
                moves[number] |= {f"{axis}_{end}": cell_text(site, axis) for axis in ("lat", "lon")}
    return moves


def _by_name(sites: Sequence[Row]) -> dict[str, dict[tuple[object, ...], Row]]:
    """By name or code, and then by position."""
    index: dict[str, dict[tuple[object, ...], Row]] = {}
    for site in sites:
        for name in {_key(site.cells.get(column, "")) for column in ("site", "code")} - {""}:
            index.setdefault(name, {}).setdefault(_position(site.cells, site.units, ""), site)
    return index


def link_between(a: Row, b: Row) -> Row:
    names = a.cells["site"], b.cells["site"]
    row = Row(None, None, {"link": " - ".join(names), "site_a": names[0], "site_b": names[1]}, fault=a.fault or b.fault)
    return _take(_take(row, "a", a), "b", b)


def name_ends(rows: Sequence[Row], sites: Sequence[Row]) -> list[Row]:
    """On a map, a line that ends on a point ends at that site."""
    names = {_position(site.cells, site.units, ""): site.cells["site"] for site in reversed(sites)}

    def named(row: Row) -> dict[str, str]:
        return {f"site_{end}": name for end in ENDS if (name := names.get(_position(row.cells, row.units, f"_{end}")))}

    return [replace(row, cells=row.cells | named(row)) for row in rows]


def _take(row: Row, end: str, site: Row) -> Row:
    own = {name for name, pair in BOTH.items() if row.cells.get(pair[end == "b"])}
    own |= {name for pair in ALTERNATIVES if own.intersection(pair) for name in pair}
    cells = {BOTH[name][end == "b"]: cell_text(site, name) for name in site.cells if name in BOTH and name not in own}
    return row.written(cells)


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def _position(cells: dict[str, str], units: dict[str, str], end: str) -> tuple[object, ...]:
    """To about a metre."""
    names = [axis + end for axis in ("lat", "lon")]
    try:
        values = [parse_value(FIELDS[f"{name[:3]}_a"], cells.get(name, ""), units.get(name, "")) for name in names]
    except InputError:
        return tuple(cells.get(name) for name in names)
    return tuple(round(value, 5) if isinstance(value, float) else value for value in values)
