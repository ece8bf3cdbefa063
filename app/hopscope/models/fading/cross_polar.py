"""Loss of cross-polar discrimination in multipath and in rain: P.530-17 §4. Probabilities are fractions."""

import math


def multipath_xpd_db(antenna_xpd_db: float, occurrence: float, eta: float, spacing_wavelengths: float) -> float:
    """Find C, where the XPD during a multipath fade of A dB is C − A.

    The spacing is between two sending antennas, or 0 if there is one.
    """
    k_xp = 1 - 0.3 * math.exp(-4e-6 * spacing_wavelengths**2)
    return min(antenna_xpd_db + 5, 40) - 10 * math.log10(k_xp * eta / occurrence)


def rain_xpd_db(ghz: float, fade_db: float) -> float:
    """Find the XPD during a rain fade of this depth."""
    u_db, v_db = _rain_law(ghz)
    return u_db - v_db * math.log10(max(fade_db, 1e-9))


def rain_outage(ghz: float, a001_db: float, needed_db: float) -> float:
    """Find the fraction of the year in which rain lowers the XPD below `needed_db`.

    That is the radio's C0/I, less the improvement of a canceller.
    """
    if a001_db <= 0:
        return 0.0
    u_db, v_db = _rain_law(ghz)
    m = min(23.26 * ((u_db - needed_db) / v_db - math.log10(0.12 * a001_db)), 40)
    return float(10 ** min((-12.7 + math.sqrt(161.23 - 4 * m)) / 2 - 2, 0))


def carrier_to_crosstalk_db(
    path_xpd_db: float, antenna_xpd_db: float, xpif_db: float | None, xpic_db: float | None
) -> float:
    """Find the ratio of carrier to crosstalk, from the XPD of the path, the antennas and any canceller.

    These are the Pathloss 5 manual's co-channel eq 9, 10 and 13. Without a canceller, Gaussian crosstalk gains 2 dB.
    """
    crosstalk = (2 * 10 ** (-antenna_xpd_db / 10) + 10 ** (-path_xpd_db / 10)) * 10 ** (-(xpif_db or 2) / 10)
    return -10 * math.log10(crosstalk + (10 ** (-xpic_db / 10) if xpif_db and xpic_db else 0))


def _rain_law(ghz: float) -> tuple[float, float]:
    return 15 + 30 * math.log10(ghz), 12.8 * ghz**0.19 if ghz <= 20 else 22.6
