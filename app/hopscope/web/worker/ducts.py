"""Tasks of the Ducts view."""

from hopscope.reports.core.blocks import notes_of
from hopscope.reports.core.colours import FAIL
from hopscope.reports.core.markup import Html
from hopscope.reports.reflections.tables import duct_headline, duct_tables
from hopscope.reports.writers.html import to_html
from hopscope.studies.reflections.ducts import DuctResult
from hopscope.web.worker.analysis import Json, answer, mark, run_cached
from hopscope.web.worker.session import Session


def _result(session: Session, row: Json, options: Json) -> DuctResult:
    result: DuctResult = run_cached(session, "ducts", row, options)
    return result


def numbers(session: Session, row: Json, options: Json) -> Json:
    """Give the view's tables and its marks on the profile."""
    result = _result(session, row, options)
    marks = [mark("span", "No reflection", FAIL, stretch_km, []) for stretch_km in result.inhibited_km]
    return answer([duct_headline(result)], [notes_of(result), *duct_tables(result)], marks)


def chart(session: Session, row: Json, options: Json) -> Html:
    """Draw the rays or the height-gain curve."""
    from hopscope.reports.reflections.duct_charts import height_gain_chart, rays_chart

    draw = height_gain_chart if options.get("chart") == "height gain" else rays_chart
    return to_html([draw(_result(session, row, options))])
