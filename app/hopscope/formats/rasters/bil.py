"""Raw binary grids with a `.hdr` file: ESRI's BIL and GridFloat, GTOPO30, and ENVI."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError, Question
from hopscope.formats.answers import Answers
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.assembly import CHUNK_PIXELS, Lattice, Stored, named_unit_m, number, whole
from hopscope.formats.rasters.crs_text import height_unit_of, parse_crs, utm_on
from hopscope.formats.rasters.esri import Header
from hopscope.formats.rasters.source import Source
from hopscope.geo.crs import Crs, Geographic

SUFFIXES = (".bil", ".bip", ".bsq", ".flt")
_ALSO = ("", ".dem", ".raw", ".bin", ".dat", ".img")
_BYTE_ORDERS = {
    **dict.fromkeys(("i", "intel", "lsbfirst", "little-endian"), "<"),
    **dict.fromkeys(("m", "motorola", "msbfirst", "big-endian"), ">"),
}
_ENVI_TYPES = {"1": "u1", "2": "i2", "3": "i4", "4": "f4", "5": "f8", "12": "u2", "13": "u4"}


def is_bil(source: Source) -> bool:
    """Tell whether a file is a raw binary grid, by its ending or its header file."""
    return source.suffix in SUFFIXES or (source.suffix in _ALSO and _header_file(source) is not None)


def read_bil(source: Source, answers: Answers) -> Stored:
    """Read a raw binary grid's header file. The values are read when they are needed."""
    header_file = _header_file(source)
    if header_file is None:
        raise InputError(f"it needs its header; add {source.stem}.hdr")
    text = header_file.text()
    if text.lstrip().startswith("ENVI"):
        return _read_envi(source, text, answers)
    header = Header()
    for line in text.splitlines():
        header.add(line)
    rows, cols = header.shape
    _check_bands(header.count("nbands", 1))
    start = header.count("skipbytes", 0)
    size_bits = (source.size - start) * 8 // (rows * cols)
    bits = header.count("nbits", 32 if source.suffix == ".flt" else size_bits)
    kind = header.get("pixeltype", "float" if source.suffix == ".flt" else "")[:1]
    # Heights are signed whatever the default says: GTOPO30 has no PIXELTYPE, and -9999 for the sea.
    code = {"s": "i", "u": "u", "f": "f", "": "i" if bits > 8 else "u"}.get(kind, "?") + str(bits // 8)
    if code not in (*_ENVI_TYPES.values(), "i1") or bits % 8:
        raise InputError(f"its {bits}-bit samples are not supported, or it is truncated")
    dtype = _ordered(code, header.get("byteorder", ""), answers)
    row_bytes = header.count("totalrowbytes", header.count("bandrowbytes", cols * dtype.itemsize))
    stored = _stored(source, (rows, cols), dtype, start, row_bytes, header.nodata)
    if bits == 32 and not kind:
        # As integers, the bits of any float from 0.001 up are far beyond any height.
        first = stored.read_chunk(rows // 2 // stored.chunk_shape[0], 0)
        if np.any(first > 1 << 29) and not np.any((first > 0) & (first < 1 << 24)):
            stored = _stored(source, (rows, cols), np.dtype(f"{dtype.str[0]}f4"), start, row_bytes, header.nodata)
    return replace(stored, lattice=header.lattice, unit_m=named_unit_m(header.get("zunits", "")))


def _header_file(source: Source) -> Source | None:
    return source.companion(".hdr", f"{source.suffix}.hdr")


def _check_bands(count: int) -> None:
    if count != 1:
        raise InputError(f"it has {count} bands, so it is a picture; terrain has one")


def _ordered(code: str, stated: str, answers: Answers) -> np.dtype[Any]:
    order = _BYTE_ORDERS.get(stated) or _BYTE_ORDERS.get(answers.get("byte_order", "").lower())
    if order is None and code[1] != "1":
        message = "its header gives no BYTEORDER. Is it little-endian, as a PC writes it, or big-endian, as GTOPO30 is?"
        raise Question(message, "byte_order", ("little-endian", "big-endian"))
    return np.dtype((order or "") + code)


def _stored(
    source: Source, shape: tuple[int, int], dtype: np.dtype[Any], start: int, row_bytes: int, nodata: float | None
) -> Stored:
    rows, cols = shape
    needed = start + rows * row_bytes
    used = cols * dtype.itemsize
    if start < 0 or not used <= row_bytes <= 2 * used + 4096:
        raise InputError("its header's row length or offset does not fit its columns")
    if not 0 <= source.size - needed < min(row_bytes, 512):
        cause = "it is truncated" if source.size < needed else "its header does not fit it"
        raise InputError(f"{cause}: it has {source.size:,} bytes, where the header describes {needed:,}")
    if nodata is not None and dtype.kind in "iu" and nodata % 1 == 0 and abs(nodata) < 256**dtype.itemsize:
        nodata = float(np.array(int(nodata), np.int64).astype(dtype))  # 55537 and -9999 are the same 16 bits
    height = max(CHUNK_PIXELS // cols, 1)

    def read_chunk(i: int, _j: int) -> NDArray[Any]:
        data = source.read(start + i * height * row_bytes, min(height, rows - i * height) * row_bytes)
        values = np.frombuffer(data, np.uint8).reshape(-1, row_bytes)[:, :used].copy().view(dtype)
        return values.astype(dtype.newbyteorder("="), copy=False)

    return Stored(shape=shape, lattice=None, chunk_shape=(height, cols), read_chunk=read_chunk, nodata=nodata)


def _read_envi(source: Source, text: str, answers: Answers) -> Stored:
    found = re.findall(r"^[ \t]*(\w[\w ]{0,60})=[ \t]*(\{[^{}]*\}|.*)", text.replace("\r", "\n"), re.MULTILINE)
    header = Header((key.strip().lower(), value.strip("{} \t\n")) for key, value in found)
    shape = header.count("lines"), header.count("samples")
    limits.check_shape(*shape)
    _check_bands(header.count("bands", 1))
    if (code := _ENVI_TYPES.get(header.get("data type", ""))) is None:
        raise InputError("its data type is missing or not supported")
    dtype = _ordered(code, {"0": "i", "1": "m"}.get(header.get("byte order", ""), ""), answers)
    start = header.count("header offset", 0)
    nodata = header.number("data ignore value")
    stored = _stored(source, shape, dtype, start, shape[1] * dtype.itemsize, nodata)
    place = [word.strip().lower() for word in header.get("map info", "").split(",")]
    if len(place) < 7:
        return stored
    if any(word.startswith("rotation") and number(word.partition("=")[2], "rotation") for word in place):
        raise InputError("its grid is rotated; warp it to north-up first")
    col, row, x, y, dx, dy = (number(word, "map info") for word in place[1:7])
    scale, offset = header.number("data gain values") or 1.0, header.number("data offset values") or 0.0
    lattice = Lattice(x + (1.5 - col) * dx, y - (1.5 - row) * dy, dx, -dy)  # pixel 1, 1 is the outer corner
    unit_m = height_unit_of(header.get("coordinate system string", ""))
    return replace(stored, lattice=lattice, crs=_envi_crs(header, place), unit_m=unit_m, scale=scale, offset=offset)


def _envi_crs(header: Header, place: list[str]) -> Crs | None:
    if "coordinate system string" in header:
        return parse_crs(header["coordinate system string"])
    if "wgs-84" not in place or "units=feet" in place:
        return None
    if place[0] == "utm" and len(place) > 9:
        return utm_on(4326, whole(place[7], "UTM zone") * (-1 if place[8] == "south" else 1))
    return Geographic() if place[0].startswith("geographic") else None
