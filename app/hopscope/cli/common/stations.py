"""Choosing a transmitter and a receiver on the command line."""

import argparse

from hopscope.cli.common import inputs
from hopscope.errors import InputError, Problem
from hopscope.formats.links.stations import parse_station
from hopscope.project.station import Station
from hopscope.studies.network.nodes import link_stations

_RECEIVER = "The receiver, written as for --tx. L03:a/2 is a second carrier, and L03:a/div a diversity antenna."


def add_stations(parser: argparse.ArgumentParser, station_help: str) -> None:
    """Add the input files, and the flags `--tx` and `--rx`."""
    inputs.add_inputs(parser)
    parser.add_argument("--tx", required=True, metavar="STATION", help=f"The transmitter: {station_help}.")
    parser.add_argument("--rx", required=True, metavar="STATION", help=_RECEIVER)


def load_stations(
    args: argparse.Namespace, loaded: inputs.Loaded
) -> tuple[list[Station], list[Station], list[Problem]]:
    """Find the transmitters and receivers that `--tx` and `--rx` name.

    Bad rows of the link table are returned as problems only for `all`, which would have used them.
    """
    if not loaded.terrain.rasters:
        raise InputError("this study needs terrain: give --dem, or fetch it with --online")
    senders: list[Station] = []
    receivers: list[Station] = []
    problems: list[Problem] = []
    if "all" in (args.tx, args.rx):
        problems += loaded.table.problems
        for link in loaded.table.links:
            try:
                senders += link_stations(link, loaded.terrain, loaded.library, sending=True)
                receivers += link_stations(link, loaded.terrain, loaded.library)
            except InputError as error:
                problems.append(Problem(error.message, args.links.name, link=link.link))
    tx, rx = (
        everyone if text == "all" else [parse_station(text, loaded.table, loaded.terrain, loaded.library)]
        for text, everyone in ((args.tx, senders), (args.rx, receivers))
    )
    return tx, rx, problems
