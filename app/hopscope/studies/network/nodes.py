"""The antennas of a link, each of which sends and receives."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from hopscope.models.free_space import free_space_loss_db
from hopscope.models.receiver.degradation import noise_floor_dbm
from hopscope.notes import Note
from hopscope.project.field import ENDS, End
from hopscope.project.library import Library
from hopscope.project.link.carriers import Carrier, carriers_of
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.project.station import Station
from hopscope.studies.common.aim import Aim, aim
from hopscope.studies.common.link_ends import interfering_link, link_end
from hopscope.studies.common.path_loss import gas_db_km, link_air
from hopscope.studies.diffraction.link_loss import budget_losses_db
from hopscope.studies.link.passives import Route, passive_route, passives_of
from hopscope.terrain.mosaic import Terrain

_TWO_RECEIVERS = (None, "space", "quad")  # the kinds of diversity in which both antennas receive each carrier


@dataclass(frozen=True, eq=False)
class Node:
    """One antenna on one carrier, with its levels: a link's end, a diversity antenna, or a face of a passive."""

    aim: Aim
    sender: End
    """The end whose signal it radiates. It delivers what it picks up to the same end's receiver."""
    power_dbm: float
    """The full power into the antenna."""
    loss_db: float
    """The loss from the antenna to that receiver."""
    noise_dbm: float
    threshold_dbm: float
    inputs: Inputs
    """The values of its carrier, with those filled in that follow from the tables."""
    carrier: Carrier
    passive: bool = False
    diversity: bool = False
    """A diversity antenna has a receiver of its own, and does not send."""

    @property
    def station(self) -> Station:
        return self.aim.station


class KnownNodes:
    """The antennas of the carriers that have been placed on one terrain, for several networks to share."""

    def __init__(self, terrain: Terrain, library: Library) -> None:
        self._terrain = terrain
        self._library = library
        self._found: dict[Carrier, tuple[list[Node], list[Note]]] = {}

    def of(self, carrier: Carrier) -> tuple[list[Node], list[Note]]:
        """Give a carrier's antennas and its notes, as `carrier_nodes` does."""
        found = self._found.get(carrier)
        if found is None:
            found = self._found[carrier] = carrier_nodes(carrier, self._terrain, self._library)
        return found

    def keep_only(self, nodes: Iterable[Node]) -> None:
        """Forget the carriers that have none of these antennas."""
        wanted = set(nodes)
        self._found = {carrier: found for carrier, found in self._found.items() if found[0][0] in wanted}


def carrier_nodes(carrier: Carrier, terrain: Terrain, library: Library) -> tuple[list[Node], list[Note]]:
    """List the antennas of one carrier, with the notes on it: ends A and B, the passives, and the diversity antennas.

    A name has the carrier's number after the first, and `div` for a diversity antenna: `L3:a`, `L3:a/2`, `L3:a/2/div`.
    """
    link, notes = interfering_link(carrier.link, terrain, library)
    paired = [end for end in ENDS if link.end(end).diversity_height_m is not None]
    if link.diversity == "hybrid" and carrier.protects and paired:
        link = _on_diversity_antenna(link, paired[0])
    nodes = link_nodes(Inputs(link), terrain, library)
    for end in paired if link.diversity in _TWO_RECEIVERS else []:
        second = link_nodes(Inputs(_on_diversity_antenna(link, end)), terrain, library)[ENDS.index(end)]
        nodes.append(replace(second, inputs=nodes[0].inputs, diversity=True))
    return [_named(node, carrier) for node in nodes], [*notes, *carrier.notes]


def link_stations(link: Link, terrain: Terrain, library: Library, sending: bool = False) -> list[Station]:
    """List a link's own antennas on all its carriers, or only those that are `sending`, for the studies of a pair."""
    nodes = (node for carrier in carriers_of(link) for node in carrier_nodes(carrier, terrain, library)[0])
    return [node.station for node in nodes if not (node.passive or (sending and node.diversity))]


def _on_diversity_antenna(link: Link, end: End) -> Link:
    """Give the link with an end's diversity antenna in the place of its main one."""
    own, columns = link.end(end), columns_at(end)
    second = {
        columns.height_m: own.diversity_height_m,
        columns.gain_dbi: own.diversity_gain_dbi,
        columns.loss_db: own.diversity_loss_db,
    }
    values: dict[str, Any] = {name: value for name, value in second.items() if value is not None}
    return replace(link, **values)


def _named(node: Node, carrier: Carrier) -> Node:
    ending = f"/{carrier.number}" if carrier.number > 1 else ""
    if node.diversity:
        ending += "/div"
    if not ending:
        return replace(node, carrier=carrier)
    station = replace(node.station, name=node.station.name + ending)
    return replace(node, carrier=carrier, aim=node.aim._replace(station=station))


def link_nodes(inputs: Inputs, terrain: Terrain, library: Library) -> list[Node]:
    """List a link's main antennas on its first carrier: end A, end B, and then the faces of any passive repeaters."""
    link = inputs.link
    passives = passives_of(inputs.link, library.rows("passives"))
    route = passive_route(link, passives, terrain, library) if passives else None
    noise_dbm = float(noise_floor_dbm(inputs.number("bandwidth_mhz"), inputs.number("noise_figure_db")))
    nodes = []
    for end in ENDS:
        station = link_end(link, end, terrain, library)
        columns = columns_at(end)
        for name in (columns.height_m, columns.gain_dbi, columns.loss_db):
            inputs.number(name)  # noted if it is assumed
        power_dbm = inputs.transmit_dbm(end) - station.loss_db
        aimed = aim(station, terrain)
        levels = power_dbm, station.receiving_loss_db, noise_dbm, inputs.threshold_dbm(end)
        nodes.append(Node(aimed, end, *levels, inputs, Carrier(link)))
    return nodes + (_faces(inputs, route, nodes) if route else [])


def _hop_losses_db(inputs: Inputs, route: Route, mhz: float) -> list[float]:
    """Find each hop's loss by free space, gases and diffraction, as the link's budget does."""
    unrecorded = Inputs(inputs.link)  # the network has its own notes on the air and the polarisation
    air = link_air(unrecorded, sum(sum(hop.antennas_m) for hop in route.hops) / (2 * len(route.hops)))
    k_factor = unrecorded.number("k_factor")
    losses_db = []
    for hop in route.hops:
        slant_km = math.hypot(hop.profile.length_km, (hop.antennas_m[1] - hop.antennas_m[0]) / 1000)
        (diffraction_db,) = budget_losses_db(unrecorded, hop.profile, hop.antennas_m, (k_factor,), mhz, [])
        losses_db.append(float(free_space_loss_db(slant_km, mhz)) + gas_db_km(mhz, air) * slant_km + diffraction_db)
    return losses_db


def _faces(inputs: Inputs, route: Route, ends: list[Node]) -> list[Node]:
    """Make a node of each face of the passive repeaters.

    These are the Pathloss manual's virtual transmitters and receivers: antennas with a long, lossy feeder.
    """
    gains_dbi = [end.station.gain_dbi for end in ends]
    mhz = [inputs.transmit_mhz(end) for end in ENDS]
    gains = [route.gains(one, gains_dbi[0], gains_dbi[1]) for one in mhz]
    losses_db = [_hop_losses_db(inputs, route, one) for one in mhz]
    faces = []
    for number in range(len(route.passives)):
        for own, end in enumerate(ends):
            passives = slice(number, None) if own else slice(number + 1)
            hops = slice(number + 1, None) if own else slice(number + 1)
            record = gains[own][number]
            side = record.sides[1 - own]
            sent_db, received_db = (
                gains_dbi[own] - sum(losses_db[f][hops]) + sum(g.gain_db for g in gains[f][passives]) - side.gain_dbi
                for f in (own, 1 - own)
            )
            station = replace(
                end.station,
                name=f"{inputs.link.link}:p{number + 1}{ENDS[1 - own]}",
                lat=record.lat,
                lon=record.lon,
                height_m=side.height_m,
                gain_dbi=side.gain_dbi,
                azimuth_deg=side.azimuth_deg,
                elevation_deg=side.elevation_deg,
                pattern=record.pattern(1 - own),
                toward=None,
            )
            aimed = Aim(station, side.altitude_m, side.azimuth_deg, side.elevation_deg, record.notes)
            power_dbm = end.power_dbm + sent_db
            loss_db = end.loss_db - received_db
            faces.append(replace(end, aim=aimed, power_dbm=power_dbm, loss_db=loss_db, passive=True))
    return faces
