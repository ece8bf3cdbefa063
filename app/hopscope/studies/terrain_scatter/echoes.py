"""Where the scattered power comes from, and how late it arrives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.free_space import SPEED_OF_LIGHT_M_S
from hopscope.studies.terrain_scatter.cells import Cells
from hopscope.studies.terrain_scatter.structures import Echoes
from hopscope.terrain.ground import HeightGrid

_RANKED = 10
_PATCH_M = 500.0
_DELAY_BINS = 80
US_PER_M = 1e6 / SPEED_OF_LIGHT_M_S


@dataclass(frozen=True)
class Scatterer:
    """A patch of terrain or a structure, with the power that it scatters into the receiver."""

    name: str
    """`Terrain`, or the structure's name."""
    lat: float
    lon: float
    level_dbm: float
    share_pct: float
    delay_us: float
    """After the direct path."""


@dataclass(frozen=True)
class DelayProfile:
    """The scattered power against its delay after the direct path."""

    bin_us: float
    delay_us: list[float]
    """Centres of the bins that hold any power."""
    level_dbm: list[float]
    mean_us: float
    rms_spread_us: float


class _Candidate(NamedTuple):
    term: float
    name: str
    lat: float
    lon: float
    path_m: Floats


def strongest(ground: HeightGrid, cells: Cells, echoes: Echoes, direct_m: float, unit_dbm: float) -> list[Scatterer]:
    """Rank the ten strongest scatterers.

    A terrain scatterer is its strongest cell with the cells around it. `unit_dbm` is the level of a term of 1.
    """
    total = cells.term.sum() + echoes.term.sum()
    found = []
    for i in np.argsort(-echoes.term)[:_RANKED]:
        structure = echoes.structures[i]
        found.append(_Candidate(echoes.term[i], structure.name, structure.lat, structure.lon, echoes.path_m[i]))
    row_m, col_m = ground.grid.spacing_m
    patch_m = max(_PATCH_M, 2 * row_m)
    left = np.flatnonzero(cells.term > 1e-6 * total)
    for _ in range(2 * _RANKED):
        if not left.size:
            break
        seed = left[cells.term[left].argmax()]
        row, col = cells.row[seed], cells.col[seed]
        near = ((cells.row[left] - row) * row_m) ** 2 + ((cells.col[left] - col) * col_m) ** 2 <= patch_m**2
        lat, lon = ground.grid.position(row + 0.5, col + 0.5)
        term = cells.term[left[near]].sum()
        found.append(_Candidate(term, "Terrain", float(lat), (float(lon) + 180) % 360 - 180, cells.path_m[seed]))
        left = left[~near]
    return [
        Scatterer(
            name=name,
            lat=lat,
            lon=lon,
            level_dbm=unit_dbm + 10 * float(np.log10(term)),
            share_pct=float(100 * term / total),
            delay_us=_delay_us(path_m, direct_m).item(),
        )
        for term, name, lat, lon, path_m in sorted(found, reverse=True)[:_RANKED]
    ]


def delay_profile(cells: Cells, echoes: Echoes, direct_m: float, unit_dbm: float) -> DelayProfile | None:
    """Sort the scattered power into bins of delay. Gives None if nothing scatters."""
    term = np.append(cells.term, echoes.term)
    if not term.size:
        return None
    delay_us = _delay_us(np.append(cells.path_m, echoes.path_m), direct_m)
    mean_us = float(np.average(delay_us, weights=term))
    spread_us = float(np.sqrt(np.average((delay_us - mean_us) ** 2, weights=term)))
    # The bins are sized for the cells that matter; the few later ones get more bins.
    latest_us = max(delay_us[term >= 1e-4 * term.max()].max(), delay_us.max() / 20, 0.1)
    bin_us = float(f"{latest_us / _DELAY_BINS:.1g}")
    power = np.bincount((delay_us / bin_us).astype(int), term)
    used = np.flatnonzero(power)
    level_dbm = unit_dbm + 10 * np.log10(power[used])
    return DelayProfile(bin_us, ((used + 0.5) * bin_us).tolist(), level_dbm.tolist(), mean_us, spread_us)


def _delay_us(path_m: Floats, direct_m: float) -> Floats:
    return np.asarray(np.maximum(np.asarray(path_m, float) - direct_m, 0) * US_PER_M)
