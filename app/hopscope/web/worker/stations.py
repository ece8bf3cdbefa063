"""Stations and map layers, as they pass between the page and a worker."""

from typing import Any

import numpy as np

from hopscope.formats.links import parse_link
from hopscope.formats.records import Row
from hopscope.formats.stations import station_with
from hopscope.project.station import Station
from hopscope.reports.colours import CATEGORIES, RAMP
from hopscope.studies.layer import Layer
from hopscope.web.worker.session import Reply, Session


def station_of(session: Session, spec: dict[str, Any]) -> Station:
    """`spec` holds a link's `row` and `end`, if it is one, and typed `settings`."""
    patterns = {pattern.name: pattern for pattern in session.contents("pattern")}
    base = Station.from_link(parse_link(Row(**spec["row"])), spec["end"], patterns) if spec["row"] else None
    return station_with(base, spec["settings"], patterns)


def layer_reply(session: Session, layer: Layer) -> Reply:
    values, box = layer.north_up(mercator=True)
    spec = {
        "title": layer.title,
        "unit": layer.unit,
        "limits": layer.limits,
        "categories": layer.categories,
        "colours": CATEGORIES if layer.categories else RAMP,
        "box": box.near(session.terrain.bounds or box),
        "rows": values.shape[0],
        "cols": values.shape[1],
    }
    return Reply(spec, [values.astype(np.float32, copy=False).tobytes()])
