"""The command `hopscope scatter`: terrain scatter for one pair of stations, or for many."""

import argparse
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hopscope.cli.common import console, inputs, output
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.processes import run_tasks
from hopscope.cli.common.stations import add_stations, load_stations
from hopscope.errors import InputError, Problem
from hopscope.formats.json_text import json_text
from hopscope.formats.rasters.opening import open_land_cover, open_terrain
from hopscope.formats.tables.points import read_gamma_table, read_noted_structures
from hopscope.geo.text import format_position
from hopscope.phrases import phrase
from hopscope.project.options.terrain_scatter import NUMBER_FIELDS, ScatterOptions
from hopscope.project.station import Station
from hopscope.reports.core import units
from hopscope.reports.core.numbers import number
from hopscope.reports.exports import SCATTER_SUFFIXES, scatter_bytes
from hopscope.reports.terrain_scatter.tables import WHAT_IF_LABELS, comparison, method_line, what_if_label, what_if_unit
from hopscope.studies.terrain_scatter.layers import LAYER_NAMES
from hopscope.studies.terrain_scatter.pair import ScatterResult, terrain_scatter
from hopscope.studies.terrain_scatter.what_if import scatter_what_if
from hopscope.terrain.mosaic import Terrain


def register(commands: console.Commands) -> None:
    """Add the command `scatter`."""
    summary = "Find the interference that terrain scatters between two stations (ITU-R F.1096-1)."
    parser = console.add_command(commands, "scatter", summary, run)
    add_stations(parser, "a link's end such as L03:a, `all`, or settings such as L03:a,height_m=20")
    add = parser.add_argument
    method = parser.add_mutually_exclusive_group()
    method.add_argument("--exact", dest="method", action="store_const", const="exact", help="Sum all the terrain.")
    method.add_argument(
        "--sector",
        dest="method",
        action="store_const",
        const="sector",
        help="Sum only where the 30 dB beam sectors cross.",
    )
    parser.set_defaults(method=ScatterOptions.method)
    add_fields(parser, NUMBER_FIELDS)
    add("--annex3", action="store_true", help="Find effective areas by the approximation of F.1096 Annex 3.")
    console.add_land_cover(parser)
    add(
        "--gamma-table",
        type=Path,
        metavar="CSV",
        help="Scattering coefficients by land-cover class, in the columns code and gamma_db.",
    )
    add(
        "--structures",
        type=Path,
        metavar="CSV",
        help="Buildings and towers, in the columns lat, lon, height_m and width_m.",
    )
    add(
        "--what-if",
        metavar="NAME=V1,V2,...",
        help=f"Repeat the study with other values of one of: {', '.join(WHAT_IF_LABELS)}.",
    )
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"Write a file: {', '.join(SCATTER_SUFFIXES)}. It may be repeated.",
    )
    add("--layer", choices=LAYER_NAMES, default="density", help="The map to write (default density).")
    add("--workers", type=int, default=1, metavar="N", help="Processes for `all` and --what-if (default 1).")
    output.add_units(parser)
    console.add_json(parser)


class _Study:
    """The terrain and options of a run. It pickles as its arguments, so another process opens the files again."""

    def __init__(self, args: argparse.Namespace, terrain: Terrain | None = None) -> None:
        self._args = args
        answers = console.answers(args)
        self.terrain = terrain or open_terrain(args.dem, answers=answers, fallback=args.fallback_dem)
        if args.gamma_table and not args.land_cover:
            raise InputError("--gamma-table needs --land-cover")
        land_cover = open_land_cover(args.land_cover, args.legend, answers=answers) if args.land_cover else None
        structures, bad_structures, self.notes = (
            read_noted_structures(args.structures, answers) if args.structures else ([], [], [])
        )
        table, bad_classes = read_gamma_table(args.gamma_table, answers) if args.gamma_table else ({}, [])
        self.problems = [*(land_cover.problems if land_cover else []), *bad_structures, *bad_classes]
        self.options = ScatterOptions(
            method=args.method,
            **read_fields(args, NUMBER_FIELDS),
            annex3=args.annex3,
            land_cover=land_cover,
            gamma_table_db=table,
            structures=structures,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _Study, (self._args,)


def run(args: argparse.Namespace) -> int:
    """Run the study, print it, and return the exit status."""
    many = "all" in (args.tx, args.rx)
    if many and (args.out or args.what_if):
        raise InputError("--out and --what-if need one transmitter and one receiver")
    for path in args.out:
        given = [args.links, *args.dem, *(args.land_cover or []), *filter(None, [args.structures, args.gamma_table])]
        console.check_output(path, SCATTER_SUFFIXES, given)
    loaded = inputs.load(args)
    transmitters, receivers, problems = load_stations(args, loaded)
    study = _Study(args, loaded.terrain)
    console.say_warnings(study.notes)
    problems += study.problems
    console.say_problems(problems)
    problems += loaded.problems
    if many:
        _run_many(args, study, transmitters, receivers, problems)
    else:
        _run_one(args, study, transmitters[0], receivers[0], problems)
    return console.PARTLY_DONE if problems else console.DONE


def _run_one(args: argparse.Namespace, study: _Study, tx: Station, rx: Station, problems: list[Problem]) -> None:
    name, values = _parse_what_if(args.what_if) if args.what_if else ("", [])
    result = terrain_scatter(tx, rx, study.terrain, study.options)
    console.say_warnings(result.warnings)
    points = list(run_tasks(_what_if, study, [(tx, rx, name, value) for value in values], args.workers))
    what_if = {"name": name, "points": points} if points else None
    plain = result.to_json() | {"what_if": what_if, "errors": [asdict(problem) for problem in problems]}
    if args.json:
        console.print_json(plain)
    else:
        _print_one(result, what_if)
    for path in args.out:
        if path.suffix.lower() == ".html":
            from hopscope.reports import document  # matplotlib loads only when it is needed
            from hopscope.reports.terrain_scatter import charts as terrain_scatter_charts

            data = document.study_report(
                ".html", lambda: terrain_scatter_charts.scatter_section(result, study.terrain, what_if), problems
            )
        elif path.suffix.lower() == ".json":
            data = json_text(plain).encode()
        else:
            data = scatter_bytes(result, path.suffix.lower(), args.layer, study.terrain)
        path.write_bytes(data)


def _run_many(
    args: argparse.Namespace,
    study: _Study,
    transmitters: list[Station],
    receivers: list[Station],
    problems: list[Problem],
) -> None:
    # A link's own signal is not interference. The names of its antennas differ only after the colon.
    tasks = [(tx, rx) for rx in receivers for tx in transmitters if _link_of(tx) != _link_of(rx)]
    pairs: list[dict[str, Any]] = []
    for outcome in run_tasks(_pair, study, tasks, args.workers):
        if isinstance(outcome, Problem):
            console.say_problems([outcome])
            problems.append(outcome)
        else:
            pairs.append(outcome)
    pairs.sort(key=_strongest_first)
    if args.json:
        console.print_json({"pairs": pairs, "errors": [asdict(problem) for problem in problems]})
    else:
        keys = ("interference_dbm", "direct_dbm", "bound_db", "missing_terrain_db")
        rows = ([pair["tx"], pair["rx"], *(number(pair[key]) for key in keys)] for pair in pairs)
        console.print_table(["From", "Into", "Scatter dBm", "Direct dBm", "Bound dB", "Missing terrain dB"], rows, 2)
        console.say_warnings(["Run a single pair, or add --json, to see its warnings and assumed values."])


def _link_of(station: Station) -> str:
    return station.name.rsplit(":", 1)[0]


def _strongest_first(pair: dict[str, Any]) -> float:
    level_dbm = pair["interference_dbm"]
    return math.inf if level_dbm is None else -level_dbm


def _pair(study: _Study, ends: tuple[Station, Station]) -> dict[str, Any] | Problem:
    tx, rx = ends
    try:
        return terrain_scatter(tx, rx, study.terrain, study.options).to_json()
    except InputError as error:
        return Problem(phrase("{tx} into {rx}: {error}", tx=tx.name, rx=rx.name, error=error))


def _what_if(study: _Study, task: tuple[Station, Station, str, float]) -> dict[str, float | None]:
    tx, rx, name, value = task
    return scatter_what_if(tx, rx, study.terrain, name, value, study.options)


def _parse_what_if(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    try:
        return name, [float(value) for value in values.split(",")]
    except ValueError:
        raise InputError(f"--what-if '{text}' should look like rx_height_m=10,20,40") from None


def _print_one(result: ScatterResult, what_if: dict[str, Any] | None) -> None:
    levels = [
        ["Terrain scatter", number(result.interference_dbm), "dBm"],
        ["Direct path", number(result.direct_dbm), "dBm"],
        ["Scatter coupling", number(result.coupling_db), "dB "],
    ]
    console.print_table([f"{result.tx} into {result.rx}", "", ""], levels)
    plain = result.to_json()
    print(comparison(plain), method_line(plain), "", sep="\n")
    rows = (
        [
            item.name,
            format_position(item.lat, item.lon),
            number(item.level_dbm, 1),
            number(item.share_pct, 1),
            number(item.delay_us),
        ]
        for item in result.scatterers
    )
    console.print_table(["Scatterer", "Position", "Level dBm", "Share %", "Delay µs"], rows, 2)
    if what_if:
        print()
        unit = what_if_unit(what_if["name"])
        points = (
            [units.figure(point["value"], unit), number(point["interference_dbm"]), number(point["direct_dbm"])]
            for point in what_if["points"]
        )
        console.print_table([what_if_label(what_if["name"]), "Scatter dBm", "Direct dBm"], points, 0)
