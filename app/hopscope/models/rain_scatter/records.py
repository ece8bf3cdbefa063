"""What goes into the method and what comes out. Pairs are in the order first station, second station."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError
from hopscope.models.antennas.pattern import Pattern
from hopscope.notes import Note, Noted


class Beams(NamedTuple):
    """The beams of many pairs, with a column for each pair. All members but the first have a row for each station."""

    distance_km: Floats
    altitude_km: Floats
    azimuth_offset_deg: Floats
    elevation_deg: Floats
    antenna: Ints
    """An index into a list of antennas."""

    def where(self, chosen: Bools | Ints) -> "Beams":
        """Pick out some of the pairs."""
        return Beams._make(column[..., chosen] for column in self)


class Conditions(NamedTuple):
    """The signal and the air of many pairs, as `Scenario` has them for one."""

    frequency_ghz: Floats
    tilt_deg: Floats
    mismatch_db: Floats
    pressure_hpa: Floats
    temperature_c: Floats
    water_vapour_g_m3: Floats

    def where(self, chosen: Bools | Ints) -> "Conditions":
        """Pick out some of the pairs."""
        return Conditions._make(column[chosen] for column in self)


class RainClasses(NamedTuple):
    """The classes of rain rate and of rain height, both in rising order, and the time that each pairing lasts."""

    rain_mm_h: Floats
    height_km: Floats
    time_pct: Floats
    """It has a row for each rate."""


@dataclass(frozen=True, kw_only=True)
class RainTerminal:
    """One station's antenna, aimed relative to the other station."""

    altitude_km: float  # of the antenna, above sea level
    azimuth_offset_deg: float  # of the boresight, clockwise from the other station
    elevation_deg: float
    gain_dbi: float
    pattern: Pattern | None = None
    horizon_deg: float = 0.0  # toward the cell


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The inputs of P.452-17 Table 5, apart from the rain."""

    distance_km: float
    frequency_ghz: float
    first: RainTerminal
    second: RainTerminal
    tilt_deg: float = 0.0
    mismatch_db: float = 0.0
    pressure_hpa: float = 1013.25  # the total, at sea level
    temperature_c: float = 15.0
    water_vapour_g_m3: float = 8.0  # at the stations
    quick: bool = False  # a sixteenth of the points: within 0.1 dB where the main beams cross

    @property
    def terminals(self) -> tuple[RainTerminal, RainTerminal]:
        return self.first, self.second

    @property
    def antennas(self) -> list[tuple[Pattern | None, float]]:
        return [(end.pattern, end.gain_dbi) for end in self.terminals]

    @property
    def beams(self) -> Beams:
        """The geometry, as a batch of one."""
        rows = [[[end.altitude_km], [end.azimuth_offset_deg], [end.elevation_deg]] for end in self.terminals]
        altitude_km, azimuth_deg, elevation_deg = np.array(rows, float).swapaxes(0, 1)
        return Beams(np.array([self.distance_km], float), altitude_km, azimuth_deg, elevation_deg, np.array([[0], [1]]))

    @property
    def conditions(self) -> Conditions:
        """The signal and the air, as a batch of one."""
        return Conditions._make(np.array([getattr(self, name)], float) for name in Conditions._fields)


@dataclass(frozen=True, kw_only=True)
class Placement:
    """A rain cell centred on one beam, where that comes closest to the other."""

    axis: int  # whose beam: 0 or 1
    distance_km: tuple[float, float]  # along the ground, to the cell's centre
    azimuth_offset_deg: tuple[float, float]  # of the centre, clockwise from the other station
    altitude_km: float  # of the point on the axis
    squint_deg: tuple[float, float]  # from each boresight to the closest point of the other beam
    beam_gap_km: float
    scattering_angle_deg: float  # 0° is forward scatter
    main_beam_coupling: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Distribution(Noted):
    """The distribution of the loss: it is no more than `loss_db` for `time_pct` of the time.

    Both are empty if there is no coupling.
    """

    loss_db: Floats
    time_pct: Floats
    placement: Placement | None
    notes: list[Note]

    def loss_at_db(self, time_pct: float) -> float | None:
        """Give the loss not exceeded for this much of the time. It is None beyond the time that it rains."""
        if not 0 < time_pct <= 100:
            raise InputError(f"The time must be above 0 % and at most 100 %, not {time_pct:g} %.")
        step = np.searchsorted(self.time_pct, time_pct * (1 - 1e-9))  # the times are sums, so they carry rounding
        return float(self.loss_db[step]) if step < self.loss_db.size else None
