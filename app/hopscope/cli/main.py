"""The `hopscope` command."""

import argparse
import os
import pkgutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from importlib import import_module

from hopscope import __version__
from hopscope.cli import commands as modules
from hopscope.cli.common.console import UNUSABLE, add_help, say
from hopscope.cli.common.output import check_output
from hopscope.cli.common.shells import expand_paths, is_closed_pipe, prepare_streams
from hopscope.errors import InputError, Question
from hopscope.reports.core import units

QUESTIONS = {
    "Will my links work?": ["report", "reliability", "solve", "methods", "chain"],
    "Is the path clear, and how high must the antennas be?": [
        "profile",
        "heights",
        "diffraction",
        "reflections",
        "ducts",
    ],
    "Which links should I build?": ["mast-map", "relay", "find-links", "propose-network", "hubs"],
    "Will there be interference?": [
        "interference",
        "channels",
        "clear-air",
        "scatter",
        "rain-scatter",
        "loss-map",
        "earth-station",
    ],
    "What is in my files, or at this place?": ["links", "pattern", "elevation", "coordinates", "climate"],
    "What is the loss on my own profile?": ["p452", "itm"],
    "How do I start, or share my work?": ["sample", "serve", "build", "pack"],
}
"""The commands, under the user's question that each answers."""
_HELP_WIDTH, _SUMMARY_COLUMN = 100, 21


def build_parser() -> argparse.ArgumentParser:
    """Build the parser of every command. Each module of `cli.commands` registers its own."""
    parser = argparse.ArgumentParser(
        prog="hopscope",
        usage="hopscope COMMAND [options]",
        epilog="`hopscope COMMAND --help` lists a command's options. To try the sample:\n"
        "  hopscope sample demo\n  hopscope report demo/links.csv --dem demo",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
        add_help=False,
    )
    add_help(parser)
    parser.add_argument("--version", action="version", version=f"hopscope {__version__}", help="Show the version.")
    commands = parser.add_subparsers(prog="hopscope", required=True, metavar="COMMAND", help=argparse.SUPPRESS)
    for found in pkgutil.walk_packages(modules.__path__, f"{modules.__name__}."):
        if not found.ispkg:
            import_module(found.name).register(commands)
    parser.description = "Plan microwave links.\n" + _command_list(commands.choices)
    return parser


def _command_list(parsers: Mapping[str, argparse.ArgumentParser]) -> str:
    lines = []
    for question, names in QUESTIONS.items():
        lines += ["", question]
        for name in names:
            lines += textwrap.wrap(
                parsers[name].description or "",
                _HELP_WIDTH,
                initial_indent=f"    {name}".ljust(_SUMMARY_COLUMN),
                subsequent_indent=" " * _SUMMARY_COLUMN,
            )
    return "\n".join(lines)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. No fault ends in a traceback."""
    prepare_streams()
    argv = sys.argv[1:] if argv is None else argv
    parser = build_parser()
    if not argv:
        parser.print_help(sys.stderr)
        return UNUSABLE
    args = parser.parse_args(argv)
    system = getattr(args, "units", "metric")
    try:
        expand_paths(args)
        check_output(args)
        with units.using(system):
            status = int(args.run(args))
        sys.stdout.flush()
        return status
    except Question as error:
        say(f"error: {error}\nAnswer with --answer {error.key}={'|'.join(error.choices) or 'VALUE'}")
    except InputError as error:
        with units.using(system):
            say(f"error: {units.words(error)}")
    except OSError as error:
        if is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        say(f"error: {error.filename or 'the system'}: {error.strerror or error}")
    except MemoryError:
        say("error: out of memory; use less terrain or a shorter range")
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("HOPSCOPE_DEBUG"):
            raise
        say(f"error: a fault in Hopscope ({type(error).__name__}: {error}). Set HOPSCOPE_DEBUG=1 for details.")
    return UNUSABLE
