"""The project's sites and sectors, and the changes to them. A change to a site reaches all that stands there."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from hopscope.formats.links.cells import cell_text
from hopscope.formats.links.site_list import cell_of, site_cells
from hopscope.formats.projects.project_sites import AT_END, AT_HUB, SiteEntry, gather_sites, place_key, whole_cells
from hopscope.formats.projects.row_changes import RowChanges, file_of
from hopscope.formats.tables.records import Row
from hopscope.project.site import SITE_FIELDS, Site
from hopscope.web.page.project_data.defaults import default_cells
from hopscope.web.page.storage.project import Entry, Project, random_key
from hopscope.web.page.widgets import forms

_SHARED = ("site", "lat", "lon", "tower_m")
"""The cells that hold for everything at a site. Each antenna may have its own height."""
_OF_LINKS = ("link", *AT_END["a"].values(), *AT_END["b"].values())


class _Gathered(NamedTuple):
    source: object
    links: list[Row]
    listed: dict[str, Row]
    sectors: dict[str, Row]
    entries: list[SiteEntry]


def _gathered(project: Project) -> _Gathered:
    """Gather the sites again only if a list, its settings or the site of a link has changed."""
    links = [entry.row for entry in project.entries]
    source = [file.rows for file in project.files], [project.settings.get(key) for key in ("sites", "sectors")]
    known: _Gathered | None = project.site_cache
    if known is None or known.source != source or not _same_sites(known.links, links):
        listed, sectors = (_rows(project, kind) for kind in ("sites", "sectors"))
        known = project.site_cache = _Gathered(source, links, listed, sectors, gather_sites(listed, sectors, links))
    known.links[:] = links
    return known


def _same_sites(old: list[Row], new: list[Row]) -> bool:
    def facts(row: Row) -> list[object]:
        return [row.fault, *(cell_text(row, column) for column in _OF_LINKS)]

    return len(old) == len(new) and all(a is b or facts(a) == facts(b) for a, b in zip(old, new, strict=True))


def _rows(project: Project, kind: str) -> dict[str, Row]:
    rows = (row for file in project.files if file.kind == kind for row in file.rows)
    return RowChanges.of(project.settings, kind).applied_to(rows)


def site_entries(project: Project) -> list[SiteEntry]:
    """List the project's sites, good or bad. They must not be changed."""
    return _gathered(project).entries


def sites_of(project: Project) -> list[Site]:
    """List the project's usable sites. The event `sites` says when they have changed."""
    return [site for entry in site_entries(project) if (site := entry.site)]


def shared_site(project: Project, link: Entry, end: str) -> SiteEntry | None:
    """Find the named site at a link's end, if another link, a sector or a list has it too."""
    if not link.row.cells.get(AT_END[end]["site"]):
        return None
    at = project.entries.index(link), end
    site = next((entry for entry in site_entries(project) if at in entry.ends), None)
    return site if site and (site.keys or site.sectors or len(site.ends) > 1) else None


def sector_rows(project: Project) -> dict[str, Row]:
    """Give the project's sectors by key, as they were typed."""
    return _gathered(project).sectors


def listed_json(project: Project) -> list[dict[str, object]]:
    """Give the sites that a link table may name, as an argument for a task."""
    return [vars(entry.row) for entry in site_entries(project) if entry.keys or entry.sectors]


def watch_sites(project: Project) -> None:
    """Announce `sites` whenever the project's sites or sectors have changed."""
    known: object = None

    def check() -> None:
        nonlocal known
        if (now := (site_entries(project), sector_rows(project))) != known:
            known = now
            project.announce("sites")

    project.on("edit files restored changed", check)


@contextmanager
def changing(project: Project, kind: str) -> Iterator[RowChanges]:
    """Change the rows of `sites` or `sectors`. The caller then calls `project.touch` or `project.edit`."""
    changes = RowChanges.of(project.settings, kind)
    yield changes
    if changes.cells or changes.deleted:
        project.settings[kind] = changes.to_json()
    else:
        project.settings.pop(kind, None)


def add_rows(project: Project, kind: str, rows: Iterable[dict[str, str]]) -> None:
    """Add sites or sectors, each as its cells."""
    with changing(project, kind) as changes:
        changes.cells.update({random_key(): cells for cells in rows})
    project.touch()


def write_listed(project: Project, cells: Iterable[tuple[SiteEntry, Mapping[str, str]]]) -> None:
    """Write cells into the listed rows of sites, and into nothing else."""
    listed = _gathered(project).listed
    with changing(project, "sites") as changes:
        for entry, texts in cells:
            for key in entry.keys:
                changes.cells[key] = whole_cells(listed[key]) | dict(texts)


def change_site(project: Project, entry: SiteEntry, texts: Mapping[str, str]) -> None:
    """Write cells of a site, as one step of undo.

    Its name, position and tower go to all its links and sectors. A new height goes to those that had the old one.
    """
    known = _gathered(project)

    def own(row: Row, columns: Mapping[str, str]) -> dict[str, str]:
        follows = [name for name in _SHARED if name in texts]
        if "height_m" in texts and _is_at_height(row, columns, entry):
            follows.append("height_m")
        return {columns[name]: texts[name] for name in follows}

    links: dict[Entry, dict[str, str]] = {}
    for index, end in entry.ends:
        link = project.entries[index]
        if cells := own(link.row, AT_END[end]):
            links.setdefault(link, {}).update(cells)
    with changing(project, "sectors") as changes:
        for key in entry.sectors:
            row = known.sectors[key]
            # A sector with no position follows its site by name.
            cells = {
                name: text
                for name, text in own(row, AT_HUB).items()
                if row.cells.get(name) or name not in ("lat", "lon")
            }
            changes.cells[key] = whole_cells(row) | cells
    served = [other for other in known.entries if entry.sectors and other.row.cells.get("serving_hub") == entry.name]
    renamed = [(other, {"serving_hub": texts["site"]}) for other in served if "site" in texts]
    write_listed(project, [(entry, texts), *renamed])
    if links:
        project.edit(links)
    else:
        project.touch()


def _is_at_height(row: Row, columns: Mapping[str, str], entry: SiteEntry) -> bool:
    """Tell whether a link's end or a sector has no height of its own, or that of its site."""
    if not (text := cell_text(row, columns["height_m"])):
        return not row.cells.get(columns["altitude_m"])
    field = SITE_FIELDS["height_m"]
    return forms.parsed(field, text) == forms.parsed(field, entry.row.cells.get("height_m", ""))


def delete_site(project: Project, entry: SiteEntry) -> None:
    """Delete a site with its links and sectors, as one step of undo."""
    for kind, keys in (("sites", entry.keys), ("sectors", entry.sectors)):
        with changing(project, kind) as changes:
            for key in keys:
                changes.delete(key)
    add_design(project, replacing=[project.entries[index] for index, _ in entry.ends])


def forget_deletions(project: Project, file: str) -> None:
    """Forget which rows of a file were deleted, so that they come back if the file does."""
    for kind in ("sites", "sectors"):
        with changing(project, kind) as changes:
            changes.deleted[:] = [key for key in changes.deleted if file_of(key) != file]


def add_design(
    project: Project,
    links: Sequence[Mapping[str, float | str | None]] = (),
    sites: Iterable[Site] = (),
    replacing: Iterable[Entry] = (),
) -> list[Entry]:
    """Add links and sites, and delete the links in `replacing`, as one step of undo. Give the new links.

    Each link is its values by column. A name that is taken gets a number, and the project's targets fill empty columns.
    A site that is listed already is not added again.
    """
    known = {(entry.name, place_key(entry.place)) for entry in site_entries(project) if entry.place and entry.keys}
    with changing(project, "sites") as changes:
        new = (site for site in sites if (site.name, place_key((site.lat, site.lon))) not in known)
        changes.cells.update({random_key(): site_cells(site) for site in new})
    gone = set(replacing)
    project.entries = [entry for entry in project.entries if entry not in gone]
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
