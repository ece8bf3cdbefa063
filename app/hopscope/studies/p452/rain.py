"""Rain scatter from one station into another (P.452-17 §5)."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.geo import geodesic
from hopscope.models.p452.categories import RAIN_ZONE_PCT, RAIN_ZONES_MM_H
from hopscope.models.rain.p838 import TILT_DEG
from hopscope.models.rain_scatter.procedure import (
    Placement,
    Scenario,
    cell_diameter_km,
    cell_placements,
    loss_distribution,
)
from hopscope.models.rain_scatter.records import RainTerminal
from hopscope.notes import Note, Noted, NoteKind, assumptions_in, distinct
from hopscope.project.options.p452 import RainScatterOptions, Settings
from hopscope.project.station import Station
from hopscope.studies.common.aim import Aim, aim, pair_assumptions
from hopscope.studies.common.results import Result
from hopscope.studies.p452.air import rain_scatter_air
from hopscope.studies.p452.horizons import horizons_toward_deg
from hopscope.terrain.mosaic import Terrain

HORIZON_UNKNOWN = NoteKind(
    "rain-scatter-terrain-missing",
    "Terrain is missing between {station} and the rain cell, so its horizon may be too low.",
)
ASSUMED_RAIN_ZONE = NoteKind(
    "assumed-rain-scatter-zone", "rain zone {zone}", "assumption", "No rain zone or rain rate is given."
)
NEAREST_RAIN_ZONE = NoteKind(
    "assumed-nearest-rain-zone",
    "rain zone {zone}, the nearest to the link's {rate:g mm/h}",
    "assumption",
    "Rain scatter needs a whole distribution of rain, but the link gives only the rate for 0.01 %.",
)
LINK_HEIGHT_DECIMALS = 1
"""A link's rain height is taken to 0.1 km, so that the pairs of a network share a few classes of rain."""
_DEFAULT_ZONE = "K"
_RATE_STEPS = 13
_REPORTED_PCT = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)


@dataclass(frozen=True, eq=False)
class RainScatterResult(Result, Noted):
    """The interference that rain scatters from one station into another.

    `levels` gives it at round percentages of the year, `curves` as a whole distribution, and `cell` says where the rain
    is.
    """

    tx: str
    rx: str
    frequency_mhz: float
    distance_km: float
    rain_height_km: float
    levels: list[dict[str, float | None]]
    """At round percentages of the year: the transmission loss not exceeded, and the level exceeded."""
    curves: dict[str, list[float]]
    """The whole distribution: `time_pct`, `transmission_loss_db` and `interference_dbm`."""
    cell: dict[str, Any] | None
    """The worse place for the rain cell, if there is any coupling."""
    ends: list[dict[str, float]]
    assumed: list[Note]
    notes: list[Note]


def rain_scatter(
    tx: Station,
    rx: Station,
    terrain: Terrain,
    options: RainScatterOptions | None = None,
    progress: Callable[[float, str], None] | None = None,
    *,
    quick: bool = False,
) -> RainScatterResult:
    """Find the interference that rain scatters from a transmitter into a receiver.

    Returns a `RainScatterResult`, at the transmitter's frequency: `levels` gives the loss in dB and the level in dBm
    for round percentages of the year, `curves` the whole distribution over rain rate and rain height, and `cell` the
    place of the rain cell. `progress` is called with the fraction done and a few words. `quick` integrates on fewer
    points, which is enough where the main beams cross. Raises `InputError` for a missing value or one out of range, and
    `MissingTerrainError` if there is no terrain at a station.

    The method is that of ITU-R P.452-17 §5. See docs/rain-scatter.md.
    """
    options = options or RainScatterOptions()
    mhz, power_dbm = tx.emission()
    aims = aim(tx, terrain), aim(rx, terrain)
    settings = Settings(options, tx, rx)
    distance_m, *bearings_deg = map(float, geodesic.inverse(tx.lat, tx.lon, rx.lat, rx.lon))
    first, second = (
        RainTerminal(
            altitude_km=end.altitude_m / 1000,
            azimuth_offset_deg=float(geodesic.wrap_longitude(end.azimuth_deg - bearing_deg)),
            elevation_deg=end.elevation_deg,
            gain_dbi=end.station.gain_dbi,
            pattern=end.station.pattern,
        )
        for end, bearing_deg in zip(aims, bearings_deg, strict=True)
    )
    scenario = Scenario(
        distance_km=distance_m / 1000,
        frequency_ghz=mhz / 1000,
        first=first,
        second=second,
        quick=quick,
        tilt_deg=TILT_DEG[settings["polarization"]],
        mismatch_db=settings["mismatch_db"],
        **rain_scatter_air(settings, (aims[0].altitude_m + aims[1].altitude_m) / 2)._asdict(),
    )
    notes = [*aims[0].warnings, *aims[1].warnings, *rx.reception_warnings(tx)]
    horizons_deg = _horizons_deg(terrain, aims, bearings_deg, cell_placements(scenario), notes)
    scenario = replace(
        scenario, first=replace(first, horizon_deg=horizons_deg[0]), second=replace(second, horizon_deg=horizons_deg[1])
    )
    pct, mm_h = _rain_rates(options, settings)

    def report(done: float) -> None:
        if progress:
            progress(done, "Integrating over the rain cell")

    height_km = options.rain_height_km
    if height_km is None:
        height_km = round(settings["rain_height_km"], LINK_HEIGHT_DECIMALS)
    found = loss_distribution(scenario, mm_h, pct, height_km, report)

    input_dbm = power_dbm - tx.loss_db - rx.receiving_loss_db
    levels = [
        {
            "time_pct": time_pct,
            "transmission_loss_db": loss_db,
            "interference_dbm": None if loss_db is None else input_dbm - loss_db,
        }
        for time_pct, loss_db in zip(_REPORTED_PCT, map(found.loss_at_db, _REPORTED_PCT), strict=True)
    ]
    curves = {
        "time_pct": found.time_pct,
        "transmission_loss_db": found.loss_db,
        "interference_dbm": input_dbm - found.loss_db,
    }
    cell = None
    if place := found.placement:
        on = aims[place.axis].station
        azimuth_deg = bearings_deg[place.axis] + place.azimuth_offset_deg[place.axis]
        lat, lon = map(float, geodesic.forward(on.lat, on.lon, azimuth_deg, 1000 * place.distance_km[place.axis]))
        diameter_km = float(cell_diameter_km(np.interp(-2, np.log10(pct[::-1]), mm_h[::-1])))
        cell = asdict(place) | {"axis": ("tx", "rx")[place.axis], "lat": lat, "lon": lon, "diameter_km": diameter_km}
    notes += [*found.notes, *terrain.declarations, *pair_assumptions(tx, rx), *settings.notes]
    return RainScatterResult(
        tx=tx.name,
        rx=rx.name,
        frequency_mhz=mhz,
        distance_km=scenario.distance_km,
        rain_height_km=height_km,
        levels=levels,
        curves={name: values.tolist() for name, values in curves.items()},
        cell=cell,
        ends=[
            end.summary() | {"altitude_m": end.altitude_m, "horizon_deg": deg}
            for end, deg in zip(aims, horizons_deg, strict=True)
        ],
        assumed=assumptions_in(notes),
        notes=distinct(notes),
    )


def _horizons_deg(
    terrain: Terrain, aims: Sequence[Aim], bearings_deg: list[float], cells: list[Placement], notes: list[Note]
) -> list[float]:
    """Find each station's lowest horizon toward the places of the cell."""
    if not cells:
        return [0.0, 0.0]
    found_deg = []
    for index, end in enumerate(aims):
        place = end.station.lat, end.station.lon, end.altitude_m
        rays = [(*place, bearings_deg[index] + one.azimuth_offset_deg[index], one.distance_km[index]) for one in cells]
        horizon_deg, missing = horizons_toward_deg(terrain, np.array(rays).T)
        if missing.any():
            notes.append(HORIZON_UNKNOWN(station=end.station.name))
        found_deg.append(float(horizon_deg.min()))
    return found_deg


def _rain_rates(options: RainScatterOptions, settings: Settings) -> tuple[Floats, Floats]:
    """Give percentages of the year, in falling order, and the rain rates exceeded for them."""
    if options.rain_rates:
        return _refined(*_typed_rates(options.rain_rates))
    return zone_rates(_assumed_zone(settings) if options.rain_zone is None else options.rain_zone)


def zone_rates(zone: str) -> tuple[Floats, Floats]:
    """Give percentages of the year, in falling order, and the rain rates that a rain zone exceeds for them."""
    return _refined(np.array(RAIN_ZONE_PCT), np.array(RAIN_ZONES_MM_H[zone], float))


def _refined(pct: Floats, mm_h: Floats) -> tuple[Floats, Floats]:
    """Refine a coarse table in logarithms, since the procedure takes one rate for each interval."""
    finer = np.geomspace(pct[0], pct[-1], max(_RATE_STEPS, pct.size))
    return finer, np.exp(np.interp(-np.log(finer), -np.log(pct), np.log(mm_h)))


def nearest_zone(rate_mm_h: float | None) -> str:
    """Choose the rain zone whose rate for 0.01 % is nearest to this one, or the default zone if there is no rate."""
    if rate_mm_h is None:
        return _DEFAULT_ZONE
    at_001 = RAIN_ZONE_PCT.index(0.01)
    return min(RAIN_ZONES_MM_H, key=lambda name: abs(RAIN_ZONES_MM_H[name][at_001] - rate_mm_h))


def _assumed_zone(settings: Settings) -> str:
    """Choose the rain zone by the link's rain rate, and note the choice."""
    rate_mm_h = settings.given("rain_rate_mm_h")
    zone = nearest_zone(rate_mm_h)
    note = ASSUMED_RAIN_ZONE(zone=zone) if rate_mm_h is None else NEAREST_RAIN_ZONE(zone=zone, rate=rate_mm_h)
    settings.notes.append(note)
    return zone


def _typed_rates(text: str) -> tuple[Floats, Floats]:
    try:
        pct, mm_h = np.array(sorted((tuple(map(float, pair.split(":"))) for pair in text.split()), reverse=True)).T
    except ValueError:
        pct = mm_h = np.zeros(0)
    if not (2 <= pct.size <= 100 and 0 < pct[-1] < pct[0] <= 100 and mm_h[0] > 0 and np.all(np.diff(mm_h) > 0)):
        raise InputError(
            f"rain_rates is '{text}'; write two or more percentages with rising mm/h, as 1:2 0.1:12 0.01:42"
        )
    return pct, mm_h
