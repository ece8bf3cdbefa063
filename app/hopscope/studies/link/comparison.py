"""The comparison of one link by every multipath method and every rain method."""

from dataclasses import dataclass, replace
from typing import Any

from hopscope.errors import InputError
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.link.methods import MULTIPATH, RAIN, RAIN_COEFFICIENTS
from hopscope.studies.common.results import Result
from hopscope.studies.link.analysis import analyse_link
from hopscope.terrain.mosaic import Terrain

# A typed factor belongs to the method that it was typed for.
_OWN_TO_A_METHOD = dict.fromkeys(name for method in MULTIPATH.values() for name in method.own_columns)


@dataclass(frozen=True, eq=False)
class MethodComparison(Result):
    """One link's results by each multipath method and each rain method."""

    link: str
    multipath: list[dict[str, Any]]
    """Each has its `method`, whether it is the link's own (`chosen`), and a link's JSON as `result` or an `error`."""
    rain: list[dict[str, Any]]


def compare_methods(link: Link, terrain: Terrain, library: Library = NO_FILES) -> MethodComparison:
    """Analyse a link once by each multipath method, and once by each rain method and edition of P.838.

    Returns a `MethodComparison` with the lists `multipath` and `rain`. Each row has the name of its `method`, `chosen`
    if that is the link's own, and either `result`, which is the JSON of a `LinkResult` in metric units, or an `error`
    if the method lacks an input. Raises `InputError` if the link cannot be computed by its own methods.

    See docs/transmission.md.
    """

    def attempt(method: str, chosen: bool, changes: dict[str, Any]) -> dict[str, Any]:
        row = {"method": method, "chosen": chosen, "result": None, "error": None}
        try:
            result = analyse_link(link if chosen else replace(link, **changes), terrain, library)
        except InputError as error:
            return row | {"error": error.message}
        return row | {"result": result.to_json()}

    own = analyse_link(link, terrain, library).inputs
    multipath = [
        attempt(method, method == own["multipath_method"], {"multipath_method": method, **_OWN_TO_A_METHOD})
        for method in MULTIPATH
    ]
    rain = [
        attempt(
            f"{method} with {edition}",
            (method, edition) == (own["rain_method"], own["rain_coefficients"]),
            {"rain_method": method, "rain_coefficients": edition},
        )
        for method in RAIN
        for edition in RAIN_COEFFICIENTS
    ]
    return MethodComparison(link.link, multipath, rain)
