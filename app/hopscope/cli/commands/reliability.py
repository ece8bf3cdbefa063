"""The commands that study a link's availability: `reliability`, `methods`, `solve` and `chain`."""

import argparse

from hopscope.cli.common import console, inputs, options, output
from hopscope.project.options.reliability import CHAIN_FIELDS, SOLVE_FIELDS
from hopscope.reports.core.blocks import (
    Blocks,
    Paragraph,
    Section,
)
from hopscope.reports.link import study_tables, tables, working
from hopscope.reports.link import summary as link_summary
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.link.chain import chain_availability, hop_names, unbranched_run
from hopscope.studies.link.comparison import compare_methods
from hopscope.studies.link.solution import solve_link


def register(commands: console.Commands) -> None:
    """Add the four commands."""
    parsers = {}
    for name, summary, run in (
        ("reliability", "Show every figure of one link's budget, fading and availability.", _reliability),
        ("methods", "Compare one link by every multipath and rain method.", _methods),
        ("solve", "Find the dishes, power or diversity spacing that meet an availability.", _solve),
        ("chain", "Add up the availability of hops in series.", _chain),
    ):
        parsers[name] = console.add_command(commands, name, summary, run)
        inputs.add_inputs(parsers[name], one_link=True)
        output.add_output(parsers[name])
    parsers["reliability"].add_argument(
        "--explain", metavar="FIGURE", help="Show the method, equation and inputs of one figure, such as rx_level_dbm."
    )
    options.add_fields(parsers["solve"], SOLVE_FIELDS)
    options.add_fields(parsers["chain"], CHAIN_FIELDS)


def _reliability(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = analyse_link(loaded.link(args.link), loaded.terrain, loaded.library)
    plain = result.to_json()
    explained = {way: working.explain(plain, args.explain, way) for way in working.WAYS} if args.explain else None

    def summary() -> Blocks:
        if not explained:
            return [*link_summary.link_heading(plain), *tables.detailed_tables(plain)]
        lines = [explained["a_to_b"]["method"], explained["a_to_b"]["equation"]]
        for way, item in explained.items():
            lines += [f"{way}: {working.input_text(item | {'source': 'computed'})}"]
            lines += [f"- {working.input_text(part)}" for part in item["inputs"]]
        return [Paragraph(line) for line in lines]

    def section() -> Section:
        from hopscope.reports.link.sections import link_section  # matplotlib loads only when it is needed

        return link_section(result, detailed=True)

    return output.finish(args, explained or plain, summary, section, loaded.problems)


def _methods(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = compare_methods(loaded.link(args.link), loaded.terrain, loaded.library)
    plain = result.to_json()

    def section() -> Section:
        from hopscope.reports.link.sections import comparison_section

        return comparison_section(result)

    return output.finish(args, plain, lambda: study_tables.comparison_tables(plain), section, loaded.problems)


def _solve(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    result = solve_link(
        loaded.link(args.link), loaded.terrain, loaded.library, **options.read_fields(args, SOLVE_FIELDS)
    )
    plain = result.to_json()

    def section() -> Section:
        from hopscope.reports.link.sections import solution_section

        return solution_section(result)

    return output.finish(args, plain, lambda: study_tables.solution_tables(plain), section, loaded.problems)


def _chain(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    hops = (
        [loaded.table[name] for name in hop_names(args.hops)]
        if args.hops
        else unbranched_run(loaded.link(args.link), loaded.table.links)
    )
    result = chain_availability(analyse_link(link, loaded.terrain, loaded.library) for link in hops)
    plain = result.to_json()

    def section() -> Section:
        from hopscope.reports.link.sections import chain_section

        return chain_section(result)

    return output.finish(args, plain, lambda: study_tables.chain_tables(plain), section, loaded.problems)
