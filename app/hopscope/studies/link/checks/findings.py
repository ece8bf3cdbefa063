"""What a check finds in a group of links, and the sentences that it gives for one of them."""

from typing import NamedTuple

import numpy as np

from hopscope.phrases import Phrase, joined, phrase
from hopscope.project.verdict import VERDICTS, Check, State
from hopscope.studies.link.group import Values, any_link, either, value_at


class _Finding(NamedTuple):
    state: State
    where: Values
    template: str
    values: dict[str, Values]

    def sentence(self, row: int) -> Phrase:
        return phrase(self.template, **{name: value_at(value, row) for name, value in self.values.items()})


class Findings:
    """The findings of one check. A link's state is its worst finding, and its message joins all of that state."""

    def __init__(self, check: str) -> None:
        self._check = check
        self._found: list[_Finding] = []

    def add(self, state: State, where: Values, template: str, /, **values: Values) -> None:
        """Give this state to the links that meet a condition. The sentence is a template of `phrases.py`."""
        if any_link(where):
            self._found.append(_Finding(state, where, template, values))

    def rank(self) -> Values:
        """Give each link's state, as an index of `VERDICTS`."""
        worst: Values = 0
        for finding in self._found:
            if finding.state != "pass":
                worst = np.maximum(worst, either(finding.where, VERDICTS.index(finding.state), 0))
        return worst

    def of(self, row: int) -> Check:
        """Write the check of one link."""
        own = [finding for finding in self._found if value_at(finding.where, row)]
        state = max((finding.state for finding in own), key=VERDICTS.index)
        sentences = dict.fromkeys(finding.sentence(row) for finding in own if finding.state == state)
        return Check(self._check, state, joined(" ", sentences))


def second_is_more(first: Values, second: Values) -> Values:
    """Tell where the second value is truly greater, so that no rounding error decides which end is named."""
    return second > first + 1e-9


def rounded_down_pct(availability_pct: Values) -> Values:
    """Round an availability down to five decimals, as the reports do."""
    return np.floor(availability_pct * 1e5 + 1e-6) / 1e5
