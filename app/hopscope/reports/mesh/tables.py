"""The tables of the clear paths among sites, and of a proposed network."""

from collections.abc import Mapping, Sequence

from hopscope.formats.tables.table import csv_text
from hopscope.phrases import joined, phrase
from hopscope.project.site import Site, site_labels
from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Aside,
    Assumed,
    Badge,
    Block,
    Blocks,
    Heading,
    NoteList,
    Paragraph,
    Table,
    Text,
    Tiles,
    titled,
)
from hopscope.reports.core.numbers import headline_availability, number, styled
from hopscope.reports.mesh import matrix
from hopscope.studies.mesh.found import FoundLinks
from hopscope.studies.mesh.results import ProposedHop, ProposedNetwork

_MOST_IN_PAGE = 500
_ONLY_CLEARANCE = (
    "A clear path has at least {f1:g} F1 at {mhz:.10g MHz} and K = {k:.3g}, from the tops of the towers. "
    "Its other checks depend on its equipment."
)
_CHECKED = (
    "Each hop had all five checks, with the clear-air interference of the other links. "
    "Run the interference study to add scatter."
)
_TO_GATEWAY = "The availability is for both directions, with interference. Only fading counts, and not equipment."


def found_summary(found: FoundLinks, in_page: bool = False) -> Blocks:
    """Show how many paths are clear, with their matrix and lists. In the page, the lists are folded and cut short."""
    most = _MOST_IN_PAGE if in_page else None
    labels = found.search.labels
    pathless = [index for index, count in enumerate(found.paths_by_site.tolist()) if not count]
    in_doubt = set(found.maybe_clear_pairs.ravel().tolist())
    alone = [labels[index] for index in pathless if index not in in_doubt]
    figures = [
        ("Clear paths", styled(len(found.clear_records), ",d"), f"of {found.pairs_in_range:,}"),
        ("Sites with none", styled(len(alone), ",d"), f"of {len(found.sites):,}"),
    ]
    lists: dict[str, list[Block]] = {}
    if clear := len(found.clear_records):
        header = ["Site A", "Site B", units.label("Length", "km"), "Clearance (F1)"]
        rows = (
            [labels[a], labels[b], units.figure(km, "km"), number(f1)]
            for a, b, km, f1, *_ in found.clear_records[:most].tolist()
        )
        lists["Clear paths"] = [Table(header, rows, 2), *_rest(clear, most)]
    if unknown := len(found.unknown_records):
        figures.append(("Unknown", styled(unknown, ",d"), "paths"))
        rows = (
            [labels[a], labels[b], units.figure(km, "km"), "Blocked" if blocked else "May be clear"]
            for a, b, km, *_, blocked in found.unknown_records[:most].tolist()
        )
        table = Table(["Site A", "Site B", units.label("Length", "km"), "The known part"], rows, 2)
        lists["Unknown paths, which lack terrain"] = [table, *_rest(unknown, most)]
    if alone:
        lists["Sites with no clear path"] = [Paragraph(", ".join(alone))]
    if undecided := [labels[index] for index in pathless if index in in_doubt]:
        lists["Sites that may have a clear path where terrain is missing"] = [Paragraph(", ".join(undecided))]
    options = found.search.options
    facts = {"f1": options.number("clearance_target_f1"), "mhz": options.frequency_mhz, "k": options.number("k_factor")}
    blocks: Blocks = [Tiles(figures), Paragraph(phrase(_ONLY_CLEARANCE, **facts), muted=True)]
    if clear and len(found.sites) <= matrix.MOST_SITES:
        blocks.append(matrix.matrix_sketch(found))
    return blocks + titled(lists, folded=in_page)


def _rest(count: int, most: int | None) -> Blocks:
    if most is None or count <= most:
        return []
    return [Paragraph(f"These are the first {most:,} of {count:,}. A saved file has them all.", muted=True)]


def found_csv(found: FoundLinks) -> str:
    """Write the clear paths and then the unknown ones as CSV, in metric units."""
    clear = (
        [one.site_a, one.site_b, round(one.distance_km, 3), round(one.min_clearance_f1, 3), "clear"]
        for one in found.links
    )
    unknown = ([one.site_a, one.site_b, round(one.distance_km, 3), "", "unknown"] for one in found.unknown)
    return csv_text([["site_a", "site_b", "distance_km", "min_clearance_f1", "path"], *clear, *unknown])


def proposal_figures(network: ProposedNetwork) -> Tiles:
    """Give the headline figures of a proposal."""
    joined_sites = len(network.sites) + 1
    cautions = sum(hop.result.verdict == "caution" for hop in network.hops)
    figures: list[tuple[str, Text, str]] = [
        ("New hops", styled(len(network.hops), ",d"), f"{cautions:,} with a caution" if cautions else ""),
        ("Sites joined", styled(joined_sites, ",d"), f"of {joined_sites + len(network.unjoined):,}"),
    ]
    if network.sites:
        least_pct = min(one.availability_pct for one in network.sites)
        figures.append(("Least availability", _availability(network, least_pct), "%"))
    return Tiles(figures)


def proposal_tables(network: ProposedNetwork, in_page: bool = False) -> Blocks:
    """List the sites that are left out, the hops with their cautions, and each site's availability."""
    sites = [network.gateway, *(one.site for one in network.sites), *(one.site for one in network.unjoined)]
    labels = dict(zip(sites, site_labels(sites), strict=True))
    blocks: Blocks = []
    if network.unjoined:
        reasons = (joined(": ", [labels[one.site], one.reason]) for one in network.unjoined)
        blocks += [Heading("Sites that cannot be joined"), NoteList(reasons)]
    parts: dict[str, list[Block]] = {}
    if network.hops:
        causes = (
            joined(": ", [hop.link.link, check.message])
            for hop in network.hops
            for check in hop.result.checks
            if check.state != "pass"
        )
        table = _brief_hops_table(network.hops) if in_page else _hops_table(network)
        parts["New hops"] = [table, NoteList(causes), Paragraph(_CHECKED, muted=True)]
    if network.sites:
        table = _sites_table(network, labels)
        parts[f"Availability to {labels[network.gateway]}"] = [table, Paragraph(_TO_GATEWAY, muted=True)]
    if network.existing:
        parts["Links that exist and are used"] = [Paragraph(", ".join(link.link for link in network.existing))]
    return blocks + titled(parts, folded=in_page)


def _availability(network: ProposedNetwork, pct: float) -> Text:
    return Assumed(headline_availability(pct)) if network.climate_assumed else headline_availability(pct)


def _hops_table(network: ProposedNetwork) -> Table:
    header = ["Hop", "Verdict", "Band", "Channel", "Pol.", units.label("Length", "km")]
    header += [units.label(words, "m") for words in ("Height A", "Height B", "Dishes")]
    rows: list[list[Text]] = []
    for hop in network.hops:
        link, result = hop.link, hop.result
        loaded_pct = result.availability_with_interference_pct
        pct = _availability(network, result.availability_annual_pct if loaded_pct is None else loaded_pct)
        length = units.figure(result.distance_km, "km", 1)
        rows.append([link.link, _verdict(hop), hop.band, _channel(hop), link.polarization, length, *_sizes(hop), pct])
    return Table([*header, "Availability (%)"], rows, 5)


def _brief_hops_table(hops: Sequence[ProposedHop]) -> Table:
    """List the hops so that they fit beside the map."""
    rows: list[list[Text]] = []
    for hop in hops:
        radio = f"{hop.band} · {_channel(hop)} · {hop.link.polarization}"
        rows.append([(hop.link.link, Aside(radio)), _verdict(hop), *_sizes(hop)])
    return Table(["Hop", "Verdict", *(units.label(words, "m") for words in ("At A", "At B", "Dish"))], rows, 2)


def _verdict(hop: ProposedHop) -> Badge:
    return Badge(hop.result.verdict.capitalize(), hop.result.verdict)


def _channel(hop: ProposedHop) -> str:
    return hop.link.channel or f"{hop.link.frequency_mhz:.10g} MHz"


def _sizes(hop: ProposedHop) -> list[Text]:
    return [units.figure(size_m, "m", 1) for size_m in (hop.link.height_a_m, hop.link.height_b_m, hop.dish_m)]


def _sites_table(network: ProposedNetwork, labels: Mapping[Site, str]) -> Table:
    has_rings = network.layout == "rings" or any(len(one.hangs_on) < len(one.route) for one in network.sites)
    header = ["Site", "Hops", "Availability (%)", *(["Best route alone (%)", "Second route"] if has_rings else [])]
    rows = []
    for one in sorted(network.sites, key=lambda one: one.availability_pct):
        row = [labels[one.site], styled(len(one.route), "d"), _availability(network, one.availability_pct)]
        second = "Yes" if not one.hangs_on else "In part" if len(one.hangs_on) < len(one.route) else "No"
        rows.append([*row, _availability(network, one.best_route_pct), second] if has_rings else row)
    return Table(header, rows)
