"""Side tables, for the page's editor."""

from hopscope.formats.kinds import fields_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.tables.columns import foreign_header
from hopscope.formats.tables.headers import Vocabulary
from hopscope.formats.tables.records import Row, doubted, read_rows, with_positions
from hopscope.web.worker.session import Session


def cells(session: Session, kind: str, keys: list[str]) -> dict[str, list[dict[str, str]]]:
    """Each file's rows as they were typed, bad ones and foreign columns included."""
    fields = fields_of(kind)
    vocabulary = with_positions(fields)
    return {
        path.name: [_standing_alone(row, vocabulary) for row in read_rows(path, fields, session.answers[path])[0]]
        for path in session.files
        if path.parent.name in keys
    }


def _standing_alone(row: Row, vocabulary: Vocabulary) -> dict[str, str]:
    """Cells that mean the same under a plain header, and without the file's answers."""
    texts = {name: cell_text(row, name) for name in row.cells}
    if row.fault:
        name = next(name for name, field in vocabulary.fields.items() if field.limits)
        texts[name] = doubted(texts.get(name, ""))
    return texts | {foreign_header(header, any(vocabulary.match([header]))): text for header, text in row.extra.items()}
