"""Methods side by side, remedies and chains as HTML, from their JSON form. No numpy: the page imports this."""

from typing import Any

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag
from hopscope.reports.core.numbers import availability, duration, number, outage
from hopscope.reports.link.glossary import TERMS
from hopscope.reports.link.summary import rests_on_assumptions
from hopscope.reports.link.working import MARK, WAYS, is_assumed, openable, shown, value_of

Plain = dict[str, Any]
_COMPARED = {
    "multipath": ("occurrence_pct", "multipath_worst_month_pct", "multipath_annual_pct", "availability_annual_pct"),
    "rain": ("rain_001_db", "rain_worst_month_pct", "rain_annual_pct", "availability_annual_pct"),
}
_REMEDIES = {"dishes": "Smallest dishes", "power": "Least power", "spacing": "Least diversity spacing"}


def comparison_html(comparison: Plain) -> Html:
    parts = [tag("p", "For the worse direction. The link's own methods are in bold.", class_="muted")]
    own = next(row["result"] for row in comparison["rain"] if row["chosen"])
    way = min(WAYS, key=lambda way: own[way]["availability_annual_pct"])
    for cause, keys in _COMPARED.items():
        rows, warned = [], dict[str, list[str]]()
        for row in comparison[cause]:
            result, label = row["result"], tag("b", row["method"]) if row["chosen"] else row["method"]
            if result:
                cells = (
                    join(
                        [shown(TERMS[key], value_of(result, way, key)), MARK if is_assumed(result, way, key) else None]
                    )
                    for key in keys
                )
                rows.append([openable(result, keys[0], label), *cells])
                texts = [
                    text
                    for text in result["warnings"]
                    if text not in own["warnings"] and not text.startswith(("Assumed", "Not used"))
                ]
            else:
                rows.append([label, *"–" * len(keys)])
                texts = [f"{row['error']}."]
            for text in texts:
                warned.setdefault(text, []).append(row["method"])
        header = [cause.capitalize(), *(units.label(TERMS[key].label, TERMS[key].unit) for key in keys)]
        parts += [table(header, rows), notes(f"{', '.join(methods)}: {text}" for text, methods in warned.items())]
    return join([*parts, notes(own["warnings"])])


def solution_html(solution: Plain, buttons: bool = False) -> Html:
    rows = [
        [
            _REMEDIES[remedy["vary"]],
            ("" if remedy["reached"] else "Not enough: ") + _change(remedy["vary"], remedy["changes"]),
            number(remedy["fade_margin_db"], 1),
            join([availability(remedy["availability_annual_pct"]), MARK if rests_on_assumptions(solution) else None]),
            *[tag("button", "Apply", data_remedy=index, disabled=not remedy["reached"])] * buttons,
        ]
        for index, remedy in enumerate(solution["remedies"])
    ]
    now_pct, target_pct = availability(solution["availability_annual_pct"]), solution["target_pct"]
    now = f"The link has {now_pct} %, and the target is {target_pct:.10g} %."
    warned = [f"{_REMEDIES[remedy['vary']]}: {text}" for remedy in solution["remedies"] for text in remedy["warnings"]]
    header = ["Remedy", "Change", "Margin (dB)", "Availability (%)", *["Use"] * buttons]
    return join(
        [
            tag("p", now, " Each row changes one thing."),
            table(header, rows, 2),
            notes(warned + solution["warnings"]),
        ]
    )


def _change(vary: str, changes: Plain) -> str:
    if vary == "dishes":
        return f"{changes['antenna_a']} at A, {changes['antenna_b']} at B"
    if vary == "power":
        return f"{number(changes['tx_power_dbm'], 1)} dBm at both ends"
    heights = (units.text(changes[f"diversity_height_{end}_m"], "m", 1) for end in "ab")
    return "second antennas at {} (A) and {} (B)".format(*heights)


def chain_html(chain: Plain) -> Html:
    names = ("forward_pct", "backward_pct", "two_way_pct")

    def figures(row: Plain, marked: bool) -> list[object]:
        pcts = (join([availability(row[name]), MARK if marked else None]) for name in names)
        return [units.figure(row["distance_km"], "km"), *pcts]

    rows = [
        [hop["link"], f"{hop['from']} → {hop['to']}", *figures(hop, rests_on_assumptions(hop))] for hop in chain["hops"]
    ]
    rows.append([tag("b", "End to end"), "", *figures(chain, any(map(rests_on_assumptions, chain["hops"])))])
    header = ["Hop", "Sites", units.label("Length", "km"), "Forward (%)", "Back (%)", "Two-way (%)"]
    lost_pct = 100 - chain["two_way_pct"]
    how = f"Two-way outage is {outage(lost_pct)} %, or {duration(lost_pct)} a year. "
    how += "The hops' outages add, as if none coincide."
    return join([table(header, rows, 2), tag("p", how, class_="muted"), notes(chain["warnings"])])
