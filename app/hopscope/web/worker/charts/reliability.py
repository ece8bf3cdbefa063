"""The Reliability tab's charts, and its sections of the report."""

from typing import Any

from hopscope.reports.core.markup import Html
from hopscope.reports.link import sections
from hopscope.reports.link.charts import transmission_charts
from hopscope.web.worker import links, reliability
from hopscope.web.worker.session import Reply, Session


def fades(session: Session, row: dict[str, Any]) -> Html:
    return transmission_charts(links.result_of(session, row))


def link_sections(session: Session, rows: list[dict[str, Any]], detailed: bool = False) -> Reply:
    return Reply(
        None, ["".join(sections.link_section(links.result_of(session, row), detailed) for row in rows).encode()]
    )


def comparison_section(session: Session, **question: Any) -> Reply:
    return Reply(None, [sections.comparison_section(reliability.comparison_of(session, **question)).encode()])


def solution_section(session: Session, **question: Any) -> Reply:
    return Reply(None, [sections.solution_section(reliability.solution_of(session, **question)).encode()])


def chain_section(session: Session, **question: Any) -> Reply:
    return Reply(None, [sections.chain_section(reliability.chain_of(session, **question)).encode()])
