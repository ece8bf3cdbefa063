"""Charts and report sections of the studies of a pair."""

from typing import Any

from hopscope.reports.core.canvas import chart
from hopscope.reports.core.markup import Html, picture
from hopscope.reports.p452 import charts as p452_charts
from hopscope.reports.terrain_scatter import charts as terrain_scatter_charts
from hopscope.reports.terrain_scatter.charts import delay_svg, what_if_svg
from hopscope.web.worker import p452, terrain_scatter
from hopscope.web.worker.exchange import Study
from hopscope.web.worker.session import Reply, Session


def warm(_session: Session) -> None:
    with chart() as canvas:
        canvas.render()


def delays(_session: Session, result: dict[str, Any]) -> Html:
    return picture(delay_svg(result), "Power-delay profile")


def what_if(_session: Session, name: str, points: list[dict[str, float | None]]) -> Html:
    return picture(what_if_svg(name, points), "Level against the varied input")


def scatter_section(session: Session, study: Study, what_if: dict[str, Any] | None) -> Reply:
    return Reply(
        None,
        [
            terrain_scatter_charts.scatter_section(
                terrain_scatter.result_of(session, study), session.terrain, what_if
            ).encode()
        ],
    )


def clear_air(session: Session, study: Study) -> Html:
    return p452_charts.clear_air_charts(p452.clear_air_of(session, study))


def clear_air_section(session: Session, study: Study) -> Reply:
    return Reply(None, [p452_charts.clear_air_section(p452.clear_air_of(session, study)).encode()])


def loss_map_section(session: Session, study: Study, look: dict[str, Any], blob: bytes) -> Reply:
    return Reply(
        None, [p452_charts.loss_map_section(*p452.map_of(session, study, look, blob), session.terrain).encode()]
    )


def rain(_session: Session, result: dict[str, Any]) -> Html:
    return p452_charts.rain_charts(result)


def rain_section(_session: Session, result: dict[str, Any]) -> Reply:
    return Reply(None, [p452_charts.rain_section(result).encode()])
