"""Puts the page together."""

import asyncio
from typing import Any

import js

from hopscope.web.page import dom
from hopscope.web.page.activity import Activity
from hopscope.web.page.clear_air_view import ClearAirView
from hopscope.web.page.downloads import Downloads
from hopscope.web.page.files_view import FilesView
from hopscope.web.page.link_list import LinkList
from hopscope.web.page.link_view import LinkView
from hopscope.web.page.loss_map_view import LossMapView
from hopscope.web.page.map_view import MapView
from hopscope.web.page.pool import CHARTS, STUDIES, Pool
from hopscope.web.page.project import Project
from hopscope.web.page.rain_view import RainView
from hopscope.web.page.scatter_view import ScatterView
from hopscope.web.page.station_picker import StationPicker
from hopscope.web.page.study_tab import Page

_MOST_WORKERS = 8


def start() -> None:
    project = Project()
    pool = Pool(_pool_size(), project.mounts)
    activity = Activity(pool)
    LinkList(project, pool, activity)
    LinkView(project, pool, activity)
    map_view = MapView(project, pool, activity)
    page = Page(project, pool, activity, map_view, StationPicker(project, "#stations"))
    Downloads(project, pool, activity, [tab(page) for tab in (ScatterView, ClearAirView, LossMapView, RainView)])
    dom.on("nav", "click", lambda button: _open_tab(project, button), within="[data-tab]")
    FilesView(project, pool, activity).take_queued()
    activity.start("warm", None, _warm(pool, activity))


def _pool_size() -> int:
    """One a core, and no more than one for each GB of memory, unless the address says `?workers=N`."""
    asked = js.URLSearchParams.new(js.location.search).get("workers")
    if asked and asked.isdecimal():
        return min(max(int(asked), 1), 4 * _MOST_WORKERS)
    memory_gb = getattr(js.navigator, "deviceMemory", _MOST_WORKERS)
    return max(int(min(js.navigator.hardwareConcurrency or 2, memory_gb, _MOST_WORKERS)), 1)


async def _warm(pool: Pool, activity: Activity) -> None:
    """Loads what the first chart and the first study need, once the first numbers are out."""
    await pool.started
    for job in ("files", "links", "relief"):
        await activity.finished(job)
    await asyncio.gather(pool.run("charts.warm", CHARTS), pool.run("scatter.warm", STUDIES))


def _open_tab(project: Project, chosen: Any) -> None:
    project.tab = chosen.dataset.tab
    for button in dom.find_all("nav [data-tab]"):
        is_open = button.dataset.tab == project.tab
        button.setAttribute("aria-selected", str(is_open).lower())
        dom.find(f"#{button.dataset.tab}-pane").hidden = not is_open
    project.announce("tab")
