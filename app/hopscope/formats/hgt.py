"""SRTM `.hgt` tiles, plain or zipped."""

import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.geo.crs import Geographic
from hopscope.terrain.grid import Grid
from hopscope.terrain.raster import Raster

_SIDE_BY_BYTES = {2 * side * side: side for side in (1201, 3601)}
_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})(?!\d)", re.IGNORECASE)


def is_hgt(path: Path) -> bool:
    return path.suffix.lower() == ".hgt" or bool(path.stat().st_size in _SIDE_BY_BYTES and _CORNER.search(path.name))


def open_hgt(path: Path) -> Raster:
    return _raster(path.name, path.name, path.stat().st_size, path.read_bytes)


def open_hgt_zip(path: Path) -> list[Raster]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = {info.filename: info.file_size for info in archive.infolist()}
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError("the zip archive is truncated or damaged; download it again") from None
    names = [name for name in members if name.lower().endswith(".hgt") and not _base(name).startswith("._")]
    if not names:
        raise InputError("the zip archive holds no .hgt tile")

    def member(name: str) -> Raster:
        def read() -> bytes:
            with zipfile.ZipFile(path) as archive:
                return archive.read(name)

        label = path.name if len(names) == 1 else f"{path.name}/{_base(name)}"
        return _raster(label, f"{_base(name)} {path.name}", members[name], read)

    return [member(name) for name in names]


def _base(member: str) -> str:
    return PurePosixPath(member).name


def _raster(name: str, corner_text: str, size_bytes: int, read: Callable[[], bytes]) -> Raster:
    side = _SIDE_BY_BYTES.get(size_bytes)
    if side is None:
        raise InputError(
            f"the tile is truncated or is not SRTM: it has {size_bytes:,} bytes, "
            "where a 3″ tile has 2,884,802 and a 1″ tile 25,934,402"
        )
    corner = _CORNER.search(corner_text.upper())
    if not corner:
        raise InputError("an .hgt tile is placed by its name alone; name it for its south-west corner, as N52E008.hgt")
    south = int(corner[2]) * (1 if corner[1] == "N" else -1)
    west = int(corner[4]) * (1 if corner[3] == "E" else -1)
    if not (-90 <= south < 90 and -180 <= west < 180):
        raise InputError(f"its name gives a corner, {corner[0]}, that is not on Earth")

    def read_chunk(_i: int, _j: int) -> NDArray[Any]:
        try:
            return np.frombuffer(read(), ">i2").reshape(side, side).astype(np.int16)
        except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"{name} is damaged and cannot be read ({error})") from None

    step = 1 / (side - 1)
    return Raster(name, Grid(Geographic(), west, south + 1, step, -step, side, side), (side, side), read_chunk, -32768)
