"""A site: a place that has a mast, or may get one. It exists with or without links."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hopscope.geo.text import format_position
from hopscope.project.field import check_given
from hopscope.project.link.link import FIELDS, columns_at

_AT_A = columns_at("a")
SITE_FIELDS = {
    name: replace(FIELDS[getattr(_AT_A, name)], name=name, end=None)
    for name in ("lat", "lon", "height_m", "tower_m", "altitude_m")
}
"""A site's numbers. Each is also a column at the end of a link."""


@dataclass(frozen=True)
class Site:
    """A named place in WGS84 degrees, with the heights that are known for it.

    `height_m` is the height of its antennas above ground, and `altitude_m` may give it above sea level instead.
    `tower_m` is the highest that an antenna may go. None means not given. Raises `InputError` for a value out of
    range. See docs/sites.md.
    """

    name: str
    lat: float
    lon: float
    height_m: float | None = None
    tower_m: float | None = None
    altitude_m: float | None = None

    def __post_init__(self) -> None:
        check_given(self, SITE_FIELDS)

    def antenna_height_m(self, ground_m: float) -> float | None:
        """Give the antenna's height above this ground: from its height, its altitude, or else the top of its tower."""
        if self.height_m is None and self.altitude_m is not None:
            return self.altitude_m - ground_m
        return self.tower_m if self.height_m is None else self.height_m

    def as_end(self, end: str) -> dict[str, float | str]:
        """Give the columns that put end `a` or `b` of a link at this site."""
        columns = columns_at(end)
        given = {getattr(columns, name): value for name in SITE_FIELDS if (value := getattr(self, name)) is not None}
        return {columns.site: self.name} | given


def site_labels(sites: Sequence[Site]) -> list[str]:
    """Give each site's name for a reader, with its position if another site has that name too."""
    counts = Counter(site.name for site in sites)
    return [
        f"{site.name} ({format_position(site.lat, site.lon)})" if counts[site.name] > 1 else site.name for site in sites
    ]
