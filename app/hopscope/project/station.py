"""One antenna with its radio, as interference studies need it."""

from collections.abc import Mapping
from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.models.antennas.pattern import Pattern, pattern_in_use
from hopscope.notes import Note, NoteKind
from hopscope.phrases import joined
from hopscope.project.field import End, Field, assumption, other_end
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import FIELDS, Link, columns_at
from hopscope.project.patterns import find_pattern

STATION_FIELDS = {
    "lat": FIELDS["lat_a"],
    "lon": FIELDS["lon_a"],
    "height_m": FIELDS["height_a_m"],
    "gain_dbi": FIELDS["gain_a_dbi"],
    "loss_db": FIELDS["loss_a_db"],
    "frequency_mhz": FIELDS["frequency_mhz"],
    "tx_power_dbm": FIELDS["tx_power_dbm"],
    "azimuth_deg": Field("azimuth_deg", "Azimuth", "°", (-360, 360)),
    "elevation_deg": Field("elevation_deg", "Elevation", "°", (-90, 90)),
    "tilt_deg": FIELDS["tilt_a_deg"],
}
OTHER_FREQUENCY = NoteKind(
    "other-frequency", "{station} receives on {received:g MHz}. The level is at {sent:g MHz}, before its filters."
)
FACING = NoteKind("wanted-signal", "{tx} and {rx} face each other: this may be the wanted signal.")
DESCRIBED = NoteKind(
    "assumed-by-caller", "{words}", "assumption", "An assumption that a program gave with a `Station`."
)
_CLIMATE = ("delta_n", "n0", "rain_rate_mm_h", "rain_height_km", "temperature_c", "pressure_hpa", "water_vapour_g_m3")


@dataclass(frozen=True, kw_only=True)
class Station:
    """One antenna with its radio, as the studies of a pair take it.

    It needs a position in WGS84 degrees, `height_m` above ground and `gain_dbi`. Aim it with `toward`, or with
    `azimuth_deg` and `elevation_deg`. A transmitter also needs `frequency_mhz` and `tx_power_dbm`. Without a `pattern`
    it has the F.699 envelope. `link_end` makes one from a link. Raises `InputError` for a value out of range.
    """

    lat: float
    lon: float
    height_m: float
    gain_dbi: float
    name: str = "Station"
    loss_db: float = 0.0
    """Between the radio and the air."""
    rx_loss_db: float | None = None
    """The same when it receives, if that differs."""
    frequency_mhz: float | None = None
    """What it transmits."""
    tx_power_dbm: float | None = None
    receive_mhz: float | None = None
    polarization: str | None = None
    pattern: Pattern | None = None
    toward: tuple[float, float, float] | None = None
    """Latitude, longitude and antenna height of the place it is aimed at."""
    azimuth_deg: float | None = None
    elevation_deg: float | None = None
    """Either of these two overrides `toward`."""
    tilt_deg: float = 0.0
    """Upward, from the aim at `toward`."""
    delta_n: float | None = None
    n0: float | None = None
    rain_rate_mm_h: float | None = None
    rain_height_km: float | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None
    water_vapour_g_m3: float | None = None
    """The climate of its link, which a study uses where its own options give none."""
    assumed: tuple[tuple[str, str], ...] = ()
    """The name and the note of each value that the user did not give."""

    def __post_init__(self) -> None:
        for name, field in (STATION_FIELDS | {name: FIELDS[name] for name in _CLIMATE}).items():
            if (value := getattr(self, name)) is not None:
                try:
                    field.check(value, name)
                except InputError as error:
                    raise InputError(joined(": ", [self.name, error])) from None
        object.__setattr__(self, "pattern", pattern_in_use(self.pattern, self.frequency_mhz, self.polarization))

    @classmethod
    def from_link(cls, link: Link, end: End, patterns: Mapping[str, Pattern] | None = None) -> "Station":
        """Make a station of one end of a link, aimed at the other. `patterns` holds the pattern files, by name."""
        far = other_end(end)
        inputs = Inputs(link)
        own, other = link.end(end), link.end(far)
        names = columns_at(end)
        columns = {
            "height_m": names.height_m,
            "gain_dbi": names.gain_dbi,
            "loss_db": names.loss_db,
            "tx_power_dbm": "tx_power_dbm",
            "toward": columns_at(far).height_m,
        }
        if end == "b" and link.tx_power_b_dbm is not None:
            columns["tx_power_dbm"] = "tx_power_b_dbm"
        values = {name: inputs.number(column) for name, column in columns.items()}
        sending_db, receiving_db = inputs.end_loss_db(end, sending=True), inputs.end_loss_db(end, sending=False)
        return cls(
            name=f"{link.link}:{end}",
            lat=float(own.lat),
            lon=float(own.lon),
            height_m=values["height_m"],
            gain_dbi=values["gain_dbi"],
            loss_db=sending_db,
            rx_loss_db=None if receiving_db == sending_db else receiving_db,
            frequency_mhz=inputs.transmit_mhz(end),
            tx_power_dbm=inputs.transmit_dbm(end),
            receive_mhz=inputs.transmit_mhz(far),
            polarization=link.polarization,
            **{name: getattr(link, name) for name in _CLIMATE},
            pattern=find_pattern(own.pattern, patterns),
            toward=(float(other.lat), float(other.lon), values["toward"]),
            azimuth_deg=own.aim_deg,
            tilt_deg=own.tilt_deg or 0.0,
            assumed=tuple(
                (name, assumption(FIELDS[column], values[name]))
                for name, column in columns.items()
                if column in inputs.assumed
            ),
        )

    @property
    def receiving_loss_db(self) -> float:
        return self.loss_db if self.rx_loss_db is None else self.rx_loss_db

    def emission(self) -> tuple[float, float]:
        """Give the frequency in MHz and the power in dBm that it transmits."""
        if self.frequency_mhz is None or self.tx_power_dbm is None:
            raise InputError(f"{self.name} needs frequency_mhz and tx_power_dbm to transmit")
        return self.frequency_mhz, self.tx_power_dbm

    def reception_warnings(self, tx: "Station") -> list[Note]:
        """Warn if the transmitter is on another frequency, or is this station's own far end."""
        notes = []
        if self.receive_mhz not in (None, tx.frequency_mhz):
            notes.append(OTHER_FREQUENCY(station=self.name, received=self.receive_mhz, sent=tx.frequency_mhz))
        if self.toward and tx.toward and (self.toward[:2], tx.toward[:2]) == ((tx.lat, tx.lon), (self.lat, self.lon)):
            notes.append(FACING(tx=tx.name, rx=self.name))
        return notes

    def assumptions(self, transmitting: bool) -> list[Note]:
        """Give a note for each assumed value. The power counts only if the station is transmitting."""
        notes = (note for name, note in self.assumed if transmitting or name != "tx_power_dbm")
        return [(note if isinstance(note, Note) else DESCRIBED(words=note)).about(self.name) for note in notes]
