"""The scattering coefficient γ for each piece of ground, and where its value came from."""

from typing import NamedTuple

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.models.f1096.coefficients import DEFAULT_DB
from hopscope.models.f1096.land_cover import TABLE_1_DB
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.terrain.grid import Grid
from hopscope.terrain.land_cover import LEGENDS, NO_CLASS


class GammaRow(NamedTuple):
    """A land-cover class with its γ."""

    code: int
    name: str
    gamma_db: float
    source: str
    """`Table 1`, `user` or `assumed`."""


def gamma_rows(options: ScatterOptions) -> list[GammaRow]:
    """List γ for each land-cover class, and then for ground with no class."""
    other_db = DEFAULT_DB if options.gamma_db is None else options.gamma_db
    if options.land_cover is None:
        return [GammaRow(NO_CLASS, "All ground", other_db, "assumed" if options.gamma_db is None else "user")]
    legend = options.land_cover.legend
    known = {code: (value, "Table 1") for code, value in TABLE_1_DB[legend].items()}
    known |= {code: (value, "user") for code, value in options.gamma_table_db.items()}
    names = LEGENDS[legend] | {NO_CLASS: "No land cover"}
    return [GammaRow(code, name, *known.get(code, (other_db, "assumed"))) for code, name in names.items()]


class Gamma:
    """The γ of a study's ground. `by_class` holds it as a power ratio, indexed by land-cover class."""

    def __init__(self, options: ScatterOptions, grid: Grid) -> None:
        self.rows = gamma_rows(options)
        self._land_cover = options.land_cover
        self._grid = grid
        self.by_class: Floats = np.zeros(max(row.code for row in self.rows) + 1)
        for row in self.rows:
            self.by_class[row.code] = 10 ** (row.gamma_db / 10)

    def classes(self, row: Ints, col: Ints) -> Ints:
        """Look up the land-cover class at the centre of each cell."""
        if self._land_cover is None:
            return np.full(row.shape, NO_CLASS, np.int16)
        return self._land_cover.classes(*self._grid.position(row + 0.5, col + 0.5)).astype(np.int16)
