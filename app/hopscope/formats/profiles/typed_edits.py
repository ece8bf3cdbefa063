"""Parsing the typed inputs of a profile's edits and surveys."""

from collections.abc import Iterable, Mapping
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.tables.records import Row
from hopscope.project.field import Field
from hopscope.project.profile_edits import EDITS
from hopscope.studies.profile.editor import ProfileEditor


def typed_values(fields: Iterable[Field], texts: Mapping[str, str]) -> dict[str, Any]:
    """Parse typed texts into the values of these fields."""
    known = {field.name: field for field in fields}
    if unknown := [name for name in texts if name not in known]:
        raise InputError(f"there is no input '{unknown[0]}' here; it takes {', '.join(known) or 'none'}")
    return Row(None, None, dict(texts)).values(known)


def apply_edit(editor: ProfileEditor, name: str, texts: Mapping[str, str]) -> None:
    """Run the edit of this name with typed inputs."""
    if name not in EDITS:
        raise InputError(f"there is no edit '{name}'; choose from {', '.join(EDITS)}")
    getattr(editor, name)(**typed_values(EDITS[name].fields, texts))
