"""The lower layers write their warnings and errors in metric units. This adds the chosen units to them."""

import re

from hopscope.reports.core import units
from hopscope.reports.core.numbers import number

_AMOUNT = re.compile(r"(?<![\w.,:/-])([-−]?\d+(?:\.\d+)?) (km²|m²|km|mm/h|m|°C)(?![\w/²]| \([−\d])")


def with_chosen_units(text: str) -> str:
    """The metric amount stays, because it may be part of a name or quote a file."""

    def both(found: re.Match[str]) -> str:
        value = units.shown(float(found[1].replace("−", "-")), found[2])
        decimals = next((n for n, least in enumerate((99.5, 9.95, 0.1)) if abs(value) >= least), 4)
        return f"{found[0]} ({number(value, decimals)} {units.name(found[2])})"

    return text if units.system() == "metric" else _AMOUNT.sub(both, text)
