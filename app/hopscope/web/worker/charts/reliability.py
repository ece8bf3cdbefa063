"""The Reliability tab's charts, and its sections of the report."""

from typing import Any

from hopscope.reports.core.blocks import (
    Section,
)
from hopscope.reports.core.markup import Html
from hopscope.reports.link import sections
from hopscope.reports.link.charts import transmission_charts
from hopscope.reports.writers.html import to_html
from hopscope.web.worker import links, reliability
from hopscope.web.worker.session import Session


def fades(session: Session, row: dict[str, Any]) -> Html:
    """Draw a link's outage and throughput charts."""
    return to_html(transmission_charts(links.result_of(session, row)))


def link_sections(
    session: Session,
    rows: list[dict[str, Any]],
    detailed: bool = False,
    interference: list[dict[str, Any] | None] | None = None,
) -> list[Section]:
    """Build the report's section for each of these links. `interference` has each row's check, or None."""
    pairs = zip(rows, interference or [None] * len(rows), strict=True)
    return [sections.link_section(links.result_of(session, *pair), detailed) for pair in pairs]


def comparison_section(session: Session, **question: Any) -> list[Section]:
    """Build the report's section on a link by every method."""
    return [sections.comparison_section(reliability.comparison_of(session, **question))]


def solution_section(session: Session, **question: Any) -> list[Section]:
    """Build the report's section on how a link can meet its target."""
    return [sections.solution_section(reliability.solution_of(session, **question))]


def chain_section(session: Session, **question: Any) -> list[Section]:
    """Build the report's section on a chain of hops."""
    return [sections.chain_section(reliability.chain_of(session, **question))]
