"""Numbers as people read them. No numpy: the page imports this."""

import math
from typing import Any, Self

_LEAST_OUTAGE_PCT = 1e-6
_BEST_HEADLINE_PCT = 99.9999
_YEAR_S = 365.25 * 86400


class Figure(str):
    """A number as it is shown. It keeps the unrounded value, which a workbook stores with `number_format`.

    Put it in a table's cell as it is. In an f-string it is only its text.
    """

    value: float | None
    number_format: str

    def __new__(cls, text: str, value: float | None, number_format: str = "General") -> Self:
        self = super().__new__(cls, text)
        self.value = float(value) if value is not None and math.isfinite(value) else None
        self.number_format = number_format
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.value, self.number_format

    def between(self, before: str = "", after: str = "") -> "Figure":
        """Add fixed text around the digits, such as a unit."""
        quoted = [text and '"' + text.replace('"', "") + '"' for text in (before, after)]
        return Figure(f"{before}{self}{after}", self.value, self.number_format.join(quoted).replace('""', ""))


NO_FIGURE = Figure("–", None)


def number(value: float | None, decimals: int = 2) -> Figure:
    """Show a number with fixed decimals and a true minus sign. None is a dash."""
    if value is None:
        return NO_FIGURE
    return Figure(f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−"), value, _decimals_format(decimals))


def styled(value: float | None, style: str = "g") -> Figure:
    """Show a number in a style of Python's `format`, such as `.10g`, `.2e` or `d`. None is a dash."""
    if value is None:
        return NO_FIGURE
    text = format(value, style)
    digits, _, exponent = text.partition("e")
    number_format = _decimals_format(len(digits.partition(".")[2])) + ("E+00" if exponent else "")
    return Figure(text.replace("-", "−"), value, number_format)


def availability(pct: float) -> Figure:
    """Show an availability rounded down, so that it never looks better than it is."""
    text = f"{int(pct * 1e5 + 1e-6) / 1e5:.5f}"
    # A spreadsheet rounds to the nearest, so it gets as many more decimals as keep the first five.
    decimals = next((count for count in range(7, 12) if round(pct, count) < float(text) + 0.9999999e-5), 12)
    return Figure(text, pct, _decimals_format(decimals))


def headline_availability(pct: float) -> Figure:
    """Show an availability rounded down to about two digits of its outage. No method can vouch for over 99.9999 %."""
    if pct > _BEST_HEADLINE_PCT:
        return Figure(f"> {_BEST_HEADLINE_PCT}", pct, availability(pct).number_format)
    decimals = 1 + sum(pct >= least_pct for least_pct in (99.0, 99.9, 99.99))
    scale = 10**decimals
    return Figure(f"{int(pct * scale + 1e-6) / scale:.{decimals}f}", pct, availability(pct).number_format)


def downtime_min(available_pct: float) -> float:
    """Give the minutes of a year in which a link of this availability is down."""
    return (100 - available_pct) / 100 * _YEAR_S / 60


def downtime(available_pct: float) -> Figure:
    """Show how long a link of this availability is down in a year, in whole minutes, hours or days."""
    minutes = downtime_min(available_pct)
    if available_pct <= 0:
        return Figure("all year", minutes, '0" min"')
    if minutes < 1:
        return Figure("< 1 min", minutes, '0.0" min"')
    for unit, size_min, least in (("days", 1440, 4), ("h", 60, 10)):
        if minutes >= least * size_min:
            return number(minutes / size_min, 0).between(after=f" {unit}")
    return number(minutes, 0).between(after=" min")


def outage(pct: float) -> Figure:
    """Show a percentage of time with two significant digits, which is more than the methods can vouch for."""
    if 0 < pct < _LEAST_OUTAGE_PCT:
        return Figure("< 0.000001", pct, "0.0E+00")
    return number(pct, max(1 - math.floor(math.log10(pct)), 0) if pct > 0 else 0)


def time_share(pct: float) -> Figure:
    """Show a percentage of time that may be near none or near all of it."""
    return outage(pct) if pct < 50 else headline_availability(pct)


def duration(pct_of_year: float) -> Figure:
    """Show a percentage of the year in days, hours, minutes or seconds."""
    seconds = pct_of_year / 100 * _YEAR_S
    for unit, size_s in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size_s:
            return number(seconds / size_s, 1).between(after=f" {unit}")
    return number(seconds, 1).between(after=" s")


def _decimals_format(decimals: int) -> str:
    return f"0.{'0' * decimals}" if decimals else "0"
