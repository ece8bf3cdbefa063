"""What the studies' results have in common."""

from dataclasses import dataclass, is_dataclass
from typing import Any

from hopscope.notes import Noted, notes_json

_MOST_IN_REPR = 5


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The base of every study's result."""

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain dicts, lists, numbers and text, in metric units."""
        return record_json(self)

    def __init_subclass__(cls) -> None:
        # A dataclass keeps a `__repr__` that it finds in the class itself.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        """Show the first few names and figures. `to_json` gives them all."""
        simple = ((name, value) for name, value in vars(self).items() if isinstance(value, str | float))
        shown = [f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}" for name, value in simple]
        return f"<{' '.join([type(self).__name__, *shown[:_MOST_IN_REPR]])} …>"


def record_json(record: Any) -> dict[str, Any]:
    """Give a dataclass's public fields as JSON. Its `notes` become the keys `warnings` and `notes`."""
    # Not dataclasses.asdict, whose deep copies take as long as a link's analysis.
    plain: dict[str, Any] = {}
    for name in record.__dataclass_fields__:
        if name == "notes" and isinstance(record, Noted):
            plain |= notes_json(record.notes)
        elif not name.startswith("_"):
            value = getattr(record, name)
            plain[name] = value if isinstance(value, float) else _plain(value)
    return plain


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, float | str | dict):
        return value
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return record_json(value) if is_dataclass(value) else value
