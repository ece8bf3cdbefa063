"""Links' headline figures and verdicts, from their JSON form. No numpy: the page imports this.

The few members that the page's list holds are enough for everything here but the table of checks.
"""

from functools import lru_cache
from typing import Any

from hopscope.project.link.methods import MULTIPATH
from hopscope.project.verdict import checks_of
from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Aside,
    Badge,
    Blocks,
    Heading,
    Table,
    Text,
    Tiles,
)
from hopscope.reports.core.numbers import headline_availability, number
from hopscope.reports.link.working import LESSER, WAYS, marked

Result = dict[str, Any]
# The first letters of the columns that, if assumed, put a mark on each headline figure.
# The warnings list the lesser ones too.
_FOR_CLEARANCE = ("height_",)
_FOR_LEVEL = (*_FOR_CLEARANCE, "gain_", "tx_power")
FOR_MARGIN = (*_FOR_LEVEL, "rx_threshold")
_OF_MULTIPATH = {name for method in MULTIPATH.values() for name in (*method.inputs, *method.factor_inputs)}
_FOR_AVAILABILITY = (
    *FOR_MARGIN,
    *(name for name in _OF_MULTIPATH if not name.startswith(LESSER)),
    "rain_rate",
    "climate_factor",
    "dispersive_factor",
    "noise_figure",
    "bandwidth",
    "xpd",
    "k_median",
    "combiner_gain",
    "working_channels",
    "signature_nonminimum",
    "polarization",
)


def rests_on_assumptions(result: Result, inputs: tuple[str, ...] = _FOR_AVAILABILITY) -> bool:
    """Tell whether a column was assumed whose name starts with one of `inputs`."""
    return _any_starts_with(tuple(result["assumed"]), inputs)


@lru_cache(maxsize=256)  # the links of a long table mostly assume the same columns
def _any_starts_with(names: tuple[str, ...], starts: tuple[str, ...]) -> bool:
    return any(name.startswith(starts) for name in names)


def headline_figures(result: Result) -> tuple[Text, Text, Text]:
    """Show a link's least clearance, fade margin and availability, each marked if it rests on an assumed value."""
    return (
        marked(number(result["min_clearance_f1"]), rests_on_assumptions(result, _FOR_CLEARANCE)),
        marked(number(fade_margin_db(result), 1), rests_on_assumptions(result, FOR_MARGIN)),
        marked(headline_availability(result["availability_annual_pct"]), rests_on_assumptions(result)),
    )


def fade_margin_db(result: Result) -> float:
    """Give the smaller fade margin of a link's two directions."""
    return float(min(result[way]["fade_margin_db"] for way in WAYS))


def verdict(result: Result) -> Badge:
    """Show a link's verdict."""
    return state_badge(result["verdict"])


def state_badge(state: str) -> Badge:
    """Show a verdict, or the state of a check, as a word in its colour."""
    return Badge(state.capitalize(), state)


def _with_interference(result: Result) -> Text:
    """Show the availability with the interference of the other links. Gives None if that has not been found."""
    pct = result.get("availability_with_interference_pct")
    return None if pct is None else marked(headline_availability(pct), rests_on_assumptions(result))


def link_heading(result: Result) -> Blocks:
    """Build a link's heading, its headline figures, and its five checks if the result has them."""
    sites = f"{result['site_a'] or 'A'} – {result['site_b'] or 'B'}"
    clearance, margin, available = headline_figures(result)
    tiles = [
        ("Length", units.figure(result["distance_km"], "km"), units.name("km")),
        ("Least clearance", clearance, "F1"),
        ("Fade margin", margin, "dB"),
        ("Annual availability", available, "%"),
    ]
    if interfered := _with_interference(result):
        tiles.append(("With interference", interfered, "%"))
    blocks: Blocks = [Heading((result["link"], " ", Aside(sites), " ", verdict(result)), 2), Tiles(tiles)]
    return [*blocks, checks_table(result)] if "checks" in result else blocks


def checks_table(result: Result) -> Table:
    """Build the table of a link's five checks, each with its state and its cause."""
    rows: list[list[Text]] = [
        [check.check.capitalize(), state_badge(check.state), check.message] for check in checks_of(result)
    ]
    return Table([], rows, text_columns=3, class_="data checks", aria_label="Checks")
