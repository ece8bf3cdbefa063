"""The precautions of §8.7 (CCIR Report 385-1)."""

from collections.abc import Callable, Sequence

from hopscope.studies.earth_station.records import Check, Neighbour
from hopscope.studies.earth_station.site import Site


def siting_checks(site: Site, neighbours: Sequence[Neighbour], has_network: bool) -> list[Check]:
    """The source speaks of transmitters. Paths are reciprocal, so receivers in the band are checked too."""
    near = [one for one in neighbours if one.coupling]
    known = site.horizon.terrain_km.any() or site.station.horizon_deg is not None
    clearance_deg = float((site.beams.elevation_deg - site.horizon.toward_deg(site.beams.azimuth_deg)).min())
    highest_deg = float(site.horizon.elevation_deg.max())

    def each(words: str, meets: Callable[[Neighbour], bool | None]) -> Check:
        verdicts = [(one.station, meets(one)) for one in near]
        failing = tuple(dict.fromkeys(name for name, met in verdicts if met is False))
        unknown = not has_network or any(met is None for _, met in verdicts)
        return Check(words, False if failing else None if unknown else True, stations=failing)

    def hidden(one: Neighbour) -> bool | None:
        in_sight = one.coupling and one.coupling.line_of_sight
        return None if in_sight is None else not in_sight

    def far_enough(one: Neighbour) -> bool | None:
        """With less than 3° the source names no distance that is enough, but it cannot be under 50 km."""
        if one.distance_km < (20 if one.horizon_deg >= 10 else 50):
            return False
        return True if one.horizon_deg >= 3 else None

    angles = {
        "The beam clears the horizon": (clearance_deg > 0, clearance_deg),
        "No obstruction is above about 3°": (highest_deg <= 3, highest_deg),
    }
    return [
        *(Check(words, *found) if known else Check(words, None) for words, found in angles.items()),
        each("No station in the band is in line of sight", hidden),
        each("No station in the band aims within 5° of the site", lambda one: (one.discrimination_deg or 0) >= 5),
        each("Stations in the band are 50 km away behind 3° of shielding, or 20 km behind 10°", far_enough),
        Check("Away from heavy air traffic, and from waterfowl refuges and flyways", None),
    ]
