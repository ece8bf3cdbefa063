"""Dividing a network's terrain-scatter pairs into batches that share stations."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.studies.network.network import Network
from hopscope.studies.terrain_scatter.scene import area_around
from hopscope.terrain.grid import Bounds

_FIRST_ROUND = 16
_STRONG_SHARE = 1 / 16
_STRONG_A_BATCH = 4  # many of these need their viewsheds and their sum
_WEAK_A_BATCH = (4, 48)  # nearly all of these need only a bound
_WEAK_BATCHES = 32
_BETWEEN_BANDS_MHZ = 200.0


def terrain_batches(network: Network, items: list[list[Any]]) -> list[tuple[list[list[Any]], int]]:
    """Divide pairs, which come strongest first, into batches. Each batch has the number of its group.

    The strongest go first, in rounds that double in size. The others go by channel, so that what a station sees is
    found once. A group is one band on one area of ground: different groups share hardly any work.
    """
    if not items:
        return []
    ends = np.array([item[:2] for item in items])
    mhz = _lowest_mhz(network)[ends]
    channel_mhz = mhz.min(axis=1)
    areas: dict[Bounds | None, int] = {}
    area = np.array([areas.setdefault(own, len(areas)) for own in scatter_areas(network, items)])
    band = _bands(channel_mhz)
    group = area * (band.max() + 1) + band

    batches = []
    done = 0
    while done < len(items):
        if done < _STRONG_SHARE * len(items):
            stop, size = 2 * done + _FIRST_ROUND, _STRONG_A_BATCH
        else:
            stop, size = len(items), int(np.clip(len(items) // _WEAK_BATCHES, *_WEAK_A_BATCH))
        now = np.arange(done, min(stop, len(items)))
        if done:
            links = np.sort(network.link[ends[now]], axis=1)
            now = now[np.lexsort((links[:, 1], links[:, 0], mhz[now].max(axis=1), channel_mhz[now], group[now]))]
        for number, run in groupby(now.tolist(), group.item):
            own = [items[index] for index in run]
            batches += [(own[start : start + size], number) for start in range(0, len(own), size)]
        done = stop
    return batches


def scatter_areas(network: Network, items: Sequence[Sequence[Any]]) -> list[Bounds | None]:
    """Give the area of the ground that each pair's sum covers. Pairs with the same area share one grid."""
    box = network.terrain.bounds or network.bounds
    areas = []
    for item in items:
        lat, lon = (sorted(map(column.item, item[:2])) for column in (network.lat, network.lon))
        if lon[1] - lon[0] > 180:
            lon = [lon[1], lon[0] + 360]
        ends = Bounds(lat[0], lon[0], lat[1], lon[1])
        areas.append(box.intersection(area_around(ends, network.scatter_options.range_km)))
    return areas


def _lowest_mhz(network: Network) -> Floats:
    """Give each row the lowest frequency of its link, so that the carriers of an antenna stay together."""
    return np.asarray(np.minimum.reduceat(np.minimum(network.tx_mhz, network.rx_mhz), network.first)[network.link])


def _bands(mhz: Floats) -> Ints:
    """Number the bands of these frequencies. A wide gap parts one band from the next."""
    channels_mhz, which = np.unique(mhz, return_inverse=True)
    return np.asarray(np.cumsum(np.diff(channels_mhz, prepend=channels_mhz[0]) > _BETWEEN_BANDS_MHZ)[which])
