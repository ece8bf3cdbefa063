"""The table of passive repeaters."""

from pathlib import Path

from hopscope.errors import InputError, problem_of
from hopscope.formats.answers import Answers
from hopscope.formats.kinds import Reading, table_kind
from hopscope.formats.tables.records import read_rows
from hopscope.notes import file_note
from hopscope.project.passive import PASSIVE_FIELDS, FaultyPassive, Passive


def _read(path: Path, answers: Answers) -> Reading:
    rows, notes = read_rows(path, PASSIVE_FIELDS, answers)
    records: list[Passive | FaultyPassive] = []
    problems = []
    for row in rows:
        try:
            records.append(Passive(**row.values(PASSIVE_FIELDS)))
        except InputError as error:
            problems.append(problem_of(error, row.file, row.line))
            records.append(FaultyPassive(row.cells.get("link", ""), problems[-1].phrase()))
    return Reading(records, problems, [file_note(path.name, note) for note in notes])


KINDS = (table_kind("passives", PASSIVE_FIELDS, Passive)._replace(read=_read),)
