"""Tasks of the Earth station tab. Matplotlib loads only for those that draw."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import parse_link, row_problem
from hopscope.formats.tables.records import Row
from hopscope.formats.vectors.features import Feature
from hopscope.notes import without_assumptions
from hopscope.phrases import joined, phrase
from hopscope.project.earth_station.columns import EARTH_FIELDS, EARTH_OPTION_FIELDS
from hopscope.project.earth_station.station import EarthOptions, EarthStation
from hopscope.reports.core.blocks import Blocks, NoteList, Section, titled
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import number
from hopscope.reports.earth_station import tables as earth_station_tables
from hopscope.reports.earth_station.features import COORDINATION, CUT_SHORT, MODE_1, MODE_2, earth_bytes, earth_features
from hopscope.reports.writers.html import to_html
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
        chosen = EarthOptions(**typed_options(options, EARTH_OPTION_FIELDS))
        links = []
        errors: list[str] = []
        for row in (Row(**row) for row in rows):
            try:
                links.append(parse_link(row))
            except InputError as error:
                errors.append(row_problem(row, error).phrase())
        found = earth_station(record, session.terrain, chosen, session.library, links=links, progress=session.progress)
        return replace(found, errors=errors + found.errors)

    result: EarthResult = session.remembered(json.dumps(["earth", station, options, rows]), compute)
    return result


def numbers(session: Session, **question: Any) -> Json:
    """Write the tab's figures, notes and tables, with a view for each direction."""
    result = _result(session, **question)
    views = {one.direction: _view(session, result, one) for one in result.contours}
    return {
        "head": join([to_html(earth_station_tables.look_summary(result)), _verdicts(result)]),
        "notes": to_html(_notes(result)),
        "views": views or {"": _view(session, result, None)},
    }


def _notes(result: EarthResult) -> Blocks:
    """List the errors and the first warnings. Other warnings and the assumptions are folded away."""
    warnings = without_assumptions(result.notes)
    folded: dict[str, Blocks] = {}
    if len(warnings) > _WARNINGS_IN_SIGHT + 1:
        warnings, rest = warnings[:_WARNINGS_IN_SIGHT], warnings[_WARNINGS_IN_SIGHT:]
        folded[f"More warnings ({len(rest)})"] = [NoteList(rest)]
    if result.assumed:
        sentence = phrase("{assumed}.", assumed=joined("; ", result.assumed))
        folded[f"Assumed values ({len(result.assumed)})"] = [NoteList([sentence])]
    return [NoteList(result.errors[:20], "error"), NoteList(warnings), *titled(folded, folded=True)]


def _verdicts(result: EarthResult) -> Html:
    """Count the conflicts of both directions, so that none is missed while the other direction is shown."""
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
    shapes += [_shape(feature, shift) for feature in features]
    shown: dict[str, Blocks] = {
        "Siting": [earth_station_tables.siting_table(result)],
        "Space and surface C/I": earth_station_tables.space_table(result, _MOST_ROWS),
    }
    folded: dict[str, Blocks] = {}
    contours = inside = Html()
    if one:
        layers = dict.fromkeys(str(item.properties["layer"]) for item in features if item.kind != "point")
        key = tag("p", *(tag("span", layer, data_layer=layer) for layer in layers), class_="map-key")
        contours = join([key, to_html(earth_station_tables.contour_table(result))])
        stations = earth_station_tables.neighbour_table(result, one.direction, _MOST_ROWS)
        inside = to_html(titled({f"Stations inside the contour, {one.direction}": stations}))
        folded["Permissible interference"] = [earth_station_tables.criteria_table(result)]
    folded["By azimuth"] = earth_station_tables.azimuth_table(result, one)
    tables = to_html([*titled(shown), *titled(folded, folded=True)])
    return {"shapes": shapes, "contours": contours, "inside": inside, "tables": tables}


def _shape(feature: Feature, shift: float) -> Json:
    layer = feature.properties["layer"]
    margin_db = feature.properties.get("margin_db")
    words = f"{feature.name}: {layer}" if feature.kind == "point" else feature.name
    if isinstance(margin_db, float):
        words += f", margin {number(margin_db, 1)} dB"
    unfilled = layer in (MODE_1, MODE_2)  # their fills would dull the terrain
    points = [*feature.points, feature.points[0]] if unfilled else feature.points
    return {
        "kind": "line" if unfilled else feature.kind,
        "points": [[round(lat, 6), round(lon + shift, 6)] for lat, lon in points],
        "colour": feature.colour,
        "dashed": layer == CUT_SHORT,
        "weight": 4 if layer == CUT_SHORT else 2,
        "label": words,
    }


def charts(session: Session, **question: Any) -> Html:
    """Draw the horizon and the gain toward it."""
    from hopscope.reports.earth_station.charts import horizon_charts

    return to_html(horizon_charts(_result(session, **question)))


def export(session: Session, suffix: str, **question: Any) -> Reply:
    """Write the contours as a GeoJSON or KML file."""
    return Reply(None, [earth_bytes([_result(session, **question)], suffix)])


def section(session: Session, **question: Any) -> list[Section]:
    """Build the earth station's section of a report."""
    from hopscope.reports.earth_station.charts import earth_section

    return [earth_section(_result(session, **question), session.terrain)]
