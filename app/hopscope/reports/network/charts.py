"""A network study's section of a report."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from hopscope.reports.core.blocks import Blocks, Heading, Picture, Section, notes_of
from hopscope.reports.core.canvas import chart, label
from hopscope.reports.core.colours import FAIL
from hopscope.reports.network import tables as network_tables
from hopscope.reports.network.matrix import BAND_LABELS, Matrix, band, matrix
from hopscope.studies.network.results import NetworkResult
from hopscope.terrain.mosaic import Terrain

_MOST_ROWS = 100
_MOST_STATIONS = 36
_COLOURS = ("#dfe9e3", "#f3dc9b", "#ee9a82", FAIL)


def network_section(result: NetworkResult, terrain: Terrain | None = None) -> Section:
    """Build a network study's section of a report. It has no map, so `terrain` is not used."""
    above: Blocks = [notes_of(result)]
    grid = matrix(result.cases, _MOST_STATIONS)
    if grid.cases:
        above.append(Picture(_matrix_chart(grid), "Each case's excess, by transmitter and receiver"))
    return Section([Heading("Network interference", 2), *network_tables.summary(result, _MOST_ROWS, above)])


def _matrix_chart(grid: Matrix) -> bytes:
    bands = np.full((len(grid.receivers), len(grid.transmitters)), np.nan)
    height_in = 2.2 + 0.15 * len(grid.receivers)
    with chart(height_in) as canvas:
        axes = canvas.axes
        axes.set_position((0.17, 1.2 / height_in, 0.81, 1 - 1.6 / height_in))
        for case in grid.cases.values():
            row = grid.receivers.index(case.rx)
            column = grid.transmitters.index(case.tx)
            bands[row, column] = band(case)
            if case.scatter_only:
                axes.text(column + 0.5, row + 0.55, "S", ha="center", va="center", fontsize=7, weight="bold")
        axes.grid(False)
        axes.pcolormesh(bands, cmap=ListedColormap(_COLOURS), vmin=-0.5, vmax=3.5, edgecolors="white", linewidth=0.5)
        for axis, names, turn in ((axes.xaxis, grid.transmitters, 90), (axes.yaxis, grid.receivers, 0)):
            axis.set_ticks(np.arange(len(names)) + 0.5, [label(name, 14) for name in names], fontsize=7, rotation=turn)
        axes.invert_yaxis()
        axes.set(xlabel="Transmitter (S marks a conflict by scatter only)", ylabel="Receiver")
        canvas.legend(
            handles=[Patch(color=colour, label=text) for colour, text in zip(_COLOURS, BAND_LABELS, strict=True)]
        )
        return canvas.render()
