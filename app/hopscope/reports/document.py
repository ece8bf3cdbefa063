"""The report: one file that needs nothing else."""

import datetime
from collections.abc import Iterable, Sequence
from importlib import import_module, resources
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope import __version__
from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.reports.core.map_chart import network_svg
from hopscope.reports.core.markup import Html, join, notes, picture, tag
from hopscope.reports.core.units import using
from hopscope.reports.link import summary as link_summary
from hopscope.reports.link.sections import link_section
from hopscope.reports.p452 import charts as p452_charts
from hopscope.reports.terrain_scatter import charts as terrain_scatter_charts
from hopscope.reports.writers import render
from hopscope.studies.link.analysis import LinkResult
from hopscope.studies.p452.loss_map import LossMap
from hopscope.studies.p452.rain import RainScatterResult
from hopscope.studies.terrain_scatter.pair import ScatterResult
from hopscope.terrain.mosaic import Terrain

# For each class of result that `_section` does not name itself, the function in this package that writes its section.
# One with maps takes `terrain`.
_SECTIONS = {
    "ClearAirResult": "p452.charts.clear_air_section",
    "MethodComparison": "link.sections.comparison_section",
    "Solution": "link.sections.solution_section",
    "Chain": "link.sections.chain_section",
    "HeightsResult": "heights.charts.heights_section",
    "ReflectionResult": "reflections.charts.reflections_section",
    "DiffractionResult": "diffraction.charts.diffraction_section",
    "TerrainData": "profile.charts.terrain_data_section",
    "DuctResult": "reflections.duct_charts.ducts_section",
    "EarthResult": "earth_station.charts.earth_section",
    "PatternView": "pattern.charts.pattern_section",
    "NetworkResult": "network.charts.network_section",
    "ChannelSearch": "network.channels.channels_section",
}
_METHODS = (
    "Free space: ITU-R P.525. Gases: P.676-13 Annex 1. Diffraction: delta-Bullington of P.452-17. Multipath and rain: "
    "as named for each link. Availability counts propagation only, not equipment faults. Trees and buildings count "
    "only as far as the terrain data or the profile holds them. "
)
_MARKS = "An asterisk marks a result that rests on an assumed value."


def html_report(
    links: Iterable[LinkResult] = (),
    studies: Iterable[Any] = (),
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
    detail: str = "summary",
    units: str = "metric",
) -> str:
    """With `terrain`, the maps get shaded relief. `problems` are listed as left out."""
    if detail not in link_summary.DETAILS:
        raise InputError(f"detail is '{detail}'; it must be {' or '.join(link_summary.DETAILS)}")
    links = list(links)
    with using(units):
        parts = [link_section(link, detail == "detailed") for link in links if detail != "list"]
        parts += [_section(study, terrain) for study in studies]
        return assemble([link.to_json() for link in links], parts, terrain, problems)


def save_report(
    path: str | PathLike[str], links: Iterable[LinkResult] = (), studies: Iterable[Any] = (), **options: Any
) -> None:
    """As HTML, PDF, XLSX or JSON, by the file's ending. The options are those of `html_report`."""
    path, suffix = Path(path), Path(path).suffix.lower()
    if suffix == ".json":
        parts = {"links": links, "studies": studies}
        whole = {name: [result.to_json() for result in results] for name, results in parts.items()}
        path.write_text(json_text(whole | {"errors": [*map(str, options.get("problems", ()))]}), "utf-8")
    elif suffix in render.SUFFIXES:
        with using(options.get("units", "metric")):
            html = render.draw_for(suffix, lambda: html_report(links, studies, **options))
            path.write_bytes(render.file_bytes(suffix, html))
    else:
        raise InputError(f"cannot write {path.name}; its name must end in .html, .pdf, .xlsx or .json")


def _section(study: Any, terrain: Terrain | None) -> Html:
    match study:
        case ScatterResult():
            return terrain_scatter_charts.scatter_section(study, terrain)
        case LossMap():
            return p452_charts.loss_map_section(study.to_json(), study.layer(), terrain)
        case RainScatterResult():
            return p452_charts.rain_section(study.to_json())
    if type(study).__name__ not in _SECTIONS:
        raise InputError(f"a report has no section for a {type(study).__name__}")
    module, function = _SECTIONS[type(study).__name__].rsplit(".", 1)
    write = getattr(import_module(f"{__package__}.{module}"), function)
    return Html(write(study, terrain) if "terrain" in signature(write).parameters else write(study))


def assemble(
    links: Sequence[dict[str, Any]], parts: Iterable[Html], terrain: Terrain | None, problems: Iterable[object]
) -> str:
    styles = "".join(
        (resources.files(__package__) / "writers" / name).read_text("utf-8") for name in ("results.css", "report.css")
    )
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag(
            "meta",
            http_equiv="Content-Security-Policy",
            content="default-src 'none'; img-src data:; style-src 'unsafe-inline'",
        ),
        tag("title", "Hopscope report"),
        tag("style", Html(styles)),
    )
    front = [
        tag("h1", "Microwave link report"),
        tag("p", f"Hopscope {__version__}, {datetime.date.today()}", class_="muted"),
    ]
    if links:
        passed = sum(link["passed"] for link in links)
        front += [
            tag("p", f"{passed} of {len(links)} links meet their clearance and availability targets."),
            picture(network_svg(links, terrain), "Map of the links"),
            link_summary.summary_table(links),
        ]
    if left_out := notes(problems, "error"):
        front += [tag("h3", "Left out"), left_out]
    body = tag("body", tag("header", *front, tag("p", _METHODS * bool(links), _MARKS, class_="muted")), join(parts))
    return "<!doctype html>\n" + tag("html", head, body, lang="en")
