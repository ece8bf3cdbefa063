"""A link's results as HTML, from their JSON form. The page and the report show the same."""

from collections.abc import Callable, Sequence
from typing import Any

from hopscope.geo.text import format_position
from hopscope.reports.markup import Html, availability, duration, join, notes, number, outage, table, tag, tiles

Result = dict[str, Any]
_BUDGET: tuple[tuple[str, str, str, Callable[[float], str], tuple[str, ...]], ...] = (
    # Label, unit, key, format, and the inputs that it repeats ({t} transmits, {r} receives).
    ("Frequency", "MHz", "frequency_mhz", lambda value: f"{value:.10g}", ()),
    ("Transmit power", "dBm", "tx_power_dbm", number, ("tx_power_dbm",)),
    ("Transmit feeder loss", "dB", "tx_loss_db", number, ("loss_{t}_db",)),
    ("Transmit antenna gain", "dBi", "tx_gain_dbi", number, ("gain_{t}_dbi",)),
    ("EIRP", "dBm", "eirp_dbm", number, ()),
    ("Free-space loss", "dB", "free_space_loss_db", number, ()),
    ("Gas loss", "dB", "gas_loss_db", number, ("temperature_c", "pressure_hpa", "water_vapour_g_m3")),
    ("Diffraction loss", "dB", "diffraction_loss_db", number, ("height_a_m", "height_b_m")),
    ("Receive antenna gain", "dBi", "rx_gain_dbi", number, ("gain_{r}_dbi",)),
    ("Receive feeder loss", "dB", "rx_loss_db", number, ("loss_{r}_db",)),
    ("Received level", "dBm", "rx_level_dbm", number, ()),
    ("Receiver threshold", "dBm", "rx_threshold_dbm", number, ("rx_threshold_dbm",)),
    ("Fade margin", "dB", "fade_margin_db", number, ()),
)
_CLIMATE = ("dn1", "area_roughness_m", "climate_factor")
_RELIABILITY: tuple[tuple[str, str, str, Callable[[float], str], tuple[str, ...]], ...] = (
    ("Multipath, worst month", "%", "multipath_worst_month_pct", outage, _CLIMATE),
    ("Multipath, year", "%", "multipath_annual_pct", outage, _CLIMATE),
    ("Rain fade at 0.01 %", "dB", "rain_001_db", number, ("rain_rate_mm_h", "polarization")),
    ("Rain, year", "%", "rain_annual_pct", outage, ("rain_rate_mm_h", "polarization")),
    ("Annual availability", "%", "availability_annual_pct", availability, ()),
    ("Outage a year", "", "availability_annual_pct", lambda pct: duration(100 - pct), ()),
)
_TOTALS = ("Received level", "Fade margin", "Annual availability")
# Without these a result says little about the real link, so lists flag them too.
_KEY_INPUTS = ("height_", "gain_", "tx_power", "rx_threshold", "rain_rate", "dn1", "climate_factor", "polarization")
ASSUMED_MARK = tag("abbr", "*", title="Rests on an assumed value", class_="assumed")


def rests_on_assumptions(result: Result) -> bool:
    return any(name.startswith(_KEY_INPUTS) for name in result["assumed"])


def fade_margin_db(result: Result) -> float:
    return float(min(result[way]["fade_margin_db"] for way in ("a_to_b", "b_to_a")))


def verdict(result: Result) -> Html:
    return tag("span", "Pass" if result["passed"] else "Fail", class_=f"badge {'pass' if result['passed'] else 'fail'}")


def link_heading(result: Result) -> Html:
    sites = f"{result['site_a'] or 'A'} – {result['site_b'] or 'B'}"
    mark = ASSUMED_MARK if rests_on_assumptions(result) else None
    return join(
        [
            tag("h2", result["link"], " ", tag("small", sites), " ", verdict(result)),
            tiles(
                [
                    ("Length", number(result["distance_km"]), "km"),
                    ("Least clearance", number(result["min_clearance_f1"]), "F1"),
                    ("Fade margin", number(fade_margin_db(result), 1), "dB"),
                    ("Annual availability", join([availability(result["availability_annual_pct"]), mark]), "%"),
                ]
            ),
            notes((f"{text[0].upper()}{text[1:]}." for text in result["failures"]), "error"),
        ]
    )


def link_tables(result: Result) -> Html:
    def rows(layout: Sequence[tuple[str, str, str, Callable[[float], str], tuple[str, ...]]]) -> list[list[object]]:
        def cell(way: str, key: str, shown: Callable[[float], str], inputs: tuple[str, ...]) -> Html:
            assumed = any(name.format(t=way[0], r=way[-1]) in result["assumed"] for name in inputs)
            return join([shown(result[way][key]), ASSUMED_MARK if assumed else None])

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
                number(result["min_clearance_f1"]),
                number(fade_margin_db(result), 1),
                join(
                    [
                        availability(result["availability_annual_pct"]),
                        ASSUMED_MARK if rests_on_assumptions(result) else None,
                    ]
                ),
            ]
            for result in results
        ),
        text_columns=4,
    )
