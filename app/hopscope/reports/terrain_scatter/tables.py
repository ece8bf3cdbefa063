"""Terrain-scatter results as HTML, from their JSON form. The page and the report show the same."""

from typing import Any

from hopscope.geo.text import format_position
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import number

Result = dict[str, Any]
WHAT_IF_LABELS = {
    "tx_height_m": "Transmitter height (m)",
    "rx_height_m": "Receiver height (m)",
    "tx_dish_m": "Transmitter dish diameter (m)",
    "rx_dish_m": "Receiver dish diameter (m)",
    "k_factor": "Earth radius factor K",
}


def what_if_unit(name: str) -> str:
    return "m" if name.endswith("_m") else ""


def what_if_label(name: str) -> str:
    return units.label(WHAT_IF_LABELS[name].removesuffix(" (m)"), what_if_unit(name))


def comparison(result: Result) -> str:
    scatter_dbm, direct_dbm = result["interference_dbm"], result["direct_dbm"]
    if scatter_dbm is None:
        return "No terrain scatter was found between these antennas."
    if direct_dbm is None:
        return "There is no direct-path level to compare with."
    winner = "Terrain scatter" if scatter_dbm > direct_dbm else "The direct path"
    return f"{winner} dominates, by {abs(scatter_dbm - direct_dbm):.1f} dB."


def method_line(result: Result) -> str:
    bound = "has no bound in dB" if result["bound_db"] is None else f"could add at most {result['bound_db']:.2f} dB"
    rest = "" if result["blocks_summed"] == result["blocks_visible"] else f"; the rest {bound}"
    return (
        f"Summed {result['blocks_summed']:,} of the {result['blocks_visible']:,} blocks seen from both ends{rest}. "
        f"{result['frequency_mhz']:.10g} MHz, K = {result['k_factor']:.3g}, "
        f"{units.text(result['cell_m'], 'm', 0)} cells."
    )


def scatter_heading(result: Result) -> Html:
    return join(
        [
            tiles(
                [
                    ("Terrain scatter", number(result["interference_dbm"]), "dBm"),
                    ("Direct path", number(result["direct_dbm"]), "dBm"),
                    ("Both", number(result["total_dbm"]), "dBm"),
                    ("Scatter coupling", number(result["coupling_db"]), "dB"),
                ]
            ),
            tag("p", tag("b", comparison(result)), " ", method_line(result)),
            tag(
                "p", "The direct path is a median at this K, so it differs from P.452's level at 20 %.", class_="muted"
            ),
            notes(result["warnings"]),
        ]
    )


def scatterer_table(result: Result) -> Html:
    rows = (
        [
            rank,
            item["name"],
            format_position(item["lat"], item["lon"]),
            number(item["level_dbm"], 1),
            number(item["share_pct"], 1),
            number(item["delay_us"]),
        ]
        for rank, item in enumerate(result["scatterers"], 1)
    )
    header = ["#", "Strongest scatterers", "Position", "Level (dBm)", "Share (%)", "Extra delay (µs)"]
    return table(header, rows, 3, data_kind="scatterers") if result["scatterers"] else Html()


def gamma_table(result: Result) -> Html:
    rows = (
        [row["name"], row["source"], number(row["gamma_db"], 1), number(row["share_pct"], 1)] for row in result["gamma"]
    )
    return table(["Ground", "Source of γ", "γ (dB)", "Share (%)"], rows, 2) if result["gamma"] else Html()


def delay_caption(result: Result) -> Html:
    profile = result["delay_profile"]
    return tag(
        "p", f"Mean extra delay {profile['mean_us']:.2f} µs; RMS delay spread {profile['rms_spread_us']:.2f} µs."
    )
