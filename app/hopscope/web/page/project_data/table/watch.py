"""Placing links at their sites and checking them, whether or not the Table tab is open."""

import asyncio
from typing import Any

from hopscope.formats.links.cells import unplaced
from hopscope.formats.tables.records import Row
from hopscope.notes import Note
from hopscope.phrases import joined
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import Entry
from hopscope.web.page.storage.sites import listed_json, sites_of

_PLACE = ("link", "site_a", "site_b", "lat_a", "lon_a", "lat_b", "lon_b")


def watch_tables(page: Page) -> None:
    """Start the checks. Call this after the link list is made, so that links are placed before they are computed."""
    page.project.on("files", lambda: _files_changed(page))
    page.project.on("sites", lambda: _sites_changed(page))
    page.project.on("tab", lambda: _hand_over(page))
    page.project.on("results", lambda: _check_passives(page))


def _check_passives(page: Page) -> None:
    """Warn of passives whose link is gone. A passive names its link, so a renamed link becomes a direct path."""

    async def warn() -> None:
        names = [entry.name for entry in page.project.entries]
        page.activity.retell("passives", "warning", (await page.pool.run("links.strays", names=names)).value)

    if any(file.kind == "passives" for file in page.project.files):
        page.activity.start("passives", "Checking the passives", warn())
    else:
        page.activity.retell("passives", "warning", [])


def _hand_over(page: Page) -> None:
    """Withdraw the warnings about coordinates in the Table tab, which shows them with buttons that mend them."""
    if page.project.tab == "table":
        page.activity.retell("coordinates", "warning", [])


def _files_changed(page: Page) -> None:
    project = page.project
    waiting = [entry for entry in project.entries if unplaced(entry.row)]
    if waiting and listed_json(project):
        page.activity.stop("links")
        page.activity.start("sites", "Placing links at their sites", _place(page, waiting))
    elif project.entries:
        page.activity.start("sites", "Checking coordinates", _warn(page))


def _sites_changed(page: Page) -> None:
    """Place the links that waited for a site which the user has now typed."""
    if page.project.tab == "sites" and any(unplaced(entry.row) for entry in page.project.entries):
        names = {site.name.casefold() for site in sites_of(page.project)}
        waiting = (entry.row.cells[f"site_{end}"] for entry in page.project.entries for end in unplaced(entry.row))
        if any(name.casefold() in names for name in waiting):
            _files_changed(page)


async def _place(page: Page, entries: list[Entry]) -> None:
    rows = [entry.row_json() for entry in entries]
    answer = await page.pool.run("link_files.place", rows=rows, listed=listed_json(page.project))
    for entry, row in zip(entries, answer.value, strict=True):
        entry.row = Row(**row)
        entry.stale = True
    if not all(unplaced(entry.row) for entry in entries):
        page.project.touch()
    page.project.announce("edit")
    await _warn(page)


async def _warn(page: Page) -> None:
    await asyncio.sleep(0.02)  # the links go to the workers first, and this then runs while the list is drawn
    found = await suspect_coordinates(page, list(page.project.entries))
    if page.project.tab != "table":
        notes = (Note.from_json(item["note"]) for item in found[:3])
        words: list[str] = [joined(" ", [note, "Mend this in Project > Import a table."]) for note in notes]
        page.activity.retell("coordinates", "warning", words)


def _place_cells(row: Row) -> dict[str, str]:
    """Give a row's names and coordinates. They are empty for a faulty row, whose cells may be in the wrong columns."""
    return {name: "" if row.fault else row.cells.get(name, "") for name in _PLACE}


async def suspect_coordinates(page: Page, entries: list[Entry]) -> list[dict[str, Any]]:
    """Ask a worker which links have suspect coordinates, and how to mend them."""
    rows = [{"file": None, "line": None, "cells": _place_cells(e.row), "units": e.row.units} for e in entries]
    listed = listed_json(page.project)
    return (await page.pool.run("link_files.find_suspect_coordinates", rows=rows, listed=listed)).value if rows else []
