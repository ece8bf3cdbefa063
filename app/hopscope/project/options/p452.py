"""How the P.452 studies are run. None means: take the link's value, or assume one and say so."""

from dataclasses import dataclass
from typing import Any, Literal

from hopscope.models.p452.categories import CLUTTER_CATEGORIES, RAIN_ZONES_MM_H
from hopscope.notes import Note
from hopscope.project.field import Field, assumption, check_given
from hopscope.project.link.link import FIELDS
from hopscope.project.station import Station
from hopscope.terrain.land_cover import LandCover

# fmt: off
OPTION_FIELDS = {
    item.name: item
    for item in (
        Field("time_pct", "Time percentage", "%", (1e-6, 50)),
        *(FIELDS[name] for name in ("delta_n", "n0", "polarization", "temperature_c", "pressure_hpa")),
        FIELDS["water_vapour_g_m3"],
        Field("zones", "Zones"),
        Field("tx_coast_km", "Transmitter to coast", "km", (0, 1e4)),
        Field("rx_coast_km", "Receiver to coast", "km", (0, 1e4)),
        Field("edition", "Edition", "", (17, 18)),
        Field("tx_clutter", "Transmitter clutter", choices=tuple(CLUTTER_CATEGORIES)),
        Field("rx_clutter", "Receiver clutter", choices=tuple(CLUTTER_CATEGORIES)),
        Field("quantity", "Quantity", choices=("loss", "received", "interference")),
        Field("size_deg", "Size", "°", (0.001, 6)),
        Field("remote_height_m", "Remote antenna height", "m", (0.1, 2000)),
        Field("remote_gain_dbi", "Remote antenna gain", "dBi", (-50, 80), 0.0),
        Field("remote_power_dbm", "Remote transmit power", "dBm", (-50, 100), 30.0),
        Field("rain_zone", "Rain zone", choices=tuple(RAIN_ZONES_MM_H)),
        Field("rain_rates", "Rain rates"),
        Field("rain_height_km", "Median rain height", "km", (0, 8), 3.0),
        Field("mismatch_db", "Polarisation mismatch", "dB", (0, 60), 0.0),
    )
}
# fmt: on


@dataclass(frozen=True, kw_only=True)
class _Air:
    polarization: str | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None

    def __post_init__(self) -> None:
        check_given(self, OPTION_FIELDS)


@dataclass(frozen=True, kw_only=True)
class _ClearAir(_Air):
    time_pct: float = 20.0
    worst_month: bool = False
    delta_n: float | None = None
    n0: float | None = None
    zones: str | None = None
    """`inland`, `coastal` or `sea` for everything. A single path also takes stretches in km: `0-4:coastal 4-31:sea`."""
    land_cover: LandCover | None = None


@dataclass(frozen=True, kw_only=True)
class ClearAirOptions(_ClearAir):
    edition: int = 18
    tx_coast_km: float | None = None
    rx_coast_km: float | None = None
    ground_cover: bool = False
    """Edition 18: add clutter heights from the land cover. Only for bare-earth terrain."""
    tx_clutter: str | None = None
    rx_clutter: str | None = None
    """Edition 17: a category of Table 4."""


@dataclass(frozen=True, kw_only=True)
class LossMapOptions(_ClearAir):
    """The remote station is the one at each pixel."""

    quantity: Literal["loss", "received", "interference"] = "loss"
    size_deg: float = 0.5
    remote_height_m: float = 10.0
    remote_gain_dbi: float | None = None
    remote_power_dbm: float | None = None


@dataclass(frozen=True, kw_only=True)
class RainScatterOptions(_Air):
    rain_zone: str | None = None
    rain_rates: str | None = None
    """Percentages of the year with the mm/h exceeded, in place of a zone: `1:2 0.1:12 0.01:42 0.001:100`."""
    rain_height_km: float | None = None
    mismatch_db: float | None = None
    water_vapour_g_m3: float | None = None


class Settings:
    """Finds each value in the options, then at the stations, and otherwise assumes it."""

    def __init__(self, options: _Air, *stations: Station) -> None:
        self._sources = (options, *stations)
        self.notes: list[Note] = []

    def given(self, name: str) -> Any:
        return next((value for source in self._sources if (value := getattr(source, name, None)) is not None), None)

    def __getitem__(self, name: str) -> Any:
        value = self.given(name)
        if value is None:
            value = OPTION_FIELDS[name].default
            assert value is not None
            if (note := assumption(OPTION_FIELDS[name], value)) not in self.notes:
                self.notes.append(note)
        return value
