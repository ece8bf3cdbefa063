"""`hopscope clear-air` and `hopscope rain-scatter`."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from hopscope.cli.common import console, inputs, output
from hopscope.cli.common.p452_options import add_options, read_options
from hopscope.cli.common.stations import add_stations, load_stations
from hopscope.errors import InputError
from hopscope.project.options.p452 import ClearAirOptions, RainScatterOptions
from hopscope.reports.core.numbers import number
from hopscope.reports.p452.tables import period, symbol_rows
from hopscope.studies.p452.path import clear_air
from hopscope.studies.p452.rain import rain_scatter


def register(commands: console.Commands) -> None:
    for name, summary, study, kind, show in (
        (
            "clear-air",
            "Clear-air interference between two stations (ITU-R P.452).",
            clear_air,
            ClearAirOptions,
            _print_path,
        ),
        (
            "rain-scatter",
            "Interference scattered by rain (ITU-R P.452-17 §5).",
            rain_scatter,
            RainScatterOptions,
            _print_rain,
        ),
    ):
        parser = console.add_command(commands, name, summary, partial(_run, study, kind, show))
        add_stations(parser, "a link's end such as L03:a, or settings such as L03:a,height_m=20")
        add_options(parser, kind)
        output.add_output(parser)


def _run(study: Callable[..., Any], kind: Any, show: Callable[[dict[str, Any]], None], args: argparse.Namespace) -> int:
    if "all" in (args.tx, args.rx):
        raise InputError("this command takes one transmitter and one receiver")
    loaded = inputs.load(args)
    (tx,), (rx,), _ = load_stations(args, loaded)
    options, problems = read_options(args, kind)
    console.say_problems(problems)
    result = study(tx, rx, loaded.terrain, options)
    console.say_warnings(result.warnings)
    (console.print_json if args.json else show)(result.to_json())
    if args.out:
        from hopscope.reports.document import save_report  # matplotlib loads only when it is needed

        save_report(args.out, studies=[result], problems=loaded.problems + problems, units=args.units)
    return console.PARTLY_DONE if loaded.problems or problems else console.DONE


def _print_path(result: dict[str, Any]) -> None:
    print(f"{result['tx']} into {result['rx']}: {result['interference_dbm']:.2f} dBm, exceeded for {period(result)}\n")
    console.print_table([result["values"]["path"], "", ""], symbol_rows(result), 2)


def _print_rain(result: dict[str, Any]) -> None:
    rows = (
        [f"{item['time_pct']:g}", number(item["transmission_loss_db"], 1), number(item["interference_dbm"], 1)]
        for item in result["levels"]
    )
    console.print_table(["Year %", "Transmission loss dB", "Level dBm"], rows, 0)
