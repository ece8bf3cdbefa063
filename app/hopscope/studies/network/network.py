"""A network as columns, one row for each antenna. Every worker builds the same one from the same inputs."""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from hopscope.arrays import Bools, Floats, Ints
from hopscope.errors import InputError, Problem
from hopscope.models.antennas.gain_limits import GainLimits
from hopscope.models.gases.p835 import reference_air
from hopscope.notes import Note, NoteKind
from hopscope.phrases import joined
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.allowance import allowance
from hopscope.project.link.carriers import Carrier, carriers_of
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.network import NetworkOptions, usual_cull_i_n_db
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.studies.network.nodes import KnownNodes, Node
from hopscope.studies.network.radios import Radio, Radios
from hopscope.studies.p452.air import ASSUMED_REFERENCE_AIR, vapour_warnings
from hopscope.studies.terrain_scatter.scene import MAX_SAMPLES
from hopscope.terrain.grid import Bounds
from hopscope.terrain.mosaic import Terrain

Key = TypeVar("Key", bound=Hashable)
_AIR = ("pressure_hpa", "temperature_c")
_CLIMATE = ("delta_n", "n0", *_AIR)
SIGNS: dict[str | None, int] = {"H": -1, "V": 1}
_RAIN = ("frequency_mhz", "polarization", "rain_rate_mm_h", "pressure_hpa", "temperature_c", "water_vapour_g_m3")
# Terrain up to this size is used whole, so that a station has one viewshed for all its pairs.
_WHOLE_DEG = 2.6
NO_DISCRIMINATION = NoteKind(
    "network-no-discrimination",
    "Links with dual, slant or circular polarisation get no cross-polar discrimination, and the path loss of H.",
    "info",
)


class NoLinkError(InputError):
    """None of a network's links can be studied. `problems` says why, for each."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = problems


class Network:
    """The links of a study as columns of numbers, with a row for each antenna on each carrier.

    Links are sorted by name, so their order in the table changes nothing. For the channel search, the links named in
    `moving` count as being on every channel and polarisation at once.
    """

    def __init__(
        self,
        links: Iterable[Link],
        terrain: Terrain,
        options: NetworkOptions,
        library: Library,
        moving: Collection[str] = (),
        known: KnownNodes | None = None,
    ) -> None:
        self.terrain = terrain
        self.options = options
        self.library = library
        self.links: list[Link] = []
        self.typed: list[Link] = []
        """The same links, before anything was filled in."""
        self.inputs: list[Inputs] = []
        self.nodes: list[Node] = []
        self._known = known or KnownNodes(terrain, library)
        self.problems: list[Problem] = []
        self.notes: list[Note] = []
        owners = self._add_links(sorted(links, key=lambda link: link.link))
        if not self.links:
            first_problem = [problem.phrase() for problem in self.problems[:1]]
            raise NoLinkError(joined(": ", ["no link can be studied", *first_problem]), self.problems)
        self.link = np.array(owners)
        self.first = np.searchsorted(self.link, np.arange(len(self.links)))
        """Each link's end A on its first carrier. End B is the next row."""
        self.side = np.array([ENDS.index(node.sender) for node in self.nodes])
        self.moving: Bools = np.array([link.link in moving for link in self.links])[self.link]
        self.passive: Bools = np.array([node.passive for node in self.nodes])
        self.diversity: Bools = np.array([node.diversity for node in self.nodes])
        self.relayed: Bools = np.isin(self.link, self.link[self.passive])
        self.foreign: Bools = np.array([bool(link.other_operator) for link in self.links])[self.link]
        one_way = np.array([link.one_way == "yes" for link in self.links])[self.link]
        self.sends: Bools = ~self.diversity & ~(one_way & (self.side == 1))
        self.receives: Bools = ~(one_way & (self.side == 0))

        self.carriers: list[Carrier] = [self.nodes[row].carrier for row in self.first.tolist()]
        """The first carrier of each link, under the link's own index, and then all further ones."""
        self.carrier, self.carrier_row = self._number_carriers()
        """Each row's carrier, and each carrier's end A."""
        self.main = self.carrier_row[self.carrier] + self.side
        self.far = self.carrier_row[self.carrier] + 1 - self.side
        """The main antenna of the end that a row belongs to, and that of the other end."""
        self.receiver = np.where(self.diversity, np.arange(self.side.size), self.main)
        self.names = [node.station.name for node in self.nodes]

        stations = [node.station for node in self.nodes]
        aims = [node.aim for node in self.nodes]
        self.lat, self.lon, self.tx_mhz, self.rx_mhz = _columns(stations, "lat", "lon", "frequency_mhz", "receive_mhz")
        (self.height_m,) = _columns(stations, "height_m")
        self.altitude_m, self.azimuth_deg, self.tilt_deg = _columns(aims, "altitude_m", "azimuth_deg", "elevation_deg")
        self.power_dbm, self.loss_db = _columns(self.nodes, "power_dbm", "loss_db")
        self.noise_dbm, self.threshold_dbm = _columns(self.nodes, "noise_dbm", "threshold_dbm")
        self.atpc_db = np.array([link.atpc_range_db or 0.0 for link in self.links])[self.link]
        tuned = [node.inputs.link for node in self.nodes]
        self.polarization = np.array([SIGNS.get(link.polarization, 0) for link in tuned])
        """−1 for H and 1 for V. Any other has 0, and gets no cross-polar discrimination."""
        self.states_polarization: Bools = np.array([bool(link.polarization) for link in tuned])
        self.cochannel: Bools = np.array([bool(link.cochannel) for link in tuned])
        self.xpd_db, self.xpif_db = _columns(tuned, "xpd_db", "xpif_db")
        self._climate = dict(zip(_CLIMATE, _columns(stations, *_CLIMATE), strict=True))

        self.antennas, self.antenna = _numbered([(station.pattern, station.gain_dbi) for station in stations])
        kinds = [Radio(node.inputs.link.radio or "", node.inputs.number("bandwidth_mhz")) for node in self.nodes]
        radios, self.radio = _numbered(kinds)
        self.radios = Radios(radios, library.rows("masks"))
        _, self.rain_class = _numbered([tuple(getattr(station, name) for name in _RAIN) for station in stations])
        usual_db = usual_cull_i_n_db(len(self.links))
        self.cull_i_n_db = usual_db if options.cull_i_n_db is None else options.cull_i_n_db
        self.notes[:0] = self._notes_on_the_whole()

    def _notes_on_the_whole(self) -> list[Note]:
        """Say what is done about the air and the polarisations."""
        notes = vapour_warnings(float(self.climate("temperature_c", self.first, self.first + 1).min()))
        if any(np.isnan(self._climate[name]).any() for name in _AIR):
            notes.append(ASSUMED_REFERENCE_AIR())
        if (self.states_polarization & (self.polarization == 0)).any():
            notes.append(NO_DISCRIMINATION())
        return notes

    def _add_links(self, links: Sequence[Link]) -> list[int]:
        owners: list[int] = []
        counts = Counter(link.link for link in links)
        for given in links:
            try:
                if counts[given.link] > 1:
                    raise InputError(f"{counts[given.link]} links have this name; rename them to include them")
                found = [self._known.of(carrier) for carrier in carriers_of(given)]
            except InputError as error:
                self.problems.append(Problem(error.message, link=given.link))
                continue
            nodes = [node for own, _ in found for node in own]
            owners += [len(self.links)] * len(nodes)
            self.links.append(nodes[0].inputs.link)
            self.typed.append(given)
            self.inputs.append(nodes[0].inputs)
            self.nodes += nodes
            self.notes += [note for _, notes in found for note in notes]
        return owners

    def _number_carriers(self) -> tuple[Ints, Ints]:
        starts = self.first.tolist()
        numbers: dict[tuple[int, int], int] = {(index, 1): index for index in range(len(self.links))}
        which = []
        for row, (index, node) in enumerate(zip(self.link.tolist(), self.nodes, strict=True)):
            which.append(numbers.setdefault((index, node.carrier.number), len(numbers)))
            if which[-1] == len(starts):
                starts.append(row)
                self.carriers.append(node.carrier)
        return np.array(which), np.array(starts)

    def rows_of(self, index: int) -> range:
        """Give the rows of one link."""
        return range(self.first[index], self.first[index + 1] if index + 1 < len(self.links) else self.link.size)

    @cached_property
    def is_receiver(self) -> Bools:
        """Which rows have a receiver of their own."""
        return np.asarray(self.receives & ~self.passive)

    @cached_property
    def typed_mw(self) -> Floats:
        """The allowance at each row's receiver, with a row for multipath and one for rain."""
        levels = [allowance(node.carrier.link, node.sender) for node in self.nodes]
        return np.asarray(np.nan_to_num(10 ** (np.array(levels, float).T / 10)))

    @cached_property
    def gain_limits(self) -> GainLimits:
        return GainLimits(self.antennas)

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds.around(self.lat, self.lon)

    @cached_property
    def scatter_options(self) -> ScatterOptions:
        box = self.terrain.bounds or self.bounds
        options = self.options
        samples = sum(raster.grid.rows * raster.grid.cols for raster in self.terrain.rasters)
        whole = max(box.north - box.south, box.east - box.west) <= _WHOLE_DEG and samples <= MAX_SAMPLES
        table_db = {code: db for table in self.library.named("gamma").values() for code, db in table.items()}
        return ScatterOptions(
            gamma_db=options.gamma_db,
            water_gamma_db=options.water_gamma_db,
            land_cover=options.land_cover,
            gamma_table_db=table_db,
            range_km=300.0 if whole else 100.0,
        )

    @property
    def limit_i_n_db(self) -> float:
        """The I/N that degrades a threshold by just the limit."""
        return 10 * math.log10(10 ** (self.options.degradation_limit_db / 10) - 1)

    def climate(self, name: str, tx: Ints, rx: Ints) -> Floats:
        """Give a climate value for each pair, as the study of a single pair would.

        It is the first that is given of the option, the transmitter's link, the receiver's link and the default.
        The default air is the reference air at the mean altitude of the two antennas.
        """
        if (value := getattr(self.options, name, None)) is not None:
            return np.full(tx.shape, float(value))
        own = self._climate[name][tx]
        other = self._climate[name][rx]
        if name in _AIR:
            usual = getattr(reference_air((self.altitude_m[tx] + self.altitude_m[rx]) / 2), name)
        else:
            usual = FIELDS[name].default
        return np.where(np.isnan(own), np.where(np.isnan(other), usual, other), own)

    def lacks(self, name: str) -> bool:
        """Tell whether any link needs the fixed default of a climate value. The air has none."""
        if name in _AIR:
            return False
        return getattr(self.options, name, None) is None and bool(np.isnan(self._climate[name]).any())

    def rejection_db(self, tx: Ints, rx: Ints, offset_mhz: Floats) -> Floats:
        """Give each receiver's rejection of a transmitter that is `offset_mhz` above it."""
        over_noise_db = self.threshold_dbm[rx] - self.noise_dbm[rx]
        return self.radios.rejection_db(self.radio[tx], self.radio[rx], offset_mhz, over_noise_db)

    def input_dbm(self, tx: Ints, rx: Ints, rejection_db: Floats) -> Floats:
        """Give the level at the receiver for a coupling of 0 dB, with the transmitter at full power."""
        return np.asarray(self.power_dbm[tx] - self.loss_db[rx] - rejection_db)

    def least_coupling_db(self, tx: Ints, rx: Ints, rejection_db: Floats) -> Floats:
        """Give the weakest coupling that matters. Anything weaker is culled."""
        return np.asarray(self.noise_dbm[rx] + self.cull_i_n_db - self.input_dbm(tx, rx, rejection_db))


def _columns(records: Sequence[Any], *names: str) -> list[Floats]:
    return [np.array([getattr(record, name) for record in records], float) for name in names]


def _numbered(keys: Sequence[Key]) -> tuple[list[Key], Ints]:
    """Give the distinct keys, and the index of each key among them."""
    numbers: dict[Key, int] = {}
    which = [numbers.setdefault(key, len(numbers)) for key in keys]
    return list(numbers), np.array(which)
