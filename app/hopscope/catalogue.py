"""One record for each study. The commands, the workers, the page and the reports all find a study's parts here.

A part is named as `module.name` within `hopscope`, and imported on first use. So this module needs no numpy, and a
study's charts load matplotlib only when they are drawn.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any


def load(part: str) -> Any:
    """Import a part of a study."""
    module, _, name = part.rpartition(".")
    return getattr(import_module(f"hopscope.{module}"), name)


@dataclass(frozen=True, kw_only=True)
class Study:
    """A calculation whose result has a section in a report."""

    key: str
    """The name of its command."""
    result: str
    """The class of its result."""
    section: str
    """A function of the result and the terrain, which gives its `Section`."""


@dataclass(frozen=True, kw_only=True)
class PathStudy(Study):
    """A study of one link's path, with options. Its command and its view in the page are made from this record."""

    title: str
    purpose: str
    """One sentence, for `hopscope --help`."""
    function: str
    """It takes the link, the terrain, the options and the library."""
    options: str
    """The class of its options. It and `fields` must not need numpy."""
    fields: str
    summary: str
    """A function of the result, which gives the blocks that the command prints."""


PATH_STUDIES = {
    study.key: study
    for study in (
        PathStudy(
            key="heights",
            title="Antenna heights",
            purpose="Find the antenna heights that meet clearance criteria.",
            function="studies.heights.study.antenna_heights",
            options="project.options.heights.HeightOptions",
            fields="project.options.heights.HEIGHT_FIELDS",
            result="studies.heights.records.HeightsResult",
            summary="reports.heights.tables.heights_summary",
            section="reports.heights.charts.heights_section",
        ),
        PathStudy(
            key="diffraction",
            title="Diffraction",
            purpose="Find a link's diffraction loss by every method.",
            function="studies.diffraction.study.diffraction_loss",
            options="project.options.diffraction.DiffractionOptions",
            fields="project.options.diffraction.DIFFRACTION_FIELDS",
            result="studies.diffraction.study.DiffractionResult",
            summary="reports.diffraction.tables.diffraction_summary",
            section="reports.diffraction.charts.diffraction_section",
        ),
        PathStudy(
            key="reflections",
            title="Reflections",
            purpose="Find a link's ground reflection, and a diversity spacing for it.",
            function="studies.reflections.study.reflections",
            options="project.options.reflections.ReflectionOptions",
            fields="project.options.reflections.REFLECTION_FIELDS",
            result="studies.reflections.study.ReflectionResult",
            summary="reports.reflections.tables.reflections_summary",
            section="reports.reflections.charts.reflections_section",
        ),
        PathStudy(
            key="ducts",
            title="Ducts",
            purpose="Trace a link's rays through a duct or a constant gradient.",
            function="studies.reflections.ducts.ducts",
            options="project.options.reflections.DuctOptions",
            fields="project.options.reflections.DUCT_FIELDS",
            result="studies.reflections.ducts.DuctResult",
            summary="reports.reflections.tables.ducts_summary",
            section="reports.reflections.duct_charts.ducts_section",
        ),
    )
}

STUDIES = (
    *PATH_STUDIES.values(),
    Study(
        key="profile",
        result="studies.profile.terrain_data.TerrainData",
        section="reports.profile.charts.terrain_data_section",
    ),
    Study(
        key="methods",
        result="studies.link.comparison.MethodComparison",
        section="reports.link.sections.comparison_section",
    ),
    Study(key="solve", result="studies.link.solution.Solution", section="reports.link.sections.solution_section"),
    Study(key="chain", result="studies.link.chain.Chain", section="reports.link.sections.chain_section"),
    Study(key="pattern", result="studies.pattern.PatternView", section="reports.pattern.charts.pattern_section"),
    Study(
        key="scatter",
        result="studies.terrain_scatter.pair.ScatterResult",
        section="reports.terrain_scatter.charts.scatter_section",
    ),
    Study(key="clear-air", result="studies.p452.path.ClearAirResult", section="reports.p452.charts.clear_air_section"),
    Study(key="loss-map", result="studies.p452.loss_map.LossMap", section="reports.p452.charts.loss_map_section"),
    Study(key="mast-map", result="studies.sight.mast_map.MastMap", section="reports.sight.charts.mast_map_section"),
    Study(key="relay", result="studies.sight.relays.Relays", section="reports.sight.charts.relays_section"),
    Study(key="find-links", result="studies.mesh.found.FoundLinks", section="reports.mesh.charts.found_section"),
    Study(
        key="propose-network",
        result="studies.mesh.results.ProposedNetwork",
        section="reports.mesh.charts.proposal_section",
    ),
    Study(key="hubs", result="studies.hubs.records.HubPlan", section="reports.hubs.section.hubs_section"),
    Study(key="rain-scatter", result="studies.p452.rain.RainScatterResult", section="reports.p452.charts.rain_section"),
    Study(
        key="interference",
        result="studies.network.results.NetworkResult",
        section="reports.network.charts.network_section",
    ),
    Study(
        key="channels",
        result="studies.network.channels.ChannelSearch",
        section="reports.network.channels.channels_section",
    ),
    Study(
        key="earth-station",
        result="studies.earth_station.records.EarthResult",
        section="reports.earth_station.charts.earth_section",
    ),
)


def study_of(result: object) -> Study | None:
    """Find the study that gave a result."""
    return next((study for study in STUDIES if isinstance(result, load(study.result))), None)
