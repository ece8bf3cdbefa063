"""Placing and moving the open link's sites on the map."""

import js
from pyodide.ffi import create_proxy

from hopscope.errors import InputError
from hopscope.formats.links.cells import cell_text
from hopscope.formats.projects.project_sites import AT_END, SiteEntry
from hopscope.formats.tables.records import Row
from hopscope.geo.text import parse_angle
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at
from hopscope.reports.core import units
from hopscope.reports.core.markup import join, tag
from hopscope.web.page.shell.activity import Activity, sentence
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage.project import Entry, Project
from hopscope.web.page.storage.sites import change_site, site_entries
from hopscope.web.page.widgets import dom

EDITING_TABS = ("link", "design", "reliability")
_RADII_M = (50, 100, 250, 500, 1000, 2500)
Site = tuple[float, float]


class SiteEditor:
    """Lets the user place, drag and join the selected link's sites on the map."""

    def __init__(self, project: Project, pool: Pool, activity: Activity) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._tools = js.hopscope.map.sites
        self._others: list[SiteEntry] = []
        self._shown: object = None
        self._said: tuple[Row | None, str] = (None, "")
        self._tools.onPlace = create_proxy(self._place)
        dom.on("#site-tools", "change", lambda choice: project.keep("snap_m", choice.value))
        project.on("selection results tab units restored sites", self._render)

    def _render(self) -> None:
        project = self._project
        entry = self._project.selected
        if project.tab not in EDITING_TABS:
            entry = None
        ends = {end: site for end in ENDS if entry and (site := site_of(entry, end))}
        placing = next((end for end in ENDS if entry and not cell_text(entry.row, columns_at(end).lat).strip()), "")
        self._others = [site for site in site_entries(project) if site.place and not _only_of(site, entry, project)]
        others = [site.place for site in self._others]
        self._tools.show(*dom.through_json([ends, others, placing]))
        words = self._advice(entry, placing) if entry else ""
        snap = project.settings.get("snap_m", "")
        dom.find("#site-tools").hidden = entry is None or not (words or project.terrain_box)
        if (words, snap, units.system()) != self._shown:
            self._shown = words, snap, units.system()
            radii = (tag("option", units.text(m, "m", 0), value=m, selected=str(m) == snap) for m in _RADII_M)
            choice = tag("select", tag("option", "off", value=""), *radii, id="snap")
            dom.show("#site-tools", join([tag("p", words, role="status"), tag("label", "Snap to summit ", choice)]))

    def _advice(self, entry: Entry, placing: str) -> str:
        said = self._said[1] if self._said[0] is entry.row else ""  # a later edit, or Undo, outdates it
        if placing:
            step = f"Click the map to place site {placing.upper()}, or type its coordinates."
        else:
            step = "" if cell_text(entry.row, "frequency_mhz") else "Now type the link's frequency."
        return f"{said} {step}".strip()

    def _place(self, end: str, lat: float, lon: float, joined: int) -> None:
        if entry := self._project.selected:
            other = self._others[joined] if joined >= 0 else None
            self._activity.start(f"site {end}", "Placing the site", self._move(entry, end, (lat, lon), other))

    async def _move(self, entry: Entry, end: str, site: Site, joined: SiteEntry | None) -> None:
        project = self._project
        at = (project.entries.index(entry), end)
        own = next((other for other in site_entries(project) if at in other.ends), None)
        words = []
        if joined and joined == own:
            joined = None  # a short drag of a shared site, not a drop on another
        if not joined and (radius_m := project.settings.get("snap_m")):
            try:
                top = (await self._pool.run("profile.summit", lat=site[0], lon=site[1], radius_m=float(radius_m))).value
                site = top["lat"], top["lon"]
                words.append(
                    f"Snapped {units.text(top['moved_m'], 'm', 0)} to ground at {units.text(top['ground_m'], 'm', 0)}."
                )
            except InputError as error:
                words.append(f"Not snapped. {sentence(error)}")
        texts = {"lat": f"{site[0]:.6f}", "lon": f"{site[1]:.6f}"}
        own = next((other for other in site_entries(project) if at in other.ends), None)
        if joined:
            names = ("lat", "lon", "site", "tower_m") if joined.is_named else ("lat", "lon", "tower_m")
            cells = {"site": ""} | {name: joined.row.cells.get(name, "") for name in names}
            project.edit({entry: {AT_END[end][name]: text for name, text in cells.items()}})
            words.append(f"Joined to {joined.name}.")
        elif own:
            change_site(project, own, texts)
            if len(own.ends) > 1:
                words.append(f"The {len(own.ends)} links at this site moved with it.")
        else:
            project.edit({entry: {AT_END[end][name]: text for name, text in texts.items()}})
        self._said = entry.row, " ".join(words)
        self._render()


def _only_of(site: SiteEntry, entry: Entry | None, project: Project) -> bool:
    """Tell whether a site is nothing but an end of this link."""
    return not (site.keys or site.sectors) and all(project.entries[index] is entry for index, _ in site.ends)


def site_of(entry: Entry, end: str) -> Site | None:
    """Give the latitude and longitude of a link's end, or None if they are missing or unusable."""
    try:
        lat = parse_angle(cell_text(entry.row, columns_at(end).lat), "lat")
        lon = parse_angle(cell_text(entry.row, columns_at(end).lon), "lon")
    except InputError:
        return None
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
