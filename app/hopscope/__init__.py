"""Hopscope: microwave link planning. These names are the public API; see docs/library.md.

They are imported on first use, because the page's own thread runs without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hopscope.errors import InputError as InputError
    from hopscope.errors import MissingTerrainError as MissingTerrainError
    from hopscope.errors import Question as Question
    from hopscope.formats.antennas.opening import read_pattern as read_pattern
    from hopscope.formats.climate.fetched_maps import fetch_climate as fetch_climate
    from hopscope.formats.library import read_library as read_library
    from hopscope.formats.links.hub_tables import read_sectors as read_sectors
    from hopscope.formats.links.hub_tables import read_subscribers as read_subscribers
    from hopscope.formats.links.link_table import read_links as read_links
    from hopscope.formats.links.site_list import read_sites as read_sites
    from hopscope.formats.links.writing import save_links as save_links
    from hopscope.formats.online.cached import fetch_terrain as fetch_terrain
    from hopscope.formats.profiles.reader import read_profile as read_profile
    from hopscope.formats.profiles.writer import profile_text as profile_text
    from hopscope.formats.projects.project_reader import open_project as open_project
    from hopscope.formats.projects.project_writer import save_project as save_project
    from hopscope.formats.rasters.opening import open_land_cover as open_land_cover
    from hopscope.formats.rasters.opening import open_terrain as open_terrain
    from hopscope.formats.tables.points import read_structures as read_structures
    from hopscope.models.fading.p530_outage import p530_outage as p530_outage
    from hopscope.models.itm.point_to_point import ItmOptions as ItmOptions
    from hopscope.models.itm.point_to_point import itm_loss as itm_loss
    from hopscope.models.p452.profiles import p452_loss as p452_loss
    from hopscope.project.bands import radio_for as radio_for
    from hopscope.project.channels import channel_plan as channel_plan
    from hopscope.project.earth_station.station import EarthOptions as EarthOptions
    from hopscope.project.earth_station.station import EarthStation as EarthStation
    from hopscope.project.hubs import HubOptions as HubOptions
    from hopscope.project.hubs import Sector as Sector
    from hopscope.project.hubs import Subscriber as Subscriber
    from hopscope.project.link.link import Link as Link
    from hopscope.project.options.diffraction import DiffractionOptions as DiffractionOptions
    from hopscope.project.options.heights import HeightOptions as HeightOptions
    from hopscope.project.options.network import NetworkOptions as NetworkOptions
    from hopscope.project.options.p452 import ClearAirOptions as ClearAirOptions
    from hopscope.project.options.p452 import LossMapOptions as LossMapOptions
    from hopscope.project.options.p452 import RainScatterOptions as RainScatterOptions
    from hopscope.project.options.reflections import DuctOptions as DuctOptions
    from hopscope.project.options.reflections import ReflectionOptions as ReflectionOptions
    from hopscope.project.options.terrain_scatter import ScatterOptions as ScatterOptions
    from hopscope.project.site import Site as Site
    from hopscope.project.standard_plans import standard_plan as standard_plan
    from hopscope.project.station import Station as Station
    from hopscope.project.structure import Structure as Structure
    from hopscope.reports.document import html_report as html_report
    from hopscope.reports.document import save_report as save_report
    from hopscope.reports.earth_station.features import save_contours as save_contours
    from hopscope.reports.exports import save_loss_map as save_loss_map
    from hopscope.reports.exports import save_scatter as save_scatter
    from hopscope.reports.link.working import explain as explain
    from hopscope.reports.sight.files import save_mast_map as save_mast_map
    from hopscope.studies.common.link_ends import link_end as link_end
    from hopscope.studies.cures.study import find_cures as find_cures
    from hopscope.studies.diffraction.study import diffraction_loss as diffraction_loss
    from hopscope.studies.earth_station.study import earth_station as earth_station
    from hopscope.studies.free_space.study import free_space_budget as free_space_budget
    from hopscope.studies.heights.study import antenna_heights as antenna_heights
    from hopscope.studies.hubs.study import serve_subscribers as serve_subscribers
    from hopscope.studies.link.analysis import analyse_link as analyse_link
    from hopscope.studies.link.analysis import analyse_links as analyse_links
    from hopscope.studies.link.chain import chain_availability as chain_availability
    from hopscope.studies.link.comparison import compare_methods as compare_methods
    from hopscope.studies.link.screening import screen_links as screen_links
    from hopscope.studies.link.solution import solve_link as solve_link
    from hopscope.studies.mesh.found import find_links as find_links
    from hopscope.studies.mesh.proposal import propose_network as propose_network
    from hopscope.studies.network.channels import search_channels as search_channels
    from hopscope.studies.network.study import network_interference as network_interference
    from hopscope.studies.p452.loss_map import loss_map as loss_map
    from hopscope.studies.p452.path import clear_air as clear_air
    from hopscope.studies.p452.rain import rain_scatter as rain_scatter
    from hopscope.studies.pattern import pattern_view as pattern_view
    from hopscope.studies.profile.coordinates import coordinates as coordinates
    from hopscope.studies.profile.editor import ProfileEditor as ProfileEditor
    from hopscope.studies.profile.profile import link_profile as link_profile
    from hopscope.studies.profile.summit import highest_point as highest_point
    from hopscope.studies.profile.survey import survey_angle as survey_angle
    from hopscope.studies.profile.terrain_data import terrain_data as terrain_data
    from hopscope.studies.reflections.ducts import ducts as ducts
    from hopscope.studies.reflections.study import reflections as reflections
    from hopscope.studies.sight.mast_map import mast_map as mast_map
    from hopscope.studies.sight.relays import find_relays as find_relays
    from hopscope.studies.terrain_scatter.pair import terrain_scatter as terrain_scatter
    from hopscope.studies.terrain_scatter.what_if import scatter_what_if as scatter_what_if

_HOMES = {
    "ClearAirOptions": "project.options.p452",
    "DiffractionOptions": "project.options.diffraction",
    "DuctOptions": "project.options.reflections",
    "EarthOptions": "project.earth_station.station",
    "EarthStation": "project.earth_station.station",
    "HeightOptions": "project.options.heights",
    "InputError": "errors",
    "ItmOptions": "models.itm.point_to_point",
    "Link": "project.link.link",
    "LossMapOptions": "project.options.p452",
    "MissingTerrainError": "errors",
    "NetworkOptions": "project.options.network",
    "ProfileEditor": "studies.profile.editor",
    "Question": "errors",
    "RainScatterOptions": "project.options.p452",
    "ReflectionOptions": "project.options.reflections",
    "ScatterOptions": "project.options.terrain_scatter",
    "Site": "project.site",
    "serve_subscribers": "studies.hubs.study",
    "HubOptions": "project.hubs",
    "Subscriber": "project.hubs",
    "Sector": "project.hubs",
    "read_subscribers": "formats.links.hub_tables",
    "read_sectors": "formats.links.hub_tables",
    "read_sites": "formats.links.site_list",
    "Station": "project.station",
    "Structure": "project.structure",
    "analyse_link": "studies.link.analysis",
    "analyse_links": "studies.link.analysis",
    "antenna_heights": "studies.heights.study",
    "chain_availability": "studies.link.chain",
    "channel_plan": "project.channels",
    "clear_air": "studies.p452.path",
    "compare_methods": "studies.link.comparison",
    "coordinates": "studies.profile.coordinates",
    "diffraction_loss": "studies.diffraction.study",
    "ducts": "studies.reflections.ducts",
    "earth_station": "studies.earth_station.study",
    "explain": "reports.link.working",
    "fetch_climate": "formats.climate.fetched_maps",
    "fetch_terrain": "formats.online.cached",
    "find_cures": "studies.cures.study",
    "find_links": "studies.mesh.found",
    "find_relays": "studies.sight.relays",
    "free_space_budget": "studies.free_space.study",
    "highest_point": "studies.profile.summit",
    "html_report": "reports.document",
    "itm_loss": "models.itm.point_to_point",
    "link_end": "studies.common.link_ends",
    "link_profile": "studies.profile.profile",
    "loss_map": "studies.p452.loss_map",
    "mast_map": "studies.sight.mast_map",
    "network_interference": "studies.network.study",
    "open_land_cover": "formats.rasters.opening",
    "open_project": "formats.projects.project_reader",
    "open_terrain": "formats.rasters.opening",
    "p452_loss": "models.p452.profiles",
    "p530_outage": "models.fading.p530_outage",
    "pattern_view": "studies.pattern",
    "profile_text": "formats.profiles.writer",
    "propose_network": "studies.mesh.proposal",
    "radio_for": "project.bands",
    "rain_scatter": "studies.p452.rain",
    "read_library": "formats.library",
    "read_links": "formats.links.link_table",
    "read_pattern": "formats.antennas.opening",
    "read_profile": "formats.profiles.reader",
    "read_structures": "formats.tables.points",
    "reflections": "studies.reflections.study",
    "save_contours": "reports.earth_station.features",
    "save_links": "formats.links.writing",
    "save_loss_map": "reports.exports",
    "save_mast_map": "reports.sight.files",
    "save_project": "formats.projects.project_writer",
    "save_report": "reports.document",
    "save_scatter": "reports.exports",
    "scatter_what_if": "studies.terrain_scatter.what_if",
    "screen_links": "studies.link.screening",
    "search_channels": "studies.network.channels",
    "solve_link": "studies.link.solution",
    "standard_plan": "project.standard_plans",
    "survey_angle": "studies.profile.survey",
    "terrain_data": "studies.profile.terrain_data",
    "terrain_scatter": "studies.terrain_scatter.pair",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hopscope' has no attribute '{name}'")
    return getattr(import_module(f"hopscope.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
