"""What the studies' results have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Result:
    def to_json(self) -> dict[str, Any]:
        return {item.name: _plain(getattr(self, item.name)) for item in fields(self) if not item.name.startswith("_")}


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, float | str | dict):
        return value
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if not is_dataclass(value):
        return value
    # Not dataclasses.asdict, whose deep copies take as long as a link's analysis.
    return {name: item if isinstance(item, float) else _plain(item) for name, item in vars(value).items()}


def with_assumptions(warnings: Sequence[str], assumed: Sequence[str]) -> list[str]:
    """Each warning once, and then what was assumed."""
    return [*dict.fromkeys(warnings), *([f"Assumed: {'; '.join(assumed)}."] if assumed else [])]
