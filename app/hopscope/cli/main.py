"""The `hopscope` command."""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from hopscope import __version__
from hopscope.cli import commands as modules
from hopscope.cli.common.console import UNUSABLE, say
from hopscope.cli.common.output import check_output
from hopscope.errors import InputError, Question
from hopscope.reports.core import units


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hopscope", description="Microwave link planning.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"hopscope {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(modules.__path__):
        if register := getattr(import_module(f"hopscope.cli.commands.{found.name}"), "register", None):
            register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks ° or γ must not stop us
            stream.reconfigure(errors="replace")
    args = build_parser().parse_args(argv)
    system = getattr(args, "units", "metric")
    try:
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
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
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
