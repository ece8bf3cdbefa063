"""The permissible level of an interfering emission, from Appendix 8.1 of the handbook in docs/earth-stations.md."""

import math
from typing import NamedTuple

_BOLTZMANN_J_K = 1.38e-23


class Allowances(NamedTuple):
    """The terms J, M and W, which lead from a receiver's noise to its permissible interference."""

    j_db: float
    """Long-term interference over thermal noise."""
    m_db: float
    """Short-term over long-term interference."""
    w_db: float
    """How much worse the interference is than noise of equal power."""


def system_noise_k(antenna_k: float, line_loss_db: float, receiver_k: float) -> float:
    """Give the system noise temperature at the antenna's terminals (eq 5a)."""
    loss = math.pow(10, line_loss_db / 10)
    return antenna_k + (loss - 1) * 290 + loss * receiver_k


def allowances(satellite: bool, digital: bool, frequency_ghz: float, fade_margin_db: float) -> Allowances:
    """Give J, M and W for a receiving earth station (`satellite`) or a terrestrial one (Notes 2 to 4)."""
    if not digital:
        return Allowances(-8.5 if satellite else 16.0, 17.0, 4.0)
    j_db = 0.0 if satellite or frequency_ghz >= 10 else -6.0
    return Allowances(j_db, fade_margin_db - j_db, 0.0)


def permissible_dbw(noise_k: float, reference_mhz: float, allowed: Allowances) -> float:
    """Give the permissible short-term level in the reference bandwidth (eq 3)."""
    return 10 * math.log10(_BOLTZMANN_J_K * noise_k * reference_mhz * 1e6) + allowed.j_db + allowed.m_db - allowed.w_db


def share_db(emission_mhz: float, within_mhz: float) -> float:
    """Give the part of a flat spectrum that falls within a band."""
    return 10 * math.log10(min(within_mhz / emission_mhz, 1))
