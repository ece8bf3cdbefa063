"""The tables of hubs and subscribers. No numpy: the page imports this.

Each subscriber and sector is given as the members of its record.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from hopscope.formats.tables.table import csv_text
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Assumed, Badge, Blocks, Paragraph, Table, Text, Tiles
from hopscope.reports.core.numbers import headline_availability, number, styled

Members = Mapping[str, Any]
CAUSE_WORDS = {
    "range": "Out of range",
    "sector": "In no sector",
    "mast": "Mast too high",
    "path": "Path fails",
    "signal": "Signal fails",
    "availability": "Availability",
    "build": "Cannot be built",
    "interference": "Interference",
    "capacity": "No capacity",
    "input": "Not studied",
    "terrain": "No terrain",
}
SCOPE = Paragraph(
    "Capacity is that of the fastest state that meets the availability target. Other sectors count where their "
    "channels overlap. Adjacent channels, ducting and the signals of other operators are not counted. "
    "An asterisk marks a figure that rests on a placeholder.",
    muted=True,
)
_LEVELS = ("level_down_dbm", "level_up_dbm", "margin_db")
_NOT_IN_CSV = ("checks", "link")


def headline(subscribers: Sequence[Members]) -> Blocks:
    """Count the subscribers that are served, and the others by their causes."""
    served = sum(one["served"] for one in subscribers)
    cautions = sum(one["verdict"] == "caution" for one in subscribers)
    tiles = [
        ("Served", styled(served, "d"), f"of {len(subscribers)}"),
        ("With a caution", styled(cautions, "d"), ""),
        ("Not served", styled(len(subscribers) - served, "d"), ""),
    ]
    causes = Counter(one["cause"] for one in subscribers if not one["served"])
    counts = " ".join(f"{CAUSE_WORDS[cause]}: {count}." for cause, count in causes.most_common())
    return [Tiles(tiles), Paragraph(counts)]


def badge(one: Members) -> Badge:
    """Show a subscriber's verdict, or why it is not served."""
    return Badge(CAUSE_WORDS.get(one["cause"]) or one["verdict"].capitalize(), one["verdict"])


def sector_of(one: Members) -> str:
    """Name a subscriber's hub and sector, or give a dash."""
    return f"{one['hub']} {one['sector']}" if one["hub"] else "–"


def figures(one: Members) -> dict[str, Text]:
    """Give a subscriber's figures under their labels."""
    return {
        units.label("Length", "km"): units.figure(one["distance_km"], "km", 2),
        "Azimuth (°)": number(one["azimuth_deg"], 1),
        units.label("Mast needed", "m"): units.figure(one["mast_m"], "m", 1),
        units.label("Height", "m"): units.figure(one["height_m"], "m", 1),
        "Down (dBm)": marked(one, "level_down_dbm", 1),
        "Up (dBm)": marked(one, "level_up_dbm", 1),
        "Margin (dB)": marked(one, "margin_db", 1),
        "Availability (%)": marked(one, "availability_annual_pct"),
        "Down (Mbit/s)": marked(one, "capacity_down_mbps"),
        "Up (Mbit/s)": marked(one, "capacity_up_mbps"),
        "Shared (Mbit/s)": marked(one, "shared_down_mbps", 1),
    }


def marked(one: Members, name: str, decimals: int = 0) -> Text:
    """Show a level, an availability or a capacity, with an asterisk if it rests on a placeholder."""
    value = one[name]
    if value is None:
        return number(None)
    figure = headline_availability(value) if name == "availability_annual_pct" else number(value, decimals)
    is_assumed = one["level_is_assumed"] or (one["climate_is_assumed"] and name not in _LEVELS)
    return Assumed(figure) if is_assumed else figure


def subscribers_table(subscribers: Sequence[Members]) -> Table:
    """List each subscriber with all its figures."""
    header = ["Subscriber", "Verdict", "Sector", *figures(subscribers[0])]
    return Table(header, ([one["name"], badge(one), sector_of(one), *figures(one).values()] for one in subscribers), 3)


def reasons_table(subscribers: Sequence[Members]) -> Table:
    """List why subscribers are not served, and then the cautions. Those with the same words share a row."""
    names: dict[str, list[str]] = {}
    for one in sorted(subscribers, key=lambda one: one["served"]):
        if one["message"]:
            names.setdefault(one["message"], []).append(one["name"])
    rows = [[", ".join(own[:5]) + (f" and {len(own) - 5} more" if own[5:] else ""), why] for why, own in names.items()]
    return Table(["Subscriber", "Why"] if rows else [], rows, 2)


def sectors_table(sectors: Sequence[Members]) -> Table:
    """List what each sector carries."""
    header = ["Sector", "MHz", "Subscribers", "Time used (%)", "Interference (dBm)"]
    rows = (
        [
            sector_of(one),
            styled(one["frequency_mhz"], ".10g"),
            styled(one["subscribers"], "d"),
            number(one["airtime_pct"], 0),
            number(one["interference_dbm"], 1),
        ]
        for one in sectors
    )
    return Table(header, rows)


def subscribers_csv(subscribers: Sequence[Members]) -> str:
    """Write each subscriber as a row, under the names of its members and in metric units."""

    def cell(name: str, value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float) and name not in ("lat", "lon", "availability_annual_pct"):
            return round(value, 3)
        return value

    names = [name for name in subscribers[0] if name not in _NOT_IN_CSV]
    return "\ufeff" + csv_text([names, *([cell(name, one[name]) for name in names] for one in subscribers)])
