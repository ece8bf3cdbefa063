"""The report's section on hubs and subscribers."""

from collections.abc import Sequence

from hopscope.errors import Problem
from hopscope.reports.core.blocks import Blocks, Heading, NoteList, Section, notes_of
from hopscope.reports.hubs import tables
from hopscope.studies.hubs.records import HubPlan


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


def hubs_section(plan: HubPlan, problems: Sequence[Problem] = ()) -> Section:
    """Build the section, with its notes and the `problems` of the rows that were left out."""
    return Section([*hubs_summary(plan), NoteList([problem.phrase() for problem in problems], "error"), notes_of(plan)])
