"""The tasks that find relays. Only those that search load SciPy, so any worker can design the hops.

A `study` has the link's `row`, all `rows`, the form's `options`, and the interference settings as `limits`.
"""

import json
from typing import TYPE_CHECKING, Any

from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.options.sight import RELAY_FIELDS, USUAL_RELAY_MAST_M
from hopscope.reports.core.blocks import Section
from hopscope.studies.sight.design import RelayDesigner
from hopscope.studies.sight.hops import RelaySite
from hopscope.web.worker.cures import Plain, check_options, links_of
from hopscope.web.worker.exchange import Study, layer_reply, typed_options
from hopscope.web.worker.links import map_longitude
from hopscope.web.worker.session import Reply, Session

if TYPE_CHECKING:
    from hopscope.studies.sight.places import RelayPlaces


def _values(study: Study) -> dict[str, Any]:
    return {"height_m": USUAL_RELAY_MAST_M} | typed_options(study["options"], RELAY_FIELDS)


def _places(session: Session, study: Study) -> "RelayPlaces":
    from hopscope.studies.sight.places import relay_places

    link = parse_link(Row(**study["row"]))
    return session.remembered(
        f"relay {json.dumps([study['row'], study['options']])}",
        lambda: relay_places(link, session.terrain, **_values(study), progress=session.progress),
    )


def places(session: Session, study: Study) -> Reply:
    """Give the search's JSON, its layer, and the sites of the best routes. `middle_lon` is where the map has them."""
    from hopscope.reports.sight.files import shown_layer

    found = _places(session, study)
    layer = layer_reply(session, shown_layer(found.layer()))
    routes = [[vars(site) for site in sites] for sites in found.routes()]
    middle_lon = map_longitude(session, parse_link(Row(**study["row"])).lon_a)
    answer = {"result": found.to_json(), "layer": layer.value, "routes": routes, "middle_lon": middle_lon}
    return Reply(answer, layer.blobs)


def route(session: Session, study: Study, sites: list[Plain]) -> Plain | None:
    """Design the hops of one route, and give them as JSON."""
    link, network = parse_link(Row(**study["row"])), check_options(session, study["limits"])
    others, highest_m = links_of(study["rows"]), _values(study)["height_m"]
    designer = RelayDesigner(link, session.terrain, session.library, others, network, highest_m)
    found = designer.design([RelaySite(**site) for site in sites])
    return found.to_json() if found else None


def cure(session: Session, study: Study) -> Plain | None:
    """Give the best route that does not fail, as JSON."""
    from hopscope.studies.sight.relays import relay_cure

    link, network = parse_link(Row(**study["row"])), check_options(session, study["limits"])
    found = relay_cure(link, session.terrain, session.library, links_of(study["rows"]), network, session.progress)
    return found.to_json() if found else None


def export(session: Session, study: Study, result: Plain, suffix: str) -> Reply:
    """Write the map as a file, with the routes of `result`."""
    from hopscope.reports.sight.files import map_bytes

    return Reply(None, [map_bytes(result, _places(session, study).layer(), suffix)])


def section(session: Session, study: Study) -> list[Section]:
    """Build the report's section on the relays."""
    from hopscope.reports.sight.charts import relays_section
    from hopscope.studies.sight.relays import find_relays

    link, network = parse_link(Row(**study["row"])), check_options(session, study["limits"])
    others = links_of(study["rows"])
    result = find_relays(link, session.terrain, session.library, **_values(study), others=others, options=network)
    return [relays_section(result, session.terrain)]
