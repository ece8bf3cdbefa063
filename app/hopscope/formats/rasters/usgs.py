"""USGS DEM and Canada's CDED: a header record, then one text profile for each column, from south to north."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.assembly import Lattice, Stored, number, whole
from hopscope.formats.rasters.crs_text import utm_on
from hopscope.formats.rasters.source import Source
from hopscope.geo.crs import Crs, from_epsg
from hopscope.geo.lengths import FOOT_M
from hopscope.notes import Note, NoteKind

_REAL = rb"\s*([-+]?\d{0,16}\.\d{1,24}(?:[DdEe][-+]\d\d(?:\d(?=[\s-]))?)?)"
_PROFILE = re.compile(rb"(?<!\d)\d{1,6} {1,6}\d{1,6} {1,6}(\d{1,6}) {1,6}1(?=[ -])" + _REAL * 5)
_HEADER_END = 864  # of the oldest form of record A
_GEOGRAPHIC, _UTM = 0, 1
_METRES, _ARC_SECONDS = 2, 3
_DATUMS = {1: 4267, 2: 4322, 3: 4326, 4: 4269, 5: 4135, 6: 4139}
_VOID = -32000  # and below: the standard has -32767

NAD27_ASSUMED = NoteKind("raster-nad27-assumed", "it names no datum, so NAD27 is assumed, as for other old USGS DEMs")


class _Profile(NamedTuple):
    length: int
    x: float
    y: float
    base: float
    start: int
    end: int


def is_usgs_dem(source: Source) -> bool:
    """Tell whether a file is a USGS DEM or CDED."""
    head = source.head
    codes = [head[place : place + 6].strip() for place in (150, 156, 528, 534)]
    return len(head) > _HEADER_END and all(len(code) == 1 and code.isdigit() for code in codes)


def read_usgs_dem(source: Source) -> Stored:
    """Read a USGS DEM's header, and find its profiles. The heights are parsed when they are needed."""
    limits.check_bytes(source.size, limits.MAX_PIECE_BYTES, "it", "convert it to GeoTIFF")
    head = source.head[:1024].decode("latin-1")
    system, ground_unit, height_unit = (int(head[place : place + 6]) for place in (156, 528, 534))
    dx, dy, dz = (_real(head[place : place + 12], "resolution") for place in (816, 828, 840))
    if not (dx > 0 and dy > 0 and dz > 0) or height_unit not in (1, 2) or ground_unit == 0:
        raise InputError("its USGS DEM header gives no usable resolution or units")
    if head[786:810].strip() and _real(head[786:810], "rotation"):
        raise InputError("its grid is rotated; warp it to north-up first")
    cols = whole(head[858:864], "number of profiles")
    data = source.read()
    profiles = _profiles(data, cols)
    if ground_unit == _ARC_SECONDS and cols > 1 and len({profile.x for profile in profiles}) == 1:
        corner = _real(head[546:570], "south-west corner")  # some 1° files give every profile one longitude
        profiles = [profile._replace(x=corner + col * dx) for col, profile in enumerate(profiles)]
    west, south = profiles[0].x, min(profile.y for profile in profiles)
    north = max(profile.y + (profile.length - 1) * dy for profile in profiles)
    rows = round(min((north - south) / dy, 1e9)) + 1
    limits.check_shape(rows, cols)
    limits.check_bytes(4 * rows * cols, limits.MAX_PIECE_BYTES, "decoded, it", "convert it to GeoTIFF")
    for col, profile in enumerate(profiles):
        if not abs(profile.x - west - col * dx) < dx / 2 or abs(((profile.y - south) / dy + 0.5) % 1 - 0.5) > 0.1:
            raise InputError(f"it is damaged: profile {col + 1} is not on the grid")
    _heights(data, profiles[-1], cols - 1)  # a file cut short shows now

    def read_chunk(_i: int, _j: int) -> NDArray[Any]:
        text = source.read()
        heights = np.full((rows, cols), np.nan, np.float32)
        for col, profile in enumerate(profiles):
            first = round((profile.y - south) / dy)
            stored = _heights(text, profile, col)
            values = np.where(stored <= _VOID, np.nan, stored * dz + profile.base)
            heights[::-1][first : first + profile.length, col] = np.clip(values, -1e9, 1e9)
        return heights

    crs, notes = _crs(head, system, ground_unit, is_short=profiles[0].start < 1024)
    step = 1 / 3600 if ground_unit == _ARC_SECONDS else 1
    return Stored(
        shape=(rows, cols),
        lattice=Lattice(west * step, north * step, dx * step, -dy * step),
        chunk_shape=(rows, cols),
        read_chunk=read_chunk,
        crs=crs,
        unit_m=FOOT_M if height_unit == 1 else 1.0,
        notes=notes,
    )


def _real(text: str, what: str) -> float:
    value = number(text.upper().replace("D", "E"), what)
    if not abs(value) < 1e12:
        raise InputError(f"its {what} is not a usable number")
    return value


def _profiles(data: bytes, cols: int) -> list[_Profile]:
    """Find the profiles by their real numbers. Many copies do not keep the standard's 1024-byte blocks."""
    headers: list[re.Match[bytes]] = []
    place = _HEADER_END
    while len(headers) < cols and (dot := data.find(b".", place)) >= 0:
        header = _PROFILE.search(data, max(dot - 60, place), dot + 200)
        if header is None and headers:
            raise InputError(f"it is truncated or damaged at profile {len(headers) + 1}")
        if header:
            headers.append(header)
        place = header.end() if header else dot + 1
        if not headers and place > 4096:
            break
    if not 0 < cols == len(headers):
        raise InputError(f"it is truncated: it has {len(headers):,} of its {cols:,} profiles")
    ends = [header.start() for header in headers[1:]] + [len(data)]
    profiles = []
    for header, end in zip(headers, ends, strict=True):
        x, y, base = (_real(text.decode(), "profile") for text in header.groups()[1:4])
        profiles.append(_Profile(int(header[1]), x, y, base, header.end(), end))
    return profiles


def _heights(data: bytes, profile: _Profile, col: int) -> NDArray[np.float64]:
    words = data[profile.start : profile.end].replace(b"-", b" -").replace(b"\0", b" ").split()
    if max(map(len, words), default=0) > 6:  # six-digit values fill their fields, and run together
        words = [
            word[max(end - 6, 0) : end] for word in words for end in range((len(word) - 1) % 6 + 1, len(word) + 1, 6)
        ]
    try:
        return np.fromiter(map(int, words), np.float64, profile.length)
    except ValueError:
        raise InputError(f"it is truncated or damaged in profile {col + 1}") from None


def _crs(head: str, system: int, ground_unit: int, is_short: bool) -> tuple[Crs | None, tuple[Note, ...]]:
    """Find the coordinate system. It is None for State Plane and other systems, which the user must name."""
    code = "" if is_short else head[890:892].strip()
    datum = _DATUMS.get(int(code)) if code.isdecimal() else None
    notes = () if datum else (NAD27_ASSUMED(),)
    if (system, ground_unit) == (_GEOGRAPHIC, _ARC_SECONDS):
        return from_epsg(datum or 4267), notes
    if (system, ground_unit) == (_UTM, _METRES):
        return utm_on(datum or 4267, whole(head[162:168], "UTM zone")), notes
    return None, ()
