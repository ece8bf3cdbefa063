"""The clearance criteria that a link may have beside its target: a fixed height, a second K, and a least height."""

import math
from typing import NamedTuple

import numpy as np

from hopscope.models.clearance.antenna_heights import Criterion, criterion_m
from hopscope.phrases import Phrase, phrase
from hopscope.project.link.inputs import Inputs
from hopscope.studies.link.checks.findings import Findings
from hopscope.studies.link.group import GroupInputs
from hopscope.studies.link.path import LinkPath, longest_wave_m

_COLUMNS = ("clearance_fixed_m", "second_k", "second_clearance_f1", "second_fixed_m", "least_clearance_m")


class Criteria(NamedTuple):
    """A link's clearance criteria. The least clearance is a criterion over a flat Earth."""

    first: Criterion
    second: Criterion | None
    least: Criterion | None


def link_criteria(inputs: Inputs, design_k: float, minimum_k: float) -> Criteria:
    """Give a link's criteria. It has a second one if any of that one's three columns is filled in."""
    first = Criterion(design_k, inputs.number("clearance_target_f1"), inputs.given_or_zero("clearance_fixed_m"))
    least_m = inputs.given("least_clearance_m")
    least = Criterion(math.inf, 0.0, least_m) if least_m else None
    return Criteria(first, _second_criterion(inputs, minimum_k), least)


def _second_criterion(inputs: Inputs, minimum_k: float) -> Criterion | None:
    """Give the second criterion. An empty K is the minimum K, and an empty clearance is a ray that grazes."""
    k, f1, fixed_m = (inputs.given(name) for name in ("second_k", "second_clearance_f1", "second_fixed_m"))
    if k is None and f1 is None and fixed_m is None:
        return None
    return Criterion(k or minimum_k, f1 or 0.0, fixed_m or 0.0)


def check_criteria(findings: Findings, inputs: GroupInputs, path: LinkPath) -> None:
    """Fail a link that misses one of these criteria. A link that has any is a group of its own."""
    if all(inputs.typed(name) is None for name in _COLUMNS):
        return
    wave_m, start_km = float(longest_wave_m(inputs)), 0.0
    for hop in path.hops:
        near_km, top_m = hop.profile.distance_km[1:-1], hop.profile.top_m[1:-1]
        room_m = np.interp(near_km, [0, hop.length_km], hop.antennas_m) - top_m
        for words, criterion in _in_words(link_criteria(inputs, hop.k_factor, hop.minimum_k)):
            short_m = criterion_m(near_km, hop.length_km, wave_m, criterion) - room_m
            findings.add(
                "fail",
                short_m.max() > 1e-6,
                "At {distance:.1f km} the ray is {short:.1f m} too low for {criterion}.",
                "Too little clearance at {distance:.1f km}",
                distance=start_km + near_km[short_m.argmax()],
                short=np.ceil(10 * short_m.max()) / 10,
                criterion=words,
            )
        start_km += hop.length_km


def _in_words(criteria: Criteria) -> list[tuple[Phrase, Criterion]]:
    """Describe the criteria that ask for more than the clearance target alone."""
    first, second, least = criteria
    found = []
    if first.fixed_m:
        found.append((phrase("{f1:g} F1 and the fixed height of {fixed:g m}", f1=first.f1, fixed=first.fixed_m), first))
    if second:
        words = "the second criterion, {f1:g} F1 at K = {k:.3g}" + (" and {fixed:g m} more" if second.fixed_m else "")
        found.append((phrase(words, f1=second.f1, k=second.k_factor, fixed=second.fixed_m), second))
    if least:
        found.append((phrase("the least clearance of {least:g m}", least=least.fixed_m), least))
    return found
