"""Text that keeps the amounts in it, so that a report can show them in other units.

A template is a format string whose fields may name a unit:

    {gap:.0f m}      250 m       820 ft
    {start:km .2f}   km 3.20     mile 1.99
    {end:.2f (km)}   4.10        2.55

A field may also be given an `Amount` or another `Phrase`.
"""

import math
import re
from collections.abc import Iterable, Mapping
from functools import cache
from string import Formatter
from typing import Any, Literal, NamedTuple, Self

UnitPlace = Literal["after", "before", "hidden", "if converted", "both", "both if converted"]
"""Where an amount's unit goes. The last two keep the metric amount beside a converted one, as when a file is quoted."""
_STYLE = r"[+,]?(?:\.\d+)?[dfge]"
_SPECS: dict[UnitPlace, str] = {
    "hidden": rf"(?P<style>{_STYLE}) \((?P<unit>.+)\)",
    "after": rf"(?P<style>{_STYLE}) (?P<unit>.+)",
    "before": rf"(?P<unit>\S+) (?P<style>{_STYLE})",
}


class Amount(NamedTuple):
    """A metric value with its unit, and how it is written."""

    value: float
    unit: str
    style: str = "g"
    place: UnitPlace = "after"

    def __str__(self) -> str:
        return self.around(format(self.value, self.style), self.unit)

    def around(self, digits: str, unit: str) -> str:
        """Join digits and a unit, with the unit in this amount's place."""
        unconverted = self.place in ("if converted", "both if converted") and unit == self.unit
        if not unit or self.place == "hidden" or unconverted:
            return digits
        return f"{unit} {digits}" if self.place == "before" else f"{digits} {unit}"


Part = str | Amount


class Phrase(str):
    """Metric text that also holds its words and amounts apart, in `parts`.

    Build one with `phrase` or `joined`. An f-string or `+` gives a plain string, which has lost the amounts.
    """

    parts: tuple[Part, ...]

    def __new__(cls, parts: Iterable[Part] = ()) -> Self:
        parts = tuple(parts)
        self = super().__new__(cls, "".join(map(str, parts)))
        self.parts = parts
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.parts,)


def parts_of(value: object) -> tuple[Part, ...]:
    """Split a phrase, an amount, an exception or any other value into the parts of a phrase."""
    if isinstance(value, Exception) and len(value.args) == 1:
        value = value.args[0]
    if isinstance(value, Phrase):
        return value.parts
    return (value if isinstance(value, Amount) else str(value),)


def phrase(template: str, /, **values: object) -> Phrase:
    """Fill in a template. The template is ours; users' text goes in the values."""
    return Phrase(fill(template, values)[0])


def joined(separator: str, items: Iterable[object]) -> Phrase:
    """Join phrases as `str.join` does, and keep their amounts."""
    parts = [part for item in items for part in (separator, *parts_of(item))]
    return Phrase(parts[1:])


def fill(template: str, values: dict[str, Any]) -> tuple[list[Part], dict[str, Any]]:
    """Fill in a template, and return the parts with the values. A value with a unit has become an `Amount`."""
    parts: list[Part] = []
    values = dict(values)
    for words, name, style, unit, place in template_fields(template):
        parts.append(words)
        if name is None:
            continue
        value = values[name]
        if unit:
            values[name] = Amount(float(value[0] if isinstance(value, Amount) else value), unit, style, place)
            parts.append(values[name])
        elif style:
            parts.append(format(value, style))
        else:
            parts += parts_of(value)
    return parts, values


@cache
def template_fields(template: str) -> list[tuple[str, str | None, str, str, UnitPlace]]:
    """Parse a template into the words before each field, and the field's name, style, unit and unit's place."""
    fields: list[tuple[str, str | None, str, str, UnitPlace]] = []
    for words, name, spec, _ in Formatter().parse(template):
        for place, pattern in _SPECS.items():
            if found := re.fullmatch(pattern, spec or ""):
                fields.append((words, name, found["style"].replace("d", ".0f"), found["unit"], place))
                break
        else:
            fields.append((words, name, spec or "", "", "after"))
    return fields


def parts_to_json(text: object) -> list[Any] | None:
    """List a phrase's parts for JSON. Gives None if it has no amount, because its text then says everything."""
    parts = parts_of(text)
    if not any(map(_is_measured, parts)):
        return None
    return [part._asdict() if isinstance(part, Amount) and _is_measured(part) else str(part) for part in parts if part]


def _is_measured(part: Part) -> bool:
    return isinstance(part, Amount) and bool(part.unit) and math.isfinite(part.value)


def parts_from_json(parts: list[Any]) -> list[Part]:
    """Read back what `parts_to_json` gave."""
    return [part if isinstance(part, str) else Amount(**part) for part in parts]


def words_in(plain: Mapping[str, Any], key: str) -> Phrase:
    """Read a sentence from JSON, with the amounts that `KEY_parts` holds."""
    return Phrase(parts_from_json(plain.get(f"{key}_parts", [plain[key]])))
