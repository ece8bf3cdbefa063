"""A link's end as a station, for the studies of a pair."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np

from hopscope.errors import InputError
from hopscope.project.library import Library
from hopscope.project.link.columns import ENDS, End
from hopscope.project.link.link import Link
from hopscope.project.rain_regions import REGION_STATISTICS, RainStatistics
from hopscope.project.station import Station
from hopscope.studies.common.equipment import GENERIC_WARNING
from hopscope.studies.common.fill_in import FilledLink, height_from_altitude_m
from hopscope.studies.link.passives import passives_of
from hopscope.terrain.mosaic import Terrain

_MOST_RAIN_MM_H = 300.0  # the limit of the column, far above the wettest zone


def interfering_link(typed: Link, terrain: Terrain, library: Library) -> tuple[Link, list[str]]:
    """The completed link as the interference studies take it, and what they must say of it."""
    completion = FilledLink(typed, terrain, library)
    link = completion.link
    values: dict[str, Any] = {}
    for end in ENDS:
        # These studies stand on the terrain, whose ground may differ from that of the link's profile file.
        if link.profile and f"height_{end}_m" in completion.sources:
            lat, lon = (np.array([getattr(link, f"{axis}_{end}")], float) for axis in ("lat", "lon"))
            if np.isfinite(ground_m := float(terrain.filled_elevation_m(lat, lon)[0][0])):
                values[f"height_{end}_m"] = height_from_altitude_m(link, end, ground_m)
    if link.rain_rate_mm_h is None and (statistics := _rain_statistics(link, library)):
        values["rain_rate_mm_h"] = min(statistics.rate_at(0.01), _MOST_RAIN_MM_H)
    return replace(link, **values) if values else link, completion.warnings + _left_out(link)


def _rain_statistics(link: Link, library: Library) -> RainStatistics | None:
    with suppress(InputError):  # only rain scatter would miss the file, and it names the zone that it assumes
        if link.rain_file:
            return cast(RainStatistics, library.find("rain", link.rain_file))
    return REGION_STATISTICS.get(link.rain_region or "")


def _left_out(link: Link) -> list[str]:
    kind, paired = link.diversity, link.diversity_height_a_m or link.diversity_height_b_m
    applies = {
        "The second carrier of a co-channel link is not counted. It can add up to 3 dB.": link.cochannel,
        "The other channels of frequency diversity are not studied. Enter each as a link.": (
            link.frequency_spacing_mhz and kind in (None, "frequency", "hybrid", "quad")
        ),
        "Diversity antennas are not studied, only the main ones.": paired and kind not in ("none", "frequency"),
    }
    return [text for text, value in applies.items() if value]


def link_end(link: Link, end: End, terrain: Terrain, library: Library) -> Station:
    """With its equipment filled in, and aimed at the nearest passive repeater if the link has any."""
    completed, warnings = interfering_link(link, terrain, library)
    station = Station.from_link(completed, end, library.named("pattern"))
    if GENERIC_WARNING in warnings:
        station = replace(station, assumed=(*station.assumed, ("equipment", "its link's generic equipment")))
    if passives := passives_of(link, library.rows("passives")):
        side = 0 if end == "a" else -1
        nearest = passives[side]
        return replace(station, toward=(nearest.lat, nearest.lon, nearest.heights_m[side]))
    return station
