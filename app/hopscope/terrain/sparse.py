"""Values on the samples of a large grid, of which only a small part is ever set."""

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.terrain.ground import BLOCK

_SHIFT = BLOCK.bit_length() - 1
_TILE = BLOCK * BLOCK
_GROWTH = 1.5


class SparseSamples:
    """Float16 values, kept in tiles of BLOCK samples a side. All tiles that were never set share one of `blank`."""

    def __init__(self, shape: tuple[int, ...], blank: float) -> None:
        self._blank = blank
        self._starts = np.zeros([-(-count // BLOCK) for count in shape], np.int32)
        self._values = np.full(_TILE, blank, np.float16)
        self._used = _TILE

    @property
    def nbytes(self) -> int:
        return self._starts.nbytes + self._values.nbytes

    def at(self, row: Ints, col: Ints) -> Floats:
        """Give the values at these samples. The rows and the columns are broadcast together."""
        return np.asarray(self._values.take(self._index(row, col)))

    def of_blocks(self, block_row: Ints, block_col: Ints) -> Floats:
        """Give the samples of the chosen blocks with the edges that they share, as (blocks, BLOCK + 1, BLOCK + 1)."""
        steps = np.arange(BLOCK + 1)
        return self.at(BLOCK * block_row[:, None, None] + steps[:, None], BLOCK * block_col[:, None, None] + steps)

    def put(self, rows: Ints, cols: Ints, values: Floats, chosen: Bools) -> None:
        """Set the chosen values, which have one row for each of `rows` and one column for each of `cols`."""
        touched = np.ix_(np.unique(rows >> _SHIFT), np.unique(cols >> _SHIFT))
        starts = self._starts[touched]
        fresh = starts == 0
        used = self._used + _TILE * int(np.count_nonzero(fresh))
        starts[fresh] = np.arange(self._used, used, _TILE)
        self._starts[touched] = starts
        if used > self._values.size:
            larger = np.full(min(int(_GROWTH * used), _TILE * (self._starts.size + 1)), self._blank, np.float16)
            larger[: self._used] = self._values[: self._used]
            self._values = larger
        self._used = used
        self._values[self._index(rows[:, None], cols)[chosen]] = values[chosen]

    def positive_blocks(self) -> Bools:
        """Tell which blocks have any value above zero, on the edges that they share too."""
        # A positive float16 is a positive int16, and integers compare far faster.
        positive = self._values[: self._used].view(np.int16).reshape(-1, BLOCK, BLOCK) > 0
        tile = self._starts // _TILE
        found = positive.reshape(-1, _TILE).any(axis=1).take(tile[:-1, :-1])
        found |= positive[:, 0].any(axis=1).take(tile[1:, :-1])
        found |= positive[:, :, 0].any(axis=1).take(tile[:-1, 1:])
        return np.asarray(found | positive[:, 0, 0].take(tile[1:, 1:]))

    def _index(self, row: Ints, col: Ints) -> Ints:
        start = self._starts.take((row >> _SHIFT) * self._starts.shape[1] + (col >> _SHIFT))
        return np.asarray(start + (((row & (BLOCK - 1)) << _SHIFT) + (col & (BLOCK - 1))))
