"""P.452 for profiles given as arrays: any number of paths, frequencies and time percentages at once."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import least_squares_heights_m
from hopscope.models.p452 import clutter
from hopscope.models.p452.climate import INLAND, annual_pct, path_zones
from hopscope.models.p452.geometry import Ends, Geometry, analyse, median_radius_km
from hopscope.models.p452.losses import Conditions, losses_db
from hopscope.models.p452.ranges import checked, range_warnings

_CACHED_POINTS = 16_000
_REPORTED = Geometry._fields[: Geometry._fields.index("slope_excess")]


def p452_loss(
    distance_km: ArrayLike,
    ground_m: ArrayLike,
    *,
    frequency_ghz: ArrayLike,
    time_pct: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    lat: ArrayLike,
    delta_n: ArrayLike,
    n0: ArrayLike,
    zone: ArrayLike = INLAND,
    tx_coast_km: ArrayLike | None = None,
    rx_coast_km: ArrayLike | None = None,
    tx_gain_dbi: ArrayLike = 0.0,
    rx_gain_dbi: ArrayLike = 0.0,
    vertical: ArrayLike = False,
    pressure_hpa: ArrayLike = 1013.25,
    temperature_c: ArrayLike = 15.0,
    worst_month: bool = False,
    edition: int = 18,
    cover_m: ArrayLike | None = None,
    tx_clutter: tuple[ArrayLike, ArrayLike] = (0.0, 0.0),
    rx_clutter: tuple[ArrayLike, ArrayLike] = (0.0, 0.0),
) -> dict[str, Any]:
    """Find the clear-air basic transmission loss over profiles that are given as arrays.

    Profiles run along the last axis, and every other argument broadcasts against the other axes. `ground_m` is above
    sea level, and the antennas' heights are above ground. `zone` is 1 (coastal), 2 (inland) or 3 (sea).

    Returns a dict, keyed as in ITU's validation files: `Lb` is the loss in dB that is not exceeded for `time_pct`, and
    the other keys are its intermediate values. `warnings` lists a `Note` for each input outside the range for which
    P.452 is meant. Raises `InputError` for a value that cannot be computed.

    The method is ITU-R P.452-17 or -18, as `edition` chooses. See docs/clear-air.md.
    """
    distance_km, ground_m = checked("distance_km", distance_km), checked("ground_m", ground_m)
    zone = checked("zone", zone)
    _check_profile(distance_km, ground_m, zone)
    distance_km = distance_km - distance_km[..., :1]
    antennas_m = checked("tx_height_m", tx_height_m), checked("rx_height_m", rx_height_m)
    clutters = [(checked("clutter height", m), checked("clutter distance", km)) for m, km in (tx_clutter, rx_clutter)]
    if edition not in (17, 18):
        raise InputError(f"edition is {edition}; it must be 17 or 18")
    if edition == 18 and any(height_m.any() for height_m, _ in clutters):
        raise InputError("clutter at the terminals belongs to edition 17; edition 18 takes cover along the path")
    if edition == 17 and cover_m is not None:
        raise InputError("cover along the path belongs to edition 18; edition 17 takes clutter at the terminals")
    if cover_m is not None:
        cover_m = clutter.cover_between_m(distance_km, checked("cover_m", cover_m))

    zones = path_zones(distance_km, zone)
    for name, coast_km in (("dct", tx_coast_km), ("dcr", rx_coast_km)):
        if coast_km is not None:
            zones = zones._replace(**{name: checked("coast distance", coast_km)})
    lat = checked("lat", lat)
    time_pct = checked("time_pct", time_pct)
    f = checked("frequency_ghz", frequency_ghz)
    if worst_month:
        time_pct = annual_pct(time_pct, lat, zones.omega)
    gains_dbi = checked("gain", tx_gain_dbi) + checked("gain", rx_gain_dbi)
    given = Conditions(
        frequency_ghz=f,
        time_pct=time_pct,
        lat=lat,
        gains_dbi=gains_dbi,
        vertical=np.asarray(vertical, bool),
        pressure_hpa=checked("pressure_hpa", pressure_hpa),
        temperature_c=checked("temperature_c", temperature_c),
        n0=checked("n0", n0),
    )

    delta_n = checked("delta_n", delta_n)
    path = _geometry(distance_km, ground_m, cover_m, median_radius_km(delta_n), antennas_m, clutters)
    values = {name: getattr(path, name) for name in _REPORTED} | zones._asdict() | losses_db(path, zones, given)
    values["Aht"], values["Ahr"] = (clutter.terminal_loss_db(f, antennas_m[end], *clutters[end]) for end in (0, 1))
    values |= {"Lb": values["Lb"] + values["Aht"] + values["Ahr"], "p": time_pct, "DN": delta_n, "N0": given.n0}
    values["path"] = np.where(path.slope_excess > 0, "Trans-Horizon", "Line of Sight")
    shaped = {name: np.broadcast_to(value, np.shape(values["Lb"]))[()] for name, value in values.items()}
    return shaped | {"warnings": range_warnings(f, time_pct, path.dtot)}


def _check_profile(distance_km: Floats, ground_m: Floats, zone: Floats) -> None:
    if distance_km.ndim == 0 or distance_km.shape[-1] < 3 or ground_m.shape[-1:] != distance_km.shape[-1:]:
        raise InputError("a profile needs at least three points, each with a distance and a height")
    if not np.all(distance_km[..., 1:] > distance_km[..., :-1]):
        raise InputError("the profile's distances must increase")
    if np.any(zone % 1) or zone.shape[-1:] not in ((), distance_km.shape[-1:]):
        raise InputError("zone must be 1 (coastal), 2 (inland) or 3 (sea), once or for each point")


def _geometry(
    distance_km: Floats,
    ground_m: Floats,
    cover_m: Floats | None,
    ae: Floats,
    antennas_m: tuple[Floats, Floats],
    clutters: list[tuple[Floats, Floats]],
) -> Geometry:
    """Analyse each profile. An antenna in clutter moves to the clutter's top, which shortens the path (§4.5.4)."""
    count = distance_km.shape[-1]
    skipped_km = [
        np.where(height_m > antenna_m, km, 0) for antenna_m, (height_m, km) in zip(antennas_m, clutters, strict=True)
    ]
    per_path = [ae, *(np.maximum(antennas_m[end], clutters[end][0]) for end in (0, 1))]
    per_path.append((distance_km < skipped_km[0][..., None]).sum(axis=-1))
    per_path.append((distance_km <= distance_km[..., -1:] - skipped_km[1][..., None]).sum(axis=-1))
    profiles = [distance_km, ground_m] + ([] if cover_m is None else [cover_m])
    shape = np.broadcast_shapes(*(values.shape for values in per_path), *(values.shape[:-1] for values in profiles))
    ae, tx_m, rx_m, firsts, lasts = (np.broadcast_to(values, shape).ravel() for values in per_path)
    profiles = [np.broadcast_to(values, (*shape, count)).reshape(-1, count) for values in profiles]
    if np.any(lasts - firsts < 3):
        raise InputError("the path is too short for the clutter at its ends")

    found = np.empty((len(Geometry._fields), ae.size))
    for first, last in set(zip(firsts.tolist(), lasts.tolist(), strict=True)):
        alike = np.flatnonzero((firsts == first) & (lasts == last))
        for rows in np.array_split(alike, min(1 + alike.size * count // _CACHED_POINTS, alike.size)):
            km, heights_m, *cover = (values[rows, first:last] for values in profiles)
            km = km - km[:, :1]
            ends = Ends(
                (heights_m[:, 0], heights_m[:, -1]), (tx_m[rows], rx_m[rows]), least_squares_heights_m(km, heights_m)
            )
            obstacles = Obstacles(km[:, 1:-1], km[:, -1])
            found[:, rows] = analyse(
                obstacles, heights_m[:, 1:-1], ends, ae[rows], cover[0][:, 1:-1] if cover else None
            )
    return Geometry(*found.reshape(len(found), *shape))
