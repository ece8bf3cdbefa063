"""The report: one HTML file that needs nothing else."""

import datetime
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any

from hopscope import __version__
from hopscope.reports import link_html, sections
from hopscope.reports.map_chart import network_svg
from hopscope.reports.markup import Html, join, notes, picture, tag
from hopscope.studies.link import LinkResult
from hopscope.studies.p452.loss_map import LossMap
from hopscope.studies.p452.path import ClearAirResult
from hopscope.studies.p452.rain import RainScatterResult
from hopscope.studies.scatter.pair import ScatterResult
from hopscope.terrain.mosaic import Terrain

Study = ScatterResult | ClearAirResult | LossMap | RainScatterResult
_METHODS = (
    "Free space: ITU-R P.525. Gases: P.676-13 Annex 1. Diffraction: delta-Bullington of P.452-17. Rain: P.530-17 with "
    "P.838-3. Multipath: as named for each link. Availability counts flat multipath fading and rain only, without "
    "diversity, selective fading or equipment faults. Terrain scatter: F.1096-1. Clear air and rain "
    "scatter: P.452. Trees and buildings count only as "
    "far as the terrain data holds them. An asterisk marks a result that rests on an assumed value."
)


def html_report(
    links: Iterable[LinkResult] = (),
    studies: Iterable[Study] = (),
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
) -> str:
    """With `terrain`, the maps get shaded relief. `problems` are listed as left out."""
    links = list(links)
    parts = [*map(sections.link_section, links), *(_section(study, terrain) for study in studies)]
    return assemble([link.to_json() for link in links], parts, terrain, problems)


def _section(study: Study, terrain: Terrain | None) -> Html:
    match study:
        case ScatterResult():
            return sections.scatter_section(study, terrain)
        case ClearAirResult():
            return sections.clear_air_section(study)
        case LossMap():
            return sections.loss_map_section(study.to_json(), study.layer(), terrain)
        case RainScatterResult():
            return sections.rain_section(study.to_json())


def assemble(
    links: Sequence[dict[str, Any]], parts: Iterable[Html], terrain: Terrain | None, problems: Iterable[object]
) -> str:
    styles = "".join((resources.files(__package__) / name).read_text("utf-8") for name in ("results.css", "report.css"))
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
            link_html.summary_table(links),
        ]
    if left_out := notes(problems, "error"):
        front += [tag("h3", "Left out"), left_out]
    body = tag("body", tag("header", *front, tag("p", _METHODS, class_="muted")), join(parts))
    return "<!doctype html>\n" + tag("html", head, body, lang="en")
