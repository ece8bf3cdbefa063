"""Tasks of the Antenna heights view. Matplotlib loads only for those that draw."""

import numpy as np

from hopscope.project.link.link import columns_at
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Paragraph, notes_of, titled
from hopscope.reports.core.colours import CATEGORIES, FAIL, PASS
from hopscope.reports.core.markup import Html
from hopscope.reports.heights.tables import DIVERSITY_REPORT, comparison_table, heights_reports
from hopscope.reports.writers.html import to_html
from hopscope.studies.heights.records import HeightsResult
from hopscope.web.worker.analysis import Json, answer, apply_button, mark, run_cached, toolbar
from hopscope.web.worker.session import Session

_KEY = Paragraph("On the profile, the ray must pass above the orange line. Dashed green is the optimum.", muted=True)


def _result(session: Session, row: Json, options: Json) -> HeightsResult:
    result: HeightsResult = run_cached(session, "heights", row, options)
    return result


def numbers(session: Session, row: Json, options: Json) -> Json:
    """Give the view's tables, its buttons and its marks on the profile."""
    result = _result(session, row, options)
    best = result.optimum
    present = result.present
    curves = result.curves()
    words = f"Use the optimum: A {units.text(best.height_a_m, 'm')}, B {units.text(best.height_b_m, 'm')}"
    buttons = [apply_button(words, {"height_a_m": best.height_a_m, "height_b_m": best.height_b_m})]
    towers_m = {"a": result.tower_a_m, "b": result.tower_b_m}
    for end, least_m in result.least_height_m.items():
        words = f"{end.upper()} alone: {units.text(least_m, 'm')}"
        if least_m <= (towers_m[end] or 2000):
            buttons.append(apply_button(words, {columns_at(end).height_m: least_m}))
    reports = heights_reports(result)
    lowest = [
        apply_button(f"Use the least at {end.upper()}", {columns_at(end).diversity_height_m: least["least_height_m"]})
        for end, least in result.diversity.items()
    ]
    reports[DIVERSITY_REPORT].append(toolbar(lowest))
    at_km = present.critical_distance_km
    km = curves["distance_km"]
    at_m = float(np.interp(at_km, km, curves["lowest_m"]))
    marks = [
        mark("line", "", CATEGORIES[0], km, curves["lowest_m"]),
        mark("line", "", PASS, km, curves["optimum_m"], dashed=True),
        mark("point", "", PASS if present.meets else FAIL, [at_km], [at_m]),
    ]
    head: Blocks = [_KEY, toolbar(buttons), *comparison_table(result), notes_of(result)]
    return answer(head, titled(reports, folded=True), marks)


def chart(session: Session, row: Json, options: Json) -> Html:
    """Draw the trade-off chart."""
    from hopscope.reports.heights.charts import trade_off_chart

    return to_html([trade_off_chart(_result(session, row, options))])
