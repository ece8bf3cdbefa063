"""The notes and errors of a network study: what it assumed, and what it could not do."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from hopscope.arrays import Bools, Ints
from hopscope.errors import Problem
from hopscope.models.antennas.pattern import has_cross_polar, is_f699
from hopscope.models.p452.ranges import range_warnings
from hopscope.notes import Note, NoteKind, distinct
from hopscope.phrases import phrase
from hopscope.project.field import Field, assumption
from hopscope.project.link.link import FIELDS
from hopscope.project.options.network import NETWORK_FIELDS
from hopscope.studies.network.clear_air import COSITED, FILLED, NO_TERRAIN
from hopscope.studies.network.culling import unknown_neighbours
from hopscope.studies.network.network import Network
from hopscope.studies.network.rain.screen import RAIN_MHZ, rain_gaps
from hopscope.studies.network.state import Levels, StudyState
from hopscope.studies.network.tasks import error_in
from hopscope.studies.terrain_scatter.pair import MUCH_FROM_WATER

_MOST_NAMED = 10
ASSUMED_ENVELOPES = NoteKind(
    "network-assumed-envelope", "the F.699 envelope", "assumption", "Some antennas of a network have no pattern."
)
ASSUMED_COPOLAR = NoteKind(
    "network-assumed-copolar", "no cross-polar discrimination", "assumption", "Some links give no polarisation."
)
ASSUMED_CROSS_POLAR_GAIN = NoteKind(
    "network-assumed-cross-polar-gain",
    "cross-polar gain is the co-polar gain, capped at the peak less the XPD",
    "assumption",
    "Some antennas have no cross-polar pattern.",
)
ASSUMED_ZONES = NoteKind(
    "network-assumed-zones", "zones from the loaded terrain", "assumption", "No radio-climatic zone of P.452 is given."
)
ASSUMED_RAIN_ZONE = NoteKind(
    "network-assumed-rain-zone", "the rain zone nearest to each link's rain rate, or zone K", "assumption"
)
ASSUMED_NEIGHBOURS = NoteKind(
    "network-assumed-own-neighbours",
    "no interference between a link's own adjacent channels",
    "assumption",
    "The radio has no mask or T/I curve, and is taken to be made for the channels that its link lists.",
)
MORE_NOTES = NoteKind(
    "network-more-notes",
    "There are {count} more such notes.",
    meaning="A network study lists only the first ten notes on its links, and the first ten on its antennas.",
)
TERRAIN_MISSING = NoteKind(
    "network-terrain-missing",
    "Terrain is missing on the paths of {count} cases, so they are given the most that P.452 could give. Add {tiles}.",
)
SAME_SITE = NoteKind(
    "network-same-site",
    "{count} cases are between antennas on one site. Far-field patterns hold poorly there: "
    "measure the isolation, and enter it.",
)
SCATTER_UNFINISHED = NoteKind(
    "network-scatter-unfinished", "{kind} scatter is not computed for {count:,} pairs that it might affect."
)
LOADED_TERRAIN_ONLY = NoteKind(
    "network-loaded-terrain-only",
    "Only the loaded terrain scatters. A single pair's study says what missing ground could add.",
)
WATER_AS_LAND = NoteKind(
    "network-water-as-land",
    "In {count} cases much of the level is scatter from water, for which F.1096 has no γ. It is counted as land, which "
    "scatters more. Give the γ of water if you know it.",
)
BEAMS_PART = NoteKind(
    "network-beams-part",
    "Rain scatter is not computed for pairs on one site. "
    "Where two beams are in line and point in opposite directions, P.452 takes it as negligible.",
    "info",
)
RAIN_FREQUENCY = NoteKind("network-rain-frequency", "Rain scatter is computed only from 1 to 100 GHz.")
RAIN_PERCENTAGE = NoteKind(
    "network-rain-percentage", "The rain zones end at 1 % of the year, so there is no rain scatter at this percentage."
)


def study_notes(state: StudyState, levels: Levels) -> list[Note]:
    """Collect a study's warnings and assumptions, each once."""
    return distinct([*_warnings(state, levels), *_assumptions(state)])


def case_notes(state: StudyState, levels: Levels, rows: Ints) -> list[str]:
    """Write the text of `Case.notes` for each of these rows of the state's records."""
    network = state.network
    records = state.records[rows]
    tx = records["tx"]
    shared = levels.shared[rows]
    own_link = network.link[tx] == network.link[records["rx"]]
    not_computed, negligible = rain_gaps(network, records)
    marks = {
        "same site": records["flags"] & COSITED > 0,
        "terrain missing: an upper bound": records["flags"] & NO_TERRAIN > 0,
        "passes filled voids": records["flags"] & FILLED > 0,
        "scatter to come": (levels.waiting["terrain"] | levels.waiting["rain"])[rows],
        "rain scatter not computed": not_computed,
        "rain scatter negligible: beams in line": negligible,
        "scatter from water, counted as land": _from_water(state, levels)[rows],
        "same path as the carrier": shared,
        "bypasses its own passive": own_link & network.relayed[tx],
    }
    # A case's marks are the bits of one number, so that each combination is written only once.
    codes = (np.array(list(marks.values())).T @ (1 << np.arange(len(marks)))).tolist()
    texts = {code: "; ".join(text for bit, text in enumerate(marks) if code >> bit & 1) for code in set(codes)}
    return [texts[code] for code in codes]


def _from_water(state: StudyState, levels: Levels) -> Bools:
    """Tell for which cases water that is counted as land gives much of the long-term level."""
    return np.asarray(
        levels.listed & (state.water_shares() * 10 ** ((levels.terrain - levels.total) / 10) > MUCH_FROM_WATER)
    )


def _assumptions(state: StudyState) -> list[Note]:
    network = state.network
    options = network.options
    used = Counter(note for inputs in network.inputs for note in inputs.assumptions())
    notes = [_with_share(note, count, len(network.links), "links") for note, count in used.items()]
    if bare := sum(is_f699(node.station.pattern) for node in network.nodes):
        notes.append(_with_share(ASSUMED_ENVELOPES(), bare, len(network.nodes), "antennas"))
    if unknown := sum(link.polarization is None for link in network.links):
        notes.append(_with_share(ASSUMED_COPOLAR(), unknown, len(network.links), "links"))
    opposed = network.moving.any() or {-1, 1} <= set(network.polarization.tolist())
    guessed = np.array([not has_cross_polar(node.station.pattern) for node in network.nodes])
    if opposed and guessed.any():
        notes.append(ASSUMED_CROSS_POLAR_GAIN())
        if np.isnan(network.xpd_db[guessed]).any():
            notes.append(_default_of(FIELDS["xpd_db"]))
    notes += network.radios.assumptions()
    if _has_unknown_neighbours(network):
        notes.append(ASSUMED_NEIGHBOURS())
    for name in ("delta_n", "n0", "temperature_c", "pressure_hpa"):
        if network.lacks(name):
            notes.append(_default_of(FIELDS[name]))
    if options.zones is None:
        notes.append(ASSUMED_ZONES())
    if state.scatter["terrain"] and options.gamma_db is None:
        notes.append(_default_of(NETWORK_FIELDS["gamma_db"]))
    if state.scatter["rain"] and options.rain_height_km is None and _lacks_rain_height(network):
        notes.append(_default_of(NETWORK_FIELDS["rain_height_km"]))
    if state.scatter["rain"] and options.rain_zone is None:
        notes.append(ASSUMED_RAIN_ZONE())
    return notes


def _lacks_rain_height(network: Network) -> bool:
    return any(link.rain_height_km is None for link in network.links)


def _has_unknown_neighbours(network: Network) -> bool:
    """Tell whether any of the user's links has carriers on adjacent channels, and no curves for its radio."""
    further = network.carrier_row[len(network.links) :]
    for row in further[~network.foreign[further]].tolist():
        own = np.array(network.rows_of(network.link[row]))
        if unknown_neighbours(network, np.full(own.size, row), own).any():
            return True
    return False


def _default_of(field: Field) -> Note:
    return assumption(field, field.default or 0)


def _with_share(note: Note, count: int, total: int, things: str) -> Note:
    """Add how many links or antennas an assumption holds for. The words say so only if it is not all of them."""
    share = "" if count == total else f" ({count} of {total} {things})"
    return Note([*note.parts, share], note.code, note.level, {**note.values, "count": count, "total": total})


def _warnings(state: StudyState, levels: Levels) -> list[Note]:
    network = state.network
    options = network.options
    flags = state.records["flags"][levels.listed]
    notes = [note for raster in network.terrain.rasters for note in raster.warnings]
    notes += _first_few(network.notes)
    notes += _first_few(note for node in network.nodes for note in node.aim.warnings)
    notes += range_warnings(network.tx_mhz / 1000, options.short_term_pct, 0.0)
    if count := np.count_nonzero(flags & NO_TERRAIN):
        notes.append(TERRAIN_MISSING(count=count, tiles=", ".join(sorted(state.missing_tiles)[:12])))
    if (count := np.count_nonzero(flags & COSITED)) and options.cosite_isolation_db is None:
        notes.append(SAME_SITE(count=count))
    for kind, waits in levels.waiting.items():
        if waits.any():
            notes.append(SCATTER_UNFINISHED(kind=kind.title(), count=int(waits.sum())))
    if state.scatter["terrain"]:
        notes.append(LOADED_TERRAIN_ONLY())
    if count := np.count_nonzero(_from_water(state, levels)):
        notes.append(WATER_AS_LAND(count=count))
    if options.includes("rain") and state.counts["in_band"]:
        notes.append(BEAMS_PART())
    low_mhz, high_mhz = RAIN_MHZ
    if options.includes("rain") and np.any((network.tx_mhz < low_mhz) | (network.tx_mhz > high_mhz)):
        notes.append(RAIN_FREQUENCY())
    if options.includes("rain") and options.short_term_pct > 1:
        notes.append(RAIN_PERCENTAGE())
    return notes


def _first_few(notes: Iterable[Note]) -> list[Note]:
    found = distinct(notes)
    if len(found) <= _MOST_NAMED:
        return found
    return [*found[:_MOST_NAMED], MORE_NOTES(count=len(found) - _MOST_NAMED)]


def failures(state: StudyState) -> list[Problem]:
    """List the pairs whose scatter could not be computed."""
    problems = []
    for kind, facts in state.scatter.items():
        for _, fact in sorted(facts.items()):
            if "error" in fact:
                tx, rx = (state.network.names[row] for row in fact["item"][:2])
                words = "no {kind} scatter between {tx} and {rx}: {error}"
                problems.append(Problem(phrase(words, kind=kind, tx=tx, rx=rx, error=error_in(fact))))
    return problems
