"""The state of a network study: the answers so far, the levels that follow, and the tasks that remain."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.project.link.allowance import table_dbm
from hopscope.project.options.network import ChannelUse, Stage
from hopscope.studies.network import correlation, culling
from hopscope.studies.network.clear_air import NO_TERRAIN, RECORD, Records
from hopscope.studies.network.network import Network
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.rain.pairs import RAIN_PAIRS_A_TASK
from hopscope.studies.network.tasks import Answer, Task
from hopscope.studies.network.terrain.batches import terrain_batches

SCATTERS = ("terrain", "rain")
_PAIRS_A_TASK, _LINKS_A_TASK = 8000, 400
_FEWEST_RAIN_PAIRS = 4
LinkKey = tuple[Any, ...]
"""A carrier's index and the levels at A and B. Then those during a rain fade, if they differ."""


class Levels(NamedTuple):
    """The levels of each record, in dBm at the receiver after its filters. −∞ is no signal, or none known yet."""

    clear_air: Floats
    terrain: Floats
    total: Floats
    clear_air_short: Floats
    rain: Floats
    total_short: Floats
    cross_polar_db: Floats
    listed: Bools
    waiting: dict[str, Bools]
    rest_mw: Floats
    """The most that its unlisted or unfinished parts add in the long term."""
    shared: Bools
    """Whether it comes along the carrier's own path."""
    parts: correlation.Parts
    rise_mw: Floats
    """What it adds in the short term. A duct on the carrier's own path raises the carrier too, and adds nothing."""


def power_sum_db(first_db: Floats, second_db: Floats) -> Floats:
    """Add two powers that are given in dB."""
    per_db = math.log(10) / 10
    return np.asarray(np.logaddexp(per_db * first_db, per_db * second_db) / per_db)


def clear_air_tasks(network: Network) -> list[Task]:
    """Divide the receivers into tasks with about equal numbers of transmitters in their band."""
    _, firsts, lasts = culling.windows(network)
    order = np.argsort(network.rx_mhz, kind="stable")
    group = np.cumsum((lasts - firsts)[order]) // _PAIRS_A_TASK
    return [Task("clear", part.tolist()) for part in np.split(order, np.flatnonzero(np.diff(group)) + 1)]


class StudyState:
    """The answers that a network study has so far. The order in which they come changes nothing."""

    def __init__(self, network: Network, answers: Iterable[Answer] = (), studied: Sequence[int] | None = None) -> None:
        self.network = network
        self.studied = range(len(network.links)) if studied is None else studied
        """The links whose receivers are studied, by index. All links transmit."""
        self.left_out: list[tuple[str, ChannelUse]] = network.left_out if isinstance(network, PreparedNetwork) else []
        self.stage: Stage = "clear_air"
        """The stage that `run_stages` has reached."""
        self.counts = {"in_band": 0, "computed": 0}
        self.rest_mw = np.zeros(network.lat.size)
        self.missing_tiles: set[str] = set()
        self.scatter: dict[str, dict[int, dict[str, Any]]] = {kind: {} for kind in SCATTERS}
        self.links: dict[tuple[Any, ...], dict[str, Any]] = {}
        self._batches: list[Records] = []
        self._records: Records = np.zeros(0, RECORD)
        for answer in answers:
            self.add(answer)

    def add(self, answer: Answer) -> None:
        """Take in the answer to one task."""
        if answer.kind == "clear":
            self._batches.append(np.frombuffer(answer.records, RECORD))
            self.counts = {name: count + answer.facts[name] for name, count in self.counts.items()}
            self.rest_mw[answer.facts["receivers"]] = answer.facts["rest_mw"]
            self.missing_tiles.update(answer.facts["tiles"])
        elif answer.kind == "links":
            self.links |= {tuple(fact["item"]): fact for fact in answer.facts}
        else:
            size = self.network.lat.size
            self.scatter[answer.kind] |= {fact["item"][0] * size + fact["item"][1]: fact for fact in answer.facts}

    @property
    def records(self) -> Records:
        """The clear-air records so far, sorted by receiver and then by transmitter."""
        if self._batches:
            records = np.concatenate([self._records, *self._batches])
            self._batches = []
            self._records = records[np.lexsort((records["tx"], records["rx"]))]
        return self._records

    def levels(self) -> Levels:
        """Compute each record's levels from the answers so far.

        ATPC lowers a transmitter in the long term only: in the short term its own path may be fading.
        """
        network = self.network
        records = self.records
        tx, rx = records["tx"], records["rx"]
        input_dbm = network.input_dbm(tx, rx, records["rejection_db"])
        atpc_db = network.atpc_db[tx]
        opposite = (network.polarization[tx] * network.polarization[rx] < 0) & ~network.moving[tx] & ~network.moving[rx]
        cross_polar_db = np.where(opposite, records["cross_polar_db"], 0.0)
        shared = correlation.on_own_path(network, records)
        # A canceller needs the other polarisation's signal, which it has on the same hop and channel.
        cancelled = shared & opposite & (network.tx_mhz[tx] == network.rx_mhz[rx])
        input_dbm = input_dbm - np.where(cancelled, np.nan_to_num(network.xpif_db[rx]), 0.0)
        clear_dbm = input_dbm + records["long_db"] - cross_polar_db - atpc_db
        short_dbm = input_dbm + records["short_db"] - cross_polar_db
        terrain_db, most_db, terrain_waits = self._scattered("terrain")
        rain_db, _, rain_waits = self._scattered("rain")
        terrain_dbm, rain_dbm = input_dbm + terrain_db, input_dbm + rain_db
        total_dbm = power_sum_db(clear_dbm, terrain_dbm - atpc_db)
        strongest_dbm = np.maximum.reduce([clear_dbm, short_dbm, terrain_dbm, rain_dbm])
        listed = strongest_dbm >= network.noise_dbm[rx] + network.cull_i_n_db
        rest_mw = 10 ** ((input_dbm + most_db - atpc_db) / 10) + ~listed * 10 ** (total_dbm / 10)
        # Ducts and rain do not come together.
        total_short_dbm = power_sum_db(np.maximum(short_dbm, rain_dbm), terrain_dbm)
        waiting = {"terrain": terrain_waits, "rain": rain_waits}
        return Levels(
            clear_air=clear_dbm,
            terrain=terrain_dbm - atpc_db,
            total=total_dbm,
            clear_air_short=short_dbm,
            rain=rain_dbm,
            total_short=total_short_dbm,
            cross_polar_db=cross_polar_db,
            listed=listed,
            waiting=waiting,
            rest_mw=rest_mw,
            shared=shared,
            parts=correlation.parts_of(network, records, shared, clear_dbm, terrain_dbm - atpc_db, cross_polar_db),
            rise_mw=np.where(shared, 10 ** (rain_dbm / 10), 10 ** (total_short_dbm / 10) - 10 ** (total_dbm / 10)),
        )

    def aggregate_mw(self, levels: Levels, chosen: Bools | None = None) -> Floats:
        """Add up the long-term power of the chosen cases, or of all listed ones, by the network's rows."""
        chosen = levels.listed if chosen is None else chosen
        receivers = self.network.receiver[self.records["rx"][chosen]]
        return np.bincount(receivers, 10 ** (levels.total[chosen] / 10), self.network.lat.size).astype(float)

    def parts_at_receivers(self, levels: Levels, chosen: Bools) -> correlation.Parts:
        """Add up the steady and the fading parts of the chosen cases, by the network's rows."""
        return levels.parts.summed(chosen, self.network.receiver[self.records["rx"]], self.network.lat.size)

    def at_threshold_mw(self, levels: Levels, chosen: Bools) -> Floats:
        """Give each row's level when multipath, and when rain, takes it to its threshold with any typed level."""
        network = self.network
        parts = self.parts_at_receivers(levels, chosen)
        typed_mw = network.typed_mw if levels.shared.any() else 0.0
        return correlation.at_threshold_mw(network, np.arange(network.lat.size), parts, typed_mw)

    def link_keys(self, levels: Levels, chosen: Bools | None = None) -> dict[int, LinkKey]:
        """Give each studied carrier's index with the interference at its two ends, as the link table will hold it.

        An end with a diversity antenna has the greater level of its two receivers. Another operator's carrier is left
        out unless it has a case.
        """
        network = self.network
        mw = np.zeros((network.lat.size, 2))
        np.maximum.at(mw, network.main, self.at_threshold_mw(levels, levels.listed if chosen is None else chosen).T)
        keys: dict[int, LinkKey] = {}
        for carrier in np.flatnonzero(np.isin(network.link[network.carrier_row], self.studied)).tolist():
            first = network.carrier_row[carrier]
            both = mw[first : first + 2].T.tolist()
            multipath, rain = ([table_dbm(10 * math.log10(one)) if one else None for one in ends] for ends in both)
            if any(multipath) or any(rain) or not network.foreign[first]:
                keys[carrier] = (carrier, *multipath) if rain == multipath else (carrier, *multipath, *rain)
        return keys

    def link_tasks(self) -> list[Task]:
        """Make the tasks for each availability that is not yet known.

        A carrier is analysed alone, with all its cases, and with only those whose paths have terrain.
        """
        levels = self.levels()
        with_terrain = levels.listed & (self.records["flags"] & NO_TERRAIN == 0)
        keys = self.link_keys(levels)
        wanted: list[LinkKey] = [(carrier, None, None) for carrier in keys]
        wanted += [*keys.values(), *self.link_keys(levels, with_terrain).values()]
        items = [list(key) for key in dict.fromkeys(wanted) if key not in self.links]
        return [Task("links", items[start : start + _LINKS_A_TASK]) for start in range(0, len(items), _LINKS_A_TASK)]

    def unfinished(self, kind: str) -> Bools:
        """Tell for which records a kind of scatter might matter, but still waits or could not be computed."""
        computed = [key for key, fact in self.scatter[kind].items() if "error" not in fact]
        return np.asarray((self._excess_db(kind) >= 0) & ~np.isin(self._keys(kind), computed))

    def water_shares(self) -> Floats:
        """Give the share of each record's terrain scatter that comes from water with no γ of its own."""
        shares = {key: fact["water"] for key, fact in self.scatter["terrain"].items() if fact.get("water")}
        if not shares:
            return np.zeros(self.records.size)
        return np.array([shares.get(key, 0.0) for key in self._keys("terrain").tolist()])

    def scatter_tasks(self) -> list[Task]:
        """Make the scatter tasks that remain, strongest bound first. The two kinds advance side by side."""
        batches = terrain_batches(self.network, self._waiting_items("terrain"))
        kinds = [Task("terrain", *batch) for batch in batches], _rain_tasks(self._waiting_items("rain"))
        placed = [(number / len(tasks), task) for tasks in kinds for number, task in enumerate(tasks)]
        return [task for _, task in sorted(placed, key=lambda one: one[0])]

    def _keys(self, kind: str) -> Ints:
        """Give each record the number of its scatter computation.

        One computation serves both directions of terrain scatter, and of rain scatter if nothing else differs.
        """
        network = self.network
        tx = self.records["tx"].astype(np.int64)
        rx = self.records["rx"].astype(np.int64)
        swap = tx > rx
        if kind == "rain":
            swap &= network.rain_class[tx] == network.rain_class[rx]
        return np.where(swap, rx * network.lat.size + tx, tx * network.lat.size + rx)

    def _excess_db(self, kind: str) -> Floats:
        """Give how far each record's bound is above the culling threshold."""
        records = self.records
        least_db = self.network.least_coupling_db(records["tx"], records["rx"], records["rejection_db"])
        return np.asarray(records[f"{kind}_bound_db"] - least_db)

    def _scattered(self, kind: str) -> tuple[Floats, Floats, Bools]:
        """Give the coupling found, a bound where there is none, and which records are still to be computed."""
        records = self.records
        keys = self._keys(kind)
        facts = self.scatter[kind]
        found_db = np.full(keys.shape, -np.inf)
        most_db = records[f"{kind}_bound_db"].astype(float)
        done = np.flatnonzero(np.isin(keys, list(facts)))
        answers = [facts[key] for key in keys[done].tolist()]
        value_db = np.array([-np.inf if fact.get("db") is None else fact["db"] for fact in answers])
        if kind == "terrain":
            tx = records["tx"][done]
            ways = zip(answers, tx.tolist(), strict=True)
            gas_db = [fact["gas_db"][fact["item"][0] != row] if "gas_db" in fact else 0.0 for fact, row in ways]
            value_db = value_db + culling.radar_db(self.network.tx_mhz[tx]) - gas_db
        failed, bound = (np.array([bool(fact.get(name)) for fact in answers], bool) for name in ("error", "bound"))
        found_db[done] = np.where(bound, -np.inf, value_db)
        most_db[done] = np.where(failed, most_db[done], np.where(bound, value_db, -np.inf))
        waiting = self._excess_db(kind) >= 0
        waiting[done] = False
        return found_db, most_db, waiting

    def _waiting_items(self, kind: str) -> list[list[Any]]:
        """List the pairs that wait for a kind of scatter, strongest bound first, each with its threshold."""
        network = self.network
        excess_db = self._excess_db(kind)
        _, _, waiting = self._scattered(kind)
        rows = np.flatnonzero(waiting)
        rows = rows[np.argsort(-excess_db[rows], kind="stable")]
        keys, first, which = np.unique(self._keys(kind)[rows], return_index=True, return_inverse=True)
        own_db = self.records[f"{kind}_bound_db"][rows] - excess_db[rows]
        if kind == "terrain":
            own_db -= culling.radar_db(network.tx_mhz[self.records["tx"][rows]])
        least_db = np.full(keys.shape, np.inf)
        np.minimum.at(least_db, which, own_db)
        order = np.argsort(first)
        if network.options.scatter_cases is not None:
            order = order[: max(int(network.options.scatter_cases) - len(self.scatter[kind]), 0)]
        columns = *np.divmod(keys[order], network.lat.size), least_db[order]
        return [list(item) for item in zip(*(column.tolist() for column in columns), strict=True)]


def _rain_tasks(items: list[list[Any]]) -> list[Task]:
    """Divide rain-scatter pairs into tasks that grow in size, so that the strongest pairs are known soon."""
    tasks = []
    done = 0
    while done < len(items):
        size = min(max(done // 2, _FEWEST_RAIN_PAIRS), RAIN_PAIRS_A_TASK)
        tasks.append(Task("rain", items[done : done + size]))
        done += size
    return tasks
