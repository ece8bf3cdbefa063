"""Numbers with units, as they are typed in cells and headers."""

import math
import re
from collections.abc import Callable

from hopscope.errors import InputError
from hopscope.geo.text import parse_angle
from hopscope.project.fields import Field


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: value * factor


def _watts(offset_db: float) -> Callable[[float], float]:
    return lambda value: 10 * math.log10(value) + offset_db if value > 0 else -math.inf


# For each unit of a field, the other units that convert to it.
_CONVERSIONS: dict[str, dict[str, Callable[[float], float]]] = {
    "m": {"ft": _times(0.3048), "feet": _times(0.3048), "metres": float, "meters": float},
    "MHz": {"ghz": _times(1e3), "khz": _times(1e-3), "hz": _times(1e-6)},
    "dBm": {"dbw": lambda value: value + 30, "w": _watts(30), "mw": _watts(0)},
    "dBi": {"dbd": lambda value: value + 2.15, "db": float},
    "°": {"deg": float, "degrees": float},
    "°C": {"degc": float},
    "%": {"pct": float},
    "hPa": {"mbar": float},
}
_CHOICE_WORDS = {"horizontal": "H", "vertical": "V", "p530": "P.530-17", "vigants": "Vigants-Barnett"}
_BLANKS = {"", "-", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none"}
_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D.*)?")


def squeeze(text: str) -> str:
    """Lower case, with letters and digits only."""
    return re.sub(r"[^a-z0-9]", "", text.lower().replace("³", "3"))


def converter(field: Field, unit: str) -> Callable[[float], float] | None:
    """From `unit` to the field's own; None if that is not a unit of this field."""
    if squeeze(unit) in ("", squeeze(field.unit)) and unit.strip() not in ("'", '"', "′"):
        return float
    return _CONVERSIONS.get(field.unit, {}).get(squeeze(unit))


def parse_value(field: Field, text: str, column_unit: str = "") -> float | str | None:
    """A cell's value in the field's unit, checked against its limits. None for an empty cell."""
    text = text.strip()
    is_free_text = field.limits is None and not field.choices
    if not text or (text.lower() in _BLANKS and not is_free_text):
        return None
    value: float | str = text
    if field.choices:
        value = ({squeeze(choice): choice for choice in field.choices} | _CHOICE_WORDS).get(squeeze(text), text)
    elif field.label in ("Latitude", "Longitude"):
        try:
            value = parse_angle(text, "lat" if field.label == "Latitude" else "lon")
        except InputError as error:
            raise InputError(f"{field.name}: {error}") from None
    elif field.limits:
        value = _parse_number(field, field.limits, text, column_unit)
    field.check(value)
    return value


def _parse_number(field: Field, limits: tuple[float, float], text: str, column_unit: str) -> float:
    plain = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text.lower()).replace("−", "-").replace("–", "-")
    if ratio := re.fullmatch(r"(\d+)/([1-9]\d*)", plain) if field.name == "k_factor" else None:
        return int(ratio[1]) / int(ratio[2])
    match = _QUANTITY.fullmatch(plain)
    convert = match and converter(field, match[2] or column_unit)
    readings = _readings(match[1]) if match else []
    if not convert or not readings:
        raise InputError(f"{field.name} is '{text}', which is not a number{field.unit and ' in '}{field.unit}")
    values = [convert(reading) for reading in readings]
    possible = {value for value in values if limits[0] <= value <= limits[1]}
    if len(possible) > 1:
        raise InputError(f"{field.name} is '{text}', which could be {readings[0]:g} or {readings[1]:g}")
    return possible.pop() if possible else values[0]


def _readings(digits: str) -> list[float]:
    """A comma may be a decimal mark or may group thousands."""
    spellings = [digits.replace(",", ".")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        spellings.append(digits.replace(",", ""))
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+,\d*", digits):
        spellings.append(digits.replace(".", "").replace(",", "."))
    return [float(text) for text in spellings if text.count(".") <= 1]


def typed_numbers(text: str) -> list[float]:
    """Numbers with spaces between them, in rising order."""
    try:
        values = sorted({float(word.strip(",;").replace(",", ".").replace("−", "-")) for word in text.split()})
    except ValueError:
        values = []
    if not values or not all(map(math.isfinite, values)):
        raise InputError(f"'{text}' is not a list of numbers with spaces between them")
    return values
