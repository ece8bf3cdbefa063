"""The paths between one hub and many places: their directions, the masts that they need, and their losses."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.clearance.ray import EARTH_RADIUS_KM
from hopscope.models.diffraction.delta_bullington import edges_loss, find_edges
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import least_squares_heights_m
from hopscope.models.free_space import wavelength_m
from hopscope.project.library import NO_FILES
from hopscope.project.link.link import Link
from hopscope.studies.common.profile_batches import Lines, batches_on_one_grid, profile_batches
from hopscope.studies.hubs.beams import Beam
from hopscope.studies.profile.profile import link_profile
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

_INTERFERENCE_K = 3.0  # ITU-R P.452-17 eq 6b: exceeded for the time in which the air is abnormal


class Spokes(NamedTuple):
    """The geodesics from one hub, with a value for each place."""

    lines: Lines
    back_deg: Floats
    """The azimuth at the place, toward the hub."""

    @classmethod
    def of(cls, beam: Beam, lat: Floats, lon: Floats) -> "Spokes":
        """Join a hub to these places."""
        hub = np.full(lat.size, beam.sector.lat), np.full(lat.size, beam.sector.lon)
        distance_m, azimuth_deg, back_deg = geodesic.inverse(*hub, lat, lon)
        return cls(Lines(*hub, lat, lon, azimuth_deg, distance_m), back_deg)

    def some(self, rows: Ints) -> Lines:
        """Pick some of the lines."""
        return Lines._make(part[rows] for part in self.lines)


def least_masts_m(beam: Beam, lines: Lines, rule: Criterion, terrain: Terrain) -> tuple[Floats, dict[int, InputError]]:
    """Find the least height at each far end that meets a criterion, on the profile that its link would have.

    A path that cannot be read gets NaN, and its error by its index.
    """
    masts_m = np.full(lines.distance_m.size, np.nan)
    errors = {}

    def least_m(km: Floats, top_m: Floats, ground_a_m: Floats, ground_b_m: Floats) -> Floats:
        length_km, near_km = km[:, -1:], km[:, 1:-1]
        product_km2 = near_km * (length_km - near_km)
        bulge_m = 500 * product_km2 / (EARTH_RADIUS_KM * rule.k_factor)
        zone_m = rule.f1 * np.sqrt(1000 * wavelength_m(beam.lowest_mhz) * product_km2 / length_km)
        hub_m = ground_a_m + beam.height_m
        slopes_m_km = (top_m[:, 1:-1] + bulge_m + zone_m - hub_m[:, None]) / near_km
        return np.asarray(np.maximum(hub_m + slopes_m_km.max(axis=1) * length_km[:, 0] - ground_b_m, 0))

    for batch in batches_on_one_grid(terrain, _area(lines), lines):
        km = batch.shares * lines.distance_m[batch.rows, None] / 1000
        masts_m[batch.rows] = least_m(km, batch.heights_m, batch.heights_m[:, 0], batch.heights_m[:, -1])
    for row in np.flatnonzero(np.isnan(masts_m)).tolist():
        lat_a, lon_a, lat_b, lon_b = (float(part[row]) for part in lines[:4])
        link = Link(lat_a=lat_a, lon_a=lon_a, lat_b=lat_b, lon_b=lon_b, frequency_mhz=beam.lowest_mhz)
        try:
            path = link_profile(link, terrain, NO_FILES)
        except InputError as error:
            errors[row] = error
            continue
        masts_m[row] = least_m(path.distance_km[None], path.top_m[None], path.ground_m[:1], path.ground_m[-1:])[0]
    return masts_m, errors


def shielding_db(beam: Beam, lines: Lines, far_m: Floats, terrain: Terrain) -> Floats:
    """Find the diffraction loss that an interfering path can count on, to antennas at the heights `far_m`.

    It is that of the bare ground at a large K. A path whose terrain is missing has none.
    """
    losses_db = np.zeros(far_m.size)
    radius_km = _INTERFERENCE_K * EARTH_RADIUS_KM
    for batch in profile_batches(terrain, _area(lines), lines, {}) if far_m.size else ():
        length_km = lines.distance_m[batch.rows] / 1000
        km, ground_m = batch.shares * length_km[:, None], batch.heights_m
        ends_m = ground_m[:, 0], ground_m[:, -1]
        antennas_m = ends_m[0] + beam.height_m, ends_m[1] + far_m[batch.rows]
        obstacles = Obstacles(km[:, 1:-1], length_km)
        above_m = obstacles.above_line_m(ground_m[:, 1:-1], *antennas_m)
        edges = find_edges(obstacles, above_m, ends_m, least_squares_heights_m(km, ground_m), antennas_m, radius_km)
        losses_db[batch.rows] = edges_loss(edges, length_km, radius_km, beam.lowest_mhz / 1000, True).total_db
    return losses_db


def _area(lines: Lines) -> Bounds:
    return Bounds.around(np.append(lines.lat_b, lines.lat_a[:1]), np.append(lines.lon_b, lines.lon_a[:1]))
