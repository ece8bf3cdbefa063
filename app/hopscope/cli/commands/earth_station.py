"""`hopscope earth-station`."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hopscope.cli.common import console
from hopscope.cli.common.inputs import add_files, load
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.output import add_output, finish
from hopscope.errors import InputError, Problem
from hopscope.formats.faults import fault_in
from hopscope.formats.kinds.earth_stations import KINDS
from hopscope.formats.library import read_library
from hopscope.formats.links.link_table import LinkTable
from hopscope.formats.projects.project_reader import is_project, open_project
from hopscope.formats.tables.records import Row
from hopscope.project.earth_station.columns import EARTH_FIELDS, EARTH_OPTION_FIELDS
from hopscope.project.earth_station.station import KIND, EarthOptions, EarthStation
from hopscope.project.library import Library
from hopscope.reports.core.markup import Html, join, tag, titled
from hopscope.terrain.mosaic import Terrain

if TYPE_CHECKING:
    from hopscope.studies.earth_station.records import EarthResult

_SUFFIXES = (".geojson", ".kml")
_FLAGS = {name: replace(field, required=False) for name, field in EARTH_FIELDS.items()}


def register(commands: console.Commands) -> None:
    words = "An earth station's look angles, horizon, coordination contours and interference."
    parser = console.add_command(commands, "earth-station", words, run)
    words = "the earth-station table, or a project file. Flags override its columns, or describe a station without it"
    parser.add_argument("stations", nargs="?", type=Path, metavar="STATIONS", help=words)
    parser.add_argument("--station", metavar="NAME", help="only this one of the table")
    parser.add_argument("--links", type=Path, metavar="LINKS", help="the link table, for the second stage")
    add_files(parser, ["--with"], "antenna patterns, equipment tables, climate")
    add_fields(parser, _FLAGS | EARTH_OPTION_FIELDS)
    add_output(parser, _SUFFIXES)


def run(args: argparse.Namespace) -> int:
    from hopscope.reports.earth_station.features import earth_bytes  # the other commands start sooner without these
    from hopscope.studies.earth_station.study import earth_station

    typed, chosen = read_fields(args, _FLAGS), read_fields(args, EARTH_OPTION_FIELDS)
    in_project = bool(args.stations and is_project(args.stations))
    table, terrain, library, saved = _project(args) if in_project else _files(args)
    stations, faults = (library.rows(KIND), []) if in_project else _stations(args, typed)
    console.say_problems([*faults, *table.problems])
    problems = [*terrain.problems, *library.problems, *faults, *table.problems]
    if args.station is not None:
        known = ", ".join(station.name for station in stations[:10])
        if not (stations := [station for station in stations if station.name == args.station]):
            raise InputError(f"there is no earth station '{args.station}'. The usable ones are: {known}")
    options, results = EarthOptions(**saved | chosen), []
    for station in stations:
        try:
            results.append(earth_station(replace(station, **typed), terrain, options, library, links=table.links))
            console.say_warnings(f"{station.name}: {text}" for text in results[-1].warnings)
            faults = [Problem(text) for text in results[-1].errors]
        except InputError as error:
            faults = [Problem(f"{station.name}: {str(error).removeprefix(f'{station.name} ')}")]
        console.say_problems(faults)
        problems += faults
    if not results:
        raise InputError("there is no usable earth station")
    plain = {"stations": [result.to_json() for result in results], "errors": [str(problem) for problem in problems]}
    writers = {suffix: partial(earth_bytes, results, suffix) for suffix in _SUFFIXES}
    return finish(args, plain, partial(_summary, results), partial(_sections, results, terrain), problems, writers)


def _project(args: argparse.Namespace) -> tuple[LinkTable, Terrain, Library, dict[str, Any]]:
    if args.links or args.side_files or args.fallback_dem:
        raise InputError("a project brings its own links and side files; only --dem can be added to it")
    project = open_project(args.stations, dem=args.dem)
    console.say_warnings(project.warnings)
    console.say_problems(project.terrain.problems + project.library.problems)
    saved = Row(None, None, project.settings.get("earth", {})).values(EARTH_OPTION_FIELDS)
    return project.table, project.terrain, project.library, saved


def _files(args: argparse.Namespace) -> tuple[LinkTable, Terrain, Library, dict[str, Any]]:
    if args.links:
        loaded = load(args)
        return loaded.table, loaded.terrain, loaded.library, {}
    answers = console.answers(args)
    terrain = console.load_terrain(args.dem, answers, args.fallback_dem) if args.dem or args.fallback_dem else None
    library = read_library(args.side_files, answers)
    console.say_problems(library.problems)
    return LinkTable([], [], []), terrain or Terrain([]), library, {}


def _stations(args: argparse.Namespace, typed: dict[str, Any]) -> tuple[list[EarthStation], list[Problem]]:
    if args.stations is None:
        if missing := [name for name, field in EARTH_FIELDS.items() if field.required and name not in typed]:
            raise InputError(f"give an earth-station table, or --{', --'.join(missing).replace('_', '-')}")
        return [EarthStation(**typed)], []
    with fault_in(args.stations.name):
        stations, problems, notes = KINDS[0].read(args.stations, console.answers(args))
    console.say_warnings(notes)
    return stations, problems


def _summary(results: list["EarthResult"]) -> Html:
    from hopscope.reports.earth_station.tables import earth_tables, look_summary

    return join(join([tag("h2", one.name), look_summary(one), titled(earth_tables(one))]) for one in results)


def _sections(results: list["EarthResult"], terrain: Terrain) -> Html:
    from hopscope.reports.earth_station.charts import earth_section  # matplotlib loads only when it is needed

    return join(earth_section(result, terrain) for result in results)
