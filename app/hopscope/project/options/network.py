"""The settings of a network interference study, and the rows of a mask table. No numpy: the page imports this."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from hopscope.errors import InputError
from hopscope.models.p452.categories import RAIN_ZONES_MM_H
from hopscope.project.field import Field, check_given
from hopscope.project.link.link import FIELDS

if TYPE_CHECKING:
    from hopscope.terrain.land_cover import LandCover

# The kinds of scatter that each choice of mechanisms adds to clear air.
_SCATTERS = {
    "all": ("terrain", "rain"),
    "clear air": (),
    "clear air and terrain": ("terrain",),
    "clear air and rain": ("rain",),
}
MECHANISMS = tuple(_SCATTERS)
SMALL_NETWORK = 20
"""A network of up to this many links is culled less, and the page studies it without being asked."""
Stage = Literal["clear_air", "scatter", "availability"]
STAGE_LABELS: dict[Stage, str] = {"clear_air": "Clear air", "scatter": "Scatter", "availability": "Availability"}
"""The words that show a study's progress."""

# fmt: off
NETWORK_FIELDS = {
    field.name: field
    for field in (
        Field("mechanisms", "Mechanisms", default="all", choices=MECHANISMS,
              help="P.452 along the great circle, F.1096 terrain scatter, and rain scatter where beams cross."),
        Field("degradation_limit_db", "Degradation limit", "dB", (0.01, 40), 1.0,
              "How much interference may raise a receiver's threshold in the long term."),
        Field("long_term_pct", "Long term", "%", (0.001, 50), 20.0,
              "The share of the year for which the long-term level is exceeded."),
        Field("short_term_pct", "Short term", "%", (0.001, 50), 0.01,
              "The share of the year for which the short-term level is exceeded."),
        Field("cull_i_n_db", "Cull below I/N", "dB", (-300, 0), None,
              f"Weaker cases are left out. Without it, −20 dB; or −60 dB for up to {SMALL_NETWORK} links.",
              group="culling"),
        Field("scatter_cases", "Most scatter pairs", "", (0, 1e9), None,
              "Stop each kind of scatter after this many pairs, strongest bound first.", group="culling"),
        Field("cosite_m", "Same site within", "m", (1, 2000), 100.0, "Nearer antennas share a site.", group="culling"),
        Field("cosite_isolation_db", "Isolation on a site", "dB", (0, 250), None,
              "The loss between antenna ports. Without it, free space with far-field gains.", group="culling"),
        replace(FIELDS["delta_n"], default=None, help="For all paths. Without it, each link's.", group="climate"),
        replace(FIELDS["n0"], default=None, help="For all paths. Without it, each link's.", group="climate"),
        Field("zones", "Zone", choices=("inland", "coastal", "sea"), help="Without it, from the terrain.",
              group="climate"),
        Field("gamma_db", "Scattering coefficient γ", "dB", (-100, 30), -16.0,
              "It is used for ground without land cover.", group="climate"),
        Field("rain_zone", "Rain zone", choices=tuple(RAIN_ZONES_MM_H), help="Without it, by each link's rain rate.",
              group="climate"),
        Field("rain_height_km", "Median rain height", "km", (0, 8), 3.0, "Above sea level, for rain scatter.",
              group="climate"),
    )
}
MASK_FIELDS = {
    field.name: field
    for field in (
        Field("radio", "Radio", help="As in the links' `radio` column, or `*` for all others.",
              aliases=("radio", "radiomodel", "victim"), required=True),
        Field("curve", "Curve", help="The transmitted spectrum, the receiver's filter, or its T/I curve.",
              aliases=("curve", "kind", "type"), required=True, choices=("emission", "filter", "T/I")),
        Field("offset_mhz", "Offset", "MHz", (-20000, 20000), None,
              "From the channel's centre. Half a curve is mirrored.", ("offset", "frequencyoffset"), required=True),
        Field("level_db", "Level", "dB", (-300, 300), None, "Relative density, filter response, or T/I.",
              ("level", "value"), required=True),
        Field("interferer", "Interfering radio", help="For a T/I curve. Without it, any.", aliases=("interferer",)),
    )
}
# fmt: on


@dataclass(frozen=True, kw_only=True)
class MaskPoint:
    """One point of a radio's emission mask, receive filter or T/I curve: a row of the mask table."""

    radio: str
    curve: str
    offset_mhz: float
    level_db: float
    interferer: str | None = None

    def __post_init__(self) -> None:
        for name in ("curve", "offset_mhz", "level_db"):
            MASK_FIELDS[name].check(getattr(self, name))
        if self.interferer and self.curve != "T/I":
            raise InputError("only a T/I curve has an interferer")


def cell_texts(columns: Mapping[str, float | str | None]) -> dict[str, str]:
    """Write a study's values as the texts of cells in the link table."""
    return {name: f"{value:.12g}" if isinstance(value, int | float) else value or "" for name, value in columns.items()}


@dataclass(frozen=True, kw_only=True)
class NetworkOptions:
    """The options of `network_interference` and `search_channels`.

    `mechanisms` chooses the kinds of scatter that are added to clear air. A receiver fails if interference raises its
    threshold by more than `degradation_limit_db` for `long_term_pct` of the year, or uses up its fade margin for
    `short_term_pct`. `cull_i_n_db` and `scatter_cases` limit the work. Names end in their unit. None means: take the
    link's value, or assume one and say so. Raises `InputError` for a value out of range.

    docs/interference.md describes each option.
    """

    mechanisms: str = "all"
    degradation_limit_db: float = 1.0
    long_term_pct: float = 20.0
    short_term_pct: float = 0.01
    cull_i_n_db: float | None = None
    scatter_cases: float | None = None
    cosite_m: float = 100.0
    cosite_isolation_db: float | None = None
    delta_n: float | None = None
    n0: float | None = None
    zones: str | None = None
    gamma_db: float | None = None
    rain_zone: str | None = None
    rain_height_km: float | None = None
    land_cover: "LandCover | None" = None

    def __post_init__(self) -> None:
        check_given(self, NETWORK_FIELDS)
        if self.short_term_pct > self.long_term_pct:
            raise InputError(f"short_term_pct is {self.short_term_pct:g}, which is above long_term_pct")

    def includes(self, scatter: str) -> bool:
        """Tell whether the study includes `terrain` scatter, or `rain` scatter."""
        return scatter in _SCATTERS[self.mechanisms]
