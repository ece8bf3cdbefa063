"""The tasks that analyse links for the page's list and map."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError, MissingTerrainError, problem_of, problem_to_json
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.geo import geodesic
from hopscope.phrases import parts_to_json
from hopscope.project.link.link import Link
from hopscope.project.verdict import Check
from hopscope.studies.free_space.study import free_space_budget
from hopscope.studies.link.analysis import GroupAnalysis, LinkResult, analyse_link, analyse_links
from hopscope.studies.link.group import Values, value_at
from hopscope.studies.link.passives import stray_passives
from hopscope.studies.link.path import LinkPath
from hopscope.studies.network.results import at_levels
from hopscope.web.worker.session import Session

Plain = dict[str, Any]
_LISTED = (
    *("link", "site_a", "site_b", "lat_a", "lon_a", "lat_b", "lon_b", "verdict", "passed", "distance_km"),
    *("min_clearance_f1", "availability_annual_pct", "availability_target_pct"),
)
_POINTS_ON_MAP = 7
_MOST_TILES = 12  # a path over more has a wrong coordinate


def result_of(session: Session, row: Plain, interference: Mapping[str, Any] | None = None) -> LinkResult:
    """Analyse the link in one row of the table. `interference` is what the page holds in `Entry.interference`."""
    result = analyse_link(parse_link(Row(**row)), session.terrain, session.library)
    if interference is None:
        return result
    pct = interference.get("availability_with_interference_pct")
    return result.with_check(Check.from_json(interference["check"]), availability_with_interference_pct=pct)


def analyse(session: Session, rows: list[Plain], in_full: Sequence[int] = ()) -> list[Plain]:
    """Give each row's `result` or `error`, and its `path` on the map if it has one.

    A result has only the members that the list and the map show. The rows whose indices are `in_full` also get their
    `full` result. An error is packed by `problem_to_json`, and comes with the `tiles` of terrain that the link lacks.
    """
    links, errors = _parsed(rows)
    places = list(links)
    results = analyse_links(links.values(), session.terrain, session.library)
    answers = {place: _failure(error) for place, error in errors.items()}
    for index, error in results.errors.items():
        link = links[places[index]]
        path = _on_map(session, np.array([link.lat_a, link.lat_b]), np.array([link.lon_a, link.lon_b]))
        answers[places[index]] = _failure(error) | {"path": path}
    for group, indices in results.groups:
        for row, (index, listed, path) in enumerate(zip(indices, _listed(group), _paths(session, group), strict=True)):
            answers[places[index]] = {"result": listed, "path": path}
            if places[index] in in_full:
                answers[places[index]]["full"] = group.result(row).to_json()
    return [answers[place] for place in range(len(rows))]


def full(session: Session, rows: list[Plain]) -> list[Plain | None]:
    """Give each row's full result, or None if it cannot be computed."""
    links, _ = _parsed(rows)
    results = dict(zip(links, analyse_links(links.values(), session.terrain, session.library), strict=True))
    ordered = map(results.get, range(len(rows)))
    return [result.to_json() if isinstance(result, LinkResult) else None for result in ordered]


def with_levels(session: Session, row: Plain, interference_dbm: list[float | None]) -> Plain:
    """Give a row's full result with these levels of interference, in the order of `at_levels`."""
    loaded = at_levels(parse_link(Row(**row)), interference_dbm)
    return analyse_link(loaded, session.terrain, session.library).to_json()


def free_space(session: Session, row: Plain) -> Plain:
    """Give the JSON of a row's budget without terrain."""
    return free_space_budget(parse_link(Row(**row)), session.library).to_json()


def models(session: Session) -> dict[str, list[str]]:
    """Name the radios and the antennas of the user's own tables."""
    rows = {kind: session.library.rows(f"{kind}s") for kind in ("radio", "antenna")}
    return {kind: list(dict.fromkeys(getattr(row, kind) for row in own)) for kind, own in rows.items()}


def _parsed(rows: list[Plain]) -> tuple[dict[int, Link], dict[int, InputError]]:
    """Give the links and the errors, each by the index of its row."""
    links = {}
    errors = {}
    for place, row in enumerate(rows):
        try:
            links[place] = parse_link(Row(**row))
        except InputError as error:
            errors[place] = error
    return links, errors


def _failure(error: InputError) -> Plain:
    tiles = error.tiles if isinstance(error, MissingTerrainError) else ()
    return {"error": problem_to_json(problem_of(error)), "tiles": tiles if len(tiles) <= _MOST_TILES else ()}


def _listed(group: GroupAnalysis) -> list[Plain]:
    """Give the members of each result that the list shows, where the full JSON has them. `assumed` has only names."""
    count = len(group.inputs.links)
    forward, back = (way.figures for way in group.ways)
    columns = forward["frequency_mhz"], forward["fade_margin_db"], back["fade_margin_db"]
    figures = zip(*(np.broadcast_to(column, count).tolist() for column in columns), strict=True)
    assumed = list(group.inputs.assumed)
    measured_db = _measured_differences_db(group)
    results = []
    for row, (mhz, forward_db, back_db) in enumerate(figures):
        headline = group.headline(row)
        result = {name: headline[name] for name in _LISTED}
        result["a_to_b"] = {"frequency_mhz": mhz, "fade_margin_db": forward_db}
        result["b_to_a"] = {"fade_margin_db": back_db}
        result["assumed"] = assumed
        if measured_db:
            result["measured_difference_db"] = max((value_at(values, row) for values in measured_db), key=abs)
        brief = group.brief(row) if result["verdict"] != "pass" else ""
        result["brief"] = str(brief)
        result["brief_parts"] = parts_to_json(brief)
        results.append(result)
    return results


def _measured_differences_db(group: GroupAnalysis) -> list[Values]:
    """Give the measured less the predicted level, for each end that has a measured one."""
    measured_dbm = (group.inputs.typed(name) for name in ("measured_rx_b_dbm", "measured_rx_a_dbm"))
    pairs = zip(measured_dbm, group.ways, strict=True)
    return [level_dbm - way.figures["rx_level_dbm"] for level_dbm, way in pairs if level_dbm is not None]


def _paths(session: Session, group: GroupAnalysis) -> list[list[list[float]]]:
    """Give the line of each link in a group, as latitudes and longitudes."""
    if group.path.route:
        return [_single_path(session, group.path)]
    lat_a, lon_a = (group.inputs.typed(name)[:, None] for name in ("lat_a", "lon_a"))
    along_m = 1000 * group.figures["distance_km"][:, None] * np.linspace(0, 1, _POINTS_ON_MAP)
    lat, lon = geodesic.forward(lat_a, lon_a, group.figures["azimuth_a_deg"][:, None], along_m)
    box = session.terrain.bounds
    start: Any = geodesic.wrap_longitude(lon_a, (box.west + box.east) / 2) if box else lon_a
    return np.stack([lat, geodesic.wrap_longitude(lon, start)], axis=-1).round(6).tolist()


def _single_path(session: Session, path: LinkPath) -> list[list[float]]:
    """Thin each hop's profile to about seven points. The hops of passive repeaters keep their corners."""
    points = []
    for hop in path.hops:
        places = np.column_stack([hop.profile.lat, hop.profile.lon])
        points += [places[: -1 : math.ceil(len(places) / (_POINTS_ON_MAP - 1))], places[-1:]]
    return _on_map(session, *np.concatenate(points).T)


def strays(session: Session, names: list[str]) -> list[str]:
    """Warn of passive repeaters whose link is not among `names`."""
    return [note.text for note in stray_passives(names, session.library)]


def map_line(session: Session, lat: float, lon: float, azimuth_deg: float, length_m: float) -> list[list[float]]:
    """Give the points of a geodesic, on the same side of the antimeridian as the terrain."""
    return _on_map(session, *geodesic.forward(lat, lon, azimuth_deg, np.linspace(0, length_m, 7)))


def _on_map(session: Session, lat: Floats, lon: Floats) -> list[list[float]]:
    return np.column_stack([lat, geodesic.wrap_longitude(lon, map_longitude(session, lon[0]))]).round(6).tolist()


def map_longitude(session: Session, lon: float) -> float:
    """Move a longitude to the same side of the antimeridian as the terrain."""
    box = session.terrain.bounds
    return float(geodesic.wrap_longitude(lon, (box.west + box.east) / 2)) if box else lon
