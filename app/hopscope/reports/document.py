"""The report: one file that needs nothing else."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope import __version__, catalogue
from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.reports.core.blocks import Blocks, Heading, NoteList, Paragraph, Picture, Section
from hopscope.reports.core.map_chart import network_svg
from hopscope.reports.core.units import using, words
from hopscope.reports.link import summary as link_summary
from hopscope.reports.link.sections import link_section
from hopscope.reports.writers import render
from hopscope.studies.link.analysis import LinkResult
from hopscope.terrain.mosaic import Terrain

_METHODS = (
    "Free space: ITU-R P.525. Gases: P.676-13 Annex 1. Diffraction, multipath and rain: as named for each link. "
    "Beyond the horizon, troposcatter counts too. Availability counts propagation only, not equipment faults. Trees "
    "and buildings count only as far as the terrain data or the profile holds them. "
)
_VERDICT = "A link's verdict is the worst of its five checks: path, signal, availability, interference and build."
_UNCHECKED = "Interference is unchecked for {count:,} of them, which does not lower a verdict."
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


def _section(result: object, terrain: Terrain | None) -> Section:
    study = catalogue.study_of(result)
    if study is None:
        raise InputError(f"a report has no section for a {type(result).__name__}")
    section: Section = catalogue.load(study.section)(result, terrain)
    return section


def front_page(
    links: Sequence[dict[str, Any]] = (), terrain: Terrain | None = None, problems: Iterable[object] = ()
) -> Blocks:
    """Build the blocks that open a report: the title, the map and list of the links, and what was left out."""
    blocks: Blocks = [
        Heading("Microwave link report", 1),
        Paragraph(f"Hopscope {__version__}, {datetime.date.today()}", muted=True),
    ]
    if links:
        sentences = [link_summary.verdict_counts(links), _VERDICT]
        if unchecked := sum(map(_interference_is_unchecked, links)):
            sentences.insert(1, _UNCHECKED.format(count=unchecked))
        blocks += [
            Paragraph(" ".join(sentences)),
            Picture(network_svg(links, terrain), "Map of the links"),
            link_summary.summary_table(links),
        ]
    if left_out := [words(problem) for problem in problems]:
        blocks += [Heading("Left out"), NoteList(left_out, "error")]
    return [*blocks, Paragraph(_METHODS + _MARKS if links else _MARKS, muted=True)]


def _interference_is_unchecked(link: dict[str, Any]) -> bool:
    """Tell this from a full result, or from one of the page's list, which has the state of that check alone."""
    states = {check["check"]: check["state"] for check in link.get("checks", ())}
    return bool(link.get("interference", states.get("interference", "unchecked")) == "unchecked")


def study_report(suffix: str, section: Callable[[], Section], problems: Iterable[object] = ()) -> bytes:
    """Write a report that holds one section, in the format of `suffix`."""
    return render.file_bytes(suffix, lambda: [*front_page(problems=problems), section()])
