"""What the commands share: common arguments, terrain loading, and output."""

import argparse
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from hopscope.errors import InputError, Problem
from hopscope.formats.json_text import json_text
from hopscope.formats.projects.sea_setting import sea_texts
from hopscope.formats.rasters.opening import open_terrain
from hopscope.reports.core import units
from hopscope.reports.lettering.columns import columns_of
from hopscope.reports.lettering.unprintable import watch_unprintable
from hopscope.terrain.land_cover import LEGENDS
from hopscope.terrain.mosaic import Terrain

DONE, PARTLY_DONE, UNUSABLE = 0, 1, 2
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """Add a command. `summary` is one sentence that says what it does."""
    # An abbreviated flag would stop working when a similar one is added.
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False, add_help=False)
    add_help(parser)
    parser.set_defaults(run=partial(_run_watched, run), command_name=name)
    return parser


def _run_watched(run: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    """Run a command, and warn if a file that it wrote could not show some character."""
    with watch_unprintable() as notes:
        status = run(args)
    say_warnings(notes)
    return status


def add_help(parser: argparse.ArgumentParser) -> None:
    """Add `--help`, described in the same style as the other flags."""
    parser.add_argument("-h", "--help", action="help", help="Show this help.")


def add_dem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dem", nargs="+", action="extend", default=[], type=Path, metavar="PATH", help="Terrain files or folders."
    )
    add_online(parser)
    add_sea(parser)


def add_online(parser: argparse.ArgumentParser) -> None:
    """Add the flags that fetch terrain. `online.py` does what they ask."""
    words = "Fetch the terrain that is missing, into HOPSCOPE_CACHE. The server learns the area."
    parser.add_argument("--online", action="store_true", help=words)
    add_terrain_url(parser)


def add_terrain_url(parser: argparse.ArgumentParser) -> None:
    """Add the flag that says where terrain is fetched from."""
    words = "Fetch terrain only from this address of Terrarium tiles, with {z}, {x} and {y}; or from aws or mapterhorn."
    parser.add_argument("--terrain-url", metavar="TEMPLATE", help=words)


def add_sea(parser: argparse.ArgumentParser) -> None:
    """Add the flags that declare the sea. `answers` passes them on to `open_terrain`."""
    parser.add_argument("--missing-is-sea", action="store_true", help="Take missing terrain as sea at 0 m.")
    words = "Say what ground below 0 m is. Sea raises it to 0 m, and land leaves it as it is."
    parser.add_argument("--below-zero", choices=["sea", "land"], help=words)


def add_land_cover(parser: argparse.ArgumentParser) -> None:
    """Add the flags for land cover, unless the command has them already."""
    if parser.get_default("online_land_cover") is not None:
        return
    parser.add_argument(
        "--land-cover",
        nargs="+",
        action="extend",
        type=Path,
        metavar="PATH",
        help="Land cover: GeoTIFF files of NLCD, WorldCover or CORINE.",
    )
    parser.add_argument("--legend", choices=list(LEGENDS), help="The kind of land cover, if it is not recognised.")
    words = "Fetch the land cover that is missing from ESA WorldCover. The server learns the area."
    parser.add_argument("--online-land-cover", action="store_true", help=words)
    words = "Fetch WorldCover only from this address, in which {tile} stands for a name such as N48E006."
    parser.add_argument("--land-cover-url", metavar="TEMPLATE", help=words)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="Print JSON, and nothing else, on standard output.")


def add_answers(parser: argparse.ArgumentParser) -> None:
    words = "Say how an ambiguous file is to be read. The error message names the key."
    parser.add_argument("--answer", action="append", default=[], metavar="KEY=VALUE", help=words)


def answers(args: argparse.Namespace) -> dict[str, str]:
    """Collect how the files are to be read: each `--answer`, and what the flags declare about the sea."""
    if bad := [text for text in args.answer if "=" not in text]:
        raise InputError(f"--answer takes KEY=VALUE, not '{bad[0]}'")
    sea = sea_texts(getattr(args, "missing_is_sea", False), getattr(args, "below_zero", None))
    return dict(text.split("=", 1) for text in args.answer) | sea


def load_terrain(
    paths: Sequence[Path], answers: Mapping[str, str] | None = None, fallback: Sequence[Path] = ()
) -> Terrain:
    return usable(open_terrain(paths, answers=answers, fallback=fallback))


def usable(terrain: Terrain) -> Terrain:
    say_problems(terrain.problems)
    return with_ground(terrain)


def with_ground(terrain: Terrain) -> Terrain:
    """Refuse a terrain that has no rasters."""
    if not terrain.rasters:
        raise InputError("there is no usable terrain. Name its files with --dem, or fetch it with --online")
    return terrain


def check_output(path: Path, suffixes: Sequence[str], inputs: Iterable[Path]) -> None:
    """Refuse a file that cannot be written, or that is one of the inputs."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path.name}; its name must end in {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
        raise InputError(f"{path} is one of the inputs; choose another name")
    if path.is_file():
        try:
            path.open("ab").close()
        except PermissionError:  # Windows locks a file that Excel or a PDF reader shows
            raise InputError(f"cannot write {path}: it is open in another program, or is read-only") from None


def say(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def occasional_say(every_s: float = 2.0) -> Callable[[str], None]:
    """Give a `say` for progress, which drops the messages that come too soon after the last one."""
    said_s = time.monotonic()

    def say_if_due(message: str) -> None:
        nonlocal said_s
        if time.monotonic() - said_s > every_s:
            said_s = time.monotonic()
            say(message)

    return say_if_due


def say_problems(problems: Iterable[Problem]) -> None:
    for problem in problems:
        say(f"error: {units.words(problem)}")


def say_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {units.words(warning)}")


def print_json(value: Any) -> None:
    print(json_text(value))


def print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(_printable(line).replace("−", "-"))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> None:
    lines = [[_printable(str(cell)).replace("−", "-") for cell in row] for row in (header, *rows)]
    widths = [max(map(columns_of, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = [" " * (width - columns_of(cell)) for width, cell in zip(widths, line, strict=True)]
        cells = (cell + gaps[i] if i < text_columns else gaps[i] + cell for i, cell in enumerate(line))
        print("  ".join(cells).rstrip())


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
