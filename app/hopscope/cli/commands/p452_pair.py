"""The commands `hopscope clear-air` and `hopscope rain-scatter`: P.452 for one pair of stations."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from hopscope.cli.common import console, inputs, output
from hopscope.cli.common.p452_options import add_options, read_options
from hopscope.cli.common.stations import add_stations, load_stations
from hopscope.errors import InputError
from hopscope.project.options.p452 import ClearAirOptions, RainScatterOptions
from hopscope.reports.p452.tables import period, rain_level_rows, symbol_rows
from hopscope.studies.p452.path import clear_air
from hopscope.studies.p452.rain import rain_scatter

_Show = Callable[[dict[str, Any]], None]


def register(commands: console.Commands) -> None:
    """Add the commands `clear-air` and `rain-scatter`."""
    summary = "Find the clear-air interference between two stations (ITU-R P.452)."
    _add_command(commands, "clear-air", summary, clear_air, ClearAirOptions, _print_path)
    summary = "Find the interference that rain scatters between two stations (ITU-R P.452-17 §5)."
    _add_command(commands, "rain-scatter", summary, rain_scatter, RainScatterOptions, _print_rain)


def _add_command(
    commands: console.Commands, name: str, summary: str, study: Callable[..., Any], options_class: type, show: _Show
) -> None:
    parser = console.add_command(commands, name, summary, partial(_run, study, options_class, show))
    add_stations(parser, "a link's end such as L03:a, or settings such as L03:a,height_m=20")
    add_options(parser, options_class)
    output.add_output(parser)


def _run(study: Callable[..., Any], options_class: type, show: _Show, args: argparse.Namespace) -> int:
    if "all" in (args.tx, args.rx):
        raise InputError("this command takes one transmitter and one receiver")
    loaded = inputs.load(args)
    (tx,), (rx,), _ = load_stations(args, loaded)
    options, problems = read_options(args, options_class)
    console.say_problems(problems)
    result = study(tx, rx, loaded.terrain, options)
    console.say_warnings(result.warnings)
    if args.json:
        console.print_json(result.to_json())
    else:
        show(result.to_json())
    if args.out:
        from hopscope.reports.document import save_report  # matplotlib loads only when it is needed

        save_report(args.out, studies=[result], problems=loaded.problems + problems, units=args.units)
    return console.PARTLY_DONE if loaded.problems or problems else console.DONE


def _print_path(result: dict[str, Any]) -> None:
    print(f"{result['tx']} into {result['rx']}: {result['interference_dbm']:.2f} dBm, exceeded for {period(result)}\n")
    console.print_table([result["values"]["path"], "", ""], symbol_rows(result), 2)


def _print_rain(result: dict[str, Any]) -> None:
    console.print_table(["Year %", "Transmission loss dB", "Level dBm"], rain_level_rows(result), 0)
