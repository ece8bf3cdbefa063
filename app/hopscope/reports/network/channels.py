"""The report section of a channel search. It has no chart, so it does not load matplotlib."""

from typing import Any

from hopscope.reports.core.blocks import Aside, Blocks, Heading, Paragraph, Section, Table, Tiles, notes_of
from hopscope.reports.core.numbers import styled
from hopscope.studies.network.channels import ChannelSearch
from hopscope.terrain.mosaic import Terrain

_MOST_NAMED = 20
_SCOPE = "The search weighs long-term levels only. Run the interference study on the new channels to check the rest."


def channels_section(result: ChannelSearch, terrain: Terrain | None = None) -> Section:
    """Build a channel search's section of a report. It has no map, so `terrain` is not used."""
    return Section([*channels_summary(result), notes_of(result)])


def channels_summary(result: ChannelSearch) -> Blocks:
    """Show the proposed changes, and the conflicts before and after them."""
    figures = [
        ("Links to change", styled(len(result.changes), "d"), ""),
        ("Receivers over the limit", styled(len(result.failing_after), "d"), f"was {len(result.failing_before)}"),
        ("High/low violations", styled(result.violations_after, "d"), f"was {result.violations_before}"),
    ]
    blocks: Blocks = [Heading(("Channel search ", Aside(result.plan)), 2), Tiles(figures)]
    if result.changes:
        rows = ([change["link"], _setting(change["before"]), _setting(change["after"])] for change in result.changes)
        blocks.append(Table(["Link", "Now (channel, MHz from A / from B)", "Proposed"], rows, 3))
    if result.failing_after:
        names = result.failing_after[:_MOST_NAMED]
        if len(result.failing_after) > _MOST_NAMED:
            names.append("…")
        blocks.append(Paragraph(f"Still over the limit: {', '.join(names)}."))
    return [*blocks, Paragraph(_SCOPE, muted=True)]


def _setting(columns: dict[str, Any]) -> str:
    a_mhz = columns["frequency_mhz"]
    b_mhz = columns["frequency_b_mhz"] or a_mhz
    parts = [columns["channel"], f"{a_mhz:.10g} / {b_mhz:.10g}", columns["polarization"]]
    first = ", ".join(part for part in parts if part)
    return f"{first}; {columns['more_channels']}" if "more_channels" in columns else first
