"""Writing KML."""

import re
from collections.abc import Sequence
from html import escape
from xml.etree import ElementTree as ET

from hopscope.terrain.grid import Bounds


def kml_text(name: str, overlay: tuple[str, str, Bounds], marks: Sequence[tuple[str, str, float, float]]) -> bytes:
    """`overlay` is a title, an image's name and its box. A mark is a name, a description, latitude and longitude."""
    root = ET.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=name)
    title, image, box = overlay
    ground = _add(document, "GroundOverlay", name=title)
    _add(ground, "Icon", href=image)
    _add(ground, "LatLonBox", north=box.north, south=box.south, east=box.east, west=box.west)
    for text, description, lat, lon in marks:
        # Viewers render a description as HTML.
        _add(
            _add(document, "Placemark", name=text, description=escape(description)), "Point", coordinates=f"{lon},{lat}"
        )
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def _add(parent: ET.Element, kind: str, **children: object) -> ET.Element:
    element = ET.SubElement(parent, kind)
    for key, value in children.items():
        ET.SubElement(element, key).text = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", str(value))
    return element
