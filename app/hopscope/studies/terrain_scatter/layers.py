"""Maps of a terrain-scatter study."""

import math
from dataclasses import replace

import numpy as np

from hopscope.arrays import Bools, Floats
from hopscope.studies.common.layer import Layer
from hopscope.studies.terrain_scatter.cells import Cells
from hopscope.studies.terrain_scatter.scene import ScatterScene
from hopscope.studies.terrain_scatter.structures import Echoes
from hopscope.terrain.grid import Grid

LAYER_NAMES = ("density", "visibility", "tx_beam", "rx_beam")
_MAX_SIDE = 1850  # larger grids are mapped more coarsely
_DENSITY_SPAN_DB = 50
_BEAM_SPAN_DB = 30


def _coarse(scene: ScatterScene) -> tuple[Grid, int]:
    grid = scene.ground.grid
    step = math.ceil(max(grid.rows, grid.cols) / _MAX_SIDE)
    return grid.part(grid.window, step), step


def _visible(scene: ScatterScene, end: int, step: int) -> Bools:
    """Tell which of every `step`-th sample one end sees."""
    rows, cols = (np.arange(0, count, step, dtype=np.int32) for count in scene.ground.heights_m.shape)
    return np.asarray(scene.views[end].clearance_m.at(rows[:, None], cols).view(np.int16) > 0)


def density_layer(scene: ScatterScene, cells: Cells, echoes: Echoes, unit_dbm: float) -> Layer:
    """Map the power that each square kilometre scatters into the receiver."""
    fine = scene.ground.grid
    grid, step = _coarse(scene)
    grid = replace(grid, x0=grid.x0 + grid.dx / 2, y0=grid.y0 + grid.dy / 2)  # cells lie between the samples
    row, col = fine.index(*np.array([(s.lat, s.lon) for s in echoes.structures], float).reshape(-1, 2).T)
    pixel = np.append(cells.row, row.astype("i4")) // step * grid.cols + np.append(cells.col, col.astype("i4")) // step
    power = np.bincount(pixel, np.append(cells.term, echoes.term), grid.rows * grid.cols)
    lit = np.flatnonzero(power)
    values = np.full(power.shape, np.nan, np.float32)
    values[lit] = unit_dbm + 10 * np.log10(power[lit] / grid.cell_areas_km2()[lit // grid.cols])
    top = 5 * math.ceil(values[lit].max() / 5) if lit.size else -100
    limits = (top - _DENSITY_SPAN_DB, top)
    return Layer("Contribution density", "dBm/km²", grid, values.reshape(grid.rows, grid.cols), limits)


def visibility_layer(scene: ScatterScene) -> Layer:
    """Map the ground that the transmitter sees, the receiver sees, or both see."""
    grid, step = _coarse(scene)
    tx, rx = (_visible(scene, end, step) for end in (scene.tx, 1 - scene.tx))
    code = (tx + 2 * rx.view(np.uint8)).astype(np.float32)
    code[(code == 0) | np.isnan(scene.ground.heights_m[::step, ::step])] = np.nan
    return Layer("Visible from", "", grid, code, (1, 3), ("Transmitter only", "Receiver only", "Both"))


def beam_layer(scene: ScatterScene, transmitter: bool) -> Layer:
    """Map one antenna's gain toward the ground that it sees."""
    grid, step = _coarse(scene)
    end = scene.tx if transmitter else 1 - scene.tx
    view, beam = scene.views[end], scene.beams[end]
    heights_m = scene.ground.heights_m[::step, ::step]
    row, col = np.nonzero(_visible(scene, end, step) & ~np.isnan(heights_m))
    east, north = view.frame.offset_m(1.0 * step * row, 1.0 * step * col)
    level2_m2 = east * east + north * north
    up: Floats = heights_m[row, col] - (view.antenna_m + level2_m2 / (2 * view.radius_m))
    gain = beam.gain(np.array([east, north, up]), np.sqrt(level2_m2 + up * up))
    values = np.full(heights_m.shape, np.nan, np.float32)
    values[row, col] = 10 * np.log10(gain)
    top = math.ceil(scene.aims[end].station.gain_dbi)
    title = f"{'Transmitter' if transmitter else 'Receiver'} gain on the ground"
    return Layer(title, "dBi", grid, values, (top - _BEAM_SPAN_DB, top))
