"""Reading numbers with units, as they are typed in cells and headers."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Literal

from hopscope.errors import InputError
from hopscope.geo.lengths import FOOT_M, METRES, MILE_KM
from hopscope.geo.text import parse_angle
from hopscope.project.field import Field
from hopscope.project.link.methods import MULTIPATH, RAIN


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: float(f"{value * factor:.15g}")  # so that 6.004 GHz is 6004 MHz to the last bit


def _watts(offset_db: float) -> Callable[[float], float]:
    return lambda value: 10 * math.log10(value) + offset_db if value > 0 else -math.inf


def _lengths(unit_m: float) -> dict[str, Callable[[float], float]]:
    sizes_m = {
        "m metre metres meter meters": 1,
        "km kilometres kilometers": 1000,
        "cm": 0.01,
        "mm": 0.001,
        "ft feet foot": FOOT_M,
        "in inch inches": 0.0254,
        "mi mile miles": METRES["mi"],
    }
    return {
        name: float if size == unit_m else _times(size / unit_m)
        for names, size in sizes_m.items()
        for name in names.split()
    }


def _negated(value: float) -> float:
    return -value


# For each unit of a field, the other units that convert to it.
_CONVERSIONS: dict[str, dict[str, Callable[[float], float]]] = {
    "m": _lengths(1),
    "km": _lengths(1000),
    "m²": {"ft2": _times(FOOT_M**2), "sqft": _times(FOOT_M**2), "sqm": float},
    "km²": {"mi2": _times(MILE_KM**2), "sqmi": _times(MILE_KM**2), "m2": _times(1e-6)},
    "MHz": {"ghz": _times(1e3), "khz": _times(1e-3), "hz": _times(1e-6)},
    "GHz": {"mhz": _times(1e-3)},
    "dBm": {"dbw": lambda value: value + 30, "kw": _watts(60), "mw": _watts(0)}
    | dict.fromkeys(("w", "watt", "watts"), _watts(30)),
    "dBi": {"dbd": lambda value: value + 2.15, "db": float},
    "°": {"deg": float, "degree": float, "degrees": float},
    "°C": {"degc": float} | dict.fromkeys(("f", "degf"), lambda value: (value - 32) / 1.8),
    "%": {"pct": float, "percent": float},
    "hPa": {"mbar": float, "mb": float, "kpa": _times(10)},
    "mm/h": {"mmhr": float, "inh": _times(25.4), "inhr": _times(25.4)},
    "Mbit/s": {"mbps": float, "gbps": _times(1e3), "gbits": _times(1e3)},
}
_NOTATIONS = ("dd", "dms", "dec", "decimal", "decimaldegrees", "decdeg", "deg", "degree", "degrees")
_HEMISPHERES: dict[str, dict[str, Callable[[float], float]]] = {
    "lat": dict.fromkeys((*_NOTATIONS, "n", "degn", "north", "ns"), float) | {"s": _negated, "south": _negated},
    "lon": dict.fromkeys((*_NOTATIONS, "e", "dege", "east", "ew"), float) | {"w": _negated, "west": _negated},
}
_UNITS = {unit for units in _CONVERSIONS.values() for unit in units} | {"dbm", "dbi", "dd", "dms", "mmh", "nkm", "hv"}
_SIGNS = {"'": "ft", "′": "ft", "’": "ft", '"': "in", "″": "in", "%": "pct", "°": "deg"}
_POLARIZATIONS = {
    "dual": """hv vh handv vandh hvpol horizontalvertical verticalhorizontal horizontalandvertical verticalandhorizontal
        both dualpol dualpolar dualpolarized dualpolarised dualpolarization dualpolarisation duallinear dualhv dp double
        cross xpic ccdp mimo mimo2x2 2x2mimo 2x2""",
    "slant": "45 4545 45deg slant45 45slant slanted dualslant dualslant45 x xpol",
    "circular": """rhcp lhcp rhc lhc rcp lcp cp circ rhcplhcp lhcprhcp dualcircular righthandcircular lefthandcircular
        rightcircular leftcircular circulaire zirkular""",
}
# Other spellings of a choice. Each counts only in a column that has that choice.
_CHOICE_ALIASES = (
    ("H", ("horizontal", "horizontale", "hor", "horiz", "hpol")),
    ("V", ("vertical", "verticale", "vertikal", "ver", "vert", "vpol")),
    *((choice, tuple(words.split())) for choice, words in _POLARIZATIONS.items()),
    ("yes", ("true", "y")),
    ("no", ("false", "n")),
    *((method.name, method.aliases) for method in (*MULTIPATH.values(), *RAIN.values())),
)
_BLANKS = {"", "-", "--", "–", "—", "n/a", "#n/a", "n.a.", "na", "nan", "null", "<null>", "none"}
_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D.*)?")
_BOOKKEEPERS_MINUS = re.compile(r"\( ?(\d(?:[\d.,]*\d)?) ?\)|(\d(?:[\d.,]*\d)?) ?[-−]")
_LONGEST_NUMBER = 100
_TYPED_MARKS = str.maketrans("´‘`“–", "'''\"-")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


@lru_cache(maxsize=4096)
def squeeze(text: str) -> str:
    """Reduce text to lower-case letters and digits, without accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.replace("º", "°")).lower())


def is_unit(text: str) -> bool:
    """Tell whether a word is the name or sign of a unit."""
    return text.strip("()[]") in _SIGNS or squeeze(text) in _UNITS


def is_blank(text: str) -> bool:
    """Tell whether a cell is empty, or holds a word for empty such as `n/a`."""
    return text.lower() in _BLANKS


def axis_of(field: Field) -> Literal["lat", "lon"] | None:
    """Tell whether a field is a latitude or a longitude. Gives None for any other."""
    word = field.label.lower().rpartition(" ")[2]
    if word == "latitude":
        return "lat"
    return "lon" if word == "longitude" else None


def converter(field: Field, unit: str) -> Callable[[float], float] | None:
    """Give the function that converts from `unit` to the field's own unit, or None if there is none."""
    unit = unit.strip()
    if unit in ("", field.unit):
        return float
    name = _SIGNS.get(unit) or squeeze(unit)
    if name and name == squeeze(field.unit):
        return float
    axis = axis_of(field)
    return (_HEMISPHERES[axis] if axis else _CONVERSIONS.get(field.unit, {})).get(name)


def parse_value(field: Field, text: str, column_unit: str = "") -> float | str | None:
    """Read a cell's value in the field's unit, and check it against the limits. An empty cell gives None."""
    text = text.strip()
    is_free_text = field.limits is None and not field.choices
    if not text or (text.lower() in _BLANKS and not is_free_text and text.lower() not in field.choices):
        return None
    value: float | str = text
    if not is_free_text and len(text) > _LONGEST_NUMBER:
        raise InputError(f"{field.name} is '{text[:40]}…', which is too long")
    if field.limits:
        text = text.translate(_FULL_WIDTH)
    if field.choices:
        words = {word: choice for choice, aliases in _CHOICE_ALIASES if choice in field.choices for word in aliases}
        value = (words | {squeeze(choice): choice for choice in field.choices}).get(squeeze(text), text)
    elif axis := axis_of(field):
        try:
            value = parse_angle(_plain_angle(with_unit(text, column_unit)), axis)
        except InputError as error:
            raise InputError(f"{field.name}: {error}") from None
    elif field.limits:
        value = _parse_number(field, field.limits, text, column_unit)
    field.check(value)
    return value


def with_unit(text: str, unit: str) -> str:
    """Add its column's unit to a bare number, or its column's hemisphere to a bare angle."""
    endings = "0123456789." + ("°'\"′″" if unit in ("s", "south", "w", "west") else "")
    return f"{text} {unit}" if unit and text and text[-1] in endings else text


def with_leading_minus(cell: str) -> str:
    """Rewrite (84.17) or 84.17-, as accounting formats have it, to -84.17. Any other cell stays as it is."""
    found = _BOOKKEEPERS_MINUS.fullmatch(cell) if cell.endswith((")", "-", "−")) else None
    return f"-{found[1] or found[2]}" if found else cell


def _plain_angle(text: str) -> str:
    """Rewrite the spellings of an angle that `parse_angle` does not know."""
    if re.fullmatch(r"-?\d+\.\d+", text):
        return text
    text = re.sub(r"(?i)\b(n)orth\b|\b(s)outh\b|\b(e)ast\b|\b(w)est\b", lambda found: found[0][0], text)
    text = re.sub(r"(?<=\d)d\s*(\d+)m\s*([\d.,]+)s", r" \1 \2 ", text)
    text = re.sub(r"(?i)(?<=\d)\s*(?:degrees|deg|d(?=\s*\d)|˚)", "°", text).translate(_TYPED_MARKS)
    # DDMMSS or DDDMMSS beside a hemisphere, as licences give it.
    return re.sub(r"^(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)\s*([NSEW])$", r"\1 \2 \3 \4", text)


def _parse_number(field: Field, limits: tuple[float, float], text: str, column_unit: str) -> float:
    plain = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text.lower()).replace("−", "-").replace("–", "-")
    if field.name.startswith("height"):
        plain = plain.removesuffix("agl").removesuffix("(agl)").rstrip()
    if not field.unit and (ratio := re.fullmatch(r"(-?\d+)/([1-9]\d*)", plain)):
        return int(ratio[1]) / int(ratio[2])
    match = _QUANTITY.fullmatch(plain)
    convert = match and converter(field, match[2] or column_unit)
    readings = _readings(match[1]) if match else []
    if not convert or not readings:
        wanted = f"a number in {field.unit}" if field.unit else "a number"
        raise InputError(f"{field.name} is '{text}', which is not {wanted}")
    values = [convert(reading) for reading in readings]
    possible = {value for value in values if limits[0] <= value <= limits[1]}
    if len(possible) > 1:
        raise InputError(f"{field.name} is '{text}', which could be {readings[0]:g} or {readings[1]:g}")
    return possible.pop() if possible else values[0]


def _readings(digits: str) -> list[float]:
    """List the values that the digits could mean, since a comma may be a decimal mark or may group thousands."""
    spellings = [digits.replace(",", ".")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        spellings.append(digits.replace(",", ""))
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})", digits):
        spellings.append(digits.replace(".", "").replace(",", "."))
    return [float(text) for text in spellings if text.count(".") <= 1]


def finite_number(name: str, text: str) -> float:
    """Read a plain number that has no unit or limits, as in validation files."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{name} is '{text}', which is not a number")
    return value


def typed_numbers(text: str) -> list[float]:
    """Read numbers with spaces between them, and sort them in rising order."""
    try:
        values = sorted({float(word.strip(",;").replace(",", ".").replace("−", "-")) for word in text.split()})
    except ValueError:
        values = []
    if not values or not all(map(math.isfinite, values)):
        raise InputError(f"'{text}' is not a list of numbers with spaces between them")
    return values


def other_units(field: Field) -> tuple[str, ...]:
    """List the common other units that a field may be typed in.

    For an angle, this is the other hemisphere that its column may count as positive.
    """
    if axis := axis_of(field):
        return ("south",) if axis == "lat" else ("west",)
    usual = ("ft", "cm", "in", "m", "mi", "GHz", "kHz", "Hz", "W", "mW", "dBW", "dBd", "°F", "in/h")
    return tuple(unit for unit in usual if unit != field.unit and converter(field, unit))
