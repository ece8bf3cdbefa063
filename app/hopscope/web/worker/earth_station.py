"""Tasks of the Earth station tab. Matplotlib loads only for those that draw."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import parse_link, row_problem
from hopscope.formats.tables.records import Row
from hopscope.formats.vectors.features import Feature
from hopscope.project.earth_station.columns import EARTH_FIELDS, EARTH_OPTION_FIELDS
from hopscope.project.earth_station.station import EarthOptions, EarthStation
from hopscope.reports.core.markup import Html, join, notes, tag, titled
from hopscope.reports.core.numbers import number
from hopscope.reports.earth_station import tables as earth_station_tables
from hopscope.reports.earth_station.features import COORDINATION, CUT_SHORT, MODE_1, MODE_2, earth_bytes, earth_features
from hopscope.studies.earth_station.records import Contours, EarthResult
from hopscope.studies.earth_station.study import earth_station
from hopscope.web.worker.exchange import typed_options
from hopscope.web.worker.links import map_line, map_longitude
from hopscope.web.worker.session import Reply, Session

Json = dict[str, Any]
_MOST_ROWS = 200
_WARNINGS_IN_SIGHT = 2
_BEAM_M = 30_000.0


def _result(session: Session, station: dict[str, str], options: Json, rows: list[Json]) -> EarthResult:
    def compute() -> EarthResult:
        record = EarthStation(**Row(None, None, station).values(EARTH_FIELDS))
        chosen, links, errors = EarthOptions(**typed_options(options, EARTH_OPTION_FIELDS)), [], []
        for row in (Row(**row) for row in rows):
            try:
                links.append(parse_link(row))
            except InputError as error:
                errors.append(str(row_problem(row, error)))
        found = earth_station(record, session.terrain, chosen, session.library, links=links, progress=session.progress)
        return replace(found, errors=errors + found.errors)

    result: EarthResult = session.remembered(json.dumps(["earth", station, options, rows]), compute)
    return result


def numbers(session: Session, **question: Any) -> Json:
    """The parts of the tab, with a view for each direction."""
    result = _result(session, **question)
    warnings = result.warnings[: -1 if result.assumed else None]
    assumed = notes([f"{'; '.join(result.assumed)}."])
    folded = {f"Assumed values ({len(result.assumed)})": assumed} if result.assumed else {}
    if len(warnings) > _WARNINGS_IN_SIGHT + 1:
        warnings, rest = warnings[:_WARNINGS_IN_SIGHT], warnings[_WARNINGS_IN_SIGHT:]
        folded = {f"More warnings ({len(rest)})": notes(rest)} | folded
    return {
        "head": join([earth_station_tables.look_summary(result), _verdicts(result)]),
        "notes": join([notes(result.errors[:20], "error"), notes(warnings), titled(folded, folded=True)]),
        "views": {one.direction: _view(session, result, one) for one in result.contours}
        or {"": _view(session, result, None)},
    }


def _verdicts(result: EarthResult) -> Html:
    """Both directions, so that a conflict is not missed while the other one is shown."""
    parts = []
    for direction in (one.direction for one in result.contours):
        verdicts = Counter(one.verdict for one in result.neighbours if one.direction == direction)
        bad = verdicts["interferes"]
        words = f"{direction.capitalize()}: interference with {bad:,} of {verdicts.total():,} stations"
        if verdicts:
            parts += [tag("span", words, class_="badge fail" if bad else "badge"), " "]
    return tag("p", *parts, id="earth-verdicts") if parts else Html()


def _view(session: Session, result: EarthResult, one: Contours | None) -> Json:
    features = [
        item
        for item in earth_features(result, one.direction if one else None)
        if item.properties["layer"] != COORDINATION
    ]
    shift = map_longitude(session, result.lon) - result.lon
    beams = [map_line(session, result.lat, result.lon, look["azimuth_deg"], _BEAM_M) for look in result.look]
    shapes = [
        {"kind": "line", "points": line, "colour": features[-1].colour, "weight": 1.5, "label": "Beam"}
        for line in beams
    ]
    shown = {
        "Siting": earth_station_tables.siting_table(result),
        "Space and surface C/I": earth_station_tables.space_table(result, _MOST_ROWS),
    }
    folded = {"By azimuth": earth_station_tables.azimuth_table(result, one)}
    if one:
        inside = earth_station_tables.neighbour_table(result, one.direction, _MOST_ROWS)
        folded = {"Permissible interference": earth_station_tables.criteria_table(result)} | folded
    layers = dict.fromkeys(str(item.properties["layer"]) for item in features if item.kind != "point")
    key = tag("p", *(tag("span", layer, data_layer=layer) for layer in layers), class_="map-key")
    return {
        "shapes": [*shapes, *(_shape(feature, shift) for feature in features)],
        "contours": join([key, earth_station_tables.contour_table(result), earth_station_tables.method_note(result)])
        if one
        else "",
        "inside": titled({f"Stations inside the contour, {one.direction}": inside}) if one else "",
        "tables": join([titled(shown), titled(folded, folded=True)]),
    }


def _shape(feature: Feature, shift: float) -> Json:
    layer, margin_db = feature.properties["layer"], feature.properties.get("margin_db")
    words = f"{feature.name}: {layer}" if feature.kind == "point" else feature.name
    bare = layer in (MODE_1, MODE_2)  # their fills would dull the terrain
    return {
        "kind": "line" if bare else feature.kind,
        "points": [[round(lat, 6), round(lon + shift, 6)] for lat, lon in (*feature.points, *feature.points[:bare])],
        "colour": feature.colour,
        "dashed": layer == CUT_SHORT,
        "weight": 4 if layer == CUT_SHORT else 2,
        "label": words + (f", margin {number(margin_db, 1)} dB" if isinstance(margin_db, float) else ""),
    }


def charts(session: Session, **question: Any) -> Html:
    from hopscope.reports.earth_station.charts import gain_chart, horizon_chart

    result = _result(session, **question)
    return join([horizon_chart(result), gain_chart(result)])


def export(session: Session, suffix: str, **question: Any) -> Reply:
    return Reply(None, [earth_bytes([_result(session, **question)], suffix)])


def section(session: Session, **question: Any) -> Reply:
    from hopscope.reports.earth_station.charts import earth_section

    return Reply(None, [earth_section(_result(session, **question), session.terrain).encode()])
