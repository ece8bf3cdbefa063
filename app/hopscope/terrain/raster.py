"""One raster file, decoded chunk by chunk when first needed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopscope.arrays import Bools, Floats, Ints
from hopscope.cache import ByteCache
from hopscope.notes import Note, file_note
from hopscope.terrain.grid import Grid, Window

_chunks: ByteCache[NDArray[Any]] = ByteCache(128 << 20)
_USUAL_NODATA = (-9999, -32767, -32768)  # no data even where the file does not say so, and whatever its unit
Sketch = Callable[[Window], tuple[Floats, Floats, NDArray[Any]]]
"""Samples a large window quickly and coarsely, for a picture. It gives rows, columns and their stored values."""


def forget_chunks() -> None:
    """Free the memory of all decoded chunks."""
    _chunks.clear()


class Tiling(NamedTuple):
    """How a raster is made of web map tiles. They need not fill its grid."""

    zoom: int
    pixels: int
    """The side of a cell of `held`."""
    held: Bools
    fetched: bool
    overview: bool
    """Whether it is too coarse for anything but the area roughness and the coast."""


@dataclass(frozen=True, eq=False, repr=False)
class Raster:
    """One grid of heights or classes. Its chunks are decoded when they are first needed."""

    name: str
    grid: Grid
    chunk_shape: tuple[int, int]
    read_chunk: Callable[[int, int], NDArray[Any]]
    """Stored values of chunk (i, j). Edge chunks may be cropped or padded."""
    nodata: float | None = None
    scale: float = 1.0
    offset: float = 0.0
    valid_range: tuple[float, float] = (-11000.0, 9000.0)
    """No place on Earth lies outside this: such values are undeclared nodata."""
    notes: tuple[Note, ...] = ()
    """What the reader had to assume."""
    key: object = field(default_factory=object)
    """Stands for this raster in caches, without keeping it alive."""
    floor_m: float | None = None
    """Lower values are raised to this: the surface of a declared sea."""
    declarations: tuple[Note, ...] = ()
    """What the user has declared about the sea. They hold for all of a terrain's files."""
    tiling: Tiling | None = None
    credit: str = ""
    """For fetched data: its source and date, and the words that its licence asks for."""
    sketch: Sketch | None = None

    def __repr__(self) -> str:
        return f"<Raster name={self.name!r} rows={self.grid.rows} cols={self.grid.cols}>"

    @classmethod
    def from_array(cls, name: str, grid: Grid, values: NDArray[Any]) -> "Raster":
        """Make a raster from values in memory."""
        return cls(name, grid, (grid.rows, grid.cols), lambda _i, _j: values)

    @property
    def file_notes(self) -> list[Note]:
        """The reader's notes, each with the file's name."""
        return [file_note(self.name, note) for note in self.notes]

    @property
    def warnings(self) -> list[Note]:
        """The notes for a result that uses this raster: the reader's, and then the declarations."""
        return [*self.file_notes, *self.declarations]

    @property
    def fetched(self) -> bool:
        """Whether it is made of fetched tiles, which serve only where the user's own files have no data."""
        return bool(self.tiling and self.tiling.fetched)

    def holds(self, row: Ints, col: Ints) -> Bools:
        """Tell which samples inside the grid are stored. Only a raster of tiles can lack some."""
        if self.tiling is None:
            return np.ones(row.shape, bool)
        return self.tiling.held[row // self.tiling.pixels, col // self.tiling.pixels]

    def at(self, row: Ints, col: Ints) -> Floats:
        """Look up the values of samples inside the grid. No data gives NaN."""
        height, width = self.chunk_shape
        if height >= self.grid.rows and width >= self.grid.cols:
            return self._to_values(self._chunk(0, 0)[row, col], np.float64)
        values = np.empty(row.shape)
        across = -(-self.grid.cols // width)
        chunk_id = row // height * across + col // width
        for index in np.flatnonzero(np.bincount(chunk_id.ravel())):
            chosen = chunk_id == index
            stored = self._chunk(*divmod(int(index), across))[row[chosen] % height, col[chosen] % width]
            values[chosen] = self._to_values(stored, np.float64)
        return values

    def read(self, window: Window) -> Floats:
        """Read a window as float32. It is NaN where there is no data, and beyond the grid."""
        values = np.full(window.shape, np.nan, np.float32)
        inside = window.clipped(self.grid.window)
        for index, chunk in tiles(inside, self.chunk_shape):
            part = chunk.clipped(inside)
            stored = self._chunk(*index)[part.slices_in(chunk)]
            values[part.slices_in(window)] = self._to_values(stored, np.float32)
        return values

    def values_of(self, stored: NDArray[Any]) -> Floats:
        """Turn stored values into heights or classes. No data gives NaN."""
        return self._to_values(stored, np.float32)

    def _chunk(self, i: int, j: int) -> NDArray[Any]:
        side = self.chunk_shape[0]
        if self.tiling and side <= self.tiling.pixels and not self.holds(np.array(i * side), np.array(j * side)):
            return np.broadcast_to(np.float32(np.nan), self.chunk_shape)
        return _chunks.get((self.key, i, j), lambda: self.read_chunk(i, j))

    def _to_values(self, stored: NDArray[Any], dtype: type[np.floating[Any]]) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            values = stored.astype(dtype)
            if (self.scale, self.offset) != (1, 0):
                values = values * dtype(self.scale) + dtype(self.offset)
            void = (values < self.valid_range[0]) | (values > self.valid_range[1])
            if self.nodata is not None:
                void |= stored == self.nodata
            if stored.size and not stored.min() > _USUAL_NODATA[0]:
                for marker in _USUAL_NODATA:
                    void |= stored == marker
        if self.floor_m is not None:
            values[values < self.floor_m] = self.floor_m
        values[void] = np.nan
        return values


def tiles(window: Window, shape: tuple[int, int]) -> Iterator[tuple[tuple[int, int], Window]]:
    """Give the index and extent of each `shape`-sized tile that a window touches."""
    if 0 in window.shape:
        return
    height, width = shape
    for i in range(window.top // height, -(-window.bottom // height)):
        for j in range(window.left // width, -(-window.right // width)):
            yield (i, j), Window(i * height, j * width, (i + 1) * height, (j + 1) * width)
