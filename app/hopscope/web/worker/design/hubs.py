"""Tasks of the study of hubs and subscribers."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.links.hub_tables import parse_sector, parse_subscriber
from hopscope.formats.links.link_table import link_table
from hopscope.formats.tables.records import Row
from hopscope.geo import geodesic
from hopscope.phrases import joined
from hopscope.project.hubs import HUB_OPTION_FIELDS, SECTOR_FIELDS, HubOptions, Sector
from hopscope.reports.core import units
from hopscope.reports.core.blocks import NoteList, Section, notes_of
from hopscope.reports.hubs.section import hubs_section
from hopscope.reports.hubs.tables import subscribers_csv
from hopscope.reports.writers.html import to_html
from hopscope.studies.hubs.records import HubPlan
from hopscope.studies.hubs.study import serve_subscribers
from hopscope.web.worker.session import Reply, Session

Plain = dict[str, Any]
_WEDGE_SHARE = 0.3  # of the longest hop
_LEAST_WEDGE_M = 300.0


class _Found(NamedTuple):
    plan: HubPlan
    sectors: list[Sector]
    rows: list[int]
    """For each subscriber of the plan, its place among the rows that were asked about."""
    problems: list[Problem]


def numbers(session: Session, **question: Any) -> Plain:
    """Give each subscriber and sector as the members of its record, with the outlines of the beams and the notes."""
    plan, sectors, rows, problems = _found(session, question)
    subscribers = [
        vars(one) | {"row": row, "message": units.words(one.message), "checks": []}
        for row, one in zip(rows, plan.subscribers, strict=True)
    ]
    longest_m = 1000 * max((one.distance_km or 0 for one in plan.subscribers if one.served), default=0)
    return {
        "subscribers": subscribers,
        "sectors": [vars(one) for one in plan.sectors],
        "wedges": [[one.label, _wedge(one, max(_WEDGE_SHARE * longest_m, _LEAST_WEDGE_M))] for one in sectors],
        "errors": to_html([NoteList([problem.phrase() for problem in problems], "error")]),
        "notes": to_html([notes_of(plan)]),
    }


def export(session: Session, **question: Any) -> Reply:
    """Write the subscribers as CSV."""
    return Reply(None, [subscribers_csv([vars(one) for one in _found(session, question).plan.subscribers]).encode()])


def section(session: Session, **question: Any) -> list[Section]:
    """Build the report's section."""
    found = _found(session, question)
    return [hubs_section(replace(found.plan, problems=found.problems))]


def _found(session: Session, question: Plain) -> _Found:
    found: _Found = session.remembered(f"hubs {json.dumps(question)}", lambda: _study(session, **question))
    return found


def _study(
    session: Session, sectors: list[Plain], subscribers: list[Plain], links: list[Plain], options: Plain
) -> _Found:
    problems: list[Problem] = []

    def parsed(rows: list[Plain], parse: Any, name: str) -> dict[int, Any]:
        records = {}
        for place, row in enumerate(Row(**plain) for plain in rows):
            try:
                records[place] = parse(row)
            except InputError as error:
                named = InputError(joined(": ", [row.cells.get(name) or "a row with no name", error.message]))
                problems.append(problem_of(named, row.file, row.line))
        return records

    good, far = list(parsed(sectors, parse_sector, "hub").values()), parsed(subscribers, parse_subscriber, "site")
    if not (good and far):
        raise InputError(problems[-1 if good else 0].phrase())
    plan = serve_subscribers(
        good,
        far.values(),
        session.terrain,
        HubOptions(**Row(None, None, options).values(HUB_OPTION_FIELDS)),
        session.library,
        links=link_table([Row(**row) for row in links], []).links,
        unread_sectors=len(sectors) - len(good),
        progress=session.progress,
    )
    return _Found(plan, good, list(far), problems + plan.problems)


def _wedge(sector: Sector, radius_m: float) -> list[list[float]]:
    """Outline a sector's beam for the map."""
    usual_deg = 360.0 if sector.azimuth_deg is None else float(SECTOR_FIELDS["beamwidth_deg"].default or 0)
    width_deg = sector.beamwidth_deg or usual_deg
    azimuths_deg = (sector.azimuth_deg or 0) + np.linspace(-0.5, 0.5, 25) * width_deg
    lat, lon = geodesic.forward(sector.lat, sector.lon, azimuths_deg, radius_m)
    arc: list[list[float]] = np.column_stack([lat, geodesic.wrap_longitude(lon, sector.lon)]).tolist()
    return arc if width_deg >= 360 else [[sector.lat, sector.lon], *arc]
