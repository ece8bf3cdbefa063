"""The tasks of the view What a mast sees."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hopscope.errors import InputError, MissingValueError
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.options.sight import MAST_FIELDS
from hopscope.project.site import SITE_FIELDS, Site
from hopscope.reports.core.blocks import Section
from hopscope.reports.sight.files import map_bytes, shown_layer
from hopscope.studies.sight.mast_map import MastMap, mast_map
from hopscope.web.worker.exchange import Study, layer_reply, map_places, typed_options
from hopscope.web.worker.session import Reply, Session


def _result(session: Session, study: Study) -> MastMap:
    """Compute the map, or reuse it if it was the last study.

    `study` has the form's `options` as typed, and the chosen `site` with the `row` of a link there, or None for either.
    """
    values = typed_options(study["options"], MAST_FIELDS)
    if study["site"]:
        site = Site(**study["site"])
    else:
        place = typed_options(study["options"], {name: SITE_FIELDS[name] for name in ("lat", "lon")})
        if missing := [name for name in ("lat", "lon") if name not in place]:
            raise MissingValueError(missing)
        site = Site("this mast", **place)
    if "height_m" in values:
        site = replace(site, height_m=values.pop("height_m"))
    values = _of_link(study["row"]) | values
    return session.remembered(
        f"mast {json.dumps(study)}", lambda: mast_map(site, session.terrain, **values, progress=session.progress)
    )


def _of_link(row: dict[str, Any] | None) -> dict[str, Any]:
    """Give the frequency and the target of a link. A bad row gives none, and they are then assumed."""
    with suppress(InputError):
        if row:
            link = parse_link(Row(**row))
            lowest_mhz = min(link.frequency_mhz, link.frequency_b_mhz or link.frequency_mhz)
            target = {"clearance_target_f1": link.clearance_target_f1, "k_factor": link.k_factor}
            return {"frequency_mhz": lowest_mhz} | target
    return {}


def compute(session: Session, study: Study) -> Reply:
    """Give the map's JSON, its layer and the mast's place, with the layer's values as bytes."""
    result = _result(session, study)
    plain = result.to_json()
    layer = layer_reply(session, shown_layer(result.layer()))
    return Reply({"result": plain, "layer": layer.value, "places": map_places(session, [plain])}, layer.blobs)


def export(session: Session, study: Study, suffix: str) -> Reply:
    """Write the map as a file."""
    result = _result(session, study)
    return Reply(None, [map_bytes(result.to_json(), result.layer(), suffix)])


def section(session: Session, study: Study) -> list[Section]:
    """Build the report's section on the map."""
    from hopscope.reports.sight.charts import mast_map_section  # matplotlib loads only when it is needed

    return [mast_map_section(_result(session, study), session.terrain)]
