"""Metric or US units, for what people read. Values inside Hopscope and in JSON are always metric."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hopscope.errors import InputError
from hopscope.geo.lengths import FOOT_M, MILE_KM
from hopscope.reports.core.numbers import number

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
_system = "metric"


def system() -> str:
    return _system


def choose(chosen: str) -> None:
    global _system
    if chosen not in SYSTEMS:
        raise InputError(f"units must be {' or '.join(SYSTEMS)}")
    _system = chosen


@contextmanager
def using(chosen: str) -> Iterator[None]:
    before = _system
    choose(chosen)
    try:
        yield
    finally:
        choose(before)


def name(unit: str) -> str:
    return _US[unit][0] if _system == "us" and unit in _US else unit


def shown(value: Any, unit: str) -> Any:
    """A number, an array or None, in `name(unit)`."""
    if value is None or name(unit) == unit:
        return value
    return value * _US[unit][1] + _US[unit][2]


def label(words: str, unit: str) -> str:
    return f"{words} ({name(unit)})" if unit else words


def figure(value: float | None, unit: str, decimals: int = 2) -> str:
    """Without its unit, for a column or a tile that names it."""
    return number(shown(value, unit), decimals)


def text(value: float | None, unit: str, decimals: int = 2) -> str:
    return f"{figure(value, unit, decimals)} {name(unit)}".strip().replace(" °", "°" if unit == "°" else " °")
