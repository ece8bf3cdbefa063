"""Reading GeoJSON (RFC 7946), and the older form that names its coordinate system."""

import json
import re
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.answers import Answers
from hopscope.formats.tables.features import Feature, Point, feature_sheets
from hopscope.formats.tables.sheet import Sheet, check_size, trimmed
from hopscope.formats.tables.xml_text import xml_safe
from hopscope.notes import NoteKind

FEATURES_SKIPPED = NoteKind(
    "geojson-features-skipped", "{count} features that are neither lines nor points were skipped"
)
HEIGHTS_UNUSED = NoteKind(
    "geojson-heights-unused", "the heights in its coordinates were not used, as they need not be those of antennas"
)


def geojson_sheets(text: str, answers: Answers) -> list[Sheet]:
    """Read GeoJSON's lines and points as sheets."""
    check_size(0, text.count(",") + text.count("["))
    try:
        root = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"its JSON is broken at line {error.lineno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or holds a number that is too long") from None
    try:
        items = root["features"] if root["type"] == "FeatureCollection" else [root]
        features = []
        others = 0
        for number, item in enumerate(items, 1):
            properties = _properties(item)
            geometry = item.get("geometry", item if "coordinates" in item else None)
            shapes = _shapes(geometry) if geometry else [[]]
            lines = [shape for shape in shapes if len(shape) != 1]
            features += [Feature(number, properties, shape) for shape in lines or shapes]
            others += not shapes
        crs = _crs(root)
    except (KeyError, TypeError, AttributeError, IndexError, RecursionError):
        raise InputError("it is JSON, but not valid GeoJSON") from None
    notes = [FEATURES_SKIPPED(count=others)] if others else []
    if any(z not in ("", "0", "0.0") for feature in features for _, _, z in feature.points):
        notes.append(HEIGHTS_UNUSED())
    return feature_sheets(features, notes, answers, crs)


def _properties(item: dict[str, Any]) -> dict[str, str]:
    properties = {_text(key): _text(value) for key, value in (item.get("properties") or {}).items()}
    return properties if "id" not in item else {"id": _text(item["id"])} | properties


def _text(value: object) -> str:
    if isinstance(value, str):
        return trimmed(re.sub(r"[\0\ud800-\udfff]", lambda found: xml_safe(found[0]), value))
    return "" if value is None else json.dumps(value)


def _shapes(geometry: dict[str, Any]) -> list[list[Point]]:
    kind = geometry["type"]
    places = geometry.get("coordinates", [])
    if kind == "GeometryCollection":
        return [shape for part in geometry["geometries"] for shape in _shapes(part)]
    if kind in ("Point", "MultiPoint"):
        return [[_point(place)] for place in ([places] if kind == "Point" else places)]
    if kind not in ("LineString", "MultiLineString"):
        return []
    lines = [list(map(_point, line)) for line in ([places] if kind == "LineString" else places)]
    if len(lines) == 2 and {lines[0][-1][0].split(".")[0], lines[1][0][0].split(".")[0]} == {"180", "-180"}:
        return [[lines[0][0], lines[1][-1]]]  # one line, cut at the antimeridian
    return [line + [("", "", "")] * (2 - len(line)) for line in lines]


def _point(place: list[object]) -> Point:
    if not isinstance(place, list):
        raise TypeError
    return _text(place[0]), _text(place[1]), _text(place[2]) if place[2:] else ""


def _crs(root: dict[str, Any]) -> str:
    if not root.get("crs"):
        return ""
    stated = root["crs"]["properties"]
    name = str(stated.get("name") or f"EPSG:{stated['code']}")
    if re.search(r"CRS:?8[34]$|\D4326$", name):
        return ""
    code = re.search(r"EPSG.*\D(\d{4,6})$", name[:200], re.IGNORECASE)
    return f"EPSG:{code[1]}" if code else name
