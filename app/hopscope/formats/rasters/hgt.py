"""SRTM `.hgt` tiles: bare big-endian heights, placed by the file's name."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.formats.rasters.assembly import Lattice, Stored
from hopscope.formats.rasters.source import Source
from hopscope.geo.crs import Geographic

_SHAPE_BY_BYTES = {2 * rows * cols: (rows, cols) for rows, cols in ((1201, 1201), (3601, 3601), (3601, 1801))}
_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})(?!\d)", re.IGNORECASE)
_OTHER_LAYERS = (".err", ".img", ".inc", ".num", ".swb", ".slope", ".aspect")  # NASADEM's, some of the same size


def is_hgt(source: Source) -> bool:
    """Tell whether a file is an SRTM tile, by its ending, or by its name and size."""
    looks_so = source.size in _SHAPE_BY_BYTES and _CORNER.search(source.name) and source.suffix not in _OTHER_LAYERS
    return source.suffix == ".hgt" or bool(looks_so)


def read_hgt(source: Source) -> Stored:
    """Place an SRTM tile by its name. The heights are read when they are needed."""
    shape = _SHAPE_BY_BYTES.get(source.size)
    if shape is None:
        raise InputError(
            f"the tile is truncated or is not SRTM: it has {source.size:,} bytes, "
            "where a 3″ tile has 2,884,802 and a 1″ tile 25,934,402"
        )
    corner = _CORNER.search(f"{source.name} {source.label}".upper())
    if not corner:
        raise InputError("an .hgt tile is placed by its name alone; name it for its south-west corner, as N52E008.hgt")
    south = int(corner[2]) * (1 if corner[1] == "N" else -1)
    west = int(corner[4]) * (1 if corner[3] == "E" else -1)
    if not (-90 <= south < 90 and -180 <= west < 180):
        raise InputError(f"its name gives a corner, {corner[0]}, that is not on Earth")

    def read_chunk(_i: int, _j: int) -> NDArray[Any]:
        return np.frombuffer(source.read(), ">i2").reshape(shape).astype(np.int16)

    return Stored(
        shape=shape,
        lattice=Lattice(west, south + 1, 1 / (shape[1] - 1), -1 / (shape[0] - 1)),
        chunk_shape=shape,
        read_chunk=read_chunk,
        crs=Geographic(),
        unit_m=1.0,
        nodata=-32768,
    )
