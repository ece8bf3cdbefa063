"""Tasks about a link's profile and its sites."""

import zlib
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.profiles.reader import parse_profile
from hopscope.formats.profiles.typed_edits import apply_edit, typed_values
from hopscope.formats.profiles.writer import profile_text
from hopscope.formats.tables.records import Row
from hopscope.notes import Note, NoteKind
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, Link, columns_at
from hopscope.project.link.retuning import reversed_channels
from hopscope.project.profile_edits import COORDINATE_FIELDS, SURVEY_FIELDS
from hopscope.studies.common.fill_in import complete, height_from_altitude_m
from hopscope.studies.link.passives import chosen_hop, has_passives, hop_paths
from hopscope.studies.profile.coordinates import typed_coordinates
from hopscope.studies.profile.editor import ProfileEditor
from hopscope.studies.profile.profile import (
    ends_of,
    length_fault,
    link_profile,
    link_table,
    sites_apart_km,
    table_profile,
)
from hopscope.studies.profile.summit import highest_point
from hopscope.studies.profile.survey import typed_survey
from hopscope.studies.profile.terrain_data import TerrainData, terrain_data, terrain_data_of
from hopscope.terrain.profile import COVERS, GROUND_TYPES, Profile
from hopscope.web.worker.exchange import land_cover
from hopscope.web.worker.links import map_longitude
from hopscope.web.worker.session import Reply, Session

Json = dict[str, Any]
PASSIVES_NOT_REVERSED = NoteKind(
    "passives-not-reversed",
    "The link's passives are not reversed. Give them from the new end A, in Project > Equipment.",
)


def drawn(session: Session, row: Json, hop: int | None = None) -> tuple[TerrainData, Note | None]:
    """Give the terrain data to draw, and the fault in the profile's length if it has one.

    A profile of the wrong length is still drawn, so that the user can correct it.
    """
    link = parse_link(Row(**row))
    if hop and has_passives(link.link, session.library):
        return terrain_data(link, session.terrain, session.library, hop=hop), None
    table = link_table(link, session.library)
    if fault := length_fault(link, table):
        path = table_profile(link, table, session.terrain)
        return terrain_data_of(_with_heights(link, path), path), fault
    return terrain_data(link, session.terrain, session.library), None


def _with_heights(link: Link, path: Profile) -> Link:
    """Fill in antenna heights from altitudes. `complete` would refuse a profile of the wrong length."""
    heights: dict[str, Any] = {}
    for end, ground_m in zip(ENDS, path.ground_m[[0, -1]].tolist(), strict=True):
        if link.end(end).height_m is None and link.end(end).altitude_m is not None:
            with suppress(InputError):
                heights[columns_at(end).height_m] = height_from_altitude_m(link, end, ground_m)
    return replace(link, **heights)


def view(session: Session, row: Json, hop: int | None = None) -> Reply:
    """Give what static/profile.js needs to draw the profile. The blob holds the columns, one after another."""
    result, fault = drawn(session, row, hop)
    link = parse_link(Row(**row))
    own_ends: tuple[str, ...] = ENDS
    if hop:
        link, _, own_ends, _ = chosen_hop(
            complete(link, session.terrain, session.library), hop, session.terrain, session.library
        )
    path = result._profile
    ray = result._ray
    none = np.zeros(result.point_count)
    ground = {
        "km": path.distance_km,
        "ground": path.ground_m,
        "top": path.top_m,
        "bulge": ray.bulge_m,
        "cover": none if path.cover is None else path.cover,
        "soil": none if path.ground_type is None else path.ground_type,
    }
    lon = np.unwrap(path.lon, period=360) + map_longitude(session, link.lon_a) - link.lon_a
    columns = ground | {"fresnel": ray.fresnel_m, "lat": path.lat, "lon": lon}
    antennas = [
        {"column": column, "end": index, "height": height_m, "main": main, "most": link.end(end).tower_m}
        | ({} if end in own_ends else {"column": "", "passive": link.end(end).site})
        for index, end in enumerate(ENDS)
        for column, height_m, main in (
            (columns_at(end).height_m, result.height_b_m if index else result.height_a_m, True),
            (columns_at(end).diversity_height_m, link.end(end).diversity_height_m, False),
        )
        if height_m is not None
    ]
    spec = {
        "columns": list(columns),
        "digest": zlib.crc32(np.array(list(ground.values())).tobytes() + repr(path.structures).encode()),
        "antennas": antennas,
        "covers": COVERS,
        "soils": GROUND_TYPES,
        "fault": fault.to_json() if fault else None,
    }
    shown = {name: getattr(result, name) for name in ("clearance_target_f1", "assumed")}
    return Reply(spec | shown, [np.array(list(columns.values()), np.float64).tobytes()])


def hops(session: Session, row: Json) -> list[Json]:
    """Give the two sites and the profile file of each hop. The list is empty if the link has no passive repeater."""
    paths = hop_paths(_path_of(session, row), session.library)
    return [{"sites": [path.site_a, path.site_b], "profile": path.profile or ""} for path in paths]


def summary(session: Session, row: Json, hop: int | None = None) -> Json:
    """Give the JSON of the terrain data of the link, or of one of its hops."""
    return drawn(session, row, hop)[0].to_json()


def edit(session: Session, row: Json, edits: list[tuple[str, dict[str, str]]], hop: int | None = None) -> Json:
    """Apply edits, and give the new `text` of the link's profile file with the `notes`.

    The text is None if the file would hold nothing. `cells` are the link's new cells that the page cannot work out.
    """
    editor = ProfileEditor(
        _path_of(session, row, hop), session.terrain, session.library, land_cover=land_cover(session)
    )
    for name, texts in edits:
        apply_edit(editor, name, texts)
    relayed = has_passives(row["cells"].get("link", ""), session.library)
    notes = list(editor.notes)
    if relayed and "reverse" in dict(edits):
        notes.append(PASSIVES_NOT_REVERSED())
    text = profile_text(editor.table) if len(editor.table) else None
    cells = {}
    if "reverse" in dict(edits) and row["cells"].get("more_channels"):
        cells["more_channels"] = reversed_channels(parse_link(Row(**row)))
    return {"text": text, "cells": cells, "notes": [note.to_json() for note in notes]}


def points(session: Session, row: Json, hop: int | None = None) -> str:
    """Write all points of the link's profile as CSV."""
    return profile_text(ProfileEditor(_path_of(session, row, hop), session.terrain, session.library).points())


def typed(session: Session, row: Json, text: str, units: str, hop: int | None = None) -> Json:
    """Read typed or pasted points, and give the `text` of a profile file with the `notes`."""
    table = parse_profile(text, "the text", units=units)
    table = replace(table, ends=table.ends or ends_of(_path_of(session, row, hop)))
    return {"text": profile_text(table), "notes": [note.to_json() for note in table.notes]}


def length_km(session: Session, row: Json, hop: int | None = None) -> float:
    """Give the distance between the link's sites."""
    return sites_apart_km(_path_of(session, row, hop))


def survey(session: Session, row: Json, options: dict[str, str]) -> Json:
    """Give the JSON of the survey calculator's result."""
    profile = link_profile(_path_of(session, row), session.terrain, session.library)
    return typed_survey(profile, typed_values(SURVEY_FIELDS.values(), options)).to_json()


def coordinates(_session: Session, options: dict[str, str]) -> Json:
    """Give the JSON of the coordinate calculator's result."""
    values = typed_values(COORDINATE_FIELDS.values(), options)
    if "a" not in values:
        raise InputError("give position A")
    try:
        return typed_coordinates(values).to_json()
    except InputError as error:
        if isinstance(error.__context__, ModuleNotFoundError) and _site_holds_pyproj():
            raise error.__context__ from None  # the worker loads it, and runs this again
        raise


def summit(session: Session, lat: float, lon: float, radius_m: float) -> Json:
    """Find the highest ground near a site."""
    return highest_point(session.terrain, lat, lon, radius_m)._asdict()


def _site_holds_pyproj() -> bool:
    import pyodide_js

    return hasattr(pyodide_js.lockfile.packages, "pyproj")


def _path_of(session: Session, row: Json, hop: int | None = None) -> Link:
    """Make a link of the sites and the profile alone, so that its terrain can be entered before its radios."""
    names = ("link", "site_a", "site_b", "lat_a", "lon_a", "lat_b", "lon_b", "profile")
    link = Link(frequency_mhz=1000, **Row(**row).values({name: FIELDS[name] for name in names}))
    if hop is None:
        return link
    paths = hop_paths(link, session.library)
    if hop > len(paths):
        raise InputError(f"the link no longer has a hop {hop}")
    return paths[hop - 1]
