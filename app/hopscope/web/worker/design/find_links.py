"""The tasks that find the clear paths among sites, and that propose a network of them.

`sites` holds the members of each `Site` in their order, and `options` the texts of the search's form. Only a proposal,
or a long list of sites, needs SciPy.
"""

import json
from importlib import import_module
from typing import Any

import numpy as np

from hopscope.errors import problem_to_json
from hopscope.formats.links.link_table import link_table
from hopscope.formats.tables.records import Row
from hopscope.project.options.mesh import FIND_FIELDS, PROPOSAL_FIELDS, FindOptions
from hopscope.project.options.network import NETWORK_FIELDS, NetworkOptions
from hopscope.project.site import Site
from hopscope.reports.core.blocks import Blocks, Fold, NoteList, Section, notes_of
from hopscope.reports.mesh.tables import found_csv, found_summary, proposal_figures, proposal_tables
from hopscope.reports.writers.html import to_html
from hopscope.studies.mesh.clearances import RECORD
from hopscope.studies.mesh.found import CHECKING, FoundLinks, PairSearch
from hopscope.studies.mesh.results import ProposedNetwork
from hopscope.web.worker.exchange import land_cover, typed_options
from hopscope.web.worker.session import Reply, Session

Plain = dict[str, Any]
Sites = list[list[Any]]
Texts = dict[str, str]
_PROPOSAL = "hopscope.studies.mesh.proposal"
_MOST_DRAWN = 20_000


def warm(_session: Session) -> None:
    """Load SciPy, which a proposal needs."""
    import_module(_PROPOSAL)


def plan(session: Session, sites: Sites, options: Texts) -> Reply:
    """Count the pairs in range, and give them in batches."""
    batches = _search(session, sites, options).batches()
    return Reply(sum(map(len, batches)), [batch.astype("<i4").tobytes() for batch in batches])


def check(session: Session, sites: Sites, options: Texts, blob: bytes) -> Reply:
    """Give the records of one batch."""
    session.progress(0.0, CHECKING)
    return Reply(None, [_search(session, sites, options).check(np.frombuffer(blob, "<i4").reshape(-1, 2)).tobytes()])


def finish(session: Session, sites: Sites, options: Texts, pairs: int, blob: bytes = b"") -> Plain:
    """Join the records of all batches. Give the result as HTML, with the pairs for the map."""
    found = _found(session, sites, options, pairs, blob)
    figures, *details = found_summary(found, in_page=True)
    shown = found.clear_records[np.argsort(found.clear_records["distance_km"], kind="stable")[:_MOST_DRAWN]]
    return {
        "figures": str(to_html([figures])),
        "details": str(to_html([*details, _notes(found)])),
        "errors": [problem_to_json(problem) for problem in found.errors],
        "clear": shown[["a", "b"]].tolist(),
        "unknown": len(found.unknown_records),
    }


def table(session: Session, sites: Sites, options: Texts, pairs: int, blob: bytes = b"") -> Reply:
    """Write the clear and the unknown paths as CSV."""
    return Reply(None, [found_csv(_found(session, sites, options, pairs, blob)).encode("utf-8-sig")])


def paths_section(session: Session, sites: Sites, options: Texts) -> list[Section]:
    """Build the report's section on the clear paths."""
    from hopscope.reports.mesh.charts import found_section

    return [found_section(_search(session, sites, options).run(session.progress), session.terrain)]


def propose(session: Session, pairs: int, blob: bytes = b"", **question: Any) -> Plain:
    """Propose a network from the records of the clear paths. Give it as HTML, with its links and what the map shows."""
    network = _proposed(session, (pairs, blob), **question)
    details: Blocks = [*proposal_tables(network, in_page=True), _notes(network)]
    return {
        "figures": str(to_html([proposal_figures(network)])),
        "details": str(to_html(details)),
        "links": [hop.columns() for hop in network.hops],
        "verdicts": [hop.result.verdict for hop in network.hops],
        "gateway": [network.gateway.name, network.gateway.lat, network.gateway.lon],
        "unjoined": [[one.site.name, one.site.lat, one.site.lon] for one in network.unjoined],
    }


def network_section(session: Session, **question: Any) -> list[Section]:
    """Build the report's section on a proposed network."""
    from hopscope.reports.mesh.charts import proposal_section

    return [proposal_section(_proposed(session, None, **question), session.terrain)]


def _proposed(
    session: Session,
    checked: tuple[int, bytes] | None,
    sites: Sites,
    options: Texts,
    wanted: Texts,
    rows: list[Plain],
    interference: Texts,
) -> ProposedNetwork:
    from hopscope.studies.mesh.proposal import propose_network

    def compute() -> ProposedNetwork:
        if checked:
            found = _found(session, sites, options, *checked)
        else:
            found = _search(session, sites, options).run(session.progress)
        return propose_network(
            found,
            session.library,
            existing=link_table([Row(**row) for row in rows], []).links if rows else [],
            interference=NetworkOptions(**typed_options(interference, NETWORK_FIELDS), land_cover=land_cover(session)),
            progress=session.progress,
            **typed_options(wanted, PROPOSAL_FIELDS),
        )

    return session.remembered(json.dumps(["proposal", sites, options, wanted, rows, interference]), compute)


def _search(session: Session, sites: Sites, options: Texts) -> PairSearch:
    wanted = FindOptions(**typed_options(options, FIND_FIELDS))
    return PairSearch([Site(*members) for members in sites], session.terrain, wanted)


def _found(session: Session, sites: Sites, options: Texts, pairs: int, blob: bytes) -> FoundLinks:
    return _search(session, sites, options).result(np.frombuffer(blob, RECORD), pairs)


def _notes(result: FoundLinks | ProposedNetwork) -> Fold | NoteList:
    """List a result's notes. They are folded away if none is a warning."""
    is_warned = any(note.level == "warning" for note in result.notes)
    return notes_of(result) if is_warned or not result.notes else Fold("Assumptions", [notes_of(result)])
