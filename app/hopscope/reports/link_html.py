"""A link's results as HTML, from their JSON form. The page and the report show the same."""

from collections.abc import Callable, Sequence
from typing import Any

from hopscope.geo.text import format_position
from hopscope.reports.markup import Html, availability, duration, join, notes, number, outage, table, tag, tiles

Result = dict[str, Any]
# The assumed inputs that put a mark on each headline figure. The warnings list the lesser ones too.
_FOR_CLEARANCE = ("height_",)
_FOR_LEVEL = (*_FOR_CLEARANCE, "gain_", "tx_power")
_FOR_MARGIN = (*_FOR_LEVEL, "rx_threshold")
_FOR_AVAILABILITY = (*_FOR_MARGIN, "rain_rate", "dn1", "climate_factor", "polarization")
_BUDGET: tuple[tuple[str, str, str, Callable[[float], str], tuple[str, ...]], ...] = (
    # Label, unit, key, format, and the inputs that it repeats ({t} transmits, {r} receives).
    ("Frequency", "MHz", "frequency_mhz", lambda value: f"{value:.10g}", ()),
    ("Transmit power", "dBm", "tx_power_dbm", number, ("tx_power_dbm",)),
    ("Transmit feeder loss", "dB", "tx_loss_db", number, ("loss_{t}_db",)),
    ("Transmit antenna gain", "dBi", "tx_gain_dbi", number, ("gain_{t}_dbi",)),
    ("EIRP", "dBm", "eirp_dbm", number, ("tx_power", "gain_{t}")),
    ("Free-space loss", "dB", "free_space_loss_db", number, ()),
    ("Gas loss", "dB", "gas_loss_db", number, ("temperature_c", "pressure_hpa", "water_vapour_g_m3")),
    ("Diffraction loss", "dB", "diffraction_loss_db", number, ("height_a_m", "height_b_m")),
    ("Receive antenna gain", "dBi", "rx_gain_dbi", number, ("gain_{r}_dbi",)),
    ("Receive feeder loss", "dB", "rx_loss_db", number, ("loss_{r}_db",)),
    ("Received level", "dBm", "rx_level_dbm", number, _FOR_LEVEL),
    ("Receiver threshold", "dBm", "rx_threshold_dbm", number, ("rx_threshold_dbm",)),
    ("Fade margin", "dB", "fade_margin_db", number, _FOR_MARGIN),
)
_CLIMATE = ("dn1", "area_roughness_m", "climate_factor")
_RELIABILITY: tuple[tuple[str, str, str, Callable[[float], str], tuple[str, ...]], ...] = (
    ("Multipath, worst month", "%", "multipath_worst_month_pct", outage, _CLIMATE),
    ("Multipath, year", "%", "multipath_annual_pct", outage, _CLIMATE),
    ("Rain fade at 0.01 %", "dB", "rain_001_db", number, ("rain_rate_mm_h", "polarization")),
    ("Rain, year", "%", "rain_annual_pct", outage, ("rain_rate_mm_h", "polarization")),
    ("Annual availability", "%", "availability_annual_pct", availability, _FOR_AVAILABILITY),
    ("Outage a year", "", "availability_annual_pct", lambda pct: duration(100 - pct), ()),
)
_TOTALS = ("Received level", "Fade margin", "Annual availability")
_MARK = tag("abbr", "*", title="Rests on an assumed value", class_="assumed")


def rests_on_assumptions(result: Result, inputs: tuple[str, ...] = _FOR_AVAILABILITY) -> bool:
    return any(name.startswith(inputs) for name in result["assumed"])


def _marked(text: str, result: Result, inputs: tuple[str, ...]) -> Html:
    return join([text, _MARK if rests_on_assumptions(result, inputs) else None])


def headline_figures(result: Result) -> tuple[Html, Html, Html]:
    """Least clearance, fade margin and availability."""
    return (
        _marked(number(result["min_clearance_f1"]), result, _FOR_CLEARANCE),
        _marked(number(fade_margin_db(result), 1), result, _FOR_MARGIN),
        _marked(availability(result["availability_annual_pct"]), result, _FOR_AVAILABILITY),
    )


def fade_margin_db(result: Result) -> float:
    return float(min(result[way]["fade_margin_db"] for way in ("a_to_b", "b_to_a")))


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
                    ("Length", number(result["distance_km"]), "km"),
                    ("Least clearance", clearance, "F1"),
                    ("Fade margin", margin, "dB"),
                    ("Annual availability", available, "%"),
                ]
            ),
            notes((f"{text[0].upper()}{text[1:]}." for text in result["failures"]), "error"),
        ]
    )


def link_tables(result: Result) -> Html:
    def rows(layout: Sequence[tuple[str, str, str, Callable[[float], str], tuple[str, ...]]]) -> list[list[object]]:
        def cell(way: str, key: str, shown: Callable[[float], str], inputs: tuple[str, ...]) -> Html:
            return _marked(shown(result[way][key]), result, tuple(name.format(t=way[0], r=way[-1]) for name in inputs))

        return [
            [
                tag("b", text) if text in _TOTALS else text,
                unit,
                *(cell(way, key, shown, inputs) for way in ("a_to_b", "b_to_a")),
            ]
            for text, unit, key, shown, inputs in layout
        ]

    ends = [
        [
            "Position",
            "",
            *(format_position(result[f"lat_{end}"], result[f"lon_{end}"]).replace(", ", ",\n") for end in "ab"),
        ],
        *(
            [text, unit, *(number(result[key.format(end)], decimals) for end in "ab")]
            for text, unit, key, decimals in (
                ("Ground", "m", "ground_{}_m", 1),
                ("Antenna height", "m", "height_{}_m", 1),
                ("True azimuth", "°", "azimuth_{}_deg", 2),
            )
        ),
    ]
    ways = ["", "A → B", "B → A"]
    outage_title = f"Outage, {result['multipath_method']}, {result['polarization']}"
    right = tag("div", table([outage_title, *ways], rows(_RELIABILITY), 2), table(["Sites", "", "A", "B"], ends, 2))
    return join(
        [tag("div", table(["Budget", *ways], rows(_BUDGET), 2), right, class_="columns"), notes(result["warnings"])]
    )


def summary_table(results: Sequence[Result]) -> Html:
    header = [
        "Link",
        "Site A",
        "Site B",
        "Result",
        "Length (km)",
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
                number(result["distance_km"]),
                f"{result['a_to_b']['frequency_mhz']:.10g}",
                *headline_figures(result),
            ]
            for result in results
        ),
        text_columns=4,
    )
