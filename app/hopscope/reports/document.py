"""The report: one file that needs nothing else."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope import catalogue
from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.reports.core.blocks import Section
from hopscope.reports.core.units import using
from hopscope.reports.customer.assembly import Progress, report_bytes
from hopscope.reports.customer.content import Report
from hopscope.reports.customer.left_out import reason
from hopscope.reports.customer.logo import read_logo
from hopscope.reports.customer.options import DETAILS, ReportOptions
from hopscope.reports.lettering.unprintable import watch_unprintable
from hopscope.reports.writers import render
from hopscope.studies.link.result import LinkResult, UncomputedLink
from hopscope.studies.network.results import NetworkResult
from hopscope.terrain.mosaic import Terrain

Links = Iterable[LinkResult | UncomputedLink]


def html_report(
    links: Links = (),
    studies: Iterable[Any] = (),
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
    detail: str = "summary",
    units: str = "metric",
    **options: Any,
) -> str:
    """Write a report of links and studies as one HTML page that needs no other file.

    `links` are results of `analyse_link`, and `studies` are results of any other study. With `terrain`, the maps get
    shaded relief. `problems` are listed as left out. `detail` is `list`, `summary` or `detailed`: a row, a page or
    every figure for each link. `units` is `metric` or `us`.

    The further options are `title`, `customer`, `author`, `revision` and `logo` for the cover; `sections` in place of
    `detail`; `paper`; `network`, a result of `network_interference` that joins the verdicts; `actions`, a sentence by
    link name; and `progress`. See docs/report.md.
    """
    options |= {"terrain": terrain, "problems": problems, "detail": detail, "units": units}
    return _file_bytes(".html", links, studies, **options).decode()


def save_report(path: str | PathLike[str], links: Links = (), studies: Iterable[Any] = (), **options: Any) -> None:
    """Save a report of links and studies as HTML, PDF, XLSX or JSON.

    The ending of `path` chooses the format. The other arguments are those of `html_report`. A character that no font
    has is printed as its code, with a `UnicodeWarning`.
    """
    path, suffix = Path(path), Path(path).suffix.lower()
    if suffix == ".json":
        results, problems = _computed(links, options.get("problems", ()), options.get("network"))
        parts = {"links": results, "studies": studies}
        whole = {name: [result.to_json() for result in results] for name, results in parts.items()}
        path.write_text(json_text(whole | {"errors": [*map(str, problems)]}), "utf-8")
    elif suffix in render.SUFFIXES:
        with watch_unprintable() as notes:
            path.write_bytes(_file_bytes(suffix, links, studies, **options))
        for note in notes:
            warnings.warn(note.text, UnicodeWarning, stacklevel=2)
    else:
        raise InputError(f"cannot write {path.name}; its name must end in .html, .pdf, .xlsx or .json")


def _file_bytes(
    suffix: str,
    links: Links,
    studies: Iterable[Any],
    *,
    terrain: Terrain | None = None,
    problems: Iterable[object] = (),
    detail: str = "summary",
    units: str = "metric",
    sections: Collection[str] | str | None = None,
    logo: str | PathLike[str] | bytes | None = None,
    network: NetworkResult | None = None,
    actions: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    **cover: Any,
) -> bytes:
    if detail not in DETAILS:
        raise InputError(f"detail is '{detail}'; it must be one of: {', '.join(DETAILS)}")
    if isinstance(sections, str):
        sections = [sections]
    picture = logo if logo is None or isinstance(logo, bytes) else read_logo(Path(logo))
    options = ReportOptions(sections=DETAILS[detail] if sections is None else sections, logo=picture, **cover)
    results, problems = _computed(links, problems, network)
    studies = list(studies)
    network = network or next((study for study in studies if _has_judged(study, results)), None)
    report = Report(
        results=results, options=options, terrain=terrain, problems=problems, network=network, actions=actions or {}
    )
    with using(units):
        return report_bytes(suffix, report, [partial(_sections, study, terrain) for study in studies], progress)


def _computed(
    links: Links, problems: Iterable[object], network: NetworkResult | None
) -> tuple[list[LinkResult], list[object]]:
    """Give the links' results, judged by the network's study, and the problems with those of the other links."""
    links = network.judge(links) if network else list(links)
    failed = (link for link in links if isinstance(link, UncomputedLink))
    errors = [reason(link.link, link.error) for link in failed]
    return [link for link in links if isinstance(link, LinkResult)], [*problems, *errors]


def _has_judged(study: object, results: list[LinkResult]) -> bool:
    """Tell whether a study is the one that gave these links their interference checks."""
    if not isinstance(study, NetworkResult):
        return False
    return all(one.link in study.links and study.links[one.link].check in one.checks for one in results)


def _sections(result: object, terrain: Terrain | None) -> list[Section]:
    study = catalogue.study_of(result)
    if study is None:
        raise InputError(f"a report has no section for a {type(result).__name__}")
    return [catalogue.load(study.section)(result, terrain)]


def study_report(suffix: str, section: Callable[[], Section], problems: Iterable[object] = ()) -> bytes:
    """Write a report that holds one section, in the format of `suffix`."""
    return report_bytes(suffix, Report(results=[], problems=list(problems)), [lambda: [section()]])
