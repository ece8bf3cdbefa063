"""The command `hopscope loss-map`: a map of the P.452 loss or level around a station."""

import argparse
from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.cli.common import console, online, output
from hopscope.cli.common.options import with_absolute_paths
from hopscope.cli.common.p452_options import add_options, read_options
from hopscope.cli.common.places import places_json, values_at
from hopscope.cli.common.processes import run_tasks
from hopscope.errors import InputError
from hopscope.formats.antennas.opening import read_pattern
from hopscope.formats.rasters.opening import open_terrain
from hopscope.models.antennas.pattern import ISOTROPIC
from hopscope.project.options.p452 import LossMapOptions
from hopscope.project.station import Station
from hopscope.reports.exports import LOSS_MAP_SUFFIXES, save_loss_map
from hopscope.studies.p452.loss_map import LossMap, LossMapPlan
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

_KEPT_BYTES = 30_000_000
_LEAST_DASK_TASKS = 24
_MOST_WEDGES_A_TASK = 4


def register(commands: console.Commands) -> None:
    """Add the command `loss-map`."""
    parser = console.add_command(commands, "loss-map", "Map the loss or level around a station (ITU-R P.452).", run)
    console.add_dem(parser)
    console.add_answers(parser)
    output.add_units(parser)
    add = parser.add_argument
    add_number = partial(add, type=float, metavar="X")
    add_number("--lat", required=True, help="Latitude of the station (°).")
    add_number("--lon", required=True, help="Longitude of the station (°).")
    add_number("--height-m", required=True, help="Height of its antenna above ground (m).")
    add_number("--frequency-mhz", required=True, help="Frequency (MHz).")
    add_number("--gain-dbi", help="Gain of its antenna (dBi). A map of levels needs it.")
    add_number("--azimuth-deg", help="Azimuth of its beam (°), for a map of levels.")
    add_number("--tx-power-dbm", help="Its transmit power (dBm), for a map of the received level.")
    add_number("--elevation-deg", default=0.0, help="Elevation of its beam (°; default 0), for a map of levels.")
    add_number("--loss-db", default=0.0, help="Its feeder loss (dB; default 0), for a map of levels.")
    add(
        "--pattern",
        type=Path,
        metavar="FILE",
        help="Its antenna pattern. Without it, F.699, or the same gain all round if there is no --azimuth-deg.",
    )
    add_options(parser, LossMapOptions, {"remote_height_m": "--rx-height-m"})
    add(
        "--contour",
        type=float,
        action="append",
        default=[],
        metavar="LEVEL",
        help="Draw a line at this loss or level. It may be repeated.",
    )
    add(
        "--out",
        type=Path,
        action="append",
        required=True,
        metavar="FILE",
        help=f"Write a file: {', '.join(LOSS_MAP_SUFFIXES)}. It may be repeated.",
    )
    add(
        "--at",
        type=float,
        nargs=2,
        action="append",
        default=[],
        metavar=("LAT", "LON"),
        help="Also give the exact value for this place's own path. It may be repeated.",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, default=1, metavar="N", help="Processes that share the work (default 1).")
    where.add_argument("--scheduler", metavar="ADDRESS", help="A Dask cluster whose workers see the same files.")
    console.add_json(parser)


class _Map:
    """The plan of a map. It pickles as its arguments, so that another process opens the files again."""

    def __init__(self, args: argparse.Namespace, terrain: Terrain | None = None, expected: str | None = None) -> None:
        self._args = args
        options, self.problems = read_options(args, LossMapOptions)
        if options.quantity != "loss" and args.gain_dbi is None:
            raise InputError("a map of levels needs --gain-dbi")
        if args.azimuth_deg is None and args.elevation_deg:
            raise InputError("--elevation-deg needs --azimuth-deg; without it the antenna has its gain all round")
        given = ("lat", "lon", "height_m", "frequency_mhz", "tx_power_dbm", "loss_db", "azimuth_deg", "elevation_deg")
        pattern = None
        if args.pattern:
            pattern = read_pattern(args.pattern)
        elif args.azimuth_deg is None:
            pattern = ISOTROPIC
        station = Station(
            **{name: getattr(args, name) for name in given}, gain_dbi=args.gain_dbi or 0.0, pattern=pattern
        )
        self.plan = LossMapPlan(station, terrain or open_terrain(args.dem, answers=console.answers(args)), options)
        if expected is not None and expected != self.plan.digest():
            raise InputError("a worker sees other terrain under the same file names")

    def wedges(self, numbers: Sequence[int]) -> list[tuple[Ints, Floats]]:
        return [self.plan.wedge(number) for number in numbers]

    def __reduce__(self) -> tuple[Any, ...]:
        return _Map, (with_absolute_paths(self._args), None, self.plan.digest())

    def compute(self) -> LossMap:
        """Compute all wedges, where the flags say."""
        # Once a large block has been freed, glibc keeps each wedge's memory for the next. That saves most page faults.
        np.empty(_KEPT_BYTES, np.uint8)
        numbers = range(self.plan.wedges)
        if not self._args.scheduler:
            found = run_tasks(_Map.wedges, self, [[number] for number in numbers], self._args.workers)
            return self.plan.join_wedges(chain.from_iterable(found))
        from hopscope.cli.common.cluster import dask_cluster

        # One wedge takes little longer than Dask needs to hand out a task.
        step = min(-(-len(numbers) // _LEAST_DASK_TASKS), _MOST_WEDGES_A_TASK)
        tasks = [list(numbers[start : start + step]) for start in numbers[::step]]
        with dask_cluster(_Map.wedges, self, self._args.scheduler, lambda _task: None) as execute:
            return self.plan.join_wedges(chain.from_iterable(execute(tasks)))


def _area(args: argparse.Namespace) -> Bounds:
    """Give the box that the map covers, with a margin."""
    if not (abs(args.lat) <= 90 and abs(args.lon) <= 360):
        raise InputError("--lat must be from -90 to 90, and --lon from -180 to 180")
    options = LossMapOptions(size_deg=args.size_deg, radius_km=args.radius_km)
    half_deg = 0 if options.radius_km else options.size_deg / 2
    box = Bounds(args.lat - half_deg, args.lon - half_deg, args.lat + half_deg, args.lon + half_deg)
    return box.padded(1000 * (options.radius_km or 0) + 500)


def run(args: argparse.Namespace) -> int:
    """Compute the map, write its files, and return the exit status."""
    if args.workers < 1:
        raise InputError("--workers must be 1 or more")
    for path in args.out:
        console.check_output(path, LOSS_MAP_SUFFIXES, [*args.dem, *(args.land_cover or [])])
    terrain = online.terrain_over(args, _area(args))
    job = _Map(args, terrain)
    console.say_problems(job.problems)
    result = job.compute()
    console.say_warnings(result.warnings)
    for path in args.out:
        save_loss_map(result, path, contours=args.contour, terrain=terrain)
    places, failures = values_at(result.exact, args.at, "value")
    console.say_problems(failures)
    if args.json:
        console.print_json(result.to_json() | {"places": places_json(places)})
    else:
        print(f"{result.cols} × {result.rows} pixels in {result.compute_s:.1f} s")
        for place in places:
            value = "not computed" if place["value"] is None else f"{place['value']:.1f} {result.layer().unit}"
            print(f"{place['lat']:.10g}, {place['lon']:.10g}: {value}")
    return console.PARTLY_DONE if terrain.problems or job.problems or failures else console.DONE
