"""Tasks about lists of sites."""

from typing import Any

from hopscope.web.worker.session import Session


def rows(session: Session, keys: list[str]) -> dict[str, list[dict[str, Any]]]:
    """Give the rows of the lists of sites that have these keys."""
    lists = {path.parent.name: opened.content for path, opened in session.files.items() if opened.kind == "sites"}
    return {key: [vars(row) for row in lists[key]] for key in keys if key in lists}
