"""A link's results as HTML, from their JSON form. The page and the report show the same."""

from collections.abc import Sequence
from typing import Any

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import availability, number
from hopscope.reports.link.working import MARK, WAYS

Result = dict[str, Any]
DETAILS = ("list", "summary", "detailed")
"""How much a report says of each link: a row, a page, or everything."""
# The assumed inputs that put a mark on each headline figure. The warnings list the lesser ones too.
_FOR_CLEARANCE = ("height_",)
_FOR_LEVEL = (*_FOR_CLEARANCE, "gain_", "tx_power")
_FOR_MARGIN = (*_FOR_LEVEL, "rx_threshold")
_FOR_AVAILABILITY = (
    *_FOR_MARGIN,
    "rain_rate",
    "dn1",
    "climate_factor",
    "pl_pct",
    "dispersive_factor",
    "noise_figure",
    "bandwidth",
    "xpd",
    "kq_factor",
    "kq_distance",
    "water_body",
    "coastal_fraction",
    "k_median",
    "combiner_gain",
    "working_channels",
    "signature_nonminimum",
    "polarization",
)


def rests_on_assumptions(result: Result, inputs: tuple[str, ...] = _FOR_AVAILABILITY) -> bool:
    return any(name.startswith(inputs) for name in result["assumed"])


def _marked(text: str, result: Result, inputs: tuple[str, ...]) -> Html:
    return join([text, MARK if rests_on_assumptions(result, inputs) else None])


def headline_figures(result: Result) -> tuple[Html, Html, Html]:
    """Least clearance, fade margin and availability."""
    return (
        _marked(number(result["min_clearance_f1"]), result, _FOR_CLEARANCE),
        _marked(number(fade_margin_db(result), 1), result, _FOR_MARGIN),
        _marked(availability(result["availability_annual_pct"]), result, _FOR_AVAILABILITY),
    )


def fade_margin_db(result: Result) -> float:
    return float(min(result[way]["fade_margin_db"] for way in WAYS))


def verdict(result: Result) -> Html:
    return tag("span", "Pass" if result["passed"] else "Fail", class_=f"badge {'pass' if result['passed'] else 'fail'}")


def link_heading(result: Result) -> Html:
    sites = f"{result['site_a'] or 'A'} – {result['site_b'] or 'B'}"
    clearance, margin, available = headline_figures(result)
    return join(
        [
            tag("h2", result["link"], " ", tag("small", sites), " ", verdict(result)),
            tiles(
                [
                    ("Length", units.figure(result["distance_km"], "km"), units.name("km")),
                    ("Least clearance", clearance, "F1"),
                    ("Fade margin", margin, "dB"),
                    ("Annual availability", available, "%"),
                ]
            ),
            notes((f"{text[0].upper()}{text[1:]}." for text in result["failures"]), "error"),
        ]
    )


def summary_table(results: Sequence[Result]) -> Html:
    header = [
        "Link",
        "Site A",
        "Site B",
        "Result",
        units.label("Length", "km"),
        "Frequency (MHz)",
        "Clearance (F1)",
        "Margin (dB)",
        "Availability (%)",
    ]
    return table(
        header,
        (
            [
                result["link"],
                result["site_a"],
                result["site_b"],
                verdict(result),
                units.figure(result["distance_km"], "km"),
                f"{result['a_to_b']['frequency_mhz']:.10g}",
                *headline_figures(result),
            ]
            for result in results
        ),
        text_columns=4,
    )
