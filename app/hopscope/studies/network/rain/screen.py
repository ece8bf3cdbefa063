"""The most that rain could scatter between the pairs of a network, before any of them is integrated."""

from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.models.antennas.pattern import Pattern, gain_table
from hopscope.models.f1096.pair_bound import Looks
from hopscope.models.p452.categories import RAIN_ZONES_MM_H
from hopscope.models.rain_scatter.crossing import Beams, crossing, least_squint_deg, most_coupling_db
from hopscope.studies.network.network import Network

RAIN_MHZ = (1000.0, 100_000.0)
_BOTH_PARTS_DB = 3.02  # two parts add to no more than twice the greater
_NO_LIMIT = np.array(np.inf)
_HEAVIEST_RAIN_MM_H = max(rates[-1] for rates in RAIN_ZONES_MM_H.values())


def rain_upper_bound_db(network: Network, tx: Ints, rx: Ints, distance_m: Floats, looks: list[Looks]) -> Floats:
    """Bound each pair's coupling, in dB with antenna gains. It is −∞ where the method does not apply."""
    widths_deg = np.array([_beamwidth_deg(*antenna) for antenna in network.antennas])
    first, second = (
        Beams(network.altitude_m[end] / 1000, look.turn_deg, look.tilt_deg, widths_deg[look.antenna])
        for end, look in zip((tx, rx), looks, strict=True)
    )
    found = crossing(first, second, distance_m / 1000)
    mhz = network.tx_mhz[tx]
    one, two = (network.gain_limits.beyond_dbi(look.antenna, 0.0) for look in looks)
    one_sr, two_sr = (network.gain_limits.inside_sr(look.antenna, 180.0) for look in looks)
    off_one, off_two = map(network.gain_limits.beyond_dbi, (look.antenna for look in looks), least_squint_deg(found))
    # Where the beams miss, each part of the cell is in the side lobes of one antenna or of the other.
    missed_dbi = (np.minimum(off_one + _BOTH_PARTS_DB, one), np.minimum(off_two + _BOTH_PARTS_DB, two))
    crossed_db = most_coupling_db(found, (one, two), (one_sr, two_sr), mhz / 1000, _HEAVIEST_RAIN_MM_H)
    missed_db = np.maximum(
        most_coupling_db(found, (missed_dbi[0], _NO_LIMIT), (one_sr, two_sr), mhz / 1000, _HEAVIEST_RAIN_MM_H),
        most_coupling_db(found, (_NO_LIMIT, missed_dbi[1]), (one_sr, two_sr), mhz / 1000, _HEAVIEST_RAIN_MM_H),
    )
    valid = (mhz >= RAIN_MHZ[0]) & (mhz <= RAIN_MHZ[1]) & (distance_m >= network.options.cosite_m)
    return np.where(found.passes & valid, np.minimum(crossed_db, missed_db), -np.inf)


@lru_cache(maxsize=4096)
def _beamwidth_deg(pattern: Pattern | None, peak_dbi: float) -> float:
    return 2 * gain_table(pattern, peak_dbi).half_beamwidth_deg
