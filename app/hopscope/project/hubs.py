"""Hubs with sector antennas, their subscribers, and the options of their study."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hopscope.errors import InputError
from hopscope.project.field import Field, check_given, column, fields_of
from hopscope.project.link.link import END_FIELDS, FIELDS
from hopscope.project.site import SITE_FIELDS, Site

KIND = "sectors"
_RATE = (0.0, 1e6)


def _like(known: Field, **changes: Any) -> Any:
    """Declare a member that is like a column of a link. Nothing is assumed for it unless `changes` says so."""
    plain = replace(known, end=None, default=None, required=False, group="more", help="")
    return field(default=None, metadata={"field": replace(plain, **changes)})


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Sector:
    """One antenna and radio at a hub: a row of the table of sectors.

    It needs the hub's name, its position in WGS84 degrees, and `frequency_mhz`. Every other name ends in its unit. None
    means not given: the study then assumes a value, and says so. Raises `InputError` for a value out of range.
    docs/hubs.md lists the columns.
    """

    hub: str = field(metadata={"field": Field(
        "", "Hub", required=True, group="main",
        aliases=("hub", "hubname", "site", "sitename", "towername", "basestation", "station", "name", "ap"))})
    lat: float = field(metadata={"field": replace(SITE_FIELDS["lat"], required=False, group="place")})
    lon: float = field(metadata={"field": replace(SITE_FIELDS["lon"], required=False, group="place")})
    sector: str | None = column(
        "Sector", help="Its name. Without it, its azimuth.", aliases=("sector", "sectorname", "sectorid", "cell"),
        group="more")
    azimuth_deg: float | None = column(
        "Azimuth", "°", (0, 360), help="Clockwise from true north. Without it, the antenna covers all directions.",
        aliases=("azimuth", "az", "azi", "bearing", "heading", "aim", "sectorazimuth", "antennaazimuth"), group="main")
    beamwidth_deg: float | None = column(
        "Beamwidth", "°", (1, 360), assumed=90.0, help="Between the horizontal points that are 3 dB down.",
        aliases=("beamwidth", "horizontalbeamwidth", "hbeamwidth", "azimuthbeamwidth", "hpbw", "hbw", "sectorwidth"),
        group="main")
    downtilt_deg: float | None = column(
        "Downtilt", "°", (-45, 45), assumed=0.0, help="Below the horizontal.",
        aliases=("downtilt", "mechanicaldowntilt", "mechdowntilt"), group="main")
    height_m: float | None = _like(
        SITE_FIELDS["height_m"], help="Without it, that of the hub's site.", group="main",
        aliases=("height", "antennaheight", "heightagl", "antennaheightagl", "agl", "centerline", "centreline"))
    gain_dbi: float | None = _like(END_FIELDS["gain_dbi"], default=15.0, help="At the peak.", group="main")
    frequency_mhz: float = field(metadata={"field": replace(
        FIELDS["frequency_mhz"], required=False, help="What the hub transmits.", group="main",
        aliases=("frequency", "freq", "txfrequency", "centerfrequency", "centrefrequency", "downlinkfrequency"))})
    bandwidth_mhz: float | None = _like(FIELDS["bandwidth_mhz"], help="Without it, the radio's.", group="main")
    radio: str | None = _like(FIELDS["radio"], help="A model of the radio table, for the hub and its subscribers.")
    tx_power_dbm: float | None = _like(FIELDS["tx_power_dbm"], help="Of the hub. Without it, the radio's.")
    rx_threshold_dbm: float | None = _like(FIELDS["rx_threshold_dbm"], help="At both ends. Without it, the radio's.")
    loss_db: float | None = _like(END_FIELDS["loss_db"], aliases=("loss", "feederloss", "lineloss", "cableloss"))
    pattern: str | None = _like(END_FIELDS["pattern"], help="A file's name, in place of the beamwidths.")
    vertical_beamwidth_deg: float | None = column(
        "Vertical beamwidth", "°", (0.5, 180), help="Without it, the widest that the gain allows.",
        aliases=("verticalbeamwidth", "vbeamwidth", "elevationbeamwidth", "vbw"), group="more")
    front_to_back_db: float | None = column(
        "Front to back", "dB", (10, 60), assumed=20.0, help="The most that the gain falls outside the beam.",
        aliases=("fronttoback", "fronttobackratio", "frontback", "fb", "fbratio"), group="more")
    tilt_deg: float | None = _like(
        END_FIELDS["tilt_deg"], label="Upward tilt", limits=(-45, 45), help="In place of the downtilt.")
    uplink_mhz: float | None = _like(
        FIELDS["frequency_mhz"], label="Uplink frequency", help="What the subscribers transmit, if it differs.",
        aliases=("uplink", "uplinkfrequency", "rxfrequency"))
    polarization: str | None = _like(FIELDS["polarization"])
    noise_figure_db: float | None = _like(FIELDS["noise_figure_db"])
    max_eirp_dbm: float | None = _like(FIELDS["max_eirp_dbm"], help="Of the hub.")
    uplink_target_dbm: float | None = column(
        "Uplink target", "dBm", (-120, 0), help="Power control holds each subscriber to this level at the hub.",
        aliases=("uplinktarget", "targetrx", "targetreceivelevel", "targetrssi"), group="more")
    capacity_mbps: float | None = column(
        "Capacity", "Mbit/s", (0.001, 1e6), help="The most that the sector carries. With no radio, it is the rate.",
        aliases=("capacity", "throughput", "sectorcapacity"), group="more")
    max_subscribers: float | None = column(
        "Most subscribers", "", (1, 1e6), aliases=("maxsubscribers", "maxclients"), group="more")
    tower_m: float | None = _like(SITE_FIELDS["tower_m"], group="place")
    altitude_m: float | None = _like(SITE_FIELDS["altitude_m"], group="place", aliases=("antennaaltitude",))
    unread_columns: str | None = _like(FIELDS["unread_columns"], group="place")
    # fmt: on

    def __post_init__(self) -> None:
        check_given(self, SECTOR_FIELDS)
        if self.tilt_deg is not None and self.downtilt_deg is not None and self.tilt_deg != -self.downtilt_deg:
            raise InputError("tilt_deg and downtilt_deg disagree; give one of them")
        if self.azimuth_deg is None and (self.beamwidth_deg or 360) < 360:
            raise InputError(f"a beam of {self.beamwidth_deg:g}° needs azimuth_deg")

    @property
    def name(self) -> str:
        """The sector's own name, or else its azimuth."""
        return self.sector or ("all round" if self.azimuth_deg is None else f"{self.azimuth_deg:g}°")

    @property
    def label(self) -> str:
        """The names of the hub and of the sector."""
        return f"{self.hub} {self.name}"


SECTOR_FIELDS = fields_of(Sector)


# fmt: off
@dataclass(frozen=True)
class Subscriber(Site):
    """A site that wants service from a hub. Its antenna is aimed at that hub, and may go as high as `tower_m`.

    `demand_mbps` is the rate that it needs from the hub, and `demand_up_mbps` toward it. It stays on `serving_hub` and
    `serving_sector` while these can serve it. `columns` holds further columns of a link's end, without the end's
    letter, such as `gain_dbi`, `diameter_m`, `loss_db` or `pattern`. See docs/hubs.md.
    """

    demand_mbps: float | None = column(
        "Demand", "Mbit/s", _RATE, help="From the hub to the subscriber.",
        aliases=("demand", "demanddown", "download", "downloadspeed", "cir", "requiredcapacity", "requiredthroughput"))
    demand_up_mbps: float | None = column(
        "Demand, up", "Mbit/s", _RATE, help="From the subscriber to the hub.",
        aliases=("demandup", "upload", "uploadspeed"))
    serving_hub: str | None = column("Serving hub", aliases=("servinghub",))
    serving_sector: str | None = column("Serving sector", aliases=("servingsector",))
    columns: Mapping[str, float | str] = field(default_factory=dict, hash=False)
    unread_columns: str | None = None
    """Values in its file that were not used, and that may matter."""
    # fmt: on

    def __post_init__(self) -> None:
        check_given(self, SITE_FIELDS | SUBSCRIBER_FIELDS)
        for name, value in self.columns.items():
            if name not in END_COLUMNS:
                raise InputError(f"a subscriber has no column '{name}'")
            END_FIELDS[name].check(value)


SUBSCRIBER_FIELDS = fields_of(Subscriber)
END_COLUMNS = {name: item for name, item in END_FIELDS.items() if name not in ("site", *SITE_FIELDS)}
"""What `Subscriber.columns` may hold."""


# fmt: off
@dataclass(frozen=True, kw_only=True)
class HubOptions:
    """The options of `serve_subscribers`. Those about a subscriber hold for each that has no value of its own.

    None means not given: the study then assumes a value, and says so. docs/hubs.md lists them.
    """

    subscriber_height_m: float | None = _like(
        SITE_FIELDS["height_m"], label="Subscriber's height", default=6.0, help="Of its antenna.", group="main")
    max_mast_m: float | None = _like(
        SITE_FIELDS["tower_m"], label="Highest mast", default=15.0, help="At a subscriber with no tower.", group="main")
    subscriber_gain_dbi: float | None = _like(
        END_FIELDS["gain_dbi"], label="Subscriber's gain", default=23.0, group="main")
    demand_mbps: float | None = _like(SUBSCRIBER_FIELDS["demand_mbps"], help="Down, of a subscriber.", group="main")
    demand_up_mbps: float | None = _like(SUBSCRIBER_FIELDS["demand_up_mbps"], help="Of a subscriber.", group="main")
    contention: float | None = column(
        "Contention", "", (1, 1000), assumed=1.0, help="At 10, a sector must carry a tenth of its subscribers' demand.",
        group="main")
    max_km: float | None = column(
        "Longest path", "km", (0.01, 200), assumed=30.0, help="Hubs that are farther are not tried.", group="more")
    subscriber_power_dbm: float | None = _like(
        FIELDS["tx_power_dbm"], label="Subscriber's power", help="Without it, as the hub's.")
    subscriber_eirp_dbm: float | None = _like(FIELDS["max_eirp_dbm"], label="Subscriber's EIRP limit")
    max_eirp_dbm: float | None = _like(FIELDS["max_eirp_dbm"], help="Of each sector that has none of its own.")
    synchronised: str | None = column(
        "Hubs synchronised", choices=("yes", "no"), assumed="yes", help="Whether all hubs send at the same time.",
        group="more")
    availability_target_pct: float | None = _like(FIELDS["availability_target_pct"], default=99.99)
    clearance_target_f1: float | None = _like(FIELDS["clearance_target_f1"], default=0.6)
    k_factor: float | None = _like(FIELDS["k_factor"], default=4 / 3)
    rain_rate_mm_h: float | None = _like(FIELDS["rain_rate_mm_h"], help="Without it, from the climate maps.")
    dn1: float | None = _like(FIELDS["dn1"], help="Without it, from the climate maps.")
    # fmt: on

    def __post_init__(self) -> None:
        check_given(self, HUB_OPTION_FIELDS)

    def number(self, name: str) -> float:
        """Give an option's value, or else its default."""
        value = getattr(self, name)
        return float(HUB_OPTION_FIELDS[name].default or 0 if value is None else value)


HUB_OPTION_FIELDS = fields_of(HubOptions)
