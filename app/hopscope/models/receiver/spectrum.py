"""How much of an emission passes a receiver that is tuned elsewhere."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats

ONE_DB_DEGRADATION_DB = 10 * math.log10(10**0.1 - 1)
"""The I/N that raises the threshold by 1 dB, which is how T/I is defined."""
_PER_DB = math.log(10) / 10
_OFFSETS_AT_ONCE = 2048


@dataclass(frozen=True)
class Curve:
    """A spectrum, filter or T/I curve: levels at rising offsets from the channel's centre.

    It is straight in dB between its points. Nothing is sent or passed beyond the outer two.
    """

    offset_mhz: tuple[float, ...]
    level_db: tuple[float, ...]

    @classmethod
    def mirrored(cls, offset_mhz: tuple[float, ...], level_db: tuple[float, ...]) -> "Curve":
        """Make a symmetric curve from its upper half."""
        return cls((*(-mhz for mhz in offset_mhz[::-1]), *offset_mhz), level_db[::-1] + level_db)

    @property
    def reach_mhz(self) -> float:
        """The greatest offset on either side."""
        return max(-self.offset_mhz[0], self.offset_mhz[-1])

    def at(self, offset_mhz: Floats) -> Floats:
        """Give the level in dB at these offsets."""
        return np.asarray(np.interp(offset_mhz, self.offset_mhz, self.level_db))


@lru_cache(maxsize=256)
def fcc_mask(bandwidth_mhz: float) -> Curve:
    """Give the digital emission limit of 47 CFR 101.111(a)(2)(i), as a density relative to that of a flat channel."""
    edge_db = 35 + 10 * math.log10(bandwidth_mhz)
    bends_pct = (min(max(50 + (db - edge_db) / 0.8, 50), 250) for db in (50, 80))
    pct = np.array(sorted({50, *bends_pct, 250}))
    in_4_khz_db = -np.clip(edge_db + 0.8 * (pct - 50), 50, 80)
    level_db = np.minimum(in_4_khz_db + 10 * math.log10(bandwidth_mhz / 0.004), 0)
    return Curve.mirrored((bandwidth_mhz / 2, *(pct * bandwidth_mhz / 100).tolist()), (0.0, *level_db.tolist()))


def rejection_db(emission: Curve, wanted: Curve, receiver: Curve, offset_mhz: Floats) -> Floats:
    """Give how much more a receiver's filter takes from an emission than from its wanted one.

    The emission is centred `offset_mhz` above the receiver. The result is ∞ where none of it passes.
    """
    pieces = np.array_split(offset_mhz, 1 + offset_mhz.size // _OFFSETS_AT_ONCE)
    passed = np.concatenate([_passed(emission, receiver, piece) for piece in pieces]) / _power(emission)
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(_own_share(wanted, receiver) / passed))


def t_i_rejection_db(curve: Curve, threshold_over_noise_db: Floats, offset_mhz: Floats) -> Floats:
    """Give the rejection at which an interferer on the T/I curve degrades the threshold by just 1 dB."""
    within = (offset_mhz >= curve.offset_mhz[0]) & (offset_mhz <= curve.offset_mhz[-1])
    return np.where(within, threshold_over_noise_db - curve.at(offset_mhz) - ONE_DB_DEGRADATION_DB, np.inf)


@lru_cache(maxsize=256)
def _power(emission: Curve) -> float:
    return float(_passed(emission, Curve.mirrored((emission.reach_mhz,), (0.0,)), np.zeros(1))[0])


@lru_cache(maxsize=256)
def _own_share(wanted: Curve, receiver: Curve) -> float:
    return float(_passed(wanted, receiver, np.zeros(1))[0]) / _power(wanted)


def _passed(emission: Curve, receiver: Curve, offset_mhz: Floats) -> Floats:
    """Integrate the product of two curves. It is one exponential between any two points of either curve."""
    moved = offset_mhz[:, None] + emission.offset_mhz
    fixed = np.broadcast_to(receiver.offset_mhz, (offset_mhz.size, len(receiver.offset_mhz)))
    low = np.maximum(moved[:, :1], fixed[:, :1])
    high = np.maximum(np.minimum(moved[:, -1:], fixed[:, -1:]), low)
    edges = np.clip(np.sort(np.hstack([moved, fixed])), low, high)
    widths = np.diff(edges)
    # Sampled inside each piece, because a curve may step at its points.
    first, second = (
        _PER_DB * (emission.at(mhz - offset_mhz[:, None]) + receiver.at(mhz))
        for mhz in (edges[:, :-1] + share * widths for share in (0.25, 0.75))
    )
    half = np.maximum(np.abs(second - first), 1e-9)
    return np.asarray((widths * np.exp((first + second) / 2) * np.sinh(half) / half).sum(axis=1))
