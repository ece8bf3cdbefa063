"""Whole reports, as HTML, PDF or XLSX."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import link_table, parse_link
from hopscope.formats.tables.records import Row
from hopscope.phrases import phrase
from hopscope.project.options.network import NETWORK_FIELDS, NetworkOptions
from hopscope.project.verdict import Check
from hopscope.reports.core.blocks import Section
from hopscope.reports.customer.actions import best_actions
from hopscope.reports.customer.assembly import Study, report_bytes
from hopscope.reports.customer.content import Report
from hopscope.reports.customer.loaded import with_loaded_results
from hopscope.reports.customer.options import stored_options
from hopscope.reports.lettering.shaping import printable
from hopscope.reports.lettering.unprintable import watch_unprintable
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.network.results import LinkInterference, NetworkResult
from hopscope.web.worker.exchange import land_cover, typed_options
from hopscope.web.worker.network import HeldStudy, with_study
from hopscope.web.worker.session import Reply, Session

Plain = dict[str, Any]
_PACKAGES = {".pdf": "reportlab", ".xlsx": "openpyxl"}


def write(session: Session, suffix: str, sections: list[tuple[str, Plain]]) -> Reply:
    """Write studies as a file. Each of `sections` is a task with its arguments, and returns a list of `Section`s."""
    studies = [partial(session.call, task, arguments) for task, arguments in sections]
    return _written(session, suffix, Report(results=[]), studies)


def _written(session: Session, suffix: str, report: Report, studies: Sequence[Study]) -> Reply:
    """Give a file, with the warnings about characters that it cannot show."""
    with watch_unprintable() as notes:
        data = report_bytes(suffix, report, studies, session.progress)
    return Reply([note.text for note in notes], [data])


def load_fonts(_session: Session, text: str) -> Reply:
    """Load the fonts that a text needs. A long task that missed one would have to start again."""
    printable(text)
    return Reply(None)


def report(
    session: Session,
    suffix: str,
    texts: dict[str, str],
    project_title: str,
    links: list[tuple[Plain, Plain | None]],
    problems: Sequence[str] = (),
    studies: Sequence[tuple[str, str, Plain]] = (),
    table: Plain | None = None,
    network: Plain | None = None,
) -> Reply:
    """Write the project's report, with the options in the `texts` of its form.

    Each of `links` is a row with its interference check, and each of `studies` is a title, a task and its arguments.
    `table` has the `rows` of all links and the `options` of their interference, unless that check is off. `network` has
    the arguments of the study that gave the checks, if there was one besides the live check.
    """
    if suffix in _PACKAGES:
        import_module(_PACKAGES[suffix])  # now, because the task starts again if the package must be loaded
    options = stored_options(texts, project_title)
    session.progress(0.0, "Writing the report")
    own = [parse_link(Row(**row)) for row, _ in links]
    results = []
    interference = {}
    for result, (_, found) in zip(analyse_links(own, session.terrain, session.library), links, strict=True):
        if not isinstance(result, LinkResult):
            raise InputError(f"{result.link} has changed meanwhile; download the report again")
        if found is not None:
            interference[result.link] = _interference(found)
            result = interference[result.link].applied_to(result)
        results.append(result)

    others = link_table([Row(**row) for row in table["rows"]], []).links if table else []
    rules = None
    with suppress(InputError):  # the links' checks already say that the settings cannot be used
        if table:
            rules = NetworkOptions(**typed_options(table["options"], NETWORK_FIELDS), land_cover=land_cover(session))
    whole = Report(
        results=results,
        options=options,
        terrain=session.terrain,
        problems=problems,
        network=_network_result(session, **network) if network else None,
        clear_air_only=True,
        interference=interference,
    )
    whole = with_loaded_results(whole, own, session.library)
    actions = best_actions(whole, own, others, session.library, rules, session.progress)
    sections = [partial(_saved_study, session, *study) for study in studies]
    return _written(session, suffix, replace(whole, actions=actions), sections)


def _interference(found: Plain) -> LinkInterference:
    members: dict[str, Any] = {name: found.get(name) for name in LinkInterference._fields}
    members["check"] = Check.from_json(found["check"])
    return LinkInterference(**members)


@with_study
def _network_result(held: HeldStudy) -> NetworkResult:
    return held.result


def _saved_study(session: Session, title: str, task: str, arguments: Plain) -> list[Section]:
    try:
        sections: list[Section] = session.call(task, arguments)
    except InputError as error:
        words = "the study '{title}' cannot be computed, so the report was not written: {cause}"
        raise InputError(phrase(words, title=title, cause=error.message)) from None
    return sections
