"""The report's section on hubs and subscribers."""

from hopscope.reports.core.blocks import Blocks, Heading, NoteList, Section, notes_of
from hopscope.reports.hubs import tables
from hopscope.studies.hubs.records import HubPlan
from hopscope.terrain.mosaic import Terrain


def hubs_summary(plan: HubPlan) -> Blocks:
    """Show the sectors, the subscribers, and the causes of their verdicts."""
    subscribers = [vars(one) for one in plan.subscribers]
    return [
        Heading("Hubs and subscribers", 2),
        *tables.headline(subscribers),
        tables.sectors_table([vars(one) for one in plan.sectors]),
        tables.subscribers_table(subscribers),
        tables.reasons_table(subscribers),
        tables.SCOPE,
    ]


def hubs_section(plan: HubPlan, terrain: Terrain | None = None) -> Section:
    """Build the section, with its notes and what was left out. It has no map, so `terrain` is not used."""
    left_out = NoteList([problem.phrase() for problem in plan.problems], "error")
    return Section([*hubs_summary(plan), left_out, notes_of(plan)])
