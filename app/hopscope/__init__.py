"""Hopscope: microwave link planning. These names are the public API; see docs/library.md.

They are imported on first use, because the page's own thread runs without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hopscope.errors import InputError as InputError
    from hopscope.errors import MissingTerrainError as MissingTerrainError
    from hopscope.formats.links import read_links as read_links
    from hopscope.formats.patterns import read_pattern as read_pattern
    from hopscope.formats.points import read_structures as read_structures
    from hopscope.formats.rasters import open_land_cover as open_land_cover
    from hopscope.formats.rasters import open_terrain as open_terrain
    from hopscope.project.link import Link as Link
    from hopscope.project.station import Station as Station
    from hopscope.project.structure import Structure as Structure
    from hopscope.reports.document import html_report as html_report
    from hopscope.reports.exports import save_scatter as save_scatter
    from hopscope.studies.link import analyse_link as analyse_link
    from hopscope.studies.scatter.options import ScatterOptions as ScatterOptions
    from hopscope.studies.scatter.pair import terrain_scatter as terrain_scatter
    from hopscope.studies.scatter.what_if import scatter_what_if as scatter_what_if

_HOMES = {
    "InputError": "errors",
    "Link": "project.link",
    "MissingTerrainError": "errors",
    "ScatterOptions": "studies.scatter.options",
    "Station": "project.station",
    "Structure": "project.structure",
    "analyse_link": "studies.link",
    "html_report": "reports.document",
    "open_land_cover": "formats.rasters",
    "open_terrain": "formats.rasters",
    "read_links": "formats.links",
    "read_pattern": "formats.patterns",
    "read_structures": "formats.points",
    "save_scatter": "reports.exports",
    "scatter_what_if": "studies.scatter.what_if",
    "terrain_scatter": "studies.scatter.pair",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hopscope' has no attribute '{name}'")
    return getattr(import_module(f"hopscope.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
