"""Tasks of the Antenna heights view. Matplotlib loads only for those that draw."""

import numpy as np

from hopscope.project.options.heights import HEIGHT_FIELDS, HeightOptions
from hopscope.reports.core import units
from hopscope.reports.core.colours import CATEGORIES, FAIL, PASS
from hopscope.reports.core.markup import Html, join, notes, tag, titled
from hopscope.reports.heights.tables import heights_reports, heights_summary
from hopscope.studies.heights.records import HeightsResult
from hopscope.studies.heights.study import antenna_heights
from hopscope.web.worker.analysis import Json, answer, apply_button, mark, run_cached
from hopscope.web.worker.session import Reply, Session

_KEY = tag("p", "On the profile, the ray must pass above the orange line. Dashed green is the optimum.", class_="muted")


def _result(session: Session, row: Json, options: Json) -> HeightsResult:
    result: HeightsResult = run_cached(session, antenna_heights, HeightOptions, HEIGHT_FIELDS, row, options)
    return result


def numbers(session: Session, row: Json, options: Json) -> Json:
    result = _result(session, row, options)
    best, present, curves = result.optimum, result.present, result.curves()
    words = f"Use the optimum: A {units.text(best.height_a_m, 'm')}, B {units.text(best.height_b_m, 'm')}"
    buttons = [apply_button(words, {"height_a_m": best.height_a_m, "height_b_m": best.height_b_m})]
    for end, least_m in result.least_height_m.items():
        words = f"{end.upper()} alone: {units.text(least_m, 'm')}"
        if least_m <= (getattr(result, f"tower_{end}_m") or 2000):
            buttons.append(apply_button(words, {f"height_{end}_m": least_m}))
    reports = heights_reports(result)
    lowest = (
        apply_button(f"Use the least at {end.upper()}", {f"diversity_height_{end}_m": least["least_height_m"]})
        for end, least in result.diversity.items()
    )
    title = next(iter(reports))
    reports[title] = join([reports[title], tag("p", *lowest, class_="toolbar")])
    at_km, km = present.critical_distance_km, curves["distance_km"]
    at_m = float(np.interp(at_km, km, curves["lowest_m"]))
    marks = [
        mark("line", "", CATEGORIES[0], km, curves["lowest_m"]),
        mark("line", "", PASS, km, curves["optimum_m"], dashed=True),
        mark("point", "", PASS if present.meets else FAIL, [at_km], [at_m]),
    ]
    head = join([_KEY, tag("p", *buttons, class_="toolbar"), heights_summary(result), notes(result.warnings)])
    return answer(head, titled(reports, folded=True), marks)


def chart(session: Session, row: Json, options: Json) -> Html:
    from hopscope.reports.heights.charts import trade_off_chart

    return trade_off_chart(_result(session, row, options))


def section(session: Session, row: Json, options: Json) -> Reply:
    from hopscope.reports.heights.charts import heights_section

    return Reply(None, [heights_section(_result(session, row, options)).encode()])
