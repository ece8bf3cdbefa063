"""Where the rain cells of many pairs stand (P.452-17 §5.3, Steps 2 and 3). Rays are straight over the effective Earth.

The last axis of every array runs over the pairs or the cells. A vector has its three parts on the first axis, and the
two stations come next.
"""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.models.rain_scatter.records import Beams

EARTH_KM = 1.33 * 6371  # eq 81
TOP_KM = 15.0  # of the integration, Step 7
_PARALLEL_RAD = 0.001  # below eq 91
_SIDES = np.array([[-1.0], [1.0]])


class Cells(NamedTuple):
    """Rain cells, each centred on one beam of a pair where that comes closest to the other.

    The cells on the first beams come first. Vectors are in each cell's own frame, where z is the altitude on its centre
    line.
    """

    pair: Ints
    altitude_km: Floats
    """Of the point on the beam's axis."""
    gap_km: Floats
    scattering_deg: Floats
    diverging: Bools
    """Whether the beams come closest at an antenna."""
    ground_km: Floats
    """The lowest altitude that can hold rain."""

    antenna: Ints
    station_km: Floats
    """The antennas' altitudes."""
    distance_km: Floats
    azimuth_offset_deg: Floats
    squint_deg: Floats
    elevation_rad: Floats
    horizon_rad: Floats

    position_km: Floats
    up: Floats
    boresight: Floats
    right: Floats
    down: Floats

    def where(self, chosen: Bools | Ints | slice) -> "Cells":
        """Pick out some of the cells."""
        return Cells._make(column[..., chosen] for column in self)

    def behind(self, horizon_deg: Floats) -> "Cells":
        """Raise the stations' horizons to these angles."""
        return self._replace(horizon_rad=np.maximum(self.horizon_rad, np.radians(horizon_deg)))

    @property
    def hidden_rad(self) -> Floats:
        """The angle about each boresight within which all rays are under the horizon."""
        return np.asarray(np.maximum(self.horizon_rad - self.elevation_rad, 0))

    def lowest_visible_km(self, radius_km: float | Floats) -> Floats:
        """Find the altitude below which no point within `radius_km` of the centre is seen by both stations (eq 138)."""
        near, far = np.maximum(self.distance_km - radius_km, 0), self.distance_km + radius_km
        slope = self.horizon_rad + np.clip(-self.horizon_rad, near / EARTH_KM, far / EARTH_KM)
        ray_km = (EARTH_KM + self.station_km) * np.cos(self.horizon_rad) / np.maximum(np.cos(slope), 1e-12)
        return np.asarray(np.maximum(self.ground_km, ray_km.max(axis=0) - EARTH_KM))


def place_cells(beams: Beams) -> Cells:
    """Place two cells for each pair, with no horizon but the sea's.

    A pair gets none if its scattering angle is under 0.001 rad, where the method takes the coupling as negligible.
    """
    half = beams.distance_km / EARTH_KM / 2  # eq 82
    sin, cos = _SIDES * np.sin(half), np.abs(_SIDES) * np.cos(half)
    zero = np.zeros(sin.shape)
    up = np.array([sin, zero, cos])
    toward = _SIDES * np.array([-cos, zero, sin])  # level, toward the other station
    aside = np.array([zero, zero + _SIDES, zero])
    places_km = (EARTH_KM + beams.altitude_km) * up
    azimuth, elevation = np.radians(beams.azimuth_offset_deg), np.radians(beams.elevation_deg)
    level = np.cos(azimuth) * toward + np.sin(azimuth) * aside
    boresight = np.cos(elevation) * level + np.sin(elevation) * up  # eq 89 and 90
    right = _cross(level, up)
    down = _cross(boresight, right)

    scattering_rad = _angle_rad(boresight[:, 0], -boresight[:, 1])  # eq 91
    ranges_km = _closest_ranges_km(places_km, boresight)
    points_km = places_km + ranges_km * boresight
    squint_rad = _angle_rad(boresight, points_km[:, ::-1] - places_km)  # eq 97 and 98
    ground_km = np.minimum(beams.altitude_km.min(axis=0), 0)

    pair = np.tile(np.flatnonzero(scattering_rad >= _PARALLEL_RAD), 2)
    axis = np.repeat([0, 1], pair.size // 2)
    centre_km = points_km[:, axis, pair]
    radius_km = np.sqrt(dot(centre_km, centre_km))
    z = centre_km / radius_km
    y = -right[:, axis, pair]
    axes = _cross(y, z), y, z

    def turned(vectors: Floats) -> Floats:
        return np.array([dot(one[:, None], vectors) for one in axes])

    distance_km = EARTH_KM * _angle_rad(up[..., pair], z[:, None])
    bearing_rad = np.arctan2(dot(z[:, None], aside[..., pair]), dot(z[:, None], toward[..., pair]))
    overhead_deg = (beams.azimuth_offset_deg[:, pair] + 180) % 360 - 180
    dip_rad = np.arccos((EARTH_KM + ground_km) / (EARTH_KM + beams.altitude_km))[:, pair]
    return Cells(
        pair=pair,
        altitude_km=radius_km - EARTH_KM,
        gap_km=np.sqrt(((points_km[:, 1] - points_km[:, 0]) ** 2).sum(axis=0))[pair],
        scattering_deg=np.degrees(scattering_rad)[pair],
        diverging=(ranges_km.min(axis=0) == 0)[pair],
        ground_km=ground_km[pair],
        antenna=beams.antenna[:, pair],
        station_km=beams.altitude_km[:, pair],
        distance_km=distance_km,
        azimuth_offset_deg=np.where(distance_km < 1e-6, overhead_deg, np.degrees(bearing_rad)),
        squint_deg=np.degrees(squint_rad)[:, pair],
        elevation_rad=elevation[:, pair],
        horizon_rad=np.where(distance_km > EARTH_KM * dip_rad, -dip_rad, -np.pi / 2),  # no ray passes under the sea
        position_km=turned(places_km[..., pair] - EARTH_KM * z[:, None]),
        up=turned(up[..., pair]),
        boresight=turned(boresight[..., pair]),
        right=turned(right[..., pair]),
        down=turned(down[..., pair]),
    )


def _closest_ranges_km(places_km: Floats, boresight: Floats) -> Floats:
    """Find how far along each beam the two come closest (eq 92 to 96). A beam starts at its antenna."""
    cos = dot(boresight[:, 0], boresight[:, 1])
    along_km = dot(places_km[:, ::-1] - places_km, boresight)
    sin2 = 1 - cos**2
    ranges_km = (along_km + cos * along_km[::-1]) / np.maximum(sin2, 1e-12)
    converging = (ranges_km.min(axis=0) > 0) & (sin2 >= _PARALLEL_RAD**2)
    # Otherwise one of the two points is an antenna, and the other is the foot of the perpendicular from it.
    on_first = along_km[0] > along_km[1]
    return np.where(converging, ranges_km, np.where([on_first, ~on_first], np.maximum(along_km, 0), 0))


def dot(first: Floats, second: Floats) -> Floats:
    """Take dot products. They are written out, because Pyodide has no BLAS and a native one would start threads."""
    return np.asarray(first[0] * second[0] + first[1] * second[1] + first[2] * second[2])


def _cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def _angle_rad(a: Floats, b: Floats) -> Floats:
    across = _cross(a, b)
    return np.asarray(np.arctan2(np.sqrt(dot(across, across)), dot(a, b)))
