"""The report's sections on terrain scatter and the P.452 studies."""

from typing import Any

from hopscope.reports.core.map_chart import loss_map_image, scatter_map
from hopscope.reports.core.markup import Html, join, picture, tag
from hopscope.reports.p452 import charts as p452_charts
from hopscope.reports.p452 import tables as p452_tables
from hopscope.reports.terrain_scatter import tables as terrain_scatter_tables
from hopscope.reports.terrain_scatter.charts import delay_svg, what_if_svg
from hopscope.studies.common.layer import Layer
from hopscope.studies.p452.path import ClearAirResult
from hopscope.studies.terrain_scatter.pair import ScatterResult
from hopscope.terrain.mosaic import Terrain


def scatter_section(result: ScatterResult, terrain: Terrain | None, what_if: dict[str, Any] | None = None) -> Html:
    plain = result.to_json()
    parts = [
        tag("h2", f"Terrain scatter from {result.tx} into {result.rx}"),
        terrain_scatter_tables.scatter_heading(plain),
        picture(scatter_map(plain, result.layer(), terrain), "Map of where the scatter comes from"),
        terrain_scatter_tables.scatterer_table(plain),
    ]
    if result.delay_profile:
        parts += [picture(delay_svg(plain), "Power-delay profile"), terrain_scatter_tables.delay_caption(plain)]
    if what_if:
        parts.append(picture(what_if_svg(what_if["name"], what_if["points"]), "What-if"))
    return tag("section", *parts, terrain_scatter_tables.gamma_table(plain))


def clear_air_charts(result: ClearAirResult) -> Html:
    horizons = picture(p452_charts.horizons_svg(result), "Profile with its horizons")
    return join([horizons, picture(p452_charts.mechanisms_svg(result), "Loss against time, by mechanism")])


def clear_air_section(result: ClearAirResult) -> Html:
    plain, title = result.to_json(), tag("h2", f"Clear air from {result.tx} into {result.rx}")
    return tag(
        "section",
        title,
        p452_tables.clear_air_heading(plain),
        clear_air_charts(result),
        p452_tables.clear_air_tables(plain),
    )


def loss_map_section(result: dict[str, Any], layer: Layer, terrain: Terrain | None) -> Html:
    image = picture(loss_map_image(result, layer, terrain), layer.title)
    return tag(
        "section", tag("h2", f"Loss map around {result['station']}"), p452_tables.loss_map_heading(result), image
    )


def rain_charts(result: dict[str, Any]) -> Html:
    if result["cell"] is None:
        return Html()
    geometry = picture(p452_charts.rain_geometry_svg(result), "The beams and the rain cell, from the side")
    return join([geometry, picture(p452_charts.rain_distribution_svg(result), "Level against time")])


def rain_section(result: dict[str, Any]) -> Html:
    title = tag("h2", f"Rain scatter from {result['tx']} into {result['rx']}")
    return tag("section", title, p452_tables.rain_heading(result), rain_charts(result), p452_tables.rain_tables(result))
