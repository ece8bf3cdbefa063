"""A map of the mast that every place needs to see one antenna with the clearance target."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hopscope.errors import InputError
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.free_space import wavelength_m
from hopscope.notes import Note, Noted, NoteKind
from hopscope.phrases import phrase
from hopscope.project.field import assumption
from hopscope.project.link.link import Link
from hopscope.project.options.sight import MAST_FIELDS, USUAL_RADIUS_KM
from hopscope.project.site import Site
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.results import Result
from hopscope.studies.cures.masts import USUAL_LIMIT_M, hurdles_on
from hopscope.studies.profile.profile import link_profile
from hopscope.studies.sight.rays import Clearance, Lookout
from hopscope.studies.sight.surface import surface_over
from hopscope.terrain.frame import LocalFrame
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

Progress = Callable[[float, str], None]
MAP_UNKNOWN = NoteKind(
    "mast-map-unknown",
    "{share:.0f %} of the circle is unknown, because terrain is missing there or on the way. It has no colour.",
)
_MOST_PIXELS = 1_200_000
_MASTS_M = (10.0, 30.0, USUAL_LIMIT_M)
_ROUND_SPARE = 1.01  # a degree of latitude is shorter near the equator


@dataclass(frozen=True, eq=False)
class MastMap(Result, Noted):
    """The result of `mast_map`. `layer()` gives the least mast at each place, in metres above the ground."""

    site: str
    lat: float
    lon: float
    height_m: float
    frequency_mhz: float
    radius_km: float
    clearance_target_f1: float
    k_factor: float
    rows: int
    cols: int
    spacing_m: float
    reach: list[dict[str, float]]
    """For a few values of `mast_m`: the `area_km2` that needs no more, and its `share_pct` of the circle."""
    unknown_pct: float
    """The share of the circle that lacks terrain, there or on the way."""
    notes: list[Note]
    compute_s: float
    _layer: Layer = field(repr=False)
    _exact: Callable[[float, float], float] = field(repr=False)

    def layer(self) -> Layer:
        """Give the map's values and grid. A value is NaN where it is unknown, and outside the circle."""
        return self._layer

    def exact(self, lat: float, lon: float) -> float:
        """Find the least mast at one place, on the profile that a link to that place would have."""
        return self._exact(lat, lon)


def mast_map(
    site: Site,
    terrain: Terrain,
    *,
    frequency_mhz: float | None = None,
    radius_km: float = USUAL_RADIUS_KM,
    clearance_target_f1: float | None = None,
    k_factor: float | None = None,
    progress: Progress | None = None,
) -> MastMap:
    """Map the mast that every place around a site needs, to meet the clearance target toward its antenna.

    Returns a `MastMap`. Its `layer()` holds metres above the ground, and NaN where terrain is missing. `exact` gives
    the value of one place's own profile, and `save_mast_map` writes a file. A value that is left out is assumed, with a
    note. Raises `InputError` for a value out of range, and `MissingTerrainError` if there is no terrain at the site.

    See docs/relays.md.
    """
    start_s = time.perf_counter()
    place = np.array([site.lat], float), np.array([site.lon], float)
    ground_m = float(terrain.required_elevation_m(*place, site.name)[0][0])
    height_m = site.antenna_height_m(ground_m)
    if height_m is not None and height_m <= 0:
        words = "the antenna's altitude is {altitude:g m}, but the ground there is at {ground:.1f m}"
        raise InputError(phrase(words, altitude=site.altitude_m, ground=ground_m))
    given = {"height_m": height_m, "frequency_mhz": frequency_mhz, "radius_km": radius_km}
    values, assumed = _settled(given | {"clearance_target_f1": clearance_target_f1, "k_factor": k_factor})
    criterion = Criterion(values["k_factor"], values["clearance_target_f1"])
    clearance = Clearance(float(wavelength_m(values["frequency_mhz"])), [criterion])

    surface = surface_over(terrain, mast_area(site, radius_km))
    stride = math.ceil(math.sqrt(surface.ground_m.size / _MOST_PIXELS))
    grid = surface.grid.part(surface.grid.window, stride)
    frame = LocalFrame(grid, site.lat, site.lon)
    east_m, north_m = frame.lattice_offset_m(np.arange(1.0 * grid.rows), np.arange(1.0 * grid.cols)).astype(np.float32)
    pixels_m = surface.ground_m[::stride, ::stride]
    wanted = (east_m * east_m + north_m * north_m <= (1000 * radius_km) ** 2) & ~np.isnan(pixels_m)
    lookout = Lookout(surface, site.lat, site.lon, values["height_m"], clearance)
    masts_m = np.full(wanted.shape, np.nan, np.float32)
    masts_m[wanted] = lookout.masts_around_m(
        east_m[wanted],
        north_m[wanted],
        pixels_m[wanted],
        max(grid.spacing_m),
        lambda done: progress(done, f"What {site.name} sees") if progress else None,
    )

    cells_km2, circle_km2 = grid.cell_areas_km2(), math.pi * radius_km**2

    def covered(limit_m: float) -> dict[str, float]:
        area_km2 = float(np.count_nonzero(masts_m <= limit_m, axis=1) @ cells_km2)
        return {"mast_m": limit_m, "area_km2": area_km2, "share_pct": min(100 * area_km2 / circle_km2, 100.0)}

    has_gaps = surface.is_cut or bool(np.isnan(surface.ground_m).any())
    unknown_pct = 100 - covered(math.inf)["share_pct"] if has_gaps else 0.0
    unknown = [MAP_UNKNOWN(share=unknown_pct)] if unknown_pct > 0.5 else []
    return MastMap(
        site=site.name,
        lat=site.lat,
        lon=site.lon,
        **values,
        rows=grid.rows,
        cols=grid.cols,
        spacing_m=max(grid.spacing_m),
        reach=[covered(limit_m) for limit_m in _MASTS_M],
        unknown_pct=unknown_pct,
        notes=[*unknown, *surface.notes, *assumed],
        compute_s=time.perf_counter() - start_s,
        _layer=Layer("Mast needed", "m", grid, masts_m, (0, USUAL_LIMIT_M), opaque=True, reverse=True),
        _exact=partial(_exact_m, site, values["height_m"], clearance, terrain),
    )


def mast_area(site: Site, radius_km: float) -> Bounds:
    """Give the box whose terrain a site's map reads."""
    MAST_FIELDS["radius_km"].check(radius_km)
    return Bounds(site.lat, site.lon, site.lat, site.lon).padded(1000 * radius_km * _ROUND_SPARE)


def _settled(given: dict[str, float | None]) -> tuple[dict[str, float], list[Note]]:
    """Check the options, and assume those that are left out."""
    values, notes = {}, []
    for name, value in given.items():
        option = MAST_FIELDS[name]
        if value is None:
            value = float(option.default or 0)
            notes.append(assumption(option, value))
        option.check(value)
        values[name] = float(value)
    return values, notes


def _exact_m(site: Site, height_m: float, clearance: Clearance, terrain: Terrain, lat: float, lon: float) -> float:
    path = Link(lat_a=site.lat, lon_a=site.lon, lat_b=lat, lon_b=lon, frequency_mhz=1000.0)  # only its profile is used
    return max(hurdles_on(link_profile(path, terrain), *clearance).least_b_m(height_m), 0.0)
