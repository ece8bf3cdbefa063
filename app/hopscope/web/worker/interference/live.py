"""Tasks of the live interference check.

The worker keeps the table that it has last checked, so that an edit costs only the pairs of the edited link. A worker
that is new is sent the whole table with the next task, and starts again.
"""

import json
from contextlib import suppress
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.link import Link
from hopscope.project.options.network import NETWORK_FIELDS, ChannelUse, NetworkOptions
from hopscope.studies.network.live.check import ClearAirCheck
from hopscope.studies.network.nodes import KnownNodes
from hopscope.studies.network.prepared import channel_uses
from hopscope.web.worker.exchange import land_cover, typed_options
from hopscope.web.worker.session import Session

Json = dict[str, Any]
_PAIRS_AT_ONCE, _LINKS_AT_ONCE = 6000, 150  # few enough that other tasks do not wait long


class _Held:
    """What this worker has read and computed on the session's terrain."""

    def __init__(self, session: Session) -> None:
        self.terrain = session.terrain
        self.nodes = KnownNodes(session.terrain, session.library)
        self.links: dict[str, Link | None] = {}
        """By the text of their rows. None is a row that gives no link."""
        self.key = ""
        self.settings: object = None
        self.check: ClearAirCheck | None = None

    def link(self, text: str) -> Link | None:
        """Read a row, unless it has been read before."""
        if text not in self.links:
            self.links[text] = None
            with suppress(InputError):  # the list shows the error
                self.links[text] = parse_link(Row(**json.loads(text)))
        return self.links[text]


_held: list[_Held] = []


def _held_for(session: Session) -> _Held:
    if not (_held and _held[0].terrain is session.terrain):
        _held[:] = [_Held(session)]
    return _held[0]


def known_nodes(session: Session) -> KnownNodes:
    """Give the antennas that this worker has placed on the session's terrain."""
    return _held_for(session).nodes


def spectra(session: Session, rows: list[str]) -> list[ChannelUse | None]:
    """Give the spectrum that each row's link uses, or None if the row gives no link. Each row is a JSON text.

    The antennas are placed here too, a few links at a time, so that no later task has to place them all.
    """
    held = _held_for(session)
    links = {place: link for place, text in enumerate(rows) if (link := held.link(text))}
    for link in links.values():
        with suppress(InputError):  # its check gives the error
            for carrier in carriers_of(link):
                held.nodes.of(carrier)
    uses = dict(zip(links, channel_uses(list(links.values()), session.terrain, session.library), strict=True))
    return [uses.get(place) for place in range(len(rows))]


def _take(session: Session, key: str, study: Json) -> ClearAirCheck:
    held = _held_for(session)
    held.links = {text: held.link(text) for text in study["rows"]}
    links = [link for text in study["rows"] if (link := held.links[text])]
    values = {"cull_i_n_db": study["cull_i_n_db"]} | typed_options(study["options"], NETWORK_FIELDS)
    if held.check and held.settings == values:
        held.check.update(links)
    else:
        options = NetworkOptions(**values, land_cover=land_cover(session))
        held.check = ClearAirCheck(links, session.terrain, options, session.library, held.nodes)
        held.settings = values
    held.key = key
    return held.check


def batches(session: Session, key: str, study: Json, names: list[str]) -> list[list[str]]:
    """Take the table as it now is, and divide the links in `names` into batches for `check`."""
    return _take(session, key, study).batches(names, _PAIRS_AT_ONCE, _LINKS_AT_ONCE)


def check(session: Session, key: str, names: list[str], study: Json | None = None) -> list[Json] | None:
    """Give these links' clear-air checks, or None if this worker must first be sent the `study`."""
    held = _held_for(session)
    if held.check and held.key == key:
        found = held.check.of(names)
    elif study:
        found = _take(session, key, study).of(names)
    else:
        return None
    return [found[name].to_json() for name in names]
