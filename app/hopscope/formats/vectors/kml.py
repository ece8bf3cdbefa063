"""Writing KML."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING
from xml.etree import ElementTree as ET

from hopscope.formats.tables.xml_text import xml_safe
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at

if TYPE_CHECKING:
    from hopscope.terrain.grid import Bounds


def kml_text(name: str, overlay: tuple[str, str, "Bounds"], marks: Sequence[tuple[str, str, float, float]]) -> bytes:
    """Write KML for an image on the ground, with marks.

    `overlay` is a title, an image's name and its box. A mark is a name, a description, latitude and longitude.
    """
    root = ET.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add_element(root, "Document", name=name)
    title, image, box = overlay
    ground = add_element(document, "GroundOverlay", name=title)
    add_element(ground, "Icon", href=image)
    add_element(ground, "LatLonBox", north=box.north, south=box.south, east=box.east, west=box.west)
    for text, description, lat, lon in marks:
        # Viewers render a description as HTML.
        add_element(
            add_element(document, "Placemark", name=text, description=escape(description)),
            "Point",
            coordinates=f"{lon},{lat}",
        )
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def links_kml(links: Sequence[tuple[Mapping[str, float | str | None], list[list[float]]]]) -> bytes:
    """Write links and their sites as KML.

    Each link is its columns and its line of longitudes and latitudes, which is empty if it has no place.
    """
    root = ET.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add_element(root, "Document", name="Links")
    style = ET.SubElement(document, "Style", id="link")
    add_element(style, "LineStyle", color="ff00a5ff", width=3)
    # The usual balloon would render names and data as HTML. The description is escaped.
    add_element(style, "BalloonStyle", text="$[description]")
    lines = add_element(document, "Folder", name="Links")
    sites: dict[tuple[str, float, float], None] = {}
    for number, (columns, line) in enumerate(links, 1):
        texts = {
            name: "" if v is None else v if isinstance(v, str) else repr(v).removesuffix(".0")
            for name, v in columns.items()
        }
        words = "<br>".join(escape(f"{name}: {text}") for name, text in texts.items() if text)
        mark = add_element(lines, "Placemark", name=texts.pop("link", ""), description=words, styleUrl="#link")
        mark.set("id", f"hopscope-{number}")
        data = ET.SubElement(mark, "ExtendedData")
        for name, text in texts.items():
            add_element(data, "Data", value=text).set("name", xml_safe(name))
        if not line:
            continue
        heights = [columns.get(columns_at(end).height_m) for end in ENDS]
        raised = all(isinstance(height, float) for height in heights)
        points = " ".join(f"{x!r},{y!r},{z if raised else 0}" for (x, y), z in zip(line, heights, strict=True))
        mode = "relativeToGround" if raised else "clampToGround"
        add_element(mark, "LineString", tessellate=int(not raised), altitudeMode=mode, coordinates=points)
        for end, (lon, lat) in zip(ENDS, line, strict=True):
            if site := texts.get(columns_at(end).site):
                sites[site, lon, lat] = None
    if sites:
        folder = add_element(document, "Folder", name="Sites")
        for name, lon, lat in sites:
            mark = add_element(folder, "Placemark", name=name, description=escape(name), styleUrl="#link")
            add_element(mark, "Point", coordinates=f"{lon!r},{lat!r}")
    ET.indent(root, " ")
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def add_element(parent: ET.Element, kind: str, **children: object) -> ET.Element:
    """Add an XML element, with a child for each keyword."""
    element = ET.SubElement(parent, kind)
    for key, value in children.items():
        ET.SubElement(element, key).text = xml_safe(str(value))
    return element
