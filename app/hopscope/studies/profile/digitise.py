"""A profile from clicks on the contours of a scanned map. No numpy: the page imports this."""

import math
from dataclasses import dataclass, field

from hopscope.errors import InputError

Pixel = tuple[float, float]
STEPS = {"up": 1.0, "down": -1.0, "same": 0.0, "half up": 0.5, "half down": -0.5}


def next_contour(last: float, interval: float, step: str) -> float:
    """Find the contour after `last`, in the map's own unit (Pathloss 5 manual, "Digitizer buttons")."""
    if not interval > 0:
        raise InputError("the contour interval must be more than 0")
    size = STEPS[step] * interval
    return (math.floor(last / size + 1e-9) + 1) * size + 0.0 if size else last


@dataclass(frozen=True)
class Sheet:
    """Two points of the path on one map sheet, with their distances from site A. They set its scale."""

    first: Pixel
    second: Pixel
    first_km: float
    second_km: float

    def __post_init__(self) -> None:
        if math.dist(self.first, self.second) < 10:
            raise InputError("the two reference points are too close together on the map")
        if not 0 <= self.first_km < self.second_km:
            raise InputError("the second reference point must be further from A than the first")

    def distance_km(self, click: Pixel) -> float:
        """Find the distance from A of the point on the path that is nearest to a click."""
        across, down = self.second[0] - self.first[0], self.second[1] - self.first[1]
        share = ((click[0] - self.first[0]) * across + (click[1] - self.first[1]) * down) / (across**2 + down**2)
        return self.first_km + share * (self.second_km - self.first_km)

    def pixel(self, distance_km: float) -> Pixel:
        """Find the place on the sheet of a distance from A."""
        share = (distance_km - self.first_km) / (self.second_km - self.first_km)
        (x1, y1), (x2, y2) = self.first, self.second
        return x1 + share * (x2 - x1), y1 + share * (y2 - y1)


@dataclass
class Tracing:
    """The clicks so far, over one or more sheets. Heights are in the map's own unit."""

    length_km: float
    points: list[tuple[float, float]] = field(default_factory=list)
    first: tuple[Pixel, float] | None = None
    sheet: Sheet | None = None

    def new_sheet(self) -> None:
        """Forget the reference points, and keep the points traced so far."""
        self.first = self.sheet = None

    def mark(self, click: Pixel, distance_km: float) -> None:
        """Set a reference point. The second one sets the sheet's scale."""
        if self.first:
            self.sheet = Sheet(self.first[0], click, self.first[1], distance_km)
        else:
            self.first = click, distance_km

    def contour(self, click: Pixel, step: str, interval: float, ground_a: float) -> None:
        """Add a point on the next contour. `step` is a key of `STEPS`."""
        self.spot(click, next_contour(self.points[-1][1] if self.points else ground_a, interval, step))

    def spot(self, click: Pixel, height: float) -> None:
        """Add a point of known height."""
        assert self.sheet
        distance_km = self.sheet.distance_km(click)
        if not (self.points[-1][0] if self.points else 0) + 1e-5 < distance_km < self.length_km - 1e-5:
            raise InputError("that is not between the last point and site B")
        self.points.append((distance_km, height))

    def undo(self) -> None:
        """Take back the last point, or else this sheet's reference points."""
        if self.sheet and self.points and self.points[-1][0] >= self.sheet.first_km:
            self.points.pop()
        elif self.first:
            self.new_sheet()
        elif self.points:
            self.points.pop()

    def finished(self, ground_a: float, ground_b: float) -> list[tuple[float, float]]:
        """List the distances and heights of the whole profile, with its two ends."""
        return [(0.0, ground_a), *self.points, (self.length_km, ground_b)]
