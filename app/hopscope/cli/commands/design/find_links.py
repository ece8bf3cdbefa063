"""`hopscope find-links` and `hopscope propose-network`: the clear paths among sites, and a network of them."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hopscope.cli.common import console, network_job, online
from hopscope.cli.common.climate_flags import add_climate, climate_files
from hopscope.cli.common.inputs import add_files
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.output import add_output, finish
from hopscope.cli.common.processes import run_tasks
from hopscope.errors import InputError, Problem
from hopscope.formats.answers import answers_for
from hopscope.formats.library import library_of, open_file
from hopscope.formats.links.link_table import link_table, placed, read_link_rows
from hopscope.formats.links.site_list import read_sites
from hopscope.formats.links.writing import SUFFIXES, save_links
from hopscope.formats.rasters.opening import open_land_cover, open_terrain
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.options.mesh import FIND_FIELDS, PROPOSAL_FIELDS, FindOptions, ProposalOptions
from hopscope.project.site import Site
from hopscope.reports.core.blocks import Section
from hopscope.terrain.mosaic import Terrain

if TYPE_CHECKING:
    from hopscope.studies.mesh.found import FoundLinks

_MARGIN_KM = 1.0


def register(commands: console.Commands) -> None:
    finding = console.add_command(commands, "find-links", "List the pairs of sites whose path is clear.", _find)
    _add_sites(finding)
    console.add_dem(finding)
    console.add_answers(finding)
    add_output(finding, [".csv"])

    summary = "Propose the hops that join sites, with heights, dishes and channels."
    proposing = console.add_command(commands, "propose-network", summary, _propose)
    _add_sites(proposing)
    add_fields(proposing, PROPOSAL_FIELDS)
    words = "A table of links that exist. They are used where they join two sites, and are not harmed."
    proposing.add_argument("--existing", type=Path, metavar="LINKS", help=words)
    proposing.add_argument("--write-links", type=Path, metavar="FILE.csv", help="Write the new links as a link table.")
    add_files(proposing, ["--with"], "antenna tables, channel plans, climate and so on")
    add_climate(proposing)
    add_output(proposing)


def _add_sites(parser: argparse.ArgumentParser) -> None:
    words = "A list of sites, with the columns name, lat, lon and height_m."
    parser.add_argument("sites", type=Path, metavar="SITES", help=words)
    add_fields(parser, FIND_FIELDS)
    console.add_land_cover(parser)
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="Processes that share the pairs (default 1)."
    )


def _find(args: argparse.Namespace) -> int:
    from hopscope.reports.mesh.tables import found_csv, found_summary  # the commands start sooner without these

    found, problems = _found(args)
    console.say_problems(found.errors)
    console.say_warnings(found.warnings)

    def section() -> Section:
        from hopscope.reports.mesh.charts import found_section

        return found_section(found, found.search.terrain)

    problems += found.errors
    writers = {".csv": lambda: found_csv(found).encode("utf-8-sig")}
    return finish(
        args, _with_errors(found.to_json(), problems), lambda: found_summary(found), section, problems, writers
    )


def _propose(args: argparse.Namespace) -> int:
    from hopscope.reports.mesh.tables import proposal_figures, proposal_tables
    from hopscope.studies.mesh.proposal import propose_network

    if args.write_links:
        console.check_output(args.write_links, SUFFIXES, filter(None, [args.sites, args.existing, *args.side_files]))
    options = read_fields(args, PROPOSAL_FIELDS)
    ProposalOptions(**options)  # so that a bad one is refused before the work starts
    library = _library(args)
    existing, faults = _existing(args, library)
    found, problems = _found(args)
    network = propose_network(found, library, existing=existing, progress=network_job.progress_lines(), **options)
    console.say_problems(network.errors)
    console.say_warnings(network.warnings)
    if args.write_links and network.hops:
        save_links(network.links, args.write_links)
    elif args.write_links:
        console.say_warnings([f"There is no new link, so {args.write_links.name} was not written."])

    def section() -> Section:
        from hopscope.reports.mesh.charts import proposal_section

        return proposal_section(network, found.search.terrain)

    problems += library.problems + faults + network.errors
    plain = _with_errors(network.to_json(), problems)
    return finish(args, plain, lambda: [proposal_figures(network), *proposal_tables(network)], section, problems)


def _with_errors(plain: dict[str, Any], problems: list[Problem]) -> dict[str, Any]:
    return plain | {"errors": [vars(problem) for problem in problems]}


def _found(args: argparse.Namespace) -> tuple["FoundLinks", list[Problem]]:
    """Read the sites and the terrain, and check the pairs. Also give the problems of those files."""
    from hopscope.studies.mesh.found import PairSearch

    given = read_fields(args, FIND_FIELDS)
    if "frequency_mhz" not in given:
        raise InputError("--frequency-mhz is empty")
    options = FindOptions(**given)
    if args.workers < 1:
        raise InputError("--workers must be 1 or more")
    table = read_sites(args.sites, answers_for(args.sites, console.answers(args)))
    console.say_warnings(table.warnings)
    console.say_problems(table.problems)
    if len(table.sites) < 2:
        raise InputError(f"{args.sites.name} has fewer than two sites that can be used")
    terrain = _terrain(args, table.sites)
    search = PairSearch(table.sites, terrain, options)
    found = search.run(
        network_job.progress_lines(), lambda batches: run_tasks(PairSearch.check, search, batches, args.workers)
    )
    return found, table.problems + terrain.problems


def _terrain(args: argparse.Namespace, sites: list[Site]) -> Terrain:
    answers = console.answers(args)
    terrain = open_terrain(args.dem, answers=answers, fallback=getattr(args, "fallback_dem", []))
    console.say_problems(terrain.problems)
    if args.land_cover:
        terrain = terrain.extended([], open_land_cover(args.land_cover, args.legend, answers=answers))
    if online.is_asked(args):
        from hopscope.studies.profile.needs import Need, area_around

        area = area_around([(site.lat, site.lon) for site in sites], _MARGIN_KM)
        terrain = online.with_fetched(args, terrain, Need(areas=[area]))
    return console.with_ground(terrain)


def _library(args: argparse.Namespace) -> Library:
    paths = args.side_files + climate_files(args)
    files = {path: open_file(path, answers_for(path, console.answers(args)), paths) for path in paths}
    library = library_of(files)
    console.say_warnings(text for opened in files.values() for text in opened.warnings)
    console.say_problems(library.problems)
    return library


def _existing(args: argparse.Namespace, library: Library) -> tuple[list[Link], list[Problem]]:
    if args.existing is None:
        return [], []
    rows, notes = read_link_rows(args.existing, answers_for(args.existing, console.answers(args)))
    table = link_table(*placed(rows, notes, library.rows("sites"), None))
    console.say_warnings(table.notes)
    console.say_problems(table.problems)
    return table.links, table.problems
