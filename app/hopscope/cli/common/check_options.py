"""The settings with which a command tests a design against the other links."""

import argparse
from dataclasses import replace

from hopscope.cli.common import console, network_job
from hopscope.errors import InputError
from hopscope.formats.rasters.opening import open_land_cover
from hopscope.project.options.network import NetworkOptions, check_is_on


def interference_options(args: argparse.Namespace) -> NetworkOptions | None:
    """Give the options that `report` would check interference with, or None if it would not check it."""
    settings = network_job.project_settings(args)
    if args.no_interference or not check_is_on(settings):
        return None
    try:
        cover = open_land_cover(args.land_cover, answers=console.answers(args)) if args.land_cover else None
        found = NetworkOptions(**network_job.stored_options(settings), land_cover=cover)
    except InputError as error:
        console.say_warnings([error.message])
        return None
    return replace(found, mechanisms="all" if args.scatter else "clear air")
