"""The tables of a mast's map and of relays, from their JSON. No numpy: the page imports this."""

from collections.abc import Mapping, Sequence
from typing import Any

from hopscope.geo.text import format_position
from hopscope.notes import notes_from_json, warnings_of
from hopscope.phrases import Phrase, joined, phrase, words_in
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Badge, Blocks, Heading, NoteList, Paragraph, Strong, Table, Text, Tiles
from hopscope.reports.core.numbers import headline_availability, number, styled
from hopscope.reports.link.summary import FOR_MARGIN, rests_on_assumptions
from hopscope.reports.link.working import marked

Plain = Mapping[str, Any]


def mast_map_summary(result: Plain) -> Blocks:
    """Say what a mast's map shows, how much ground each height of mast reaches, and what is unknown."""
    title = phrase("The mast that each place needs to see {site}.", site=result["site"])
    details = phrase(
        "Its antenna is {height:.4g m} high, at {place}. The clearance is {f1:g} F1 at {mhz:.10g} MHz and K = {k:.3g}.",
        height=result["height_m"],
        place=format_position(result["lat"], result["lon"]),
        f1=result["clearance_target_f1"],
        mhz=result["frequency_mhz"],
        k=result["k_factor"],
    )
    tiles = [
        (f"Mast of {units.text(one['mast_m'], 'm', 0)}", units.figure(one["area_km2"], "km²", 1), units.name("km²"))
        for one in result["reach"]
    ]
    return [Paragraph((Strong(title), " ", details)), Tiles(tiles), *note_blocks(result)]


def note_blocks(result: Plain) -> Blocks:
    """List a result's remarks in small print, and then its warnings and assumptions."""
    notes = notes_from_json(result)
    remarks = (Paragraph(note, muted=True) for note in notes if note.level == "info")
    return [*remarks, NoteList(warnings_of(note for note in notes if note.level != "info"))]


def relays_headline(result: Plain) -> Phrase:
    """Say in a sentence or two what the search for relays has found."""
    facts = {"link": result["link"], "height": result["height_m"], "margin": result["margin_km"]}
    if result["relays"]:
        words = "{area:.3g km²} of ground sees both ends of {link} from a mast of up to {height:.4g m}."
        if result["area_km2"] < 0.01:
            words = "Very little ground sees both ends of {link} from a mast of up to {height:.4g m}."
        return phrase(words, area=result["area_km2"], **facts)
    none = "No place within {margin:g km} of {link} sees both ends from a mast of {height:.4g m}"
    if result["pairs"]:
        return phrase(none + ", so it needs two relays.", **facts)
    return phrase(none + ", and no route with two relays was found. Try a higher mast or a wider search.", **facts)


def routes_of(result: Plain) -> Sequence[Plain]:
    """List the routes that were found, best first."""
    return [*result["relays"], *result["pairs"]]


def hop_table(route: Plain) -> Table:
    """List a route's hops, with their channels and results."""
    rows: list[list[Text]] = []
    for hop in route["hops"]:
        columns = hop["columns"]
        sent = (styled(columns[name], ".10g") for name in ("frequency_mhz", "frequency_b_mhz") if name in columns)
        rows.append(
            [
                hop["link"],
                "/".join(sent),
                units.figure(hop["distance_km"], "km", 1),
                marked(number(hop["fade_margin_db"], 1), rests_on_assumptions(hop, FOR_MARGIN)),
                marked(headline_availability(hop["availability_annual_pct"]), rests_on_assumptions(hop)),
            ]
        )
    return Table(["Hop", "MHz", units.label("Length", "km"), "Margin (dB)", "Availability (%)"], rows, 2)


def route_remarks(route: Plain) -> Phrase:
    """Say how a route's hops differ from the link, and why its verdict is not a pass."""
    changed = (
        phrase("Changed in {hop}: {words}", hop=hop["link"], words=words_in(hop, "changed"))
        for hop in route["hops"]
        if hop["changed"]
    )
    return joined(" ", filter(None, [*changed, words_in(route, "cause")]))


def passive_words(passive: Plain) -> Phrase:
    """Describe a passive repeater that can stand in place of a relay."""
    return phrase(
        "Or a passive repeater: {what} It leaves a margin of {margin:.1f dB}, and {availability} %.",
        what=words_in(passive, "text"),
        margin=passive["fade_margin_db"],
        availability=str(headline_availability(passive["availability_annual_pct"])),
    )


def verdict_badge(offer: Plain) -> Badge:
    """Show the verdict of a route or of a passive repeater."""
    return Badge(offer["verdict"].capitalize(), offer["verdict"])


def route_blocks(route: Plain) -> Blocks:
    """Describe one route in full."""
    whole = f"From end to end: {headline_availability(route['availability_annual_pct'])} %."
    blocks: Blocks = [Paragraph((verdict_badge(route), " ", words_in(route, "text"), " ", whole)), hop_table(route)]
    if remarks := route_remarks(route):
        blocks.append(Paragraph(remarks))
    if passive := route["passive"]:
        blocks.append(Paragraph((verdict_badge(passive), " ", passive_words(passive))))
    return blocks


def relay_cure_blocks(route: Plain) -> Blocks:
    """Describe the relay that is offered as a cure."""
    return [Heading("With a relay"), *route_blocks(route)]


def relays_summary(result: Plain) -> Blocks:
    """Describe the search for relays, and each route that it found."""
    blocks: Blocks = [Paragraph(Strong(relays_headline(result)))]
    for rank, route in enumerate(routes_of(result), 1):
        blocks += [Heading(f"Route {rank}"), *route_blocks(route)]
    return [*blocks, *note_blocks(result)]
