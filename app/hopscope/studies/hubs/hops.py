"""The hops that could join each subscriber to a sector, and why the others cannot."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hopscope.arrays import Floats
from hopscope.errors import MissingTerrainError
from hopscope.geo import geodesic
from hopscope.geo.angles import sight_angle_deg
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.clearance.ray import EARTH_RADIUS_KM, STANDARD_RADIUS_M
from hopscope.phrases import phrase
from hopscope.project.hubs import HubOptions, Sector, Subscriber
from hopscope.project.link.link import columns_at
from hopscope.studies.hubs.beams import Beam
from hopscope.studies.hubs.paths import Spokes, least_masts_m
from hopscope.terrain.mosaic import Terrain

Progress = Callable[[float, str], None]
CAUSES = (
    *("range", "sector", "mast", "path", "signal", "availability", "build", "interference", "capacity"),
    *("input", "terrain"),
)
"""Why a subscriber is not served. Of the causes at several sectors, the last in this order is given."""
MOST_ASIDE_DB = 10.0
"""A subscriber for which a sector's horizontal cut is further down is outside that sector."""
_NEAREST_M = 5.0
_SPHERE_SLACK = 1.01  # a sphere's distances are within this of the ellipsoid's
_OWN_GAIN = {"gain_dbi", "diameter_m", "antenna"}
_OF_THE_LINK = ("availability_target_pct", "clearance_target_f1", "k_factor", "rain_rate_mm_h", "dn1")


@dataclass(eq=False)
class Hop:
    """A clear path from one sector to one subscriber."""

    beam: Beam
    subscriber: Subscriber
    index: int
    """The subscriber's place in the list."""
    distance_m: float
    back_deg: float
    """The azimuth of the subscriber's antenna."""
    ground_m: float
    planned_m: float
    """The height that its antenna was meant to have."""
    mast_m: float
    """The least height that is clear."""
    off_peak_db: float = 0.0
    above_or_below_db: float = 0.0
    """The part of `off_peak_db` that is from the vertical cut."""

    @property
    def height_m(self) -> float:
        return max(self.planned_m, self.mast_m)

    @property
    def elevation_deg(self) -> float:
        """The elevation of the subscriber's antenna."""
        rise_m = self.beam.altitude_m - self.ground_m - self.height_m
        return float(sight_angle_deg(rise_m, self.distance_m, STANDARD_RADIUS_M))

    @property
    def has_own_gain(self) -> bool:
        return not _OWN_GAIN.isdisjoint(self.subscriber.columns)

    def columns(self, options: HubOptions) -> dict[str, Any]:
        """Write the hop as the columns of a link, with the hub at end A."""
        beam, sector, far = self.beam, self.beam.sector, self.subscriber
        doubts = "; ".join(filter(None, (sector.unread_columns, far.unread_columns)))
        power_dbm, limit_dbm = options.subscriber_power_dbm, options.subscriber_eirp_dbm
        columns = {
            "link": f"{sector.hub} - {far.name}",
            "site_a": sector.hub,
            "lat_a": sector.lat,
            "lon_a": sector.lon,
            "height_a_m": beam.height_m,
            "tower_a_m": sector.tower_m,
            "gain_a_dbi": beam.gain_dbi,
            "loss_a_db": beam.loss_db,
            "orientation_a_db": self.off_peak_db,
            "site_b": far.name,
            "lat_b": far.lat,
            "lon_b": far.lon,
            "height_b_m": self.height_m,
            "tower_b_m": far.tower_m,
            "gain_b_dbi": None if self.has_own_gain else options.number("subscriber_gain_dbi"),
            "frequency_mhz": beam.down_mhz,
            "frequency_b_mhz": sector.uplink_mhz,
            "bandwidth_mhz": beam.bandwidth_mhz,
            "radio": beam.radio,
            "tx_power_dbm": beam.power_dbm,
            "tx_power_b_dbm": beam.radio_dbm if power_dbm is None else power_dbm,
            "max_eirp_dbm": sector.max_eirp_dbm if limit_dbm is None else limit_dbm,
            "unread_columns": doubts or None,
        }
        columns |= {name: getattr(sector, name) for name in ("rx_threshold_dbm", "polarization", "noise_figure_db")}
        columns |= {name: getattr(options, name) for name in _OF_THE_LINK}
        columns |= {getattr(columns_at("b"), name): value for name, value in far.columns.items()}
        return {name: value for name, value in columns.items() if value is not None}


class Miss(NamedTuple):
    """Why one sector cannot serve one subscriber."""

    cause: str
    message: str
    merit: float = 0.0
    """Among misses of one cause, the highest is the nearest to success."""
    beam: Beam | None = None
    distance_m: float | None = None
    mast_m: float | None = None
    hop: Hop | None = None

    @property
    def rank(self) -> tuple[int, float]:
        return CAUSES.index(self.cause), self.merit


class Survey:
    """The clear `hops` between sectors and subscribers, and the nearest of each subscriber's `misses` so far."""

    def __init__(
        self,
        beams: Sequence[Beam],
        subscribers: Sequence[Subscriber],
        terrain: Terrain,
        options: HubOptions,
        progress: Progress,
    ) -> None:
        self._subscribers = subscribers
        self._terrain = terrain
        self._options = options
        self._lat, self._lon = np.array([(one.lat, one.lon) for one in subscribers], float).T
        self._ground_m = terrain.filled_elevation_m(self._lat, self._lon)[0]
        self.hops: list[Hop] = []
        self._reach_km = options.number("max_km")
        far = Miss("range", phrase("No hub is within {reach:g km}.", reach=self._reach_km))
        self.misses = [far] * len(subscribers)
        tree = KDTree(_on_sphere_km(self._lat, self._lon))
        masts = defaultdict(list)
        for beam in beams:
            masts[beam.sector.lat, beam.sector.lon].append(beam)
        for done, ((lat, lon), own) in enumerate(masts.items()):
            progress(done / len(masts), "Reading the paths")
            near = tree.query_ball_point(_on_sphere_km(np.array(lat), np.array(lon)), _SPHERE_SLACK * self._reach_km)
            if near:
                self._from_hub(own, np.sort(near))

    def miss(self, index: int, miss: Miss) -> None:
        """Keep a subscriber's miss if it is the nearest so far."""
        if miss.rank > self.misses[index].rank:
            self.misses[index] = miss

    def unstudied(self, sector: Sector, fault: str) -> None:
        """Record that a sector which cannot be used might have served the subscribers in its range."""
        miss = Miss("input", phrase("It could not be tried at {fault}.", fault=fault))
        apart_m = geodesic.inverse(sector.lat, sector.lon, self._lat, self._lon)[0]
        for index in np.flatnonzero(apart_m <= 1000 * self._reach_km).tolist():
            self.miss(index, miss)

    def _from_hub(self, beams: list[Beam], near: Any) -> None:
        spokes = Spokes.of(beams[0], self._lat[near], self._lon[near])
        lines = spokes.lines
        in_range = lines.distance_m <= 1000 * self._reach_km
        for row in np.flatnonzero(lines.distance_m < _NEAREST_M).tolist():
            in_range[row] = False
            self.miss(near[row], Miss("input", f"It stands at the hub {beams[0].sector.hub}, and needs no radio."))
        rule = Criterion(self._options.number("k_factor"), self._options.number("clearance_target_f1"))
        for beam in beams:
            aside_db = beam.aside_db(lines.azimuth_deg)
            for row in np.flatnonzero(in_range & (aside_db > MOST_ASIDE_DB)).tolist():
                if self.misses[near[row]].cause in ("range", "sector"):
                    words = "No sector points this way. From {hub} it lies at {azimuth:.0f}°."
                    message = phrase(words, hub=beam.sector.hub, azimuth=lines.azimuth_deg[row] % 360)
                    self.miss(near[row], Miss("sector", message, -lines.distance_m[row]))
            rows = np.flatnonzero(in_range & (aside_db <= MOST_ASIDE_DB))
            if not rows.size:
                continue
            masts_m, errors = least_masts_m(beam, spokes.some(rows), rule, self._terrain)
            for place, error in errors.items():
                cause = "terrain" if isinstance(error, MissingTerrainError) else "input"
                words = "The path from {hub} cannot be read: {fault}."
                self.miss(near[rows[place]], Miss(cause, phrase(words, hub=beam.sector.hub, fault=error.message)))
            clear = {
                row: hop
                for row, mast_m in zip(rows.tolist(), masts_m.tolist(), strict=True)
                if math.isfinite(mast_m)
                and (hop := self._hop(beam, int(near[row]), lines.distance_m[row], spokes.back_deg[row], mast_m))
            }
            self._aim(beam, list(clear.values()), lines.azimuth_deg[list(clear)])

    def _hop(self, beam: Beam, index: int, distance_m: float, back_deg: float, least_m: float) -> Hop | None:
        """Make a hop, unless it needs more mast than the subscriber may have."""
        far, ground_m = self._subscribers[index], float(self._ground_m[index])
        planned_m = far.height_m
        if planned_m is None and far.altitude_m is not None:
            planned_m = max(far.altitude_m - ground_m, 0.1)
        if planned_m is None:
            planned_m = min(
                self._options.number("subscriber_height_m"), far.tower_m or self._options.number("max_mast_m")
            )
        highest_m = far.tower_m or max(self._options.number("max_mast_m"), planned_m)
        mast_m = math.ceil(10 * least_m + 1e-3) / 10 if least_m else 0.0
        mast_m = min(mast_m, next((top_m for top_m in (planned_m, highest_m) if least_m < top_m), mast_m))
        if mast_m <= max(highest_m, planned_m):
            return Hop(beam, far, index, float(distance_m), float(back_deg) % 360, ground_m, planned_m, mast_m)
        words = "It needs a mast of {mast:.1f m} to see {hub}, and may have {highest:g m}."
        message = phrase(words, mast=mast_m, hub=beam.sector.hub, highest=highest_m)
        self.miss(index, Miss("mast", message, -mast_m, beam, float(distance_m), mast_m))
        return None

    def _aim(self, beam: Beam, hops: list[Hop], azimuth_deg: Floats) -> None:
        """Find the sector's gain toward each hop's subscriber, and keep the hops."""
        rise_m = np.array([hop.ground_m + hop.height_m for hop in hops]) - beam.altitude_m
        elevation_deg = sight_angle_deg(rise_m, np.array([hop.distance_m for hop in hops]), STANDARD_RADIUS_M)
        off_db = np.clip(beam.gain_dbi - beam.gains_dbi(azimuth_deg, elevation_deg), 0, 100)
        for hop, total_db, aside_db in zip(hops, off_db.tolist(), beam.aside_db(azimuth_deg).tolist(), strict=True):
            hop.off_peak_db = round(total_db, 2)
            hop.above_or_below_db = total_db - aside_db
        self.hops += hops


def _on_sphere_km(lat: Floats, lon: Floats) -> Floats:
    north, east = np.radians(lat), np.radians(lon)
    return EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
