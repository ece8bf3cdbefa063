"""A report's cover: who it is for, the verdicts, the links that need action, the map and the summary."""

import datetime
from collections import Counter
from collections.abc import Sequence

from hopscope import __version__
from hopscope.formats.tables.sheet import counted
from hopscope.phrases import joined, phrase
from hopscope.project.verdict import VERDICTS
from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Badge,
    Blocks,
    Contents,
    Heading,
    Jump,
    Masthead,
    NoteList,
    Paragraph,
    Picture,
    Section,
    Strong,
    Table,
    Text,
    Tiles,
)
from hopscope.reports.core.numbers import downtime, headline_availability, number
from hopscope.reports.customer.content import Report, ReportedLink, band_name
from hopscope.reports.customer.links_map import links_map
from hopscope.reports.customer.logo import logo_png
from hopscope.reports.customer.options import COVER_FIELDS, USUAL_TITLE, ReportOptions
from hopscope.reports.customer.scope import scope_table, sources_table
from hopscope.reports.link.summary import state_badge
from hopscope.reports.writers.page_setup import PageSetup

MOST_ON_COVER = 6
"""Further links that need action follow the summary, so that the first page also says what was checked."""
_MARKS = "An asterisk marks a figure that rests on an assumed value."
_SUMMARY = (
    "A link's verdict is the worst of its five checks: path, signal, availability, interference and build. "
    "The figures are those of the worse direction over a year, with the interference that was checked. "
)


def page_setup(options: ReportOptions) -> PageSetup:
    """Give a file's title and author, and the words at the foot of its pages."""
    title = options.title or USUAL_TITLE
    revision = options.revision and f"Revision {options.revision}"
    words = (title, options.customer, revision, str(datetime.date.today()), f"Hopscope {__version__}")
    return PageSetup(title, options.author, " · ".join(filter(None, words)), options.paper)


def masthead(options: ReportOptions) -> Masthead:
    """Build the head of the cover. A fact that is not given is left out."""
    facts = {label: getattr(options, name) for name, label in COVER_FIELDS.items() if name != "title"}
    facts = {label: text for label, text in facts.items() if text} | {"Date": str(datetime.date.today())}
    kind = USUAL_TITLE if options.title not in ("", USUAL_TITLE) else ""
    return Masthead(kind, options.title or USUAL_TITLE, facts, logo_png(options.logo) if options.logo else None)


def cover(report: Report, sections: Sequence[Section]) -> Blocks:
    """Build the blocks that stand before the `sections`. A report without links has only a head."""
    blocks: Blocks = [masthead(report.options)]
    left_out: Blocks = []
    if report.problems:
        left_out = [Heading("Left out"), NoteList(map(units.words, report.problems), "error")]
    if not report.links:
        contents = _contents(sections) if len(sections) > 1 else []
        return [*blocks, *left_out, *contents, Paragraph(_MARKS, muted=True)]

    in_need = report.in_need
    blocks += [_tally(report), *_action_blocks(report, in_need)]
    blocks += [Heading("What was checked"), scope_table(report), sources_table(report)]
    blocks += [Picture(links_map(report), "Map of the links"), *_contents(sections)]
    if len(report.links) > 1 or "sheets" not in report.options.sections:  # a lone link's sheet is its summary
        blocks += [Heading("Summary"), _counts(report), summary_table(report), Paragraph(_SUMMARY + _MARKS, muted=True)]
    if more := in_need[MOST_ON_COVER:]:
        blocks += [Heading("More links that need action"), _brief_table(report, more)]
    return [*blocks, *left_out]


def _tally(report: Report) -> Tiles:
    counts = Counter(link.result.verdict for link in report.links)
    tiles: list[tuple[str, Text, str]] = [("Links", f"{len(report.links):,}", "")]
    for state in VERDICTS:
        tiles.append((state.capitalize(), Badge(f"{counts[state]:,}", state) if counts[state] else "0", ""))
    if report.problems:
        tiles.append(("Left out", Badge(f"{len(report.problems):,}", "fail"), ""))
    length_km = sum(link.result.distance_km for link in report.links)
    return Tiles([*tiles, ("Total length", units.figure(length_km, "km", 1), units.name("km"))])


def _counts(report: Report) -> Paragraph:
    counts = Counter(link.result.verdict for link in report.links)
    verdicts = ", ".join(f"{counts[state]:,} {state}" for state in VERDICTS)
    return Paragraph(f"{counted(len(report.links), 'link')}: {verdicts}.")


def _action_blocks(report: Report, in_need: Sequence[ReportedLink]) -> Blocks:
    if not in_need:
        return [Paragraph(Strong("No link in the summary needs action, as far as it was checked."))]
    blocks: Blocks = [Heading("Links that need action"), _action_table(report, in_need[:MOST_ON_COVER])]
    if len(in_need) > MOST_ON_COVER:
        blocks.append(Paragraph(f"These are the worst of {len(in_need):,}. The others follow the summary.", muted=True))
    return blocks


def _action_table(report: Report, links: Sequence[ReportedLink]) -> Table:
    header = ["Link", "Verdict", "Cause"]
    rows: list[list[Text]] = [[report.jump(link), state_badge(link.result.verdict), _cause(link)] for link in links]
    if any(link.action for link in links):
        header.append("Proposed action")
        for row, link in zip(rows, links, strict=True):
            row.append(link.action or "–")
    return Table(header, rows, len(header))


def _brief_table(report: Report, links: Sequence[ReportedLink]) -> Table:
    rows: list[list[Text]] = []
    for link in links:
        causes = joined("; ", [check.brief or check.message for check in link.causes])
        rows.append(
            [
                report.jump(link),
                state_badge(link.result.verdict),
                joined(". ", [causes, link.action]) if link.action else causes,
            ]
        )
    return Table(["Link", "Verdict", "Cause"], rows, 3)


def _cause(link: ReportedLink) -> Text:
    first, *others = link.causes
    # The interference check has a sentence for each receiver, which the link's sheet gives.
    words = phrase("{brief}.", brief=first.brief) if first.check == "interference" and first.brief else first.message
    return (words, f" Also: {', '.join(check.check for check in others)}." if others else None)


def _contents(sections: Sequence[Section]) -> Blocks:
    anchors: dict[str, str] = {}
    for section in sections:
        if section.part and section.anchor:
            anchors.setdefault(section.part, section.anchor)
    return [Heading("Contents"), Contents([Jump(part, anchor) for part, anchor in anchors.items()])]


def summary_table(report: Report) -> Table:
    """Build the table that has one row for each link."""
    has_capacity = any(link.capacity_mbps is not None for link in report.links)
    has_sites = any(end.columns.site for link in report.links for end in link.ends)
    header = ["Link", *(["Sites"] if has_sites else []), "Verdict", units.label("Length", "km"), "Band"]
    header += [f"{report.capacity_title} (Mbit/s)"] if has_capacity else []
    is_margin_alone = any(link.is_interfered and not link.interference for link in report.links)
    header += ["Margin, alone (dB)" if is_margin_alone else "Margin (dB)", "Availability (%)", "Down a year"]
    rows: list[list[Text]] = [
        [
            report.jump(link),
            *([link.sites] if has_sites else []),
            state_badge(link.result.verdict),
            units.figure(link.result.distance_km, "km", 1),
            band_name(link),
            *([number(link.capacity_mbps, 0)] if has_capacity else []),
            link.marked(number(link.margin_left_db, 1), "fade_margin_db"),
            link.marked(headline_availability(link.availability_pct)),
            downtime(link.availability_pct),
        ]
        for link in report.links
    ]
    return Table(header, rows, text_columns=3 if has_sites else 2)
