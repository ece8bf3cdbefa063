"""The report: one file that needs nothing else."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope import __version__
from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.reports.core.blocks import Block, Blocks, Heading, NoteList, Paragraph, Picture
from hopscope.reports.core.map_chart import network_svg
from hopscope.reports.core.units import using, words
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
    """Write a report of links and studies as one HTML page that needs no other file.

    `links` are results of `analyse_link`, and `studies` are results of any other study. With `terrain`, the maps get
    shaded relief. `problems` are listed as left out. `detail` is `list`, `summary` or `detailed`: a row, a page or
    every figure for each link. `units` is `metric` or `us`. See docs/library.md.
    """
    with using(units):
        return render.html_file(_report_blocks(links, studies, terrain=terrain, problems=problems, detail=detail))


def save_report(
    path: str | PathLike[str], links: Iterable[LinkResult] = (), studies: Iterable[Any] = (), **options: Any
) -> None:
    """Save a report of links and studies as HTML, PDF, XLSX or JSON.

    The ending of `path` chooses the format. The other arguments are those of `html_report`.
    """
    path, suffix = Path(path), Path(path).suffix.lower()
    if suffix == ".json":
        parts = {"links": links, "studies": studies}
        whole = {name: [result.to_json() for result in results] for name, results in parts.items()}
        path.write_text(json_text(whole | {"errors": [*map(str, options.get("problems", ()))]}), "utf-8")
    elif suffix in render.SUFFIXES:
        with using(options.pop("units", "metric")):
            path.write_bytes(render.file_bytes(suffix, lambda: _report_blocks(links, studies, **options)))
    else:
        raise InputError(f"cannot write {path.name}; its name must end in .html, .pdf, .xlsx or .json")


def _report_blocks(
    links: Iterable[LinkResult],
    studies: Iterable[Any],
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
    detail: str = "summary",
) -> Blocks:
    if detail not in link_summary.DETAILS:
        raise InputError(f"detail is '{detail}'; it must be one of: {', '.join(link_summary.DETAILS)}")
    links = list(links)
    sections: Blocks = [link_section(link, detail == "detailed") for link in links if detail != "list"]
    sections += [_section(study, terrain) for study in studies]
    return [*front_page([link.to_json() for link in links], terrain, problems), *sections]


def _section(study: Any, terrain: Terrain | None) -> Block:
    match study:
        case ScatterResult():
            return terrain_scatter_charts.scatter_section(study, terrain)
        case LossMap():
            return p452_charts.loss_map_section(study, terrain)
        case RainScatterResult():
            return p452_charts.rain_section(study, terrain)
    if type(study).__name__ not in _SECTIONS:
        raise InputError(f"a report has no section for a {type(study).__name__}")
    module, function = _SECTIONS[type(study).__name__].rsplit(".", 1)
    write = getattr(import_module(f"{__package__}.{module}"), function)
    return write(study, terrain) if "terrain" in signature(write).parameters else write(study)


def front_page(
    links: Sequence[dict[str, Any]] = (), terrain: Terrain | None = None, problems: Iterable[object] = ()
) -> Blocks:
    """Build the blocks that open a report: the title, the map and list of the links, and what was left out."""
    blocks: Blocks = [
        Heading("Microwave link report", 1),
        Paragraph(f"Hopscope {__version__}, {datetime.date.today()}", muted=True),
    ]
    if links:
        passed = sum(link["passed"] for link in links)
        blocks += [
            Paragraph(f"{passed} of {len(links)} links meet their clearance and availability targets."),
            Picture(network_svg(links, terrain), "Map of the links"),
            link_summary.summary_table(links),
        ]
    if left_out := [words(problem) for problem in problems]:
        blocks += [Heading("Left out"), NoteList(left_out, "error")]
    return [*blocks, Paragraph(_METHODS + _MARKS if links else _MARKS, muted=True)]


def study_report(suffix: str, section: Callable[[], Block], problems: Iterable[object] = ()) -> bytes:
    """Write a report that holds one section, in the format of `suffix`."""
    return render.file_bytes(suffix, lambda: [*front_page(problems=problems), section()])
