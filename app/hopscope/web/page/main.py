"""Building the page from its parts."""

import asyncio
import gc
from contextlib import suppress
from importlib import import_module

import js

from hopscope.errors import InputError
from hopscope.reports.core import units
from hopscope.web.page.interference.network.live import LiveCheck, live_check
from hopscope.web.page.interference.network.study import network_study
from hopscope.web.page.links.place import Place as Links
from hopscope.web.page.online.climate_maps import restore_maps
from hopscope.web.page.page import Page
from hopscope.web.page.project_data.defaults import fill_new_links
from hopscope.web.page.project_data.table.watch import watch_tables
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.downloads import offer_links
from hopscope.web.page.shell.map_view import MapView
from hopscope.web.page.shell.places import Places
from hopscope.web.page.shell.planner import Planner
from hopscope.web.page.shell.pool import CHARTS, STUDIES, Pool
from hopscope.web.page.storage.project import Project
from hopscope.web.page.storage.workspace import open_workspace
from hopscope.web.page.widgets import dom, unit_inputs

_MOST_WORKERS = 8
_PARTS = {
    "#all-links": "links.all_links.AllLinks",
    "#sites": "links.sites_view.View",
    "#interference-place": "interference.place.Place",
    "#coverage-place": "coverage.place.Place",
    "#report-pane": "report.tab.Tab",
    "#files-pane": "online.terrain_settings.TerrainSettings",
    "#equipment-pane": "project_data.equipment.tab.Tab",
    "#table-pane": "project_data.table.tab.Tab",
    "#project-settings-pane": "project_data.settings_view.Settings",
}
"""The class that fills each container. Its code is loaded when the container is first shown."""
_INNER = {"#files-pane": "#terrain-settings"}
"""Where a part goes if it fills only some of its container."""


def start() -> None:
    """Build the page, and open the project that the address or the browser's storage gives."""
    units.choose(js.document.documentElement.dataset.units)
    gc.set_threshold(50_000)  # thousands of results would else be searched for cycles again and again
    project = Project()
    pool = Pool(_pool_size(), project.mounts)
    activity = Activity(pool)
    interference = live_check(project, pool, activity)
    places = Places(project, lambda within: _fill(page, within))
    page = Page(project, pool, activity, MapView(project, pool, activity), places)
    Links(page, "#link-view")
    watch_tables(page)
    network_study(page)
    offer_links(project)
    unit_inputs.change_units(units.system())
    dom.on('#settings [name="units"]', "change", lambda select: _change_units(page, select.value))
    planner = Planner(page)
    places.show_first()
    project.on("read", lambda: fill_new_links(project))  # before the history notes what the files gave
    if not js.hopscope.embedded:  # an embed shows every visitor the same result, and leaves their storage alone
        restore_maps(page)
    open_workspace(project, pool, activity)
    planner.take()
    activity.start("warm", None, _warm(page, interference))


def _pool_size() -> int:
    """Choose one worker for each core, but at most one for each GB of memory. `?workers=N` overrides this."""
    asked = js.URLSearchParams.new(js.location.search).get("workers")
    if asked and asked.isdecimal():
        return min(max(int(asked), 1), 4 * _MOST_WORKERS)
    memory_gb = getattr(js.navigator, "deviceMemory", _MOST_WORKERS)
    return max(int(min(js.navigator.hardwareConcurrency or 2, memory_gb, _MOST_WORKERS)), 1)


async def _warm(page: Page, interference: LiveCheck) -> None:
    """Load what the first chart and the first study need, after the first links are computed."""
    pool, activity = page.pool, page.activity
    await pool.started
    for job in ("files", "links", "relief"):
        await activity.finished(job)
    if not any(entry.result for entry in page.project.entries):
        # The first verdict goes before the first chart, so a second worker starts before this one loads matplotlib.
        await asyncio.gather(pool.run("data.terrain.warm", CHARTS), pool.run("data.terrain.warm", STUDIES))
        for job in ("terrain", "files", "links"):
            await activity.finished(job)
    with suppress(InputError):  # a failed download is tried again, and reported, by the task that needs it
        await asyncio.gather(pool.run("charts.pairs.warm", CHARTS), pool.run("terrain_scatter.warm", STUDIES))
    interference.study_worker_ready = True


def _change_units(page: Page, system: str) -> None:
    unit_inputs.change_units(system)
    page.activity.redraw()
    page.project.announce("units")


def _fill(page: Page, shown: str) -> None:
    """Make the part that belongs in a container."""
    if shown in _PARTS:
        module, _, name = _PARTS[shown].rpartition(".")
        getattr(import_module(f"{__package__}.{module}"), name)(page, _INNER.get(shown, shown))
