"""The best hub and sector for each subscriber."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hopscope.errors import InputError, MissingTerrainError, Problem
from hopscope.geo import geodesic
from hopscope.notes import Note, NoteKind, distinct
from hopscope.phrases import joined, phrase
from hopscope.project.field import ENDS, assumption
from hopscope.project.hubs import HUB_OPTION_FIELDS, HubOptions, Sector, Subscriber
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link
from hopscope.project.verdict import Check
from hopscope.studies.hubs import verdicts
from hopscope.studies.hubs.beams import Beam
from hopscope.studies.hubs.coupling import REACH_M, Coupling, between_hubs_mw, overlap_share, to_dbm
from hopscope.studies.hubs.hops import Hop, Miss, Progress, Survey
from hopscope.studies.hubs.records import HubPlan, SectorLoad
from hopscope.studies.hubs.sharing import Sharing, airtime, demands_mbps
from hopscope.studies.hubs.trials import NO_INTERFERENCE, Bench, Trial
from hopscope.terrain.mosaic import Terrain

NO_DEMAND = NoteKind("subscribers-without-demand", "{count} of the subscribers have no demand, so they load no sector.")
SAME_POWER = NoteKind("subscriber-power-assumed", "the hub's power and EIRP limit at each subscriber", "assumption")
ASSUMED_FOR_EACH = NoteKind("assumed-for-each-hop", "{label}, for each hop", "assumption")
_FREE_ROUNDS = 4  # after these, every hub counts the worst subscriber that another sector could have
_HARMLESS_SHARE = 0.25  # of the noise, which takes 1 dB from the margin
_NOT_COUNTED = "Interference is not all counted"
_DEFAULT_OPTIONS = HubOptions()


def serve_subscribers(
    sectors: Iterable[Sector],
    subscribers: Iterable[Subscriber],
    terrain: Terrain,
    options: HubOptions = _DEFAULT_OPTIONS,
    library: Library = NO_FILES,
    *,
    links: Iterable[Link] = (),
    unread_sectors: int = 0,
    progress: Progress | None = None,
) -> HubPlan:
    """Find the best hub and sector for each subscriber, with its levels, capacity and mast.

    Returns a `HubPlan`, whose `subscribers` are in the order given. Each that is served has passed the full analysis
    of a link, with the interference of the other sectors on its channel, and fits into its sector's time. Each other
    one has a `cause`. A sector that shares its channel with one of `links` gets a caution, and so do all if rows of
    their table could not be read, which `unread_sectors` counts. `progress` is called with the share that is done of a
    step, and the step's name. Raises `InputError` if no sector can be used, or there is no subscriber. See
    docs/hubs.md.
    """
    subscribers = list(subscribers)
    if not subscribers:
        raise InputError("there are no subscribers")
    beams, unusable = _beams([_within_limit(sector, options) for sector in sectors], terrain, library)
    study = _Study(beams, subscribers, Bench(terrain, library, options), progress or (lambda _done, _words: None))
    sharing = study.settle()
    links = list(links)
    doubts = {beam: study.doubts(beam, [sector for sector, _ in unusable], links) for beam in beams}
    if unread_sectors:
        words = "A sector's row could not be read, so its interference is not counted."
        doubts = {beam: [*own, Check("interference", "caution", words, _NOT_COUNTED)] for beam, own in doubts.items()}
    for sector, problem in unusable:
        study.survey.unstudied(sector, problem.message)
    services = []
    for index, far in enumerate(subscribers):
        if trial := sharing.chosen.get(index):
            beam = trial.hop.beam
            services.append(verdicts.served(trial, len(sharing.loads[beam].trials), doubts[beam], options))
        else:
            miss = study.survey.misses[index]
            services.append(verdicts.unserved(far, miss, study.trials[miss.hop] if miss.hop else None, options))
    loads = [study.load_of(beam, sharing) for beam in beams]
    return HubPlan(services, loads, [problem for _, problem in unusable], study.notes(sharing))


def _within_limit(sector: Sector, options: HubOptions) -> Sector:
    return replace(sector, max_eirp_dbm=options.max_eirp_dbm) if sector.max_eirp_dbm is None else sector


def _beams(
    sectors: list[Sector], terrain: Terrain, library: Library
) -> tuple[list[Beam], list[tuple[Sector, Problem]]]:
    """Prepare the sectors. Those of one hub that have the same name get numbers."""
    beams = []
    unusable = []
    errors = []
    seen = Counter[str]()
    for sector in sectors:
        seen[sector.label] += 1
        if seen[sector.label] > 1:
            sector = replace(sector, sector=f"{sector.name} #{seen[sector.label]}")
        try:
            beams.append(Beam(sector, terrain, library))
        except InputError as error:
            errors.append(error)
            unusable.append((sector, Problem(joined(": ", [f"the sector {sector.label}", error.message]))))
    if not beams and errors and isinstance(errors[0], MissingTerrainError):
        raise errors[0]
    if not beams:
        raise InputError(unusable[0][1].message if unusable else "there are no sectors")
    return beams, unusable


class _Study:
    """The stages: clear paths, hops that work alone, their interference, and the sharing of the sectors."""

    def __init__(self, beams: list[Beam], subscribers: list[Subscriber], bench: Bench, progress: Progress) -> None:
        self._beams = beams
        self._subscribers = subscribers
        self._bench = bench
        self._options = bench.options
        self._progress = progress
        self.survey = Survey(beams, subscribers, bench.terrain, bench.options, progress)
        self.trials: dict[Hop, Trial] = {}
        """The latest analysis of each hop."""
        self._levels_dbm: dict[Hop, tuple[float, float]] = {}
        self._analyse(dict.fromkeys(self.survey.hops, (NO_INTERFERENCE, NO_INTERFERENCE)), "Analysing the hops")
        self._workable = [hop for hop, trial in self.trials.items() if trial.works]
        alone = [self.trials[hop] for hop in self._workable]
        self._coupling = Coupling(beams, alone, bench.terrain, bench.library, progress)
        self._from_hubs_mw = {beam: between_hubs_mw(beam, beams, bench.terrain) for beam in beams}
        self._up_mw = dict.fromkeys(beams, 0.0)

    def settle(self) -> Sharing:
        """Share out the subscribers. This is repeated while they raise the interference at the other hubs."""
        for round_number in range(_FREE_ROUNDS + 2):
            self._interfere(self._workable)
            sharing = Sharing((self.trials[hop] for hop in self._workable if self.trials[hop].works), self._options)
            chosen = [trial.hop for trial in sharing.chosen.values()]
            caused_mw = self._coupling.up_mw(chosen)
            if all(caused_mw[beam] <= self._up_mw[beam] for beam in self._beams):
                break
            if round_number >= _FREE_ROUNDS:
                caused_mw = self._coupling.up_mw(self._workable)
            self._up_mw = {beam: max(caused_mw[beam], self._up_mw[beam]) for beam in self._beams}
        self._note_misses(sharing)
        # The chosen hops are confirmed with the interference that they really have, which is no more than was allowed.
        self._up_mw = caused_mw
        self._interfere(chosen)
        return Sharing((self.trials[hop] for hop in chosen), self._options)

    def _interfere(self, hops: Sequence[Hop]) -> None:
        up_dbm = {beam: self._up_dbm(beam) for beam in self._beams}
        levels_dbm = {hop: (self._coupling.down_dbm(hop), up_dbm[hop.beam]) for hop in hops}
        self._analyse(levels_dbm, "Analysing the hops with interference")

    def _up_dbm(self, beam: Beam) -> float:
        heard = (power_mw for other, power_mw in self._from_hubs_mw[beam].items() if not self._in_step(beam, other))
        return float(to_dbm(self._up_mw[beam] + sum(heard)))

    def _in_step(self, one: Beam, other: Beam) -> bool:
        """Tell whether two sectors never send while the other receives."""
        return one.is_time_shared and other.is_time_shared and self._options.synchronised != "no"

    def _analyse(self, levels_dbm: dict[Hop, tuple[float, float]], words: str) -> None:
        """Analyse the hops whose interference has changed."""
        cases = [(hop, *levels) for hop, levels in levels_dbm.items() if self._levels_dbm.get(hop) != levels]
        self._levels_dbm |= levels_dbm
        for (hop, *_), found in zip(cases, self._bench.run(cases, self._progress, words), strict=True):
            if isinstance(found, Trial):
                self.trials[hop] = found
            else:
                words = "The hop from {sector} cannot be analysed: {fault}."
                self.survey.miss(
                    hop.index, Miss("input", phrase(words, sector=hop.beam.sector.label, fault=found.message))
                )

    def _note_misses(self, sharing: Sharing) -> None:
        workable = set(self._workable)
        for hop, trial in self.trials.items():
            if hop.index not in sharing.chosen and not trial.works:
                explain = verdicts.failure_with_interference if hop in workable else verdicts.failure_alone
                self.survey.miss(hop.index, explain(trial))
        for trial, words in sharing.refused:
            self.survey.miss(trial.hop.index, Miss("capacity", words, trial.margin_db, hop=trial.hop))

    def doubts(self, beam: Beam, unusable: list[Sector], links: list[Link]) -> list[Check]:
        """List the interference that could reach a sector, but is not counted."""
        others_mw = {other: mw for other, mw in self._from_hubs_mw[beam].items() if other.is_time_shared}
        names = _few([other.sector.label for other in others_mw])
        matters = beam.is_time_shared and sum(others_mw.values()) > _HARMLESS_SHARE * 10 ** (beam.noise_dbm / 10)
        found = []
        if matters and self._options.synchronised is None:
            found.append(f"Its sector shares a channel with {names}, which is assumed to be synchronised with it.")
        if beam.is_time_shared and others_mw and self._options.synchronised == "no":
            found.append(f"Subscribers of {names} may send while it receives, and that is not counted.")
        uncounted = [
            f"the sector {one.label}"
            for one in unusable
            if _meets(beam, one.lat, one.lon, one.frequency_mhz, one.bandwidth_mhz)
        ]
        uncounted += [f"the link {link.link}" for link in links if self._is_stranger(beam, link)]
        if uncounted:
            found.append(f"Its channel is also used by {_few(uncounted)}, which is not counted.")
        return [Check("interference", "caution", words, _NOT_COUNTED) for words in found]

    def _is_stranger(self, beam: Beam, link: Link) -> bool:
        """Tell whether a link uses a sector's channel, and is not itself a hop from a hub to a subscriber."""
        ends = ((link.end(end), Inputs(link).transmit_mhz(end)) for end in ENDS)
        if not any(_meets(beam, end.lat, end.lon, mhz, link.bandwidth_mhz) for end, mhz in ends):
            return False
        from_hub = any((link.site_a, link.frequency_mhz) == (one.sector.hub, one.down_mhz) for one in self._beams)
        return not (from_hub and any(link.site_b == far.name for far in self._subscribers))

    def load_of(self, beam: Beam, sharing: Sharing) -> SectorLoad:
        """Describe what a sector carries."""
        sector, load = beam.sector, sharing.loads[beam]
        level_dbm = self._up_dbm(beam)
        return SectorLoad(
            hub=sector.hub,
            sector=sector.name,
            lat=sector.lat,
            lon=sector.lon,
            azimuth_deg=sector.azimuth_deg,
            frequency_mhz=beam.down_mhz,
            bandwidth_mhz=beam.bandwidth_mhz,
            subscribers=len(load.trials),
            demand_mbps=sum(sum(demands_mbps(trial, self._options)) for trial in load.trials),
            airtime_pct=100 * airtime(beam, load.down, load.up) or None,
            interference_dbm=level_dbm if math.isfinite(level_dbm) else None,
            shares_channel_with=[
                other.sector.label
                for other in self._beams
                if other is not beam
                and overlap_share(other.down_mhz, other.bandwidth_mhz, beam.down_mhz, beam.bandwidth_mhz)
            ],
        )

    def notes(self, sharing: Sharing) -> list[Note]:
        """Collect what was assumed, and the warnings that hold for the whole study."""
        options, trials = self._options, list(sharing.chosen.values())
        notes = [note for beam in self._beams for note in beam.notes]
        is_used = {
            "subscriber_height_m": any(far.height_m is None and far.altitude_m is None for far in self._subscribers),
            "max_mast_m": any(far.tower_m is None for far in self._subscribers),
            "subscriber_gain_dbi": any(not hop.has_own_gain for hop in self.survey.hops),
            "contention": any(any(demands_mbps(trial, options)) for trial in trials),
            "synchronised": any(self._from_hubs_mw.values()),
        }
        for name in (name for name, used in is_used.items() if used and getattr(options, name) is None):
            field = HUB_OPTION_FIELDS[name]
            notes.append(assumption(field, field.default or ""))
        if options.subscriber_power_dbm is None and options.subscriber_eirp_dbm is None:
            notes.append(SAME_POWER())
        if idle := sum(not any(demands_mbps(trial, options)) for trial in trials):
            notes.append(NO_DEMAND(count=idle))
        return distinct([*notes, *_notes_of_hops(trials)])


def _notes_of_hops(trials: list[Trial]) -> list[Note]:
    """Give one note for each kind that the hops have. A warning names its subscribers, unless all have it."""
    kinds: dict[tuple[str, object], list[tuple[str, Note]]] = defaultdict(list)
    for trial in trials:
        for note in trial.result.notes:
            kinds[note.code, note.values.get("name")].append((trial.hop.subscriber.name, note))
    found = []
    for alike in kinds.values():
        name, first = alike[0]
        names = list(dict.fromkeys(name for name, _ in alike))
        varies = any(note != first for _, note in alike)
        if first.level == "assumption":
            found.append(ASSUMED_FOR_EACH(label=first.values["label"]) if varies and "label" in first.values else first)
        elif varies and names[1:]:
            found.append(first.about(f"{name}, and likewise {len(names) - 1} more"))
        else:
            found.append(first if len(names) == len(trials) else first.about(_few(names)))
    return found


def _few(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")


def _meets(beam: Beam, lat: float, lon: float, mhz: float, width_mhz: float | None) -> bool:
    """Tell whether a transmitter is within reach of a sector, and on one of its channels."""
    width_mhz = width_mhz or beam.bandwidth_mhz
    if not any(overlap_share(mhz, width_mhz, own_mhz, beam.bandwidth_mhz) for own_mhz in (beam.down_mhz, beam.up_mhz)):
        return False
    return bool(geodesic.inverse(beam.sector.lat, beam.sector.lon, lat, lon)[0] <= REACH_M)
