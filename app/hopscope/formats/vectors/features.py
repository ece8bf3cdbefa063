"""Points, lines and areas with properties, as GeoJSON and KML."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, Literal, NamedTuple
from xml.etree import ElementTree as ET

from hopscope.formats.vectors.kml import add_element

Point = tuple[float, float]


class Feature(NamedTuple):
    """A point, line or polygon to export, with its colour and properties."""

    kind: Literal["point", "line", "polygon"]
    name: str
    points: Sequence[Point]
    """Latitude and longitude, without a jump at the antimeridian. A polygon runs clockwise and is not closed."""
    colour: str
    properties: Mapping[str, object]


def features_geojson(features: Sequence[Feature]) -> bytes:
    """Write features as GeoJSON. As RFC 7946 asks, rings run anticlockwise and are cut at the antimeridian."""
    listed = [
        {
            "type": "Feature",
            "geometry": _geometry(feature),
            "properties": {"name": feature.name, **feature.properties, "stroke": feature.colour},
        }
        for feature in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}, allow_nan=False).encode()


def features_kml(name: str, features: Sequence[Feature]) -> bytes:
    """Write features as a KML document."""
    root = ET.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add_element(root, "Document", name=name)
    for feature in features:
        facts = [feature.name, *(f"{key}: {value}" for key, value in feature.properties.items() if value is not None)]
        mark = add_element(document, "Placemark", name=feature.name, description="<br>".join(map(escape, facts)))
        style = add_element(mark, "Style")
        colour = "ff" + "".join(feature.colour[i : i + 2] for i in (5, 3, 1))
        add_element(style, "IconStyle", color=colour)
        add_element(style, "LineStyle", color=colour, width=2)
        add_element(style, "PolyStyle", fill=0)
        add_element(style, "BalloonStyle", text="$[description]")  # the usual balloon would render the name as HTML
        parts = add_element(mark, "MultiGeometry")
        for piece in _pieces(feature):
            places = " ".join(f"{lon},{lat}" for lon, lat in piece)
            if feature.kind == "polygon":
                add_element(
                    add_element(add_element(parts, "Polygon", tessellate=1), "outerBoundaryIs"),
                    "LinearRing",
                    coordinates=places,
                )
            elif feature.kind == "line":
                add_element(parts, "LineString", tessellate=1, coordinates=places)
            else:
                add_element(parts, "Point", coordinates=places)
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def _geometry(feature: Feature) -> dict[str, Any]:
    pieces = _pieces(feature)
    if feature.kind == "point":
        return {"type": "Point", "coordinates": pieces[0][0]}
    kind = "Polygon" if feature.kind == "polygon" else "LineString"
    parts = [[piece] if feature.kind == "polygon" else piece for piece in pieces]
    return (
        {"type": kind, "coordinates": parts[0]} if len(parts) == 1 else {"type": f"Multi{kind}", "coordinates": parts}
    )


def _pieces(feature: Feature) -> list[list[Point]]:
    """Give a feature's longitudes and latitudes, in one piece for each side of the antimeridian."""
    points = [(lon, lat) for lat, lon in feature.points]
    closed = feature.kind == "polygon"
    points = [*points[::-1], points[-1]] if closed else points
    pieces = []
    for shift in (0, -360, 360):
        piece = [(lon + shift, lat) for lon, lat in points]
        for side in (1, -1):
            piece = _clipped(piece, side)
            piece += piece[:1] if closed and piece[:1] != piece[-1:] else []
        if len(piece) >= {"point": 1, "line": 2, "polygon": 4}[feature.kind]:
            pieces.append([(round(lon, 6), round(lat, 6)) for lon, lat in piece])
    return pieces


def _clipped(points: list[Point], side: int) -> list[Point]:
    kept = []
    for index, (lon, lat) in enumerate(points):
        last_lon, last_lat = points[max(index - 1, 0)]
        if (side * lon > 180) != (side * last_lon > 180):
            kept.append((180.0 * side, last_lat + (lat - last_lat) * (180 * side - last_lon) / (lon - last_lon)))
        if side * lon <= 180:
            kept.append((lon, lat))
    return kept
