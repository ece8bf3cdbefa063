"""The tasks that analyse links for the page's list and map."""

import math
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError, MissingTerrainError, problem_of, problem_to_json
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.geo import geodesic
from hopscope.studies.link.analysis import LinkResult, analyse_link
from hopscope.studies.link.passives import stray_passives
from hopscope.web.worker.session import Session


def result_of(session: Session, row: dict[str, Any]) -> LinkResult:
    """Analyse the link in one row of the table."""
    return analyse_link(parse_link(Row(**row)), session.terrain, session.library)


def analyse(session: Session, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Give each row's result or error, and its line on the map if it has one.

    An error is packed by `problem_to_json`, and comes with the `tiles` of terrain that the link lacks.
    """
    answers = []
    for row in rows:
        answer: dict[str, Any] = {"result": None, "error": None, "path": None, "tiles": ()}
        try:
            link = parse_link(Row(**row))
            answer["path"] = _on_map(session, np.array([link.lat_a, link.lat_b]), np.array([link.lon_a, link.lon_b]))
            result = analyse_link(link, session.terrain, session.library)
            answer["path"] = _path_on_map(session, result)
            answer["result"] = result.to_json()
        except InputError as error:
            answer["error"] = problem_to_json(problem_of(error))
            tiles = error.tiles if isinstance(error, MissingTerrainError) else ()
            answer["tiles"] = tiles if len(tiles) <= 12 else ()  # a path over more has a wrong coordinate
        answers.append(answer)
    return answers


def _path_on_map(session: Session, result: LinkResult) -> list[list[float]]:
    """Thin the profile to about seven points. A path with passive repeaters keeps them all, for its corners."""
    points = result.profile()
    step = 1 if result.passives else math.ceil(points["lat"].size / 6)
    lat, lon = (np.append(points[axis][:-1:step], points[axis][-1]) for axis in ("lat", "lon"))
    return _on_map(session, lat, lon)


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
