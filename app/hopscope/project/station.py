"""One antenna with its radio, as interference studies need it."""

from collections.abc import Mapping
from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.models.antennas.pattern import Pattern
from hopscope.project.field import other_end
from hopscope.project.link.columns import FIELDS, End, Field, describe
from hopscope.project.link.link import Inputs, Link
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


_CLIMATE = ("delta_n", "n0", "rain_rate_mm_h", "temperature_c", "pressure_hpa", "water_vapour_g_m3")


@dataclass(frozen=True, kw_only=True)
class Station:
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
    temperature_c: float | None = None
    pressure_hpa: float | None = None
    water_vapour_g_m3: float | None = None
    """The climate of its link, which a study uses where its own options give none."""
    assumed: tuple[tuple[str, str], ...] = ()
    """Attribute and description of each value that the user did not give."""

    def __post_init__(self) -> None:
        for name, field in (STATION_FIELDS | {name: FIELDS[name] for name in _CLIMATE}).items():
            if (value := getattr(self, name)) is not None:
                try:
                    field.check(value)
                except InputError as error:
                    raise InputError(f"{self.name}: {str(error).replace(field.name, name, 1)}") from None
        if self.pattern:
            object.__setattr__(self, "pattern", self.pattern.suited(self.frequency_mhz, self.polarization))

    @classmethod
    def from_link(cls, link: Link, end: End, patterns: Mapping[str, Pattern] | None = None) -> "Station":
        """One end of a link, aimed at the other. `patterns` holds the pattern files, by name."""
        far = other_end(end)
        inputs = Inputs(link)
        columns = {
            "height_m": f"height_{end}_m",
            "gain_dbi": f"gain_{end}_dbi",
            "loss_db": f"loss_{end}_db",
            "tx_power_dbm": "tx_power_dbm",
            "toward": f"height_{far}_m",
        }
        if end == "b" and link.tx_power_b_dbm is not None:
            columns["tx_power_dbm"] = "tx_power_b_dbm"
        values = {name: inputs.number(column) for name, column in columns.items()}
        sending_db, receiving_db = inputs.end_loss_db(end, sending=True), inputs.end_loss_db(end, sending=False)
        return cls(
            name=f"{link.link}:{end}",
            lat=inputs.number(f"lat_{end}"),
            lon=inputs.number(f"lon_{end}"),
            height_m=values["height_m"],
            gain_dbi=values["gain_dbi"],
            loss_db=sending_db,
            rx_loss_db=None if receiving_db == sending_db else receiving_db,
            frequency_mhz=inputs.transmit_mhz(end),
            tx_power_dbm=values["tx_power_dbm"],
            receive_mhz=inputs.transmit_mhz(far),
            polarization=link.polarization,
            **{name: getattr(link, name) for name in _CLIMATE},
            pattern=find_pattern(getattr(link, f"pattern_{end}"), patterns),
            toward=(inputs.number(f"lat_{far}"), inputs.number(f"lon_{far}"), values["toward"]),
            azimuth_deg=getattr(link, f"aim_{end}_deg"),
            tilt_deg=getattr(link, f"tilt_{end}_deg") or 0.0,
            assumed=tuple(
                (name, describe(FIELDS[column], values[name]))
                for name, column in columns.items()
                if column in inputs.assumed
            ),
        )

    @property
    def receiving_loss_db(self) -> float:
        return self.loss_db if self.rx_loss_db is None else self.rx_loss_db

    def emission(self) -> tuple[float, float]:
        """Frequency in MHz, and power in dBm."""
        if self.frequency_mhz is None or self.tx_power_dbm is None:
            raise InputError(f"{self.name} needs frequency_mhz and tx_power_dbm to transmit")
        return self.frequency_mhz, self.tx_power_dbm

    def reception_warnings(self, tx: "Station") -> list[str]:
        warnings = []
        if self.receive_mhz not in (None, tx.frequency_mhz):
            mhz = tx.frequency_mhz
            warnings.append(
                f"{self.name} receives on {self.receive_mhz:g} MHz. The level is at {mhz:g} MHz, before its filters."
            )
        if self.toward and tx.toward and (self.toward[:2], tx.toward[:2]) == ((tx.lat, tx.lon), (self.lat, self.lon)):
            warnings.append(f"{tx.name} and {self.name} face each other: this may be the wanted signal.")
        return warnings

    def assumptions(self, transmitting: bool) -> list[str]:
        return [f"{self.name}: {text}" for name, text in self.assumed if transmitting or name != "tx_power_dbm"]
