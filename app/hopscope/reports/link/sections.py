"""The report's sections on a link."""

from hopscope.reports.core.markup import Html, picture, tag
from hopscope.reports.link import study_tables, tables
from hopscope.reports.link import summary as link_summary
from hopscope.reports.link.charts import transmission_charts
from hopscope.reports.profile.charts import profile_svg
from hopscope.studies.link.analysis import LinkResult
from hopscope.studies.link.chain import Chain
from hopscope.studies.link.comparison import MethodComparison
from hopscope.studies.link.solution import Solution


def link_section(result: LinkResult, detailed: bool = False) -> Html:
    plain = result.to_json()
    parts = [link_summary.link_heading(plain), picture(profile_svg(result), f"Path profile of {result.link}")]
    if detailed:
        parts += [transmission_charts(result), tables.detailed_tables(plain), tables.methods_table(plain)]
    else:
        parts.append(tables.link_tables(plain, opens=False))
    return tag("section", *parts, tag("p", f"Terrain: {', '.join(result.terrain_files)}", class_="muted"))


def comparison_section(result: MethodComparison) -> Html:
    return tag("section", tag("h2", f"{result.link} by every method"), study_tables.comparison_html(result.to_json()))


def solution_section(result: Solution) -> Html:
    return tag(
        "section", tag("h2", f"Meeting the target on {result.link}"), study_tables.solution_html(result.to_json())
    )


def chain_section(result: Chain) -> Html:
    return tag("section", tag("h2", "A chain of hops"), study_tables.chain_html(result.to_json()))
