"""The command `hopscope mast-map`: the mast that every place needs to see one antenna."""

import argparse
from dataclasses import replace
from pathlib import Path

from hopscope.cli.common import console, online, options, output
from hopscope.cli.common.places import places_json, values_at
from hopscope.errors import MissingValueError
from hopscope.geo.text import format_position
from hopscope.project.options.sight import MAP_SUFFIXES, MAST_FIELDS, USUAL_RADIUS_KM
from hopscope.project.site import SITE_FIELDS, Site
from hopscope.reports.core import units
from hopscope.reports.sight.tables import mast_map_summary
from hopscope.reports.writers.text import text_lines

_FIELDS = {name: replace(SITE_FIELDS[name], required=True) for name in ("lat", "lon")} | MAST_FIELDS


def register(commands: console.Commands) -> None:
    """Add the command `mast-map`."""
    parser = console.add_command(commands, "mast-map", "Map the mast that every place needs to see one antenna.", run)
    console.add_dem(parser)
    console.add_land_cover(parser)
    console.add_answers(parser)
    options.add_fields(parser, _FIELDS)
    words = f"Write the map: {', '.join(MAP_SUFFIXES)}. It may be repeated."
    parser.add_argument("--out", type=Path, action="append", default=[], metavar="FILE", help=words)
    words = "Also give the mast that this place needs, on its own profile. It may be repeated."
    parser.add_argument("--at", type=float, nargs=2, action="append", default=[], metavar=("LAT", "LON"), help=words)
    output.add_units(parser)
    console.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Compute the map, write its files, and return the exit status."""
    from hopscope.formats.rasters.opening import open_land_cover  # the commands start sooner without these
    from hopscope.reports.sight.files import save_mast_map
    from hopscope.studies.sight.mast_map import mast_area, mast_map

    for path in args.out:
        console.check_output(path, MAP_SUFFIXES, [*args.dem, *(args.land_cover or [])])
    values = options.read_fields(args, _FIELDS)
    if missing := [name for name in ("lat", "lon") if name not in values]:
        raise MissingValueError(missing)
    site = Site("this mast", values.pop("lat"), values.pop("lon"), values.pop("height_m", None))
    terrain = online.terrain_over(args, mast_area(site, values.get("radius_km", USUAL_RADIUS_KM)))
    if args.land_cover:
        terrain = terrain.extended([], open_land_cover(args.land_cover, args.legend, answers=console.answers(args)))
    result = mast_map(site, terrain, **values)
    places, failures = values_at(result.exact, args.at, "mast_m")
    console.say_problems(failures)
    for path in args.out:
        save_mast_map(result, path)
    if args.json:
        console.say_warnings(result.warnings)
        console.print_json(result.to_json() | {"places": places_json(places)})
    else:
        console.print_lines(text_lines(mast_map_summary(result.to_json())))
        for place in places:
            if place["mast_m"] is None:
                print(f"{place['lat']:.10g}, {place['lon']:.10g}: not computed")
            else:
                print(f"{format_position(place['lat'], place['lon'])}: {units.text(place['mast_m'], 'm', 1)}")
    return console.PARTLY_DONE if terrain.problems or failures else console.DONE
