"""A channel search as HTML."""

from typing import Any

from hopscope.reports.core.markup import Html, notes, table, tag, tiles
from hopscope.studies.network.channels import ChannelSearch

_MOST_NAMED = 20


def channels_section(result: ChannelSearch, with_warnings: bool = True) -> Html:
    figures = tiles(
        [
            ("Links to change", len(result.changes), ""),
            ("Receivers failing", len(result.failing_after), f"was {len(result.failing_before)}"),
            ("High/low violations", result.violations_after, f"was {result.violations_before}"),
        ]
    )
    rows = ([change["link"], _setting(change["before"]), _setting(change["after"])] for change in result.changes)
    header = ["Link", "Now (channel, MHz from A / from B)", "Proposed"]
    failing = ", ".join(result.failing_after[:_MOST_NAMED]) + ", …" * (len(result.failing_after) > _MOST_NAMED)
    scope = "The search weighs long-term levels only. Run the interference study on the new channels to check the rest."
    return tag(
        "section",
        tag("h2", "Channel search ", tag("small", result.plan)),
        figures,
        table(header, rows, 3) if result.changes else None,
        tag("p", f"Still failing: {failing}.") if failing else None,
        tag("p", scope, class_="muted"),
        notes(result.warnings) if with_warnings else None,
    )


def _setting(columns: dict[str, Any]) -> str:
    a_mhz, name = columns["frequency_mhz"], columns["channel"]
    frequencies = f"{a_mhz:.10g} / {columns['frequency_b_mhz'] or a_mhz:.10g}"
    return ", ".join(filter(None, (name, frequencies, columns["polarization"])))
