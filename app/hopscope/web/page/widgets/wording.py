"""Naming new things, and writing errors with a form's labels in place of the columns' names."""

import re
from collections.abc import Iterable, Mapping
from itertools import chain, count, groupby

from hopscope.errors import MissingValueProblem, Problem
from hopscope.phrases import Part, Phrase, parts_of, phrase
from hopscope.project.field import Field


def unused_name(stem: str, taken: Iterable[str], suffix: str = "", joint: str = "-") -> str:
    """Find a free name: the stem alone, or else with a number from 2. Letter case does not tell names apart."""
    used = {name.casefold() for name in taken}
    numbered = (f"{stem}{joint}{n}{suffix}" for n in count(2))
    return next(name for name in chain([stem + suffix], numbered) if name.casefold() not in used)


def in_labels(problem: Problem, fields: Mapping[str, Field]) -> Phrase:
    """Write a problem's message with the form's labels in place of the columns' names."""

    def label(name: str) -> str:
        return fields[name].label_with_end if name in fields else name

    if isinstance(problem, MissingValueProblem):
        return phrase("Still needed: {labels}", labels=", ".join(map(label, problem.names)))
    parts: list[Part] = []
    for is_text, run in groupby(parts_of(problem.message), lambda part: isinstance(part, str)):
        if is_text:
            # What stands in quotes is the user's own text.
            parts.append(re.sub(r"'[^']*'|\b\w+_\w+\b", lambda word: label(word[0]), "".join(map(str, run))))
        else:
            parts += run
    return Phrase(parts)
