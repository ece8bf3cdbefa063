"""Results as files for other programs."""

import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.json_text import json_text
from hopscope.formats.rasters.geotiff_writer import geotiff_bytes
from hopscope.formats.tables.table import csv_text
from hopscope.formats.vectors.kml import kml_text
from hopscope.geo.crs import Geographic, Proj
from hopscope.reports.core.images import layer_pixels
from hopscope.reports.link.working import WAYS
from hopscope.studies.common.layer import Layer
from hopscope.studies.p452.loss_map import LossMap
from hopscope.studies.terrain_scatter.pair import ScatterResult
from hopscope.terrain.grid import Grid
from hopscope.terrain.mosaic import Terrain

LOSS_MAP_SUFFIXES = (".tif", ".tiff", ".kmz", ".png", ".html")
SCATTER_SUFFIXES = (*LOSS_MAP_SUFFIXES, ".csv", ".json")


def save_scatter(
    result: ScatterResult, path: str | PathLike[str], *, layer: str = "density", terrain: Terrain | None = None
) -> None:
    """Save a terrain-scatter result as a report, a map or a table.

    The ending of `path` chooses the format: .html (a report), .png, .tif or .kmz (a map), .csv (the ranked scatterers)
    or .json. `layer` names the map: `density`, `visibility`, `tx_beam` or `rx_beam`. With `terrain`, pictures get
    shaded relief. Raises `InputError` for another ending or layer. See docs/terrain-scatter.md.
    """
    Path(path).write_bytes(scatter_bytes(result, Path(path).suffix.lower(), layer, terrain))


def scatter_bytes(result: ScatterResult, suffix: str, layer: str, terrain: Terrain | None) -> bytes:
    """Write a terrain-scatter result in the format of `suffix`, as `save_scatter` does."""
    plain = result.to_json()
    match suffix:
        case ".tif" | ".tiff":
            return layer_geotiff(result.layer(layer))
        case ".kmz":
            marks = [
                (f"{role.upper()} {plain[role]}", "", end["lat"], end["lon"])
                for role, end in zip(("tx", "rx"), result.ends, strict=True)
            ]
            marks += [
                (f"{rank} {item.name}", f"{item.level_dbm:.1f} dBm, {item.delay_us:.2f} µs", item.lat, item.lon)
                for rank, item in enumerate(result.scatterers, 1)
            ]
            return layer_kmz(f"Terrain scatter from {result.tx} into {result.rx}", result.layer(layer), marks)
        case ".csv":
            names = ["name", "lat", "lon", "level_dbm", "share_pct", "delay_us"]
            rows = ([rank, *(item[name] for name in names)] for rank, item in enumerate(plain["scatterers"], 1))
            return csv_text([["rank", *names], *rows]).encode("utf-8-sig")
        case ".json":
            return json_text(plain).encode()
        case ".png":
            from hopscope.reports.core.map_chart import scatter_map  # matplotlib loads only when it is needed

            return scatter_map(plain, result.layer(layer), terrain, "png")
        case ".html":
            from hopscope.reports.document import html_report

            return html_report(studies=[result], terrain=terrain).encode()
    raise InputError(f"cannot write a '{suffix}' file; choose from {', '.join(SCATTER_SUFFIXES)}")


def save_loss_map(
    result: LossMap, path: str | PathLike[str], *, contours: Iterable[float] = (), terrain: Terrain | None = None
) -> None:
    """Save a loss map as GeoTIFF, KMZ, PNG or an HTML report.

    The ending of `path` chooses the format: .tif, .kmz, .png or .html. Pictures get a line at each of the `contours`,
    in the map's dB or dBm, and shaded relief with `terrain`. Raises `InputError` for another ending. See
    docs/clear-air.md.
    """
    Path(path).write_bytes(loss_map_bytes(result, result.layer(contours), Path(path).suffix.lower(), terrain))


def loss_map_bytes(result: LossMap, layer: Layer, suffix: str, terrain: Terrain | None) -> bytes:
    """Write a loss map in the format of `suffix`, with the colours and contours of `layer`."""
    match suffix:
        case ".tif" | ".tiff":
            return layer_geotiff(layer)
        case ".kmz":
            mark = result.station, "", result.ends[0]["lat"], result.ends[0]["lon"]
            return layer_kmz(f"{layer.title} around {result.station}", layer, [mark])
        case ".png" | ".html":
            # matplotlib loads only when it is needed
            from hopscope.reports import document
            from hopscope.reports.core import map_chart
            from hopscope.reports.p452 import charts as p452_charts

            if suffix == ".png":
                return map_chart.loss_map_image(result.to_json(), layer, terrain, "png")
            return document.study_report(suffix, lambda: p452_charts.loss_map_section(result, terrain, layer))
    raise InputError(f"cannot write a '{suffix}' file; choose from {', '.join(LOSS_MAP_SUFFIXES)}")


def links_results_json(results: Sequence[dict[str, Any]], rest: dict[str, Any]) -> str:
    """Write the JSON of links' results under `links`, one on each line, and then the members of `rest`.

    Python writes indented JSON several times as slowly.
    """
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    lines = ",\n".join(map(encode, results))
    members = [f'"links": [\n{lines}\n]', *(f"{encode(key)}: {json_text(value)}" for key, value in rest.items())]
    return "{\n" + ",\n".join(members) + "\n}"


def links_results_csv(results: Sequence[dict[str, Any]]) -> str:
    """Write the JSON of links' results as CSV, with one row for each link."""

    def flat(result: dict[str, Any]) -> dict[str, Any]:
        row = {
            key: "; ".join(map(str, value)) if isinstance(value, list) else value
            for key, value in result.items()
            if not isinstance(value, dict) and key not in ("passives", "notes", "checks")
        }
        for check in result["checks"]:
            row |= {f"{check['check']}_check": check["state"], f"{check['check']}_message": check["message"]}
        for way in WAYS:
            row |= {f"{way}_{key}": value for key, value in result[way].items() if key not in ("figures", "states")}
        return row | {f"{way}_{key}": value for way in WAYS for key, value in result[way]["figures"].items()}

    rows = [flat(result) for result in results]
    columns = list(dict.fromkeys(key for row in rows for key in row))
    return csv_text([columns, *([row.get(key) for key in columns] for row in rows)]) if rows else ""


def layer_geotiff(layer: Layer) -> bytes:
    """Write a layer as GeoTIFF: on its own grid if that is WGS84 or UTM, and otherwise resampled to WGS84."""
    grid, values = layer.grid, layer.values
    if isinstance(grid.crs, Proj):
        values, box = layer.north_up()
        dx, dy = (box.east - box.west) / values.shape[1], (box.south - box.north) / values.shape[0]
        grid = Grid(Geographic(), box.west + dx / 2, box.north + dy / 2, dx, dy, *values.shape)
    return geotiff_bytes(
        grid, values.astype(np.float32), _legend_text(layer).encode("ascii", "replace").decode(), layer.unit
    )


def layer_kmz(name: str, layer: Layer, marks: Sequence[tuple[str, str, float, float]]) -> bytes:
    """Write a layer as KMZ. Each mark is a name, a description, a latitude and a longitude."""
    from PIL import Image

    values, box = layer.north_up()
    image = io.BytesIO()
    file = io.BytesIO()
    Image.fromarray(layer_pixels(layer, values)).save(image, "PNG")
    weak, strong = reversed(layer.limits) if layer.reverse else layer.limits
    scale = "" if layer.categories else f", from {weak:g} (dark blue) to {strong:g} (yellow)"
    scale += "".join(f", line at {level:g}" for level in layer.contours)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", kml_text(name, (_legend_text(layer) + scale, "map.png", box), marks))
        archive.writestr("map.png", image.getvalue())
    return file.getvalue()


def _legend_text(layer: Layer) -> str:
    meaning = ", ".join(f"{code} = {text}" for code, text in enumerate(layer.categories, 1))
    return f"{layer.title} ({meaning or layer.unit.replace('²', '2')})"
