"""Whole reports, as HTML, PDF or XLSX."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from hopscope.formats.json_text import json_text
from hopscope.reports import document
from hopscope.reports.core.markup import Html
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
    """Each section is a task with its arguments. One whose `blob` is true gets the blob."""
    if suffix == ".json":
        return Reply(None, [json_text({"links": results, "errors": problems}).encode()])
    # A package that is missing must be found so before the work, which would otherwise be done twice.
    import_module(
        {".pdf": "hopscope.reports.writers.pdf", ".xlsx": "hopscope.reports.writers.xlsx"}.get(suffix, __name__)
    )

    def build() -> str:
        parts = []
        for index, (task, arguments) in enumerate(sections):
            session.progress(index / len(sections), "Writing the report")
            given = arguments | ({"blob": blob} if arguments.get("blob") else {})
            parts.append(Html(session.run(task, given).blobs[0].decode()))
        return document.assemble(results, parts, session.terrain, problems)

    return Reply(None, [render.file_bytes(suffix, render.draw_for(suffix, build))])
