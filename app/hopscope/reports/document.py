"""The report: one HTML file that needs nothing else."""

import datetime
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any

from hopscope import __version__
from hopscope.reports import link_html, scatter_html
from hopscope.reports.map_chart import network_svg, scatter_map
from hopscope.reports.markup import Html, join, notes, picture, tag
from hopscope.reports.profile_chart import profile_svg
from hopscope.reports.scatter_charts import delay_svg, what_if_svg
from hopscope.studies.link import LinkResult
from hopscope.studies.scatter.pair import ScatterResult
from hopscope.terrain.mosaic import Terrain

_METHODS = (
    "Free space: ITU-R P.525. Gases: P.676-13 Annex 1. Diffraction: delta-Bullington of P.452-17. Rain: P.530-17 with "
    "P.838-3. Multipath: as named for each link. Availability counts flat multipath fading and rain only, without "
    "diversity, selective fading or equipment faults. Terrain scatter: F.1096-1. Trees and buildings count only as "
    "far as the terrain data holds them. An asterisk marks a result that rests on an assumed value."
)


def html_report(
    links: Iterable[LinkResult] = (),
    scatter: Iterable[ScatterResult] = (),
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
) -> str:
    """With `terrain`, the maps get shaded relief. `problems` are listed as left out."""
    links = list(links)
    sections = [*map(link_section, links), *(scatter_section(result, terrain) for result in scatter)]
    return assemble([link.to_json() for link in links], sections, terrain, problems)


def link_section(result: LinkResult) -> Html:
    plain = result.to_json()
    chart = picture(profile_svg(result), f"Path profile of {result.link}")
    source = tag("p", f"Terrain: {', '.join(result.terrain_files)}", class_="muted")
    return tag("section", link_html.link_heading(plain), chart, link_html.link_tables(plain), source)


def scatter_section(result: ScatterResult, terrain: Terrain | None, what_if: dict[str, Any] | None = None) -> Html:
    plain = result.to_json()
    parts = [
        tag("h2", f"Terrain scatter from {result.tx} into {result.rx}"),
        scatter_html.scatter_heading(plain),
        picture(scatter_map(plain, result.layer(), terrain), "Map of where the scatter comes from"),
        scatter_html.scatterer_table(plain),
    ]
    if result.delay_profile:
        parts += [picture(delay_svg(plain), "Power-delay profile"), scatter_html.delay_caption(plain)]
    if what_if:
        parts.append(picture(what_if_svg(what_if["name"], what_if["points"]), "What-if"))
    return tag("section", *parts, scatter_html.gamma_table(plain))


def assemble(
    links: Sequence[dict[str, Any]], sections: Iterable[Html], terrain: Terrain | None, problems: Iterable[object]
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
    body = tag("body", tag("header", *front, tag("p", _METHODS, class_="muted")), join(sections))
    return "<!doctype html>\n" + tag("html", head, body, lang="en")
