"""Diversity, by Vigants (1975) and by P.530-7 §6.2, as the Pathloss 5 manual gives them.

The improvement at a fade margin of A dB is a coefficient times 10^(A/10). Probabilities are fractions.
"""

import math

from hopscope.geo.lengths import MILE_KM

ANGLE_SPACING_M, ANGLE_FLAT_SHARE, ANGLE_MOST_FLAT = 9.1, 0.1, 20.0
NORTEL_DISPERSIVE_SPACING_M = 8.5


def vigants_space(km: float, ghz: float, spacing_m: float, imbalance_db: float, if_combining: bool = False) -> float:
    """Find Vigants's coefficient of space diversity."""
    v = 10 ** (-abs(imbalance_db) / 20)
    return float(1.2e-3 * ghz / km * spacing_m**2 * (16 * v**2 / (1 + v) ** 4 if if_combining else v**2))


def alcatel_dispersive(km: float, ghz: float) -> float:
    """Find Alcatel's coefficient of space diversity for dispersive fades."""
    return 0.09 * ghz / (km / MILE_KM)


def combiner_gain_db(imbalance_db: float, best_db: float) -> float:
    """Find an IF combiner's gain over the stronger of its two signals."""
    return best_db + 20 * math.log10((1 + 10 ** (-abs(imbalance_db) / 20)) / 2)


def vigants_frequency(km: float, ghz: float, spacing_mhz: float) -> float:
    """Find Vigants's coefficient of frequency diversity."""
    return 80.5 * spacing_mhz / 1000 / (ghz**2 * km)


def equivalent_spacing_mhz(spacing_mhz: float, working: int) -> float:
    """Find the 1:1 spacing that is as good as 1:N protection on equally spaced channels.

    It is N over the sum of 1/Δf of all pairs (Vigants and Pursley).
    """
    return working / sum((working + 1 - apart) / (apart * spacing_mhz) for apart in range(1, working + 1))


def itu_space(km: float, ghz: float, spacing_m: float, occurrence: float, imbalance_db: float) -> float:
    """Find P.530's coefficient of space diversity."""
    spread = 0.04 * spacing_m**0.87 * ghz**-0.12 * km**0.48 * (100 * occurrence) ** -1.04
    return float(-math.expm1(-spread) * 10 ** (-abs(imbalance_db) / 10))


def itu_frequency(km: float, ghz: float, spacing_mhz: float) -> float:
    """Find P.530's coefficient of frequency diversity."""
    return 80 * min(spacing_mhz / 1000, 0.5) / (ghz**2 * km)


def flat_correlation(coefficient: float, occurrence: float, eta: float) -> float:
    """Find k_ns², the correlation of flat fades in the two branches.

    The product of improvement and outage is that of deep fades, which the margin does not change.
    """
    return max(1 - coefficient * occurrence / eta, 0.0)


def selective_correlation(flat: float) -> float:
    """Find k_s², the correlation of selective fades, from k_ns²."""
    apart = max(0.9746 * (1 - flat) ** 2.17 if flat <= 0.26 else 0.6921 * (1 - flat) ** 1.034, 1e-20)  # 1 − r_w
    if apart >= 0.5:
        return 0.8238
    if apart >= 1 - 0.9628:
        return float(1 - 0.195 * apart ** (0.109 - 0.13 * math.log10(apart)))
    return float(1 - 0.3957 * apart**0.5136)


def itu_total(flat: float, selective: float) -> float:
    """Combine the flat and selective outages that diversity leaves, by P.530."""
    return float((flat**0.75 + selective**0.75) ** (4 / 3))
