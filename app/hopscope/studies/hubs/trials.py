"""Hops through the link engine, with the interference that they would have."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.project.hubs import HubOptions
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.studies.hubs.hops import Hop, Progress
from hopscope.studies.link.analysis import analyse_links
from hopscope.studies.link.direction import AnalysedDirection
from hopscope.studies.link.group import value_at
from hopscope.studies.link.result import LinkResult
from hopscope.terrain.mosaic import Terrain

NO_INTERFERENCE = -math.inf
_AT_ONCE = 1000
_LEVELS_DBM = (-300.0, 50.0)  # what a link's column can hold


class Way(NamedTuple):
    """One direction of a hop."""

    tx_power_dbm: float
    level_dbm: float
    margin_db: float
    """In the slowest state, after interference."""
    degradation_db: float
    modulation: str | None
    rate_mbps: float | None
    """In the fastest state that meets the availability target, if the hop had the sector to itself."""


@dataclass(eq=False)
class Trial:
    """One hop with its full analysis."""

    hop: Hop
    columns: dict[str, Any]
    result: LinkResult
    down: Way
    up: Way
    gain_dbi: float
    loss_db: float
    """These two are the subscriber's."""

    @property
    def margin_db(self) -> float:
        return min(self.down.margin_db, self.up.margin_db)

    @property
    def works(self) -> bool:
        return self.result.passed and self.margin_db >= 0


@dataclass(frozen=True)
class Bench:
    """Analyses hops as links."""

    terrain: Terrain
    library: Library
    options: HubOptions

    def run(
        self, cases: Sequence[tuple[Hop, float, float]], progress: Progress, words: str
    ) -> list[Trial | InputError]:
        """Analyse each hop with the interference in dBm at its subscriber and at its hub."""
        found: list[Trial | InputError] = []
        for start in range(0, len(cases), _AT_ONCE):
            progress(start / len(cases), words)
            found += self._batch(cases[start : start + _AT_ONCE])
        return found

    def _batch(self, cases: Sequence[tuple[Hop, float, float]]) -> list[Trial | InputError]:
        found: dict[int, Trial | InputError] = {}
        made = []
        for place, (hop, down_dbm, up_dbm) in enumerate(cases):
            columns = hop.columns(self.options)
            for name, level_dbm in (("interference_b_dbm", down_dbm), ("interference_a_dbm", up_dbm)):
                if level_dbm > _LEVELS_DBM[0]:
                    total_mw = 10 ** (level_dbm / 10) + 10 ** (columns.get(name, NO_INTERFERENCE) / 10)
                    columns[name] = min(math.ceil(1000 * math.log10(total_mw)) / 100, _LEVELS_DBM[1])
            try:
                made.append((place, columns, Link(**columns)))
            except InputError as error:
                found[place] = error
        results = analyse_links([link for *_, link in made], self.terrain, self.library)
        for index, (place, columns, _) in enumerate(made):
            result = results[index]
            if not isinstance(result, LinkResult):
                found[place] = results.errors[index]
                continue
            hop = cases[place][0]
            group, row = results.place_of(index)
            target_pct = result.availability_target_pct
            down = _way(hop, group.ways.a_to_b, row, target_pct, None)
            up = _way(hop, group.ways.b_to_a, row, target_pct, hop.beam.sector.uplink_target_dbm)
            own = (value_at(group.ways.b_to_a.figures[name], row) for name in ("tx_gain_dbi", "tx_loss_db"))
            found[place] = Trial(hop, columns, result, down, up, *own)
        return [found[place] for place in range(len(cases))]


def _way(hop: Hop, way: AnalysedDirection, row: int, target_pct: float, held_dbm: float | None) -> Way:
    """Pick out one direction. Power control holds its level to `held_dbm`, and gives the rest back in a fade."""

    def figure(name: str) -> float:
        return float(value_at(way.figures.get(name, 0.0), row))

    level_dbm, lost_db = figure("rx_level_dbm"), figure("threshold_degradation_db")
    top_dbm = math.inf if held_dbm is None else held_dbm
    lowered_db = max(level_dbm - top_dbm, 0.0)
    modulation, rate_mbps = None, hop.beam.only_rate_mbps
    for state in way.states:
        is_reached = top_dbm - lost_db >= value_at(state.rx_threshold_dbm, row)
        if is_reached and value_at(state.availability_annual_pct, row) >= target_pct:
            modulation, rate_mbps = state.modulation or None, state.throughput_mbps
            break
    limit_mbps = hop.beam.sector.capacity_mbps
    if limit_mbps is not None:
        rate_mbps = limit_mbps if rate_mbps is None else min(rate_mbps, limit_mbps)
    margin_db = figure("fade_margin_db") - lost_db - lowered_db
    return Way(figure("tx_power_dbm") - lowered_db, level_dbm - lowered_db, margin_db, lost_db, modulation, rate_mbps)
