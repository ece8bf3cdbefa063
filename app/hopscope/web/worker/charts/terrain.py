"""Drawing a link's terrain."""

from dataclasses import replace
from typing import Any

from hopscope.reports.core.blocks import Section
from hopscope.reports.profile.charts import backdrop_svg, terrain_data_section
from hopscope.web.worker.profile import drawn
from hopscope.web.worker.session import Reply, Session


def backdrop(
    session: Session, row: dict[str, Any], window: list[float], layout: dict[str, list[float]], hop: int | None = None
) -> Reply:
    """Draw the ground and the axes behind the interactive profile."""
    return Reply(None, [backdrop_svg(drawn(session, row, hop)[0], window, layout)])


def section(session: Session, row: dict[str, Any], hop: int | None = None) -> list[Section]:
    """Build the report's section on the link's terrain."""
    result, fault = drawn(session, row, hop)
    if fault:
        result = replace(result, notes=[fault, *result.notes])
    return [terrain_data_section(result)]
