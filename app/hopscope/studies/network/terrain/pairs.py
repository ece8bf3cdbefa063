"""The terrain scatter of a batch of a network's pairs.

Every pair is first bounded from its stations' outlooks. Each station of the pairs that remain is then swept once,
toward the ground that it shares with its partners, and those pairs are summed.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from hopscope.arrays import Ints
from hopscope.errors import InputError
from hopscope.studies.common.aim import Aim
from hopscope.studies.network.network import Network
from hopscope.studies.network.terrain.batches import scatter_areas
from hopscope.studies.terrain_scatter.footprints import PairBound, beam_key
from hopscope.studies.terrain_scatter.pair import scatter_gas_db_km
from hopscope.studies.terrain_scatter.scene import Place, build_scene, pair_ground
from hopscope.studies.terrain_scatter.summation import Summation, gas_share

# With a threshold under this, most pairs need their sum. A station's whole viewshed then serves them all.
_MOST_PAIRS_MATTER_I_N_DB = -40.0
Fact = dict[str, Any]
Items = Sequence[Sequence[Any]]


def terrain_facts(network: Network, items: Items, alive: Callable[[], None]) -> list[Fact | InputError]:
    """Compute the sum of F.1096 eq 4 for each item: the rows of two antennas, and `least_db`.

    A sum under `least_db` does not matter, so a bound will do for it. The sum holds in both directions and at any
    frequency. `gas_db` is what gases take from it when the first antenna transmits, and when the second does. `water`
    is the share that comes from water with no γ of its own. `alive` is called between steps.
    """
    by_area: dict[Hashable, dict[Hashable, list[int]]] = {}
    for index, (item, area) in enumerate(zip(items, scatter_areas(network, items), strict=True)):
        beams = frozenset(map(beam_key, _aims(network, item)))
        by_area.setdefault(area, {}).setdefault(beams, []).append(index)
    found: dict[int, Fact | InputError] = {}
    for by_beams in by_area.values():
        pairs = [_BeamPair(network, [items[index] for index in own]) for own in by_beams.values()]
        _solve(network, pairs, alive)
        for own, pair in zip(by_beams.values(), pairs, strict=True):
            found |= zip(own, pair.facts, strict=True)
    return [found[index] for index in range(len(items))]


class _BeamPair:
    """Two beams, and the items that are between them. Links with several carriers have several such items."""

    def __init__(self, network: Network, items: Items) -> None:
        self._network = network
        self._ends = [_aims(network, item) for item in items]
        self._least = 10 ** (min(item[2] for item in items) / 10)
        self.facts: list[Fact | InputError] = []
        """One for each item, once the pair is solved."""
        self.ground_key: Hashable = None

    def screen(self) -> list[tuple[Place, Ints]]:
        """Settle the pair by a bound if that is possible. If not, list the blocks that each place must look at."""
        options = self._network.scatter_options
        ground, _ = pair_ground(self._network.terrain, self._ends[0], options)
        self.ground_key = ground.key
        bound = PairBound(ground, self._ends[0], options)
        most = bound.most(self._least)
        if most < self._least:
            self.settle({"db": _db(most), "bound": True})
            return []
        return [(place, bound.blocks) for place in bound.places]

    def sum(self, toward: dict[Place, Ints]) -> None:
        """Sum the scatter, until the rest cannot matter or the whole is known to be too weak."""
        options = self._network.scatter_options
        gases_db_km = [(scatter_gas_db_km(*aims), scatter_gas_db_km(*aims[::-1])) for aims in self._ends]
        scene = build_scene(self._network.terrain, *self._ends[0], options, lambda *_: None, toward)
        total = Summation(scene, options, max(map(max, gases_db_km)))
        total.run(total.blocks, lambda: total.converged() or total.total + total.rest < self._least, lambda _done: None)
        if not (total.converged() and total.total):
            self.settle({"db": _db(total.total + total.rest), "bound": not total.converged()})
            return
        cells = total.cells
        fact = {"db": _db(total.total), "bound": False, "water": total.water_as_land_share()}
        for both_db_km in gases_db_km:
            passed = [float((cells.term * gas_share(db_km, cells.path_m)).sum()) for db_km in both_db_km]
            self.facts.append(fact | {"gas_db": [_db(total.total / own) for own in passed]})

    def settle(self, outcome: Fact | InputError) -> None:
        """Give all the items the same outcome."""
        self.facts = [outcome] * len(self._ends)


def _solve(network: Network, pairs: list[_BeamPair], alive: Callable[[], None]) -> None:
    """Give every pair its facts."""
    toward: dict[Hashable, dict[Place, Ints]] = {}
    for pair in pairs:
        alive()
        try:
            wanted = pair.screen()
        except InputError as error:
            pair.settle(error)
            continue
        own = toward.setdefault(pair.ground_key, {})
        if network.cull_i_n_db > _MOST_PAIRS_MATTER_I_N_DB:
            own |= {place: np.union1d(own.get(place, blocks), blocks) for place, blocks in wanted}
    for pair in pairs:
        if not pair.facts:
            alive()
            try:
                pair.sum(toward[pair.ground_key])
            except InputError as error:
                pair.settle(error)


def _aims(network: Network, item: Sequence[Any]) -> tuple[Aim, Aim]:
    return network.nodes[item[0]].aim, network.nodes[item[1]].aim


def _db(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio else None
