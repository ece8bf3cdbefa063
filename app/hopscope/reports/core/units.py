"""Metric or US units, for what people read. Values inside Hopscope and in JSON are always metric."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hopscope.errors import InputError, Problem
from hopscope.geo.lengths import FOOT_M, MILE_KM
from hopscope.phrases import Amount, parts_of
from hopscope.reports.core.numbers import Figure, number

SYSTEMS = ("metric", "us")
# The US unit, with the factor and the offset that lead to it.
_US = {
    "m": ("ft", 1 / FOOT_M, 0.0),
    "km": ("mi", 1 / MILE_KM, 0.0),
    "m²": ("ft²", 1 / FOOT_M**2, 0.0),
    "km²": ("mi²", 1 / MILE_KM**2, 0.0),
    "mm/h": ("in/h", 1 / 25.4, 0.0),
    "°C": ("°F", 1.8, 32.0),
}
_NOMINAL = ".2g"  # the style of a size by which a thing is sold, such as a dish
_system = "metric"


def system() -> str:
    """Give the chosen system: `metric` or `us`."""
    return _system


def choose(chosen: str) -> None:
    """Choose the system that all later output is shown in."""
    global _system
    if chosen not in SYSTEMS:
        raise InputError(f"units must be {' or '.join(SYSTEMS)}")
    _system = chosen


@contextmanager
def using(chosen: str) -> Iterator[None]:
    """Choose a system for the length of a `with` block."""
    before = _system
    choose(chosen)
    try:
        yield
    finally:
        choose(before)


def name(unit: str) -> str:
    """Give the unit that stands for a metric one in the chosen system."""
    return _US[unit][0] if _system == "us" and unit in _US else unit


def shown(value: Any, unit: str) -> Any:
    """Convert a metric number or array to the chosen system. None stays None."""
    if value is None or name(unit) == unit:
        return value
    return value * _US[unit][1] + _US[unit][2]


def label(words: str, unit: str) -> str:
    """Write a column's or an axis's title, such as `Height (ft)`."""
    return f"{words} ({name(unit)})" if unit else words


def figure(value: float | None, unit: str, decimals: int = 2) -> Figure:
    """Show a metric value in the chosen system without its unit, for a column or a tile that names the unit."""
    return number(shown(value, unit), decimals)


def brief(value: float | None, unit: str) -> Figure:
    """Show a metric value as `figure` does, with one decimal unless that would be 0."""
    is_whole = value is None or round(shown(value, unit), 1) % 1 == 0
    return figure(value, unit, 0 if is_whole else 1)


def text(value: float | None, unit: str, decimals: int = 2) -> Figure:
    """Show a metric value in the chosen system with its unit."""
    gap = "" if unit in ("", "°") else " "
    return figure(value, unit, decimals).between(after=gap + name(unit))


def words(message: object) -> str:
    """Write a note, a phrase, a problem or an error with its amounts in the chosen system."""
    if _system == "metric":
        return str(message)
    parts = parts_of(message.phrase() if isinstance(message, Problem) else message)
    return "".join(part if isinstance(part, str) else _amount_text(part) for part in parts)


def _amount_text(amount: Amount) -> str:
    if name(amount.unit) == amount.unit:
        return str(amount)
    value = shown(amount.value, amount.unit)
    # About three significant digits, and no fewer decimals than the metric text has.
    decimals = next((n for n, least in enumerate((99.5, 9.95, 0.1)) if abs(value) >= least), 4 if value else 0)
    if amount.style.endswith("f"):
        decimals = max(decimals, len(format(0.0, amount.style).partition(".")[2]))
    elif amount.style == _NOMINAL and abs(value) >= 1:
        decimals = 0 if round(value, 1) % 1 == 0 else min(decimals, 1)
    unit = "mile" if amount.place == "before" and amount.unit == "km" else name(amount.unit)
    converted = amount.around(number(value, decimals), unit)
    if amount.place in ("both", "both if converted"):
        return f"{amount._replace(place='after')} ({converted})"
    return converted
