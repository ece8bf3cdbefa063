"""The maps of the clear paths and of a proposed network, and their sections of a report."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.collections import LineCollection

from hopscope.geo.geodesic import wrap_longitude
from hopscope.project.link.link import Link
from hopscope.project.site import Site
from hopscope.reports.core.blocks import Aside, Heading, Picture, Section, notes_of
from hopscope.reports.core.canvas import chart, label
from hopscope.reports.core.colours import ACCENT, CAUTION, FAIL, INK, PASS
from hopscope.reports.core.map_chart import box_around, draw_base
from hopscope.reports.mesh.tables import found_summary, proposal_figures, proposal_tables
from hopscope.studies.mesh.found import FoundLinks
from hopscope.studies.mesh.results import ProposedNetwork
from hopscope.terrain.mosaic import Terrain

_MOST_NAMED = 40
_TAG = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.6}


class _Paths(NamedTuple):
    title: str
    ends: Sequence[Sequence[float]]
    """The latitude and longitude of A, and then of B."""
    colour: str
    width_pt: float
    dashes: str = "-"


class _Places(NamedTuple):
    title: str
    sites: Sequence[Site]
    marker: str
    colour: str
    size_pt: float


def found_section(found: FoundLinks, terrain: Terrain | None = None) -> Section:
    """Build the report's section on the clear paths among sites."""
    sites = found.sites
    ends = [(sites[a].lat, sites[a].lon, sites[b].lat, sites[b].lon) for a, b, *_ in found.clear_records.tolist()]
    image = _map([_Paths("Clear path", ends, ACCENT, 0.6)], [_Places("Site", sites, "o", INK, 3)], terrain)
    figures, *rest = found_summary(found)
    picture = Picture(image, "A map of the clear paths")
    return Section([Heading("Clear paths among the sites", 2), figures, picture, *rest, notes_of(found)])


def proposal_section(network: ProposedNetwork, terrain: Terrain | None = None) -> Section:
    """Build the report's section on a proposed network."""

    def ends(links: Sequence[Link]) -> list[tuple[float, ...]]:
        return [(link.lat_a, link.lon_a, link.lat_b, link.lon_b) for link in links]

    def with_verdict(verdict: str) -> list[Link]:
        return [hop.link for hop in network.hops if hop.result.verdict == verdict]

    paths = [
        _Paths("Exists", ends(network.existing), INK, 1.0),
        _Paths("Pass", ends(with_verdict("pass")), PASS, 1.6),
        _Paths("Caution", ends(with_verdict("caution")), CAUTION, 1.6, "-."),
    ]
    places = [
        _Places("Gateway", [network.gateway], "^", INK, 9),
        _Places("Site", [one.site for one in network.sites], "o", INK, 3),
        _Places("Not joined", [one.site for one in network.unjoined], "x", FAIL, 6),
    ]
    picture = Picture(_map(paths, places, terrain), "A map of the proposed network")
    heading = Heading(("Proposed network ", Aside(network.layout)), 2)
    return Section([heading, proposal_figures(network), picture, *proposal_tables(network), notes_of(network)])


def _map(paths: Sequence[_Paths], places: Sequence[_Places], terrain: Terrain | None) -> bytes:
    sites = [site for own in places for site in own.sites]
    box = box_around(np.array([site.lat for site in sites]), np.array([site.lon for site in sites]))
    with chart(5.6) as canvas:
        draw_base(canvas, box, terrain)
        for own in (own for own in paths if own.ends):
            lines = np.reshape(own.ends, (-1, 2, 2))[..., ::-1]
            lines[..., 0] = wrap_longitude(lines[..., 0], box.west)
            drawn = LineCollection(list(lines), colors=own.colour, linewidths=own.width_pt, linestyles=own.dashes)
            drawn.set_label(own.title)
            canvas.axes.add_collection(drawn, autolim=False)
        for kind in (kind for kind in places if kind.sites):
            lon = wrap_longitude(np.array([site.lon for site in kind.sites]), box.west)
            lat = [site.lat for site in kind.sites]
            canvas.axes.plot(lon, lat, kind.marker, color=kind.colour, markersize=kind.size_pt, label=kind.title)
        for site in sites if len(sites) <= _MOST_NAMED else ():
            place = float(wrap_longitude(site.lon, box.west)), site.lat
            canvas.axes.annotate(label(site.name, 18), place, (5, 4), textcoords="offset points", size=7, bbox=_TAG)
        canvas.legend()
        return canvas.render()
