"""A profile that a link names in its `profile` column."""

import re
from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.answers import Answers
from hopscope.formats.kinds import FileKind, Reading
from hopscope.formats.profiles.columns import Layout, RepeatedColumnError, find_layout, parse_number
from hopscope.formats.profiles.reader import read_profile, text_of


def is_profile(text: str) -> bool:
    """Tell whether a text is a profile: by its header, or as bare pairs that start at 0 and are not a pattern."""
    try:
        layout = find_layout(text[:200_000], most_lines=2000)
    except RepeatedColumnError:
        return not re.search("lat|freq", text[:2000].lower())
    except InputError:
        return False
    rows = [cells for _, cells in layout.rows]
    if layout.header:  # a link table may list distances and heights too
        linkish = sum(bool(re.search("lat(?!io)|freq", cell.lower())) for cell in layout.header) > 1
        placed = "lat" in layout.columns or layout.header[layout.columns["distance"][0]].lower() == "x"  # as GIS saves
        return not linkish and (not placed or _at_0(rows, layout))
    pairs = [[parse_number(cell, "") for cell in cells[:2]] for cells in rows if len(cells) > 1]
    along, heights = ([value for pair in pairs if (value := pair[i]) is not None] for i in (0, 1))
    if len(along) < 2 or not _at_0(rows, layout) or any(rows[0][2:]):
        return False
    # A pattern's angles end at a half or a whole turn, and start again for its second cut.
    angles = (along[-1] == 180 or 355 <= along[-1] <= 360) and max(heights, default=0) <= 80
    return not angles and min(along[1:]) > 0


def _at_0(rows: list[list[str]], layout: Layout) -> bool:
    place = layout.columns["distance"][0]
    return bool(rows) and place < len(rows[0]) and parse_number(rows[0][place], "") == 0


def _read(path: Path, answers: Answers) -> Reading:
    table = read_profile(path, units=answers.get("profile_units"))
    return Reading(table, [], list(table.notes))


KINDS = (FileKind("profile", lambda path: 2 if is_profile(text_of(path)[0]) else 0, _read),)
