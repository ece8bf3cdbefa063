"""Maps for reports: relief, stations and one layer."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import Patch

from hopscope.geo.geodesic import forward, wrap_longitude
from hopscope.reports.core.canvas import Chart, chart, label
from hopscope.reports.core.colours import CATEGORIES, INK
from hopscope.reports.core.images import layer_colours, layer_pixels, relief_pixels
from hopscope.studies.common.layer import Layer
from hopscope.studies.common.relief import relief
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

_TAG = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


def scatter_map(result: dict[str, Any], layer: Layer, terrain: Terrain | None, kind: str | None = None) -> bytes:
    """Draw a layer of a terrain-scatter result, with the stations, their beams and the strongest scatterers."""
    places = [*result["ends"], *(item for item in result["scatterers"] if item["share_pct"] >= 1)]
    box = box_around(*(np.array([place[axis] for place in places]) for axis in ("lat", "lon")))
    with chart(5.6, right_in=1.1) as canvas:
        draw_base(canvas, box, terrain)
        draw_layer(canvas, box, layer)
        for role, end in zip(("tx", "rx"), result["ends"], strict=True):
            lat, lon = forward(end["lat"], end["lon"], end["azimuth_deg"], np.linspace(0, 1e5, 20))
            lon = wrap_longitude(lon, box.west)
            canvas.axes.plot(lon, lat, color=INK, linewidth=0.6, linestyle=(0, (6, 6)))
            mark_station(canvas, lat[0], lon[0], f"{role.upper()} {label(result[role])}")
        for rank, item in enumerate(result["scatterers"][:3], 1):
            place = (float(wrap_longitude(item["lon"], box.west)), item["lat"])
            canvas.axes.annotate(
                str(rank),
                place,
                (9, 9 * (-1) ** rank),
                textcoords="offset points",
                bbox=_TAG,
                arrowprops={"arrowstyle": "-"},
            )
        return canvas.render(kind)


def loss_map_image(result: dict[str, Any], layer: Layer, terrain: Terrain | None, kind: str | None = None) -> bytes:
    """Draw a loss map with its station."""
    box, station = layer.grid.bounds, result["ends"][0]
    with chart(6.2, right_in=1.1) as canvas:
        draw_base(canvas, box, terrain)
        draw_layer(canvas, box, layer)
        mark_station(canvas, station["lat"], float(wrap_longitude(station["lon"], box.west)), label(result["station"]))
        return canvas.render(kind)


def mark_station(canvas: Chart, lat: float, lon: float, text: str) -> None:
    """Put a station's symbol and name on a map."""
    canvas.axes.plot(lon, lat, "^", color=INK, markeredgecolor="white", markersize=9)
    canvas.axes.annotate(text, (lon, lat), (0, 9), textcoords="offset points", ha="center", bbox=_TAG)


def box_around(lat: Any, lon: Any, *, aspect: float = 1.45) -> Bounds:
    """Choose a map's bounds around the points, with a margin. It is `aspect` times as wide as it is high."""
    box = Bounds.around(lat, lon)
    squash = float(np.cos(np.radians((box.north + box.south) / 2)))
    half = 0.62 * max(box.north - box.south, (box.east - box.west) * squash / aspect, 0.04)
    lat, lon = (box.north + box.south) / 2, (box.east + box.west) / 2
    return Bounds(lat - half, lon - aspect * half / squash, lat + half, lon + aspect * half / squash)


def _extent(box: Bounds) -> tuple[float, float, float, float]:
    return box.west, box.east, box.south, box.north


def draw_base(canvas: Chart, box: Bounds, terrain: Terrain | None) -> None:
    """Set up a map's axes, and draw shaded relief if there is terrain."""
    axes = canvas.axes
    if terrain:
        heights_m, light = relief(terrain, box, 500, 725, mercator=False)
        if not np.isnan(heights_m).all():
            pixels = relief_pixels(heights_m, light, (float(np.nanmin(heights_m)), float(np.nanmax(heights_m))))
            axes.imshow(pixels, extent=_extent(box), interpolation="none")
    axes.set(xlim=(box.west, box.east), ylim=(box.south, box.north), xlabel="Longitude (°)", ylabel="Latitude (°)")
    axes.grid(False)
    axes.set_aspect(1 / np.cos(np.radians((box.north + box.south) / 2)))


def draw_layer(canvas: Chart, box: Bounds, layer: Layer) -> None:
    """Draw a layer over a map, with its legend."""
    values, extent = layer.north_up()
    aspect = canvas.axes.get_aspect()
    canvas.axes.imshow(
        layer_pixels(layer, values), extent=_extent(extent.near(box)), interpolation="none", aspect=aspect
    )
    if layer.categories:
        canvas.legend(
            handles=[Patch(color=c, label=text) for c, text in zip(CATEGORIES, layer.categories, strict=True)]
        )
    else:
        scale = ScalarMappable(
            Normalize(*layer.limits), LinearSegmentedColormap.from_list("ramp", layer_colours(layer))
        )
        bar = canvas.axes.inset_axes((1.03, 0.1, 0.025, 0.8))
        canvas.figure.colorbar(scale, cax=bar, label=f"{layer.title} ({layer.unit})")
        for level in layer.contours:
            bar.axhline(level, color="white")
