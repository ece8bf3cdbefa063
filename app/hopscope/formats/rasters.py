"""Opening terrain and land cover from files and folders. A raster is known by its content."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hopscope.errors import InputError, Problem
from hopscope.formats.geotiff import TIFF_MAGIC, Segments, open_geotiff
from hopscope.formats.hgt import is_hgt, open_hgt, open_hgt_zip
from hopscope.terrain.grid import Window
from hopscope.terrain.land_cover import LEGENDS, LandCover, legend_of
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.raster import Raster

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]
_SUFFIXES = (".hgt", ".hgt.zip", ".tif", ".tiff")
_PROBES = 5  # a side, when looking for land-cover codes


class RasterFile(NamedTuple):
    rasters: list[Raster]
    legend: str | None
    """None for terrain."""


def open_raster_file(path: Path) -> RasterFile | None:
    """None if it is not a kind of raster that we read."""
    try:
        with path.open("rb") as file:
            magic = file.read(4)
        if magic in TIFF_MAGIC:
            raster, segments = open_geotiff(path)
            return RasterFile([raster], _legend(segments))
        if magic == b"PK\3\4" and path.suffix.lower() not in (".xlsx", ".ods"):
            return RasterFile(open_hgt_zip(path), None)
        if is_hgt(path):
            return RasterFile([open_hgt(path)], None)
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}") from None
    if path.name.lower().endswith(_SUFFIXES):
        raise InputError(f"it is {'not what its name says' if magic else 'empty'}; download it again")
    return None


def open_terrain(paths: Paths) -> Terrain:
    """From files and folders. A file that cannot be used is listed in `problems`, and the rest still serve."""
    rasters, problems = [], []
    for path, named, opened in _open_all(paths):
        if isinstance(opened, Problem):
            problems.append(opened)
        elif opened.legend is None:
            rasters += opened.rasters
        elif named:
            problems.append(Problem(f"it holds land-cover classes ({opened.legend}), not elevations", path.name))
    return Terrain(rasters, problems)


def open_land_cover(paths: Paths, legend: str | None = None) -> LandCover:
    """`legend` is `nlcd`, `worldcover`, `corine` or `corine-grid`. Without it, the classes found decide."""
    if legend is not None and legend not in LEGENDS:
        raise InputError(f"there is no legend '{legend}'; choose from {', '.join(LEGENDS)}")
    files, problems = [], []
    for path, named, opened in _open_all(paths):
        if isinstance(opened, Problem):
            problems.append(opened)
        elif opened.legend or (named and legend):
            files.append(opened._replace(legend=legend or opened.legend))
        elif named:
            problems.append(
                Problem("its values are not NLCD, WorldCover or CORINE classes; name its legend", path.name)
            )
    if not files:
        raise InputError("; ".join(map(str, problems)) or "no land cover was found")
    return replace(land_cover_of(files), problems=problems)


def land_cover_of(files: list[RasterFile]) -> LandCover:
    legends = sorted({str(file.legend) for file in files})
    if len(legends) > 1:
        raise InputError(f"the land-cover files mix legends ({', '.join(legends)}); use one kind")
    return LandCover(legends[0], [raster for file in files for raster in file.rasters])


def _open_all(paths: Paths) -> Iterator[tuple[Path, bool, RasterFile | Problem]]:
    """Each file, whether the user named it rather than its folder, and what it holds."""
    for given in map(Path, [paths] if isinstance(paths, str | PathLike) else paths):
        files = [given]
        if given.is_dir():
            files = sorted(path for path in given.rglob("[!.]*") if path.name.lower().endswith(_SUFFIXES))
            if not files:
                yield given, True, Problem("the folder holds no .hgt, .hgt.zip or GeoTIFF file", str(given))
        for path in files:
            try:
                opened = open_raster_file(path)
                yield path, path is given, opened or Problem("it is not an SRTM .hgt tile or a GeoTIFF", path.name)
            except InputError as error:
                yield path, path is given, Problem(str(error), path.name)


def _legend(segments: Segments) -> str | None:
    if segments.dtype.kind == "f":
        return None
    rows, cols = segments.image.shape
    height, width = (min(side, 1024) for side in segments.shape)
    # Busy segments compress least, so they show the most classes.
    busiest = np.argsort([-count for _, count in segments.spans], kind="stable")[: 4 * _PROBES : 4]
    across = -(-cols // segments.shape[1])
    codes: set[int] = set()
    for index in busiest.tolist():
        top, left = index // across * segments.shape[0], index % across * segments.shape[1]
        values = np.unique(
            segments.read(Window(top, left, min(top + height, rows), left + max(width, segments.shape[1])))
        )
        codes |= {int(value) for value in values if value != segments.nodata and value == value}
        if len(codes) > 60:
            break
    legend = legend_of(codes, segments.has_palette)
    if legend is None and segments.has_palette:
        raise InputError("it has a colour table, so it is not terrain, and its values fit no known land-cover legend")
    return legend
