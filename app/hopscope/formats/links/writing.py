"""Links as CSV, XLSX, KML, KMZ and GeoJSON, each of which reads back unchanged."""

import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.vocabulary import ASIDES, LINK_VOCABULARY, unended
from hopscope.formats.tables.columns import foreign_header
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row, doubted
from hopscope.formats.tables.table import csv_text
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, Link, columns_at

SUFFIXES = (".csv", ".xlsx", ".kml", ".kmz", ".geojson")
Record = dict[str, float | str]
_COORDINATES = [name for end in ENDS for name in (columns_at(end).lon, columns_at(end).lat)]


def save_links(links: Iterable[Link], path: str | PathLike[str]) -> None:
    """Write links to a file that `read_links` reads back unchanged.

    The ending of `path` chooses the format: .csv, .xlsx, .kml, .kmz or .geojson. Values are in the columns' metric
    units. Raises `InputError` for another ending. See docs/link-files.md.
    """
    cells = ({name: str(value) for name, value in asdict(link).items() if value is not None} for link in links)
    Path(path).write_bytes(links_bytes([Row(None, None, item) for item in cells], Path(path).suffix.lower()))


def links_bytes(rows: Sequence[Row], suffix: str) -> bytes:
    """Write rows in the format that a file ending names."""
    from hopscope.formats.tables.workbook import workbook_bytes
    from hopscope.formats.vectors.kml import links_kml

    if suffix == ".csv":
        return csv_of(rows).encode("utf-8-sig", errors="replace")
    header, records = _records(rows)
    if suffix == ".xlsx":
        return workbook_bytes("Links", [header, *([record.get(name) for name in header] for record in records)])
    shapes = [_shape(record, header) for record in records]
    if suffix == ".geojson":
        return json.dumps({"type": "FeatureCollection", "features": [_feature(*shape) for shape in shapes]}).encode()
    if suffix == ".kml":
        return links_kml(shapes)
    if suffix == ".kmz":
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("doc.kml", links_kml(shapes))
        return file.getvalue()
    raise InputError(f"cannot write a '{suffix}' file; choose from {', '.join(SUFFIXES)}")


def csv_of(rows: Sequence[Row]) -> str:
    """Write rows as CSV text."""
    header, records = _records(rows)
    return csv_text([header, *([as_text(record.get(name, "")) for name in header] for record in records)])


def as_text(value: float | str) -> str:
    """Write a value with all its digits, and without `.0`."""
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _records(rows: Sequence[Row]) -> tuple[list[str], list[Record]]:
    """Give the header and each row's values, in the columns' own units. A bad cell stays as it was typed.

    A faulty row is marked in its frequency, so that it is not read back as a good one.
    """
    given = {name for row in rows for name, text in row.cells.items() if text}
    names = [name for name, field in FIELDS.items() if field.required or name in given]
    extras = {header: _harmless(header) for header in dict.fromkeys(header for row in rows for header in row.extra)}
    records = []
    for row in rows:
        record: Record = {extras[header]: text for header, text in row.extra.items() if text}
        for name in names:
            try:
                value = parse_value(FIELDS[name], row.cells.get(name, ""), row.units.get(name, ""))
            except InputError:
                value = cell_text(row, name)
            if value is not None:
                record[name] = value
        if row.fault:
            record["frequency_mhz"] = doubted(as_text(record.get("frequency_mhz", "")))
        records.append(record)
    return list(dict.fromkeys([*names, *extras.values()])), records


def _harmless(header: str) -> str:
    matches = (LINK_VOCABULARY.match([header, *more])[0] for more in ([], ["lat 0"]))
    return foreign_header(header, any(match and unended(match.name) not in ASIDES for match in matches))


def _shape(record: Record, header: list[str]) -> tuple[dict[str, float | str | None], list[list[float]]]:
    """Split a record into properties and a line.

    Good coordinates go only in the line, so moving it in a GIS moves the link.
    """
    values = [value for name in _COORDINATES if isinstance(value := record.get(name), float)]
    line = [values[:2], values[2:]] if len(values) == 4 else []
    return {name: record.get(name) for name in header if not (line and name in _COORDINATES)}, line


def _feature(properties: dict[str, float | str | None], line: list[list[float]]) -> dict[str, Any]:
    geometry: dict[str, Any] | None = {"type": "LineString", "coordinates": line} if line else None
    if line and abs(line[0][0] - line[1][0]) > 180 and max(abs(line[0][0]), abs(line[1][0])) < 180:  # RFC 7946 §3.1.9
        (x0, y0), (x1, y1) = line
        edge = 180 if x0 > 0 else -180
        y = y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0)
        geometry = {"type": "MultiLineString", "coordinates": [[line[0], [edge, y]], [[-edge, y], line[1]]]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
