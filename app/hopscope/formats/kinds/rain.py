"""Rain statistics (.rai)."""

from pathlib import Path

from hopscope.formats.answers import Answers
from hopscope.formats.climate.rai import is_rai, read_rai
from hopscope.formats.kinds import FileKind, Reading
from hopscope.notes import file_note


def _read(path: Path, _answers: Answers) -> Reading:
    statistics = read_rai(path)
    return Reading(statistics, [], [file_note(path.name, note) for note in statistics.notes])


KINDS = (FileKind("rain", lambda path: 100 if is_rai(path) else 0, _read),)
