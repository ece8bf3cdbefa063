"""One state of the project in its history, and the change between two states in words."""

import json
from typing import Any, NamedTuple

from hopscope.formats.links.cells import cell_text
from hopscope.formats.tables.records import Row
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.web.page.storage.project import Entry, UserFile
from hopscope.web.page.widgets import forms

_MOST_NAMED = 3


class State(NamedTuple):
    """All that undo brings back. The settings are JSON."""

    files: list[tuple[UserFile, dict[str, Any]]]
    entries: list[tuple[Entry, Row, UserFile | None, bool]]
    settings: str


def change_words(earlier: State, later: State) -> str:
    """Say in a few words what was done between two states."""
    old_files, new_files = ({file.name: values for file, values in state.files} for state in (earlier, later))
    old_rows, new_rows = ({item[0]: item[1] for item in state.entries} for state in (earlier, later))
    if added := [name for name in new_files if name not in old_files]:
        return f"adding {_listed(added, 'files')}"
    if removed := [name for name in old_files if name not in new_files]:
        return f"removing {_listed(removed, 'files')}"
    read_again = [name for name in new_files if new_files[name]["key"] != old_files[name]["key"]]
    if read_again and earlier.settings == later.settings:
        return f"the change to {_listed(read_again, 'files')}"
    if added := [entry.name for entry in new_rows if entry not in old_rows]:
        return f"adding {_listed(added, 'links')}"
    if removed := [entry.name for entry in old_rows if entry not in new_rows]:
        return f"deleting {_listed(removed, 'links')}"
    edited = [entry for entry, row in new_rows.items() if row != old_rows[entry]]
    if len(edited) == 1:
        return _edit_words(edited[0].name, old_rows[edited[0]], new_rows[edited[0]])
    if edited:
        return f"the changes to {_listed([entry.name for entry in edited], 'links')}"
    before, after = json.loads(earlier.settings), json.loads(later.settings)
    changed = [kind for kind in ("sites", "sectors") if before.get(kind) != after.get(kind)]
    return f"the change to the {changed[0]}" if changed else "the change of a setting"


def _edit_words(link: str, old: Row, new: Row) -> str:
    changed = [field for name, field in FIELDS.items() if cell_text(old, name) != cell_text(new, name)]
    if len(changed) != 1:
        return f"the change to {_listed([field.label_with_end for field in changed], 'values')} of {link}"
    field = changed[0]
    before, after = (forms.shown_text(field, cell_text(row, field.name)) or "empty" for row in (old, new))
    return f"changing {units.label(field.label_with_end, field.unit)} of {link} from {before} to {after}"


def _listed(names: list[str], plural: str) -> str:
    return ", ".join(names) if 0 < len(names) <= _MOST_NAMED else f"{len(names):,} {plural}"
