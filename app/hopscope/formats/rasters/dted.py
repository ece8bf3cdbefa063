"""DTED levels 0 to 2 (MIL-PRF-89020B): one record for each meridian, from south to north."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.assembly import Lattice, Stored
from hopscope.formats.rasters.source import Source
from hopscope.geo.crs import from_epsg

_START = re.compile(rb"((?:(?:VOL|HDR).{77}){0,2})UHL[1 ]", re.DOTALL)  # tape labels may come first
_UHL = re.compile(rb"UHL.(\d{7})([EW])(\d{7})([NS])(\d{4})(\d{4}).{19}(\d{4})(\d{4})", re.DOTALL)
_UHL_BYTES, _HEADER_BYTES = 80, 80 + 648 + 2700
_SENTINEL, _VOID = 0xAA, -32767


def is_dted(source: Source) -> bool:
    """Tell whether a file is DTED."""
    return bool(_START.match(source.head))


def read_dted(source: Source) -> Stored:
    """Read a DTED file's header. The heights are read when they are needed."""
    labels = _START.match(source.head)
    assert labels
    start = labels.end(1)
    uhl = _UHL.match(source.head, start)
    dsi = source.head[start + _UHL_BYTES :]
    if not uhl or not dsi.startswith(b"DSI"):
        raise InputError("its DTED header is truncated or damaged")
    west, south = _degrees(uhl[1], uhl[2]), _degrees(uhl[3], uhl[4])
    dx = int(uhl[5]) / 36000
    dy = int(uhl[6]) / 36000
    cols = int(uhl[7])
    rows = int(uhl[8])
    limits.check_shape(rows, cols)
    start = start + _HEADER_BYTES
    record_bytes = 12 + 2 * rows
    count, spare = divmod(source.size - start, record_bytes)
    is_partial = dsi[289:291].isdigit() and int(dsi[289:291]) > 0  # such a cell may leave out whole meridians
    if count < cols and (spare or count < 1 or not is_partial):
        raise InputError(f"it is truncated: it has {source.size:,} of its {start + cols * record_bytes:,} bytes")

    def read_chunk(_i: int, _j: int) -> NDArray[Any]:
        records = np.frombuffer(source.read(start, min(count, cols) * record_bytes), np.uint8).reshape(-1, record_bytes)
        words = records.view(">u2")
        checksums = records[:, -4:].copy().view(">u4")[:, 0]
        col = words[:, 2] if count < cols else np.arange(cols)
        bad = (records[:, 0] != _SENTINEL) | (col >= cols)
        bad |= (checksums != 0) & (checksums != records[:, :-4].sum(axis=1, dtype=np.uint32))
        if bad.any():
            raise InputError(f"it is damaged: record {bad.argmax() + 1} fails its checksum; download it again")
        stored = words[:, 4:-2].T.astype(np.int16)
        # Negative heights are sign and magnitude. Some producers wrote two's complement: no land lies that deep.
        magnitude = stored & 0x7FFF
        signed = (stored < 0) & ((magnitude < 16000) | (magnitude == -_VOID))
        heights = np.full((rows, cols), _VOID, np.int16)
        heights[::-1, col] = np.where(signed, -magnitude, stored)
        return heights

    return Stored(
        shape=(rows, cols),
        lattice=Lattice(west, south + (rows - 1) * dy, dx, -dy),
        chunk_shape=(rows, cols),
        read_chunk=read_chunk,
        crs=from_epsg(4322 if dsi[144:149] == b"WGS72" else 4326),
        unit_m=1.0,
        nodata=_VOID,
    )


def _degrees(dddmmss: bytes, side: bytes) -> float:
    degrees = int(dddmmss[:3]) + int(dddmmss[3:5]) / 60 + int(dddmmss[5:]) / 3600
    return -degrees if side in b"WS" else degrees
