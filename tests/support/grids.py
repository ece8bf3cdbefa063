"""Elevation files made by GDAL or by hand, and GDAL's reading of them."""

import numpy as np
import pyproj
import rasterio
import rasterio.shutil
from rasterio.transform import from_origin

from support.made_terrain import hills

DEGREES = from_origin(8, 52, 0.001, 0.001)


def heights(dtype="int16", shape=(30, 40)):
    """With ground below the sea."""
    return (hills(5)[: shape[0], : shape[1]] - 200).astype(dtype)


def write(path, values, driver="GTiff", crs="EPSG:4326", transform=DEGREES, nodata=None, **options):
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    with rasterio.MemoryFile() as memory, rasterio.Env(GDAL_PAM_ENABLED="NO"):
        with memory.open(driver="GTiff", crs=crs, transform=transform, nodata=nodata, **shape) as file:
            file.write(values, 1)
        rasterio.shutil.copy(memory.name, path, driver=driver, **options)
    return path


def as_gdal_reads(path, every=1):
    """Latitudes, longitudes and values of the pixel centres; NaN where there is no data."""
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).astype(float).filled(np.nan)[::every, ::every]
        row, col = np.indices(values.shape) * every + 0.5
        x, y = file.transform.c + col * file.transform.a, file.transform.f + row * file.transform.e
        lon, lat = pyproj.Transformer.from_crs(file.crs or 4326, 4326, always_xy=True).transform(x, y)
    return lat, lon, values


def usgs_dem(columns, system=1, zone=32, units=(2, 2), steps=(30, 30, 1), datum=" 3", origin=(500010, 5000010)):
    """After the USGS standard's records A and B. Each column is its first row from the south, and its values."""

    def real(value, width=24, digits=15):
        return f"{value:{width}.{digits}E}".replace("E", "D")

    (west, south), (dx, dy, _) = origin, steps
    east, north = west + dx * (len(columns) - 1), south + dy * max(first + len(v) - 1 for first, v in columns)
    head = f"{'MADE UP':144}{1:6}{1:6}{system:6}{zone:6}{real(0) * 15}{units[0]:6}{units[1]:6}{4:6}"
    head += "".join(map(real, (west, south, west, north, east, north, east, south, 0, 0, 0))) + f"{0:6}"
    head += "".join(real(step, 12, 6) for step in steps) + f"{1:6}{len(columns):6}{'':26}{datum}"
    blocks = [head]
    for index, (first, values) in enumerate(columns):
        text = f"{1:6}{index + 1:6}{len(values):6}{1:6}"
        text += "".join(map(real, (west + index * dx, south + first * dy, 0, 0, 0)))
        text += "".join(f"{value:6}" for value in values)
        blocks += [text[start : start + 1020] for start in range(0, len(text), 1020)]
    return [block.ljust(1024).encode() for block in blocks]
