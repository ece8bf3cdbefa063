"""Making the commands behave alike in every shell, on Windows as on macOS and Linux."""

import argparse
import errno
import glob
import os
import sys
from pathlib import Path

from hopscope.errors import InputError

_WRITTEN = ("out", "folder", "write_links")
"""The arguments that name what a command writes. A wildcard there must never choose a file to overwrite."""


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes, whatever the system's code page. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a terminal that lacks ° or γ must not stop us
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether the program that reads our output has ended. Windows calls that an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (on_windows and not _takes_output())


def _takes_output() -> bool:
    try:
        print(flush=True)
    except OSError:
        return False
    return True


def expand_paths(args: argparse.Namespace) -> None:
    """Expand `~`, `*` and `?` in the paths among the arguments, which cmd and PowerShell pass on as they are."""
    for name, value in list(vars(args).items()):
        if isinstance(value, Path):
            setattr(args, name, _as_meant(value) if name in _WRITTEN else _only_match(value))
        elif isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(args, name, [match for path in value for match in _matches(path)])


def _as_meant(path: Path) -> Path:
    """Expand `~`. Also drop the quote that Windows leaves when a quoted folder ends in a backslash."""
    if os.path.lexists(path):
        return path
    text = str(path).removesuffix('"') if sys.platform == "win32" else str(path)
    return Path(os.path.expanduser(text))  # noqa: PTH111 - pathlib raises for a file such as ~links.csv


def _matches(path: Path) -> list[Path]:
    """List the files that a path stands for. One that matches nothing stays, so that its reader names it."""
    path = _as_meant(path)
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    pattern = str(path).replace("[", "[[]")  # brackets are common in names, and are no wildcards on Windows
    return [Path(match) for match in sorted(glob.glob(pattern, recursive=True))] or [path]  # noqa: PTH207


def _only_match(path: Path) -> Path:
    first, *others = _matches(path)
    if others:
        raise InputError(f"{path} matches {len(others) + 1} files, but only one can be used here")
    return first
