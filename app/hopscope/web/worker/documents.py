"""Whole reports, as HTML, PDF or XLSX."""

from collections.abc import Sequence
from typing import Any

from hopscope.formats.json_text import json_text
from hopscope.reports import document
from hopscope.reports.core.blocks import Blocks
from hopscope.reports.writers import render
from hopscope.web.worker.session import Reply, Session


def write(
    session: Session,
    suffix: str,
    sections: list[tuple[str, dict[str, Any]]],
    results: Sequence[dict[str, Any]] = (),
    problems: Sequence[str] = (),
    blob: bytes | None = None,
) -> Reply:
    """Write a whole report as a file.

    Each of `sections` is a task with its arguments, and returns a list of `Section`s. A task whose argument `blob` is
    true gets `blob` in its place. `results` are the links' results as listed, or in full for JSON.
    """
    if suffix == ".json":
        return Reply(None, [json_text({"links": results, "errors": problems}).encode()])

    def build() -> Blocks:
        blocks = document.front_page(results, session.terrain, problems)
        for index, (task, arguments) in enumerate(sections):
            session.progress(index / len(sections), "Writing the report")
            blocks += session.call(task, arguments | ({"blob": blob} if arguments.get("blob") else {}))
        return blocks

    return Reply(None, [render.file_bytes(suffix, build)])


def html_frame(session: Session, results: list[dict[str, Any]], problems: list[str]) -> Reply:
    """Write what stands before and after the sections of an HTML report, which the page joins itself."""
    frame = render.html_frame(document.front_page(results, session.terrain, problems))
    return Reply(None, [part.encode() for part in frame])
