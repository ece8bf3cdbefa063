"""Tasks of the Reflections view."""

from hopscope.project.options.reflections import REFLECTION_FIELDS, ReflectionOptions
from hopscope.reports.core import units
from hopscope.reports.core.colours import CATEGORIES, INK
from hopscope.reports.core.markup import Html, join, notes, tag, titled
from hopscope.reports.reflections.tables import diversity_table, reflection_details, reflection_heading
from hopscope.studies.reflections.study import ReflectionResult, reflections
from hopscope.web.worker.analysis import Json, answer, apply_button, mark, run_cached
from hopscope.web.worker.session import Reply, Session


def _result(session: Session, row: Json, options: Json) -> ReflectionResult:
    result: ReflectionResult = run_cached(session, reflections, ReflectionOptions, REFLECTION_FIELDS, row, options)
    return result


def numbers(session: Session, row: Json, options: Json) -> Json:
    result = _result(session, row, options)
    marks, buttons = [], []
    if curves := result.curves():
        marks.append(mark("line", "", CATEGORIES[0], *curves["Reflected ray"]))
        marks.append(mark("line", "Plane", INK, *curves["Plane"]))
    if points := result.points:
        places = [point.distance_km for point in points], [point.elevation_m for point in points]
        marks.append(mark("point", "", CATEGORIES[2], *places))
    if proposed := {f"diversity_height_{p.end.lower()}_m": p.height_m for p in result.diversity if p.height_m}:
        buttons.append(apply_button("Use the proposed diversity", proposed))
    for plan in result.diversity:
        if plan.peak_height_m:
            words = f"Move {plan.end} to its peak, {units.text(plan.peak_height_m, 'm')}"
            buttons.append(apply_button(words, {f"height_{plan.end.lower()}_m": plan.peak_height_m}))
    rest = [
        notes(result.warnings),
        diversity_table(result),
        tag("p", *buttons, class_="toolbar") if buttons else None,
        titled(reflection_details(result, buttons=True), folded=True),
    ]
    return answer(reflection_heading(result), join(rest), marks)


def chart(session: Session, row: Json, options: Json) -> Html:
    from hopscope.reports.reflections.charts import sweep_chart

    result = _result(session, row, options)
    return sweep_chart(result, result.sweep)


def section(session: Session, row: Json, options: Json) -> Reply:
    from hopscope.reports.reflections.charts import reflections_section

    return Reply(None, [reflections_section(_result(session, row, options)).encode()])
