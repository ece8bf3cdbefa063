"""A project's sites, from its lists, its hubs and the ends of its links. No numpy: the page imports this."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.site_list import parse_site
from hopscope.formats.projects.row_changes import file_of
from hopscope.formats.tables.records import Row
from hopscope.project.field import ENDS
from hopscope.project.hubs import HUB_OPTION_FIELDS
from hopscope.project.link.link import columns_at
from hopscope.project.site import SITE_FIELDS, Site

Place = tuple[float, float]
SITE_COLUMNS = ("site", *SITE_FIELDS)
AT_END = {str(end): {name: getattr(columns_at(end), name) for name in SITE_COLUMNS} for end in ENDS}
"""For each end of a link, the columns that describe its site."""
AT_HUB = {name: name for name in SITE_COLUMNS} | {"site": "hub"}
SUBSCRIBER_LIST = "hubs-subscribers"
"""The setting that names the file of the subscribers."""
_DECIMAL = re.compile(r"-?[0-9]{1,3}\.[0-9]+")
_PLACE_DIGITS = 5  # about a metre
_HEIGHTS = {"height_m", "altitude_m"}


@dataclass
class SiteEntry:
    """One site of a project, good or bad, with all that stands there."""

    row: Row
    """Its cells, in their own units. What its lists leave empty comes from its sectors and links."""
    place: Place | None
    keys: list[str] = field(default_factory=list)
    """Its rows among the listed sites. A site that only links or sectors give has none."""
    ends: list[tuple[int, str]] = field(default_factory=list)
    """Each link that ends there, as its index and its end."""
    sectors: list[str] = field(default_factory=list)
    """The keys of its sectors."""
    is_named: bool = True
    """False if it is only called after its first link."""

    @property
    def name(self) -> str:
        return self.row.cells.get("site", "")

    @property
    def site(self) -> Site | None:
        """The site, or None if it has a problem."""
        return None if self.row.fault else _parsed(self._texts)[0]

    @property
    def problem(self) -> Problem | None:
        """Why the site cannot be used."""
        return Problem(self.row.fault) if self.row.fault else _parsed(self._texts)[1]

    @property
    def _texts(self) -> tuple[str, ...]:
        return tuple([self.row.cells.get(name, "") for name in SITE_COLUMNS])

    def fill(self, cells: Mapping[str, str]) -> None:
        """Take the cells that the site lacks."""
        own = self.row.cells
        barred = _HEIGHTS if _HEIGHTS & own.keys() else ()
        own.update({name: text for name, text in cells.items() if name not in own and name not in barred})


def gather_sites(listed: Mapping[str, Row], sectors: Mapping[str, Row], links: Sequence[Row]) -> list[SiteEntry]:
    """List the listed sites, and then the other places that have a sector or the end of a link.

    Ends and sectors belong to the site whose position they share to five decimals. Listed sites that share their name
    too are one.
    """
    found = _Gathered()
    for key, row in listed.items():
        found.listed(key, row)
    hubs = {key: _cells(row, AT_HUB) for key, row in sectors.items()}
    for key, cells in hubs.items():
        if entry := found.at(cells):
            entry.sectors.append(key)
    for index, row in enumerate(links):
        for end in ENDS:
            if entry := found.at(_cells(row, AT_END[end])):
                entry.ends.append((index, end))
    for key, cells in hubs.items():
        if not cells.keys() & {"lat", "lon"}:
            named = [entry for entry in found.entries if entry.name.casefold() == cells.get("site", "?").casefold()]
            if len(named) == 1:
                named[0].sectors.append(key)
    for entry in found.entries:
        if entry.ends and not entry.name:
            index, letter = entry.ends[0]
            entry.is_named = False
            entry.row.cells["site"] = f"{links[index].cells.get('link') or 'Link'} {letter.upper()}"
    return found.entries


def check_new_name(entries: Sequence[SiteEntry], entry: SiteEntry, name: str) -> None:
    """Raise `InputError` if another site has this name. Links, sectors and subscribers may find a site by name."""
    if name and any(other is not entry and other.name.casefold() == name.casefold() for other in entries):
        raise InputError(f"another site is already named {name}")


def place_key(place: Place) -> Place:
    """Round a position, so that those of one site are equal."""
    return round(place[0], _PLACE_DIGITS), round(place[1], _PLACE_DIGITS)


def whole_cells(row: Row) -> dict[str, str]:
    """Give a row's cells that are not empty, each with any unit that its header gave."""
    return {name: cell_text(row, name) for name, text in row.cells.items() if text}


class _Gathered:
    def __init__(self) -> None:
        self.entries: list[SiteEntry] = []
        self._by_place: dict[Place, list[SiteEntry]] = {}

    def listed(self, key: str, row: Row) -> None:
        cells = whole_cells(row)
        place = None if row.fault else _place_of(cells)
        there = self._by_place.setdefault(place_key(place), []) if place else []
        entry = next((entry for entry in there if entry.name == cells.get("site")), None)
        if entry is None:
            entry = SiteEntry(replace(row, cells=cells, units={}), place)
            there.append(entry)
            self.entries.append(entry)
        entry.fill(cells)
        entry.keys.append(key)

    def at(self, cells: dict[str, str]) -> SiteEntry | None:
        """Find or add the site at the position in these cells."""
        place = _place_of(cells)
        if place is None:
            return None
        there = self._by_place.setdefault(place_key(place), [])
        if not there:
            there.append(SiteEntry(Row(None, None, {}), place))
            self.entries.append(there[0])
        entry = next((entry for entry in there if entry.name == cells.get("site")), there[0])
        entry.fill(cells)
        return entry


def _cells(row: Row, columns: Mapping[str, str]) -> dict[str, str]:
    if row.fault:
        return {}
    return {name: cell_text(row, column) for name, column in columns.items() if row.cells.get(column)}


def _place_of(cells: Mapping[str, str]) -> Place | None:
    lat, lon = cells.get("lat", ""), cells.get("lon", "")
    # Most positions are plain decimals, and the page reads thousands of them on its own thread.
    if _DECIMAL.fullmatch(lat) and _DECIMAL.fullmatch(lon) and abs(float(lat)) <= 90 and abs(float(lon)) <= 180:
        return float(lat), float(lon)
    site = _parsed(("", lat, lon))[0]
    return (site.lat, site.lon) if site else None


@lru_cache(maxsize=40_000)  # the page gathers the sites again after every edit
def _parsed(texts: tuple[str, ...]) -> tuple[Site | None, Problem | None]:
    try:
        return parse_site(Row(None, None, dict(zip(SITE_COLUMNS, texts, strict=False)))), None
    except InputError as error:
        return None, problem_of(error)


def hub_rows(entries: Sequence[SiteEntry], sectors: Mapping[str, Row]) -> dict[str, Row]:
    """Give each sector what it lacks of its site's position and heights, by key."""
    from hopscope.formats.links.hub_tables import at_site, with_hubs  # the page starts sooner without it

    placed = {key: at_site(sectors[key], entry.row) for entry in entries for key in entry.sectors}
    rows = with_hubs([placed.get(key, row) for key, row in sectors.items()], [entry.row for entry in entries])
    return dict(zip(sectors, rows, strict=True))


def subscriber_entries(entries: Sequence[SiteEntry], settings: Mapping[str, Any]) -> list[SiteEntry]:
    """Pick the listed sites that have no sector: those of the list that the settings name, or else all."""
    listed = [entry for entry in entries if entry.keys and not entry.sectors]
    file = settings.get(SUBSCRIBER_LIST)
    return [entry for entry in listed if file and file in list(map(file_of, entry.keys))] or listed


def hub_option_texts(settings: Mapping[str, Any]) -> dict[str, str]:
    """Give the options of the hubs' study as they were typed. The project's targets fill those that are empty."""
    texts: dict[str, str] = {}
    for form in (settings.get("project-targets"), settings.get("hubs")):
        own = form.items() if isinstance(form, dict) else ()
        texts |= {name: text for name, text in own if name in HUB_OPTION_FIELDS and text and isinstance(text, str)}
    return texts
