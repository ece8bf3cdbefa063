"""Where a station's antenna is, and where it points."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.antenna import F699_MIN_GAIN_DBI, gain_dbi
from hopscope.models.clearance import STANDARD_RADIUS_M, elevation_angle_deg
from hopscope.project.station import Station
from hopscope.terrain.mosaic import Terrain


class Aim(NamedTuple):
    station: Station
    altitude_m: float
    azimuth_deg: float
    elevation_deg: float
    warnings: list[str]

    def summary(self) -> dict[str, float]:
        place = {name: getattr(self.station, name) for name in ("lat", "lon", "height_m", "gain_dbi")}
        return place | {"azimuth_deg": self.azimuth_deg, "elevation_deg": self.elevation_deg}

    def cos_off_axis(self, azimuth_rad: Number, elevation_rad: Number) -> Floats:
        """P.452-17 eq 71."""
        tilt, turn = np.radians(self.elevation_deg), azimuth_rad - np.radians(self.azimuth_deg)
        return np.cos(tilt) * np.cos(elevation_rad) * np.cos(turn) + np.sin(tilt) * np.sin(elevation_rad)

    def gain_toward_dbi(self, azimuth_deg: float, elevation_deg: float) -> float:
        cos_off = self.cos_off_axis(np.radians(azimuth_deg), np.radians(elevation_deg))
        off_axis_deg = np.degrees(np.arccos(np.clip(cos_off, -1, 1)))
        return float(gain_dbi(self.station.pattern, self.station.gain_dbi, off_axis_deg))


def pair_assumptions(tx: Station, rx: Station) -> list[str]:
    envelopes = [f"{end.name}: the F.699 envelope" for end in (tx, rx) if end.pattern is None]
    return tx.assumptions(transmitting=True) + rx.assumptions(transmitting=False) + envelopes


def aim(station: Station, terrain: Terrain) -> Aim:
    warnings = []

    def altitude_m(lat: float, lon: float, height_m: float, what: str) -> float:
        ground_m, filled = terrain.required_elevation_m(np.array([lat], float), np.array([lon], float), what)
        if filled[0]:
            warnings.append(f"The ground at {what} is interpolated across a void.")
        return float(ground_m[0]) + height_m

    own_m = altitude_m(station.lat, station.lon, station.height_m, station.name)
    azimuth_deg, elevation_deg = station.azimuth_deg, station.elevation_deg
    if station.toward is not None:
        distance_m, toward_deg, _ = geodesic.inverse(station.lat, station.lon, *station.toward[:2])
        if distance_m < 1:
            raise InputError(f"both ends of {station.name} are at the same place")
        if azimuth_deg is None:
            azimuth_deg = float(toward_deg)
        if elevation_deg is None:
            far_m = altitude_m(*station.toward, f"the far end of {station.name}")
            # Antennas are aligned once, in a standard atmosphere, and stay put when K changes.
            elevation_deg = elevation_angle_deg(far_m - own_m, float(distance_m), STANDARD_RADIUS_M)

    all_round = station.pattern is None and station.gain_dbi < F699_MIN_GAIN_DBI
    if all_round:
        warnings.append(f"{station.name} has too little gain for F.699, so its peak gain is used in all directions.")
    if station.pattern:
        warnings += [f"{station.pattern.name}: {note}." for note in station.pattern.notes]
        all_round = not any(station.pattern.relative_db)
    if not all_round and (azimuth_deg is None or elevation_deg is None):
        raise InputError(f"{station.name} needs azimuth_deg and elevation_deg")
    return Aim(station, own_m, (azimuth_deg or 0.0) % 360, elevation_deg or 0.0, warnings)
