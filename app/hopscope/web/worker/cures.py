"""The task that finds a link's cures."""

from dataclasses import replace
from typing import Any

from hopscope.formats.links.link_table import link_table, parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.link.link import Link
from hopscope.project.options.network import NETWORK_FIELDS, NetworkOptions
from hopscope.studies.cures.study import find_cures
from hopscope.web.worker.exchange import land_cover, typed_options
from hopscope.web.worker.session import Session

Plain = dict[str, Any]


def check_options(session: Session, options: Plain | None, scatter: bool = False) -> NetworkOptions | None:
    """Parse the texts of the interference settings, which are None if that check is off.

    Their kinds of scatter count only with `scatter`.
    """
    if options is None:
        return None
    network = NetworkOptions(**typed_options(options, NETWORK_FIELDS), land_cover=land_cover(session))
    return network if scatter else replace(network, mechanisms="clear air")


def links_of(rows: list[Plain]) -> list[Link]:
    """Parse the rows that are good."""
    return link_table([Row(**row) for row in rows], []).links


def cures(session: Session, row: Plain, rows: list[Plain], options: Plain | None, scatter: bool) -> Plain:
    """Give the cures of one row's link among all `rows`, as JSON. A relay is sought by a task of its own."""
    link, network = parse_link(Row(**row)), check_options(session, options, scatter)
    return find_cures(link, session.terrain, session.library, others=links_of(rows), options=network).to_json()
