"""`hopscope hubs`: find the best hub and sector for each subscriber."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hopscope.cli.common import console, online
from hopscope.cli.common.climate_flags import add_climate, climate_files
from hopscope.cli.common.inputs import add_files
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.output import add_output, finish
from hopscope.errors import InputError
from hopscope.formats.answers import answers_for
from hopscope.formats.faults import naming
from hopscope.formats.library import library_of, open_file
from hopscope.formats.links import hub_tables
from hopscope.formats.links.link_table import link_table, links_csv
from hopscope.formats.links.site_list import cell_of, read_site_rows
from hopscope.formats.projects import project_sites
from hopscope.formats.projects.project_reader import Unpacked, is_project, unpack
from hopscope.formats.rasters.opening import open_land_cover, open_terrain
from hopscope.formats.tables.records import Row
from hopscope.geo import geodesic
from hopscope.notes import Note
from hopscope.project.hubs import HUB_OPTION_FIELDS, SECTOR_FIELDS, HubOptions, Sector, Subscriber
from hopscope.project.library import Library
from hopscope.reports.hubs.section import hubs_section, hubs_summary
from hopscope.reports.hubs.tables import subscribers_csv
from hopscope.terrain.mosaic import Terrain

_FOR_ALL_SECTORS = {name: SECTOR_FIELDS[name] for name in ("frequency_mhz", "radio")}
_MARGIN_KM = 1.0
_SHARED_SECTOR = (
    "Check {file} with `hopscope report --no-interference`. Its hops already hold the interference between sectors. "
    "Without that flag, the hops of one sector count as separate transmitters, and they fail."
)


class _Rows(NamedTuple):
    sectors: list[Row]
    subscribers: list[Row]
    notes: list[Note]


def register(commands: console.Commands) -> None:
    summary = "Find the best hub and sector for each subscriber, with its levels, capacity and mast."
    parser = console.add_command(commands, "hubs", summary, _run)
    parser.add_argument("sectors", type=Path, metavar="SECTORS", help="The table of sectors, or a project file.")
    words = "The list of subscribers. Without it, the project's."
    parser.add_argument("subscribers", type=Path, nargs="?", metavar="SUBSCRIBERS", help=words)
    add_files(parser, ["--with"], "antenna patterns, radio tables, climate, and the sites of the hubs")
    console.add_land_cover(parser)
    add_climate(parser)
    add_fields(parser, _FOR_ALL_SECTORS | HUB_OPTION_FIELDS)
    words = "Write a link table with the hop of each subscriber that is served, for `report --no-interference`."
    parser.add_argument("--write-links", type=Path, metavar="FILE.csv", help=words)
    add_output(parser, [".csv"])


def _run(args: argparse.Namespace) -> int:
    from hopscope.studies.hubs.study import serve_subscribers  # the other commands start sooner without SciPy

    if args.write_links:
        console.check_output(
            args.write_links, [".csv"], filter(None, [args.sectors, args.subscribers, *args.side_files])
        )
    project = _project(args)
    saved = project_sites.hub_option_texts(project.manifest.settings) if project else {}
    values = Row(None, None, saved).values(HUB_OPTION_FIELDS) | read_fields(args, HUB_OPTION_FIELDS)
    options = HubOptions(**values)
    library = _library(args)
    rows = _rows(args, project, library)
    console.say_warnings(rows.notes)
    filled = {name: cell_of(value) for name, value in read_fields(args, _FOR_ALL_SECTORS).items()}
    whole = [
        row.written({name: text for name, text in filled.items() if not row.cells.get(name)}) for row in rows.sectors
    ]
    sectors = hub_tables.records_of(whole, hub_tables.parse_sector)
    subscribers = hub_tables.records_of(rows.subscribers, hub_tables.parse_subscriber)
    problems = sectors.problems + subscribers.problems
    console.say_problems(problems)
    if not (sectors.records and subscribers.records):
        raise InputError(f"there is no usable {'subscriber' if sectors.records else 'sector'}")

    terrain = _terrain(args, sectors.records, subscribers.records, options)
    links = link_table(project.rows, []).links if project else []
    plan = serve_subscribers(
        sectors.records,
        subscribers.records,
        terrain,
        options,
        library,
        links=links,
        unread_sectors=len(sectors.problems),
        progress=_progress(),
    )
    console.say_problems(plan.problems)
    console.say_warnings(plan.warnings)
    problems += plan.problems
    if args.write_links:
        hops = (one.link for one in plan.subscribers if one.served and one.link)
        written = [Row(None, None, {name: cell_of(value) for name, value in hop.items()}) for hop in hops]
        args.write_links.write_bytes(links_csv(written).encode())
        if any(one.subscribers > 1 for one in plan.sectors):
            console.say_warnings([_SHARED_SECTOR.format(file=args.write_links.name)])
    status = finish(
        args,
        plan.to_json() | {"errors": [str(problem) for problem in problems]},
        lambda: hubs_summary(plan),
        lambda: hubs_section(replace(plan, problems=[])),
        problems + library.problems + terrain.problems,
        {".csv": lambda: subscribers_csv([vars(one) for one in plan.subscribers]).encode()},
    )
    if any(one.cause == "terrain" for one in plan.subscribers):
        console.say("error: some paths have no terrain. Name its files with --dem, or fetch it with --online")
        return console.PARTLY_DONE
    return status


def _project(args: argparse.Namespace) -> Unpacked | None:
    """Open SECTORS if it is a project, and add its files to those that the flags name."""
    if not is_project(args.sectors):
        return None
    project = unpack(args.sectors, terrain_given=bool(args.dem))
    args.dem = project.of_kind("terrain") + args.dem
    args.fallback_dem = project.of_kind("terrain", fallback=True) + args.fallback_dem
    args.answer = [f"{key}={text}" for key, text in project.answers.items()] + args.answer
    args.side_files = project.side_files + args.side_files
    args.land_cover = args.land_cover or project.of_kind("land cover") or None
    return project


def _library(args: argparse.Namespace) -> Library:
    paths, answers = [*args.side_files, *climate_files(args)], console.answers(args)
    files = {path: open_file(path, answers_for(path, answers), paths) for path in paths}
    library = library_of(files)
    console.say_warnings(text for opened in files.values() for text in opened.warnings)
    console.say_problems(library.problems)
    return library


def _rows(args: argparse.Namespace, project: Unpacked | None, library: Library) -> _Rows:
    """Read the sectors and the subscribers. A site that has a hub's name gives its position, and is no subscriber."""
    answers = console.answers(args)
    listed: list[Row] = []
    notes: list[Note] = []
    if args.subscribers:
        listed, notes = read_site_rows(args.subscribers, answers_for(args.subscribers, answers))
    if project:
        sites, sectors = project.listed(library)
        entries = project_sites.gather_sites(sites, sectors, project.rows)
        own = [entry.row for entry in project_sites.subscriber_entries(entries, project.manifest.settings)]
        return _Rows(list(project_sites.hub_rows(entries, sectors).values()), listed or own, project.notes + notes)
    if not args.subscribers:
        raise InputError("name the list of subscribers after the table of sectors")
    with naming(args.sectors):
        rows, more = hub_tables.read_sector_rows(args.sectors, answers_for(args.sectors, answers))
    hubs = {row.cells.get("hub", "").casefold() for row in rows}
    others = [row for row in listed if row.cells["site"].casefold() not in hubs]
    return _Rows(hub_tables.with_hubs(rows, [*library.rows("sites"), *listed]), others, more + notes)


def _terrain(
    args: argparse.Namespace, sectors: list[Sector], subscribers: list[Subscriber], options: HubOptions
) -> Terrain:
    """Open the terrain, and fetch what it lacks between each hub and the subscribers in range, if that is asked for."""
    answers = console.answers(args)
    cover = open_land_cover(args.land_cover, args.legend, answers=answers) if args.land_cover else None
    terrain = open_terrain(args.dem, answers=answers, fallback=args.fallback_dem, land_cover=cover)
    console.say_problems(terrain.problems)
    if online.is_asked(args):
        from hopscope.studies.profile.needs import Need, area_around

        places = np.array([(one.lat, one.lon) for one in subscribers])
        areas = []
        for hub in {(sector.lat, sector.lon) for sector in sectors}:
            in_range = geodesic.inverse(*hub, *places.T)[0] <= 1000 * options.number("max_km")
            areas.append(area_around([hub, *places[in_range]], _MARGIN_KM))
        terrain = online.with_fetched(args, terrain, Need(areas=areas))
    return console.with_ground(terrain)


def _progress() -> Callable[[float, str], None]:
    say = console.occasional_say()
    return lambda done, words: say(f"{words}: {done:.0%}")
