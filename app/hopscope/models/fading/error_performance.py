"""G.826 ratios of an SDH radio, as the Pathloss 5 manual gives them."""

import math
from typing import NamedTuple

_SECTION_BITS = 801  # G.829


class Blocks(NamedTuple):
    """The size and rate of an SDH path's blocks, with the radio's residual BER and errors per burst."""

    bits: int
    per_second: int
    residual_ber: float
    alpha1: float
    alpha2: float
    alpha3: float

    @property
    def ses_ber(self) -> float:
        """The BER at which a second becomes severely errored."""
        if self.bits == _SECTION_BITS:  # the manual's table 1: its eq 1 does not hold with one parity bit a block
            return 1.3e-5 * self.alpha1 + 2.2e-4
        return 0.458 * self.alpha1 / self.bits

    def ratios(self, sesr: float, residual_time: float) -> tuple[float, float, float] | None:
        """Find the slope m, BBER and ESR from the time below each threshold.

        Gives None where the power law does not hold.
        """
        if not 0 < sesr < residual_time:
            return None
        slope = math.log10(self.ses_ber / self.residual_ber) / math.log10(residual_time / sesr)
        if slope <= 1:
            return None
        background = self.bits * self.residual_ber / self.alpha3
        bber = sesr * self.alpha1 / (2.8 * self.alpha2 * (slope - 1)) + background
        esr = sesr * self.per_second ** (1 / slope) + self.per_second * background
        return slope, min(bber, 1.0), min(esr, 1.0)


def threshold_at_dbm(ber: float, at_1e3_dbm: float, at_1e6_dbm: float) -> float:
    """Find the threshold for a BER, on a line in log BER through the thresholds for 1e-3 and 1e-6."""
    return at_1e6_dbm + (at_1e3_dbm - at_1e6_dbm) / 3 * (math.log10(ber) + 6)
