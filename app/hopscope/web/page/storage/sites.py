"""The project's sites: those of its lists, those that the user has added, and the ends of its links."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count

from hopscope.errors import InputError, Problem, problem_of
from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.site_list import cell_of, parse_site, site_cells
from hopscope.formats.projects import site_setting
from hopscope.formats.tables.records import Row
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at
from hopscope.project.site import SITE_FIELDS, Site
from hopscope.web.page.project_data.defaults import default_cells
from hopscope.web.page.storage.project import Entry, Project, random_key

_NAMES = ("site", *SITE_FIELDS)
_COLUMNS = {end: {name: getattr(columns_at(end), name) for name in _NAMES} for end in ENDS}
_PLACE_DIGITS = 5  # about a metre


@dataclass(eq=False)
class SiteEntry:
    """One site of the project, good or bad, with the ends of links that stand there."""

    row: Row
    key: str | None
    """Its key among the listed sites. None if only links give it."""
    site: Site | None
    problem: Problem | None = None
    ends: list[tuple[Entry, str]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.row.cells.get("site", "")


def sites_of(project: Project) -> list[Site]:
    """List the project's usable sites. The event `sites` says when they have changed."""
    return [entry.site for entry in site_entries(project) if entry.site]


def listed_rows(project: Project) -> dict[str, Row]:
    """Give the sites that exist with or without links, by key."""
    rows = (row for file in project.files for row in file.sites)
    return site_setting.listed_sites(rows, site_setting.changes_in(project.settings))


def site_entries(project: Project) -> list[SiteEntry]:
    """List the listed sites, and then the other places where links end. Ends within a metre are one site."""
    entries = [_entry(row, key) for key, row in listed_rows(project).items()]
    by_place: dict[tuple[float, float], list[SiteEntry]] = {}
    for entry in entries:
        if entry.site:
            by_place.setdefault(_place(entry.site), []).append(entry)
    for link in project.entries:
        for end in ENDS:
            cells = {name: text for name, column in _COLUMNS[end].items() if (text := cell_text(link.row, column))}
            place = _entry(Row(None, None, {name: cells.get(name, "") for name in ("lat", "lon")}), None).site
            if place is None:
                continue
            there = by_place.setdefault(_place(place), [])
            if not there:
                there.append(SiteEntry(Row(None, None, {}), None, None))
                entries.append(there[0])
            entry = next((one for one in there if one.name == cells.get("site")), there[0])
            entry.ends.append((link, end))
            if entry.key is None:
                entry.row = Row(None, None, cells | entry.row.cells)
    return [entry if entry.key else _of_links(entry) for entry in entries]


def _of_links(entry: SiteEntry) -> SiteEntry:
    """Complete a site that only links give. If a height of theirs is bad, the site still has its place."""
    link, end = entry.ends[0]
    cells = {"site": f"{link.name} {end.upper()}"} | entry.row.cells
    done = _entry(Row(None, None, cells), None)
    done.site = done.site or _parsed(tuple((name, cells[name]) for name in ("site", "lat", "lon")))[0]
    done.ends = entry.ends
    return done


def _entry(row: Row, key: str | None) -> SiteEntry:
    if row.fault:
        return SiteEntry(row, key, None, Problem(row.fault))
    return SiteEntry(row, key, *_parsed(tuple((name, cell_text(row, name)) for name in _NAMES if name in row.cells)))


@lru_cache(maxsize=20_000)  # every edit lists the sites again
def _parsed(cells: tuple[tuple[str, str], ...]) -> tuple[Site | None, Problem | None]:
    try:
        return parse_site(Row(None, None, dict(cells))), None
    except InputError as error:
        return None, problem_of(error)


def _place(site: Site) -> tuple[float, float]:
    return round(site.lat, _PLACE_DIGITS), round(site.lon, _PLACE_DIGITS)


def watch_sites(project: Project) -> None:
    """Announce `sites` whenever the project's sites have changed."""
    known: object = None

    def check() -> None:
        nonlocal known
        now = [(entry.key, entry.row, entry.ends) for entry in site_entries(project)]
        if now != known:
            known = now
            project.announce("sites")

    project.on("edit files restored", check)


def add_design(
    project: Project,
    links: Sequence[Mapping[str, float | str | None]] = (),
    sites: Iterable[Site] = (),
    replacing: Iterable[Entry] = (),
) -> list[Entry]:
    """Add links and sites, and delete the links in `replacing`, as one step of undo. Give the new links.

    Each link is its values by column. A name that is taken gets a number, and the project's targets fill empty columns.
    A site that the project has already is not added again.
    """
    gone = set(replacing)
    project.entries = [entry for entry in project.entries if entry not in gone]
    known = {(site.name, _place(site)) for site in sites_of(project)}
    if new := [site for site in sites if (site.name, _place(site)) not in known]:
        changes = site_setting.changes_in(project.settings)
        changes.cells.update({random_key(): site_cells(site) for site in new})
        project.settings[site_setting.KEY] = changes.to_json()
    taken = {entry.name for entry in project.entries}
    targets = default_cells(project)
    added = []
    for link in links:
        cells = targets | {name: cell_of(value) for name, value in link.items() if value is not None}
        stem = cells.get("link", "Link")
        cells["link"] = next(name for n in count(1) if (name := f"{stem} {n}" if n > 1 else stem) not in taken)
        taken.add(cells["link"])
        added.append(Entry(Row(None, None, cells), edited=True))
    project.entries += added
    if added or project.selected in gone:
        project.select(next(iter(added or project.entries), None))
    project.edit({})
    return added
