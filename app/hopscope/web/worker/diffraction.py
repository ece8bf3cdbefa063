"""Tasks of the Diffraction view. Only `chart` and `section` need matplotlib."""

import json
from typing import Any

import numpy as np

from hopscope.catalogue import PATH_STUDIES, load
from hopscope.errors import InputError
from hopscope.formats.tables.quantities import parse_value
from hopscope.phrases import phrase
from hopscope.project.link.methods import DIFFRACTION_METHODS
from hopscope.project.options.diffraction import CHART_FIELD
from hopscope.reports.core.blocks import NoteList, Section
from hopscope.reports.core.colours import CATEGORIES, FAIL
from hopscope.reports.core.markup import Html, tag
from hopscope.reports.core.numbers import number
from hopscope.reports.diffraction import tables as diffraction_tables
from hopscope.reports.writers.html import to_html
from hopscope.studies.diffraction.study import NOT_THE_LINKS_METHOD, DiffractionResult
from hopscope.web.worker.analysis import answer, run_cached, toolbar
from hopscope.web.worker.session import Session

_RAY_POINTS = 120


def numbers(session: Session, row: dict[str, Any], options: dict[str, str]) -> dict[str, Any]:
    """Give the view's tables and its marks on the profile."""
    result = _result(session, row, options)
    head = diffraction_tables.headline(result)
    if (
        NOT_THE_LINKS_METHOD.is_in(result.notes)
        and result.chosen.loss_db is not None
        and result.method in DIFFRACTION_METHODS
    ):
        cells = json.dumps({"diffraction_method": result.method})
        head.append(toolbar([tag("button", "Use this method for the link", data_apply=cells)]))
    return answer(head, diffraction_tables.details(result), _marks(result))


def chart(session: Session, row: dict[str, Any], options: dict[str, str]) -> Html:
    """Draw the chosen chart."""
    from hopscope.reports.diffraction.charts import one_chart

    result = _result(session, row, options)
    try:
        return to_html([one_chart(result, _chart_name(options))])
    except InputError as error:  # a bad range must not take the numbers away
        return to_html([NoteList([phrase("No chart: {cause}.", cause=error.message)], "error")])


def section(session: Session, study: str, row: dict[str, Any], options: dict[str, str]) -> list[Section]:
    """Build the report's section, with a table of the curve that the view shows."""
    return [load(PATH_STUDIES[study].section)(_result(session, row, options), tabulated=_chart_name(options))]


def _chart_name(options: dict[str, str]) -> str:
    return str(parse_value(CHART_FIELD, options.get("chart", "")) or CHART_FIELD.default)


def _result(session: Session, row: dict[str, Any], options: dict[str, str]) -> DiffractionResult:
    result: DiffractionResult = run_cached(session, "diffraction", row, options)
    return result


def _marks(result: DiffractionResult) -> list[dict[str, Any]]:
    path = result.profile()
    km = path["distance_km"]
    marks = []

    def mark(kind: str, at_km: Any, heights: str, colour: str, label: str) -> dict[str, Any]:
        at = {"distance_km": list(map(float, at_km)), "height_m": np.interp(at_km, km, path[heights]).tolist()}
        return at | {"kind": kind, "colour": colour, "label": label}

    if not result.whole_path:
        marks.append({"kind": "span", "distance_km": [result.start_km, result.end_km], "label": "Segment"})
    if result.obstructed or not result.whole_path:
        corners_km = km[path["corners"][:: 1 + len(path["corners"]) // _RAY_POINTS]]
        marks.append(
            mark("line", np.union1d(corners_km, np.linspace(km[0], km[-1], _RAY_POINTS)), "ray_m", CATEGORIES[2], "")
        )
    for step in result.chosen.steps:
        if step.distance_km is not None and step.loss_db:
            marks.append(mark("point", [step.distance_km], "ground_m", FAIL, f"{number(step.loss_db, 1)} dB"))
    return marks
