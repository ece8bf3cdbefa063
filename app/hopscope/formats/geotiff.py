"""Reading single-band GeoTIFF. tifffile gives the structure; the pixels are decoded on demand."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError
from hopscope.formats import tiff_codecs
from hopscope.formats.geokeys import METRES_PER_UNIT, grid_from_keys
from hopscope.terrain.grid import Window
from hopscope.terrain.raster import Raster, tiles

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WHOLE_PIXELS = 16 << 20  # an image up to this size is one chunk
_CHUNK_PIXELS = 1 << 20
_MAX_SEGMENT_PIXELS = 1 << 28
_GDAL_METADATA, _GDAL_NODATA = 42112, 42113
_UNIT_NAMES_M = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937}
_VERTICAL_CRS_M = {6360: 1200 / 3937, 5702: 1200 / 3937, 8228: 0.3048}  # NAVD88 and NGVD29 in feet


@dataclass(frozen=True)
class Segments:
    """The strips or tiles of one image."""

    path: Path
    image: Window
    shape: tuple[int, int]
    tiled: bool
    spans: list[tuple[int, int]]
    dtype: np.dtype[Any]
    compression: int
    predictor: int
    nodata: float | None
    has_palette: bool

    def read(self, window: Window) -> NDArray[Any]:
        window = window.clipped(self.image)
        values = np.zeros(window.shape, self.dtype.newbyteorder("="))
        across = -(-self.image.right // self.shape[1])
        try:
            with self.path.open("rb") as file:
                for (i, j), segment in tiles(window, self.shape):
                    part = segment.clipped(window)
                    offset, count = self.spans[i * across + j]
                    if not count:  # sparse files leave out empty segments
                        values = self._void(values, part.slices_in(window))
                        continue
                    file.seek(offset)
                    shape = self.shape if self.tiled else segment.clipped(self.image).shape
                    decoded = tiff_codecs.decode(file.read(count), shape, self.dtype, self.compression, self.predictor)
                    values[part.slices_in(window)] = decoded[part.slices_in(segment)]
        except MemoryError:
            raise
        except Exception as error:  # each codec has its own error types
            raise InputError(f"{self.path.name} is damaged and cannot be decoded ({error})") from None
        return values

    def _void(self, values: NDArray[Any], where: tuple[slice, slice]) -> NDArray[Any]:
        values = values.astype(np.result_type(values, np.float32), copy=False)
        values[where] = np.nan
        return values


def open_geotiff(path: Path) -> tuple[Raster, Segments]:
    import tifffile

    # It complains of the common nodata text -3.4e38, which is read here instead.
    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    try:
        with tifffile.TiffFile(path) as tiff:
            page = tiff.pages.first
            segments = _segments(path, page, tiff.byteorder)
            keys, metadata = page.geotiff_tags or {}, str(page.tags.valueof(_GDAL_METADATA, ""))
            grid = grid_from_keys(keys, page.imagelength, page.imagewidth)
            unit_m, notes = _vertical_unit_m(keys, metadata)
            scale, offset = float(_item(metadata, "scale") or 1), float(_item(metadata, "offset") or 0)
    except InputError:
        raise
    except Exception as error:  # tifffile raises many types on a damaged header
        raise InputError(f"the TIFF is truncated or damaged ({error})") from None

    height, width = segments.shape
    if grid.rows * grid.cols <= _WHOLE_PIXELS:
        height, width = grid.rows, grid.cols
    elif segments.tiled:
        height, width = height * max(1024 // height, 1), width * max(1024 // width, 1)
    else:
        height *= max(_CHUNK_PIXELS // (height * width), 1)

    def read_chunk(i: int, j: int) -> NDArray[Any]:
        return segments.read(Window(i * height, j * width, (i + 1) * height, (j + 1) * width))

    raster = Raster(
        path.name, grid, (height, width), read_chunk, segments.nodata, scale * unit_m, offset * unit_m, notes=notes
    )
    return raster, segments


def _segments(path: Path, page: Any, byteorder: str) -> Segments:
    if page.samplesperpixel != 1:
        raise InputError(f"it has {page.samplesperpixel} bands, so it is a picture; terrain has one")
    if page.dtype is None or page.dtype.kind not in "iuf" or page.bitspersample != 8 * page.dtype.itemsize:
        raise InputError(f"its {page.bitspersample}-bit samples are not supported")
    if page.compression not in tiff_codecs.DECOMPRESSORS or page.predictor not in (1, 2, 3):
        name = getattr(page.compression, "name", page.compression)
        raise InputError(f"its compression ({name}) is not supported; save it with Deflate, LZW or ZSTD")
    image = Window(0, 0, page.imagelength, page.imagewidth)
    strip = (min(page.rowsperstrip or image.bottom, image.bottom), image.right)
    shape = (page.tilelength, page.tilewidth) if page.is_tiled else strip
    if not 0 < shape[0] * shape[1] <= _MAX_SEGMENT_PIXELS:
        raise InputError(f"it is stored in pieces of {shape[1]:,} × {shape[0]:,} pixels; save it tiled")
    spans = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    needed, size = max(map(sum, spans)), path.stat().st_size
    if needed > size or len(spans) < -(-image.bottom // shape[0]) * -(-image.right // shape[1]):
        raise InputError(f"the TIFF is truncated: it has {size:,} of its {needed:,} bytes; download it again")
    nodata_text = str(page.tags.valueof(_GDAL_NODATA, "")).strip().replace(",", ".")
    return Segments(
        path,
        image,
        shape,
        page.is_tiled,
        spans,
        page.dtype.newbyteorder(byteorder),
        int(page.compression),
        int(page.predictor),
        float(nodata_text) if nodata_text else None,
        has_palette=page.photometric == 3,
    )


def _item(metadata: str, role: str) -> str:
    match = re.search(rf'role="{role}"[^>]*>([^<]*)<', metadata)
    return match[1].strip().lower() if match else ""


def _vertical_unit_m(keys: dict[str, Any], metadata: str) -> tuple[float, tuple[str, ...]]:
    named = _item(metadata, "unittype")
    stated = (
        METRES_PER_UNIT.get(keys.get("VerticalUnitsGeoKey", 0))
        or _VERTICAL_CRS_M.get(keys.get("VerticalCSTypeGeoKey", 0))
        or _UNIT_NAMES_M.get(named)
    )
    if not stated and not named.startswith("m") and keys.get("ProjLinearUnitsGeoKey") in (9002, 9003):
        return 1.0, ("its grid is in feet and it gives no unit for heights, which are assumed to be metres",)
    return stated or 1.0, ()
