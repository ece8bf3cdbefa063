"""An upper bound on the coupling through many cells, which needs no integration.

Each pattern lies under a stack of cones about its boresight, each with an even gain. So C of eq 78 is at most
a sum over every pairing of a cone of one antenna with a cone of the other. For one pairing, the integral of
dV/(r₁²r₂²) is at most one cone's solid angle, times the longest chord through the other, over the least r² from the
other antenna. Attenuation, the near-field rule, N and S only lower the coupling, and are left out.
"""

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.antennas.gain_limits import GainLimits
from hopscope.models.rain_scatter import rain
from hopscope.models.rain_scatter.geometry import TOP_KM, Cells, dot
from hopscope.models.rain_scatter.records import RainClasses

_CONES_DEG = np.array([2, 12, 180]), np.array([0.3, 0.6, 1, 1.5, 2.2, 3.5, 6, 11, 22, 48, 180])  # half angles
_TERMS_AT_ONCE = 24_000
_CLOSING_KM = 0.025  # beams that count as parallel can close in by this much within a cell
_STEEPEST_RAD = np.pi / 2 - 1e-9


def most_coupling_db(
    cells: Cells, limits: GainLimits, frequency_ghz: Floats, classes: RainClasses, rain_mm_h: float, least_db: Floats
) -> Floats:
    """Bound Pr/Pt through each cell, for all classes of rain that are no heavier than `rain_mm_h`.

    A few cones give a first bound. Where that reaches `least_db`, many give a tighter one.
    """
    size = float(rain.cell_diameter_km(classes.rain_mm_h[0])) / 2, float(classes.height_km[-1])
    scale_db = 20 * np.log10(frequency_ghz) + rain.reflectivity_dbz(np.array(rain_mm_h)) - rain.RADAR_CONSTANT_DB
    most_db = np.full(cells.pair.size, np.inf)
    for cones_deg in _CONES_DEG:
        rows = np.flatnonzero(most_db >= least_db)
        at_once = _TERMS_AT_ONCE // cones_deg.size**2
        for start in range(0, rows.size, at_once):
            part = rows[start : start + at_once]
            transfer = _most_transfer_per_km(cells.where(part), limits, *size, cones_deg)
            most_db[part] = np.minimum(most_db[part], scale_db[part] + 10 * np.log10(np.maximum(transfer, 1e-30)))
    return most_db


def _most_transfer_per_km(
    cells: Cells, limits: GainLimits, radius_km: float, rain_height_km: float, cones_deg: Floats
) -> Floats:
    """Bound C of eq 78. The arrays of this function run over the cones, then the stations, then the cells."""
    cone = np.radians(cones_deg)[:, None, None]
    inner_deg = np.maximum(np.append(0, cones_deg[:-1])[:, None, None], np.degrees(cells.hidden_rad))
    gain = 10 ** (limits.beyond_dbi(cells.antenna, inner_deg) / 10)
    gain[:-1] -= gain[1:].copy()  # what each cone adds to the wider ones
    cone_sr = 2 * np.pi * (1 - np.cos(cone))

    x, y, z = cells.position_km
    plan_km = np.sqrt(x * x + y * y)
    near_km = np.maximum(plan_km - radius_km, 1e-9)
    far_km = plan_km + radius_km
    floor_km = cells.lowest_visible_km(radius_km)
    elevation = np.arcsin(np.clip(cells.boresight[2], -1, 1))
    secant = 1 / np.cos(np.minimum(np.abs(elevation) + cone, _STEEPEST_RAD))
    longest_km = np.minimum(far_km * secant, np.hypot(far_km, TOP_KM + 1 + np.abs(z)))
    thickness_km = longest_km * np.sin(np.minimum(cone, np.pi / 2))  # no point of a cone is further from its axis

    # Reflectivity fades above the rain height, so the cell scatters as if it ended a little above that.
    depth_km = np.maximum(rain_height_km - floor_km, 0) + 1 / rain.FADE_ABOVE_RAIN_PER_KM
    chord_km = np.minimum(2 * radius_km * secant, np.hypot(2 * radius_km, depth_km))
    slope = np.tan(np.maximum(elevation - cone, -_STEEPEST_RAD))
    lowest_km = np.maximum(z + slope * np.where(slope > 0, near_km, far_km), floor_km)
    fade = np.exp(-rain.FADE_ABOVE_RAIN_PER_KM * np.maximum(lowest_km - rain_height_km, 0)) * (lowest_km < TOP_KM)

    baseline_km = cells.position_km[:, ::-1] - cells.position_km
    apart_km = np.sqrt(dot(baseline_km, baseline_km))
    off_axis = np.arccos(np.clip(dot(baseline_km, cells.boresight) / apart_km, -1, 1))
    other_km = np.maximum(apart_km * np.sin(np.clip(off_axis - cone, 0, np.pi / 2)), near_km[::-1])
    acute = np.broadcast_to(np.radians(90 - np.abs(90 - cells.scattering_deg)), plan_km.shape)
    across = 2 / np.sin(np.maximum(acute - cone, 1e-9))  # the chord through the other cone, over its thickness

    def paired(values: Floats) -> tuple[Floats, Floats]:
        return values[:, None, 0], values[None, :, 1]

    chords, acrosses, thicknesses = paired(chord_km), paired(across), paired(thickness_km)
    lengths_km = [np.minimum(chords[end], acrosses[end] * thicknesses[1 - end]) for end in (0, 1)]
    anywhere = paired(cone_sr / other_km**2)
    # A point that is nearer to one antenna is at least half their distance from the other.
    own_half = paired(cone_sr / np.maximum(other_km, apart_km / 2) ** 2)
    most = np.minimum(lengths_km[0] * anywhere[0], lengths_km[1] * anywhere[1])
    np.minimum(most, lengths_km[0] * own_half[0] + lengths_km[1] * own_half[1], out=most)
    np.minimum(most, np.pi * radius_km**2 * depth_km / near_km.prod(axis=0) ** 2, out=most)
    most *= thicknesses[0] + thicknesses[1] >= cells.gap_km - _CLOSING_KM * cells.diverging
    most *= np.minimum(*paired(fade))
    first, second = paired(gain)
    most *= first * second
    return np.asarray(np.cumsum(most.reshape(-1, cells.pair.size), axis=0)[-1])  # in one order for any batch
