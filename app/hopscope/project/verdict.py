"""A link's five checks, and the verdict that they give. No numpy: the page imports this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from hopscope.phrases import Phrase, parts_from_json, parts_to_json

State = Literal["pass", "caution", "fail", "unchecked"]
CHECKS = ("path", "signal", "availability", "interference", "build")
VERDICTS: tuple[State, ...] = ("pass", "caution", "fail")
"""From the best to the worst. An unchecked check does not lower the verdict."""


@dataclass(frozen=True)
class Check:
    """One of the five checks of a link, with a sentence that gives the cause of its state."""

    check: str
    state: State
    message: str

    def to_json(self) -> dict[str, Any]:
        """Give `check`, `state` and `message`, with `parts` if the message holds an amount."""
        plain: dict[str, Any] = {"check": self.check, "state": self.state, "message": str(self.message)}
        if parts := parts_to_json(self.message):
            plain["parts"] = parts
        return plain

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "Check":
        """Read back what `to_json` gave."""
        return cls(plain["check"], plain["state"], Phrase(parts_from_json(plain.get("parts", [plain["message"]]))))


def verdict_of(checks: Iterable[Check]) -> State:
    """Give the worst state among the checks."""
    states = {check.state for check in checks}
    return next((state for state in reversed(VERDICTS) if state in states), "unchecked")


def outcome(checks: Iterable[Check]) -> dict[str, Any]:
    """Give the members of a link's result that follow from its checks: `verdict`, `passed` and `failures`."""
    checks = list(checks)
    verdict = verdict_of(checks)
    failures = [check.message for check in checks if check.state == "fail"]
    return {"verdict": verdict, "passed": verdict != "fail", "failures": failures}


def checks_of(result: Mapping[str, Any]) -> list[Check]:
    """Read the checks of a link's result from its JSON."""
    return [Check.from_json(check) for check in result["checks"]]


def with_check(result: Mapping[str, Any], new: Check) -> dict[str, Any]:
    """Replace one check in the JSON of a link's result, and give the JSON with its verdict brought up to date."""
    checks = [new if check.check == new.check else check for check in checks_of(result)]
    return {**result, **outcome(checks), "checks": [check.to_json() for check in checks]}
