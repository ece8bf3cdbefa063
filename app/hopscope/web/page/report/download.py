"""Writing the project's report, as the form describes it."""

import datetime
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.project.options.network import check_is_on
from hopscope.reports.core import units
from hopscope.reports.customer.left_out import lacks_terrain
from hopscope.reports.customer.options import file_name, stored_link_ids, stored_sections
from hopscope.web.page.interference.network import live
from hopscope.web.page.interference.network.run import study_inputs
from hopscope.web.page.interference.network.study import network_study
from hopscope.web.page.page import Page
from hopscope.web.page.report.form import ReportForm
from hopscope.web.page.shell.activity import sentence
from hopscope.web.page.shell.pool import CHARTS
from hopscope.web.page.storage.full_results import full_results
from hopscope.web.page.storage.project import Entry, Project
from hopscope.web.page.widgets import dom

JOB = "report"
_KINDS = {".pdf": "application/pdf", ".html": "text/html", ".json": "application/json"}


def name_of_file(page: Page, form: ReportForm, suffix: str) -> str:
    """Name the report's file after the project, the revision and today's date."""
    return file_name(page.project.shown_title, form.texts.get("revision", ""), datetime.date.today(), suffix)


def left_out(entries: list[Entry]) -> list[Entry]:
    """List the links that have no result. Another operator's link needs none."""
    return [entry for entry in entries if not entry.result and not entry.row.cells.get("other_operator")]


async def download_report(page: Page, form: ReportForm, suffix: str) -> list[str]:
    """Wait for the links' results and checks, write the report, and have the browser save it.

    Gives the warnings about names that this format cannot show. If their fonts cannot be fetched, nothing is saved.
    """
    # The click itself may have ended an edit, and each job starts the next.
    for job in ("logo", "files", "sites", "links", live.JOB):
        await page.activity.finished(job)
    network = await _network(page, form, suffix)
    project = page.project
    entries = form.entries()
    computed = [entry for entry in entries if entry.result]
    warnings: list[str] = []
    # A file's error may be about any link, so a report of some links has only their own.
    problems: list[object] = [*project.problems([])] if stored_link_ids(form.texts) is None else []
    problems += [_reason(entry, for_reader=suffix != ".json") for entry in left_out(entries)]
    if suffix == ".json":
        parts = [json_text({"links": await full_results(page.pool, computed), "errors": problems})]
    elif not (computed or form.studies() or problems):
        raise InputError("the report has no links")
    elif fault := await _load_fonts(page, form, suffix):
        return [fault]
    else:
        answer = await page.pool.run(
            "documents.report",
            CHARTS,
            lambda done, words: page.activity.report(JOB, done, words),
            suffix=suffix,
            texts=form.texts,
            project_title=project.shown_title if project.title or _has_table(project) else "",
            links=[(entry.row_json(), entry.interference) for entry in computed],
            problems=[units.words(problem) for problem in problems],
            studies=[(study.title, *study.section) for study in form.studies()],
            table=study_inputs(project) if check_is_on(project.settings) else None,
            network=network,
        )
        parts, warnings = answer.blobs, answer.value
    dom.download(name_of_file(page, form, suffix), parts, _KINDS.get(suffix, "application/octet-stream"))
    return warnings


async def _load_fonts(page: Page, form: ReportForm, suffix: str) -> str | None:
    """Load the fonts for the texts of a PDF file. Gives the reason if that fails."""
    rows = (entry.row.cells for entry in form.entries())
    characters = {character for texts in (form.texts, *rows) for text in texts.values() for character in text}
    text = " ".join(sorted(characters))
    if suffix != ".pdf" or text.isascii():
        return None
    page.activity.report(JOB, None, "Loading fonts")
    try:
        await page.pool.run("documents.load_fonts", CHARTS, text=text)
    except InputError as error:
        advice = "The HTML report needs none, and can be printed from your browser."
        return f"The PDF file was not written, because its fonts are missing. {sentence(error)} {advice}"
    return None


def _reason(entry: Entry, for_reader: bool) -> object:
    if entry.tiles and for_reader:
        return lacks_terrain(entry.name, entry.tiles)
    return entry.problem if entry.error else f"{entry.name} was not computed"


async def _network(page: Page, form: ReportForm, suffix: str) -> dict[str, Any] | None:
    """Give the arguments of the interference study, if the verdicts rest on it or the report lists its cases."""
    study = network_study(page)
    lists_cases = suffix == ".xlsx" or "interference" in stored_sections(form.texts)
    if suffix == ".json" or not check_is_on(page.project.settings) or not (lists_cases or study.is_current):
        return None
    found = await study.for_report()
    return found[1] if found else None


def _has_table(project: Project) -> bool:
    """Tell whether a project has a link table, after which it is named."""
    return any(file.kind == "links" for file in project.files)
