"""Tasks of the Ducts view."""

from hopscope.project.options.reflections import DUCT_FIELDS, DuctOptions
from hopscope.reports.core.colours import FAIL
from hopscope.reports.core.markup import Html, join, notes
from hopscope.reports.reflections.tables import duct_heading, duct_tables
from hopscope.studies.reflections.ducts import DuctResult, ducts
from hopscope.web.worker.analysis import Json, answer, mark, run_cached
from hopscope.web.worker.session import Reply, Session


def _result(session: Session, row: Json, options: Json) -> DuctResult:
    result: DuctResult = run_cached(session, ducts, DuctOptions, DUCT_FIELDS, row, options)
    return result


def numbers(session: Session, row: Json, options: Json) -> Json:
    result = _result(session, row, options)
    marks = [mark("span", "No reflection", FAIL, stretch_km, []) for stretch_km in result.inhibited_km]
    return answer(duct_heading(result), join([notes(result.warnings), duct_tables(result)]), marks)


def chart(session: Session, row: Json, options: Json) -> Html:
    from hopscope.reports.reflections.duct_charts import height_gain_chart, rays_chart

    return (height_gain_chart if options.get("chart") == "height gain" else rays_chart)(_result(session, row, options))


def section(session: Session, row: Json, options: Json) -> Reply:
    from hopscope.reports.reflections.duct_charts import ducts_section

    return Reply(None, [ducts_section(_result(session, row, options)).encode()])
