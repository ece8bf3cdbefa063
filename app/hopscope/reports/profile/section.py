"""The report's section on a link's terrain."""

from hopscope.reports.core.markup import Html, picture, tag
from hopscope.reports.profile.charts import profile_svg
from hopscope.reports.profile.tables import terrain_tables
from hopscope.studies.profile.terrain_data import TerrainData


def terrain_data_section(result: TerrainData) -> Html:
    chart = picture(profile_svg(result), f"Path profile of {result.link}")
    return tag("section", tag("h2", f"Terrain data of {result.link}"), chart, terrain_tables(result.to_json()))
