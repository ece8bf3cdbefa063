"""The report's sections on a mast's map and on relays."""

from typing import TYPE_CHECKING, Any

from hopscope.geo.geodesic import wrap_longitude
from hopscope.reports.core.blocks import Heading, Picture, Section
from hopscope.reports.core.canvas import chart, label
from hopscope.reports.core.map_chart import draw_base, draw_layer, mark_station
from hopscope.reports.sight import tables
from hopscope.reports.sight.files import Mark, marks_of, shown_layer
from hopscope.studies.common.layer import Layer
from hopscope.studies.sight.mast_map import MastMap
from hopscope.terrain.mosaic import Terrain

if TYPE_CHECKING:
    from hopscope.studies.sight.relays import Relays


def mast_map_section(result: MastMap, terrain: Terrain | None = None) -> Section:
    """Build the report's section on a mast's map."""
    plain = result.to_json()
    picture = _picture(result.layer(), marks_of(plain), terrain)
    return Section([Heading(f"What {result.site} sees", 2), *tables.mast_map_summary(plain), picture])


def relays_section(result: "Relays", terrain: Terrain | None = None) -> Section:
    """Build the report's section on the relays of a link."""
    plain: dict[str, Any] = result.to_json()
    ends = [(name, "", lat, lon) for name, (lat, lon) in zip("AB", result.ends, strict=True)]
    picture = _picture(result.layer(), [*ends, *marks_of(plain)], terrain)
    return Section([Heading(f"Relays for {result.link}", 2), picture, *tables.relays_summary(plain)])


def _picture(layer: Layer, marks: list[Mark], terrain: Terrain | None) -> Picture:
    box = layer.grid.bounds
    with chart(6.2, right_in=1.1) as canvas:
        draw_base(canvas, box, terrain)
        draw_layer(canvas, box, shown_layer(layer))
        for name, _, lat, lon in marks:
            mark_station(canvas, lat, float(wrap_longitude(lon, box.west)), label(name))
        return Picture(canvas.render(None), layer.title)
