"""C/I between space and surface stations, from §8.2 and §8.5 of the handbook in docs/earth-stations.md."""

from collections.abc import Iterable
from typing import NamedTuple

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.geo.angles import off_axis_deg
from hopscope.models.antennas.pattern import gain_dbi
from hopscope.models.earth_station import geometry, patterns
from hopscope.models.earth_station import line_of_sight as direct
from hopscope.models.earth_station.criteria import share_db
from hopscope.models.free_space import free_space_loss_db
from hopscope.notes import NoteKind
from hopscope.studies.earth_station.records import SpaceCase, SpacePath
from hopscope.studies.earth_station.site import Site
from hopscope.studies.earth_station.terrestrial import LinkTerminal, overlap_mhz

_SIDE_LOBES_DB = {"20 dB": -20, "25 dB": -25, "30 dB": -30}
NO_EIRP = NoteKind("earth-no-eirp", "C/I on the downlink needs the satellite's EIRP.")
FARADAY_ROTATION = NoteKind(
    "earth-faraday-rotation", "At {frequency:g MHz} Faraday rotation can reach {angle:.0f}°; use circular polarisation."
)
ASSUMED_BEAM = NoteKind("earth-assumed-beam", "each satellite aims at this station unless told otherwise", "assumption")
ASSUMED_OTHER_NETWORK = NoteKind(
    "earth-assumed-other-network", "the other network is like this one where it is not described", "assumption"
)


class _Place(NamedTuple):
    lat: float
    lon: float
    altitude_m: float = 0.0

    @property
    def km(self) -> Floats:
        return geometry.place_km(*self)

    def look(self, satellite_lon: float) -> tuple[float, float, float]:
        """Give a satellite's azimuth and elevation in degrees, and its range in km."""
        found = geometry.look(self.lat, self.lon, self.altitude_m, satellite_lon)
        return float(found.azimuth_deg), float(found.elevation_deg), float(found.range_km)

    def sees(self, satellite_lon: float) -> bool:
        _, elevation_deg, _ = self.look(satellite_lon)
        return elevation_deg > 0


class _Signal(NamedTuple):
    """A signal between a place and a satellite, in either direction."""

    place: _Place
    satellite_lon: float
    eirp_dbw: float
    rx_gain_dbi: float


def space_cases(site: Site, terminals: Iterable[LinkTerminal]) -> list[SpaceCase]:
    """Find the C/I from another satellite network, and from the satellite into each link on its channel.

    The dish points at `satellite_lon`, even if the station has an arc.
    """
    station = site.station
    cases = []
    here = _Place(station.lat, station.lon, site.altitude_m)
    beam = here if station.beam_lat is None else _Place(station.beam_lat, site["beam_lon"])
    there = here if station.other_lat is None else _Place(station.other_lat, site["other_lon"])
    if station.other_satellite_lon is not None:
        if not here.sees(station.satellite_lon):
            raise InputError("satellite_lon is below this station's horizon")
        if not there.sees(station.other_satellite_lon):
            raise InputError("other_satellite_lon is below the horizon of the station that it serves")
        if station.rx_frequency_mhz and station.eirp_dbw is None:
            site.notes.append(NO_EIRP())
        elif station.rx_frequency_mhz and here.sees(station.other_satellite_lon):
            cases.append(_downlink(site, here, beam, there))
        if station.tx_frequency_mhz and there.sees(station.satellite_lon):
            cases.append(_uplink(site, here, beam, there))
    if station.rx_frequency_mhz and station.eirp_dbw is not None:
        cases += sorted(filter(None, (_into_link(site, beam, end) for end in terminals)), key=lambda case: case.ci_db)
    return cases


def _downlink(site: Site, here: _Place, beam: _Place, there: _Place) -> SpaceCase:
    mhz = site["rx_frequency_mhz"]
    own_lon = site["satellite_lon"]
    other_lon = site["other_satellite_lon"]
    angle_deg, turn_deg = _seen_from(here, own_lon, other_lon)
    eirp_dbw = site["eirp_dbw"] - _beam_loss_db(site, own_lon, beam, here)
    other_dbw = _or_own(site, "other_eirp_dbw", site["eirp_dbw"]) - _beam_loss_db(site, other_lon, there, here)
    wanted = _Signal(here, own_lon, eirp_dbw, site.peak_dbi("rx"))
    interfering = _Signal(here, other_lon, other_dbw, float(site.gain_dbi("rx", angle_deg)))
    return _case(site, (_named(other_lon), site.station.name), mhz, angle_deg, turn_deg, wanted, interfering)


def _uplink(site: Site, here: _Place, beam: _Place, there: _Place) -> SpaceCase:
    mhz = site["tx_frequency_mhz"]
    own_lon = site["satellite_lon"]
    diameter_m = site.station.other_diameter_m
    angle_deg, turn_deg = _seen_from(there, site["other_satellite_lon"], own_lon)
    peak_dbi = (
        patterns.f699_peak_gain_dbi(diameter_m, mhz)
        if diameter_m
        else _or_own(site, "other_diameter_m", site.peak_dbi("tx"))
    )
    other_dbw = _or_own(site, "other_power_dbm", site["tx_power_dbm"]) - 30 + float(gain_dbi(None, peak_dbi, angle_deg))
    here_dbi, there_dbi = (site["beam_gain_dbi"] - _beam_loss_db(site, own_lon, beam, place) for place in (here, there))
    wanted = _Signal(here, own_lon, site["tx_power_dbm"] - 30 + site.peak_dbi("tx"), here_dbi)
    interfering = _Signal(there, own_lon, other_dbw, there_dbi)
    return _case(site, ("Other earth station", _named(own_lon)), mhz, angle_deg, turn_deg, wanted, interfering)


def _case(
    site: Site,
    names: tuple[str, str],
    mhz: float,
    angle_deg: float,
    turn_deg: float,
    wanted: _Signal,
    interfering: _Signal,
) -> SpaceCase:
    """Compare a wanted and an interfering signal.

    Faraday rotation turns the wanted wave away from the feed, and the interfering wave toward it.
    """
    linear = site["polarization"] == "linear"
    faraday_deg, turn_deg = (direct.faraday_deg(mhz / 1000), turn_deg) if linear else (0.0, 0.0)
    if faraday_deg > 45:
        site.notes.append(FARADAY_ROTATION(frequency=mhz, angle=faraday_deg))
    turn_deg = 90 - turn_deg if site["other_polarization"] == "opposite" else turn_deg
    carrier = _path(site, mhz, wanted, faraday_deg)
    in_rain = _path(site, mhz, wanted, faraday_deg + direct.depolarization_deg(site["rain_xpd_db"]))
    unwanted = _path(site, mhz, interfering, max(turn_deg - faraday_deg, 0))
    pct = site["time_pct"] / site["entries"]
    ci_db = carrier.level_dbw - unwanted.level_dbw  # eq 8.4
    faded_db = in_rain.level_dbw - site["fade_margin_db"] - unwanted.level_dbw
    _, elevation_deg, _ = interfering.place.look(interfering.satellite_lon)
    up_db = direct.slant_enhancement_db(pct, elevation_deg, mhz / 1000)
    source, victim = names
    return SpaceCase(
        source=source,
        victim=victim,
        frequency_mhz=mhz,
        off_axis_deg=angle_deg,
        geometric_deg=turn_deg,
        faraday_deg=faraday_deg,
        wanted=carrier,
        interfering=unwanted,
        time_pct=pct,
        enhancement_db=up_db,
        ci_db=ci_db,
        faded_ci_db=faded_db,
        enhanced_ci_db=ci_db - up_db,
    )


def _into_link(site: Site, beam: _Place, terminal: LinkTerminal) -> SpaceCase | None:
    """Find the C/I from the satellite into a link's receiver. Gives None if the signal cannot reach it.

    The link's polarisation is counted as matched, except that a circular wave loses 3 dB in a linear antenna.
    """
    station = terminal.station
    lon = site["satellite_lon"]
    width_mhz = site["rx_bandwidth_mhz"]
    mhz, _ = terminal.far.emission()
    if not (shared_mhz := overlap_mhz(site["rx_frequency_mhz"], width_mhz, mhz, terminal.value(site, "bandwidth_mhz"))):
        return None
    aim = terminal.aimed(site)
    place = _Place(station.lat, station.lon, aim.altitude_m)
    azimuth_deg, elevation_deg, _ = place.look(lon)
    if elevation_deg <= -1:  # refraction lifts a satellite that is just below the horizontal
        return None
    terminal.note_assumptions(site)
    eirp_dbw = site["eirp_dbw"] + share_db(width_mhz, shared_mhz) - _beam_loss_db(site, lon, beam, place)
    turn_deg = 45.0 if site["polarization"] == "circular" and station.polarization != "circular" else 0.0
    toward_dbi = aim.gain_toward_dbi(azimuth_deg, elevation_deg)
    carrier = terminal.wanted(site)
    unwanted = _path(site, mhz, _Signal(place, lon, eirp_dbw, toward_dbi), turn_deg)
    pct = site["terrestrial_time_pct"] / site["terrestrial_entries"]
    ci_db = carrier.level_dbw - unwanted.level_dbw
    up_db = direct.slant_enhancement_db(pct, elevation_deg, mhz / 1000)
    angle_deg = float(off_axis_deg(azimuth_deg, elevation_deg, aim.azimuth_deg, aim.elevation_deg))
    return SpaceCase(
        source=_named(lon),
        victim=station.name,
        frequency_mhz=mhz,
        off_axis_deg=angle_deg,
        geometric_deg=turn_deg,
        faraday_deg=0.0,
        wanted=carrier,
        interfering=unwanted,
        time_pct=pct,
        enhancement_db=up_db,
        ci_db=ci_db,
        faded_ci_db=None,
        enhanced_ci_db=ci_db - up_db,
    )


def _path(site: Site, mhz: float, signal: _Signal, mismatch_deg: float) -> SpacePath:
    _, elevation_deg, range_km = signal.place.look(signal.satellite_lon)
    free_db = float(free_space_loss_db(range_km, mhz))
    gas_db = direct.slant_gas_db(mhz / 1000, elevation_deg, site.air_at(signal.place.altitude_m))
    mismatch_db = direct.mismatch_db(mismatch_deg, site["isolation_db"])
    level_dbw = signal.eirp_dbw + signal.rx_gain_dbi - free_db - gas_db - mismatch_db
    return SpacePath(signal.eirp_dbw, signal.rx_gain_dbi, free_db, gas_db, mismatch_deg, mismatch_db, level_dbw)


def _seen_from(place: _Place, served_lon: float, other_lon: float) -> tuple[float, float]:
    """Give the angle between two satellites, and the angle between their polarisations."""
    points = place.km, geometry.satellite_km(served_lon), geometry.satellite_km(other_lon)
    return geometry.subtended_deg(*points), geometry.polarization_turn_deg(*points)


def _beam_loss_db(site: Site, lon: float, aimed_at: _Place, toward: _Place) -> float:
    if aimed_at == toward:
        site.notes.append(ASSUMED_BEAM())
        return 0.0
    angle_deg = geometry.subtended_deg(geometry.satellite_km(lon), aimed_at.km, toward.km)
    peak_dbi = site["beam_gain_dbi"]
    side_lobe_db = _SIDE_LOBES_DB[site["side_lobes"]]
    return float(peak_dbi - patterns.satellite_gain_dbi(peak_dbi, site["beamwidth_deg"], side_lobe_db, angle_deg))


def _or_own(site: Site, name: str, own: float) -> float:
    given: float | None = getattr(site.station, name)
    if given is None:
        site.notes.append(ASSUMED_OTHER_NETWORK())
    return own if given is None else given


def _named(lon: float) -> str:
    return f"Satellite at {abs(lon):g}° {'W' if lon < 0 else 'E'}"
