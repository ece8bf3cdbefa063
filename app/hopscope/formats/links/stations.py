"""Stations named in text: `L03:a`, `L03:a/2`, `L03:a,height_m=20`, or `lat=41.5,lon=1.6,height_m=5,…`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.links.link_table import LinkTable
from hopscope.formats.tables.quantities import parse_value
from hopscope.models.antennas.pattern import Pattern
from hopscope.project.field import End
from hopscope.project.library import Library
from hopscope.project.patterns import find_pattern
from hopscope.project.station import STATION_FIELDS, Station
from hopscope.studies.common.link_ends import link_end
from hopscope.studies.network.nodes import link_stations
from hopscope.terrain.mosaic import Terrain

_SETTING = re.compile(r"(?:^|,)\s*([a-z_]+)\s*=")
_END = re.compile(r"(.*?):([abAB])(?:/(\d{1,3}))?(/div)?(?=$|,\s*[a-z_]+\s*=)", re.DOTALL)


def parse_station(text: str, links: LinkTable, terrain: Terrain, library: Library) -> Station:
    """Make a station from text: a link's end, settings, or both."""
    end = _END.match(text)
    before, *parts = _SETTING.split(text[end.end() :] if end else text)
    if before or not (end or parts):
        raise InputError(f"'{text}' names no station. Write a link and its end, such as L03:a")
    base = _antenna(end, links, terrain, library) if end else None
    return station_with(base, dict(zip(parts[::2], parts[1::2], strict=True)), library.named("pattern"))


def _antenna(named: re.Match[str], links: LinkTable, terrain: Terrain, library: Library) -> Station:
    """Find a link's end, on the carrier and the antenna that are named as in the network study."""
    link = links[named[1]]
    end: End = "a" if named[2] in "aA" else "b"
    number = int(named[3] or 1)
    if number == 1 and not named[4]:
        return link_end(link, end, terrain, library)
    name = f"{link.link}:{end}" + (f"/{number}" if number != 1 else "") + (named[4] or "")
    stations = {station.name: station for station in link_stations(link, terrain, library)}
    if name not in stations:
        raise InputError(f"there is no '{name}'; the link has {', '.join(stations)}")
    return stations[name]


def station_with(base: Station | None, settings: Mapping[str, str], patterns: Mapping[str, Pattern]) -> Station:
    """Apply typed settings to `base`, or make a new station from them alone. Empty settings are skipped."""
    values: dict[str, Any] = {}
    for name, text in settings.items():
        if name not in (*STATION_FIELDS, "name", "pattern"):
            raise InputError(f"a station has no '{name}'; it has name, pattern, {', '.join(STATION_FIELDS)}")
        if not text.strip():
            continue
        if name in STATION_FIELDS:
            values[name] = parse_value(replace(STATION_FIELDS[name], name=name), text)
        else:
            values[name] = text.strip() if name == "name" else find_pattern(text.strip(), patterns)
    values = {name: value for name, value in values.items() if value is not None or name == "pattern"}
    if "frequency_mhz" in values:  # whichever way the station is used
        values["receive_mhz"] = values["frequency_mhz"]
    if "loss_db" in values:
        values["rx_loss_db"] = None
    if base:
        return replace(base, **values, assumed=tuple(item for item in base.assumed if item[0] not in values))
    if missing := [name for name in ("lat", "lon", "height_m", "gain_dbi") if name not in values]:
        raise InputError(f"a station that is not a link's end needs {', '.join(missing)}")
    return Station(**values)
