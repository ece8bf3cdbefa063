"""`--write-links`: the link table again, with what a command has found."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from hopscope.cli.common import console
from hopscope.cli.common.inputs import Loaded
from hopscope.formats.links.link_table import links_csv
from hopscope.project.options.network import cell_texts


def add_write_links(parser: argparse.ArgumentParser, what: str, required: bool = False) -> None:
    """Add the flag `--write-links`. `what` names the values that the command writes."""
    words = f"Write the link table, with {what}."
    parser.add_argument("--write-links", type=Path, required=required, metavar="FILE.csv", help=words)


def check_write_links(args: argparse.Namespace) -> None:
    """Refuse a `--write-links` file that cannot be written, before the work starts."""
    if args.write_links:
        console.check_output(args.write_links, [".csv"], [args.links, *args.side_files])


def write_links(path: Path, loaded: Loaded, columns: Mapping[str, Mapping[str, float | str | None]]) -> None:
    """Write every row of the link table, with the cells in `columns` changed. `columns` is by link name."""
    rows = [row.written(cell_texts(columns.get(row.cells["link"], {}))) for row in loaded.rows]
    path.write_bytes(links_csv(rows).encode())
