"""The worker's tasks for the clear-air, loss-map and rain-scatter tabs."""

import json
from dataclasses import fields, replace
from typing import Any

import numpy as np

from hopscope.geo import geodesic
from hopscope.project.options.p452 import OPTION_FIELDS, ClearAirOptions, LossMapOptions, RainScatterOptions
from hopscope.reports.exports import loss_map_bytes
from hopscope.studies.common.layer import Layer
from hopscope.studies.p452.loss_map import LossMap, LossMapPlan, colour_limits
from hopscope.studies.p452.path import ClearAirResult, clear_air
from hopscope.studies.p452.rain import rain_scatter
from hopscope.web.worker.exchange import Study, beam_axes, land_cover, layer_spec, map_places, station_of, typed_options
from hopscope.web.worker.links import map_line
from hopscope.web.worker.session import Reply, Session


def _options(session: Session, study: Study, options_class: Any) -> Any:
    typed = study["options"]
    values = typed_options(typed, OPTION_FIELDS) | {"land_cover": land_cover(session)}
    values |= {name: bool(typed.get(name)) for name in ("worst_month", "ground_cover")}
    return options_class(**{field.name: values[field.name] for field in fields(options_class) if field.name in values})


def clear_air_of(session: Session, study: Study) -> ClearAirResult:
    """Run the clear-air study, or reuse its result if it was the last one run."""
    tx, rx = station_of(session, study["tx"]), station_of(session, study["rx"])
    options = _options(session, study, ClearAirOptions)
    return session.remembered(f"clear air {json.dumps(study)}", lambda: clear_air(tx, rx, session.terrain, options))


def path(session: Session, study: Study) -> dict[str, Any]:
    """Run the clear-air study, and give its JSON with the places, beams and path for the map."""
    result = clear_air_of(session, study)
    tx, rx = result.ends
    length_m, azimuth_deg, _ = map(float, geodesic.inverse(tx["lat"], tx["lon"], rx["lat"], rx["lon"]))
    line = map_line(session, tx["lat"], tx["lon"], azimuth_deg, length_m)
    return {
        "result": result.to_json(),
        "places": map_places(session, result.ends),
        "axes": beam_axes(session, result.ends),
        "path": line,
    }


def rain(session: Session, study: Study) -> dict[str, Any]:
    """Run the rain-scatter study, and give its JSON with the places and beams for the map."""
    tx, rx = station_of(session, study["tx"]), station_of(session, study["rx"])
    result = rain_scatter(tx, rx, session.terrain, _options(session, study, RainScatterOptions), session.progress)
    places = map_places(session, [*result.ends, result.cell] if result.cell else result.ends)
    return {"result": result.to_json(), "places": places, "axes": beam_axes(session, result.ends)}


def _plan(session: Session, study: Study) -> LossMapPlan:
    def make() -> LossMapPlan:
        station = station_of(session, study.get("tx") or study["rx"])
        return LossMapPlan(station, session.terrain, _options(session, study, LossMapOptions))

    return session.remembered(f"map {json.dumps(study)}", make)


def map_plan(session: Session, study: Study) -> dict[str, Any]:
    """Describe a loss map before it is computed: its empty layer, its station and its number of wedges."""
    plan = _plan(session, study)
    station = station_of(session, study.get("tx") or study["rx"])
    spec = layer_spec(session, plan.layer(np.zeros(0), (0, 0))) | {
        "limits": None,
        "rows": plan.grid.rows,
        "cols": plan.grid.cols,
    }
    extent = session.terrain.bounds
    covered = extent and extent.intersection(plan.grid.bounds)
    return {"layer": spec, "covered": covered, "wedges": plan.wedges, "places": map_places(session, [vars(station)])}


def map_wedge(session: Session, study: Study, number: int) -> Reply:
    """Compute one wedge of a loss map, with a colour range to use until the whole map is known."""
    pixels, values = _plan(session, study).wedge(number)
    return Reply(None if np.isnan(values).all() else colour_limits(values), [pixels.tobytes(), values.tobytes()])


def map_finish(session: Session, study: Study, blob: bytes) -> dict[str, Any]:
    """Give a loss map's JSON and colour range. `blob` holds the values of all its pixels."""
    result = _plan(session, study).finish(np.frombuffer(blob, np.float32))
    return {"result": result.to_json(), "limits": result.layer().limits}


def map_of(session: Session, study: Study, look: dict[str, Any], blob: bytes) -> tuple[LossMap, Layer]:
    """Give the finished loss map, and its layer with the colours and contours that the user sees."""
    result = _plan(session, study).finish(np.frombuffer(blob, np.float32))
    return result, replace(result.layer(look["contours"]), limits=tuple(look["limits"]))


def export(session: Session, study: Study, look: dict[str, Any], suffix: str, blob: bytes) -> Reply:
    """Write the loss map as a file, as the user sees it."""
    result, layer = map_of(session, study, look, blob)
    return Reply(None, [loss_map_bytes(result, layer, suffix, session.terrain)])
