"""The options of the P.452 studies. One that is None is taken from the link, or else assumed with a note."""

from dataclasses import dataclass
from typing import Any, Literal

from hopscope.models.p452.categories import CLUTTER_CATEGORIES, RAIN_ZONES_MM_H
from hopscope.notes import Note, NoteKind
from hopscope.project.field import Field, assumption, check_given
from hopscope.project.link.link import FIELDS
from hopscope.project.station import Station
from hopscope.terrain.land_cover import LandCover

# fmt: off
OPTION_FIELDS = {
    item.name: item
    for item in (
        Field("time_pct", "Time percentage", "%", (1e-6, 50), help="The level is exceeded for this share of the time."),
        *(FIELDS[name] for name in ("delta_n", "n0", "polarization", "temperature_c", "pressure_hpa")),
        FIELDS["water_vapour_g_m3"],
        Field("zones", "Zones", help="Write inland, coastal or sea. One path also takes stretches in km, as "
              "'0-4:coastal 4-31:sea'. Without it, they are found from the terrain."),
        Field("tx_coast_km", "Transmitter to coast", "km", (0, 1e4), help="Without it, the zones give the distance."),
        Field("rx_coast_km", "Receiver to coast", "km", (0, 1e4), help="Without it, the zones give the distance."),
        Field("edition", "Edition", "", (17, 18), help="P.452-17 or P.452-18."),
        Field("tx_clutter", "Transmitter clutter", choices=tuple(CLUTTER_CATEGORIES), help="Only for edition 17."),
        Field("rx_clutter", "Receiver clutter", choices=tuple(CLUTTER_CATEGORIES), help="Only for edition 17."),
        Field("quantity", "Quantity", choices=("loss", "received", "interference"),
              help="Map the loss, the level from the station, or the level into it."),
        Field("size_deg", "Size", "°", (0.001, 6), help="The side of the square map."),
        Field("radius_km", "Radius", "km", (0.1, 330), help="It gives a round map in place of the square. That map "
              "ends sooner where the terrain does."),
        Field("remote_height_m", "Remote antenna height", "m", (0.1, 2000), help="Above the ground at each pixel."),
        Field("remote_gain_dbi", "Remote antenna gain", "dBi", (-50, 80), 0.0, "Only for a map of levels."),
        Field("remote_power_dbm", "Remote transmit power", "dBm", (-50, 100), 30.0, "Only for a map of interference."),
        Field("rain_zone", "Rain zone", choices=tuple(RAIN_ZONES_MM_H),
              help="Without it, the ITU zone nearest to the link's rain rate, or K."),
        Field("rain_rates", "Rain rates", help="Percentages of the year with mm/h, as '1:2 0.1:12 0.01:42'."),
        Field("rain_height_km", "Median rain height", "km", (0, 8), 3.0,
              "Above sea level. Without it, the link's own is taken first."),
        Field("mismatch_db", "Polarisation mismatch", "dB", (0, 60), 0.0, "It is added to the loss."),
    )
}
# fmt: on
NEITHER_H_NOR_V = NoteKind(
    "p452-polarization-as-h",
    "P.452 knows only H and V, so {polarization} polarisation has the path loss of H, with no discrimination.",
    "info",
)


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
    ground_cover: bool = False
    """Edition 18: add clutter heights from the land cover. Only for bare-earth terrain."""


@dataclass(frozen=True, kw_only=True)
class ClearAirOptions(_ClearAir):
    """Choose the time percentage, climate, zones and clutter for `clear_air`.

    `time_pct` is a percentage of the year, or with `worst_month` of the worst month. `edition` is 17 or 18 of ITU-R
    P.452. `delta_n`, `n0`, `polarization`, `temperature_c` and `pressure_hpa` are taken from the stations if they are
    None, or else assumed. Without `zones`, `tx_coast_km` and `rx_coast_km`, these are found from the terrain and
    `land_cover`. Raises `InputError` for a value out of range. See docs/clear-air.md.
    """

    edition: int = 18
    tx_coast_km: float | None = None
    rx_coast_km: float | None = None
    tx_clutter: str | None = None
    rx_clutter: str | None = None
    """Edition 17: a category of Table 4."""


@dataclass(frozen=True, kw_only=True)
class LossMapOptions(_ClearAir):
    """Choose what `loss_map` shows, its size, and the remote station that stands at each pixel.

    `quantity` is `loss` (in dB), `received` (the station's level at each pixel, in dBm) or `interference` (the level
    from each pixel into the station). `size_deg` is the side of the square; `radius_km` gives a round map in its place,
    which ends sooner where the terrain does. `remote_height_m` is above ground. The time percentage, climate, zones
    and `ground_cover` are as in `ClearAirOptions`. Raises `InputError` for a value out of range. See
    docs/clear-air.md.
    """

    quantity: Literal["loss", "received", "interference"] = "loss"
    size_deg: float = 0.5
    radius_km: float | None = None
    remote_height_m: float = 10.0
    remote_gain_dbi: float | None = None
    remote_power_dbm: float | None = None


@dataclass(frozen=True, kw_only=True)
class RainScatterOptions(_Air):
    """Choose the rain and the air for `rain_scatter`.

    The rain is that of `rain_rates`, or of the ITU `rain_zone`, or of the zone nearest to the link's rain rate.
    `rain_height_km` is the median above sea level, and `mismatch_db` the loss by polarisation. A value that is None is
    taken from the stations, or else assumed. Raises `InputError` for a value out of range. See docs/rain-scatter.md.
    """

    rain_zone: str | None = None
    rain_rates: str | None = None
    """Percentages of the year with the mm/h exceeded, in place of a zone: `1:2 0.1:12 0.01:42 0.001:100`."""
    rain_height_km: float | None = None
    mismatch_db: float | None = None
    water_vapour_g_m3: float | None = None


class Settings:
    """The values that a study uses: `settings[name]` looks in the options, then at the stations.

    If neither has the value, it is assumed, and `notes` says so.
    """

    def __init__(self, options: _Air, *stations: Station) -> None:
        self._sources = (options, *stations)
        self.notes: list[Note] = []
        self.usual: dict[str, float] = {}
        """What to assume in place of a field's default, such as the air at the path's altitude."""

    def given(self, name: str) -> Any:
        """Find a value in the options or at the stations. Gives None if it is in neither."""
        for source in self._sources:
            if (value := getattr(source, name, None)) is not None:
                return value
        return None

    def is_vertical(self) -> bool:
        """Tell whether the clear-air loss is that of V. A polarisation that is neither H nor V gets a note."""
        polarization: str = self["polarization"]
        if polarization not in ("H", "V") and not NEITHER_H_NOR_V.is_in(self.notes):
            self.notes.append(NEITHER_H_NOR_V(polarization=polarization))
        return polarization == "V"

    def __getitem__(self, name: str) -> Any:
        value = self.given(name)
        if value is None:
            value = self.usual.get(name, OPTION_FIELDS[name].default)
            assert value is not None
            if (note := assumption(OPTION_FIELDS[name], value)) not in self.notes:
                self.notes.append(note)
        return value
