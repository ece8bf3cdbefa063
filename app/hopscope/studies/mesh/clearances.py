"""The clearance of many pairs of sites.

Most pairs are blocked, and a few points of the path show it. The others get the very profile that a link would get.
"""

from collections.abc import Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import MissingTerrainError
from hopscope.geo import geodesic
from hopscope.models.clearance.ray import EARTH_RADIUS_KM
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.free_space import wavelength_m
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.mesh import FindOptions
from hopscope.project.site import Site
from hopscope.studies.common.profile_batches import Lines, batches_on_one_grid
from hopscope.studies.mesh.tile_batches import batches_on_tiles, positions
from hopscope.studies.profile.profile import link_profile
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

RECORD = np.dtype(
    [
        ("a", "<i4"),
        ("b", "<i4"),
        ("distance_km", "<f8"),
        ("f1", "<f8"),
        ("mast_share", "<f4"),
        ("doubtful", "?"),
        ("blocked", "?"),
    ]
)
"""A pair that is clear, or whose `f1` is NaN because terrain is missing.

`mast_share` is the part of both towers' heights that is enough. `doubtful` marks a void, or trees that are not counted.
`blocked` marks a path that lacks terrain, but on which the known terrain is too high in any case.
"""
Records: TypeAlias = NDArray[np.void]
ASSUMED_TOP_M = float(FIELDS["height_a_m"].default or 0)

# Every profile has a point at each of the first shares, so one that is too high there blocks the link too.
_FIRST_SHARES, _FIRST_SLACK_M = np.linspace(0, 1, 27)[1:-1], 0.5
# Between two points of a profile, the ground bulges by at most 1/16 of a cell's twist.
_SECOND_SHARES, _SECOND_SLACK_M = np.linspace(0, 1, 202)[1:-1], 15.0
_POINTS_AT_ONCE = 25_000
_LONGEST_ON_ARRAYS_M, _HIGHEST_LATITUDE = 200_000.0, 80.0  # beyond these, a cubic strays from the geodesic
_ONE_GRID_DEG = 1.5
_NO_GROUND_M = -20_000.0


class Clearances:
    """Sites as columns, with the antennas at the tops of their towers."""

    def __init__(self, sites: Sequence[Site], terrain: Terrain, options: FindOptions) -> None:
        self.lat = np.array([site.lat for site in sites], float)
        self.lon = np.array([site.lon for site in sites], float)
        self.ground_m = terrain.filled_elevation_m(self.lat, self.lon)[0]
        """NaN where a site has no terrain."""
        known_m = [
            site.tower_m or site.antenna_height_m(ground_m)
            for site, ground_m in zip(sites, self.ground_m.tolist(), strict=True)
        ]
        self.top_assumed: Bools = np.array([top_m is None for top_m in known_m], bool)
        self.top_m: Floats = np.where(self.top_assumed, ASSUMED_TOP_M, np.array(known_m, float))
        self.buried: Bools = self.top_m <= 0
        """Where a site's altitude is under the ground."""
        self._terrain = terrain
        self._options = options

    def of(self, pairs: Ints) -> Records:
        """Check pairs of indices, and give a record for each that is clear or unknown."""
        pairs = pairs[~self.buried[pairs].any(axis=1)]
        a, b = pairs.T
        between = geodesic.inverse(self.lat[a], self.lon[a], self.lat[b], self.lon[b])
        records = np.zeros(len(pairs), RECORD)
        records["a"], records["b"] = a, b
        records["distance_km"] = between.distance_m / 1000
        records["f1"] = -np.inf
        lines = Lines(self.lat[a], self.lon[a], self.lat[b], self.lon[b], between.azimuth_deg, between.distance_m)

        apart = lines.distance_m >= 1
        grounded = ~np.isnan(self.ground_m[a] + self.ground_m[b])
        records["f1"][apart & ~grounded] = np.nan
        smooth = (lines.distance_m <= _LONGEST_ON_ARRAYS_M) & (np.abs(lines.lat_a) < _HIGHEST_LATITUDE)
        rows: Ints = np.flatnonzero(apart & grounded & smooth)
        rows = self._screened(records, lines, rows, _FIRST_SHARES, _FIRST_SLACK_M)
        rows = self._on_one_grid(records, lines, rows)
        rows = np.append(rows, np.flatnonzero(apart & grounded & ~smooth))
        for row in self._screened(records, lines, rows, _SECOND_SHARES, _SECOND_SLACK_M, smooth).tolist():
            self._singly(records, row)
        return records[~(records["f1"] < self._options.number("clearance_target_f1"))]

    def _screened(
        self, records: Records, lines: Lines, rows: Ints, shares: Floats, slack_m: float, smooth: Bools | None = None
    ) -> Ints:
        """Keep the rows that these points leave open. Those that lack terrain at one are marked as unknown."""
        kept = [rows[:0]]
        step = _POINTS_AT_ONCE // shares.size
        for start in range(0, rows.size, step):
            own = rows[start : start + step]
            lat, lon = positions(_some(lines, own), shares, smooth is None or bool(smooth[own].all()))
            ground_m = self._terrain.filled_elevation_m(lat.ravel(), lon.ravel())[0].reshape(lat.shape)
            unknown = np.isnan(ground_m).any(axis=1)
            records["f1"][own[unknown]] = np.nan
            ends_m = self.ground_m[records["a"][own]], self.ground_m[records["b"][own]]
            f1 = self._least_f1(records[own], shares[None], np.fmax(ground_m - slack_m, _NO_GROUND_M), ends_m)
            blocked = records["blocked"][own] = f1 < self._options.number("clearance_target_f1")
            kept.append(own[~unknown & ~blocked])
        return np.concatenate(kept)

    def _on_one_grid(self, records: Records, lines: Lines, rows: Ints) -> Ints:
        """Fill in the rows whose profiles can be read together, and give the others."""
        if not rows.size:
            return rows
        known = ~np.isnan(self.ground_m)
        area = Bounds.around(self.lat[known], self.lon[known])  # so that all batches share one grid
        if max(area.north - area.south, area.east - area.west) > _ONE_GRID_DEG:
            ends = np.append(records["a"][rows], records["b"][rows])
            area = Bounds.around(self.lat[ends], self.lon[ends])
        left = np.ones(rows.size, bool)
        own = _some(lines, rows)
        for batch in chain(batches_on_one_grid(self._terrain, area, own), batches_on_tiles(self._terrain, area, own)):
            left[batch.rows] = False
            self._fill(records, rows[batch.rows], batch.shares, batch.heights_m, batch.heights_m)
            records["doubtful"][rows[batch.rows]] = batch.filled
        return rows[left]

    def _singly(self, records: Records, row: int) -> None:
        a, b = records["a"][row], records["b"][row]
        ends = {"lat_a": self.lat[a], "lon_a": self.lon[a], "lat_b": self.lat[b], "lon_b": self.lon[b]}
        try:
            profile = link_profile(Link(**ends, frequency_mhz=self._options.frequency_mhz), self._terrain)
        except MissingTerrainError:
            records["f1"][row] = np.nan
            return
        shares = profile.distance_km / profile.length_km
        self._fill(records, np.array([row]), shares[None], profile.ground_m[None], profile.top_m[None])
        records["doubtful"][row] = profile.filled.any() or bool(profile.doubts)

    def _fill(self, records: Records, rows: Ints, shares: Floats, ground_m: Floats, top_m: Floats) -> None:
        """Write the clearance of whole profiles, and the masts that the clear ones need."""
        shares, top_m = shares[:, 1:-1], top_m[:, 1:-1]
        f1 = records["f1"][rows] = self._least_f1(records[rows], shares, top_m, (ground_m[:, 0], ground_m[:, -1]))
        target_f1 = self._options.number("clearance_target_f1")
        clear = f1 >= target_f1
        own, shares = records[rows[clear]], shares[clear]
        length_km = own["distance_km"][:, None]
        span_km2 = shares * (1 - shares) * length_km**2
        fresnel_m = np.sqrt(span_km2 * (1000 * wavelength_m(self._options.frequency_mhz) / length_km))
        bulge_m = span_km2 * (500 / EARTH_RADIUS_KM / self._options.number("k_factor"))
        feet_m = ground_m[clear, :1] + shares * (ground_m[clear, -1:] - ground_m[clear, :1])
        a_m, b_m = self.top_m[own["a"], None], self.top_m[own["b"], None]
        needed = (top_m[clear] + bulge_m + target_f1 * fresnel_m - feet_m) / (a_m + shares * (b_m - a_m))
        records["mast_share"][rows[clear]] = np.clip(needed.max(axis=1), 0, 1)

    def _least_f1(self, own: Records, shares: Floats, top_m: Floats, ends_m: tuple[Floats, Floats]) -> Floats:
        """Find the least clearance over points between the ends, as the link engine does."""
        length_km = own["distance_km"]
        obstacles = Obstacles(shares * length_km[:, None], length_km)
        above_m = obstacles.above_line_m(top_m, ends_m[0] + self.top_m[own["a"]], ends_m[1] + self.top_m[own["b"]])
        nu = obstacles.nu(obstacles.curved_m(above_m, EARTH_RADIUS_KM * self._options.number("k_factor")))
        return -nu.max(axis=1) / np.sqrt(2 * wavelength_m(self._options.frequency_mhz))


def _some(lines: Lines, rows: Ints) -> Lines:
    return Lines._make(part[rows] for part in lines)
