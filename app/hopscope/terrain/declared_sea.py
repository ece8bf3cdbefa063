"""What the user can declare about the sea, and the rasters and notes that follow from it."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from hopscope.geo.crs import Geographic
from hopscope.notes import Note, NoteKind
from hopscope.terrain.grid import Grid
from hopscope.terrain.raster import Raster

BelowZero: TypeAlias = Literal["sea", "land"] | None

MISSING_IS_SEA = NoteKind("missing-is-sea", "Missing terrain is declared to be sea at 0 m.", "info")
BELOW_ZERO_DECLARED = NoteKind("below-zero-declared", "Ground below sea level is declared to be {surface}.", "info")

_PER_DEGREE = 1200  # as in 3″ SRTM
_CHUNK = (256, 256)
OPEN_SEA = Raster(
    "declared sea",
    Grid(Geographic(), -180.0, 90.0, 1 / _PER_DEGREE, -1 / _PER_DEGREE, 180 * _PER_DEGREE + 1, 360 * _PER_DEGREE + 1),
    _CHUNK,
    lambda _i, _j: np.zeros(_CHUNK, np.int8),
)
"""The whole world at 0 m. It names the source of such heights, and lends its grid to a study far from any file."""


def declaration_notes(missing_is_sea: bool, below_zero: BelowZero) -> tuple[Note, ...]:
    """Make a note for each thing that is declared."""
    notes = []
    if missing_is_sea:
        notes.append(MISSING_IS_SEA())
    if below_zero:
        notes.append(BELOW_ZERO_DECLARED(surface=below_zero))
    return tuple(notes)


def as_declared(raster: Raster, below_zero: BelowZero, declarations: tuple[Note, ...]) -> Raster:
    """Give a view of a raster that carries the declarations, and has no depths if they are declared to be sea."""
    if below_zero == "sea":
        return replace(raster, floor_m=0.0, declarations=declarations, key=(raster.key, "sea"))
    return replace(raster, declarations=declarations) if declarations else raster
