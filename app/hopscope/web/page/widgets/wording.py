"""Names for new things, and faults in the words of the form on the screen, where a file's reader names columns."""

import re
from collections.abc import Iterable, Mapping
from itertools import count

from hopscope.project.field import Field

_EMPTY = " is empty"


def label_with_end(field: Field) -> str:
    return f"{field.label} {(field.end or '').upper()}".strip()


def unused_name(stem: str, taken: Iterable[str], suffix: str = "", joint: str = "-") -> str:
    """The stem alone, or else with a number from 2. Letter case does not tell names apart."""
    used = {name.casefold() for name in taken}
    return next(name for n in count(1) if (name := stem + f"{joint}{n}" * (n > 1) + suffix).casefold() not in used)


def only_unfinished(fault: str) -> bool:
    return all(re.fullmatch(rf"\w+{_EMPTY}", part) for part in fault.split("; "))


def in_labels(fault: str, fields: Mapping[str, Field]) -> str:
    def label(name: str) -> str:
        return label_with_end(fields[name]) if name in fields else name

    if only_unfinished(fault):
        names = (part.removesuffix(_EMPTY) for part in fault.split("; "))
        return "Still needed: " + ", ".join(map(label, names))
    # What stands in quotes is the user's own text.
    return re.sub(r"'[^']*'|\b\w+_\w+\b", lambda word: label(word[0]), fault)
