"""Proposing a network that joins a list of sites."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hopscope.errors import InputError
from hopscope.notes import Note, NoteKind, distinct
from hopscope.phrases import phrase
from hopscope.project.field import assumption
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.mesh import ProposalOptions
from hopscope.project.options.network import NetworkOptions
from hopscope.studies.common.equipment import GENERIC_EQUIPMENT
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.mesh import topology
from hopscope.studies.mesh.existing import Existing
from hopscope.studies.mesh.fitting import with_interference
from hopscope.studies.mesh.found import FoundLinks, Progress, first_few
from hopscope.studies.mesh.hops import Brief
from hopscope.studies.mesh.outfits import Outfit, outfits
from hopscope.studies.mesh.results import JoinedSite, ProposedHop, ProposedNetwork
from hopscope.studies.mesh.routes import routes_to
from hopscope.studies.mesh.search import NetworkSearch
from hopscope.studies.mesh.towers import Towers
from hopscope.studies.mesh.unjoined import unjoined_sites

_SHOWN_IF_ASSUMED = ("availability_target_pct", "rain_rate_mm_h", "dn1", "loss_a_db", "loss_b_db")
GATEWAY_ASSUMED = NoteKind(
    "gateway-assumed", "Gateway {site}", "assumption", "No gateway was named, so it is the one with most clear paths."
)
CLIMATE_UNKNOWN = NoteKind(
    "proposal-climate-unknown",
    "The climate is not known, so the hops are made for a very bad one where that is possible. With the true climate, "
    "they may need smaller dishes.",
)
CHANNELS_SPACED = NoteKind(
    "proposal-channels-spaced",
    "No channel plan is known for {bands}, so the frequencies there are only evenly spaced. Add your regulator's plan.",
)
CROWDED = NoteKind(
    "proposal-crowded", "No free channel was found for some hops. Allow more bands, or narrower channels."
)
POWER_CUT = NoteKind(
    "proposal-power-lowered",
    "A band is crowded, so the power of {links} is lowered. Their fast modulations then work less often.",
    "info",
)
PLANS_USED = NoteKind("proposal-plans", "The channels are from these plans: {plans}.", "info")
NO_SECOND_ROUTE = NoteKind(
    "proposal-no-second-route", "No second route was found for {sites}. The loss of one link can cut them off."
)
RINGS_INDEPENDENT = NoteKind(
    "proposal-rings-independent",
    "The two routes round a ring are taken to fail independently. One storm can fade both, so the true availability "
    "may be as low as that of the best route alone.",
    "info",
)


def propose_network(
    found: FoundLinks,
    library: Library = NO_FILES,
    *,
    existing: Iterable[Link] = (),
    interference: NetworkOptions | None = None,
    progress: Progress | None = None,
    **options: float | str | None,
) -> ProposedNetwork:
    """Propose the hops that join the sites of `find_links` with the least mast, dishes and hops.

    Returns a `ProposedNetwork`. Its `links` have heights, dishes, a radio and a channel, and none fails any of the five
    checks. `sites` gives each site's availability to the gateway, and `unjoined` says why the others are left out.

    The options are `layout` (`tree`, or `rings` to survive the loss of any one link), `gateway` (a site's name),
    `availability_target_pct`, `bands`, `bandwidth_mhz`, `max_eirp_dbm` and `max_rx_dbm`. The `existing` links are used
    where they join two sites, and are not harmed. `interference` holds the limits of the clear-air check. `library`
    holds the climate, antennas and channel plans. Raises `InputError` for an option that cannot be used.

    See docs/find-links.md.
    """
    wanted = ProposalOptions(**options)  # type: ignore[arg-type]
    pairs = found.search
    rules = replace(interference or NetworkOptions(land_cover=pairs.terrain.land_cover), mechanisms="clear air")
    around = Existing(list(existing), pairs, library, rules.cosite_m)
    offered = outfits(pairs.options.frequency_mhz, wanted, library)
    brief = Brief(pairs, library, wanted, offered, Towers(around.mounts))
    search = NetworkSearch(found, brief, around, rules, progress or (lambda _done, _words: None))
    gateway = _gateway(found, search, wanted.gateway)
    chosen = search.run(gateway).tolist()

    fitting = search.fitting
    new = [search.hops[edge] for edge in chosen if edge < search.paths]
    edges = np.array([*(hop.sites for hop in new), *around.joining], np.intp).reshape(-1, 2)
    links = [*map(fitting.link, new), *around.joining.values()]
    loaded = [with_interference(link, fitting.interference[link.link]) for link in links]
    results = analyse_links(loaded, pairs.terrain, library)
    two_way_pct = [one.availability_two_way_pct if isinstance(one, LinkResult) else 0.0 for one in results]
    routes = routes_to(gateway, search.count, edges, 1 - np.array(two_way_pct) / 100)

    hops, used = [], []
    for hop, link, pct in zip(new, links, two_way_pct, strict=False):
        assert hop.best
        used.append(offered[hop.best.outfit])
        result = fitting.interference[hop.name].applied_to(fitting.results[hop])
        hops.append(ProposedHop(link, result, used[-1].band.name, hop.dish(hop.best).diameter_m, pct))
    sites = [
        JoinedSite(
            site=found.sites[index],
            route=[links[edge].link for edge in own.best],
            availability_pct=100 * (1 - own.outage),
            best_route_pct=100 * (1 - own.best_outage),
            hangs_on=[links[edge].link for edge in own.single_edges],
        )
        for index, own in routes.items()
        if index != gateway
    ]
    assumed = {name: value for one in results if isinstance(one, LinkResult) for name, value in one.assumed.items()}
    climate_assumed = bool(assumed.keys() & {"rain_rate_mm_h", "dn1"})
    notes = found.notes + _notes(wanted, hops, used, sites)
    notes += [assumption(FIELDS[name], assumed[name]) for name in _SHOWN_IF_ASSUMED if name in assumed]
    if hops and climate_assumed:
        notes.append(CLIMATE_UNKNOWN())
    if quiet := [hop.name for hop in new if hop.best and hop.power_cuts_db.get(hop.best.design)]:
        notes.append(POWER_CUT(links=first_few(quiet)))
    if wanted.gateway is None:
        notes.append(GATEWAY_ASSUMED(site=pairs.labels[gateway]))
    return ProposedNetwork(
        layout=wanted.layout,
        gateway=found.sites[gateway],
        hops=hops,
        existing=[link for (site, _), link in around.joining.items() if site in routes],
        sites=sites,
        unjoined=unjoined_sites(found, search, routes),
        climate_assumed=climate_assumed,
        notes=distinct(notes),
        errors=list(found.errors),
    )


def _gateway(found: FoundLinks, search: NetworkSearch, name: str | None) -> int:
    """Find the named site. With no name, it is the site with the most edges in the largest group that they join."""
    if name is None:
        labels = topology.parts(search.count, search.edges)
        edges = np.bincount(search.edges.ravel(), minlength=search.count)
        return int(np.lexsort((-edges, -np.bincount(labels)[labels]))[0])
    names = [site.name for site in found.sites]
    named = [index for index, own in enumerate(names) if own == name]
    named = named or [index for index, own in enumerate(names) if own.casefold() == name.strip().casefold()]
    places = {found.search.twins.get(index, index) for index in named}
    if len(places) != 1:
        cause = "several sites have that name" if places else f"the sites are {first_few(names)}"
        raise InputError(f"gateway is '{name}', but {cause}")
    gateway = places.pop()
    if fault := found.search.faults.get(gateway):
        raise InputError(phrase("the gateway cannot be used: {fault}", fault=fault))
    return gateway


def _notes(
    wanted: ProposalOptions, hops: Sequence[ProposedHop], used: Sequence[Outfit], sites: Sequence[JoinedSite]
) -> list[Note]:
    notes = [GENERIC_EQUIPMENT()] if hops else []
    if wanted.layout == "rings" and (hanging := [one.site.name for one in sites if one.hangs_on]):
        notes.append(NO_SECOND_ROUTE(sites=first_few(hanging)))
    if any(len(one.hangs_on) < len(one.route) for one in sites):
        notes.append(RINGS_INDEPENDENT())
    if any((check.check, check.state) == ("interference", "caution") for hop in hops for check in hop.result.checks):
        notes.append(CROWDED())
    if bands := sorted({outfit.band.name for outfit in used if outfit.plan is None}):
        notes.append(CHANNELS_SPACED(bands=", ".join(bands)))
    if plans := sorted({outfit.plan for outfit in used if outfit.plan}):
        notes.append(PLANS_USED(plans="; ".join(plans)))
    return notes
