"""Tasks about lists of sites and of sectors."""

from typing import Any

from hopscope.web.worker.session import Session


def rows(session: Session, keys: list[str]) -> dict[str, list[dict[str, Any]]]:
    """Give the rows of the lists that have these keys."""
    files = {path.parent.name: opened for path, opened in session.files.items()}
    return {key: [vars(row) for row in files[key].content] for key in keys if key in files}
