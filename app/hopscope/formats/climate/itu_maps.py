"""Reading ITU-R's digital maps, as text grids or in zips. Only a file's name says which map it is."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

import numpy as np

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.notes import Note, NoteKind
from hopscope.phrases import joined
from hopscope.project.climate import QUANTITIES, Climate, ClimateMap

MAP_LEFT_OUT = NoteKind(
    "climate-map-left-out", "{file} is left out: {reason}", meaning="A map in one of ITU's zip files cannot be read."
)
ONLY_COORDINATES = NoteKind("climate-only-coordinates", "it only lists a map's coordinates, and is not needed")


class Layout(NamedTuple):
    """A whole-world grid. The quantity is `sign` times the file's value, plus `offset`."""

    name: str
    origin: str
    step_deg: float
    first_lat: float
    west: float
    sign: float = 1.0
    offset: float = 0.0
    rank: int = 0

    @property
    def shape(self) -> tuple[int, int]:
        return round(180 / self.step_deg) + 1, round(360 / self.step_deg) + 1

    def to_map(self, values: Floats, file: str) -> ClimateMap:
        """Make a map from a file's values, which are converted in place."""
        values *= self.sign
        values += self.offset
        label, unit, (low, high), _ = QUANTITIES[self.name]
        least, most = float(values.min()), float(values.max())
        if not low <= least <= most <= high:
            raise InputError(f"it is not the map of {self.origin}: it gives {label} of {least:g} to {most:g} {unit}")
        from_south = values[::-1] if self.first_lat > 0 else values
        grid = -90.0, self.west, self.step_deg, *self.shape
        return ClimateMap(self.name, self.origin, file, *grid, from_south.__getitem__, self.rank)


# By ITU's file name, without its ending.
LAYOUTS = {
    "R001": Layout("rain_rate_mm_h", "ITU-R P.837-7", 0.125, -90, -180),
    "h0": Layout("rain_height_km", "ITU-R P.839-4", 1.5, 90, 0, offset=0.36),
    "DN65m_01d00_v1": Layout("dn1", "ITU-R P.453, lowest 65 m at 1 %", 0.75, 90, 0),
    "DN65m_50d00_v1": Layout("k_median", "ITU-R P.453, lowest 65 m at 50 %", 0.75, 90, 0),
    "DN65m_99d00_v1": Layout("k_99", "ITU-R P.453, lowest 65 m at 99 %", 0.75, 90, 0),
    "dndz_01": Layout("dn1", "ITU-R P.2001", 1.5, 90, 0, rank=2),
    "DN50": Layout("delta_n", "ITU-R P.452", 1.5, 90, 0),
    "DN_50d00_v1": Layout("delta_n", "ITU-R P.453, lowest 1 km at 50 %", 0.75, 90, 0, sign=-1, rank=2),
    "N050": Layout("n0", "ITU-R P.452", 1.5, 90, 0),
    "gtopo_30": Layout("area_roughness_m", "ITU-R P.530, GTOPO30", 0.5, 90, 0),
    "T_Annual": Layout("temperature_c", "ITU-R P.1510-1", 0.75, -90, -180, offset=-273.15),
    "LogK": Layout("log_k", "ITU-R P.530-18", 0.25, 90, -180),
    "dN75": Layout("dn75", "ITU-R P.530-18", 0.25, 90, -180),
}
_BY_NAME = {key.lower(): layout for key, layout in LAYOUTS.items()} | {"esa0height": LAYOUTS["h0"]}
_TEXT = (".txt", ".csv")
_AXIS = re.compile(r"(?:esa)?(lat|lon)", re.IGNORECASE)
_RECOMMENDATION = re.compile(r"(?<![a-z])p[._-]?(452|453|530|837|839|1510|1812|2001)(?!\d)", re.IGNORECASE)
_OTHER_MAPS = re.compile(r"nwet|month|_mt_", re.IGNORECASE)
_MAX_LINE, _MAX_DEPTH, _IN_MEMORY_BYTES = 1 << 18, 3, 16 << 20
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)


def layout_of(file_name: str) -> Layout | None:
    """Find a map's layout by its file name. A copy's name, such as `R001 (1).TXT`, is known too."""
    path = PurePosixPath(file_name.lower())
    return _BY_NAME.get(re.sub(r"^v\d+_| .*|\(.*", "", path.stem)) if path.suffix in _TEXT else None


def is_itu_file(path: Path) -> bool:
    """Tell whether a file is one of ITU's maps, a list of their coordinates, or a zip of them."""
    try:
        with path.open("rb") as file:
            if file.read(4) == b"PK\3\4":
                if _RECOMMENDATION.search(path.name) and path.name.upper().startswith("R-REC"):
                    return True
                names = zipfile.ZipFile(file).namelist()
                return any(layout_of(name) or (_is_zip(name) and _RECOMMENDATION.search(name)) for name in names)
            file.seek(0)
            if layout_of(path.name):
                return len(_first_row(file)) > 20
            return _axis(path.name) is not None and len(_first_row(file)) in {x.shape[1] for x in LAYOUTS.values()}
    except (OSError, *_ZIP_FAULTS):
        return False


def read_itu_file(path: Path) -> Climate:
    """Read the maps in one of ITU's text files or zips."""
    try:
        with path.open("rb") as file:
            is_zip = file.read(4) == b"PK\3\4"
            file.seek(0)
            if is_zip:
                notes: list[Note] = []
                maps = tuple(_read_zip(file, path.name, notes, 0))
                if not maps:
                    known = f"it holds none of the ITU maps that Hopscope reads: {', '.join(LAYOUTS)}"
                    raise InputError(joined("; ", notes) or known)
                return Climate(maps, tuple(notes))
            if layout := layout_of(path.name):
                return Climate((layout.to_map(_read_grid(file, layout), path.name),))
            if _axis(path.name):
                return Climate((), (ONLY_COORDINATES(),))
            raise InputError(f"it is not a climate pack, and ITU's maps are known by name: {', '.join(LAYOUTS)}")
    except _ZIP_FAULTS as error:
        raise InputError(f"the archive cannot be read ({error}); download it again") from None
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}") from None


def _read_zip(file: IO[bytes], shown: str, notes: list[Note], depth: int) -> Iterator[ClimateMap]:
    with zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            name = PurePosixPath(member.filename).name
            if layout := layout_of(name):
                try:
                    _check_axes(archive, member.filename, layout)
                    with archive.open(member) as text:
                        yield layout.to_map(_read_grid(text, layout), f"{name} in {shown}")
                except InputError as error:
                    notes.append(MAP_LEFT_OUT(file=name, reason=error.message))
            elif _is_zip(name) and depth < _MAX_DEPTH and not _OTHER_MAPS.search(name):
                with archive.open(member) as inner:  # seeking in it inflates it again, which a small one is spared
                    small = member.file_size < _IN_MEMORY_BYTES
                    yield from _read_zip(io.BytesIO(inner.read()) if small else inner, shown, notes, depth + 1)


def _check_axes(archive: zipfile.ZipFile, map_name: str, layout: Layout) -> None:
    """Check that ITU's lists of latitudes and longitudes beside a map begin where its layout does."""
    for axis, expected in (("lat", layout.first_lat), ("lon", layout.west)):
        starts = []
        for name in archive.namelist():
            if _axis(name) == axis and PurePosixPath(name).parent == PurePosixPath(map_name).parent:
                with archive.open(name) as text:
                    if len(row := _first_row(text)) == layout.shape[1]:
                        starts.append(float(row[0]))
        if starts and expected not in starts:
            raise InputError(f"its grid begins at {axis} {starts[0]:g}°, and that of {layout.origin} at {expected:g}°")


def _read_grid(file: IO[bytes], layout: Layout) -> Floats:
    """Read a grid line by line, so that the whole text is never in memory."""
    rows, cols = layout.shape
    values = np.empty((rows, cols), np.float32)
    count = 0
    for line, words in _lines(file):
        if count == rows or len(words) != cols:
            found = f"more than {rows} rows" if count == rows else f"{len(words)} values in row {line}"
            raise InputError(f"it has {found}; the map of {layout.origin} has {rows} rows of {cols}")
        if (row := _numbers(words)) is None:
            raise InputError(f"row {line} holds something that is not a number")
        values[count] = row
        count += 1
    if count < rows:
        raise InputError(f"it ends after {count} of its {rows} rows; download it again")
    return values


def _lines(file: IO[bytes]) -> Iterator[tuple[int, list[str]]]:
    utf16 = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
    file.seek(0)
    text = io.TextIOWrapper(file, "utf-16" if utf16 else "utf-8-sig", errors="replace")
    try:
        for line, content in enumerate(iter(lambda: text.readline(_MAX_LINE), ""), 1):
            content = content.replace(",", "." if ";" in content else " ").replace(";", " ")
            if words := content.replace('"', "").replace("\x1a", "").split():
                yield line, words
    finally:
        if not file.closed:
            text.detach()


def _first_row(file: IO[bytes]) -> Floats:
    row = _numbers(next(_lines(file), (0, []))[1])
    return np.empty(0) if row is None else row


def _numbers(words: Iterable[str]) -> Floats | None:
    try:
        row = np.fromiter(map(float, words), float)
    except ValueError:
        return None
    return row if (np.abs(row) < 1e30).all() else None


def _axis(file_name: str) -> str | None:
    path = PurePosixPath(file_name.lower())
    match = _AXIS.match(path.name)
    return match[1] if match and path.suffix in _TEXT else None


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip") and not PurePosixPath(name).name.startswith("._")
