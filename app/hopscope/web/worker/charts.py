"""Tasks that draw. They all go to the one worker that has loaded matplotlib."""

from typing import Any

from hopscope.reports import document
from hopscope.reports.canvas import chart
from hopscope.reports.markup import Html, picture
from hopscope.reports.profile_chart import profile_svg
from hopscope.reports.scatter_charts import delay_svg, what_if_svg
from hopscope.web.worker import links, scatter
from hopscope.web.worker.session import Reply, Session


def warm(_session: Session) -> None:
    with chart() as canvas:
        canvas.render()


def profile(session: Session, row: dict[str, Any]) -> Html:
    return picture(profile_svg(links.result_of(session, row)), "Path profile")


def delays(_session: Session, result: dict[str, Any]) -> Html:
    return picture(delay_svg(result), "Power-delay profile")


def what_if(_session: Session, name: str, points: list[dict[str, float | None]]) -> Html:
    return picture(what_if_svg(name, points), "Level against the varied input")


def link_sections(session: Session, rows: list[dict[str, Any]]) -> Reply:
    return Reply(None, ["".join(document.link_section(links.result_of(session, row)) for row in rows).encode()])


def scatter_section(session: Session, study: scatter.Study, what_if: dict[str, Any] | None) -> Reply:
    return Reply(None, [document.scatter_section(scatter.result_of(session, study), session.terrain, what_if).encode()])


def report_frame(session: Session, results: list[dict[str, Any]], problems: list[str]) -> Reply:
    """The report before and after its sections, which the page joins without decoding them."""
    gap = Html("<!--sections-->")
    return Reply(
        None, [part.encode() for part in document.assemble(results, [gap], session.terrain, problems).split(gap)]
    )
