"""Writing a single-band GeoTIFF."""

import io
from dataclasses import replace
from html import escape
from typing import Any

from numpy.typing import NDArray

from hopscope.geo.crs import Geographic, Proj
from hopscope.terrain.grid import Grid


def geotiff_bytes(grid: Grid, values: NDArray[Any], description: str, unit: str = "") -> bytes:
    """Write values as a GeoTIFF.

    `grid` is in WGS84 or UTM. NaN marks no data. A `unit` in decibels stops the file being taken for terrain.
    """
    import tifffile

    if grid.dy > 0:  # GDAL takes every GeoTIFF with a pixel scale to be north-up
        grid = replace(grid, y0=grid.y0 + grid.dy * (grid.rows - 1), dy=-grid.dy)
        values = values[::-1]
    assert not isinstance(grid.crs, Proj)
    model, crs_key = (2, 2048) if isinstance(grid.crs, Geographic) else (1, 3072)
    keys = (1, 1, 0, 3, 1024, 0, 1, model, 1025, 0, 1, 1, crs_key, 0, 1, grid.crs.epsg)
    tags: list[Any] = [
        (33550, "d", 3, (grid.dx, -grid.dy, 0.0), True),
        (33922, "d", 6, (0, 0, 0, grid.x0 - grid.dx / 2, grid.y0 - grid.dy / 2, 0), True),
        (34735, "H", len(keys), keys, True),
    ]
    if values.dtype.kind == "f":
        tags.append((42113, "s", 0, "nan", True))
    if unit:
        item = f'<Item name="UNITTYPE" sample="0" role="unittype">{escape(unit)}</Item>'
        tags.append((42112, "s", 0, f"<GDALMetadata>{item}</GDALMetadata>".encode("ascii", "xmlcharrefreplace"), True))
    file = io.BytesIO()
    tifffile.imwrite(
        file, values, compression="zlib", description=description, metadata=None, extratags=tags, maxworkers=1
    )
    return file.getvalue()
