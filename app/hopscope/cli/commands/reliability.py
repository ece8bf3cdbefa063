"""`hopscope reliability`, `methods`, `solve` and `chain`."""

import argparse
from importlib import import_module
from typing import Any

from hopscope.cli.common import console, inputs, options, output
from hopscope.project.options.reliability import CHAIN_FIELDS, SOLVE_FIELDS
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.link import study_tables, tables, working
from hopscope.reports.link import summary as link_summary
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.link.chain import chain_availability, hop_names, unbranched_run
from hopscope.studies.link.comparison import compare_methods
from hopscope.studies.link.solution import solve_link


def register(commands: console.Commands) -> None:
    parsers = {}
    for name, summary, run in (
        ("reliability", "The detailed transmission analysis of one link.", _reliability),
        ("methods", "One link by every multipath and rain method.", _methods),
        ("solve", "The smallest dishes, least power or diversity spacing that meet an availability.", _solve),
        ("chain", "End-to-end availability of hops in series.", _chain),
    ):
        parsers[name] = console.add_command(commands, name, summary, run)
        inputs.add_inputs(parsers[name], one_link=True)
        output.add_output(parsers[name])
    parsers["reliability"].add_argument("--explain", metavar="FIGURE", help="show how one figure came about")
    options.add_fields(parsers["solve"], SOLVE_FIELDS)
    options.add_fields(parsers["chain"], CHAIN_FIELDS)


def _sections() -> Any:
    return import_module("hopscope.reports.link.sections")  # matplotlib loads only when it is needed


def _reliability(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = analyse_link(loaded.link(args.link), loaded.terrain, loaded.library)
    plain = result.to_json()
    told = {way: working.explain(plain, args.explain, way) for way in working.WAYS} if args.explain else None

    def summary() -> Html:
        if not told:
            return join([link_summary.link_heading(plain), tables.detailed_tables(plain)])
        lines = [told["a_to_b"]["method"], told["a_to_b"]["equation"]]
        for way, item in told.items():
            lines += [f"{way}: {working.input_text(item | {'source': 'computed'})}"]
            lines += [f"- {working.input_text(part)}" for part in item["inputs"]]
        return join(tag("p", line) for line in lines)

    return output.finish(args, told or plain, summary, lambda: _sections().link_section(result, True), loaded.problems)


def _methods(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = compare_methods(loaded.link(args.link), loaded.terrain, loaded.library)
    plain = result.to_json()
    return output.finish(
        args,
        plain,
        lambda: study_tables.comparison_html(plain),
        lambda: _sections().comparison_section(result),
        loaded.problems,
    )


def _solve(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = solve_link(
        loaded.link(args.link), loaded.terrain, loaded.library, **options.read_fields(args, SOLVE_FIELDS)
    )
    plain = result.to_json()
    return output.finish(
        args,
        plain,
        lambda: study_tables.solution_html(plain),
        lambda: _sections().solution_section(result),
        loaded.problems,
    )


def _chain(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    hops = (
        [loaded.table[name] for name in hop_names(args.hops)]
        if args.hops
        else unbranched_run(loaded.link(args.link), loaded.table.links)
    )
    result = chain_availability(analyse_link(link, loaded.terrain, loaded.library) for link in hops)
    plain = result.to_json()
    return output.finish(
        args, plain, lambda: study_tables.chain_html(plain), lambda: _sections().chain_section(result), loaded.problems
    )
