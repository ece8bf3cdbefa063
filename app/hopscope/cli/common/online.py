"""Doing what `--online` and `--online-land-cover` ask."""

import argparse
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from hopscope.cli.common import console
from hopscope.formats.online.services import service_of
from hopscope.formats.online.worldcover import cover_service_of
from hopscope.formats.rasters.opening import open_terrain
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

if TYPE_CHECKING:
    from hopscope.studies.profile.needs import Need

_LARGE_MB = 10


def is_asked(args: argparse.Namespace) -> bool:
    """Tell whether anything is to be fetched."""
    return bool(args.online or getattr(args, "online_land_cover", False))


def with_fetched(args: argparse.Namespace, terrain: Terrain, need: "Need") -> Terrain:
    """Fetch what the flags ask for and `terrain` lacks, and print any failure.

    The fetched files join those that `args` names, so that other processes open them too, and fetch nothing.
    `args.fetched_files` lists them.
    """
    from hopscope.formats.online import cached  # the commands start sooner without these
    from hopscope.studies.profile.needs import missing_tiles

    known_problems = len(terrain.problems)
    args.fetched_files = []
    if args.online:
        service = service_of(args.terrain_url)
        size_mb = missing_tiles(need, terrain).size_mb
        size = f", up to about {size_mb:,.0f} MB" if size_mb > _LARGE_MB else ""
        if size_mb:
            console.say(f"Getting terrain from {service.label} or the cache{size}. That server learns the area.")
        terrain, path = cached.add_tiles(terrain, need, service, _progress("Terrain"))
        args.fetched_files += filter(None, [path])
        args.dem = [*args.dem, *args.fetched_files]
        args.missing_is_sea = terrain.missing_is_sea
    if getattr(args, "online_land_cover", False):
        cover_service = cover_service_of(args.land_cover_url)
        console.say(f"Getting land cover from {cover_service.label} or the cache. That server learns the area.")
        terrain, path = cached.add_cover(terrain, need, cover_service, _progress("Land cover"))
        args.fetched_files += filter(None, [path])
        args.land_cover = [*(args.land_cover or []), *filter(None, [path])] or None
    args.online = args.online_land_cover = False
    console.say_problems(terrain.problems[known_problems:])
    return terrain


def terrain_over(args: argparse.Namespace, area: Bounds) -> Terrain:
    """Open the terrain of `--dem`, and fetch what it lacks of an area if that is asked for."""
    terrain = open_terrain(args.dem, answers=console.answers(args))
    console.say_problems(terrain.problems)
    if is_asked(args):
        from hopscope.studies.profile.needs import Need

        terrain = with_fetched(args, terrain, Need(areas=[area]))
    return console.with_ground(terrain)


def fetched_around(
    args: argparse.Namespace, terrain: Terrain, places: Sequence[Sequence[float]], margin_km: float
) -> Terrain:
    """Do as `with_fetched`, for the area around each place. With no margin, only the places' own tiles are needed."""
    if not is_asked(args):
        return terrain
    from hopscope.studies.profile.needs import Need, area_around

    if margin_km:
        return with_fetched(args, terrain, Need(areas=[area_around([place], margin_km) for place in places]))
    return with_fetched(args, terrain, Need(points=[(lat, lon) for lat, lon in places]))


def _progress(what: str) -> Callable[[int, int], None]:
    say = console.occasional_say()
    return lambda done, total: say(f"{what}: {done} of {total}")
