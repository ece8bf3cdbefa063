"""`hopscope serve`, `build` and `sample`: run or write the site, and write the sample's files."""

import argparse
import tempfile
import webbrowser
from functools import partial
from pathlib import Path
from typing import Any

from hopscope.cli.common import console
from hopscope.cli.site.builder import build_site, build_zip, write_sample
from hopscope.cli.site.climate_source import FROM_THIS_SERVER
from hopscope.cli.site.server import Handler, Server
from hopscope.errors import InputError

_DEFAULT_PORT = 8000


def register(commands: console.Commands) -> None:
    """Add the three commands."""
    parser = console.add_command(commands, "serve", "Build the site and serve it on this machine.", _serve)
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help=f"The port to use (default {_DEFAULT_PORT}, or any free one if that is taken).",
    )
    parser.add_argument("--no-open", action="store_true", help="Do not open a browser.")
    console.add_terrain_url(parser)
    parser = console.add_command(commands, "build", "Write the site to a folder or zip, for any static host.", _build)
    parser.add_argument("folder", type=Path, metavar="DIR", help="A folder, or a file whose name ends in .zip.")
    console.add_terrain_url(parser)
    words = "Where the page gets ITU's maps: the address of itur's wheel, or of a pack on an internal host."
    parser.add_argument("--climate-url", metavar="URL", help=words)
    parser = console.add_command(commands, "sample", "Write the sample's terrain and links to a folder.", _sample)
    parser.add_argument("folder", type=Path, metavar="DIR", help="The folder to write to.")


def _serve(args: argparse.Namespace) -> int:
    with (
        # Windows cannot delete a file that a request still has open.
        tempfile.TemporaryDirectory(prefix="hopscope-", ignore_cleanup_errors=True) as folder,
        _listen(partial(Handler, directory=folder), args.port) as server,
    ):
        build_site(Path(folder), console.say, terrain_url=args.terrain_url, climate_url=FROM_THIS_SERVER)
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"Hopscope is at {address} (Ctrl+C stops it)", flush=True)
        if not args.no_open:
            webbrowser.open(address)
        try:
            server.serve_forever()
        except KeyboardInterrupt:
            console.say("Stopped.")
    return console.DONE


def _listen(handler: Any, port: int | None) -> Server:
    try:
        return Server(_DEFAULT_PORT if port is None else port, handler)
    except (OSError, OverflowError) as error:
        if port is None:
            console.say(f"warning: port {_DEFAULT_PORT} is taken. A browser keeps each port's saved projects apart.")
            return _listen(handler, 0)
        raise InputError(f"cannot use port {port} ({error}); choose another with --port") from None


def _build(args: argparse.Namespace) -> int:
    folder: Path = args.folder
    if folder.suffix.lower() == ".zip" and not folder.is_dir():
        console.check_output(folder, [".zip"], [])
        build_zip(folder, console.say, terrain_url=args.terrain_url, climate_url=args.climate_url)
        console.say(f"The site is in {folder}. Unpack it on any static host.")
        return console.DONE
    if (folder / "index.html").exists() and not (folder / "app.zip").exists():
        raise InputError(f"{folder} holds another site's index.html; choose an empty folder")
    build_site(folder, console.say, terrain_url=args.terrain_url, climate_url=args.climate_url)
    console.say(f"The site is in {folder}. Serve it with any static server.")
    return console.DONE


def _sample(args: argparse.Namespace) -> int:
    if (args.folder / "links.csv").exists():
        raise InputError(f"{args.folder} already holds a links.csv; choose another folder")
    write_sample(args.folder)
    console.say(f"The sample is in {args.folder}.")
    return console.DONE
