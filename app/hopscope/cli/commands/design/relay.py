"""The command `hopscope relay`: the best places for a relay between the ends of a link."""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from hopscope.cli.common import console, inputs, online, options, output
from hopscope.cli.common.check_options import interference_options
from hopscope.cli.common.write_links import add_write_links, check_write_links
from hopscope.errors import InputError
from hopscope.formats.links.link_table import links_csv
from hopscope.formats.tables.records import Row
from hopscope.project.options.network import cell_texts
from hopscope.project.options.sight import MAP_SUFFIXES, RELAY_FIELDS
from hopscope.reports.core.blocks import Section
from hopscope.reports.sight.tables import relays_summary

if TYPE_CHECKING:
    from hopscope.studies.sight.relays import Relays


def register(commands: console.Commands) -> None:
    """Add the command `relay`."""
    parser = console.add_command(commands, "relay", "Find the best places for a relay, and design its hops.", run)
    inputs.add_inputs(parser, one_link=True)
    options.add_fields(parser, RELAY_FIELDS)
    parser.add_argument("--no-interference", action="store_true", help="Test the hops against each other only.")
    add_write_links(parser, "the hops of the best route in place of the link")
    output.add_output(parser, MAP_SUFFIXES)
    parser.set_defaults(scatter=False)


def run(args: argparse.Namespace) -> int:
    """Search, print the routes, write any files, and return the exit status."""
    from hopscope.reports.sight.files import map_bytes  # the commands start sooner without these
    from hopscope.studies.profile.needs import Need
    from hopscope.studies.sight.places import relay_area
    from hopscope.studies.sight.relays import find_relays

    check_write_links(args)
    values = options.read_fields(args, RELAY_FIELDS)
    asked = {name: getattr(args, name) for name in ("online", "online_land_cover")}
    loaded = inputs.load(args)
    link, terrain = loaded.link(args.link), loaded.terrain
    if any(asked.values()):  # `load` has fetched the straight path alone
        vars(args).update(asked)
        terrain = online.with_fetched(args, terrain, Need(areas=[relay_area(link, values.get("margin_km"))[0]]))
    network = interference_options(args)
    result = find_relays(link, terrain, loaded.library, others=loaded.table.links, options=network, **values)
    plain = result.to_json()
    if args.json:
        console.say_warnings(result.warnings)

    def section() -> Section:
        from hopscope.reports.sight.charts import relays_section  # matplotlib loads only when it is needed

        return relays_section(result, terrain)

    writers = {suffix: partial(map_bytes, plain, result.layer(), suffix) for suffix in MAP_SUFFIXES}
    problems = terrain.problems + loaded.library.problems
    status = output.finish(args, plain, lambda: relays_summary(plain), section, problems, writers)
    if args.write_links:
        args.write_links.write_bytes(links_csv(_with_hops(loaded.rows, result)).encode())
    return status


def _with_hops(rows: list[Row], result: "Relays") -> list[Row]:
    """Put the hops of the best route in place of the link's row. They keep the columns that Hopscope does not know."""
    routes = [*result.relays, *result.pairs]
    if not routes:
        raise InputError("no relay was found, so the link table is not written")
    place = next(index for index, row in enumerate(rows) if row.cells.get("link") == result.link)
    hops = [Row(None, None, cell_texts(hop.columns), extra=rows[place].extra) for hop in routes[0].hops]
    return [*rows[:place], *hops, *rows[place + 1 :]]
