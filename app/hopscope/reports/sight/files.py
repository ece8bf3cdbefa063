"""A mast's map, or the map of a link's relays, as GeoTIFF or KMZ."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hopscope.errors import InputError
from hopscope.project.options.sight import MAP_SUFFIXES
from hopscope.reports.core import units
from hopscope.reports.exports import layer_geotiff, layer_kmz
from hopscope.reports.sight.tables import routes_of
from hopscope.studies.common.layer import Layer

if TYPE_CHECKING:
    from hopscope.studies.sight.mast_map import MastMap
    from hopscope.studies.sight.relays import Relays

Mark = tuple[str, str, float, float]
"""A name, a description, a latitude and a longitude."""


def save_mast_map(result: "MastMap | Relays", path: str | PathLike[str]) -> None:
    """Save the map of `mast_map` or of `find_relays` as GeoTIFF or KMZ.

    The ending of `path` chooses the format: .tif or .kmz. A GeoTIFF holds metres above the ground, and NaN where there
    is no value. Raises `InputError` for another ending. See docs/relays.md.
    """
    Path(path).write_bytes(map_bytes(result.to_json(), result.layer(), Path(path).suffix.lower()))


def map_bytes(result: Mapping[str, Any], layer: Layer, suffix: str) -> bytes:
    """Write a layer in the format of `suffix`. `result` is the JSON of a mast's map, or of relays."""
    if suffix not in MAP_SUFFIXES:
        raise InputError(f"cannot write a '{suffix}' file; choose from {', '.join(MAP_SUFFIXES)}")
    if suffix != ".kmz":
        return layer_geotiff(replace(layer, unit="m AGL"))  # with this unit it is never read as terrain
    name = f"Relays for {result['link']}" if "link" in result else f"What {result['site']} sees"
    return layer_kmz(name, shown_layer(layer), marks_of(result))


def marks_of(result: Mapping[str, Any]) -> list[Mark]:
    """Give the mast of a mast's map, or the relays of each route under the route's rank."""
    if "link" not in result:
        return [(result["site"], "", result["lat"], result["lon"])]
    return [
        (str(rank), f"A mast of {units.text(site['height_m'], 'm', 0)}", site["lat"], site["lon"])
        for rank, route in enumerate(routes_of(result), 1)
        for site in route["sites"]
    ]


def shown_layer(layer: Layer) -> Layer:
    """Give a layer of heights in the chosen units."""
    low, high = (round(units.shown(limit, layer.unit)) for limit in layer.limits)
    values = units.shown(layer.values, layer.unit)
    return replace(layer, unit=units.name(layer.unit), values=values, limits=(low, max(high, low + 1)))
