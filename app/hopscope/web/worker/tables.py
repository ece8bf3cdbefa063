"""Tasks for the page's editor of side tables."""

from hopscope.formats.kinds import fields_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.tables.columns import foreign_header
from hopscope.formats.tables.headers import Vocabulary
from hopscope.formats.tables.records import Row, doubted, read_rows, with_positions
from hopscope.web.worker.session import Session


def cells(session: Session, kind: str, keys: list[str]) -> dict[str, list[dict[str, str]]]:
    """Give each file's rows as they were typed, including bad rows and unknown columns."""
    fields = fields_of(kind)
    vocabulary = with_positions(fields)
    return {
        path.name: [_standing_alone(row, vocabulary) for row in read_rows(path, fields, session.answers[path])[0]]
        for path in session.files
        if path.parent.name in keys
    }


def _standing_alone(row: Row, vocabulary: Vocabulary) -> dict[str, str]:
    """Give a row's cells so that they mean the same under a plain header, without the file's answers."""
    texts = {name: cell_text(row, name) for name in row.cells}
    if row.fault:
        name = next(name for name, field in vocabulary.fields.items() if field.limits)
        texts[name] = doubted(texts.get(name, ""))
    return texts | {foreign_header(header, any(vocabulary.match([header]))): text for header, text in row.extra.items()}
