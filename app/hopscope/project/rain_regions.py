"""How often each rain rate is exceeded, and the published regions. No numpy: the page imports this."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from hopscope.errors import InputError
from hopscope.models.p452.categories import RAIN_ZONE_PCT, RAIN_ZONES_MM_H
from hopscope.phrases import phrase

MAX_RATE_MM_H = 1000.0


@dataclass(frozen=True)
class RainStatistics:
    """A table of how often rain rates are exceeded.

    Each `rate_mm_h` is exceeded for its `time_pct` of the year. The percentages rise and the rates fall.
    """

    name: str
    time_pct: tuple[float, ...]
    rate_mm_h: tuple[float, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.time_pct) != len(self.rate_mm_h) or len(self.time_pct) < 2:
            raise InputError("rain statistics need at least two percentages, each with its own rain rate")
        if not all(0 < low < high <= 100 for low, high in pairwise(self.time_pct)):
            raise InputError("the percentages of rain statistics must rise, from above 0 to at most 100")
        if not all(0 < low < high <= MAX_RATE_MM_H for high, low in pairwise(self.rate_mm_h)):
            raise InputError(
                phrase(
                    "the rates of rain statistics must fall, from at most {most:g mm/h} to above 0", most=MAX_RATE_MM_H
                )
            )

    def rate_at(self, time_pct: float) -> float:
        """Find the rate exceeded for a percentage, on straight lines in log-log axes that go on beyond the ends."""
        row = sum(pct <= time_pct for pct in self.time_pct[1:-1])
        pct, next_pct = self.time_pct[row : row + 2]
        rate, next_rate = self.rate_mm_h[row : row + 2]
        return rate * math.pow(next_rate / rate, math.log(time_pct / pct) / math.log(next_pct / pct))


# Percentages of the year, and mm/h, from the Pathloss manual's Tables 6 to 8.
# fmt: off
_TABLES: tuple[tuple[str, tuple[float, ...], Mapping[str, tuple[float, ...]]], ...] = (
    ("ITU", RAIN_ZONE_PCT, RAIN_ZONES_MM_H),
    ("Crane 1980", (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2), {
        "A": (28, 24, 19, 15, 12, 8, 6.5, 4, 2.5, 1.7, 1.1),
        "B": (54, 40, 26, 19, 14, 9.5, 6.8, 4.8, 2.7, 1.8, 1.2),
        "C": (80, 62, 41, 28, 18, 11, 7.2, 4.8, 2.8, 1.9, 1.2),
        "D1": (90, 72, 50, 37, 27, 16, 11, 7.5, 4, 2.2, 1.3),
        "D2": (102, 86, 64, 49, 35, 22, 15, 9.5, 5.2, 3, 1.8),
        "D3": (127, 107, 81, 63, 48, 31, 22, 14, 7, 4, 2.5),
        "E": (164, 144, 117, 98, 77, 52, 35, 21, 8.5, 4, 2),
        "F": (66, 51, 34, 23, 14, 8, 5.5, 3.2, 1.2, 0.8, 0.4),
        "G": (129, 109, 85, 67, 51, 33, 22, 14, 7, 3.7, 1.6),
        "H": (251, 220, 178, 147, 115, 77, 51, 31, 13, 6.4, 2.8),
    }),
    ("Crane 1996", (0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5), {
        "A": (28.1, 20.9, 17.5, 13.8, 9.9, 6.9, 5.5, 4, 2.5, 1.5, 1.1, 0.5, 0.2, 0.1, 0.02, 0.01),
        "B": (52.1, 41.7, 36.1, 29.2, 21.1, 14.6, 11.6, 8.6, 5.7, 3.8, 2.9, 2, 1.2, 0.5, 0.3, 0.2),
        "B1": (42.6, 32.7, 27.8, 22.3, 16.1, 11.3, 9, 6.8, 4.5, 2.9, 2.2, 1.5, 0.8, 0.4, 0.2, 0.1),
        "B2": (63.8, 50.9, 43.8, 35.7, 25.8, 17.6, 13.9, 10.3, 6.8, 4.4, 3.4, 2.4, 1.4, 0.7, 0.4, 0.2),
        "C": (71.6, 58.9, 50.6, 41.4, 29.5, 19.9, 15.6, 11.5, 7.7, 5.2, 4.1, 2.9, 1.8, 1.1, 0.6, 0.3),
        "D1": (86.6, 69, 60.4, 49.2, 36.2, 25.4, 20.3, 15.3, 10.3, 6.8, 5.3, 3.8, 2.2, 1.2, 0.6, 0.2),
        "D2": (114.1, 88.3, 75.6, 62.1, 46.8, 34.7, 28.6, 22.2, 15.1, 9.9, 7.6, 5.3, 3, 1.5, 0.9, 0.3),
        "D3": (133.2, 106.6, 93.5, 78.7, 61.6, 47, 39.9, 31.6, 22.4, 15.2, 11.8, 8.2, 4.6, 2, 0.8, 0.01),
        "E": (176, 145.4, 130, 112, 91.5, 72.2, 62.4, 50.4, 36.2, 24.1, 18.4, 12.6, 7, 3.3, 1.8, 0.2),
        "F": (70.7, 50.4, 41.4, 31.9, 22.2, 15, 11.8, 8.5, 5.3, 3.1, 2.2, 1.4, 0.6, 0.2, 0.1, 0.1),
        "G": (197, 159.6, 140.8, 118, 90.2, 66.8, 55.8, 43.8, 31.3, 22, 17.7, 13.2, 8.4, 5, 3.4, 1.8),
        "H": (542.6, 413.9, 350.3, 283.4, 209.3, 152.4, 125.9, 97.2, 66.5, 43.5, 33.1, 22.6, 12.4, 5.8, 3.3, 1.1),
    }),
)
# fmt: on


def from_rows(name: str, rows: list[tuple[float, float]], notes: tuple[str, ...] = ()) -> RainStatistics:
    """Build statistics from pairs of percentage and rate. A rate that is given twice keeps its larger percentage."""
    by_rate = {rate: pct for pct, rate in sorted(rows)}
    return RainStatistics(name, tuple(by_rate.values()), tuple(by_rate), notes)


REGION_STATISTICS = {
    f"{family} {region}": from_rows(f"{family} {region}", list(zip(time_pct, rates, strict=True)))
    for family, time_pct, regions in _TABLES
    for region, rates in regions.items()
}
RAIN_REGIONS = tuple(REGION_STATISTICS)
