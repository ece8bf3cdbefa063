"""What the studies' results have in common."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Result:
    def to_json(self) -> dict[str, Any]:
        return {item.name: _plain(getattr(self, item.name)) for item in fields(self) if not item.name.startswith("_")}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else value


def with_assumptions(warnings: Sequence[str], assumed: Sequence[str]) -> list[str]:
    """Each warning once, and then what was assumed."""
    return [*dict.fromkeys(warnings), *([f"Assumed: {'; '.join(assumed)}."] if assumed else [])]
