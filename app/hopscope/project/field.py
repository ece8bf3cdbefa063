"""Declaring inputs with their units, limits and help, and checking their values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from hopscope.errors import InputError
from hopscope.notes import Note, NoteKind
from hopscope.phrases import Amount, Phrase, joined, phrase

End = Literal["a", "b"]
ENDS: tuple[End, End] = ("a", "b")
STANDARD_K = 4 / 3
ASSUMED_INPUT = NoteKind(
    "assumed-input", "{label} {value}", "assumption", "A column or option is empty, so its default is used."
)


def other_end(end: str) -> End:
    """Name the far end of a link."""
    return "b" if end == "a" else "a"


@dataclass(frozen=True)
class Field:
    """One input: a column of a table, or an option of a study. Readers, flags, forms and docs are made from it."""

    name: str
    label: str
    unit: str = ""
    limits: tuple[float, float] | None = None
    """None for text."""
    default: float | str | None = None
    """What is assumed if it is empty."""
    help: str = ""
    aliases: tuple[str, ...] = ()
    """Other headers, in lower case without spaces, units or the end's letter."""
    group: str = "radio"
    """The part of the form that holds it."""
    required: bool = False
    choices: tuple[str, ...] = ()
    end: End | None = None
    link_only: bool = False
    """Only the link's own analysis reads it, so that analysis can tell when it had no effect."""
    names_file: bool = False
    """Its value is the name of a side file."""

    @property
    def label_with_end(self) -> str:
        """The label with the end's letter, such as `Antenna height A`."""
        return f"{self.label} {self.end.upper()}" if self.end else self.label

    def check(self, value: float | str, name: str | None = None) -> None:
        """Raise `InputError` if the value is not allowed. `name` replaces the field's own in the message."""
        name = name or self.name
        if self.choices and value not in self.choices:
            raise InputError(f"{name} is '{value}'; it must be {one_of(self.choices)}")
        if self.limits is None:
            return
        low, high = self.limits
        if isinstance(value, str) or not (math.isfinite(value) and low <= value <= high):
            in_ghz = self.unit == "MHz" and not isinstance(value, str) and 0 < value < low
            raise InputError(
                phrase(
                    "{name} is {value}, but {label} must be from {low} to {high}{hint}",
                    name=name,
                    value=f"'{value}'" if isinstance(value, str) else _quoted(value, self.unit),
                    label=self.label[0].lower() + self.label[1:],
                    low=Amount(low, self.unit, place="both if converted"),
                    high=f"{high:g}{self.unit}" if self.unit == "°" else Amount(high, self.unit, place="both"),
                    hint=". Is it in GHz?" if in_ghz else "",
                )
            )


def _quoted(value: float, unit: str) -> Amount:
    return Amount(value, unit, ".10g", "both if converted")


def column(
    label: str,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    *,
    assumed: float | str | None = None,
    default: Any = None,
    **details: Any,
) -> Any:
    """Declare a dataclass's member as an input, for `fields_of`.

    `assumed` is what a study takes if the member is None. `default` is the member's own default. `details` are further
    members of `Field`.
    """
    return field(default=default, metadata={"field": Field("", label, unit, limits, assumed, **details)})


def fields_of(record: type) -> dict[str, Field]:
    """Collect the members of a dataclass that were declared with `column`, by name."""
    members = (member for member in fields(record) if "field" in member.metadata)
    return {member.name: replace(member.metadata["field"], name=member.name) for member in members}


def one_of(choices: Iterable[str]) -> str:
    """List choices for a message: `H or V`, or `one of: A, B, C`."""
    choices = list(choices)
    return " or ".join(choices) if len(choices) <= 2 else f"one of: {', '.join(choices)}"


def describe(field: Field, value: float | str) -> Phrase:
    """Write an input with its value, such as `Antenna height A 30 m`."""
    return joined(" ", [field.label_with_end, _amount(field, value)])


def assumption(field: Field, value: float | str) -> Note:
    """Make the note that says that this value was assumed for an input."""
    return ASSUMED_INPUT(name=field.name, label=field.label_with_end, value=_amount(field, value))


def _amount(field: Field, value: float | str) -> Amount | str:
    if value == STANDARD_K:
        return "= 4/3"
    return value if isinstance(value, str) else Amount(value, field.unit, ".6g")


def default_text(field: Field) -> str:
    """Write a field's default as a user would type it."""
    if field.default == STANDARD_K:
        return "4/3"
    return f"{field.default:.6g}" if isinstance(field.default, float) else str(field.default or "")


def check_given(record: object, fields: Mapping[str, Field]) -> None:
    """Check each member of a record that has a value and a field."""
    for name, value in vars(record).items():
        if value is not None and name in fields:
            fields[name].check(value)


def check_order(record: object, low: str, high: str) -> None:
    """Raise `InputError` unless member `low` is less than member `high`, where both are given."""
    low_value, high_value = getattr(record, low), getattr(record, high)
    if low_value is not None and high_value is not None and low_value >= high_value:
        raise InputError(f"{low} is {low_value:g}, but it must be less than {high}, which is {high_value:g}")
