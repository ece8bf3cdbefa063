"""A network with what the interference check also needs: the typed levels, and the links that were left out."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from hopscope.errors import InputError
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link
from hopscope.project.options.network import ChannelUse, NetworkOptions
from hopscope.studies.common.fill_in import FilledLink
from hopscope.studies.network.network import Network
from hopscope.studies.network.nodes import KnownNodes
from hopscope.studies.network.radios import Radio, Radios
from hopscope.terrain.mosaic import Terrain


class PreparedNetwork(Network):
    """A network that also knows the spectrum of the links that it could not study."""

    def __init__(
        self,
        links: Iterable[Link],
        terrain: Terrain,
        options: NetworkOptions,
        library: Library,
        known: KnownNodes | None = None,
    ) -> None:
        links = list(links)
        super().__init__(links, terrain, options, library, known=known)
        studied = {link.link for link in self.typed}
        others = [link for link in links if link.link not in studied]
        self.left_out = list(zip((link.link for link in others), channel_uses(others, terrain, library), strict=True))
        """The name and the spectrum of each link that could not be studied."""


def channel_uses(links: Sequence[Link], terrain: Terrain, library: Library) -> list[ChannelUse]:
    """Find the spectrum that each link uses, with all its carriers. A link need not be fit to be studied."""
    inputs = [[Inputs(_filled(one, terrain, library)) for one in on_each_carrier(link)] for link in links]
    kinds = list(dict.fromkeys(_radio(one) for own in inputs for one in own))
    radios = Radios(kinds, library.rows("masks"))
    reaches_mhz = map(max, radios.emission_reach_mhz.tolist(), radios.filter_reach_mhz.tolist())
    reach_mhz = dict(zip(kinds, reaches_mhz, strict=True))
    return [
        ChannelUse(
            mhz=tuple(one.transmit_mhz(end) for one in own for end in ENDS),
            reach_mhz=max(reach_mhz[_radio(one)] for one in own),
            places=((link.lat_a, link.lon_a), (link.lat_b, link.lon_b)),
        )
        for link, own in zip(links, inputs, strict=True)
    ]


def _radio(inputs: Inputs) -> Radio:
    return Radio(inputs.link.radio or "", inputs.number("bandwidth_mhz"))


def on_each_carrier(link: Link) -> list[Link]:
    """Give the link as it is on each of its carriers, or only on the first if the others cannot be read."""
    with suppress(InputError):  # the study reports it
        return [carrier.link for carrier in carriers_of(link)]
    return [link]


def _filled(link: Link, terrain: Terrain, library: Library) -> Link:
    with suppress(InputError):  # the study reports it
        return FilledLink(link, terrain, library).link
    return link
