"""The commands that study a link's availability: `reliability`, `methods`, `solve` and `chain`."""

import argparse

from hopscope.cli.common import console, inputs, options, output
from hopscope.cli.common.check_options import interference_options
from hopscope.project.options.reliability import CHAIN_FIELDS, SOLVE_FIELDS
from hopscope.reports.core.blocks import (
    Blocks,
    Heading,
    Paragraph,
    Section,
)
from hopscope.reports.link import study_tables, tables, working
from hopscope.reports.link import summary as link_summary
from hopscope.studies.cures.study import find_cures
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.link.chain import chain_among, hop_names, unbranched_run
from hopscope.studies.link.comparison import compare_methods
from hopscope.studies.link.solution import solve_link


def register(commands: console.Commands) -> None:
    """Add the four commands."""
    parsers = {}
    for name, summary, run in (
        ("reliability", "Show every figure of one link's budget, fading and availability.", _reliability),
        ("methods", "Compare one link by every multipath and rain method.", _methods),
        ("solve", "Find the cures of a link, and the least equipment for an availability.", _solve),
        ("chain", "Add up the availability of hops in series.", _chain),
    ):
        parsers[name] = console.add_command(commands, name, summary, run)
        inputs.add_inputs(parsers[name], one_link=True)
        output.add_output(parsers[name])
    parsers["reliability"].add_argument(
        "--explain", metavar="FIGURE", help="Show the method, equation and inputs of one figure, such as rx_level_dbm."
    )
    options.add_fields(parsers["solve"], SOLVE_FIELDS)
    checks = parsers["solve"].add_mutually_exclusive_group()
    checks.add_argument("--scatter", action="store_true", help="Test the cures with terrain and rain scatter too.")
    checks.add_argument("--no-interference", action="store_true", help="Test the cures on the link alone.")
    options.add_fields(parsers["chain"], CHAIN_FIELDS)
    parsers["chain"].add_argument("--no-interference", action="store_true", help="Take each hop alone.")
    for name in ("solve", "chain"):
        parsers[name].set_defaults(land_cover=None, scatter=False)  # a project's land cover tells the sea from the land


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
    link = loaded.link(args.link)
    target = options.read_fields(args, SOLVE_FIELDS)
    result = solve_link(link, loaded.terrain, loaded.library, **target)
    network = interference_options(args)
    others = loaded.table.links
    found = find_cures(link, loaded.terrain, loaded.library, others=others, options=network, relay=True, **target)
    plain = result.to_json() | found.to_json()

    def summary() -> Blocks:
        remedies = study_tables.solution_tables(plain)
        return [*study_tables.cure_tables(plain), Heading("The least equipment for the availability"), *remedies]

    def section() -> Section:
        return Section([Heading(f"Meeting the target on {result.link}", 2), *summary()])

    return output.finish(args, plain, summary, section, loaded.problems)


def _chain(args: argparse.Namespace) -> int:
    loaded = inputs.load(args)
    hops = (
        [loaded.table[name] for name in hop_names(args.hops)]
        if args.hops
        else unbranched_run(loaded.link(args.link), loaded.table.links)
    )
    result = chain_among(hops, loaded.table.links, loaded.terrain, loaded.library, interference_options(args))
    plain = result.to_json()

    def section() -> Section:
        from hopscope.reports.link.sections import chain_section

        return chain_section(result)

    return output.finish(args, plain, lambda: study_tables.chain_tables(plain), section, loaded.problems)
