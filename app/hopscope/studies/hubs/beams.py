"""A sector on the terrain, with its antenna and radio filled in."""

from dataclasses import replace
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError
from hopscope.geo.geodesic import wrap_longitude
from hopscope.models.antennas.pattern import Cut, Pattern, gain_dbi, pattern_in_use
from hopscope.models.antennas.sector import ALL_ROUND, parabolic_cut, widest_vertical_deg
from hopscope.models.antennas.two_cuts import PENCIL_BEAM_DEG, gain_toward_dbi
from hopscope.models.receiver.degradation import noise_floor_dbm
from hopscope.notes import Note, NoteKind, file_note
from hopscope.project.bands import radio_choice, radio_for
from hopscope.project.field import assumption
from hopscope.project.hubs import SECTOR_FIELDS, Sector
from hopscope.project.library import Library
from hopscope.project.link.link import FIELDS
from hopscope.project.patterns import find_pattern
from hopscope.project.site import SITE_FIELDS
from hopscope.studies.common import equipment
from hopscope.terrain.mosaic import Terrain

PARABOLIC_BEAM = NoteKind(
    "sector-beam-assumed", "a parabolic beam for each sector with no pattern", "assumption", "No pattern is given."
)
ALL_DIRECTIONS = NoteKind(
    "sector-all-round", "an antenna for all directions at {hub}", "assumption", "A sector has no azimuth."
)
TILTED_UP = NoteKind(
    "sector-tilted-up", "{sector} is tilted up by {tilt:g}°. If that is meant as a downtilt, name its column downtilt."
)
_TURNS_DEG = np.linspace(-180, 180, 721)


class Beam:
    """One sector, ready for the study. `notes` says what was assumed, and `guesses` which of that moves the level."""

    def __init__(self, sector: Sector, terrain: Terrain, library: Library) -> None:
        """Raise `InputError` if the hub has no terrain, or if a file or model that the sector names is unusable."""
        self.sector = sector
        self.notes: list[Note] = []
        self.guesses: list[str] = []
        place = np.array([sector.lat]), np.array([sector.lon])
        ground_m = float(terrain.required_elevation_m(*place, sector.hub)[0][0])
        self.height_m = self._height_m(ground_m)
        self.altitude_m = ground_m + self.height_m
        self.down_mhz = sector.frequency_mhz
        self.up_mhz = sector.uplink_mhz or sector.frequency_mhz
        self._set_antenna(library)
        self._set_radio(library)

    @property
    def is_time_shared(self) -> bool:
        """Whether both directions take turns on one channel."""
        return self.up_mhz == self.down_mhz

    @property
    def lowest_mhz(self) -> float:
        return min(self.down_mhz, self.up_mhz)

    def gains_dbi(self, azimuth_deg: Number, elevation_deg: Number) -> Floats:
        """Give the gain toward each direction."""
        turn_deg = azimuth_deg - (self.sector.azimuth_deg or 0.0)
        return gain_toward_dbi(self._pattern, self.gain_dbi, turn_deg, elevation_deg, self._tilt_deg)

    def aside_db(self, azimuth_deg: Number) -> Floats:
        """Give how far the horizontal cut is below its peak toward each azimuth."""
        turn_deg = wrap_longitude(azimuth_deg - (self.sector.azimuth_deg or 0.0))
        return max(self._horizontal.relative_db) - self._horizontal.at(turn_deg)

    def _assumed(self, name: str, value: Any = None) -> Any:
        """Give a sector's own value, or else note the one that is assumed: `value`, or the column's default."""
        if (own := getattr(self.sector, name)) is not None:
            return own
        field = SECTOR_FIELDS[name]
        value = field.default if value is None else value
        self.notes.append(assumption(replace(field, label=f"Sector's {field.label.lower()}"), value))
        return value

    def _height_m(self, ground_m: float) -> float:
        sector = self.sector
        if sector.height_m is None and sector.altitude_m is not None:
            SITE_FIELDS["height_m"].check(sector.altitude_m - ground_m, "altitude_m less the ground")
            return sector.altitude_m - ground_m
        usual_m = float(SITE_FIELDS["height_m"].default or 0)
        return float(self._assumed("height_m", min(usual_m, sector.tower_m or usual_m)))

    def _set_antenna(self, library: Library) -> None:
        sector = self.sector
        named = find_pattern(sector.pattern, library.named("pattern"))
        measured = pattern_in_use(named, sector.frequency_mhz, sector.polarization) if sector.pattern else None
        stated_dbi = measured.peak_dbi if measured else None
        if sector.gain_dbi is None and stated_dbi is None:
            self.guesses.append("the sector's gain")
        self.gain_dbi: float = stated_dbi if stated_dbi and sector.gain_dbi is None else self._assumed("gain_dbi")
        self.loss_db: float = self._assumed("loss_db", 0.0)
        self._horizontal = horizontal = self._horizontal_cut(measured)
        is_all_round = horizontal.beamwidth_deg >= 360
        if sector.azimuth_deg is None and not is_all_round:
            raise InputError(f"its pattern '{sector.pattern}' has a direction, so it needs azimuth_deg")
        self._tilt_deg: float = -self._assumed("downtilt_deg") if sector.tilt_deg is None else sector.tilt_deg
        if (sector.tilt_deg or 0) > 0:
            self.notes.append(TILTED_UP(sector=sector.label, tilt=sector.tilt_deg))
        self.notes += [file_note(measured.name, note) for note in measured.notes] if measured else []
        self._pattern = measured
        is_dish = sector.pattern is not None and horizontal.beamwidth_deg < PENCIL_BEAM_DEG
        self.has_vertical_cut = bool(is_dish or (measured and measured.vertical))
        if not self.has_vertical_cut:
            width_deg = self._assumed(
                "vertical_beamwidth_deg", round(widest_vertical_deg(self.gain_dbi, horizontal), 1)
            )
            # An antenna for all directions can only be tilted electrically, which tilts it all round.
            peak_deg, self._tilt_deg = (self._tilt_deg, 0.0) if is_all_round else (0.0, self._tilt_deg)
            vertical = parabolic_cut(max(width_deg, 0.1), self._assumed("front_to_back_db"), peak_deg)
            ahead = np.linspace(0, 180, 361)
            turned_db = horizontal.at(ahead) + vertical.at(0.0)
            self._pattern = Pattern(
                sector.label, tuple(ahead), tuple(turned_db), horizontal=horizontal, vertical=vertical
            )

    def _horizontal_cut(self, measured: Pattern | None) -> Cut:
        sector = self.sector
        if measured and measured.horizontal:
            return measured.horizontal
        if sector.pattern:
            relative_db = gain_dbi(measured, self.gain_dbi, _TURNS_DEG) - self.gain_dbi
            return Cut(tuple(_TURNS_DEG.tolist()), tuple(relative_db.tolist()))
        self.notes.append(PARABOLIC_BEAM())
        if sector.azimuth_deg is None and sector.beamwidth_deg is None:
            self.notes.append(ALL_DIRECTIONS(hub=sector.hub))
        if sector.azimuth_deg is None or sector.beamwidth_deg == 360:
            return ALL_ROUND
        if sector.beamwidth_deg is None:
            self.guesses.append("the sector's beamwidth")
        return parabolic_cut(self._assumed("beamwidth_deg"), self._assumed("front_to_back_db"))

    def _set_radio(self, library: Library) -> None:
        sector = self.sector
        self.radio = sector.radio
        if sector.radio is None and sector.rx_threshold_dbm is None:
            choice = radio_choice(radio_for(sector.frequency_mhz, sector.bandwidth_mhz))
            if choice and choice.width_mhz <= (sector.bandwidth_mhz or choice.width_mhz):
                self.radio = self._assumed("radio", choice.name)
                self.guesses.append("the radio")
        states = equipment.rows_named(library, "radio", self.radio)[0] if self.radio else []
        slowest = min(states, key=lambda state: state.rx_threshold_dbm, default=None)

        def of_radio(name: str) -> float:
            value = getattr(slowest, name, None)
            is_known = value is not None and getattr(sector, name) is None
            return float(value if is_known and value is not None else self._assumed(name, FIELDS[name].default))

        if slowest is None and sector.tx_power_dbm is None:
            self.guesses.append("the transmit power")
        self.radio_dbm = of_radio("tx_power_dbm")
        allowed_dbm = np.inf if sector.max_eirp_dbm is None else sector.max_eirp_dbm - self.gain_dbi + self.loss_db
        self.power_dbm = min(self.radio_dbm, allowed_dbm)
        self.bandwidth_mhz = of_radio("bandwidth_mhz")
        self.noise_dbm = float(noise_floor_dbm(self.bandwidth_mhz, of_radio("noise_figure_db")))
        self.only_rate_mbps = slowest.throughput_mbps if slowest and len(states) == 1 else None
        """The throughput of a radio that has one state."""
