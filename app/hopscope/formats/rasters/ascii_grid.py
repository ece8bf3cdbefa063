"""ESRI ASCII grids. One pass counts the values and notes where they lie; rows are parsed when first needed."""

import io
import re
from bisect import bisect_left, bisect_right
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.assembly import CHUNK_PIXELS, Stored
from hopscope.formats.rasters.esri import Header
from hopscope.formats.rasters.source import Source, wide_encoding

_KEYWORD = rb"(?:ncols|nrows|[xy]llc(?:orner|ent(?:er|re))|cellsize|d[xy]|[xy]dim|nodata(?:_value)?)\b"
_LINE = re.compile(rb"(?:\xef\xbb\xbf)?\s*(" + _KEYWORD + rb"[ \t=]+\S+)", re.IGNORECASE)
_BLOCK_BYTES = 1 << 18
_SPACES = bytes.maketrans(b",\t\r\n\x1a", b".    ")
_VOIDS = re.compile(rb"null|-?1\.#\w+", re.IGNORECASE)


def is_ascii_grid(source: Source) -> bool:
    """Tell whether a file is an ESRI ASCII grid."""
    encoding = wide_encoding(source.head)
    head = source.head.decode(encoding, "replace").encode() if encoding else source.head
    header, end = _header(head)
    return ("ncols" in header or "nrows" in header) and source.suffix != ".hdr" and end > 0


def read_ascii_grid(source: Source) -> Stored:
    """Read an ESRI ASCII grid's header, and index its values."""
    limits.check_bytes(source.size, limits.MAX_TEXT_GRID_BYTES, "it", "convert it to GeoTIFF")
    if encoding := wide_encoding(source.head):
        limits.check_bytes(source.size, limits.MAX_PIECE_BYTES, "as UTF-16, it", "save it as ASCII")
        narrow = source.read().decode(encoding, "replace").encode()
        source = replace(source, size=len(narrow), stream=lambda: io.BytesIO(narrow), packed=False)
    header, start = _header(source.head)
    rows, cols = header.shape
    lattice = header.lattice
    if lattice is None:
        raise InputError("its header has no xllcorner")
    if 2 * rows * cols > source.size:
        raise InputError(f"it is truncated: {source.size:,} bytes cannot hold {cols:,} × {rows:,} values")
    offsets, counts = _index(source, start)
    if counts[-1] != rows * cols:
        cause = "it is truncated" if counts[-1] < rows * cols else "its header does not fit its data"
        raise InputError(f"{cause}: it has {counts[-1]:,} values, where {cols:,} × {rows:,} needs {rows * cols:,}")
    height = max(CHUNK_PIXELS // 4 // cols, 1)

    def read_chunk(i: int, _j: int) -> NDArray[Any]:
        first, last = i * height * cols, min((i + 1) * height, rows) * cols
        low, high = bisect_right(counts, first) - 1, bisect_left(counts, last)
        words = _words(source.read(offsets[low], offsets[high] - offsets[low]))
        return _parse(words[first - counts[low] : last - counts[low]], first, cols).reshape(-1, cols)

    read_chunk(0, 0)  # a wrong separator shows now, not in the middle of a study
    nodata = None if header.get("nodata_value") == "null" else header.nodata
    return Stored(shape=(rows, cols), lattice=lattice, chunk_shape=(height, cols), read_chunk=read_chunk, nodata=nodata)


def _header(head: bytes) -> tuple[Header, int]:
    header = Header()
    end = 0
    while line := _LINE.match(head, end):
        header.add(line[1].decode("utf-8", "replace"))
        end = line.end()
    return header, end


def _index(source: Source, start: int) -> tuple[list[int], list[int]]:
    """Cut the file into blocks between values. Give each block's offset, and the number of values before it."""
    offsets = [start]
    counts = [0]
    with source.open() as file:
        while offsets[-1] < source.size:
            file.seek(offsets[-1])
            block = file.read(_BLOCK_BYTES).translate(_SPACES)
            if offsets[-1] + len(block) < source.size:
                block = block[: block.rfind(b" ") + 1]
            if not block or b"\0" in block:
                raise InputError(f"it is damaged: after {counts[-1]:,} values it holds something other than numbers")
            is_word = np.frombuffer(b" " + block, np.uint8) != ord(" ")
            offsets.append(offsets[-1] + len(block))
            counts.append(counts[-1] + int(np.count_nonzero(is_word[1:] > is_word[:-1])))
    return offsets, counts


def _words(data: bytes) -> list[bytes]:
    data = data.translate(_SPACES).replace("−".encode(), b"-").replace(b"\v", b"?").replace(b"\f", b"?")
    if b"#" in data or b"l" in data or b"L" in data:
        data = _VOIDS.sub(b"nan", data)
    return data.split()


def _parse(words: list[bytes], first: int, cols: int) -> NDArray[np.float32]:
    remaining = iter(words)
    try:
        with np.errstate(over="ignore"):
            return np.fromiter(map(float, remaining), np.float64, len(words)).astype(np.float32)
    except ValueError:
        place = len(words) - len(list(remaining)) - 1
        row, col = divmod(first + place, cols)
        word = words[place][:30].decode("utf-8", "replace")
        raise InputError(f"row {row + 1}, column {col + 1} of its grid is '{word}', which is not a number") from None
