"""The modulations of a report's links with the interference of the other links."""

from collections.abc import Sequence
from dataclasses import replace

from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.reports.customer.content import Report
from hopscope.studies.link.analysis import LinkResult, analyse_links
from hopscope.studies.network.results import at_levels


def with_loaded_results(report: Report, typed: Sequence[Link], library: Library) -> Report:
    """Analyse again the links whose capacity the other links may lower. `typed` holds the links as they were given."""
    assert report.terrain is not None
    by_name = {link.link: link for link in typed}
    loaded = []
    for link in report.links:
        found = link.interference
        if found and found.interference_dbm and link.is_interfered and link.result.a_to_b.states:
            levels_dbm = [*found.interference_dbm, *(found.rain_interference_dbm or ())]
            loaded.append(at_levels(by_name[link.name], levels_dbm))
    results = analyse_links(loaded, report.terrain, library)
    return replace(report, loaded={one.link: one for one in results if isinstance(one, LinkResult)})
