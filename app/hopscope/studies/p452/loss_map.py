"""A map of the P.452 loss or level around one station. It is computed in wedges, which workers can share."""

import math
import time
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints, Number
from hopscope.errors import InputError
from hopscope.geo.crs import Geographic
from hopscope.geo.geodesic import METRES_PER_DEGREE
from hopscope.models.antennas.pattern import ISOTROPIC, gain_table, is_f699
from hopscope.models.gases.p835 import reference_air
from hopscope.models.p452.climate import INLAND, Zones, annual_pct, path_zones, zones_so_far
from hopscope.models.p452.geometry import Geometry, median_radius_km
from hopscope.models.p452.losses import Conditions, losses_db
from hopscope.models.p452.ranges import range_warnings
from hopscope.notes import Note, Noted, NoteKind, assumptions_in
from hopscope.project.options.p452 import ClearAirOptions, LossMapOptions, Settings
from hopscope.project.station import STATION_FIELDS, Station
from hopscope.studies.common.aim import ASSUMED_ENVELOPE, aim
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.results import Result
from hopscope.studies.p452.air import ASSUMED_REFERENCE_AIR, vapour_warnings
from hopscope.studies.p452.path import clear_air, cover_heights_m
from hopscope.studies.p452.radials import Radials
from hopscope.studies.p452.zones import ZONE_CODES, coast_around, derived_zones, zones_note
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.grid import Grid, Window
from hopscope.terrain.ground import assemble_ground
from hopscope.terrain.mosaic import Terrain, tiles_holding

PIXELS_MISSING = NoteKind(
    "loss-map-terrain-missing",
    "{missing:,} of {pixels:,} pixels lack terrain, there or on the way.{advice}",
    meaning="Part of a loss map is empty. The advice names the tiles to add.",
)
VOIDS_CROSSED = NoteKind("loss-map-voids", "Some paths cross voids in the terrain that were filled by interpolation.")
MAP_CUT = NoteKind(
    "loss-map-cut",
    "The map ends at the edge of the terrain, before its radius of {radius:.3g km}.",
    "info",
    "A round map is cut to the terrain that is loaded.",
)
ROUGH_AT_EDGES = NoteKind(
    "loss-map-approximate",
    "Pixels share their profiles, so one at the edge of a shadow may be 10 dB from the value of its own path.",
    "info",
)
MAX_PIXELS = 3601**2
_WEDGE_PIXELS = 16_000
_GEOMETRY_PIXELS = 1200  # their short profiles fit the processor's cache
_AIR = ("pressure_hpa", "temperature_c")
_MARGIN = 4  # samples, for radials that bend out of the square
_ZONE_EVERY = 8
_DIGEST_EVERY = 5
_ROUND_SPARE = 1.01  # a degree of latitude is shorter near the equator
_LEAST_COSINE = 0.01
_TITLES = {
    "loss": ("Basic transmission loss", "dB"),
    "received": ("Received level", "dBm"),
    "interference": ("Interference level", "dBm"),
}


@dataclass(frozen=True, eq=False)
class LossMap(Result, Noted):
    """A map of the clear-air loss or level around a station.

    `quantity` says what it shows, and `rows` and `cols` give its size. `layer` gives the values, in dB or dBm.
    """

    station: str
    quantity: str
    frequency_mhz: float
    time_pct: float
    worst_month: bool
    remote_height_m: float
    rows: int
    cols: int
    ends: list[dict[str, float]]
    assumed: list[Note]
    notes: list[Note]
    compute_s: float
    _layer: Layer = field(repr=False)
    _exact: Callable[[float, float], float] = field(repr=False)

    def exact(self, lat: float, lon: float) -> float:
        """Compute the map's quantity for one place, on that place's own path, as `clear_air` does."""
        return self._exact(lat, lon)

    def layer(self, contours: Iterable[float] = ()) -> Layer:
        """Give the map's values and grid. Pictures of it get a line at each of the `contours`."""
        levels = tuple(contours)
        if not np.isfinite(levels).all():
            raise InputError("a contour must be a number")
        return replace(self._layer, contours=levels)


class LossMapPlan:
    """The grid, ground and settings that all wedges of a map share. It is cheap to make again in each worker."""

    def __init__(self, station: Station, terrain: Terrain, options: LossMapOptions) -> None:
        self._start_s = time.perf_counter()
        self._station = station
        self._terrain = terrain
        self._options = options
        self._cover = partial(cover_heights_m, options.land_cover) if options.ground_cover else None
        if self._cover:
            self._cover(np.array([station.lat]), np.array([station.lon]))  # it says so now if there is no land cover
        self._aim = aim(station, terrain)
        self._settings = settings = Settings(options, station)
        receiving = options.quantity == "interference"
        mhz = station.receive_mhz if receiving and station.receive_mhz else station.frequency_mhz
        if mhz is None:
            raise InputError(f"{station.name} needs frequency_mhz")
        self._mhz = mhz
        self._remote_dbi = 0.0 if options.quantity == "loss" else settings["remote_gain_dbi"]
        if options.quantity != "loss":
            loss_db = station.receiving_loss_db if receiving else station.loss_db
            self._input_dbm = (settings["remote_power_dbm"] if receiving else station.emission()[1]) - loss_db
        self._ae = median_radius_km(settings["delta_n"])
        self._given_air = {name: value for name in _AIR if (value := settings.given(name)) is not None}
        if len(self._given_air) < len(_AIR):
            settings.notes.append(ASSUMED_REFERENCE_AIR())
        air = self._air(self._aim.altitude_m)
        settings.notes += vapour_warnings(float(air["temperature_c"]))
        self._conditions = Conditions(
            frequency_ghz=mhz / 1000,
            time_pct=options.time_pct,
            lat=station.lat,
            vertical=settings.is_vertical(),
            n0=settings["n0"],
            gains_dbi=0.0,
            **air,
        )

        lattice, window, self._is_cut = _extent(terrain, station, options)
        self.grid = lattice.part(window)
        padded = Window(window.top - _MARGIN, window.left - _MARGIN, window.bottom + _MARGIN, window.right + _MARGIN)
        self._ground = assemble_ground(terrain, lattice, padded)
        nearby = (raster for raster in terrain.rasters if self.grid.bounds.intersection(raster.grid.bounds))
        self._terrain_notes = [*(note for raster in nearby for note in raster.file_notes), *terrain.declarations]
        self._step_km = float(min(self.grid.spacing_m)) / 2000
        self.wedges = 4 * math.ceil(self.grid.rows * self.grid.cols / _WEDGE_PIXELS / 4)
        self._length_km, self._azimuth, self._wedge_of = _polar(self.grid, station, self.wedges)
        self._inside = self._length_km <= max(options.radius_km or math.inf, self._step_km * 4)

        if options.zones and options.zones.strip().lower() not in ZONE_CODES:
            raise InputError(f"zones is '{options.zones}'; a map takes inland, coastal or sea")
        self._coast = None if options.zones else coast_around(terrain, options.land_cover, self.grid.bounds)
        if self._coast:
            settings.notes.append(zones_note(self._coast))

    def digest(self) -> str:
        """Sum up the map's ground in a few characters, so that a worker can tell whether it has the same."""
        heights_m = np.nan_to_num(self._ground.heights_m[::_DIGEST_EVERY, ::_DIGEST_EVERY]).round()
        return f"{self._ground.heights_m.shape} {zlib.crc32(heights_m.astype('<i4').tobytes())}"

    def wedge(self, number: int) -> tuple[Ints, Floats]:
        """Compute one wedge: its pixels' flat indices, and their values. A path that lacks terrain gives NaN."""
        pixels = np.flatnonzero((self._wedge_of == number) & self._inside)
        if not pixels.size:
            return pixels.astype(np.int32), np.zeros(0, np.float32)
        row, col = (index + _MARGIN for index in np.divmod(pixels, self.grid.cols))
        # The station's own pixel stands for a place half a sample away.
        length_km = np.maximum(self._length_km[pixels].astype(float), self._step_km)
        width = 2 * np.pi / self.wedges
        rays = max(math.ceil(width * length_km.max() / (2 * self._step_km)), 2)
        azimuth = self._azimuth[pixels].astype(float)
        turn = (azimuth - number * width + width) % (2 * np.pi) - width
        ray = np.clip((turn / width * rays).astype(np.intp), 0, rays - 1)
        azimuth_deg = np.degrees(width * (number + (np.arange(rays) + 0.5) / rays))
        station = self._station
        altitude_m = self._aim.altitude_m
        radials = Radials(
            self._ground, station.lat, station.lon, azimuth_deg, self._step_km, float(length_km.max()), self._cover
        )

        values = np.full(pixels.size, np.nan, np.float32)
        known = (length_km - 2 * self._step_km < radials.known_km[ray]) & ~np.isnan(self._ground.heights_m[row, col])
        if known.any():
            ray, row, col, length_km = ray[known], row[known], col[known], length_km[known]
            horizons = radials.horizons(altitude_m, float(self._ae))
            ends_m = altitude_m - station.height_m, station.height_m, self._options.remote_height_m
            parts = [
                radials.geometry(ray[part], row[part], col[part], length_km[part], horizons, ends_m, self._ae)
                for part in (slice(i, i + _GEOMETRY_PIXELS) for i in range(0, ray.size, _GEOMETRY_PIXELS))
            ]
            path = Geometry._make(np.concatenate(column, dtype=float) for column in zip(*parts, strict=True))
            middle_lat = (station.lat + self._ground.grid.y0 + row * self.grid.dy) / 2
            values[known] = self._values(path, self._zones(radials, ray, length_km), middle_lat, azimuth[known])
        return pixels.astype(np.int32), values

    def finish(self, values: Floats) -> LossMap:
        """Make the result from the values of all pixels, in flat order."""
        options = self._options
        values = values.reshape(self.grid.rows, self.grid.cols)
        notes = self._notes(values)
        return LossMap(
            station=self._station.name,
            quantity=options.quantity,
            frequency_mhz=self._mhz,
            time_pct=options.time_pct,
            worst_month=options.worst_month,
            remote_height_m=options.remote_height_m,
            rows=self.grid.rows,
            cols=self.grid.cols,
            ends=[self._aim.summary()],
            assumed=assumptions_in(notes),
            notes=notes,
            compute_s=time.perf_counter() - self._start_s,
            _layer=self.layer(values, colour_limits(values)),
            _exact=self.exact,
        )

    def exact(self, lat: float, lon: float) -> float:
        """Compute the map's quantity for one place, on that place's own path."""
        options = self._options
        shared = {
            item.name: getattr(options, item.name) for item in fields(ClearAirOptions) if hasattr(options, item.name)
        }
        least_dbi = (STATION_FIELDS["gain_dbi"].limits or (0, 0))[0]
        gain_dbi = max(self._remote_dbi, least_dbi)
        remote = Station(
            name="The place",
            lat=lat,
            lon=lon,
            height_m=options.remote_height_m,
            gain_dbi=gain_dbi,
            pattern=ISOTROPIC,
            frequency_mhz=self._mhz,
            tx_power_dbm=0.0,
        )
        own = replace(self._station, frequency_mhz=self._mhz, tx_power_dbm=0.0)
        if options.quantity == "loss":
            own = replace(own, gain_dbi=0.0, pattern=ISOTROPIC)
        tx, rx = (remote, own) if options.quantity == "interference" else (own, remote)
        path = clear_air(tx, rx, self._terrain, ClearAirOptions(**shared))
        if options.quantity == "loss":
            return path.basic_loss_db
        return float(self._input_dbm - path.transmission_loss_db + self._remote_dbi - gain_dbi)

    def layer(self, values: Floats, limits: tuple[float, float]) -> Layer:
        """Make a layer of these values on the map's grid, with `limits` as its colour range."""
        quantity = self._options.quantity
        title, unit = _TITLES[quantity]
        return Layer(title, unit, self.grid, values, limits, opaque=True, reverse=quantity == "loss")

    def join_wedges(self, wedges: Iterable[tuple[Ints, Floats]]) -> LossMap:
        """Make the result from what `wedge` gave for every wedge."""
        values = np.full(self._azimuth.size, np.nan, np.float32)
        for pixels, found in wedges:
            values[pixels] = found
        return self.finish(values)

    def _notes(self, values: Floats) -> list[Note]:
        options, station = self._options, self._station
        uses_antenna = options.quantity != "loss"
        year_pct = annual_pct(options.time_pct, station.lat, 0.0) if options.worst_month else options.time_pct
        notes = list(self._aim.warnings) if uses_antenna else []
        notes += range_warnings(self._mhz / 1000, year_pct, 0.0)
        notes += self._terrain_notes
        inside = self._inside.reshape(values.shape)
        missing = np.isnan(values) & inside
        if missing.any():
            holes = np.isnan(self._ground.heights_m[_MARGIN:, _MARGIN:][: values.shape[0], : values.shape[1]])
            places = self.grid.position(*(1.0 * index[::7] for index in np.nonzero(holes & inside)))
            tiles = ", ".join(tiles_holding(*places))
            advice = f" Add terrain for {tiles}, without voids." if tiles else ""
            notes.append(PIXELS_MISSING(missing=int(missing.sum()), pixels=int(inside.sum()), advice=advice))
        if self._is_cut:
            notes.append(MAP_CUT(radius=options.radius_km))
        if self._ground.filled_blocks.any():
            notes.append(VOIDS_CROSSED())
        notes.append(ROUGH_AT_EDGES())
        notes += station.assumptions(transmitting=options.quantity == "received")
        notes += self._settings.notes
        if uses_antenna and is_f699(station.pattern):
            notes.append(ASSUMED_ENVELOPE(station=station.name))
        return notes

    def _zones(self, radials: Radials, ray: Ints, length_km: Floats) -> Zones:
        if self._coast is None or not self._coast.has_sea:
            code = ZONE_CODES[self._options.zones.strip().lower()] if self._options.zones else INLAND
            return path_zones(length_km[:, None], np.asarray(code))
        every = slice(None, None, min(_ZONE_EVERY, radials.distance_km.size // 2))
        lat, lon = radials.position(radials.row[:, every].ravel(), radials.col[:, every].ravel())
        zone = derived_zones(self._coast, lat, lon, radials.heights_m[:, every].ravel()).reshape(len(radials.row), -1)
        distance_km = radials.distance_km[every]
        at = np.minimum((length_km / distance_km[1]).astype(np.intp), distance_km.size - 1)
        return Zones(*(np.asarray(values)[ray, at] for values in zones_so_far(distance_km, zone)))

    def _air(self, altitude_m: Number) -> dict[str, Any]:
        """Give the pressure and temperature of paths at these altitudes: as given, or else the reference air's."""
        usual = reference_air(altitude_m)
        return {name: getattr(usual, name) for name in _AIR} | self._given_air

    def _values(self, path: Geometry, zones: Zones, lat: Floats, azimuth: Floats) -> Floats:
        given = self._conditions._replace(lat=lat, **self._air((path.hts + path.hrs) / 2))
        station = self._station
        if self._options.worst_month:
            given = given._replace(time_pct=annual_pct(given.time_pct, lat, zones.omega))
        if self._options.quantity == "loss":
            return losses_db(path, zones, given)["Lb"]
        if station.pattern and station.pattern.horizontal:
            own_dbi = self._aim.gains_toward_dbi(np.degrees(azimuth), np.degrees(path.theta_t / 1000))
        else:
            cos_off_axis = self._aim.cos_off_axis(azimuth, path.theta_t / 1000)
            own_dbi = 10 * np.log10(gain_table(station.pattern, station.gain_dbi).gain(cos_off_axis))
        gains_dbi = own_dbi + self._remote_dbi
        return self._input_dbm + gains_dbi - losses_db(path, zones, given._replace(gains_dbi=gains_dbi))["Lb"]


def loss_map(station: Station, terrain: Terrain, options: LossMapOptions | None = None) -> LossMap:
    """Map the clear-air loss or level from a station to every place around it.

    Returns a `LossMap`. Its `layer()` holds the basic transmission loss in dB, or a level in dBm, as `options.quantity`
    chooses. A pixel is NaN where its path lacks terrain. `save_loss_map` writes it to a file. Raises `InputError` if
    the station lacks a value that it needs or the map is too large, and `MissingTerrainError` if there is no terrain at
    the station.

    The method is ITU-R P.452-18, with clutter only if `options.ground_cover` is set. `exact` gives the value of one
    place's own path. See docs/clear-air.md.
    """
    plan = LossMapPlan(station, terrain, options or LossMapOptions())
    return plan.join_wedges(map(plan.wedge, range(plan.wedges)))


def colour_limits(values: Floats) -> tuple[int, int]:
    """Choose a colour range, in whole tens, that holds nearly all the values."""
    known = values[~np.isnan(values)]
    low, high = np.percentile(known[:: 1 + known.size // 50_000], [0.5, 99]) if known.size else (0, 0)
    return 10 * math.floor(low / 10), 10 * math.floor(high / 10) + 10


def _polar(grid: Grid, station: Station, wedges: int) -> tuple[Floats, Floats, Ints]:
    """Give every pixel's distance in km, its azimuth in radians and its wedge, in flat order.

    No worker can start before this is done, so it takes a few rows at a time and touches little memory.
    """
    frame = LocalFrame(grid, station.lat, station.lon)
    length_km, azimuth = np.empty((2, grid.rows, grid.cols), np.float32)
    wedge_of = np.empty(azimuth.shape, np.int16)
    rows, cols = np.arange(1.0 * grid.rows), np.arange(1.0 * grid.cols)
    step = _WEDGE_PIXELS // grid.cols + 1
    for part in (slice(top, top + step) for top in range(0, grid.rows, step)):
        east_m, north_m = frame.lattice_offset_m(rows[part], cols)
        length_km[part] = np.sqrt(east_m * east_m + north_m * north_m) / 1000
        azimuth[part] = np.arctan2(east_m, north_m)  # rounded afterwards, so that all machines agree on the wedge
        wedge = np.floor(azimuth[part] * (wedges / (2 * np.pi)))
        wedge_of[part] = np.where(wedge < 0, wedge + wedges, wedge)
    return length_km.ravel(), azimuth.ravel(), wedge_of.ravel()


def _extent(terrain: Terrain, station: Station, options: LossMapOptions) -> tuple[Grid, Window, bool]:
    """Choose the map's grid and window, and tell whether the terrain's edge has cut a round map.

    The grid is that of the raster under the station, or degrees at its spacing if it is projected.
    """
    lat, lon = np.array([station.lat], float), np.array([station.lon], float)
    lattice = terrain.lattice_at(lat, lon)
    if not isinstance(lattice.crs, Geographic) or lattice.dy > 0:
        step_deg = lattice.spacing_m[0] / METRES_PER_DEGREE
        lattice = Grid(Geographic(), station.lon, station.lat, step_deg, -step_deg, 1, 1)
    row, col = (round(float(index[0])) for index in lattice.index(lat, lon))
    north_deg = east_deg = options.size_deg / 2
    if options.radius_km:
        north_deg = _ROUND_SPARE * 1000 * options.radius_km / METRES_PER_DEGREE
        east_deg = north_deg / max(math.cos(math.radians(station.lat)), _LEAST_COSINE)
    down, across = max(round(north_deg / abs(lattice.dy)), 1), max(round(east_deg / abs(lattice.dx)), 1)
    window = whole = Window(row - down, col - across, row + down + 1, col + across + 1)
    if options.radius_km and terrain.bounds and not terrain.missing_is_sea:
        covered = terrain.bounds.intersection(lattice.part(whole).bounds)
        window = whole.clipped(lattice.window_over(covered)) if covered else whole
    rows, cols = window.shape
    if rows * cols > MAX_PIXELS:
        raise InputError(f"the map would be {cols:,} × {rows:,} pixels; the most is 3601². Choose a smaller size")
    return lattice, window, window != whole
