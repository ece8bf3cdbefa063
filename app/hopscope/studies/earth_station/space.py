"""C/I between space and surface stations (§8.2 and §8.5)."""

from collections.abc import Iterable
from typing import NamedTuple

from hopscope.arrays import Floats
from hopscope.errors import InputError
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

    def look(self, satellite_lon: float) -> tuple[float, ...]:
        """Azimuth, elevation and range."""
        return tuple(map(float, geometry.look(*self, satellite_lon)[:3]))


def space_cases(site: Site, terminals: Iterable[LinkTerminal]) -> list[SpaceCase]:
    """The dish points at `satellite_lon`."""
    station, cases = site.station, []
    here = _Place(station.lat, station.lon, site.altitude_m)
    beam = here if station.beam_lat is None else _Place(station.beam_lat, site["beam_lon"])
    there = here if station.other_lat is None else _Place(station.other_lat, site["other_lon"])
    if station.other_satellite_lon is not None:
        for place, lon, words in (
            (here, station.satellite_lon, "satellite_lon is below this station's horizon"),
            (
                there,
                station.other_satellite_lon,
                "other_satellite_lon is below the horizon of the station that it serves",
            ),
        ):
            if place.look(lon)[1] <= 0:
                raise InputError(words)
        if station.rx_frequency_mhz and station.eirp_dbw is None:
            site.notes.append(NO_EIRP())
        elif station.rx_frequency_mhz and here.look(station.other_satellite_lon)[1] > 0:
            cases.append(_downlink(site, here, beam, there))
        if station.tx_frequency_mhz and there.look(station.satellite_lon)[1] > 0:
            cases.append(_uplink(site, here, beam, there))
    if station.rx_frequency_mhz and station.eirp_dbw is not None:
        cases += sorted(filter(None, (_into_link(site, beam, end) for end in terminals)), key=lambda case: case.ci_db)
    return cases


def _downlink(site: Site, here: _Place, beam: _Place, there: _Place) -> SpaceCase:
    mhz, own_lon, other_lon = site["rx_frequency_mhz"], site["satellite_lon"], site["other_satellite_lon"]
    angle_deg, turn_deg = _seen_from(here, own_lon, other_lon)
    eirp_dbw = site["eirp_dbw"] - _beam_loss_db(site, own_lon, beam, here)
    other_dbw = _or_own(site, "other_eirp_dbw", site["eirp_dbw"]) - _beam_loss_db(site, other_lon, there, here)
    wanted = here, own_lon, eirp_dbw, site.peak_dbi("rx")
    interfering = here, other_lon, other_dbw, float(site.gain_dbi("rx", angle_deg))
    return _case(site, (_named(other_lon), site.station.name), mhz, angle_deg, turn_deg, wanted, interfering)


def _uplink(site: Site, here: _Place, beam: _Place, there: _Place) -> SpaceCase:
    mhz, own_lon, diameter_m = site["tx_frequency_mhz"], site["satellite_lon"], site.station.other_diameter_m
    angle_deg, turn_deg = _seen_from(there, site["other_satellite_lon"], own_lon)
    peak_dbi = (
        patterns.dish_gain_dbi(diameter_m, mhz)
        if diameter_m
        else _or_own(site, "other_diameter_m", site.peak_dbi("tx"))
    )
    other_dbw = _or_own(site, "other_power_dbm", site["tx_power_dbm"]) - 30 + float(gain_dbi(None, peak_dbi, angle_deg))
    gains_dbi = [site["beam_gain_dbi"] - _beam_loss_db(site, own_lon, beam, place) for place in (here, there)]
    wanted = here, own_lon, site["tx_power_dbm"] - 30 + site.peak_dbi("tx"), gains_dbi[0]
    interfering = there, own_lon, other_dbw, gains_dbi[1]
    return _case(site, ("Other earth station", _named(own_lon)), mhz, angle_deg, turn_deg, wanted, interfering)


def _case(
    site: Site,
    names: tuple[str, str],
    mhz: float,
    angle_deg: float,
    turn_deg: float,
    wanted: tuple[_Place, float, float, float],
    interfering: tuple[_Place, float, float, float],
) -> SpaceCase:
    """Faraday rotation turns the wanted wave away from the feed, and the interfering wave toward it."""
    linear = site["polarization"] == "linear"
    faraday_deg, turn_deg = (direct.faraday_deg(mhz / 1000), turn_deg) if linear else (0.0, 0.0)
    if faraday_deg > 45:
        site.notes.append(FARADAY_ROTATION(frequency=mhz, angle=faraday_deg))
    turn_deg = 90 - turn_deg if site["other_polarization"] == "opposite" else turn_deg
    carrier = _path(site, mhz, *wanted, faraday_deg)
    in_rain = _path(site, mhz, *wanted, faraday_deg + direct.depolarization_deg(site["rain_xpd_db"]))
    unwanted = _path(site, mhz, *interfering, max(turn_deg - faraday_deg, 0))
    pct, ci_db = site["time_pct"] / site["entries"], carrier.level_dbw - unwanted.level_dbw  # eq 8.4
    faded_db = in_rain.level_dbw - site["fade_margin_db"] - unwanted.level_dbw
    up_db = direct.slant_enhancement_db(pct, interfering[0].look(interfering[1])[1], mhz / 1000)
    angles_deg = angle_deg, turn_deg, faraday_deg
    return SpaceCase(*names, mhz, *angles_deg, carrier, unwanted, pct, up_db, ci_db, faded_db, ci_db - up_db)


def _into_link(site: Site, beam: _Place, terminal: LinkTerminal) -> SpaceCase | None:
    """A link's polarisation is counted as matched, except that a circular wave loses 3 dB."""
    station, lon, width_mhz = terminal.station, site["satellite_lon"], site["rx_bandwidth_mhz"]
    mhz = terminal.far.emission()[0]
    if not (shared_mhz := overlap_mhz(site["rx_frequency_mhz"], width_mhz, mhz, terminal.value(site, "bandwidth_mhz"))):
        return None
    aim = terminal.aimed(site)
    place = _Place(station.lat, station.lon, aim.altitude_m)
    azimuth_deg, elevation_deg, _ = place.look(lon)
    if elevation_deg <= -1:  # refraction lifts a satellite that is just below the horizontal
        return None
    terminal.note_assumptions(site)
    eirp_dbw = site["eirp_dbw"] + share_db(width_mhz, shared_mhz) - _beam_loss_db(site, lon, beam, place)
    turn_deg, toward_dbi = 45.0 * (site["polarization"] == "circular"), aim.gain_toward_dbi(azimuth_deg, elevation_deg)
    carrier, unwanted = terminal.wanted(site), _path(site, mhz, place, lon, eirp_dbw, toward_dbi, turn_deg)
    pct, ci_db = site["terrestrial_time_pct"] / site["terrestrial_entries"], carrier.level_dbw - unwanted.level_dbw
    up_db = direct.slant_enhancement_db(pct, elevation_deg, mhz / 1000)
    angle_deg = float(geometry.off_axis_deg(azimuth_deg, elevation_deg, aim.azimuth_deg, aim.elevation_deg))
    return SpaceCase(
        _named(lon),
        station.name,
        mhz,
        angle_deg,
        turn_deg,
        0.0,
        carrier,
        unwanted,
        pct,
        up_db,
        ci_db,
        None,
        ci_db - up_db,
    )


def _path(site: Site, mhz: float, place: _Place, lon: float, eirp_dbw: float, rx_dbi: float, deg: float) -> SpacePath:
    _, elevation_deg, range_km = place.look(lon)
    free_db = float(free_space_loss_db(range_km, mhz))
    gas_db = direct.slant_gas_db(mhz / 1000, elevation_deg, site["water_vapour_g_m3"])
    mismatch_db = direct.mismatch_db(deg, site["isolation_db"])
    return SpacePath(
        eirp_dbw, rx_dbi, free_db, gas_db, deg, mismatch_db, eirp_dbw + rx_dbi - free_db - gas_db - mismatch_db
    )


def _seen_from(place: _Place, served_lon: float, other_lon: float) -> tuple[float, float]:
    """The angle between two satellites, and between their polarisations."""
    points = place.km, geometry.satellite_km(served_lon), geometry.satellite_km(other_lon)
    return geometry.subtended_deg(*points), geometry.polarization_turn_deg(*points)


def _beam_loss_db(site: Site, lon: float, aimed_at: _Place, toward: _Place) -> float:
    if aimed_at == toward:
        site.notes.append(ASSUMED_BEAM())
        return 0.0
    angle_deg, peak_dbi = (
        geometry.subtended_deg(geometry.satellite_km(lon), aimed_at.km, toward.km),
        site["beam_gain_dbi"],
    )
    side_lobe_db = _SIDE_LOBES_DB[site["side_lobes"]]
    return float(peak_dbi - patterns.satellite_gain_dbi(peak_dbi, site["beamwidth_deg"], side_lobe_db, angle_deg))


def _or_own(site: Site, name: str, own: float) -> float:
    given: float | None = getattr(site.station, name)
    if given is None:
        site.notes.append(ASSUMED_OTHER_NETWORK())
    return own if given is None else given


def _named(lon: float) -> str:
    return f"Satellite at {abs(lon):g}° {'W' if lon < 0 else 'E'}"
