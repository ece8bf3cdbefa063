"""Moving the channels of a link that has several. No numpy: the page imports this.

The channels in one band move together, as a block, and keep their distances from each other. A block is a list of
places among the link's listed channels, in which 0 is the link's own channel.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hopscope.project.channel_pair import Channel
from hopscope.project.link.carriers import carriers_of, channel_texts, listed_carriers, retuned_text
from hopscope.project.link.link import Link

Columns = dict[str, Any]
_OTHER_POLARIZATION = {"H": "V", "V": "H"}
_FOR_A_AND_B = re.compile(r"([-+\d.]+)/([-+\d.]+)(?=\s*dB[mi])", re.IGNORECASE)
_ON_CHANNEL = 0.25  # of the bandwidth


def sent_mhz(link: Link) -> tuple[float, float]:
    """Give what A and what B sends on a link's own channel."""
    return link.frequency_mhz, link.frequency_b_mhz or link.frequency_mhz


def listed_links(link: Link) -> list[Link]:
    """Give the link as it is on each of its listed channels."""
    return [carrier.link for carrier in listed_carriers(link)]


def retuned(link: Link, changes: Mapping[int, Columns]) -> Columns:
    """Give the columns that change the frequencies or the polarisation of some listed channels, by their places.

    Every further channel is written in full, so that none follows the first one unasked.
    """
    columns = dict(changes.get(0, {}))
    texts = []
    for place, (text, own) in enumerate(zip(channel_texts(link), listed_links(link)[1:], strict=True), 1):
        new = replace(own, **changes.get(place, {}))
        b_mhz = new.frequency_b_mhz or (new.frequency_mhz if 0 in changes else None)
        texts.append(retuned_text(text, new.frequency_mhz, b_mhz, new.polarization))
    return columns | {"more_channels": "; ".join(texts)} if texts else columns


def reversed_channels(link: Link) -> str | None:
    """Give `more_channels` as it must be when A and B change places."""
    texts = []
    for text, own in zip(channel_texts(link), listed_links(link)[1:], strict=True):
        a_mhz, b_mhz = sent_mhz(own)
        texts.append(_FOR_A_AND_B.sub(r"\2/\1", retuned_text(text, b_mhz, a_mhz, own.polarization)))
    return "; ".join(texts) or None


def turned(link: Link, block: Sequence[int]) -> dict[int, Columns]:
    """Give the changes that exchange H and V on a block's channels. A channel with neither stays as it is."""
    links = listed_links(link)
    others = {place: _OTHER_POLARIZATION.get(links[place].polarization or "") for place in block}
    return {place: {"polarization": other} for place, other in others.items() if other}


def on_plan(link: Link, block: Sequence[int], plan: Sequence[Channel], high_end: str) -> list[dict[int, Columns]]:
    """List each way to put all channels of a block on channels of a plan, with one end transmitting high."""
    links = listed_links(link)
    lows_mhz = [min(sent_mhz(links[place])) for place in block]
    top_mhz = max(one.low_mhz for one in plan) + 1e-6
    protection_mhz = _assumed_above_mhz(link) if 0 in block else 0.0
    found = []
    for first in plan:
        chosen = [_channel_at(plan, first.low_mhz + mhz - lows_mhz[0]) for mhz in lows_mhz]
        channels = [one for one in chosen if one]
        stay_apart = len(channels) == len(block) and len(set(channels)) == len(set(lows_mhz))
        if stay_apart and max(one.low_mhz for one in channels) + protection_mhz <= top_mhz:
            found.append({place: one.columns(high_end) for place, one in zip(block, channels, strict=True)})
    return found


def _channel_at(plan: Sequence[Channel], low_mhz: float) -> Channel | None:
    nearest = min(plan, key=lambda one: abs(one.low_mhz - low_mhz))
    return nearest if abs(nearest.low_mhz - low_mhz) <= _ON_CHANNEL * (nearest.bandwidth_mhz or 1.0) else None


def _assumed_above_mhz(link: Link) -> float:
    """Give how far the unlisted channels of frequency diversity reach above the listed ones."""
    assumed = {carrier.link.frequency_mhz for carrier in carriers_of(link) if not carrier.listed}
    return len(assumed) * (link.frequency_spacing_mhz or 0.0)
