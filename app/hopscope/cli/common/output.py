"""Printing a result and writing its report."""

import argparse
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hopscope.cli.common import console
from hopscope.errors import Problem
from hopscope.formats.json_text import json_text
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Block, Section
from hopscope.reports.writers.text import text_lines

_SUFFIXES = (".html", ".htm", ".pdf", ".xlsx", ".json")


def add_output(parser: argparse.ArgumentParser, more_suffixes: Sequence[str] = ()) -> None:
    suffixes = (*_SUFFIXES, *more_suffixes)
    shown = ", ".join(suffix for suffix in suffixes if suffix != ".htm")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help=f"Write a file. Its ending chooses the format: {shown}."
    )
    add_units(parser)
    console.add_json(parser)
    parser.set_defaults(out_suffixes=suffixes)


def add_units(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--units", choices=units.SYSTEMS, default="metric", help="The units of text and reports. JSON is always metric."
    )


def check_output(args: argparse.Namespace) -> None:
    """Refuse an `--out` file that cannot be written, before the work starts."""
    if getattr(args, "out_suffixes", None) and args.out:
        given = [item for name, value in vars(args).items() if name != "out" for item in _listed(value)]
        console.check_output(args.out, args.out_suffixes, [item for item in given if isinstance(item, Path)])


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def finish(
    args: argparse.Namespace,
    result: Any,
    summary: Callable[[], Sequence[Block]],
    section: Callable[[], Section],
    problems: Iterable[Problem] = (),
    writers: Mapping[str, Callable[[], bytes]] | None = None,
) -> int:
    """Print `result` as JSON or `summary` as text, write `--out`, and return the exit status.

    `section` is the report's, with its charts. `writers` make the files of `more_suffixes`, or replace a usual one.
    """
    problems = list(problems)
    if args.json:
        console.print_json(result)
    else:
        console.print_lines(text_lines(summary()))
    suffix = args.out.suffix.lower() if args.out else ""
    if writers and suffix in writers:
        args.out.write_bytes(writers[suffix]())
    elif suffix == ".json":
        args.out.write_text(json_text(result), "utf-8")
    elif suffix:
        from hopscope.reports.document import study_report  # matplotlib loads only when it is needed

        args.out.write_bytes(study_report(suffix, section, problems))
    return console.PARTLY_DONE if problems else console.DONE
