"""The tables of compared methods, cures, remedies and chains, from their JSON form. No numpy: the page imports this."""

from typing import Any

from hopscope.notes import notes_from_json, warnings_of, without_assumptions
from hopscope.phrases import joined, phrase, words_in
from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Blocks,
    Heading,
    Interactive,
    NoteList,
    Paragraph,
    Strong,
    Table,
    Text,
    notes_of,
)
from hopscope.reports.core.markup import tag
from hopscope.reports.core.numbers import NO_FIGURE, duration, headline_availability, number, outage
from hopscope.reports.link.glossary import TERMS
from hopscope.reports.link.summary import rests_on_assumptions
from hopscope.reports.link.working import WAYS, is_assumed, marked, openable, shown, value_of
from hopscope.reports.sight.tables import relay_cure_blocks

Plain = dict[str, Any]
_COMPARED = {
    "multipath": ("occurrence_pct", "multipath_worst_month_pct", "multipath_annual_pct", "availability_annual_pct"),
    "rain": ("rain_001_db", "rain_worst_month_pct", "rain_annual_pct", "availability_annual_pct"),
}
_ALONE = "These figures leave out the interference check. Only a typed interference level counts in them."
_REMEDIES = {"dishes": "Smallest dishes", "power": "Least power", "spacing": "Least diversity spacing"}
_UNUSED_COLUMNS = "unused-columns"  # the code of a note that every other method would raise


def comparison_tables(comparison: Plain) -> Blocks:
    """Build a table of the multipath methods and one of the rain methods, each with the warnings that differ."""
    blocks: Blocks = [Paragraph("For the worse direction. The link's own methods are in bold.", muted=True)]
    own = next(row["result"] for row in comparison["rain"] if row["chosen"])
    way = min(WAYS, key=lambda way: own[way]["availability_annual_pct"])
    for cause, keys in _COMPARED.items():
        header = [cause.capitalize(), *(units.label(TERMS[key].label, TERMS[key].unit) for key in keys)]
        blocks.append(Table(header, (_method_row(row, way, keys) for row in comparison[cause])))
        blocks.append(_method_notes(comparison[cause], own))
    return [*blocks, notes_of(own)]


def _method_row(row: Plain, way: str, keys: tuple[str, ...]) -> list[Text]:
    result = row["result"]
    label = Strong(row["method"]) if row["chosen"] else row["method"]
    if not result:
        return [label, *(NO_FIGURE for _ in keys)]
    cells = (marked(shown(TERMS[key], value_of(result, way, key)), is_assumed(result, way, key)) for key in keys)
    return [openable(result, keys[0], label), *cells]


def _method_notes(rows: list[Plain], own: Plain) -> NoteList:
    """List each error, and each warning that the link's own methods do not have, after the methods that have it."""
    own_notes = notes_from_json(own)
    methods_by_text: dict[str, list[str]] = {}
    for row in rows:
        texts: list[str]
        if row["result"]:
            notes = without_assumptions(notes_from_json(row["result"]))
            texts = [note for note in notes if note not in own_notes and note.code != _UNUSED_COLUMNS]
        else:
            texts = [phrase("{error}.", error=row["error"])]
        for text in texts:
            methods_by_text.setdefault(text, []).append(row["method"])
    return NoteList(joined(": ", [", ".join(methods), text]) for text, methods in methods_by_text.items())


def cure_outcome(cure: Plain) -> str:
    """Give a cure's availability, and name the checks that still have a caution."""
    pct = f"{headline_availability(cure['availability_annual_pct'])} %"
    return f"{pct}; see {', '.join(cure['cautions'])}" if cure["cautions"] else pct


def cure_tables(found: Plain) -> Blocks:
    """Build the table of a link's cures, with any advice."""
    blocks: Blocks = [Heading("Cures")]
    rows: list[list[Text]] = [
        [
            words_in(cure, "text"),
            f"caution: {', '.join(cure['cautions'])}" if cure["cautions"] else cure["verdict"],
            number(cure["fade_margin_db"], 1),
            headline_availability(cure["availability_annual_pct"]),
        ]
        for cure in found["cures"]
    ]
    if rows:
        blocks.append(
            Paragraph(
                f"As it is, the link's verdict is {found['verdict']}. Each cure is tested against all five checks."
            )
        )
        blocks.append(Table(["Cure", "Verdict", "Margin (dB)", "Availability (%)"], rows, 2))
    if found["advice"] or not rows:
        blocks.append(Paragraph(words_in(found, "advice") or "The link has no failure or caution to cure."))
    if relay := found.get("relay"):
        blocks += relay_cure_blocks(relay)
    if tall := found.get("with_tall_masts"):
        blocks.append(Paragraph(joined(" ", ["If such masts can be built:", words_in(tall, "text")])))
    return blocks


def solution_tables(solution: Plain, buttons: bool = False) -> Blocks:
    """Build the table of remedies, with their warnings. With `buttons`, each row can be applied in the page."""
    header = ["Remedy", "Change", "Margin (dB)", "Availability (%)"]
    if buttons:
        header.append("Use")
    rows = []
    warnings: list[str] = []
    for index, remedy in enumerate(solution["remedies"]):
        title = _REMEDIES[remedy["vary"]]
        change = _change(remedy["vary"], remedy["changes"])
        row: list[Text] = [
            title,
            change if remedy["reached"] else f"Not enough: {change}",
            number(remedy["fade_margin_db"], 1),
            marked(headline_availability(remedy["availability_annual_pct"]), rests_on_assumptions(solution)),
        ]
        if buttons:
            row.append(Interactive(None, tag("button", "Apply", data_remedy=index, disabled=not remedy["reached"])))
        rows.append(row)
        warnings += [note.about(title) for note in notes_from_json(remedy)]
    warnings += warnings_of(notes_from_json(solution))
    now_pct = headline_availability(solution["availability_annual_pct"])
    now = f"The link has {now_pct} %, and the target is {solution['target_pct']:.10g} %. Each row changes one thing."
    return [Paragraph(now), Table(header, rows, 2), Paragraph(_ALONE, muted=True), NoteList(warnings)]


def _change(vary: str, changes: Plain) -> str:
    if vary == "dishes":
        return f"{changes['antenna_a']} at A, {changes['antenna_b']} at B"
    if vary == "power":
        if changes.get("tx_power_b_dbm") is not None:
            return f"{number(changes['tx_power_dbm'], 1)} dBm at A, {number(changes['tx_power_b_dbm'], 1)} dBm at B"
        return f"{number(changes['tx_power_dbm'], 1)} dBm at both ends"
    at_a = units.text(changes["diversity_height_a_m"], "m", 1)
    at_b = units.text(changes["diversity_height_b_m"], "m", 1)
    return f"second antennas at {at_a} (A) and {at_b} (B)"


def chain_tables(chain: Plain) -> Blocks:
    """Build the table of a chain's hops and its total, with its warnings."""

    def figures(row: Plain, assumed: bool) -> list[Text]:
        pcts = (
            marked(headline_availability(row[name]), assumed) for name in ("forward_pct", "backward_pct", "two_way_pct")
        )
        return [units.figure(row["distance_km"], "km"), *pcts]

    rows = [
        [hop["link"], f"{hop['from']} → {hop['to']}", *figures(hop, rests_on_assumptions(hop))] for hop in chain["hops"]
    ]
    rows.append([Strong("End to end"), "", *figures(chain, any(map(rests_on_assumptions, chain["hops"])))])
    loaded_pct = chain["two_way_with_interference_pct"]
    if loaded_pct is not None:
        rows.append([Strong("With interference"), "", "", "", "", headline_availability(loaded_pct)])
    header = ["Hop", "Sites", units.label("Length", "km"), "Forward (%)", "Back (%)", "Two-way (%)"]
    lost_pct = 100 - chain["two_way_pct"]
    how = f"Two-way outage is {outage(lost_pct)} %, or {duration(lost_pct)} a year. "
    how += "The hops' outages add, as if none coincide. "
    how += _ALONE if loaded_pct is None else "Only the last row counts the other links' interference, in clear air."
    return [Table(header, rows, 2), Paragraph(how, muted=True), notes_of(chain)]
