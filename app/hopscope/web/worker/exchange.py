"""Stations, options and map layers, as they pass between the page and a worker."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hopscope.formats.links.link_table import parse_link
from hopscope.formats.links.stations import station_with
from hopscope.formats.rasters.opening import land_cover_of
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row
from hopscope.project.field import Field
from hopscope.project.station import Station
from hopscope.reports.core.images import layer_colours
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.link_ends import link_end
from hopscope.terrain.land_cover import LandCover
from hopscope.web.worker.links import map_line, map_longitude
from hopscope.web.worker.session import Reply, Session

Study = dict[str, Any]
"""`tx`, `rx`, and the form's `options` as typed."""
_AXIS_M = 150_000.0


def station_of(session: Session, spec: dict[str, Any]) -> Station:
    """Make the station that the page describes: a link's `row` and `end`, if any, with typed `settings`."""
    base = None
    if spec["row"]:
        base = link_end(parse_link(Row(**spec["row"])), spec["end"], session.terrain, session.library)
    return station_with(base, spec["settings"], session.library.named("pattern"))


def layer_spec(session: Session, layer: Layer) -> dict[str, Any]:
    """Describe a layer for the page's map, without its values."""
    box = layer.grid.bounds
    plain = {name: getattr(layer, name) for name in ("title", "unit", "limits", "categories", "opaque", "contours")}
    return plain | {"colours": layer_colours(layer), "box": box.near(session.terrain.bounds or box)}


def layer_reply(session: Session, layer: Layer) -> Reply:
    """Send a layer to the page: its description, and its values as float32 bytes."""
    values, _ = layer.north_up()
    shape = {"rows": values.shape[0], "cols": values.shape[1]}
    return Reply(layer_spec(session, layer) | shape, [values.astype(np.float32, copy=False).tobytes()])


def typed_options(typed: Mapping[str, str], fields: Mapping[str, Field]) -> dict[str, Any]:
    """Parse the fields of a form that are filled in."""
    values = {name: parse_value(field, typed.get(name, "")) for name, field in fields.items()}
    return {name: value for name, value in values.items() if value is not None}


def land_cover(session: Session) -> LandCover | None:
    """Join the user's land-cover files. Gives None if there are none."""
    files = session.contents("land cover")
    return land_cover_of(files) if files else None


def beam_axes(session: Session, ends: list[dict[str, float]]) -> list[list[list[float]]]:
    """Give a line for the map along each antenna's beam."""
    return [map_line(session, end["lat"], end["lon"], end["azimuth_deg"], _AXIS_M) for end in ends]


def map_places(session: Session, places: list[dict[str, Any]]) -> list[list[float]]:
    """Give each place's latitude and longitude, as the page's map needs them."""
    return [[place["lat"], map_longitude(session, place["lon"])] for place in places]
